//! The export dialog: a format, the choices that it offers, and a preview.

use std::path::Path;
use std::sync::Arc;

use egui::{Button, Checkbox, TextureHandle, Ui};
use kurbo::Size;

use super::export_layout::layout_rows;
use super::flattening::{finishing_rows, flatten_box, strokes_row};
use super::thumbnail;
use crate::app::editor::Editor;
use crate::app::editor::dialog::{Dialog, Flow, entered};
use crate::app::files::{self, FileRequest};
use crate::app::widgets::{self, button_row, length, primary_button, row};
use crate::app::work::AsyncPreview;
use crate::base::Result;
use crate::document::Document;
use crate::formats::{self, DxfLayers, DxfVersion, Flattening, Format, Layout, WriteOptions};
use crate::picture::{Notes, Picture};

/// The formats on offer, and what each is for.
const FORMATS: [(Format, &str); 9] = [
    (Format::Svg, "For the web, other editors and most cutters. Keeps curves."),
    (Format::Pdf, "For printing and sharing. Keeps curves."),
    (Format::Png, "Pixels, on a transparent background."),
    (Format::Dxf, "For CAD and laser cutters: lines, arcs and circles in millimetres."),
    (Format::Hpgl, "For plotters and vinyl cutters, with a pen for each colour."),
    (Format::Eps, "For print shops and older programs. Keeps curves."),
    (Format::Emf, "For office programs."),
    (Format::Wmf, "For older Windows programs. Curves become chords."),
    (Format::GeoJson, "For GIS and scripts: valid polygons. Curves become chords."),
];

/// The width of the choices, in points.
const CHOICES_WIDTH: f32 = 394.0;

/// What is kept from one export to the next, for as long as the editor runs.
#[derive(Clone, PartialEq)]
struct Choices {
    format: Format,
    options: WriteOptions,
    width_px: u32,
    flatten: bool,
    flattening: Flattening,
}

/// What can be exported: the drawing, or its selection.
pub struct Subject {
    document: Document,
    picture: Picture,
    /// Of what is drawn, with its ink.
    size: Size,
}

pub struct ExportDialog {
    choices: Choices,
    whole: Arc<Subject>,
    selection: Option<Arc<Subject>>,
    is_selection_alone: bool,
    /// With the size of the result.
    preview: AsyncPreview<(Layout, Option<Flattening>, bool), (TextureHandle, Size)>,
}

impl Subject {
    pub fn of(document: Document) -> Self {
        let picture = Picture::of(&document);
        let size = Layout { crops: true, ..Layout::default() }.subject(&picture).size();
        Self { document, picture, size }
    }

    /// The size of what a layout places.
    fn size_in(&self, layout: &Layout) -> Size {
        self.picture.page.filter(|_| layout.paper.is_none() && !layout.crops).map_or(self.size, |page| page.size())
    }
}

fn memory() -> egui::Id {
    egui::Id::unique("export choices")
}

impl ExportDialog {
    pub fn new(editor: &Editor, whole: Subject, selection: Option<Subject>) -> Self {
        let mut choices = editor.ctx.data(|data| data.get_temp(memory())).unwrap_or_else(|| Choices {
            format: Format::Svg,
            options: WriteOptions::default(),
            width_px: 2000,
            flatten: false,
            flattening: Flattening::default(),
        });
        // A size was meant for the drawing as it was then. A scale on a sheet still holds.
        choices.options.layout.factor.take_if(|_| choices.options.layout.paper.is_none());
        let (whole, selection) = (Arc::new(whole), selection.map(Arc::new));
        Self { choices, whole, selection, is_selection_alone: false, preview: AsyncPreview::default() }
    }

    fn subject(&self) -> &Arc<Subject> {
        self.selection.as_ref().filter(|_| self.is_selection_alone).unwrap_or(&self.whole)
    }

    fn placing_rows(&mut self, ui: &mut Ui, editor: &Editor) {
        ui.horizontal(|ui| {
            ui.add_enabled(self.selection.is_some(), Checkbox::new(&mut self.is_selection_alone, "Selection alone"));
            if self.subject().picture.page.is_some() && self.choices.options.layout.paper.is_none() {
                ui.checkbox(&mut self.choices.options.layout.crops, "Around the drawing, not the page");
            }
        });
        let (size, scale) =
            (self.subject().size_in(&self.choices.options.layout), editor.document.settings().measure.scale);
        layout_rows(ui, &mut self.choices.options.layout, size, scale, editor.preferences.unit);
    }

    fn follow_preview(&mut self, ctx: &egui::Context) {
        let (layout, tolerance) = (self.choices.options.layout, self.choices.options.tolerance);
        let (flattening, subject) = (self.choices.flatten.then_some(self.choices.flattening), self.subject().clone());
        self.preview.follow(ctx, (layout, flattening, self.is_selection_alone), || {
            let ctx = ctx.clone();
            move || {
                let mut picture = subject.picture.clone();
                if let Some(flattening) = flattening {
                    picture = flattening.apply(picture, tolerance)?.0;
                }
                layout.apply(&mut picture)?;
                let frame = picture.frame();
                Ok((thumbnail::render(&ctx, picture, frame)?, frame.size()))
            }
        });
    }

