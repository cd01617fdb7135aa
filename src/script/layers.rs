//! The commands of the list of layers, and those for guides and the picture to trace.

use std::path::Path;
use std::sync::Arc;

use super::{Action, Session, Words, arrange};
use crate::base::{Error, Result};
use crate::compose::Composition;
use crate::document::{Backdrop, Command, Guide};
use crate::formats;
use crate::geometry::Rect;

/// As faint as the editor first shows a picture to trace.
const BACKDROP_OPACITY: f64 = 0.5;

/// A command on the current layer.
pub(super) fn on_current(session: &Session, command: impl FnOnce(usize) -> Command) -> Result<Action> {
    Ok(Action::Apply(command(session.document.current())))
}

pub(super) fn rename(session: &Session, words: &mut Words<'_>) -> Result<Action> {
    let name = words.text("a name")?.to_owned();
    on_current(session, |index| Command::RenameLayer { index, name })
}

pub(super) fn reorder(session: &Session, words: &mut Words<'_>) -> Result<Action> {
    let (place, count) = (words.number()?, session.document.layers().len());
    if place.fract() != 0.0 || !(1.0..=count as f64).contains(&place) {
        return Err(Error::new(format!(
            "the place must be a whole number from 1, the bottom, to {count}, not {place}"
        )));
    }
    on_current(session, |from| Command::ReorderLayer { from, to: place as usize - 1 })
}

pub(super) fn compose(session: &Session, words: &mut Words<'_>) -> Result<Action> {
    let file = Path::new(words.text("a file name")?);
    let source = session.files()?.bytes(file)?;
    let composition = Composition::parse(&formats::decode_text(&source)).map_err(|error| error.at(file.display()))?;
    if session.document.layer().header.composition.is_none() && session.map().link_count() > 0 {
        return Err(Error::new("this would replace what is drawn on the layer: start a new one with `layer NAME`"));
    }
    on_current(session, |index| Command::SetComposition { index, composition: Arc::new(composition) })
}

pub(super) fn guide(session: &Session, words: &mut Words<'_>) -> Result<Action> {
    let mut guides = Vec::new();
    if !words.keyword("none") {
        guides.clone_from(&session.document.settings().guides);
        guides.push(Guide { axis: arrange::axis(words)?, at: words.number()? });
    }
    Ok(Action::Apply(Command::SetGuides(guides)))
}

pub(super) fn backdrop(session: &Session, words: &mut Words<'_>) -> Result<Action> {
    if words.keyword("none") {
        return Ok(Action::Apply(Command::SetBackdrop(None)));
    }
    let (corner, size) = (words.point()?, words.point()?.to_vec2());
    let file = Path::new(words.text("a file name")?);
    let bytes = session.files()?.bytes(file)?;
    if !bytes.starts_with(b"\x89PNG") && !bytes.starts_with(b"\xff\xd8") {
        return Err(Error::new("is not a PNG or JPEG").at(file.display()));
    }
    let place = Rect::from_points(corner, corner + size);
    Ok(Action::Apply(Command::SetBackdrop(Some(Backdrop { bytes: bytes.into(), place, opacity: BACKDROP_OPACITY }))))
}

#[cfg(test)]
mod tests {
    use crate::document::{Axis, Document, Guide};
    use crate::formats::native;
    use crate::script::{Files, Session, run};

    fn names(document: &Document) -> Vec<&str> {
        document.layers().iter().map(|layer| layer.header.name.as_str()).collect()
    }

    #[test]
    fn layers_are_renamed_copied_reordered_and_deleted() {
        let script = "rename-layer a\nlayer b\nduplicate-layer\nreorder-layer 1\nlayer a\ndelete-layer";
        assert_eq!(names(&run(script).unwrap()), ["b copy", "b"]);
        assert!(run("reorder-layer 2").unwrap_err().to_string().contains("from 1"));
    }

    #[test]
    fn a_hidden_or_locked_layer_refuses_edits_until_it_is_freed() {
        for (shut, open, cause) in [("hide-layer", "show-layer", "hidden"), ("lock-layer", "unlock-layer", "locked")] {
            assert!(run(&format!("{shut}\nline 0 0 1 1")).unwrap_err().to_string().contains(cause));
            assert_eq!(run(&format!("{shut}\n{open}\nline 0 0 1 1")).unwrap().layer().map.link_count(), 1);
        }
    }

    #[test]
    fn guides_are_saved_with_the_drawing() {
        let document = run("guide x 1\nguide none\nguide x 10\nguide Y -2.5\npage 5 5\npage none").unwrap();
        let opened = native::read(std::str::from_utf8(&native::write(&document)).unwrap()).unwrap();
        assert_eq!(opened.settings().guides, [Guide { axis: Axis::X, at: 10.0 }, Guide { axis: Axis::Y, at: -2.5 }]);
        assert_eq!(opened.settings().page, None);
    }

    #[test]
    fn a_composition_and_a_picture_to_trace_come_from_files() {
        let folder = Some(concat!(env!("CARGO_MANIFEST_DIR"), "/assets").into());
        let mut session = Session::with_files(Files { folder, read: Default::default(), write: Default::default() });
        session.line("compose king.compose").unwrap();
        assert!(session.line("line 0 0 1 1").is_err() && session.line("backdrop 0 0 9 9 king.compose").is_err());
        for line in ["convert-to-map", "line 0 0 1 1", "backdrop 0 0 9 9 mapsketch.png"] {
            session.line(line).unwrap();
        }
        assert!(session.line("compose king.compose").is_err());
        assert_eq!(session.into_document().settings().backdrop.as_ref().unwrap().place.width(), 9.0);
    }
}
