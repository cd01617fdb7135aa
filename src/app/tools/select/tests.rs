use egui::{Key, Modifiers};

use super::handles::Handle;
use crate::app::editor::selection::Figure;
use crate::app::harness::Driver;
use crate::geometry::{Rect, Vec2};

const TWO_ROOMS: &str = "rect 20 20 100 40\nline 40 10 40 70\nfill 30 30 red\nfill 80 30 blue";

fn start(script: &str) -> Driver {
    let mut driver = Driver::with_script(script);
    driver.editor().preferences.snaps.enabled = false;
    driver.key(Key::V);
    driver
}

fn counts(driver: &mut Driver) -> [usize; 3] {
    let selection = &driver.editor().selection;
    [selection.curves.len(), selection.links.len(), selection.faces.len()]
}

fn bounds(driver: &mut Driver) -> Rect {
    let editor = driver.editor();
    Figure::of(editor.map(), &editor.selection).bounds.unwrap()
}

#[track_caller]
fn assert_bounds(driver: &mut Driver, expected: [f64; 4]) {
    let Rect { x0, y0, x1, y1 } = bounds(driver);
    assert!([x0, y0, x1, y1].iter().zip(expected).all(|(a, b)| (a - b).abs() < 0.01), "{:?}", [x0, y0, x1, y1]);
}

fn handle(driver: &mut Driver, handle: Handle) -> (f64, f64) {
    handle.position(bounds(driver), &driver.editor().view).into()
}

#[test]
fn clicks_and_marquees_pick_curves_edges_and_faces() {
    let mut driver = start(TWO_ROOMS);
    driver.click((40.0, 50.0));
    assert_eq!(counts(&mut driver), [1, 0, 0]);
    driver.hold(Modifiers::SHIFT);
    driver.click((80.0, 40.0));
    assert_eq!(counts(&mut driver), [1, 0, 1]);
    driver.click((40.0, 30.0));
    assert_eq!(counts(&mut driver), [0, 0, 1]);
    driver.hold(Modifiers::ALT);
    driver.click((40.0, 67.0));
    assert_eq!(counts(&mut driver), [0, 1, 0]);
    driver.hold(Modifiers::NONE);
    driver.drag(&[(5.0, 5.0), (60.0, 80.0)]);
    assert_eq!(counts(&mut driver), [1, 0, 0]);
    driver.press("What to select");
    driver.press("Faces");
    driver.drag(&[(5.0, 5.0), (130.0, 80.0)]);
    assert_eq!(counts(&mut driver), [0, 0, 2]);
    assert!(!driver.editor().document.can_redo() && !driver.editor().is_modified());
}

#[test]
fn paint_follows_during_a_drag_which_is_one_step_or_none() {
    let mut driver = start(TWO_ROOMS);
    driver.button((40.0, 50.0), true);
    driver.hover((150.0, 50.0));
    driver.assert_paint(&[("blue", 4000.0)]);
    driver.hover((100.0, 50.0));
    driver.assert_paint(&[("red", 3200.0), ("blue", 800.0)]);
    driver.key(Key::Escape);
    driver.button((100.0, 50.0), false);
    assert!(!driver.editor().is_modified());

    driver.drag(&[(40.0, 50.0), (60.0, 50.0), (70.0, 50.0)]);
    driver.assert_paint(&[("red", 2000.0), ("blue", 2000.0)]);
    driver.shortcut(Modifiers::COMMAND, Key::Z);
    assert!(!driver.editor().is_modified());
}

#[test]
fn handles_scale_mirror_and_turn() {
    let mut driver = start("rect 40 40 40 20\nfill 50 50 red");
    driver.click((50.0, 40.0));
    let (x, y) = handle(&mut driver, Handle::Scale(Vec2::new(1.0, 1.0)));
    driver.drag(&[(x, y), (x + 20.0, y + 10.0)]);
    assert_bounds(&mut driver, [40.0, 40.0, 100.0, 70.0]);
    let (x, y) = handle(&mut driver, Handle::Scale(Vec2::new(-1.0, 0.0)));
    driver.drag(&[(x, y), (x + 80.0, y)]);
    assert_bounds(&mut driver, [100.0, 40.0, 120.0, 70.0]);
    let knob = handle(&mut driver, Handle::Rotate);
    driver.hold(Modifiers::SHIFT);
    driver.drag(&[knob, (60.0, 56.0)]);
    assert_bounds(&mut driver, [95.0, 45.0, 125.0, 65.0]);
    driver.assert_paint(&[("red", 600.0)]);
}

