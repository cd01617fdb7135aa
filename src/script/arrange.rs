//! The commands that work on a selection, which each names at the end of its line.

use std::sync::Arc;

use super::{Action, Session, Words};
use crate::base::{Error, Result, typed};
use crate::document::{
    Alignment, Axis, Command, Move, Payload, Piece, PlanarMap, Reshaping, Selection, Selections, Side, aligned,
};
use crate::geometry::{Affine, Point, Rect};
use crate::kernel::FaceId;

const SIDES: [(&str, Axis, Side); 7] = [
    ("left", Axis::X, Side::Low),
    ("center", Axis::X, Side::Middle),
    ("centre", Axis::X, Side::Middle),
    ("right", Axis::X, Side::High),
    ("bottom", Axis::Y, Side::Low),
    ("middle", Axis::Y, Side::Middle),
    ("top", Axis::Y, Side::High),
];

pub(super) fn place(session: &Session, words: &mut Words<'_>) -> Result<Action> {
    let (transform, scales_ink) = (words.matrix()?, words.keyword("scale-ink"));
    let moves = session.document.moves_of(&selections(session, words)?, transform)?;
    Ok(Action::Apply(Command::Place { moves, scales_ink }))
}

pub(super) fn align(session: &Session, words: &mut Words<'_>) -> Result<Action> {
    let word = words.word("a side")?;
    let Some(&(_, axis, side)) = SIDES.iter().find(|(name, ..)| name.eq_ignore_ascii_case(word)) else {
        let sides = "left, center, right, bottom, middle or top";
        return Err(Error::new(format!("{} is not a side: use {sides}", typed::quoted(word))));
    };
    aligned(&session.document, &selections(session, words)?, Alignment::Align(axis, side)).map(Action::Apply)
}

pub(super) fn distribute(session: &Session, words: &mut Words<'_>) -> Result<Action> {
    let alignment = Alignment::Distribute(axis(words)?);
    aligned(&session.document, &selections(session, words)?, alignment).map(Action::Apply)
}

pub(super) fn duplicate(session: &Session, words: &mut Words<'_>) -> Result<Action> {
    let (transform, document) = (Affine::translate(words.point()?.to_vec2()), &session.document);
    let mut moves = Vec::new();
    for (layer, selection) in selections(session, words)? {
        let copy = Piece::of(&document.layers()[layer], &selection)?;
        moves.push(Move { layer, payload: Arc::new(Payload::new_piece(copy)), transform });
    }
    Ok(Action::Apply(Command::Place { moves, scales_ink: false }))
}

pub(super) fn delete(session: &Session, words: &mut Words<'_>) -> Result<Action> {
    on_each(session, words, |_, selection| Command::Remove(selection.clone()))
}

pub(super) fn detach(session: &Session, words: &mut Words<'_>) -> Result<Action> {
    on_each(session, words, |map, selection| Command::Detach { links: selection.all_links(map) })
}

pub(super) fn reink(session: &Session, words: &mut Words<'_>) -> Result<Action> {
    on_each(session, words, |map, selection| Command::SetInk { links: selection.all_links(map), ink: session.ink() })
}

pub(super) fn outline_stroke(session: &Session, words: &mut Words<'_>) -> Result<Action> {
    on_each(session, words, |map, selection| Command::OutlineStroke { links: selection.all_links(map) })
}

pub(super) fn paint(session: &Session, words: &mut Words<'_>) -> Result<Action> {
    let paint = words.paint()?;
    on_each(session, words, |map, selection| selection.painted(map, paint.into()))
}

/// Gives the nearest curve another path of as many segments, each of which takes the place of the old one.
pub(super) fn reshape(session: &Session, words: &mut Words<'_>) -> Result<Action> {
    let (map, at) = (session.map(), words.point()?);
    let paths = super::draw::path_data(words)?;
    let Some((link, _)) = map.nearest_link(at, f64::INFINITY) else { return Err(Error::new("the layer has no edges")) };
    let (curve, old) = (map.curve_of(link), map.curve(map.curve_of(link)));
    match &paths[..] {
        [new] if (new.segments.len(), new.closed) == (old.segments.len(), old.closed) => {
            let mut reshaping = Reshaping::of(old);
            for (index, segment) in new.segments.iter().enumerate() {
                reshaping.replace(index, segment.clone());
            }
            Ok(Action::Apply(Command::ReshapeCurves([(curve, reshaping)].into())))
        }
        _ => Err(Error::new(format!(
            "the new path must be like the curve: one {} path of {} segments",
            if old.closed { "closed" } else { "open" },
            old.segments.len()
        ))),
    }
}

pub(super) fn axis(words: &mut Words<'_>) -> Result<Axis> {
    match words.word("`x` or `y`")? {
        "x" | "X" => Ok(Axis::X),
        "y" | "Y" => Ok(Axis::Y),
        other => Err(Error::new(format!("expected `x` or `y`, but found {}", typed::quoted(other)))),
    }
}

