//! The import dialog: which parts of a picture become layers, and how large, with a preview.

use std::collections::BTreeSet;
use std::num::NonZeroUsize;
use std::path::PathBuf;
use std::sync::Arc;

use egui::{ComboBox, Response, ScrollArea, Ui};

use super::flattening::{finishing_rows, flatten_box, strokes_row};
use super::importing::{Choices, Imported, Source};
use super::thumbnail;
use crate::app::editor::dialog::{Dialog, Flow, entered};
use crate::app::editor::{Editor, ImportNotes};
use crate::app::files;
use crate::app::widgets::measure::{ratio, unit_choice};
use crate::app::widgets::{self, Unit, button_row, length, number, primary_button, row, section, swatch};
use crate::app::work::AsyncPreview;
use crate::document::{Document, Measure, Settings};
use crate::formats::{Bitmaps, FILE_UNITS, Flattening, OffPage, ReadOptions, USUAL_DPI};
use crate::geometry::Vec2;
use crate::picture::{Color, Picture};

/// The room for the choices, the lists of layers and colours, and the notes, in points.
const CHOICES_WIDTH: f32 = 240.0;
const LISTS_WIDTH: f32 = 220.0;
const NOTES_HEIGHT: f32 = 100.0;
/// A picture with more colours is a painting, whose colours nobody ticks one by one.
const MOST_COLORS: usize = 64;

pub struct ImportDialog {
    source: Source,
    /// Of the page, or else of the shapes, as they were read.
    size: Vec2,
    colors: Vec<Color>,
    /// Whether the picture takes the place of the drawing, and does not join it.
    opens: bool,
    choices: Choices,
    imported: AsyncPreview<Choices, Imported>,
}

/// What a file's numbers are, which says how its size is put right.
#[derive(Clone, Copy, PartialEq)]
enum Numbers {
    Pixels,
    /// True lengths in some unit, as in a plan.
    Units,
    Other,
}

impl ImportDialog {
    pub fn new(name: String, picture: Picture) -> Self {
        let source = Source { name, file: None, options: ReadOptions::default(), picture: Arc::new(picture) };
        let choices = Choices {
            reading: ReadOptions::default(),
            skipped_layers: BTreeSet::new(),
            skipped_colors: BTreeSet::new(),
            merges_layers: false,
            factor: 1.0,
            measure: Measure::default(),
            close: 0.0,
            flatten: false,
            flattening: Flattening::default(),
        };
        let (size, colors) = size_and_colors(&source.picture);
        Self { source, size, colors, opens: false, choices, imported: AsyncPreview::default() }
    }

    /// For a picture that was read from `file` by `options`. One that does not `open` joins a drawing
    /// that has this `measure`.
    pub fn of_file(file: PathBuf, options: ReadOptions, picture: Picture, opens: bool, measure: Measure) -> Self {
        let mut dialog = Self { opens, ..Self::new(files::stem(&file), picture) };
        (dialog.source.file, dialog.source.options) = (Some(file), options.clone());
        dialog.choices.reading = options;
        if !opens && dialog.numbers() == Numbers::Units {
            dialog.choices.measure = measure;
        }
        dialog
    }

    fn numbers(&self) -> Numbers {
        let extension = self.source.file.as_ref().and_then(|file| file.extension()).unwrap_or_default();
        match extension.to_string_lossy().to_ascii_lowercase().as_str() {
            "svg" | "svgz" => Numbers::Pixels,
            "dxf" | "geojson" | "json" => Numbers::Units,
            _ => Numbers::Other,
        }
    }

    /// Takes the picture that the preview has read anew.
    fn follow_source(&mut self) {
        let Some(Imported { source, .. }) = self.imported.latest() else { return };
        if !Arc::ptr_eq(&source.picture, &self.source.picture) {
            if source.picture.layers != self.source.picture.layers {
                self.choices.skipped_layers.clear();
            }
            self.source = source.clone();
            (self.size, self.colors) = size_and_colors(&self.source.picture);
        }
    }

