//! Taking hold of the selection and putting it down elsewhere, any number of times in one undo step.

use super::editor::Editor;
use super::jobs::survive;
use super::selection::Selection;
use crate::base::Result;
use crate::document::PlanarMap;
use crate::document::{Command, Document, Islands};
use crate::geometry::{Affine, Point};
use crate::kernel::{FaceId, LinkId};

/// A load of more segments or links than this is too heavy to put down in every frame.
const HEAVIEST_LIVE: usize = 1500;

enum Payload {
    /// Curves and edges, with paint following by the rules for a move.
    Curves(Selection),
    /// A piece that lies over the drawing with its own paint, where it came from, and what takes it from there.
    Piece { map: Box<PlanarMap>, source: Selection, removal: Command },
}

impl Payload {
    fn is_heavy(&self, map: &PlanarMap) -> bool {
        match self {
            Self::Piece { map, .. } => map.link_count() > HEAVIEST_LIVE,
            Self::Curves(source) => {
                source.curves.iter().map(|&curve| map.curve(curve).segments.len()).sum::<usize>() > HEAVIEST_LIVE
                    || source.all_links(map).len() > HEAVIEST_LIVE
            }
        }
    }
}

pub struct Carried {
    /// The revision from which the load is put down each time.
    since: u64,
    load: Payload,
    /// Where it had been put before it was last picked up.
    placed: Affine,
    /// The selection at `since`.
    selection: Selection,
    /// A heavy load is not placed while it moves, but only put down at the end.
    pub is_heavy: bool,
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
        let selection = editor.selection.clone();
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
                Payload::Piece {
                    map: Box::new(map),
                    removal: Command::Batch(vec![heal, Command::Remove(source.clone())]),
                    source,
                }
            }
            Some(Islands { curves, .. }) => Payload::Curves(Selection {
                curves: &selection.curves | &curves,
                links: selection.links.clone(),
                ..Selection::default()
            }),
            None => {
                let map = editor.report(editor.selection_copier()())?;
                Payload::Piece { map: Box::new(map), removal: Command::Remove(selection.clone()), source: selection }
            }
        };
        Some(Self::new(editor, load))
    }

    /// Something new to put on the current layer.
    pub fn new_piece(editor: &Editor, map: PlanarMap) -> Self {
        let load =
            Payload::Piece { map: Box::new(map), source: Selection::default(), removal: Command::Batch(Vec::new()) };
        Self::new(editor, load)
    }

    fn new(editor: &Editor, load: Payload) -> Self {
        let (since, selection) = (editor.document.revision(), editor.selection.clone());
        Self { since, is_heavy: load.is_heavy(editor.map()), load, placed: Affine::IDENTITY, selection }
    }

    /// Takes the load off the drawing again, or back to where it came from.
    pub fn retract(&self, editor: &mut Editor) {
        editor.document.retract(self.since);
        *editor.selection = self.selection.clone();
    }

    /// Whether a link is part of the load, while that is retracted.
    pub fn holds(&self, map: &PlanarMap, link: LinkId) -> bool {
        let (Payload::Curves(source) | Payload::Piece { source, .. }) = &self.load;
        source.holds(map, link) || link.halves().iter().any(|&h| source.faces.contains(&map.face(h)))
    }

    /// Puts the load down, moved by `transform` from where it was picked up, and selects it there.
    pub fn place(&self, editor: &mut Editor, transform: Affine) {
        let placed = survive(|| self.apply(&mut editor.document, transform));
        self.select(editor, placed);
    }

    fn select(&self, editor: &mut Editor, placed: Result<Option<Selection>>) {
        match editor.report(placed).flatten() {
            Some(selection) => *editor.selection = selection,
            None => self.retract(editor),
        }
        editor.ctx.request_repaint();
    }

    /// Lets go of a load that has been placed with `transform`.
    pub fn release(mut self, editor: &mut Editor, transform: Affine) {
        let revision = editor.document.revision();
        if matches!(self.load, Payload::Piece { .. }) && revision != self.since {
            self.placed = transform * self.placed;
            editor.floating = Some(Floating { carried: self, revision, selection: editor.selection.clone() });
        }
    }

    /// Places the load and lets go of it. For a heavy one that is a job, which takes the document away.
    pub fn put_down(self, editor: &mut Editor, transform: Affine) {
        if !self.is_heavy {
            self.place(editor, transform);
            return self.release(editor, transform);
        }
        let work = move |document: &mut Document| Ok((survive(|| self.apply(document, transform)), self));
        editor.hand_over("Placing the selection", work, move |result, editor| {
            if let Some((placed, carried)) = editor.report(result) {
                carried.select(editor, placed);
                carried.release(editor, transform);
            }
        });
    }

    /// Ends a drag, in which only a load that is not heavy has been placed.
    pub fn end_drag(self, editor: &mut Editor, transform: Affine) {
        if self.is_heavy { self.put_down(editor, transform) } else { self.release(editor, transform) }
    }

    /// Returns what is then selected, or `None` if the load is back where it came from.
    fn apply(&self, document: &mut Document, transform: Affine) -> Result<Option<Selection>> {
        document.retract(self.since);
        let transform = transform * self.placed;
        let (Payload::Curves(source) | Payload::Piece { source, .. }) = &self.load;
        if transform == Affine::IDENTITY && !source.is_empty() {
            return Ok(None);
        }
        let curves = match &self.load {
            // The quick way, for as long as it leaves the ink as wide as it was.
            Payload::Curves(source)
                if self.is_heavy && transform.determinant().abs() == 1.0 && is_all(source, document) =>
            {
                document.amend(self.since, Command::TransformLayer { transform })?;
                source.curves.iter().copied().collect()
            }
            Payload::Curves(source) => {
                let is_apart = |link: &LinkId| !source.curves.contains(&document.layer().map.curve_of(*link));
                let links = source.links.iter().copied().filter(is_apart).collect();
                let mut curves = document.amend(self.since, Command::Detach { links })?.curves;
                curves.extend(&source.curves);
                document.amend(self.since, Command::TransformCurves { curves: curves.clone(), transform })?;
                curves
            }
            Payload::Piece { map, removal, .. } => {
                let mut moved = map.clone();
                moved.transform(transform)?;
                document.amend(self.since, Command::Batch(vec![removal.clone(), Command::Paste(moved)]))?.curves
            }
        };
        Ok(Some(Selection::of_curves(curves)))
    }
}

