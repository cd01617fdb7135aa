//! Dragging the aids to drawing: guides, and the centre of the symmetry.

use egui::{CursorIcon, Pos2};

use super::rulers;
use crate::app::editor::snap::SnapKind;
use crate::app::editor::{Editor, Pointer, ToolId};
use crate::app::widgets::units::rounded;
use crate::document::{Axis, Command, Guide};
use crate::geometry::Point;

#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Aid {
    /// With its index, unless it is being pulled from a ruler.
    Guide(Axis, Option<usize>),
    /// With the place where it was.
    Center(Point),
}

impl Aid {
    /// What a press here would drag. On the canvas only the select tool takes aids, and a guide
    /// only where it does not lie on an edge.
    pub fn at(editor: &Editor, position: Pos2) -> Option<Self> {
        let (canvas, at) = (editor.view.canvas(), editor.view.doc(position));
        if !canvas.contains(position) {
            let whole = egui::Rect { min: canvas.min - egui::Vec2::splat(rulers::THICKNESS), ..canvas };
            let axis = if position.x < canvas.min.x { Axis::X } else { Axis::Y };
            return (editor.preferences.rulers && whole.contains(position)).then_some(Self::Guide(axis, None));
        }
        if editor.tool != ToolId::Select {
            return None;
        }
        if editor.symmetry.is_on() && editor.symmetry.center.distance(at) <= editor.pick_radius() {
            return Some(Self::Center(editor.symmetry.center));
        }
        let index = editor.guide_at(at)?;
        let mut layers = editor.document.editable_layers();
        let is_clear = layers.all(|(_, layer)| layer.map.nearest_link(at, editor.pick_radius()).is_none());
        is_clear.then(|| Self::Guide(editor.guides()[index].axis, Some(index)))
    }

    pub fn cursor(self) -> CursorIcon {
        match self {
            Self::Guide(Axis::X, _) => CursorIcon::ResizeHorizontal,
            Self::Guide(Axis::Y, _) => CursorIcon::ResizeVertical,
            Self::Center(_) => CursorIcon::Move,
        }
    }

    /// A guide that is dragged off the canvas is removed.
    pub fn drag_to(self, pointer: Pointer, editor: &mut Editor) {
        let Self::Guide(axis, index) = self else {
            // Its own rays must not attract it.
            let symmetry = std::mem::take(&mut editor.symmetry);
            let center = place(pointer, editor);
            editor.symmetry = symmetry;
            editor.symmetry.center = center;
            return;
        };
        editor.abort();
        editor.preferences.guides = false;
        let at = place(pointer, editor);
        editor.preferences.guides = true;
        let mut guides = editor.document.settings().guides.clone();
        if let Some(index) = index.filter(|&index| index < guides.len()) {
            guides.remove(index);
        }
        if editor.view.visible().contains(pointer.at) {
            guides.push(Guide { axis, at: if axis == Axis::X { at.x } else { at.y } });
        }
        editor.adjust(Command::SetGuides(guides));
    }

    pub fn cancel(self, editor: &mut Editor) {
        match self {
            Self::Guide(..) => editor.abort(),
            Self::Center(before) => editor.symmetry.center = before,
        }
    }
}

/// The pointer snapped, or else with no more digits than the zoom shows.
fn place(pointer: Pointer, editor: &Editor) -> Point {
    let (snap, unit) = (editor.snap(pointer, None), editor.unit().size());
    let tidy = |value: f64| rounded(value / unit, editor.view.millimetres(1.0) / unit) * unit;
    if snap.kind == SnapKind::Free { Point::new(tidy(snap.at.x), tidy(snap.at.y)) } else { snap.at }
}
