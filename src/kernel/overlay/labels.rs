//! Labels the faces of an overlay, by going from each to its neighbours.
//!
//! Invariant: the labeler has been told of every source between the outside and the face that it is
//! asked about. Winding numbers do not depend on the way there, so any way will do.

use std::ops::Range;

use super::graph::Graph;
use super::ids::{CycleId, HalfEdgeId};
use super::{Overlay, Welded};
use crate::base::{IndexVec, JaggedVec, NONE, ReadAhead, TypedIndex};

/// Says what a face is from the segments crossed on the way to it. The outside has label 0.
pub trait FaceLabeler {
    /// A source was crossed, from its right to its left if `by` is 1, and the other way if −1.
    fn cross(&mut self, source: u32, by: i32);
    fn label(&mut self) -> u32;
    /// All that the labeler knows of the face that it is at, if that is always so little.
    fn save(&self) -> Option<[i32; 2]> {
        None
    }
    /// Goes back to a face that was saved.
    fn restore(&mut self, _saved: [i32; 2]) {}
}

/// For each cycle, the holes whose host it is. They are in the same face as it.
struct Guests(JaggedVec<CycleId>);

impl Guests {
    fn of(graph: &Graph) -> Self {
        let outside = graph.cycles.len();
        let entries = graph.holes.iter().map(|hole| (hole.host.index().min(outside) as u32, hole.cycle));
        Self(JaggedVec::new(outside + 1, entries))
    }

    #[inline]
    fn at(&self, host: CycleId) -> &[CycleId] {
        &self.0[host.index()]
    }

    fn of_outside(&self) -> &[CycleId] {
        &self.0[self.0.len() - 1]
    }
}

/// A cycle on the way of a depth-first walk.
struct OpenCycle {
    /// Those of its halves that are still to be looked across, as places in the list of all cycles.
    untried: Range<u32>,
    /// The half to step back over after them, if it is the last of its face to be left.
    way_back: Option<HalfEdgeId>,
}

impl Overlay<'_> {
    /// Tells the labeler of a step from the left of a half to its right.
    #[inline]
    fn step_over(&self, half: HalfEdgeId, labeler: &mut impl FaceLabeler) {
        for member in self.graph.bundle(half) {
            let (piece, by) = (self.graph.edges[member.edge()].piece, if member.is_forward() { -1 } else { 1 });
            labeler.cross(self.source_of(piece), by);
            if let Some(Welded { pieces, followers }) = &self.welded {
                for follower in followers[piece.index()].iter().map(|&follower| &pieces[follower]) {
                    let same_way = matches!(follower.coincident_with, Some((_, true)));
                    labeler.cross(follower.source, if same_way { by } else { -by });
                }
            }
        }
    }

    /// The label on the left of each half.
    pub(super) fn label(&self, labeler: &mut impl FaceLabeler) -> IndexVec<HalfEdgeId, u32> {
        let guests = Guests::of(&self.graph);
        let labels = match labeler.save() {
            Some(outside) => self.sweep(&guests, labeler, outside),
            None => self.walk(&guests, labeler),
        };
        let cycle = &self.graph.cycle;
        IndexVec::tabulate(cycle.len(), |half| labels.get(cycle[half]).copied().unwrap_or(0))
    }

    /// For a labeler that can be saved, and so can jump. Each labelled cycle labels its neighbours, in
    /// the order of memory. One that is labelled after the sweep has passed it has its turn at once.
    fn sweep(&self, guests: &Guests, labeler: &mut impl FaceLabeler, outside: [i32; 2]) -> IndexVec<CycleId, u32> {
        let Graph { cycles, cycle, edges, .. } = &self.graph;
        let mut labels: IndexVec<CycleId, u32> = vec![NONE; cycles.len()].into();
        let mut saved: IndexVec<CycleId, [i32; 2]> = vec![outside; cycles.len()].into();
        guests.of_outside().iter().for_each(|&hole| labels[hole] = 0);
        let (mut waiting, mut ahead) = (Vec::new(), (ReadAhead::new(&cycle.items), ReadAhead::new(&edges.items)));
        for front in labels.ids() {
            let first_half = cycles[front.index()][0];
            ahead.0.reach(first_half.index());
            ahead.1.reach(first_half.edge().index());
            if labels[front] != NONE {
                waiting.push(front);
            }
            while let Some(here) = waiting.pop() {
                let mut reach = |there: CycleId, over: Option<HalfEdgeId>| {
                    if labels[there] == NONE {
                        labeler.restore(saved[here]);
                        if let Some(half) = over {
                            self.step_over(half, labeler);
                        }
                        (labels[there], saved[there]) = (labeler.label(), labeler.save().unwrap_or(outside));
                        if there < front {
                            waiting.push(there);
                        }
                    }
                };
                guests.at(here).iter().for_each(|&hole| reach(hole, None));
                cycles[here.index()].iter().for_each(|&half| reach(cycle[half.twin()], Some(half)));
            }
        }
        labels
    }

    /// For any other labeler: goes through the faces depth first, telling it of each step there and back.
    fn walk(&self, guests: &Guests, labeler: &mut impl FaceLabeler) -> IndexVec<CycleId, u32> {
        let Graph { cycles, cycle, .. } = &self.graph;
        let mut labels: IndexVec<CycleId, u32> = vec![NONE; cycles.len()].into();
        let (mut open, mut same_face) = (Vec::new(), guests.of_outside().to_vec());
        let (mut label, mut way_back) = (0, None);
        // Each turn labels a face or closes a cycle, and none does either twice.
        loop {
            while let Some(member) = same_face.pop() {
                same_face.extend(guests.at(member));
                labels[member] = label;
                let Range { start, end } = cycles.range(member.index());
                open.push(OpenCycle { untried: start as u32..end as u32, way_back: way_back.take() });
            }
            let Some(here) = open.last_mut() else { return labels };
            let mut halves = here.untried.by_ref().map(|place| cycles.items[place as usize]);
            if let Some(half) = halves.find(|half| labels[cycle[half.twin()]] == NONE) {
                // A face is always entered by its outer cycle: its holes enclose only what lies beyond it.
                self.step_over(half, labeler);
                same_face.push(cycle[half.twin()]);
                (label, way_back) = (labeler.label(), Some(half.twin()));
            } else if let Some(half) = open.pop().and_then(|closed| closed.way_back) {
                self.step_over(half, labeler);
            }
        }
    }
}
