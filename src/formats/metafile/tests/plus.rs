//! EMF+.

use std::f64::consts::PI;

use super::*;
use crate::formats::metafile::plus::records::Kind::{self as Plus, *};
use crate::picture::{Cap, Join};

const COLOR: i32 = 0x8000;
const SHORT: i32 = 0x4000;
const ARGB_RED: i32 = 0xffff_0000_u32 as i32;
const PAGE: (Plus, i32, &[i32]) = (FillRects, COLOR | SHORT, &[ARGB_RED, 1, 0, 1000 << 16 | 1000]);

/// The fields of a comment with the header and these records.
pub fn comment(dual: bool, records: &[(Plus, i32, &[i32])]) -> Vec<i32> {
    let record = |&(kind, flags, fields): &(Plus, i32, &[i32])| {
        [&[flags << 16 | kind as i32, 12 + 4 * fields.len() as i32, 4 * fields.len() as i32], fields].concat()
    };
    let header = (Header, dual.into(), &[0, 1, 254, 254][..]);
    let body: Vec<_> = [header].iter().chain(records).flat_map(record).collect();
    [vec![4 + 4 * body.len() as i32], packed(b"EMF+"), body].concat()
}

fn file(records: &[(Plus, i32, &[i32])]) -> Vec<u8> {
    enhanced(&[(Emr::Comment, &comment(false, records))])
}

fn played(records: &[(Plus, i32, &[i32])]) -> Picture {
    read(&file(records)).unwrap()
}

#[test]
fn a_dual_file_uses_its_gdi_records_only_if_the_others_fall_short() {
    let gdi: (Emr, &[i32]) = (Emr::Rectangle, &[0, 0, 500, 500]);
    let colors = |records: &[(Emr, &[i32])]| -> Vec<_> {
        read(&enhanced(records)).unwrap().shapes.iter().map(|shape| shape.color().to_string()).collect()
    };
    assert_eq!(colors(&[(Emr::Comment, &comment(true, &[PAGE])), gdi]), ["#ff0000"]);
    assert_eq!(colors(&[(Emr::Comment, &comment(true, &[])), gdi]), ["#ffffff"]);
    assert_eq!(colors(&[(Emr::Comment, &comment(true, &[PAGE, (FillPath, 7, &[9])])), gdi]), ["#ffffff"]);
    assert_eq!(colors(&[(Emr::Comment, &comment(true, &[PAGE]))]), ["#ff0000"]);
    assert_eq!(colors(&[(Emr::Comment, &comment(false, &[PAGE])), gdi]), ["#ff0000"]);
    assert_eq!(colors(&[(Emr::Comment, &comment(false, &[PAGE, (GetDc, 0, &[])])), gdi]), ["#ff0000", "#ffffff"]);
}

#[test]
fn shapes_are_filled_with_colours_and_brushes() {
    let picture = played(&[
        (Object, 0x101, &[0, 0, 0x8000_00ff_u32 as i32]),
        (FillEllipse, 0, &[vec![1], floats([0.0, 0.0, 200.0, 200.0])].concat()),
        (FillPie, COLOR, &[vec![ARGB_RED], floats([0.0, 90.0, 300.0, 0.0, 200.0, 200.0])].concat()),
        // Relative points: (300, 300), then 60 to the right, then 60 back and 60 down.
        (FillPolygon, COLOR | 0x800, &[vec![ARGB_RED, 3], packed(&[0x81, 0x2c, 0x81, 0x2c, 60, 0, 0x44, 60])].concat()),
    ]);
    assert_area(&picture, "#0000ff80", 100.0 * PI);
    assert_area(&picture, "red", 25.0 * PI + 18.0);
    assert_box(bounds(&picture.shapes[1]), [40.0, 80.0, 50.0, 90.0]);
}

/// A triangle of 200 mm², one of whose sides is a straight cubic.
fn triangle() -> Vec<i32> {
    let points = floats([0.0, 0.0, 200.0, 0.0, 150.0, 50.0, 50.0, 150.0, 0.0, 200.0]);
    [vec![0, 5, 0], points, packed(&[0, 1, 3, 3, 0x83])].concat()
}

