//! The controls for how a text is set, which the text tool and the inspector share.

use egui::Ui;

use super::font_picker::font_picker;
use super::icons::Icon;
use super::{Unit, icon_button, length};
use crate::text::{Align, Style};

const ALIGNMENTS: [(Align, &str, Icon); 3] = [
    (Align::Left, "Lines start at the anchor", Icon("M4 6 H20 M4 12 H13 M4 18 H17")),
    (Align::Center, "Lines are centred", Icon("M4 6 H20 M7.5 12 H16.5 M5.5 18 H18.5")),
    (Align::Right, "Lines end at the anchor", Icon("M4 6 H20 M11 12 H20 M7 18 H20")),
];

pub fn font(ui: &mut Ui, style: &mut Style) {
    font_picker(ui, &mut style.family, &mut style.bold, &mut style.italic);
}

pub fn size_and_alignment(ui: &mut Ui, style: &mut Style, unit: Unit) {
    length(ui, "Text size", &mut style.size, 0.01..=100_000.0, unit);
    for (align, name, icon) in ALIGNMENTS {
        if icon_button(ui, icon, name, style.align == align).clicked() {
            style.align = align;
        }
    }
}
