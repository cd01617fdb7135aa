//! The stroker against its definition.

use std::f64::consts::PI;

use clap::ValueEnum;
use fastrand::Rng;

use super::gallery::EXHIBITS;
use super::search::{find, random_stroke};
use super::*;
use crate::geometry::{Affine, CircularArc, Point, Rect, Segment, Vec2, bounds_of, parse_path_data};
use crate::picture::{Cap, Join};
use crate::region::{Boolean, winding_number};

const TOLERANCE: f64 = 0.002;

fn pens() -> impl Iterator<Item = Pen> {
    Join::ALL.into_iter().flat_map(|join| Cap::ALL.map(|cap| Pen { join, cap, ..Pen::default() }))
}

fn stroke(data: &str, width: f64, join: Join, cap: Cap) -> Stroke {
    Stroke { paths: parse_path_data(data).unwrap(), pen: Pen { width, join, cap, ..Pen::default() } }
}

fn polylines(rng: &mut Rng, pen: &Pen) -> Stroke {
    let miter_limit = [1.5, 4.0, 10.0][rng.usize(..3)];
    random_stroke(rng, &Pen { miter_limit, ..pen.clone() })
}

/// Lines, arcs and Béziers with their controls on a small grid, so that cusps and loops are common.
fn curves(rng: &mut Rng, pen: &Pen) -> Stroke {
    let point = |rng: &mut Rng| Point::new(f64::from(rng.u8(..5)) * 4.0, f64::from(rng.u8(..5)) * 4.0);
    let (mut path, mut at) = (Path::default(), point(rng));
    for _ in 0..rng.usize(1..=3) {
        let mut points = vec![at];
        points.extend((0..[1, 2, 2, 3, 3, 3, 5][rng.usize(..7)]).map(|_| point(rng)));
        let arc = (points.len() == 3 && rng.bool()).then(|| CircularArc::through(points[0], points[1], points[2]));
        path.segments.push(arc.flatten().map_or_else(|| Segment::from_controls(&points), Segment::from));
        at = points[points.len() - 1];
    }
    let paths = vec![if rng.u8(..4) == 0 { path.into_closed() } else { path }];
    Stroke { paths, pen: Pen { width: [0.5, 3.0, 8.0, 25.0][rng.usize(..4)], ..pen.clone() } }
}

fn point_in(rng: &mut Rng, area: Rect) -> Point {
    area.origin() + Vec2::new(rng.f64() * area.width(), rng.f64() * area.height())
}

fn against_definition(stroke: &Stroke, strategy: Strategy) -> Comparison {
    let strokes = std::slice::from_ref(stroke);
    Comparison::new(strokes, Reference::Definition, TOLERANCE, |tolerance| strategy.outline(strokes, tolerance))
        .unwrap_or_else(|error| panic!("{error} in {stroke:?}"))
}

/// Asserts that raw outlines cover what the pieces do, but within `margin` of where they stop.
fn assert_raw_covers_the_pieces(stroke: &Stroke, margin: f64, rng: &mut Rng) {
    let pieces = definition::pieces(stroke, TOLERANCE).unwrap();
    let boxes: Vec<Rect> = pieces.iter().filter_map(Path::bounds).collect();
    let covered =
        |p: Point| pieces.iter().zip(&boxes).any(|(piece, b)| b.contains(p) && winding_number([piece], p) > 0);
    for raw in [raw_outline(&stroke.paths, &stroke.pen, TOLERANCE).unwrap(), stroke.unrepaired(TOLERANCE).unwrap()] {
        for ring in &raw {
            let next = ring.segments.iter().cycle().skip(1);
            assert!(ring.segments.iter().zip(next).all(|(a, b)| a.end() == b.start()), "{stroke:?}");
        }
        let area = bounds_of(pieces.iter().chain(&raw)).unwrap_or_default();
        for _ in 0..60 {
            let p = point_in(rng, area);
            let wrap = winding_number(&raw, p);
            let near = (0..8).map(|i| p + Vec2::from_angle(f64::from(i) * PI / 4.0) * margin);
            let agrees = [p].into_iter().chain(near).any(|p| covered(p) == (wrap > 0));
            assert!(wrap >= 0 && agrees, "wrap {wrap} at {p:?} in {stroke:?}");
        }
    }
}

