//! Pictures composed of named shapes.
#![allow(unused_variables)]

use serde::{Deserialize, Serialize};

use crate::base::Result;
use crate::geometry::Rect;
use crate::region::Coat;

/// Objects, groups and the picture that plots them.
#[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize)]
pub struct Composition {}

impl Composition {
    /// Whether text starts like the composition language.
    pub fn recognises(text: &str) -> bool {
        false
    }

    pub fn parse(text: &str) -> Result<Self> {
        todo!()
    }

    /// The composition in its own language.
    pub fn to_source(&self) -> String {
        todo!()
    }

    /// The page, in millimetres.
    pub fn window(&self) -> Rect {
        todo!()
    }

    /// The plotted members, bottom first, cut to the window.
    pub fn coats(&self) -> Result<Vec<Coat>> {
        todo!()
    }
}
