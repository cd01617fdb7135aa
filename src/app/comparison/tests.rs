//! The comparison view, driven as a user would. Places are in the first pane.

use egui::{Event, Key, Modifiers, PointerButton};
use egui_kittest::kittest::Queryable;

use super::study::Question;
use super::{Case, ComparisonView, faults};
use crate::app::harness::Driver;
use crate::geometry::{Point, parse_path_data};
use crate::picture::{Cap, Join, Pen};
use crate::region::winding_number;
use crate::stroke::{Side, Stroke, Verdict, search};

/// The view on an L of area 280.
fn on_a_corner() -> Driver {
    let mut driver = Driver::with_script("ink black 4\nline 0 0 40 0 40 30");
    driver.editor().selection.links = driver.editor().map().links().collect();
    driver.press("Stroke");
    driver.press("Check this outline");
    wait_for(&mut driver, "280.000 mm²");
    driver
}

fn wait_for(driver: &mut Driver, words: &str) {
    driver.wait_until(|driver| driver.shows(words));
}

/// Answers the editor's own file dialog.
fn choose(driver: &mut Driver, file: &std::path::Path) {
    driver.enter("File name", file.to_str().unwrap());
}

#[test]
fn the_pen_acts_live_and_the_drawing_stays() {
    let mut driver = on_a_corner();
    let revision = driver.editor().document.revision();
    assert!(driver.shows("agree") && driver.shows("4 triangles"));
    driver.press("square cap");
    wait_for(&mut driver, "296.000 mm²");
    driver.press("triangular cap");
    wait_for(&mut driver, "288.000 mm²");
    assert!(driver.shows("the definition"));
    for label in ["Overlay", "Filled", "Raw outline", "Vertices", "Trapezoids", "Centre line", "Triangles"] {
        driver.press(label);
    }
    driver.harness.get_by_label("Overlay pane");
    driver.key(Key::Escape);
    assert_eq!(driver.editor().document.revision(), revision);
    assert!((driver.editor().view.zoom() - 1.0).abs() < 1e-9, "the drawing's own view is back");
}

#[test]
fn vertices_are_dragged_added_deleted_and_undone() {
    let mut driver = on_a_corner();
    driver.editor().view.zoom_by(0.5);
    driver.drag(&[(40.0, 30.0), (45.0, 25.0), (40.0, 20.0)]);
    wait_for(&mut driver, "240.000 mm²");
    driver.click((10.0, 20.0));
    wait_for(&mut driver, "360.000 mm²");

    driver.hover((10.0, 20.0));
    let pos = driver.editor().view.screen(Point::new(10.0, 20.0));
    let button = PointerButton::Secondary;
    driver.send([true, false].map(|pressed| Event::PointerButton { pos, button, pressed, modifiers: Modifiers::NONE }));
    wait_for(&mut driver, "240.000 mm²");

    driver.click((20.0, 0.0));
    driver.hover((0.0, 0.0));
    driver.key(Key::Delete);
    wait_for(&mut driver, "160.000 mm²");
    (0..5).for_each(|_| driver.shortcut(Modifiers::COMMAND, Key::Z));
    wait_for(&mut driver, "280.000 mm²");
    assert_eq!(driver.info().edges, 1);
}

#[test]
fn the_gallery_and_the_search_show_where_lyon_departs() {
    let mut driver = on_a_corner();
    driver.press("Gallery");
    driver.press("Short segments");
    wait_for(&mut driver, "lyon departs");
    driver.press("Definition");
    wait_for(&mut driver, "agree");
    driver.press("lyon");
    driver.press("Search for a disagreement");
    wait_for(&mut driver, "No vertex can go");
    wait_for(&mut driver, "lyon departs");
}

