//! The curves as they were drawn, and what survives of them.

use super::{Arrangement, CurveId, HalfEdgeId, LinkId, Span, Tag};
use crate::geometry::{Path, Segment};

impl<T: Tag> Arrangement<T> {
    /// The curve as it was drawn, erased spans included.
    pub fn curve(&self, curve: CurveId) -> &Path {
        &self.curves[curve.0]
    }

    /// Every curve's index is less than this.
    pub fn curve_limit(&self) -> usize {
        self.curves.items().len()
    }

    /// Adds a curve with no spans yet.
    pub fn add_curve(&mut self, path: Path) -> CurveId {
        CurveId(self.curves.push(path))
    }

    /// Changes a curve that has no spans.
    pub fn set_curve(&mut self, curve: CurveId, path: Path) {
        self.curves.set(curve.0, path);
    }

    pub fn curve_links(&self, curve: CurveId) -> Vec<LinkId> {
        self.curve_links_near(curve, &self.curve(curve).segments)
    }

    /// The links of a curve that lie along some parts of it, and perhaps others of its links.
    pub fn curve_links_near(&self, curve: CurveId, parts: &[Segment]) -> Vec<LinkId> {
        let mut links = Vec::new();
        for part in parts {
            self.links_near(part, self.max_weld_shift + self.grid.step, |link| {
                if self.spans(link).any(|span| span.curve == curve) {
                    links.push(link);
                }
            });
        }
        links.sort_unstable();
        links.dedup();
        links
    }

    /// The surviving spans in order, with `t0 < t1`, and alike neighbours joined.
    pub fn curve_spans(&self, curve: CurveId) -> Vec<Span<T>> {
        let placed = self.spans_in_order(self.curve_links(curve), |span| span.curve == curve);
        let mut spans: Vec<Span<T>> = placed.into_iter().map(|(span, _)| span).collect();
        Span::join_runs(&mut spans);
        spans
    }

    /// The `wanted` spans on some links, in order along their curves. Each runs the way of its
    /// curve, and comes with the half-edge that does too.
    pub fn spans_in_order(
        &self,
        links: impl IntoIterator<Item = LinkId>,
        wanted: impl Fn(&Span<T>) -> bool,
    ) -> Vec<(Span<T>, HalfEdgeId)> {
        let mut placed = Vec::new();
        for link in links {
            for span in self.spans(link).filter(|span| wanted(span)) {
                placed.push((span.directed(span.is_forward()), link.forward().directed(span.is_forward())));
            }
        }
        placed.sort_by(|(p, _), (q, _)| p.order(q));
        placed.dedup();
        placed
    }
}
