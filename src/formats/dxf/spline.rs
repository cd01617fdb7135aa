//! NURBS as Béziers and arcs: exactly where they can be, and otherwise as close cubics.

use super::tags::Tags;
use super::view::View;
use crate::base::{Error, Result, limits};
use crate::geometry::{Bezier, CircularArc, CubicBez, Path, PathBuilder, Point, Segment, Vec2, unit};

/// The highest degree that AutoCAD makes.
const MOST_DEGREE: usize = 25;
/// How far cubics may stray from a span that no Bézier of ours is, as a share of its size.
const CLOSENESS: f64 = 1e-6;
const MOST_HALVINGS: u32 = 6;

/// A control point times its weight, and the weight.
type Weighted = (Vec2, f64);

#[derive(Debug)]
pub struct Spline {
    degree: usize,
    knots: Vec<f64>,
    controls: Vec<Weighted>,
    /// What the spline passes through, which defines it only if its control points do not.
    fit_points: Vec<Point>,
    /// The directions at its ends; zero if free.
    tangents: [Vec2; 2],
}

impl Spline {
    /// An entity and a hatch's edge differ in the codes of their degree and their weights.
    pub fn of(tags: Tags<'_>, degree: i16, weight: i16, view: View) -> Result<Self> {
        let weights = tags.numbers(weight)?.into_iter().chain(std::iter::repeat(1.0));
        Ok(Self {
            degree: tags.integer_or(degree, 3)? as usize,
            knots: tags.numbers(40)?,
            controls: view.points(tags, 10)?.into_iter().zip(weights).map(|(p, w)| (p.to_vec2() * w, w)).collect(),
            fit_points: view.points(tags, 11)?,
            tangents: [unit(view.vector(tags.triple(12)?)), unit(view.vector(tags.triple(13)?))],
        })
    }

    pub fn path(mut self, closed: bool) -> Result<Path> {
        let segments = match self.spans() {
            Ok(segments) => segments,
            Err(_) if self.fit_points.len() > 1 => self.interpolated(closed),
            Err(error) => return Err(error),
        };
        let size = segments.iter().map(|segment| segment.hull().size().max_side()).sum::<f64>();
        let mut builder = PathBuilder::default();
        builder.move_to(segments.first().map(Segment::start).unwrap_or_default());
        segments.into_iter().for_each(|segment| builder.push(segment));
        let mut path = builder.finish().pop().unwrap_or_default();
        if let (Some((start, end)), Some(last)) = (path.ends(), path.segments.last_mut())
            && start.distance(end) <= 1e-9 * size
        {
            *last = last.with_ends(last.start(), start);
            path.closed = true;
        }
        Ok(path)
    }

    fn spans(&mut self) -> Result<Vec<Segment>> {
        let (degree, count) = (self.degree, self.controls.len());
        if !(1..=MOST_DEGREE).contains(&degree) || count <= degree {
            return Err(Error::new(format!(
                "there is no spline of degree {} with {count} control points",
                degree as i64
            )));
        }
        if self.knots.is_empty() {
            self.knots = (0..=count + degree).map(|index| index.clamp(degree, count) as f64).collect();
        }
        if self.knots.len() != count + degree + 1 || !self.knots.is_sorted() {
            return Err(Error::new(format!("the spline needs {} knots in rising order", count + degree + 1)));
        }
        if self.controls.iter().any(|&(_, weight)| weight <= 0.0) {
            return Err(Error::new("a spline's weights must be above zero"));
        }
        let mut segments = Vec::new();
        for span in (degree..count).filter(|&span| self.knots[span] < self.knots[span + 1]) {
            let controls: Vec<_> = (0..=degree).map(|late| self.blossom(span, late)).collect();
            push_rational(&controls, &mut segments);
            limits::POINTS.check(segments.len())?;
        }
        Ok(segments)
    }

    /// The span's Bézier control point number `late`, by de Boor's rule with that many of its
    /// steps taken at the span's end, and the others at its start.
    fn blossom(&self, span: usize, late: usize) -> Weighted {
        let (degree, knots) = (self.degree, &self.knots[span - self.degree..]);
        let mut points = self.controls[span - degree..=span].to_vec();
        for step in 1..=degree {
            let t = knots[degree + usize::from(step <= late)];
            for i in (step..=degree).rev() {
                points[i] = mix(points[i - 1], points[i], (t - knots[i]) / (knots[i + degree + 1 - step] - knots[i]));
            }
        }
        points[degree]
    }

