//! Which openings to bridge.
//!
//! An opening runs from a loose end to a place that is nearer to it than all places beside that
//! one. Openings are bridged narrowest first, leaving out those that would only cut a pocket out
//! of the face, as from an overhang back to the line that it crossed.

use kurbo::ParamCurveNearest;
use rstar::RTree;
use rstar::primitives::Line;
use rustc_hash::FxHashSet;

use super::bridged::{Bridged, Place, turn};
use super::{Bridge, Search, is_loose};
use crate::geometry::{Point, Rect};
use crate::map::{FaceId, HalfId, LinkId, NodeId, PlanarMap};

/// What lies behind an opening is a pocket if its perimeter is under this many times the width.
/// A square that is open on one side has 4.
const POCKET: f64 = 4.5;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Eagerness {
    NarrowOpenings,
    /// For a point that would otherwise be in no face: wide mouths count, and so do corners.
    AnyOpening,
}

struct Opening {
    from: Place,
    to: Place,
    width: f64,
}

/// Bridges the openings that start on `halves`, which all have the same face.
pub fn close(bridged: &mut Bridged<'_>, search: Search<'_>, halves: &[HalfId], eagerness: Eagerness) {
    let map = search.map;
    let starts = halves.iter().filter(|&&half| eagerness == Eagerness::AnyOpening || is_loose(map, map.origin(half)));
    let mut openings: Vec<Opening> = starts.flat_map(|&half| openings_from(search, half)).collect();
    openings.sort_by(|a, b| a.width.total_cmp(&b.width));

    let mut built: RTree<Line<[f64; 2]>> = RTree::new();
    let mut tied = FxHashSet::default();
    for opening in openings {
        let line = Line::new([opening.from.point.x, opening.from.point.y], [opening.to.point.x, opening.to.point.y]);
        if built.locate_in_envelope_intersecting(rstar::RTreeObject::envelope(&line)).any(|other| clash(&line, other)) {
            continue;
        }
        let loose_end =
            |place: Place| Some(map.origin(place.half)).filter(|&node| place.t == 0.0 && is_loose(map, node));
        let ends = [opening.from, opening.to].map(loose_end);
        let is_first = ends[0].is_some_and(|end| !tied.contains(&end));
        let is_wanted = is_first && (ends[1].is_some() || eagerness == Eagerness::AnyOpening);
        let pocket = if is_wanted { 0.0 } else { POCKET * opening.width };

        bridged.push(opening.from, opening.to);
        if bridged.cuts_off_pocket(pocket.max(wedge_perimeter(map, &opening))) {
            bridged.pop();
        } else {
            built.insert(line);
            tied.extend(ends.into_iter().flatten());
        }
    }
}

/// The most that the wedge can measure between an overhang and the line that it crossed, if the
/// opening leads back from an overhang's end; otherwise zero.
fn wedge_perimeter(map: &PlanarMap, Opening { from, to, width }: &Opening) -> f64 {
    if !is_loose(map, map.origin(from.half)) || map.segment(from.half).tangent(0.0).dot(to.point - from.point) <= 0.0 {
        return 0.0;
    }
    let edge = map.edge(from.half.link());
    let ends = edge.first().copied().into_iter().chain(edge.last().map(|last| last.twin()));
    let root = ends.map(|half| map.origin(half)).find(|&node| !is_loose(map, node));
    root.map_or(0.0, |root| width + 2.1 * map.position(root).distance(from.point))
}

/// Whether two bridges cross or are the same.
fn clash(a: &Line<[f64; 2]>, b: &Line<[f64; 2]>) -> bool {
    let side = |line: &Line<[f64; 2]>, p: [f64; 2]| {
        let [from, to, p] = [line.from, line.to, p].map(|[x, y]| Point::new(x, y));
        (to - from).cross(p - from)
    };
    let parts = |line, other: &Line<[f64; 2]>| side(line, other.from) * side(line, other.to) < 0.0;
    (parts(a, b) && parts(b, a)) || [(a.from, a.to), (a.to, a.from)].contains(&(b.from, b.to))
}

/// The openings from the start of a half into the face on its left.
fn openings_from(search: Search<'_>, half: HalfId) -> Vec<Opening> {
    let Search { map, gap, tolerance, .. } = search;
    let (node, face) = (map.origin(half), map.face(half));
    let from = Place { half, t: 0.0, point: map.position(node) };
    // An opening of just the width given is closed, wherever the grid put its ends.
    let reach = gap + tolerance / 8.0;
    let is_clear = |to: Point| {
        let width = from.point.distance(to);
        let slack = (tolerance / width).min(0.25);
        Bridge::new(from.point, to).nearest(search.at, tolerance).distance_sq > tolerance * tolerance
            && map.links_crossing(from.point, to).iter().all(|&(_, t)| t < slack || t > 1.0 - slack)
    };
    map.links_in(Rect::from_center_size(from.point, (2.0 * reach, 2.0 * reach)))
        .filter(|link| map.face(link.forward()) == face || map.face(link.forward().twin()) == face)
        .flat_map(|link| landings(search, link, from.point, face))
        .map(|to| Opening { from, to, width: from.point.distance(to.point) })
        .filter(|opening| opening.width > 0.0 && opening.width <= reach)
        .filter(|opening| half_facing(map, node, opening.to.point, face) == Some(half) && is_clear(opening.to.point))
        .collect()
}

/// The places on a link, facing `face`, that are nearer to `from` than the places beside them.
fn landings(Search { map, tolerance, .. }: Search<'_>, link: LinkId, from: Point, face: FaceId) -> Vec<Place> {
    let (half, segment) = (link.forward(), map.segment(link.forward()));
    let at_node = |node: NodeId| {
        let (point, away) = (map.position(node), map.position(node) - from);
        let is_nearest = map.leaving(node).all(|half| map.segment(half).tangent(0.0).dot(away) >= -2.0 * tolerance);
        Some(Place { half: half_facing(map, node, from, face).filter(|_| is_nearest)?, t: 0.0, point })
    };
    let mut places: Vec<Place> = [half, half.twin()].into_iter().filter_map(|half| at_node(map.origin(half))).collect();

    // A curve can come near more than once, and a loop comes back to its own end.
    let pieces = if segment.is_line() { 1 } else { 6 };
    for (index, piece) in segment.divided(pieces).iter().enumerate() {
        let t = (index as f64 + piece.nearest(from).0) / pieces as f64;
        let (point, tangent) = (segment.eval(t), segment.tangent(t));
        let is_inner = [segment.start(), segment.end(), from].iter().all(|p| p.distance(point) > 1.5 * tolerance);
        let is_new = places.iter().all(|place| place.point.distance(point) > tolerance);
        if is_inner && is_new && tangent.dot(from - point).abs() <= tolerance {
            let (half, t) = if tangent.cross(from - point) > 0.0 { (half, t) } else { (half.twin(), 1.0 - t) };
            places.extend((map.face(half) == face).then_some(Place { half, t, point }));
        }
    }
    places
}

/// The half that leaves a node with the way to `target` on its left, if `face` lies there.
fn half_facing(map: &PlanarMap, node: NodeId, target: Point, face: FaceId) -> Option<HalfId> {
    let angle = |half: HalfId| turn(map.segment(half).tangent(0.0), target - map.position(node));
    let least = map.leaving(node).map(angle).min_by(f64::total_cmp)?;
    // Curves that leave along one tangent have the same angle.
    map.leaving(node).find(|&half| map.face(half) == face && angle(half) <= least + 1e-6)
}
