//! A curve as the node tool sees it: points joined by segments, some of which were erased.

use std::collections::BTreeMap;
use std::f64::consts::PI;

use crate::document::{Command, PlanarMap, Reshaping, Span};
use crate::geometry::{Affine, CircularArc, Point, Segment, Vec2, unit};
use crate::kernel::CurveId;

/// Two tangents count as one direction if the cosine of their angle is above this.
const SMOOTH: f64 = 0.9999;

/// A place on a curve as it was drawn: a segment's index and a parameter.
pub type Place = (u32, f64);

/// One inner control point of a Bézier.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Control {
    segment: usize,
    index: usize,
    pub at: Point,
    /// The point from which it is drawn.
    pub from: Point,
}

/// Point `i` is the start of segment `i`; the last point of an open curve comes after those.
#[derive(Clone, Debug)]
pub struct Skeleton {
    pub curve: CurveId,
    pub shape: Reshaping,
    spans: Vec<Span>,
    tolerance: f64,
}

impl Skeleton {
    /// The curve has a point wherever an erased part begins or ends, so that what is left has ends
    /// to hold it by. A whole circle has four.
    pub fn of(map: &PlanarMap, curve: CurveId, tolerance: f64) -> Self {
        let (path, spans) = (map.curve(curve), map.curve_spans(curve));
        let mut skeleton = Self { curve, shape: Reshaping::of(path), spans: spans.clone(), tolerance };
        for run in spans.chunk_by(|a, b| (a.segment, a.t1) == (b.segment, b.t0)) {
            let (Span { segment, t0, .. }, t1) = (&run[0], run[run.len() - 1].t1);
            let is_circle = path.closed && path.segments.len() == 1 && (*t0, t1) == (0.0, 1.0);
            let places = if is_circle { vec![0.25, 0.5, 0.75] } else { vec![*t0, t1] };
            places.into_iter().filter(|&t| t > 0.0 && t < 1.0).for_each(|t| _ = skeleton.cut((*segment, t)));
        }
        skeleton
    }

    /// The command that gives the curves these shapes.
    pub fn command(skeletons: impl IntoIterator<Item = Self>) -> Command {
        Command::ReshapeCurves(skeletons.into_iter().map(|skeleton| (skeleton.curve, skeleton.shape)).collect())
    }

    /// Makes a place a point, if it is not one yet, and returns its number.
    pub fn cut(&mut self, (segment, t): Place) -> usize {
        self.shape.cut(segment, t, self.tolerance)
    }

    fn segments(&self) -> &[Segment] {
        &self.shape.path().segments
    }

    /// The indices of the segments that have not been erased.
    fn surviving(&self) -> Vec<usize> {
        let pieces = self.spans.iter().flat_map(|span| self.shape.pieces(span.segment, span.t0, span.t1));
        let mut indices: Vec<_> =
            pieces.filter(|(_, t0, t1)| t1 - t0 > 1e-3).map(|(index, ..)| index as usize).collect();
        indices.dedup();
        indices
    }

    pub fn points(&self) -> Vec<Point> {
        let segments = self.surviving().into_iter().map(|index| &self.segments()[index]);
        let mut points: Vec<_> = segments.flat_map(|segment| [segment.start(), segment.end()]).collect();
        points.dedup();
        points
    }

    /// The numbers of the points that lie at a position.
    pub fn points_at(&self, at: Point) -> Vec<usize> {
        let count = self.segments().len();
        let wrapped = |point: usize| if self.shape.path().closed { point % count } else { point };
        let ends = |index: usize| [(index, self.segments()[index].start()), (index + 1, self.segments()[index].end())];
        let near = self.surviving().into_iter().flat_map(ends).filter(|(_, p)| p.distance(at) <= 2.0 * self.tolerance);
        let mut points: Vec<_> = near.map(|(point, _)| wrapped(point)).collect();
        points.sort_unstable();
        points.dedup();
        points
    }

    pub fn controls(&self) -> Vec<Control> {
        let mut controls = Vec::new();
        for segment in self.surviving() {
            let Segment::Bezier(bezier) = &self.segments()[segment] else { continue };
            let points = bezier.points();
            for index in 1..points.len() - 1 {
                let from = points[if 2 * index < points.len() { index - 1 } else { index + 1 }];
                controls.extend((from != points[index]).then_some(Control { segment, index, at: points[index], from }));
            }
        }
        controls
    }

    /// The segments that end and start at a point.
    fn around(&self, point: usize) -> [Option<usize>; 2] {
        let count = self.segments().len();
        if self.shape.path().closed {
            [Some((point + count - 1) % count), Some(point % count)]
        } else {
            [point.checked_sub(1), (point < count).then_some(point)]
        }
    }

