//! Design rules for a set of masks: each colour by itself, and the spacing between two masks.

use indexmap::IndexMap;
use rayon::prelude::*;
use rstar::primitives::{GeomWithData, Rectangle};
use rstar::{AABB, RTree};

use super::check::{DesignRules, Fault, Problem};
use super::{Boolean, Region, composite, winding_number};
use crate::base::{Result, progress};
use crate::geometry::{Path, Point, Rect, Segment};
use crate::picture::{Color, Join, Picture, Shape};

/// Distances within this share of the masks' size are equal: a few steps of the kernel's grid.
const ROUNDING: f64 = 1.0 / (1 << 26) as f64;

/// The filled shapes, each cut to what shows of it on its own layer. Layers hide nothing of each
/// other, and on a layer with translucent paint neither do the shapes.
pub fn mask_shapes(picture: &Picture) -> Result<Vec<Shape>> {
    let mut all = Vec::new();
    for (layer, (_, shapes)) in picture.by_layer().into_iter().enumerate() {
        let filled = shapes.into_iter().filter(|shape| shape.fill.is_some());
        let mut fills: Vec<Shape> = filled.map(|shape| Shape { ink: None, ..shape.clone() }).collect();
        if fills.iter().all(|shape| shape.fill.is_opaque()) {
            fills = composite(&fills)?.into_regions();
        }
        all.extend(fills.into_iter().map(|shape| Shape { layer, ..shape }));
    }
    Ok(all)
}

/// The gaps and widths of each colour by itself, in order of first use.
pub fn check_each_color(shapes: &[Shape], rules: DesignRules) -> Result<Vec<(Color, Problem)>> {
    let mut masks = IndexMap::<Color, Vec<Shape>>::new();
    for shape in shapes {
        masks.entry(shape.color()).or_default().push(shape.clone());
    }
    let mut found = Vec::new();
    for (color, mask) in masks {
        let narrow = rules.check(&mask)?.into_iter().filter(|problem| problem.fault.size().is_some());
        found.extend(narrow.map(|problem| (color, problem)));
    }
    Ok(found)
}

/// The places where two masks are less than `min_gap` apart, each at its narrowest point. Where they
/// touch or overlap, the gap is 0.
///
/// This is the Polygon Package's test: each mask grows by half the gap, and each part of the
/// intersection is one place.
pub fn check_between(a: &[Shape], b: &[Shape], min_gap: f64) -> Result<Vec<Problem>> {
    let (a, b) = (Region::painted(a)?, Region::painted(b)?);
    let Some(extent) = a.extent().zip(b.extent()).map(|(a, b)| a.union(b)) else { return Ok(Vec::new()) };
    let noise = extent.size().max_side() * ROUNDING;
    if min_gap <= noise {
        return Ok(Vec::new());
    }
    // They grow a little too far, so that no offset's error hides a place. The true distance decides.
    let slack = (min_gap / 1000.0).max(4.0 * noise);
    let grown = |mask: &Region| mask.inflate_within(min_gap / 2.0 + 2.0 * slack, Join::Round, slack);
    let places = grown(&a)?.combine(Boolean::Intersection, &grown(&b)?)?;

    progress::stage("measuring the spacing")?;
    let mut approaches = approaches(&a, &b, min_gap - noise);
    let overlaps = a.combine(Boolean::Intersection, &b)?;
    let on_overlap = |ring: &Path| Some(Approach { length: 0.0, middle: ring.ends()?.0 });
    approaches.extend(overlaps.rings().filter_map(on_overlap));
    let entries = approaches.into_iter().map(|way| GeomWithData::new([way.middle.x, way.middle.y], way.length));
    let index = RTree::bulk_load(entries.collect());

    let mut problems = Vec::new();
    for place in places.parts() {
        let bounds = place[0].bounds().unwrap_or_default();
        let mut within: Vec<Approach> = (index.locate_in_envelope(envelope(bounds)))
            .map(|entry| Approach { length: entry.data, middle: Point::new(entry.geom()[0], entry.geom()[1]) })
            .collect();
        // Of several that are as narrow, as along parallel sides, the one nearest to the middle is best.
        within.sort_by_cached_key(|way| {
            [way.length, way.middle.distance(bounds.center())].map(|v| (v / noise).round() as u64)
        });
        if let Some(way) = within.into_iter().find(|way| winding_number(place, way.middle) > 0) {
            let length = if way.length <= noise { 0.0 } else { way.length };
            problems.push(Problem { fault: Fault::Gap(length), at: way.middle });
        }
    }
    Ok(problems)
}

/// A way across from one mask to the other.
#[derive(Clone, Copy)]
struct Approach {
    length: f64,
    middle: Point,
}

