//! The export dialog: a format, and the choices that it offers.

use std::path::Path;

use egui::{Button, DragValue, Ui};

use super::flattening::{finishing_rows, flatten_box, strokes_row};
use crate::app::editor::Editor;
use crate::app::editor::dialog::{Dialog, Flow, entered};
use crate::app::files::{self, FileRequest};
use crate::app::widgets::{button_row, length, primary_button, row};
use crate::base::Result;
use crate::document::Document;
use crate::formats::{self, DxfLayers, DxfVersion, Flattening, Format, WriteOptions};
use crate::geometry::Vec2;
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

/// What is kept from one export to the next, for as long as the editor runs.
#[derive(Clone)]
struct Choices {
    format: Format,
    options: WriteOptions,
    width_px: u32,
    flatten: bool,
    flattening: Flattening,
}

pub struct ExportDialog {
    choices: Choices,
    /// Of the page, or else of the drawing.
    size: Vec2,
}

fn memory() -> egui::Id {
    egui::Id::unique("export choices")
}

impl ExportDialog {
    pub fn new(editor: &Editor, size: Vec2) -> Self {
        let choices = editor.ctx.data(|data| data.get_temp(memory())).unwrap_or_else(|| Choices {
            format: Format::Svg,
            options: WriteOptions::default(),
            width_px: 2000,
            flatten: false,
            flattening: Flattening::default(),
        });
        Self { choices, size }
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
        row(ui, "Size", |ui| ui.label(format!("{} × {}", unit.number(self.size.x), unit.format(self.size.y))));
        if *format == Format::Png {
            row(ui, "Pixels", |ui| {
                ui.add(DragValue::new(width_px).range(1..=100_000).speed(8).update_while_editing(false))
                    .accessible_name("Width in pixels");
                ui.label(format!("× {}", (f64::from(*width_px) * self.size.y / self.size.x).round().max(1.0)));
                ui.weak(format!("{:.0} dpi", f64::from(*width_px) / self.size.x * 25.4));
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
        if matches!(format, Format::Svg | Format::Pdf) {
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
        ui.set_width(394.0);
        self.format_rows(ui, editor);
        flatten_box(ui, &mut self.choices.flatten);
        if self.choices.flatten {
            strokes_row(ui, &mut self.choices.flattening.strokes);
            finishing_rows(ui, &mut self.choices.flattening, editor.preferences.unit);
        }
        button_row(ui, |ui| {
            if primary_button(ui, "Export…").clicked() || confirmed {
                editor.ctx.data_mut(|data| data.insert_temp(memory(), self.choices.clone()));
                self.choices.clone().export(editor);
                return Flow::Close;
            }
            if ui.button("Cancel").clicked() { Flow::Close } else { Flow::Stay }
        })
    }
}

impl Choices {
    /// Asks where to write, and writes there.
    fn export(self, editor: &mut Editor) {
        // A name typed with the extension of another format gets that format.
        let formats =
            [self.format].into_iter().chain(FORMATS.iter().map(|entry| entry.0).filter(|&f| f != self.format));
        let filters: Vec<_> = formats.map(|format| (format.name(), format.extensions())).collect();
        editor.choose_file(FileRequest::save("Export", &filters, &editor.name), |file, editor| {
            let (snapshot, name) = (editor.document.snapshot(), files::file_name(&file));
            editor.spawn(
                format!("Exporting {name}"),
                move || self.write(&file, &snapshot),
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
        let (artwork, mut notes) = self.flattening.apply(Picture::of(document), options.tolerance)?;
        notes.merge(formats::write_picture(file, &artwork, &options)?);
        Ok(notes)
    }
}
