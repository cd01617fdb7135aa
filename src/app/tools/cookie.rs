//! The cookie cutter: lifts what lies inside a closed curve onto a new layer.

use egui::Key;

use super::{Tool, ToolInfo};
use crate::app::editor::{Editor, Event, Pointer, Request, Requests, ToolId};
use crate::app::widgets::{Annotator, icons, theme};
use crate::document::Command;
use crate::geometry::fit::fit;
use crate::geometry::{Path, Point, Rect};

/// How far the smooth curve may stray from a freehand outline, in points.
const SMOOTHING: f64 = 1.0;

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
enum Shape {
    #[default]
    Outline,
    Rectangle,
    Circle,
    /// A closed curve of the drawing.
    Curve,
}

#[derive(Default)]
pub struct Cookie {
    shape: Shape,
    /// The outline so far, or the one point where a rectangle or circle began.
    points: Vec<Point>,
    /// Where the button went down, while it is down.
    pressed: Option<Point>,
    is_freehand: bool,
}

impl Cookie {
    /// The cutter if the gesture ended with the pointer here.
    fn cutter(&self, pointer: Pointer, editor: &Editor) -> Option<Path> {
        let to = editor.snap(pointer, None).at;
        match (self.shape, self.points.first()) {
            (Shape::Curve, _) => {
                let (link, _) = editor.map().nearest_link(pointer.at, editor.pick_radius())?;
                Some(editor.map().curve(editor.map().curve_of(link))).filter(|path| path.closed).cloned()
            }
            (_, None) => None,
            (Shape::Rectangle, Some(&from)) => Some(Path::rectangle(Rect::from_points(from, to))),
            (Shape::Circle, Some(&center)) => Some(Path::circle(center, center.distance(to))),
            (Shape::Outline, _) if self.is_freehand => Some(Path::polygon(&self.points)),
            (Shape::Outline, _) => Some(Path::polygon(&[&self.points[..], &[to]].concat())),
        }
    }

    fn press(&mut self, pointer: Pointer, editor: &Editor, out: &mut Requests) {
        let closes = self.points.first().is_some_and(|first| first.distance(pointer.at) <= editor.pick_radius());
        if self.shape == Shape::Curve {
            self.cut(self.cutter(pointer, editor), out);
        } else if self.points.len() > 2 && (closes || pointer.double) {
            self.close(editor, out);
        } else {
            self.points.push(editor.snap(pointer, None).at);
            self.pressed = Some(pointer.at);
        }
    }

    fn close(&mut self, editor: &Editor, out: &mut Requests) {
        let cutter = match self.points.len() {
            ..3 => None,
            _ if self.is_freehand => fit(&self.points, editor.view.millimetres(SMOOTHING)).map(Path::into_closed),
            _ => Some(Path::polygon(&self.points)),
        };
        self.cut(cutter, out);
    }

    /// Ends the gesture.
    fn cut(&mut self, cutter: Option<Path>, out: &mut Requests) {
        *self = Self { shape: self.shape, ..Self::default() };
        if let Some(cutter) = cutter {
            out.amend(Command::CookieCut { cutter });
        }
    }
}

impl Tool for Cookie {
    fn info(&self) -> ToolInfo {
        ToolInfo { id: ToolId::Cookie, name: "Cookie cutter", key: Key::X, icon: icons::COOKIE }
    }

