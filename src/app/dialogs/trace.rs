//! The trace dialog: a bitmap becomes a layer, shown over the original as the choices change.

use std::sync::Arc;

use egui::{Color32, ColorImage, ScrollArea, Sense, Slider, TextureHandle, TextureOptions, Ui, pos2};

use super::importing::summary;
use crate::app::editor::Editor;
use crate::app::editor::dialog::{Dialog, Flow, entered};
use crate::app::files::{self, FileRequest, PHOTOS, photo};
use crate::app::widgets::{button_row, length, number, primary_button, row, theme};
use crate::app::work::AsyncPreview;
use crate::base::{Result, progress};
use crate::document::{Command, Document, Layer, Settings};
use crate::formats::{self, Strokes, png};
use crate::geometry::Rect;
use crate::picture::Picture;
use crate::trace::{self, Background, Bitmap, MOST_COLORS, Mode, Options};

/// The side of the preview, in points, and how much it is enlarged while it is pressed.
const PREVIEW: f32 = 400.0;
const MAGNIFICATION: f32 = 3.0;
/// The longer side of its two pictures, in pixels.
const TEXTURE_SIDE: usize = (PREVIEW * MAGNIFICATION) as usize;

pub struct TraceDialog {
    /// For the new layer.
    name: String,
    original: Original,
    /// The file, unless the bitmap already lies under the drawing.
    file: Option<Arc<[u8]>>,
    choices: Choices,
    /// How much the trace covers the original in the preview, from 0 to 1.
    cover: f32,
    traced: AsyncPreview<Choices, Traced>,
}

struct Original {
    bitmap: Arc<Bitmap>,
    texture: TextureHandle,
}

#[derive(Clone, Copy, PartialEq)]
struct Choices {
    options: Options,
    /// Where the bitmap lies in the drawing.
    place: Rect,
}

struct Traced {
    layer: Layer,
    texture: TextureHandle,
    summary: String,
    notes: Vec<String>,
}

pub fn choose_bitmap(editor: &mut Editor) {
    editor.choose_file(FileRequest::open("Trace a bitmap", &[PHOTOS]), |file, editor| trace_file(editor, file));
}

/// Opens the dialog on a file, at the size that the file states.
pub fn trace_file(editor: &mut Editor, file: std::path::PathBuf) {
    let (ctx, name) = (editor.ctx.clone(), files::stem(&file));
    let work = move || {
        let bytes: Arc<[u8]> = formats::read_bytes(&file)?.into();
        Ok((Original::decode(&bytes, &ctx).map_err(|error| error.at(file.display()))?, bytes))
    };
    editor.spawn("Reading the picture", work, |(original, bytes), editor| {
        let place = original.bitmap.page(None);
        editor.open_dialog(TraceDialog::new(name, original, place, Some(bytes)));
    });
}

/// Opens the dialog on the picture under the drawing, where it lies.
pub fn trace_backdrop(editor: &mut Editor) {
    let Some(backdrop) = editor.document.settings().backdrop.clone() else { return };
    let (ctx, place) = (editor.ctx.clone(), backdrop.place);
    editor.spawn(
        "Reading the picture",
        move || Original::decode(&backdrop.bytes, &ctx),
        move |original, editor| {
            editor.open_dialog(TraceDialog::new("the picture".into(), original, place, None));
        },
    );
}

impl Original {
    fn decode(bytes: &[u8], ctx: &egui::Context) -> Result<Self> {
        let bitmap = Bitmap::decode(bytes)?;
        let texture =
            ctx.load_texture("bitmap to trace", photo::image_of(&bitmap, TEXTURE_SIDE), TextureOptions::LINEAR);
        Ok(Self { bitmap: Arc::new(bitmap), texture })
    }
}

impl TraceDialog {
    fn new(name: String, original: Original, place: Rect, file: Option<Arc<[u8]>>) -> Self {
        let choices = Choices { options: Options::default(), place };
        Self { name, original, file, choices, cover: 0.85, traced: AsyncPreview::default() }
    }

