//! Each tool, driven through the whole editor.

use std::f64::consts::{PI, TAU};

use egui::{Key, Modifiers};

use crate::app::editor::Pointer;
use crate::app::editor::snap::SnapKind;
use crate::app::harness::Driver;
use crate::geometry::{Point, Segment};
use crate::picture::Color;

/// A square of 60 by 60 with an overhang of 20 at both ends of each side.
const HASH: &str = "line 20 40 120 40\nline 20 100 120 100\nline 40 20 40 120\nline 100 20 100 120";

#[track_caller]
fn assert_near(found: f64, expected: f64) {
    assert!((found - expected).abs() <= 1e-4 * expected.abs().max(1.0), "expected {expected}, but found {found}");
}

fn with_tool(key: Key, script: &str) -> Driver {
    let mut driver = Driver::with_script(script);
    driver.key(key);
    driver
}

fn paint_at(driver: &mut Driver, at: (f64, f64)) -> Option<Color> {
    let map = driver.editor().map();
    map.color(map.face_at(at.into()))
}

fn undo(driver: &mut Driver) {
    driver.shortcut(Modifiers::COMMAND, Key::Z);
}

#[test]
fn a_pencil_stroke_that_comes_back_closes_with_a_few_curves() {
    let mut driver = with_tool(Key::N, "");
    let around = |i: i32| f64::from(i) * TAU / 100.0;
    driver.drag(&(0..100).map(|i| (100.0 + 25.0 * around(i).cos(), 70.0 + 25.0 * around(i).sin())).collect::<Vec<_>>());
    let info = driver.info();
    assert_eq!(info.faces, 1);
    assert!((2..=6).contains(&info.segments.beziers), "{info:?}");
}

#[test]
fn a_pencil_stroke_that_stops_short_of_a_line_snaps_to_it() {
    let mut driver = with_tool(Key::N, "line 20 40 120 40");
    driver.drag(&[(40.0, 41.0), (45.0, 60.0), (60.0, 70.0), (75.0, 60.0), (80.0, 41.2)]);
    assert_eq!(driver.info().faces, 1);
    driver.click((150.0, 100.0));
    undo(&mut driver);
    assert_eq!(driver.info().edges, 1);
}

#[test]
fn the_pen_makes_corners_of_clicks_and_curves_of_drags() {
    let mut driver = with_tool(Key::P, "");
    driver.click((40.0, 40.0));
    driver.click((120.0, 40.0));
    driver.click((180.0, 140.0));
    driver.key(Key::Backspace);
    driver.drag(&[(80.0, 100.0), (60.0, 100.0)]);
    driver.click((40.5, 40.5));
    let info = driver.info();
    assert_eq!((info.faces, info.segments.lines, info.segments.beziers), (1, 1, 2));
}

#[test]
fn choosing_another_tool_keeps_the_curve_and_escape_drops_it() {
    for (tool, last, edges) in
        [(Key::P, Key::K, 1), (Key::L, Key::K, 1), (Key::P, Key::Escape, 0), (Key::L, Key::Escape, 0)]
    {
        let mut driver = with_tool(tool, "");
        driver.click((40.0, 40.0));
        driver.click((120.0, 50.0));
        driver.key(last);
        assert_eq!(driver.info().edges, edges, "{tool:?} then {last:?}");
    }
}

#[test]
fn shift_holds_a_dragged_line_level() {
    let mut driver = with_tool(Key::L, "");
    driver.hold(Modifiers::SHIFT);
    driver.drag(&[(20.0, 50.0), (120.0, 56.0)]);
    let [_, y0, _, y1] = driver.info().bounds.unwrap();
    assert_eq!(y0, y1);
    assert_near(driver.info().length, 100.0);
}

#[test]
fn clicked_corners_close_on_the_first_and_end_on_a_double_click() {
    let mut driver = with_tool(Key::L, "");
    [(20.0, 20.0), (60.0, 20.0), (60.0, 50.0), (20.4, 20.4)].into_iter().for_each(|corner| driver.click(corner));
    assert_near(driver.info().length, 120.0);
    driver.click((100.0, 20.0));
    driver.double_click((100.0, 50.0));
    assert_near(driver.info().length, 150.0);
    assert_eq!(driver.info().faces, 1);
}

