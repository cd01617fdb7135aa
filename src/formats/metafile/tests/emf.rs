//! EMF's GDI records.

use std::f64::consts::PI;
use std::sync::Arc;

use super::Emr::*;
use super::*;
use crate::picture::{Cap, Join, Pen};

const PAGE: (Emr, &[i32]) = (Rectangle, &[0, 0, 1000, 1000]);
const LINE: (Emr, &[i32]) = (Polyline, &[0, 0, 0, 0, 2, 100, 100, 900, 100]);

fn pen_of(create: (Emr, &[i32])) -> (Pen, bool) {
    let shape = in_red(&[create, (SelectObject, &[1]), LINE]).shapes.pop().unwrap();
    (shape.ink.unwrap().pen, shape.hairline)
}

#[test]
fn every_map_mode_has_its_unit() {
    for (mode, unit) in [(2, 0.1), (3, 0.01), (4, 0.254), (5, 0.0254), (6, 25.4 / 1440.0)] {
        let picture = in_red(&[(SetMapMode, &[mode]), (SetWindowExtEx, &[7, 7]), (Rectangle, &[0, 0, 200, -100])]);
        assert_box(bounds(&picture.shapes[0]), [0.0, 100.0 - 100.0 * unit, 200.0 * unit, 100.0]);
    }
    for (mode, width) in [(7, 20.0), (8, 80.0)] {
        let picture = in_red(&[
            (SetMapMode, &[mode]),
            (SetWindowExtEx, &[10, 10]),
            (SetViewportExtEx, &[400, 200]),
            (ScaleViewportExtEx, &[4, 2, 1, 1]),
            (Rectangle, &[0, 0, 10, 10]),
        ]);
        assert_box(bounds(&picture.shapes[0]), [0.0, 80.0, width, 100.0]);
    }
}

#[test]
fn world_transforms_multiply_on_either_side_and_are_saved() {
    let (double, square): (_, (Emr, &[i32])) = (floats([2.0, 0.0, 0.0, 2.0, 0.0, 0.0]), (Rectangle, &[0, 0, 100, 100]));
    let shift = |mode| [floats([1.0, 0.0, 0.0, 1.0, 100.0, 0.0]), vec![mode]].concat();
    let picture = in_red(&[
        (SetWorldTransform, &double),
        (SaveDc, &[]),
        (ModifyWorldTransform, &shift(2)),
        square,
        (SaveDc, &[]),
        (RestoreDc, &[-2]),
        (RestoreDc, &[-1]),
        (ModifyWorldTransform, &shift(3)),
        square,
    ]);
    assert_box(bounds(&picture.shapes[0]), [20.0, 80.0, 40.0, 100.0]);
    assert_box(bounds(&picture.shapes[1]), [10.0, 80.0, 30.0, 100.0]);
}

#[test]
fn pens_keep_their_width_caps_joins_and_dashes() {
    let (pen, hairline) = pen_of((ExtCreatePen, &[1, 0, 0, 0, 0, 0x1_1203, 20, 0, BLUE, 0, 0]));
    assert_eq!((pen.width, pen.cap, pen.join, hairline), (2.0, Cap::Flat, Join::Bevel, false));
    assert_eq!(pen.dashes, [6.0, 2.0, 2.0, 2.0]);
    assert_eq!(pen_of((ExtCreatePen, &[1, 0, 0, 0, 0, 0x1_0207, 20, 0, BLUE, 0, 2, 50, 10])).0.dashes, [5.0, 1.0]);
    assert!(pen_of((CreatePen, &[1, 2, 20, 0, BLUE])).0.dashes.is_empty(), "a wide pen of the oldest kind is solid");
    let (dots, _) = pen_of((ExtCreatePen, &[1, 0, 0, 0, 0, 0x1_0002, 20, 0, BLUE, 0, 0]));
    assert_eq!((dots.cap, dots.dashes), (Cap::Round, vec![0.0, 4.0]));
    let (thin, hairline) = pen_of((ExtCreatePen, &[1, 0, 0, 0, 0, 1, 1, 0, BLUE, 0, 0]));
    assert!(hairline && (thin.dashes[0] - 18.0 * 25.4 / 96.0).abs() < 1e-9);

    let dashed = in_red(&[(ExtCreatePen, &[1, 0, 0, 0, 0, 0x1_0201, 20, 0, BLUE, 0, 0]), (SelectObject, &[1]), LINE]);
    assert_area(&dashed, "blue", 120.0);
}