    fn show_preview(&mut self, ui: &mut Ui) {
        let (area, response) = ui.allocate_exact_size(egui::Vec2::splat(PREVIEW), Sense::drag());
        let painter = ui.painter_at(area);
        painter.rect_filled(area, 6, theme::desk(ui.visuals()));
        let size = self.choices.place.size();
        let shape = egui::vec2((size.width / size.max_side()) as f32, (size.height / size.max_side()) as f32);
        let mut paper = egui::Rect::from_center_size(area.center(), shape * (PREVIEW - 16.0));
        if let Some(pointer) = response.interact_pointer_pos().map(|pointer| paper.clamp(pointer)) {
            paper = egui::Rect::from_min_size(
                pointer + (paper.min - pointer) * MAGNIFICATION,
                paper.size() * MAGNIFICATION,
            );
        }
        let whole = egui::Rect::from_min_max(pos2(0.0, 0.0), pos2(1.0, 1.0));
        painter.rect_filled(paper, 0, theme::PAPER);
        painter.image(self.original.texture.id(), paper, whole, Color32::WHITE);
        if let Some(traced) = self.traced.latest() {
            painter.image(traced.texture.id(), paper, whole, Color32::WHITE.gamma_multiply(self.cover));
        }
        if self.traced.is_working() {
            egui::Spinner::new().paint_at(ui, egui::Rect::from_center_size(area.center(), egui::Vec2::splat(32.0)));
        }
        ui.horizontal(|ui| {
            let label = ui.label("Original");
            ui.add(Slider::new(&mut self.cover, 0.0..=1.0).show_value(false)).labelled_by(label.id);
            ui.label("Result");
            ui.add_space(12.0);
            ui.weak("Press the picture to magnify it");
        });
    }

    fn show_choices(&mut self, ui: &mut Ui, editor: &Editor) {
        let (unit, Choices { options, place }) = (editor.preferences.unit, &mut self.choices);
        row(ui, "Find", |ui| {
            ui.selectable_value(&mut options.mode, Mode::Colors, "Colours").on_hover_text("Faces of flat colour");
            ui.selectable_value(&mut options.mode, Mode::Lines, "Lines")
                .on_hover_text("The middles of a drawing's lines, ready for the fill tool");
        });
        if options.mode == Mode::Colors {
            let mut count = options.colors.map(|count| count as f64);
            optional_row(ui, "Colours", &mut count, 8.0, |ui, count| {
                ui.add(number(ui, count).range(1..=MOST_COLORS).speed(0.1));
            });
            options.colors = count.map(|count| count.round() as usize);
            let mut is_dropped = options.background == Background::Drop;
            row(ui, "", |ui| ui.checkbox(&mut is_dropped, "Drop the background"));
            options.background = if is_dropped { Background::Drop } else { Background::Keep };
        } else {
            optional_row(ui, "Gaps", &mut options.gap, place.size().max_side() / 100.0, |ui, gap| {
                length(ui, "Widest gap", gap, 0.0..=place.size().max_side(), unit);
            });
        }
        row(ui, "Detail", |ui| {
            ui.add(Slider::new(&mut options.detail, Options::DETAILS).logarithmic(true).max_decimals(1))
        });
        optional_row(ui, "Specks", &mut options.speck, 20.0, |ui, speck| {
            ui.add(number(ui, speck).range(0.0..=1e6).suffix(" px"))
                .on_hover_text("Spots of fewer pixels are left out");
            *speck = speck.round();
        });
        ui.add_enabled_ui(self.file.is_some(), |ui| {
            for (name, side) in [("Width", place.width()), ("Height", place.height())] {
                let mut wanted = side;
                if row(ui, name, |ui| length(ui, name, &mut wanted, 0.1..=1e6, unit)).changed() {
                    *place = place.with_size(place.size() * (wanted / side));
                }
            }
        });
        ui.separator();
        self.traced.status(ui, |ui, traced| {
            ui.label(&traced.summary);
            ScrollArea::vertical().max_height(120.0).show(ui, |ui| {
                for note in &traced.notes {
                    ui.colored_label(ui.visuals().warn_fg_color, note);
                }
            });
        });
    }

    /// Adds the layer in one undo step. A blank drawing takes the bitmap's page.
    fn accept(&self, layer: Layer, editor: &mut Editor) {
        let mut commands = vec![Command::AddLayer(Box::new(layer))];
        if files::is_blank(&editor.document) {
            commands.push(Command::SetPage(Some(self.choices.place)));
        }
        editor.close_view();
        editor.apply(Command::Batch(commands));
        editor.fit();
    }
}

/// A value that the tracer chooses, until the user unticks that and gets a field that starts at `first`.
fn optional_row(ui: &mut Ui, label: &str, value: &mut Option<f64>, first: f64, field: impl FnOnce(&mut Ui, &mut f64)) {
    row(ui, label, |ui| {
        let mut is_automatic = value.is_none();
        if ui.checkbox(&mut is_automatic, "Automatic").changed() {
            *value = (!is_automatic).then_some(first);
        }
        if let Some(value) = value {
            field(ui, value);
        }
    });
}

impl Dialog for TraceDialog {
    fn title(&self) -> String {
        format!("Trace {}", self.name)
    }

