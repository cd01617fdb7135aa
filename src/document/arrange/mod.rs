//! Moving what is selected, on one layer or several: by a transform, or by lining it up.

mod align;
mod ink;
mod piece;
#[cfg(test)]
mod tests;

use std::collections::{BTreeMap, BTreeSet};
use std::sync::Arc;

pub use align::{Alignment, Axis, Side, aligned};
pub use piece::Piece;

use super::edit::Edit;
use super::{Command, Document, Islands, Layer, PlanarMap, Selection, TextCommand};
use crate::base::Result;
use crate::geometry::{Affine, Rect};
use crate::kernel::{FaceId, LinkId};
use crate::picture::Paint;
use ink::{change_inks, scale_of, scaled};

/// A payload of more segments or links than this takes too long to move in every frame of a drag.
const HEAVIEST_LIVE: usize = 1500;

/// What is selected on each layer, by the layer's index. No entry is empty.
pub type Selections = BTreeMap<usize, Selection>;

/// What moves when a selection does.
#[derive(Debug)]
pub enum Payload {
    /// Curves and edges, with paint following by the rules for a move.
    Curves(Selection),
    /// A piece that lies over the drawing with its own paint, where it came from, and what takes it from there.
    Piece { piece: Box<Piece>, source: Selection, removal: Command },
}

/// A payload, its layer, and where it goes.
#[derive(Clone, Debug)]
pub struct Move {
    pub layer: usize,
    pub payload: Arc<Payload>,
    pub transform: Affine,
}

impl Payload {
    /// Faces alone move as a piece, and anything else as curves.
    pub fn of(layer: &Layer, selection: &Selection) -> Result<Self> {
        let map = &*layer.map;
        let is_painted = |&face: &FaceId| map.paint(face).is_some();
        let is_paint_alone = !selection.faces.is_empty()
            && selection.curves.is_empty()
            && selection.links.is_empty()
            && selection.texts.is_empty()
            && selection.faces.iter().all(is_painted);
        Ok(match selection.islands(map) {
            Some(islands) if is_paint_alone => Self::of_islands(layer, islands)?,
            Some(Islands { curves, .. }) => Self::Curves(Selection {
                curves: &selection.curves | &curves,
                faces: BTreeSet::new(),
                ..selection.clone()
            }),
            None => Self::Piece {
                piece: Box::new(Piece::of(layer, selection)?),
                removal: Command::Remove(selection.clone()),
                source: selection.clone(),
            },
        })
    }

    /// Islands leave no hole: the paint around them closes over where they were. Texts along their curves come too.
    fn of_islands(layer: &Layer, Islands { curves, faces, ground }: Islands) -> Result<Self> {
        let along =
            layer.header.texts.iter().filter(|(_, text)| text.wording().curve.is_some_and(|it| curves.contains(&it)));
        let source =
            Selection { texts: along.map(|(id, _)| id).collect(), ..Selection::of_curves(curves.iter().copied()) };
        let heal = Command::PaintFaces { faces: faces.into_iter().collect(), paint: ground };
        let removal = Command::Batch(vec![heal, Command::Remove(source.clone())]);
        Ok(Self::Piece { piece: Box::new(Piece::of(layer, &source)?), removal, source })
    }

    /// A piece that comes from nowhere in the drawing.
    pub fn new_piece(piece: Piece) -> Self {
        Self::Piece { piece: Box::new(piece), source: Selection::default(), removal: Command::Batch(Vec::new()) }
    }

    /// What it is in the drawing before it moves.
    pub fn source(&self) -> &Selection {
        let (Self::Curves(source) | Self::Piece { source, .. }) = self;
        source
    }

    /// Whether it takes too long to move in every frame of a drag.
    pub fn is_heavy(&self, map: &PlanarMap) -> bool {
        match self {
            Self::Piece { piece, .. } => piece.map.link_count() > HEAVIEST_LIVE,
            Self::Curves(source) => {
                source.curves.iter().map(|&curve| map.curve(curve).segments.len()).sum::<usize>() > HEAVIEST_LIVE
                    || source.all_links(map).len() > HEAVIEST_LIVE
            }
        }
    }
}

impl Document {
    /// The layers that can be edited, bottom first, with their indices.
    pub fn editable_layers(&self) -> impl DoubleEndedIterator<Item = (usize, &Layer)> {
        let is_editable = |layer: &Layer| layer.header.check_in_reach().is_ok() && layer.header.composition.is_none();
        self.layers().iter().enumerate().filter(move |(_, layer)| is_editable(layer))
    }

    /// What `pick` selects on each layer that can be edited.
    pub fn select_across(&self, pick: impl Fn(&Layer) -> Selection) -> Selections {
        let picked = self.editable_layers().map(|(index, layer)| (index, pick(layer)));
        picked.filter(|(_, selection)| !selection.is_empty()).collect()
    }

    /// The moves that take selections through a transform.
    pub fn moves_of(&self, selections: &Selections, transform: Affine) -> Result<Vec<Move>> {
        let mut moves = Vec::new();
        for (&layer, selection) in selections {
            let payload = Payload::of(&self.layers()[layer], selection)?;
            moves.push(Move { layer, payload: Arc::new(payload), transform });
        }
        Ok(moves)
    }

    /// One command that does on each layer what `command` makes of its selection. The current layer stays.
    pub fn on_each(&self, selections: &Selections, command: impl Fn(&PlanarMap, &Selection) -> Command) -> Command {
        let mut commands = Vec::new();
        for (&index, selection) in selections {
            commands.extend([Command::SelectLayer(index), command(&self.layers()[index].map, selection)]);
        }
        commands.push(Command::SelectLayer(self.current()));
        Command::Batch(commands)
    }
}