#[test]
fn a_pen_can_stay_inside_the_frame() {
    let picture = in_red(&[(CreatePen, &[1, 6, 20, 0, BLUE]), (SelectObject, &[1]), (Ellipse, &[0, 0, 200, 200])]);
    assert_area(&picture, "blue", 36.0 * PI);
}

#[test]
fn lines_drawn_one_by_one_become_one_path() {
    let picture = read(&enhanced(&[(MoveToEx, &[0, 0]), (LineTo, &[500, 0]), (LineTo, &[500, 500])])).unwrap();
    assert_eq!((picture.shapes.len(), picture.shapes[0].paths[0].segments.len()), (1, 2));
}

#[test]
fn paths_gather_lines_curves_and_arcs() {
    let half_disc = [vec![200, 200, 100], floats([0.0, 180.0])].concat();
    let picture = in_red(&[
        (BeginPath, &[]),
        (MoveToEx, &[300, 400]),
        (AngleArc, &half_disc),
        (PolyBezierTo, &[0, 0, 0, 0, 3, 100, 250, 100, 350, 100, 400]),
        (CloseFigure, &[]),
        (PolyDraw, &[0, 0, 0, 0, 3, 500, 500, 600, 500, 500, 600, 0x03_02_06]),
        (MoveToEx, &[800, 100]),
        (SetArcDirection, &[2]),
        (ArcTo, &[700, 0, 900, 200, 900, 100, 800, 200]),
        (EndPath, &[]),
        (FillPath, &[0; 4]),
        (FillPath, &[0; 4]),
    ]);
    assert_eq!((picture.shapes.len(), picture.shapes[0].paths.len()), (1, 3));
    assert_area(&picture, "red", 50.0 * PI + 400.0 + 50.0 + 25.0 * PI);
}

#[test]
fn a_widened_path_is_the_outline_of_its_stroke() {
    let pen: (Emr, &[i32]) = (ExtCreatePen, &[1, 0, 0, 0, 0, 0x1_0200, 20, 0, BLUE, 0, 0]);
    let records =
        [pen, (SelectObject, &[1]), (BeginPath, &[]), LINE, (EndPath, &[]), (WidenPath, &[]), (FillPath, &[0; 4])];
    assert_area(&in_red(&records), "red", 160.0);
}

#[test]
fn clips_combine_in_every_mode() {
    for (mode, area) in [(1, 100.0), (2, 700.0), (3, 600.0), (4, 300.0), (5, 400.0)] {
        let first: (Emr, &[i32]) = (IntersectClipRect, &[0, 0, 200, 200]);
        let region = [48, mode, 32, 1, 1, 16, 0, 0, 0, 0, 100, 100, 300, 300];
        assert_area(&in_red(&[first, (ExtSelectClipRgn, &region), PAGE]), "red", area);
        let path = [(BeginPath, &[][..]), (Rectangle, &[100, 100, 300, 300]), (EndPath, &[])];
        assert_area(&in_red(&[&[first], &path[..], &[(SelectClipPath, &[mode]), PAGE]].concat()), "red", area);
    }
}

#[test]
fn clips_are_excluded_moved_bounded_and_restored() {
    let corner: (Emr, &[i32]) = (IntersectClipRect, &[0, 0, 200, 200]);
    let reset: (Emr, &[i32]) = (ExtSelectClipRgn, &[0, 5]);
    assert_area(&in_red(&[(ExcludeClipRect, &[100, 100, 300, 300]), PAGE]), "red", 9600.0);
    assert_area(&in_red(&[corner, (OffsetClipRgn, &[-100, 0]), PAGE]), "red", 200.0);
    assert_area(&in_red(&[corner, reset, PAGE]), "red", 10000.0);
    assert_area(&in_red(&[corner, (SetMetaRgn, &[]), reset, PAGE]), "red", 400.0);
    assert_area(&in_red(&[(SaveDc, &[]), corner, (RestoreDc, &[-1]), PAGE]), "red", 10000.0);
    let disc = [(BeginPath, &[][..]), (Ellipse, &[0, 0, 200, 200]), (EndPath, &[]), (SelectClipPath, &[5]), PAGE];
    assert_area(&in_red(&disc), "red", 100.0 * PI);
}

