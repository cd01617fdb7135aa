//! The raw offset of a ring, without the loops that it makes at its own inner corners.
//!
//! Such a loop, the Polygon Package's curlicue, is wrapped twice although nothing has grown into
//! anything. It is cut off where the offset crosses itself. A loop between two stretches that face
//! each other, as the walls of a slot do, stays: that overlap is what the spacing test looks for.
//!
//! ```text
//!     │ ┊                │ ┊
//!     ├┄┼┄┄┄    ==>      │ └┄┄┄        │ the ring   ┊ its offset
//!     └─┴───             └─────
//! ```

use std::f64::consts::{FRAC_PI_4, PI};

use rstar::primitives::{GeomWithData, Rectangle};
use rstar::{AABB, RTree};

use super::corner::{Corner, outer_turn};
use super::leg::Leg;
use super::{Offsetter, Trace, curve};
use crate::base::Result;
use crate::geometry::{Path, Segment, Vec2};
use crate::kernel::weld;
use crate::picture::Join;
use crate::region::{Boolean, Region, WindingRule, winding_number};

/// A stretch that turns by more than this has sides within 45° of parallel, which face each other.
const WIDEST_CORNER: f64 = PI - FRAC_PI_4 + 1e-3;

/// How much more than its one sharp corner a stretch may turn, and still be that corner.
const CORNER_SLACK: f64 = 0.05;

/// How often a Bézier may be halved in search of pieces that turn by 45° at most.
const MOST_HALVINGS: u32 = 6;

/// Segments meet within this share of the ring's size, which is a few steps of the kernel's grid.
const TOUCH: f64 = 1.0 / (1 << 28) as f64;

/// The offset of one ring of a region, and then any rings for what tight bends sweep past their centres.
pub fn without_curlicues(ring: &Path, offsetter: &Offsetter) -> Vec<Path> {
    let mut legs = Vec::new();
    for leg in Leg::all_of(ring) {
        add_gentle_legs(leg, MOST_HALVINGS, &mut legs);
    }
    if legs.is_empty() {
        return Vec::new();
    }
    let corners = Corner::all_of(&legs, None, &offsetter.untrimmed());
    let mut trace = Trace::starting_at(corners[legs.len() - 1].enter);
    let (mut headings, mut folds) = (Headings::default(), Vec::new());
    for (index, (leg, corner)) in legs.iter().zip(&corners).enumerate() {
        let bend = bend_of(leg);
        for fold in curve::trace(&leg.segment, corner.leave, offsetter, &mut trace) {
            folds.push((fold.ring(offsetter), bend.abs() > WIDEST_CORNER));
        }
        headings.spread(bend, trace.segments.len());
        corner.trace(offsetter.distance, &mut trace);
        let next = &legs[(index + 1) % legs.len()];
        match outer_turn(leg, next) {
            Some(turn) => headings.spread(turn, trace.segments.len()),
            None => headings.pivot(angle_between(leg.last, next.first), trace.segments.len()),
        }
    }
    let mut rings = vec![Offset::new(&trace.segments, headings).repaired()];
    // Inside a hole the winding number of its own ring is one less.
    let uncovered = if ring.area() < 0.0 { -1 } else { 0 };
    for (fold, faces_itself) in folds {
        // With round joins, the piece of a point's nearest neighbour on the ring covers it.
        let sticks_out = || {
            let rim = fold.segments.iter().filter(|segment| !segment.is_line());
            rim.flat_map(|segment| segment.flatten(offsetter.tolerance)).any(|p| winding_number(&rings, p) <= uncovered)
        };
        if faces_itself || (offsetter.join != Join::Round && sticks_out()) {
            rings.push(fold);
        }
    }
    rings.retain(|ring| !ring.segments.is_empty());
    rings
}

