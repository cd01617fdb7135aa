//! Follows a crossing of two curves, as they were drawn, through a move.

use std::collections::BTreeMap;

use super::plan::Plan;
use crate::document::map::{PlanarMap, Visit};
use crate::geometry::{Path, Rect, Segment, boxes_meet};
use crate::kernel::CurveId;
use crate::kernel::weld::meetings;

/// Curves whose directions differ by less than this, in radians, touch rather than cross.
const TANGENT: f64 = 1e-4;

/// A place where two paths meet.
#[derive(Clone, Copy)]
struct Meeting {
    /// The position on each.
    at: [f64; 2],
    /// 1 if the second crosses the first to its left, -1 if to its right, and 0 if they touch.
    turn: f64,
}

impl Meeting {
    fn new(paths: [&Path; 2], at: [f64; 2]) -> Self {
        let sine = paths[0].tangent_at(at[0]).cross(paths[1].tangent_at(at[1]));
        Self { at, turn: if sine.abs() < TANGENT { 0.0 } else { sine.signum() } }
    }
}

/// For each pair of curves that has been asked about, where they meet before the move and after it.
/// All positions are on the new paths.
#[derive(Default)]
pub struct Crossings(BTreeMap<[CurveId; 2], [Vec<Meeting>; 2]>);

impl Crossings {
    /// The positions at which two curves will cross, if the crossing where they meet now survives the move.
    ///
    /// It is the new crossing that turns the same way and is nearest, unless that one is nearer still
    /// to another old crossing: then it is that one's, and ours has gone.
    pub fn follow(&mut self, map: &PlanarMap, plan: &Plan, visits: [&Visit; 2]) -> Option<[f64; 2]> {
        let curves = visits.map(|visit| visit.curve);
        let paths = curves.map(|curve| plan.path(map, curve));
        let ours =
            carried(plan, curves, Meeting::new(curves.map(|curve| map.curve(curve)), visits.map(|visit| visit.at)));
        let apart = |p: &Meeting, q: &Meeting| -> f64 {
            [0, 1]
                .into_iter()
                .map(|side| paths[side].point_at(p.at[side]).distance(paths[side].point_at(q.at[side])))
                .sum()
        };
        let nearest = |among: &[Meeting], to: &Meeting| {
            let alike = among.iter().filter(|other| other.turn * to.turn >= 0.0);
            alike.min_by(|p, q| apart(p, to).total_cmp(&apart(q, to))).copied()
        };
        let [old, new] = self.of(map, plan, curves);
        let found = nearest(new, &ours)?;
        // A vertex may lie a weld from the true crossing, and far along the curves if that is shallow.
        let is_ours = match (nearest(old, &found), nearest(old, &ours)) {
            (Some(its), Some(own)) => apart(&its, &own) <= 4.0 * plan.tolerance,
            _ => true,
        };
        is_ours.then_some(found.at)
    }

    /// All the positions at which two curves will meet.
    pub fn after(&mut self, map: &PlanarMap, plan: &Plan, curves: [CurveId; 2]) -> Vec<[f64; 2]> {
        self.of(map, plan, curves)[1].iter().map(|meeting| meeting.at).collect()
    }

    fn of(&mut self, map: &PlanarMap, plan: &Plan, curves: [CurveId; 2]) -> &[Vec<Meeting>; 2] {
        self.0.entry(curves).or_insert_with(|| {
            let is_self = curves[0] == curves[1];
            let old = find(curves.map(|curve| map.curve(curve)), is_self, plan.tolerance);
            let new = find(curves.map(|curve| plan.path(map, curve)), is_self, plan.tolerance);
            [old.into_iter().map(|meeting| carried(plan, curves, meeting)).collect(), new]
        })
    }
}

fn carried(plan: &Plan, curves: [CurveId; 2], Meeting { at, turn }: Meeting) -> Meeting {
    let is_mirrored = curves.iter().any(|curve| plan.moves.get(curve).is_some_and(|reshaping| reshaping.is_mirrored()));
    // If only one of two curves is mirrored, either turn may be the same crossing.
    Meeting { at: [0, 1].map(|side| plan.carried(curves[side], at[side])), turn: if is_mirrored { 0.0 } else { turn } }
}

fn find(paths: [&Path; 2], is_self: bool, tolerance: f64) -> Vec<Meeting> {
    let boxed = |path: &'_ Path| -> Vec<Rect> {
        path.segments.iter().map(|segment| segment.hull().inflate(tolerance, tolerance)).collect()
    };
    let boxes = paths.map(boxed);
    let around = |boxes: &[Rect]| boxes.iter().copied().reduce(|a, b| a.union(b)).unwrap_or_default();
    let near = |side: usize| -> Vec<(usize, &Segment, Rect)> {
        let other = around(&boxes[1 - side]);
        let all = paths[side].segments.iter().zip(&boxes[side]).enumerate();
        all.map(|(index, (segment, &area))| (index, segment, area)).filter(|part| boxes_meet(part.2, other)).collect()
    };
    let (mut found, others) = (Vec::new(), near(1));
    for (i, one, area) in near(0) {
        for &(j, other, _) in others.iter().filter(|other| boxes_meet(area, other.2) && !(is_self && other.0 == i)) {
            for (s, t) in meetings(one, other, tolerance) {
                let at = [i as f64 + s, j as f64 + t];
                // Neighbouring segments of one curve meet at their common end, which is no crossing.
                if !is_self || paths[0].positions_between(at[0], at[1]) != 0.0 {
                    found.push(Meeting::new(paths, at));
                }
            }
        }
    }
    found
}
