//! The laws of paint, on random drawings. A failing case shrinks to a short script.

use proptest::prelude::*;
use proptest::test_runner::RngSeed;

use super::{Command, Document, Layer, PlanarMap, Settings};
use crate::formats::native;
use crate::geometry::{Affine, DEFAULT_TOLERANCE, Path, Point, Rect};
use crate::kernel::{CurveId, HalfEdgeId};
use crate::picture::{Color, Paint, Shape};

/// Probes keep this far from every edge.
const CLEAR: f64 = 0.05;

/// On a lattice, so that curves overlap and touch, and then shifted by about a weld, so that they nearly do.
fn point() -> impl Strategy<Value = Point> {
    let coordinate = || (0..6, -3..4).prop_map(|(coarse, fine)| f64::from(coarse) * 10.0 + f64::from(fine) * 0.0017);
    (coordinate(), coordinate()).prop_map(Point::from)
}

fn curve() -> impl Strategy<Value = Path> {
    prop_oneof![
        (point(), point()).prop_map(|(a, b)| Path::polyline(&[a, b])),
        (point(), point()).prop_map(|(a, b)| Path::rectangle(Rect::from_points(a, b))),
        (point(), 1..4).prop_map(|(center, size)| Path::circle(center, f64::from(size) * 10.0)),
        prop::array::uniform4(point()).prop_map(|points| crate::geometry::Segment::from_controls(&points).into()),
    ]
}

#[derive(Clone, Debug)]
struct Drawing {
    /// Filled and stacked without a weld, as imported art is.
    art: Vec<Path>,
    /// Drawn over that.
    curves: Vec<Path>,
    erasures: Vec<Point>,
    fills: Vec<Point>,
}

fn drawing() -> impl Strategy<Value = Drawing> {
    let (curves, points) =
        (|most| prop::collection::vec(curve(), 0..most), |most| prop::collection::vec(point(), 0..most));
    (curves(6), curves(6), points(4), points(8)).prop_map(|(art, curves, erasures, fills)| Drawing {
        art,
        curves,
        erasures,
        fills,
    })
}

impl Drawing {
    fn document(&self) -> Document {
        let shapes: Vec<Shape> = self
            .art
            .iter()
            .zip(1..)
            .map(|(path, shade)| Shape::filled(vec![path.clone()], Color::rgb(shade, 0, 0)))
            .collect();
        let mut document =
            Document::new(vec![Layer::new("Art", PlanarMap::of_shapes(&shapes).unwrap())], Settings::default());
        document.apply(Command::Draw { paths: self.curves.clone(), ink: None }).unwrap();
        for &at in &self.erasures {
            let map = &document.layer().map;
            let edge =
                map.nearest_link(at + (1.1, 2.3), f64::INFINITY).into_iter().flat_map(|(link, _)| map.edge(link));
            document.apply(Command::Erase { links: edge.map(HalfEdgeId::link).collect() }).unwrap();
        }
        for (&at, shade) in self.fills.iter().zip(1..) {
            document
                .apply(Command::Fill { at: at + (1.3, 2.1), paint: Color::rgb(0, shade, 0).into(), gap: 0.0 })
                .unwrap();
        }
        document
    }
}

fn probes() -> impl Iterator<Item = Point> {
    (0..400).map(|index| Point::new(f64::from(index % 20) * 3.7 - 11.3, f64::from(index / 20) * 3.7 - 10.9))
}

/// The first probe, clear of the edges of both maps and `wanted`, whose paint differs.
fn difference(before: &PlanarMap, after: &PlanarMap, wanted: impl Fn(Point) -> bool) -> Option<(Point, Paint, Paint)> {
    after.validate().unwrap();
    let is_clear = |p: Point| [before, after].iter().all(|map| map.nearest_link(p, CLEAR).is_none());
    let paints = |p: Point| (p, before.paint(before.face_at(p)).clone(), after.paint(after.face_at(p)).clone());
    probes().filter(|&p| is_clear(p) && wanted(p)).map(paints).find(|(_, old, new)| old != new)
}

fn reopened(document: &Document) -> Document {
    native::read(std::str::from_utf8(&native::write(document)).unwrap()).unwrap()
}

fn nearest_curve(document: &Document, at: Point) -> Option<CurveId> {
    let map = &document.layer().map;
    map.nearest_link(at + (0.7, 1.9), f64::INFINITY).map(|(link, _)| map.curve_of(link))
}

fn shift(document: &mut Document, curve: CurveId, by: (f64, f64)) {
    document.apply(Command::TransformCurves { curves: vec![curve], transform: Affine::translate(by) }).unwrap();
}

fn step() -> impl Strategy<Value = (f64, f64)> {
    let length = || prop::sample::select(vec![0.0, 0.003, -0.1, 0.3, 2.0, -5.0, 10.0, -20.0, 200.0]);
    (length(), length())
}

