//! Rectangles, circles and ellipses: drag a box, or click a corner and type its size.

use egui::{Key, Ui};

use super::pull::Pull;
use super::{Tool, ToolInfo, sketch};
use crate::app::editor::{Editor, Event, Pointer, Requests, ToolId};
use crate::app::widgets::{Annotator, icons};
use crate::base::Result;
use crate::geometry::{Path, Rect, Vec2};

/// A box that is within this many points of a square is meant as one: a mouse can come no closer.
const SQUARE_SLACK: f64 = 1.5;

#[derive(Default)]
pub struct ShapeTool {
    round: bool,
    /// As if Shift were down.
    regular: bool,
    /// As if Alt were down.
    centered: bool,
    /// Of a rectangle's corners.
    radius: f64,
    gesture: Option<Pull>,
}

impl ShapeTool {
    pub fn rectangle() -> Self {
        Self::default()
    }

    pub fn ellipse() -> Self {
        Self { round: true, ..Self::default() }
    }

    /// The shape, unless it has no area, and its width and height.
    fn shape(&self, gesture: &Pull, editor: &Editor) -> Result<(Option<Path>, Vec2)> {
        let (reach, unit) = (gesture.aim - gesture.anchor, editor.unit());
        let (regular, centered) = (self.regular != gesture.modifiers.shift, self.centered != gesture.modifiers.alt);
        let mut size = Vec2::new(reach.x.abs(), reach.y.abs());
        if regular || self.round && (size.x - size.y).abs() <= editor.view.millimetres(SQUARE_SLACK) {
            size = Vec2::splat(if self.round && regular && centered { size.length() } else { size.x.max(size.y) });
        }
        size *= if centered { 2.0 } else { 1.0 };
        size = match (gesture.entry.length(0, unit)?, gesture.entry.length(1, unit)?) {
            (Some(width), height) => Vec2::new(width.abs(), height.unwrap_or(width).abs()),
            (None, height) => Vec2::new(size.x, height.map_or(size.y, f64::abs)),
        };
        let diagonal = Vec2::new(size.x.copysign(reach.x), size.y.copysign(reach.y));
        let center = if centered { gesture.anchor } else { gesture.anchor + diagonal / 2.0 };
        let path = (size.x > 0.0 && size.y > 0.0).then(|| match (self.round, centered) {
            (true, _) => Path::ellipse(center, size / 2.0),
            (false, true) => Path::rounded_rectangle(Rect::from_center_size(center, size.to_size()), self.radius),
            (false, false) => {
                Path::rounded_rectangle(Rect::from_points(gesture.anchor, gesture.anchor + diagonal), self.radius)
            }
        });
        Ok((path, size))
    }
}

impl Tool for ShapeTool {
    fn info(&self) -> ToolInfo {
        if self.round {
            ToolInfo { id: ToolId::Ellipse, name: "Circle and ellipse", key: Key::O, icon: icons::ELLIPSE }
        } else {
            ToolInfo { id: ToolId::Rectangle, name: "Rectangle", key: Key::R, icon: icons::RECTANGLE }
        }
    }

    fn hint(&self) -> &'static str {
        match (self.is_busy(), self.round) {
            (true, _) => "Set the far corner, or type the width, Tab, the height, Enter. Esc cancels.",
            (false, true) => {
                "Drag an ellipse, or click and type its size. Shift makes a circle; Alt starts at the centre."
            }
            (false, false) => {
                "Drag a rectangle, or click and type its size. Shift makes a square; Alt starts at the centre."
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
            let (path, size) = self.shape(gesture, editor).unwrap_or_default();
            path.into_iter().for_each(|path| sketch::preview(annotator, editor, path));
            annotator.handle(gesture.anchor, true);
            let unit = editor.unit();
            let (width, height) =
                (gesture.entry.shown(0, unit.number(size.x)), gesture.entry.shown(1, unit.number(size.y)));
            annotator.label(gesture.aim, format!("{width} × {height} {}", unit.symbol()));
        }
        if let Some(pointer) = pointer {
            editor.snap(pointer, None).show(annotator);
        }
    }

    fn options(&mut self, ui: &mut Ui, editor: &Editor, _: &mut Requests) {
        ui.checkbox(&mut self.regular, if self.round { "Circle" } else { "Square" });
        ui.checkbox(&mut self.centered, "From the centre");
        if !self.round {
            sketch::length_option(ui, "Corner radius", &mut self.radius, editor);
        }
    }
}
