//! Random edits, held against `validate`, the bulk builders and slow, obvious oracles.

use std::collections::{BTreeMap, BTreeSet};

use super::*;
use crate::base::UnionFind;
use crate::geometry::{Affine, CircularArc, DEFAULT_TOLERANCE as TOLERANCE, Point, Segment};
use crate::picture::{Color, FillRule, Shape};
use crate::region::{composite, winding_number};

/// These have ends of a closed path within the weld's reach of two sites.
const HARD_SEEDS: [u64; 2] = [1515, 2193];

fn for_seeds(test: impl Fn(u64, &mut fastrand::Rng) + std::panic::RefUnwindSafe) {
    crate::base::seeds::try_seeds((0..60).chain(HARD_SEEDS), test);
}

fn lattice_point(rng: &mut fastrand::Rng, noise: f64) -> Point {
    let mut coordinate = || f64::from(rng.i32(0..6)) * 20.0 + noise * (rng.f64() - 0.5);
    Point::new(coordinate(), coordinate())
}

/// A small lattice makes overlaps, tangencies and triple crossings common, and noise spoils them slightly.
fn random_curve(rng: &mut fastrand::Rng, noise: f64) -> Path {
    let points: Vec<Point> = (0..8).map(|_| lattice_point(rng, noise)).collect();
    match rng.u32(0..7) {
        0 | 1 => Path::polyline(&points[..rng.usize(2..4)]),
        2 => Path::polygon(&points[..4]),
        3 | 4 => Path::circle(points[0], f64::from(rng.i32(1..4)) * 20.0 + noise * rng.f64()),
        5 => CircularArc::through(points[0], points[1], points[2])
            .filter(|arc| arc.radius * arc.sweep.abs() < 1e4)
            .map_or(Segment::Line(points[0], points[2]), Segment::from)
            .into(),
        _ => Segment::from_controls(&points[..[3, 4, 4, 4, 8][rng.usize(0..5)]]).into(),
    }
}

fn random_color(rng: &mut fastrand::Rng) -> Color {
    Color::rgb(rng.u8(0..4) * 60, 0, 0)
}

fn probes(rng: &mut fastrand::Rng) -> Vec<Point> {
    (0..30).map(|_| Point::new(rng.f64() * 140.0 - 20.0, rng.f64() * 140.0 - 20.0)).collect()
}

fn paint_at(map: &PlanarMap, p: Point) -> Option<Color> {
    map.color(map.face_at(p))
}

fn summary(map: &PlanarMap) -> String {
    let plan = map.data();
    format!("{:?} {:?} {:?}", plan.grid, plan.links, map.faces().map(|face| map.area(face)).collect::<Vec<_>>())
}

fn areas_by_paint(map: &PlanarMap) -> BTreeMap<Option<Color>, f64> {
    let mut areas = BTreeMap::new();
    map.faces().for_each(|face| *areas.entry(map.color(face)).or_default() += map.area(face));
    areas
}

#[track_caller]
fn assert_alike(one: &PlanarMap, other: &PlanarMap, scale: f64, context: &str) {
    let (areas, others) = (areas_by_paint(one), areas_by_paint(other));
    for paint in areas.keys().chain(others.keys()) {
        let [area, other] = [&areas, &others].map(|areas| areas.get(paint).copied().unwrap_or(0.0));
        assert!(
            (area * scale - other).abs() <= 1e-5 * other + 0.5 * scale,
            "{context}: {paint:?} has {area} and {other}"
        );
    }
}

