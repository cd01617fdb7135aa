//! The rulers along the top and the left of the canvas.

use std::f32::consts::FRAC_PI_2;

use egui::epaint::TextShape;
use egui::{Align2, FontId, Rect, Stroke, Ui, pos2};

use super::paper::multiples;
use crate::app::editor::{Editor, Pointer};
use crate::app::widgets::theme;
use crate::base::typed;
use crate::geometry::Point;

pub const THICKNESS: f32 = 20.0;
/// The least distance between two numbers, in points.
const NUMBER_SPACING: f64 = 64.0;

/// `whole` is the canvas with its rulers.
pub fn paint(ui: &Ui, whole: Rect, editor: &Editor, pointer: Option<Pointer>) {
    let (view, unit, visuals) = (editor.view, editor.unit(), ui.visuals());
    let (canvas, visible, color) = (view.canvas(), view.visible(), visuals.weak_text_color());
    let (step, ticks) = numbered_step(view.millimetres(NUMBER_SPACING) / unit.size());
    let decimals = (-step.log10()).ceil().max(0.0) as usize;

    let corner = Rect::from_min_max(whole.min, canvas.min);
    ui.painter().rect_filled(corner, 0, visuals.panel_fill);
    ui.painter().text(corner.center(), Align2::CENTER_CENTER, unit.symbol(), FontId::proportional(9.0), color);
    for level in [true, false] {
        let (strip, low, high) = if level {
            (Rect::from_min_max(corner.right_top(), canvas.right_top()), visible.x0, visible.x1)
        } else {
            (Rect::from_min_max(corner.left_bottom(), canvas.left_bottom()), visible.y0, visible.y1)
        };
        // The place of a coordinate, so many points out from the canvas's rim.
        let place = |value: f64, out: f32| {
            let on_screen = view.screen(Point::new(value, value));
            if level { pos2(on_screen.x, strip.max.y - out) } else { pos2(strip.max.x - out, on_screen.y) }
        };
        let painter = ui.painter_at(strip);
        painter.rect_filled(strip, 0, visuals.panel_fill);
        painter.line_segment([place(low, 0.5), place(high, 0.5)], visuals.window_stroke);
        for (index, value) in multiples(step * unit.size() / ticks as f64, low - step * unit.size(), high) {
            let length = if index % ticks == 0 {
                13.0
            } else if 2 * index % ticks == 0 {
                6.0
            } else {
                4.0
            };
            painter
                .line_segment([place(value, 0.0), place(value, length)], Stroke::new(1.0, color.gamma_multiply(0.6)));
            if index % ticks == 0 {
                let text = painter.layout_no_wrap(
                    typed::decimal(value / unit.size(), decimals),
                    FontId::proportional(10.0),
                    color,
                );
                let at = place(value + view.millimetres(3.0), THICKNESS - 1.0);
                painter.add(TextShape::new(at, text, color).with_angle(if level { 0.0 } else { -FRAC_PI_2 }));
            }
        }
        if let Some(value) = pointer.map(|pointer| if level { pointer.at.x } else { pointer.at.y }) {
            painter.line_segment([place(value, 0.0), place(value, THICKNESS)], Stroke::new(1.0, theme::ACCENT));
        }
    }
}

/// The smallest round number that is at least `least`, and how many ticks divide it.
fn numbered_step(least: f64) -> (f64, i64) {
    let decade = 10_f64.powf(least.log10().floor());
    let mut steps = [(1.0, 10), (2.0, 4), (5.0, 5)].into_iter().map(|(factor, ticks)| (factor * decade, ticks));
    steps.find(|&(step, _)| step >= least).unwrap_or((10.0 * decade, 10))
}
