//! Moving, scaling and turning the selection by typed numbers.

use egui::{Response, Role, Sense, Ui, WidgetInfo};

use crate::app::editor::transforms::{rotation, scaling};
use crate::app::editor::{Editor, Request, Requests};
use crate::app::widgets::{self, icons, theme};
use crate::base::limits::COORDINATE;
use crate::document::{Axis, Side};
use crate::geometry::{Affine, Point, Rect};

/// The smallest width or height that can be typed, in millimetres.
const SMALLEST: f64 = 1e-3;

/// About how wide a field is with its letter, in points. A narrow bar wraps before the letter.
const FIELD_WIDTH: f32 = 96.0;
/// The side of the square in which the reference point is chosen, in points.
const CHOOSER: f32 = 24.0;

/// The point of the selection's box that X and Y give, and that stays put when a size or a turn is typed.
#[derive(Clone, Copy, PartialEq, Eq)]
pub struct Reference(Side, Side);

impl Default for Reference {
    fn default() -> Self {
        Self(Side::Middle, Side::Middle)
    }
}

impl Reference {
    pub fn on(self, bounds: Rect) -> Point {
        Point::new(self.0.of(bounds, Axis::X), self.1.of(bounds, Axis::Y))
    }

    /// Three by three dots, of which one is chosen.
    fn ui(&mut self, ui: &mut Ui) {
        let (square, _) = ui.allocate_exact_size(egui::Vec2::splat(CHOOSER), Sense::hover());
        for (row, (y, level)) in Side::ALL.into_iter().zip(["bottom", "middle", "top"]).rev().enumerate() {
            for (column, (x, place)) in Side::ALL.into_iter().zip(["left", "centre", "right"]).enumerate() {
                let corner = square.min + egui::vec2(column as f32, row as f32) * CHOOSER / 3.0;
                let cell = egui::Rect::from_min_size(corner, egui::Vec2::splat(CHOOSER / 3.0));
                let (name, is_chosen) = (format!("Reference point: {level} {place}"), *self == Self(x, y));
                let response = ui.interact(cell, ui.scope_id().with(&name), Sense::CLICK);
                response.widget_info(|| WidgetInfo::selected(Role::RadioButton, ui.is_enabled(), is_chosen, &name));
                let (radius, color) = match (is_chosen, response.hovered()) {
                    (true, _) => (3.5, theme::ACCENT),
                    (false, true) => (3.0, ui.visuals().text_color()),
                    (false, false) => (1.8, ui.visuals().weak_text_color()),
                };
                ui.painter().circle_filled(cell.center(), radius, color);
                if response.on_hover_text(name).clicked() {
                    *self = Self(x, y);
                }
            }
        }
    }
}

/// The change that is under way while a field is dragged.
struct Change {
    bounds: Rect,
    transform: Affine,
}

#[derive(Default)]
pub struct Numbers {
    change: Option<Change>,
    /// In degrees, since the change began.
    angle: f64,
    stretches: bool,
    pub reference: Reference,
}

impl Numbers {
    pub fn ui(&mut self, ui: &mut Ui, editor: &Editor, out: &mut Requests, bounds: Rect) {
        // An undo or another selection has overtaken it, and has ended its gesture.
        if self.change.take_if(|_| editor.carried().is_none()).is_some() {
            self.angle = 0.0;
        }
        let start = self.change.as_ref().map_or(bounds, |change| change.bounds);
        let (unit, mut wanted, mut is_held) = (editor.unit(), None, false);
        let mut changed = |response: Response| {
            is_held |= response.dragged();
            response.changed()
        };
        let mut field = |ui: &mut Ui, (label, name): (&str, &str), mut value: f64, least: f64| {
            if ui.available_size_before_wrap().x < FIELD_WIDTH {
                ui.end_row();
            }
            ui.weak(label);
            changed(widgets::length(ui, name, &mut value, least..=COORDINATE, unit).on_hover_text(name))
                .then_some(value)
        };

        ui.spacing_mut().item_spacing.x = 3.0;
        self.reference.ui(ui);
        let (place, fixed) = (self.reference.on(bounds), self.reference.on(start));
        if let Some(x) = field(ui, ("X", "Selection x"), place.x, -COORDINATE) {
            wanted = Some(Affine::translate((x - fixed.x, 0.0)));
        }
        if let Some(y) = field(ui, ("Y", "Selection y"), place.y, -COORDINATE) {
            wanted = Some(Affine::translate((0.0, y - fixed.y)));
        }
        let other = |factor: f64| if self.stretches { 1.0 } else { factor };
        if let Some(width) = field(ui, ("W", "Selection width"), bounds.width(), SMALLEST) {
            let factor = width / start.width();
            wanted = factor.is_finite().then(|| scaling(fixed, factor, other(factor)));
        }
        if let Some(height) = field(ui, ("H", "Selection height"), bounds.height(), SMALLEST) {
            let factor = height / start.height();
            wanted = factor.is_finite().then(|| scaling(fixed, other(factor), factor));
        }
        let lock = if self.stretches { icons::UNLOCKED } else { icons::LOCKED };
        self.stretches ^= widgets::icon_button(ui, lock, "Keep the proportions", !self.stretches).clicked();

        let angle = widgets::number(ui, &mut self.angle).range(-360.0..=360.0).suffix("°");
        if changed(ui.add(angle).accessible_name("Turn by").on_hover_text("Turn counter-clockwise by")) {
            wanted = Some(rotation(fixed, self.angle.to_radians()));
        }

        if let Some(transform) = wanted {
            out.push(Request::PickUp);
            if is_held {
                out.push(Request::Carry(transform));
            }
            self.change = Some(Change { bounds: start, transform });
        }
        if !is_held && let Some(change) = self.change.take() {
            out.push(Request::PutDown(change.transform));
            self.angle = 0.0;
        }
    }
}
