//! A command's hold on the document, which records the way back from all that it does.

use super::history::Change;
use super::{Document, Header, Layer, Outcome, Settings};
use crate::base::{Error, Result};
use crate::document::PlanarMap;

pub(super) struct Edit<'a> {
    document: &'a mut Document,
    way_back: Vec<Change>,
    pub outcome: Outcome,
}

impl<'a> Edit<'a> {
    pub fn new(document: &'a mut Document) -> Self {
        Self { document, way_back: Vec::new(), outcome: Outcome::default() }
    }

    pub fn finish(mut self) -> (Vec<Change>, Outcome) {
        self.collect_patches();
        (self.way_back, self.outcome)
    }

    pub fn document(&self) -> &Document {
        self.document
    }

    /// The drawing's weld tolerance.
    pub fn tolerance(&self) -> f64 {
        self.document.settings.tolerance
    }

    /// The current layer's map, if it may be changed.
    pub fn map(&mut self) -> Result<&mut PlanarMap> {
        let layer = &mut self.document.layers[self.document.current];
        layer.header.check_in_reach()?;
        if layer.header.composition.is_some() {
            return Err(layer.header.refusal("is a composition: convert it to a map first"));
        }
        Ok(layer.map_mut())
    }

    pub fn layer(&self, index: usize) -> Result<&Layer> {
        self.document.layers.get(index).ok_or_else(|| Error::new(format!("there is no layer {}", index + 1)))
    }

    pub fn set_current(&mut self, index: usize) -> Result<()> {
        self.layer(index)?;
        self.document.current = index;
        Ok(())
    }

    /// The new layer becomes current.
    pub fn insert_layer(&mut self, index: usize, layer: Layer) {
        let index = index.min(self.document.layers.len());
        self.make(Change::Insert(index, Box::new(layer)));
        self.document.current = index;
    }

    pub fn remove_layer(&mut self, index: usize) -> Result<()> {
        self.layer(index)?;
        if self.document.layers.len() == 1 {
            return Err(Error::new("a drawing keeps at least one layer"));
        }
        self.make(Change::Remove(index));
        if self.document.current >= index {
            self.document.current = self.document.current.saturating_sub(1);
        }
        Ok(())
    }

    pub fn replace_layer(&mut self, index: usize, layer: Layer) -> Result<()> {
        self.layer(index)?;
        self.make(Change::Remove(index));
        self.make(Change::Insert(index, Box::new(layer)));
        Ok(())
    }

    /// The moved layer becomes current.
    pub fn reorder_layer(&mut self, from: usize, to: usize) -> Result<()> {
        self.layer(from.max(to))?;
        if from != to {
            self.make(Change::Reorder { from, to });
        }
        self.set_current(to)
    }

    pub fn set_header(&mut self, index: usize, header: Header) -> Result<()> {
        if self.layer(index)?.header != header {
            self.make(Change::Header(index, header));
        }
        Ok(())
    }

    pub fn set_settings(&mut self, settings: Settings) {
        if self.document.settings != settings {
            self.make(Change::Settings(settings));
        }
    }

    pub fn warn(&mut self, warning: impl Into<String>) {
        self.outcome.warnings.push(warning.into());
    }

    fn make(&mut self, change: Change) {
        // A patch names its layer by index, so patches go on record before the indices move.
        self.collect_patches();
        let back = self.document.make(change);
        self.way_back.push(back);
    }

    /// Puts the maps' changes so far on record, so that a map's next patch holds only what follows.
    fn collect_patches(&mut self) {
        for (index, layer) in self.document.layers.iter_mut().enumerate() {
            if let Some(patch) = layer.take_patch() {
                self.way_back.push(Change::Revert(index, patch));
            }
        }
    }
}
