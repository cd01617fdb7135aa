//! WMF and its headers. Most records hold y before x, and bottom and right before top and left.

use std::f64::consts::PI;

use super::Meta::*;
use super::*;
use crate::geometry::Segment;

const NO_PEN: [(Meta, &[i32]); 4] = [
    (CreatePenIndirect, &[5, 0, 0, 0, 0]),
    (SelectObject, &[0]),
    (CreateBrushIndirect, &[0, RED, 0, 0]),
    (SelectObject, &[1]),
];

fn red(records: &[(Meta, &[i32])]) -> Picture {
    read(&placeable(&[&NO_PEN, records].concat())).unwrap()
}

/// A window of 200 by 100, with a rectangle in its top left quarter.
fn quarter() -> Vec<u8> {
    standard(&[(SetMapMode, &[8]), (SetWindowExt, &[100, 200]), (Rectangle, &[50, 100, 0, 0])])
}

#[test]
fn a_placeable_header_gives_the_size_and_the_first_window() {
    let picture = read(&placeable(&[(Rectangle, &[300, 400, 100, 100])])).unwrap();
    assert_box(picture.page.unwrap(), [0.0, 0.0, 100.0, 100.0]);
    let [shape] = &picture.shapes[..] else { panic!("{picture:?}") };
    assert_box(bounds(shape), [10.0, 70.0, 40.0, 90.0]);
    assert!(shape.hairline && (shape.ink.as_ref().unwrap().pen.width - 100.0 / 1024.0).abs() < 1e-9);
    assert_eq!((shape.color(), picture.notes.lines().len()), (Color::WHITE, 0));
}

#[test]
fn windows_may_be_negative_repeated_or_zero_and_the_map_mode_zero() {
    let picture = red(&[
        (SetMapMode, &[0]),
        (SetWindowExt, &[1, 1]),
        (SetWindowOrg, &[200, 0]),
        (SetWindowExt, &[-200, 200]),
        (SetWindowExt, &[0, 1]),
        (DeleteObject, &[77]),
        (Polygon, &[1, 5, 5]),
        (Polygon, &[0]),
        (Rectangle, &[20, 40, 0, 0]),
    ]);
    assert_eq!(picture.shapes.len(), 1);
    assert_box(bounds(&picture.shapes[0]), [0.0, 0.0, 20.0, 10.0]);
}

#[test]
fn a_standard_file_is_sized_by_its_map_mode_its_window_or_its_drawing() {
    let picture = read(&quarter()).unwrap();
    assert_box(picture.page.unwrap().scale_from_origin(96.0 / 25.4), [0.0, 0.0, 200.0, 100.0]);
    assert_noted(&picture, "1/96 inch");

    let metric = read(&standard(&[(SetMapMode, &[2]), (Polygon, &[3, 0, 0, 300, 0, 0, 200])])).unwrap();
    let triangle = &metric.shapes[0].paths[0];
    assert!((triangle.area() - 300.0).abs() < 1e-9, "y is up, so it runs counter-clockwise");
    assert!(metric.page.unwrap().contains_rect(triangle.bounds().unwrap()) && metric.page.unwrap().width() < 30.1);
}

#[test]
fn a_viewport_that_the_file_sets_is_the_page() {
    let picture = red(&[(SetViewportOrg, &[7, 9]), (SetViewportExt, &[50, 50]), (Rectangle, &[500, 500, 0, 0])]);
    assert_box(bounds(&picture.shapes[0]), [0.0, 50.0, 50.0, 100.0]);
}

#[test]
fn clipboard_metafiles_of_both_word_sizes_give_the_size() {
    let (narrow, wide) =
        ([words(&[8, 4000, 2000, 0]), quarter()].concat(), [longs(&[8, 4000, 2000, 0]), quarter()].concat());
    let text_entry = [words(&[1, 0, 0, 0, 0]), vec![0; 79]].concat();
    let files = [
        [words(&[0xc350, 2]), text_entry, words(&[3, narrow.len() as i32, 0, 182, 0]), vec![0; 79], narrow.clone()]
            .concat(),
        [words(&[0xc351, 1]), longs(&[3, wide.len() as i32, 176]), vec![0; 160], wide.clone()].concat(),
        narrow,
        wide,
    ];
    for file in files {
        assert!(super::super::recognises(&file));
        let picture = read(&file).unwrap();
        assert_box(picture.page.unwrap(), [0.0, 0.0, 40.0, 20.0]);
        assert_box(bounds(&picture.shapes[0]), [0.0, 10.0, 20.0, 20.0]);
    }
    let square = read(&[longs(&[7, -1, -1, 0]), quarter()].concat()).unwrap().page.unwrap();
    assert!((square.width() - square.height()).abs() < 1e-9);
}

