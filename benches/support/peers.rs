//! The same jobs, done by i_overlay, clipper2-rust and cavalier_contours. Each gives its result's area.

use cavalier_contours::polyline::{PlineSource, PlineSourceMut, Polyline};
use cavalier_contours::shape_algorithms::{Shape, ShapeOffsetOptions};
use clipper2_rust as clipper;
use i_overlay::core::fill_rule::FillRule;
use i_overlay::core::overlay_rule::OverlayRule;
use i_overlay::float::single::SingleFloatOverlay;

use crate::outlines::TOLERANCE;
use crate::workloads::{Ring, area};

/// clipper2 works in whole numbers. This many to the unit is about as fine as the others' grids.
const SCALE: f64 = 1e6;

pub fn total(shapes: &[Vec<Ring>]) -> f64 {
    shapes.iter().flatten().map(|ring| area(ring)).sum()
}

pub fn overlay_union(a: &Vec<Ring>, b: &Vec<Ring>, is_even_odd: bool) -> f64 {
    total(&a.overlay(b, OverlayRule::Union, if is_even_odd { FillRule::EvenOdd } else { FillRule::NonZero }))
}

/// Front to back, against a running union. The result weighs each area by its ring's place.
pub fn overlay_stack(rings: &[Ring]) -> f64 {
    let (mut cover, mut sum) = (Vec::<Vec<Ring>>::new(), 0.0);
    for (index, ring) in rings.iter().enumerate().rev() {
        sum += index as f64 * total(&ring.overlay(&cover, OverlayRule::Difference, FillRule::NonZero));
        cover = cover.overlay(ring, OverlayRule::Union, FillRule::NonZero);
    }
    sum
}

pub fn clipper_paths(rings: &[Ring]) -> clipper::Paths64 {
    let point = |p: &[f64; 2]| clipper::Point64::new((p[0] * SCALE).round() as i64, (p[1] * SCALE).round() as i64);
    rings.iter().map(|ring| ring.iter().map(point).collect()).collect()
}

fn clipper_total(paths: &clipper::Paths64) -> f64 {
    paths.iter().map(clipper::area).sum::<f64>() / (SCALE * SCALE)
}

pub fn clipper_union(a: &clipper::Paths64, b: &clipper::Paths64, is_even_odd: bool) -> f64 {
    clipper_total(&clipper::union_64(
        a,
        b,
        if is_even_odd { clipper::FillRule::EvenOdd } else { clipper::FillRule::NonZero },
    ))
}

pub fn clipper_stack(rings: &clipper::Paths64) -> f64 {
    let (mut cover, mut sum) = (clipper::Paths64::new(), 0.0);
    for (index, ring) in rings.iter().enumerate().rev() {
        let shape = vec![ring.clone()];
        sum += index as f64 * clipper_total(&clipper::difference_64(&shape, &cover, clipper::FillRule::NonZero));
        cover = clipper::union_64(&cover, &shape, clipper::FillRule::NonZero);
    }
    sum
}

pub fn clipper_offset(paths: &clipper::Paths64, by: f64, is_open: bool) -> f64 {
    let ends = if is_open { clipper::EndType::Round } else { clipper::EndType::Polygon };
    clipper_total(&clipper::inflate_paths_64(paths, by * SCALE, clipper::JoinType::Round, ends, 2.0, TOLERANCE * SCALE))
}

pub fn cavalier_offset(rings: &[Ring], by: f64) -> f64 {
    let polyline = |ring: &Ring| {
        let mut line = Polyline::new_closed();
        ring.iter().for_each(|p| line.add_or_replace(p[0], p[1], 0.0, 1e-5));
        line
    };
    let shape = Shape::from_plines(rings.iter().map(polyline)).parallel_offset(-by, &ShapeOffsetOptions::default());
    shape.ccw_plines.iter().chain(&shape.cw_plines).map(|line| line.polyline.area()).sum()
}
