//! One layer of a drawing.

use std::sync::Arc;

use super::history::fresh_number;
use crate::base::{Error, Result};
use crate::compose::Composition;
use crate::document::PlanarMap;
use crate::region;

/// Unique in the process. A layer whose map is replaced whole gets a new one.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct LayerId(u64);

/// All of a layer but its map.
#[derive(Clone, Debug, PartialEq)]
pub struct Header {
    pub name: String,
    pub visible: bool,
    pub locked: bool,
    /// If there is one, the map is its picture, and cannot be drawn on.
    pub composition: Option<Arc<Composition>>,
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

#[derive(Clone, Debug)]
pub struct Layer {
    id: LayerId,
    pub header: Header,
    pub map: PlanarMap,
}

impl Layer {
    /// A visible layer that can be drawn on.
    pub fn new(name: impl Into<String>, map: PlanarMap) -> Self {
        Self::with_header(Header { name: name.into(), visible: true, locked: false, composition: None }, map)
    }

    /// Forgets the changes that built `map`.
    pub fn with_header(header: Header, mut map: PlanarMap) -> Self {
        map.take_patch();
        map.take_damage();
        Self { id: LayerId(fresh_number()), header, map }
    }

    /// A layer that shows a composition.
    pub fn composed(name: impl Into<String>, composition: Arc<Composition>) -> Result<Self> {
        let mut layer = Self::new(name, region::map_of(&composition.coats()?)?);
        layer.header.composition = Some(composition);
        Ok(layer)
    }

    pub fn id(&self) -> LayerId {
        self.id
    }
}
