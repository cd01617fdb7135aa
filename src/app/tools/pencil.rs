//! The pencil: a freehand stroke, fitted to a few smooth curves.

use egui::{Key, Slider, Ui};

use super::{Tool, ToolInfo, sketch};
use crate::app::editor::snap::Snap;
use crate::app::editor::{Editor, Event, Pointer, Requests, ToolId};
use crate::app::widgets::{Annotator, icons};
use crate::geometry::fit::fit;
use crate::geometry::{Path, Point, Segment};

/// A snapped end draws the stroke after it over this many times the distance that it moved.
const EASING: f64 = 5.0;

#[derive(Default)]
pub struct Pencil {
    trail: Vec<Point>,
    /// Where the stroke starts: the first point of the trail, snapped.
    start: Point,
}

impl Pencil {
    /// Where the stroke would start or end. It closes if it has gone away and come back.
    fn snap(&self, pointer: Pointer, editor: &Editor) -> Snap {
        if self.is_busy() && pointer.modifiers.shift {
            return editor.snap(pointer, Some(self.start));
        }
        let went_away = self.trail.iter().any(|p| p.distance(self.start) > 2.0 * editor.pick_radius());
        let start = (went_away && !pointer.modifiers.command).then_some(self.start);
        sketch::own_point(editor, start, pointer.at).unwrap_or_else(|| editor.snap_to_drawing(pointer))
    }

    /// The trail with its ends on their snapped places; only those, with Shift or if it is straight.
    fn stroke(&self, pointer: Pointer, editor: &Editor) -> Vec<Point> {
        let end = self.snap(pointer, editor).at;
        let (chord, slack) =
            (Segment::Line(self.trail[0], pointer.at), editor.view.millimetres(editor.preferences.smoothing));
        if pointer.modifiers.shift || self.trail.iter().all(|&p| chord.nearest(p).1 <= slack / 2.0) {
            return vec![self.start, end];
        }
        let mut points = [&self.trail[..], &[pointer.at]].concat();
        for place in [self.start, end] {
            ease_start_to(&mut points, place);
            points.reverse();
        }
        points
    }
}

/// Moves the first point, and those after it less and less, so that the stroke grows no hook.
fn ease_start_to(points: &mut [Point], place: Point) {
    let (offset, mut previous, mut travelled) = (place - points[0], points[0], 0.0);
    let last = points.len() - 1;
    for point in &mut points[1..last] {
        travelled += std::mem::replace(&mut previous, *point).distance(*point);
        if travelled >= EASING * offset.length() {
            break;
        }
        *point += offset * (1.0 - travelled / (EASING * offset.length()));
    }
    points[0] = place;
}

impl Tool for Pencil {
    fn info(&self) -> ToolInfo {
        ToolInfo { id: ToolId::Pencil, name: "Pencil", key: Key::N, icon: icons::PENCIL }
    }

    fn hint(&self) -> &'static str {
        "Drag to draw freehand. Ends snap to the drawing unless Ctrl is down; Shift draws straight."
    }

    fn is_busy(&self) -> bool {
        !self.trail.is_empty()
    }

    fn event(&mut self, event: Event, editor: &Editor, out: &mut Requests) {
        match event {
            Event::Press(pointer) => {
                *self = Self { trail: vec![pointer.at], start: editor.snap_to_drawing(pointer).at }
            }
            Event::Drag(pointer) if self.is_busy() => self.trail.push(pointer.at),
            Event::Release(pointer) if self.is_busy() => {
                let moved = self.trail.iter().chain([&pointer.at]).any(|&p| editor.view.is_drag(self.trail[0], p));
                let tolerance = editor.view.millimetres(editor.preferences.smoothing);
                if let Some(path) = fit(&self.stroke(pointer, editor), tolerance).filter(|_| moved) {
                    sketch::draw(editor, out, path);
                }
                self.trail.clear();
            }
            Event::Cancel => self.trail.clear(),
            _ => {}
        }
    }

    fn annotate(&mut self, annotator: &Annotator<'_>, pointer: Option<Pointer>, editor: &Editor) {
        let Some(pointer) = pointer else { return };
        let snap = self.snap(pointer, editor);
        if self.is_busy() {
            let points = if pointer.modifiers.shift { &[self.start, snap.at] } else { &self.trail[..] };
            sketch::preview(annotator, editor, Path::polyline(points));
        }
        snap.show(annotator);
    }

    fn options(&mut self, ui: &mut Ui, editor: &Editor, out: &mut Requests) {
        let label = ui.label("Smoothing");
        let mut smoothing = editor.preferences.smoothing;
        if ui.add(Slider::new(&mut smoothing, 1.0..=12.0).show_value(false)).labelled_by(label.id).changed() {
            out.prefer(move |preferences| preferences.smoothing = smoothing);
        }
    }
}
