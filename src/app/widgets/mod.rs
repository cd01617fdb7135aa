//! Controls that all panels and dialogs share. Each has a name, for screen readers and tests.

pub mod annotator;
pub mod arithmetic;
pub mod font_picker;
pub mod icons;
pub mod measure;
pub mod messages;
pub mod pen;
pub mod picker;
pub mod ramp;
pub mod text_style;
pub mod theme;
pub mod units;
pub mod view;

use std::ops::RangeInclusive;

use egui::color_picker::show_color_at;
use egui::emath::Numeric;
use egui::{Align, Button, Color32, DragValue, Layout, Response, RichText, Role, Sense};
use egui::{Stroke, StrokeKind, Ui, WidgetInfo};

use crate::base::{Result, limits, typed};
use crate::picture::Color;

pub use annotator::Annotator;
use icons::Icon;
pub use units::Unit;
use units::refusal;
pub use view::View;

/// The width of the labels of [`row`].
const LABEL_WIDTH: f32 = 76.0;

/// Words that name Ctrl or Alt, as this system's keyboards have them.
pub fn with_local_keys(ctx: &egui::Context, words: &str) -> String {
    match ctx.os() {
        egui::os::OperatingSystem::Mac => words.replace("Ctrl", "Cmd").replace("Alt", "Option"),
        _ => words.to_owned(),
    }
}

/// A small flat button. Its name is its tooltip.
pub fn icon_button(ui: &mut Ui, icon: Icon, name: &str, selected: bool) -> Response {
    sized_icon_button(ui, icon, name, selected, 24.0).on_hover_text(name)
}

/// A flat button with no tooltip.
pub fn sized_icon_button(ui: &mut Ui, icon: Icon, name: &str, selected: bool, size: f32) -> Response {
    let (rect, response) = ui.allocate_exact_size(egui::Vec2::splat(size), Sense::click());
    response.widget_info(|| WidgetInfo::selected(Role::Button, ui.is_enabled(), selected, name));
    let look = ui.style().interact_selectable(&response, selected);
    if selected || response.hovered() || response.has_focus() {
        ui.painter().rect_filled(rect, look.corner_radius, look.weak_bg_fill);
    }
    icon.paint(ui.painter(), rect.shrink(size * 0.17), look.text_color());
    response
}

/// The button that does what a dialog or panel is for.
pub fn primary_button(ui: &mut Ui, text: &str) -> Response {
    ui.add(Button::new(RichText::new(text).color(Color32::WHITE)).fill(theme::ACCENT).min_size(egui::vec2(72.0, 0.0)))
}

/// The buttons at the foot of a dialog, added from right to left.
pub fn button_row<R>(ui: &mut Ui, buttons: impl FnOnce(&mut Ui) -> R) -> R {
    ui.add_space(8.0);
    ui.horizontal(|ui| ui.with_layout(Layout::right_to_left(Align::Center), buttons).inner).inner
}

/// A small heading within a panel.
pub fn section(ui: &mut Ui, title: &str) {
    ui.add_space(4.0);
    ui.label(RichText::new(title.to_uppercase()).small().weak().extra_letter_spacing(0.8));
}

/// A label, and controls beside it, which it names unless they have names of their own.
pub fn row<R>(ui: &mut Ui, label: &str, controls: impl FnOnce(&mut Ui) -> R) -> R {
    ui.horizontal(|ui| {
        let width = ui.label(label).rect.width();
        ui.add_space((LABEL_WIDTH - width).max(0.0));
        ui.name_inputs(label, controls)
    })
    .inner
}

/// A length in millimetres, shown and typed in `unit`.
pub fn length(ui: &mut Ui, name: &str, value: &mut f64, range: RangeInclusive<f64>, unit: Unit) -> Response {
    let speed = (value.abs() * 0.01).max(0.01);
    let spell = move |millimetres: f64| unit.spell(millimetres);
    let field = field(ui, value, spell, move |text| unit.parse(text).ok_or_else(|| refusal(text, "a length")));
    ui.add(field.range(range).speed(speed).suffix(unit.suffix())).accessible_name(name)
}

/// A field for a number that has no unit to convert.
pub fn number<'a>(ui: &Ui, value: &'a mut f64) -> DragValue<'a> {
    field(ui, value, |value| typed::decimal(value, 4), read_number)
}

/// A field for a whole number.
pub fn count<'a>(ui: &Ui, value: &'a mut impl Numeric) -> DragValue<'a> {
    field(ui, value, |value| typed::decimal(value, 0), |text| read_number(text).map(f64::round))
}

fn read_number(text: &str) -> Result<f64> {
    let value = arithmetic::evaluate(text, |_| None).ok_or_else(|| refusal(text, "a number"))?;
    limits::check_coordinate(value).map(|()| value)
}

/// What is typed takes effect when the field is left, or else a warning says why not.
fn field<'a>(
    ui: &Ui,
    value: &'a mut impl Numeric,
    spell: impl Fn(f64) -> String + 'a,
    read: impl Fn(&str) -> Result<f64> + 'a,
) -> DragValue<'a> {
    let (ctx, shown) = (ui.ctx().clone(), spell(value.to_f64()));
    let parse = move |text: &str| {
        // Passing through a field must not round its value to what it shows.
        let text = Some(text.trim()).filter(|text| !text.is_empty() && *text != shown)?;
        read(text).map_err(|error| messages::post(&ctx, error)).ok()
    };
    DragValue::new(value)
        .clamp_existing_to_range(false)
        .update_while_editing(false)
        .custom_formatter(move |value, _| spell(value))
        .custom_parser(parse)
}

/// A patch of paint to click. No paint is white with a red slash.
pub fn swatch(ui: &mut Ui, name: &str, paint: Option<Color>, size: egui::Vec2, selected: bool) -> Response {
    let (rect, response) = ui.allocate_exact_size(size, Sense::click());
    response.widget_info(|| WidgetInfo::selected(Role::Button, ui.is_enabled(), selected, name));
    let painter = ui.painter();
    match paint {
        Some(color) if !color.is_opaque() => show_color_at(painter, theme::color32(color), rect.shrink(1.0)),
        _ => drop(painter.rect_filled(rect, 4, paint.map_or(theme::PAPER, theme::color32))),
    }
    if paint.is_none() {
        let inner = rect.shrink(2.0);
        painter.line_segment([inner.left_bottom(), inner.right_top()], Stroke::new(1.5, theme::DANGER));
    }
    painter.rect_stroke(rect, 4, Stroke::new(1.0, Color32::from_gray(128).gamma_multiply(0.5)), StrokeKind::Inside);
    if selected || response.hovered() || response.has_focus() {
        painter.rect_stroke(rect, 4, Stroke::new(1.5, ui.visuals().text_color()), StrokeKind::Outside);
    }
    response
}

/// A swatch that opens a colour picker. The response is `changed` when the colour is.
pub fn color_button(ui: &mut Ui, name: &str, color: &mut Color) -> Response {
    let mut response = swatch(ui, name, Some(*color), egui::vec2(40.0, 22.0), false);
    if picker::popup(&response, color) {
        response.mark_changed();
    }
    response
}
