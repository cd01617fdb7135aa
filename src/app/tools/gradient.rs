//! The gradient tool: drags a gradient across a face, a text, or all that is selected.

use egui::{Button, Key, Ui};

use super::select::{is_on_selection, paint_at};
use super::{Tool, ToolInfo};
use crate::app::editor::selection::{KeptFigure, Selection};
use crate::app::editor::snap::at_angle;
use crate::app::editor::{Editor, Event, Pointer, Request, Requests, ToolId};
use crate::app::widgets::ramp::ramp;
use crate::app::widgets::{self, Annotator, icons, theme};
use crate::geometry::{Affine, Point, Segment};
use crate::picture::{Color, Gradient, Paint};

pub struct GradientTool {
    /// The kind and the stops of the next gradient. It follows the selected one.
    model: Gradient,
    /// Whether the user has chosen its stops. Until then they come from the paint that is there.
    has_own_stops: bool,
    drag: Option<Drag>,
    selected: KeptFigure,
}

struct Drag {
    pressed: Point,
    /// The gradient as it was, and which of its ends is held, unless a new one is being drawn.
    held: Option<(Gradient, usize)>,
}

impl Default for GradientTool {
    fn default() -> Self {
        let stops = vec![(0.0, Color::BLACK), (1.0, Color::WHITE)];
        let model = Gradient::between(Point::ZERO, Point::new(1.0, 0.0), false, stops);
        Self { model, has_own_stops: false, drag: None, selected: KeptFigure::default() }
    }
}

impl GradientTool {
    fn press(&mut self, pointer: Pointer, editor: &Editor, out: &mut Requests) {
        let held = editor.selected_gradient().and_then(|gradient| {
            let end = gradient.ends().iter().rposition(|end| end.distance(pointer.at) <= editor.pick_radius())?;
            Some((gradient, end))
        });
        if let Some((gradient, end)) = &held {
            out.push(Request::ChooseStop(end * (gradient.stops.len() - 1)));
        }
        let picked = paint_at(editor, pointer);
        if held.is_none() && pointer.modifiers.shift && !editor.selection.is_empty() && !picked.is_empty() {
            let mut selections = editor.selections();
            for (index, picked) in picked {
                selections.entry(index).or_default().toggle(picked);
            }
            return out.push(Request::SelectAcross(selections));
        }
        // A drag across a selection of several things may well start beside it.
        let count = |it: &Selection| it.faces.len() + it.texts.len() + 2 * (it.curves.len() + it.links.len());
        let is_several = editor.selections().values().map(count).sum::<usize>() > 1;
        if held.is_none() && !picked.is_empty() && !is_several && !is_on_selection(editor, pointer) {
            out.push(Request::SelectAcross(picked));
        }
        self.drag = Some(Drag { pressed: pointer.at, held });
    }

    /// The gradient that a drag to `pointer` makes.
    fn dragged(&self, drag: &Drag, pointer: Pointer, editor: &Editor) -> Gradient {
        let aim = |from: Point| match pointer.modifiers.shift {
            true => at_angle(from, pointer.at, std::f64::consts::FRAC_PI_4),
            false => pointer.at,
        };
        let Some((old, end)) = &drag.held else {
            let from = editor.snap(Pointer { at: drag.pressed, ..pointer }, None).at;
            return Gradient::between(from, aim(from), self.model.is_radial, self.stops(editor));
        };
        let mut ends = old.ends();
        let frame = |[from, to]: [Point; 2]| Gradient::between(from, to, false, Vec::new()).drawing_from_gradient;
        let change = if old.is_radial && *end == 0 {
            Affine::translate(editor.snap(pointer, None).at - ends[0])
        } else {
            ends[*end] = aim(ends[1 - end]);
            frame(ends) * frame(old.ends()).inverse()
        };
        Gradient { drawing_from_gradient: change * old.drawing_from_gradient, ..old.clone() }
    }

    /// Those of the selected gradient, or the user's own, or else from a light tint to the paint that is there.
    fn stops(&self, editor: &Editor) -> Vec<(f64, Color)> {
        if let Some(gradient) = editor.selected_gradient() {
            return gradient.stops;
        }
        let there = editor.shown_paint().or(editor.preferences.paint).filter(|&color| color != Color::WHITE);
        match there.filter(|_| !self.has_own_stops) {
            Some(color) => vec![(0.0, Color::average([(color, 0.3), (Color::WHITE, 0.7)])), (1.0, color)],
            None => self.model.stops.clone(),
        }
    }
}

impl Tool for GradientTool {
    fn info(&self) -> ToolInfo {
        ToolInfo { id: ToolId::Gradient, name: "Gradient", key: Key::D, icon: icons::GRADIENT }
    }

