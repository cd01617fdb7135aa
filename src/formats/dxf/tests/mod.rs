//! DXF in, on files written here by the reference.

mod looks;
mod places;

use std::f64::consts::{FRAC_1_SQRT_2, PI};

use super::{declared_encoding, decode, palette};
use crate::base::Result;
use crate::formats::ReadOptions;
use crate::geometry::{Path, Point, Segment, bounds_of};
use crate::picture::{Color, Picture};

/// A file from its codes and values, with spaces for its line breaks.
fn file(before: &str, entities: &str) -> String {
    format!("{before} 0 SECTION 2 ENTITIES {entities} 0 ENDSEC 0 EOF")
        .split_whitespace()
        .collect::<Vec<_>>()
        .join("\r\n")
}

/// In millimetres, unless the header names a unit.
fn read(text: &str) -> Result<Picture> {
    let unit = (!text.contains("$INSUNITS")).then_some(1.0);
    super::read(text, &ReadOptions { unit, ..ReadOptions::default() })
}

fn read_areas(text: &str) -> Result<Picture> {
    super::read_areas(text, &ReadOptions { unit: Some(1.0), ..ReadOptions::default() })
}

fn picture(entities: &str) -> Picture {
    read(&file("", entities)).unwrap()
}

fn only_path(entity: &str) -> Path {
    let shapes = picture(entity).shapes;
    assert_eq!((shapes.len(), shapes[0].paths.len()), (1, 1));
    shapes[0].paths[0].clone()
}

#[track_caller]
fn assert_near<const N: usize>(found: [f64; N], expected: [f64; N]) {
    assert!(found.iter().zip(expected).all(|(a, b)| (a - b).abs() <= 1e-5 * b.abs().max(1e-3)), "{found:?}");
}

fn corners(paths: &[Path]) -> [f64; 4] {
    bounds_of(paths).map(|b| [b.x0, b.y0, b.x1, b.y1]).unwrap()
}

#[test]
fn bulges_are_arcs_in_both_kinds_of_polyline() {
    let light = only_path("0 LWPOLYLINE 70 1 10 0 20 0 10 4 20 0 42 1 10 4 20 2 10 0 20 2");
    let heavy = "0 POLYLINE 70 1 0 VERTEX 0 VERTEX 10 4 42 1 0 VERTEX 10 4 20 2 0 VERTEX 20 2 0 SEQEND";
    assert_eq!(light, only_path(heavy));
    assert_near([light.area(), light.segments.len() as f64], [8.0 + PI / 2.0, 4.0]);
}

#[test]
fn arcs_pass_zero_degrees_and_follow_their_normal() {
    let arc = "0 ARC 10 10 20 0 40 2 50 270 51 90";
    assert_near(corners(&[only_path(arc)]), [10.0, -2.0, 12.0, 2.0]);
    assert_near(corners(&[only_path(&format!("{arc} 230 -1"))]), [-12.0, -2.0, -10.0, 2.0]);
    let half = format!("0 ELLIPSE 10 1 20 1 11 0 21 4 40 0.5 41 0 42 {PI}");
    assert_near(corners(&[only_path(&half)]), [-1.0, -3.0, 1.0, 5.0]);
    assert_near(corners(&[only_path(&format!("{half} 230 -1"))]), [1.0, -3.0, 3.0, 5.0]);
}

#[test]
fn splines_are_exact_where_they_can_be() {
    let knots = "40 0 40 0 40 0 40 0 40 1 40 2 40 2 40 2 40 2";
    let cubic = only_path(&format!("0 SPLINE 71 3 {knots} 10 0 20 0 10 0 20 4 10 4 20 8 10 8 20 4 10 8 20 0"));
    let first = [(0.0, 0.0), (0.0, 4.0), (2.0, 6.0), (4.0, 6.0)].map(Point::from);
    assert_eq!((cubic.segments.len(), &cubic.segments[0]), (2, &Segment::from_controls(&first)));
    let conic = |x| only_path(&format!("0 SPLINE 71 2 41 1 41 {FRAC_1_SQRT_2} 41 1 10 {x} 20 0 10 {x} 20 1 10 0 20 1"));
    assert!(matches!(&conic(1).segments[..], [Segment::Arc(arc)] if (arc.radius - 1.0).abs() < 1e-12));
    assert_near([conic(3).area()], [3.0 * (PI / 4.0 - 0.5)]);
    let fitted = only_path("0 SPLINE 71 3 11 0 21 0 11 3 21 4 11 6 21 0");
    assert_near(corners(std::slice::from_ref(&fitted)), [0.0, 0.0, 6.0, 4.0]);
    assert_near([fitted.area()], [-15.0]);
}