#[test]
fn typed_lengths_and_angles_are_exact() {
    let mut driver = with_tool(Key::L, "");
    driver.click((20.0, 20.0));
    for (typed, key) in [("4cm", Key::ArrowRight), ("30", Key::ArrowUp), ("40<180", Key::Enter), ("30", Key::ArrowDown)]
    {
        driver.type_text(typed);
        driver.key(key);
    }
    let info = driver.info();
    assert!(info.faces == 1 && (info.length - 140.0).abs() < 1e-5, "{info:?}");
}

#[test]
fn a_length_that_is_no_number_is_named() {
    let mut driver = with_tool(Key::L, "");
    driver.click((20.0, 20.0));
    driver.type_text("1.2.3");
    driver.key(Key::Enter);
    assert!(driver.shows("`1.2.3` is not a length"));
}

#[test]
fn rectangles_are_dragged_or_typed() {
    let mut driver = with_tool(Key::R, "");
    driver.drag(&[(20.0, 20.0), (70.0, 50.0)]);
    assert_near(driver.info().length, 160.0);
    driver.click((100.0, 20.0));
    driver.type_text("12x8");
    driver.key(Key::Enter);
    assert_near(driver.info().length, 200.0);
    driver.hold(Modifiers::SHIFT);
    driver.drag(&[(20.0, 80.0), (50.0, 90.0)]);
    assert_near(driver.info().length, 320.0);
}

#[test]
fn a_size_is_typed_in_either_letter_case() {
    let mut driver = with_tool(Key::R, "");
    driver.click((100.0, 20.0));
    driver.type_text("2CMX8");
    driver.key(Key::Enter);
    assert_near(driver.info().length, 56.0);
}

#[test]
fn a_circle_is_made_of_true_arcs_and_an_ellipse_of_curves() {
    let mut driver = with_tool(Key::O, "");
    driver.hold(Modifiers::SHIFT | Modifiers::ALT);
    driver.drag(&[(50.0, 50.0), (62.0, 66.0)]);
    assert_near(driver.info().length, TAU * 20.0);
    assert_eq!(driver.info().segments.beziers, 0);
    driver.hold(Modifiers::NONE);
    driver.drag(&[(100.0, 20.0), (180.0, 60.0)]);
    assert!(driver.info().faces == 2 && driver.info().segments.beziers > 0);
}

#[test]
fn an_arc_passes_through_the_third_point() {
    let mut driver = with_tool(Key::C, "");
    driver.drag(&[(40.0, 40.0), (100.0, 40.0)]);
    driver.click((70.0, 70.0));
    assert_near(driver.info().length, PI * 30.0);
    let map = driver.editor().map();
    assert!(map.links().all(|link| matches!(map.segment(link.forward()), Segment::Arc(_))));
}

#[test]
fn the_eraser_takes_one_edge_on_a_click_and_all_that_a_drag_crosses() {
    let mut driver = with_tool(Key::E, HASH);
    driver.click((30.0, 40.5));
    assert_near(driver.info().length, 380.0);
    driver.drag(&[(30.0, 70.0), (30.0, 110.0), (110.0, 110.0), (110.0, 30.0), (32.0, 30.0)]);
    assert_near(driver.info().length, 240.0);
    undo(&mut driver);
    assert_near(driver.info().length, 380.0);
    driver.shortcut(Modifiers::COMMAND | Modifiers::SHIFT, Key::Z);
    driver.hold(Modifiers::ALT);
    driver.click((70.0, 40.0));
    assert_near(driver.info().length, 180.0);
}

#[test]
fn a_fill_drag_paints_every_face_on_its_way_as_one_step() {
    let mut driver = with_tool(Key::K, "rect 20 20 90 30\nline 50 20 50 50\nline 50.1 20 50.1 50");
    driver.press("#3b66d6");
    driver.drag(&[(30.0, 35.0), (130.0, 35.0)]);
    assert_near(driver.info().area_by_color[&Color::rgb(0x3b, 0x66, 0xd6)], 2700.0);
    assert!(driver.editor().messages.texts().is_empty());
    undo(&mut driver);
    assert_eq!(driver.info().area, 0.0);
}

#[test]
fn escape_takes_back_a_fill_that_is_under_way() {
    let mut driver = with_tool(Key::K, HASH);
    driver.button((70.0, 70.0), true);
    assert!(paint_at(&mut driver, (70.0, 70.0)).is_some());
    driver.key(Key::Escape);
    driver.button((70.0, 70.0), false);
    assert!(!driver.editor().is_modified());
}

