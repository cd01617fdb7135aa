//! SVG, read through usvg as far as flat colour goes.

mod average;
mod exact;
mod images;
mod page;
mod read;
mod survey;
#[cfg(test)]
mod tests;
mod walk;
mod write;

pub use read::read;
pub use write::{svg_text, write, write_raw};

/// How the ids start of the groups that hide seams. They are no part of the drawing.
const SEAMS_ID: &str = "mapsketch-seams-";
/// The root's attribute that says where in the drawing the picture's lower left corner lies.
const ORIGIN: &str = "data-mapsketch-origin";
