//! Taking links and curves off a map.

use super::cycles::Weights;
use super::parts::Link;
use super::{CurveId, HalfEdgeId, LinkId, NodeId, PlanarMap, Span, Spans};
use crate::kernel::grid::orient;

impl PlanarMap {
    /// Where faces merge, the largest of them as they were gives its paint.
    pub fn erase(&mut self, links: &[LinkId]) {
        let (mut weights, mut ends) = (Weights::default(), Vec::new());
        for &link in links {
            if self.links.holds(link.0) {
                ends.extend(link.halves().map(|half| self.origin(half)));
                self.remove_link(link, &mut weights);
            }
        }
        ends.into_iter().for_each(|node| self.heal(node));
    }

    /// Takes a curve's spans off the map. A link that another curve shares stays.
    pub fn remove_curve(&mut self, curve: CurveId) {
        let (mut own, mut ends) = (Vec::new(), Vec::new());
        for link in self.curve_links(curve) {
            let others: Spans = self.spans(link).filter(|span| span.curve != curve).cloned().collect();
            if others.is_empty() {
                own.push(link);
                continue;
            }
            let nodes = link.halves().map(|half| self.origin(half));
            let rest = Link::new(others, self.links[link.0].bends().to_vec());
            self.replace_chain(&[link.forward()], &nodes, vec![rest]);
            ends.extend(nodes);
        }
        self.erase(&own);
        ends.into_iter().for_each(|node| self.heal(node));
    }

    /// Removes a node that is left in the middle of a segment. Its cell stays as a bend between
    /// chords, so nothing moves on the grid.
    fn heal(&mut self, node: NodeId) {
        if !self.nodes.holds(node.0) {
            return;
        }
        let first = self.nodes[node.0].half.twin();
        let Some(second) = self.only_next(first).filter(|second| second.link() != first.link()) else { return };
        let Some(link) = self.fused(first, second) else { return };
        let ends = [self.origin(first), self.origin(second.twin())];
        let whole = self.source(&link.span).part_between(
            link.span.t0,
            link.span.t1,
            self.position(ends[0]),
            self.position(ends[1]),
        );
        // A node that a weld drew off its curve gives the edge its shape, and stays.
        // So does the tip of a hairpin.
        let [before, after] = [first.twin(), second].map(|half| self.segment(half).eval(0.1) - self.position(node));
        if whole.nearest(self.position(node)).1 <= self.grid.step && before.dot(after) < 0.0 {
            self.replace_chain(&[first, second], &ends, vec![link]);
        }
    }

    /// One link for two halves in a row, if all their spans run into each other.
    fn fused(&self, first: HalfEdgeId, second: HalfEdgeId) -> Option<Link> {
        let [before, after] = [first, second].map(|half| self.links[half.link().0].directed(half.is_forward()));
        let extended = |span: &Span| {
            after.spans().find(|next| span.runs_into(next)).map(|next| Span { t1: next.t1, ..span.clone() })
        };
        let spans: Spans = before.spans().map(extended).collect::<Option<_>>()?;
        if spans.len() != after.spans().count() || spans[0].t0 == spans[0].t1 {
            return None;
        }
        let share = (before.span.t1 - before.span.t0) / (spans[0].t1 - spans[0].t0);
        let (cell, neighbours) =
            (self.cell(self.origin(second)), [first.twin(), second].map(|half| self.heading(half)));
        let is_needless = self.source(&spans[0]).is_line() && orient(neighbours[0], cell, neighbours[1]) == 0;
        let bends = (before.bends().iter().map(|&(at, cell)| (at * share, cell)))
            .chain((!is_needless).then_some((share, cell)))
            .chain(after.bends().iter().map(|&(at, cell)| (share + at * (1.0 - share), cell)));
        Some(Link::new(spans, bends))
    }
}
