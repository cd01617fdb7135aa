//! One layer of a drawing.

use std::sync::Arc;

use super::Texts;
use super::history::fresh_number;
use super::used_colors::ColorIndex;
use crate::base::{Error, Result};
use crate::compose::Composition;
use crate::document::{Patch, PlanarMap};
use crate::geometry::Rect;
use crate::picture::Shape;

/// More boxes of damage than this become the one box around them, since a script never takes them.
const MOST_DAMAGE: usize = 256;

/// Unique in the process. A layer whose map is replaced whole gets a new one.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub struct LayerId(u64);

/// All of a layer but its map.
#[derive(Clone, Debug, PartialEq)]
pub struct Header {
    pub name: String,
    pub visible: bool,
    pub locked: bool,
    /// Whether it had its name in a file of another format, and so keeps it in a DXF.
    pub is_imported: bool,
    /// If there is one, the map is its picture, and cannot be drawn on.
    pub composition: Option<Arc<Composition>>,
    /// From 0 to 1. The layer fades as a whole.
    pub opacity: f64,
    /// They lie over the map's paint and ink.
    pub texts: Texts,
}

impl Header {
    /// The error for a change that the layer does not allow.
    pub(super) fn refusal(&self, cause: &str) -> Error {
        Error::new(format!("the layer \"{}\" {cause}", self.name))
    }

    pub(super) fn check_unlocked(&self) -> Result<()> {
        if self.locked { Err(self.refusal("is locked: unlock it first")) } else { Ok(()) }
    }

    /// Refuses a layer that is locked or hidden.
    pub(super) fn check_in_reach(&self) -> Result<()> {
        self.check_unlocked()?;
        if self.visible { Ok(()) } else { Err(self.refusal("is hidden: show it first")) }
    }
}

/// Clones share their map until one of them is edited, which then copies it.
#[derive(Clone, Debug)]
pub struct Layer {
    id: LayerId,
    pub header: Header,
    pub map: Arc<PlanarMap>,
    /// Where its look has changed. It is kept beside the map so that taking it never copies that.
    damage: Vec<Rect>,
    /// The map may hold changes that are in no patch yet.
    is_edited: bool,
    pub(super) colors: ColorIndex,
    /// The texts as they were when the damage was last taken.
    shown_texts: Texts,
}

impl Layer {
    /// A visible layer that can be drawn on.
    pub fn new(name: impl Into<String>, map: PlanarMap) -> Self {
        Self::with_header(
            Header {
                name: name.into(),
                visible: true,
                locked: false,
                is_imported: false,
                composition: None,
                opacity: 1.0,
                texts: Texts::default(),
            },
            map,
        )
    }

    /// Forgets the changes that built `map`.
    pub fn with_header(header: Header, map: impl Into<Arc<PlanarMap>>) -> Self {
        let mut map = map.into();
        // A map that is shared is some layer's, and so has nothing to forget.
        if let Some(map) = Arc::get_mut(&mut map) {
            map.take_patch();
            map.take_damage();
        }
        Self {
            id: LayerId(fresh_number()),
            shown_texts: header.texts.clone(),
            header,
            map,
            damage: Vec::new(),
            is_edited: false,
            colors: ColorIndex::default(),
        }
    }

    /// A layer that shows a composition.
    pub fn composed(name: impl Into<String>, composition: Arc<Composition>) -> Result<Self> {
        let mut layer = Self::new(name, PlanarMap::of_shapes(&composition.coats()?)?);
        layer.header.composition = Some(composition);
        Ok(layer)
    }

    /// The letters of each text, bottom first, with their box. They fill by the non-zero rule.
    pub fn text_shapes(&self) -> impl Iterator<Item = (&Shape, Rect)> {
        self.header.texts.iter().map(|(_, text)| (text.shape(), text.bounds()))
    }

    /// A box around the edges and the texts that costs little to find.
    pub fn hull(&self) -> Option<Rect> {
        self.map.hull().into_iter().chain(self.header.texts.bounds()).reduce(|a, b| a.union(b))
    }

    /// The boxes in which the texts changed since this was last called.
    pub(super) fn take_text_damage(&mut self) -> Vec<Rect> {
        let (old, new) = (std::mem::replace(&mut self.shown_texts, self.header.texts.clone()), &self.header.texts);
        old.differences(new).chain(new.differences(&old)).collect()
    }

    pub fn id(&self) -> LayerId {
        self.id
    }

    pub fn into_map(self) -> PlanarMap {
        Arc::unwrap_or_clone(self.map)
    }

    pub(super) fn map_mut(&mut self) -> &mut PlanarMap {
        self.is_edited = true;
        Arc::make_mut(&mut self.map)
    }

    /// The way back from the changes that were made through [`Layer::map_mut`], if there are any.
    pub(super) fn take_patch(&mut self) -> Option<Patch> {
        if !std::mem::take(&mut self.is_edited) {
            return None;
        }
        let patch = Arc::make_mut(&mut self.map).take_patch();
        self.collect_damage();
        (!patch.is_empty()).then_some(patch)
    }

    /// Takes a patch back, and returns the one that redoes it.
    pub(super) fn revert(&mut self, patch: Patch) -> Patch {
        let back = Arc::make_mut(&mut self.map).revert(patch);
        self.collect_damage();
        back
    }

    pub(super) fn take_damage(&mut self) -> Vec<Rect> {
        std::mem::take(&mut self.damage)
    }

    fn collect_damage(&mut self) {
        let areas = Arc::make_mut(&mut self.map).take_damage();
        for list in [&mut self.damage, &mut self.colors.changed] {
            list.extend(&areas);
            if list.len() > MOST_DAMAGE {
                *list = Vec::from_iter(list.iter().copied().reduce(|a, b| a.union(b)));
            }
        }
    }
}
