//! SVG, read through usvg and written by our own code.

mod cascade;
mod clean;
mod css;
mod exact;
mod gradients;
mod images;
mod links;
mod load;
mod maker;
mod page;
mod preflight;
mod read;
mod restyle;
#[cfg(test)]
mod tests;
mod walk;
mod write;
mod xml;

use usvg::roxmltree::Node;

pub use page::USUAL_DPI;
pub use read::read;
pub use write::{svg_text, write, write_raw};
pub use xml::declared_encoding;

use crate::base::Error;

/// How the ids start of the groups that hide seams. They are no part of the drawing.
const SEAMS_ID: &str = "mapsketch-seams-";
/// The root's attribute that says where in the drawing the picture's lower left corner lies.
const ORIGIN: &str = "data-mapsketch-origin";

/// Puts an element's line and name in front of an error.
fn at_element(error: Error, element: Node<'_, '_>) -> Error {
    let line = element.document().text_pos_at(element.range().start).row;
    error.at(format!("line {line}, <{}>", element.tag_name().name()))
}
