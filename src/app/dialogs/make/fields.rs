//! The kinds of row that the three processes share.

use std::num::NonZeroUsize;
use std::ops::RangeInclusive;

use egui::{DragValue, Ui};
use kurbo::Size;

use crate::app::widgets::{Unit, length, row, swatch};
use crate::picture::Color;

/// No setting is longer than this, in millimetres.
pub const LONGEST: f64 = 10_000.0;
const USUAL_COLORS: NonZeroUsize = NonZeroUsize::new(6).unwrap();

pub fn length_row(ui: &mut Ui, name: &str, help: &str, value: &mut f64, range: RangeInclusive<f64>, unit: Unit) {
    row(ui, name, |ui| length(ui, name, value, range, unit)).on_hover_text(help);
}

/// A checkbox, and beside it a length that starts as `usual`.
pub fn optional_length(ui: &mut Ui, name: &str, what: &str, value: &mut Option<f64>, usual: f64, unit: Unit) {
    ui.horizontal(|ui| {
        let (mut is_on, mut size) = (value.is_some(), value.unwrap_or(usual));
        ui.checkbox(&mut is_on, name);
        if is_on {
            length(ui, what, &mut size, 0.01..=LONGEST, unit).on_hover_text(what);
        }
        *value = is_on.then_some(size);
    });
}

pub fn most_colors(ui: &mut Ui, label: &str, colors: &mut Option<NonZeroUsize>) {
    row(ui, label, |ui| {
        let (mut is_limited, mut most) = (colors.is_some(), colors.unwrap_or(USUAL_COLORS));
        ui.checkbox(&mut is_limited, "At most");
        let field = DragValue::new(&mut most).range(1..=127).speed(0.1).update_while_editing(false);
        ui.add_enabled(is_limited, field).accessible_name("Most colours");
        *colors = is_limited.then_some(most);
    });
}

/// The size at which a drawing of size `own` is made.
pub fn size(ui: &mut Ui, scale: &mut f64, own: Size, unit: Unit) {
    row(ui, "Size", |ui| {
        for (name, side) in [("Width", own.width), ("Height", own.height)] {
            let mut scaled = side * *scale;
            if length(ui, name, &mut scaled, 1.0..=LONGEST, unit).on_hover_text(name).changed() && side > 0.0 {
                *scale = scaled / side;
            }
        }
        if *scale != 1.0 && ui.button("As drawn").clicked() {
            *scale = 1.0;
        }
    });
}

pub fn color_chip(ui: &mut Ui, color: Color) {
    swatch(ui, &color.to_string(), Some(color), egui::vec2(20.0, 20.0), false).on_hover_text(color.to_string());
}
