//! The commands that add and change texts, and how texts follow their curves.

use std::collections::BTreeSet;

use super::{Text, TextId, Texts};
use crate::base::{Error, Result};
use crate::document::edit::Edit;
use crate::document::{Command, Header, PlanarMap};
use crate::geometry::{Affine, Path};
use crate::kernel::CurveId;
use crate::picture::Paint;
use crate::text::Baseline;

/// A change to the texts of the current layer.
#[derive(Clone, Debug)]
pub enum TextCommand {
    Add(Box<Text>),
    Replace(TextId, Box<Text>),
    Remove(BTreeSet<TextId>),
    Paint(BTreeSet<TextId>, Paint),
    /// A text along a curve slides on it, unless that is one of the `curves` that the same batch transforms.
    Transform {
        texts: BTreeSet<TextId>,
        curves: BTreeSet<CurveId>,
        transform: Affine,
    },
    /// Puts the letters into the map as painted faces without ink.
    ToFaces(BTreeSet<TextId>),
}

impl From<TextCommand> for Command {
    fn from(command: TextCommand) -> Self {
        Self::Text(command)
    }
}

impl TextCommand {
    pub(in crate::document) fn run(self, edit: &mut Edit<'_>) -> Result<()> {
        edit.map()?;
        let old = edit.document().layer().header.texts.clone();
        let (mut texts, get) =
            (old.clone(), |id| old.get(id).ok_or_else(|| Error::new("that text is no longer there")));
        match self {
            Self::Add(text) => edit.outcome.texts.push(texts.push(*text)),
            Self::Replace(id, text) => get(id).map(|_| texts.set(id, *text))?,
            Self::Remove(ids) => ids.into_iter().for_each(|id| texts.remove(id)),
            Self::Paint(ids, paint) => {
                for id in ids {
                    texts.set(id, get(id)?.changed(|wording| wording.paint = paint.clone())?);
                }
            }
            Self::Transform { texts: ids, curves, transform } => {
                for id in ids {
                    let (text, map) = (get(id)?, &edit.document().layer().map);
                    let curve = text.wording.curve.filter(|&curve| curves.contains(&curve) || is_drawn(map, curve));
                    let moved = text.transformed(transform, curve.is_none_or(|curve| curves.contains(&curve)))?;
                    texts.set(id, moved.following(curve));
                }
            }
            Self::ToFaces(ids) => {
                for id in ids {
                    let text = get(id)?;
                    let paint = text.wording.paint.clone();
                    Command::Stamp { region: text.region()?, paint, ink: None, clear: true }.run(edit)?;
                    texts.remove(id);
                }
            }
        }
        set_texts(edit, edit.document().current(), texts)
    }
}

impl Text {
    /// The same text, tied to another curve of the same shape, or to none.
    pub fn following(mut self, curve: Option<CurveId>) -> Self {
        self.wording.curve = curve;
        self
    }

    /// The text on a new path of its curve.
    fn refitted(&self, path: &Path, tolerance: f64) -> Result<Self> {
        self.changed(|wording| {
            let Baseline::Curved(along) = &mut wording.baseline else { return };
            let (before, old) = (along.anchor().0, std::mem::replace(&mut along.path, path.clone()));
            // Adding or removing a node can move a path's start, and leave the text's place as it was.
            let is_in_place = path.nearest(before).is_some_and(|(.., distance)| distance <= wording.style.size / 10.0);
            if old.segments.len() != path.segments.len() && is_in_place {
                along.share = path.share_nearest(before);
            } else if (old.length() - path.length()).abs() <= tolerance {
                wording.paint = wording.paint.transformed(Affine::translate(along.anchor().0 - before));
            }
        })
    }
}

fn is_drawn(map: &PlanarMap, curve: CurveId) -> bool {
    !map.curve_links(curve).is_empty()
}

fn set_texts(edit: &mut Edit<'_>, index: usize, texts: Texts) -> Result<()> {
    edit.set_header(index, Header { texts, ..edit.layer(index)?.header.clone() })
}

/// Lays out again each text whose curve has changed.
pub(in crate::document) fn follow_curves(edit: &mut Edit<'_>) -> Result<()> {
    for index in 0..edit.document().layers().len() {
        let layer = edit.layer(index)?;
        let mut followed: Option<Texts> = None;
        for (id, text) in layer.header.texts.iter() {
            let (Some(curve), Some(along)) = (text.wording.curve, text.along()) else { continue };
            let path = layer.map.curve(curve);
            if *path != along.path && !path.segments.is_empty() {
                followed
                    .get_or_insert_with(|| layer.header.texts.clone())
                    .set(id, text.refitted(path, edit.tolerance())?);
            }
        }
        if let Some(texts) = followed {
            set_texts(edit, index, texts)?;
        }
    }
    Ok(())
}

/// Transforms the current layer's texts, as its whole map is transformed.
pub(in crate::document) fn transform_all(edit: &mut Edit<'_>, transform: Affine) -> Result<()> {
    let old = &edit.document().layer().header.texts;
    let mut texts = old.clone();
    for (id, text) in old.iter() {
        texts.set(id, text.transformed(transform, true)?);
    }
    set_texts(edit, edit.document().current(), texts)
}

/// Adds texts from elsewhere to the current layer. Each follows the copy of its curve, if this
/// command has drawn one.
pub(in crate::document) fn adopt(edit: &mut Edit<'_>, texts: impl IntoIterator<Item = Text>) -> Result<()> {
    for text in texts {
        let map = &edit.document().layer().map;
        let is_its_own = |curve: &CurveId| text.along().is_some_and(|along| along.path == *map.curve(*curve));
        let curve = edit.outcome.curves.iter().copied().rev().find(is_its_own);
        TextCommand::Add(Box::new(text.following(curve))).run(edit)?;
    }
    Ok(())
}
