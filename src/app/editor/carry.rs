//! Moving the selection. Each step of a drag starts again from where the gesture began, so the
//! lines that it passes over are left as they were.

use std::sync::Arc;

use super::Editor;
use super::gesture::{Gesture, Owner};
use super::selection::Figure;
use super::transforms::about;
use crate::app::work::survive;
use crate::base::Result;
use crate::document::{Alignment, Command, Document, Move, Outcome, Payload, Piece, PlanarMap, Selections, aligned};
use crate::geometry::{Affine, Point};
use crate::kernel::{FaceId, LinkId};

/// The selection while it is being moved.
#[derive(Clone)]
pub struct SelectionDrag {
    /// One for each layer. Its transform says where a floating piece lay when it was picked up again.
    moves: Vec<Move>,
    /// Where it has been put since, if that changed the drawing.
    placed: Option<Affine>,
    /// What the last placing did. It is announced only once the selection is let go.
    outcome: Outcome,
    /// A heavy selection is not placed while it moves, but only put down at the end.
    pub is_heavy: bool,
}

/// Pieces that were the last undo step, and may move on without harm to what they cover.
pub struct Floating {
    drag: SelectionDrag,
    /// The revision and the selection that the step left.
    revision: u64,
    selections: Selections,
}

impl SelectionDrag {
    fn new(moves: Vec<Move>, document: &Document) -> Self {
        let is_heavy = moves.iter().any(|it| it.payload.is_heavy(&document.layers()[it.layer].map));
        Self { moves, placed: None, outcome: Outcome::default(), is_heavy }
    }

    /// Whether a link of a layer is being moved, while the gesture is rewound.
    pub fn holds(&self, layer: usize, map: &PlanarMap, link: LinkId) -> bool {
        self.moves.iter().filter(|it| it.layer == layer).map(|it| it.payload.source()).any(|source| {
            source.holds(map, link) || link.halves().iter().any(|&half| source.faces.contains(&map.face(half)))
        })
    }

    fn sources(&self) -> Selections {
        let sources = self.moves.iter().map(|it| (it.layer, it.payload.source().clone()));
        sources.filter(|(_, source)| !source.is_empty()).collect()
    }

    fn moved_by(&self, transform: Affine) -> Vec<Move> {
        self.moves.iter().map(|it| Move { transform: transform * it.transform, ..it.clone() }).collect()
    }

