//! Trimming all short overhangs at once.

use egui::Ui;

use crate::app::editor::dialog::{Dialog, Flow, entered};
use crate::app::editor::{Editor, State};
use crate::app::widgets;
use crate::app::widgets::annotator::are_few;
use crate::app::widgets::{Annotator, theme};
use crate::app::work::AsyncPreview;
use crate::base::limits::COORDINATE;
use crate::document::{Command, overhangs};
use crate::geometry::Path;

pub fn trim(editor: &mut Editor) {
    editor.open_dialog(TrimDialog::default());
}

struct TrimDialog {
    shorter_than: f64,
    overhangs: AsyncPreview<(State, f64), Vec<Path>>,
}

impl Default for TrimDialog {
    fn default() -> Self {
        Self { shorter_than: 5.0, overhangs: AsyncPreview::default() }
    }
}

impl Dialog for TrimDialog {
    fn title(&self) -> String {
        "Trim overhangs".into()
    }

    fn has_preview(&self) -> bool {
        true
    }

    fn annotate(&self, annotator: &Annotator<'_>) {
        for path in self.overhangs.latest().filter(|paths| are_few(*paths)).into_iter().flatten() {
            annotator.highlight(path, theme::DANGER);
        }
    }

    fn ui(&mut self, ui: &mut Ui, editor: &mut Editor) -> Flow {
        // Enter in the field only ends the typing, so that the preview can be seen.
        let confirmed = !ui.ctx().text_edit_focused() && entered(ui);
        ui.set_width(244.0);
        ui.label("Removes the ends that stick out past a crossing on this layer.");
        widgets::row(ui, "Shorter than", |ui| {
            widgets::length(ui, "Longest overhang", &mut self.shorter_than, 0.0..=COORDINATE, editor.unit())
        });
        let shorter_than = self.shorter_than;
        self.overhangs.follow(&editor.ctx, (editor.state(), shorter_than), || {
            let map = editor.document.layer().map.clone();
            move || Ok(overhangs(&map, shorter_than).iter().map(|edge| map.path_along(edge)).collect())
        });
        self.overhangs.status(ui, |ui, paths| match paths.len() {
            0 => ui.weak("No overhang is that short."),
            1 => ui.label("1 overhang goes, shown in red."),
            count => ui.label(format!("{count} overhangs go, shown in red.")),
        });
        widgets::button_row(ui, |ui| {
            if widgets::primary_button(ui, "Trim").clicked() || confirmed {
                editor.apply_long("Trimming", Command::Trim { shorter_than: self.shorter_than });
                return Flow::Close;
            }
            if ui.button("Cancel").clicked() { Flow::Close } else { Flow::Stay }
        })
    }
}
