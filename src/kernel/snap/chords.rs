//! Stands chords in for welded curves: as few as keep every curve on the right side of every point.
//!
//! A chord's *lens* is the room between it and its curve. If no lens holds an end of another chord,
//! the curves can be pulled straight without passing over a node, so the chords divide the plane
//! as the curves do. Chords are therefore [split](super::refine) only while a lens holds such an end,
//! or two cross.
//!
//! ```text
//!      .-─────-.                 .─●─.          The end x is in the lens of the chord ab. It is under the
//!    ╱     x     ╲     ==>     ╱ ╱ x ╲ ╲        curve and over the chord, so the chord is split at a
//!   a─────────────b           a         b       new *knot*.
//! ```

use super::refine::Refinement;
use crate::base::limits::{self, Tally};
use crate::base::{Result, in_batches, joined, tabulate};
use crate::geometry::{Capsule, Point, Segment, Stretch, Vec2, bracketed_root};
use crate::kernel::grid::{Chord, Grid};
use crate::kernel::weld::Piece;

/// A turn within this share of a stretch from its end is a hook.
const HOOK: f64 = 1.0 / 50.0;
/// A knot within so many steps of a cut is dropped, since the chord between them would have no true direction.
const SHORTEST_KEPT: f64 = 64.0;
/// A thread makes so many chords before it adds them to the count that all threads share.
const UNCOUNTED: usize = 1 << 12;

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

    /// Adds the first chords of the piece with this index, unless it is a follower.
    fn add_chords(&self, index: u32, grid: Grid, chord_tolerance: f64, chords: &mut Vec<CurveChord>) {
        let (segment, piece) = (self.segment, self.piece);
        let mut from = Knot { t: piece.t0, at: piece.from };
        if piece.coincident_with.is_some() {
            return;
        }
        gentle_stretches(segment, [piece.t0, piece.t1], grid.step, &mut |stretch| {
            let is_fine = stretch.capsule.radius <= chord_tolerance;
            let count = if is_fine { 1 } else { segment.part(stretch.t0, stretch.t1).steps_within(chord_tolerance) };
            for step in 1..=count {
                let t = if step == count {
                    stretch.t1
                } else {
                    stretch.t0 + (stretch.t1 - stretch.t0) * step as f64 / count as f64
                };
                let to = Knot { t, at: if t == piece.t1 { piece.to } else { self.at(t) } };
                let bulge = if is_fine { stretch.capsule.radius } else { self.bulge(from.t, t) };
                chords.push(CurveChord { piece: index, from, to, bulge, is_settled: false });
                from = to;
            }
        });
    }

    /// How far the curve can be from the chord between two parameters.
    pub(super) fn bulge(&self, t0: f64, t1: f64) -> f64 {
        self.segment.bulge(t0, t1)
    }

    /// Whether the curve is an arc, and a point that is `height` to the left of a chord is surely more than
    /// `margin` outside its lens: behind the chord, or beyond the circle. This needs no root.
    pub(super) fn is_clear_of(&self, p: Point, height: f64, margin: f64) -> bool {
        let Segment::Arc(arc) = self.segment else { return false };
        let margin = margin + self.shifts.iter().map(|shift| shift.x.abs() + shift.y.abs()).sum::<f64>();
        height * (arc.sweep * (self.piece.t1 - self.piece.t0)).signum() > margin
            || p.distance_squared(arc.center) > (arc.radius + 2.0 * margin).powi(2)
    }
}

