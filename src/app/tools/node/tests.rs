use std::f64::consts::PI;

use egui::{Key, Modifiers};

use crate::app::harness::Driver;
use crate::geometry::{Point, Segment};

const SQUARE: &str = "rect 40 40 40 40\nfill 50 50 red";

fn start(script: &str) -> Driver {
    let mut driver = Driver::with_script(script);
    driver.editor().preferences.snaps.enabled = false;
    driver.key(Key::A);
    driver
}

fn is_on_an_edge(driver: &mut Driver, at: (f64, f64)) -> bool {
    driver.editor().map().nearest_link(at.into(), 0.01).is_some()
}

fn selected_segments(driver: &mut Driver) -> Vec<Segment> {
    let editor = driver.editor();
    editor.map().curve(*editor.selection.curves.first().unwrap()).segments.clone()
}

#[test]
fn a_corner_is_dragged_with_its_paint_in_one_step() {
    let mut driver = start(SQUARE);
    driver.drag(&[(80.0, 80.0), (90.0, 90.0), (120.0, 80.0)]);
    driver.assert_paint(&[("red", 2400.0)]);
    driver.shortcut(Modifiers::COMMAND, Key::Z);
    assert!(!driver.editor().is_modified());
}

#[test]
fn a_junction_takes_the_curves_that_end_on_it_even_if_they_were_trimmed() {
    let lines = "line 60 60 60 40\nline 60 60 80 60\nline 40 80 65 55\nerase 64 56";
    let mut driver = start(&format!("{SQUARE}\n{lines}\nfill 70 50 blue"));
    driver.drag(&[(60.0, 60.0), (70.0, 60.0)]);
    driver.assert_paint(&[("red", 1300.0), ("blue", 300.0)]);
    assert_eq!(driver.info().faces, 3);
    assert!(is_on_an_edge(&mut driver, (55.0, 70.0)) && !is_on_an_edge(&mut driver, (64.0, 56.0)));
}

#[test]
fn an_end_slides_along_the_edge_that_it_meets() {
    let mut driver = start(&format!("{SQUARE}\nline 50 40 50 80\nfill 70 50 blue"));
    driver.editor().preferences.snaps.enabled = true;
    driver.drag(&[(50.0, 80.0), (70.0, 80.5)]);
    driver.assert_paint(&[("red", 800.0), ("blue", 800.0)]);
}

#[test]
fn an_edge_bends_between_its_vertices() {
    let mut driver = start(&format!("{SQUARE}\nline 60 20 60 100\nfill 70 50 blue"));
    driver.drag(&[(60.0, 60.0), (69.0, 60.0)]);
    driver.assert_paint(&[("red", 1040.0), ("blue", 560.0)]);
    assert!(is_on_an_edge(&mut driver, (69.0, 60.0)) && is_on_an_edge(&mut driver, (60.0, 90.0)));
}

#[test]
fn a_handle_turns_its_opposite_unless_alt_is_held() {
    for (modifiers, opposite) in [(Modifiers::NONE, (60.0, 60.0)), (Modifiers::ALT, (40.0, 80.0))] {
        let mut driver = start("path M20 40 C20 60 40 80 60 80 C80 80 100 60 100 40");
        driver.click((20.0, 40.0));
        driver.hold(modifiers);
        driver.drag(&[(80.0, 80.0), (60.0, 110.0)]);
        let [Segment::Bezier(first), Segment::Bezier(second)] = &selected_segments(&mut driver)[..] else { panic!() };
        assert!(second.points()[1].distance(Point::new(60.0, 110.0)) < 0.01);
        assert!(first.points()[2].distance(opposite.into()) < 0.01, "{first:?}");
    }
}

#[test]
fn points_are_added_and_removed() {
    let mut driver = start(SQUARE);
    driver.double_click((60.0, 80.0));
    assert_eq!(selected_segments(&mut driver).len(), 5);
    driver.key(Key::Delete);
    assert_eq!(selected_segments(&mut driver).len(), 4);
    driver.double_click((40.0, 40.0));
    driver.assert_paint(&[("red", 800.0)]);
    driver.double_click((80.0, 80.0));
    assert!(driver.shows("cannot spare"));
}

#[test]
fn removing_an_end_shortens_the_curve() {
    let mut driver = start("line 20 20 60 20 60 50");
    driver.double_click((60.0, 50.0));
    assert!((driver.info().length - 40.0).abs() < 1e-3);
}

#[test]
fn a_circle_has_four_points_and_stays_smooth() {
    let mut driver = start("circle 60 60 20\nfill 60 60 red");
    driver.click((60.0 + 20.0 * (PI / 4.0).cos(), 60.0 + 20.0 * (PI / 4.0).sin()));
    assert!(!driver.editor().is_modified());
    driver.drag(&[(60.0, 80.0), (60.0, 100.0)]);
    let segments = selected_segments(&mut driver);
    assert!(segments.windows(2).all(|pair| pair[0].tangent(1.0).dot(pair[1].tangent(0.0)) > 0.9999));
    assert!(is_on_an_edge(&mut driver, (60.0, 100.0)) && driver.info().area > 450.0 * PI);
}

#[test]
fn a_box_chooses_nodes_that_are_dragged_typed_and_smoothed_together() {
    let mut driver = start(SQUARE);
    driver.drag(&[(30.0, 70.0), (90.0, 90.0)]);
    driver.drag(&[(80.0, 80.0), (80.0, 90.0)]);
    driver.assert_paint(&[("red", 2000.0)]);
    driver.enter("Node Y", "60");
    driver.assert_paint(&[("red", 800.0)]);
    driver.press("Smooth");
    assert_eq!(driver.info().segments.beziers, 3);
    driver.press("Corner");
    driver.assert_paint(&[("red", 800.0)]);
}

#[test]
fn an_arc_between_two_chosen_nodes_moves_whole() {
    let mut driver = start("rect 40 40 40 40 10");
    driver.drag(&[(65.0, 30.0), (90.0, 90.0)]);
    driver.drag(&[(80.0, 70.0), (100.0, 70.0)]);
    assert_eq!((driver.info().segments.arcs, driver.info().bounds.unwrap()[2].round()), (4, 100.0));
}
