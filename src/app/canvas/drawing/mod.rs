//! Draws the document's paint and ink on the canvas.

mod gl;

use std::sync::{Arc, Mutex, PoisonError};

use eframe::egui_glow::CallbackFn;

use crate::base::Result;
use crate::document::Document;
use crate::geometry::{Affine, Rect};
use crate::render::Tiles;

/// The meshes kept between frames, here and on the graphics card.
#[derive(Default)]
pub struct DrawingPainter {
    tiles: Tiles,
    /// Made by the first frame that reaches OpenGL. An error is a driver that refused it.
    renderer: Arc<Mutex<Option<Result<gl::Renderer>>>>,
}

impl DrawingPainter {
    /// Draws the visible layers within the painter's clip rectangle.
    /// `screen_from_doc` goes from millimetres, y up, to egui's points, y down, and does not rotate.
    pub fn paint(&mut self, painter: &egui::Painter, screen_from_doc: Affine, document: &mut Document) {
        let rect = painter.clip_rect().intersect(painter.ctx().content_rect());
        if !rect.is_positive() {
            return;
        }
        if let Some(Err(error)) = &*self.renderer.lock().unwrap_or_else(PoisonError::into_inner) {
            return crate::app::widgets::messages::post(painter.ctx(), error);
        }
        let on_screen = Rect::new(rect.min.x.into(), rect.min.y.into(), rect.max.x.into(), rect.max.y.into());
        let view = screen_from_doc.inverse().transform_rect_bbox(on_screen);
        let pixels_from_doc = screen_from_doc.then_scale(painter.pixels_per_point().into());
        let frame = self.tiles.frame(document, view, pixels_from_doc.determinant().abs().sqrt());

        let (renderer, context) = (self.renderer.clone(), painter.ctx().clone());
        let draw = CallbackFn::new(move |info, painter| {
            let mut renderer = renderer.lock().unwrap_or_else(PoisonError::into_inner);
            let start = || gl::Renderer::new(painter.gl()).inspect_err(|_| context.request_repaint());
            if let Ok(renderer) = renderer.get_or_insert_with(start) {
                renderer.draw(painter.gl(), &info, pixels_from_doc, &frame.pieces);
            }
            // Asked for here, so that a window which is not being drawn does not keep working.
            if !frame.complete {
                context.request_repaint();
            }
        });
        painter.add(egui::PaintCallback { rect, callback: Arc::new(draw) });
    }
}
