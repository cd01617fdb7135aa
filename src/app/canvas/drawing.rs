//! Draws the document's paint and ink on the canvas.

use std::sync::{Arc, Weak};

use egui::{Color32, ColorImage, TextureHandle, TextureOptions};
use rustc_hash::FxHashMap;

use crate::app::widgets::messages;
use crate::document::Document;
use crate::geometry::{Affine, Point, Rect};
use crate::render::{Raster, TileImage, Tiles};

/// Marks a place that could not be drawn, so that it is not taken for an empty one.
const FAULT: Color32 = Color32::from_rgba_premultiplied(60, 0, 0, 60);

/// The tiles kept between frames, here and on the graphics card.
#[derive(Default)]
pub struct DrawingPainter {
    tiles: Tiles,
    /// By the address of the raster, which the weak pointer keeps from being used again.
    textures: FxHashMap<usize, (Weak<Raster>, TextureHandle)>,
}

impl DrawingPainter {
    /// Draws the visible layers within the painter's clip rectangle.
    /// `screen_from_doc` goes from millimetres, y up, to egui's points, y down, and does not rotate.
    pub fn paint(&mut self, painter: &egui::Painter, screen_from_doc: Affine, document: &mut Document) {
        let rect = painter.clip_rect().intersect(painter.ctx().content_rect());
        if !rect.is_positive() {
            return;
        }
        let on_screen = Rect::new(rect.min.x.into(), rect.min.y.into(), rect.max.x.into(), rect.max.y.into());
        let view = screen_from_doc.inverse().transform_rect_bbox(on_screen);
        let pixels_per_point = f64::from(painter.pixels_per_point());
        // The drawing's origin goes to the corner of a pixel, so that a tile's pixels are the screen's.
        let exact = screen_from_doc.then_scale(pixels_per_point);
        let pixels_from_doc = exact.with_translation(exact.translation().round());
        let frame = self.tiles.frame(document, view, exact.determinant().abs().sqrt());

        // Whole pixels, so that neighbouring tiles neither overlap nor part.
        let to_pixels = |area: Rect| pixels_from_doc.transform_rect_bbox(area).round();
        let to_points = |pixels: Rect| egui_rect(pixels.scale_from_origin(pixels_per_point.recip()));
        for TileImage { raster, area, clip, opacity } in frame.pieces {
            let (whole, part) = (pixels_from_doc.transform_rect_bbox(area), to_pixels(clip));
            let share = |x: f64, y: f64| Point::new((x - whole.x0) / whole.width(), (y - whole.y0) / whole.height());
            let uv = egui_rect(Rect::from_points(share(part.x0, part.y0), share(part.x1, part.y1)));
            let texture = self.texture(painter.ctx(), &raster);
            painter.image(texture, to_points(part), uv, Color32::WHITE.gamma_multiply(opacity as f32));
        }
        for (area, fault) in frame.faults {
            painter.rect_filled(to_points(to_pixels(area)), 0.0, FAULT);
            messages::post(painter.ctx(), fault);
        }
        self.textures.retain(|_, (raster, _)| raster.strong_count() > 0);
        if !frame.complete {
            painter.ctx().request_repaint();
        }
    }

    fn texture(&mut self, ctx: &egui::Context, raster: &Arc<Raster>) -> egui::TextureId {
        let upload = || {
            let pixels = raster.pixels.iter().map(|&[r, g, b, a]| Color32::from_rgba_premultiplied(r, g, b, a));
            let image = ColorImage::new(raster.size, pixels.collect());
            (Arc::downgrade(raster), ctx.load_texture("tile", image, TextureOptions::LINEAR))
        };
        self.textures.entry(Arc::as_ptr(raster).addr()).or_insert_with(upload).1.id()
    }
}

fn egui_rect(Rect { x0, y0, x1, y1 }: Rect) -> egui::Rect {
    egui::Rect::from_x_y_ranges(x0 as f32..=x1 as f32, y0 as f32..=y1 as f32)
}
