//! Regular polygons and stars: drag from the centre, or click it and type the radius.

use egui::{Key, Ui};

use super::pull::Pull;
use super::{Tool, ToolInfo, sketch};
use crate::app::editor::{Editor, Event, Pointer, Requests, ToolId};
use crate::app::widgets::{self, Annotator, icons};
use crate::base::{Result, limits};
use crate::geometry::{Path, Vec2, unit};

pub struct StarTool {
    points: f64,
    is_star: bool,
    /// The radius between the points, in per cent of theirs.
    inner: f64,
    gesture: Option<Pull>,
}

impl Default for StarTool {
    /// The sides of a five-pointed star line up at an inner radius of 38.2%.
    fn default() -> Self {
        Self { points: 5.0, is_star: true, inner: 38.2, gesture: None }
    }
}

impl StarTool {
    /// The shape, unless it has no size, and its radius.
    fn shape(&self, gesture: &Pull, editor: &Editor) -> Result<(Option<Path>, f64)> {
        let reach = gesture.aim - gesture.anchor;
        let radius = gesture.entry.length(0, editor.unit())?.map_or(reach.length(), f64::abs);
        let direction = if gesture.modifiers.shift && reach != Vec2::ZERO { unit(reach) } else { Vec2::new(0.0, 1.0) };
        let inner = self.is_star.then_some(radius * self.inner / 100.0);
        let path = (radius > 0.0)
            .then(|| Path::star(gesture.anchor, gesture.anchor + direction * radius, self.points as usize, inner));
        Ok((path, radius))
    }
}

impl Tool for StarTool {
    fn info(&self) -> ToolInfo {
        ToolInfo { id: ToolId::Star, name: "Star and polygon", key: Key::Y, icon: icons::STAR }
    }

    fn hint(&self) -> &'static str {
        match self.gesture {
            None => "Drag from the centre, or click it and type the radius.",
            Some(_) => {
                "Set the radius, or type it and press Enter. Shift turns a point towards the pointer. Esc cancels."
            }
        }
    }

    fn is_busy(&self) -> bool {
        self.gesture.is_some()
    }

    fn takes_key(&self, key: Key) -> bool {
        self.gesture.as_ref().is_some_and(|gesture| gesture.entry.takes_key(key))
    }

    fn event(&mut self, event: Event, editor: &Editor, out: &mut Requests) {
        if let Some(gesture) = Pull::step(&mut self.gesture, event, editor)
            && let Some((Some(path), _)) = out.report(self.shape(&gesture, editor))
        {
            sketch::draw(editor, out, path);
        }
    }

    fn annotate(&mut self, annotator: &Annotator<'_>, pointer: Option<Pointer>, editor: &Editor) {
        if let Some(gesture) = &self.gesture {
            let ((path, radius), unit) = (self.shape(gesture, editor).unwrap_or_default(), editor.unit());
            if let Some(path) = path {
                sketch::preview(annotator, editor, path);
            }
            annotator.handle(gesture.anchor, true);
            annotator.label(
                gesture.aim,
                format!("radius {} {}", gesture.entry.shown(0, unit.number(radius)), unit.symbol()),
            );
        }
        if let Some(pointer) = pointer {
            editor.snap(pointer, None).show(annotator);
        }
    }

    fn options(&mut self, ui: &mut Ui, _: &Editor, _: &mut Requests) {
        ui.selectable_value(&mut self.is_star, true, "Star");
        ui.selectable_value(&mut self.is_star, false, "Regular polygon");
        let name = if self.is_star { "Points" } else { "Sides" };
        ui.label(name);
        let most = limits::STAR_POINTS.most as f64;
        ui.add(widgets::number(ui, &mut self.points).range(3.0..=most).speed(0.05).max_decimals(0))
            .accessible_name(name);
        self.points = self.points.round();
        if self.is_star {
            ui.label("Inner radius");
            ui.add(widgets::number(ui, &mut self.inner).range(1.0..=99.0).speed(0.3).suffix("%"))
                .accessible_name("Inner radius");
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::app::harness::Driver;

    #[test]
    fn a_star_stands_upright_and_a_polygon_takes_a_typed_radius() {
        let mut driver = Driver::new();
        driver.key(Key::Y);
        driver.drag(&[(50.0, 50.0), (70.0, 50.0)]);
        let info = driver.info();
        assert!(info.segments.lines == 10 && (info.bounds.unwrap()[3] - 70.0).abs() < 0.01, "{info:?}");
        driver.press("Regular polygon");
        driver.enter("Sides", "6");
        driver.click((150.0, 90.0));
        driver.type_text("10");
        driver.key(Key::Enter);
        assert!((driver.info().length - info.length - 60.0).abs() < 1e-3);
    }
}
