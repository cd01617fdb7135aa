//! The openings that a move makes in painted faces. A small one is bridged, and a wide one is pointed out.

use super::crossings::Crossings;
use super::plan::Plan;
use crate::base::Result;
use crate::document::gaps::{Bridge, add_bridge};
use crate::document::map::{PlanarMap, Role, Visit};
use crate::geometry::{Point, Rect};
use crate::kernel::{CurveId, FaceId, HalfEdgeId, NodeId};
use crate::picture::Paint;

/// An opening narrower than this is bridged whatever the gap setting is, in millimetres.
const SMALL_OPENING: f64 = 0.5;
/// Going back and forth between two curves this often comes close enough to where they are nearest.
const NARROWING_STEPS: usize = 4;

/// A weld puts a node within this many tolerances of where two curves meet.
const WELDS: f64 = 2.0;

/// A corner of a painted face whose two curves may no longer meet there.
pub struct PartingCorner {
    face: FaceId,
    /// The curve that arrives, with the face on its left, and the one that leaves.
    curves: [CurveId; 2],
    /// Where the corner will be on each.
    places: [Point; 2],
    /// Whether each ends there.
    is_end: [bool; 2],
    node: NodeId,
}

impl PartingCorner {
    /// Whether one bridge can close both. Crossings that vanish together leave one opening, but each end leaves its own.
    fn can_share_bridge(&self, other: &Self) -> bool {
        self.node == other.node || [self, other].iter().all(|corner| corner.is_end == [false; 2])
    }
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
            let fates: Vec<Fate> = pairs.iter().map(|&pair| fate(map, plan, crossings, pair)).collect();
            let Some(pair) = pairs.first().filter(|_| !fates.contains(&Fate::Holds)) else { continue };
            let corner = match fates.iter().zip(&pairs).find(|(fate, _)| **fate != Fate::Parts) {
                Some((&Fate::EndsAt(place), pair)) => (pair, [place; 2]),
                _ => (pair, pair.map(|visit| plan.path(map, visit.curve).point_at(plan.destination(map, visit)))),
            };
            let (curves, places) = (corner.0.map(|visit| visit.curve), corner.1);
            let is_end = corner.0.map(Visit::is_end);
            corners.push(PartingCorner { face: map.face(leaving), curves, places, is_end, node });
        }
    }
    corners
}

/// What a move does to the meeting of two curves.
#[derive(Clone, Copy, PartialEq)]
enum Fate {
    Holds,
    /// One of them will end on the other here, give or take the tolerance. Only the weld can tell if it does.
    EndsAt(Point),
    Parts,
}

fn fate(map: &PlanarMap, plan: &Plan, crossings: &mut Crossings, [one, other]: [&Visit; 2]) -> Fate {
    let stays = |visit: &Visit| plan.destination(map, visit) == plan.carried(visit.curve, visit.at);
    if std::ptr::eq(one, other) || map.is_bridge(one.curve) || map.is_bridge(other.curve) {
        return Fate::Holds;
    }
    if plan.go_together(one.curve, other.curve) {
        return if stays(one) && stays(other) { Fate::Holds } else { Fate::Parts };
    }
    let survives = |&[here, there]: &[f64; 2]| {
        plan.will_survive(map, one.curve, here) && plan.will_survive(map, other.curve, there)
    };
    match crossings.follow(map, plan, [one, other]).filter(survives) {
        Some([here, _]) if one.is_end() || other.is_end() => Fate::EndsAt(plan.path(map, one.curve).point_at(here)),
        Some(_) => Fate::Holds,
        None => Fate::Parts,
    }
}

/// Whether the two curves of a corner share a node where it was to be.
fn is_closed(map: &PlanarMap, corner: &PartingCorner, tolerance: f64) -> bool {
    let is_shared = |node: NodeId| {
        let visits = map.visits(node);
        let count = |curve: CurveId| visits.iter().filter(|visit| visit.curve == curve).count();
        count(corner.curves[0]).min(count(corner.curves[1])) > usize::from(corner.curves[0] == corner.curves[1])
    };
    let reach = Rect::from_center_size(corner.places[0], (2.0 * WELDS * tolerance, 2.0 * WELDS * tolerance));
    let nodes = map.links_in(reach).flat_map(|link| link.halves()).map(|half| map.origin(half));
    reach.contains(corner.places[1]) && nodes.filter(|&node| reach.contains(map.position(node))).any(is_shared)
}