    fn ui(&mut self, ui: &mut Ui, editor: &mut Editor) -> Flow {
        // Enter in a field only ends the typing.
        let confirmed = !ui.ctx().text_edit_focused() && entered(ui);
        ui.set_width(PREVIEW + 280.0);
        ui.horizontal_top(|ui| {
            ui.vertical(|ui| self.show_preview(ui));
            ui.add_space(8.0);
            ui.vertical(|ui| self.show_choices(ui, editor));
        });
        let (choices, tolerance) = (self.choices, editor.document.settings().tolerance);
        self.traced.follow(&editor.ctx, choices, || {
            let (ctx, bitmap) = (editor.ctx.clone(), self.original.bitmap.clone());
            let name = if self.file.is_some() { self.name.clone() } else { "Traced picture".into() };
            move || choices.trace(&bitmap, &name, tolerance, &ctx)
        });
        button_row(ui, |ui| {
            let ready = self.traced.current();
            let pressed = ui.add_enabled_ui(ready.is_some(), |ui| primary_button(ui, "Trace")).inner.clicked();
            if let Some(traced) = ready.filter(|_| pressed || confirmed) {
                self.accept(traced.layer.clone(), editor);
                return Flow::Close;
            }
            let is_cancelled = ui.button("Cancel").clicked();
            if let Some(bytes) = &self.file
                && ui.button("Put it under the drawing").on_hover_text("To draw over by hand").clicked()
            {
                files::place_backdrop(editor, bytes.clone(), self.choices.place.size());
                return Flow::Close;
            }
            if is_cancelled { Flow::Close } else { Flow::Stay }
        })
    }
}

impl Choices {
    fn trace(self, bitmap: &Bitmap, name: &str, tolerance: f64, ctx: &egui::Context) -> Result<Traced> {
        let picture = trace::trace(bitmap, self.place, &self.options)?;
        let layer = Layer::new(name, picture.to_map(Strokes::Centerline, tolerance)?);
        progress::stage("drawing the preview")?;
        let document = Document::new(vec![layer.clone()], Settings::default());
        let shown = Picture::of(&document);
        let width = TEXTURE_SIDE as f64 * self.place.width() / self.place.size().max_side();
        let pixmap = png::rasterise(&shown, self.place, Some(width.ceil() as u32))?;
        let mut image =
            ColorImage::from_rgba_premultiplied([pixmap.width() as usize, pixmap.height() as usize], pixmap.data());
        for pixel in &mut image.pixels {
            *pixel = theme::PAPER.blend(*pixel);
        }
        let texture = ctx.load_texture("trace preview", image, TextureOptions::LINEAR);
        Ok(Traced { layer, texture, summary: summary(&shown), notes: picture.notes.lines() })
    }
}

#[cfg(test)]
mod tests {
    use image::{Rgb, RgbImage};

    use crate::app::harness::Driver;

    /// A pink square of 48 by 48 pixels with a black outline, on white, dropped on a new window.
    fn dropped() -> Driver {
        let pixel = |x: u32, y: u32| match x.min(y).min(95 - x).min(95 - y) {
            ..21 => Rgb([255, 255, 255]),
            21..24 => Rgb([0, 0, 0]),
            _ => Rgb([255, 200, 200]),
        };
        let (folder, mut driver) = (tempfile::tempdir().unwrap(), Driver::new());
        RgbImage::from_fn(96, 96, pixel).save(folder.path().join("sign.bmp")).unwrap();
        crate::app::dialogs::take_dropped(driver.editor(), folder.path().join("sign.bmp"));
        driver.wait_until(|driver| driver.shows("3 regions, 3 colours, 0 lines"));
        driver
    }

    #[test]
    fn a_dropped_bitmap_is_traced_at_the_chosen_size_in_one_undo_step() {
        let mut driver = dropped();
        driver.enter("Width", "96");
        driver.press("Drop the background");
        driver.wait_until(|driver| driver.shows("2 regions"));
        driver.press_when_enabled("Trace");
        driver.assert_paint(&[("#000000", 54.0 * 54.0 - 48.0 * 48.0), ("#ffc8c8", 48.0 * 48.0)]);
        assert_eq!(driver.editor().document.settings().page.map(|page| page.height().round()), Some(96.0));
        driver.shortcut(egui::Modifiers::COMMAND, egui::Key::Z);
        assert!(driver.info().faces == 0 && !driver.editor().document.can_undo());
    }

    #[test]
    fn the_picture_under_the_drawing_is_traced_where_it_lies() {
        let mut driver = dropped();
        driver.press("Put it under the drawing");
        let place = driver.editor().document.settings().backdrop.as_ref().unwrap().place;
        driver.press("Trace…");
        driver.wait_until(|driver| driver.shows("3 regions"));
        driver.press("Lines");
        driver.wait_until(|driver| driver.shows("0 regions, 0 colours, 1 line"));
        driver.press_when_enabled("Trace");
        let info = driver.info();
        assert!(info.faces == 1 && (info.length / place.width() - 4.0 * 51.0 / 96.0).abs() < 0.02, "{info:?}");
    }

    #[test]
    fn cancelling_leaves_no_trace() {
        let mut driver = dropped();
        driver.press("Cancel");
        assert!(driver.editor().dialogs.is_empty() && !driver.editor().document.can_undo());
    }
}
