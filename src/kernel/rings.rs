//! From labelled half-edges to rings of true curves, with no needless corners.
//!
//! [`trace`] follows the borders between labels, [`ring`] joins the stretches of each that lie on one
//! segment, line or circle, and [`assemble`] puts holes with their outer rings.
//!
//! Invariant: the two regions beside a border get the same segments for it, since no choice here
//! depends on the direction of travel.

use std::f64::consts::{PI, TAU};

use crate::base::{JaggedVec, NONE, ReadAhead, TypedIndex};
use crate::geometry::{CircularArc, Path, Point, Segment, project};

/// Stretches of a segment whose parameters differ by less than this meet: the rest is rounding.
const SAME_PARAMETER: f64 = 1e-9;

/// The borders of all labels but 0, as rings of halves that visit no node twice. `labels` has the
/// label on the left of each half, and twins differ in the lowest bit.
pub fn trace<Half: TypedIndex, Node: TypedIndex>(
    labels: &[u32],
    next: &[Half],
    origins: &[Node],
    nodes: usize,
) -> JaggedVec<Half> {
    let mut ahead = (ReadAhead::new(labels), ReadAhead::new(next), ReadAhead::new(origins));
    let (next, origin) = (|half: usize| next[half].index(), |half: usize| origins[half].index());
    let mut rings = JaggedVec::default();
    let mut is_done = vec![false; labels.len()];
    // The way so far, and for each node on it the place in the way of the half that leaves it.
    let (mut way, mut visited) = (Vec::<Half>::new(), vec![NONE; nodes]);
    for first in 0..labels.len() {
        let label = labels[first];
        if (label == 0) | (label == labels[first ^ 1]) | is_done[first] {
            continue;
        }
        ahead.0.reach(first);
        ahead.1.reach(first);
        ahead.2.reach(first);
        let mut half = first;
        while !is_done[half] {
            is_done[half] = true;
            visited[origin(half)] = way.len() as u32;
            way.push(Half::at(half));
            // Coming back to a node closes a ring, also where the border only touches itself.
            let back = visited[origin(half ^ 1)];
            if back != NONE {
                rings.items.extend(way.drain(back as usize..).inspect(|half| visited[origin(half.index())] = NONE));
                rings.close();
            }
            // Turn past the edges that have this label on both sides. The one just left does not.
            half = next(half);
            while labels[half ^ 1] == label {
                half = next(half ^ 1);
            }
        }
    }
    rings
}

/// Puts each hole with the outer ring of its part. A ring comes with its part, which is a number
/// below `parts`, its label, and whether it is an outer ring.
pub fn assemble(parts: usize, rings: impl Iterator<Item = (usize, u32, bool, Path)>) -> Vec<(u32, Vec<Path>)> {
    let (mut regions, mut holes, mut places) = (Vec::new(), Vec::new(), vec![NONE; parts]);
    for (part, label, is_outer, path) in rings {
        if is_outer {
            places[part] = regions.len() as u32;
            regions.push((label, vec![path]));
        } else {
            holes.push((part, path));
        }
    }
    for (part, hole) in holes {
        if let Some(region) = regions.get_mut(places[part] as usize) {
            region.1.push(hole);
        }
    }
    regions
}

/// A stretch of a segment in a chain. It ends where the next one starts.
#[derive(Clone, Copy)]
pub struct Run<'a> {
    /// `None` for a plain chord.
    pub segment: Option<&'a Segment>,
    pub t: [f64; 2],
    pub from: Point,
    /// Whether its start must stay a corner.
    pub is_pinned: bool,
}

impl<'a> Run<'a> {
    fn is_line(&self) -> bool {
        self.segment.is_none_or(Segment::is_line)
    }

    fn arc(&self) -> Option<&'a CircularArc> {
        if let Some(Segment::Arc(arc)) = self.segment { Some(arc) } else { None }
    }

    fn sweep(&self) -> f64 {
        self.arc().map_or(0.0, |arc| arc.sweep * (self.t[1] - self.t[0]))
    }

    /// Whether `next` goes on along the very same segment.
    fn leads_to(&self, next: &Self) -> bool {
        let is_same = self.segment.zip(next.segment).is_some_and(|(p, q)| std::ptr::eq(p, q));
        let is_same_way = (self.t[1] - self.t[0]) * (next.t[1] - next.t[0]) >= 0.0;
        !next.is_pinned && is_same && is_same_way && (self.is_line() || (self.t[1] - next.t[0]).abs() < SAME_PARAMETER)
    }

    fn to(&self, end: Point) -> Segment {
        self.segment.map_or(Segment::Line(self.from, end), |s| s.part_between(self.t[0], self.t[1], self.from, end))
    }
}

fn join_stretches(runs: &mut Vec<Run<'_>>) {
    runs.dedup_by(|next, run| {
        let joins = run.leads_to(next);
        run.t[1] = if joins { next.t[1] } else { run.t[1] };
        joins
    });
}

