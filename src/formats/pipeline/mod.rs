//! The steps between a reader's picture and a writer's, none of which knows a format or the disk.
//!
//! A reader's shapes are as the file has them: they overlap, and have clips and any fill rule. A
//! writer takes a *finished* picture, in which each shape is either one region (an outer ring and its
//! holes, with no ink) or one line (with no fill), and none has a clip. A picture is finished by way
//! of a document (`documents`), or by `flattening`.

mod choices;
mod closing;
mod cracks;
mod documents;
pub(super) mod enclosing;
pub(super) mod export;
pub(super) mod fading;
mod flattening;
mod glazes;
mod layout;
pub(super) mod page;
mod stacking;
mod strokes;

pub use export::PointCount;
pub use flattening::Flattening;
pub use layout::{Layout, PAPER_SIZES, Paper, SHEET_MARGIN};
pub use strokes::{Strokes, settled};