fn on_each(
    session: &Session,
    words: &mut Words<'_>,
    command: impl Fn(&PlanarMap, &Selection) -> Command,
) -> Result<Action> {
    Ok(Action::Apply(session.document.on_each(&selections(session, words)?, command)))
}

/// `all` and `box` reach every layer that can be edited, and the others the current layer.
pub(super) fn selections(session: &Session, words: &mut Words<'_>) -> Result<Selections> {
    let (document, kind) = (&session.document, words.word("a selection")?);
    let selections = match kind.to_ascii_lowercase().as_str() {
        "all" => document.select_across(Selection::of_layer),
        "box" => {
            let (corner, size) = (words.point()?, words.point()?.to_vec2());
            document.select_across(|layer| Selection::within(layer, Rect::from_points(corner, corner + size)))
        }
        "layer" => [(document.current(), Selection::of_layer(document.layer()))].into(),
        kind @ ("curves" | "edges" | "faces") => {
            [(document.current(), at_points(session.map(), kind, words.points(1)?)?)].into()
        }
        _ => {
            let kinds = "`all`, `layer`, `box X Y W H`, `curves X Y ...`, `edges X Y ...` or `faces X Y ...`";
            return Err(Error::new(format!("{} is not a selection: use {kinds}", typed::quoted(kind))));
        }
    };
    if selections.values().all(Selection::is_empty) {
        return Err(Error::new("the selection is empty"));
    }
    Ok(selections)
}

fn at_points(map: &PlanarMap, kind: &str, points: Vec<Point>) -> Result<Selection> {
    let mut selection = Selection::default();
    for at in points {
        if kind == "faces" {
            match map.face_at(at) {
                FaceId::OUTSIDE => return Err(Error::new(format!("({}, {}) is outside every face", at.x, at.y))),
                face => selection.faces.insert(face),
            };
        } else if let Some((link, _)) = map.nearest_link(at, f64::INFINITY) {
            if kind == "curves" {
                selection.curves.insert(map.curve_of(link));
            } else {
                selection.links.extend(map.edge(link).into_iter().map(|half| half.link()));
            }
        }
    }
    Ok(selection)
}

#[cfg(test)]
mod tests {
    use crate::document::Info;
    use crate::script::run;

    const TWO_ROOMS: &str = "rect 0 0 40 10\nline 10 0 10 10\nfill 5 5 red\nfill 20 5 blue\n";

    #[test]
    fn each_command_changes_what_it_names_in_one_step() {
        let before = Info::of(&run(TWO_ROOMS).unwrap()).unwrap();
        for (line, paint) in [
            ("duplicate 0 20 all", &[("red", 200.0), ("blue", 600.0)][..]),
            ("delete curves 10 5", &[("blue", 400.0)]),
            ("delete faces 5 5", &[("blue", 300.0)]),
            ("paint lime box -1 -1 50 50", &[("lime", 400.0)]),
            ("place 1 0 0 1 10 0 curves 10 5", &[("red", 200.0), ("blue", 200.0)]),
            ("reshape 10 5 M10 0 L20 10", &[("red", 150.0), ("blue", 250.0)]),
            ("outline-stroke edges 10 5", &[("red", 98.75), ("blue", 298.75), ("black", 2.5)]),
        ] {
            let mut document = run(&format!("{TWO_ROOMS}{line}")).unwrap();
            document.assert_paint(paint);
            document.undo();
            assert_eq!(Info::of(&document).unwrap(), before, "{line}");
        }
    }

    #[test]
    fn a_detached_edge_takes_new_ink_and_moves_alone() {
        let lines = "line 0 0 20 0\nline 10 -5 10 5\ndetach edges 15 0\nink red 2\nreink curves 15 0\nmove 15 0 0 20";
        let runs = run(lines).unwrap().layer().map.ink_runs();
        let wide: Vec<_> = runs.iter().filter(|run| run.ink.pen.width == 2.0).collect();
        let bounds = wide[0].path.bounds().unwrap();
        assert!(wide.len() == 1 && (bounds.y0 - 20.0).abs() + (bounds.width() - 10.0).abs() < 1e-4, "{bounds:?}");
    }

    #[test]
    fn a_refusal_names_its_cause() {
        for (line, cause) in [
            ("align up all", "not a side"),
            ("distribute z all", "`x` or `y`"),
            ("delete everything", "not a selection"),
            ("delete box 100 100 5 5", "empty"),
            ("place 0 0 0 0 0 0 all", "flatten"),
            ("reshape 10 5 M0 0 L1 1 L2 0", "open path of 1 segments"),
        ] {
            let error = run(&format!("{TWO_ROOMS}{line}")).unwrap_err().to_string();
            assert!(error.contains(cause), "{line}: {error}");
        }
    }
}
