//! Moving, scaling, turning and mirroring the selection by typed numbers.

use egui::{Response, Ui};

use crate::app::editor::transforms::{rotation, scaling};
use crate::app::editor::{Editor, Request, Requests};
use crate::app::widgets::{self, icons};
use crate::base::limits::COORDINATE;
use crate::geometry::{Affine, Rect};

/// The smallest width or height that can be typed, in millimetres.
const SMALLEST: f64 = 1e-3;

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
            ui.weak(label);
            changed(widgets::length(ui, name, &mut value, least..=COORDINATE, unit).on_hover_text(name))
                .then_some(value)
        };

        ui.spacing_mut().item_spacing.x = 3.0;
        if let Some(x) = field(ui, ("X", "Left side"), bounds.x0, -COORDINATE) {
            wanted = Some(Affine::translate((x - start.x0, 0.0)));
        }
        if let Some(y) = field(ui, ("Y", "Bottom side"), bounds.y0, -COORDINATE) {
            wanted = Some(Affine::translate((0.0, y - start.y0)));
        }
        let other = |factor: f64| if self.stretches { 1.0 } else { factor };
        if let Some(width) = field(ui, ("W", "Selection width"), bounds.width(), SMALLEST) {
            let factor = width / start.width();
            wanted = factor.is_finite().then(|| scaling(start.origin(), factor, other(factor)));
        }
        if let Some(height) = field(ui, ("H", "Selection height"), bounds.height(), SMALLEST) {
            let factor = height / start.height();
            wanted = factor.is_finite().then(|| scaling(start.origin(), other(factor), factor));
        }
        let lock = if self.stretches { icons::UNLOCKED } else { icons::LOCKED };
        self.stretches ^= widgets::icon_button(ui, lock, "Keep the proportions", !self.stretches).clicked();

        let angle = widgets::number(ui, &mut self.angle).range(-360.0..=360.0).suffix("°");
        if changed(ui.add(angle).accessible_name("Turn by").on_hover_text("Turn counter-clockwise by")) {
            wanted = Some(rotation(start.center(), self.angle.to_radians()));
        }
        for (icon, name, x, y) in
            [(icons::MIRROR_X, "Mirror left to right", -1.0, 1.0), (icons::MIRROR_Y, "Mirror top to bottom", 1.0, -1.0)]
        {
            if widgets::icon_button(ui, icon, name, false).clicked() {
                wanted = Some(scaling(start.center(), x, y));
            }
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