#[test]
fn a_path_may_come_in_several_records() {
    let (path, size) = (triangle(), 4 * triangle().len() as i32);
    let picture = played(&[
        (Object, 0x8302, &[&[size], &path[..6]].concat()),
        (Object, 0x8302, &[&[size], &path[6..]].concat()),
        (FillPath, COLOR | 2, &[ARGB_RED]),
    ]);
    assert!(picture.shapes[0].paths[0].closed);
    assert_area(&picture, "red", 200.0);
}

#[test]
fn the_types_of_a_paths_points_may_come_in_runs() {
    // A square of 5 mm, by steps.
    let steps = [0, 0, 50, 0, 0, 50, 0x4e, 0];
    for (flags, types) in
        [(0x800, &[0x41, 0, 0x42, 1, 0x41, 0x81][..]), (0x800, &[0, 1, 1, 0x81]), (0x1800, &[0, 0x43, 1])]
    {
        let path = [vec![0, 4, flags], packed(&[&steps, types].concat())].concat();
        assert_area(&played(&[(Object, 0x301, &path), (FillPath, COLOR | 1, &[ARGB_RED])]), "red", 25.0);
    }
}

#[test]
fn pens_scale_with_the_world_and_keep_their_style() {
    let pen = [vec![0, 0, 0x2e, 0], floats([10.0]), vec![1, 1, 2, 1, 0, 0, ARGB_RED]].concat();
    let line = [vec![2], floats([0.0, 100.0, 400.0, 100.0])].concat();
    let picture =
        played(&[(Object, 0x200, &pen), (ScaleWorldTransform, 0, &floats([2.0, 2.0])), (DrawLines, 0, &line)]);
    let pen = &picture.shapes[0].ink.as_ref().unwrap().pen;
    assert_eq!((pen.width, pen.cap, pen.join, &pen.dashes[..]), (2.0, Cap::Flat, Join::Round, &[6.0, 2.0][..]));
    assert_area(&picture, "red", 120.0);
}

#[test]
fn transforms_units_and_containers_place_a_shape() {
    let square: (Plus, i32, &[i32]) = (FillRects, COLOR | SHORT, &[ARGB_RED, 1, 0, 10 << 16 | 10]);
    let picture = played(&[
        (SetPageTransform, 6, &floats([1.0])),
        (Save, 0, &[7]),
        (TranslateWorldTransform, 0, &floats([50.0, 0.0])),
        (RotateWorldTransform, 0, &floats([90.0])),
        square,
        (Restore, 0, &[7]),
        (BeginContainer, 2, &[floats([20.0, 20.0, 40.0, 40.0, 0.0, 0.0, 20.0, 20.0]), vec![8]].concat()),
        square,
        (EndContainer, 0, &[8]),
        (ScaleWorldTransform, 0, &floats([2.0, 2.0])),
        (TranslateWorldTransform, 0x2000, &floats([5.0, 0.0])),
        square,
    ]);
    assert_box(bounds(&picture.shapes[0]), [40.0, 90.0, 50.0, 100.0]);
    assert_box(bounds(&picture.shapes[1]), [20.0, 60.0, 40.0, 80.0]);
    assert_box(bounds(&picture.shapes[2]), [5.0, 80.0, 25.0, 100.0]);
}

#[test]
fn clips_come_from_rectangles_paths_and_regions() {
    let (first, second) = (floats([0.0, 0.0, 200.0, 200.0]), floats([100.0, 100.0, 300.0, 300.0]));
    for (mode, area) in [900.0, 100.0, 1200.0, 1100.0, 300.0, 800.0].into_iter().enumerate() {
        let mode = mode as i32;
        assert_area(&played(&[(SetClipRect, 0, &first), (SetClipRect, mode << 8, &second), PAGE]), "red", area);
        let region = [&[0, 2, mode, 0x1000_0000], &first[..], &[0x1000_0000], &second].concat();
        assert_area(&played(&[(Object, 0x401, &region), (SetClipRegion, 1, &[]), PAGE]), "red", area);
    }
    let contained = [(Object, 0x301, &triangle()[..]), (SetClipPath, 1, &[]), (BeginContainerNoParams, 0, &[1])];
    assert_area(&played(&[&contained[..], &[(ResetClip, 0, &[]), PAGE]].concat()), "red", 200.0);
}

