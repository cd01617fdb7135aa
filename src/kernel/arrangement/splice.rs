//! The last step of an insertion: the links of a neighbourhood give way to its pending links.
//!
//! Old links go first. One that has only gained nodes is cut where it lies, and no face notices.
//! One that a weld has run into others is removed and added again, and the faces around it are
//! reported as redrawn. Only then do the new links split faces, so each split is of a known face.

use rustc_hash::FxHashMap;

use super::insert::Neighbourhood;
use super::labels::continued_faces;
use super::pending::{Directed, PendingLinks};
use super::{Arrangement, Border, FaceEvent, FaceId, HalfEdgeId, LinkId, NodeId, Tag};
use crate::base::JaggedVec;
use crate::kernel::grid::Cell;

/// A new node within so many grid steps of an old link is on it: no island fits between the two.
const ON_COURSE: f64 = 4.0;

/// How far the splicing of a neighbourhood has come.
struct Splice<'a, T> {
    near: &'a Neighbourhood<T>,
    pending: &'a PendingLinks,
    /// The node of the arrangement that each node of the noded curves is.
    nodes: Vec<Option<NodeId>>,
    /// The half-edge that each pending link has become.
    built: Vec<Option<HalfEdgeId>>,
}

impl<T: Tag> Arrangement<T> {
    /// Returns the half-edges along each new source.
    pub(super) fn splice(&mut self, near: &Neighbourhood<T>, pending: &PendingLinks) -> JaggedVec<HalfEdgeId> {
        let (nodes, built) = (vec![None; pending.noded.cells.len()], vec![None; pending.all.len()]);
        let mut splice = Splice { near, pending, nodes, built };
        let mut touched = Vec::new();
        for (index, link) in near.links.iter().enumerate().filter_map(|(index, link)| Some((index, (*link)?))) {
            for (end, half) in splice.ends(index).into_iter().zip(link.halves()) {
                splice.nodes[end as usize] = Some(self.origin(half));
            }
            let first = pending.chains[index][0];
            if near.is_unchanged(pending, index) && pending.all[first.link].ranges.len() == 1 {
                splice.built[first.link] = Some(link.forward().directed(first.is_forward));
            } else {
                touched.push((index, link));
            }
        }
        self.replace_old_links(&mut splice, &touched);

        for link in 0..pending.all.len() {
            self.build(&mut splice, link);
        }
        let mut chains = JaggedVec::default();
        for source in (0..near.links.len()).filter(|&source| near.links[source].is_none()) {
            for step in &pending.chains[source] {
                chains.items.push(self.build(&mut splice, step.link).directed(step.is_forward));
            }
            chains.close();
        }
        chains
    }

    fn replace_old_links(&mut self, splice: &mut Splice<'_, T>, touched: &[(usize, LinkId)]) {
        let old_faces: FxHashMap<usize, [FaceId; 2]> =
            touched.iter().map(|&(source, link)| (source, self.faces_at(link))).collect();
        let old_areas: FxHashMap<FaceId, f64> =
            old_faces.values().flatten().map(|&face| (face, self.area(face))).collect();
        let events = self.report.faces.len();
        // Removing a link asks which way cycles run, so the shifted ones go while no chords cross.
        let is_shifted = self.shifted(splice, touched);
        let (shifted, cut): (Vec<_>, Vec<_>) = touched.iter().zip(is_shifted).partition(|&(_, is_shifted)| is_shifted);
        let mut any_removed = !shifted.is_empty();
        for (&(source, link), _) in shifted {
            self.take_out(splice, source, link);
        }
        for (&(source, link), _) in cut {
            if self.keeps_its_place(splice, source, link) {
                self.cut_in_place(splice, source, link);
            } else {
                self.take_out(splice, source, link);
                any_removed = true;
            }
        }
        if !any_removed {
            return;
        }

        let pending = splice.pending;
        let mut redrawn: Vec<usize> =
            touched.iter().flat_map(|&(source, _)| &pending.chains[source]).map(|step| step.link).collect();
        redrawn.sort_unstable();
        redrawn.dedup();
        let halves: Vec<HalfEdgeId> = redrawn.iter().map(|&link| self.build(splice, link)).collect();
        let border = |(&link, half): (&usize, HalfEdgeId)| {
            pending.all[link].border(self, half, |source| old_faces.get(&source).copied())
        };
        let borders: Vec<Border<FaceId>> = redrawn.iter().zip(halves).map(border).collect();
        let continued = continued_faces(&borders, &old_areas, |face| self.area(face));
        // The merges and splits on the way mean nothing to the owner.
        self.report.faces.truncate(events);
        self.report.faces.push(FaceEvent::Redrawn(continued));
    }

