//! Shifting a family of tints. The drawing itself is the preview.

use egui::{Key, Modifiers, Popup, Slider, Ui};

use crate::app::editor::dialog::{Dialog, Flow, entered};
use crate::app::editor::{Editor, Request};
use crate::app::widgets::{self, picker};
use crate::document::Command;
use crate::picture::{Color, TintShift};

/// Opens the dialog for the family of a colour.
pub fn shift_tints(editor: &mut Editor, from: Color) {
    editor.open_dialog(Tints(TintShift { from, to: from, hue_range: TintShift::USUAL_RANGE }));
}

struct Tints(TintShift);

impl Dialog for Tints {
    fn title(&self) -> String {
        "Shift tints".into()
    }

    fn has_preview(&self) -> bool {
        true
    }

    fn ui(&mut self, ui: &mut Ui, editor: &mut Editor) -> Flow {
        let confirmed = !ui.ctx().text_edit_focused() && entered(ui);
        let escaped =
            !Popup::is_any_open(ui.ctx()) && ui.input_mut(|input| input.consume_key(Modifiers::NONE, Key::Escape));
        let (before, shift) = (self.0, &mut self.0);
        ui.set_width(244.0);
        ui.horizontal(|ui| {
            widgets::color_button(ui, "Family", &mut shift.from);
            ui.label("and its lighter and darker tints go to:");
        });
        picker::picker(ui, &mut shift.to);
        widgets::row(ui, "Hues within", |ui| {
            ui.add(Slider::new(&mut shift.hue_range, 0.0..=180.0).suffix("°").integer())
        });
        if *shift != before {
            editor.carry_out(Request::Rewind);
            editor.carry_out(Request::Amend(Command::ShiftTints(*shift)));
        }
        widgets::button_row(ui, |ui| {
            if widgets::primary_button(ui, "Shift").clicked() || confirmed {
                editor.carry_out(Request::Commit);
            } else if ui.button("Cancel").clicked() || escaped {
                editor.carry_out(Request::Abort);
            } else {
                return Flow::Stay;
            }
            Flow::Close
        })
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::app::harness::Driver;

    #[test]
    fn the_shift_shows_at_once_and_is_one_step_or_none() {
        let mut driver = Driver::with_script("rect 0 0 10 10\nrect 10 0 20 10\nfill 5 5 red\nfill 15 5 #ff8080");
        for last in ["Cancel", "Shift"] {
            shift_tints(driver.editor(), Color::rgb(255, 0, 0));
            driver.settle();
            driver.enter("Hex or name", "lime");
            driver.enter("Hex or name", "blue");
            driver.assert_paint(&[("blue", 100.0), ("#8080ff", 200.0)]);
            driver.press(last);
            assert_eq!(driver.editor().is_modified(), last == "Shift");
        }
        driver.shortcut(Modifiers::COMMAND, Key::Z);
        assert!(!driver.editor().is_modified());
    }
}