#[test]
fn raw_outlines_of_polylines_cover_the_definition() {
    let mut rng = Rng::with_seed(1);
    for pen in pens() {
        for _ in 0..150 {
            assert_raw_covers_the_pieces(&polylines(&mut rng, &pen), 0.0, &mut rng);
        }
    }
}

#[test]
fn raw_outlines_of_curves_cover_the_definition() {
    let mut rng = Rng::with_seed(2);
    for pen in pens() {
        for _ in 0..30 {
            assert_raw_covers_the_pieces(&curves(&mut rng, &pen), 4.0 * TOLERANCE, &mut rng);
        }
    }
    EXHIBITS.iter().for_each(|exhibit| assert_raw_covers_the_pieces(&exhibit.stroke(), 4.0 * TOLERANCE, &mut rng));
}

#[test]
fn raw_round_strokes_hold_the_points_within_half_the_width() {
    let (mut rng, pen) = (Rng::with_seed(3), Pen { join: Join::Round, cap: Cap::Round, ..Pen::default() });
    for round in 0..300 {
        let (mut at, mut heading) = (Point::ZERO, 0.0);
        let mut step = |_| {
            heading += (rng.f64() - 0.5) * [0.3, 2.0, 6.0][round % 3];
            at += Vec2::from_angle(heading) * rng.f64();
            at
        };
        let walk = Path::polyline(&(0..80).map(&mut step).collect::<Vec<_>>());
        let walk = Stroke { paths: vec![walk], pen: Pen { width: 0.2 + 8.0 * rng.f64(), ..pen.clone() } };
        for Stroke { paths, pen } in [walk, curves(&mut rng, &pen)] {
            let raw = raw_outline(&paths, &pen, TOLERANCE).unwrap();
            for _ in 0..40 {
                let segments = &paths[0].segments;
                let on = segments[rng.usize(..segments.len())].eval(rng.f64());
                let p = on + Vec2::from_angle(rng.f64() * 2.0 * PI) * pen.width * 0.6 * rng.f64().powf(0.2);
                let past = segments.iter().map(|s| s.nearest(p).1).fold(f64::MAX, f64::min) - pen.width / 2.0;
                let agrees = (winding_number(&raw, p) > 0) == (past < 0.0);
                assert!(agrees || past.abs() < TOLERANCE, "{p:?} is {past} past {paths:?} {pen:?}");
            }
        }
    }
}

#[test]
fn every_strategy_agrees_with_the_definition_for_every_join_and_cap() {
    let mut rng = Rng::with_seed(4);
    for pen in pens() {
        for _ in 0..12 {
            let stroke = polylines(&mut rng, &pen);
            let shapes: Vec<_> = (Strategy::value_variants().iter())
                .map(|&strategy| {
                    let Comparison { outline, reference, verdict, .. } = against_definition(&stroke, strategy);
                    assert_eq!(verdict, Verdict::Agree, "{strategy:?} {stroke:?}");
                    assert!((outline.area() - reference.area()).abs() <= 1e-6 * reference.area(), "{stroke:?}");
                    (outline.parts().len(), outline.rings().count())
                })
                .collect();
            assert!(shapes.iter().all(|shape| *shape == shapes[0]), "parts and rings {shapes:?} of {stroke:?}");
        }
    }
}

#[test]
fn outlines_of_curves_agree_with_the_definition() {
    let mut rng = Rng::with_seed(5);
    let random: Vec<Stroke> = pens().map(|pen| curves(&mut rng, &pen)).collect();
    for stroke in random.into_iter().chain(EXHIBITS.iter().map(|exhibit| exhibit.stroke())) {
        assert_eq!(against_definition(&stroke, Strategy::default()).verdict, Verdict::Agree, "{stroke:?}");
    }
}