    /// Nothing is placed that is back where it came from.
    fn command(&self, transform: Affine, scales_ink: bool) -> Command {
        let mut moves = self.moved_by(transform);
        moves.retain(|it| it.transform != Affine::IDENTITY || it.payload.source().is_empty());
        Command::Place { moves, scales_ink }
    }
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
            if let Ok(document) = self.document.for_editing() {
                document.begin_again();
            }
            self.gesture = Some(Gesture { owner: Owner::Tool, selections: drag.sources() });
            self.carried = Some(drag);
            self.rewind();
        } else if let Some(moves) = self.report(self.document.moves_of(&self.selections(), Affine::IDENTITY)) {
            self.begin(Owner::Tool);
            self.carried = Some(SelectionDrag::new(moves, &self.document));
        }
    }

    /// Puts new pieces on their layers, where they float.
    pub(super) fn add_pieces(&mut self, pieces: Vec<(usize, Piece)>, transform: Affine) {
        let new =
            |(layer, piece)| Move { layer, payload: Arc::new(Payload::new_piece(piece)), transform: Affine::IDENTITY };
        self.commit();
        self.begin(Owner::Tool);
        self.carried = Some(SelectionDrag::new(pieces.into_iter().map(new).collect(), &self.document));
        self.put_down(transform);
    }

    pub(super) fn carry(&mut self, transform: Affine) {
        let Some(drag) = self.carried.as_ref().filter(|drag| !drag.is_heavy) else { return };
        let command = drag.command(transform, self.preferences.scales_ink);
        self.rewind();
        let result = survive(|| self.document.for_editing()?.apply(command));
        self.select_placed(result, transform);
    }

    /// For a heavy selection this is a job.
    pub(super) fn put_down(&mut self, transform: Affine) {
        let Some(drag) = &self.carried else { return };
        if drag.is_heavy {
            self.place_long(drag.command(transform, self.preferences.scales_ink), transform);
        } else {
            self.carry(transform);
            self.commit();
        }
    }

    fn place_long(&mut self, command: Command, transform: Affine) {
        let done = move |result, editor: &mut Self| {
            editor.select_placed(result, transform);
            editor.commit();
        };
        self.hand_over("Placing the selection", |document| document.apply(command), done);
    }

    fn select_placed(&mut self, result: Result<Outcome>, transform: Affine) {
        let Some(mut outcome) = self.report(result) else { return self.abort() };
        let placed = std::mem::take(&mut outcome.placed);
        if let Some(drag) = &mut self.carried {
            (drag.placed, drag.outcome) = ((!placed.is_empty()).then_some(transform), outcome);
        } else {
            self.announce(&outcome);
        }
        if !placed.is_empty() {
            self.select(placed);
        }
        self.ctx.request_repaint();
    }

    /// Ends the carrying as its gesture commits. Pieces float on where they were put.
    pub(super) fn let_go(&mut self) {
        let Some(mut drag) = self.carried.take() else { return };
        self.announce(&std::mem::take(&mut drag.outcome));
        let has_piece = drag.moves.iter().any(|it| matches!(*it.payload, Payload::Piece { .. }));
        self.floating = drag.placed.filter(|_| has_piece).map(|placed| Floating {
            drag: SelectionDrag { moves: drag.moved_by(placed), placed: None, ..drag },
            revision: self.document.revision(),
            selections: self.selections(),
        });
    }

    /// Ends the carrying as its gesture aborts. What floated before it floats again.
    pub(super) fn put_back(&mut self) {
        if let (Some(drag), Some(floating)) = (self.carried.take(), &self.floating)
            && drag.moves.iter().zip(&floating.drag.moves).any(|(a, b)| Arc::ptr_eq(&a.payload, &b.payload))
        {
            self.select(floating.selections.clone());
        }
    }

    fn floating(&self) -> Option<&SelectionDrag> {
        let is_current = |it: &&Floating| it.revision == self.document.revision() && it.selections == self.selections();
        self.floating.as_ref().filter(is_current).map(|floating| &floating.drag)
    }

    /// Whether the selection is a piece that still floats, and has a face at this point.
    pub fn floats_at(&self, point: Point) -> bool {
        self.floating().iter().flat_map(|drag| &drag.moves).any(|it| match &*it.payload {
            Payload::Piece { piece, .. } => piece.map.face_at(it.transform.inverse() * point) != FaceId::OUTSIDE,
            Payload::Curves(_) => false,
        })
    }

    /// Moves the selection as one undo step.
    pub fn transform_selection(&mut self, transform: Affine) {
        self.pick_up();
        self.put_down(transform);
    }

    /// Turns or mirrors the selection about the middle of its box, as one undo step.
    pub fn transform_in_place(&mut self, linear: Affine) {
        if let Some(bounds) = Figure::across(&self.document, &self.selections()).bounds {
            self.transform_selection(about(bounds.center(), linear));
        }
    }

    /// Lines up the selected shapes as one undo step.
    pub fn align_selection(&mut self, alignment: Alignment) {
        self.commit();
        if let Some(command) = self.report(survive(|| aligned(&self.document, &self.selections(), alignment))) {
            self.place_long(command, Affine::IDENTITY);
        }
    }

    /// Work that yields the selection as pieces, each with its layer's index. A piece that
    /// still floats comes without what it covers.
    pub fn selection_copier(&self) -> impl FnOnce() -> Result<Vec<(usize, Piece)>> + Send + use<> {
        let floating = self.floating().map(|drag| drag.moves.clone()).unwrap_or_default();
        let (document, selections) = (self.document.snapshot(), self.selections());
        let scales_ink = self.preferences.scales_ink;
        move || {
            let mut copies = Vec::new();
            for (layer, selection) in selections {
                let copy = match floating.iter().find(|it| it.layer == layer).map(|it| (&*it.payload, it.transform)) {
                    Some((Payload::Piece { piece, .. }, transform)) => piece.transformed(transform, scales_ink),
                    _ => Piece::of(&document.layers()[layer], &selection),
                };
                copies.push((layer, copy?));
            }
            Ok(copies)
        }
    }

    /// Removes the selection. A piece that still floats leaves what it covered as it was.
    pub fn delete_selection(&mut self) {
        let removed = match self.floating().cloned() {
            // What was pasted is undone, so that Redo brings it back.
            Some(drag) if drag.sources().is_empty() => return self.undo(),
            Some(drag) => {
                self.pick_up();
                let mut commands = Vec::new();
                for it in &drag.moves {
                    commands.push(Command::SelectLayer(it.layer));
                    commands.push(match &*it.payload {
                        Payload::Piece { removal, .. } => removal.clone(),
                        Payload::Curves(source) => Command::Remove(source.clone()),
                    });
                }
                commands.push(Command::SelectLayer(self.document.current()));
                let removed = self.run(Command::Batch(commands));
                self.commit();
                removed
            }
            None => self.apply(self.document.on_each(&self.selections(), |_, it| Command::Remove(it.clone()))),
        };
        if removed.is_some() {
            self.selection.clear();
        }
    }
}
