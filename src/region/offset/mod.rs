//! Offsets: inflating and deflating, and the sides of strokes.
//!
//! Invariant: the winding number of a raw offset is that of the ring it came from, plus one for each
//! piece over the point. The pieces are what a spoke on the ring's right sweeps along each segment,
//! and the joins. No piece counts negatively, so the self-union is exact however they overlap.
//! `corner` and `roll` each say why the overlaps that they leave out cannot matter.

mod corner;
mod curlicues;
mod curve;
mod leg;
mod many;
mod parallel;
mod roll;
#[cfg(test)]
mod tests;

use rayon::prelude::*;

use self::corner::Corner;
use self::leg::Leg;
pub(crate) use self::leg::smooth_pieces;
pub(crate) use self::parallel::parallel;
use super::Region;
use crate::base::{Result, limits, progress};
use crate::geometry::{CircularArc, DEFAULT_TOLERANCE, Path, Point, Segment, Vec2};
use crate::picture::{Cap, Join, Pen};

impl Region {
    /// The region grown by `distance`, or shrunk if that is negative.
    ///
    /// Lines give lines and arcs give concentric arcs. With [`Join::Round`] the result holds exactly
    /// the points within the distance. A miter longer than ten times the distance becomes a bevel.
    ///
    /// # Errors
    /// If the distance is not a number, or the result would pass a limit on size.
    pub fn inflate(&self, distance: f64, join: Join) -> Result<Self> {
        self.inflate_within(distance, join, DEFAULT_TOLERANCE)
    }

    /// As [`Region::inflate`], with the offsets of Béziers within `tolerance`.
    pub(crate) fn inflate_within(&self, distance: f64, join: Join, tolerance: f64) -> Result<Self> {
        self.inflate_for(distance, join, tolerance, false)
    }

    /// If it is `for_polygons`, the result may have chords within the tolerance in place of curves.
    pub(super) fn inflate_for(&self, distance: f64, join: Join, tolerance: f64, for_polygons: bool) -> Result<Self> {
        limits::check_coordinate(distance)?;
        if distance == 0.0 {
            return Ok(self.clone());
        }
        progress::stage("offsetting")?;
        let offsetter = Offsetter::for_region(distance, join, tolerance);
        let rings = if distance < 0.0 { offsetter.shrunk(self.parts())? } else { offsetter.grown(self.parts())? };
        Self::wrapped(&rings, |winding| winding >= 1, for_polygons.then_some(tolerance))
    }

    /// Directed rings whose winding number is positive in the inflated region. Only the loops at each
    /// ring's own corners are repaired, so they overlap where parts grow into each other.
    pub(crate) fn raw_offset(&self, distance: f64, join: Join, tolerance: f64) -> Result<Vec<Path>> {
        if distance == 0.0 {
            return Ok(self.rings().cloned().collect());
        }
        let offsetter = Offsetter::for_region(distance, join, tolerance);
        let rings = self.offset_rings(|ring| curlicues::without_curlicues(ring, &offsetter), distance < 0.0);
        curlicues::made_whole(
            rings,
            &self.inflate_within(distance, join, tolerance)?,
            distance < 0.0,
            offsetter.tolerance,
        )
    }

    /// Deflating inflates the outside, whose rings are ours reversed.
    fn offset_rings(&self, of_ring: impl Fn(&Path) -> Vec<Path> + Sync, inwards: bool) -> Vec<Path> {
        let offset = |ring: &Path| match inwards {
            true => of_ring(&ring.reversed()).iter().map(Path::reversed).collect(),
            false => of_ring(ring),
        };
        self.rings().collect::<Vec<_>>().into_par_iter().flat_map_iter(offset).collect()
    }
}

/// Makes raw offsets, on the right of the direction of travel.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Offsetter {
    distance: f64,
    join: Join,
    cap: Cap,
    miter_limit: f64,
    tolerance: f64,
    /// Whether overlaps that cannot show in the union are left out.
    trims: bool,
    /// Whether what is offset never crosses itself, as a region's rings do not.
    simple: bool,
}

impl Offsetter {
    /// For the two sides of a stroke. The pen's dashes are not its concern.
    pub fn for_pen(pen: &Pen, tolerance: f64) -> Self {
        let distance = pen.width / 2.0;
        // The offset of a thin stroke must stay well on its own side of the centre line.
        let tolerance = tolerance.min(distance / 200.0).max(distance * 1e-9);
        Self {
            distance,
            join: pen.join,
            cap: pen.cap,
            miter_limit: pen.miter_limit,
            tolerance,
            trims: true,
            simple: false,
        }
    }

    fn for_region(distance: f64, join: Join, tolerance: f64) -> Self {
        let pen = Pen { width: 2.0 * distance.abs(), join, ..Pen::default() };
        Self { simple: true, ..Self::for_pen(&pen, tolerance) }
    }

    /// The same, but keeping every overlap.
    pub fn untrimmed(self) -> Self {
        Self { trims: false, ..self }
    }

    /// Rings around the stroke of `path`. If it has no length, its caps face along `facing`.
    pub fn of_stroke(&self, path: &Path, facing: Vec2) -> Vec<Path> {
        self.of_runs(path, facing, |_, _| 0).into_iter().flat_map(|(_, rings)| rings).collect()
    }