    /// Which of the touched links cannot simply be cut: those that now share a node or a pending link
    /// with an old link, even with themselves, and those that a weld has drawn off their course.
    fn shifted(&self, splice: &Splice<'_, T>, touched: &[(usize, LinkId)]) -> Vec<bool> {
        let Splice { pending, near, .. } = splice;
        let inner_nodes = |source: usize| pending.chains[source][1..].iter().map(|&step| pending.start(step));
        let mut visits: Vec<u32> = splice.nodes.iter().map(|node| u32::from(node.is_some())).collect();
        for node in touched.iter().flat_map(|&(source, _)| inner_nodes(source)) {
            visits[node as usize] += 1;
        }
        let is_shifted = |&(source, link): &(usize, LinkId)| {
            let is_shared = |step: &Directed| {
                pending.all[step.link].ranges.iter().filter(|range| near.links[range.source as usize].is_some()).count()
                    > 1
            };
            let is_off_course = |step: &Directed| {
                let own = pending.all[step.link].ranges.iter().find(|range| range.source as usize == source);
                let on_course =
                    own.map(|range| near.sources[source].segment.eval(range.t[usize::from(!step.is_forward)]));
                let place = self.place(&pending.noded, pending.start(*step));
                on_course.is_some_and(|on_course| on_course.distance(place) > ON_COURSE * self.grid.step)
            };
            inner_nodes(source).any(|node| visits[node as usize] > 1)
                || pending.chains[source].iter().any(is_shared)
                || pending.chains[source][1..].iter().any(is_off_course)
                || !self.keeps_its_place(splice, source, link)
        };
        touched.iter().map(is_shifted).collect()
    }

    /// Whether a link's pending links leave its two ends between the same neighbours as it does.
    fn keeps_its_place(&self, splice: &Splice<'_, T>, source: usize, link: LinkId) -> bool {
        let chain = &splice.pending.chains[source];
        self.can_turn(link.forward(), splice.heading(chain[0]))
            && self.can_turn(link.forward().twin(), splice.heading(chain[chain.len() - 1].reversed()))
    }

    fn take_out(&mut self, splice: &mut Splice<'_, T>, source: usize, link: LinkId) {
        let ends = link.halves().map(|half| self.origin(half));
        self.remove_link(link);
        for (end, node) in splice.ends(source).into_iter().zip(ends) {
            splice.nodes[end as usize] = self.nodes.holds(node.0).then_some(node);
        }
    }

    fn cut_in_place(&mut self, splice: &mut Splice<'_, T>, source: usize, link: LinkId) {
        let (pending, sources) = (splice.pending, &splice.near.sources);
        let chain = &pending.chains[source];
        let mut nodes: Vec<NodeId> = chain.iter().map(|&step| self.node_for(splice, pending.start(step))).collect();
        nodes.push(self.origin(link.forward().twin()));
        let record =
            |step: &Directed| self.link_for(sources, &pending.noded, &pending.all[step.link]).directed(step.is_forward);
        let records = chain.iter().map(record).collect();
        for (step, new) in chain.iter().zip(self.replace_chain(&[link.forward()], &nodes, records)) {
            splice.built[step.link] = Some(new.forward().directed(step.is_forward));
        }
    }

    /// The half-edge that runs the way of a pending link, which is added unless it is there.
    fn build(&mut self, splice: &mut Splice<'_, T>, index: usize) -> HalfEdgeId {
        if let Some(half) = splice.built[index] {
            return half;
        }
        let link = &splice.pending.all[index];
        let ends = link.ends.map(|end| self.node_for(splice, end));
        let added = self.add_link(ends, self.link_for(&splice.near.sources, &splice.pending.noded, link));
        *splice.built[index].insert(added.forward())
    }

    fn node_for(&mut self, splice: &mut Splice<'_, T>, node: u32) -> NodeId {
        *splice.nodes[node as usize].get_or_insert_with(|| self.add_node(self.place(&splice.pending.noded, node)))
    }
}

impl<T> Splice<'_, T> {
    /// The nodes of the noded curves at the ends of a source.
    fn ends(&self, source: usize) -> [u32; 2] {
        let chain = &self.pending.chains[source];
        [chain[0], chain[chain.len() - 1].reversed()].map(|step| self.pending.start(step))
    }

    /// The far end of the first chord of a pending link.
    fn heading(&self, step: Directed) -> Cell {
        let bends = &self.pending.all[step.link].bends;
        let bend = if step.is_forward { bends.first() } else { bends.last() };
        bend.map_or(self.pending.noded.cells[self.pending.start(step.reversed()) as usize], |bend| bend.1)
    }
}
