//! The settings that have no place beside the canvas.

use egui::Ui;

use crate::app::editor::Editor;
use crate::app::editor::dialog::{Dialog, Flow, close_button};
use crate::app::widgets;
use crate::app::widgets::theme::Theme;

pub struct PreferencesDialog;

impl Dialog for PreferencesDialog {
    fn title(&self) -> String {
        "Preferences".into()
    }

    fn ui(&mut self, ui: &mut Ui, editor: &mut Editor) -> Flow {
        let preferences = &mut editor.preferences;
        ui.set_width(380.0);
        widgets::row(ui, "Theme", |ui| {
            for (theme, name) in [(Theme::System, "As the system"), (Theme::Light, "Light"), (Theme::Dark, "Dark")] {
                ui.selectable_value(&mut preferences.theme, theme, name);
            }
        });
        widgets::row(ui, "Controls", |ui| {
            for scale in [0.85, 1.0, 1.25, 1.5, 2.0] {
                ui.selectable_value(&mut preferences.interface_scale, scale, format!("{:.0}%", scale * 100.0));
            }
        });
        widgets::row(ui, "Files", |ui| ui.checkbox(&mut preferences.system_dialogs, "Use the system's file dialogs"));
        close_button(ui)
    }
}
