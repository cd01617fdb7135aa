//! Taking hold of the selection and putting it down elsewhere, any number of times in one undo step.

use super::editor::Editor;
use super::selection::Selection;
use super::snap::{Snap, SnapKind};
use super::tools::Pointer;
use crate::document::{Command, Islands};
use crate::geometry::{Affine, Point, Rect};
use crate::map::{FaceId, LinkId, PlanarMap};

enum Load {
    /// Curves and edges, with paint following by the rules for a move.
    Curves(Selection),
    /// A piece that lies over the drawing with its own paint, where it came from, and what takes it from there.
    Piece { map: Box<PlanarMap>, source: Selection, removal: Command },
}

pub struct Carried {
    /// The revision from which the load is put down each time.
    since: u64,
    load: Load,
    /// Where it had been put before it was last picked up.
    placed: Affine,
    /// The selection at `since`.
    selection: Selection,
}

/// A piece that was the last change, and may move on without harm to what it covers.
pub struct Floating {
    carried: Carried,
    revision: u64,
    selection: Selection,
}

impl Carried {
    /// Takes hold of the selection.
    pub fn pick_up(editor: &mut Editor) -> Option<Self> {
        let (since, selection) = (editor.document.revision(), editor.selection.clone());
        if let Some(carried) = editor.take_floating() {
            return Some(carried);
        }
        let is_painted = |&face: &FaceId| editor.map().paint(face).is_some();
        let is_paint_alone =
            selection.curves.is_empty() && selection.links.is_empty() && selection.faces.iter().all(is_painted);
        let load = match selection.islands(editor.map()) {
            _ if selection.is_empty() => return None,
            Some(Islands { curves, faces, ground }) if is_paint_alone => {
                let source = Selection::of_curves(curves);
                let heal = Command::PaintFaces { faces: faces.into_iter().collect(), paint: ground };
                let map = editor.report(source.copy(editor.map(), editor.document.settings().tolerance))?;
                Load::Piece {
                    map: Box::new(map),
                    removal: Command::Batch(vec![heal, Command::Remove(source.clone())]),
                    source,
                }
            }
            Some(Islands { curves, .. }) => Load::Curves(Selection {
                curves: &selection.curves | &curves,
                links: selection.links.clone(),
                ..Selection::default()
            }),
            None => {
                let (map, removal) = (Box::new(editor.copy_of_selection()?), Command::Remove(selection.clone()));
                Load::Piece { map, source: selection.clone(), removal }
            }
        };
        Some(Self { since, load, placed: Affine::IDENTITY, selection })
    }

    /// Something new to put on the current layer.
    pub fn new_piece(editor: &Editor, map: PlanarMap) -> Self {
        let load =
            Load::Piece { map: Box::new(map), source: Selection::default(), removal: Command::Batch(Vec::new()) };
        Self { since: editor.document.revision(), load, placed: Affine::IDENTITY, selection: editor.selection.clone() }
    }

    /// Takes the load off the drawing again, or back to where it came from.
    pub fn retract(&self, editor: &mut Editor) {
        editor.document.retract(self.since);
        editor.selection = self.selection.clone();
    }

    /// Whether a link is part of the load, while that is retracted.
    pub fn holds(&self, map: &PlanarMap, link: LinkId) -> bool {
        let (Load::Curves(source) | Load::Piece { source, .. }) = &self.load;
        source.holds(map, link) || link.halves().iter().any(|&h| source.faces.contains(&map.face(h)))
    }

    /// Puts the load down, moved by `transform` from where it was picked up, and selects it there.
    pub fn place(&self, editor: &mut Editor, transform: Affine) {
        self.retract(editor);
        match self.apply(editor, transform * self.placed) {
            Some(selection) => editor.selection = selection,
            None => self.retract(editor),
        }
    }

    /// Lets go of a load that has been placed with `transform`.
    pub fn release(mut self, editor: &mut Editor, transform: Affine) {
        let revision = editor.document.revision();
        if matches!(self.load, Load::Piece { .. }) && revision != self.since {
            self.placed = transform * self.placed;
            editor.floating = Some(Floating { carried: self, revision, selection: editor.selection.clone() });
        }
    }

    /// Places the load and lets go of it.
    pub fn put_down(self, editor: &mut Editor, transform: Affine) {
        self.place(editor, transform);
        self.release(editor, transform);
    }