#[test]
fn handles_that_are_only_rounding_give_no_direction() {
    let noisy = stroke("M0 0C16 12 16.000000001 12.000000001 16.000000001 11.999999999", 16.0, Join::Miter, Cap::Flat);
    assert!((outline(&noisy.paths, &noisy.pen, TOLERANCE).unwrap().area() - 320.0).abs() < 1e-3);
}

#[test]
fn outlines_have_no_spare_nodes_or_pinholes() {
    for (stroke, edges) in [
        (stroke("M0 0 1 0.1 1 0.1 3 0.3 7 0.7", 2.0, Join::Round, Cap::Square), vec![4]),
        (stroke("M0 0 0 10 0 4", 2.0, Join::Miter, Cap::Flat), vec![4]),
        (stroke("M5 0 10 0 10 10 0 10 0 0Z", 2.0, Join::Miter, Cap::Flat), vec![4, 4]),
        (stroke("M0 0 10 0 10 10 0 10Z", 2.0, Join::Round, Cap::Flat), vec![8, 4]),
        (stroke("M0 0 10 0 10 10 0 10Z", 30.0, Join::Miter, Cap::Flat), vec![4]),
        (stroke("M0 0 9 1 17 5 30 2 41 9 50 0", 2.0, Join::Miter, Cap::Triangular), vec![14]),
        (stroke("M0 0 10 0 A5 5 0 0 1 15 5", 2.0, Join::Miter, Cap::Flat), vec![6]),
    ] {
        for strategy in Strategy::value_variants() {
            let outline = strategy.outline(std::slice::from_ref(&stroke), TOLERANCE).unwrap();
            let found: Vec<usize> = outline.rings().map(|ring| ring.segments.len()).collect();
            assert_eq!(found, edges, "{strategy:?} {stroke:?}");
        }
    }
}

#[test]
fn raw_sides_of_a_bezier_are_a_few_beziers() {
    let Stroke { paths, pen } = stroke("M0 0 C30 60 70 -40 100 20", 6.0, Join::Miter, Cap::Flat);
    let raw = raw_outline(&paths, &pen, 0.005).unwrap();
    let beziers: Vec<_> = raw[0].segments.iter().filter(|segment| !segment.is_line()).collect();
    assert!(beziers.len() <= 12, "{}", beziers.len());
    for p in beziers.iter().flat_map(|bezier| (0..50).map(|i| bezier.eval(f64::from(i) / 50.0))) {
        assert!((paths[0].segments[0].nearest(p).1 - 3.0).abs() <= 0.005);
    }
}

fn dash_lengths(data: &str, dashes: &[f64], dash_offset: f64) -> Vec<f64> {
    let pen = Pen { dashes: dashes.to_vec(), dash_offset, ..Pen::default() };
    let dashes = dashed(&parse_path_data(data).unwrap()[0], &pen).unwrap();
    dashes.iter().map(|dash| (dash.length() * 1e6).round() / 1e6).collect()
}

#[test]
fn dashes_follow_svg() {
    assert_eq!(dash_lengths("M0 0H10", &[3.0], 0.0), [3.0, 3.0]);
    assert_eq!(dash_lengths("M0 0H10", &[3.0, 1.0], 2.0), [1.0, 3.0, 3.0]);
    assert_eq!(dash_lengths("M0 0H10", &[3.0, 1.0], -1.0), [3.0, 3.0, 1.0]);
    assert_eq!(dash_lengths("M0 0H10", &[0.0, 5.0], 0.0), [0.0; 3]);
    assert_eq!(dash_lengths("M0 0H10", &[0.0, 0.0], 0.0), [10.0]);
    assert_eq!(dash_lengths("M0 0H0", &[1.0, 1.0], 0.0), [0.0]);
    assert_eq!(dash_lengths("M0 0H4V4H0Z", &[5.0, 2.0], 0.0), [7.0, 5.0]);
    assert_eq!(dash_lengths("M0 0C0 9 9 9 9 0", &[5.0, 2.0], 0.0), [5.0, 5.0, 4.0]);
}

