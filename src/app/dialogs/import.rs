//! The import dialog: how a picture becomes layers, with a preview.

use std::collections::BTreeSet;
use std::sync::Arc;

use egui::{Color32, ColorImage, ScrollArea, Sense, Stroke, StrokeKind, TextureHandle, TextureOptions, Ui};

use super::flattening::{finishing_rows, flatten_box, strokes_row};
use crate::app::editor::Editor;
use crate::app::editor::dialog::{Dialog, Flow, entered};
use crate::app::files;
use crate::app::widgets::{button_row, length, primary_button, row, theme};
use crate::app::work::AsyncPreview;
use crate::base::{Result, progress};
use crate::document::{Document, Layer, Settings};
use crate::formats::{Flattening, png};
use crate::geometry::{Affine, Rect, Vec2};
use crate::picture::Picture;

/// The side of the preview, in points.
const PREVIEW: f32 = 300.0;

pub struct ImportDialog {
    /// For the new layers.
    name: String,
    picture: Arc<Picture>,
    /// Of the page, or else of the shapes, before scaling.
    size: Vec2,
    choices: Choices,
    imported: AsyncPreview<Choices, Imported>,
}

#[derive(Clone, Copy, PartialEq)]
struct Choices {
    scale: f64,
    flatten: bool,
    /// Its strokes apply without flattening too.
    flattening: Flattening,
}

struct Imported {
    layers: Vec<Layer>,
    preview: TextureHandle,
    summary: String,
    notes: Vec<String>,
}

impl ImportDialog {
    pub fn new(name: String, picture: Picture) -> Self {
        let bounds = picture.page.or_else(|| picture.bounds());
        Self {
            name,
            size: bounds.unwrap_or_default().size().to_vec2(),
            picture: Arc::new(picture),
            choices: Choices { scale: 1.0, flatten: false, flattening: Flattening::default() },
            imported: AsyncPreview::default(),
        }
    }

    fn show_preview(&self, ui: &mut Ui) {
        let (area, _) = ui.allocate_exact_size(egui::Vec2::splat(PREVIEW), Sense::hover());
        ui.painter().rect_filled(area, 6, theme::desk(ui.visuals()));
        if let Some(Imported { preview, .. }) = self.imported.latest() {
            let size = preview.size_vec2() * (PREVIEW - 16.0) / preview.size_vec2().max_elem();
            let paper = egui::Rect::from_center_size(area.center(), size);
            ui.painter().rect(
                paper,
                0,
                theme::PAPER,
                Stroke::new(1.0, Color32::from_black_alpha(40)),
                StrokeKind::Outside,
            );
            egui::Image::new(preview).paint_at(ui, paper);
        }
        if self.imported.is_working() {
            egui::Spinner::new().paint_at(ui, egui::Rect::from_center_size(area.center(), egui::Vec2::splat(32.0)));
        }
    }

    fn show_choices(&mut self, ui: &mut Ui, editor: &Editor) {
        let (unit, choices) = (editor.preferences.unit, &mut self.choices);
        for (name, side) in [("Width", self.size.x), ("Height", self.size.y)] {
            let mut scaled = side * choices.scale;
            let field = |ui: &mut Ui| length(ui, name, &mut scaled, 0.001..=1e9, unit);
            if ui.add_enabled_ui(side > 0.0, |ui| row(ui, name, field)).inner.changed() {
                choices.scale = scaled / side;
            }
        }
        strokes_row(ui, &mut choices.flattening.strokes);
        flatten_box(ui, &mut choices.flatten);
        ui.add_enabled_ui(choices.flatten, |ui| finishing_rows(ui, &mut choices.flattening, unit));
        ui.separator();
        self.imported.status(ui, |ui, imported| {
            ui.label(&imported.summary);
            ScrollArea::vertical().max_height(70.0).show(ui, |ui| {
                imported.notes.iter().for_each(|note| drop(ui.colored_label(ui.visuals().warn_fg_color, note)));
            });
        });
    }
}

impl Dialog for ImportDialog {
    fn title(&self) -> String {
        format!("Import {}", self.name)
    }

    fn ui(&mut self, ui: &mut Ui, editor: &mut Editor) -> Flow {
        // Enter in a field only ends the typing.
        let confirmed = !ui.ctx().text_edit_focused() && entered(ui);
        ui.set_width(PREVIEW + 260.0);
        ui.horizontal_top(|ui| {
            self.show_preview(ui);
            ui.add_space(8.0);
            ui.vertical(|ui| self.show_choices(ui, editor));
        });
        let (choices, tolerance) = (self.choices, editor.document.settings().tolerance);
        self.imported.follow(&editor.ctx, choices, || {
            let (ctx, picture, name) = (editor.ctx.clone(), self.picture.clone(), self.name.clone());
            move || choices.import(&picture, &name, tolerance, &ctx)
        });
        button_row(ui, |ui| {
            let ready = self.imported.current();
            let pressed = ui.add_enabled_ui(ready.is_some(), |ui| primary_button(ui, "Import")).inner.clicked();
            if let Some(imported) = ready.filter(|_| pressed || confirmed) {
                files::add_layers(editor, imported.layers.clone());
                return Flow::Close;
            }
            if ui.button("Cancel").clicked() { Flow::Close } else { Flow::Stay }
        })
    }
}

impl Choices {
    fn import(self, picture: &Picture, name: &str, tolerance: f64, ctx: &egui::Context) -> Result<Imported> {
        let mut picture = picture.clone();
        picture.transform(Affine::scale(self.scale));
        let (page, mut notes) = (picture.page, picture.notes.clone());
        let layers = if self.flatten {
            let (mut artwork, more) = self.flattening.apply(picture, tolerance)?;
            notes.merge(more);
            match &mut artwork.layers[..] {
                [only] => only.name = name.to_owned(),
                plates => plates.iter_mut().for_each(|plate| plate.name = format!("{name} {}", plate.name)),
            }
            artwork.to_document()?.into_layers()
        } else {
            vec![Layer::new(name, picture.to_map(self.flattening.strokes, tolerance)?)]
        };
        progress::stage("drawing the preview")?;
        let document = Document::new(layers, Settings { page, ..Settings::default() });
        let artwork = Picture::of(&document);
        let preview = ctx.load_texture("import preview", thumbnail(&artwork)?, TextureOptions::LINEAR);
        Ok(Imported { layers: document.into_layers(), preview, summary: summary(&artwork), notes: notes.lines() })
    }
}

/// With two pixels to the point, for sharp screens.
fn thumbnail(artwork: &Picture) -> Result<ColorImage> {
    let frame = artwork.frame();
    let pixel = frame.size().max_side() / f64::from(2.0 * PREVIEW);
    let frame = Rect::from_center_size(frame.center(), (frame.width().max(pixel), frame.height().max(pixel)));
    let pixmap = png::rasterise(artwork, frame, Some((frame.width() / pixel).round() as u32))?;
    Ok(ColorImage::from_rgba_premultiplied([pixmap.width() as usize, pixmap.height() as usize], pixmap.data()))
}

fn summary(artwork: &Picture) -> String {
    let paints = artwork.shapes.iter().filter_map(|shape| shape.fill.color());
    let lines = artwork.shapes.iter().filter(|shape| shape.ink.is_some()).count();
    let counts =
        [(paints.clone().count(), "region"), (paints.collect::<BTreeSet<_>>().len(), "colour"), (lines, "line")];
    counts.map(|(count, noun)| format!("{count} {noun}{}", if count == 1 { "" } else { "s" })).join(", ")
}