    fn reading_rows(&mut self, ui: &mut Ui) {
        let (numbers, picture, reading) = (self.numbers(), &self.source.picture, &mut self.choices.reading);
        if let Some(count) = picture.page_count.filter(|&count| count > 1) {
            row(ui, "Page", |ui| {
                let mut page = reading.page.map_or(1, NonZeroUsize::get);
                if ui.add(widgets::count(ui, &mut page).range(1..=count).speed(0.05)).changed() {
                    reading.page = NonZeroUsize::new(page);
                }
                ui.weak(format!("of {count}"));
            });
        }
        match numbers {
            Numbers::Pixels => row(ui, "Pixels", |ui| {
                let mut dpi = reading.dpi.unwrap_or(USUAL_DPI);
                if ui.add(number(ui, &mut dpi).range(1.0..=1e6)).accessible_name("Pixels to the inch").changed() {
                    reading.dpi = Some(dpi);
                }
                ui.weak("to the inch");
            }),
            Numbers::Units => row(ui, "Drawn in", |ui| {
                const STATED: &str = "As the file says";
                let symbol = FILE_UNITS.iter().find(|unit| Some(unit.1) == reading.unit).map_or(STATED, |unit| unit.0);
                ComboBox::from_id_salt("file units").width(130.0).selected_text(symbol).show_ui(ui, |ui| {
                    ui.selectable_value(&mut reading.unit, None, STATED);
                    for (symbol, size) in FILE_UNITS {
                        ui.selectable_value(&mut reading.unit, Some(size), symbol);
                    }
                });
            }),
            Numbers::Other => {}
        }
        if reading.bitmaps != Bitmaps::Skip || picture.notes.kinds_like("bitmap left out") > 0 {
            row(ui, "Bitmaps", |ui| {
                let choices =
                    [(Bitmaps::Skip, "Leave out"), (Bitmaps::Colors, "Trace colours"), (Bitmaps::Lines, "Trace lines")];
                let chosen = choices.iter().find(|choice| choice.0 == reading.bitmaps).map_or("", |choice| choice.1);
                ComboBox::from_id_salt("bitmaps").width(130.0).selected_text(chosen).show_ui(ui, |ui| {
                    for (choice, name) in choices {
                        ui.selectable_value(&mut reading.bitmaps, choice, name);
                    }
                });
            });
        }
        if let Some(other) = picture.other_size.as_ref().filter(|_| self.choices.factor == 1.0) {
            ui.colored_label(ui.visuals().warn_fg_color, "The size is a guess.");
            if ui.button(format!("Read it {}", other.reading)).clicked() {
                match numbers {
                    Numbers::Pixels => reading.dpi = Some((USUAL_DPI / other.factor).round()),
                    // The doubt is always about a file that was read in millimetres.
                    Numbers::Units => reading.unit = Some(other.factor),
                    Numbers::Other => self.choices.factor = other.factor,
                }
            }
        }
        if picture.page.is_some() && self.source.file.is_some() {
            let mut keeps = reading.off_page == OffPage::Keep;
            ui.checkbox(&mut keeps, "Keep what lies beside the page");
            reading.off_page = if keeps { OffPage::Keep } else { OffPage::Cut };
        }
    }

    fn size_rows(&mut self, ui: &mut Ui, usual: Unit) {
        let (is_plan, choices) = (self.numbers() == Numbers::Units, &mut self.choices);
        let unit = usual.measuring(Measure { scale: 1.0, ..choices.measure });
        for (name, side) in [("Width", self.size.x), ("Height", self.size.y)] {
            let mut scaled = side * choices.factor;
            let field = |ui: &mut Ui| length(ui, name, &mut scaled, 0.001..=1e9, unit);
            if ui.add_enabled_ui(side > 0.0, |ui| row(ui, name, field)).inner.changed() {
                choices.factor = scaled / side;
            }
        }
        if is_plan {
            row(ui, "Scale", |ui| ratio(ui, "Scale", &mut choices.measure.scale))
                .on_hover_text("A plan is drawn at this scale. Lengths and areas still read true.");
            if self.opens {
                row(ui, "Measure in", |ui| unit_choice(ui, &mut choices.measure.unit));
            }
        }
        row(ui, "Join ends", |ui| length(ui, "Join ends", &mut choices.close, 0.0..=1e9, unit))
            .on_hover_text("Loose ends that are up to this far apart are joined");
    }

    fn lists(&mut self, ui: &mut Ui) {
        let (layers, choices) = (&self.source.picture.layers, &mut self.choices);
        if layers.len() > 1 || layers.iter().any(|layer| !layer.visible) {
            section(ui, "Layers");
            ui.horizontal(|ui| {
                if ui.small_button("All").clicked() {
                    choices.skipped_layers.clear();
                }
                if ui.small_button("None").clicked() {
                    choices.skipped_layers = (0..layers.len()).collect();
                }
            });
            ScrollArea::vertical()
                .id_salt("layers")
                .min_scrolled_height(230.0)
                .max_height(230.0)
                .auto_shrink([false, true])
                .show(ui, |ui| {
                    ui.style_mut().wrap_mode = Some(egui::TextWrapMode::Truncate);
                    ui.spacing_mut().item_spacing.y = 0.0;
                    for (index, layer) in layers.iter().enumerate().rev() {
                        let name = if layer.name.is_empty() { "(on no layer)" } else { &layer.name };
                        let label = shortened(name) + if layer.visible { "" } else { " (hidden)" };
                        tick(ui, &mut choices.skipped_layers, index, &label).on_hover_text(name);
                    }
                });
            ui.checkbox(&mut choices.merges_layers, "Merge into one layer")
                .on_hover_text("Lines enclose a face only together with lines of their own layer");
        }
        if (2..=MOST_COLORS).contains(&self.colors.len()) {
            section(ui, "Colours");
            ScrollArea::vertical()
                .id_salt("colours")
                .min_scrolled_height(110.0)
                .max_height(110.0)
                .auto_shrink([false, true])
                .show(ui, |ui| {
                    ui.spacing_mut().item_spacing.y = 0.0;
                    for &color in &self.colors {
                        ui.horizontal(|ui| {
                            swatch(ui, &format!("Sample of {color}"), Some(color), egui::Vec2::splat(16.0), false);
                            tick(ui, &mut choices.skipped_colors, color, &color.to_string());
                        });
                    }
                });
        }
    }

