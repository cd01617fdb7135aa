//! Some of a map's curves, edges and faces, to be copied, moved or removed together.

use std::collections::BTreeSet;

use super::TextId;
use super::copying::{extract, faces_beside};
use crate::base::Result;
use crate::document::PlanarMap;
use crate::geometry::{Path, bounds_of};
use crate::kernel::{CurveId, FaceId, HalfEdgeId, LinkId};
use crate::picture::Paint;
use crate::region::winding_number;

/// A link or face in it goes stale when an edit replaces that.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub struct Selection {
    pub curves: BTreeSet<CurveId>,
    pub links: BTreeSet<LinkId>,
    pub faces: BTreeSet<FaceId>,
    pub texts: BTreeSet<TextId>,
}

/// Faces that lie within one other face, with all that lies within them.
pub struct Islands {
    pub curves: BTreeSet<CurveId>,
    pub faces: BTreeSet<FaceId>,
    /// The paint around them.
    pub ground: Paint,
}

impl Selection {
    pub fn of_curves(curves: impl IntoIterator<Item = CurveId>) -> Self {
        Self { curves: curves.into_iter().collect(), ..Self::default() }
    }

    pub fn of_texts(texts: impl IntoIterator<Item = TextId>) -> Self {
        Self { texts: texts.into_iter().collect(), ..Self::default() }
    }

    /// All the curves on some links.
    pub fn of_curves_on(map: &PlanarMap, links: impl IntoIterator<Item = LinkId>) -> Self {
        Self::of_curves(links.into_iter().flat_map(|link| map.spans(link)).map(|span| span.curve))
    }

    pub fn is_empty(&self) -> bool {
        self.curves.is_empty() && self.links.is_empty() && self.faces.is_empty() && self.texts.is_empty()
    }

    pub fn clear(&mut self) {
        *self = Self::default();
    }

    pub fn contains(&self, other: &Self) -> bool {
        self.curves.is_superset(&other.curves)
            && self.links.is_superset(&other.links)
            && self.faces.is_superset(&other.faces)
            && self.texts.is_superset(&other.texts)
    }

    pub fn add(&mut self, other: Self) {
        self.curves.extend(other.curves);
        self.links.extend(other.links);
        self.faces.extend(other.faces);
        self.texts.extend(other.texts);
    }

    /// Adds `other`, or takes it out if it is all there.
    pub fn toggle(&mut self, other: Self) {
        if self.contains(&other) {
            let Self { curves, links, faces, texts } = &other;
            *self = Self {
                curves: &self.curves - curves,
                links: &self.links - links,
                faces: &self.faces - faces,
                texts: &self.texts - texts,
            };
        } else {
            self.add(other);
        }
    }

    /// Whether a link is selected, alone or with one of its curves.
    pub fn holds(&self, map: &PlanarMap, link: LinkId) -> bool {
        self.links.contains(&link) || map.spans(link).any(|span| self.curves.contains(&span.curve))
    }

    /// The selected links and those of the selected curves, each once.
    pub fn all_links(&self, map: &PlanarMap) -> Vec<LinkId> {
        let of_curves = self.curves.iter().flat_map(|&curve| map.curve_links(curve));
        of_curves.chain(self.links.iter().copied()).collect::<BTreeSet<_>>().into_iter().collect()
    }

    fn links_of_faces(&self, map: &PlanarMap) -> BTreeSet<LinkId> {
        self.faces.iter().flat_map(|&face| map.around(face)).map(HalfEdgeId::link).collect()
    }

    /// The islands that the selected faces make up, if their curves bound no other face.
    pub fn islands(&self, map: &PlanarMap) -> Option<Islands> {
        let boundaries = || self.faces.iter().flat_map(|&face| map.boundary(face));
        let mut around = boundaries().map(|half| map.face(half.twin())).filter(|face| !self.faces.contains(face));
        let first = around.next();
        if around.any(|face| Some(face) != first) {
            return None;
        }
        let mut links = self.links_of_faces(map);
        for &face in self.faces.iter().filter(|&&face| map.islands(face).next().is_some()) {
            let ring: Vec<Path> = map.outline(face).into_iter().take(1).collect();
            let near = bounds_of(&ring).into_iter().flat_map(|bounds| map.links_in(bounds));
            let is_within = |&link: &LinkId| winding_number(&ring, map.segment(link.forward()).eval(0.5)) != 0;
            links.extend(near.filter(is_within));
        }
        let curves = Self::of_curves_on(map, links.iter().copied()).curves;
        let is_whole = |&curve: &CurveId| map.curve_links(curve).iter().all(|link| links.contains(link));
        let mut faces = faces_beside(map, links.iter().copied());
        faces.retain(|&face| Some(face) != first);
        let ground = first.map(|face| map.paint(face).clone()).unwrap_or_default();
        curves.iter().all(is_whole).then_some(Islands { curves, faces, ground })
    }

    /// The selection as a map of its own. A face brings the edges around it, and curves and edges
    /// bring the paint that they enclose.
    pub fn copy(&self, map: &PlanarMap) -> Result<PlanarMap> {
        let whole = &self.links | &self.links_of_faces(map);
        let links = whole.iter().copied().chain(self.all_links(map)).collect();
        // The holes of a selected face stay empty.
        let only_faces = self.curves.is_empty() && self.links.is_empty();
        let paint_of =
            |face| if only_faces && !self.faces.contains(&face) { Paint::None } else { map.paint(face).clone() };
        extract(map, &links, |link, span| whole.contains(&link) || self.curves.contains(&span.curve), paint_of)
    }

    pub(super) fn remove_from(&self, map: &mut PlanarMap) -> Result<()> {
        map.check_ids(&self.curves, &self.links, &self.faces)?;
        let is_gone = |face: &FaceId| *face == FaceId::OUTSIDE || self.faces.contains(face);
        let unneeded = self.links_of_faces(map).into_iter().filter(|&link| map.faces_at(link).iter().all(is_gone));
        let links: BTreeSet<LinkId> = unneeded.chain(self.links.iter().copied()).collect();
        for &face in &self.faces {
            map.set_paint(face, Paint::None);
        }
        map.erase(&Vec::from_iter(links));
        for &curve in &self.curves {
            map.remove_curve(curve);
        }
        Ok(())
    }
}
