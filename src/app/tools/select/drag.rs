//! A drag that moves, scales or turns the selection.

use super::handles::Handle;
use super::numbers::Reference;
use crate::app::editor::guides::{Neighbours, Pull};
use crate::app::editor::selection::Figure;
use crate::app::editor::snap::{Snap, SnapKind};
use crate::app::editor::{Editor, Pointer};
use crate::app::widgets::{Annotator, theme};
use crate::document::Axis;
use crate::geometry::{Affine, Path, Point, Rect, Vec2};

pub struct Drag {
    /// `None` for a move.
    pub handle: Option<Handle>,
    pub transform: Affine,
    figure: Figure,
    bounds: Rect,
    /// What a turn goes round.
    pivot: Point,
    /// The point that follows the pointer, and how far it was from the pointer at the press.
    grip: Point,
    offset: Vec2,
    /// Whether the grip is a place on the drawing, such as a corner, and not just where the press fell.
    is_exact: bool,
    /// Found once the selection has been picked up.
    neighbours: Option<Neighbours>,
    snap: Option<Snap>,
    pull: Pull,
    note: String,
}

/// Whether a snap is to a point, and not only to a line.
fn is_point(snap: Snap) -> bool {
    matches!(snap.kind, SnapKind::Vertex | SnapKind::Corner | SnapKind::Midpoint | SnapKind::Center)
}

impl Drag {
    pub fn new(press: Pointer, handle: Option<Handle>, figure: Figure, reference: Reference, editor: &Editor) -> Self {
        let (bounds, snap) = (figure.bounds.unwrap_or_default(), editor.snap(press, None));
        let grip = handle.map_or(snap.at, |handle| handle.grip(bounds, press.at));
        Self {
            handle,
            transform: Affine::IDENTITY,
            figure,
            bounds,
            pivot: reference.on(bounds),
            grip,
            offset: grip - press.at,
            is_exact: handle.is_some() || is_point(snap),
            neighbours: None,
            snap: None,
            pull: Pull::default(),
            note: String::new(),
        }
    }

    pub fn follow(&mut self, pointer: Pointer, editor: &Editor) {
        let aim = Pointer { at: pointer.at + self.offset, ..pointer };
        let mut snap = match self.handle {
            Some(Handle::Rotate) => Snap::free(aim.at),
            Some(Handle::Scale(_)) => editor.snap_apart(aim, None, |_| false),
            None => editor.snap_apart(aim, Some(self.grip), |_| false),
        };
        self.pull = Pull::default();
        let attracts = editor.preferences.snaps.enabled && !pointer.modifiers.command;
        if attracts && !(self.is_exact && is_point(snap)) && snap.kind != SnapKind::Grid {
            let free = if pointer.modifiers.shift && self.handle.is_none() { snap.at } else { aim.at };
            self.pull = self.pull_at(free, pointer, editor);
            if self.pull.holds() {
                snap = Snap::free(free + self.pull.by);
            }
        }
        (self.transform, self.note) = match self.handle {
            Some(handle) => handle.transform(self.bounds, self.pivot, self.grip, snap.at, pointer.modifiers),
            None => {
                let (shift, unit) = (snap.at - self.grip, editor.unit());
                (Affine::translate(shift), format!("{}, {}", unit.number(shift.x), unit.format(shift.y)))
            }
        };
        self.snap = Some(snap);
    }

    /// How other shapes pull the selection when its grip is at a point.
    fn pull_at(&mut self, at: Point, pointer: Pointer, editor: &Editor) -> Pull {
        let (moved, along) = match self.handle {
            Some(Handle::Rotate) => return Pull::default(),
            Some(Handle::Scale(side)) => (Rect::from_points(at, at), side),
            None if pointer.modifiers.shift => (self.bounds + (at - self.grip), at - self.grip),
            None => (self.bounds + (at - self.grip), Vec2::new(1.0, 1.0)),
        };
        let axes: &[Axis] = match (along.x != 0.0, along.y != 0.0) {
            // A pull would take it off the slant that Shift holds.
            (true, true) if self.handle.is_none() && pointer.modifiers.shift => &[],
            (true, true) => &[Axis::X, Axis::Y],
            (true, false) => &[Axis::X],
            (false, _) => &[Axis::Y],
        };
        self.neighbours.get_or_insert_with(|| Neighbours::of(editor)).pull(editor, moved, axes)
    }

    pub fn show(&self, annotator: &Annotator<'_>, pointer: Option<Pointer>, editor: &Editor) {
        self.figure.show(annotator, self.transform, 1.0);
        if self.handle.is_some() || editor.carried().is_some_and(|carried| carried.is_heavy) {
            annotator.dashed(&Path::rectangle(self.bounds).transformed(self.transform), (1.0, theme::ACCENT));
        }
        self.pull.show(annotator);
        if let Some(snap) = self.snap.filter(|snap| snap.kind != SnapKind::Angle) {
            snap.show(annotator);
        }
        if let Some(pointer) = pointer {
            annotator.label(pointer.at, &self.note);
        }
    }
}