    fn is_smooth(&self, point: usize) -> bool {
        let [Some(before), Some(after)] = self.around(point) else { return false };
        self.segments()[before].tangent(1.0).dot(self.segments()[after].tangent(0.0)) > SMOOTH
    }

    /// Moves a point with its handles. An arc that ends there keeps its bulge, or becomes a
    /// Bézier if that keeps the curve smooth.
    fn move_point(&mut self, point: usize, to: Point, is_smooth: bool) {
        for (index, is_start) in self.around(point).into_iter().zip([false, true]) {
            let Some(index) = index else { continue };
            let segment = &self.segments()[index];
            let moved = if is_start {
                with_start(segment, to, is_smooth)
            } else {
                with_start(&segment.reversed(), to, is_smooth).reversed()
            };
            self.shape.replace(index, moved);
        }
    }

    /// Moves some points from the given places. A segment between two of them keeps its shape.
    pub fn move_points(&mut self, points: &BTreeMap<usize, Point>, shift: Vec2) {
        let is_carried = |&index: &usize| {
            let next = if self.shape.path().closed { (index + 1) % self.segments().len() } else { index + 1 };
            next != index && points.contains_key(&next)
        };
        let carried = points.keys().copied().filter(|&index| index < self.segments().len()).filter(is_carried);
        let carried: Vec<(usize, Segment)> = carried.map(|index| (index, self.segments()[index].clone())).collect();
        let smooth: Vec<bool> = points.keys().map(|&point| self.is_smooth(point)).collect();
        for ((&point, &at), is_smooth) in points.iter().zip(smooth) {
            self.move_point(point, at + shift, is_smooth);
        }
        for (index, old) in carried {
            let (from, to) = (self.segments()[index].start(), self.segments()[index].end());
            self.shape.replace(index, old.transformed(Affine::translate(shift))[0].with_ends(from, to));
        }
    }

    /// Brings the two sides of each point into line. Beside a curve a straight side stays straight.
    pub fn make_smooth(&mut self, points: impl IntoIterator<Item = usize>) {
        let mut headings: BTreeMap<usize, [Option<Vec2>; 2]> = BTreeMap::new();
        for point in points {
            let [Some(before), Some(after)] = self.around(point) else { continue };
            let (first, second) = (&self.segments()[before], &self.segments()[after]);
            let (arriving, leaving) = (first.tangent(1.0), second.tangent(0.0));
            match (first.is_line(), second.is_line()) {
                _ if self.is_smooth(point) || unit(arriving + leaving) == Vec2::ZERO => {}
                (true, false) => headings.entry(after).or_default()[0] = Some(arriving),
                (false, true) => headings.entry(before).or_default()[1] = Some(leaving),
                _ => {
                    headings.entry(before).or_default()[1] = Some(unit(arriving + leaving));
                    headings.entry(after).or_default()[0] = Some(unit(arriving + leaving));
                }
            }
        }
        for (index, headings) in headings {
            self.shape.replace(index, self.segments()[index].with_headings(headings));
        }
    }

    /// Draws a point's handles in. A segment that is then straight becomes a line.
    pub fn make_corner(&mut self, point: usize) {
        for (index, is_start) in self.around(point).into_iter().zip([false, true]) {
            let Some(index) = index.filter(|&index| !self.segments()[index].is_line()) else { continue };
            let mut points = controls_of(&self.segments()[index]);
            let last = points.len() - 1;
            let (end, handle) = if is_start { (0, 1) } else { (last, last - 1) };
            points[handle] = points[end];
            let chord = Segment::Line(points[0], points[last]);
            let is_straight = points.iter().all(|&p| chord.nearest(p).1 <= self.tolerance);
            self.shape.replace(index, if is_straight { chord } else { Segment::from_controls(&points) });
        }
    }

    /// Moves a control point. Unless `alone`, the handle across a smooth point stays in line.
    pub fn move_control(&mut self, Control { segment, index, .. }: Control, to: Point, alone: bool) {
        let mut points = controls_of(&self.segments()[segment]);
        let last = points.len() - 1;
        for (is_beside, point, side, pivot) in [(index == 1, segment, 0, 0), (index + 1 == last, segment + 1, 1, last)]
        {
            if let Some(other) = self.around(point)[side].filter(|_| is_beside && !alone && self.is_smooth(point))
                && other != segment
                && let Segment::Bezier(bezier) = &self.segments()[other]
                && bezier.points().len() > 3
            {
                let (mut theirs, pivot) = (bezier.points().to_vec(), points[pivot]);
                let handle = if side == 0 { theirs.len() - 2 } else { 1 };
                theirs[handle] = pivot + unit(pivot - to) * theirs[handle].distance(pivot);
                self.shape.replace(other, Segment::from_controls(&theirs));
            }
        }
        points[index] = to;
        self.shape.replace(segment, Segment::from_controls(&points));
    }

