//! The half-edges of a net, and the cycles that they form.
//!
//! An edge here is a whole stretch of routes between two junctions, so a polygon that crosses
//! nothing is one edge. Half `2e` runs the way of edge `e`'s pieces. Edges are numbered by where
//! they start, which keeps neighbours close in memory.

use super::hosts::nearest_leftwards;
use crate::base::Lists;
use crate::map::grid::{Cell, Chord, by_angle};
use crate::map::net::Net;

pub const NONE: u32 = u32::MAX;

#[derive(Clone, Copy, Default)]
pub struct Edge {
    pub junctions: [u32; 2],
    /// Its first and last index among the net's routes.
    pub stops: [u32; 2],
    /// The piece that it starts on.
    pub piece: u32,
}

impl Edge {
    /// The piece and the first stop of each of its chords.
    pub fn steps(self, net: &Net) -> impl Iterator<Item = (u32, usize)> + Clone {
        let mut piece = self.piece as usize;
        let stops = self.stops[0] as usize..self.stops[1] as usize;
        stops.filter(|&stop| net.routes.items[stop] != net.routes.items[stop + 1]).map(move |stop| {
            while net.routes.range(piece).end <= stop {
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

pub struct Graph {
    /// The node of the net that each junction is, and its cell.
    pub junctions: Vec<(u32, Cell)>,
    pub edges: Vec<Edge>,
    /// Of edges that coincide, only the first is in any cycle. This chains each to the next, by the
    /// half that runs the way of the first one's forward half.
    also: Vec<u32>,
    /// The next half with the same face on its left.
    pub next: Vec<u32>,
    pub cycle: Vec<u32>,
    pub cycles: Lists<u32>,
    /// The outer rim of each connected part, with a cycle of the face that it lies in, if any.
    pub rims: Vec<(u32, u32)>,
}

impl Graph {
    pub fn new(net: &Net) -> Self {
        let mut edges = chains(net);
        let mut numbers = vec![NONE; net.cells.len()];
        edges.iter().flat_map(|edge| edge.junctions).for_each(|node| numbers[node as usize] = 0);
        let mut junctions = Vec::new();
        for (node, number) in numbers.iter_mut().enumerate().filter(|(_, number)| **number == 0) {
            *number = junctions.len() as u32;
            junctions.push((node as u32, net.cells[node]));
        }
        // Sorting by coarse buckets of nodes is as good, and writes to fewer places at once.
        let shift = (net.cells.len() >> 10).checked_ilog2().unwrap_or(0);
        let buckets = edges.iter().map(|edge| (edge.junctions[0] >> shift, *edge));
        edges = Lists::new((net.cells.len() >> shift) + 1, buckets).items;
        edges.iter_mut().for_each(|edge| edge.junctions = edge.junctions.map(|node| numbers[node as usize]));
        let (also, next, cycle) = (vec![NONE; edges.len()], vec![NONE; 2 * edges.len()], vec![NONE; 2 * edges.len()]);
        let mut graph = Self { junctions, edges, also, next, cycle, cycles: Lists::default(), rims: Vec::new() };
        graph.sort_around_junctions(net);
        graph.find_cycles(net);
        graph
    }

    /// The junction that a half leaves.
    #[inline]
    pub fn origin(&self, half: u32) -> u32 {
        self.edges[half as usize / 2].junctions[half as usize & 1]
    }

    /// The halves that lie on a half of some cycle and run the same way, itself first.
    #[inline]
    pub fn bundle(&self, half: u32) -> impl Iterator<Item = u32> + '_ {
        let chain = std::iter::successors(Some(half & !1), |&h| Some(self.also[h as usize / 2]).filter(|&h| h != NONE));
        chain.map(move |member| member ^ (half & 1))
    }

    /// Visits the chords of a half, each running its way, in the order of the edge.
    #[inline]
    pub fn visit_chords(&self, net: &Net, half: u32, mut visit: impl FnMut(Chord)) {
        let edge = self.edges[half as usize / 2];
        if edge.is_one_chord() {
            return visit(Chord { a: self.cell(half), b: self.cell(half ^ 1) });
        }
        for pair in net.routes.items[edge.stops[0] as usize..=edge.stops[1] as usize].windows(2) {
            let end = half as usize & 1;
            visit(Chord { a: net.cells[pair[end] as usize], b: net.cells[pair[1 - end] as usize] });
        }
    }

    #[inline]
    fn cell(&self, half: u32) -> Cell {
        self.junctions[self.origin(half) as usize].1
    }

    /// The far end of a half's first chord.
    #[inline]
    fn heading(&self, net: &Net, half: u32) -> Cell {
        let edge = self.edges[half as usize / 2];
        match half & 1 {
            _ if edge.is_one_chord() => self.cell(half ^ 1),
            0 => net.cells[net.routes.items[edge.stops[0] as usize + 1] as usize],
            _ => net.cells[net.routes.items[edge.stops[1] as usize - 1] as usize],
        }
    }

    fn sort_around_junctions(&mut self, net: &Net) {
        let halves = 0..self.next.len() as u32;
        let mut leaving = Lists::new(self.junctions.len(), halves.map(|half| (self.origin(half), half)));
        // A half that lies on the one before it is marked by its top bit.
        const COPY: u32 = 1 << 31;
        leaving.change_each(|fan: &mut Vec<(Cell, u32)>, junction, halves| {
            fan.clear();
            fan.extend(halves.iter().map(|&half| (self.heading(net, half), half)));
            let center = self.junctions[junction].1;
            fan.sort_by(|p, q| by_angle(center, p.0, q.0));
            let mut before = center;
            for (half, &(heading, sorted)) in halves.iter_mut().zip(fan.iter()) {
                *half = if std::mem::replace(&mut before, heading) == heading { sorted | COPY } else { sorted };
            }
        });
        for fan in leaving.iter() {
            let mut clockwise = *fan.iter().rfind(|&half| half & COPY == 0).expect("a junction has an edge");
            for &half in fan {
                if half & COPY == 0 {
                    self.next[half as usize ^ 1] = std::mem::replace(&mut clockwise, half);
                } else if clockwise & 1 == 0 {
                    // Both ends see a copy; it is chained at the one that the first edge leaves.
                    let copy = half & !COPY;
                    self.also[copy as usize / 2] = std::mem::replace(&mut self.also[clockwise as usize / 2], copy);
                }
            }
        }
    }

    fn find_cycles(&mut self, net: &Net) {
        let mut corners = Vec::new();
        self.cycles.items.reserve(self.next.len());
        for first in 0..self.next.len() as u32 {
            if self.cycle[first as usize] != NONE || self.next[first as usize] == NONE {
                continue;
            }
            let (id, mut half, mut area) = (self.cycles.len() as u32, first, 0_i64);
            while self.cycle[half as usize] == NONE {
                self.visit_chords(net, half, |chord| area = area.wrapping_add(chord.swept()));
                self.cycle[half as usize] = id;
                self.cycles.items.push(half);
                half = self.next[half as usize];
            }
            if area <= 0 {
                let mut corner = self.cell(first);
                self.cycles
                    .open()
                    .iter()
                    .for_each(|&half| self.visit_chords(net, half, |chord| corner = corner.min(chord.a)));
                self.rims.push((id, NONE));
                corners.push(corner);
            }
            self.cycles.close();
        }
        if corners.len() > 1 {
            // A ray only meets walls from their right, where the half that goes down has its face.
            let walls = |found: &mut dyn FnMut(Chord, u32)| {
                for half in (0..self.next.len() as u32).step_by(2).filter(|&half| self.next[half as usize] != NONE) {
                    self.visit_chords(net, half, |chord| found(chord, half + u32::from(chord.a.y < chord.b.y)));
                }
            };
            for (index, half) in nearest_leftwards(&corners, walls).into_iter().enumerate() {
                self.rims[index].1 = half.map_or(NONE, |half| self.cycle[half as usize]);
            }
        }
    }
}

/// The routes, cut wherever they meet something or turn back. Their junctions are still nodes of the net.
fn chains(net: &Net) -> Vec<Edge> {
    let mut degree = vec![0_u8; net.cells.len()];
    for route in net.routes.iter().filter(|route| route.len() > 1) {
        for (index, &node) in route.iter().enumerate() {
            let ends = if index == 0 || index + 1 == route.len() { 1 } else { 2 };
            degree[node as usize] = degree[node as usize].saturating_add(ends);
        }
    }
    let (mut edges, mut before) =
        (Vec::<Edge>::with_capacity(net.routes.items.len() - net.routes.len().min(net.routes.items.len())), NONE);
    for (piece, route) in net.routes.iter().enumerate() {
        for (stop, pair) in (net.routes.range(piece).start as u32..).zip(route.windows(2)) {
            let goes_on = |last: &&mut Edge| {
                degree[pair[0] as usize] == 2
                    && last.junctions[1] == pair[0]
                    && before != pair[1]
                    && net.routes.items[last.stops[1] as usize..stop as usize].iter().all(|&node| node == pair[0])
            };
            match edges.last_mut().filter(goes_on) {
                Some(last) => (last.junctions[1], last.stops[1]) = (pair[1], stop + 1),
                None => {
                    edges.push(Edge { junctions: [pair[0], pair[1]], stops: [stop, stop + 1], piece: piece as u32 })
                }
            }
            before = pair[0];
        }
    }
    edges
}
