//! The import and export dialogs, driven as a user would.

use egui_kittest::kittest::Queryable;

use super::ImportDialog;
use crate::app::harness::Driver;
use crate::base::limits;
use crate::geometry::{Path, Point};
use crate::picture::{Color, Picture, Shape};

const FLAG: &str = r##"<svg xmlns="http://www.w3.org/2000/svg" width="30mm" height="10mm" viewBox="0 0 30 10">
<linearGradient id="g" gradientUnits="userSpaceOnUse"><stop stop-color="blue"/><stop offset="1" stop-color="blue" /><stop offset="1" stop-color="navy"/></linearGradient>
<rect width="20" height="10" fill="red"/><rect x="20" width="10" height="10" fill="url(#g)"/>
<rect x="2" y="2" width="0.5" height="0.5" fill="lime"/><path d="M5 5H15" stroke="url(#g)"/></svg>"##;
const RED: Color = Color::rgb(255, 0, 0);

fn importing() -> Driver {
    let (folder, mut driver) = (tempfile::tempdir().unwrap(), Driver::new());
    std::fs::write(folder.path().join("flag.svg"), FLAG).unwrap();
    super::import_file(driver.editor(), folder.path().join("flag.svg"));
    driver.wait_until(|driver| driver.shows("3 regions, 3 colours, 1 line"));
    driver.settle();
    driver
}

#[test]
fn the_import_dialog_shows_the_size_and_notes_and_can_be_cancelled() {
    let mut driver = importing();
    assert!(driver.shows("gradient") && driver.harness.query_by_value("30 mm").is_some());
    driver.press("Cancel");
    assert!(driver.editor().dialogs.is_empty() && !driver.editor().document.can_undo());
}

#[test]
fn a_picture_that_is_too_large_to_edit_is_refused() {
    let zigzag: Vec<_> = (0..=limits::EDITABLE_POINTS.most).map(|i| Point::new(i as f64, (i % 2) as f64)).collect();
    let shapes = vec![Shape::filled(vec![Path::polyline(&zigzag)], RED)];
    let mut driver = Driver::new();
    driver.editor().open_dialog(ImportDialog::new("zigzag".into(), Picture { shapes, ..Picture::default() }));
    driver.wait_until(|driver| driver.shows("points in a layer that can be edited"));
}

#[test]
fn a_picture_is_scaled_and_flattened_in_one_undo_step() {
    let mut driver = importing();
    driver.enter("Height", "20");
    driver.press("Flatten");
    driver.enter("Min. area", "2");
    driver.enter("Trap", "0.5");
    driver.press("At most");
    driver.enter("Most colours", "2");
    driver.press_when_enabled("Import");
    let info = driver.info();
    assert_eq!((info.layers, info.area_by_color.len()), (3, 2));
    assert!((info.area - 1200.0).abs() < 0.1 && info.area_by_color.values().sum::<f64>() > 1209.0, "{info:?}");
    driver.editor().undo();
    assert_eq!(driver.info().layers, 1);
}

/// Exports a red square with ink 2 mm wide, once `choose` has had its say.
fn exported(name: &str, choose: impl FnOnce(&mut Driver)) -> Vec<u8> {
    let folder = tempfile::tempdir().unwrap();
    let mut driver = Driver::with_script("ink black 2\nrect 10 10 20 20\nfill 20 20 red");
    super::export(driver.editor());
    driver.wait_until(|driver| driver.shows("22 × 22 mm"));
    choose(&mut driver);
    driver.press("Export…");
    driver.enter("File name", folder.path().join(name).to_str().unwrap());
    std::fs::read(folder.path().join(name)).unwrap()
}

#[test]
fn a_png_has_the_width_that_was_typed() {
    let png = exported("square.png", |driver| {
        driver.press("PNG");
        driver.enter("Width in pixels", "66");
    });
    assert_eq!(tiny_skia::Pixmap::decode_png(&png).unwrap().width(), 66);
}

