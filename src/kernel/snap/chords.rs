//! Stands chords in for welded curves: as few as keep every curve on the right side of every point.
//!
//! A chord's *lens* is the room between it and its curve. If no lens holds an end of another chord,
//! the curves can be pulled straight without passing over a node, so the chords divide the plane
//! as the curves do. Chords are therefore split only while a lens holds such an end, or two cross.

use super::hot_pixels::SNAP;
use crate::base::{Result, limits, progress};
use crate::geometry::{Capsule, Point, Segment, Stretch, Vec2, boxes_meet, bracketed_root};
use crate::kernel::broad_phase::close_pairs;
use crate::kernel::grid::{Chord, Grid};
use crate::kernel::weld::Piece;

/// Refining stops after so much work on a pair of chords. The noder makes a valid map of whatever is left.
const ROUNDS: u8 = 40;
const SPLITS_A_ROUND: usize = 8;

/// A piece's curve, sheared so that it ends on the piece's sites.
#[derive(Clone, Copy)]
pub struct WeldedCurve<'a> {
    segment: &'a Segment,
    piece: Piece,
    shifts: [Vec2; 2],
}

impl<'a> WeldedCurve<'a> {
    pub fn new(segment: &'a Segment, piece: Piece) -> Self {
        let shifts = [piece.from - segment.unwelded(piece.t0), piece.to - segment.unwelded(piece.t1)];
        Self { segment, piece, shifts }
    }

    pub fn at(&self, t: f64) -> Point {
        let share = (t - self.piece.t0) / (self.piece.t1 - self.piece.t0);
        self.segment.unwelded(t) + self.shifts[0].lerp(self.shifts[1], if share.is_finite() { share } else { 0.0 })
    }

    /// The parameter between two knots at which the curve is abreast of `p`.
    pub fn abreast(&self, from: Knot, to: Knot, p: Point) -> f64 {
        let along = to.at - from.at;
        let (before, after) = ((from.at - p).dot(along), (to.at - p).dot(along));
        match self.segment {
            _ if before >= 0.0 => from.t,
            _ if after <= 0.0 => to.t,
            Segment::Line(..) => from.t + (to.t - from.t) * before / (before - after),
            _ => bracketed_root(|t| (self.at(t) - p).dot(along), (from.t, before), (to.t, after)),
        }
    }

    /// How far the curve can be from the chord between two parameters.
    fn bulge(&self, t0: f64, t1: f64) -> f64 {
        if self.segment.is_line() { 0.0 } else { self.segment.stretch(t0, t1).capsule.radius }
    }
}

/// As [`Segment::gentle_stretches`], but blind to a hook at the very end of a stretch. The tip of
/// a hairpin has one, and knots so near a tip would be too close to tell its two sides apart.
fn gentle_stretches(segment: &Segment, [t0, t1]: [f64; 2], speck: f64, found: &mut impl FnMut(Stretch)) {
    let Segment::Bezier(_) = segment else { return segment.gentle_stretches(t0, t1, speck, found) };
    let (whole, tip) = (segment.stretch(t0, t1), (t1 - t0) / 50.0);
    if whole.is_gentle() || whole.is_within(speck) || segment.stretch(t0 + tip, t1 - tip).is_gentle() {
        return found(whole);
    }
    [[t0, t0.midpoint(t1)], [t0.midpoint(t1), t1]]
        .into_iter()
        .for_each(|half| gentle_stretches(segment, half, speck, found));
}

/// An end of a chord.
#[derive(Clone, Copy, Debug, Default)]
pub struct Knot {
    pub t: f64,
    pub at: Point,
}

/// One chord of a piece.
#[derive(Clone, Copy, Debug)]
pub struct CurveChord {
    pub piece: u32,
    pub from: Knot,
    pub to: Knot,
    bulge: f64,
    /// Whether it has been on a map as it is.
    pub is_settled: bool,
}

