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
    driver.press("Subtract");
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
    driver.press("Grow");
    driver.wait_until(|driver| driver.shows("1932.57 mm²"));
    driver.harness.get_by_role_and_label(egui::Role::Slider, "Distance").click();
    driver.wait_until(|driver| driver.shows("2478.54 mm²"));
    driver.press("Shrink");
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
    driver.press("Grow");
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

/// Two squares that overlap, both selected, with a small disc inside the first.
fn selected_squares(paint: &str) -> Driver {
    let mut driver =
        Driver::with_script(&format!("rect 20 20 40 40\nrect 50 30 40 20\ncircle 30 30 2\nfill 30 30 lime\n{paint}"));
    driver.press("Polygon");
    for at in [(20.0, 50.0), (90.0, 40.0)] {
        let map = driver.editor().map();
        let curve = map.curve_of(map.nearest_link(at.into(), 1.0).unwrap().0);
        driver.editor().selection.curves.insert(curve);
    }
    driver.settle();
    driver
}

#[test]
fn selected_closed_curves_are_operands_and_unpainted_ones_take_the_current_paint() {
    let disc = 4.0 * std::f64::consts::PI;
    for (operation, area) in [("Unite", 2200.0 - disc), ("Subtract", 1400.0 - disc), ("Intersect", 200.0)] {
        let mut driver = selected_squares("");
        driver.editor().preferences.paint = "orange".parse().ok();
        driver.press(operation);
        driver.press_when_enabled("Apply");
        driver.assert_paint(&[("orange", area), ("lime", disc)]);
        assert_eq!(driver.info().faces, 2, "{operation}");
    }
    let mut driver = selected_squares("fill 40 50 red\nfill 80 40 blue");
    driver.press("Subtract");
    driver.press("Subtract from the top curve");
    driver.press_when_enabled("Apply");
    driver.assert_paint(&[("blue", 600.0), ("lime", disc)]);
}

#[test]
fn the_rules_apply_to_each_colour_or_between_two() {
    let mut driver = panel();
    driver.press("Apply to");
    driver.press("Each colour");
    driver.press("Check this layer");
    driver.wait_until(|driver| driver.shows("No problems"));
    choose(&mut driver, "A", "Colour #ff0000");
    choose(&mut driver, "B", "Colour #0000ff");
    driver.press("Apply to");
    driver.press("Gap between A and B");
    driver.wait_until(|driver| driver.shows("Gap 0.4 mm"));
}