#[test]
fn a_wrong_outline_is_shown_and_reported() {
    let (mut driver, folder) = (on_a_corner(), tempfile::tempdir().unwrap());
    let bevelled = "[[[0,-2],[40,-2],[42,0],[42,30],[38,30],[38,2],[0,2],[0,-2]]]";
    let file = folder.path().join("wrong.geojson");
    std::fs::write(&file, format!(r#"{{"type": "Polygon", "coordinates": {bevelled}}}"#)).unwrap();
    driver.press("Outline method");
    driver.press("From a file…");
    choose(&mut driver, &file);
    wait_for(&mut driver, "The outline departs");
    assert!(driver.shows("278.000 mm²") && driver.shows("2.000 mm²"));

    driver.press("Overlay");
    let missing = driver.editor().view.screen(Point::new(41.5, -1.5));
    let marks = |shape: &egui::epaint::ClippedShape| match &shape.shape {
        egui::Shape::Mesh(mesh) if mesh.calc_bounds().contains(missing) => mesh.vertices.first().map(|v| v.color),
        _ => None,
    };
    let topmost = driver.harness.output().shapes.iter().rev().find_map(marks);
    assert_eq!(topmost, Some(egui::Color32::from_rgb(0xd6, 0x1f, 0x9c)));
}

#[test]
fn a_case_saves_loads_and_exports() {
    let (mut driver, folder) = (on_a_corner(), tempfile::tempdir().unwrap());
    let [script, eps] = ["case.txt", "case.eps"].map(|name| folder.path().join(name));
    driver.press("Save case…");
    choose(&mut driver, &script);
    assert_eq!(std::fs::read_to_string(&script).unwrap(), "ink black 4 miter flat 10\npath M0 0L40 0L40 30\n");
    driver.press("EPS…");
    choose(&mut driver, &eps);
    assert!(std::fs::read_to_string(&eps).unwrap().contains("(PostScript stroke)"));

    let tiles = folder.path().join("tiles.geojson");
    driver.press("Save trapezoids…");
    choose(&mut driver, &tiles);
    assert_eq!(std::fs::read_to_string(&tiles).unwrap().matches("\"Polygon\"").count(), 2);

    std::fs::write(&script, "ink black 2\nline 0 0 100 0").unwrap();
    driver.press("Load case…");
    choose(&mut driver, &script);
    wait_for(&mut driver, "200.000 mm²");
}

/// Opens the view on a stroke that the two sides disagree on.
fn show_disagreement(driver: &mut Driver, stroke: &Stroke) {
    let view = ComparisonView::default();
    view.next.set(Some(Case { stroke: stroke.clone(), ..Case::default() }));
    driver.editor().show_view(view);
    driver.settle();
    wait_for(driver, "1. Only the");
}

/// Whether a mark's ring is drawn around a point of the first pane, and in sight.
fn is_marked(driver: &mut Driver, at: Point) -> bool {
    let center = driver.editor().view.screen(at);
    driver.harness.output().shapes.iter().any(|clipped| match &clipped.shape {
        egui::Shape::Circle(ring) => {
            ring.radius == faults::RING && ring.center.distance(center) < 0.5 && clipped.clip_rect.contains(center)
        }
        _ => false,
    })
}

#[test]
fn every_disagreement_that_the_search_finds_is_marked_and_listed() {
    let compare = |stroke: &Stroke| Question { stroke: stroke.clone(), ..Question::default() }.compare();
    let thin = parse_path_data("M10 0L40 40L30 30").unwrap();
    let mut cases = vec![Stroke { paths: thin, pen: Pen { width: 4.0, ..Pen::default() } }];
    let joins = [Join::Miter, Join::Bevel, Join::Round].into_iter();
    for (seed, (join, cap)) in (0..).zip(joins.flat_map(|join| [Cap::Flat, Cap::Square].map(|cap| (join, cap)))) {
        let differs = |stroke: &Stroke| Ok(compare(stroke)?.verdict != Verdict::Agree);
        cases.push(search::find(seed, 300, &Pen { join, cap, ..Pen::default() }, differs).unwrap().unwrap());
    }
    let mut driver = Driver::new();
    for stroke in cases {
        show_disagreement(&mut driver, &stroke);
        let comparison = compare(&stroke).unwrap();
        for fault in &comparison.faults {
            let side =
                if fault.only_in == Side::Outline { &comparison.only_outline } else { &comparison.only_reference };
            assert_eq!(winding_number(side.rings(), fault.at), 1, "{stroke:?}");
            assert!(is_marked(&mut driver, fault.at), "{:?} of {stroke:?}", fault.at);
        }
        driver.harness.get_by_label_contains("1. Only the").click();
        driver.settle();
        let (visible, first) = (driver.editor().view.visible(), comparison.faults[0].bounds());
        assert!(
            visible.contains_rect(first) && visible.size().min_side() < 4.0 * first.size().max_side(),
            "{stroke:?}"
        );
        driver.key(Key::Escape);
    }
}