#[test]
fn random_edits_keep_the_map_valid_and_paint_in_place() {
    for_seeds(|seed, rng| {
        let noise = [0.0, 1e-6, 3e-5, 0.004, 0.02, 10.0][seed as usize % 6];
        let (mut map, mut history, probes) = (PlanarMap::default(), Vec::new(), probes(rng));
        for step in 0..30 {
            let context = format!("seed {seed}, step {step}");
            let before = summary(&map);
            match rng.u32(0..10) {
                0..5 => {
                    let paints: Vec<Option<Color>> = probes.iter().map(|&p| paint_at(&map, p)).collect();
                    map.insert(random_curve(rng, noise), None, TOLERANCE).unwrap();
                    for (&p, paint) in probes.iter().zip(paints).filter(|(p, _)| map.nearest_link(**p, 0.05).is_none())
                    {
                        assert_eq!(paint_at(&map, p), paint, "{context}: drawing changed the paint at {p:?}");
                    }
                }
                5 | 6 => probes[..8].iter().for_each(|&p| map.set_paint(map.face_at(p), Some(random_color(rng)))),
                7 | 8 => {
                    let Some((link, _)) = map.nearest_link(probes[step], f64::INFINITY) else { continue };
                    match rng.u32(0..4) {
                        0 => map.remove_curve(map.curve_of(link)),
                        _ => map.erase(&map.edge(link).into_iter().map(HalfEdgeId::link).collect::<Vec<_>>()),
                    }
                }
                _ => {
                    let Some((patch, earlier)) = history.pop() else { continue };
                    let redo = map.revert(patch);
                    assert_eq!(summary(&map), earlier, "{context}: undo");
                    let undo = map.revert(redo);
                    assert_eq!(summary(&map), before, "{context}: redo");
                    map.revert(undo);
                    map.validate().unwrap_or_else(|error| panic!("{context}: {error}"));
                    continue;
                }
            }
            history.push((map.take_patch(), before));
            map.validate().unwrap_or_else(|error| panic!("{context}: {error}"));
        }
        let context = format!("seed {seed}");
        for &p in probes.iter().filter(|&&p| map.nearest_link(p, 0.05).is_none()) {
            let holders: Vec<FaceId> = map.faces().filter(|&face| winding_number(&map.outline(face), p) != 0).collect();
            assert_eq!(
                holders,
                Some(map.face_at(p)).into_iter().filter(|&face| face != FaceId::OUTSIDE).collect::<Vec<_>>(),
                "{context}"
            );
        }
        let rebuilt = PlanarMap::from_data(map.data(), 0.0).unwrap();
        rebuilt.validate().unwrap_or_else(|error| panic!("{context}: {error}"));
        assert_alike(&map, &rebuilt, 1.0, &context);
        assert_eq!(
            (rebuilt.faces().count(), rebuilt.link_count()),
            (map.faces().count(), map.link_count()),
            "{context}: noise {noise}"
        );
        let painted: f64 = map.faces().filter(|&face| map.color(face).is_some()).map(|face| map.area(face)).sum();
        let covered: f64 = map.coverage().regions().iter().map(Shape::area).sum();
        assert!((painted - covered).abs() < 1e-5 * painted + 0.5, "{context}: {painted} painted, {covered} covered");
        let mut moved = map.clone();
        moved.transform(Affine::new([0.5, 1.0, 2.5, -1.0, 30.0, 9.0])).unwrap();
        moved.validate().unwrap_or_else(|error| panic!("{context}: {error}"));
        assert_alike(&map, &moved, 3.0, &context);
    });
}

/// The faces that some lines make, by Euler's formula on all their crossings.
fn faces_by_brute_force(lines: &[[Point; 2]]) -> usize {
    let mut points: Vec<Point> = Vec::new();
    let crossings = lines
        .iter()
        .flat_map(|p| lines.iter().map(move |q| (p, q)))
        .map(|(&[a, b], &[c, d])| a.lerp(b, (c - a).cross(d - c) / (b - a).cross(d - c)));
    for p in lines.iter().flatten().copied().chain(crossings.filter(|p| p.is_finite())) {
        points.extend(points.iter().all(|q| q.distance(p) > 1e-6).then_some(p));
    }
    let mut edges = BTreeSet::new();
    for &[a, b] in lines {
        let mut stops: Vec<usize> =
            (0..points.len()).filter(|&i| Segment::Line(a, b).nearest(points[i]).1 < 1e-6).collect();
        stops.sort_by(|&i, &j| points[i].distance(a).total_cmp(&points[j].distance(a)));
        edges.extend(stops.windows(2).map(|pair| (pair[0].min(pair[1]), pair[0].max(pair[1]))));
    }
    let mut parts = UnionFind::new(points.len());
    edges.iter().for_each(|&(i, j)| parts.join(i, j));
    edges.len() + (0..points.len()).filter(|&i| parts.find(i) == i).count() - points.len()
}

