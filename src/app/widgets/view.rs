//! Which part of the drawing the canvas shows.

use egui::Pos2;

use crate::geometry::{Affine, Point, Rect, Vec2};

/// Points to the millimetre at 100%.
const ACTUAL_SIZE: f64 = 96.0 / 25.4;
/// A press that moves no more than this many points is a click.
pub const CLICK_SLACK: f64 = 4.0;
/// The share of the canvas that a fitted drawing takes.
const FITTED_SHARE: f64 = 0.9;

/// Maps millimetres with y up to the window's points with y down.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct View {
    center: Point,
    scale: f64,
    canvas: egui::Rect,
    /// What to keep fitted while the canvas changes size, until the user pans or zooms.
    fitted: Option<Rect>,
}

impl Default for View {
    fn default() -> Self {
        let canvas = egui::Rect::from_min_size(Pos2::ZERO, egui::vec2(900.0, 680.0));
        Self { center: Point::new(100.0, 75.0), scale: ACTUAL_SIZE, canvas, fitted: None }
    }
}

impl View {
    /// The canvas's place in the window.
    pub fn canvas(&self) -> egui::Rect {
        self.canvas
    }

    pub fn set_canvas(&mut self, canvas: egui::Rect) {
        let before = std::mem::replace(&mut self.canvas, canvas);
        if before.max == canvas.max {
            // At most a bar has grown or shrunk, and the drawing should not jump from under the pointer.
            self.center += self.doc_vector(canvas.center() - before.center());
        } else if self.fitted.is_some() {
            self.fit(self.fitted);
        }
    }

    /// Points to the millimetre.
    pub fn scale(&self) -> f64 {
        self.scale
    }

    /// The zoom, where 1 is about actual size.
    pub fn zoom(&self) -> f64 {
        self.scale / ACTUAL_SIZE
    }

    /// The length in the drawing of so many points on the screen.
    pub fn millimetres(&self, points: f64) -> f64 {
        points / self.scale
    }

    /// Whether two points are far enough apart to be a drag.
    pub fn is_drag(&self, from: Point, to: Point) -> bool {
        from.distance(to) > self.millimetres(CLICK_SLACK)
    }

    pub fn screen_from_doc(&self) -> Affine {
        let middle = self.canvas.center();
        Affine::translate((f64::from(middle.x), f64::from(middle.y)))
            * Affine::scale_non_uniform(self.scale, -self.scale)
            * Affine::translate(-self.center.to_vec2())
    }

    pub fn screen(&self, p: Point) -> Pos2 {
        let offset = (p - self.center) * self.scale;
        self.canvas.center() + egui::vec2(offset.x as f32, -offset.y as f32)
    }

    pub fn screen_rect(&self, area: Rect) -> egui::Rect {
        egui::Rect::from_two_pos(self.screen(Point::new(area.x0, area.y0)), self.screen(Point::new(area.x1, area.y1)))
    }

    pub fn doc(&self, pos: Pos2) -> Point {
        self.center + self.doc_vector(pos - self.canvas.center())
    }

    fn doc_vector(&self, v: egui::Vec2) -> Vec2 {
        Vec2::new(f64::from(v.x), -f64::from(v.y)) / self.scale
    }

    /// The part of the drawing that is on the canvas.
    pub fn visible(&self) -> Rect {
        Rect::from_points(self.doc(self.canvas.min), self.doc(self.canvas.max))
    }

    /// Moves the drawing by so many points.
    pub fn pan(&mut self, by: egui::Vec2) {
        self.center -= self.doc_vector(by);
        self.fitted = None;
    }

    /// Zooms, keeping what is at `pos` there.
    pub fn zoom_at(&mut self, pos: Pos2, factor: f64) {
        let anchor = self.doc(pos);
        self.set_scale(self.scale * factor);
        self.center += anchor - self.doc(pos);
        self.fitted = None;
    }

    /// Zooms about the middle of the canvas.
    pub fn zoom_by(&mut self, factor: f64) {
        self.zoom_at(self.canvas.center(), factor);
    }

    /// Shows all of `area`; with none, the view of a new drawing.
    pub fn fit(&mut self, area: Option<Rect>) {
        *self = Self { canvas: self.canvas, fitted: area, ..Self::default() };
        let Some(area) = area else { return };
        self.center = area.center();
        let scale =
            (f64::from(self.canvas.width()) / area.width()).min(f64::from(self.canvas.height()) / area.height());
        if scale.is_finite() {
            self.set_scale(scale * FITTED_SHARE);
        }
    }

    /// Stops short of the zoom at which neighbouring pixels would have the same coordinates.
    fn set_scale(&mut self, scale: f64) {
        let finest = 1e13 / self.center.to_vec2().length().max(1e4);
        self.scale = scale.clamp(1e-13, finest);
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn zooming_keeps_the_point_under_the_pointer() {
        let (mut view, pointer) = (View::default(), egui::pos2(120.0, 500.0));
        let before = view.doc(pointer);
        view.zoom_at(pointer, 37.0);
        assert!(view.doc(pointer).distance(before) < 1e-9);
        assert!((view.screen_from_doc() * before).distance(Point::new(120.0, 500.0)) < 1e-6);
    }

    #[test]
    fn a_fitted_drawing_stays_whole_when_the_canvas_shrinks() {
        let (mut view, area) = (View::default(), Rect::new(-5.0, 10.0, 995.0, 10.0));
        view.fit(Some(area));
        view.set_canvas(egui::Rect::from_min_size(Pos2::ZERO, egui::vec2(300.0, 200.0)));
        assert!(view.visible().contains_rect(area));
        assert!(view.visible().width() < 1200.0);
    }
}