impl CurveChord {
    pub fn chord(&self, grid: &Grid) -> Chord {
        Chord { a: grid.cell(self.from.at), b: grid.cell(self.to.at) }
    }

    pub fn capsule(&self, margin: f64) -> Capsule {
        Capsule { a: self.from.at, b: self.to.at, radius: self.bulge + margin }
    }
}

/// Gathers the chords of pieces, and then refines them together.
pub struct Chords<'a> {
    grid: Grid,
    pub curves: Vec<WeldedCurve<'a>>,
    curve_chords: Vec<CurveChord>,
}

impl<'a> Chords<'a> {
    pub fn new(grid: Grid, expected: usize) -> Self {
        Self { grid, curves: Vec::with_capacity(expected), curve_chords: Vec::with_capacity(expected) }
    }

    /// Adds the next piece, with chords that stray no more than `chord_tolerance`. A follower gets none.
    pub fn add(&mut self, segment: &'a Segment, piece: Piece, chord_tolerance: f64) -> Result<()> {
        let curve = WeldedCurve::new(segment, piece);
        let (index, mut from) = (self.curves.len() as u32, Knot { t: piece.t0, at: piece.from });
        self.curves.push(curve);
        if piece.coincident_with.is_some() {
            return Ok(());
        }
        gentle_stretches(segment, [piece.t0, piece.t1], self.grid.step, &mut |stretch| {
            let is_fine = stretch.capsule.radius <= chord_tolerance;
            let count = if is_fine { 1 } else { segment.part(stretch.t0, stretch.t1).steps_within(chord_tolerance) };
            for step in 1..=count {
                let t = if step == count {
                    stretch.t1
                } else {
                    stretch.t0 + (stretch.t1 - stretch.t0) * step as f64 / count as f64
                };
                let to = Knot { t, at: if t == piece.t1 { piece.to } else { curve.at(t) } };
                let bulge = if is_fine { stretch.capsule.radius } else { curve.bulge(from.t, t) };
                self.curve_chords.push(CurveChord { piece: index, from, to, bulge, is_settled: false });
                from = to;
            }
        });
        limits::CHORDS.check(self.curve_chords.len())
    }

    /// Adds the next piece with the chords that it has on a map, given by the knots between them.
    pub fn add_settled(&mut self, segment: &'a Segment, piece: Piece, inner: impl Iterator<Item = Knot>) {
        let curve = WeldedCurve::new(segment, piece);
        let mut from = Knot { t: piece.t0, at: piece.from };
        for to in inner.chain([Knot { t: piece.t1, at: piece.to }]) {
            let bulge = curve.bulge(from.t, to.t);
            self.curve_chords.push(CurveChord { piece: self.curves.len() as u32, from, to, bulge, is_settled: true });
            from = to;
        }
        self.curves.push(curve);
    }

    /// All chords, piece by piece, split until they stand for their curves.
    pub fn refine(&mut self) -> Result<Vec<CurveChord>> {
        let curve_chords = std::mem::take(&mut self.curve_chords);
        let is_coarse: Vec<bool> = curve_chords.iter().map(|chord| self.is_coarse(chord)).collect();
        if !is_coarse.contains(&true) {
            return Ok(curve_chords);
        }
        progress::stage("following the curves")?;
        let capsules: Vec<Capsule> = curve_chords.iter().map(|chord| chord.capsule(self.margin())).collect();
        let pairs = close_pairs(&capsules, |i, j| (is_coarse[i as usize] || is_coarse[j as usize]).then_some([i, j]))?;
        // What each first chord has been split into, if anything, and the last round that did so.
        let mut parts: Vec<Vec<CurveChord>> = vec![Vec::new(); curve_chords.len()];
        let mut changed: Vec<u8> = curve_chords.iter().map(|chord| u8::from(!chord.is_settled)).collect();
        let mut total = curve_chords.len();
        for round in 1..=ROUNDS {
            let before = total;
            for pair in pairs.iter().map(|pair| pair.map(|i| i as usize)) {
                if changed[pair[0]].max(changed[pair[1]]) < round {
                    continue;
                }
                for _ in 0..SPLITS_A_ROUND {
                    let now = pair.map(|i| if parts[i].is_empty() { &curve_chords[i..=i] } else { &parts[i][..] });
                    let Some((side, index, t)) = self.first_conflict(now) else { break };
                    let (halves, owner) = (self.split(now[side][index], t), pair[side]);
                    let replaced = if parts[owner].is_empty() { 0..0 } else { index..index + 1 };
                    parts[owner].splice(replaced, halves);
                    (changed[owner], total) = (round + 1, total + 1);
                }
            }
            limits::CHORDS.check(total)?;
            if total == before {
                break;
            }
        }
        let mut all = Vec::with_capacity(total);
        for (chord, parts) in curve_chords.into_iter().zip(parts) {
            if parts.is_empty() { all.push(chord) } else { all.extend(parts) }
        }
        Ok(all)
    }