#[test]
fn dashes_of_no_length_face_along_the_path() {
    let mut dots = stroke("M0 0 3 4", 2.0, Join::Miter, Cap::Square);
    dots.pen.dashes = vec![0.0, 10.0];
    let bounds = bounds_of(&dots.unrepaired(TOLERANCE).unwrap()).unwrap();
    assert!((bounds.width() - 2.8).abs() < 1e-12, "{bounds:?}");
}

#[test]
fn dashes_past_the_limit_are_refused() {
    let pen = Pen { dashes: vec![1e-300], ..Pen::default() };
    let error = raw_outline(&parse_path_data("M0 0H1000").unwrap(), &pen, TOLERANCE).unwrap_err();
    assert!(error.to_string().contains("dashes in a stroke"), "{error}");
}

#[test]
fn trapezoids_tile_the_outline() {
    let frame = against_definition(&stroke("M0 0H10V10H0Z", 2.0, Join::Miter, Cap::Flat), Strategy::Linear);
    assert_eq!(frame.trapezoids().len(), 4);
    let mut rng = Rng::with_seed(6);
    for pen in pens() {
        let comparison = against_definition(&polylines(&mut rng, &pen), Strategy::Linear);
        let tiles: Vec<Path> = comparison.trapezoids().iter().map(|corners| Path::polygon(corners)).collect();
        let area = comparison.outline.area();
        assert!((tiles.iter().map(Path::area).sum::<f64>() - area).abs() <= 1e-3 * area);
        let bounds = comparison.outline.extent().unwrap_or_default();
        assert!((0..50).all(|_| (0..=1).contains(&winding_number(&tiles, point_in(&mut rng, bounds)))));
    }
}

#[test]
fn a_wrong_outline_is_blamed_and_measured() {
    let strokes = [stroke("M0 0H40V30", 4.0, Join::Round, Cap::Round)];
    let pinhole = Region::from_parts(vec![vec![Path::circle(Point::new(20.0, 0.0), 0.05)]]);
    for against in [Reference::Lyon, Reference::Definition] {
        let right = |tolerance| Strategy::Linear.outline(&strokes, tolerance);
        assert_eq!(Comparison::new(&strokes, against, TOLERANCE, right).unwrap().verdict, Verdict::Agree);
        let pricked = |tolerance| right(tolerance)?.combine(Boolean::Difference, &pinhole);
        let comparison = Comparison::new(&strokes, against, TOLERANCE, pricked).unwrap();
        assert_eq!(comparison.verdict, Verdict::OutlineDeparts);
        assert_eq!(winding_number(comparison.only_reference.rings(), Point::new(20.0, 0.0)), 1);
        let shifted = |tolerance| Ok(right(tolerance)?.transformed(Affine::translate((0.0, 0.02))));
        assert_eq!(Comparison::new(&strokes, against, TOLERANCE, shifted).unwrap().verdict, Verdict::OutlineDeparts);
    }
}

#[test]
fn the_search_shrinks_a_planted_fault_to_one_corner() {
    let bevels_its_miters = |stroke: &Stroke| {
        let bevelled = Pen { join: Join::Bevel, ..stroke.pen.clone() };
        let faulty = |tolerance| outline(&stroke.paths, &bevelled, tolerance);
        let comparison = Comparison::new(std::slice::from_ref(stroke), Reference::Definition, TOLERANCE, faulty)?;
        Ok(comparison.verdict != Verdict::Agree)
    };
    let found = find(7, 20, &Pen::default(), bevels_its_miters).unwrap().unwrap();
    assert_eq!(found.paths.iter().map(|path| path.segments.len()).collect::<Vec<_>>(), [2]);
}

