//! A part of a layer by itself, as the clipboard holds it.

use super::ink::{change_inks, scale_of, scaled};
use crate::base::Result;
use crate::document::edit::Edit;
use crate::document::{Command, Layer, PlanarMap, Selection, Text, text};
use crate::geometry::Affine;
use crate::picture::Ink;

#[derive(Clone, Debug, Default)]
pub struct Piece {
    pub map: PlanarMap,
    pub texts: Vec<Text>,
}

impl Piece {
    /// A copy of what is selected on a layer.
    pub fn of(layer: &Layer, selection: &Selection) -> Result<Self> {
        let texts = selection.texts.iter().filter_map(|&id| layer.header.texts.get(id)).cloned().collect();
        Ok(Self { map: selection.copy(&layer.map)?, texts })
    }

    pub fn of_layer(layer: Layer) -> Self {
        Self { texts: layer.header.texts.iter().map(|(_, text)| text.clone()).collect(), map: layer.into_map() }
    }

    pub fn into_layer(self, name: &str) -> Layer {
        let mut layer = Layer::new(name, self.map);
        for text in self.texts {
            layer.header.texts.push(text.following(None));
        }
        layer
    }

    pub fn transformed(&self, transform: Affine, scales_ink: bool) -> Result<Self> {
        let (mut map, scale) = (self.map.clone(), scale_of(transform));
        map.transform(transform)?;
        if !scales_ink && scale != 1.0 {
            // Each ink is looked up, since scaling it back would leave it a rounding error off.
            let mut inks: Vec<&Ink> =
                self.map.links().filter_map(|link| self.map.ink(link)).map(|ink| &**ink).collect();
            inks.dedup();
            let original = |ink: &Ink| inks.iter().find(|old| scaled(old, scale) == *ink).map(|&old| old.clone());
            let links = map.links().collect();
            change_inks(&mut map, links, |ink| original(ink).unwrap_or_else(|| scaled(ink, 1.0 / scale)))?;
        }
        Ok(Self { map, texts: self.texts.iter().map(|text| text.transformed(transform, true)).collect::<Result<_>>()? })
    }

    /// Puts it on the current layer, and returns what it is there.
    pub(super) fn paste(self, edit: &mut Edit<'_>) -> Result<Selection> {
        let (curves, texts) = (edit.outcome.curves.len(), edit.outcome.texts.len());
        Command::Paste(Box::new(self.map)).run(edit)?;
        text::adopt(edit, self.texts)?;
        let texts = edit.outcome.texts[texts..].iter().copied().collect();
        Ok(Selection { texts, ..Selection::of_curves(edit.outcome.curves[curves..].iter().copied()) })
    }
}
