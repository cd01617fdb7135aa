//! The Make dialog: cutting, plotting and stitching, with a preview of what the machine will do.
//!
//! Its settings live in the drawing. Nothing else there is changed.

mod fields;
mod plan;
mod rows;
mod stage;
#[cfg(test)]
mod tests;
mod threads;

use std::sync::Arc;

use egui::{Button, RichText, ScrollArea, Ui};

use crate::app::editor::Editor;
use crate::app::editor::dialog::{Dialog, Flow};
use crate::app::files::{self, FileRequest};
use crate::app::widgets::{button_row, primary_button, section, theme};
use crate::app::work::AsyncPreview;
use crate::document::{Command, Document};
use crate::formats::machine::{JobFormat, StitchFormat};
use crate::picture::Picture;
use crate::toolpath::{MakeSettings, Process};
use plan::{Plan, Request};
use stage::Stage;

const PROCESSES: [(Process, &str); 3] = [(Process::Cut, "Cut"), (Process::Plot, "Plot"), (Process::Stitch, "Stitch")];
/// The width of the choices, and what the dialog leaves of the window for its frame and its other rows, in points.
const CHOICES_WIDTH: f32 = 370.0;
const MARGINS: egui::Vec2 = egui::vec2(90.0, 170.0);
/// The largest that the dialog's body grows.
const LARGEST: egui::Vec2 = egui::vec2(1200.0, 760.0);
/// The height under the preview for the figures and the problems.
const REPORT_HEIGHT: f32 = 132.0;

pub struct MakeDialog {
    picture: Arc<Picture>,
    roles: rows::Roles,
    preview: AsyncPreview<Request, Arc<Plan>>,
    stage: Stage,
}

pub fn make(editor: &mut Editor) {
    let snapshot = editor.document.snapshot();
    let gather = move || Ok(Picture::of(&Document::new(snapshot.layers().to_vec(), snapshot.settings().clone())));
    editor.spawn("Measuring the drawing", gather, |mut picture, editor| {
        if picture.average_gradients() > 0 {
            editor.messages.warn("a machine has only flat colours, so each gradient counts as its average");
        }
        let roles = rows::Roles::of(&picture, &editor.document.settings().make.cut.through);
        let (picture, preview) = (Arc::new(picture), AsyncPreview::default());
        editor.open_dialog(MakeDialog { picture, roles, preview, stage: Stage::default() });
    });
}

/// The formats of a process, each with its name and its extension.
fn formats(process: Process) -> &'static [(&'static str, &'static [&'static str])] {
    if process == Process::Stitch { &StitchFormat::USUAL } else { &JobFormat::USUAL }
}

/// The place among [`formats`] of the one that is chosen.
fn chosen_format(settings: &MakeSettings) -> usize {
    formats(settings.process).iter().position(|(_, extensions)| extensions[0] == settings.format).unwrap_or(0)
}

fn is_gcode(settings: &MakeSettings) -> bool {
    formats(settings.process)[chosen_format(settings)].1[0] == "gcode"
}

impl MakeDialog {
    fn choices(&mut self, ui: &mut Ui, settings: &mut MakeSettings, editor: &Editor) {
        let unit = editor.preferences.unit;
        let plan = self.preview.latest().filter(|plan| plan.process() == settings.process);
        let size = self.picture.bounds().unwrap_or_default().size();
        let chosen = chosen_format(settings);
        ui.horizontal_wrapped(|ui| {
            for (index, (name, extensions)) in formats(settings.process).iter().enumerate() {
                if ui.selectable_label(index == chosen, *name).clicked() {
                    settings.format = extensions[0].to_owned();
                }
            }
        });
        ui.separator();
        match settings.process {
            Process::Cut => {
                self.roles.ui(ui, &mut settings.cut);
                rows::cut(ui, &mut settings.cut, unit);
            }
            Process::Plot => {
                fields::size(ui, &mut settings.plot_scale, size, unit);
                rows::plot(ui, &mut settings.plot, unit);
            }
            Process::Stitch => {
                fields::size(ui, &mut settings.stitch_scale, size, unit);
                threads::rows(ui, &mut settings.stitch, plan.and_then(|plan| plan.design()), unit);
            }
        }
        if let Some(plan) = plan.filter(|_| settings.process != Process::Stitch) {
            rows::tools(ui, &plan.tools, settings, unit);
        }
    }