    /// Bends a segment so that its point nearest to `held` comes to `to`. Its ends stay.
    pub fn bend(&mut self, index: usize, held: Point, to: Point) {
        let segment = &self.segments()[index];
        let bent = match segment {
            Segment::Arc(arc) => {
                CircularArc::through(arc.from, to, arc.to).map_or(Segment::Line(arc.from, arc.to), Into::into)
            }
            _ => {
                // Near an end the handles would have to fly far to bring the curve along.
                let t = segment.nearest(held).0.clamp(0.1, 0.9);
                let mut points = controls_of(segment);
                let degree = points.len() - 1;
                let weights = bernstein(degree, t);
                let squares: f64 = weights[1..degree].iter().map(|weight| weight * weight).sum();
                (1..degree).for_each(|index| points[index] += (to - held) * (weights[index] / squares));
                Segment::from_controls(&points)
            }
        };
        self.shape.replace(index, bent);
    }

    /// The segment that removing a point would take away whole, if the point is an end.
    pub fn last_segment_to(&self, point: usize) -> Option<&Segment> {
        let surviving = self.surviving();
        match self.around(point).map(|index| index.filter(|index| surviving.contains(index))) {
            [Some(index), None] | [None, Some(index)] => Some(&self.segments()[index]),
            _ => None,
        }
    }

    /// Joins the segments at an inner point into one. Returns whether enough was left to do so.
    pub fn remove_point(&mut self, point: usize) -> bool {
        let [Some(before), Some(after)] = self.around(point) else { return false };
        let fewest = if self.segments().iter().all(Segment::is_line) { 3 } else { 2 };
        if self.shape.path().closed && self.segments().len() <= fewest {
            return false;
        }
        self.shape.join(before, joined(&self.segments()[before], &self.segments()[after]));
        true
    }
}

/// A line's are those of the same line as a cubic, and an arc's those of the cubic nearest to it.
fn controls_of(segment: &Segment) -> Vec<Point> {
    let (from, to) = (segment.start(), segment.end());
    let arm = match segment {
        Segment::Bezier(bezier) => return bezier.points().to_vec(),
        Segment::Line(..) => from.distance(to) / 3.0,
        Segment::Arc(arc) => 4.0 / 3.0 * (arc.sweep.abs() / 4.0).tan() * arc.radius,
    };
    vec![from, from + segment.tangent(0.0) * arm, to - segment.tangent(1.0) * arm, to]
}

fn with_start(segment: &Segment, to: Point, is_smooth: bool) -> Segment {
    let straight = Segment::Line(to, segment.end());
    match segment {
        Segment::Line(..) => straight,
        Segment::Arc(arc) if !is_smooth || arc.sweep.abs() > 0.6 * PI => {
            CircularArc::between(to, arc.to, arc.sweep.clamp(-1.99 * PI, 1.99 * PI)).map_or(straight, Into::into)
        }
        _ => {
            let (mut points, shift): (_, Vec2) = (controls_of(segment), to - segment.start());
            // A quadratic's one handle belongs to both its ends.
            if points.len() > 3 {
                points[1] += shift;
            }
            points[0] = to;
            Segment::from_controls(&points)
        }
    }
}

/// One segment for two, which leaves and arrives as they did.
fn joined(first: &Segment, second: &Segment) -> Segment {
    let (from, to) = (first.start(), second.end());
    match (first, second) {
        (Segment::Line(..), Segment::Line(..)) => Segment::Line(from, to),
        (Segment::Arc(a), Segment::Arc(b)) if (a.center, a.radius) == (b.center, b.radius) => {
            CircularArc { sweep: a.sweep + b.sweep, to, ..**a }.into()
        }
        _ => {
            let length = first.length() + second.length();
            // Two parts of one Bézier have handles in proportion to their shares of it.
            let arm = |segment: &Segment| {
                let points = controls_of(segment);
                let scale = length / segment.length().max(f64::MIN_POSITIVE) * (points.len() - 1) as f64 / 3.0;
                segment.tangent(0.0) * (points[1].distance(points[0]) * scale).min(length)
            };
            Segment::from_controls(&[from, from + arm(first), to + arm(&second.reversed()), to])
        }
    }
}

/// The weight of each control point of a Bézier at `t`.
fn bernstein(degree: usize, t: f64) -> Vec<f64> {
    let mut weights = vec![0.0; degree + 1];
    weights[0] = 1.0;
    for _ in 0..degree {
        for index in (0..=degree).rev() {
            weights[index] = weights[index] * (1.0 - t) + index.checked_sub(1).map_or(0.0, |below| weights[below] * t);
        }
    }
    weights
}
