//! What a click or a marquee selects.

use std::collections::BTreeSet;

use crate::app::editor::selection::Selection;
use crate::app::editor::{Editor, Pointer};
use crate::document::{Layer, PlanarMap, Selections};
use crate::geometry::Rect;
use crate::kernel::{FaceId, HalfEdgeId, LinkId};

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub enum Picks {
    #[default]
    Curves,
    Edges,
    Faces,
}

impl Picks {
    pub const ALL: [Self; 3] = [Self::Curves, Self::Edges, Self::Faces];

    pub fn name(self) -> &'static str {
        ["Curves", "Edges", "Faces"][self as usize]
    }

    /// Alt picks edges in place of curves, and the reverse.
    fn with(self, pointer: Pointer) -> Self {
        match self {
            Self::Curves if pointer.modifiers.alt => Self::Edges,
            Self::Edges if pointer.modifiers.alt => Self::Curves,
            _ => self,
        }
    }

    /// What is on top under the pointer, on any layer that can be edited: a curve, an edge or a
    /// painted face. Failing that, an unpainted face of the current layer.
    pub fn at(self, editor: &Editor, pointer: Pointer) -> Selections {
        let (document, current) = (&editor.document, editor.document.current());
        // The current layer is tried even if it is locked, so that it can say so.
        let mut layers: BTreeSet<usize> = document.editable_layers().map(|(index, _)| index).collect();
        layers.insert(current);
        let on = |index: usize| (index, self.on_layer(&document.layers()[index], pointer, editor.pick_radius()));
        let is_art =
            |(index, picked): &(usize, Selection)| !picked.is_empty() && !is_bare(&document.layers()[*index], picked);
        let (index, picked) = layers.into_iter().rev().map(on).find(is_art).unwrap_or_else(|| on(current));
        if picked.is_empty() { Selections::new() } else { [(index, picked)].into() }
    }

    /// The text, curve or edge under the pointer, or else the face.
    fn on_layer(self, layer: &Layer, pointer: Pointer, radius: f64) -> Selection {
        let map = &*layer.map;
        let near = map.nearest_link(pointer.at, radius);
        // A text's own curve runs right along its letters, and must still be there to pick.
        let is_on_edge = near.is_some_and(|(_, at)| at.distance(pointer.at) <= radius / 2.0);
        if let Some(text) = layer.header.texts.at(pointer.at, radius).filter(|_| !is_on_edge) {
            return Selection { texts: [text].into(), ..Selection::default() };
        }
        match (self.with(pointer), near) {
            (Self::Curves, Some((link, _))) => Selection::of_curves([map.curve_of(link)]),
            (Self::Edges, Some((link, _))) => Selection { links: edge_of(map, link).collect(), ..Selection::default() },
            _ => {
                let face = Some(map.face_at(pointer.at)).filter(|&face| face != FaceId::OUTSIDE);
                Selection { faces: face.into_iter().collect(), ..Selection::default() }
            }
        }
    }

    /// All that lies wholly within a box.
    pub fn within(self, layer: &Layer, area: Rect, pointer: Pointer) -> Selection {
        let map = &*layer.map;
        let is_inside = |link: &LinkId| area.contains_rect(map.segment(link.forward()).bounds());
        let inside = || map.links_in(area).filter(is_inside).collect::<BTreeSet<LinkId>>();
        let mut found = Selection::default();
        match self.with(pointer) {
            Self::Curves => found = Selection::within(layer, area),
            Self::Edges => {
                let inside = inside();
                let mut unseen = inside.clone();
                while let Some(link) = unseen.pop_first() {
                    let edge: BTreeSet<LinkId> = edge_of(map, link).collect();
                    edge.iter().for_each(|link| _ = unseen.remove(link));
                    if edge.is_subset(&inside) {
                        found.links.extend(edge);
                    }
                }
            }
            Self::Faces => {
                let inside = inside();
                let halves = inside.iter().flat_map(|link| link.halves());
                found.faces = halves.map(|half| map.face(half)).filter(|&face| face != FaceId::OUTSIDE).collect();
                found.faces.retain(|&face| map.boundary(face).iter().all(|half| inside.contains(&half.link())));
            }
        }
        found
    }
}

fn edge_of(map: &PlanarMap, link: LinkId) -> impl Iterator<Item = LinkId> {
    map.edge(link).into_iter().map(HalfEdgeId::link)
}

/// The text or the face under the pointer.
pub fn paint_at(editor: &Editor, pointer: Pointer) -> Selections {
    Picks::Faces.at(editor, pointer)
}

/// Whether what was picked is a face without paint.
pub fn is_bare(layer: &Layer, picked: &Selection) -> bool {
    picked.faces.iter().any(|&face| layer.map.paint(face).is_none())
}

/// Whether the pointer is on something selected, or in a face that selected curves enclose.
pub fn is_on_selection(editor: &Editor, pointer: Pointer) -> bool {
    let is_on = |(&index, selection): (&usize, &Selection)| {
        let map = &*editor.document.layers()[index].map;
        let face = map.face_at(pointer.at);
        let is_enclosed = || {
            let boundary = map.boundary(face);
            !boundary.is_empty() && boundary.iter().all(|half| selection.holds(map, half.link()))
        };
        let near = map.nearest_link(pointer.at, editor.pick_radius());
        let text = editor.document.layers()[index].header.texts.at(pointer.at, editor.pick_radius());
        text.is_some_and(|text| selection.texts.contains(&text))
            || selection.faces.contains(&face)
            || near.map_or_else(is_enclosed, |(link, _)| selection.holds(map, link))
    };
    editor.selections().iter().any(is_on) || editor.floats_at(pointer.at)
}