#[test]
fn a_clipboard_file_may_hold_an_emf_or_no_metafile() {
    let file = |format| {
        [words(&[0xc351, 1]), longs(&[format, 0, 176]), vec![0; 160], enhanced(&[(Emr::Ellipse, &[0, 0, 9, 9])])]
    };
    assert_eq!(read(&file(14).concat()).unwrap().shapes.len(), 1);
    assert_eq!(read(&file(8).concat()).unwrap_err().to_string(), "the clipboard file holds no metafile");
}

#[test]
fn an_emf_in_the_comments_is_used_if_it_is_whole() {
    let emf = enhanced(&[(Emr::Ellipse, &[0, 0, 500, 500])]);
    let comment = |piece: &[u8]| {
        let head = [words(&[15, 0]), b"WMFC".to_vec(), longs(&[1, 0x1_0000]), words(&[0]), longs(&[0, 2])];
        let bytes = [&head.concat(), &longs(&[piece.len() as i32, 0, emf.len() as i32]), piece].concat();
        bytes.as_chunks().0.iter().map(|&word| u16::from_le_bytes(word).into()).collect::<Vec<i32>>()
    };
    let (first, second) = (comment(&emf[..60]), comment(&emf[60..]));
    let records: [(Meta, &[i32]); 3] = [(Escape, &first), (Escape, &second), (Rectangle, &[500, 500, 0, 0])];
    let sides = |records| read(&placeable(records)).unwrap().shapes[0].paths[0].segments.len();
    assert_eq!((sides(&records), sides(&records[1..])), (1, 4));
}

#[test]
fn circles_pies_chords_and_round_corners_are_true_arcs() {
    let picture = red(&[
        (Ellipse, &[200, 200, 0, 0]),
        (Pie, &[0, 400, 100, 500, 200, 500, 0, 300]),
        (Chord, &[100, 600, 100, 800, 200, 800, 0, 600]),
        (RoundRect, &[100, 100, 600, 300, 400, 0]),
    ]);
    let arcs = |shape: &Shape| shape.paths[0].segments.iter().filter(|s| matches!(s, Segment::Arc(_))).count();
    assert_eq!(picture.shapes.iter().map(arcs).collect::<Vec<_>>(), [1, 1, 1, 4]);
    assert_box(bounds(&picture.shapes[1]), [40.0, 90.0, 50.0, 100.0]);
    assert_box(bounds(&picture.shapes[2]), [60.0, 90.0, 80.0, 100.0]);
    assert_area(&picture, "red", 175.0 * PI + 600.0 - (100.0 - 25.0 * PI));
}

#[test]
fn arcs_turn_counter_clockwise_on_the_page_even_in_a_mirrored_window() {
    let picture = red(&[
        (SetWindowOrg, &[1000, 0]),
        (SetWindowExt, &[-1000, 1000]),
        (Pie, &[200, 100, 100, 200, 200, 200, 0, 0]),
    ]);
    assert_box(bounds(&picture.shapes[0]), [10.0, 10.0, 20.0, 20.0]);
}

#[test]
fn both_fill_modes() {
    let nested = [2, 4, 4, 0, 0, 300, 0, 300, 300, 0, 300, 100, 100, 200, 100, 200, 200, 100, 200];
    assert_area(&red(&[(PolyPolygon, &nested)]), "red", 800.0);
    assert_area(&red(&[(SetPolyFillMode, &[2]), (PolyPolygon, &nested)]), "red", 900.0);
}