    /// The cubic spline through the fit points, with knots as far apart as the points are.
    fn interpolated(&self, closed: bool) -> Vec<Segment> {
        let mut points = self.fit_points.clone();
        points.extend(self.fit_points.first().filter(|_| closed));
        points.dedup();
        let chords: Vec<Vec2> = points.windows(2).map(|pair| pair[1] - pair[0]).collect();
        let (Some(&first), Some(&last)) = (chords.first(), chords.last()) else { return Vec::new() };
        let seam = if closed { unit(unit(first) + unit(last)) } else { Vec2::ZERO };
        let [leaving, arriving] = self.tangents.map(|given| if given == Vec2::ZERO { seam } else { given });
        // Each row ties a point's derivative to those before and after it.
        let end_row = |given: Vec2, chord: Vec2, [before, after]: [f64; 2]| match given == Vec2::ZERO {
            true => ([before, 2.0, after], 3.0 * unit(chord)),
            false => ([0.0, 1.0, 0.0], given),
        };
        let inner_rows = chords.windows(2).map(|pair| {
            let (a, b) = (pair[0].length(), pair[1].length());
            ([b, 2.0 * (a + b), a], 3.0 * (unit(pair[0]) * b + unit(pair[1]) * a))
        });
        let rows = [end_row(leaving, first, [0.0, 1.0])].into_iter().chain(inner_rows);
        let slopes = solve_tridiagonal(rows.chain([end_row(arriving, last, [1.0, 0.0])]));
        let piece = |i: usize| {
            let third = chords[i].length() / 3.0;
            CubicBez::new(
                points[i],
                points[i] + slopes[i] * third,
                points[i + 1] - slopes[i + 1] * third,
                points[i + 1],
            )
        };
        (0..chords.len()).map(|i| piece(i).into()).collect()
    }
}

fn solve_tridiagonal(rows: impl Iterator<Item = ([f64; 3], Vec2)>) -> Vec<Vec2> {
    let mut reduced: Vec<(f64, Vec2)> = Vec::new();
    for ([before, own, after], value) in rows {
        let (carry, known) = reduced.last().copied().unwrap_or_default();
        let pivot = own - before * carry;
        reduced.push((after / pivot, (value - known * before) / pivot));
    }
    for i in (1..reduced.len()).rev() {
        reduced[i - 1].1 = reduced[i - 1].1 - reduced[i].1 * reduced[i - 1].0;
    }
    reduced.into_iter().map(|(_, value)| value).collect()
}

fn mix(a: Weighted, b: Weighted, t: f64) -> Weighted {
    (a.0 * (1.0 - t) + b.0 * t, a.1 * (1.0 - t) + b.1 * t)
}

fn push_rational(controls: &[Weighted], segments: &mut Vec<Segment>) {
    let plain = |(point, weight): Weighted| (point / weight).to_point();
    let points: Vec<Point> = controls.iter().copied().map(plain).collect();
    let is_polynomial = controls.iter().all(|&(_, weight)| (weight / controls[0].1 - 1.0).abs() < 1e-12);
    if points.len() == 2 || (is_polynomial && points.len() <= Bezier::MOST_POINTS) {
        return segments.push(Segment::from_controls(&points));
    }
    let curve = |t: f64| {
        let mut row = controls.to_vec();
        for length in (1..row.len()).rev() {
            (0..length).for_each(|i| row[i] = mix(row[i], row[i + 1], t));
        }
        plain(row[0])
    };
    let tolerance = CLOSENESS * points.iter().map(|p| p.distance(points[0])).fold(0.0, f64::max);
    let is_on = |arc: &CircularArc, t: f64| (curve(t).distance(arc.center) - arc.radius).abs() <= tolerance;
    match CircularArc::through(curve(0.0), curve(0.5), curve(1.0)) {
        Some(arc) if [0.1, 0.25, 0.4, 0.75, 0.9].iter().all(|&t| is_on(&arc, t)) => segments.push(arc.into()),
        _ => push_cubics(&curve, [0.0, 1.0], tolerance, MOST_HALVINGS, segments),
    }
}

/// Cubics through four evenly spaced points of the curve each.
fn push_cubics(
    curve: &impl Fn(f64) -> Point,
    [t0, t1]: [f64; 2],
    tolerance: f64,
    halvings: u32,
    out: &mut Vec<Segment>,
) {
    let at = |share: f64| curve(t0 + (t1 - t0) * share);
    let [a, b, c, d] = [0.0, 1.0 / 3.0, 2.0 / 3.0, 1.0].map(at);
    let handle = |a: Point, b: Point, c: Point, d: Point| a + (b - a) * 3.0 - (c - a) * 1.5 + (d - a) / 3.0;
    let cubic = Segment::from(CubicBez::new(a, handle(a, b, c, d), handle(d, c, b, a), d));
    if halvings == 0 || [0.13, 0.5, 0.87].iter().all(|&share| cubic.eval(share).distance(at(share)) <= tolerance) {
        return out.push(cubic);
    }
    for half in [[t0, t0.midpoint(t1)], [t0.midpoint(t1), t1]] {
        push_cubics(curve, half, tolerance, halvings - 1, out);
    }
}
