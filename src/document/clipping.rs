//! Copying part of one map onto another: for the clipboard, the cookie cutter and merging layers.

use std::collections::{BTreeMap, BTreeSet};

use crate::base::Result;
use crate::document::{PlanarMap, Span};
use crate::geometry::{Point, Segment};
use crate::kernel::{CurveId, FaceId, LinkId};
use crate::picture::Color;

/// Draws spans of `source` on `target` as new curves, and returns those. Each face of `target` in
/// their box is then painted over with the paint that `paint_of` gives the source's face there.
pub(super) fn copy_spans(
    target: &mut PlanarMap,
    source: &PlanarMap,
    spans: Vec<Span>,
    paint_of: impl Fn(FaceId) -> Option<Color>,
    tolerance: f64,
) -> Result<Vec<CurveId>> {
    let originals: BTreeSet<CurveId> = spans.iter().map(|span| span.curve).collect();
    let copies: BTreeMap<CurveId, CurveId> =
        originals.into_iter().map(|curve| (curve, target.add_curve(source.curve(curve).clone()))).collect();
    let hull = |span: &Span| source.curve(span.curve).segments[span.segment as usize].part(span.t0, span.t1).hull();
    let bounds = spans.iter().map(hull).reduce(|a, b| a.union(b));
    lay_spans(target, spans.into_iter().map(|span| Span { curve: copies[&span.curve], ..span }).collect(), tolerance)?;

    let links = bounds.into_iter().flat_map(|bounds| target.links_in(bounds.inflate(tolerance, tolerance)));
    for face in faces_beside(target, links) {
        if let Some(top) = inner_point(target, face).and_then(|inside| paint_of(source.face_at(inside))) {
            target.set_paint(face, Color::blend([top].into_iter().chain(target.paint(face))));
        }
    }
    Ok(copies.into_values().collect())
}

/// The spans on some links, each with `t0 < t1`.
pub(super) fn spans_on(map: &PlanarMap, links: impl IntoIterator<Item = LinkId>) -> impl Iterator<Item = Span> {
    links.into_iter().flat_map(|link| map.spans(link)).map(|span| span.directed(span.t0 <= span.t1))
}

/// Lays spans of any curves, in any order.
pub(super) fn lay_spans(map: &mut PlanarMap, mut spans: Vec<Span>, tolerance: f64) -> Result<()> {
    spans.sort_by(|a, b| (a.curve, a.segment).cmp(&(b.curve, b.segment)).then(a.t0.total_cmp(&b.t0)));
    Span::join_runs(&mut spans);
    map.insert_spans(&spans, tolerance)
}

/// The bounded faces on either side of some links.
pub(super) fn faces_beside(map: &PlanarMap, links: impl IntoIterator<Item = LinkId>) -> BTreeSet<FaceId> {
    links.into_iter().flat_map(|link| map.faces_at(link)).filter(|&face| face != FaceId::OUTSIDE).collect()
}

/// A point well inside a bounded face: half way across it from one of its longest links.
pub(super) fn inner_point(map: &PlanarMap, face: FaceId) -> Option<Point> {
    const TRIES: usize = 4;
    let mut segments: Vec<Segment> = map.boundary(face).into_iter().map(|half| map.segment(half)).collect();
    segments.sort_by(|a, b| b.hull().size().max_side().total_cmp(&a.hull().size().max_side()));
    let reach = map.area(face).sqrt();
    let across = |segment: &Segment| {
        // Off the middle, where symmetric drawings have their crossings.
        let (from, inward) = (segment.eval(0.47), segment.tangent(0.47).turn_90() * reach);
        let crossings = map.links_crossing(from, from + inward);
        let free = crossings.into_iter().map(|(_, t)| t).find(|&t| t > 1e-3).unwrap_or(1.0);
        [free / 2.0, 1e-4].map(|t| from + inward * t)
    };
    segments.iter().take(TRIES).flat_map(across).find(|&point| map.face_at(point) == face)
}