    fn hint(&self) -> &'static str {
        match self.shape {
            Shape::Outline if self.is_busy() => "Click the first corner or press Enter to cut. Esc cancels.",
            Shape::Outline => "Drag round what should go to a new layer, or click the corners of an outline.",
            Shape::Rectangle => "Drag a rectangle round what should go to a new layer.",
            Shape::Circle => "Drag from the centre of what should go to a new layer.",
            Shape::Curve => "Click a closed curve: all that lies within it goes to a new layer.",
        }
    }

    fn is_busy(&self) -> bool {
        !self.points.is_empty()
    }

    fn event(&mut self, event: Event, editor: &Editor, out: &mut Requests) {
        let is_beyond = |from: Point, to: Pointer| editor.view.is_drag(from, to.at);
        match event {
            Event::Press(pointer) => self.press(pointer, editor, out),
            Event::Drag(pointer) if self.shape == Shape::Outline => {
                self.is_freehand |= self.points.len() == 1 && self.pressed.is_some_and(|at| is_beyond(at, pointer));
                if self.is_freehand {
                    self.points.push(pointer.at);
                }
            }
            Event::Release(_) if self.is_freehand => self.close(editor, out),
            Event::Release(pointer) if self.shape != Shape::Outline => {
                let was_dragged = self.pressed.is_some_and(|at| is_beyond(at, pointer));
                self.cut(self.cutter(pointer, editor).filter(|_| was_dragged), out);
            }
            Event::Key(Key::Backspace, _) => _ = self.points.pop(),
            Event::Finish => self.close(editor, out),
            Event::Cancel => self.cut(None, out),
            _ => {}
        }
    }

    /// What was cut out is selected, ready to be dragged away. A cut through nothing is taken back.
    fn applied(&mut self, succeeded: bool, editor: &Editor, out: &mut Requests) {
        if succeeded && editor.map().link_count() > 0 {
            out.push(Request::Notice(format!("Moved to the new layer \"{}\"", editor.document.layer().header.name)));
            out.push(Request::Action(Editor::select_layer));
        } else {
            out.push(Request::Abort);
        }
    }

    fn annotate(&mut self, annotator: &Annotator<'_>, pointer: Option<Pointer>, editor: &Editor) {
        let Some(pointer) = pointer else { return };
        if let Some(cutter) = self.cutter(pointer, editor) {
            annotator.fill([&cutter], theme::ACCENT.gamma_multiply(0.15));
            annotator.path(&cutter, (1.5, egui::Color32::WHITE));
            annotator.dashed(&cutter, (1.5, theme::ACCENT));
        }
        if self.shape != Shape::Curve && !self.is_freehand {
            editor.snap(pointer, None).show(annotator);
        }
    }

    fn options(&mut self, ui: &mut egui::Ui, _: &Editor, _: &mut Requests) {
        ui.weak("Cut by");
        for (shape, name) in [
            (Shape::Outline, "An outline"),
            (Shape::Rectangle, "A rectangle"),
            (Shape::Circle, "A circle"),
            (Shape::Curve, "A drawn curve"),
        ] {
            if ui.selectable_label(self.shape == shape, name).clicked() {
                *self = Self { shape, ..Self::default() };
            }
        }
    }
}

#[cfg(test)]
mod tests {
    use egui::Key;

    use crate::app::harness::Driver;

    fn start() -> Driver {
        let mut driver = Driver::with_script("rect 20 20 100 40\ncircle 100 40 10\nfill 30 30 red\nfill 100 40 red");
        driver.editor().preferences.snaps.enabled = false;
        driver.key(Key::X);
        driver
    }

    /// The painted area of the new layer.
    fn cookie(driver: &mut Driver) -> f64 {
        driver.assert_paint(&[("red", 4000.0)]);
        assert_eq!((driver.info().layers, driver.editor().tool), (2, super::ToolId::Select));
        let map = driver.editor().map();
        map.faces().filter(|&face| map.color(face).is_some()).map(|face| map.area(face)).sum::<f64>().round()
    }

    #[test]
    fn an_outline_is_dragged_or_clicked() {
        let corners = [(10.0, 10.0), (50.0, 10.0), (50.0, 70.0), (10.0, 70.0)];
        let mut driver = start();
        let loop_point =
            |step: u8| (50.0 + 15.0 * (f64::from(step) / 10.0).cos(), 40.0 + 15.0 * (f64::from(step) / 10.0).sin());
        driver.drag(&(0..63).map(loop_point).collect::<Vec<_>>());
        assert!((cookie(&mut driver) - 707.0).abs() <= 14.0 && driver.info().segments.beziers > 0);

        let mut driver = start();
        corners.into_iter().for_each(|corner| driver.click(corner));
        driver.key(Key::Enter);
        assert_eq!(cookie(&mut driver), 1200.0);
    }

    #[test]
    fn a_circle_or_a_drawn_curve_cuts_too() {
        let mut driver = start();
        driver.press("A circle");
        driver.drag(&[(50.0, 20.0), (70.0, 20.0)]);
        assert_eq!(cookie(&mut driver), 628.0);

        let mut driver = start();
        driver.press("A drawn curve");
        driver.click((110.0, 40.0));
        assert_eq!(cookie(&mut driver), 314.0);
    }

    #[test]
    fn a_cut_through_nothing_adds_no_layer() {
        let mut driver = start();
        driver.press("A rectangle");
        driver.drag(&[(20.0, 90.0), (60.0, 120.0)]);
        assert!(driver.info().layers == 1 && driver.shows("othing lies inside"));
    }
}
