//! The commands that write and change text.

use super::{Action, Nib, Session, Words};
use crate::base::{Error, Result, typed};
use crate::document::{Command, Text, TextCommand, TextId, Wording};
use crate::geometry::{Affine, Point};
use crate::kernel::CurveId;
use crate::text::{Align, Along, Baseline, Style};

/// How the next text is set.
#[derive(Clone, Debug, Default)]
pub(super) struct Font {
    style: Style,
    /// Unless it has been chosen, text starts at its point, and is centred on a curve.
    align: Option<Align>,
}

pub(super) fn font(session: &Session, words: &mut Words<'_>) -> Result<Action> {
    let mut nib = session.nib.clone();
    nib.font.style.family = Some(words.text("a font's name")?.to_owned());
    Ok(Action::ChooseNib(nib))
}

/// What the line leaves out goes back to the default.
pub(super) fn text_style(session: &Session, words: &mut Words<'_>) -> Result<Action> {
    let mut font = Font::default();
    font.style.family.clone_from(&session.nib.font.style.family);
    while let Some(word) = words.next() {
        match word.to_ascii_lowercase().as_str() {
            "bold" => font.style.bold = true,
            "italic" => font.style.italic = true,
            "left" => font.align = Some(Align::Left),
            "center" | "centre" => font.align = Some(Align::Center),
            "right" => font.align = Some(Align::Right),
            "tracking" => font.style.tracking = words.number()?,
            "spacing" => font.style.line_spacing = words.number()?,
            _ => {
                let known = "bold, italic, left, center, right, tracking or spacing";
                return Err(Error::new(format!("{} is not a style: use {known}", typed::quoted(word))));
            }
        }
    }
    Ok(Action::ChooseNib(Nib { font, ..session.nib.clone() }))
}

/// The rest of the line, in which `\n` starts a new line and `\\` is a backslash.
fn wording(words: &mut Words<'_>) -> Result<String> {
    let parts: Vec<String> = words.text("some words")?.split(r"\\").map(|part| part.replace(r"\n", "\n")).collect();
    Ok(parts.join("\\"))
}

impl Session {
    fn write(&self, words: &mut Words<'_>, baseline: Baseline, curve: Option<CurveId>) -> Result<Action> {
        let Font { style, align } = self.nib.font.clone();
        let align = align.unwrap_or(if curve.is_some() { Align::Center } else { Align::Left });
        let style = Style { size: words.number()?, align, ..style };
        let color =
            self.nib.color.ok_or_else(|| Error::new("text is painted in the ink's colour, and the ink is none"))?;
        let text = Text::new(Wording { words: wording(words)?, style, paint: color.into(), baseline, curve })?;
        let warnings = text.warnings();
        Ok(Action::ApplyAndWarn(TextCommand::Add(Box::new(text)).into(), warnings))
    }

    /// A command on the current layer's nearest text, or if that has none on the nearest of any layer.
    pub(super) fn on_nearest_text(
        &self,
        at: Point,
        command: impl FnOnce(TextId, &Text) -> Result<(TextCommand, Vec<String>)>,
    ) -> Result<Action> {
        let (layers, current) = (self.document.layers(), self.document.current());
        let found =
            layers.iter().enumerate().filter_map(|(index, layer)| Some((index, layer.header.texts.nearest(at)?)));
        let nearest = found.min_by(|a, b| (a.0 != current).cmp(&(b.0 != current)).then(a.1.1.total_cmp(&b.1.1)));
        let Some((index, id, text)) =
            nearest.and_then(|(index, (id, _))| Some((index, id, layers[index].header.texts.get(id)?)))
        else {
            return Ok(Action::skip("the drawing has no text, so nothing changed"));
        };
        let (command, warnings) = command(id, text)?;
        let there_and_back = vec![Command::SelectLayer(index), command.into(), Command::SelectLayer(current)];
        Ok(Action::ApplyAndWarn(Command::Batch(there_and_back), warnings))
    }
}

pub(super) fn text(session: &Session, words: &mut Words<'_>) -> Result<Action> {
    let baseline = Baseline::Straight(Affine::translate(words.point()?.to_vec2()));
    session.write(words, baseline, None)
}

pub(super) fn text_along(session: &Session, words: &mut Words<'_>) -> Result<Action> {
    let (at, map) = (words.point()?, session.map());
    let (link, _) =
        map.nearest_link(at, f64::INFINITY).ok_or_else(|| Error::new("the layer has no curve to write along"))?;
    let curve = map.curve_of(link);
    session.write(words, Baseline::Curved(Along::upright_at(map.curve(curve).clone(), at)), Some(curve))
}

pub(super) fn retext(session: &Session, words: &mut Words<'_>) -> Result<Action> {
    let (at, new) = (words.point()?, wording(words)?);
    session.on_nearest_text(at, |id, text| {
        let text = text.changed(|wording| wording.words = new)?;
        let warnings = text.warnings();
        Ok((TextCommand::Replace(id, Box::new(text)), warnings))
    })
}

/// Gives the nearest text the present font and style, and a size.
pub(super) fn restyle(session: &Session, words: &mut Words<'_>) -> Result<Action> {
    let (at, size, Font { style, align }) = (words.point()?, words.optional(Words::number)?, session.nib.font.clone());
    session.on_nearest_text(at, |id, text| {
        let old = &text.wording().style;
        let style = Style { size: size.unwrap_or(old.size), align: align.unwrap_or(old.align), ..style };
        let text = text.changed(|wording| wording.style = style)?;
        let warnings = text.warnings();
        Ok((TextCommand::Replace(id, Box::new(text)), warnings))
    })
}

pub(super) fn lift_text(session: &Session, words: &mut Words<'_>) -> Result<Action> {
    let (at, height, flips) = (words.point()?, words.number()?, words.keyword("flip"));
    session.on_nearest_text(at, |id, text| {
        let along = text.along().ok_or_else(|| Error::new("the nearest text is not along a curve"))?;
        let along = Along {
            lift: height / text.wording().style.size,
            is_reversed: along.is_reversed != flips,
            ..along.clone()
        };
        let text = text.changed(|wording| wording.baseline = Baseline::Curved(along))?;
        Ok((TextCommand::Replace(id, Box::new(text)), Vec::new()))
    })
}

pub(super) fn move_text(session: &Session, words: &mut Words<'_>) -> Result<Action> {
    let (at, transform) = (words.point()?, Affine::translate(words.point()?.to_vec2()));
    session.on_nearest_text(at, |id, _| {
        Ok((TextCommand::Transform { texts: [id].into(), curves: [].into(), transform }, Vec::new()))
    })
}

pub(super) fn erase_text(session: &Session, words: &mut Words<'_>) -> Result<Action> {
    session.on_nearest_text(words.point()?, |id, _| Ok((TextCommand::Remove([id].into()), Vec::new())))
}

pub(super) fn text_to_faces(session: &Session, words: &mut Words<'_>) -> Result<Action> {
    session.on_nearest_text(words.point()?, |id, _| Ok((TextCommand::ToFaces([id].into()), Vec::new())))
}
