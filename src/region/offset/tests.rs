//! Offsets against the definition by distance.

use std::f64::consts::{PI, TAU};

use fastrand::Rng;

use super::*;
use crate::geometry::{Affine, Rect, parse_path_data};
use crate::picture::FillRule;
use crate::region::WindingRule;
use crate::region::{Boolean, winding_number};

fn filled(data: &str) -> Region {
    Region::fill(&parse_path_data(data).unwrap(), FillRule::EvenOdd).unwrap()
}

/// Discs, boxes, jagged stars and blobs on a small grid, so that tangencies and shared edges are common.
fn random_region(rng: &mut Rng, size: f64) -> Region {
    let mut region = Region::default();
    for step in 0..rng.usize(1..=4) {
        let mut point = || Point::new(f64::from(rng.u8(..7)), f64::from(rng.u8(..7)));
        let [a, b, c, d] = [point(), point(), point(), point()];
        let ring = match rng.u8(..5) {
            0 | 1 => Path::circle(a, f64::from(rng.u8(1..4))),
            2 => Path::rectangle(Rect::from_points(a, b)),
            3 => Path::from(Segment::from_controls(&[a, b, c, d])).into_closed(),
            _ => {
                let ray = |i: u8| a + Vec2::from_angle(f64::from(i) * TAU / 40.0) * (2.0 + rng.f64());
                Path::polygon(&(0..40).map(ray).collect::<Vec<_>>())
            }
        };
        let shape = Region::fill(&[ring.transformed(Affine::scale(size))], FillRule::NonZero).unwrap();
        let op = if step > 0 && rng.bool() { Boolean::Difference } else { Boolean::Union };
        region = region.combine(op, &shape).unwrap();
    }
    region
}

/// Negative inside.
fn signed_distance(region: &Region, p: Point) -> f64 {
    let nearest = region.rings().flat_map(|ring| &ring.segments).map(|s| s.nearest(p).1).fold(f64::MAX, f64::min);
    if winding_number(region.rings(), p) > 0 { -nearest } else { nearest }
}

#[test]
fn a_point_is_in_the_inflated_region_exactly_when_it_is_within_the_distance() {
    let mut rng = Rng::with_seed(1);
    for size in [0.001, 1.0, 37.0, 1e6] {
        for round in 0..60 {
            let region = random_region(&mut rng, size);
            let segments: Vec<&Segment> = region.rings().flat_map(|ring| &ring.segments).collect();
            let distance = [0.1, 0.5, 1.0, 2.0, 3.3][rng.usize(..5)] * if rng.bool() { size } else { -size / 2.0 };
            let fitted = segments.iter().any(|segment| matches!(segment, Segment::Bezier(_)));
            let tolerance = 1e-4 * size;
            let inflated = region.inflate_within(distance, Join::Round, tolerance).unwrap();
            let raw = region.raw_offset(distance, Join::Round, tolerance).unwrap();
            for segment in segments.iter().cycle().take(150) {
                let p =
                    segment.eval(rng.f64()) + Vec2::from_angle(rng.f64() * TAU) * distance * 1.3 * rng.f64().powf(0.3);
                let past = signed_distance(&region, p) - distance;
                let inside = [winding_number(inflated.rings(), p) == 1, winding_number(&raw, p) > 0];
                let close = past.abs() < if fitted { tolerance } else { 1e-6 * size };
                assert!(
                    close || inside == [past < 0.0; 2],
                    "round {round}: {p:?} is {past} past {distance} of {region:?}"
                );
            }
        }
    }
}

#[test]
fn trimming_changes_no_result() {
    let mut rng = Rng::with_seed(2);
    for join in Join::ALL.into_iter().cycle().take(120) {
        let (region, distance) = (random_region(&mut rng, 1.0), [-1.0, -0.3, 0.2, 1.5][rng.usize(..4)]);
        let plain =
            Region::by_winding(&region.raw_offset(distance, join, 1e-5).unwrap(), WindingRule::SelfUnion).unwrap();
        let trimmed = region.inflate_within(distance, join, 1e-5).unwrap();
        assert!((plain.area() - trimmed.area()).abs() < 1e-4, "{join:?} by {distance} of {region:?}");
    }
}

#[test]
fn corners_are_as_asked() {
    let square = filled("M0 0H10V10H0Z");
    let tips = 8.0 * 2.0_f64.sqrt();
    for (join, corners, edges) in
        [(Join::Miter, 16.0, 4), (Join::Bevel, 8.0, 8), (Join::Round, 4.0 * PI, 8), (Join::Triangular, tips, 12)]
    {
        let grown = square.inflate(2.0, join).unwrap();
        assert!((grown.area() - 180.0 - corners).abs() < 1e-5, "{join:?}");
        assert_eq!(grown.parts()[0][0].segments.len(), edges, "{join:?}");
        assert!((square.inflate(-2.0, join).unwrap().area() - 36.0).abs() < 1e-5, "{join:?}");
    }
}

#[test]
fn holes_close_necks_part_and_shapes_vanish() {
    let shape = |region: Region| (region.parts().len(), region.rings().count());
    let (frame, dumbbell) = (filled("M0 0H10V10H0Z M4 4H6V6H4Z"), filled("M0 0H6V2H9V0H15V6H9V4H6V6H0Z"));
    let disc = Region::from_parts(vec![vec![Path::circle(Point::ZERO, 3.0)]]);
    for join in Join::ALL {
        assert_eq!([0.9, 1.0, 7.0].map(|by| shape(frame.inflate(by, join).unwrap())), [(1, 2), (1, 1), (1, 1)]);
        assert_eq!([-0.9, -1.1].map(|by| shape(dumbbell.inflate(by, join).unwrap())), [(1, 1), (2, 2)]);
        for by in [-3.1, -4.0, -50.0] {
            assert!(disc.inflate(by, join).unwrap().is_empty() && dumbbell.inflate(2.0 * by, join).unwrap().is_empty());
        }
    }
}

#[test]
fn arcs_stay_on_their_centres() {
    let center = Point::new(3.0, -7.0);
    let mut region = Region::from_parts(vec![vec![Path::circle(center, 10.0), Path::circle(center, 4.0).reversed()]]);
    for distance in [2.0, -3.0, 1.5] {
        region = region.inflate(distance, Join::Miter).unwrap();
    }
    let circle = |ring: &Path| match &ring.segments[..] {
        [Segment::Arc(arc)] => (arc.center, arc.radius),
        other => panic!("{other:?}"),
    };
    assert_eq!(region.rings().map(circle).collect::<Vec<_>>(), [(center, 10.5), (center, 3.5)]);
}