/// Whether all the curves of the current layer are selected.
fn is_all(selection: &Selection, document: &Document) -> bool {
    let map = &document.layer().map;
    map.links().flat_map(|link| map.spans(link)).all(|span| selection.curves.contains(&span.curve))
}

impl Editor {
    fn floating(&self) -> Option<&Carried> {
        let is_current = |it: &&Floating| it.revision == self.document.revision() && it.selection == *self.selection;
        self.floating.as_ref().filter(is_current).map(|floating| &floating.carried)
    }

    fn take_floating(&mut self) -> Option<Carried> {
        self.floating()?;
        self.floating.take().map(|floating| floating.carried)
    }

    /// Whether the selection is a piece that still floats, and has a face at this point.
    pub fn floats_at(&self, point: Point) -> bool {
        let Some(Carried { load: Payload::Piece { map, .. }, placed, .. }) = self.floating() else { return false };
        map.face_at(placed.inverse() * point) != FaceId::OUTSIDE
    }

    /// Moves the selection as one undo step.
    pub fn transform_selection(&mut self, transform: Affine) {
        if let Some(carried) = Carried::pick_up(self) {
            carried.put_down(self, transform);
        }
    }

    /// Work that yields the selection as a map of its own. A piece that still floats comes without
    /// what it covers. The next edit waits for it.
    pub fn selection_copier(&self) -> impl FnOnce() -> Result<PlanarMap> + Send + use<> {
        let piece = match self.floating() {
            Some(Carried { load: Payload::Piece { map, .. }, placed, .. }) => Some((PlanarMap::clone(map), *placed)),
            _ => None,
        };
        let (document, selection) = (self.document.lend(), self.selection.clone());
        move || match piece {
            Some((mut map, placed)) => map.transform(placed).map(|()| map),
            None => selection.copy(&document.layer().map, document.settings().tolerance),
        }
    }

    /// Removes the selection. A piece that still floats leaves what it covered as it was.
    pub fn delete_selection(&mut self) {
        let removal = match self.take_floating() {
            Some(Carried { load: Payload::Piece { source, removal, .. }, since, .. }) if !source.is_empty() => {
                self.document.retract(since);
                self.selection.clear();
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
}