#[test]
fn a_leak_is_shown_and_can_be_closed() {
    let mut driver = with_tool(Key::K, "line 62 40 100 40 100 100 40 100 40 40 60 40");
    driver.click((70.0, 70.0));
    driver.wait_until(|driver| driver.shows("leaks out through 2 mm"));
    assert!(!driver.editor().is_modified());
    driver.press("Close it and fill");
    assert_near(driver.info().area, 3600.0);
    undo(&mut driver);
    driver.enter("Close gaps up to", "3");
    driver.click((70.0, 70.0));
    assert_near(driver.info().area, 3600.0);
}

#[test]
fn the_fill_tool_recolours_and_cleans() {
    let mut driver =
        with_tool(Key::K, "rect 20 20 30 30\nrect 70 20 30 30\nfill 30 30 red\nfill 80 30 red\nline 75 25 90 25");
    driver.press("All of a colour");
    driver.click((30.0, 30.0));
    assert_eq!(paint_at(&mut driver, (80.0, 30.0)), driver.editor().preferences.paint);
    driver.press("Clean a face");
    driver.click((80.0, 40.0));
    assert_near(driver.info().length, 240.0);
}

#[test]
fn the_eyedropper_takes_paint_from_a_face_and_ink_from_an_edge() {
    let mut driver = with_tool(Key::I, "ink navy 2\nrect 20 20 30 30\nfill 30 30 red\nlayer Above");
    driver.click((30.0, 30.0));
    driver.click((20.5, 30.0));
    let preferences = &driver.editor().preferences;
    assert_eq!(preferences.paint, Some(Color::rgb(255, 0, 0)));
    assert_eq!((preferences.ink.color, preferences.ink.pen.width), (Color::rgb(0, 0, 128), 2.0));
}

#[test]
fn new_curves_get_the_chosen_ink() {
    let mut driver = with_tool(Key::L, "");
    driver.press("Ink");
    driver.press("#9c1f25");
    driver.enter("Ink width", "1.5");
    driver.drag(&[(20.0, 20.0), (70.0, 50.0)]);
    let ink = driver.editor().map().ink_runs().remove(0).ink;
    assert_eq!((ink.color.to_string().as_str(), ink.pen.width), ("#9c1f25", 1.5));
}

#[test]
fn a_locked_layer_refuses_in_words() {
    let mut driver = with_tool(Key::R, "");
    driver.editor().apply(crate::document::Command::LockLayer { index: 0, locked: true });
    driver.drag(&[(20.0, 20.0), (70.0, 50.0)]);
    assert!(driver.shows("is locked") && driver.info().edges == 0);
}

#[test]
fn symmetry_repeats_a_stroke_in_one_step() {
    let mut driver = with_tool(Key::L, "");
    driver.press("Symmetry");
    driver.press("6");
    driver.key(Key::L);
    driver.drag(&[(120.0, 80.0), (150.0, 90.0)]);
    assert_eq!(driver.info().edges, 6);
    undo(&mut driver);
    assert_eq!(driver.info().edges, 0);
}

#[test]
fn each_kind_of_place_attracts_the_pointer() {
    let mut driver = Driver::with_script("line 20 20 80 20 80 50\ncircle 150 80 30");
    let editor = driver.editor();
    let from = Some((100.0, 80.0));
    let cases = [
        ((20.5, 20.5), None, SnapKind::Vertex, (20.0, 20.0)),
        ((80.5, 19.5), None, SnapKind::Corner, (80.0, 20.0)),
        ((50.5, 20.5), None, SnapKind::Midpoint, (50.0, 20.0)),
        ((33.0, 20.5), None, SnapKind::Edge, (33.0, 20.0)),
        ((150.5, 80.5), None, SnapKind::Center, (150.0, 80.0)),
        ((132.5, 104.5), from, SnapKind::Tangent, (132.0, 104.0)),
        ((33.5, 20.5), Some((33.0, 70.0)), SnapKind::Perpendicular, (33.0, 20.0)),
        ((100.4, 130.0), from, SnapKind::Angle, (100.0, 130.0)),
        ((41.0, 108.0), None, SnapKind::Grid, (40.0, 110.0)),
    ];
    for (at, from, kind, expected) in cases {
        editor.preferences.grid = kind == SnapKind::Grid;
        let pointer = Pointer { at: at.into(), modifiers: Modifiers::NONE, double: false };
        let snap = editor.snap(pointer, from.map(Point::from));
        assert!(snap.kind == kind && snap.at.distance(expected.into()) < 1e-6, "{kind:?}: {snap:?}");
        assert_eq!(editor.snap(Pointer { modifiers: Modifiers::COMMAND, ..pointer }, None).kind, SnapKind::Free);
    }
}
