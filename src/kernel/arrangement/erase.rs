//! Taking links and curves off a map.

use super::records::Link;
use super::{Arrangement, CurveId, HalfEdgeId, LinkId, NodeId, Span, Spans, Tag};
use crate::kernel::grid::orient;

/// How far along each link the two sides of a node are compared, to tell a hairpin from a way through.
const BESIDE_NODE: f64 = 0.1;

impl<T: Tag> Arrangement<T> {
    /// Removes links, and then the nodes that are no longer needed. A link may be named twice.
    pub fn erase(&mut self, links: &[LinkId]) {
        for node in self.remove_links(links) {
            self.heal(node);
        }
    }

    /// Removes links, and changes no other. Returns the nodes at their ends, some of which have gone too.
    pub fn remove_links(&mut self, links: &[LinkId]) -> Vec<NodeId> {
        let mut ends = Vec::new();
        for &link in links {
            if self.holds_link(link) {
                ends.extend(link.halves().map(|half| self.origin(half)));
                self.remove_link(link);
            }
        }
        ends
    }

    /// Takes all of a curve's spans away. A link that another curve shares stays.
    pub fn remove_curve(&mut self, curve: CurveId) {
        self.remove_spans(&self.curve_links(curve), |span| span.curve == curve);
    }

    /// Takes the spans that are `unwanted` off some links, each named once. A link goes with its last span.
    pub fn remove_spans(&mut self, links: &[LinkId], unwanted: impl Fn(&Span<T>) -> bool) {
        let (mut bare, mut ends) = (Vec::new(), Vec::new());
        for &link in links {
            let others: Spans<T> = self.spans(link).filter(|span| !unwanted(span)).cloned().collect();
            if others.is_empty() {
                bare.push(link);
                continue;
            }
            let nodes = link.halves().map(|half| self.origin(half));
            let rest = Link::new(others, self.links[link.0].bends().to_vec());
            self.replace_chain(&[link.forward()], &nodes, vec![rest]);
            ends.extend(nodes);
        }
        self.erase(&bare);
        for node in ends {
            self.heal(node);
        }
    }

    /// Removes all the nodes that are not needed, as after building from only some of another's links.
    pub fn heal_all(&mut self) {
        for node in self.nodes().collect::<Vec<_>>() {
            self.heal(node);
        }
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
        let [before, after] =
            [first.twin(), second].map(|half| self.segment(half).eval(BESIDE_NODE) - self.position(node));
        if whole.nearest(self.position(node)).1 <= self.grid.step && before.dot(after) < 0.0 {
            self.replace_chain(&[first, second], &ends, vec![link]);
        }
    }

    /// One link for two halves in a row, if all their spans run into each other.
    fn fused(&self, first: HalfEdgeId, second: HalfEdgeId) -> Option<Link<T>> {
        let [before, after] = [first, second].map(|half| self.links[half.link().0].directed(half.is_forward()));
        let extended = |span: &Span<T>| {
            after.spans().find(|next| span.runs_into(next)).map(|next| Span { t1: next.t1, ..span.clone() })
        };
        let spans: Spans<T> = before.spans().map(extended).collect::<Option<_>>()?;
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