#[test]
fn lines_make_the_faces_that_brute_force_counts() {
    for_seeds(|seed, rng| {
        let lines: Vec<[Point; 2]> = (0..14).map(|_| [(); 2].map(|()| lattice_point(rng, 0.0))).collect();
        let turn = Affine::rotate(rng.f64() * f64::from(seed % 2 == 0)).then_translate((1e3 * seed as f64, 0.0).into());
        let mut map = PlanarMap::default();
        for line in &lines {
            map.insert(Path::polyline(line).transformed(turn), None, TOLERANCE).unwrap();
        }
        map.validate().unwrap_or_else(|error| panic!("seed {seed}: {error}"));
        assert_eq!(map.faces().count(), faces_by_brute_force(&lines), "seed {seed}");
    });
}

#[test]
fn the_last_shape_over_a_point_paints_it() {
    for_seeds(|seed, rng| {
        let noise = [0.0, 1e-9, 1e-7, 1e-6, 1e-4, 10.0][seed as usize % 6];
        let mut coat = || {
            let (paths, color) = (vec![random_curve(rng, noise), random_curve(rng, noise)], random_color(rng));
            Shape {
                rule: if rng.bool() { FillRule::EvenOdd } else { FillRule::NonZero },
                ..Shape::filled(paths, color)
            }
        };
        let coats: Vec<Shape> = (0..8).map(|_| coat()).collect();
        let (map, coverage) = (PlanarMap::of_shapes(&coats).unwrap(), composite(&coats).unwrap());
        map.validate().unwrap_or_else(|error| panic!("seed {seed}: {error}"));
        let polygons = coverage.polygons(1e-3).unwrap();
        for p in (0..4).flat_map(|_| probes(rng)).filter(|&p| map.nearest_link(p, 0.01).is_none()) {
            let expected = coats
                .iter()
                .rev()
                .find(|coat| coat.rule.holds(winding_number(&coat.paths, p)))
                .map(|coat| coat.color());
            assert_eq!(paint_at(&map, p), expected, "seed {seed}: the map at {p:?}");
            let regions = coverage.regions().iter().filter(|region| winding_number(&region.paths, p) != 0);
            assert_eq!(
                regions.map(|region| region.color()).collect::<Vec<_>>(),
                Vec::from_iter(expected),
                "seed {seed}: the regions at {p:?}"
            );
            let wraps =
                |rings: &[Vec<Point>]| rings.iter().map(|ring| Path::polygon(ring).winding_number(p)).sum::<i32>();
            let flat = polygons.iter().filter(|(_, rings)| wraps(rings) != 0);
            assert_eq!(
                flat.map(|polygon| polygon.0).collect::<Vec<_>>(),
                Vec::from_iter(expected),
                "seed {seed}: the polygons at {p:?}"
            );
        }
    });
}

#[test]
fn a_cusp_makes_no_face_and_a_loop_makes_one() {
    for (controls, faces) in [
        ([(0.0, 0.0), (10.0, 10.0), (0.0, 10.0), (10.0, 0.0)], 0),
        ([(0.0, 0.0), (30.0, 10.0), (-20.0, 10.0), (10.0, 0.0)], 1),
    ] {
        for start in [0.0, 0.013, 0.05] {
            let mut map = PlanarMap::default();
            map.insert(Segment::from_controls(&controls.map(Point::from)).part(start, 1.0).into(), None, TOLERANCE)
                .unwrap();
            assert_eq!((map.faces().count(), map.edges().len()), (faces, 1 + 2 * faces), "{controls:?} from {start}");
        }
    }
}

