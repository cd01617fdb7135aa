use egui_kittest::kittest::Queryable;

use crate::app::harness::Driver;
use crate::geometry::Point;

/// A red and a blue square of 40 mm that are 0.4 mm apart, and above them a layer with a green bar.
fn panel() -> Driver {
    let squares = "rect 20 20 40 40\nrect 60.4 20 40 40\nfill 30 30 red\nfill 70 30 blue";
    let mut driver =
        Driver::with_script(&format!("{squares}\nlayer bar\nrect 50 10 20 30\nfill 55 15 lime\nlayer Layer 1"));
    driver.press("Polygon");
    driver
}

fn choose(driver: &mut Driver, slot: &str, source: &str) {
    driver.press(&format!("Operand {slot}"));
    driver.press(source);
}

fn select_face(driver: &mut Driver, at: (f64, f64)) {
    let face = driver.editor().map().face_at(at.into());
    driver.editor().selection.faces.insert(face);
    driver.settle();
}

#[test]
fn a_result_shows_before_it_is_applied_in_one_undo_step() {
    let mut driver = panel();
    let before = driver.info();
    driver.press("Difference");
    choose(&mut driver, "A", "Colour #ff0000");
    choose(&mut driver, "B", "All of bar");
    driver.wait_until(|driver| driver.shows("1 part, 1400 mm², 160 mm around"));
    assert_eq!(driver.info(), before);
    driver.press("Replace the operands");
    driver.press_when_enabled("Apply");
    assert_eq!(driver.editor().document.layer().header.name, "difference");
    assert!((driver.info().area_by_color[&"red".parse().unwrap()] - 3000.0).abs() < 1e-3);
    driver.editor().undo();
    assert_eq!(driver.info(), before);
}

#[test]
fn faces_are_selected_or_clicked() {
    let mut driver = panel();
    select_face(&mut driver, (30.0, 30.0));
    driver.press("Click faces for B");
    driver.click((80.0, 50.0));
    driver.wait_until(|driver| driver.shows("2 parts, 3200 mm²"));
    driver.click((80.0, 50.0));
    driver.wait_until(|driver| driver.shows("1 part, 1600 mm²"));
    assert!(!driver.editor().is_modified(), "the clicks reached the pencil");
}

#[test]
fn the_slider_inflates_and_the_result_replaces_its_operand() {
    let mut driver = panel();
    select_face(&mut driver, (30.0, 30.0));
    driver.press("Inflate");
    driver.wait_until(|driver| driver.shows("1932.57 mm²"));
    driver.harness.get_by_role_and_label(egui::Role::Slider, "Distance").click();
    driver.wait_until(|driver| driver.shows("2478.54 mm²"));
    driver.press("Deflate");
    driver.press_when_enabled("Apply");
    let info = driver.info();
    assert_eq!((info.layers, info.faces), (2, 3));
    assert!((info.area_by_color[&"red".parse().unwrap()] - 900.0).abs() < 1e-3, "{info:?}");
}

#[test]
fn the_pointer_reads_area_perimeter_and_wrap_number() {
    let mut driver = panel();
    choose(&mut driver, "A", "All of Layer 1");
    driver.hover((30.0, 30.0));
    assert!(["1600 mm²", "160 mm", "1 in A"].iter().all(|text| driver.harness.query_by_label(text).is_some()));
    driver.press("Inflate");
    driver.press("Raw");
    driver.hover((60.2, 50.0));
    driver.wait_until(|driver| driver.shows("2 in the raw outline"));
}

#[test]
fn a_click_on_a_problem_zooms_to_it() {
    let mut driver = panel();
    driver.press("Check this layer");
    driver.wait_until(|driver| driver.shows("1 problem"));
    driver.harness.run_steps(20);
    driver.harness.get_by_label_contains("Gap 0.4 mm").click();
    driver.settle();
    let visible = driver.editor().view.visible();
    assert!(visible.center().distance(Point::new(60.2, 40.0)) < 1e-3 && visible.width() < 20.0, "{visible:?}");
    driver.enter("Min. gap", "0.3");
    driver.wait_until(|driver| driver.shows("No problems"));
}
