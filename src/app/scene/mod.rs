//! Draws the document's paint and ink on the canvas.
#![allow(unused_variables)]

use crate::document::Document;
use crate::geometry::Affine;

/// The meshes kept between frames.
#[derive(Default)]
pub struct Scene {}

impl Scene {
    /// Draws the visible layers within the painter's clip rectangle, and takes the document's damage.
    /// `screen_from_doc` goes from millimetres, y up, to egui's points, y down.
    pub fn paint(&mut self, painter: &egui::Painter, screen_from_doc: Affine, document: &mut Document) {}
}
