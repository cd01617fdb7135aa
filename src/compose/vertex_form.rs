//! A placed member's boundary, spelled out as vertices or cut into triangles.

use lyon_tessellation::math::point;
use lyon_tessellation::path::Path as Outline;
use lyon_tessellation::{BuffersBuilder, FillOptions, FillTessellator, FillVertex, VertexBuffers};

use crate::base::{Error, Result, limits};
use crate::geometry::{Path, Point, Segment};
use crate::region::Region;

/// Each ring's vertices, with the line, arc or curve that leaves each. The inside is on the left.
pub(super) fn vertices(region: &Region) -> Vec<String> {
    let row = |segment: &Segment| {
        let onward = match segment {
            Segment::Line(..) => "line".to_owned(),
            Segment::Arc(arc) => {
                format!("arc {}", spelled([arc.center.x, arc.center.y, arc.radius, arc.sweep.to_degrees()]))
            }
            Segment::Bezier(curve) => format!("bezier {}", coordinates(&curve.points()[1..curve.points().len() - 1])),
        };
        format!("{} {onward}", coordinates(&[segment.start()]))
    };
    let rows = |ring: &Path| {
        let heading = if ring.area() < 0.0 { "hole" } else { "ring" };
        [heading.to_owned()].into_iter().chain(ring.segments.iter().map(row)).collect::<Vec<_>>()
    };
    region.rings().flat_map(rows).collect()
}

/// Counter-clockwise triangles that tile the region, with chords within `tolerance` of its curves.
pub(super) fn triangles(region: &Region, tolerance: f64) -> Result<Vec<[Point; 3]>> {
    let Some(middle) = region.extent().map(|extent| extent.center()) else { return Ok(Vec::new()) };
    let segments = region.rings().flat_map(|ring| &ring.segments);
    limits::CHORDS.check(segments.map(|segment| segment.steps_within(tolerance)).sum())?;
    let mut outline = Outline::builder();
    for ring in region.rings() {
        // The tessellator works in `f32`, which is finest near zero.
        let near_zero = ring.flatten(tolerance).into_iter().map(|p| p - middle);
        let points: Vec<_> = near_zero.map(|p| point(p.x as f32, p.y as f32)).collect();
        outline.add_polygon(lyon_tessellation::path::Polygon { points: &points, closed: true });
    }
    let mut mesh = VertexBuffers::<Point, u32>::new();
    let restored = |vertex: FillVertex<'_>| middle + (f64::from(vertex.position().x), f64::from(vertex.position().y));
    let options = FillOptions::tolerance((tolerance / 100.0) as f32);
    FillTessellator::new()
        .tessellate_path(&outline.build(), &options, &mut BuffersBuilder::new(&mut mesh, restored))
        .map_err(Error::new)?;
    let triangle = |corners: &[u32; 3]| {
        let [a, b, c] = corners.map(|index| mesh.vertices[index as usize]);
        if (b - a).cross(c - a) < 0.0 { [a, c, b] } else { [a, b, c] }
    };
    Ok(mesh.indices.as_chunks().0.iter().map(triangle).collect())
}

/// `X Y X Y ...`
pub(super) fn coordinates(points: &[Point]) -> String {
    spelled(points.iter().flat_map(|p| [p.x, p.y]))
}

fn spelled(numbers: impl IntoIterator<Item = f64>) -> String {
    numbers.into_iter().map(|number| crate::base::typed::rounded(number).to_string()).collect::<Vec<_>>().join(" ")
}
