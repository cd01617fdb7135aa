//! Which openings to bridge.
//!
//! An opening runs from a loose end to a place that is nearer to it than all places beside that
//! one. Openings are bridged narrowest first, leaving out those that would only cut a pocket out
//! of the face, as from an overhang back to the line that it crossed. An opening also lies at a
//! *neck*, where a smooth curve passes closest to another. If all that closes nothing, openings may
//! start at corners too, and at the slightest necks.

use std::f64::consts::{PI, TAU};

use kurbo::ParamCurveNearest;
use rstar::RTree;
use rstar::primitives::Line;
use rustc_hash::{FxHashMap, FxHashSet};

use super::bridged::{Bridged, Place, turn};
use super::{Bridge, STAGE, Search, is_loose};
use crate::base::progress;
use crate::document::PlanarMap;
use crate::geometry::{Point, Rect, Segment, boxes_meet, bracketed_root};
use crate::kernel::{HalfEdgeId, LinkId};

/// What lies behind an opening is a pocket if its perimeter is under this many times the width.
/// A square that is open on one side has 4.
const POCKET: f64 = 4.5;
/// A node counts as a corner if the face wraps round it by more than this angle.
const CORNER: f64 = 1.1 * PI;
/// Only so many of the narrowest openings from one end or corner are tried.
const MOST_OPENINGS: usize = 12;
/// A neck is a narrow opening if its curves part to this many times its width.
const FLARE: f64 = 3.0;
/// A curve is searched for necks in so many stretches.
const NECK_SAMPLES: u8 = 12;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Eagerness {
    NarrowOpenings,
    /// For a point that would otherwise be in no face: wide mouths count, and so do corners and slight necks.
    AnyOpening,
}

/// Where on a half an opening starts.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
enum OpeningStart {
    Start,
    Neck,
}

#[derive(Clone, Copy)]
struct Opening {
    from: Place,
    to: Place,
    width: f64,
}

/// Finds the openings for one fill, each only once.
pub struct Openings<'a> {
    search: Search<'a>,
    /// Those from the start of each half, and those from its necks.
    found: FxHashMap<(HalfEdgeId, OpeningStart), Vec<Opening>>,
    /// How many more links may be looked at. Once none may, every answer is `None`.
    work: usize,
}

impl<'a> Openings<'a> {
    pub fn new(search: Search<'a>, work: usize) -> Self {
        Self { search, found: FxHashMap::default(), work }
    }

    pub fn work_left(&self) -> usize {
        self.work
    }

    pub fn gave_up(&self) -> bool {
        self.work == 0
    }

    pub fn links_in(&mut self, area: Rect) -> Option<Vec<LinkId>> {
        progress::stage(STAGE).ok()?;
        let links: Vec<_> = self.search.map.links_in(area).take(self.work).collect();
        self.work -= links.len();
        (!self.gave_up()).then_some(links)
    }

