//! Shifting a family of tints throughout a drawing.

use std::sync::Arc;

use super::TextCommand;
use super::edit::Edit;
use crate::base::Result;
use crate::picture::{Ink, Paint, TintShift};

/// Paint, gradients, ink and text, on every layer that can be edited.
pub(super) fn shift(edit: &mut Edit<'_>, shift: TintShift) -> Result<()> {
    let current = edit.document().current();
    let layers: Vec<usize> = edit.document().editable_layers().map(|(index, _)| index).collect();
    let shifted = |paint: &Paint| paint.recolored(|color| shift.apply(color));
    for index in layers {
        edit.set_current(index)?;
        let map = edit.map()?;
        for face in map.faces().collect::<Vec<_>>() {
            let paint = shifted(map.paint(face));
            map.set_paint(face, paint);
        }
        let mut last: Option<(Arc<Ink>, Arc<Ink>)> = None;
        for link in map.links().collect::<Vec<_>>() {
            let Some(old) = map.ink(link).filter(|ink| shift.apply(ink.color) != ink.color).cloned() else { continue };
            last.take_if(|(known, _)| *known != old);
            let (_, new) = last.get_or_insert_with(|| {
                (old.clone(), Arc::new(Ink { color: shift.apply(old.color), pen: old.pen.clone() }))
            });
            map.set_inks(&[link], &Some(new.clone()));
        }
        for (id, text) in edit.document().layer().header.texts.clone().iter() {
            let paint = shifted(&text.wording().paint);
            if paint != text.wording().paint {
                TextCommand::Paint([id].into(), paint).run(edit)?;
            }
        }
    }
    edit.set_current(current)
}
