//! Puts links between nodes and takes them away. The callers see to it that no chords cross.

use std::cmp::Ordering;

use smallvec::SmallVec;

use super::ids::CycleId;
use super::records::{HalfEdge, Link, Node};
use super::{Arrangement, HalfEdgeId, LinkEvent, LinkId, NodeId, Tag};
use crate::geometry::Point;
use crate::kernel::grid::{Cell, by_angle};

impl<T: Tag> Arrangement<T> {
    /// A node that must get a link before anything else is done.
    pub(super) fn add_node(&mut self, at: Point) -> NodeId {
        NodeId(self.nodes.add(Node { at, half: HalfEdgeId::NONE }))
    }

    /// Stores a link whose halves lead only to each other.
    pub(super) fn store_link(&mut self, ends: [NodeId; 2], mut link: Link<T>) -> LinkId {
        if !self.source(&link.span).is_line() {
            link.mark_curved();
        }
        for span in link.spans() {
            let source = self.source(span);
            let off = |t: f64, end: NodeId| source.unwelded(t).distance_squared(self.position(end));
            self.max_weld_shift = self.max_weld_shift.max(off(span.t0, ends[0]).max(off(span.t1, ends[1])).sqrt());
        }
        let id = LinkId(self.links.add(link));
        for (half, origin) in id.halves().into_iter().zip(ends) {
            let twin = half.twin().0.index;
            let generation = id.0.generation;
            self.halves.put(half.0, HalfEdge { generation, origin, next: twin, previous: twin, cycle: CycleId::NONE });
        }
        id
    }

    pub(super) fn chain(&mut self, half: HalfEdgeId, next: HalfEdgeId) {
        self.halves.edit(half.0).next = next.0.index;
        self.halves.edit(next.0).previous = half.0.index;
    }

    /// Adds a link, which may split a face or join an island to something.
    pub(super) fn add_link(&mut self, ends: [NodeId; 2], link: Link<T>) -> LinkId {
        let id = self.store_link(ends, link);
        // An end with neighbours goes first, and saves a search for the face.
        let half = if self.nodes[ends[0].0].half == HalfEdgeId::NONE { id.forward().twin() } else { id.forward() };
        let cycle = match self.attach(half) {
            Some(neighbour) => self.halves[neighbour.0].cycle,
            None => self.new_island(half),
        };
        self.cycles.edit(cycle).length += 2;
        self.halves.edit(half.0).cycle = cycle;
        self.halves.edit(half.twin().0).cycle = cycle;
        let met = self.slot(half.twin()).map(|neighbour| self.halves[neighbour.0].cycle);
        if let Some(other) = met.filter(|&other| other != cycle) {
            self.join_cycles(cycle, other);
        }
        self.attach(half.twin());
        if met == Some(cycle) {
            self.split_face(half);
        }
        self.enter(id, true);
        id
    }

    /// Removes a link, which may merge two faces or set an island free, and any node that it leaves bare.
    pub(super) fn remove_link(&mut self, link: LinkId) {
        let halves = link.halves();
        self.enter(link, false);
        let is_border = self.face(halves[0]) != self.face(halves[1]);
        if is_border {
            self.merge_faces(halves[0]);
        }
        let cycle = self.halves[halves[0].0].cycle;
        let left = halves.map(|half| self.detach(half));
        self.links.remove(link.0);
        self.cycles.edit(cycle).length -= 2;
        match left {
            [Some(one), Some(other)] if !is_border => self.split_island(one, other),
            [_, Some(half)] => self.cycles.edit(cycle).half = half,
            [Some(half), None] if !is_border => self.cycles.edit(cycle).half = half,
            _ => self.drop_island(cycle),
        }
    }

