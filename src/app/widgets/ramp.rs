//! A gradient's stops on a strip: click to add one, drag to move it.

use egui::{Color32, Mesh, Role, Sense, Stroke, Ui, WidgetInfo, pos2, vec2};

use super::theme;
use crate::picture::{Color, Gradient};

const SIZE: egui::Vec2 = vec2(170.0, 22.0);
/// How near the pointer must come to a stop to take it, in points.
const REACH: f32 = 7.0;

/// `chosen` is the index of the stop that was last touched.
pub fn ramp(ui: &mut Ui, gradient: &mut Gradient, chosen: &mut usize) {
    let (whole, response) = ui.allocate_exact_size(SIZE, Sense::click_and_drag());
    let response = response.on_hover_text("Click to add a stop, and drag one to move it");
    response.widget_info(|| WidgetInfo::labeled(Role::Button, true, "Stops"));
    let rect = whole.shrink2(vec2(REACH, 2.0));
    let x_of = |offset: f64| rect.left() + rect.width() * offset as f32;
    if let Some(pointer) = response.interact_pointer_pos() {
        let offset = f64::from((pointer.x - rect.left()) / rect.width()).clamp(0.0, 1.0);
        if ui.input(|input| input.pointer.primary_pressed()) {
            let distances = gradient.stops.iter().map(|stop| (x_of(stop.0) - pointer.x).abs()).enumerate();
            *chosen = match distances.min_by(|a, b| a.1.total_cmp(&b.1)) {
                Some((index, distance)) if distance <= REACH => index,
                _ => insert(gradient, (offset, gradient.color_at(offset))),
            };
        } else if response.dragged() && *chosen < gradient.stops.len() {
            let (_, color) = gradient.stops.remove(*chosen);
            *chosen = insert(gradient, (offset, color));
        }
    }

    let mut mesh = Mesh::default();
    for (index, (offset, color)) in (0..).zip(gradient.padded_stops()) {
        for y in [rect.top(), rect.bottom()] {
            mesh.colored_vertex(pos2(x_of(offset), y), theme::color32(color));
        }
        if index > 0 {
            mesh.add_triangle(2 * index - 2, 2 * index - 1, 2 * index);
            mesh.add_triangle(2 * index - 1, 2 * index, 2 * index + 1);
        }
    }
    let painter = ui.painter();
    egui::color_picker::show_color_at(painter, Color32::TRANSPARENT, rect);
    painter.add(mesh);
    for (index, &(offset, color)) in gradient.stops.iter().enumerate() {
        let (at, radius) = (pos2(x_of(offset), rect.center().y), if index == *chosen { 6.5 } else { 4.5 });
        painter.circle(at, radius, theme::color32(Color { a: 255, ..color }), Stroke::new(2.0, Color32::WHITE));
        painter.circle_stroke(at, radius + 1.5, Stroke::new(1.0, Color32::from_black_alpha(170)));
    }
}

/// Returns the new stop's index.
fn insert(gradient: &mut Gradient, stop: (f64, Color)) -> usize {
    let index = gradient.stops.partition_point(|other| other.0 <= stop.0);
    gradient.stops.insert(index, stop);
    index
}
