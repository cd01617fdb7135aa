//! Mirror and radial symmetry: each curve, fill and erasure is made several times.

use std::f64::consts::{FRAC_PI_2, PI, TAU};

use egui::Ui;

use super::transforms::{about, rotation};
use super::{Editor, snap};
use crate::app::widgets::{self, Annotator, theme};
use crate::base::limits::COORDINATE;
use crate::geometry::{Affine, Path, Point, Segment, Vec2};

#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Symmetry {
    pub center: Point,
    /// How many copies go round the centre; 1 for none.
    pub copies: u32,
    /// The direction of the first mirror line, if there is one.
    pub mirror: Option<f64>,
}

impl Default for Symmetry {
    fn default() -> Self {
        Self { center: Point::ZERO, copies: 1, mirror: None }
    }
}

impl Symmetry {
    pub fn is_on(&self) -> bool {
        self.copies > 1 || self.mirror.is_some()
    }

    /// The turns and reflections, without the one that changes nothing.
    pub fn transforms(&self) -> impl Iterator<Item = Affine> + use<> {
        let (center, copies) = (self.center, self.copies);
        let turn = |angle: f64| rotation(Point::ZERO, angle);
        let flips = [Some(Affine::IDENTITY), self.mirror.map(|angle| turn(2.0 * angle) * Affine::FLIP_Y)];
        let turns = (0..copies).map(move |index| turn(TAU * f64::from(index) / f64::from(copies)));
        let linear = turns.flat_map(move |turn| flips.into_iter().flatten().map(move |flip| turn * flip));
        linear.skip(1).map(move |linear| about(center, linear))
    }

    /// A path and its images. An image that is the path itself, as of a circle on the centre, is left out.
    pub fn images(&self, path: Path) -> Vec<Path> {
        let mut images = vec![path];
        for transform in self.transforms() {
            let image = images[0].transformed(transform);
            if !images.iter().any(|known| lies_on(&image, known)) {
                images.push(image);
            }
        }
        images
    }

    /// The directions of the lines that part the copies.
    pub fn rays(&self) -> impl Iterator<Item = Vec2> + use<> {
        let (first, step, count) = match self.mirror {
            Some(angle) => (angle, PI / f64::from(self.copies), 2 * self.copies),
            None if self.is_on() => (FRAC_PI_2, TAU / f64::from(self.copies), self.copies),
            None => (0.0, 0.0, 0),
        };
        (0..count).map(move |index| snap::direction(first + step * f64::from(index)))
    }

    pub fn show_guides(&self, annotator: &Annotator<'_>) {
        if !self.is_on() {
            return;
        }
        let visible = annotator.view.visible();
        let reach = self.center.distance(visible.center()) + visible.width() + visible.height();
        for direction in self.rays() {
            let end = self.center + direction * reach;
            annotator.dashed(&Segment::Line(self.center, end).into(), (1.0, theme::GUIDE.gamma_multiply(0.45)));
        }
        annotator.dot(self.center, theme::GUIDE);
    }
}

/// Whether some points of each segment of `path` are on `other`, but for rounding.
fn lies_on(path: &Path, other: &Path) -> bool {
    let is_on =
        |p: Point| other.segments.iter().any(|segment| segment.nearest(p).1 <= 1e-9 * (1.0 + p.to_vec2().length()));
    path.segments.iter().all(|segment| [0.0, 0.3, 0.6, 1.0].into_iter().all(|t| is_on(segment.eval(t))))
}

/// The controls. Turning symmetry on centres it on the page, or else on the view.
pub fn controls(ui: &mut Ui, editor: &mut Editor) {
    let (mut symmetry, unit) = (editor.symmetry, editor.unit());
    widgets::row(ui, "Mirror", |ui| {
        for (name, mirror) in [("Off", None), ("Left-right", Some(FRAC_PI_2)), ("Up-down", Some(0.0))] {
            ui.selectable_value(&mut symmetry.mirror, mirror, name);
        }
    });
    widgets::row(ui, "Radial", |ui| {
        ui.add(widgets::count(ui, &mut symmetry.copies).range(1..=48).speed(0.1).suffix(" ×"))
            .accessible_name("Radial copies");
        for copies in [1, 2, 3, 4, 6, 8] {
            ui.selectable_value(&mut symmetry.copies, copies, copies.to_string());
        }
    });
    if symmetry.is_on() && !editor.symmetry.is_on() {
        let in_view = || Point::new(editor.view.visible().center().x.round(), editor.view.visible().center().y.round());
        symmetry.center = editor.document.settings().page.map_or_else(in_view, |page| page.center());
    }
    ui.add_enabled_ui(symmetry.is_on(), |ui| {
        widgets::row(ui, "Centre", |ui| {
            widgets::length(ui, "Centre x", &mut symmetry.center.x, -COORDINATE..=COORDINATE, unit);
            widgets::length(ui, "Centre y", &mut symmetry.center.y, -COORDINATE..=COORDINATE, unit);
        });
        ui.weak("The select tool drags the centre.");
    });
    editor.symmetry = symmetry;
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_kaleidoscope_repeats_a_stroke_but_not_a_circle_on_its_centre() {
        let symmetry = Symmetry { center: Point::new(10.0, 20.0), copies: 6, mirror: Some(FRAC_PI_2) };
        let stroke = Path::polyline(&[Point::new(12.0, 21.0), Point::new(19.0, 23.0)]);
        let images = symmetry.images(stroke);
        assert_eq!(images.len(), 12);
        assert_eq!(images[1].ends(), Some((Point::new(8.0, 21.0), Point::new(1.0, 23.0))));
        assert_eq!(symmetry.images(Path::circle(symmetry.center, 5.0)).len(), 1);
    }
}
