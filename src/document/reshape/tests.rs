use crate::document::Reshaping;
use crate::document::{Command, Document};
use crate::formats::native;
use crate::geometry::{Affine, Point, Segment};
use crate::kernel::CurveId;
use crate::picture::Color;
use crate::script;

const TWO_ROOMS: &str = "rect 0 0 100 10\nline 10 -5 10 15\nfill 5 5 red\nfill 50 5 blue";

fn curve_at(document: &Document, at: (f64, f64)) -> CurveId {
    let map = &document.layer().map;
    map.curve_of(map.nearest_link(at.into(), 1.0).unwrap().0)
}

#[test]
fn paint_stays_on_its_side_in_a_mirror() {
    let mut document = script::run(TWO_ROOMS).unwrap();
    let curves = vec![curve_at(&document, (50.0, 0.0)), curve_at(&document, (10.0, 13.0))];
    document.apply(Command::TransformCurves { curves, transform: Affine::FLIP_X }).unwrap();
    document.assert_paint(&[("red", 100.0), ("blue", 900.0)]);
}

#[test]
fn a_stretched_arc_keeps_its_paint_and_its_erased_part() {
    let mut document = script::run("circle 0 0 10\nline -20 0 20 0\nerase 0 -10\nfill 0 5 red").unwrap();
    let (curves, transform) = (vec![curve_at(&document, (0.0, 10.0))], Affine::scale_non_uniform(1.5, 4.0));
    document.apply(Command::TransformCurves { curves, transform }).unwrap();
    document.assert_paint(&[("red", 300.0 * std::f64::consts::PI)]);
    assert_eq!(document.layer().map.faces().count(), 1);
}

#[test]
fn a_closed_curve_may_lose_its_first_point() {
    let mut document = script::run("polygon 0 0 10 0 10 10 0 10\nfill 5 5 red").unwrap();
    let curve = curve_at(&document, (5.0, 0.0));
    let mut reshaping = Reshaping::of(document.layer().map.curve(curve));
    assert_eq!(reshaping.cut(1, 0.3, 0.005), 2);
    reshaping.join(4, Segment::Line(Point::new(0.0, 10.0), Point::new(10.0, 0.0)));
    document.apply(Command::ReshapeCurves([(curve, reshaping)].into())).unwrap();
    document.assert_paint(&[("red", 50.0)]);
}

#[test]
fn a_detached_edge_moves_alone_with_paint_following() {
    let mut document = script::run(TWO_ROOMS).unwrap();
    let (link, _) = document.layer().map.nearest_link(Point::new(10.0, 5.0), 1.0).unwrap();
    let curves = document.apply(Command::Detach { links: vec![link] }).unwrap().curves;
    document.assert_paint(&[("red", 100.0), ("blue", 900.0)]);
    document.apply(Command::TransformCurves { curves, transform: Affine::translate((70.0, 0.0)) }).unwrap();
    document.assert_paint(&[("red", 800.0), ("blue", 200.0)]);
    assert!(document.layer().map.nearest_link(Point::new(10.0, 13.0), 0.1).is_some());
}

#[test]
fn a_transform_that_flattens_or_overflows_changes_nothing() {
    let mut document = script::run(TWO_ROOMS).unwrap();
    let (curves, revision) = (vec![curve_at(&document, (50.0, 0.0))], document.revision());
    for transform in [Affine::scale_non_uniform(0.0, 1.0), Affine::scale(1e300), Affine::scale(f64::NAN)] {
        assert!(document.apply(Command::TransformCurves { curves: curves.clone(), transform }).is_err());
    }
    assert_eq!(document.revision(), revision);
    document.assert_paint(&[("red", 100.0), ("blue", 900.0)]);
}

#[test]
fn merging_down_keeps_the_picture() {
    let script =
        format!("{TWO_ROOMS}\nlayer top\nrect 5 -2 10 14\nfill 6 5 lime\nrect 50 0 10 10\nfill 55 5 #ffffff80");
    let mut document = script::run(&script).unwrap();
    document.apply(Command::MergeDown(1)).unwrap();
    document.assert_paint(&[("red", 50.0), ("blue", 750.0), ("lime", 140.0), ("#8080ff", 100.0)]);
    assert_eq!(document.layer().map.nearest_link(Point::new(10.0, 5.0), 4.0), None);
    assert!(document.apply(Command::MergeDown(0)).is_err());
}

#[test]
fn an_empty_face_that_was_broken_up_comes_back_empty() {
    let opened = script::run("rect 0 0 100 10\nline 10 -5 10 15\nfill 50 5 blue\nmove 10 13 200 0").unwrap();
    opened.assert_paint(&[("blue", 1000.0)]);
    let mut document = native::read(std::str::from_utf8(&native::write(&opened)).unwrap()).unwrap();
    let curves = vec![curve_at(&document, (210.0, 5.0))];
    document.apply(Command::TransformCurves { curves, transform: Affine::translate((-180.0, 0.0)) }).unwrap();
    document.assert_paint(&[("blue", 700.0)]);
}

#[test]
fn hundreds_of_faces_between_the_same_two_curves_keep_their_paint() {
    let zigzag: String = (0..=700).map(|i| format!(" {i} {}", if i % 2 == 0 { -1 } else { 1 })).collect();
    let mut document = script::run(&format!("line -1 0 701 0\nline{zigzag}")).unwrap();
    let paint = |tooth: u16| Some(Color::rgb(tooth as u8, (tooth >> 8) as u8, 0));
    let inside = |tooth: u16| Point::new(tooth.into(), if tooth.is_multiple_of(2) { -0.4 } else { 0.4 });
    let fills = (1..700).map(|tooth| Command::Fill { at: inside(tooth), paint: paint(tooth).into(), gap: 0.0 });
    document.apply(Command::Batch(fills.collect())).unwrap();
    let (curves, transform) = (vec![CurveId::at(0), CurveId::at(1)], Affine::translate((33.0, 7.0)));
    document.apply(Command::TransformCurves { curves, transform }).unwrap();
    let map = &document.layer().map;
    (1..700).for_each(|tooth| assert_eq!(map.color(map.face_at(transform * inside(tooth))), paint(tooth)));
}

#[test]
fn a_face_keeps_its_paint_when_the_move_welds_its_rim() {
    // Scaled down, the two lines come within the tolerance of each other and pinch the face in two.
    let script = "rect 0 0 100 40\nline 40 0 50 19.99 60 0\nline 40 40 50 20.01 60 40\nfill 10 20 red";
    let mut document = script::run(script).unwrap();
    let transform = Affine::scale(0.1).then_translate((500.0, 0.0).into());
    document.apply(Command::TransformCurves { curves: (0..3).map(CurveId::at).collect(), transform }).unwrap();
    assert_eq!(document.layer().map.faces().count(), 4);
    document.assert_paint(&[("red", 36.0)]);
}
