//! The test for well-formed rings.
//!
//! The rings of one shape are well formed if none crosses or touches itself, no two cross or run
//! along each other, and they nest as outlines and holes. Two rings may touch at points. The
//! largest ring sets the direction of an outline, since mirroring a shape does it no harm.

use std::f64::consts::TAU;

use rayon::prelude::*;
use rstar::primitives::{GeomWithData, Rectangle};
use rstar::{AABB, RTree};

use super::boundary::{Boundary, GRID_ROUNDING, Piece, Spot, angle_between};
use super::{Fault, Problem};
use crate::base::limits::{self, Tally};
use crate::base::{Result, in_batches, joined};
use crate::geometry::{Path, Point, Segment, Vec2};
use crate::kernel::broad_phase::close_pairs;
use crate::kernel::weld;
use crate::picture::FillRule;

/// Where and why the rings of one shape are not well formed.
pub fn malformations(paths: &[Path], rule: FillRule) -> Result<Vec<Problem>> {
    // Polygons are judged as they are written. Curves end on the grid, a little off their courses.
    let is_polygon = paths.iter().flat_map(|path| &path.segments).all(Segment::is_line);
    let rings = Rings { boundary: Boundary::new(paths, if is_polygon { 0.0 } else { GRID_ROUNDING })? };
    let crossings = rings.crossings()?;
    // Rings that cross have no inside to nest in.
    // By the even-odd rule any nesting is sound, whichever way the rings run.
    Ok(if crossings.is_empty() && rule == FillRule::NonZero && rings.boundary.rings.len() > 1 {
        rings.misplaced()
    } else {
        crossings
    })
}

struct Rings {
    boundary: Boundary,
}

/// The boxes of the pieces.
type Index = RTree<GeomWithData<Rectangle<[f64; 2]>, usize>>;

impl Rings {
    fn index(&self) -> Index {
        let hulls = self.boundary.pieces.iter().map(|piece| piece.segment.hull()).enumerate();
        let entries =
            hulls.map(|(piece, r)| GeomWithData::new(Rectangle::from_corners([r.x0, r.y0], [r.x1, r.y1]), piece));
        RTree::bulk_load(entries.collect())
    }

    fn crossings(&self) -> Result<Vec<Problem>> {
        let (boundary, count) = (&self.boundary, Tally::new(limits::CROSSINGS));
        let around = |piece: &Piece| {
            piece.segment.stretch(0.0, 1.0).capsule.grown(piece.segment.weld_shift() + 2.0 * boundary.noise)
        };
        let pairs = close_pairs(&boundary.pieces.iter().map(around).collect::<Vec<_>>(), |a, b| Some([a, b]))?;
        let mut problems = joined(in_batches(pairs.len(), |batch| {
            let pairs = if count.has_room() { &pairs[batch] } else { &[] };
            let found: Vec<_> = pairs.iter().flat_map(|&[a, b]| self.faults_between(a as usize, b as usize)).collect();
            count.add(found.len());
            found
        }));
        count.check()?;
        // All the pieces that end at a place find it.
        let cell = |problem: &Problem| [problem.at.x, problem.at.y].map(|v| (v / boundary.noise).round() as i64);
        problems.sort_by_key(cell);
        problems.dedup_by_key(|problem| cell(problem));
        Ok(problems)
    }

    fn faults_between(&self, a: usize, b: usize) -> Vec<Problem> {
        let boundary = &self.boundary;
        let (first, second) = (&boundary.pieces[a], &boundary.pieces[b]);
        let straight = first.segment.is_line() && second.segment.is_line();
        // Curves that leave a corner in one direction stay in touch for a little way.
        let joint = (4.0 * boundary.noise).max(if straight { 0.0 } else { 1e-2 * first.length.min(second.length) });
        let at_joint = |at: Point| {
            let follows =
                |a, b: usize| boundary.next(a) == b && boundary.pieces[b].segment.start().distance(at) <= joint;
            follows(a, b) || follows(b, a)
        };
        let judge = |(s, t)| {
            let (here, there) = (boundary.spot(a, s), boundary.spot(b, t));
            let at = boundary.point(if there.t == 0.0 { there } else { here });
            let fault = if first.ring == second.ring {
                (here != there && !at_joint(at)).then_some(Fault::RingMeetsItself)
            } else {
                (!self.only_touch(here, there)).then_some(Fault::RingsCross)
            };
            fault.map(|fault| Problem { fault, at })
        };
        weld::meetings(&first.segment, &second.segment, boundary.noise).into_iter().filter_map(judge).collect()
    }

    /// Whether one ring comes to a meeting and leaves it on the same side of the other.
    fn only_touch(&self, a: Spot, b: Spot) -> bool {
        let step = self.boundary.room(a).min(self.boundary.room(b)) / 8.0;
        let ([back, on], others) = (self.boundary.arms(a, step), self.boundary.arms(b, step));
        // Tangent curves part so slowly that the noise would hide it.
        let slack = self.boundary.noise.min(1e-7 * step);
        let along = |u: Vec2, v: Vec2| u.dot(v) > 0.0 && u.cross(v).abs() <= slack * u.length().max(v.length());
        let shares_an_arm = [back, on].iter().any(|&arm| others.iter().any(|&other| along(arm, other)));
        let bearing = |arm| angle_between(on, arm).rem_euclid(TAU);
        let [first_is_left, second_is_left] = others.map(|arm| bearing(arm) < bearing(back));
        !shares_an_arm && first_is_left == second_is_left
    }

    /// The rings whose inside has a winding number that the shape cannot mean.
    fn misplaced(&self) -> Vec<Problem> {
        let (boundary, index) = (&self.boundary, self.index());
        let areas: Vec<f64> = (boundary.rings.iter().map(|ring| &boundary.pieces[ring.clone()]))
            .map(|ring| ring.iter().map(|piece| piece.segment.area_about(ring[0].segment.start())).sum())
            .collect();
        let outward = areas.iter().copied().max_by(|a, b| a.abs().total_cmp(&b.abs())).map_or(1, |a| a.signum() as i32);
        let judge = |(ring, area): (usize, &f64)| {
            // Far from any simple fraction of the piece, where another ring might touch.
            let at = boundary.point(Spot { piece: boundary.rings[ring].start, t: 0.381_966 });
            let fault = match outward * (self.wrap_of_others(&index, ring, at) + area.signum() as i32) {
                ..0 => Fault::StrayHole,
                2.. => Fault::WrappedTwice,
                _ => return None,
            };
            Some(Problem { fault, at })
        };
        areas.par_iter().enumerate().filter_map(judge).collect()
    }

    /// The winding number of `p` by all rings but one, from the pieces on a ray to the left.
    fn wrap_of_others(&self, index: &Index, ring: usize, p: Point) -> i32 {
        let ray = AABB::from_corners([f64::MIN, p.y], [p.x, p.y]);
        let on_ray = index.locate_in_envelope_intersecting(ray).map(|entry| &self.boundary.pieces[entry.data]);
        on_ray.filter(|piece| piece.ring != ring).map(|piece| piece.segment.winding_number(p)).sum()
    }
}