    /// Bridges the openings that start on `halves`, which all have the same face.
    pub fn close(&mut self, halves: &[HalfEdgeId], eagerness: Eagerness) -> Option<Bridged<'a>> {
        let (map, is_eager, mut openings) = (self.search.map, eagerness == Eagerness::AnyOpening, Vec::new());
        for &half in halves {
            if is_loose(map, map.origin(half)) || (is_eager && starts_at_corner(map, half)) {
                openings.extend(self.starting(half, OpeningStart::Start)?);
            }
            if !map.segment(half).is_line() {
                let necks = self.starting(half, OpeningStart::Neck)?;
                openings.extend(necks.iter().filter(|neck| is_eager || flares(map, half, neck)));
            }
        }
        Some(bridge(map, openings, eagerness))
    }

    fn starting(&mut self, half: HalfEdgeId, source: OpeningStart) -> Option<&[Opening]> {
        if !self.found.contains_key(&(half, source)) {
            let map = self.search.map;
            let found = match source {
                OpeningStart::Start => self.find(Place { half, t: 0.0, point: map.position(map.origin(half)) })?,
                OpeningStart::Neck => self.necks(half)?,
            };
            self.found.insert((half, source), found);
        }
        Some(&self.found[&(half, source)])
    }

    /// The openings that leave a curved half at right angles, where it is closest to another.
    fn necks(&mut self, half: HalfEdgeId) -> Option<Vec<Opening>> {
        let Search { map, gap, tolerance, .. } = self.search;
        let (segment, mut openings) = (map.segment(half), Vec::new());
        let others = self.links_in(segment.hull().inflate(gap, gap))?.into_iter();
        // Each pair of curves is looked at from one side only.
        let is_ours = |&other: &LinkId| other > half.link() || map.segment(other.forward()).is_line();
        let in_face = |other: &LinkId| other.halves().iter().any(|&side| map.face(side) == map.face(half));
        for other in others.filter(in_face).filter(is_ours) {
            for t in closest_approaches(&segment, &map.segment(other.forward()), gap, tolerance) {
                let place = match segment.eval(t) {
                    p if p.distance(segment.start()) <= tolerance => Place { half, t: 0.0, point: segment.start() },
                    p if p.distance(segment.end()) <= tolerance => {
                        Place { half: map.next(half), t: 0.0, point: segment.end() }
                    }
                    point => Place { half, t, point },
                };
                openings.extend(self.find(place)?.into_iter().filter(|opening| opening.to.half.link() == other));
            }
        }
        Some(openings)
    }

    /// The openings from a place into the face on the left of its half.
    fn find(&mut self, from: Place) -> Option<Vec<Opening>> {
        let Search { map, at, gap, tolerance } = self.search;
        let face = map.face(from.half);
        let sets_out = |target: Point| match from.t {
            0.0 => faces(map, from.half, target),
            t => map.segment(from.half).tangent(t).cross(target - from.point) > 0.0,
        };
        // An opening of just the width given is closed, wherever the grid put its ends.
        let reach = gap + tolerance / 8.0;
        let links = self.links_in(Rect::from_center_size(from.point, (2.0 * reach, 2.0 * reach)))?;
        let sides = links.into_iter().flat_map(LinkId::halves);
        let mut openings: Vec<Opening> = (sides.filter(|&other| map.face(other) == face))
            .flat_map(|other| landings(self.search, other, from.point))
            .map(|to| Opening { from, to, width: from.point.distance(to.point) })
            .filter(|opening| opening.width > 0.0 && opening.width <= reach)
            .filter(|opening| sets_out(opening.to.point))
            .collect();
        openings.sort_by(|a, b| a.width.total_cmp(&b.width));
        openings.truncate(MOST_OPENINGS);
        openings.retain(|&Opening { to, width, .. }| {
            let slack = (tolerance / width).min(0.25);
            Bridge::new(from.point, to.point).nearest(at, tolerance).distance_sq > tolerance * tolerance
                && map.links_crossing(from.point, to.point).iter().all(|&(_, t)| t < slack || t > 1.0 - slack)
        });
        Some(openings)
    }
}

/// Whether a half draws well away from the curve across a neck, which the side of a ribbon does not.
fn flares(map: &PlanarMap, half: HalfEdgeId, neck: &Opening) -> bool {
    let (segment, across) = (map.segment(half), map.segment(neck.to.half));
    let is_far = |p: Point| across.nearest(p).1 >= FLARE * neck.width;
    (0..=NECK_SAMPLES).any(|index| is_far(segment.eval(f64::from(index) / f64::from(NECK_SAMPLES))))
}

