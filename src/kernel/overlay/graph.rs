//! The half-edges of a noded, and the cycles that they form.
//!
//! An edge here is a whole stretch of routes between two junctions, so a polygon that crosses
//! nothing is one edge. Half `2e` runs the way of edge `e`'s pieces. Edges are numbered by where
//! they start, which keeps neighbours close in memory.

use std::sync::atomic::{AtomicI64, AtomicU32, Ordering::Relaxed};

use super::hosts::nearest_leftwards;
use crate::base::{JaggedVec, NONE, ReadAhead, in_batches, tabulate};
use crate::kernel::grid::{Cell, Chord, sort_fan};
use crate::kernel::snap::NodedCurves;

#[derive(Clone, Copy, Default)]
pub struct Edge {
    /// Its first and last index among the noded's routes.
    pub stops: [u32; 2],
    /// The piece that it starts on.
    pub piece: u32,
}

impl Edge {
    /// The piece and the first stop of each of its chords.
    pub fn steps(self, noded: &NodedCurves) -> impl Iterator<Item = (u32, usize)> + Clone {
        let mut piece = self.piece as usize;
        let stops = self.stops[0] as usize..self.stops[1] as usize;
        stops.filter(|&stop| noded.routes.items[stop] != noded.routes.items[stop + 1]).map(move |stop| {
            while noded.routes.range(piece).end <= stop {
                piece += 1;
            }
            (piece as u32, stop)
        })
    }

    #[inline]
    pub fn is_one_chord(self) -> bool {
        self.stops[1] == self.stops[0] + 1
    }
}

#[derive(Default)]
pub struct Graph {
    pub edges: Vec<Edge>,
    /// The junction that each half leaves: a node of the noded.
    pub origins: Vec<u32>,
    /// The edges of several chords, in the order of the routes, which is how their nodes lie in memory.
    long: Vec<u32>,
    /// Of edges that coincide, only the first is in any cycle. This chains each to the next, by the
    /// half that runs the way of the first one's forward half. Empty if none coincide.
    also: Vec<u32>,
    /// The next half with the same face on its left.
    pub next: Vec<u32>,
    pub cycle: Vec<u32>,
    pub cycles: JaggedVec<u32>,
    /// The outer hole of each connected part, with a cycle of the face that it lies in, if any.
    pub holes: Vec<(u32, u32)>,
}

impl Graph {
    pub fn new(noded: &NodedCurves) -> Self {
        let mut graph = chains(noded);
        let tips = graph.join_at_junctions(noded);
        graph.find_cycles();
        graph.find_rims(noded, &tips);
        graph
    }

