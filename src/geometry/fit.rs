//! Fits a few smooth Béziers to the trail of a pointer.
//!
//! The trail is cut at its corners. Each stretch gets the cubic of least squares, and is halved where
//! that strays most until all fit (after Schneider, Graphics Gems, 1990).

use kurbo::{ParamCurve, ParamCurveDeriv};

use super::{CubicBez, Path, Point, Segment, Vec2, unit};

/// Directions are taken over this many tolerances, which evens out a shaking hand and whole pixels.
const REACH: f64 = 3.0;
/// A turn of more than this many radians within reach is a corner.
const CORNER: f64 = 1.1;
/// The most samples that are added between the trail's own points.
const MOST_SAMPLES: f64 = 4000.0;
const REFINEMENTS: usize = 12;

/// A path from the trail's first point to its last, within `tolerance` of all of it. It is closed
/// if those are the same. `None` if the trail has no length.
pub fn fit(points: &[Point], tolerance: f64) -> Option<Path> {
    let trail = Trail::new(points, tolerance)?;
    let last = trail.points.len() - 1;
    let closed = trail.points[0] == trail.points[last];
    let (leaving, arriving) = (trail.direction(0, trail.ahead(0)), trail.direction(trail.behind(last), last));
    let seam = (closed && turn(arriving, leaving) < CORNER).then(|| unit(leaving + arriving));

    let mut segments = Vec::new();
    for ends in trail.cuts().windows(2) {
        let (from, to) = (ends[0], ends[1]);
        let start = seam.filter(|_| from == 0).unwrap_or(trail.direction(from, trail.ahead(from).min(to)));
        let end = seam.filter(|_| to == last).unwrap_or(trail.direction(trail.behind(to).max(from), to));
        trail.fit_stretch(FitRange { from, to, start, end }, &mut segments);
    }
    Some(Path { segments, closed })
}

/// The samples `from` to `to`, with the directions of travel at both ends.
#[derive(Clone, Copy)]
struct FitRange {
    from: usize,
    to: usize,
    start: Vec2,
    end: Vec2,
}

/// Samples close enough together that a curve near all of them is near the whole trail.
struct Trail {
    points: Vec<Point>,
    /// How far along the trail each is.
    distances: Vec<f64>,
    tolerance: f64,
}

impl Trail {
    fn new(given: &[Point], tolerance: f64) -> Option<Self> {
        let length: f64 = given.windows(2).map(|pair| pair[0].distance(pair[1])).sum();
        let spacing = tolerance.max(length / MOST_SAMPLES);
        let (mut points, mut distances) = (vec![*given.first()?], vec![0.0]);
        for pair in given.windows(2) {
            let (step, before) = (pair[0].distance(pair[1]), distances[distances.len() - 1]);
            let count = (step / spacing).ceil() as usize;
            for index in 1..=count {
                let share = index as f64 / count as f64;
                points.push(if index == count { pair[1] } else { pair[0].lerp(pair[1], share) });
                distances.push(before + step * share);
            }
        }
        (length > 0.0).then_some(Self { points, distances, tolerance })
    }

    fn ahead(&self, index: usize) -> usize {
        let wanted = self.distances[index] + REACH * self.tolerance;
        self.distances.partition_point(|&distance| distance < wanted).min(self.points.len() - 1)
    }

    fn behind(&self, index: usize) -> usize {
        let wanted = self.distances[index] - REACH * self.tolerance;
        self.distances.partition_point(|&distance| distance <= wanted).saturating_sub(1)
    }

    fn direction(&self, from: usize, to: usize) -> Vec2 {
        unit(self.points[to] - self.points[from])
    }

    /// The ends, and between them the sharpest sample of each corner.
    fn cuts(&self) -> Vec<usize> {
        let last = self.points.len() - 1;
        let sharpness = |i: usize| turn(self.direction(self.behind(i), i), self.direction(i, self.ahead(i)));
        let turns: Vec<_> = (0..=last).map(sharpness).collect();
        let mut cuts = vec![0];
        for index in (1..last).filter(|&index| turns[index] > CORNER) {
            let (before, after) = (self.behind(index), self.ahead(index));
            let sharpest = turns[before..=after].iter().all(|&other| other <= turns[index]);
            if sharpest && before >= cuts[cuts.len() - 1] && before > 0 && after < last {
                cuts.push(index);
            }
        }
        cuts.push(last);
        cuts
    }

    fn fit_stretch(&self, whole: FitRange, segments: &mut Vec<Segment>) {
        let line = Segment::Line(self.points[whole.from], self.points[whole.to]);
        let is_straight = self.points[whole.from..whole.to].iter().all(|&p| line.nearest(p).1 <= self.tolerance / 2.0);
        if is_straight && line.length() > 0.0 {
            return segments.push(line);
        }
        let mut left = vec![whole];
        while let Some(stretch) = left.pop() {
            match self.cubic_for(stretch) {
                Ok(cubic) => segments.push(cubic.into()),
                Err(at) => {
                    let through = self.direction(self.behind(at).max(stretch.from), self.ahead(at).min(stretch.to));
                    left.push(FitRange { from: at, start: through, ..stretch });
                    left.push(FitRange { to: at, end: through, ..stretch });
                }
            }
        }
    }

