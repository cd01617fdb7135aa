//! Small files that ask for much work.

use super::Emr::*;
use super::*;
use crate::formats::metafile::plus::records::Kind as Plus;
use crate::geometry::Point;
use crate::stroke::dashed;

const PITCH: f64 = 8.0 * 25.4 / 96.0;
const PAGE: (Emr, &[i32]) = (Rectangle, &[0, 0, 1000, 1000]);
const CROSS_HATCH: [(Emr, &[i32]); 4] =
    [(SelectObject, &[NULL_PEN]), (SetBkMode, &[1]), (CreateBrushIndirect, &[1, 2, RED, 4]), (SelectObject, &[1])];
/// Dashes of 3 mm with gaps of 1 mm, from a blue pen 1 mm wide.
const DASHED: [(Emr, &[i32]); 2] =
    [(ExtCreatePen, &[1, 0, 0, 0, 0, 0x1_0201, 10, 0, BLUE, 0, 0]), (SelectObject, &[1])];

fn length(shape: &Shape) -> f64 {
    shape.paths.iter().map(Path::length).sum()
}

#[track_caller]
fn assert_refused(file: &[u8], limit: &str) {
    assert!(refusal(file).contains(&format!("over the limit of {limit}")), "{}", refusal(file));
}

#[test]
fn a_hatch_is_made_only_near_the_page() {
    for figure in [Rectangle, Ellipse] {
        let huge: (Emr, &[i32]) = (figure, &[-1 << 30, -1 << 30, 1 << 30, 1 << 30]);
        let picture = read(&enhanced(&[&CROSS_HATCH[..], &[huge]].concat())).unwrap();
        assert_box(bounds(&picture.shapes[0]), [-25.0, -25.0, 125.0, 125.0]);
        assert_eq!(picture.shapes[0].paths.len(), 2 * 71);
        assert_noted(&picture, "cut off far outside the page");
    }
}

#[test]
fn a_page_that_grows_or_is_fitted_is_hatched_all_over_at_its_own_pitch() {
    let records: [(Meta, &[i32]); 4] = [
        (Meta::CreateBrushIndirect, &[2, RED, 0, 5]),
        (Meta::SelectObject, &[0]),
        (Meta::SetBkMode, &[1]),
        (Meta::Ellipse, &[0x847a, 0x8403, 0x6403, 0x6400]),
    ];
    let far: (Emr, &[i32]) = (Ellipse, &[90_000, 0, 140_000, 50_000]);
    for file in [placeable(&records), enhanced(&[&CROSS_HATCH[..], &[far]].concat())] {
        let picture = read(&file).unwrap();
        let (lines, page) = (&picture.shapes[0], picture.page.unwrap());
        assert!(bounds(lines).area() > 0.98 * page.area() && page.width() > 5000.0);
        assert!((250..370).contains(&lines.paths.len()), "{} lines", lines.paths.len());
        assert!(!picture.notes.lines().concat().contains("cut off"));
    }
}

#[test]
fn a_line_that_hatches_share_is_drawn_once_by_the_later() {
    let blue: [(Emr, &[i32]); 3] =
        [(CreateBrushIndirect, &[2, 2, BLUE, 1]), (SelectObject, &[2]), (Rectangle, &[0, 400, 1000, 600])];
    let picture = read(&enhanced(&[&CROSS_HATCH[..], &[PAGE; 500], &blue].concat())).unwrap();
    let [red, blue] = &picture.shapes[..] else { panic!("{} shapes", picture.shapes.len()) };
    let lines = (100.0 / PITCH).round();
    assert!((length(blue) - lines * 20.0).abs() < 1e-6 && (length(red) - lines * 180.0).abs() < 1e-6);
    assert_refused(&enhanced(&[&CROSS_HATCH[..], &[PAGE; 2200]].concat()), "200000 hatch lines");
}

#[test]
fn a_long_dashed_line_is_kept_only_near_the_page_with_its_dashes_in_place() {
    let line: (Emr, &[i32]) = (Polyline, &[0, 0, 0, 0, 2, -400_000_010, 500, 400_000_000, 500]);
    let picture = read(&enhanced(&[&DASHED[..], &[line]].concat())).unwrap();
    let [shape] = &picture.shapes[..] else { panic!("{picture:?}") };
    assert!((150.0..200.0).contains(&length(shape)));
    let dashes = dashed(&shape.paths[0], &shape.ink.as_ref().unwrap().pen).unwrap();
    assert!(dashes.iter().any(|dash| dash.ends().unwrap().0.distance(Point::new(3.0, 50.0)) < 1e-6));

    let disc: (Emr, &[i32]) = (Ellipse, &[500, -1_000_000, 2_000_500, 1_000_000]);
    let picture = read(&enhanced(&[&DASHED[..], &[disc]].concat())).unwrap();
    let [fill, stroke] = &picture.shapes[..] else { panic!("{picture:?}") };
    assert!(fill.ink.is_none() && bounds(fill).width() > 1e5 && (150.0..200.0).contains(&length(stroke)));
}

#[test]
fn the_dashes_of_all_strokes_count_together() {
    let fine: [(Emr, &[i32]); 2] =
        [(ExtCreatePen, &[1, 0, 0, 0, 0, 0x1_0207, 10, 0, BLUE, 0, 2, 1, 1]), (SelectObject, &[1])];
    assert_refused(&enhanced(&[&fine[..], &[PAGE; 300]].concat()), "500000 dashes");
}

#[test]
fn a_clip_counts_its_crossings_each_time_that_it_is_worked_out() {
    let region = |count: i32| {
        let rects = (0..count).flat_map(|_| [0, 0, 500, 500]);
        [48, 5, 32, 1, count, 0, 0, 0, 0, 0].into_iter().chain(rects).collect::<Vec<_>>()
    };
    assert_refused(&enhanced(&[(ExtSelectClipRgn, &region(50_000))]), "6000000 crossings");

    let (mut budget, pile) = (super::super::Budget::default(), vec![Path::circle(Point::ZERO, 1.0); 1000]);
    assert!((2..=13).contains(&(0..20).take_while(|_| budget.admit_overlay(&pile).is_ok()).count()));
}

#[test]
fn a_text_is_refused_before_its_letters_are_traced() {
    let text = [vec![500, 500, 10_004, 0x300, 1, 0, 0], packed(&[b'@'; 10_004])].concat();
    assert_refused(&enhanced(&[(SmallTextOut, &text)]), "10000 letters");
}

#[test]
fn an_object_counts_each_time_that_it_is_used() {
    let points = (0..20_000).map(|i| (i % 1000) << 16 | (i / 20));
    let path = [vec![0, 20_000, 0x4000], points.collect(), vec![0x0101_0101; 5000]].concat();
    let hidden: [(Plus, i32, &[i32]); 2] = [(Plus::Object, 0x301, &path), (Plus::SetClipRect, 0, &[0; 4])];
    let uses: [(Plus, i32, &[i32]); 300] = [(Plus::FillPath, 0x8001, &[-1]); 300];
    assert_refused(&enhanced(&[(Comment, &plus::comment(false, &[&hidden[..], &uses].concat()))]), "5000000 points");
}
