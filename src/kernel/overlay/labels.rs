//! Labels the faces of an overlay, by going from each to its neighbours.

use super::graph::Graph;
use super::{Overlay, Welded};
use crate::base::{JaggedVec, NONE, ReadAhead, tabulate};

/// Says what a face is from the segments crossed on the way to it. The outside has label 0.
pub trait FaceLabeler {
    /// A source was crossed, from its right to its left if `by` is 1, and the other way if −1.
    fn cross(&mut self, source: u32, by: i32);
    fn label(&mut self) -> u32;
    /// All that the rule knows of the face that it is at, if that is always so little.
    fn save(&self) -> Option<[i32; 2]> {
        None
    }
    /// Goes back to a face that was saved.
    fn restore(&mut self, _saved: [i32; 2]) {}
}

impl Overlay<'_> {
    /// Tells the rule of a step from the left of a half to its right.
    #[inline]
    fn step_over(&self, half: u32, rule: &mut impl FaceLabeler) {
        for member in self.graph.bundle(half) {
            let (piece, by) = (self.graph.edges[member as usize / 2].piece, if member & 1 == 0 { -1 } else { 1 });
            let Some(Welded { pieces, followers }) = &self.welded else {
                rule.cross(piece, by);
                continue;
            };
            rule.cross(pieces[piece as usize].source, by);
            for follower in followers[piece as usize].iter().map(|&follower| &pieces[follower as usize]) {
                rule.cross(follower.source, if follower.coincident_with == Some((piece, true)) { by } else { -by });
            }
        }
    }

    /// The label on the left of each half.
    pub(super) fn label(&self, rule: &mut impl FaceLabeler) -> Vec<u32> {
        let Graph { cycles, cycle, holes, .. } = &self.graph;
        let outside = cycles.len() as u32;
        let guests = JaggedVec::new(cycles.len() + 1, holes.iter().map(|&(hole, host)| (host.min(outside), hole)));
        let labels = match rule.save() {
            Some(start) => self.sweep(&guests, rule, start),
            None => self.walk(&guests, rule),
        };
        tabulate(cycle.len(), |half| labels.get(cycle[half] as usize).copied().unwrap_or(0))
    }

    /// Labels the cycles in the order in which they lie in memory, as far as their neighbours allow.
    /// `guests` has the holes that lie by each cycle, and last those in the outside.
    fn sweep(&self, guests: &JaggedVec<u32>, rule: &mut impl FaceLabeler, start: [i32; 2]) -> Vec<u32> {
        let Graph { cycles, cycle, .. } = &self.graph;
        let (mut labels, mut saved) = (vec![NONE; cycles.len()], vec![start; cycles.len()]);
        guests[cycles.len()].iter().for_each(|&hole| labels[hole as usize] = 0);
        let mut behind = Vec::new();
        let mut ahead = (ReadAhead::new(cycle), ReadAhead::new(&self.graph.edges));
        for front in 0..cycles.len() {
            ahead.0.reach(cycles[front][0] as usize);
            ahead.1.reach(cycles[front][0] as usize / 2);
            behind.extend((labels[front] != NONE).then_some(front));
            while let Some(here) = behind.pop() {
                let ways = guests[here].iter().map(|&hole| (hole, NONE));
                for (there, half) in ways.chain(cycles[here].iter().map(|&half| (cycle[half as usize ^ 1], half))) {
                    let there = there as usize;
                    if labels[there] == NONE {
                        rule.restore(saved[here]);
                        if half != NONE {
                            self.step_over(half, rule);
                        }
                        (labels[there], saved[there]) = (rule.label(), rule.save().unwrap_or(start));
                        behind.extend((there < front).then_some(there));
                    }
                }
            }
        }
        labels
    }

    /// Labels the cycles depth first, telling the rule of each step there and back.
    fn walk(&self, guests: &JaggedVec<u32>, rule: &mut impl FaceLabeler) -> Vec<u32> {
        let Graph { cycles, cycle, .. } = &self.graph;
        let outside = cycles.len() as u32;
        let mut labels = vec![NONE; cycles.len()];
        // For each open cycle, the range of its halves still to try, and the half to step back over after them.
        let mut open: Vec<[u32; 3]> = Vec::new();
        let mut same_face = Vec::new();
        let mut entry = Some((outside, NONE));
        loop {
            if let Some((first, mut back)) = entry.take() {
                let label = if first == outside { 0 } else { rule.label() };
                same_face.push(first);
                while let Some(member) = same_face.pop() {
                    guests[member as usize].iter().for_each(|&guest| same_face.push(guest));
                    if member != outside {
                        let halves = cycles.range(member as usize);
                        labels[member as usize] = label;
                        open.push([halves.start as u32, halves.end as u32, std::mem::replace(&mut back, NONE)]);
                    }
                }
            }
            let Some([from, to, back]) = open.last_mut() else { break };
            let halves = &cycles.items[*from as usize..*to as usize];
            if let Some(index) = halves.iter().position(|&half| labels[cycle[half as usize ^ 1] as usize] == NONE) {
                *from += index as u32 + 1;
                self.step_over(halves[index], rule);
                entry = Some((cycle[halves[index] as usize ^ 1], halves[index] ^ 1));
            } else {
                if *back != NONE {
                    self.step_over(*back, rule);
                }
                open.pop();
            }
        }
        labels
    }
}
