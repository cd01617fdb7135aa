//! Pictures composed of named shapes, after Lau's hierarchical composition model.
//!
//! An [`Object`] is a shape made of primitives and other objects. A [`Member`] places an object
//! or a group, a [`Group`] lists members, and the [`Picture`] stacks groups in a window.
//!
//! Invariant: every name that is used is defined, and nothing contains itself. Reading checks
//! this, and so does [`Composition::coats`], since the fields are open to the editor.

mod caption;
mod comments;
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

pub use caption::Caption;
#[cfg(feature = "gui")]
pub use group::Group;
pub use group::{Member, Picture, Placement};
pub use language::{Interpreter, Request};
pub use name::{Name, Part};
pub use object::{HalfPlane, Object, Primitive, Step};

use comments::Comments;
use name::same_entries;

use crate::geometry::Rect;

/// Objects, and the picture that places them. It is saved as text in its own language.
#[derive(Clone, Debug, Default)]
pub struct Composition {
    pub objects: IndexMap<Name, Object>,
    pub picture: Picture,
    /// The other pictures of its file. They are not shown or checked, only written back.
    earlier: Vec<Picture>,
    comments: Comments,
}

impl Composition {
    /// The page, in millimetres.
    pub fn window(&self) -> Rect {
        self.picture.window
    }
}

impl PartialEq for Composition {
    fn eq(&self, other: &Self) -> bool {
        (&self.picture, &self.earlier, &self.comments) == (&other.picture, &other.earlier, &other.comments)
            && same_entries(&self.objects, &other.objects)
    }
}