/// The rings, with more for any ground that they gain less of than the `exact` result does. That
/// happens in a jagged notch, where a loop that was cut off stuck out of its corner.
pub fn made_whole(mut rings: Vec<Path>, exact: &Region, inwards: bool, tolerance: f64) -> Result<Vec<Path>> {
    /// Each round adds one to the winding number, which at most two overlapping loops have lowered too far.
    const ROUNDS: usize = 3;
    // The offsets of a Bézier differ a little, by where it was cut.
    let is_fitted = exact.rings().flat_map(|ring| &ring.segments).any(|segment| matches!(segment, Segment::Bezier(_)));
    let noise = exact.extent().unwrap_or_default().size().max_side() * TOUCH;
    let thinnest = if is_fitted { tolerance } else { noise };
    let is_real = |part: &&Vec<Path>| {
        part.iter().map(Path::area).sum::<f64>() > thinnest * part.iter().map(Path::length).sum::<f64>()
    };
    for _ in 0..ROUNDS {
        let united = Region::by_winding(&rings, WindingRule::SelfUnion)?;
        let (more, less) = if inwards { (&united, exact) } else { (exact, &united) };
        let (lost, count) = (more.combine(Boolean::Difference, less)?, rings.len());
        let patches = lost.parts().iter().filter(is_real).flatten();
        rings.extend(patches.map(|ring| if inwards { ring.reversed() } else { ring.clone() }));
        if rings.len() == count {
            break;
        }
    }
    Ok(rings)
}

fn angle_between(a: Vec2, b: Vec2) -> f64 {
    a.cross(b).atan2(a.dot(b))
}

/// Adds a leg, in pieces if it is a Bézier, so that the ends of each tell how far it turns.
fn add_gentle_legs(leg: Leg, halvings: u32, legs: &mut Vec<Leg>) {
    let Segment::Bezier(bezier) = &leg.segment else { return legs.push(leg) };
    let sides: Vec<Vec2> = bezier.points().windows(2).map(|p| p[1] - p[0]).filter(|&side| side != Vec2::ZERO).collect();
    let most_bend: f64 = sides.windows(2).map(|pair| angle_between(pair[0], pair[1]).abs()).sum();
    if most_bend <= FRAC_PI_4 || halvings == 0 {
        return legs.push(leg);
    }
    let middle = leg.segment.tangent(0.5);
    let first = Leg { segment: leg.segment.part(0.0, 0.5), last: middle, cusps: [leg.cusps[0], false], ..leg };
    let second = Leg { segment: leg.segment.part(0.5, 1.0), first: middle, cusps: [false, leg.cusps[1]], ..leg };
    add_gentle_legs(first, halvings - 1, legs);
    add_gentle_legs(second, halvings - 1, legs);
}

/// The angle by which a leg turns to the left.
fn bend_of(leg: &Leg) -> f64 {
    match &leg.segment {
        Segment::Arc(arc) => arc.sweep,
        _ => angle_between(leg.first, leg.last),
    }
}

/// Which way the ring runs along each segment of its offset. The angles count whole turns too.
#[derive(Default)]
struct Headings {
    of_segment: Vec<Heading>,
    /// How far the ring has turned since its start.
    turned: f64,
}

struct Heading {
    start: f64,
    bend: f64,
    /// The angle of the inner corner that the segment leads to or from, or 0.
    corner: f64,
}

impl Headings {
    /// Shares a turn evenly among the new segments, of which there are now `count` in all.
    fn spread(&mut self, turn: f64, count: usize) {
        let added = count - self.of_segment.len();
        for index in 0..added {
            let bend = turn / added as f64;
            self.of_segment.push(Heading { start: self.turned + bend * index as f64, bend, corner: 0.0 });
        }
        self.turned += turn;
    }

    /// The same for an inner corner, where the offset goes in to the corner and out again.
    fn pivot(&mut self, turn: f64, count: usize) {
        for index in 0..count - self.of_segment.len() {
            let start = if index == 0 { self.turned } else { self.turned + turn };
            self.of_segment.push(Heading { start, bend: 0.0, corner: turn.abs() });
        }
        self.turned += turn;
    }
}

/// A place on the offset. The segments are counted on through later laps.
#[derive(Clone, Copy, PartialEq, PartialOrd)]
struct Place {
    segment: usize,
    t: f64,
}

/// A stretch of the offset that ends at the point where it starts.
#[derive(Clone, Copy)]
struct Loop {
    from: Place,
    to: Place,
}

struct Offset<'a> {
    segments: &'a [Segment],
    headings: Headings,
    index: RTree<GeomWithData<Rectangle<[f64; 2]>, usize>>,
    touch: f64,
}