impl Selection {
    /// Everything on a layer.
    pub fn of_layer(layer: &Layer) -> Self {
        let texts = layer.header.texts.iter().map(|(id, _)| id).collect();
        Self { texts, ..Self::of_curves_on(&layer.map, layer.map.links()) }
    }

    /// The curves and texts that lie wholly within a box.
    pub fn within(layer: &Layer, area: Rect) -> Self {
        let map = &*layer.map;
        let is_inside = |link: &LinkId| area.contains_rect(map.segment(link.forward()).bounds());
        let inside: BTreeSet<LinkId> = map.links_in(area).filter(is_inside).collect();
        let mut found = Self::of_curves_on(map, inside.iter().copied());
        found.curves.retain(|&curve| map.curve_links(curve).iter().all(|link| inside.contains(link)));
        found.texts =
            layer.header.texts.iter().filter(|(_, text)| area.contains_rect(text.bounds())).map(|(id, _)| id).collect();
        found
    }

    /// The box around it, without its ink.
    pub fn bounds(&self, layer: &Layer) -> Option<Rect> {
        let map = &*layer.map;
        let of_texts = self.texts.iter().filter_map(|&id| layer.header.texts.get(id)).map(|text| text.bounds());
        let of_faces = self.faces.iter().flat_map(|&face| map.boundary(face)).map(|half| half.link());
        let links = self.all_links(map).into_iter().chain(of_faces);
        links.map(|link| map.segment(link.forward()).bounds()).chain(of_texts).reduce(|a, b| a.union(b))
    }

    /// The command that paints it.
    pub fn painted(&self, map: &PlanarMap, paint: Paint) -> Command {
        let faces = Command::PaintFaces { faces: self.faces_to_paint(map), paint: paint.clone() };
        Command::Batch(vec![faces, TextCommand::Paint(self.texts.clone(), paint).into()])
    }

    /// The faces that take a new paint: those that are selected, and those that the selected curves
    /// enclose. Where some of the latter are painted the others are holes, and stay so.
    pub fn faces_to_paint(&self, map: &PlanarMap) -> Vec<FaceId> {
        let mut faces = self.enclosed_faces(map);
        if faces.iter().any(|&face| map.paint(face).is_some()) {
            faces.retain(|&face| map.paint(face).is_some());
        }
        faces.union(&self.faces).copied().collect()
    }

    /// The faces whose outer boundaries lie wholly on the selected curves and edges.
    pub fn enclosed_faces(&self, map: &PlanarMap) -> BTreeSet<FaceId> {
        let mut faces: BTreeSet<FaceId> = self.all_links(map).into_iter().flat_map(|link| map.faces_at(link)).collect();
        faces.remove(&FaceId::OUTSIDE);
        faces.retain(|&face| map.boundary(face).iter().all(|half| self.holds(map, half.link())));
        faces
    }
}

/// Lifts all the pieces before it puts any down, so that none takes a bite out of another.
pub(super) fn place(edit: &mut Edit<'_>, moves: &[Move], scales_ink: bool) -> Result<()> {
    let current = edit.document().current();
    for Move { layer, payload, .. } in moves {
        if let Payload::Piece { removal, .. } = &**payload {
            edit.set_current(*layer)?;
            removal.clone().run(edit)?;
        }
    }
    let (pieces, curves): (Vec<_>, Vec<_>) = moves.iter().partition(|it| matches!(*it.payload, Payload::Piece { .. }));
    for &Move { layer, ref payload, transform } in curves.into_iter().chain(pieces) {
        edit.set_current(layer)?;
        let placed = match &**payload {
            Payload::Curves(source) => {
                edit.map()?.check_ids(&source.curves, &source.links, &source.faces)?;
                let is_heavy = payload.is_heavy(edit.map()?);
                move_curves(edit, source, transform, scales_ink, is_heavy)?
            }
            Payload::Piece { piece, .. } => piece.transformed(transform, scales_ink)?.paste(edit)?,
        };
        edit.outcome.placed.entry(layer).or_default().add(placed);
    }
    edit.set_current(current)
}

fn move_curves(
    edit: &mut Edit<'_>,
    source: &Selection,
    transform: Affine,
    scales_ink: bool,
    is_heavy: bool,
) -> Result<Selection> {
    TextCommand::Transform { texts: source.texts.clone(), curves: source.curves.clone(), transform }.run(edit)?;
    let (map, scale) = (edit.map()?, scale_of(transform));
    let is_all = || map.links().flat_map(|link| map.spans(link)).all(|span| source.curves.contains(&span.curve));
    // Transforming the whole layer is far quicker, but always scales its ink.
    if is_heavy && (scales_ink || scale == 1.0) && is_all() {
        map.transform(transform)?;
        return Ok(Selection { links: BTreeSet::new(), ..source.clone() });
    }
    let links = source.links.iter().copied().filter(|&link| !source.curves.contains(&map.curve_of(link))).collect();
    let known = edit.outcome.curves.len();
    Command::Detach { links }.run(edit)?;
    let mut curves = edit.outcome.curves[known..].to_vec();
    curves.extend(&source.curves);
    Command::TransformCurves { curves: curves.clone(), transform }.run(edit)?;
    let placed = Selection { curves: curves.into_iter().collect(), links: BTreeSet::new(), ..source.clone() };
    if scales_ink && scale != 1.0 {
        let map = edit.map()?;
        change_inks(map, placed.all_links(map), |ink| scaled(ink, scale))?;
    }
    Ok(placed)
}
