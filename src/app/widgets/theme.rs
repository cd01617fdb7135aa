//! Colours, type and spacing of the window.

use egui::{Color32, CornerRadius, FontData, FontDefinitions, FontFamily, FontId, Stroke, Style, TextStyle};
use serde::{Deserialize, Serialize};

use crate::picture::Color;

/// Selections, previews and the main button of a dialog.
pub const ACCENT: Color32 = Color32::from_rgb(0x2f, 0x7d, 0xf0);
/// What is about to be removed, and what is wrong.
pub const DANGER: Color32 = Color32::from_rgb(0xe8, 0x3e, 0x48);
/// The guides that are pulled from the rulers.
pub const RULED: Color32 = Color32::from_rgb(0x00, 0xa8, 0xc8);
/// Snap hints, and the lines of the symmetry.
pub const GUIDE: Color32 = Color32::from_rgb(0xd6, 0x33, 0xa8);
pub const GOOD: Color32 = Color32::from_rgb(0x22, 0xa5, 0x65);
/// The paper is white in both themes, as it is in an export.
pub const PAPER: Color32 = Color32::WHITE;

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Serialize, Deserialize)]
#[serde(rename_all = "lowercase")]
pub enum Theme {
    #[default]
    System,
    Light,
    Dark,
}

impl From<Theme> for egui::ThemePreference {
    fn from(theme: Theme) -> Self {
        [Self::System, Self::Light, Self::Dark][theme as usize]
    }
}

pub fn color32(color: Color) -> Color32 {
    Color32::from_rgba_unmultiplied(color.r, color.g, color.b, color.a)
}

/// What lies around the page.
pub fn desk(visuals: &egui::Visuals) -> Color32 {
    if visuals.dark_mode { Color32::from_rgb(0x74, 0x78, 0x80) } else { Color32::from_rgb(0xd9, 0xdc, 0xe1) }
}

pub fn install(ctx: &egui::Context) {
    let mut fonts = FontDefinitions::default();
    fonts.font_data.insert("fallback".into(), FontData::from_static(dejavu::sans::regular()).into());
    for family in fonts.families.values_mut() {
        family.insert(1, "fallback".into());
    }
    ctx.set_fonts(fonts);
    // Ctrl+0 and Ctrl+plus zoom the drawing, not the controls.
    ctx.options_mut(|options| options.zoom_with_keyboard = false);
    ctx.all_styles_mut(|style| {
        set_sizes(style);
        set_colors(&mut style.visuals);
    });
}

fn set_sizes(style: &mut Style) {
    let sizes =
        [(TextStyle::Small, 11.0), (TextStyle::Body, 13.5), (TextStyle::Button, 13.5), (TextStyle::Heading, 18.0)];
    style.text_styles.extend(sizes.map(|(role, size)| (role, FontId::new(size, FontFamily::Proportional))));
    style.spacing.item_spacing = egui::vec2(6.0, 6.0);
    style.spacing.button_padding = egui::vec2(8.0, 3.0);
    style.spacing.interact_size = egui::vec2(40.0, 22.0);
    style.spacing.slider_rail_height = 4.0;
    style.interaction.selectable_labels = false;
    style.interaction.tooltip_delay = 0.3;
}

fn set_colors(visuals: &mut egui::Visuals) {
    let shades = if visuals.dark_mode {
        [0x26282d, 0x1a1b1f, 0x383b42, 0x474b54, 0x3b3e45, 0xe4e6ea, 0x2b5797]
    } else {
        [0xf4f5f7, 0xffffff, 0xe2e5ea, 0xd3d8df, 0xd0d4da, 0x16181c, 0xc6dcfd]
    };
    let [panel, field, button, hovered, line, text, selected] = shades.map(|hex: u32| {
        let [_, r, g, b] = hex.to_be_bytes();
        Color32::from_rgb(r, g, b)
    });
    (visuals.panel_fill, visuals.window_fill, visuals.extreme_bg_color) = (panel, panel, field);
    visuals.window_stroke = Stroke::new(1.0, line);
    visuals.window_corner_radius = CornerRadius::same(10);
    visuals.menu_corner_radius = CornerRadius::same(8);
    visuals.selection.bg_fill = selected;
    visuals.selection.stroke = Stroke::new(1.0, text);
    visuals.slider_trailing_fill = true;
    visuals.weak_text_alpha = 0.68;
    visuals.error_fg_color = DANGER;
    let widgets = &mut visuals.widgets;
    widgets.noninteractive.bg_stroke = Stroke::new(1.0, line);
    for (state, fill) in [
        (&mut widgets.noninteractive, panel),
        (&mut widgets.inactive, button),
        (&mut widgets.hovered, hovered),
        (&mut widgets.active, hovered),
        (&mut widgets.open, hovered),
    ] {
        (state.bg_fill, state.weak_bg_fill, state.fg_stroke.color) = (fill, fill, text);
        (state.corner_radius, state.expansion) = (CornerRadius::same(5), 0.0);
    }
    // Buttons take the weak fill. This one is for what must stand out without a label: the box of a
    // checkbox, and a slider's rail and knob.
    let box_fill =
        if visuals.dark_mode { Color32::from_rgb(0x6b, 0x70, 0x7b) } else { Color32::from_rgb(0xb4, 0xba, 0xc4) };
    for state in [&mut widgets.inactive, &mut widgets.hovered, &mut widgets.active] {
        state.bg_fill = box_fill;
    }
    widgets.hovered.bg_stroke.color = hovered;
    widgets.active.bg_stroke.color = ACCENT;
}