fn against_lyon(stroke: &Stroke) -> Comparison {
    let strokes = std::slice::from_ref(stroke);
    Comparison::new(strokes, Reference::Lyon, 0.005, |tolerance| Strategy::Linear.outline(strokes, tolerance)).unwrap()
}

#[test]
fn by_segment_counts_each_segment_join_and_cap_once() {
    let counts = |stroke: Stroke| {
        let figures = against_definition(&stroke, Strategy::Linear).figures(&[stroke]).unwrap();
        (figures.trapezoids, figures.trapezoids_apart)
    };
    for data in ["M0 0A50 50 0 0 1 50 50", "M0 0C30 40 60 -10 90 20", "M0 0L30 10"] {
        let (whole, apart) = counts(stroke(data, 4.0, Join::Miter, Cap::Flat));
        assert_eq!(whole, apart, "{data}");
    }
    // Two upright rectangles, the miter's square and the two caps.
    assert_eq!(counts(stroke("M0 0H10V10", 2.0, Join::Miter, Cap::Square)), (2, 5));
}

/// An arc, a cubic, or a line that leads smoothly into one. No bend is tighter than the pen is wide.
fn gentle_curve(rng: &mut Rng, pen: &Pen) -> Stroke {
    let mut between = |low: f64, high: f64| low + (high - low) * rng.f64();
    let size = between(30.0, 120.0);
    let arc = CircularArc::new(Point::ZERO, size, between(0.0, 6.0), between(0.3, 4.0));
    let controls = [0.0, 1.0, 2.0, 3.0].map(|i| Point::new(i * size / 2.0, between(-0.25, 0.25) * size));
    let (width, turn) = (between(0.5, 10.0), Affine::rotate(between(0.0, 6.0)));
    let curve = if rng.bool() { Segment::from(arc) } else { Segment::from_controls(&controls) };
    let mut path = Path::from(curve.clone());
    if rng.u8(..3) == 0 {
        path.segments.push(Segment::Line(curve.end(), curve.end() + curve.tangent(1.0) * 20.0));
    }
    Stroke { paths: vec![path.transformed(turn)], pen: Pen { width, ..pen.clone() } }
}

#[test]
fn gentle_curves_are_no_disagreement() {
    let mut rng = Rng::with_seed(8);
    for pen in pens().filter(lyon::has_pen) {
        for _ in 0..3 {
            let stroke = gentle_curve(&mut rng, &pen);
            let faults: Vec<_> = against_lyon(&stroke).faults.iter().map(|fault| (fault.at, fault.area)).collect();
            assert_eq!(faults, [], "{stroke:?}");
        }
    }
}

#[test]
fn a_wrong_cap_on_a_curve_is_still_a_fault() {
    let strokes = [stroke("M0 0A50 50 0 0 1 50 50", 4.0, Join::Miter, Cap::Flat)];
    let short = stroke("M0 0A50 50 0 0 1 49.9999 49.9", 4.0, Join::Miter, Cap::Flat);
    let faulty = |tolerance| outline(&short.paths, &short.pen, tolerance);
    let comparison = Comparison::new(&strokes, Reference::Lyon, TOLERANCE, faulty).unwrap();
    assert_eq!((comparison.verdict, comparison.faults.len()), (Verdict::OutlineDeparts, 1));
    assert_eq!(winding_number(comparison.only_reference.rings(), comparison.faults[0].at), 1);
}

#[test]
fn lyon_departs_on_just_the_gallerys_cases_that_the_manual_lists() {
    let departs = |exhibit: &&gallery::Exhibit| against_lyon(&exhibit.stroke()).verdict != Verdict::Agree;
    let names: Vec<_> = EXHIBITS.iter().filter(departs).map(|exhibit| exhibit.name).collect();
    assert_eq!(names, ["Short segments", "An end past a join", "Cusp", "Tight bend", "Tight arc"]);
}
