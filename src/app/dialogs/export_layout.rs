//! The export dialog's controls for the size, the sheet, the margin and the background.

use egui::{ComboBox, Ui};
use kurbo::Size;

use crate::app::widgets::measure::ratio;
use crate::app::widgets::{Unit, color_button, length, row};
use crate::document::ratio_text;
use crate::formats::{Layout, PAPER_SIZES, Paper, SHEET_MARGIN};
use crate::picture::Color;

const NO_SHEET: &str = "None";

/// `subject` is the size of what is placed, and `scale` the drawing's own.
pub fn layout_rows(ui: &mut Ui, layout: &mut Layout, subject: Size, scale: f64, unit: Unit) {
    row(ui, "Sheet", |ui| sheet_choice(ui, layout));
    match layout.room_for(subject) {
        Some((_, most)) => row(ui, "Scale", |ui| {
            if ui.selectable_label(layout.factor.is_none(), "Fit").clicked() {
                layout.factor = None;
            }
            if ui.selectable_label(layout.factor.is_some(), "To scale").clicked() && most > 0.0 {
                layout.factor = Some(round_scale(most * scale) / scale);
            }
            match &mut layout.factor {
                None if most > 0.0 => _ = ui.weak(ratio_text(most * scale)),
                None => {}
                Some(factor) => {
                    let mut on_sheet = *factor * scale;
                    if ratio(ui, "Scale on the sheet", &mut on_sheet).changed() {
                        *factor = on_sheet / scale;
                    }
                }
            }
        }),
        None => row(ui, "Drawing", |ui| {
            for (name, side) in [("Width", subject.width), ("Height", subject.height)] {
                let mut scaled = side * layout.factor.unwrap_or(1.0);
                if length(ui, name, &mut scaled, 0.001..=1e9, unit).changed() {
                    layout.factor = Some(scaled / side);
                }
            }
        }),
    }
    if layout.paper.is_some() || layout.factor.is_some() {
        ui.checkbox(&mut layout.keeps_pens, "Lines keep their widths");
    }
    row(ui, "Margin", |ui| length(ui, "Margin", &mut layout.margin, 0.0..=1e9, unit));
    row(ui, "Background", |ui| {
        let (mut is_painted, mut color) = (layout.background.is_some(), layout.background.unwrap_or(Color::WHITE));
        ui.checkbox(&mut is_painted, "Painted");
        if is_painted {
            color_button(ui, "Background colour", &mut color);
        }
        layout.background = is_painted.then_some(color);
    });
}

fn sheet_choice(ui: &mut Ui, layout: &mut Layout) {
    let before = layout.paper;
    let name = PAPER_SIZES.iter().find(|(_, size)| before.is_some_and(|paper| paper.size == *size));
    ComboBox::from_id_salt("sheet").height(320.0).selected_text(name.map_or(NO_SHEET, |it| it.0)).show_ui(ui, |ui| {
        ui.selectable_value(&mut layout.paper, None, NO_SHEET);
        for (name, size) in PAPER_SIZES {
            ui.selectable_value(&mut layout.paper, Some(Paper { size, may_turn: true }), name);
        }
    });
    if before.is_some() != layout.paper.is_some() {
        (layout.factor, layout.margin) = (None, if before.is_none() { SHEET_MARGIN } else { 0.0 });
    }
}

/// The largest scale of the series 1:1, 1:2, 1:5, 1:10 and so on that is not above `most`.
fn round_scale(most: f64) -> f64 {
    let decade = 10_f64.powf(most.log10().floor());
    [5.0, 2.0].into_iter().map(|step| step * decade).find(|&scale| scale <= most).unwrap_or(decade)
}
