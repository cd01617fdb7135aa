//! Paint that holds under moves, weaving, and the shape builder, through the whole editor.

use egui::{Key, Modifiers};

use super::harness::Driver;

#[test]
fn a_trimmed_triangle_keeps_its_paint_while_each_side_is_dragged() {
    let mut driver = Driver::with_script("line -9 0 49 0\nline -5 -8 25 40\nline 45 -8 15 40\nfill 20 10 red\nclean");
    driver.key(Key::V);
    for (from, to) in [((12.0, 0.0), (12.0, -3.0)), ((7.5, 12.0), (5.5, 12.0)), ((32.5, 12.0), (30.0, 12.0))] {
        driver.key(Key::Escape);
        driver.drag(&[from, to]);
        let info = driver.info();
        assert_eq!((info.faces, info.edges, info.area_by_color.len()), (1, 3, 1), "{from:?}");
        assert!((info.area - 640.0).abs() > 1.0, "the side at {from:?} did not move");
    }
}

#[test]
fn an_emptied_face_is_pointed_out_and_can_be_closed_and_filled() {
    let mut driver = Driver::with_script("line 0 20 0 0 20 0 20 20\nline -5 20 25 20\nfill 5 5 red");
    driver.key(Key::V);
    driver.drag(&[(6.0, 20.0), (6.0, 24.0)]);
    driver.assert_paint(&[]);
    assert!(driver.shows("opened a face"));
    driver.press("Close it and fill");
    assert!((driver.info().area - 480.0).abs() < 5.0 && !driver.shows("opened a face"));
}

#[test]
fn a_click_weaves_and_another_flips() {
    let mut driver = Driver::with_script("ink black 2\ncircle 0 0 10\ncircle 14 0 10");
    let overs = |driver: &mut Driver| -> Vec<bool> {
        let notes = driver.editor().map().notes(crate::kernel::CurveId::at(0));
        notes.strand.iter().flat_map(|strand| &strand.crossings).map(|crossing| crossing.is_over).collect()
    };
    driver.key(Key::W);
    driver.click((-10.0, 0.0));
    assert_eq!(overs(&mut driver), [false, true]);
    driver.click((7.0, 7.1));
    assert_eq!(overs(&mut driver), [true, true]);
}

#[test]
fn the_shape_builder_merges_and_with_alt_removes() {
    let mut driver = Driver::with_script("circle 0 0 10\ncircle 10 0 10\nfill -5 0 red\nfill 15 0 blue");
    driver.shortcut(Modifiers::SHIFT, Key::M);
    driver.drag(&[(-5.0, 0.0), (5.0, 0.0)]);
    driver.assert_paint(&[("red", 314.16), ("blue", 191.32)]);
    driver.hold(Modifiers::ALT);
    driver.click((15.0, 0.0));
    driver.assert_paint(&[("red", 314.16)]);
    assert_eq!(driver.info().edges, 1);
}

#[test]
fn a_bridge_does_not_kink_the_curve_that_is_bent() {
    let mut driver = Driver::with_script("line 0 19 0 0 20 0 20 19\nline -20 20 40 20\nfill 5 5 red 2");
    driver.key(Key::A);
    driver.drag(&[(10.0, 20.0), (10.0, 25.0)]);
    assert_eq!(driver.editor().map().curve(crate::kernel::CurveId::at(1)).segments.len(), 1);
    assert!(driver.info().area > 450.0);
}