    /// The same stroke as runs that can be united one by one. `label` is given each leg's number and
    /// start; a new run, with that label, begins at a line where it changes. Neighbouring runs both
    /// have that line, so that no rounding can open a crack between them.
    pub fn of_runs(&self, path: &Path, facing: Vec2, label: impl Fn(usize, Point) -> usize) -> Vec<(usize, Vec<Path>)> {
        let Some((start, _)) = path.ends() else { return Vec::new() };
        let mut legs = Leg::all_of(path);
        let mut cuts = vec![(0, label(0, start))];
        if legs.is_empty() {
            return vec![(cuts[0].1, self.of_dot(start, facing))];
        }
        for (i, leg) in legs.iter().enumerate().take(legs.len() - 1).skip(1) {
            let here = label(i, leg.segment.start());
            if leg.segment.is_line() && here != cuts[cuts.len() - 1].1 {
                cuts.push((i, here));
            }
        }
        if let [(_, only)] = cuts[..] {
            let caps = (!path.closed).then_some([self.cap; 2]);
            return vec![(only, self.of_both_sides(legs, caps))];
        }
        if path.closed {
            cuts.remove(0);
            legs.extend_from_within(..=cuts[0].0);
        }
        let all_round = self.join == Join::Round && (path.closed || self.cap == Cap::Round);
        let cut_cap = if all_round { Cap::Round } else { Cap::Flat };
        let cap = |is_end: bool| if is_end && !path.closed { self.cap } else { cut_cap };
        let run = |(k, &(first, label)): (usize, &(usize, usize))| {
            let last = cuts.get(k + 1).map_or(legs.len() - 1, |cut| cut.0);
            (label, self.of_both_sides(legs[first..=last].to_vec(), Some([cap(k == 0), cap(k + 1 == cuts.len())])))
        };
        cuts.iter().enumerate().map(run).collect()
    }

    fn of_dot(&self, at: Point, facing: Vec2) -> Vec<Path> {
        match self.cap {
            Cap::Flat => Vec::new(),
            Cap::Round => vec![Path::circle(at, self.distance)],
            Cap::Square | Cap::Triangular => self.of_both_sides(vec![Leg::dot(at, facing)], Some([self.cap; 2])),
        }
    }

    /// `caps` are for the start and the end of legs that are not closed.
    fn of_both_sides(&self, mut legs: Vec<Leg>, caps: Option<[Cap; 2]>) -> Vec<Path> {
        let back: Vec<Leg> = legs.iter().rev().map(Leg::reversed).collect();
        if caps.is_some() {
            legs.extend(back);
            self.of_cycle(&legs, caps)
        } else {
            [legs, back].iter().flat_map(|side| self.of_cycle(side, None)).collect()
        }
    }

    fn of_ring(&self, ring: &Path) -> Vec<Path> {
        let narrow = || ring.bounds().is_some_and(|bounds| bounds.size().min_side() <= 2.0 * self.distance);
        if self.trims && self.join == Join::Round && narrow() && ring.area() < 0.0 {
            // The hole fills up.
            return Vec::new();
        }
        // No loop is cut across the start, so start where the offset is least likely to be hidden.
        let mut legs = Leg::all_of(ring);
        let leftmost = (0..legs.len()).min_by(|&a, &b| legs[a].segment.start().x.total_cmp(&legs[b].segment.start().x));
        legs.rotate_left(leftmost.unwrap_or(0));
        self.of_cycle(&legs, None)
    }

    /// The offset of a closed walk. One with `caps` goes along an open path and back.
    fn of_cycle(&self, legs: &[Leg], caps: Option<[Cap; 2]>) -> Vec<Path> {
        if legs.is_empty() {
            return Vec::new();
        }
        // With everything round, a point is covered exactly if it is within the distance, and
        // then the piece of its nearest point covers it. No other piece is needed.
        let nearest_only = self.trims && self.join == Join::Round && caps.is_none_or(|caps| caps == [Cap::Round; 2]);
        if nearest_only && legs.iter().all(|leg| leg.segment.is_line()) {
            return vec![roll::around(legs, self)];
        }
        let corners = Corner::all_of(legs, caps, self);
        let mut trace = Trace::starting_at(corners[legs.len() - 1].enter);
        let mut rings = Vec::new();
        for (leg, corner) in legs.iter().zip(&corners) {
            let beyond = curve::trace(&leg.segment, corner.leave, self, &mut trace);
            if !nearest_only {
                rings.extend(beyond.iter().map(|fold| fold.ring(self)));
            }
            corner.trace(self.distance, &mut trace);
        }
        rings.insert(0, trace.close());
        rings.retain(|ring| !ring.segments.is_empty());
        rings
    }
}

/// The direction a quarter turn to the right.
fn right_of(direction: Vec2) -> Vec2 {
    -direction.turn_90()
}

/// A ring under way. Each segment starts at the very point where the last one ended.
struct Trace {
    segments: Vec<Segment>,
    at: Point,
}

impl Trace {
    fn starting_at(at: Point) -> Self {
        Self { segments: Vec::new(), at }
    }

    fn push(&mut self, segment: Segment) {
        self.at = segment.end();
        self.segments.push(segment);
    }

    fn line_to(&mut self, to: Point) {
        if to != self.at {
            self.push(Segment::Line(self.at, to));
        }
    }

    /// An arc from the current point.
    fn arc_to(&mut self, center: Point, radius: f64, sweep: f64, to: Point) {
        self.push(CircularArc { center, radius, start: (self.at - center).atan2(), sweep, from: self.at, to }.into());
    }

    fn close(self) -> Path {
        Path { segments: self.segments, closed: false }.into_closed()
    }
}
