use super::{leaks, preview_fill};
use crate::document::{Command, Document};
use crate::geometry::{Affine, DEFAULT_TOLERANCE, Path, Point, Segment, Vec2};
use crate::kernel::FaceId;
use crate::picture::Color;
use crate::script;

/// Short strokes that roughly follow a ring, and a few that stray.
fn loose_sketch(random: &mut fastrand::Rng) -> Document {
    let mut near = |angle: f64, radius: f64, spread: f64| {
        (Vec2::from_angle(angle) * radius + Vec2::new(random.f64() - 0.5, random.f64() - 0.5) * spread).to_point()
    };
    let mut paths: Vec<Path> = Vec::new();
    for start in (0..8).map(|eighth| f64::from(eighth) * std::f64::consts::FRAC_PI_4) {
        paths.push(Segment::from_controls(&[0.0, 0.4, 0.8].map(|angle| near(start + angle, 20.0, 2.0))).into());
        paths.push(Path::polyline(&[near(start, 14.0, 12.0), near(start, 14.0, 12.0)]));
    }
    let mut document = Document::default();
    document.apply(Command::Draw { paths, ink: Some(Default::default()) }).unwrap();
    document
}

#[test]
fn a_fill_paints_what_its_preview_showed_and_adds_no_ink() {
    for seed in 0..60 {
        let mut document = loose_sketch(&mut fastrand::Rng::with_seed(seed));
        let (at, gap) = (Point::new(0.3, 0.2), 3.5);
        let preview = preview_fill(&document.layer().map, at, gap, DEFAULT_TOLERANCE).expect("the ring closes");
        assert!(preview.bridges.iter().all(|bridge| bridge.length() <= gap + DEFAULT_TOLERANCE), "seed {seed}");

        document.apply(Command::Fill { at, paint: Color::BLACK.into(), gap }).unwrap();
        let map = &document.layer().map;
        map.validate().unwrap();
        assert_ne!(map.face_at(at), FaceId::OUTSIDE, "seed {seed}");
        let (shown, painted) = (preview.outline.iter().map(Path::area).sum::<f64>(), map.area(map.face_at(at)));
        assert!((shown - painted).abs() < 1e-3 * painted, "seed {seed}: {shown} shown, {painted} painted");
        let bare = map.links().filter(|&link| map.ink(link).is_none()).map(|link| map.segment(link.forward()).length());
        let bridged: f64 = preview.bridges.iter().map(|bridge| bridge.length()).sum();
        assert!((bare.sum::<f64>() - bridged).abs() < 0.1, "seed {seed}");
    }
}

#[test]
fn a_leak_is_found_at_the_opening_and_nowhere_else() {
    let document =
        script::run("line 0 3 0 10 10 10 10 0 0 0 0 2\nline 30 0 30 10\nline 7 -1 7.8 2\nline 9 -1 8.2 2").unwrap();
    let map = &document.layer().map;
    assert_eq!(preview_fill(map, Point::new(5.0, 5.0), 0.5, DEFAULT_TOLERANCE), None);
    let [leak] = leaks(map, Point::new(5.0, 5.0), DEFAULT_TOLERANCE)[..] else { panic!("not one leak") };
    assert!(leak.midpoint().distance(Point::new(0.0, 2.5)) < 1e-4 && (leak.length() - 1.0).abs() < 1e-4);
    assert_eq!(leaks(map, Point::new(5.0, 50.0), DEFAULT_TOLERANCE), []);
}

#[test]
fn a_gap_that_is_no_length_is_refused() {
    for gap in [-1.0, f64::NAN, f64::INFINITY] {
        assert!(Document::default().apply(Command::Fill { at: Point::ZERO, paint: Default::default(), gap }).is_err());
    }
}

#[test]
fn the_necks_between_smooth_curves_are_bridged() {
    let between_four = 20.4_f64.powi(2) - 100.0 * std::f64::consts::PI;
    for turn in [0.0, 0.3, std::f64::consts::FRAC_PI_4] {
        let centers = [(1.0, 1.0), (-1.0, 1.0), (-1.0, -1.0), (1.0, -1.0)].map(Point::from);
        let paths = centers.map(|center| Path::circle(Affine::rotate(turn).then_scale(10.2) * center, 10.0)).to_vec();
        let mut document = Document::default();
        document.apply(Command::Draw { paths, ink: None }).unwrap();
        let fill = |gap| Command::Fill { at: Point::new(0.1, 0.2), paint: Color::BLACK.into(), gap };
        assert!(!document.apply(fill(0.3)).unwrap().changed);
        document.apply(fill(0.5)).unwrap();
        document.assert_paint(&[("black", between_four)]);
    }
    let on_a_line = script::run("circle 0 10.3 10\ncircle 20.3 10.3 10\nline -20 0 40 0\nfill 10 2 red 0.5").unwrap();
    on_a_line.assert_paint(&[("red", 20.3 * 10.3 - 50.0 * std::f64::consts::PI)]);
}
