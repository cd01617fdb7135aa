//! Random sequences of commands against undo, redo, saving and opening.

use std::sync::Arc;

use fastrand::Rng;

use super::{Command, Document, Info, Layer, Reshaping, Selection};
use crate::compose::{Composition, HalfPlane, Primitive, Step};
use crate::document::PlanarMap;
use crate::formats::native;
use crate::geometry::{Affine, DEFAULT_TOLERANCE, Path, Point, Rect, Segment};
use crate::kernel::{CurveId, HalfEdgeId};
use crate::picture::{Color, Ink};

impl Document {
    /// Asserts that the maps are sound, and have these areas of these colours and no other paint.
    #[track_caller]
    pub fn assert_paint(&self, expected: &[(&str, f64)]) {
        self.layers().iter().for_each(|layer| layer.map.validate().unwrap());
        let found = Info::of(self).unwrap().area_by_color;
        let agrees = |&(name, area): &(&str, f64)| {
            found.get(&name.parse::<Color>().unwrap()).is_some_and(|found| (found - area).abs() < 1e-3 * area)
        };
        assert!(found.len() == expected.len() && expected.iter().all(agrees), "expected {expected:?}, found {found:?}");
    }
}

/// Mostly on a coarse grid, so that overlaps, shared ends and tangents are common.
fn point(random: &mut Rng) -> Point {
    let off_grid = if random.u8(..4) == 0 { random.f64() } else { 0.0 };
    Point::new(f64::from(random.u8(..8)) * 5.0 + off_grid, f64::from(random.u8(..8)) * 5.0)
}

fn path(random: &mut Rng) -> Path {
    let points = [(); 4].map(|()| point(random));
    match random.u8(..5) {
        0 => Path::polyline(&points[..2]),
        1 => Path::polygon(&points),
        2 => Path::rectangle(Rect::from_points(points[0], points[1])),
        3 => Path::circle(points[0], f64::from(random.u8(1..4)) * 5.0),
        _ => Segment::from_controls(&points).into(),
    }
}

fn paint(random: &mut Rng) -> Option<Color> {
    [None, Some(Color::BLACK), Some(Color::rgb(255, 0, 0)), Some(Color::rgb(0, 0, 255).faded(0.5))][random.usize(..4)]
}

fn transform(random: &mut Rng) -> Affine {
    let shift = Affine::translate((point(random) - point(random)) / 2.0);
    let about_middle = |linear: Affine| Affine::translate((20.0, 20.0)) * linear * Affine::translate((-20.0, -20.0));
    match random.u8(..6) {
        0 => about_middle(Affine::rotate(random.f64())),
        1 => about_middle(Affine::FLIP_X),
        2 => about_middle(Affine::scale_non_uniform(1.5, 0.75)),
        _ => shift,
    }
}

fn command(random: &mut Rng, document: &Document) -> Command {
    let (map, layer) = (&document.layer().map, random.usize(..document.layers().len()));
    let draw = |random: &mut Rng| Command::Draw { paths: vec![path(random)], ink: Some(Ink::default()) };
    let Some((link, _)) = map.nearest_link(point(random), f64::INFINITY) else { return draw(random) };
    let (curve, links) = (map.curve_of(link), map.edge(link).into_iter().map(HalfEdgeId::link).collect());
    let at = point(random) + (1.3, 2.1);
    match random.u8(..42) {
        0..8 => draw(random),
        8..15 => Command::Fill { at, paint: paint(random).into(), gap: f64::from(random.u8(..3)) * 3.0 },
        15..20 => Command::TransformCurves { curves: vec![curve], transform: transform(random) },
        20..22 => Command::Erase { links },
        22 => Command::SetInk { links, ink: paint(random).map(|color| Ink { color, ..Ink::default() }) },
        23 => Command::Detach { links },
        24 => Command::Remove(Selection::of_curves([curve])),
        25 => Command::Remove(Selection { faces: map.faces().take(2).collect(), ..Selection::default() }),
        26 => {
            let mut reshaping = Reshaping::transformed(map.curve(curve), transform(random));
            reshaping.cut(0, 0.25, DEFAULT_TOLERANCE);
            Command::ReshapeCurves([(curve, reshaping)].into())
        }
        27 => {
            let parts =
                Selection { curves: [curve].into(), faces: map.faces().take(1).collect(), ..Selection::default() };
            let mut copy = parts.copy(map).unwrap();
            copy.transform(transform(random)).unwrap();
            Command::Paste(Box::new(copy))
        }
        28 => Command::CookieCut { cutter: path(random) },
        29 => Command::MergeDown(layer),
        30 => Command::TransformLayer { transform: transform(random) },
        31 => Command::Batch(vec![Command::Trim { shorter_than: 6.0 }, Command::Clean { at: Some(at) }]),
        32 => Command::Recolor { from: Color::BLACK, to: paint(random).into() },
        33 => Command::SelectLayer(layer),
        34 => Command::DuplicateLayer(layer),
        35 | 36 => Command::Weave { curves: (0..map.curve_limit()).map(CurveId::at).collect(), gap: Some(0.5) },
        37 => Command::Flip { at },
        38 => Command::Join { curves: vec![curve] },
        39 => Command::Break { at },
        40 => Command::MergeFaces { faces: map.faces_along(&[at, point(random)]) },
        _ => Command::Batch(vec![
            Command::AddLayer(Box::new(Layer::new("New", PlanarMap::default()))),
            Command::ReorderLayer { from: 0, to: layer },
            Command::RemoveLayer(layer),
        ]),
    }
}

