//! The shape builder: a drag across faces merges them, and with Alt removes them.

use egui::Key;

use super::{Tool, ToolInfo};
use crate::app::editor::{Editor, Event, Pointer, Requests, ToolId};
use crate::app::widgets::annotator::are_few;
use crate::app::widgets::{Annotator, icons, theme};
use crate::document::{Command, Selection};
use crate::geometry::{Path, Point};
use crate::kernel::FaceId;

/// A face with more half-edges than this is not highlighted, so that hovering stays quick.
const MOST_HIGHLIGHTED: usize = 5000;

#[derive(Default)]
pub struct ShapeBuilder {
    /// Empty between drags.
    trail: Vec<Point>,
    faces: Vec<FaceId>,
}

impl ShapeBuilder {
    fn extend_to(&mut self, to: Point, editor: &Editor) {
        let from = self.trail.last().copied().unwrap_or(to);
        self.trail.push(to);
        for face in editor.map().faces_along(&[from, to]) {
            if !self.faces.contains(&face) {
                self.faces.push(face);
            }
        }
    }
}

impl Tool for ShapeBuilder {
    fn info(&self) -> ToolInfo {
        ToolInfo { id: ToolId::Builder, name: "Shape builder", key: Key::M, icon: icons::BUILDER }
    }

    fn hint(&self) -> &'static str {
        "Drag across faces to merge them, with the paint of the first. With Alt, click or drag to remove them."
    }

    fn is_busy(&self) -> bool {
        !self.trail.is_empty()
    }

    fn event(&mut self, event: Event, editor: &Editor, out: &mut Requests) {
        match event {
            Event::Press(pointer) => self.extend_to(pointer.at, editor),
            Event::Drag(pointer) if self.is_busy() => self.extend_to(pointer.at, editor),
            Event::Release(pointer) if self.is_busy() => {
                self.extend_to(pointer.at, editor);
                let faces = std::mem::take(self).faces;
                if pointer.modifiers.alt {
                    out.apply(Command::Remove(Selection {
                        faces: faces.into_iter().collect(),
                        ..Selection::default()
                    }));
                } else {
                    out.apply(Command::MergeFaces { faces });
                }
            }
            Event::Cancel => *self = Self::default(),
            _ => {}
        }
    }

    fn annotate(&mut self, annotator: &Annotator<'_>, pointer: Option<Pointer>, editor: &Editor) {
        let Some(pointer) = pointer else { return };
        let (map, color) = (editor.map(), if pointer.modifiers.alt { theme::DANGER } else { theme::ACCENT });
        let faces = if self.is_busy() { self.faces.clone() } else { map.faces_along(&[pointer.at]) };
        let small =
            faces.into_iter().filter(|&face| map.holds_face(face) && map.around(face).nth(MOST_HIGHLIGHTED).is_none());
        let rings: Vec<Path> = small.flat_map(|face| map.outline(face)).collect();
        if are_few(&rings) {
            annotator.fill(&rings, color.gamma_multiply(0.3));
        }
        if self.trail.len() > 1 {
            annotator.dashed(&Path::polyline(&self.trail), (1.0, color));
        }
    }
}
