//! The half-edges of a net, and the cycles that they form. Half `2e` runs the way of edge `e`'s piece.

use super::hosts::nearest_leftwards;
use crate::base::Lists;
use crate::map::grid::{Cell, Chord, by_angle};
use crate::map::net::Net;

pub const NONE: u32 = u32::MAX;

pub struct Graph {
    /// The node that each half leaves.
    pub origin: Vec<u32>,
    /// Each edge's piece, and the index of its first node among the net's routes.
    pub source: Vec<(u32, u32)>,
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
        let most = net.routes.items.len();
        let (mut origin, mut source) = (Vec::with_capacity(2 * most), Vec::with_capacity(most));
        for (piece, route) in net.routes.iter().enumerate() {
            for (stop, pair) in net.routes.range(piece).zip(route.windows(2)) {
                origin.extend([pair[0], pair[1]]);
                source.push((piece as u32, stop as u32));
            }
        }
        let (also, next, cycle) = (vec![NONE; source.len()], vec![NONE; origin.len()], vec![NONE; origin.len()]);
        let mut graph = Self { origin, source, also, next, cycle, cycles: Lists::default(), rims: Vec::new() };
        graph.sort_around_nodes(&net.cells);
        graph.find_cycles(&net.cells);
        graph
    }

    /// The halves that lie on a half of some cycle and run the same way, itself first.
    pub fn bundle(&self, half: u32) -> impl Iterator<Item = u32> + '_ {
        let chain = std::iter::successors(Some(half & !1), |&h| Some(self.also[h as usize / 2]).filter(|&h| h != NONE));
        chain.map(move |member| member ^ (half & 1))
    }

    pub fn chord(&self, cells: &[Cell], half: u32) -> Chord {
        let cell = |half: u32| cells[self.origin[half as usize] as usize];
        Chord { a: cell(half), b: cell(half ^ 1) }
    }

    fn sort_around_nodes(&mut self, cells: &[Cell]) {
        let leaving = self.origin.iter().enumerate().map(|(half, &node)| (node, half as u32));
        let leaving = Lists::new(cells.len(), leaving);
        let mut fan: Vec<(Cell, u32)> = Vec::new();
        for (node, halves) in leaving.iter().enumerate() {
            let target = |half: u32| self.origin[half as usize ^ 1];
            if let [p, q] = *halves
                && target(p) != target(q)
            {
                (self.next[p as usize ^ 1], self.next[q as usize ^ 1]) = (q, p);
                continue;
            }
            fan.clear();
            fan.extend(halves.iter().map(|&half| (cells[target(half) as usize], half)));
            fan.sort_by(|p, q| by_angle(cells[node], p.0, q.0));
            fan.dedup_by(|copy, first| {
                // Both ends see the copy; it is chained at the one that the first edge leaves.
                if copy.0 == first.0 && first.1 & 1 == 0 {
                    self.also[copy.1 as usize / 2] = std::mem::replace(&mut self.also[first.1 as usize / 2], copy.1);
                }
                copy.0 == first.0
            });
            let mut clockwise = fan.last().map_or(NONE, |last| last.1);
            for &(_, half) in &fan {
                self.next[half as usize ^ 1] = std::mem::replace(&mut clockwise, half);
            }
        }
    }

    fn find_cycles(&mut self, cells: &[Cell]) {
        let mut corners = Vec::new();
        self.cycles.items.reserve(self.next.len());
        for first in 0..self.next.len() as u32 {
            if self.next[first as usize] == NONE || self.cycle[first as usize] != NONE {
                continue;
            }
            let (id, mut half, mut area) = (self.cycles.len() as u32, first, 0_i64);
            let mut corner = self.chord(cells, first).a;
            while self.cycle[half as usize] == NONE {
                let chord = self.chord(cells, half);
                (area, corner) = (area.wrapping_add(chord.swept()), corner.min(chord.b));
                self.cycle[half as usize] = id;
                self.cycles.items.push(half);
                half = self.next[half as usize];
            }
            self.cycles.close();
            if area <= 0 {
                self.rims.push((id, NONE));
                corners.push(corner);
            }
        }
        if corners.len() > 1 {
            let edges = (0..self.source.len() as u32).filter(|&edge| self.next[2 * edge as usize] != NONE);
            let hits = nearest_leftwards(&corners, edges, |edge| self.chord(cells, 2 * edge));
            for (index, edge) in hits.into_iter().enumerate().filter(|hit| hit.1 != NONE) {
                let Chord { a, b } = self.chord(cells, 2 * edge);
                self.rims[index].1 = self.cycle[2 * edge as usize + usize::from(a.y < b.y)];
            }
        }
    }
}
