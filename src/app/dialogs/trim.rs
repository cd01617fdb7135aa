//! Trimming all short overhangs at once.

use egui::Ui;

use crate::app::editor::Editor;
use crate::app::editor::dialog::{Dialog, Flow, entered};
use crate::app::widgets;
use crate::base::limits::COORDINATE;
use crate::document::Command;

pub fn trim(editor: &mut Editor) {
    editor.open_dialog(TrimDialog::default());
}

struct TrimDialog {
    shorter_than: f64,
}

impl Default for TrimDialog {
    fn default() -> Self {
        Self { shorter_than: 5.0 }
    }
}

impl Dialog for TrimDialog {
    fn title(&self) -> String {
        "Trim overhangs".into()
    }

    fn ui(&mut self, ui: &mut Ui, editor: &mut Editor) -> Flow {
        ui.set_width(320.0);
        ui.label("Removes the ends that stick out past a crossing on this layer.");
        widgets::row(ui, "Shorter than", |ui| {
            widgets::length(ui, "Longest overhang", &mut self.shorter_than, 0.0..=COORDINATE, editor.unit())
        });
        widgets::button_row(ui, |ui| {
            if widgets::primary_button(ui, "Trim").clicked() || entered(ui) {
                editor.apply_long("Trimming", Command::Trim { shorter_than: self.shorter_than });
                return Flow::Close;
            }
            if ui.button("Cancel").clicked() { Flow::Close } else { Flow::Stay }
        })
    }
}