    fn finish(&self, imported: &Imported, editor: &mut Editor) {
        let layers = imported.document.layers().to_vec();
        match self.source.file.as_ref().filter(|_| self.opens) {
            Some(file) => {
                let settings = Settings { measure: self.choices.measure, ..imported.document.settings().clone() };
                let mut document = Document::new(layers, settings);
                document.choose_top_visible();
                editor.preferences.remember(file);
                editor.set_document(document, self.source.name.clone(), None);
            }
            None => files::add_layers(editor, layers),
        }
        editor.import_notes = ImportNotes::of(self.source.name.clone(), imported.notes.clone(), None);
    }
}

fn size_and_colors(picture: &Picture) -> (Vec2, Vec<Color>) {
    (picture.page.or_else(|| picture.bounds()).unwrap_or_default().size().to_vec2(), picture.colors())
}

/// A long name without its middle. The layers of a plan often differ only at their ends.
fn shortened(name: &str) -> String {
    const KEPT: [usize; 2] = [5, 16];
    let letters: Vec<char> = name.chars().collect();
    if letters.len() <= KEPT[0] + KEPT[1] + 1 {
        return name.to_owned();
    }
    letters[..KEPT[0]].iter().chain(&['…']).chain(&letters[letters.len() - KEPT[1]..]).collect()
}

/// A box that is ticked unless its item is among the `skipped`.
fn tick<T: Ord>(ui: &mut Ui, skipped: &mut BTreeSet<T>, item: T, label: &str) -> Response {
    let response = ui.checkbox(&mut !skipped.contains(&item), label);
    if response.clicked() && !skipped.remove(&item) {
        skipped.insert(item);
    }
    response
}

impl Dialog for ImportDialog {
    fn title(&self) -> String {
        format!("{} {}", if self.opens { "Open" } else { "Import" }, self.source.name)
    }

    fn ui(&mut self, ui: &mut Ui, editor: &mut Editor) -> Flow {
        // Enter in a field only ends the typing.
        let confirmed = !ui.ctx().text_edit_focused() && entered(ui);
        self.follow_source();
        ui.set_width(thumbnail::SIDE + CHOICES_WIDTH + LISTS_WIDTH + 40.0);
        ui.horizontal_top(|ui| {
            ui.vertical(|ui| {
                ui.set_width(thumbnail::SIDE);
                // Room for the notes is kept, so that the dialog does not move under the pointer when they come.
                ui.set_min_height(thumbnail::SIDE + NOTES_HEIGHT + 40.0);
                thumbnail::show(ui, self.imported.latest().map(|it| &it.preview), false, self.imported.is_working());
                self.imported.status(ui, |ui, imported| {
                    ui.label(&imported.summary);
                    ScrollArea::vertical().max_height(NOTES_HEIGHT).show(ui, |ui| {
                        imported.notes.iter().for_each(|note| drop(ui.colored_label(ui.visuals().warn_fg_color, note)));
                    });
                });
            });
            ui.add_space(8.0);
            ui.vertical(|ui| {
                ui.set_width(CHOICES_WIDTH);
                self.reading_rows(ui);
                self.size_rows(ui, editor.preferences.unit);
                strokes_row(ui, &mut self.choices.flattening.strokes);
                flatten_box(ui, &mut self.choices.flatten);
                if self.choices.flatten {
                    finishing_rows(ui, &mut self.choices.flattening, editor.preferences.unit);
                }
            });
            ui.vertical(|ui| {
                ui.set_width(LISTS_WIDTH);
                self.lists(ui);
            });
        });
        let tolerance = editor.document.settings().tolerance;
        self.imported.follow(&editor.ctx, self.choices.clone(), || {
            let (ctx, source, choices) = (editor.ctx.clone(), self.source.clone(), self.choices.clone());
            move || choices.import(source, tolerance, &ctx)
        });
        button_row(ui, |ui| {
            let (ready, verb) = (self.imported.current(), if self.opens { "Open" } else { "Import" });
            let pressed = ui.add_enabled_ui(ready.is_some(), |ui| primary_button(ui, verb)).inner.clicked();
            if let Some(imported) = ready.filter(|_| pressed || confirmed) {
                self.finish(imported, editor);
                return Flow::Close;
            }
            if ui.button("Cancel").clicked() { Flow::Close } else { Flow::Stay }
        })
    }
}
