//! Choosing a font, for the text tool and a composition's text.

use egui::{ComboBox, Ui};

use crate::compose::Caption;
use crate::text;

const BUILT_IN: &str = "Built-in font";

/// The family, and bold and italic, in about 210 points.
pub fn font_picker(ui: &mut Ui, caption: &mut Caption) {
    let shown = caption.family.clone().unwrap_or_else(|| BUILT_IN.into());
    ui.name_inputs("Font", |ui| {
        ComboBox::from_id_salt("font").selected_text(shown).width(130.0).height(360.0).truncate().show_ui(ui, |ui| {
            ui.selectable_value(&mut caption.family, None, BUILT_IN);
            for family in text::families() {
                ui.selectable_value(&mut caption.family, Some(family.clone()), family);
            }
        });
    });
    ui.toggle_value(&mut caption.bold, egui::RichText::new("B").strong()).on_hover_text("Bold").accessible_name("Bold");
    ui.toggle_value(&mut caption.italic, egui::RichText::new("I").italics())
        .on_hover_text("Italic")
        .accessible_name("Italic");
}