    /// The figures, and the problems, each of which zooms to its place.
    fn report(&mut self, ui: &mut Ui, settings: &MakeSettings, editor: &Editor) {
        let stage = &mut self.stage;
        self.preview.status(ui, |ui, plan| {
            ui.label(plan.summary(settings, editor.preferences.unit));
            if let Some(refusal) = plan.refusal(settings) {
                ui.colored_label(theme::DANGER, refusal);
            }
            if plan.warnings.is_empty() {
                return;
            }
            section(ui, &format!("Problems: {}", plan.warnings.len()));
            let height = ui.spacing().interact_size.y;
            ScrollArea::vertical().id_salt("problems").show_rows(ui, height, plan.warnings.len(), |ui, shown| {
                for warning in &plan.warnings[shown] {
                    let text = RichText::new(&warning.message).color(ui.visuals().warn_fg_color);
                    let response = ui.add(Button::new(text).frame(false).truncate().min_size(egui::vec2(0.0, height)));
                    if let Some(at) = warning.at.filter(|_| response.clicked()) {
                        stage.zoom_to(at);
                    }
                }
            });
        });
    }
}

impl Dialog for MakeDialog {
    fn title(&self) -> String {
        "Make".into()
    }

    fn ui(&mut self, ui: &mut Ui, editor: &mut Editor) -> Flow {
        let mut settings = MakeSettings::clone(&editor.document.settings().make);
        let body = (ui.ctx().content_rect().size() - MARGINS).min(LARGEST).max(egui::vec2(2.0 * CHOICES_WIDTH, 300.0));
        ui.set_width(body.x);
        ui.horizontal_top(|ui| {
            ui.vertical(|ui| {
                let width = body.x - CHOICES_WIDTH - 24.0;
                ui.set_width(width);
                ui.set_height(body.y);
                let plan = self.preview.latest().filter(|plan| plan.process() == settings.process);
                self.stage.ui(ui, egui::vec2(width, body.y - REPORT_HEIGHT), plan, self.preview.is_working());
                self.report(ui, &settings, editor);
            });
            ui.add_space(8.0);
            ui.vertical(|ui| {
                ui.set_width(CHOICES_WIDTH);
                ui.set_height(body.y);
                ui.horizontal(|ui| {
                    for (process, name) in PROCESSES {
                        if ui
                            .add_sized([114.0, 26.0], Button::new(name).selected(settings.process == process))
                            .clicked()
                        {
                            settings.process = process;
                        }
                    }
                });
                ScrollArea::vertical()
                    .id_salt("choices")
                    .auto_shrink(false)
                    .show(ui, |ui| self.choices(ui, &mut settings, editor));
            });
        });
        if settings != *editor.document.settings().make {
            editor.adjust(Command::SetMake(Arc::new(settings.clone())));
        }
        // The drawing may have lost a layer or a colour since the settings named it.
        settings.cut.through.retain(|name| self.roles.has(name));
        let request = Request::of(&settings);
        self.preview.follow(&editor.ctx, request.clone(), || {
            let picture = self.picture.clone();
            move || request.plan(Picture::clone(&picture)).map(Arc::new)
        });
        button_row(ui, |ui| {
            let ready = self.preview.current().filter(|plan| plan.refusal(&settings).is_none());
            let is_clicked = ui.add_enabled_ui(ready.is_some(), |ui| primary_button(ui, "Write file…").clicked()).inner;
            if let Some(plan) = ready.filter(|_| is_clicked) {
                write(plan.clone(), settings.clone(), editor);
                return Flow::Close;
            }
            let is_closed = ui.button("Close").clicked();
            ui.weak(match settings.process {
                Process::Stitch => "This has not been sewn on a real machine. Try it on scrap first.",
                _ => "This has not been tried on a real machine. Try it on scrap first.",
            });
            if is_closed { Flow::Close } else { Flow::Stay }
        })
    }
}

/// Asks where to write, and writes there.
fn write(plan: Arc<Plan>, settings: MakeSettings, editor: &mut Editor) {
    // A name typed with the extension of another format gets that format.
    let mut filters = formats(settings.process).to_vec();
    filters[..=chosen_format(&settings)].rotate_right(1);
    editor.choose_file(FileRequest::save("Make", &filters, &editor.name), |file, editor| {
        let title = format!("Writing {}", files::file_name(&file));
        editor.spawn(
            title,
            move || plan.write(&file, &settings),
            |(written, notes), editor| {
                let names: Vec<String> = written.iter().map(|file| files::file_name(file)).collect();
                editor.messages.notice(format!("Wrote {}", names.join(", ")));
                files::tell(editor, &notes);
            },
        );
    });
}
