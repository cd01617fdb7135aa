//! Selecting across layers, lining up, guides, symmetry, and the ways to a command.

use egui::{Event, Key, Modifiers, PointerButton};
use egui_kittest::kittest::Queryable;

use super::harness::Driver;
use crate::app::editor::selection::Figure;
use crate::app::editor::snap::SnapKind;
use crate::app::editor::symmetry::Symmetry;
use crate::app::editor::{Pointer, ToolId};
use crate::document::{Axis, Guide};
use crate::geometry::{Point, Rect};

const TWO_LAYERS: &str = "ink navy 2\nrect 20 20 40 40\nfill 30 30 red\nlayer top\nrect 100 30 20 20\nfill 110 40 blue";

fn selecting(script: &str) -> Driver {
    let mut driver = Driver::with_script(script);
    driver.key(Key::V);
    driver
}

#[track_caller]
fn assert_selected_box(driver: &mut Driver, expected: [f64; 4]) {
    let editor = driver.editor();
    let Rect { x0, y0, x1, y1 } = Figure::across(&editor.document, &editor.selections()).bounds.unwrap();
    assert!([x0, y0, x1, y1].iter().zip(expected).all(|(a, b)| (a - b).abs() < 1e-3), "{:?}", [x0, y0, x1, y1]);
}

fn ink_widths(driver: &mut Driver) -> Vec<f64> {
    let layers = driver.editor().document.layers().iter();
    layers.flat_map(|layer| layer.map.ink_runs()).map(|run| run.ink.pen.width).collect()
}

fn right_click(driver: &mut Driver, at: (f64, f64)) {
    driver.hover(at);
    let (pos, button) = (driver.editor().view.screen(at.into()), PointerButton::Secondary);
    for pressed in [true, false] {
        driver.harness.input_mut().events.push(Event::PointerButton {
            pos,
            button,
            pressed,
            modifiers: Modifiers::NONE,
        });
        driver.harness.step();
    }
    driver.settle();
}

#[test]
fn a_click_goes_to_the_layer_of_the_art_unless_that_is_locked() {
    let mut driver = selecting(TWO_LAYERS);
    driver.click((30.0, 30.0));
    assert!(driver.editor().document.current() == 0 && driver.shows("1 face on Layer 1"));
    driver.press("Lock top");
    driver.click((110.0, 40.0));
    assert!(driver.editor().document.current() == 0 && driver.editor().selection.is_empty());
}

#[test]
fn two_layers_are_moved_scaled_copied_and_deleted_together() {
    let mut driver = selecting(TWO_LAYERS);
    driver.drag(&[(10.0, 10.0), (130.0, 70.0)]);
    assert!(driver.shows("2 curves on 2 layers"));
    driver.drag(&[(30.0, 30.0), (45.0, 45.0), (60.0, 60.0)]);
    assert_selected_box(&mut driver, [50.0, 50.0, 150.0, 90.0]);
    driver.enter("Selection width", "100/2");
    assert_selected_box(&mut driver, [75.0, 60.0, 125.0, 80.0]);
    assert_eq!(ink_widths(&mut driver), [2.0, 2.0]);
    driver.press("Scale the ink too");
    driver.press("Reference point: top right");
    driver.enter("Selection height", "20 * 2");
    assert_selected_box(&mut driver, [25.0, 40.0, 125.0, 80.0]);
    assert_eq!(ink_widths(&mut driver), [4.0, 4.0]);

    driver.shortcut(Modifiers::COMMAND, Key::D);
    driver.enter("Selection y", "140");
    driver.assert_paint(&[("red", 3200.0), ("blue", 800.0)]);
    driver.shortcut(Modifiers::COMMAND, Key::A);
    driver.key(Key::Delete);
    assert_eq!(driver.info().edges, 0);
    (0..5).for_each(|_| driver.shortcut(Modifiers::COMMAND, Key::Z));
    assert!(!driver.editor().is_modified());
}

#[test]
fn the_colour_bar_and_the_inspector_both_show_and_set_the_selection() {
    let mut driver = selecting(TWO_LAYERS);
    driver.click((40.0, 20.0));
    for field in ["Ink width", "Stroke width"] {
        assert_eq!(driver.harness.get_all_by_label(field).last().unwrap().value().as_deref(), Some("2 mm"), "{field}");
    }
    assert_eq!(driver.editor().shown_paint(), "red".parse().ok());
    driver.shortcut(Modifiers::COMMAND, Key::A);
    driver.press("#3b66d6");
    driver.enter("Ink width", "3");
    driver.assert_paint(&[("#3b66d6", 2000.0)]);
    assert_eq!(ink_widths(&mut driver), [3.0, 3.0]);
}

#[test]
fn shapes_are_aligned_from_the_inspector_and_stay_selected() {
    let mut driver = selecting(TWO_LAYERS);
    driver.shortcut(Modifiers::COMMAND, Key::A);
    driver.press("Align right sides");
    driver.press("Align tops");
    assert_selected_box(&mut driver, [80.0, 20.0, 120.0, 60.0]);
    driver.assert_paint(&[("red", 1600.0), ("blue", 400.0)]);
}

