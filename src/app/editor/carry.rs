//! Moving the selection. Each step of a drag starts again from where the gesture began, so the
//! lines that it passes over are left as they were.

use std::sync::Arc;

use super::Editor;
use super::gesture::{Gesture, Owner};
use super::selection::Selection;
use crate::app::work::survive;
use crate::base::Result;
use crate::document::{Command, Document, Islands, PlanarMap};
use crate::geometry::{Affine, Point};
use crate::kernel::{FaceId, LinkId};

/// A payload of more segments or links than this is too heavy to put down in every frame.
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

    /// What moves when the editor's selection does.
    fn of_selection(editor: &Editor) -> Result<Self> {
        let (map, selection) = (editor.map(), editor.selection.clone());
        let copy = |source: &Selection| source.copy(map).map(Box::new);
        let is_painted = |&face: &FaceId| map.color(face).is_some();
        let is_paint_alone =
            selection.curves.is_empty() && selection.links.is_empty() && selection.faces.iter().all(is_painted);
        Ok(match selection.islands(map) {
            Some(Islands { curves, faces, ground }) if is_paint_alone => {
                let source = Selection::of_curves(curves);
                let heal = Command::PaintFaces { faces: faces.into_iter().collect(), paint: ground };
                let removal = Command::Batch(vec![heal, Command::Remove(source.clone())]);
                Self::Piece { map: copy(&source)?, removal, source }
            }
            Some(Islands { curves, .. }) => Self::Curves(Selection {
                curves: &selection.curves | &curves,
                links: selection.links,
                ..Selection::default()
            }),
            None => {
                Self::Piece { map: copy(&selection)?, removal: Command::Remove(selection.clone()), source: selection }
            }
        })
    }

    fn source(&self) -> &Selection {
        let (Self::Curves(source) | Self::Piece { source, .. }) = self;
        source
    }
}

/// The selection while it is being moved.
#[derive(Clone)]
pub struct SelectionDrag {
    payload: Arc<Payload>,
    /// Where a floating piece lay when it was picked up again.
    start: Affine,
    /// Where it has been put since, measured from `start`, if that changed the drawing.
    placed: Option<Affine>,
    /// A heavy payload is not placed while it moves, but only put down at the end.
    pub is_heavy: bool,
}

/// A piece that was the last undo step, and may move on without harm to what it covers.
pub struct Floating {
    drag: SelectionDrag,
    /// The revision and the selection that the step left.
    revision: u64,
    selection: Selection,
}

impl SelectionDrag {
    fn new(payload: Payload, map: &PlanarMap) -> Self {
        Self { is_heavy: payload.is_heavy(map), payload: Arc::new(payload), start: Affine::IDENTITY, placed: None }
    }

    /// Whether a link is part of the payload, while the gesture is rewound.
    pub fn holds(&self, map: &PlanarMap, link: LinkId) -> bool {
        let source = self.payload.source();
        source.holds(map, link) || link.halves().iter().any(|&h| source.faces.contains(&map.face(h)))
    }

