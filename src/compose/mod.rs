//! Pictures composed of named shapes, after Lau's hierarchical composition model.
//!
//! An [`Object`] is a shape made of primitives and other objects. A [`Member`] places an object
//! or a group, a [`Group`] lists members, and the [`Picture`] stacks groups in a window.
//!
//! Invariant: every name that is used is defined, and nothing contains itself. Reading checks
//! this, and so does [`Composition::coats`], since the fields are open to the editor.

mod caption;
#[cfg(feature = "gui")]
mod editing;
mod form;
mod group;
mod language;
mod name;
mod object;
mod placing;
mod references;
#[cfg(test)]
mod tests;
mod vertex_form;
mod writer;

use indexmap::IndexMap;
use serde::{Deserialize, Serialize};

pub use caption::Caption;
#[cfg(feature = "gui")]
pub use group::Group;
pub use group::{Member, Picture, Placement};
pub use language::{Interpreter, Request};
pub use name::{Name, Part};
pub use object::{HalfPlane, Object, Primitive, Step};

use name::same_entries;

use crate::base::{Error, Result};
use crate::geometry::Rect;

/// Objects, and the picture that places them. It is saved as text in its own language.
#[derive(Clone, Debug, Default, Serialize, Deserialize)]
#[serde(into = "String", try_from = "String")]
pub struct Composition {
    pub objects: IndexMap<Name, Object>,
    pub picture: Picture,
}

impl Composition {
    /// The page, in millimetres.
    pub fn window(&self) -> Rect {
        self.picture.window
    }
}

impl PartialEq for Composition {
    fn eq(&self, other: &Self) -> bool {
        let (a, b) = (&self.picture, &other.picture);
        (&a.name, a.window) == (&b.name, b.window)
            && same_entries(&a.groups, &b.groups)
            && same_entries(&self.objects, &other.objects)
    }
}

impl From<Composition> for String {
    fn from(composition: Composition) -> Self {
        composition.to_source()
    }
}

impl TryFrom<String> for Composition {
    type Error = Error;

    fn try_from(source: String) -> Result<Self> {
        Self::parse(&source)
    }
}