/// The parameters at which `segment` stops nearing `other` and starts to draw away, within `gap` of it.
fn closest_approaches(segment: &Segment, other: &Segment, gap: f64, tolerance: f64) -> Vec<f64> {
    let towards = |t: f64| other.eval(other.nearest(segment.eval(t)).0) - segment.eval(t);
    let nearing = |t: f64| towards(t).dot(segment.tangent(t));
    let reach = other.hull().inflate(gap + tolerance, gap + tolerance);
    let mut found = Vec::new();
    for index in 0..NECK_SAMPLES {
        let [t0, t1] = [index, index + 1].map(|end| f64::from(end) / f64::from(NECK_SAMPLES));
        if boxes_meet(segment.part(t0, t1).hull(), reach) {
            match (nearing(t0), nearing(t1)) {
                (before, after) if before > 0.0 && after < 0.0 => {
                    found.push(bracketed_root(nearing, (t0, before), (t1, after)));
                }
                // On a sample, as at the start of a circle, rounding decides the sign.
                (before, after) if before.abs() <= tolerance / 2.0 && after < -tolerance => found.push(t0),
                (before, after) if after.abs() <= tolerance / 2.0 && before > tolerance => found.push(t1),
                _ => {}
            }
        }
    }
    found.retain(|&t| (2.0 * tolerance..=gap + tolerance).contains(&towards(t).length()));
    found
}

fn bridge(map: &PlanarMap, mut openings: Vec<Opening>, eagerness: Eagerness) -> Bridged<'_> {
    openings.sort_by(|a, b| a.width.total_cmp(&b.width));
    let mut bridged = Bridged::new(map);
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
    bridged
}

/// The most that the wedge can measure between an overhang and the line that it crossed, if the
/// opening leads back from an overhang's end; otherwise zero.
fn wedge_perimeter(map: &PlanarMap, Opening { from, to, width }: &Opening) -> f64 {
    let is_end = from.t == 0.0 && is_loose(map, map.origin(from.half));
    if !is_end || map.segment(from.half).tangent(0.0).dot(to.point - from.point) <= 0.0 {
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

/// The places on a half, facing its face, that are nearer to `from` than the places beside them.
fn landings(Search { map, gap, tolerance, .. }: Search<'_>, half: HalfEdgeId, from: Point) -> Vec<Place> {
    let (segment, mut places) = (map.segment(half), Vec::new());
    let away = segment.start() - from;
    let leads_away = |half: HalfEdgeId| map.segment(half).tangent(0.0).dot(away) >= -2.0 * tolerance;
    if away.length() <= gap + tolerance && map.leaving(map.origin(half)).all(leads_away) && faces(map, half, from) {
        places.push(Place { half, t: 0.0, point: segment.start() });
    }

    // A curve can come near more than once, and a loop comes back to its own end.
    let pieces = if segment.is_line() { 1 } else { 6 };
    let is_near =
        |(_, piece): &(usize, &Segment)| piece.hull().inflate(gap + tolerance, gap + tolerance).contains(from);
    for (index, piece) in segment.divided(pieces).iter().enumerate().filter(is_near) {
        let t = (index as f64 + piece.nearest(from).0) / pieces as f64;
        let (point, tangent) = (segment.eval(t), segment.tangent(t));
        let is_inner = [segment.start(), segment.end(), from].iter().all(|p| p.distance(point) > 1.5 * tolerance);
        let is_new = places.iter().all(|place| place.point.distance(point) > tolerance);
        if is_inner && is_new && tangent.dot(from - point).abs() <= tolerance && tangent.cross(from - point) > 0.0 {
            places.push(Place { half, t, point });
        }
    }
    places
}

/// The angle by which a half's face wraps round its start.
fn wrap_at_start(map: &PlanarMap, half: HalfEdgeId) -> f64 {
    let direction = |half: HalfEdgeId| map.segment(half).tangent(0.0);
    let back = map.leaving(map.origin(half)).find(|&back| back != half && map.next(back.twin()) == half);
    match back.map(|back| turn(direction(half), direction(back))) {
        // Between curves that leave along one tangent, rounding may make a full turn of none.
        Some(angle) if angle > TAU - 1e-6 && map.leaving(map.origin(half)).count() > 2 => 0.0,
        angle => angle.unwrap_or(TAU),
    }
}

fn starts_at_corner(map: &PlanarMap, half: HalfEdgeId) -> bool {
    wrap_at_start(map, half) > CORNER
}

/// Whether the way from a half's start to `target` sets out into the half's face.
fn faces(map: &PlanarMap, half: HalfEdgeId, target: Point) -> bool {
    let segment = map.segment(half);
    turn(segment.tangent(0.0), target - segment.start()) <= wrap_at_start(map, half)
}
