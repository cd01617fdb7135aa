//! Splits chords until no lens holds an end of another chord, and no two cross.
//!
//! Each first chord is the root of a binary tree of its halves. A round goes down the trees of each
//! close pair together, and splits the leaves that are in conflict. A new knot may be in a third
//! chord's lens, so the next round looks again at all that changed.
//!
//! The rounds end, since each adds a knot, and a chord that bulges by less than a step is never split.
//! They are never cut short: past the limit on chords, the work is refused.

use super::chords::{CurveChord, Knot, WeldedCurve};
use super::hot_pixels::SNAP;
use crate::base::{NONE, Result, limits, progress, tabulate};
use crate::geometry::{Point, boxes_meet};
use crate::kernel::broad_phase::{crowded, new_close_pairs};
use crate::kernel::grid::Grid;

/// The noder leaves a chord alone if no end comes within so many steps: its reach, and a diagonal for rounding.
const MARGIN_STEPS: f64 = SNAP as f64 + 1.5;
/// A range of parameters shorter than this has too few digits left to be halved.
const SHORTEST_RANGE: f64 = 1e-12;
/// An end within this share of a chord's bulge from its curve is on a curve that runs close beside it.
const CLOSE: f64 = 1.0 / 8.0;

pub struct Refinement<'a> {
    grid: Grid,
    margin: f64,
    curves: &'a [WeldedCurve<'a>],
    /// The roots, and then the halves, two by two.
    chords: Vec<CurveChord>,
    /// The first half of each chord, or `NONE` for a leaf.
    halves: Vec<u32>,
}

