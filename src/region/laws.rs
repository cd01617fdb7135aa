//! Seeded property tests of the booleans, on shapes with arcs, tangencies and shared edges.

use std::f64::consts::FRAC_PI_4;

use fastrand::Rng;

use super::check::DesignRules;
use super::{Boolean, Region, winding_number};
use crate::geometry::{Affine, CircularArc, Path, Point, Rect, Segment};
use crate::picture::{Color, FillRule};

const BOOLEANS: [Boolean; 4] = [Boolean::Union, Boolean::Intersection, Boolean::Difference, Boolean::Xor];
/// Shapes lie within this many units of each other.
const FIELD: f64 = 16.0;

/// Makes shapes on a small lattice, where they often touch and coincide, and places them all alike.
struct Shapes {
    random: Rng,
    unit: f64,
    place: Affine,
}

impl Shapes {
    /// The seeds go through sizes from 0.001 to 1e6, upright and turned.
    fn new(seed: u64) -> Self {
        let mut random = Rng::with_seed(seed);
        let unit = 10f64.powi((seed % 10) as i32 - 3) / 10.0;
        let angle = if random.bool() { 0.0 } else { 6.0 * random.f64() };
        let place = Affine::scale(unit) * Affine::translate((f64::from(random.i8(..)), 0.0)) * Affine::rotate(angle);
        Self { random, unit, place }
    }

    fn whole(&mut self, range: std::ops::Range<u8>) -> f64 {
        self.random.u8(range).into()
    }

    fn ring(&mut self) -> Path {
        let (at, size) = (Point::new(self.whole(0..6), self.whole(0..6)), self.whole(1..6));
        let ring = match self.random.u8(0..5) {
            0 | 1 => Path::circle(at, size),
            2 => Path::rectangle(Rect::from_origin_size(at, (size, self.whole(1..6)))),
            3 => Path::polygon(&[at, at + (size, 0.0), at + (self.whole(0..5), self.whole(1..5))]),
            _ => {
                let arc = CircularArc::new(at, size, FRAC_PI_4 * self.whole(0..8), FRAC_PI_4 * self.whole(1..8));
                Path { segments: vec![Segment::Line(at, arc.from), arc.into()], closed: false }.into_closed()
            }
        };
        ring.transformed(self.place)
    }

    fn rings(&mut self) -> Vec<Path> {
        (0..self.random.u8(1..4)).map(|_| self.ring()).collect()
    }

    fn point(&mut self) -> Point {
        self.place * Point::new(FIELD * self.random.f64() - 5.0, FIELD * self.random.f64() - 5.0)
    }

    /// What moving every vertex by a few steps of the grid may do to an area.
    fn area_slack(&self) -> f64 {
        1e-7 * (FIELD * self.unit).powi(2)
    }
}

fn filled(rings: &[Path]) -> Region {
    Region::fill(rings, FillRule::EvenOdd).unwrap()
}

fn holds<'a>(rings: impl IntoIterator<Item = &'a Path>, p: Point) -> bool {
    FillRule::EvenOdd.holds(winding_number(rings, p))
}

fn keeps(op: Boolean, a: bool, b: bool) -> bool {
    match op {
        Boolean::Union => a || b,
        Boolean::Intersection => a && b,
        Boolean::Difference => a && !b,
        Boolean::Xor => a != b,
    }
}

/// Runs a law on pairs of operands, and names each seed for which it says what is wrong.
fn for_pairs(law: impl Fn(&mut Shapes, &[Path], &[Path]) -> Option<String>) {
    let trial = |seed| {
        let mut shapes = Shapes::new(seed);
        let (a, b) = (shapes.rings(), shapes.rings());
        law(&mut shapes, &a, &b).map(|fault| format!("seed {seed}: {fault}\n  A = {a:?}\n  B = {b:?}"))
    };
    let faults: Vec<_> = (0..200).filter_map(trial).collect();
    assert!(faults.is_empty(), "{} seeds fail:\n{}", faults.len(), faults.join("\n"));
}

#[test]
fn union_and_intersection_add_up_to_the_operands() {
    for_pairs(|shapes, a, b| {
        let (a, b) = (filled(a), filled(b));
        let [union, common] = [Boolean::Union, Boolean::Intersection].map(|op| a.combine(op, &b).unwrap().area());
        let error = union + common - a.area() - b.area();
        (error.abs() > shapes.area_slack()).then(|| format!("off by {error}"))
    });
}

#[test]
fn difference_and_intersection_mend_into_the_operand() {
    for_pairs(|shapes, a, b| {
        let (a, b) = (filled(a), filled(b));
        let [rest, common] = [Boolean::Difference, Boolean::Intersection].map(|op| a.combine(op, &b).unwrap());
        let mended = rest.combine(Boolean::Union, &common).unwrap();
        let stray = mended.combine(Boolean::Xor, &a).unwrap().area();
        // A seam or a sliver would have no area, but would add to the perimeter.
        let seam = mended.perimeter() - a.perimeter();
        let is_whole = stray <= shapes.area_slack() && seam.abs() <= 1e-5 * shapes.unit;
        (!is_whole).then(|| format!("off by an area of {stray} and a length of {seam}"))
    });
}

