use super::*;
use crate::geometry::{Affine, Path, Vec2, parse_path_data};
use crate::picture::{Color, FillRule};

fn rings(data: &str) -> Vec<Path> {
    parse_path_data(data).unwrap()
}

fn disc(x: f64, y: f64, radius: f64) -> Path {
    Path::circle(Point::new(x, y), radius)
}

fn check(paths: Vec<Path>, rule: FillRule, min_gap: f64, min_width: f64) -> Vec<Problem> {
    DesignRules { min_gap, min_width }.check(&[Shape { rule, ..Shape::filled(paths, Color::BLACK) }]).unwrap()
}

/// The kinds found, which must be the same however the shape is turned, scaled and moved.
fn kinds(paths: &[Path], min_gap: f64, min_width: f64) -> Vec<&'static str> {
    let found = |angle: f64, scale: f64| -> Vec<_> {
        let place = Affine::scale(scale) * Affine::translate((7.0, -3.0)) * Affine::rotate(angle);
        let paths = paths.iter().map(|path| path.transformed(place)).collect();
        check(paths, FillRule::EvenOdd, min_gap * scale, min_width * scale).iter().map(|p| p.fault.kind()).collect()
    };
    let upright = found(0.0, 1.0);
    for (angle, scale) in [(0.3, 1e-3), (2.0, 1.0), (4.4, 1e5)] {
        assert_eq!(found(angle, scale), upright, "turned by {angle} and scaled by {scale}");
    }
    upright
}

const NONE: [&str; 0] = [];

#[test]
fn corners_are_neither_thin_nor_gaps() {
    for shape in [
        "M0 0H20V10H10V20H0Z",
        "M0 0H20L10 17.32Z",
        "M0 0H20V20Z",
        "M0 0H19.9L20 0.1V20H0Z",
        "M0 0H19.8A0.2 0.2 0 0 1 20 0.2V20H0Z",
        "M0 0H20V10H10V10.1H9.9V10.2H0Z",
    ] {
        assert_eq!(kinds(&rings(shape), 2.0, 2.0), NONE, "{shape}");
    }
}

#[test]
fn each_narrow_place_is_one_problem() {
    for (shape, expected) in [
        ("M0 0H10V10H0Z M10.4 0H20V10H10.4Z", &["gap"][..]),
        ("M0 0H10V10H0Z M10.3 10.3H20V20H10.3Z", &["gap"]),
        ("M0 0H10V10H0Z M10.4 5L20 -4V14Z", &["gap"]),
        ("M0 0H10V10H5.2V3H4.8V10H0Z", &["gap"]),
        ("M0 0H10V10H0Z M5 5V5.3H5.3V5Z", &["gap"]),
        ("M0 0H10V10H0Z M10 10H20V20H10Z", &["gap", "width"]),
        ("M0 0H10V4.8H15V0H25V10H15V5.2H10V10H0Z", &["width"]),
        ("M0 0H10L5.2 5L10 10H0L4.8 5Z", &["width"]),
        ("M0 0H30L0 4Z", &["width"]),
        ("M0 0L30 1.9V2.1L0 4Z", &["width"]),
        ("M0 0H10V0.3H0Z M0 0.9H10V1.2H0Z M0 1.8H10V2.1H0Z", &["width"; 3]),
        ("M0 0H10V10H0Z M0.3 0.3V9.7H9.7V0.3Z", &["width"]),
        ("M0 0H9V5H8V9.8H6V5H3V9.8H1V5H0Z M0 10H9V15H0Z", &["gap"; 2]),
    ] {
        assert_eq!(kinds(&rings(shape), 0.5, 0.5), expected, "{shape}");
    }
}

#[test]
fn a_size_equal_to_the_limit_passes() {
    assert_eq!(kinds(&rings("M0 0H0.5V10H0Z M1 0H1.5V10H1Z"), 0.5, 0.5), NONE);
}

#[test]
fn a_slot_is_reported_in_its_middle() {
    let found = check(rings("M0 0H10V10H0Z M10.5 0H20V10H10.5Z"), FillRule::EvenOdd, 1.0, 0.0);
    assert_eq!(found, [Problem { fault: Fault::Gap(0.5), at: Point::new(10.25, 5.0) }]);
}