/// As [`Segment::gentle_stretches`], but blind to a hook at the very end of a stretch. The tip of
/// a hairpin has one, and knots so near a tip would be too close to tell its two sides apart.
fn gentle_stretches(segment: &Segment, [t0, t1]: [f64; 2], speck: f64, found: &mut impl FnMut(Stretch)) {
    let Segment::Bezier(_) = segment else { return segment.gentle_stretches(t0, t1, speck, found) };
    let (whole, tip) = (segment.stretch(t0, t1), (t1 - t0) * HOOK);
    if whole.is_gentle() || whole.is_within(speck) || segment.stretch(t0 + tip, t1 - tip).is_gentle() {
        return found(whole);
    }
    gentle_stretches(segment, [t0, t0.midpoint(t1)], speck, found);
    gentle_stretches(segment, [t0.midpoint(t1), t1], speck, found);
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
    /// How far its curve can be from it.
    pub(super) bulge: f64,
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

    /// As adding each piece of some sources in turn, but on all threads.
    pub fn of_all(grid: Grid, sources: &[&'a Segment], pieces: &[Piece], chord_tolerance: f64) -> Result<Self> {
        let curves = tabulate(pieces.len(), |i| WeldedCurve::new(sources[pieces[i].source as usize], pieces[i]));
        let total = Tally::new(limits::CHORDS);
        let batches = in_batches(pieces.len(), |batch| {
            let (mut chords, mut counted) = (Vec::with_capacity(batch.len()), 0);
            for index in batch.take_while(|_| total.has_room()) {
                curves[index].add_chords(index as u32, grid, chord_tolerance, &mut chords);
                if chords.len() > counted + UNCOUNTED {
                    total.add(chords.len() - std::mem::replace(&mut counted, chords.len()));
                }
            }
            total.add(chords.len() - counted);
            chords
        });
        total.check()?;
        Ok(Self { grid, curves, curve_chords: joined(batches) })
    }

    /// Adds the next piece, with chords that stray no more than `chord_tolerance`. A follower gets none.
    pub fn add(&mut self, segment: &'a Segment, piece: Piece, chord_tolerance: f64) -> Result<()> {
        let curve = WeldedCurve::new(segment, piece);
        curve.add_chords(self.curves.len() as u32, self.grid, chord_tolerance, &mut self.curve_chords);
        self.curves.push(curve);
        limits::CHORDS.check(self.curve_chords.len())
    }

    /// Adds the next piece, which is all or part of a link that has these knots between its chords.
    /// The chords that no cut falls on are kept, unless the cuts bend the curve.
    pub fn add_settled(&mut self, segment: &'a Segment, piece: Piece, knots: impl Iterator<Item = Knot>) -> Result<()> {
        let (curve, step) = (WeldedCurve::new(segment, piece), self.grid.step);
        let is_unbent = || curve.shifts.iter().all(|shift| shift.length() < step) && segment.weld_shift() < step;
        if !piece.is_whole() && (segment.is_line() || piece.coincident_with.is_some() || !is_unbent()) {
            return self.add(segment, piece, f64::MAX);
        }
        let (is_cut_before, is_cut_after) = (piece.t0 > 0.0, piece.t1 < 1.0);
        let is_clear_of = |knot: &Knot, cut: Point| knot.at.distance_squared(cut) > (SHORTEST_KEPT * step).powi(2);
        let kept = knots.filter(|knot| {
            (!is_cut_before || (knot.t > piece.t0 && is_clear_of(knot, piece.from)))
                && (!is_cut_after || (knot.t < piece.t1 && is_clear_of(knot, piece.to)))
        });
        let (first, mut from) = (self.curve_chords.len(), Knot { t: piece.t0, at: piece.from });
        for to in kept.chain([Knot { t: piece.t1, at: piece.to }]) {
            let bulge = curve.bulge(from.t, to.t);
            self.curve_chords.push(CurveChord { piece: self.curves.len() as u32, from, to, bulge, is_settled: true });
            from = to;
        }
        let last = self.curve_chords.len() - 1;
        self.curve_chords[first].is_settled &= !is_cut_before;
        self.curve_chords[last].is_settled &= !is_cut_after;
        self.curves.push(curve);
        Ok(())
    }

    /// All chords, piece by piece, split until they stand for their curves. It fails if that takes too many.
    pub fn refine(&mut self) -> Result<Vec<CurveChord>> {
        Refinement::run(self.grid, &self.curves, std::mem::take(&mut self.curve_chords))
    }
}
