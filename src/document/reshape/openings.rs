//! The openings that a move makes in painted faces. A small one is bridged, and a wide one is pointed out.

use super::crossings::Crossings;
use super::plan::Plan;
use crate::base::Result;
use crate::document::gaps::{Bridge, add_bridge};
use crate::document::map::{PlanarMap, Role, Visit};
use crate::geometry::{Point, Rect};
use crate::kernel::{CurveId, FaceId, HalfEdgeId};
use crate::picture::Paint;

/// An opening narrower than this is bridged whatever the gap setting is, in millimetres.
const SMALL_OPENING: f64 = 0.5;
/// Going back and forth between two curves this often comes close enough to where they are nearest.
const NARROWING_STEPS: usize = 4;

/// A corner of a painted face whose two curves will no longer meet there.
pub struct PartingCorner {
    face: FaceId,
    /// The curve that arrives, with the face on its left, and the one that leaves.
    curves: [CurveId; 2],
    /// Where the corner will be on each.
    places: [Point; 2],
}

/// A painted face that a move has emptied.
#[derive(Clone, Debug, PartialEq)]
pub struct Spill {
    pub layer: usize,
    pub paint: Paint,
    /// The lines that would close it again, each with the face on its left. One at least.
    pub openings: Vec<Bridge>,
}

pub fn widest_opening(map: &PlanarMap) -> f64 {
    map.memory().gap.max(SMALL_OPENING)
}

pub fn parting_corners(map: &PlanarMap, plan: &Plan, crossings: &mut Crossings) -> Vec<PartingCorner> {
    let mut corners = Vec::new();
    for node in plan.nodes(map) {
        let visits = map.visits(node);
        let along = |half: HalfEdgeId| visits.iter().filter(move |visit| visit.arms.contains(&Some(half)));
        for leaving in map.leaving(node).filter(|&half| map.paint(map.face(half)).is_some()) {
            let arriving = map.previous(leaving).twin();
            let pairs: Vec<[&Visit; 2]> = along(arriving).flat_map(|p| along(leaving).map(move |q| [p, q])).collect();
            if let Some(&pair) = pairs.first().filter(|_| !pairs.iter().any(|&pair| holds(map, plan, crossings, pair)))
            {
                corners.push(PartingCorner {
                    face: map.face(leaving),
                    curves: pair.map(|visit| visit.curve),
                    places: pair.map(|visit| plan.path(map, visit.curve).point_at(plan.destination(map, visit))),
                });
            }
        }
    }
    corners
}

/// Whether two visits to a node will still meet after the move.
fn holds(map: &PlanarMap, plan: &Plan, crossings: &mut Crossings, [one, other]: [&Visit; 2]) -> bool {
    let stays = |visit: &Visit| plan.destination(map, visit) == plan.carried(visit.curve, visit.at);
    if std::ptr::eq(one, other) || map.is_bridge(one.curve) || map.is_bridge(other.curve) {
        return true;
    }
    if plan.go_together(one.curve, other.curve) {
        return stays(one) && stays(other);
    }
    let survives =
        |[here, there]: [f64; 2]| plan.will_survive(map, one.curve, here) && plan.will_survive(map, other.curve, there);
    crossings.follow(map, plan, [one, other]).is_some_and(survives)
}

/// Bridges the corners that have opened only a little. Returns the other openings, with their old faces.
pub fn bridge_small(map: &mut PlanarMap, corners: &[PartingCorner], tolerance: f64) -> Result<Vec<(FaceId, Bridge)>> {
    let (mut wide, mut built) = (Vec::new(), Vec::<(CurveId, Bridge)>::new());
    for corner in corners {
        let opening = narrowest(map, corner).unwrap_or(Bridge::new(corner.places[0], corner.places[1]));
        let width = opening.p0.distance(opening.p1);
        // The faces on both sides of an opening each have a corner at it.
        let is_built =
            |(_, other): &(CurveId, Bridge)| other.midpoint().distance(opening.midpoint()) <= width + tolerance;
        if width >= widest_opening(map) {
            wide.push((corner.face, opening));
        } else if width > map.grid().step && !built.iter().any(is_built) {
            built.push((add_bridge(map, opening, Role::MoveBridge, tolerance)?, opening));
        }
    }
    let closes_nothing = |bridge: &CurveId| {
        map.curve_links(*bridge).into_iter().map(|link| map.faces_at(link)).all(|[left, right]| left == right)
    };
    let needless: Vec<CurveId> = built.into_iter().map(|(bridge, _)| bridge).filter(closes_nothing).collect();
    for bridge in needless {
        map.remove_curve(bridge);
    }
    Ok(wide)
}

/// The shortest line between a corner's two curves near where they parted, if it is short.
fn narrowest(map: &PlanarMap, corner: &PartingCorner) -> Option<Bridge> {
    if corner.curves[0] == corner.curves[1] {
        return None;
    }
    let reach = 2.0 * widest_opening(map);
    let nearest = |side: usize, to: Point| {
        let links = map.links_in(Rect::from_center_size(to, (2.0 * reach, 2.0 * reach)));
        let own = links.filter(|&link| map.spans(link).any(|span| span.curve == corner.curves[side]));
        let places = own.map(|link| map.segment(link.forward())).map(|segment| segment.eval(segment.nearest(to).0));
        places.min_by(|p, q| p.distance(to).total_cmp(&q.distance(to)))
    };
    let from_side = |side: usize| {
        let mut ends = corner.places;
        for step in 1..=NARROWING_STEPS {
            let next = (side + step) % 2;
            ends[next] = nearest(next, ends[1 - next])?;
        }
        Some(Bridge::new(ends[0], ends[1]))
    };
    let width = |line: &Bridge| line.p0.distance(line.p1);
    [0, 1].into_iter().filter_map(from_side).min_by(|p, q| width(p).total_cmp(&width(q)))
}

/// What to tell the user about an old face whose paint no longer shows, if it ran out through an opening.
/// The caller knows the layer.
pub fn spill(wide: &[(FaceId, Bridge)], face: FaceId, paint: Paint) -> Option<Spill> {
    let openings: Vec<Bridge> = wide.iter().filter(|(old, _)| *old == face).map(|&(_, opening)| opening).collect();
    (!openings.is_empty()).then_some(Spill { layer: 0, paint, openings })
}