#[test]
fn drawing_far_away_keeps_vertices_and_paint_and_can_be_undone() {
    let mut map = PlanarMap::default();
    map.insert(Path::circle(Point::ZERO, 10.0), None, TOLERANCE).unwrap();
    map.insert(Path::polyline(&[(-20.0, 1.0).into(), (20.0, 1.0).into()]), None, TOLERANCE).unwrap();
    map.set_paint(map.face_at(Point::ZERO), Some(Color::BLACK));
    let (before, area) = (summary(&map), map.area(map.face_at(Point::ZERO)));
    map.take_patch();
    map.insert(Path::circle(Point::new(1e6, 0.0), 10.0), None, TOLERANCE).unwrap();
    map.validate().unwrap();
    assert_eq!((map.faces().count(), paint_at(&map, Point::ZERO)), (3, Some(Color::BLACK)));
    assert!((map.area(map.face_at(Point::ZERO)) - area).abs() < 1e-6);
    let patch = map.take_patch();
    map.revert(patch);
    assert_eq!(summary(&map), before);
    let refusal = map.insert(Path::circle(Point::new(1e13, 0.0), 10.0), None, TOLERANCE).unwrap_err();
    assert!(refusal.to_string().contains("so far"), "{refusal}");
}

#[test]
fn erasing_what_crossed_a_curve_leaves_no_vertex_behind() {
    let mut map = PlanarMap::default();
    map.insert(Path::circle(Point::ZERO, 10.0), None, TOLERANCE).unwrap();
    let line = map.insert(Path::polyline(&[(-20.0, 1.0).into(), (20.0, 3.0).into()]), None, TOLERANCE).unwrap();
    map.remove_curve(line);
    map.validate().unwrap();
    assert_eq!((map.link_count(), map.nodes().filter(|&node| map.is_vertex(node)).count()), (1, 0));
}

#[test]
fn a_ring_that_doubles_back_along_itself_stays_closed() {
    let ring = crate::geometry::parse_path_data("M9 9 L2 0 C1 0 2 0 2 0 C2 0 1 0 1 0 L0 9 Z").unwrap();
    let area = ring[0].area().abs();
    let map = PlanarMap::of_shapes(&[Shape::filled(ring, Color::BLACK)]).unwrap();
    assert!((areas_by_paint(&map)[&Some(Color::BLACK)] - area).abs() < 1e-6);
}

#[test]
fn a_stale_id_is_an_error_and_never_another_edge() {
    use crate::document::Command;
    let mut document = crate::script::run("line 0 0 10 0").unwrap();
    let stale = document.layer().map.links().next().unwrap();
    document.undo();
    let other = Command::Draw { paths: vec![Path::polyline(&[Point::ZERO, Point::new(0.0, 5.0)])], ink: None };
    document.apply(other).unwrap();
    let refusal = document.apply(Command::Erase { links: vec![stale] }).unwrap_err();
    assert_eq!(refusal.to_string(), "the edge is no longer in the drawing");
    assert_eq!(document.layer().map.link_count(), 1);
}

#[test]
fn a_wide_stroke_that_is_undone_or_erased_leaves_later_edits_local() {
    for riddance in ["undo", "erase 50 0"] {
        let script = format!("ink black 50\nline 0 0 100 0\n{riddance}\nink black 0.2 round");
        let mut map = crate::script::run(&script).unwrap().into_layers().remove(0).into_map();
        let line = Path::polyline(&[Point::ZERO, Point::new(1.0, 0.0)]);
        map.insert(line, Some(Arc::new(Ink::default())), TOLERANCE).unwrap();
        assert_eq!(map.ink_reach(), Ink::default().pen.reach());
        assert!(map.take_damage().iter().all(|area| area.width() < 4.0), "{riddance}");
    }
}

#[test]
fn curves_keep_their_ids_when_they_are_saved() {
    let document = crate::script::run("circle 0 0 5\ncircle 20 0 5\nerase 5 0").unwrap();
    let saved = String::from_utf8(crate::formats::native::write(&document)).unwrap();
    let opened = crate::formats::native::read(&saved).unwrap();
    let map = &opened.layer().map;
    assert_eq!(map.links().map(|link| map.curve_of(link)).collect::<Vec<_>>(), [CurveId::at(1)]);
}