#[test]
fn a_dragged_shape_snaps_to_the_side_and_the_middle_of_another() {
    let mut driver = selecting(TWO_LAYERS);
    driver.drag(&[(104.0, 34.0), (64.7, 34.9)]);
    assert_selected_box(&mut driver, [60.0, 30.0, 80.0, 50.0]);
    driver.hold(Modifiers::COMMAND);
    driver.drag(&[(64.0, 34.0), (64.7, 84.0)]);
    assert_selected_box(&mut driver, [60.7, 80.0, 80.7, 100.0]);
}

#[test]
fn guides_come_from_the_rulers_attract_and_go_back() {
    let mut driver = selecting("line 0 100 10 100");
    let (visible, out) = (driver.editor().view.visible(), driver.editor().view.millimetres(10.0));
    driver.drag(&[(visible.x0 - out, 50.0), (40.0, 50.0)]);
    driver.drag(&[(80.0, visible.y1 + out), (80.0, 70.0)]);
    assert_eq!(driver.editor().guides(), [Guide { axis: Axis::X, at: 40.0 }, Guide { axis: Axis::Y, at: 70.0 }]);
    driver.key(Key::L);
    driver.drag(&[(40.6, 70.5), (39.4, 20.0)]);
    assert!((driver.info().length - 60.0).abs() < 1e-3, "{:?}", driver.info());

    driver.key(Key::V);
    driver.drag(&[(120.0, 70.0), (120.0, 90.0)]);
    driver.drag(&[(40.0, 120.0), (visible.x0 - out, 120.0)]);
    assert_eq!(driver.editor().guides(), [Guide { axis: Axis::Y, at: 90.0 }]);
    driver.shortcut(Modifiers::COMMAND, Key::Z);
    assert_eq!(driver.editor().guides().len(), 2);
}

#[test]
fn symmetry_repeats_fills_and_erasures_in_one_step_each() {
    let mut driver = Driver::with_script("rect 60 40 80 80\nline 100 30 100 130\nline 50 80 150 80");
    driver.editor().symmetry = Symmetry { center: Point::new(100.0, 80.0), copies: 4, mirror: None };
    driver.key(Key::K);
    driver.click((80.0, 60.0));
    assert!((driver.info().area - 6400.0).abs() < 1e-3);
    driver.key(Key::E);
    driver.click((145.0, 80.0));
    assert!((driver.info().length - 480.0).abs() < 1e-3);
    (0..2).for_each(|_| driver.shortcut(Modifiers::COMMAND, Key::Z));
    assert!(!driver.editor().is_modified());
}

#[test]
fn the_centre_of_symmetry_is_dragged_and_its_rays_attract() {
    let mut driver = selecting("circle 50 50 20");
    driver.editor().symmetry = Symmetry { center: Point::new(100.0, 80.0), copies: 8, mirror: None };
    driver.drag(&[(100.5, 80.0), (50.6, 50.4)]);
    assert_eq!(driver.editor().symmetry.center, Point::new(50.0, 50.0));
    let mut snap =
        |x, y| driver.editor().snap(Pointer { at: Point::new(x, y), modifiers: Modifiers::NONE, double: false }, None);
    let (on_ray, on_both) = (snap(90.5, 89.5), snap(64.5, 63.6));
    assert!(on_ray.kind == SnapKind::Guide && on_ray.at.distance(Point::new(90.0, 90.0)) < 1e-9);
    assert!(on_both.at.distance(Point::new(50.0 + 200_f64.sqrt(), 50.0 + 200_f64.sqrt())) < 1e-3, "{on_both:?}");
}

#[test]
fn a_right_click_selects_and_opens_a_menu_unless_it_ends_a_curve() {
    let mut driver = selecting(TWO_LAYERS);
    right_click(&mut driver, (30.0, 30.0));
    driver.press("Delete");
    driver.assert_paint(&[("blue", 400.0)]);
    driver.key(Key::L);
    driver.click((20.0, 100.0));
    driver.click((60.0, 110.0));
    right_click(&mut driver, (80.0, 100.0));
    assert!(driver.info().edges == 2 && !driver.shows("Paste"));
}

#[test]
fn commands_and_tools_are_found_by_name() {
    let mut driver = selecting(TWO_LAYERS);
    driver.shortcut(Modifiers::COMMAND, Key::A);
    for words in ["left ALIGN", "eras"] {
        driver.shortcut(Modifiers::COMMAND, Key::F);
        driver.type_text(words);
        driver.key(Key::Enter);
    }
    assert_eq!(driver.info().bounds.unwrap()[2].round(), 60.0);
    assert!(driver.editor().tool == ToolId::Eraser && driver.editor().dialogs.is_empty());
}

#[test]
fn trimming_shows_what_it_will_take() {
    let mut driver = Driver::with_script("line 20 40 123 40\nline 120 32 120 100");
    driver.press("Path");
    driver.press("Trim overhangs…");
    driver.wait_until(|driver| driver.shows("1 overhang goes"));
    driver.enter("Longest overhang", "10");
    driver.wait_until(|driver| driver.editor().dialogs.is_empty() || driver.shows("2 overhangs go"));
    assert!(!driver.editor().is_modified());
    driver.press("Trim");
    assert!((driver.info().length - 160.0).abs() < 1e-3);
}