#[test]
fn curves_are_measured_exactly() {
    let ellipse = Path::ellipse(Point::ZERO, Vec2::new(1.02, 1.0));
    let cases = [
        (vec![disc(0.0, 0.0, 10.0), disc(12.3, 16.4, 10.0)], Fault::Gap(0.5)),
        ([vec![disc(0.0, 10.25, 10.0)], rings("M-30 0V-9H30V0Z")].concat(), Fault::Gap(0.25)),
        (vec![disc(0.0, 0.0, 10.0), disc(0.0, 0.0, 9.0).reversed()], Fault::Width(1.0)),
        (vec![disc(0.0, 0.0, 10.0), disc(3.0, 4.0, 4.5).reversed()], Fault::Width(0.5)),
        (vec![disc(0.0, 0.0, 1.0)], Fault::Width(2.0)),
        (vec![ellipse], Fault::Width(2.0)),
        (rings("M0 5Q10 -3 20 5V9H0Z M0 -5V-9H20V-5Q10 3 0 -5Z"), Fault::Gap(2.0)),
    ];
    for (paths, fault) in cases {
        let size = fault.size().unwrap();
        let rules = |limit| if fault.kind() == "gap" { (limit, 0.0) } else { (0.0, limit) };
        let ((gap, width), (small_gap, small_width)) = (rules(size * 1.0001), rules(size * 0.9999));
        assert_eq!(kinds(&paths, small_gap, small_width), NONE, "{fault}");
        assert_eq!(kinds(&paths, gap, width), [fault.kind()], "{fault}");
        let found = check(paths, FillRule::EvenOdd, gap, width)[0].fault;
        assert!((found.size().unwrap() - size).abs() < 1e-5, "{found:?} for {fault:?}");
    }
}

#[test]
fn the_gap_between_random_convex_shapes_is_their_distance() {
    let mut random = fastrand::Rng::with_seed(3);
    for _ in 0..60 {
        let mut shape = |x: f64| {
            let radii = Vec2::new(2.0 + 2.0 * random.f64(), 2.0 + 2.0 * random.f64());
            let outline = match random.u8(0..3) {
                0 => disc(0.0, 0.0, radii.x),
                1 => Path::ellipse(Point::ZERO, radii),
                _ => Path::rectangle(kurbo::Rect::from_center_size(Point::ZERO, (radii.x, radii.y))),
            };
            outline.transformed(Affine::translate((x, 3.0 * random.f64())) * Affine::rotate(7.0 * random.f64()))
        };
        let (a, b) = (shape(0.0), shape(8.5));
        let samples = a.segments.iter().flat_map(|s| (0..200).map(|i| s.eval(f64::from(i) / 200.0)));
        let distance = samples.flat_map(|p| b.segments.iter().map(move |s| s.nearest(p).1)).fold(f64::MAX, f64::min);
        let found = check(vec![a, b], FillRule::EvenOdd, distance + 0.01, 0.0);
        assert_eq!(found.len(), 1, "{found:?}");
        assert!((found[0].fault.size().unwrap() - distance).abs() < 1e-2, "{found:?} for {distance}");
    }
}

#[test]
fn malformed_rings_say_where_and_why() {
    for (shape, fault, at) in [
        ("M0 0L10 10V0L0 10Z", Fault::RingMeetsItself, (5.0, 5.0)),
        ("M0 0H10V10L5 0L0 10Z", Fault::RingMeetsItself, (5.0, 0.0)),
        ("M0 0H10V10H15H10H0Z", Fault::RingMeetsItself, (10.0, 10.0)),
        ("M0 0C30 20 -10 20 20 0Z", Fault::RingMeetsItself, (10.0, 60.0 / 7.0)),
        ("M0 0H10V10H0Z M5 5H15V15H5Z", Fault::RingsCross, (5.0, 10.0)),
        ("M0 0H10V10H0Z M0 0L10 10L20 -20Z", Fault::RingsCross, (0.0, 0.0)),
        ("M0 0H10V10H0Z M2 0V5H5V0Z", Fault::RingsCross, (2.0, 0.0)),
        ("M0 0H10V10H0Z M20 0V5H25V0Z", Fault::StrayHole, (20.0, 1.91)),
        ("M0 0H10V10H0Z M2 2H7V7H2Z", Fault::WrappedTwice, (3.91, 2.0)),
    ] {
        let found = check(rings(shape), FillRule::NonZero, 0.0, 0.0);
        assert!(found.iter().all(|problem| problem.fault == fault), "{shape}: {found:?}");
        let there = found.iter().filter(|problem| problem.at.distance(at.into()) < 1e-3);
        assert_eq!(there.count(), 1, "{shape}: {found:?}");
    }
}

#[test]
fn touching_mirrored_and_untidy_rings_are_well_formed() {
    for shape in [
        "M0 0V10H10V0Z M2 2H7V7H2Z",
        "M0 0H10V10H0Z M2 2H7V7H2Z",
        "M0 0H10V10H0Z M5 0L2 5H8Z",
        "M0 0H10V10H0Z M10 10H20V20H10Z",
        "M0 0H10H10V10H0V10Z M3 3Z M4 4H5Z",
        "M0 0H10A10 10 0 0 0 0 10Z",
        "M0 0H10V10L5 1e-9L0 10Z",
        "M0 0H10V10H0Z M0 0L5 5L9 1e-8Z",
    ] {
        assert_eq!(kinds(&rings(shape), 0.0, 0.0), NONE, "{shape}");
    }
    let nested = [disc(0.0, 0.0, 10.0), disc(3.0, 4.0, 5.0).reversed(), disc(3.0, 4.0, 1.0), disc(12.0, 9.0, 5.0)];
    assert_eq!(kinds(&nested, 0.0, 0.0), NONE);
}
