//! The choices for repeating the selection in a row, a grid or a ring.

use egui::Ui;

use super::reshaping::{Operation, open};
use crate::app::editor::Editor;
use crate::app::editor::selection::Figure;
use crate::app::widgets::{self, Annotator, theme};
use crate::base::limits::{COORDINATE, REPEATS};
use crate::document::{Command, Pattern};
use crate::geometry::{Point, Rect, Segment, Vec2};

/// Copies start this many times their own size apart.
const SPACING: f64 = 1.25;

pub fn repeat(editor: &mut Editor) {
    let Some(bounds) = Figure::across(&editor.document, &editor.selections()).bounds else { return };
    let side = |side: f64| SPACING * if side > 0.0 { side } else { bounds.size().max_side() / 4.0 };
    let step = Vec2::new(side(bounds.width()), -side(bounds.height()));
    let center =
        likely_center(editor, bounds).unwrap_or(bounds.center() - Vec2::new(0.0, 2.0 * bounds.size().max_side()));
    open(
        editor,
        Repeat {
            kind: Kind::Row,
            counts: [4.0, 3.0, 12.0],
            row_step: Vec2::new(step.x, 0.0),
            step,
            center,
            degrees: 360.0,
        },
    );
}

/// The centre of the nearest circle in view that the selection could go round, or else the middle of the drawing.
fn likely_center(editor: &Editor, bounds: Rect) -> Option<Point> {
    let (layers, middle) = (|| editor.document.layers().iter().filter(|layer| layer.header.visible), bounds.center());
    let mut circles = Vec::new();
    for map in layers().map(|layer| &layer.map) {
        for link in map.links_in(editor.view.visible()) {
            if let [Segment::Arc(arc)] = &map.curve(map.curve_of(link)).segments[..]
                && arc.radius > bounds.size().max_side()
            {
                circles.push((arc.center, (arc.center.distance(middle) - arc.radius).abs()));
            }
        }
    }
    circles.sort_by(|a, b| a.1.total_cmp(&b.1));
    let whole = layers().filter_map(|layer| layer.map.bounds()).reduce(|a, b| a.union(b));
    circles
        .into_iter()
        .map(|(center, _)| center)
        .chain(whole.map(|whole| whole.center()))
        .find(|&center| !bounds.contains(center))
}

#[derive(Clone, Copy, PartialEq)]
enum Kind {
    Row,
    Grid,
    Ring,
}

#[derive(Clone, PartialEq)]
struct Repeat {
    kind: Kind,
    /// In a row or across a grid, down a grid, and round a ring.
    counts: [f64; 3],
    row_step: Vec2,
    step: Vec2,
    center: Point,
    degrees: f64,
}

fn count(ui: &mut Ui, name: &str, value: &mut f64) {
    widgets::row(ui, name, |ui| {
        ui.add(widgets::number(ui, value).range(1.0..=REPEATS.most as f64).speed(0.1).max_decimals(0))
    });
    *value = value.round();
}

fn pair(ui: &mut Ui, name: &str, [x, y]: [&mut f64; 2], editor: &Editor) {
    widgets::row(ui, name, |ui| {
        for (axis, value) in [("X", x), ("Y", y)] {
            let name = format!("{name} {axis}");
            widgets::length(ui, &name, value, -COORDINATE..=COORDINATE, editor.unit()).on_hover_text(axis);
        }
    });
}

impl Operation for Repeat {
    fn title(&self) -> &'static str {
        "Repeat"
    }

    fn verb(&self) -> &'static str {
        "Repeat"
    }

    fn controls(&mut self, ui: &mut Ui, editor: &Editor) {
        ui.horizontal(|ui| {
            for (kind, name) in [(Kind::Row, "In a row"), (Kind::Grid, "In a grid"), (Kind::Ring, "In a ring")] {
                ui.selectable_value(&mut self.kind, kind, name);
            }
        });
        match self.kind {
            Kind::Row => {
                count(ui, "In all", &mut self.counts[0]);
                pair(ui, "Step", [&mut self.row_step.x, &mut self.row_step.y], editor);
            }
            Kind::Grid => {
                count(ui, "Columns", &mut self.counts[0]);
                count(ui, "Rows", &mut self.counts[1]);
                pair(ui, "Step", [&mut self.step.x, &mut self.step.y], editor);
            }
            Kind::Ring => {
                count(ui, "In all", &mut self.counts[2]);
                pair(ui, "Centre", [&mut self.center.x, &mut self.center.y], editor);
                widgets::row(ui, "Over", |ui| {
                    ui.add(widgets::number(ui, &mut self.degrees).range(-360.0..=360.0).suffix("°"))
                });
            }
        }
    }

    fn command(&self, editor: &Editor) -> Command {
        let [across, down, around] = self.counts.map(|count| count as usize);
        let pattern = match self.kind {
            Kind::Row => Pattern::Row { count: across, step: self.row_step },
            Kind::Grid => Pattern::Grid { columns: across, rows: down, step: self.step },
            Kind::Ring => Pattern::Ring { count: around, center: self.center, sweep: self.degrees.to_radians() },
        };
        editor
            .document
            .on_each(&editor.selections(), |_, selection| Command::Repeat { selection: selection.clone(), pattern })
    }

    fn annotate(&self, annotator: &Annotator<'_>) {
        if self.kind == Kind::Ring {
            annotator.dot(self.center, theme::DANGER);
        }
    }
}

#[cfg(test)]
mod tests {
    use egui::Key;

    use super::*;
    use crate::app::harness::Driver;

    #[test]
    fn a_dot_goes_twelve_times_round_the_ring_that_it_lies_in() {
        let mut driver = Driver::with_script("circle 100 80 50\nline 0 0 9 0\ncircle 100 120 5\nfill 100 120 red");
        driver.key(Key::V);
        driver.click((100.0, 120.0));
        repeat(driver.editor());
        driver.settle();
        driver.press("In a ring");
        driver.press("Repeat");
        driver.assert_paint(&[("red", 12.0 * 25.0 * std::f64::consts::PI)]);
        let map = driver.editor().map();
        assert!(map.paint(map.face_at((60.0, 80.0).into())).is_some());
    }
}