    /// Puts new links in the place of a chain of old ones, with the same faces beside them.
    /// `nodes` has the same ends as the chain. Returns the new links.
    pub(super) fn replace_chain(
        &mut self,
        old: &[HalfEdgeId],
        nodes: &[NodeId],
        links: Vec<Link<T>>,
    ) -> SmallVec<[LinkId; 4]> {
        let (first, last) = (old[0], old[old.len() - 1]);
        let cycles = [first, first.twin()].map(|half| self.halves[half.0].cycle);
        let mut gain = -old.iter().map(|&half| self.swept(half)).sum::<f64>();
        for half in old {
            self.enter(half.link(), false);
        }
        let new: SmallVec<[LinkId; 4]> = links
            .into_iter()
            .zip(nodes.windows(2))
            .map(|(link, ends)| self.store_link([ends[0], ends[1]], link))
            .collect();
        let (head, tail) = (new[0].forward(), new[new.len() - 1].forward());
        // The chain may be its own neighbour, at a free end or in a loop.
        let arriving = |half: HalfEdgeId| {
            if half == last {
                tail
            } else if half == first.twin() {
                head.twin()
            } else {
                half
            }
        };
        let leaving = |half: HalfEdgeId| {
            if half == first {
                head
            } else if half == last.twin() {
                tail.twin()
            } else {
                half
            }
        };
        let joints = [
            (arriving(self.previous(first)), head),
            (tail, leaving(self.next(last))),
            (arriving(self.previous(last.twin())), tail.twin()),
            (head.twin(), leaving(self.next(first.twin()))),
        ];
        for (half, next) in joints {
            self.chain(half, next);
        }
        for pair in new.windows(2) {
            self.chain(pair[0].forward(), pair[1].forward());
            self.chain(pair[1].forward().twin(), pair[0].forward().twin());
        }
        for (&link, &node) in new.iter().zip(nodes) {
            self.halves.edit(link.forward().0).cycle = cycles[0];
            self.halves.edit(link.forward().twin().0).cycle = cycles[1];
            self.nodes.edit(node.0).half = link.forward();
            gain += self.swept(link.forward());
            self.enter(link, true);
        }
        self.nodes.edit(nodes[new.len()].0).half = tail.twin();
        for (cycle, half, gain) in [(cycles[0], head, gain), (cycles[1], head.twin(), -gain)] {
            let record = self.cycles.edit(cycle);
            (record.half, record.length) = (half, record.length + new.len() as u32 - old.len() as u32);
            self.add_area(cycle, gain);
        }
        for &half in &old[1..] {
            self.nodes.remove(self.origin(half).0);
        }
        for half in old {
            self.links.remove(half.link().0);
        }
        new
    }

    /// Whether a half would keep its place around its node if it set out towards `heading`.
    pub(super) fn can_turn(&self, half: HalfEdgeId, heading: Cell) -> bool {
        let (before, after) = (self.next(half.twin()), self.previous(half).twin());
        let center = self.cell(self.origin(half));
        let [low, high] = [before, after].map(|half| self.heading(half));
        let is_less = |a: Cell, b: Cell| by_angle(center, a, b) == Ordering::Less;
        let (is_above, is_below) = (is_less(low, heading), is_less(heading, high));
        before == half || if is_less(low, high) { is_above && is_below } else { is_above || is_below }
    }

    /// Puts a link into the index or takes it out, and reports that.
    fn enter(&mut self, link: LinkId, is_in: bool) {
        self.index.change(self.entry(link), is_in);
        self.report_link(link, is_in);
    }

    pub(super) fn report_link(&mut self, link: LinkId, is_added: bool) {
        let (bounds, spans) = (self.link_box(link), self.spans(link).cloned().collect());
        self.report.links.push(LinkEvent { link, is_added, bounds, spans });
    }

    /// The half at a new half's node that comes just before it, counter-clockwise.
    fn slot(&self, half: HalfEdgeId) -> Option<HalfEdgeId> {
        let node = self.origin(half);
        if self.nodes[node.0].half == HalfEdgeId::NONE {
            return None;
        }
        let (center, heading) = (self.cell(node), self.heading(half));
        let is_less = |a: Cell, b: Cell| by_angle(center, a, b) == Ordering::Less;
        let holds = |low: Cell, high: Cell| {
            let (is_above, is_below) = (is_less(low, heading), !is_less(high, heading));
            if is_less(low, high) { is_above && is_below } else { is_above || is_below }
        };
        // Both ways round at once, since spokes are often drawn in order. The sectors cover the whole
        // turn, so this ends.
        let with_heading = |half: HalfEdgeId| (half, self.heading(half));
        let mut up = with_heading(self.nodes[node.0].half);
        let mut down = up;
        loop {
            let above = with_heading(self.previous(up.0).twin());
            if holds(up.1, above.1) {
                return Some(up.0);
            }
            let below = with_heading(self.next(down.0.twin()));
            if holds(below.1, down.1) {
                return Some(below.0);
            }
            (up, down) = (above, below);
        }
    }

    /// Hooks a half in at its node, and returns its slot there.
    fn attach(&mut self, half: HalfEdgeId) -> Option<HalfEdgeId> {
        let slot = self.slot(half);
        match slot {
            Some(neighbour) => {
                self.chain(self.previous(neighbour), half);
                self.chain(half.twin(), neighbour);
            }
            None => self.nodes.edit(self.origin(half).0).half = half,
        }
        slot
    }

    /// Unhooks a half from its node, and returns one that still leaves it.
    fn detach(&mut self, half: HalfEdgeId) -> Option<HalfEdgeId> {
        let (node, neighbour) = (self.origin(half), self.next(half.twin()));
        if neighbour == half {
            self.nodes.remove(node.0);
            return None;
        }
        self.chain(self.previous(half), neighbour);
        self.chain(half.twin(), half);
        self.nodes.edit(node.0).half = neighbour;
        Some(neighbour)
    }
}