impl<'a> Refinement<'a> {
    /// The chords that take the place of some first ones, in order.
    pub fn run(grid: Grid, curves: &'a [WeldedCurve<'a>], chords: Vec<CurveChord>) -> Result<Vec<CurveChord>> {
        let mut work = Self { grid, margin: MARGIN_STEPS * grid.step, curves, chords, halves: Vec::new() };
        if work.chords.iter().any(|chord| work.is_coarse(chord)) {
            progress::stage("following the curves")?;
            work.thin_out()?;
            work.resolve_conflicts()?;
        }
        Ok(work.chords)
    }

    /// Halves the chords whose lenses lie so deep that comparing them all would cost more.
    fn thin_out(&mut self) -> Result<()> {
        // `crowded` says why this ends.
        loop {
            let roots = self.chords.len();
            let lens = |chord: &CurveChord| (!chord.is_settled && self.is_coarse(chord)).then(|| chord.capsule(0.0));
            let crowded = crowded(roots, |index| lens(&self.chords[index]));
            self.halves = vec![NONE; roots];
            if crowded.is_empty() {
                return Ok(());
            }
            for index in crowded {
                self.split(index, middle(&self.chords[index]))?;
            }
            self.keep_leaves(roots);
        }
    }

    fn resolve_conflicts(&mut self) -> Result<()> {
        let roots = self.chords.len();
        // The round that must look at each root again. A settled one has had no reason yet.
        let mut due: Vec<u32> = self.chords.iter().map(|chord| u32::from(!chord.is_settled)).collect();
        let (mut pairs, mut is_paired, mut stack) = (Vec::new(), vec![false; roots], Vec::new());
        for round in 1.. {
            self.add_pairs(&due, &mut is_paired, &mut pairs)?;
            let before = self.chords.len();
            // Most pairs agree from the start, which all threads can find out. They stay so until one is split.
            let agrees = |index: usize| {
                let [p, q] = pairs[index].map(|root| &self.chords[root as usize]);
                self.conflict(p, q).is_none()
            };
            let agree_at_first = if round == 1 { tabulate(pairs.len(), agrees) } else { Vec::new() };
            for (index, pair) in pairs.iter().map(|pair| pair.map(|root| root as usize)).enumerate() {
                if agree_at_first.get(index) != Some(&true) && due[pair[0]].max(due[pair[1]]) >= round {
                    let was_split = self.separate(pair, &mut stack)?;
                    for side in (0..2).filter(|&side| was_split[side]) {
                        due[pair[side]] = round + 1;
                    }
                }
            }
            if self.chords.len() == before {
                break;
            }
            progress::stage("following the curves")?;
        }
        self.keep_leaves(roots);
        Ok(())
    }

    /// Adds the close pairs of the roots that have come due for the first time. Settled chords are
    /// known to agree, so two of them become a pair only when one is split.
    fn add_pairs(&self, due: &[u32], is_paired: &mut [bool], pairs: &mut Vec<[u32; 2]>) -> Result<()> {
        let is_new = |root: u32| due[root as usize] > 0 && !is_paired[root as usize];
        if !(0..due.len() as u32).any(is_new) {
            return Ok(());
        }
        let capsules = tabulate(due.len(), |root| self.chords[root].capsule(self.margin));
        let is_coarse = tabulate(due.len(), |root| self.is_coarse(&self.chords[root]));
        let pair = |i: u32, j: u32| {
            let is_known = is_paired[i as usize] || is_paired[j as usize];
            (!is_known && (is_coarse[i as usize] || is_coarse[j as usize])).then_some([i, j])
        };
        let mut new = new_close_pairs(&capsules, is_new, pair)?;
        new.append(pairs);
        *pairs = new;
        is_paired.iter_mut().zip(due).for_each(|(is_paired, &round)| *is_paired = round > 0);
        Ok(())
    }

    /// Splits the leaves of two trees wherever they are in conflict, and tells which trees grew.
    fn separate(&mut self, roots: [usize; 2], stack: &mut Vec<[usize; 2]>) -> Result<[bool; 2]> {
        let mut was_split = [false; 2];
        stack.push(roots);
        while let Some(pair) = stack.pop() {
            let [p, q] = pair.map(|index| &self.chords[index]);
            let capsules = [p.capsule(self.margin), q.capsule(self.margin)];
            if pair != roots
                && (!boxes_meet(capsules[0].bounds(), capsules[1].bounds()) || capsules[0].is_beside(&capsules[1]))
            {
                continue;
            }
            let side = match pair.map(|index| self.halves[index] != NONE) {
                [true, true] => usize::from(q.bulge > p.bulge),
                [true, false] => 0,
                [false, true] => 1,
                [false, false] => {
                    let Some((side, t)) = self.conflict(p, q) else { continue };
                    self.split(pair[side], t)?;
                    was_split[side] = true;
                    side
                }
            };
            let first = self.halves[pair[side]] as usize;
            for half in [first + 1, first] {
                stack.push(if side == 0 { [half, pair[1]] } else { [pair[0], half] });
            }
        }
        Ok(was_split)
    }

    fn split(&mut self, index: usize, t: f64) -> Result<()> {
        let chord = self.chords[index];
        let curve = &self.curves[chord.piece as usize];
        let knot = Knot { t, at: curve.at(t) };
        self.halves[index] = self.chords.len() as u32;
        for (from, to) in [(chord.from, knot), (knot, chord.to)] {
            self.chords.push(CurveChord { from, to, bulge: curve.bulge(from.t, to.t), is_settled: false, ..chord });
            self.halves.push(NONE);
        }
        limits::CHORDS.check(self.chords.len())
    }

    /// Replaces the trees by their leaves. The halves are moved out, and the leaves are written from
    /// the back, where they cannot overtake the roots that are still to be read.
    fn keep_leaves(&mut self, roots: usize) {
        let halves = self.chords[roots..].to_vec();
        self.chords.truncate(roots + halves.len() / 2);
        let (mut free, mut stack) = (self.chords.len(), Vec::new());
        for root in (0..roots).rev() {
            if free == root + 1 {
                break;
            }
            stack.push(root);
            while let Some(index) = stack.pop() {
                match self.halves[index] {
                    NONE => {
                        free -= 1;
                        self.chords[free] = if index < roots { self.chords[index] } else { halves[index - roots] };
                    }
                    first => stack.extend([first as usize, first as usize + 1]),
                }
            }
        }
    }

    fn is_coarse(&self, chord: &CurveChord) -> bool {
        chord.bulge > self.grid.step && (chord.to.t - chord.from.t).abs() > SHORTEST_RANGE
    }

    /// Which of two chords must be split, and at which parameter.
    fn conflict(&self, p: &CurveChord, q: &CurveChord) -> Option<(usize, f64)> {
        if p.is_settled && q.is_settled {
            return None;
        }
        for (side, chord, other) in [(0, p, q), (1, q, p)] {
            if let Some(t) = self.holds(chord, other.from.at).or_else(|| self.holds(chord, other.to.at)) {
                return Some((side, t));
            }
        }
        let (side, chord, other) = if p.bulge >= q.bulge { (0, p, q) } else { (1, q, p) };
        (self.is_coarse(chord) && self.clash(chord, other)).then(|| (side, middle(chord)))
    }

    /// Where to split a chord whose lens holds `p`.
    fn holds(&self, chord: &CurveChord, p: Point) -> Option<f64> {
        let (a, b, margin) = (chord.from.at, chord.to.at, self.margin);
        if p == a || p == b || !self.is_coarse(chord) {
            return None;
        }
        let length = (b - a).length();
        let axis = (b - a) / length;
        let (along, height) = (axis.dot(p - a), axis.cross(p - a));
        let is_by_an_end = p.distance_squared(a).min(p.distance_squared(b)) <= margin * margin;
        if is_by_an_end || !(along > 0.0 && along < length) || height.abs() > chord.bulge + margin {
            return None;
        }
        let curve = &self.curves[chord.piece as usize];
        if height.abs() > margin && curve.is_clear_of(p, height, margin) {
            return None;
        }
        let t = curve.abreast(chord.from, chord.to, p);
        let rise = axis.cross(curve.at(t) - a);
        if height.abs() > margin && (height * rise < 0.0 || height.abs() > rise.abs() + self.grid.step) {
            return None;
        }
        // Curves that run close together need few chords if their knots are abreast.
        let is_close = (rise - height).abs() < CLOSE * chord.bulge && (t - chord.from.t) * (chord.to.t - t) > 0.0;
        Some(if is_close { t } else { middle(chord) })
    }

    /// Whether two chords cross, or are one chord though their curves part.
    fn clash(&self, chord: &CurveChord, other: &CurveChord) -> bool {
        let (p, q) = (chord.chord(&self.grid), other.chord(&self.grid));
        let same = |a: Point, b: Point| a.distance_squared(b) <= self.margin.powi(2);
        let ends = [(other.from.at, other.to.at), (other.to.at, other.from.at)];
        if ends.into_iter().any(|(from, to)| same(from, chord.from.at) && same(to, chord.to.at)) {
            let (curve, rival) = (&self.curves[chord.piece as usize], &self.curves[other.piece as usize]);
            return [0.5, 0.25].into_iter().any(|share| {
                let at = curve.at(chord.from.t + (chord.to.t - chord.from.t) * share);
                !same(at, rival.at(rival.abreast(other.from, other.to, at)))
            });
        }
        let touch =
            [chord.from.at, chord.to.at].into_iter().any(|end| same(end, other.from.at) || same(end, other.to.at));
        !touch && p.crossing(q).is_some()
    }
}

fn middle(chord: &CurveChord) -> f64 {
    chord.from.t.midpoint(chord.to.t)
}
