//! Finds circles again in curves that a file could only hold rounded or as cubics.

use std::f64::consts::{FRAC_PI_2, TAU};

use rstar::RTree;
use rstar::primitives::GeomWithData;

use super::{CircularArc, CubicBez, Path, Point, Segment};

/// How many times the slack a short arc's own centre may lie from the true one.
const CENTRE_SPREAD: f64 = 1000.0;
/// How many of the circles about one centre are tried.
const MOST_TRIED: usize = 64;

/// The arc for which `cubic` is the usual stand-in, if its handles are within `slack` of that.
pub fn arc_of(cubic: CubicBez, slack: f64) -> Option<CircularArc> {
    let (first, last) = (cubic.p1 - cubic.p0, cubic.p3 - cubic.p2);
    let turn = first.cross(last).atan2(first.dot(last));
    let fitting = |sweep: f64| {
        let arc = CircularArc::between(cubic.p0, cubic.p3, sweep)?;
        let handle = |t: f64| arc.derivative(t) * (4.0 / 3.0 * (sweep / 4.0).tan() / sweep);
        ((handle(0.0) - first).length() <= slack && (handle(1.0) - last).length() <= slack).then_some(arc)
    };
    // Handles give the turn badly, and most often it is a quarter.
    fitting(FRAC_PI_2.copysign(turn)).or_else(|| fitting(turn).filter(|_| turn.abs() < FRAC_PI_2))
}

/// The circles met so far. Arcs that lie on one of them, but for rounding, get exactly its centre
/// and radius, so that the pieces of a circle are one curve again and shared edges coincide.
#[derive(Debug)]
pub struct Circles {
    slack: f64,
    radii: RTree<GeomWithData<[f64; 2], f64>>,
}

impl Circles {
    /// No arc will move by more than `slack`.
    pub fn new(slack: f64) -> Self {
        Self { slack, radii: RTree::new() }
    }

    /// The path with its arcs on shared circles, and neighbouring arcs of one circle joined.
    pub fn share(&mut self, path: Path) -> Path {
        let mut segments = Vec::with_capacity(path.segments.len());
        for segment in path.segments {
            let Segment::Arc(arc) = segment else {
                segments.push(segment);
                continue;
            };
            let arc = self.adopt(*arc);
            match segments.last_mut() {
                Some(Segment::Arc(last)) if continues(last, &arc) => {
                    (last.sweep, last.to) = (last.sweep + arc.sweep, arc.to);
                    if last.to == last.from {
                        last.sweep = TAU.copysign(arc.sweep);
                    }
                }
                _ => segments.push(arc.into()),
            }
        }
        Path { segments, closed: path.closed }
    }

    fn adopt(&mut self, arc: CircularArc) -> CircularArc {
        let witnesses = [0.0, 0.25, 0.5, 0.75, 1.0].map(|t| arc.on_circle(t));
        let fits = |&(center, radius): &(Point, f64)| {
            radius > 0.0 && witnesses.iter().all(|p| (p.distance(center) - radius).abs() <= self.slack)
        };
        let near =
            self.radii.locate_within_distance([arc.center.x, arc.center.y], (CENTRE_SPREAD * self.slack).powi(2));
        let known = near
            .take(MOST_TRIED)
            .map(|circle| (Point::new(circle.geom()[0], circle.geom()[1]), circle.data))
            .find(fits);
        let (center, radius) = known.unwrap_or_else(|| {
            // People type round numbers, so those are the best guess at what was meant.
            let scale = 10f64.powf(-(10.0 * self.slack).log10().ceil());
            let round = |value: f64| (value * scale).round() / scale;
            let tidy = (Point::new(round(arc.center.x), round(arc.center.y)), round(arc.radius));
            let (center, radius) = Some(tidy).filter(fits).unwrap_or((arc.center, arc.radius));
            self.radii.insert(GeomWithData::new([center.x, center.y], radius));
            (center, radius)
        });
        let (start, end) = ((arc.from - center).atan2(), (arc.to - center).atan2());
        let sweep = end - start + TAU * ((arc.sweep - (end - start)) / TAU).round();
        CircularArc { center, radius, start, sweep: sweep.clamp(-TAU, TAU), ..arc }
    }
}

/// Whether `next` goes on round the same circle without passing the start of `arc`.
fn continues(arc: &CircularArc, next: &CircularArc) -> bool {
    let total = (arc.sweep + next.sweep).abs();
    (arc.center, arc.radius) == (next.center, next.radius)
        && arc.sweep * next.sweep > 0.0
        && (total < TAU || (next.to == arc.from && total < TAU + 1e-6))
}

#[cfg(test)]
mod tests {
    use super::*;

    fn rounded(p: Point) -> Point {
        Point::new(f64::from(p.x as f32), f64::from(p.y as f32))
    }

    #[test]
    fn a_circle_of_single_precision_cubics_is_found_exactly() {
        let mut random = fastrand::Rng::with_seed(1);
        for _ in 0..200 {
            let [x, y, radius] = [(); 3].map(|()| f64::from(random.u32(10..9000)) / 100.0);
            let (center, slack) = (Point::new(x, y), 4e-7 * (x.max(y) + radius));
            let cubics = CircularArc::new(center, radius, 0.0, TAU).to_cubics([1.0, 1e-4][random.usize(..2)]);
            let arcs = cubics.iter().map(|c| CubicBez::new(rounded(c.p0), rounded(c.p1), rounded(c.p2), rounded(c.p3)));
            let segments = arcs.map(|cubic| arc_of(cubic, slack).unwrap().into()).collect();
            let path = Circles::new(slack).share(Path { segments, closed: true });
            let [Segment::Arc(arc)] = &path.segments[..] else { panic!("{center} {radius}: {path:?}") };
            assert_eq!((arc.center, arc.radius, arc.sweep), (center, radius, TAU));
        }
    }

    #[test]
    fn other_cubics_and_other_circles_stay_as_they_are() {
        assert_eq!(arc_of(CubicBez::new((1.0, 0.0), (1.0, 0.55), (0.55, 1.0), (0.0, 1.0)), 1e-6), None);
        assert_eq!(arc_of(CubicBez::new((0.0, 0.0), (1.0, 0.0), (2.0, 0.0), (3.0, 0.0)), 1e-6), None);
        let mut circles = Circles::new(1e-6);
        for radius in [1.0, 1.001] {
            let circle = Path::circle(Point::ZERO, radius);
            assert_eq!(circles.share(circle.clone()), circle);
        }
    }
}
