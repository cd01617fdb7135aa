//! Vertices and edges, as users see them: chains of links that one curve runs through.

use std::sync::Arc;

use super::{CurveId, HalfEdgeId, LinkId, NodeId, PlanarMap, Span};
use crate::geometry::Path;
use crate::kernel::rings::{self, Run};
use crate::picture::{Color, Ink};

/// A curve that turns by less than this between two segments, in radians, has no corner there.
const SMOOTH: f64 = 0.01;

impl PlanarMap {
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
            if !is_taken[link.0 as usize] {
                let edge = self.edge(link);
                edge.iter().for_each(|half| is_taken[half.link().0 as usize] = true);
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

    /// The topmost ink.
    pub fn ink(&self, link: LinkId) -> Option<&Arc<Ink>> {
        self.spans(link).filter(|span| span.ink.is_some()).max_by_key(|span| span.curve)?.ink.as_ref()
    }

    /// The topmost curve.
    pub fn curve_of(&self, link: LinkId) -> CurveId {
        self.spans(link).fold(CurveId(0), |top, span| top.max(span.curve))
    }

    pub fn set_ink(&mut self, link: LinkId, ink: Option<Arc<Ink>>) {
        if self.spans(link).any(|span| span.ink != ink) {
            self.ink_reach = self.ink_reach.max(ink.as_ref().map_or(0.0, |ink| ink.pen.reach()));
            self.damage_link(link);
            self.links.edit(link.0).spans_mut().for_each(|span| span.ink.clone_from(&ink));
            self.damage_link(link);
        }
    }

    /// The paint that waits on the left of a half.
    pub fn dormant(&self, half: HalfEdgeId) -> Option<Color> {
        self.spans(half.link()).find_map(|span| span.dormant[usize::from(!half.is_forward())])
    }

    pub fn set_dormant(&mut self, half: HalfEdgeId, paint: Option<Color>) {
        let side = usize::from(!half.is_forward());
        if self.spans(half.link()).any(|span| span.dormant[side] != paint) {
            self.links.edit(half.link().0).spans_mut().for_each(|span| span.dormant[side] = paint);
        }
    }

    /// Notes that a link's look changed. Dashes shift all along their curve when any of it changes.
    pub(super) fn damage_link(&mut self, link: LinkId) {
        let is_dashed = |span: &&Span| span.ink.as_ref().is_some_and(|ink| !ink.pen.dashes.is_empty());
        let dashed = self.spans(link).filter(is_dashed).flat_map(|span| &self.curves[span.curve.0].segments);
        self.damage(dashed.fold(self.link_box(link), |around, segment| around.union(segment.hull())));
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

    /// Whether one curve runs from the end of a span straight into another, in the same ink.
    fn goes_on(&self, span: &Span, next: &Span) -> bool {
        if span.curve != next.curve || span.ink != next.ink {
            return false;
        }
        // Segments in between, if any, were too short to survive the weld.
        let is_after = |first: &Span, second: &Span| first.segment < second.segment || self.curves[span.curve.0].closed;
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
