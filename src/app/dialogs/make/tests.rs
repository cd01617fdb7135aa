//! The Make dialog, driven as a user would.

use super::stage::Stage;
use crate::app::harness::Driver;
use crate::formats::native;
use crate::geometry::Point;

fn making(script: &str) -> Driver {
    let mut driver = Driver::with_script(script);
    super::make(driver.editor());
    driver.wait_until(|driver| driver.shows("of travel"));
    driver
}

fn written(driver: &mut Driver, name: &str) -> Vec<u8> {
    let folder = tempfile::tempdir().unwrap();
    driver.press_when_enabled("Write file…");
    driver.enter("File name", folder.path().join(name).to_str().unwrap());
    driver.wait_until(|_| folder.path().join(name).exists());
    std::fs::read(folder.path().join(name)).unwrap()
}

#[test]
fn a_cut_asks_for_its_power_and_its_settings_are_saved_with_the_unchanged_drawing() {
    let mut driver = making("ink red\nrect 10 10 40 20\nink blue\ncircle 30 20 5");
    let before = driver.info();
    driver.press("Score #0000ff");
    driver.enter("Kerf", "2");
    driver.press("G-code");
    driver.wait_until(|driver| driver.shows("158 mm long") && driver.shows("power for #0000ff"));
    driver.enter("Power of #0000ff", "20");
    driver.enter("Power of #ff0000", "90");
    let code = String::from_utf8(written(&mut driver, "box.gcode")).unwrap();
    assert!(code.find("M4 S200").unwrap() < code.find("M4 S900").unwrap() && code.contains("X51 "), "{code}");
    assert_eq!(driver.info().length, before.length);
    let saved = String::from_utf8(native::write(&driver.editor().document)).unwrap();
    let make = native::read(&saved).unwrap().settings().make.clone();
    assert!(make.cut.kerf == 2.0 && make == driver.editor().document.settings().make);
}

#[test]
fn an_open_outline_is_listed_and_the_preview_can_zoom_to_a_place() {
    assert!(making("line 0 0 40 0 40 20 0 20 0 1").shows("an outline is open by 1 mm"));
    let mut stage = Stage::default();
    stage.zoom_to(Point::new(0.0, 0.5));
    assert!(stage.visible().center().distance(Point::new(0.0, 0.5)) < 1e-6 && stage.visible().width() < 30.0);
}

#[test]
fn threads_can_be_skipped_and_a_design_must_fit_its_hoop() {
    let mut driver = making("ink none\nrect 0 0 120 10\nrect 0 20 10 10\nfill 5 5 red\nfill 5 25 blue");
    driver.press("Stitch");
    driver.wait_until(|driver| driver.shows("2 colours"));
    driver.press("Must fit");
    driver.wait_until(|driver| driver.shows("does not fit a hoop of 100 x 100 mm"));
    driver.press("Sew #ff0000");
    driver.wait_until(|driver| driver.shows("1 colour,"));
    assert!(written(&mut driver, "square.pes").starts_with(b"#PES0001"));
}