#[test]
fn inserts_place_repeat_and_colour_their_blocks_in_the_files_unit() {
    let before = "0 SECTION 2 HEADER 9 $EXTMIN 10 1e20 9 $INSUNITS 70 5 0 ENDSEC
        0 SECTION 2 TABLES 0 LAYER 2 Cut 62 30 0 LAYER 2 off 62 -1 0 ENDSEC
        0 SECTION 2 BLOCKS 0 BLOCK 2 part 10 1 20 0 0 LINE 8 0 10 1 11 2 0 CIRCLE 62 0 10 1 40 0.5 0 ENDBLK 0 ENDSEC";
    let entities = "0 INSERT 8 CUT 62 5 2 Part 10 10 20 0 41 2 42 2 50 90 70 2 44 5 0 LINE 8 OFF 11 1 0 POINT";
    let picture = read(&file(before, entities)).unwrap();
    let colors: Vec<_> = picture.shapes.iter().map(|shape| shape.ink.as_ref().unwrap().color.to_string()).collect();
    assert_eq!(colors, ["#ff7f00", "#0000ff", "#ff7f00", "#0000ff", "#ff0000"]);
    let layers: Vec<_> = picture.layers.iter().map(|layer| (layer.name.as_str(), layer.visible)).collect();
    assert_eq!(layers, [("Cut", true), ("off", false)]);
    assert_near(corners(&picture.shapes[2].paths), [100.0, 50.0, 100.0, 70.0]);
    assert_near(corners(&picture.shapes[3].paths), [90.0, 40.0, 110.0, 60.0]);
    assert_eq!(picture.notes.lines(), ["`POINT` entity left out"]);
}

#[test]
fn a_hatch_is_paint_with_holes() {
    let outer = "92 3 72 0 73 1 93 4 10 -5 20 -5 10 5 20 -5 10 5 20 5 10 -5 20 5 97 0";
    let hole = "92 0 93 2 72 1 10 2 20 0 11 -2 21 0 72 2 10 0 20 0 40 2 50 180 51 360 73 0 97 0";
    let shape =
        &picture(&format!("0 HATCH 420 66051 10 0 20 0 70 1 91 2 {outer} {hole} 75 0 98 1 10 9 20 9")).shapes[0];
    assert_eq!(shape.color(), Color::rgb(1, 2, 3));
    assert_near([shape.paths[0].area(), shape.paths[1].area()], [100.0, -2.0 * PI]);
    let ruled = read_areas(&file("", &format!("0 HATCH 70 0 91 1 {outer} 75 0 78 1 53 0 45 0 46 1 79 0"))).unwrap();
    assert_eq!(ruled.shapes[0].color().to_string(), "#00000040");
}

#[test]
fn loose_curves_that_meet_are_an_operand() {
    let entities = "0 ARC 40 5 50 0 51 180 0 CIRCLE 20 2 40 1 0 LINE 10 5 11 -5 0 LINE 10 9 11 12 0 TEXT 1 label";
    let (areas, notes) = operand("", entities);
    assert_near(areas.try_into().unwrap(), [12.5 * PI, PI]);
    assert_eq!(notes, ["`TEXT` entity left out", "a line that closes no contour is left out, at (10.5, 0)"]);
}