#[test]
fn results_are_well_formed_and_hold_the_right_points() {
    for_pairs(|shapes, a, b| {
        BOOLEANS.into_iter().find_map(|op| {
            let result = filled(a).combine(op, &filled(b)).unwrap();
            let mut points = std::iter::repeat_with(|| shapes.point()).take(30);
            if let Some(p) = points.find(|&p| holds(result.rings(), p) != keeps(op, holds(a, p), holds(b, p))) {
                return Some(format!("{op:?} is wrong at {p:?}"));
            }
            let problems = DesignRules::default().check(&[result.into_shape(Color::BLACK)]).unwrap();
            problems.first().map(|problem| format!("{op:?} has {problem:?}"))
        })
    });
}

fn arcs<'a>(rings: impl IntoIterator<Item = &'a Path>) -> impl Iterator<Item = CircularArc> {
    rings.into_iter().flat_map(|ring| &ring.segments).filter_map(|segment| match segment {
        Segment::Line(..) => None,
        Segment::Arc(arc) => Some(**arc),
        Segment::Bezier(_) => panic!("an arc became {segment:?}"),
    })
}

#[test]
fn fifty_chained_operations_leave_every_arc_on_its_circle() {
    for seed in 0..20 {
        let mut shapes = Shapes::new(seed);
        let mut probes: Vec<_> = (0..100).map(|_| (shapes.point(), false)).collect();
        let (mut result, mut circles) = (Region::default(), Vec::new());
        for step in 0..50 {
            let op = [Boolean::Union, Boolean::Difference, Boolean::Xor][shapes.random.usize(..3)];
            let operand = [shapes.ring()];
            circles.extend(arcs(&operand).map(|arc| (arc.center, arc.radius)));
            result = result.combine(op, &filled(&operand)).unwrap();
            for arc in arcs(result.rings()) {
                let stray = |end: Point| (end.distance(arc.center) - arc.radius).abs();
                let on_circle = stray(arc.from).max(stray(arc.to)) <= 1e-7 * FIELD * shapes.unit;
                assert!(on_circle && circles.contains(&(arc.center, arc.radius)), "seed {seed}, step {step}: {arc:?}");
            }
            for (p, inside) in &mut probes {
                *inside = keeps(op, *inside, holds(&operand, *p));
                assert_eq!(holds(result.rings(), *p), *inside, "seed {seed}, step {step}, at {p:?}");
            }
        }
    }
}

#[test]
fn chords_made_in_the_overlay_are_well_formed_and_within_the_tolerance() {
    for_pairs(|shapes, a, b| {
        let sixteenths = |whole: &Segment| {
            (0..16).map(|step| whole.part(f64::from(step) / 16.0, f64::from(step + 1) / 16.0)).collect::<Vec<_>>()
        };
        let dense = |ring: &Path| Path { segments: ring.segments.iter().flat_map(sixteenths).collect(), closed: true };
        let (rings, tolerance) = (a.iter().chain(b).map(dense).collect::<Vec<_>>(), 0.02 * shapes.unit);
        let result = Region::wrapped(&rings, |wrap| wrap % 2 != 0, Some(tolerance)).unwrap();
        if let Some(arc) = arcs(result.rings()).next() {
            return Some(format!("{arc:?} is left"));
        }
        let is_clear = |p: Point| rings.iter().flat_map(|ring| &ring.segments).all(|s| s.nearest(p).1 > tolerance);
        let mut points = std::iter::repeat_with(|| shapes.point()).take(30).filter(|&p| is_clear(p));
        if let Some(p) = points.find(|&p| holds(result.rings(), p) != holds(&rings, p)) {
            return Some(format!("wrong at {p:?}"));
        }
        let problems = DesignRules::default().check(&[result.into_shape(Color::BLACK)]).unwrap();
        problems.first().map(|problem| format!("{problem:?}"))
    });
}

#[test]
fn thousands_of_rings_in_any_order_keep_their_operands() {
    let mut random = Rng::with_seed(1);
    let mut squares = |shift: f64| {
        let corner = |index: u32| (3.0 * f64::from(index % 50) + shift, 3.0 * f64::from(index / 50));
        let square = |index| Path::rectangle(Rect::from_origin_size(corner(index), (2.0, 2.0)));
        let mut squares: Vec<_> = (0..2500).map(square).collect();
        random.shuffle(&mut squares);
        filled(&squares)
    };
    let (a, b) = (squares(0.0), squares(0.5));
    for (op, area) in BOOLEANS.into_iter().zip([5.0, 3.0, 1.0, 2.0]) {
        let result = a.combine(op, &b).unwrap();
        assert!((result.area() - 2500.0 * area).abs() < 1e-3, "{op:?} has an area of {}", result.area());
        assert_eq!(holds(result.rings(), Point::new(0.25, 1.0)), keeps(op, true, false), "{op:?}");
    }
}