    /// Returns what is then selected, or `None` if the payload is back where it came from.
    fn apply(&self, document: &mut Document, transform: Affine) -> Result<Option<Selection>> {
        let transform = transform * self.start;
        if transform == Affine::IDENTITY && !self.payload.source().is_empty() {
            return Ok(None);
        }
        let curves = match &*self.payload {
            // The quick way, for as long as it leaves the ink as wide as it was.
            Payload::Curves(source)
                if self.is_heavy && transform.determinant().abs() == 1.0 && is_all(source, document) =>
            {
                document.apply(Command::TransformLayer { transform })?;
                source.curves.iter().copied().collect()
            }
            Payload::Curves(source) => {
                let is_apart = |link: &LinkId| !source.curves.contains(&document.layer().map.curve_of(*link));
                let links = source.links.iter().copied().filter(is_apart).collect();
                let mut curves = document.apply(Command::Detach { links })?.curves;
                curves.extend(&source.curves);
                document.apply(Command::TransformCurves { curves: curves.clone(), transform })?;
                curves
            }
            Payload::Piece { map, removal, .. } => {
                let mut moved = map.clone();
                moved.transform(transform)?;
                document.apply(Command::Batch(vec![removal.clone(), Command::Paste(moved)]))?.curves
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
    /// The selection, while it is being moved.
    pub fn carried(&self) -> Option<&SelectionDrag> {
        self.carried.as_ref()
    }

    /// Opens a gesture that moves the selection. For a floating piece it replaces the step that put that down.
    pub(super) fn pick_up(&mut self) {
        if self.carried.is_some() || self.selection.is_empty() || self.document.is_away() {
            return;
        }
        self.commit();
        if let Some(drag) = self.floating().cloned() {
            if let Ok(document) = self.document.to_change() {
                document.begin_again();
            }
            self.gesture = Some(Gesture { owner: Owner::Tool, selection: drag.payload.source().clone() });
            self.carried = Some(drag);
            self.rewind();
        } else if let Some(payload) = self.report(Payload::of_selection(self)) {
            self.begin(Owner::Tool);
            self.carried = Some(SelectionDrag::new(payload, self.map()));
        }
    }

    /// Puts something new on the current layer, where it floats.
    pub(super) fn add_piece(&mut self, map: PlanarMap, transform: Affine) {
        let (source, removal) = (Selection::default(), Command::Batch(Vec::new()));
        self.commit();
        self.begin(Owner::Tool);
        self.carried = Some(SelectionDrag::new(Payload::Piece { map: Box::new(map), source, removal }, self.map()));
        self.put_down(transform);
    }

    pub(super) fn carry(&mut self, transform: Affine) {
        let Some(drag) = self.carried.clone().filter(|drag| !drag.is_heavy) else { return };
        self.rewind();
        let placed = survive(|| drag.apply(self.document.to_change()?, transform));
        self.select_placed(placed, transform);
    }

    /// For a heavy payload this is a job.
    pub(super) fn put_down(&mut self, transform: Affine) {
        match self.carried.clone() {
            Some(drag) if drag.is_heavy => self.hand_over(
                "Placing the selection",
                move |document| drag.apply(document, transform),
                move |placed, editor| {
                    editor.select_placed(placed, transform);
                    editor.commit();
                },
            ),
            Some(_) => {
                self.carry(transform);
                self.commit();
            }
            None => {}
        }
    }

    fn select_placed(&mut self, placed: Result<Option<Selection>>, transform: Affine) {
        let Some(selection) = self.report(placed) else { return self.abort() };
        if let Some(drag) = &mut self.carried {
            drag.placed = selection.is_some().then_some(transform);
        }
        if let Some(selection) = selection {
            *self.selection = selection;
        }
        self.ctx.request_repaint();
    }

    /// Ends the carrying as its gesture commits. A piece floats on where it was put.
    pub(super) fn let_go(&mut self) {
        let Some(drag) = self.carried.take() else { return };
        self.floating = drag.placed.filter(|_| matches!(*drag.payload, Payload::Piece { .. })).map(|placed| Floating {
            drag: SelectionDrag { start: placed * drag.start, placed: None, ..drag },
            revision: self.document.revision(),
            selection: self.selection.clone(),
        });
    }

    /// Ends the carrying as its gesture aborts. A piece that floated before it floats again.
    pub(super) fn put_back(&mut self) {
        if let (Some(drag), Some(floating)) = (self.carried.take(), &self.floating)
            && Arc::ptr_eq(&drag.payload, &floating.drag.payload)
        {
            *self.selection = floating.selection.clone();
        }
    }

    fn floating(&self) -> Option<&SelectionDrag> {
        let is_current = |it: &&Floating| it.revision == self.document.revision() && it.selection == *self.selection;
        self.floating.as_ref().filter(is_current).map(|floating| &floating.drag)
    }

    /// The floating piece as it was picked up first, and where it lies now.
    fn floating_piece(&self) -> Option<(&PlanarMap, Affine)> {
        let drag = self.floating()?;
        if let Payload::Piece { map, .. } = &*drag.payload { Some((map, drag.start)) } else { None }
    }

    /// Whether the selection is a piece that still floats, and has a face at this point.
    pub fn floats_at(&self, point: Point) -> bool {
        self.floating_piece().is_some_and(|(map, placed)| map.face_at(placed.inverse() * point) != FaceId::OUTSIDE)
    }

    /// Moves the selection as one undo step.
    pub fn transform_selection(&mut self, transform: Affine) {
        self.pick_up();
        self.put_down(transform);
    }

    /// Work that yields the selection as a map of its own. A piece that still floats comes without what it covers.
    pub fn selection_copier(&self) -> impl FnOnce() -> Result<PlanarMap> + Send + use<> {
        let piece = self.floating_piece().map(|(map, placed)| (map.clone(), placed));
        let (document, selection) = (self.document.snapshot(), self.selection.clone());
        move || match piece {
            Some((mut map, placed)) => map.transform(placed).map(|()| map),
            None => selection.copy(&document.layer().map),
        }
    }

    /// Removes the selection. A piece that still floats leaves what it covered as it was.
    pub fn delete_selection(&mut self) {
        let payload = self.floating().map(|drag| drag.payload.clone());
        let removed = match payload.as_deref() {
            Some(Payload::Piece { source, removal, .. }) if !source.is_empty() => {
                self.pick_up();
                let removed = self.run(removal.clone());
                self.commit();
                removed
            }
            // What was pasted is undone, so that Redo brings it back.
            Some(_) => return self.undo(),
            None => self.apply(Command::Remove(self.selection.clone())),
        };
        if removed.is_some() {
            self.selection.clear();
        }
    }
}