    /// The noder leaves a chord alone if no end comes this close to it.
    fn margin(&self) -> f64 {
        (SNAP as f64 + 1.5) * self.grid.step
    }

    fn is_coarse(&self, chord: &CurveChord) -> bool {
        chord.bulge > self.grid.step && (chord.to.t - chord.from.t).abs() > 1e-12
    }

    fn split(&self, chord: CurveChord, t: f64) -> [CurveChord; 2] {
        let curve = &self.curves[chord.piece as usize];
        let knot = Knot { t, at: curve.at(t) };
        [(chord.from, knot), (knot, chord.to)].map(|(from, to)| CurveChord {
            from,
            to,
            bulge: curve.bulge(from.t, to.t),
            is_settled: false,
            ..chord
        })
    }

    /// Which of two runs of chords must be split, at which chord and parameter.
    fn first_conflict(&self, runs: [&[CurveChord]; 2]) -> Option<(usize, usize, f64)> {
        let mut crossing = None;
        for (i, p) in runs[0].iter().enumerate() {
            let around = p.capsule(self.margin()).bounds();
            for (j, q) in runs[1].iter().enumerate() {
                if (p.is_settled && q.is_settled) || !boxes_meet(around, q.capsule(0.0).bounds()) {
                    continue;
                }
                let held = |chord: &CurveChord, other: &CurveChord| {
                    [other.from.at, other.to.at].into_iter().find_map(|p| self.holds(chord, p))
                };
                let found = held(p, q).map(|t| (0, i, t)).or_else(|| held(q, p).map(|t| (1, j, t)));
                if found.is_some() {
                    return found;
                }
                let (side, index, chord, other) = if p.bulge >= q.bulge { (0, i, p, q) } else { (1, j, q, p) };
                if crossing.is_none() && self.is_coarse(chord) && self.clash(chord, other) {
                    crossing = Some((side, index, chord.from.t.midpoint(chord.to.t)));
                }
            }
        }
        crossing
    }

    /// Where to split a chord whose lens holds `p`.
    fn holds(&self, chord: &CurveChord, p: Point) -> Option<f64> {
        let (a, b, margin) = (chord.from.at, chord.to.at, self.margin());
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
        let t = curve.abreast(chord.from, chord.to, p);
        let rise = axis.cross(curve.at(t) - a);
        if height.abs() > margin && (height * rise < 0.0 || height.abs() > rise.abs() + self.grid.step) {
            return None;
        }
        // Curves that run close together need few chords if their knots are abreast.
        let is_close = (rise - height).abs() < chord.bulge / 8.0 && (t - chord.from.t) * (chord.to.t - t) > 0.0;
        Some(if is_close { t } else { chord.from.t.midpoint(chord.to.t) })
    }

    /// Whether two chords cross, or are one chord though their curves part.
    fn clash(&self, chord: &CurveChord, other: &CurveChord) -> bool {
        let (p, q) = (chord.chord(&self.grid), other.chord(&self.grid));
        let same = |a: Point, b: Point| a.distance_squared(b) <= self.margin().powi(2);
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
