//! The controls for flattening, which the import and export dialogs share.

use std::num::NonZeroUsize;

use egui::{ComboBox, Ui};

use crate::app::widgets::{self, Unit, length, number, row};
use crate::base::limits;
use crate::formats::{Flattening, Strokes};

const STROKES: [(Strokes, &str, &str); 4] = [
    (Strokes::Auto, "Automatic", "Inked edges, but outlines where they are partly covered or flattened"),
    (Strokes::Outline, "Outlines", "Each stroke becomes a painted area"),
    (Strokes::Centerline, "Centre lines", "Inked edges without their hidden parts, as for a plotter"),
    (Strokes::Drop, "Leave out", "Only the fills"),
];
const USUAL_COLORS: NonZeroUsize = NonZeroUsize::new(8).unwrap();

pub fn strokes_row(ui: &mut Ui, strokes: &mut Strokes) {
    let caption = STROKES.iter().find(|choice| choice.0 == *strokes).map_or("", |choice| choice.1);
    row(ui, "Strokes", |ui| {
        ComboBox::from_id_salt("strokes").width(130.0).selected_text(caption).show_ui(ui, |ui| {
            for (choice, name, help) in STROKES {
                ui.selectable_value(strokes, choice, name).on_hover_text(help);
            }
        });
    });
}

pub fn flatten_box(ui: &mut Ui, flatten: &mut bool) {
    ui.checkbox(flatten, "Flatten").on_hover_text("Turns paint and ink into colour regions that cover each spot once");
}

/// The colours, the least area and the trap.
pub fn finishing_rows(ui: &mut Ui, choices: &mut Flattening, unit: Unit) {
    row(ui, "Colours", |ui| {
        let (mut limited, mut most) = (choices.colors.is_some(), choices.colors.unwrap_or(USUAL_COLORS));
        ui.checkbox(&mut limited, "At most");
        let field = widgets::count(ui, &mut most).range(1..=4096).speed(0.1);
        ui.add_enabled(limited, field).accessible_name("Most colours");
        choices.colors = limited.then_some(most);
    });
    row(ui, "Min. area", |ui| {
        let square = unit.size().powi(2);
        let mut area = choices.min_area / square;
        let field = number(ui, &mut area).range(0.0..=1e12).speed(0.05 / square);
        let response = ui.add(field.suffix(format!(" {}²", unit.symbol()))).accessible_name("Min. area");
        if response.on_hover_text("A smaller speck goes to the neighbour that it borders most").changed() {
            choices.min_area = area * square;
        }
    });
    row(ui, "Trap", |ui| {
        length(ui, "Trap", &mut choices.trap, 0.0..=limits::COORDINATE, unit)
            .on_hover_text("How far each colour reaches beneath the later ones. Each then gets a layer of its own.")
    });
}