impl<'a> Offset<'a> {
    fn new(segments: &'a [Segment], headings: Headings) -> Self {
        let hulls = || segments.iter().map(Segment::hull);
        let extent = hulls().reduce(|a, b| a.union(b)).unwrap_or_default();
        let touch = (extent.size().max_side() * TOUCH).max(extent.origin().to_vec2().length() * 1e-14);
        let entries = hulls()
            .enumerate()
            .map(|(index, r)| GeomWithData::new(Rectangle::from_corners([r.x0, r.y0], [r.x1, r.y1]), index));
        Self { segments, headings, index: RTree::bulk_load(entries.collect()), touch }
    }

    fn segment(&self, index: usize) -> &Segment {
        &self.segments[index % self.segments.len()]
    }

    fn repaired(&self) -> Path {
        let count = self.segments.len();
        if count == 0 {
            return Path::default();
        }
        // The first segment may be inside a loop, so a trial lap finds a start that is not.
        let mut start = Place { segment: 0, t: 0.0 };
        let trial = self.curlicues(start, Place { segment: 2 * count, t: 0.0 });
        if let Some(last) = trial.last().filter(|last| last.to.segment >= count) {
            start = Place { segment: last.to.segment - count, ..last.to };
        }
        let end = Place { segment: start.segment + count, ..start };
        let point = |place: Place| self.segment(place.segment).eval(place.t);
        let (mut trace, mut at) = (Trace::starting_at(point(start)), start);
        for Loop { from, to } in self.curlicues(start, end).into_iter().chain([Loop { from: end, to: end }]) {
            for index in at.segment..=from.segment {
                let t0 = if index == at.segment { at.t } else { 0.0 };
                let t1 = if index == from.segment { from.t } else { 1.0 };
                let goal = if index == from.segment { point(to) } else { self.segment(index).end() };
                if t0 != t1 && (goal.distance(trace.at) > self.touch || (t1 - t0).abs() > 0.5) {
                    trace.push(self.segment(index).part_between(t0, t1, trace.at, goal));
                }
            }
            at = to;
        }
        trace.close()
    }

    /// The loops to cut off in one lap from `start`, in order. None reaches past `limit`.
    fn curlicues(&self, start: Place, limit: Place) -> Vec<Loop> {
        let (mut found, mut at) = (Vec::new(), start);
        let mut went_back = false;
        while at.segment < start.segment + self.segments.len() {
            let mut loops = self.loops_from(at.segment);
            loops.retain(|candidate| candidate.to <= limit);
            let (behind, ahead) = loops.split_at(loops.partition_point(|candidate| candidate.from.t < at.t));
            // The two loops at the end of a slot overlap, and the offset runs backwards from one to the
            // other. Doing so all the way round a hole would open it again, so it is not done twice running.
            let next = ahead.iter().find(|candidate| self.is_corner(candidate));
            let back = behind.iter().rev().find(|candidate| next.is_none() && !went_back && self.is_corner(candidate));
            went_back = back.is_some();
            match next.or(back) {
                Some(&curlicue) => {
                    found.push(curlicue);
                    at = curlicue.to;
                }
                None => at = Place { segment: at.segment + 1, t: 0.0 },
            }
        }
        found
    }

    /// The loops that start on a segment and come out across it from the inside: in order along the
    /// segment, and the longest first of those that start together.
    fn loops_from(&self, first: usize) -> Vec<Loop> {
        let (segment, count) = (self.segment(first), self.segments.len());
        let reach = segment.hull().inflate(self.touch, self.touch);
        let window = AABB::from_corners([reach.x0, reach.y0], [reach.x1, reach.y1]);
        let mut loops = Vec::new();
        for entry in self.index.locate_in_envelope_intersecting(window) {
            let ahead = (entry.data + count - first % count) % count;
            if ahead < 2 || ahead + 1 == count {
                continue;
            }
            let other = &self.segments[entry.data];
            for (s, t) in weld::meetings(segment, other, self.touch) {
                if segment.tangent(s).cross(other.tangent(t)) < 0.0 {
                    loops.push(Loop { from: Place { segment: first, t: s }, to: Place { segment: first + ahead, t } });
                }
            }
        }
        loops.sort_by(|a, b| a.from.t.total_cmp(&b.from.t).then(b.to.segment.cmp(&a.to.segment)));
        loops
    }