/// A chain that ends at `end`, with neighbouring stretches of one segment joined.
pub fn chain(runs: &mut Vec<Run<'_>>, end: Point) -> Vec<Segment> {
    join_stretches(runs);
    let ends = runs.iter().skip(1).map(|run| run.from).chain([end]);
    runs.iter().zip(ends).map(|(run, end)| run.to(end)).collect()
}

/// A ring in which neighbouring pieces of one segment, line or circle are one piece.
pub fn ring(runs: &mut Vec<Run<'_>>, tolerance: f64) -> Path {
    join_stretches(runs);
    if let [first, .., last] = runs[..]
        && last.leads_to(&first)
    {
        runs[0] = Run { t: [last.t[0], first.t[1]], ..last };
        runs.pop();
    }
    pin_corners(runs, tolerance);
    // A ring starts at a corner. One that has none starts at a point that does not depend on its direction.
    let count = runs.len();
    let lowest = || (0..count).min_by(|&i, &j| order(runs[i].from, runs[j].from)).unwrap_or(0);
    let start = runs.iter().position(|run| run.is_pinned).unwrap_or_else(lowest);
    runs.rotate_left(start);
    let mut segments = Vec::with_capacity(count);
    let mut passed = 0;
    for group in runs.chunk_by(|_, next| !next.is_pinned) {
        passed += group.len();
        let end = runs[if passed == count { 0 } else { passed }].from;
        match group {
            [only] => segments.push(only.to(end)),
            _ if group[0].is_line() => straighten(group, end, tolerance, &mut segments),
            _ => segments.push(one_arc(group, end).into()),
        }
    }
    Path { segments, closed: true }
}

/// Pins the start of each run of a ring, unless it goes on along the line or circle of the one before.
fn pin_corners(runs: &mut [Run<'_>], tolerance: f64) {
    let count = runs.len();
    for index in 0..count {
        let (before, run) = (&runs[if index == 0 { count - 1 } else { index - 1 }], &runs[index]);
        let is_smooth = match (before.arc(), run.arc()) {
            _ if run.is_pinned => false,
            (Some(p), Some(q)) => {
                (p.center - q.center).length() + (p.radius - q.radius).abs() <= tolerance
                    && before.sweep() * run.sweep() >= 0.0
            }
            _ => {
                let after = runs[if index + 1 == count { 0 } else { index + 1 }].from;
                before.is_line() && run.is_line() && is_between(before.from, after, run.from, tolerance)
            }
        };
        runs[index].is_pinned = !is_smooth;
    }
}

fn order(p: Point, q: Point) -> std::cmp::Ordering {
    p.x.total_cmp(&q.x).then(p.y.total_cmp(&q.y))
}

/// Whether `p` is within the tolerance of the line between two points.
#[inline]
fn is_between(a: Point, b: Point, p: Point, tolerance: f64) -> bool {
    // Most corners are far too sharp to need the exact test.
    let (u, v) = (a - p, b - p);
    u.cross(v).abs() <= 4.0 * tolerance * (u.x.abs() + u.y.abs() + v.x.abs() + v.y.abs())
        && squared_offset(a, b, p) <= tolerance * tolerance
}

/// The square of the distance from `p` to the line between two points.
fn squared_offset(a: Point, b: Point, p: Point) -> f64 {
    let (a, b) = if order(a, b).is_le() { (a, b) } else { (b, a) };
    a.lerp(b, project(a, b, p)).distance_squared(p)
}

/// Lines that are each nearly in line with the next, as few lines that pass all their corners (Douglas-Peucker).
fn straighten(runs: &[Run<'_>], end: Point, tolerance: f64, segments: &mut Vec<Segment>) {
    let point = |index: usize| runs.get(index).map_or(end, |run| run.from);
    let (mut from, mut goals) = (0, vec![runs.len()]);
    while let Some(&to) = goals.last() {
        let offsets = (from + 1..to).map(|index| (squared_offset(point(from), point(to), point(index)), index));
        match offsets.max_by(|p, q| p.0.total_cmp(&q.0).then(order(point(p.1), point(q.1)))) {
            Some((distance, index)) if distance > tolerance * tolerance => goals.push(index),
            _ => {
                segments.push(Segment::Line(point(from), point(to)));
                from = to;
                goals.pop();
            }
        }
    }
}

/// Arcs on nearly the same circle, as one. The circle is chosen without regard to their order.
fn one_arc(runs: &[Run<'_>], to: Point) -> CircularArc {
    let circles = runs.iter().filter_map(Run::arc);
    let circle = circles.min_by(|p, q| p.radius.total_cmp(&q.radius).then(order(p.center, q.center)));
    let (circle, first) = circle.zip(runs[0].arc()).expect("the runs are arcs");
    let (from, sweep) = (runs[0].from, runs.iter().map(Run::sweep).sum::<f64>());
    let sweep = if from == to && sweep.abs() > PI { TAU.copysign(sweep) } else { sweep.clamp(-TAU, TAU) };
    CircularArc { start: first.start + runs[0].t[0] * first.sweep, sweep, from, to, ..*circle }
}