    /// The halves that lie on a half of some cycle and run the same way, itself first.
    #[inline]
    pub fn bundle(&self, half: u32) -> impl Iterator<Item = u32> + '_ {
        let chain =
            std::iter::successors(Some(half & !1), |&h| self.also.get(h as usize / 2).copied().filter(|&h| h != NONE));
        chain.map(move |member| member ^ (half & 1))
    }

    /// Visits the chords of a half, each running its way, in the order of the edge.
    #[inline]
    pub fn visit_chords(&self, noded: &NodedCurves, half: u32, mut visit: impl FnMut(Chord)) {
        let edge = self.edges[half as usize / 2];
        if edge.is_one_chord() {
            return visit(Chord { a: self.cell(noded, half), b: self.cell(noded, half ^ 1) });
        }
        for pair in noded.routes.items[edge.stops[0] as usize..=edge.stops[1] as usize].windows(2) {
            let end = half as usize & 1;
            visit(Chord { a: noded.cells[pair[end] as usize], b: noded.cells[pair[1 - end] as usize] });
        }
    }

    #[inline]
    fn cell(&self, noded: &NodedCurves, half: u32) -> Cell {
        noded.cells[self.origins[half as usize] as usize]
    }

    /// The far end of a half's first chord.
    #[inline]
    fn heading(&self, noded: &NodedCurves, half: u32) -> Cell {
        let edge = &self.edges[half as usize / 2];
        match half & 1 {
            _ if edge.is_one_chord() => self.cell(noded, half ^ 1),
            0 => noded.cells[noded.routes.items[edge.stops[0] as usize + 1] as usize],
            _ => noded.cells[noded.routes.items[edge.stops[1] as usize - 1] as usize],
        }
    }

    /// Returns the halves that leave *tips*: junctions whose neighbours all come after them in order.
    fn join_at_junctions(&mut self, noded: &NodedCurves) -> Vec<u32> {
        // At first, `next` chains the halves that come to each junction.
        let mut next = tabulate(2 * self.edges.len(), |_| AtomicU32::new(NONE));
        let mut latest = tabulate(noded.cells.len(), |_| NONE);
        for (half, link) in (0..).zip(&mut next) {
            *link.get_mut() = std::mem::replace(&mut latest[self.origins[half as usize ^ 1] as usize], half);
        }
        let finds = in_batches(latest.len(), |nodes| {
            let (mut fan, mut copies, mut tips) = (Vec::new(), Vec::new(), Vec::new());
            for node in nodes.filter(|&node| latest[node] != NONE) {
                let mut half = latest[node];
                fan.clear();
                while half != NONE {
                    fan.push((self.heading(noded, half ^ 1), half ^ 1));
                    half = next[half as usize].load(Relaxed);
                }
                sort_fan(noded.cells[node], &mut fan);
                fan.dedup_by(|&mut (heading, copy), &mut (first_heading, first)| {
                    if heading == first_heading {
                        next[copy as usize ^ 1].store(NONE, Relaxed);
                        // Both ends see a copy; it is noted at the one that the first edge leaves.
                        copies.extend((first & 1 == 0).then_some((first, copy)));
                    }
                    heading == first_heading
                });
                if fan.iter().all(|&(heading, _)| heading > noded.cells[node]) {
                    tips.extend(fan.iter().map(|&(_, half)| half));
                }
                let mut clockwise = fan[fan.len() - 1].1;
                for &(_, half) in &fan {
                    next[half as usize ^ 1].store(std::mem::replace(&mut clockwise, half), Relaxed);
                }
            }
            (copies, tips)
        });
        let (copies, tips): (Vec<_>, Vec<_>) = finds.into_iter().unzip();
        self.next = next.into_iter().map(AtomicU32::into_inner).collect();
        for (first, copy) in copies.into_iter().flatten() {
            self.also.resize(self.edges.len(), NONE);
            self.also[copy as usize / 2] = std::mem::replace(&mut self.also[first as usize / 2], copy);
        }
        tips.concat()
    }

    fn find_cycles(&mut self) {
        let (mut cycle, mut cycles) = (tabulate(self.next.len(), |_| NONE), JaggedVec::default());
        cycles.items.reserve(self.next.len());
        let mut ahead = ReadAhead::new(&self.next);
        for first in 0..self.next.len() {
            if (cycle[first] != NONE) | (self.next[first] == NONE) {
                continue;
            }
            ahead.reach(first);
            let (id, mut half) = (cycles.len() as u32, first);
            loop {
                cycle[half] = id;
                cycles.items.push(half as u32);
                half = self.next[half] as usize;
                if half == first {
                    break;
                }
            }
            cycles.close();
        }
        (self.cycle, self.cycles) = (cycle, cycles);
    }

    /// Counting through these gives each edge that is in a cycle once, with little jumping about in memory.
    fn turns(&self) -> usize {
        self.edges.len() + self.long.len()
    }

    /// The forward half of the edge whose turn it is, if any.
    #[inline]
    fn half_at(&self, turn: usize) -> Option<u32> {
        let edge = match self.edges.get(turn) {
            Some(edge) => edge.is_one_chord().then_some(turn as u32)?,
            None => self.long[turn - self.edges.len()],
        };
        (self.also.is_empty() || self.next[2 * edge as usize] != NONE).then_some(2 * edge)
    }

    fn find_rims(&mut self, noded: &NodedCurves, tips: &[u32]) {
        // The first point of a connected part is a tip or lies within a long edge, and its hole passes there.
        let mut may_be_rim = vec![false; self.cycles.len()];
        let long = self.long.iter().flat_map(|&edge| [2 * edge, 2 * edge + 1]);
        for cycle in tips.iter().copied().chain(long).map(|half| self.cycle[half as usize]).filter(|&id| id != NONE) {
            may_be_rim[cycle as usize] = true;
        }
        let areas = tabulate(self.cycles.len(), |id| AtomicI64::new(i64::from(!may_be_rim[id])));
        in_batches(self.turns(), |turns| {
            for half in turns.filter_map(|turn| self.half_at(turn)) {
                let sides = [half, half ^ 1].map(|half| self.cycle[half as usize] as usize);
                if may_be_rim[sides[0]] | may_be_rim[sides[1]] {
                    let mut swept = 0_i64;
                    self.visit_chords(noded, half, |chord| swept = swept.wrapping_add(chord.swept()));
                    for (side, swept) in [(sides[0], swept), (sides[1], swept.wrapping_neg())] {
                        if may_be_rim[side] {
                            areas[side].fetch_add(swept, Relaxed);
                        }
                    }
                }
            }
        });
        let holes: Vec<u32> = (0..).zip(areas).filter(|(_, area)| area.load(Relaxed) <= 0).map(|(id, _)| id).collect();
        let corner = |hole: usize| {
            let halves = &self.cycles[holes[hole] as usize];
            let mut corner = self.cell(noded, halves[0]);
            halves.iter().for_each(|&half| self.visit_chords(noded, half, |chord| corner = corner.min(chord.a)));
            corner
        };
        // A ray only meets walls from their right, where the half that goes down has its face.
        let walls = |turn: usize, found: &mut dyn FnMut(Chord, u32)| {
            if let Some(half) = self.half_at(turn) {
                self.visit_chords(noded, half, |chord| found(chord, half + u32::from(chord.a.y < chord.b.y)));
            }
        };
        let hits = match holes.len() {
            0 | 1 => vec![None],
            count => nearest_leftwards(&tabulate(count, corner), self.turns(), walls),
        };
        let hosts = hits.into_iter().map(|hit| hit.map_or(NONE, |half| self.cycle[half as usize]));
        self.holes = holes.into_iter().zip(hosts).collect();
    }
}