proptest! {
    #![proptest_config(ProptestConfig { rng_seed: RngSeed::Fixed(8), failure_persistence: None, ..ProptestConfig::default() })]

    #[test]
    fn drawing_changes_no_colour(drawing in drawing(), more in curve()) {
        let mut document = drawing.document();
        let before = document.layer().map.clone();
        document.apply(Command::Draw { paths: vec![more], ink: None }).unwrap();
        prop_assert_eq!(difference(&before, &document.layer().map, |_| true), None);
    }

    #[test]
    fn a_saved_drawing_opens_with_the_same_faces(drawing in drawing()) {
        let document = drawing.document();
        let [before, after] = [&document, &reopened(&document)].map(|document| document.layer().map.clone());
        prop_assert_eq!(before.faces().count(), after.faces().count());
        prop_assert_eq!(difference(&before, &after, |_| true), None);
    }

    #[test]
    fn moves_and_their_reverses_restore_every_colour(
        drawing in drawing(), at in point(), steps in prop::collection::vec(step(), 1..4), saves: bool,
    ) {
        let mut document = drawing.document();
        let Some(curve) = nearest_curve(&document, at) else { return Ok(()) };
        let before = document.layer().map.clone();
        for &step in &steps {
            shift(&mut document, curve, step);
        }
        if saves {
            document = reopened(&document);
        }
        for (dx, dy) in steps.into_iter().rev() {
            shift(&mut document, curve, (-dx, -dy));
        }
        prop_assert_eq!(difference(&before, &document.layer().map, |_| true), None);
    }

    #[test]
    fn a_nudge_changes_no_colour(drawing in drawing(), at in point()) {
        let mut document = drawing.document();
        let Some(curve) = nearest_curve(&document, at) else { return Ok(()) };
        let before = document.layer().map.clone();
        shift(&mut document, curve, (0.006, -0.008));
        prop_assert_eq!(difference(&before, &document.layer().map, |_| true), None);
    }

    #[test]
    fn a_move_changes_no_face_that_it_does_not_touch(drawing in drawing(), at in point(), step in step()) {
        let mut document = drawing.document();
        let Some(curve) = nearest_curve(&document, at) else { return Ok(()) };
        let before = document.layer().map.clone();
        shift(&mut document, curve, step);
        let after = &document.layer().map;
        // The trimmed ends that rest on the curve move with it, so a face is untouched if it has the same links.
        let is_untouched = |p: Point| {
            let [old, new] = [&before, after].map(|map| map.around(map.face_at(p)).collect::<std::collections::BTreeSet<_>>());
            old == new
        };
        prop_assert_eq!(difference(&before, after, is_untouched), None);
    }

    #[test]
    fn pasting_lays_the_same_paint(drawing in drawing(), under in prop::collection::vec(curve(), 0..4)) {
        let source = drawing.document().layer().map.clone();
        let mut target = PlanarMap::default();
        for path in under {
            target.insert(path, None, DEFAULT_TOLERANCE).unwrap();
        }
        super::copying::paste(&mut target, &source, DEFAULT_TOLERANCE).unwrap();
        prop_assert_eq!(difference(&source, &target, |_| true), None);
    }
}

#[test]
#[ignore = "needs MAPSKETCH_CORPUS"]
fn real_art_keeps_its_colours_under_lines_and_moves() {
    let corpus = std::path::PathBuf::from(std::env::var_os("MAPSKETCH_CORPUS").unwrap());
    let folders = ["svg", "metafiles/files"].map(|folder| std::fs::read_dir(corpus.join(folder)).unwrap());
    let files = folders.into_iter().flatten().map(|entry| entry.unwrap().path());
    let reader = crate::script::Files { folder: None, read: Default::default(), write: Default::default() };
    let mut faults = Vec::new();
    for file in files.filter(|file| file.extension().is_some_and(|extension| extension != "tsv")) {
        let (mut document, _) = reader.open(&file, Default::default()).unwrap();
        let Some(hull) = document.layer().map.hull() else { continue };
        let areas = |document: &Document| {
            let (map, mut areas) = (&document.layer().map, std::collections::BTreeMap::new());
            map.faces().for_each(|face| *areas.entry(map.color(face)).or_insert(0.0) += map.area(face));
            areas.remove(&None);
            areas
        };
        let (before, mut random) = (areas(&document), fastrand::Rng::with_seed(1));
        let mut point = || Point::new(hull.x0 + random.f64() * hull.width(), hull.y0 + random.f64() * hull.height());
        let mut check = |document: &Document, what: &str| {
            let after = areas(document);
            for color in before.keys().chain(after.keys()) {
                let [old, new] = [&before, &after].map(|areas| areas.get(color).copied().unwrap_or(0.0));
                if (old - new).abs() > f64::max(1.0, 1e-4 * old) {
                    faults.push(format!("{}, {what}: {color:?} had {old} and has {new}", file.display()));
                }
            }
        };
        for reach in [1e-3, 1e-2, 0.05, 0.3].repeat(5) {
            let (curve, step) = (nearest_curve(&document, point()).unwrap(), (point() - point()) * reach);
            shift(&mut document, curve, step.into());
            shift(&mut document, curve, (-step).into());
        }
        check(&document, "moves");
        let paths = (0..40).map(|_| Path::polyline(&[point(), point()])).collect();
        document.apply(Command::Draw { paths, ink: None }).unwrap();
        check(&document, "lines");
    }
    assert_eq!(faults, [""; 0]);
}
