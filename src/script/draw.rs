//! The commands that draw curves.

use svgtypes::PathParser;

use super::{Action, Nib, Session, Words};
use crate::base::{Error, Result, limits};
use crate::document::Command;
use crate::geometry::{Bezier, CircularArc, Path, Rect, Segment, parse_path_data};
use crate::picture::{Ink, Pen};

impl Session {
    /// What the next curve is inked with.
    pub(super) fn ink(&self) -> Option<Ink> {
        self.nib.color.map(|color| Ink { color, pen: self.nib.pen.clone() })
    }

    pub(super) fn draw(&self, paths: Vec<Path>) -> Result<Action> {
        limits::EDITABLE_POINTS.check(self.map().link_count())?;
        paths.iter().try_for_each(Path::check)?;
        Ok(Action::Apply(Command::Draw { paths, ink: self.ink() }))
    }
}

/// What the line leaves out stays as it was.
pub(super) fn ink(session: &Session, words: &mut Words<'_>) -> Result<Action> {
    let (color, mut pen) = (words.paint()?, session.nib.pen.clone());
    pen.width = words.optional(Words::length)?.unwrap_or(pen.width);
    pen.join = words.optional(|words| words.parsed("a join"))?.unwrap_or(pen.join);
    pen.cap = words.optional(|words| words.parsed("a cap"))?.unwrap_or(pen.cap);
    pen.miter_limit = words.optional(Words::number)?.unwrap_or(pen.miter_limit);
    pen.check()?;
    Ok(Action::ChooseNib(Nib { color, pen, ..session.nib.clone() }))
}

/// Lengths on and off in turn, for the curves that follow.
pub(super) fn dash(session: &Session, words: &mut Words<'_>) -> Result<Action> {
    let mut pen = Pen { dashes: Vec::new(), dash_offset: 0.0, ..session.nib.pen.clone() };
    if !words.keyword("none") {
        pen.dashes.push(words.length()?);
        while !words.is_empty() {
            if words.keyword("offset") {
                pen.dash_offset = words.number()?;
                break;
            }
            pen.dashes.push(words.length()?);
            limits::DASH_PATTERN.check(pen.dashes.len())?;
        }
    }
    pen.check()?;
    Ok(Action::ChooseNib(Nib { pen, ..session.nib.clone() }))
}

pub(super) fn line(session: &Session, words: &mut Words<'_>) -> Result<Action> {
    session.draw(vec![Path::polyline(&words.points(2)?)])
}

pub(super) fn polygon(session: &Session, words: &mut Words<'_>) -> Result<Action> {
    session.draw(vec![Path::polygon(&words.points(3)?)])
}

pub(super) fn rect(session: &Session, words: &mut Words<'_>) -> Result<Action> {
    let (corner, size) = (words.point()?, words.point()?.to_vec2());
    let radius = words.optional(Words::length)?.unwrap_or(0.0);
    session.draw(vec![Path::rounded_rectangle(Rect::from_points(corner, corner + size), radius)])
}

pub(super) fn circle(session: &Session, words: &mut Words<'_>) -> Result<Action> {
    match (words.point()?, words.number()?) {
        (center, radius) if radius > 0.0 => session.draw(vec![Path::circle(center, radius)]),
        (_, radius) => Err(Error::new(format!("the radius must be above zero, not {radius}"))),
    }
}

/// Three points in line, in order, make the straight line that ever flatter arcs tend to.
pub(super) fn arc(session: &Session, words: &mut Words<'_>) -> Result<Action> {
    let (from, via, to) = (words.point()?, words.point()?, words.point()?);
    let segment = match CircularArc::through(from, via, to) {
        Some(arc) => arc.into(),
        None if (via - from).dot(to - via) > 0.0 => Segment::Line(from, to),
        None => return Err(Error::new("no arc passes through these three points in this order")),
    };
    session.draw(vec![segment.into()])
}

pub(super) fn bezier(session: &Session, words: &mut Words<'_>) -> Result<Action> {
    let (points, most) = (words.points(2)?, Bezier::MOST_POINTS);
    if points.len() > most {
        return Err(Error::new(format!("a Bézier has 2 to {most} control points, not {}", points.len())));
    }
    session.draw(vec![Segment::from_controls(&points).into()])
}

pub(super) fn path(session: &Session, words: &mut Words<'_>) -> Result<Action> {
    session.draw(path_data(words)?)
}

pub(super) fn path_data(words: &mut Words<'_>) -> Result<Vec<Path>> {
    let data = words.text("path data")?;
    limits::COMMAND_POINTS.check(PathParser::from(data).take(limits::COMMAND_POINTS.most + 1).count())?;
    parse_path_data(data)
}