#[test]
fn only_shapes_that_a_clip_cuts_carry_it() {
    let corner: (Emr, &[i32]) = (IntersectClipRect, &[0, 0, 200, 200]);
    let picture = in_red(&[corner, (Ellipse, &[10, 10, 50, 50]), (Ellipse, &[500, 500, 600, 600]), PAGE, corner, PAGE]);
    let [inside, cut, cut_again] = &picture.shapes[..] else { panic!("{picture:?}") };
    assert!(inside.clip.is_none() && Arc::ptr_eq(cut.clip.as_ref().unwrap(), cut_again.clip.as_ref().unwrap()));
}

#[test]
fn raster_operations_mean_black_white_nothing_or_an_approximation() {
    let paint = |mode| {
        let picture = in_red(&[(SetRop2, &[mode]), PAGE]);
        (picture.shapes.first().map(|shape| shape.color().to_string()), picture.notes.lines().len())
    };
    for (mode, color, notes) in [(1, "#000000", 0), (16, "#ffffff", 0), (4, "#00ffff", 0), (9, "#ff0000", 1)] {
        assert_eq!(paint(mode), (Some(color.to_owned()), notes), "mode {mode}");
    }
    assert_eq!((paint(11), paint(15)), ((None, 0), (None, 1)));
}

/// The header of a bitmap two pixels wide and one high, and those pixels.
fn bitmap(pixels: [i32; 2]) -> Vec<i32> {
    [&[40, 2, 1, 32 << 16 | 1, 0, 0, 0, 0, 0, 0], &pixels[..]].concat()
}

#[test]
fn a_bitmap_is_left_out_unless_it_is_one_colour() {
    let head = [0, 0, 0, 0, 0, 0, 0, 0, 2, 1, 80, 40, 120, 8, 0, 0xcc_0020, 200, 100];
    let blit = |pixels| in_red(&[(StretchDiBits, &[head.to_vec(), bitmap(pixels)].concat())]);
    assert_area(&blit([0xff, 0xff]), "blue", 200.0);
    assert!(blit([0xff, 0]).notes.lines()[0].starts_with("bitmap left out: "));

    let head = [&[0, 0, 0, 0, 0, 0, 200, 100, 128 << 16][..], &[0; 10], &[108, 40, 148, 8, 2, 1]].concat();
    assert_area(&in_red(&[(AlphaBlend, &[head, bitmap([0xff, 0xff])].concat())]), "#0000ff80", 200.0);
}

#[test]
fn patterns_and_gradients_become_their_average() {
    let brush = [vec![1, 0, 32, 40, 72, 8], bitmap([0xc8, 0xc8_0000])].concat();
    let pattern = in_red(&[(CreateDibPatternBrushPt, &brush), (SelectObject, &[1]), PAGE]);
    assert_area(&pattern, "#640064", 10000.0);
    assert_noted(&pattern, "pattern replaced");

    let gradient = in_red(&[(GradientFill, &[0, 0, 0, 0, 2, 1, 0, 0, 0, 0xc800, 0, 100, 200, 0, 0xc800, 0, 1, 0])]);
    assert_area(&gradient, "#640064", 200.0);
    assert_noted(&gradient, "gradient replaced");
}

#[test]
fn a_bitmap_without_a_table_takes_its_colours_from_the_palette() {
    let brush = [1, 2, 32, 40, 72, 4, 40, 1, 1, 8 << 16 | 1, 0, 0, 0, 0, 0, 0, 1];
    let palette: [(Emr, &[i32]); 2] = [(CreatePalette, &[2, 2 << 16 | 0x300, 0, BLUE]), (SelectPalette, &[2])];
    let picture = in_red(&[&palette[..], &[(CreateDibPatternBrushPt, &brush), (SelectObject, &[1]), PAGE]].concat());
    assert_area(&picture, "blue", 10000.0);
}

#[test]
fn a_pen_can_draw_in_the_text_or_the_background_colour() {
    for (hatch, color) in [(8, "#0000ff"), (10, "#ffffff")] {
        let pen = [1, 0, 0, 0, 0, 0, 1, 2, RED, hatch, 0];
        let picture = in_red(&[(SetTextColor, &[BLUE]), (ExtCreatePen, &pen), (SelectObject, &[1]), LINE]);
        assert_eq!(picture.shapes[0].ink.as_ref().unwrap().color.to_string(), color);
    }
}

#[test]
fn a_drawing_outside_the_frame_gets_a_page_of_its_own() {
    let picture = in_red(&[(Rectangle, &[0, -500, 300, -100])]);
    assert!(picture.page.unwrap().contains_rect(bounds(&picture.shapes[0])));
    assert_area(&picture, "red", 1200.0);
    assert_noted(&picture, "outside the file's frame");
}
