//! A bridge follows the places that it joins.

use std::collections::BTreeSet;

use super::crossings::Crossings;
use super::openings::widest_opening;
use super::plan::Plan;
use crate::document::map::{PlanarMap, Reshaping, Role, Visit};
use crate::geometry::{Point, Segment};
use crate::kernel::CurveId;

/// Curves that cross within this many of a bridge's lengths from it have closed its opening themselves.
const CLOSED_WITHIN: f64 = 4.0;

/// Adds the bridges that end on what moves to the plan.
pub fn follow(map: &PlanarMap, plan: &mut Plan, crossings: &mut Crossings) {
    if map.is_without_notes() {
        return;
    }
    let visits = plan.nodes(map).into_iter().flat_map(|node| map.visits(node));
    let is_follower = |visit: &Visit| visit.is_end() && map.is_bridge(visit.curve) && !plan.is_named(visit.curve);
    let bridges: BTreeSet<CurveId> = visits.filter(is_follower).map(|visit| visit.curve).collect();
    for bridge in bridges {
        let [Segment::Line(from, to)] = map.curve(bridge).segments[..] else { continue };
        let anchors = [from, to].map(|end| anchor(map, plan, end));
        let mut ends = [from, to];
        for (end, anchor) in ends.iter_mut().zip(&anchors) {
            if let Some(anchor) = anchor {
                *end = plan.path(map, anchor.curve).point_at(plan.destination(map, anchor));
            }
        }
        if anchors.iter().flatten().all(|anchor| !plan.spans.contains_key(&anchor.curve)) {
            continue;
        }
        let is_rigid =
            matches!(&anchors, [Some(p), Some(q)] if plan.is_named(p.curve) && plan.go_together(p.curve, q.curve));
        if !is_rigid
            && let Some(side) = anchors.iter().position(|anchor| anchor.as_ref().is_some_and(|at| !at.is_end()))
        {
            ends[side] = anchors[side]
                .as_ref()
                .and_then(|anchor| landing(map, plan, anchor, ends[1 - side]))
                .unwrap_or(ends[side]);
        }

        let length = ends[0].distance(ends[1]);
        let is_spent = map.notes(bridge).role == Role::MoveBridge
            && !is_rigid
            && (length - from.distance(to) >= widest_opening(map) || is_closed(map, plan, crossings, &anchors, ends));
        if is_spent || length <= plan.tolerance / 2.0 {
            plan.lift(map, bridge);
        } else {
            let mut reshaping = Reshaping::of(map.curve(bridge));
            reshaping.replace(0, Segment::Line(ends[0], ends[1]));
            plan.add_move(map, bridge, reshaping);
        }
    }
}

/// The drawn curve that holds an end of a bridge: of several, one that stays.
fn anchor(map: &PlanarMap, plan: &Plan, end: Point) -> Option<Visit> {
    let node = map.nearest_node(end, 2.0 * plan.tolerance.max(map.weld_shift()))?;
    let drawn = map.visits(node).into_iter().filter(|visit| !map.is_bridge(visit.curve));
    drawn.min_by_key(|visit| plan.is_named(visit.curve))
}

/// Where a bridge that lands in the middle of a curve is shortest, near where it landed before.
fn landing(map: &PlanarMap, plan: &Plan, anchor: &Visit, other_end: Point) -> Option<Point> {
    let (path, at) = (plan.path(map, anchor.curve), plan.carried(anchor.curve, anchor.at));
    // The nearest place is no farther from the old one than twice the other end is.
    let reach = 2.0 * path.point_at(at).distance(other_end);
    let nearest = |(index, t0, t1): (u32, f64, f64)| {
        let (share, distance) = path.segments[index as usize].part(t0, t1).nearest(other_end);
        (f64::from(index) + t0 + (t1 - t0) * share, distance)
    };
    let near = path.ranges(path.advanced(at, -reach), path.advanced(at, reach));
    let (at, distance) = near.map(nearest).min_by(|p, q| p.1.total_cmp(&q.1))?;
    // On a curve that is bridged to itself, the nearest place may be the bridge's own other end.
    let is_own_end = distance <= plan.tolerance && reach > 4.0 * widest_opening(map);
    (!is_own_end && plan.will_survive(map, anchor.curve, at)).then(|| path.point_at(at))
}

fn is_closed(
    map: &PlanarMap,
    plan: &Plan,
    crossings: &mut Crossings,
    anchors: &[Option<Visit>; 2],
    ends: [Point; 2],
) -> bool {
    let [Some(one), Some(other)] = anchors else { return true };
    let (curves, reach) = ([one.curve, other.curve], CLOSED_WITHIN * ends[0].distance(ends[1]) + plan.tolerance);
    crossings.after(map, plan, curves).into_iter().any(|at| {
        plan.path(map, curves[0]).point_at(at[0]).distance(ends[0]) <= reach
            && [0, 1].into_iter().all(|side| plan.will_survive(map, curves[side], at[side]))
    })
}