fn saved(document: &Document) -> String {
    String::from_utf8(native::write(document)).unwrap()
}

/// Applies random commands, and returns the document's file at the start and after each step.
fn random_history(seed: u64) -> (Document, Vec<String>) {
    let (mut random, mut document) = (Rng::with_seed(seed), Document::default());
    let mut states = vec![saved(&document)];
    for step in 0..30 {
        let command = command(&mut random, &document);
        let context = format!("seed {seed}, step {step}: {command:.3?}");
        if document.apply(command).is_ok_and(|outcome| outcome.changed) {
            states.push(saved(&document));
        } else {
            assert!(Some(&saved(&document)) == states.last(), "a refused command left a trace; {context}");
        }
        document.layers().iter().try_for_each(|layer| layer.map.validate()).expect(&context);
    }
    (document, states)
}

#[test]
fn any_commands_are_undone_and_redone_exactly() {
    for seed in 0..40 {
        let (mut document, states) = random_history(seed);
        for (step, state) in states.iter().enumerate().rev().skip(1) {
            assert!(document.undo() && saved(&document) == *state, "seed {seed}: undoing to state {step}");
        }
        assert!(!document.can_undo());
        for (step, state) in states.iter().enumerate().skip(1) {
            assert!(document.redo() && saved(&document) == *state, "seed {seed}: redoing to state {step}");
        }
    }
}

#[test]
fn saving_and_opening_changes_nothing() {
    for seed in 100..140 {
        let (document, _) = random_history(seed);
        let opened = native::read(&saved(&document)).unwrap();
        opened.layers().iter().for_each(|layer| layer.map.validate().unwrap());
        let [first, second] = [&document, &opened].map(saved);
        let from = first.bytes().zip(second.bytes()).take_while(|(a, b)| a == b).count().saturating_sub(200);
        assert!(first == second, "seed {seed}: the files differ:\n{:.500}\n{:.500}", &first[from..], &second[from..]);

        let [before, after] = [&document, &opened].map(|document| Info::of(document).unwrap());
        let counts = |info: &Info| (info.layers, info.vertices, info.edges, info.faces, info.area_by_color.len());
        assert_eq!(counts(&before), counts(&after), "seed {seed}");
        for (color, area) in before.area_by_color {
            assert!((after.area_by_color[&color] - area).abs() < 1e-6 * area.max(1.0), "seed {seed}: {color}");
        }
    }
}

#[test]
fn a_composition_that_could_not_be_opened_again_is_refused() {
    let sound = Composition::parse("object unplaced\nvl 0\neo").unwrap();
    let set = |composition| Command::SetComposition { index: 0, composition: Arc::new(composition) };
    let mut document = Document::default();
    document.apply(set(sound.clone())).unwrap();
    let before = saved(&document);
    for (half, cause) in [
        (HalfPlane::Through(Point::ZERO, Point::ZERO), "two different points"),
        (HalfPlane::Left(1e16), "over the limit"),
    ] {
        let mut edited = sound.clone();
        edited.objects[0].steps[0] = Step::Primitive(Primitive::HalfPlane(half));
        let refusal = document.apply(set(edited)).unwrap_err().to_string();
        assert!(refusal.contains(cause), "{refusal}");
        assert_eq!(saved(&document), before);
    }
}