#[test]
fn typed_numbers_and_arrow_keys_place_the_selection() {
    let mut driver = start(TWO_ROOMS);
    driver.shortcut(Modifiers::COMMAND, Key::A);
    driver.press("Reference point: bottom left");
    driver.enter("Selection x", "10");
    driver.enter("Selection width", "50");
    assert_bounds(&mut driver, [10.0, 10.0, 60.0, 40.0]);
    driver.press("Mirror left to right");
    let map = driver.editor().map();
    assert_eq!(map.color(map.face_at((55.0, 25.0).into())), "red".parse().ok());
    driver.press("Reference point: middle centre");
    driver.enter("Turn by", "90");
    driver.shortcut(Modifiers::SHIFT, Key::ArrowUp);
    assert_bounds(&mut driver, [20.0, 1.0, 50.0, 51.0]);
    driver.assert_paint(&[("red", 200.0), ("blue", 800.0)]);
}

#[test]
fn a_face_leaves_its_neighbour_whole_and_an_island_leaves_no_hole() {
    let mut driver = start(&format!("{TWO_ROOMS}\nrect 70 30 10 10\nfill 75 35 lime"));
    driver.drag(&[(75.0, 35.0), (165.0, 35.0)]);
    driver.assert_paint(&[("red", 800.0), ("blue", 3200.0), ("lime", 100.0)]);
    driver.drag(&[(30.0, 40.0), (70.0, 40.0)]);
    driver.assert_paint(&[("red", 800.0), ("blue", 2400.0), ("lime", 100.0)]);
    driver.drag(&[(70.0, 40.0), (70.0, 110.0)]);
    driver.assert_paint(&[("red", 800.0), ("blue", 3200.0), ("lime", 100.0)]);
}

#[test]
fn a_shape_dragged_by_its_paint_keeps_it_over_other_lines() {
    let mut driver = start("rect 10 10 44 44\nrect 12 12 40 40\nfill 11 11 blue\nfill 30 30 red\nline 130 5 130 90");
    driver.drag(&[(30.0, 30.0), (125.0, 30.0)]);
    driver.assert_paint(&[("red", 1600.0), ("blue", 1936.0)]);
    driver.key(Key::Delete);
    driver.assert_paint(&[("blue", 1936.0)]);
}

#[test]
fn delete_takes_a_curve_an_edge_or_a_face() {
    let mut driver = start(TWO_ROOMS);
    driver.click((30.0, 40.0));
    driver.key(Key::Delete);
    driver.assert_paint(&[("blue", 3200.0)]);
    driver.click((40.0, 40.0));
    driver.key(Key::Backspace);
    assert_eq!((driver.info().faces, driver.info().edges), (0, 1));
}

#[test]
fn a_locked_layer_refuses_a_drag() {
    let mut driver = start(TWO_ROOMS);
    driver.editor().apply(crate::document::Command::LockLayer { index: 0, locked: true });
    driver.drag(&[(40.0, 50.0), (70.0, 50.0)]);
    driver.assert_paint(&[("red", 800.0), ("blue", 3200.0)]);
    assert!(driver.shows("is locked"));
}

#[test]
fn a_floating_piece_is_not_mistaken_for_a_curve_of_another_layer() {
    let mut driver = start("line 100 20 100 60\nline 120 20 120 60\nlayer top\nrect 20 20 30 30");
    driver.shortcut(Modifiers::COMMAND | Modifiers::SHIFT, Key::A);
    driver.shortcut(Modifiers::COMMAND, Key::D);
    let (floating, before) = (driver.editor().selection.clone(), driver.info().length);
    driver.press("Layer 1");
    driver.click((120.0, 40.0));
    assert_eq!(*driver.editor().selection, floating);
    driver.key(Key::Delete);
    assert!((before - driver.info().length - 40.0).abs() < 1e-3);
}

#[test]
fn a_heavy_selection_moves_when_it_is_let_go() {
    let zigzag: String = (0..1600).map(|i| format!(" {} {}", 20.0 + f64::from(i) / 20.0, 20 + i % 2)).collect();
    let mut driver = start(&format!("line{zigzag}"));
    driver.button((50.0, 20.5), true);
    driver.hover((50.0, 60.5));
    assert!(!driver.editor().is_modified());
    driver.button((50.0, 70.5), false);
    assert_bounds(&mut driver, [20.0, 70.0, 99.95, 71.0]);
    driver.press("Reference point: bottom left");
    driver.enter("Selection y", "5");
    assert_bounds(&mut driver, [20.0, 5.0, 99.95, 6.0]);
    (0..2).for_each(|_| driver.shortcut(Modifiers::COMMAND, Key::Z));
    assert!(!driver.editor().is_modified());
}

#[test]
fn a_piece_that_moves_back_after_an_undo_leaves_nothing_stale_to_redo() {
    let mut driver = start(TWO_ROOMS);
    driver.click((30.0, 40.0));
    driver.key(Key::ArrowUp);
    let piece = driver.editor().selection.clone();
    driver.editor().apply(crate::document::Command::SetPage(Some(Rect::new(0.0, 0.0, 200.0, 150.0))));
    driver.shortcut(Modifiers::COMMAND, Key::Z);
    assert!(driver.editor().document.can_redo());
    *driver.editor().selection = piece;
    driver.key(Key::ArrowDown);
    assert!(!driver.editor().document.can_redo());
}
