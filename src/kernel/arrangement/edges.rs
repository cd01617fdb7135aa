//! Vertices and edges, as users see them: chains of links that one curve runs through.

use super::{Arrangement, CurveId, HalfEdgeId, LinkId, NodeId, Span, Tag};
use crate::geometry::Path;
use crate::kernel::rings::{self, Run};

/// A curve that turns by less than this between two segments, in radians, has no corner there.
const SMOOTH: f64 = 0.01;

impl<T: Tag> Arrangement<T> {
    pub fn is_vertex(&self, node: NodeId) -> bool {
        self.onward(self.nodes[node.0].half.twin()).is_none()
    }

    /// The whole edge that a link is part of, in order.
    pub fn edge(&self, link: LinkId) -> Vec<HalfEdgeId> {
        self.run_through(link, |half| self.onward(half))
    }

    /// The part of that edge between the curve's corners.
    pub fn side(&self, link: LinkId) -> Vec<HalfEdgeId> {
        self.run_through(link, |half| {
            self.onward(half).filter(|&next| {
                let [this, that] = [half, next].map(|half| self.source(&self.links[half.link().0].span));
                let (before, after) = (self.segment(half).tangent(1.0), self.segment(next).tangent(0.0));
                std::ptr::eq(this, that) || (before - after).length() < SMOOTH
            })
        })
    }

    pub fn edges(&self) -> Vec<Vec<HalfEdgeId>> {
        let (mut edges, mut is_taken) = (Vec::new(), vec![false; self.links.limit()]);
        for link in self.links() {
            if !is_taken[link.0.index as usize] {
                let edge = self.edge(link);
                edge.iter().for_each(|half| is_taken[half.link().0.index as usize] = true);
                edges.push(edge);
            }
        }
        edges
    }

    /// A chain of halves as a path, with neighbouring pieces of one segment joined. It is closed if it ends at its start.
    pub fn path_along(&self, halves: &[HalfEdgeId]) -> Path {
        let (Some(&first), Some(&last)) = (halves.first(), halves.last()) else { return Path::default() };
        let mut runs = halves.iter().map(|&half| self.run(half, false)).collect();
        let end = self.origin(last.twin());
        Path { segments: rings::chain(&mut runs, self.position(end)), closed: end == self.origin(first) }
    }

    /// The latest of the curves on a link.
    pub fn curve_of(&self, link: LinkId) -> CurveId {
        self.spans(link).fold(CurveId(0), |top, span| top.max(span.curve))
    }

    /// Changes the tags of a link's spans, or hands a span to a curve with the very same path.
    pub fn retag(&mut self, link: LinkId, change: impl Fn(&mut Span<T>)) {
        self.report_link(link, false);
        self.links.edit(link.0).spans_mut().for_each(change);
        self.report_link(link, true);
    }

    pub(super) fn run(&self, half: HalfEdgeId, is_pinned: bool) -> Run<'_> {
        let span = &self.links[half.link().0].span;
        let t = if half.is_forward() { [span.t0, span.t1] } else { [span.t1, span.t0] };
        Run { segment: Some(self.source(span)), t, from: self.position(self.origin(half)), is_pinned }
    }

    /// The only other half at the end of a half, if there is just one.
    pub(super) fn only_next(&self, half: HalfEdgeId) -> Option<HalfEdgeId> {
        let next = self.next(half);
        (next != half.twin() && self.next(next.twin()) == half.twin()).then_some(next)
    }

    /// The half that carries an edge on, unless this one ends at a vertex.
    fn onward(&self, half: HalfEdgeId) -> Option<HalfEdgeId> {
        let next = self.only_next(half)?;
        let all_go_on = |from: HalfEdgeId, to: HalfEdgeId| {
            self.spans(from.link()).all(|span| {
                self.spans(to.link())
                    .any(|other| self.goes_on(&span.directed(from.is_forward()), &other.directed(to.is_forward())))
            })
        };
        (all_go_on(half, next) && all_go_on(next.twin(), half.twin())).then_some(next)
    }

    /// Whether one curve runs from the end of a span straight into another, with the same tag.
    fn goes_on(&self, span: &Span<T>, next: &Span<T>) -> bool {
        if span.curve != next.curve || span.tag != next.tag {
            return false;
        }
        // Segments in between, if any, were too short to survive the weld.
        let is_after =
            |first: &Span<T>, second: &Span<T>| first.segment < second.segment || self.curves[span.curve.0].closed;
        (span.segment == next.segment && span.t1 == next.t0 && (span.t0 < span.t1) == (next.t0 < next.t1))
            || ((span.t1, next.t0) == (1.0, 0.0) && is_after(span, next))
            || ((span.t1, next.t0) == (0.0, 1.0) && is_after(next, span))
    }

    fn run_through(&self, link: LinkId, step: impl Fn(HalfEdgeId) -> Option<HalfEdgeId>) -> Vec<HalfEdgeId> {
        let walk = |first: HalfEdgeId| {
            std::iter::successors(Some(first), |&half| step(half).filter(|next| next.link() != link))
        };
        let ahead: Vec<HalfEdgeId> = walk(link.forward()).collect();
        if ahead.last().and_then(|&last| step(last)).is_some() {
            return ahead;
        }
        let mut run: Vec<HalfEdgeId> = walk(link.forward().twin()).skip(1).map(HalfEdgeId::twin).collect();
        run.reverse();
        run.extend(ahead);
        run
    }
}
