//! The controls for a scale, and for the unit that a drawing is measured in.

use egui::{ComboBox, DragValue, Response, Ui};

use super::messages;
use crate::document::{LengthUnit, SCALES, ratio_text};
use crate::formats::Scale;

/// A scale such as 1:100. A plain number is taken for what follows `1:`.
pub fn ratio(ui: &mut Ui, name: &str, scale: &mut f64) -> Response {
    let (ctx, shown) = (ui.ctx().clone(), ratio_text(*scale));
    let parse = move |text: &str| {
        let text = Some(text.trim()).filter(|text| !text.is_empty() && *text != shown)?;
        let typed = text.parse::<Scale>().map_err(|error| messages::post(&ctx, error)).ok()?;
        Some(if typed.is_ratio { typed.factor } else { 1.0 / typed.factor })
    };
    let field = DragValue::new(scale).range(SCALES).speed(0.0).update_while_editing(false);
    ui.add(field.custom_formatter(|scale, _| ratio_text(scale)).custom_parser(parse)).accessible_name(name)
}

pub fn unit_choice(ui: &mut Ui, unit: &mut Option<LengthUnit>) {
    const USUAL: &str = "The usual unit";
    ComboBox::from_id_salt("measured in").width(130.0).selected_text(unit.map_or(USUAL, LengthUnit::name)).show_ui(
        ui,
        |ui| {
            ui.selectable_value(unit, None, USUAL);
            for choice in LengthUnit::ALL {
                ui.selectable_value(unit, Some(choice), choice.name());
            }
        },
    );
}