    fn format_rows(&mut self, ui: &mut Ui, editor: &Editor) {
        let (unit, Choices { format, options, width_px, .. }) = (editor.preferences.unit, &mut self.choices);
        for five in FORMATS.chunks(5) {
            ui.horizontal(|ui| {
                for &(choice, _) in five {
                    if ui.add_sized([74.0, 24.0], Button::new(choice.name()).selected(*format == choice)).clicked() {
                        *format = choice;
                    }
                }
            });
        }
        ui.weak(FORMATS.iter().find(|entry| entry.0 == *format).map_or("", |entry| entry.1));
        ui.separator();
        if *format == Format::Png {
            row(ui, "Pixels", |ui| {
                ui.add(widgets::count(ui, width_px).range(1..=100_000).speed(8)).accessible_name("Width in pixels");
                if let Some((_, size)) = self.preview.latest() {
                    ui.label(format!("× {}", (f64::from(*width_px) * size.height / size.width).round().max(1.0)));
                    ui.weak(format!("{:.0} dpi", f64::from(*width_px) / size.width * 25.4));
                }
            });
        }
        if matches!(format, Format::GeoJson | Format::Dxf | Format::Hpgl | Format::Wmf | Format::Emf) {
            row(ui, "Tolerance", |ui| length(ui, "Tolerance", &mut options.tolerance, 1e-6..=100.0, unit))
                .on_hover_text("How far chords and fitted arcs may stray from a curve");
        }
        if *format == Format::Dxf {
            row(ui, "Layers", |ui| {
                ui.selectable_value(&mut options.dxf.layers, DxfLayers::Auto, "Automatic")
                    .on_hover_text("Imported layers by name, and what was drawn here by colour");
                ui.selectable_value(&mut options.dxf.layers, DxfLayers::Name, "By name");
                ui.selectable_value(&mut options.dxf.layers, DxfLayers::Color, "By colour");
            });
            row(ui, "Release", |ui| {
                ui.selectable_value(&mut options.dxf.version, DxfVersion::R2004, "2004");
                ui.selectable_value(&mut options.dxf.version, DxfVersion::R12, "12, for old machines");
            });
        }
        if matches!(format, Format::Dxf | Format::Hpgl) {
            ui.checkbox(&mut options.cut_once, "Cut shared edges once")
                .on_hover_text("In long chains. Otherwise every contour is closed, and a shared edge is cut twice.");
        }
        if *format == Format::Svg {
            ui.checkbox(&mut options.clean, "Clean, for a client").on_hover_text(
                "Named layers, whole paths and short numbers, with nothing hidden. It does not read back exactly.",
            );
        }
        if *format == Format::Pdf || (*format == Format::Svg && !options.clean) {
            ui.checkbox(&mut options.bare, "Contours only, for a cutter")
                .on_hover_text("Leaves out the hidden lines that keep seams from showing on a screen");
        }
    }
}

impl Dialog for ExportDialog {
    fn title(&self) -> String {
        "Export".into()
    }

    fn ui(&mut self, ui: &mut Ui, editor: &mut Editor) -> Flow {
        // Enter in a field only ends the typing.
        let confirmed = !ui.ctx().text_edit_focused() && entered(ui);
        let unit = editor.preferences.unit;
        ui.set_width(thumbnail::SIDE + CHOICES_WIDTH + 24.0);
        ui.horizontal_top(|ui| {
            ui.vertical(|ui| {
                ui.set_width(thumbnail::SIDE);
                let is_clear = matches!(self.choices.format, Format::Png | Format::Svg);
                thumbnail::show(ui, self.preview.latest().map(|it| &it.0), is_clear, self.preview.is_working());
                self.preview.status(ui, |ui, (_, size)| {
                    ui.label(format!("{} × {}", unit.number(size.width), unit.format(size.height)));
                });
            });
            ui.add_space(8.0);
            ui.vertical(|ui| {
                ui.set_width(CHOICES_WIDTH);
                self.format_rows(ui, editor);
                self.placing_rows(ui, editor);
                flatten_box(ui, &mut self.choices.flatten);
                if self.choices.flatten {
                    strokes_row(ui, &mut self.choices.flattening.strokes);
                    finishing_rows(ui, &mut self.choices.flattening, unit);
                }
            });
        });
        self.follow_preview(&editor.ctx);
        button_row(ui, |ui| {
            if primary_button(ui, "Export…").clicked() || confirmed {
                editor.ctx.data_mut(|data| data.insert_temp(memory(), self.choices.clone()));
                self.choices.clone().export(self.subject().clone(), editor);
                return Flow::Close;
            }
            if ui.button("Cancel").clicked() { Flow::Close } else { Flow::Stay }
        })
    }
}

impl Choices {
    /// Asks where to write, and writes there.
    fn export(self, subject: Arc<Subject>, editor: &mut Editor) {
        // A name typed with the extension of another format gets that format.
        let formats =
            [self.format].into_iter().chain(FORMATS.iter().map(|entry| entry.0).filter(|&f| f != self.format));
        let filters: Vec<_> = formats.map(|format| (format.name(), format.extensions())).collect();
        editor.choose_file(FileRequest::save("Export", &filters, &editor.name), |file, editor| {
            let name = files::file_name(&file);
            editor.spawn(
                format!("Exporting {name}"),
                move || self.write(&file, &subject.document),
                move |notes, editor| {
                    editor.messages.notice(format!("Exported {name}"));
                    files::tell(editor, &notes);
                },
            );
        });
    }

    fn write(self, file: &Path, document: &Document) -> Result<Notes> {
        let options = WriteOptions { width_px: Some(self.width_px), ..self.options };
        if !self.flatten {
            return formats::write(file, document, &options);
        }
        let (flat, mut notes) = self.flattening.apply(Picture::of(document), options.tolerance)?;
        notes.merge(formats::write_picture(file, &flat, &options)?);
        Ok(notes)
    }
}