    /// The cubic that fits, or else the sample at which to divide the stretch.
    fn cubic_for(&self, stretch: FitRange) -> Result<CubicBez, usize> {
        let (points, distances) = (&self.points[stretch.from..=stretch.to], &self.distances[stretch.from..=stretch.to]);
        let length = distances[distances.len() - 1] - distances[0];
        let mut parameters: Vec<_> = distances.iter().map(|distance| (distance - distances[0]) / length).collect();
        let mut cubic = least_squares(points, &parameters, stretch, length);
        for _ in 0..REFINEMENTS {
            let velocity = cubic.deriv();
            for (t, &p) in parameters.iter_mut().zip(points) {
                let along = velocity.eval(*t).to_vec2();
                *t =
                    (*t + (p - cubic.eval(*t)).dot(along) / along.hypot2().max(length * length / 16.0)).clamp(0.0, 1.0);
            }
            cubic = least_squares(points, &parameters, stretch, length);
        }
        // The curve between two samples counts too, or it could loop away and back unseen.
        let miss = |i: usize| {
            let between = cubic.eval(parameters[i - 1].midpoint(parameters[i]));
            let astray = Segment::Line(points[i - 1], points[i]).nearest(between).1;
            cubic.eval(parameters[i]).distance(points[i]).max(astray)
        };
        let worst = (1..points.len() - 1).map(|i| (i, miss(i))).max_by(|a, b| a.1.total_cmp(&b.1));
        worst.filter(|&(_, miss)| miss > self.tolerance).map_or(Ok(cubic), |(i, _)| Err(stretch.from + i))
    }
}

/// The cubic with the stretch's ends and directions that passes nearest to the points at their parameters.
fn least_squares(points: &[Point], parameters: &[f64], stretch: FitRange, length: f64) -> CubicBez {
    let (first, last) = (points[0], points[points.len() - 1]);
    let armless = CubicBez::new(first, first, last, last);
    let [mut aa, mut ab, mut bb, mut ar, mut br] = [0.0; 5];
    for (&p, &t) in points.iter().zip(parameters) {
        let (a, b) = (stretch.start * (3.0 * t * (1.0 - t).powi(2)), stretch.end * (-3.0 * t * t * (1.0 - t)));
        let rest = p - armless.eval(t);
        (aa, ab, bb) = (aa + a.dot(a), ab + a.dot(b), bb + b.dot(b));
        (ar, br) = (ar + a.dot(rest), br + b.dot(rest));
    }
    let determinant = aa * bb - ab * ab;
    let mut arms = [(ar * bb - br * ab) / determinant, (br * aa - ar * ab) / determinant];
    if !arms.iter().all(|arm| (length / 100.0..=length * 1.5).contains(arm)) {
        arms = [length / 3.0; 2];
    }
    CubicBez::new(first, first + stretch.start * arms[0], last - stretch.end * arms[1], last)
}

fn turn(a: Vec2, b: Vec2) -> f64 {
    a.cross(b).atan2(a.dot(b)).abs()
}

#[cfg(test)]
mod tests {
    use std::f64::consts::TAU;

    use super::*;

    fn distance(path: &Path, p: Point) -> f64 {
        path.segments.iter().map(|segment| segment.nearest(p).1).fold(f64::INFINITY, f64::min)
    }

    #[test]
    fn a_circle_of_whole_pixels_becomes_a_few_smooth_curves() {
        let on_circle = |i: i32| (Vec2::from_angle(f64::from(i % 300) * TAU / 300.0) * 100.0).round().to_point();
        let path = fit(&(0..=300).map(on_circle).collect::<Vec<_>>(), 3.0).unwrap();
        assert!(path.closed && path.segments.len() <= 5, "{} segments", path.segments.len());
        for (a, b) in path.segments.iter().zip(path.segments.iter().cycle().skip(1)) {
            assert!(turn(a.tangent(1.0), b.tangent(0.0)) < 1e-9);
        }
    }

    #[test]
    fn corners_and_straight_strokes_are_kept() {
        let corners = [(0.0, 0.0), (100.0, 0.0), (100.0, 70.0), (20.0, 10.0)].map(Point::from);
        assert_eq!(fit(&corners, 2.0), Some(Path::polyline(&corners)));
        assert_eq!(fit(&[corners[1]; 3], 2.0), None);
    }

    #[test]
    fn the_curve_and_any_trail_stay_near_each_other() {
        let mut random = fastrand::Rng::with_seed(7);
        for _ in 0..40 {
            let (mut trail, mut heading, shake) = (vec![Point::ZERO], 0.0, random.f64() * 3.0);
            for _ in 0..random.usize(1..80) {
                heading += (random.f64() - 0.5) * shake;
                trail.push(trail[trail.len() - 1] + Vec2::from_angle(heading) * (0.1 + random.f64() * 12.0));
            }
            let (path, polyline) = (fit(&trail, 2.0).unwrap(), Path::polyline(&trail));
            assert_eq!(path.ends(), polyline.ends());
            assert!(trail.iter().all(|&p| distance(&path, p) <= 2.001));
            assert!(path.flatten(0.1).into_iter().all(|p| distance(&polyline, p) <= 2.5));
        }
    }
}
