//! The reference stroker: lyon's triangles for the same paths and pen.

use lyon_tessellation::path::Path as LyonPath;
use lyon_tessellation::{BuffersBuilder, LineCap, LineJoin, StrokeOptions, StrokeTessellator, StrokeVertex};
use lyon_tessellation::{VertexBuffers, math};

use super::{Stroke, marks};
use crate::base::{Error, Result};
use crate::geometry::{Point, Segment, Vec2, bounds_of};
use crate::picture::{Cap, Join, Pen};

pub type Triangle = [Point; 3];

/// Whether lyon has the pen's join and cap.
pub fn has_pen(pen: &Pen) -> bool {
    pen.join != Join::Triangular && pen.cap != Cap::Triangular
}

/// Counter-clockwise triangles, which overlap. They have a bevel or a flat end for a triangular one.
/// lyon has no dashes, so it is given ours.
pub fn triangles(stroke: &Stroke, tolerance: f64) -> Result<Vec<Triangle>> {
    let Stroke { paths, pen } = stroke;
    let dashes = marks(paths, pen)?;
    let Some(bounds) = bounds_of(dashes.iter().map(|dash| &*dash.path)) else { return Ok(Vec::new()) };
    // lyon works in f32 with absolute thresholds, so it gets the stroke near the origin and near unit
    // width. A power of two keeps simple coordinates exact.
    let unit = pen.width.max(bounds.size().max_side() * 1e-9).log2().floor().exp2();
    let origin = (bounds.center().to_vec2() / unit).round() * unit;
    let narrow = |p: Point| math::point(((p.x - origin.x) / unit) as f32, ((p.y - origin.y) / unit) as f32);
    let mut builder = LyonPath::builder();
    for path in dashes.iter().map(|dash| &dash.path) {
        let Some((start, _)) = path.ends() else { continue };
        builder.begin(narrow(start));
        for segment in &path.segments {
            if let Segment::Line(_, to) = segment {
                builder.line_to(narrow(*to));
                continue;
            }
            for cubic in segment.to_cubics(tolerance / 4.0) {
                builder.cubic_bezier_to(narrow(cubic.p1), narrow(cubic.p2), narrow(cubic.p3));
            }
        }
        builder.end(path.closed);
    }
    let mut buffers = VertexBuffers::<Point, u32>::new();
    let widen =
        |v: StrokeVertex<'_, '_>| (origin + Vec2::new(v.position().x.into(), v.position().y.into()) * unit).to_point();
    let options = options(&pen.scaled(1.0 / unit), tolerance / unit);
    (StrokeTessellator::new().tessellate_path(
        &builder.build(),
        &options,
        &mut BuffersBuilder::new(&mut buffers, widen),
    ))
    .map_err(|cause| Error::new(cause).at("lyon"))?;
    let triangle = |indices: &[u32; 3]| {
        let [a, b, c] = indices.map(|i| buffers.vertices[i as usize]);
        if (b - a).cross(c - a) < 0.0 { [a, c, b] } else { [a, b, c] }
    };
    Ok(buffers.indices.as_chunks().0.iter().map(triangle).filter(|t| t.iter().all(|p| p.is_finite())).collect())
}

fn options(pen: &Pen, tolerance: f64) -> StrokeOptions {
    let join = match pen.join {
        Join::Miter => LineJoin::Miter,
        Join::Round => LineJoin::Round,
        Join::Bevel | Join::Triangular => LineJoin::Bevel,
    };
    let cap = match pen.cap {
        Cap::Square => LineCap::Square,
        Cap::Round => LineCap::Round,
        Cap::Flat | Cap::Triangular => LineCap::Butt,
    };
    let mut options = StrokeOptions::tolerance(tolerance as f32).with_line_join(join).with_line_cap(cap);
    // lyon lets a miter reach twice as far as SVG and PostScript do for the same limit.
    (options.line_width, options.miter_limit) = (pen.width as f32, (pen.miter_limit / 2.0) as f32);
    options
}
