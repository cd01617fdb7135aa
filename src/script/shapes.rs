//! The commands for stars, corners, offsets, repeats and simplification.

use std::f64::consts::TAU;

use super::{Action, Session, Words};
use crate::base::{Error, Result, limits};
use crate::document::{Command, Pattern, Selection, Simplification};
use crate::geometry::corner::Cut;
use crate::geometry::{Path, Point, Vec2};
use crate::picture::Join;

/// The sharpest turn that `smooth` takes out unless it is told, in degrees.
const SMOOTH_UP_TO: f64 = 60.0;

/// A whole number of `least` or more.
fn count(words: &mut Words<'_>, least: usize) -> Result<usize> {
    match words.number()? {
        number if number.fract() == 0.0 && number >= least as f64 => Ok(number as usize),
        number => Err(Error::new(format!("the count must be a whole number from {least} up, not {number}"))),
    }
}

fn radius(words: &mut Words<'_>) -> Result<f64> {
    match words.number()? {
        radius if radius > 0.0 => Ok(radius),
        radius => Err(Error::new(format!("the radius must be above zero, not {radius}"))),
    }
}

pub(super) fn star(session: &Session, words: &mut Words<'_>) -> Result<Action> {
    let (center, points, outer) = (words.point()?, count(words, 3)?, radius(words)?);
    limits::STAR_POINTS.check(points)?;
    session.draw(vec![Path::star(center, center + Vec2::new(0.0, outer), points, words.optional(radius)?)])
}

pub(super) fn round(_: &Session, words: &mut Words<'_>) -> Result<Action> {
    Ok(Action::Apply(Command::CutCorners { near: vec![words.point()?], cut: Cut::Round(radius(words)?) }))
}

pub(super) fn chamfer(_: &Session, words: &mut Words<'_>) -> Result<Action> {
    Ok(Action::Apply(Command::CutCorners { near: vec![words.point()?], cut: Cut::Chamfer(words.length()?) }))
}

pub(super) fn simplify(_: &Session, words: &mut Words<'_>) -> Result<Action> {
    let how = Simplification { tolerance: words.length()?, smooth_up_to: 0.0 };
    Ok(Action::Apply(Command::Simplify { links: None, how }))
}

pub(super) fn smooth(_: &Session, words: &mut Words<'_>) -> Result<Action> {
    let (tolerance, degrees) = (words.length()?, words.optional(Words::length)?.unwrap_or(SMOOTH_UP_TO));
    Ok(Action::Apply(Command::Simplify {
        links: None,
        how: Simplification { tolerance, smooth_up_to: degrees.to_radians() },
    }))
}

impl Session {
    fn on_nearest_curve(&self, at: Point, command: impl FnOnce(Selection) -> Command) -> Action {
        self.on_nearest(at, |link| command(Selection::of_curves([self.map().curve_of(link)])))
    }
}

pub(super) fn offset(session: &Session, words: &mut Words<'_>) -> Result<Action> {
    let (at, distance) = (words.point()?, words.number()?);
    let join = words.optional(|words| words.parsed("a join"))?.unwrap_or(Join::Miter);
    Ok(session.on_nearest_curve(at, |selection| Command::Offset { selection, distance, join, ink: session.ink() }))
}

pub(super) fn repeat(session: &Session, words: &mut Words<'_>) -> Result<Action> {
    let (at, pattern) = (words.point()?, Pattern::Row { count: count(words, 1)?, step: words.point()?.to_vec2() });
    Ok(session.on_nearest_curve(at, |selection| Command::Repeat { selection, pattern }))
}

pub(super) fn repeat_grid(session: &Session, words: &mut Words<'_>) -> Result<Action> {
    let (at, columns, rows) = (words.point()?, count(words, 1)?, count(words, 1)?);
    let pattern = Pattern::Grid { columns, rows, step: words.point()?.to_vec2() };
    Ok(session.on_nearest_curve(at, |selection| Command::Repeat { selection, pattern }))
}

pub(super) fn repeat_around(session: &Session, words: &mut Words<'_>) -> Result<Action> {
    let (at, count, center) = (words.point()?, count(words, 1)?, words.point()?);
    let pattern = Pattern::Ring { count, center, sweep: words.optional(Words::number)?.map_or(TAU, f64::to_radians) };
    Ok(session.on_nearest_curve(at, |selection| Command::Repeat { selection, pattern }))
}