#[test]
fn a_binary_file_is_the_same_drawing() {
    let text = |code: i16, value: &str| [&code.to_le_bytes(), value.as_bytes(), &[0]].concat();
    let radius = [&40i16.to_le_bytes()[..], &2.5f64.to_le_bytes(), &62i16.to_le_bytes(), &1i16.to_le_bytes()].concat();
    let records =
        [text(0, "SECTION"), text(2, "ENTITIES"), text(0, "CIRCLE"), radius, text(0, "ENDSEC"), text(0, "EOF")];
    let bytes = [b"AutoCAD Binary DXF\r\n\x1a\0".to_vec(), records.concat()].concat();
    assert_eq!(read(&decode(&bytes).unwrap().unwrap()).unwrap().shapes, picture("0 CIRCLE 40 2.5 62 1").shapes);
}

#[test]
fn a_file_cut_short_gives_its_whole_entities_or_an_error() {
    let whole = file("999 comment", "0 LINE 11 123 0 LINE 11 456");
    for length in 0..whole.len() {
        if let Ok(picture) = read(&whole[..length]) {
            assert!(picture.notes.lines()[0].contains("cut short"));
            assert!(picture.shapes.iter().zip([123.0, 456.0]).all(|(shape, x)| shape.paths[0].length() == x));
        }
    }
    assert_eq!(read(&whole[..whole.len() - 3]).unwrap().shapes.len(), 2);
}

#[test]
fn faults_and_limits_are_named() {
    let blocks = "0 SECTION 2 BLOCKS 0 BLOCK 2 loop 0 INSERT 2 loop 0 ENDBLK 0 ENDSEC";
    for (entities, expected) in [
        ("0 CIRCLE 40 1,5", "`CIRCLE` at line 22: line 24: `1,5` has a comma"),
        ("0 LINE ten 1", "line 23: expected a DXF group code"),
        ("0 INSERT 2 loop", "levels of nesting"),
        ("0 INSERT 2 none 70 30000 71 30000", "points in a drawing"),
        ("0 SPLINE 71 2 40 0 10 0 10 1 10 2", "needs 6 knots"),
        ("0 SPLINE 71 -9 10 0", "degree -9"),
    ] {
        let message = read(&file(blocks, entities)).unwrap_err().to_string();
        assert!(message.contains(expected), "{message}");
    }
}

#[test]
fn numbered_colours_are_found_again() {
    assert_eq!([21, 142].map(|number| palette::color(number).to_string()), ["#ff9f7f", "#007ba5"]);
    assert!((1..=255).map(palette::color).all(|color| palette::color(palette::nearest(color)) == color));
}

#[test]
fn text_has_the_height_of_its_capitals_and_keeps_its_alignment() {
    let bounds = |entity: &str| corners(&picture(entity).shapes[0].paths);
    let [x0, y0, x1, y1] = bounds("0 TEXT 10 20 20 30 40 5 1 HH");
    assert_near([y0, y1], [30.0, 35.0]);
    assert!(20.0 < x0 && x0 < 21.0 && x1 > 27.0);
    let (half, bearing) = ((x1 - x0) / 2.0, x0 - 20.0);
    let is_near = |found: [f64; 4], expected: [f64; 4]| (0..4).all(|side| (found[side] - expected[side]).abs() < 0.02);
    for (entity, expected) in [
        ("TEXT 11 9 21 9 72 1 73 3 1 HH", [9.0 - half, 4.0, 9.0 + half, 9.0]),
        ("ATTRIB 11 9 21 9 72 1 73 8 74 2 41 2 1 HH", [9.0 - 2.0 * half, 6.5, 9.0 + 2.0 * half, 11.5]),
        ("TEXT 50 90 1 HH", [-5.0, bearing, 0.0, bearing + 2.0 * half]),
        (
            &format!("TEXT 11 {} 72 3 1 HH", 4.0 * (half + bearing)),
            [2.0 * bearing, 0.0, 2.0 * bearing + 4.0 * half, 10.0],
        ),
        (r"MTEXT 71 2 3 {\C1;H} 1 H\PH", [-half, -5.0 - 25.0 / 3.0, half, 0.0]),
        ("MTEXT 71 8 11 0 21 1 1 HH", [-5.0, -half, 0.0, half]),
    ] {
        let found = bounds(&format!("0 {entity} 40 5"));
        assert!(is_near(found, expected), "{entity}: {found:?}");
    }
    let wordy = picture(&format!("0 TEXT 1 a 0 TEXT 1 {} 0 CIRCLE 40 1", "b".repeat(10_000)));
    assert!(wordy.shapes.len() == 2 && wordy.notes.lines()[1].contains("over the limit"));
    assert!(picture("0 ATTRIB 70 1 1 unseen").shapes.is_empty());
}