/// Bridges the corners that have opened only a little. Returns the other openings, with their old faces.
pub fn bridge_small(map: &mut PlanarMap, corners: &[PartingCorner], tolerance: f64) -> Result<Vec<(FaceId, Bridge)>> {
    let (mut wide, mut built) = (Vec::new(), Vec::<(CurveId, Bridge, &PartingCorner)>::new());
    for corner in corners {
        if is_closed(map, corner, tolerance) {
            continue;
        }
        let opening = narrowest(map, corner).unwrap_or(Bridge::new(corner.places[0], corner.places[1]));
        let width = opening.p0.distance(opening.p1);
        // The faces on both sides of an opening each have a corner at it.
        let is_built = |(_, bridge, other): &(CurveId, Bridge, &PartingCorner)| {
            corner.can_share_bridge(other) && bridge.midpoint().distance(opening.midpoint()) <= width + tolerance
        };
        if width >= widest_opening(map) {
            wide.push((corner.face, opening));
        } else if width > map.grid().step && !built.iter().any(is_built) {
            built.push((add_bridge(map, opening, Role::MoveBridge, tolerance)?, opening, corner));
        }
    }
    let closes_nothing = |bridge: &CurveId| {
        map.curve_links(*bridge).into_iter().map(|link| map.faces_at(link)).all(|[left, right]| left == right)
    };
    let needless: Vec<CurveId> = built.into_iter().map(|(bridge, ..)| bridge).filter(closes_nothing).collect();
    for bridge in needless {
        map.remove_curve(bridge);
    }
    Ok(wide)
}

/// The shortest line between a corner's two curves near where they parted, if it is short.
/// It starts from an end if it can, since another place might be beyond an erased part.
fn narrowest(map: &PlanarMap, corner: &PartingCorner) -> Option<Bridge> {
    if corner.curves[0] == corner.curves[1] {
        return None;
    }
    let reach = 2.0 * widest_opening(map);
    let own = |side: usize, near: Point| {
        let links = map.links_in(Rect::from_center_size(near, (2.0 * reach, 2.0 * reach)));
        links.filter(move |&link| map.spans(link).any(|span| span.curve == corner.curves[side]))
    };
    let nearest = |side: usize, to: Point| {
        let places =
            own(side, to).map(|link| map.segment(link.forward())).map(|segment| segment.eval(segment.nearest(to).0));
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
    let by_width = |p: &Bridge, q: &Bridge| width(p).total_cmp(&width(q));
    let from_node = |side: usize| {
        // A welded end has its node a little way from the curve.
        let (mut ends, place) = (corner.places, corner.places[side]);
        let nodes = own(side, place).flat_map(|link| map.ends(link.forward()));
        ends[side] = nodes.min_by(|p, q| p.distance(place).total_cmp(&q.distance(place)))?;
        ends[1 - side] = nearest(1 - side, ends[side])?;
        Some(Bridge::new(ends[0], ends[1]))
    };
    let from_ends = (0..2).filter(|&side| corner.is_end[side]).filter_map(from_node);
    let from_end = from_ends.min_by(by_width).filter(|line| width(line) < widest_opening(map));
    from_end.or_else(|| (0..2).filter_map(from_side).min_by(by_width))
}

/// What to tell the user about an old face whose paint no longer shows, if it ran out through an opening.
/// The caller knows the layer.
pub fn spill(wide: &[(FaceId, Bridge)], face: FaceId, paint: Paint) -> Option<Spill> {
    let openings: Vec<Bridge> = wide.iter().filter(|(old, _)| *old == face).map(|&(_, opening)| opening).collect();
    (!openings.is_empty()).then_some(Spill { layer: 0, paint, openings })
}