#[test]
fn a_new_object_takes_the_lowest_free_place_and_palettes_give_colours() {
    let picture = red(&[
        (CreatePalette, &[0x300, 2, 0, 0, 0xff00, 0]),
        (SelectPalette, &[2]),
        (DeleteObject, &[1]),
        (CreateBrushIndirect, &[0, 1, 0x100, 0]),
        (SelectObject, &[1]),
        (Rectangle, &[100, 100, 0, 0]),
        (SetPalEntries, &[1, 1, 0, 0xff]),
        (Rectangle, &[100, 400, 0, 200]),
    ]);
    assert_area(&picture, "lime", 100.0);
    assert_area(&picture, "blue", 200.0);
}

#[test]
fn a_hatch_is_hairlines_inside_the_shape_on_the_background() {
    let hatched = |style, mode| {
        red(&[
            (CreateBrushIndirect, &[2, RED, 0, style]),
            (SelectObject, &[2]),
            (SetBkMode, &[mode]),
            (Ellipse, &[900, 900, 100, 100]),
        ])
    };
    let (disc, pitch) = (1600.0 * PI, 8.0 * 25.4 / 96.0);
    for (style, density) in [1.0, 1.0, 2_f64.sqrt(), 2_f64.sqrt(), 2.0, 8_f64.sqrt()].into_iter().enumerate() {
        let [lines] = &hatched(style as i32, 1).shapes[..] else { panic!("style {style} is not one shape") };
        let length: f64 = lines.paths.iter().map(Path::length).sum();
        assert!(lines.hairline && (length * pitch / disc / density - 1.0).abs() < 0.01, "style {style}: {length}");
    }
    let (start, end) = hatched(2, 1).shapes[0].paths[0].ends().unwrap();
    assert!((end - start).x * (end - start).y < 0.0, "a forward diagonal falls from left to right");
    assert_area(&hatched(0, 2), "white", disc);
}

#[test]
fn blits_without_a_bitmap_are_fills() {
    let picture = red(&[
        (PatBlt, &[0x21, 0xf0, 100, 100, 0, 0]),
        (DibBitBlt, &[0x21, 0xf0, 0, 0, 0, 100, 200, 200, 0]),
        (StretchBlt, &[0x42, 0, 0, 0, 0, 0, 0, 100, 400, 400, 0]),
        (PatBlt, &[0x62, 0xff, 100, 500, 600, 0]),
        (PatBlt, &[0x29, 0xaa, 1000, 1000, 0, 0]),
    ]);
    for (color, area) in [("red", 300.0), ("black", 400.0), ("white", 500.0)] {
        assert_area(&picture, color, area);
    }
    assert!(picture.notes.lines().is_empty());
}

#[test]
fn painting_through_a_mask_by_exclusive_or_leaves_the_mask_in_colour() {
    let invert: (Meta, &[i32]) = (PatBlt, &[0x49, 0x5a, 500, 500, 0, 0]);
    let picture = red(&[invert, (SetRop2, &[1]), (Polygon, &[3, 0, 0, 200, 0, 0, 200]), invert]);
    assert_eq!(picture.shapes.len(), 1);
    assert_area(&picture, "red", 200.0);
}

#[test]
fn regions_are_painted_framed_and_clipped_to() {
    // An L of 30 by 10 and 10 by 20.
    let region: (Meta, &[i32]) =
        (CreateRegion, &[0, 6, 0, 0, 0, 2, 2, 0, 0, 300, 300, 2, 0, 100, 0, 300, 2, 2, 100, 300, 0, 100, 2]);
    assert_area(&red(&[region, (PaintRegion, &[2])]), "red", 500.0);
    assert_area(&red(&[region, (FrameRegion, &[2, 1, 10, 10])]), "red", 500.0 - (28.0 * 8.0 + 8.0 * 20.0));
    assert_area(&red(&[region, (SelectClipRegion, &[2]), (Rectangle, &[200, 200, 0, 0])]), "red", 300.0);
}

#[test]
fn a_header_that_is_too_tight_does_not_crop_a_file_without_a_window() {
    let wide: (Meta, &[i32]) = (Rectangle, &[900, 900, 0, -50]);
    assert_box(red(&[wide]).page.unwrap(), [-5.0, 0.0, 100.0, 100.0]);
    assert_box(red(&[(SetWindowExt, &[1000, 1000]), wide]).page.unwrap(), [0.0, 0.0, 100.0, 100.0]);
}