#[test]
fn a_flattened_export_has_its_ink_as_regions() {
    let geojson = exported("square.geojson", |driver| {
        driver.press("GeoJSON");
        assert!(driver.shows("Tolerance") && !driver.shows("Cut shared edges once"));
        driver.press("Flatten");
    });
    let picture = crate::formats::parse(&geojson, None, &Default::default()).unwrap().into_picture().unwrap();
    let area = |shape: &Shape| shape.paths.iter().map(|ring| ring.area()).sum::<f64>().round();
    let found: Vec<_> = picture.shapes.iter().map(|shape| (shape.color(), area(shape))).collect();
    assert_eq!(found, [(RED, 324.0), (Color::BLACK, 160.0)]);
}

/// A room of 240 by 120 units, whose walls and door lie on two layers, with a dimension line across it.
const PLAN: &str = "0 SECTION 2 ENTITIES
    0 LWPOLYLINE 8 WALLS 90 4 10 0 20 120 10 0 20 0 10 240 20 0 10 240 20 120
    0 LINE 8 DOORS 10 0 20 120 11 240 21 120
    0 LINE 8 SIZES 10 -10 20 60 11 250 21 60 0 ENDSEC 0 EOF";

#[test]
fn a_plan_is_opened_by_layer_measured_in_feet_and_exported_to_scale() {
    let (folder, mut driver) = (tempfile::tempdir().unwrap(), Driver::new());
    let (plan, sheet) = (folder.path().join("plan.dxf"), folder.path().join("plan.svg"));
    std::fs::write(&plan, PLAN.split_whitespace().collect::<Vec<_>>().join("\n")).unwrap();
    crate::app::files::open_file(driver.editor(), plan);
    driver.wait_until(|driver| driver.shows("--units in"));
    driver.press("Open again with options…");
    driver.wait_until(|driver| driver.shows("3 lines"));
    for label in ["Read it in inches", "SIZES", "Merge into one layer"] {
        driver.press(label);
    }
    driver.wait_until(|driver| driver.shows("2 lines") && !driver.shows("The size is a guess."));
    driver.enter("Scale", "1:100");
    driver.press("Measure in");
    driver.press("Feet and inches");
    driver.press_when_enabled("Open");
    let (face, unit) = (driver.editor().map().face_at(Point::new(5.0, 5.0)), driver.editor().unit());
    assert_eq!(unit.format_area(driver.editor().map().area(face)), "200 ft²");
    assert!(driver.editor().import_notes.is_none());

    super::export(driver.editor());
    driver.wait_until(|driver| driver.shows("Sheet"));
    driver.settle();
    driver.press("Sheet");
    driver.press("A3");
    driver.press("To scale");
    driver.press("Export…");
    driver.enter("File name", sheet.to_str().unwrap());
    let picture = crate::formats::read(&sheet, &Default::default()).unwrap().into_picture().unwrap();
    assert_eq!(picture.page.unwrap().size(), (420.0, 297.0).into());
    // 20 feet at 1:20.
    assert!((picture.bounds().unwrap().width() - 304.8).abs() < 1e-6);
}

#[test]
fn the_notes_of_an_import_stay_until_they_are_dismissed() {
    let mut driver = importing();
    driver.press("#00ff00");
    driver.press_when_enabled("Import");
    assert!(!driver.info().area_by_color.contains_key(&Color::rgb(0, 255, 0)));
    driver.click((50.0, 50.0));
    assert!(driver.shows("gradient on a stroke"));
    driver.press("Dismiss the notes");
    assert!(!driver.shows("gradient on a stroke"));
}

#[test]
fn the_selection_alone_is_exported_with_a_margin() {
    let folder = tempfile::tempdir().unwrap();
    let mut driver = Driver::with_script(
        "page 100 100\nink none\nrect 10 10 20 20\nfill 20 20 red\nrect 50 50 9 9\nfill 55 55 blue",
    );
    driver.key(egui::Key::V);
    driver.click((20.0, 20.0));
    super::export(driver.editor());
    driver.wait_until(|driver| driver.shows("100 × 100 mm"));
    driver.press("Selection alone");
    driver.enter("Margin", "5");
    driver.wait_until(|driver| driver.shows("30 × 30 mm"));
    driver.press("Export…");
    driver.enter("File name", folder.path().join("a.svg").to_str().unwrap());
    let picture =
        crate::formats::read(&folder.path().join("a.svg"), &Default::default()).unwrap().into_picture().unwrap();
    assert_eq!((picture.colors(), picture.page.unwrap().width()), (vec![RED], 30.0));
}
