//! The commands that change what is already drawn, and those for layers and the page.

use super::{Action, Session, Words};
use crate::base::Result;
use crate::document::{Command, Layer, PlanarMap};
use crate::geometry::{Affine, Path, Point, Rect};
use crate::kernel::LinkId;

impl Session {
    /// The current layer's map.
    pub(super) fn map(&self) -> &PlanarMap {
        &self.document.layer().map
    }

    /// Of several layers with one name, the topmost.
    pub(super) fn layer_named(&self, name: &str) -> Option<usize> {
        self.document.layers().iter().rposition(|layer| layer.header.name == name)
    }

    /// A command on the link nearest to a point, or a warning if the layer is empty.
    pub(super) fn on_nearest(&self, point: Point, command: impl FnOnce(LinkId) -> Command) -> Action {
        match self.map().nearest_link(point, f64::INFINITY) {
            Some((link, _)) => Action::Apply(command(link)),
            None => Action::skip("the layer has no edges, so nothing changed"),
        }
    }
}

pub(super) fn page(_: &Session, words: &mut Words<'_>) -> Result<Action> {
    if words.keyword("none") {
        return Ok(Action::Apply(Command::SetPage(None)));
    }
    Ok(Action::Apply(Command::SetPage(Some(Rect::new(0.0, 0.0, words.number()?, words.number()?)))))
}

pub(super) fn erase(session: &Session, words: &mut Words<'_>) -> Result<Action> {
    Ok(session.on_nearest(words.point()?, |link| Command::Erase {
        links: session.map().edge(link).into_iter().map(|half| half.link()).collect(),
    }))
}

pub(super) fn fill(_: &Session, words: &mut Words<'_>) -> Result<Action> {
    let (at, paint) = (words.point()?, words.paint()?.into());
    Ok(Action::Apply(Command::Fill { at, paint, gap: words.optional(Words::length)?.unwrap_or(0.0) }))
}

pub(super) fn clean(_: &Session, words: &mut Words<'_>) -> Result<Action> {
    Ok(Action::Apply(Command::Clean { at: words.optional(Words::point)? }))
}

pub(super) fn trim(_: &Session, words: &mut Words<'_>) -> Result<Action> {
    Ok(Action::Apply(Command::Trim { shorter_than: words.length()? }))
}

pub(super) fn recolor(_: &Session, words: &mut Words<'_>) -> Result<Action> {
    Ok(Action::Apply(Command::Recolor { from: words.parsed("a colour")?, to: words.paint()?.into() }))
}

pub(super) fn move_curve(session: &Session, words: &mut Words<'_>) -> Result<Action> {
    let (at, transform) = (words.point()?, Affine::translate(words.point()?.to_vec2()));
    Ok(session
        .on_nearest(at, |link| Command::TransformCurves { curves: vec![session.map().curve_of(link)], transform }))
}

pub(super) fn transform(_: &Session, words: &mut Words<'_>) -> Result<Action> {
    Ok(Action::Apply(Command::TransformLayer { transform: words.matrix()? }))
}

pub(super) fn cookie_cut(_: &Session, words: &mut Words<'_>) -> Result<Action> {
    Ok(Action::Apply(Command::CookieCut { cutter: Path::polygon(&words.points(3)?) }))
}

pub(super) fn layer(session: &Session, words: &mut Words<'_>) -> Result<Action> {
    let name = words.text("a name")?;
    Ok(Action::Apply(match session.layer_named(name) {
        Some(index) => Command::SelectLayer(index),
        None => Command::AddLayer(Box::new(Layer::new(name, PlanarMap::default()))),
    }))
}

pub(super) fn merge(session: &Session, words: &mut Words<'_>) -> Result<Action> {
    Ok(Action::Apply(Command::MergeFaces { faces: session.map().faces_along(&words.points(2)?) }))
}

pub(super) fn close_and_fill(session: &Session, _: &mut Words<'_>) -> Result<Action> {
    if session.spills.is_empty() {
        return Ok(Action::skip("the last command emptied no face, so nothing changed"));
    }
    Ok(Action::Apply(Command::Batch(session.spills.iter().cloned().map(Command::CloseAndFill).collect())))
}
