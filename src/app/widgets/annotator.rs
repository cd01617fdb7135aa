//! Draws previews, highlights and handles over the drawing, from the drawing's own coordinates.

use egui::{Align2, Color32, FontId, Mesh, Painter, Pos2, Shape, Stroke, StrokeKind};

use super::{View, theme};
use crate::geometry::{Path, Point, Rect, Segment};
use crate::render;

/// How far past the canvas's rim things are still drawn in place, in points.
const MARGIN: f32 = 64.0;
/// More segments than this are too many to trace in every frame.
pub const MOST_SEGMENTS: usize = 20_000;

/// Whether some paths can be traced in every frame. It stops counting once they cannot.
pub fn are_few<'p>(paths: impl IntoIterator<Item = &'p Path>) -> bool {
    paths.into_iter().try_fold(MOST_SEGMENTS, |room, path| room.checked_sub(path.segments.len())).is_some()
}

pub struct Annotator<'a> {
    /// Clipped to the canvas.
    pub painter: &'a Painter,
    pub view: View,
}

impl Annotator<'_> {
    pub fn path(&self, path: &Path, stroke: impl Into<Stroke>) {
        let mut points = self.trace(path);
        self.painter.add(if path.closed && points.len() > 3 && points.first() == points.last() {
            points.pop();
            Shape::closed_line(points, stroke.into())
        } else {
            Shape::line(points, stroke.into())
        });
    }

    pub fn line(&self, from: Point, to: Point, stroke: impl Into<Stroke>) {
        self.path(&Segment::Line(from, to).into(), stroke);
    }

    pub fn dashed(&self, path: &Path, stroke: impl Into<Stroke>) {
        self.painter.extend(Shape::dashed_line(&self.trace(path), stroke, 5.0, 4.0));
    }

    /// A path that shows on paint of any colour.
    pub fn highlight(&self, path: &Path, color: Color32) {
        self.path(path, (5.0, Color32::from_white_alpha(190)));
        self.path(path, (2.5, color));
    }

    /// Fills rings by the even-odd rule.
    pub fn fill<'p>(&self, rings: impl IntoIterator<Item = &'p Path>, color: Color32) {
        self.painter.add(self.mesh(rings, color));
    }

    /// What [`Annotator::fill`] draws, to keep for as long as the view stands.
    pub fn mesh<'p>(&self, rings: impl IntoIterator<Item = &'p Path>, color: Color32) -> Mesh {
        let triangles = render::fill_triangles(rings, self.view.screen_from_doc(), self.clip());
        let mut mesh = Mesh { indices: triangles.indices, ..Mesh::default() };
        triangles.points.into_iter().for_each(|point| mesh.colored_vertex(point.into(), color));
        mesh
    }

    /// A square to drag.
    pub fn handle(&self, at: Point, selected: bool) {
        let square = egui::Rect::from_center_size(self.view.screen(at), egui::Vec2::splat(7.0));
        let fill = if selected { theme::ACCENT } else { Color32::WHITE };
        self.painter.rect(square, 1, fill, Stroke::new(1.2, theme::ACCENT), StrokeKind::Middle);
    }

    /// A round mark, such as the end of a Bézier's handle.
    pub fn dot(&self, at: Point, color: Color32) {
        self.painter.circle(self.view.screen(at), 3.5, color, Stroke::new(1.0, Color32::WHITE));
    }

    /// A few words in a dark tag below and to the right of a point, kept on the canvas.
    pub fn label(&self, at: Point, text: impl Into<String>) {
        let galley = self.painter.layout_no_wrap(text.into(), FontId::proportional(12.5), Color32::WHITE);
        let (padding, canvas) = (egui::vec2(6.0, 3.0), self.view.canvas());
        let size = galley.size() + 2.0 * padding;
        let corner = (self.view.screen(at) + egui::vec2(14.0, 16.0)).min(canvas.max - size).max(canvas.min);
        self.painter.rect_filled(Align2::LEFT_TOP.anchor_size(corner, size), 4, Color32::from_black_alpha(205));
        self.painter.galley(corner + padding, galley, Color32::WHITE);
    }

    /// A path as points on the screen. What is out of sight becomes a few points near the canvas.
    fn trace(&self, path: &Path) -> Vec<Pos2> {
        render::trace(path, self.view.screen_from_doc(), self.clip()).into_iter().map(Pos2::from).collect()
    }

    fn clip(&self) -> Rect {
        let egui::Rect { min, max } = self.view.canvas().expand(MARGIN);
        Rect::new(min.x.into(), min.y.into(), max.x.into(), max.y.into())
    }
}