    fn hint(&self) -> &'static str {
        match self.drag {
            None => {
                "Drag across a face, a text or the selection. Shift-click adds faces. The palette colours the chosen stop."
            }
            Some(_) => "Shift holds the direction. Esc cancels.",
        }
    }

    fn is_busy(&self) -> bool {
        self.drag.is_some()
    }

    fn event(&mut self, event: Event, editor: &Editor, out: &mut Requests) {
        match (&self.drag, event) {
            (None, Event::Press(pointer)) => self.press(pointer, editor, out),
            (Some(drag), Event::Drag(pointer) | Event::Release(pointer))
                if editor.view.is_drag(drag.pressed, pointer.at) =>
            {
                let gradient = self.dragged(drag, pointer, editor);
                if editor.selection_style().paints.is_empty() {
                    if matches!(event, Event::Release(_)) {
                        out.warn("start the drag on a face or a text, or select some first");
                    }
                } else if gradient.check().is_ok() {
                    out.amend(editor.painting_selection(&gradient.into()));
                }
            }
            (Some(Drag { held: None, .. }), Event::Release(pointer)) => {
                out.push(Request::SelectAcross(paint_at(editor, pointer)))
            }
            _ => {}
        }
        if matches!(event, Event::Release(_) | Event::Finish | Event::Cancel) {
            self.drag = None;
        }
    }

    fn annotate(&mut self, annotator: &Annotator<'_>, _: Option<Pointer>, editor: &Editor) {
        self.selected.of(editor).outline(annotator);
        let Some(gradient) = editor.selected_gradient() else { return };
        let [from, to] = gradient.ends();
        if gradient.is_radial {
            let rim = crate::geometry::Path::circle(Point::ZERO, 1.0).transformed(gradient.drawing_from_gradient);
            annotator.dashed(&rim, (1.0, theme::ACCENT));
        }
        annotator.highlight(&Segment::Line(from, to).into(), theme::ACCENT);
        annotator.handle(from, false);
        annotator.handle(to, false);
        for &(offset, color) in gradient.stops.iter().filter(|(offset, _)| *offset > 0.0 && *offset < 1.0) {
            annotator.dot(from.lerp(to, offset), theme::color32(color));
        }
    }

    fn options(&mut self, ui: &mut Ui, editor: &Editor, out: &mut Requests) {
        let selected = editor.selected_gradient();
        let before = selected.clone().unwrap_or_else(|| Gradient { stops: self.stops(editor), ..self.model.clone() });
        let mut gradient = before.clone();
        ui.selectable_value(&mut gradient.is_radial, false, "Linear");
        ui.selectable_value(&mut gradient.is_radial, true, "Radial");
        let mut chosen = editor.chosen_stop.min(gradient.stops.len() - 1);
        ramp(ui, &mut gradient, &mut chosen);
        out.push(Request::ChooseStop(chosen));
        widgets::color_button(ui, "Colour of the stop", &mut gradient.stops[chosen].1)
            .on_hover_text("The stop's colour");
        if ui.add_enabled(gradient.stops.len() > 2, Button::new("Remove stop")).clicked() {
            gradient.stops.remove(chosen);
        }
        if ui.button("Reverse").clicked() {
            gradient.stops = gradient.stops.iter().rev().map(|&(offset, color)| (1.0 - offset, color)).collect();
        }
        self.model.is_radial = gradient.is_radial;
        if gradient != before {
            self.has_own_stops |= gradient.stops != before.stops;
            self.model.stops.clone_from(&gradient.stops);
            if selected.is_some() {
                // Kept as a gradient even while all its stops are alike, so that its place is not lost.
                out.push(Request::Adjust(editor.painting_selection(&Paint::Gradient(gradient.into()))));
            }
        }
    }

    fn shows_selection(&self) -> bool {
        true
    }

    fn replays_drags(&self) -> bool {
        true
    }
}

#[cfg(test)]
mod tests {
    use egui::Modifiers;

    use super::*;
    use crate::app::harness::Driver;

    fn paint_at(driver: &mut Driver, at: (f64, f64)) -> Paint {
        let map = driver.editor().map();
        map.paint(map.face_at(at.into())).clone()
    }

    #[test]
    fn one_gradient_is_dragged_over_two_faces_and_then_adjusted() {
        let mut driver = Driver::with_script("rect 20 20 40 40\nrect 80 20 40 40\nfill 30 30 red");
        driver.editor().preferences.snaps.enabled = false;
        driver.key(Key::D);
        driver.click((30.0, 30.0));
        driver.hold(Modifiers::SHIFT);
        driver.click((90.0, 30.0));
        driver.hold(Modifiers::NONE);
        driver.drag(&[(10.0, 45.0), (110.0, 45.0)]);
        driver.drag(&[(110.0, 45.0), (110.0, 55.0)]);
        driver.press("#3b66d6");
        driver.press("Radial");
        driver.press("Reverse");
        let paint = paint_at(&mut driver, (30.0, 30.0));
        let gradient = paint.gradient().unwrap();
        assert!(gradient.is_radial && gradient.ends()[1].distance((110.0, 55.0).into()) < 0.01);
        assert_eq!((gradient.stops[0].1, &paint_at(&mut driver, (90.0, 30.0))), (Color::rgb(0x3b, 0x66, 0xd6), &paint));
    }
}
