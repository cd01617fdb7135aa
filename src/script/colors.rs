//! The commands for gradients, tints, swatches and a layer's opacity.

use super::{Action, Session, Words};
use crate::base::{Error, Result, typed};
use crate::document::{Command, TextCommand};
use crate::geometry::Point;
use crate::kernel::FaceId;
use crate::picture::{Color, Gradient, Paint, TintShift};

/// Reads `X Y X Y COLOR [OFFSET] ...`, up to the word `at` or the end of the line.
/// Stops without an offset are spread evenly.
fn read_gradient(words: &mut Words<'_>, is_radial: bool) -> Result<Paint> {
    let (from, to) = (words.point()?, words.point()?);
    let mut stops: Vec<(Option<f64>, Color)> = Vec::new();
    while stops.len() < 2 || words.peek().is_some_and(|word| !word.eq_ignore_ascii_case("at")) {
        let color = words.parsed("a colour")?;
        let has_offset = words.peek().is_some_and(|word| typed::number(word).is_ok());
        stops.push((if has_offset { Some(words.number()?) } else { None }, color));
    }
    let last = (stops.len() - 1) as f64;
    let stops =
        stops.into_iter().enumerate().map(|(index, (offset, color))| (offset.unwrap_or(index as f64 / last), color));
    let gradient = Gradient::between(from, to, is_radial, stops.collect());
    gradient.check().map(|()| gradient.into())
}

/// One gradient for all the faces that hold the points.
pub(super) fn gradient(session: &Session, words: &mut Words<'_>) -> Result<Action> {
    let is_radial = words.keyword("radial");
    if !is_radial && !words.keyword("linear") {
        return Err(Error::new("a gradient is linear or radial"));
    }
    let paint = read_gradient(words, is_radial)?;
    let points: Vec<Point> = words
        .after("at", |words| words.points(1))?
        .ok_or_else(|| Error::new("expected `at` and a point in each face to paint, but the line ends"))?;
    let faces: Vec<FaceId> = points.iter().map(|&p| session.map().face_at(p)).collect();
    let warnings = faces.contains(&FaceId::OUTSIDE).then(|| "a point lies outside every face".to_owned());
    Ok(Action::ApplyAndWarn(Command::PaintFaces { faces, paint }, warnings.into_iter().collect()))
}

pub(super) fn paint_text(session: &Session, words: &mut Words<'_>) -> Result<Action> {
    let at = words.point()?;
    let paint = match (words.keyword("linear"), words.keyword("radial")) {
        (false, false) => words.parsed::<Color>("a colour")?.into(),
        (_, is_radial) => read_gradient(words, is_radial)?,
    };
    session.on_nearest_text(at, |id, _| Ok((TextCommand::Paint([id].into(), paint), Vec::new())))
}

pub(super) fn shift_tints(_: &Session, words: &mut Words<'_>) -> Result<Action> {
    let (from, to) = (words.parsed("a colour")?, words.parsed("a colour")?);
    let hue_range = words.optional(Words::length)?.unwrap_or(TintShift::USUAL_RANGE);
    Ok(Action::Apply(Command::ShiftTints(TintShift { from, to, hue_range })))
}

pub(super) fn swatches(_: &Session, words: &mut Words<'_>) -> Result<Action> {
    let mut colors = Vec::new();
    while !words.is_empty() {
        colors.push(words.parsed("a colour")?);
    }
    Ok(Action::Apply(Command::SetSwatches(colors)))
}

pub(super) fn opacity(session: &Session, words: &mut Words<'_>) -> Result<Action> {
    Ok(Action::Apply(Command::FadeLayer { index: session.document.current(), opacity: words.number()? }))
}
