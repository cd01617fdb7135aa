//! Fields for numbers and names.

use std::ops::RangeInclusive;

use egui::{TextEdit, Ui};

use super::Draft;
use crate::app::widgets::{self, row};
use crate::base::limits::COORDINATE;
use crate::compose::Name;
use crate::geometry::Point;

pub const ANY: RangeInclusive<f64> = -COORDINATE..=COORDINATE;

/// A number that has no unit, since a member scales it.
pub fn number(ui: &mut Ui, name: &str, value: &mut f64, range: RangeInclusive<f64>) {
    let speed = (value.abs() * 0.005).max(0.01);
    let field = widgets::number(ui, value).range(range).speed(speed);
    ui.add(field).on_hover_text(name).accessible_name(name);
}

pub fn angle(ui: &mut Ui, degrees: &mut f64) {
    let field = widgets::number(ui, degrees).speed(0.5).suffix("°");
    ui.add(field).accessible_name("Angle");
}

/// Two fields, called `NAME x` and `NAME y`.
pub fn point(ui: &mut Ui, name: &str, point: &mut Point) {
    number(ui, &format!("{name} x"), &mut point.x, ANY);
    number(ui, &format!("{name} y"), &mut point.y, ANY);
}

impl Draft<'_> {
    /// A row for a name. Gives the new one when the typing ends, with its spaces made hyphens.
    pub(super) fn name_row(&mut self, ui: &mut Ui, name: &Name) -> Option<Name> {
        let id = ui.scope_id().with("typed name");
        let mut text = ui.data_mut(|data| data.remove_temp(id)).unwrap_or_else(|| name.to_string());
        let field = row(ui, "Name", |ui| ui.add(TextEdit::singleline(&mut text).desired_width(150.0)));
        if field.has_focus() {
            ui.data_mut(|data| data.insert_temp(id, text));
            return None;
        }
        let word = text.split_whitespace().collect::<Vec<_>>().join("-");
        let is_new =
            field.lost_focus() && word != name.to_string() && !ui.input(|input| input.key_pressed(egui::Key::Escape));
        is_new.then(|| self.editor.report(word.parse())).flatten()
    }
}
