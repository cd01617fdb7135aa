//! What the drawing tools share.

use egui::Ui;

use crate::app::editor::snap::{Snap, SnapKind};
use crate::app::editor::{Editor, Requests};
use crate::app::widgets::{self, Annotator, theme};
use crate::base::typed;
use crate::document::Command;
use crate::geometry::{Path, Point};

/// Draws a path, and its images under the symmetry, with the current ink.
pub fn draw(editor: &Editor, out: &mut Requests, path: Path) {
    out.apply(Command::Draw { paths: editor.symmetry.images(path), ink: editor.ink() });
}

/// Shows what [`draw`] would draw.
pub fn preview(annotator: &Annotator<'_>, editor: &Editor, path: Path) {
    let stroke = match editor.ink() {
        Some(ink) => (((ink.pen.width * annotator.view.scale()) as f32).clamp(1.0, 60.0), theme::color32(ink.color)),
        None => (1.0, theme::ACCENT),
    };
    for image in editor.symmetry.images(path) {
        annotator.path(&image, stroke);
    }
}

/// The nearest of a curve's own points, if the pointer is on one.
pub fn own_point(editor: &Editor, points: impl IntoIterator<Item = Point>, at: Point) -> Option<Snap> {
    let near = points.into_iter().filter(|point| point.distance(at) <= editor.pick_radius());
    near.min_by(|a, b| a.distance(at).total_cmp(&b.distance(at))).map(|at| Snap { at, kind: SnapKind::Corner })
}

/// An angle in degrees from 0 to 360, without the sign for them.
pub fn degrees(angle: f64) -> String {
    typed::decimal(((angle.to_degrees() * 10.0).round() / 10.0).rem_euclid(360.0), 1)
}

/// A remark in the options bar.
pub fn remark(ui: &mut Ui, text: &str) {
    ui.add(egui::Label::new(egui::RichText::new(widgets::with_local_keys(ui.ctx(), text)).weak()).truncate());
}

/// A length in the options bar, with its name before it. Returns whether it was changed.
pub fn length_option(ui: &mut Ui, name: &str, value: &mut f64, editor: &Editor) -> bool {
    ui.label(name);
    widgets::length(ui, name, value, 0.0..=crate::base::limits::COORDINATE, editor.unit()).changed()
}