#[test]
fn a_linear_gradient_runs_across_its_rectangle_and_is_tiled() {
    let colors = vec![0xffc8_0000_u32 as i32, 0xff00_00c8_u32 as i32, 0, 0];
    let brush = [vec![0, 4, 0, 0], floats([0.0, 0.0, 50.0, 10.0]), colors].concat();
    let picture = played(&[(Object, 0x101, &brush), (FillRects, SHORT, &[1, 1, 0, 100 << 16 | 100])]);
    let gradient = picture.shapes[0].fill.gradient().unwrap();
    let offset =
        |x: f64| gradient.offset_at(gradient.drawing_from_gradient.inverse() * crate::geometry::Point::new(x, 95.0));
    assert_eq!([1.0, 4.0, 6.0].map(|x| gradient.color_at(offset(x)).r), [160, 40, 160]);
}

#[test]
fn a_gradient_of_no_length_becomes_its_average() {
    let brush = [0, 4, 0, 0, 0, 0, 0, 0, 0xffc8_0000_u32 as i32, 0xff00_00c8_u32 as i32, 0, 0];
    let picture = played(&[(Object, 0x101, &brush), (FillRects, SHORT, &[1, 1, 0, 100 << 16 | 100])]);
    assert_area(&picture, "#640064", 100.0);
    assert_noted(&picture, "gradient replaced");
}

#[test]
fn blend_factors_and_premultiplied_pixels_count_in_an_average() {
    let painted = |brush: &[i32]| played(&[(Object, 0x101, brush), (FillRects, SHORT, &[1, 1, 0, 100 << 16 | 100])]);
    for direction in [8, 0x10] {
        let head = vec![0, 4, direction, 0, 0, 0, 0, 0, 0xffc8_0000_u32 as i32, 0xff00_00c8_u32 as i32, 0, 0, 2];
        assert_area(&painted(&[head, floats([0.0, 1.0, 0.0, 0.5])].concat()), "#960032", 100.0);
    }
    assert_area(&painted(&[0, 2, 0, 0, 0, 1, 1, 1, 4, 0xe_200b, 0, 0x4040_0000]), "#ff000040", 100.0);
}

/// A file that draws the top half of `inner` in its own top left quarter.
pub fn holding(inner: &[u8]) -> Vec<u8> {
    let image = [vec![0, 2, 4, inner.len() as i32], packed(inner)].concat();
    let places = [vec![0, 2], floats([0.0, 0.0, 1000.0, 500.0, 0.0, 0.0, 500.0, 500.0])].concat();
    file(&[(Object, 0x501, &image), (DrawImage, 1, &places)])
}

#[test]
fn a_metafile_inside_is_played() {
    let inner = file(&[(FillEllipse, COLOR | SHORT, &[ARGB_RED, 0, 1000 << 16 | 1000])]);
    assert_area(&read(&holding(&inner)).unwrap(), "red", 625.0 * PI);
}

#[test]
fn a_string_wraps_in_its_box() {
    let font = [vec![0], floats([100.0]), vec![2, 0, 0, 5], utf16("Arial")].concat();
    let height = |width| {
        let string = [vec![ARGB_RED, -1, 5], floats([0.0, 0.0, width, 0.0]), utf16("HH HH")].concat();
        bounds(&played(&[(Object, 0x601, &font), (DrawString, COLOR | 1, &string)]).shapes[0]).height()
    };
    assert!((6.5..8.0).contains(&height(900.0)) && (17.0..21.0).contains(&height(250.0)));
}

#[test]
fn a_string_format_has_two_margins_and_may_hide_ampersands() {
    let font = [vec![0], floats([100.0]), vec![2, 0, 0, 5], utf16("Arial")].concat();
    let drawn = |text: &str, hotkeys, trailing| {
        let format = [vec![0, 0, 0, 2, 0, 0, 0, 0, hotkeys], floats([0.0, trailing, 1.0])].concat();
        let string = [vec![ARGB_RED, 2, text.len() as i32], floats([0.0, 0.0, 900.0, 0.0]), utf16(text)].concat();
        played(&[(Object, 0x601, &font), (Object, 0x702, &format), (DrawString, COLOR | 1, &string)]).shapes.remove(0)
    };
    assert_eq!(drawn("&H&&", 2, 0.0), drawn("H&", 0, 0.0));
    assert!((bounds(&drawn("H", 0, 0.0)).x1 - bounds(&drawn("H", 0, 2.0)).x1 - 20.0).abs() < 1e-6);
}
