//! What a click or a marquee selects.

use std::collections::BTreeSet;

use crate::app::editor::selection::Selection;
use crate::app::editor::{Editor, Pointer};
use crate::document::PlanarMap;
use crate::geometry::Rect;
use crate::kernel::{CurveId, FaceId, HalfEdgeId, LinkId};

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

    /// The curve or edge under the pointer, or else the face.
    pub fn at(self, editor: &Editor, pointer: Pointer) -> Selection {
        let map = editor.map();
        match (self.with(pointer), map.nearest_link(pointer.at, editor.pick_radius())) {
            (Self::Curves, Some((link, _))) => Selection::of_curves([map.curve_of(link)]),
            (Self::Edges, Some((link, _))) => Selection { links: edge_of(map, link).collect(), ..Selection::default() },
            _ => {
                let face = Some(map.face_at(pointer.at)).filter(|&face| face != FaceId::OUTSIDE);
                Selection { faces: face.into_iter().collect(), ..Selection::default() }
            }
        }
    }

    /// All that lies wholly within a box.
    pub fn within(self, map: &PlanarMap, area: Rect, pointer: Pointer) -> Selection {
        let is_inside = |link: &LinkId| area.contains_rect(map.segment(link.forward()).bounds());
        let inside: BTreeSet<LinkId> = map.links_in(area).filter(is_inside).collect();
        let mut found = Selection::default();
        match self.with(pointer) {
            Self::Curves => {
                found = Selection::of_curves_on(map, inside.iter().copied());
                found.curves.retain(|&curve: &CurveId| map.curve_links(curve).iter().all(|link| inside.contains(link)));
            }
            Self::Edges => {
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

/// Whether the pointer is on something selected, or in a face that selected curves enclose.
pub fn is_on_selection(editor: &Editor, pointer: Pointer) -> bool {
    let (map, selection) = (editor.map(), &editor.selection);
    let face = map.face_at(pointer.at);
    let is_enclosed = || {
        let rim = map.boundary(face);
        !rim.is_empty() && rim.iter().all(|half| selection.holds(map, half.link()))
    };
    !selection.is_empty()
        && (selection.faces.contains(&face)
            || editor.floats_at(pointer.at)
            || (map.nearest_link(pointer.at, editor.pick_radius()))
                .map_or_else(is_enclosed, |(link, _)| selection.holds(map, link)))
}