    /// Returns what is then selected, or `None` if nothing was or could be done.
    fn apply(&self, editor: &mut Editor, transform: Affine) -> Option<Selection> {
        let (Load::Curves(source) | Load::Piece { source, .. }) = &self.load;
        if transform == Affine::IDENTITY && !source.is_empty() {
            return None;
        }
        match &self.load {
            Load::Curves(source) => {
                let is_apart = |link: &LinkId| !source.curves.contains(&editor.map().curve_of(*link));
                let links = source.links.iter().copied().filter(is_apart).collect();
                let mut curves = editor.amend(self.since, Command::Detach { links })?.curves;
                curves.extend(&source.curves);
                let selection = Selection::of_curves(curves);
                let curves = selection.curves.iter().copied().collect();
                editor.amend(self.since, Command::TransformCurves { curves, transform })?;
                Some(selection)
            }
            Load::Piece { map, removal, .. } => {
                let mut moved = map.clone();
                editor.report(moved.transform(transform))?;
                let commands = vec![removal.clone(), Command::Paste(moved)];
                Some(Selection::of_curves(editor.amend(self.since, Command::Batch(commands))?.curves))
            }
        }
    }
}

impl Editor {
    fn floating(&self) -> Option<&Carried> {
        let is_current = |it: &&Floating| it.revision == self.document.revision() && it.selection == self.selection;
        self.floating.as_ref().filter(is_current).map(|floating| &floating.carried)
    }

    fn take_floating(&mut self) -> Option<Carried> {
        self.floating()?;
        self.floating.take().map(|floating| floating.carried)
    }

    /// Whether the selection is a piece that still floats, and has a face at this point.
    pub fn floats_at(&self, point: Point) -> bool {
        let Some(Carried { load: Load::Piece { map, .. }, placed, .. }) = self.floating() else { return false };
        map.face_at(placed.inverse() * point) != FaceId::OUTSIDE
    }

    /// Moves the selection as one undo step.
    pub fn transform_selection(&mut self, transform: Affine) {
        if let Some(carried) = Carried::pick_up(self) {
            carried.put_down(self, transform);
        }
    }

    /// The selection as a map of its own. A piece that still floats comes without what it covers.
    pub fn copy_of_selection(&mut self) -> Option<PlanarMap> {
        let copy = match self.floating() {
            Some(Carried { load: Load::Piece { map, .. }, placed, .. }) => {
                let mut copy = PlanarMap::clone(map);
                copy.transform(*placed).map(|()| copy)
            }
            _ => self.selection.copy(self.map(), self.document.settings().tolerance),
        };
        self.report(copy)
    }

    /// Removes the selection. A piece that still floats leaves what it covered as it was.
    pub fn delete_selection(&mut self) {
        let removal = match self.take_floating() {
            Some(Carried { load: Load::Piece { source, removal, .. }, since, .. }) if !source.is_empty() => {
                self.document.retract(since);
                removal
            }
            // Undone rather than retracted, so that Redo brings it back.
            Some(_) => return self.undo(),
            None => Command::Remove(self.selection.clone()),
        };
        if self.apply(removal).is_some() {
            self.selection.clear();
        }
    }

    /// As [`Editor::snap`], but never to the links that are being moved, and `from` counts only with Shift.
    pub fn snap_apart(&self, pointer: Pointer, from: Option<Point>, is_moved: impl Fn(LinkId) -> bool) -> Snap {
        let from = from.filter(|_| pointer.modifiers.shift);
        let (snap, map) = (self.snap(pointer, from), self.map());
        let radius = self.document.settings().tolerance;
        let near = map.links_in(Rect::from_center_size(snap.at, (2.0 * radius, 2.0 * radius)));
        let on: Vec<LinkId> = near.filter(|link| map.segment(link.forward()).nearest(snap.at).1 <= radius).collect();
        let is_own = !on.is_empty() && on.into_iter().all(is_moved);
        if is_own && !matches!(snap.kind, SnapKind::Angle | SnapKind::Grid | SnapKind::Vertex | SnapKind::Corner) {
            self.snap(Pointer { modifiers: pointer.modifiers | egui::Modifiers::COMMAND, ..pointer }, from)
        } else {
            snap
        }
    }
}
