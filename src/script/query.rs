//! The commands that print an answer.

use serde_json::json;

use super::{Action, Session, Words};
use crate::base::{Error, Result};
use crate::document::Info;
use crate::kernel::Location;

/// A point within the drawing's tolerance of a vertex or an edge is on it. Only a face has a colour.
pub(super) fn locate(session: &Session, words: &mut Words<'_>) -> Result<Action> {
    let (kind, color) = match session.map().locate(words.point()?, session.document.settings().tolerance) {
        Location::Vertex(_) => ("vertex", None),
        Location::Edge(_) => ("edge", None),
        Location::Face(face) => ("face", session.map().color(face)),
        Location::Outside => ("outside", None),
    };
    Ok(Action::Print(format!(r#"{{"kind": "{kind}", "color": {}}}"#, json!(color))))
}

pub(super) fn info(session: &Session, _: &mut Words<'_>) -> Result<Action> {
    serde_json::to_string(&Info::of(&session.document)?).map(Action::Print).map_err(Error::new)
}
