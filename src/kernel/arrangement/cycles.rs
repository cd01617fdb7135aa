//! Keeps cycles and faces right as links come and go. Of two cycles, only the shorter is walked.

use super::ids::CycleId;
use super::records::{Cycle, Face};
use super::{Arrangement, FaceEvent, FaceId, HalfEdgeId, Tag};
use crate::geometry::Rect;

/// With no more islands than this in a face, trying each is quicker than asking the index.
const FEW_ISLANDS: u32 = 12;

impl<T: Tag> Arrangement<T> {
    pub(super) fn holes(&self, face: FaceId) -> impl Iterator<Item = CycleId> + '_ {
        let some = |cycle: CycleId| (cycle != CycleId::NONE).then_some(cycle);
        std::iter::successors(some(self.faces[face.0].first_hole), move |&hole| some(self.cycles[hole].neighbours[1]))
    }

    pub(super) fn add_area(&mut self, cycle: CycleId, gain: f64) {
        self.cycles.edit(cycle).area += gain;
        self.faces.edit(self.cycles[cycle].face.0).area += gain;
    }

    /// Whether the chords of a ring of halves go round anything counter-clockwise.
    pub(super) fn is_counter_clockwise(&self, ring: impl Iterator<Item = HalfEdgeId>) -> bool {
        ring.flat_map(|half| self.chords(half)).fold(0_i64, |sum, chord| sum.wrapping_add(chord.swept())) > 0
    }

    /// Makes a new cycle, in no face yet, of the walk through a half-edge. Also says whether its chords
    /// run counter-clockwise.
    pub(super) fn new_cycle(&mut self, first: HalfEdgeId) -> (CycleId, bool) {
        let (length, area) =
            self.cycle_halves(first).fold((0, 0.0), |(length, area), half| (length + 1, area + self.swept(half)));
        let cycle = CycleId(self.cycles.add(Cycle {
            half: first,
            length,
            area,
            face: FaceId::NONE,
            neighbours: [CycleId::NONE; 2],
        }));
        self.relabel(first, cycle);
        (cycle, self.is_counter_clockwise(self.cycle_halves(first)))
    }

    /// Gives a cycle to a face, as its outer boundary or as a hole.
    pub(super) fn adopt(&mut self, face: FaceId, cycle: CycleId, is_outer: bool) {
        let (area, record) = (self.cycles[cycle].area, self.faces.edit(face.0));
        record.area += area;
        let mut after = CycleId::NONE;
        if is_outer {
            record.outer = cycle;
        } else {
            (after, record.first_hole, record.holes) = (record.first_hole, cycle, record.holes + 1);
        }
        if after != CycleId::NONE {
            self.cycles.edit(after).neighbours[0] = cycle;
        }
        let record = self.cycles.edit(cycle);
        (record.face, record.neighbours) = (face, [CycleId::NONE, after]);
    }

    /// Takes a cycle from its face, and returns the face and whether it was the outer one.
    fn release(&mut self, cycle: CycleId) -> (FaceId, bool) {
        let Cycle { face, area, neighbours: [before, after], .. } = self.cycles[cycle];
        self.cycles.edit(cycle).face = FaceId::NONE;
        let record = self.faces.edit(face.0);
        record.area -= area;
        if record.outer == cycle {
            record.outer = CycleId::NONE;
            return (face, true);
        }
        record.holes -= 1;
        match before {
            CycleId::NONE => record.first_hole = after,
            _ => self.cycles.edit(before).neighbours[1] = after,
        }
        if after != CycleId::NONE {
            self.cycles.edit(after).neighbours[0] = before;
        }
        (face, false)
    }

    /// An empty cycle for a link that touches nothing, in the face that holds it.
    pub(super) fn new_island(&mut self, half: HalfEdgeId) -> CycleId {
        // From its lower end: a ray along the top of some hatching would graze every line and meet none.
        let [a, b] = [half, half.twin()].map(|half| self.cell(self.origin(half)));
        let face = self.half_left_of(if a.y <= b.y { a } else { b }).map_or(FaceId::OUTSIDE, |hit| self.face(hit));
        let cycle =
            CycleId(self.cycles.add(Cycle { half, length: 0, area: 0.0, face, neighbours: [CycleId::NONE; 2] }));
        self.adopt(face, cycle, false);
        cycle
    }

    pub(super) fn drop_island(&mut self, cycle: CycleId) {
        self.release(cycle);
        self.cycles.remove(cycle);
    }

    /// Makes one cycle of two in the same face, which a link is about to join.
    pub(super) fn join_cycles(&mut self, one: CycleId, other: CycleId) {
        let ((face, is_outer), (_, other_is_outer)) = (self.release(one), self.release(other));
        let whole = self.absorb(one, other);
        self.adopt(face, whole, is_outer || other_is_outer);
    }

    /// Makes two faces of one, after a link has closed a ring.
    pub(super) fn split_face(&mut self, half: HalfEdgeId) {
        let old = self.halves[half.0].cycle;
        let (face, was_outer) = self.release(old);
        let (new, is_counter_clockwise) = self.part_cycle(half, half.twin());
        let (inner, rest) = if is_counter_clockwise { (new, old) } else { (old, new) };
        let guests = self.islands_inside(face, inner);
        self.adopt(face, rest, was_outer);
        let new_face = FaceId(self.faces.add(Face::EMPTY));
        self.report.faces.push(FaceEvent::Split { face, new: new_face });
        self.adopt(new_face, inner, true);
        for hole in guests {
            self.release(hole);
            self.adopt(new_face, hole, false);
        }
    }

    /// Makes two cycles of one, after the only link between them has gone.
    pub(super) fn split_island(&mut self, one: HalfEdgeId, other: HalfEdgeId) {
        let old = self.halves[one.0].cycle;
        let (face, was_outer) = self.release(old);
        let (new, is_counter_clockwise) = self.part_cycle(one, other);
        self.adopt(face, new, was_outer && is_counter_clockwise);
        self.adopt(face, old, was_outer && !is_counter_clockwise);
    }

    /// Makes one face of the two beside a link that is about to go.
    pub(super) fn merge_faces(&mut self, half: HalfEdgeId) {
        let cycles = [half, half.twin()].map(|half| self.halves[half.0].cycle);
        let faces = cycles.map(|cycle| self.cycles[cycle].face);
        let areas = faces.map(|face| self.area(face));
        let smaller_box = self.face_box(faces[usize::from(areas[1] <= areas[0])]).unwrap_or_default();
        let is_outer = cycles.map(|cycle| self.release(cycle).1);
        // A face that surrounds the other stays; of neighbours, the one with more islands to move.
        let rank = |side: usize| (!is_outer[side], self.faces[faces[side].0].holes);
        let (stays, goes) = if rank(0) >= rank(1) { (faces[0], faces[1]) } else { (faces[1], faces[0]) };
        let whole = self.absorb(cycles[0], cycles[1]);
        self.adopt(stays, whole, is_outer == [true; 2]);
        for hole in self.holes(goes).collect::<Vec<_>>() {
            self.adopt(stays, hole, false);
        }
        self.faces.remove(goes.0);
        self.report.faces.push(FaceEvent::Merged { faces, areas, smaller_box, into: stays });
    }

    /// A box around a cycle.
    pub(super) fn cycle_box(&self, cycle: CycleId) -> Rect {
        let first = self.cycles[cycle].half;
        self.cycle_halves(first)
            .skip(1)
            .fold(self.link_box(first.link()), |around, half| around.union(self.link_box(half.link())))
    }

    /// Relabels the shorter of two cycles that are in no face as the longer, and returns that.
    fn absorb(&mut self, one: CycleId, other: CycleId) -> CycleId {
        let (long, short) =
            if self.cycles[one].length >= self.cycles[other].length { (one, other) } else { (other, one) };
        let Cycle { half, length, area, .. } = self.cycles[short];
        self.relabel(half, long);
        let record = self.cycles.edit(long);
        (record.length, record.area) = (record.length + length, record.area + area);
        self.cycles.remove(short);
        long
    }

    /// Of two walks that still have one cycle, gives the shorter a new one, as [`Self::new_cycle`] does.
    fn part_cycle(&mut self, one: HalfEdgeId, other: HalfEdgeId) -> (CycleId, bool) {
        let (mut here, mut there) = (self.next(one), self.next(other));
        while here != one && there != other {
            (here, there) = (self.next(here), self.next(there));
        }
        let (short, long) = if here == one { (one, other) } else { (other, one) };
        let (new, is_counter_clockwise) = self.new_cycle(short);
        let Cycle { length, area, .. } = self.cycles[new];
        let record = self.cycles.edit(self.halves[long.0].cycle);
        (record.half, record.length, record.area) = (long, record.length - length, record.area - area);
        (new, is_counter_clockwise)
    }

    fn relabel(&mut self, first: HalfEdgeId, cycle: CycleId) {
        let mut half = first;
        loop {
            self.halves.edit(half.0).cycle = cycle;
            half = self.next(half);
            if half == first {
                return;
            }
        }
    }

    /// The holes of a face that lie inside a cycle that they do not touch.
    fn islands_inside(&self, face: FaceId, cycle: CycleId) -> Vec<CycleId> {
        let count = self.faces[face.0].holes;
        if count == 0 {
            return Vec::new();
        }
        let mut holes: Vec<CycleId> = if count <= FEW_ISLANDS {
            self.holes(face).collect()
        } else {
            let halves = self.links_in(self.cycle_box(cycle)).flat_map(|link| link.halves());
            let is_hole = |&hole: &CycleId| self.cycles[hole].face == face && self.faces[face.0].outer != hole;
            halves.map(|half| self.halves[half.0].cycle).filter(is_hole).collect()
        };
        holes.sort_unstable();
        holes.dedup();
        // By height, so that each wall tries only the holes that are level with it.
        let spot = |hole: CycleId| (self.cell(self.origin(self.cycles[hole].half)), hole, 0);
        let mut spots: Vec<_> = holes.into_iter().map(spot).collect();
        spots.sort_unstable_by_key(|&(cell, hole, _)| (cell.y, hole));
        for wall in self.cycle_halves(self.cycles[cycle].half).flat_map(|half| self.chords(half)) {
            let first = spots.partition_point(|spot| spot.0.y < wall.a.y.min(wall.b.y));
            let level = spots[first..].iter_mut().take_while(|spot| spot.0.y < wall.a.y.max(wall.b.y));
            for (cell, _, winding) in level {
                *winding += wall.winding_number(*cell);
            }
        }
        spots.into_iter().filter(|spot| spot.2 != 0).map(|spot| spot.1).collect()
    }
}