/// Visits each chord of the routes with its piece, its first stop, its nodes, and whether it goes
/// on from the chord before it without turning back.
#[inline]
fn visit_steps(noded: &NodedCurves, mut visit: impl FnMut(u32, u32, [u32; 2], bool)) {
    let mut last = [NONE; 2];
    for (piece, route) in noded.routes.iter().enumerate() {
        if route.first().is_some_and(|&node| node != last[1]) {
            last = [NONE; 2];
        }
        for (stop, pair) in (noded.routes.range(piece).start as u32..).zip(route.windows(2)) {
            visit(piece as u32, stop, [pair[0], pair[1]], last[1] == pair[0] && last[0] != pair[1]);
            last = [pair[0], pair[1]];
        }
    }
}

/// The routes, cut wherever they meet something or turn back, in the order of the nodes that they start at.
fn chains(noded: &NodedCurves) -> Graph {
    // For each node, twice the number of chords that leave it, and one more if a chain starts or ends there.
    let mut slots = tabulate(noded.cells.len(), |_| 0_u32);
    let mut reached = None;
    visit_steps(noded, |_, _, [from, to], goes_on| {
        slots[from as usize] += 2;
        if !goes_on {
            reached.into_iter().chain([from]).for_each(|node| slots[node as usize] |= 1);
        }
        reached = Some(to);
    });
    reached.into_iter().for_each(|node| slots[node as usize] |= 1);
    // Then where the next edge that leaves it goes, if it is a junction.
    let mut count = 0;
    for slot in &mut slots {
        let leaving = std::mem::replace(slot, NONE);
        if leaving != 2 {
            (*slot, count) = (count, count + leaving / 2);
        }
    }
    let (mut edges, mut open) = (tabulate(count as usize, |_| Edge::default()), 0);
    let (mut ends, mut long) = (tabulate(count as usize, |_| [NONE; 2]), Vec::new());
    visit_steps(noded, |piece, stop, junctions, _| {
        let slot = &mut slots[junctions[0] as usize];
        if *slot == NONE {
            if edges[open].is_one_chord() {
                long.push(open as u32);
            }
            (ends[open][1], edges[open].stops[1]) = (junctions[1], stop + 1);
        } else {
            (open, *slot) = (*slot as usize, *slot + 1);
            (edges[open], ends[open]) = (Edge { stops: [stop, stop + 1], piece }, junctions);
        }
    });
    Graph { edges, origins: ends.into_flattened(), long, ..Graph::default() }
}