fn envelope(area: Rect) -> AABB<[f64; 2]> {
    AABB::from_corners([area.x0, area.y0], [area.x1, area.y1])
}

/// The ways under `limit` between each segment of one mask and each of the other.
fn approaches(a: &Region, b: &Region, limit: f64) -> Vec<Approach> {
    let entries = b.rings().flat_map(|ring| &ring.segments);
    let index = RTree::bulk_load(
        entries.map(|segment| GeomWithData::new(Rectangle::from_aabb(envelope(segment.hull())), segment)).collect(),
    );
    let from_segment = |segment: &Segment| {
        let near = index.locate_in_envelope_intersecting(envelope(segment.hull().inflate(limit, limit)));
        let ways = near.flat_map(|other| [nearest_way(segment, other.data), nearest_way(other.data, segment)]);
        ways.filter(|way| way.length < limit).collect::<Vec<_>>()
    };
    let segments: Vec<&Segment> = a.rings().flat_map(|ring| &ring.segments).collect();
    segments.into_par_iter().flat_map_iter(from_segment).collect()
}

/// The shortest way from a segment to another that it does not cross. Between lines, that is from an
/// end of one of them, so both orders must be tried.
fn nearest_way(from: &Segment, to: &Segment) -> Approach {
    /// A curve is sampled at this many steps, and then at finer ones around the best so far.
    const STEPS: u32 = 32;
    /// Each round halves the step, which ends near 10⁻⁹.
    const ROUNDS: u32 = 25;
    let way = |t: f64| {
        let start = from.eval(t);
        let (foot, length) = to.nearest(start);
        (t, Approach { length, middle: start.midpoint(to.eval(foot)) })
    };
    let shorter = |best: (f64, Approach), other: (f64, Approach)| {
        if other.1.length < best.1.length * (1.0 - 1e-12) { other } else { best }
    };
    if from.is_line() && to.is_line() {
        return [0.0, 1.0].map(way).into_iter().fold(way(0.5), shorter).1;
    }
    let mut step = 1.0 / f64::from(STEPS);
    let mut best = (0..=STEPS).map(|i| way(f64::from(i) * step)).fold(way(0.5), shorter);
    for _ in 0..ROUNDS {
        step /= 2.0;
        best = [best.0 - step, best.0 + step].map(|t| way(t.clamp(0.0, 1.0))).into_iter().fold(best, shorter);
    }
    best.1
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::geometry::parse_path_data;

    fn mask(data: &str, color: &str) -> Shape {
        Shape::filled(parse_path_data(data).unwrap(), color.parse::<Color>().unwrap())
    }

    fn gaps(a: Shape, b: Shape, min_gap: f64) -> Vec<f64> {
        let sizes = check_between(&[a], &[b], min_gap).unwrap().into_iter().filter_map(|problem| problem.fault.size());
        sizes.map(|size| (size * 1e5).round() / 1e5).collect()
    }

    #[test]
    fn the_spacing_is_measured_only_from_one_mask_to_the_other() {
        let squares = || mask("M0 0H10V10H0Z M0 10.1H10V20H0Z", "red");
        assert_eq!(gaps(squares(), mask("M10.3 0H20V5H10.3Z", "blue"), 0.5), [0.3]);
        assert_eq!(gaps(squares(), mask("M10.5 0H20V5H10.5Z", "blue"), 0.5), [0.0; 0]);
        assert_eq!(gaps(squares(), mask("M10.3 -0.4H20V-5H10.3Z", "blue"), 0.6), [0.5]);
        assert_eq!(gaps(squares(), mask("M10 0H20V5H10Z", "blue"), 0.5), [0.0]);
        assert_eq!(gaps(squares(), mask("M4 4H6V6H4Z M4 14H6V16H4Z", "blue"), 0.5), [0.0, 0.0]);
        let disc = |x: f64, y: f64| Shape::filled(vec![Path::circle(Point::new(x, y), 2.4)], Color::BLACK);
        assert_eq!(gaps(disc(0.0, 0.0), disc(3.0, 4.0), 0.5), [0.2]);
    }

    #[test]
    fn each_colour_is_checked_as_it_shows_on_its_layer() {
        let rules = DesignRules { min_width: 1.0, ..DesignRules::default() };
        let mut picture = Picture::new(vec![mask("M0 0H10V10H0Z", "red"), mask("M0.2 0H20V10H0.2Z", "blue")]);
        let found = check_each_color(&mask_shapes(&picture).unwrap(), rules).unwrap();
        assert_eq!(found.iter().map(|(color, _)| color.to_string()).collect::<Vec<_>>(), ["#ff0000"]);
        picture.shapes[1].layer = 1;
        assert!(check_each_color(&mask_shapes(&picture).unwrap(), rules).unwrap().is_empty());
    }
}
