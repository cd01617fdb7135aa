//! The picture under the drawing.

use std::sync::Arc;

use egui::{Color32, ColorImage, Painter, Rect, TextureHandle, TextureOptions, pos2};

use crate::app::editor::Editor;
use crate::app::files::photo;
use crate::app::work::Task;
use crate::base::Result;
use crate::trace::Bitmap;

/// The longest side of the texture, in pixels.
const LONGEST_SIDE: usize = 4096;

#[derive(Default)]
pub struct BackdropTexture {
    /// The file that the texture shows, or will once it is decoded.
    source: Option<Arc<[u8]>>,
    decoding: Option<Task<ColorImage>>,
    texture: Option<TextureHandle>,
}

impl BackdropTexture {
    pub fn paint(&mut self, painter: &Painter, editor: &mut Editor) {
        let Some(backdrop) = editor.document.settings().backdrop.clone() else {
            *self = Self::default();
            return;
        };
        if !self.source.as_ref().is_some_and(|source| Arc::ptr_eq(source, &backdrop.bytes)) {
            let (bytes, side) = (backdrop.bytes.clone(), editor.ctx.input(|input| input.max_texture_side));
            let decoding = Some(Task::start(&editor.ctx, move || pixels(&bytes, side.min(LONGEST_SIDE) as u32)));
            *self = Self { source: Some(backdrop.bytes.clone()), decoding, texture: None };
        }
        if let Some(result) = self.decoding.as_ref().and_then(Task::poll) {
            let image = editor.report(result.map_err(|error| error.at("the picture to trace")));
            self.texture = image.map(|image| editor.ctx.load_texture("backdrop", image, TextureOptions::LINEAR));
            self.decoding = None;
        }
        let place = editor.view.screen_rect(backdrop.place);
        let shown = place.intersect(editor.view.canvas());
        if let Some(texture) = self.texture.as_ref().filter(|_| shown.is_positive()) {
            let whole = Rect::from_min_max(pos2(0.0, 0.0), pos2(1.0, 1.0));
            let part = egui::emath::RectTransform::from_to(place, whole).transform_rect(shown);
            painter.image(texture.id(), shown, part, Color32::WHITE.gamma_multiply(backdrop.opacity as f32));
        }
    }
}

fn pixels(bytes: &[u8], longest_side: u32) -> Result<ColorImage> {
    Ok(photo::image_of(&Bitmap::decode(bytes)?, longest_side as usize))
}
