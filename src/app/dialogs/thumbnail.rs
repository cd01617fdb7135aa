//! The preview in the import and export dialogs.

use egui::{Color32, ColorImage, Sense, Stroke, StrokeKind, TextureHandle, TextureOptions, Ui};

use crate::app::widgets::theme;
use crate::base::{Result, progress};
use crate::formats::png;
use crate::geometry::{DEFAULT_TOLERANCE, Rect};
use crate::picture::Picture;

/// The side of the preview, in points.
pub const SIDE: f32 = 300.0;
/// The desk around the picture, and the side of a square of the checkerboard, in points.
const MARGIN: f32 = 8.0;

/// What shows of a finished picture within `frame`, with two pixels to the point, for sharp screens.
pub fn render(ctx: &egui::Context, mut picture: Picture, frame: Rect) -> Result<TextureHandle> {
    progress::stage("drawing the preview")?;
    picture.make_layers_plain(DEFAULT_TOLERANCE)?;
    let pixel = frame.size().max_side() / f64::from(2.0 * SIDE);
    for ink in picture.shapes.iter_mut().filter_map(|shape| shape.ink.as_mut()) {
        // Lines that are too fine for the preview would leave it blank.
        ink.pen.width = ink.pen.width.max(pixel);
    }
    let frame = Rect::from_center_size(frame.center(), (frame.width().max(pixel), frame.height().max(pixel)));
    let pixmap = png::rasterise(&picture, frame, Some((frame.width() / pixel).round() as u32))?;
    let image = ColorImage::from_rgba_premultiplied([pixmap.width() as usize, pixmap.height() as usize], pixmap.data());
    Ok(ctx.load_texture("preview", image, TextureOptions::LINEAR))
}

/// The picture lies on white paper, or on a checkerboard if what is empty in it `is_clear`.
pub fn show(ui: &mut Ui, picture: Option<&TextureHandle>, is_clear: bool, is_working: bool) {
    let (area, _) = ui.allocate_exact_size(egui::Vec2::splat(SIDE), Sense::hover());
    ui.painter().rect_filled(area, 6, theme::desk(ui.visuals()));
    if let Some(picture) = picture {
        let size = picture.size_vec2() * (SIDE - 2.0 * MARGIN) / picture.size_vec2().max_elem();
        let paper = egui::Rect::from_center_size(area.center(), size);
        ui.painter().rect(paper, 0, theme::PAPER, Stroke::new(1.0, Color32::from_black_alpha(40)), StrokeKind::Outside);
        if is_clear {
            checkerboard(ui, paper);
        }
        egui::Image::new(picture).paint_at(ui, paper);
    }
    if is_working {
        egui::Spinner::new().paint_at(ui, egui::Rect::from_center_size(area.center(), egui::Vec2::splat(32.0)));
    }
}

fn checkerboard(ui: &Ui, paper: egui::Rect) {
    let count = |side: f32| (side / MARGIN).ceil() as usize;
    for row in 0..count(paper.height()) {
        for column in (row % 2..count(paper.width())).step_by(2) {
            let corner = paper.min + MARGIN * egui::vec2(column as f32, row as f32);
            let square = egui::Rect::from_min_size(corner, egui::Vec2::splat(MARGIN)).intersect(paper);
            ui.painter().rect_filled(square, 0, Color32::from_gray(232));
        }
    }
}