    /// Whether the stretch of the ring that makes a loop is a corner, and has no sides that face each other.
    fn is_corner(&self, &Loop { from, to }: &Loop) -> bool {
        let count = self.segments.len();
        let (mut least, mut most, mut sharpest) = (f64::MAX, f64::MIN, 0.0_f64);
        for index in from.segment..=to.segment {
            let Heading { start, bend, corner } = self.headings.of_segment[index % count];
            let t0 = if index == from.segment { from.t } else { 0.0 };
            let t1 = if index == to.segment { to.t } else { 1.0 };
            for t in [t0, t1] {
                let heading = start + t * bend + (index / count) as f64 * self.headings.turned;
                (least, most) = (least.min(heading), most.max(heading));
            }
            sharpest = sharpest.max(corner);
            if most - least >= PI - 1e-6 {
                return false;
            }
        }
        most - least <= WIDEST_CORNER.max(sharpest + CORNER_SLACK)
    }
}

#[cfg(test)]
mod tests {
    use crate::geometry::{DEFAULT_TOLERANCE, Path, Point, parse_path_data};
    use crate::picture::{FillRule, Join};
    use crate::region::{Region, WindingRule};

    /// The area that a raw inflation wraps twice, or that a raw deflation wraps negatively.
    fn clash(paths: &[Path], distance: f64, join: Join) -> f64 {
        let raw =
            Region::fill(paths, FillRule::EvenOdd).unwrap().raw_offset(distance, join, DEFAULT_TOLERANCE).unwrap();
        let rule = if distance > 0.0 { WindingRule::Overlap } else { WindingRule::Underlap };
        Region::by_winding(&raw, rule).unwrap().area()
    }

    #[test]
    fn inner_corners_of_any_kind_are_no_clash() {
        for data in [
            "M0 0H20V10H10V20H0Z",
            "M10 10V20H0V0H20V10Z",
            "M0 0H30V30H0Z M10 10H20V20H10Z",
            "M0 0H20V10H10V10.3H5V11.3H0Z",
            "M0 0H20V10H10.4A0.4 0.4 0 0 0 10 10.4V20H0Z",
            "M0 0H20V10H10.4L10.2 10.05L10.05 10.2L10 10.4V20H0Z",
            "M0 0H20V10H10.5Q10 10 10 10.5V20H0Z",
            "M0 0H30V30H20L15 10L10 30H0Z",
            "M0 -6A10 10 0 1 1 0 6A10 10 0 1 1 0 -6Z",
            "M0 0H20V10C16 12 13 8 10 10C12 13 8 16 10 20H0Z",
        ] {
            for join in Join::ALL {
                let area = clash(&parse_path_data(data).unwrap(), 1.0, join);
                assert!(area < 1e-6, "{area} in {data} with {join:?}");
            }
        }
        assert!(clash(&parse_path_data("M0 0H20V10H10V20H0Z").unwrap(), -1.0, Join::Round) < 1e-6);
    }

    #[test]
    fn walls_that_face_each_other_clash() {
        for (data, distance, expected) in [
            // The slot, but for the part that its floor covers, and the miters at its mouth.
            ("M0 0H21.5V20H11.5V10H10V20H0Z", 1.0, 0.5 * 10.0),
            ("M0 0H10V10H0Z M11 0H20V10H11Z", 1.0, 12.0),
            ("M0 0H30V30H0Z M10 10H20V11.5H10Z", 1.0, 0.5 * 8.0),
            ("M0 0H10V1.5H0Z", -1.0, 0.5 * 8.0),
        ] {
            let area = clash(&parse_path_data(data).unwrap(), distance, Join::Miter);
            assert!((area - expected).abs() < 1e-5, "{area} in {data}");
        }
        let washer = [10.0, 0.5].map(|radius| Path::circle(Point::ZERO, radius));
        assert!(clash(&washer, 1.0, Join::Round) > 0.5);
    }
}
