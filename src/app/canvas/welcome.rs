//! The first screen, which teaches draw, erase and fill. It is only painted, so one can draw right through it.

use egui::{Align2, Color32, FontId, Painter, Pos2, Rect, Shape, Stroke, StrokeKind, vec2};

use crate::app::editor::Editor;
use crate::app::files;
use crate::app::widgets::theme;

const STEPS: [(&str, &str); 3] = [
    ("1  Draw across", "Pencil N, line L, circle O.\nLet the strokes overshoot."),
    ("2  Erase pieces", "Eraser E. Every crossing\ncuts a stroke into pieces."),
    ("3  Click to fill", "Fill K. Whatever looks\nenclosed takes paint."),
];
/// The corners of the shape that the four strokes enclose, in a card of 160 by 120.
const CORNERS: [[f32; 2]; 4] = [[46.0, 38.0], [112.0, 28.0], [122.0, 88.0], [38.0, 90.0]];
const TEXT: Color32 = Color32::from_rgb(0x2a, 0x2e, 0x36);
const FAINT_TEXT: Color32 = Color32::from_rgb(0x62, 0x68, 0x73);

pub fn show(painter: &Painter, editor: &mut Editor) {
    let canvas = editor.view.canvas();
    let scale = (canvas.width() / 620.0).min(canvas.height() / 420.0).min(1.2);
    let place = |x: f32, y: f32| canvas.center() + vec2(x, y) * scale;
    let write = |at: Pos2, text: &str, size: f32, color: Color32| {
        for (row, line) in text.lines().enumerate() {
            let at = at + vec2(0.0, row as f32 * size * 1.35 * scale);
            painter.text(at, Align2::CENTER_TOP, line, FontId::proportional(size * scale), color);
        }
    };
    write(place(0.0, -180.0), "Draw first. The shapes follow.", 24.0, TEXT);
    write(place(0.0, -144.0), "Start anywhere on this page.", 13.0, FAINT_TEXT);
    for (step, (title, words)) in STEPS.into_iter().enumerate() {
        let middle = (step as f32 - 1.0) * 190.0;
        let card = Rect::from_min_max(place(middle - 80.0, -100.0), place(middle + 80.0, 20.0));
        paint_card(painter, card, step, scale);
        write(place(middle, 32.0), title, 15.0, TEXT);
        write(place(middle, 56.0), words, 12.0, FAINT_TEXT);
    }
    egui::Area::new(egui::Id::unique("welcome"))
        .pivot(Align2::CENTER_BOTTOM)
        .fixed_pos(canvas.center_bottom() - vec2(0.0, 10.0))
        .show(painter.ctx(), |ui| {
            ui.horizontal(|ui| {
                if ui.button("Open a file…").clicked() {
                    files::open(editor);
                }
                ui.menu_button("Look at an example", |ui| files::examples_menu(ui, editor));
            });
        });
}

fn paint_card(painter: &Painter, card: Rect, step: usize, scale: f32) {
    painter.rect(card, 10, Color32::from_gray(250), Stroke::new(1.0, Color32::from_gray(222)), StrokeKind::Inside);
    let corners = CORNERS.map(|[x, y]| card.min + vec2(x, y) * scale);
    if step == 2 {
        painter.add(Shape::convex_polygon(corners.to_vec(), Color32::from_rgb(0xf2, 0x8c, 0x38), Stroke::NONE));
    }
    let ink = Stroke::new(2.0 * scale, TEXT);
    for (index, &from) in corners.iter().enumerate() {
        let to = corners[(index + 1) % corners.len()];
        let overshoot = (to - from).normalized() * 20.0 * scale;
        for overhang in [[from, from - overshoot], [to, to + overshoot]] {
            match step {
                0 => drop(painter.line_segment(overhang, ink)),
                1 => painter.extend(Shape::dashed_line(&overhang, (ink.width, theme::DANGER), 4.0, 3.0)),
                _ => {}
            }
        }
    }
    painter.add(Shape::closed_line(corners.to_vec(), ink));
}
