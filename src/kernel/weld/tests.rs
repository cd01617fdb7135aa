//! The weld, held against brute force on curves whose points lie on a small lattice or just off it.
//! There, shared ends, overlaps, tangents and near misses are all common.

use std::f64::consts::{FRAC_PI_4, TAU};

use proptest::prelude::*;
use proptest::test_runner::RngSeed;

use super::{Piece, Weld};
use crate::geometry::{CircularArc, Point, Segment, project};

const TOLERANCE: f64 = 0.005;

fn point() -> impl Strategy<Value = Point> {
    let nudge = || prop::sample::select(&[0.0, 0.0, 0.0, 0.3, -0.6, 1.5][..]).prop_map(|share| share * TOLERANCE);
    (0..6, 0..6, nudge(), nudge()).prop_map(|(x, y, dx, dy)| Point::new(f64::from(x) + dx, f64::from(y) + dy))
}

fn segments() -> impl Strategy<Value = Vec<Segment>> {
    let arc = (point(), 1..4, 0..8, 1..=8).prop_map(|(center, radius, start, sweep)| {
        CircularArc::new(center, f64::from(radius), f64::from(start) * FRAC_PI_4, f64::from(sweep) * FRAC_PI_4).into()
    });
    let controlled = |count| prop::collection::vec(point(), count).prop_map(|points| Segment::from_controls(&points));
    let segment = prop_oneof![controlled(2..3), arc, controlled(3..5)];
    prop::collection::vec(segment.prop_filter("a speck has no pieces", |s: &Segment| s.length() > 0.5), 1..6)
}

fn weld(segments: &[Segment], fixed: usize) -> Vec<Piece> {
    let sources: Vec<&Segment> = segments.iter().collect();
    Weld { sources: &sources, fixed, tolerance: TOLERANCE, lines_too: true }.run().unwrap()
}

fn sites_on(pieces: &[Piece], source: usize) -> Vec<Point> {
    pieces.iter().filter(|piece| piece.source as usize == source).flat_map(|piece| [piece.from, piece.to]).collect()
}

/// Chords within a fiftieth of the tolerance.
fn chords(segment: &Segment) -> Vec<[Point; 2]> {
    let points: Vec<Point> = [segment.start()].into_iter().chain(segment.flatten(TOLERANCE / 50.0)).collect();
    points.windows(2).map(|pair| [pair[0], pair[1]]).collect()
}

/// Where two chords cross at 30° or more.
fn clear_crossing([a, b]: [Point; 2], [c, d]: [Point; 2]) -> Option<Point> {
    let (u, v) = (b - a, d - c);
    let shares = [(c - a).cross(v) / u.cross(v), (c - a).cross(u) / u.cross(v)];
    let crosses = shares.iter().all(|share| (0.0..=1.0).contains(share));
    (crosses && u.cross(v).abs() > 0.5 * u.length() * v.length()).then(|| a.lerp(b, shares[0]))
}

proptest! {
    #![proptest_config(ProptestConfig { cases: 128, rng_seed: RngSeed::Fixed(1), failure_persistence: None, ..ProptestConfig::default() })]

    #[test]
    fn each_source_becomes_a_chain_between_sites_that_are_apart(segments in segments()) {
        let pieces = weld(&segments, 0);
        for pair in pieces.windows(2).filter(|pair| pair[0].source == pair[1].source) {
            prop_assert!(pair[0].to == pair[1].from && pair[0].t1 <= pair[1].t0, "{pair:?}");
        }
        for piece in &pieces {
            let source = &segments[piece.source as usize];
            for (t, site) in [(piece.t0, piece.from), (piece.t1, piece.to)] {
                prop_assert!(source.eval(t).distance(site) <= 2.01 * TOLERANCE, "{piece:?}");
                let is_apart = |other: Point| other == site || other.distance(site) > TOLERANCE;
                prop_assert!(pieces.iter().all(|other| is_apart(other.from) && is_apart(other.to)), "{site:?}");
            }
        }
    }

    #[test]
    fn a_source_is_cut_at_every_site_that_it_passes(segments in segments()) {
        let pieces = weld(&segments, 0);
        for (index, segment) in segments.iter().enumerate() {
            let (own, chords) = (sites_on(&pieces, index), chords(segment));
            for site in pieces.iter().flat_map(|piece| [piece.from, piece.to]) {
                let passes = chords.iter().any(|&[a, b]| a.lerp(b, project(a, b, site)).distance(site) < 0.95 * TOLERANCE);
                prop_assert!(!passes || own.contains(&site), "source {index} passes {site:?}");
            }
        }
    }

    #[test]
    fn sources_share_a_site_wherever_their_chords_clearly_cross(segments in segments()) {
        let pieces = weld(&segments, 0);
        let chords: Vec<_> = segments.iter().map(chords).collect();
        for (i, j) in (0..segments.len()).flat_map(|j| (0..j).map(move |i| (i, j))) {
            let (first, second) = (sites_on(&pieces, i), sites_on(&pieces, j));
            for at in chords[i].iter().flat_map(|&p| chords[j].iter().filter_map(move |&q| clear_crossing(p, q))) {
                // At 30° a zone reaches two tolerances each way, and its site may be one more from it.
                let stands_for_it = |site: &Point| second.contains(site) && site.distance(at) <= 4.0 * TOLERANCE;
                prop_assert!(first.iter().any(stands_for_it), "sources {i} and {j} cross at {at:?}");
            }
        }
    }

    #[test]
    fn the_ends_of_fixed_sources_stay_put(segments in segments()) {
        let fixed = segments.len() - 1;
        let pieces = weld(&segments, fixed);
        for (index, segment) in segments[..fixed].iter().enumerate() {
            let sites = sites_on(&pieces, index);
            prop_assert_eq!((sites[0], sites[sites.len() - 1]), (segment.start(), segment.end()));
        }
    }

    #[test]
    fn a_copy_follows_its_original_whichever_way_it_runs(segments in segments(), is_reversed: bool) {
        let copy = if is_reversed { segments[0].reversed() } else { segments[0].clone() };
        let pieces = weld(&[segments[0].clone(), copy], 0);
        prop_assert!(pieces.iter().all(|piece| piece.source == 0 || piece.coincident_with.is_some()), "{pieces:?}");
    }
}

#[test]
fn a_line_that_dips_into_a_circle_by_less_than_the_tolerance_touches_it_once() {
    let line = Segment::Line(Point::new(-5.0, 2.997), Point::new(5.0, 2.997));
    let pieces = weld(&[CircularArc::new(Point::ZERO, 3.0, 0.0, TAU).into(), line], 0);
    let sites = sites_on(&pieces, 1);
    assert_eq!(sites.len(), 4);
    assert!(sites[1].distance(Point::new(0.0, 3.0)) < 1e-12);
}

#[test]
fn a_line_finds_each_of_many_rings_about_one_centre() {
    let ring = |i: i32| Segment::from(CircularArc::new(Point::ZERO, 50.0 + f64::from(i) / 20.0, 0.0, TAU));
    let segments: Vec<Segment> =
        (0..300).map(ring).chain([Segment::Line(Point::ZERO, Point::new(70.0, 50.0))]).collect();
    assert_eq!(weld(&segments, 0).len(), 2 * 300 + 301);
}