#[test]
fn the_header_names_the_code_page() {
    let named =
        |page: &str| declared_encoding(file(&format!("0 SECTION 2 HEADER 9 $DWGCODEPAGE 3 {page}"), "").as_bytes());
    assert_eq!(
        [named("ansi_1251"), named("ANSI_932")],
        [Some(encoding_rs::WINDOWS_1251), Some(encoding_rs::SHIFT_JIS)]
    );
    assert_eq!(named("dos850"), None);
}

#[test]
fn a_polyline_has_its_mean_width_and_says_if_that_varies() {
    for (entity, width, varies) in [
        ("LWPOLYLINE 43 2 10 0 40 0 41 0 10 5", 2.0, false),
        ("LWPOLYLINE 10 0 40 2 41 2 10 5 40 9 41 9", 2.0, false),
        ("LWPOLYLINE 10 0 40 2 41 0 10 5", 1.0, true),
        ("LWPOLYLINE 10 0 10 9 40 4 41 0 10 10", 0.2, true),
        ("POLYLINE 70 1 40 1 41 1 0 VERTEX 0 VERTEX 10 4 0 VERTEX 10 4 20 3 40 13 41 13 0 SEQEND", 6.0, true),
    ] {
        let picture = picture(&format!("0 {entity}"));
        assert_near([picture.shapes[0].ink.as_ref().unwrap().pen.width], [width]);
        assert_eq!(picture.notes.lines().concat().contains("varying width"), varies, "{entity}");
    }
}

/// The area of each ring of an operand, and the notes.
fn operand(before: &str, entities: &str) -> (Vec<f64>, Vec<String>) {
    let mut picture = read_areas(&file(before, entities)).unwrap();
    crate::formats::pipeline::enclosing::enclose(&mut picture).unwrap();
    let rings = picture.shapes.iter().filter(|shape| shape.fill.is_some()).flat_map(|shape| &shape.paths);
    (rings.map(|ring| ring.area().abs()).collect(), picture.notes.lines())
}

#[test]
fn dimensions_and_leaders_are_no_part_of_an_operand() {
    let arrow = "0 SECTION 2 BLOCKS 0 BLOCK 2 *D1 0 SOLID 10 0 20 9 11 1 21 9 12 0 22 8 0 ENDBLK 0 ENDSEC";
    let entities = "0 CIRCLE 40 2 0 DIMENSION 2 *D1 0 LEADER 10 2 20 0 10 5 20 5";
    let (areas, notes) = operand(arrow, entities);
    assert_near(areas.try_into().unwrap(), [4.0 * PI]);
    assert_eq!(notes, ["`DIMENSION` entity left out", "`LEADER` entity left out"]);
    assert_eq!(read(&file(arrow, entities)).unwrap().shapes.len(), 3);
}

#[test]
fn a_contour_that_is_drawn_twice_counts_once() {
    let square = "0 LWPOLYLINE 70 1 10 0 20 0 10 9 20 0 10 9 20 9 10 0 20 9";
    let backwards = "0 LWPOLYLINE 70 1 10 9 20 9 10 9 20 0 10 0 20 0 10 0 20 9";
    let holes = "0 CIRCLE 10 4 20 4 40 2 0 CIRCLE 10 4 20 4 40 2 0 CIRCLE 10 5 20 4 40 1";
    let (areas, notes) = operand("", &format!("{square} {holes} {backwards}"));
    assert_near(areas.try_into().unwrap(), [81.0, 4.0 * PI, PI]);
    assert!(notes.is_empty(), "{notes:?}");
}
