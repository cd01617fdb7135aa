//! The colour picker: a square of saturation and value, strips of hue and opacity, and fields to type in.

use egui::ecolor::{hsv_from_rgb, rgb_from_hsv};
use egui::{Color32, Mesh, Popup, PopupCloseBehavior, Response, Sense, Stroke, TextEdit, Ui, Vec2, vec2};

use super::theme;
use crate::app::widgets;
use crate::picture::Color;

const WIDTH: f32 = 216.0;
/// A gradient is a mesh of so many cells each way.
const CELLS: u32 = 18;

/// Hue is shown in degrees, and saturation and brightness in per cent.
const HSB_SCALES: [f64; 3] = [360.0, 100.0, 100.0];

/// Hue, saturation, value and opacity from 0 to 1, on sRGB's own numbers as other programs have them.
#[derive(Clone, Copy)]
struct Mix([f32; 4]);

impl Mix {
    fn of(color: Color) -> Self {
        let [r, g, b, a] = [color.r, color.g, color.b, color.a].map(|channel| f32::from(channel) / 255.0);
        let (hue, saturation, value) = hsv_from_rgb([r, g, b]);
        Self([hue, saturation, value, a])
    }

    fn color(self) -> Color {
        let [hue, saturation, value, a] = self.0;
        let [r, g, b] = rgb_from_hsv((hue, saturation, value));
        let [r, g, b, a] = [r, g, b, a].map(|channel| (channel * 255.0).round() as u8);
        Color { r, g, b, a }
    }
}

/// A picker that a click on `button` opens. Returns whether the colour changed.
pub fn popup(button: &Response, color: &mut Color) -> bool {
    let before = *color;
    let popup = Popup::from_toggle_button_response(button).close_behavior(PopupCloseBehavior::CloseOnClickOutside);
    popup.gap(4.0).show(|ui| picker(ui, color));
    *color != before
}

pub fn picker(ui: &mut Ui, color: &mut Color) {
    // Grey has no hue and half a name is no colour, so both are kept for as long as the colour stands.
    let id = ui.scope_id().with("picker");
    let kept = ui.data(|data| data.get_temp::<(Color, Mix, String)>(id)).filter(|kept| kept.0 == *color);
    let (_, mut mix, mut text) = kept.unwrap_or_else(|| (*color, Mix::of(*color), color.to_string()));
    ui.set_width(WIDTH);

    let Mix([hue, saturation, value, opacity]) = mix;
    let dragged = [
        gradient(ui, 150.0, vec2(saturation, 1.0 - value), |at| Mix([hue, at.x, 1.0 - at.y, 1.0]))
            .map(|at| Mix([hue, at.x, 1.0 - at.y, opacity])),
        gradient(ui, 14.0, vec2(hue, 0.5), |at| Mix([at.x, 1.0, 1.0, 1.0]))
            .map(|at| Mix([at.x, saturation, value, opacity])),
        gradient(ui, 14.0, vec2(opacity, 0.5), |at| Mix([hue, saturation, value, at.x]))
            .map(|at| Mix([hue, saturation, value, at.x])),
    ];
    if let Some(dragged) = dragged.into_iter().flatten().next() {
        (mix, *color, text) = (dragged, dragged.color(), dragged.color().to_string());
    }
    let mut channels = [color.r, color.g, color.b].map(f64::from);
    if numbers(ui, ["Red", "Green", "Blue"], &mut channels, [255.0; 3]) {
        let [r, g, b] = channels.map(|channel| channel.round() as u8);
        *color = Color { r, g, b, a: color.a };
        (mix, text) = (Mix::of(*color), color.to_string());
    }
    let mut shown: [f64; 3] = std::array::from_fn(|index| f64::from(mix.0[index]) * HSB_SCALES[index]);
    if numbers(ui, ["Hue", "Saturation", "Brightness"], &mut shown, HSB_SCALES) {
        (0..3).for_each(|index| mix.0[index] = (shown[index] / HSB_SCALES[index]) as f32);
        (*color, text) = (mix.color(), mix.color().to_string());
    }
    let field = widgets::row(ui, "Hex or name", |ui| ui.add(TextEdit::singleline(&mut text).margin(vec2(6.0, 3.0))));
    if field.changed()
        && let Ok(typed) = text.trim().parse().or_else(|_| format!("#{}", text.trim()).parse())
    {
        (*color, mix) = (typed, Mix::of(typed));
    }
    ui.data_mut(|data| data.insert_temp(id, (*color, mix, text)));
}

/// A row of whole numbers from 0 up, each under the first letter of its name. Returns whether one was changed.
fn numbers(ui: &mut Ui, names: [&str; 3], values: &mut [f64; 3], most: [f64; 3]) -> bool {
    let mut changed = false;
    ui.horizontal(|ui| {
        ui.spacing_mut().item_spacing.x = 4.0;
        for ((name, value), most) in names.into_iter().zip(values).zip(most) {
            ui.add_sized([14.0, 20.0], egui::Label::new(&name[..1]));
            let mut whole = value.round();
            let field = widgets::number(ui, &mut whole).range(0.0..=most).max_decimals(0);
            if ui.add_sized([51.0, 20.0], field).accessible_name(name).on_hover_text(name).changed() {
                (*value, changed) = (whole, true);
            }
        }
    });
    changed
}

/// A gradient with a mark on it. Returns where it is pressed, from 0 to 1 each way.
fn gradient(ui: &mut Ui, height: f32, mark: Vec2, mix_at: impl Fn(Vec2) -> Mix) -> Option<Vec2> {
    let (rect, response) = ui.allocate_exact_size(vec2(WIDTH, height), Sense::CLICK | Sense::DRAG);
    let mut mesh = Mesh::default();
    for index in 0..(CELLS + 1) * (CELLS + 1) {
        let (column, row) = (index % (CELLS + 1), index / (CELLS + 1));
        let at = vec2(column as f32, row as f32) / CELLS as f32;
        mesh.colored_vertex(rect.lerp_inside(at), theme::color32(mix_at(at).color()));
        if column < CELLS && row < CELLS {
            mesh.add_triangle(index, index + 1, index + CELLS + 1);
            mesh.add_triangle(index + 1, index + CELLS + 1, index + CELLS + 2);
        }
    }
    let painter = ui.painter();
    painter.rect_filled(rect, 0, theme::PAPER);
    painter.add(mesh);
    painter.circle_stroke(rect.lerp_inside(mark), 6.5, Stroke::new(1.0, Color32::from_black_alpha(160)));
    painter.circle_stroke(rect.lerp_inside(mark), 4.5, Stroke::new(2.0, Color32::WHITE));
    response.interact_pointer_pos().map(|pos| (rect.clamp(pos) - rect.min) / rect.size())
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::app::harness::Driver;

    #[test]
    fn a_colour_comes_back_from_its_mix_unchanged() {
        let mut random = fastrand::Rng::with_seed(1);
        for [r, g, b, a] in std::iter::repeat_with(|| random.u32(..).to_le_bytes()).take(2000) {
            assert_eq!(Mix::of(Color { r, g, b, a }).color(), Color { r, g, b, a });
        }
    }

    #[test]
    fn a_colour_can_be_typed() {
        let mut driver = Driver::new();
        driver.press("Paint colour");
        driver.enter("Hex or name", "teal");
        assert_eq!(driver.editor().preferences.paint, Some(Color::rgb(0, 128, 128)));
        driver.enter("Hue", "240");
        driver.enter("Red", "7");
        assert_eq!(driver.editor().preferences.paint, Some(Color::rgb(7, 0, 128)));
    }
}
