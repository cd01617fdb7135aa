//! The paint of the faces that a move touches.
//!
//! A face takes, in this order: the paint of the face that had the same curves on the same
//! sides; the paint that lay dormant on its spans; the paint that covered most of its area.
//! A face that moves whole counts as the same even if a weld has changed which curves bound it.
//! Paint that loses its face lies dormant on that face's spans.

use std::cell::OnceCell;
use std::collections::{BTreeMap, BTreeSet};

use super::Moves;
use super::boundary::{Boundary, boundary_halves};
use super::dormant::{Dormant, NO_PAINT};
use super::matching::match_boundaries;
use crate::base::Result;
use crate::document::PlanarMap;
use crate::document::clipping::{faces_beside, inner_point};
use crate::geometry::{Affine, Path, Rect, bounds_of, boxes_meet};
use crate::kernel::{FaceId, HalfEdgeId};
use crate::picture::{Color, FillRule};
use crate::region::{Boolean, Region, winding_number};

/// A face that has a moving curve on its boundary.
struct OldFace {
    paint: Option<Color>,
    boundary: Boundary,
    /// The boundary on the map as it was.
    halves: Vec<HalfEdgeId>,
    outline: Vec<Path>,
    bounds: Option<Rect>,
    region: OnceCell<Result<Region>>,
}

/// The faces beside the moving curves, before the move.
pub struct Before {
    faces: Vec<OldFace>,
    /// The faces in which the curves are only islands or loose ends. Their other islands, which
    /// may be thousands, are never looked at.
    surroundings: Vec<(Option<Color>, Boundary)>,
    /// What takes the curves back, if one transform moves them all.
    back: Option<Affine>,
}

/// Where a face's paint came from.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Source {
    SameFace,
    Dormant,
    Area,
}

/// What a move did to the faces.
pub struct After {
    pub faces: Vec<(FaceId, Source)>,
    /// The paint that is to lie dormant, on the halves of the map as it is now. `None` if two
    /// faces disagree on one half, which happens where the move took away the vertex between them.
    pub dormant: Option<BTreeMap<HalfEdgeId, Option<Color>>>,
    /// The same on the halves of the map as it was.
    pub dormant_before: Vec<(HalfEdgeId, Option<Color>)>,
}

impl Before {
    pub fn record(map: &PlanarMap, moves: &Moves, transform: Option<Affine>) -> Self {
        let mut before = Self { faces: Vec::new(), surroundings: Vec::new(), back: transform.map(Affine::inverse) };
        for face in faces_touching(map, moves) {
            let (paint, boundary) = (map.paint(face), Boundary::of(map, face));
            if boundary.moves_with(moves) {
                let outline = map.outline(face);
                let bounds = bounds_of(outline.first());
                let (boundary, halves) = (boundary.carried(moves), boundary_halves(map, face));
                before.faces.push(OldFace { paint, boundary, halves, outline, bounds, region: OnceCell::new() });
            } else {
                before.surroundings.push((paint, boundary));
            }
        }
        before
    }

    /// With the curves lifted, gives the surrounding faces their paint back, even where an island
    /// was the larger. Faces that the curves then cut from them start with that paint.
    pub fn keep_surroundings(&self, map: &mut PlanarMap, tolerance: f64) {
        for (paint, boundary) in &self.surroundings {
            let half = boundary.stretches().flat_map(|stretch| stretch.halves(map, tolerance)).next();
            half.into_iter().for_each(|half| map.set_paint(map.face(half), *paint));
        }
    }

    /// With the curves laid again, paints the faces that changed.
    pub fn repaint(&self, map: &mut PlanarMap, moves: &Moves, tolerance: f64) -> Result<After> {
        let with_rim = |face| (face, Boundary::of(map, face));
        let mut faces: BTreeMap<FaceId, Boundary> = faces_touching(map, moves)
            .into_iter()
            .map(with_rim)
            .filter(|(_, boundary)| boundary.moves_with(moves))
            .collect();
        for stretch in self.faces.iter().flat_map(|old| old.boundary.stretches()) {
            if !moves.contains_key(&stretch.side.curve) {
                let left = stretch.halves(map, tolerance).map(|half| map.face(half));
                for face in left.filter(|&face| face != FaceId::OUTSIDE) {
                    faces.entry(face).or_insert_with(|| Boundary::of(map, face));
                }
            }
        }

        let (paints, boundaries): (Vec<Option<Color>>, Vec<&Boundary>) =
            (self.faces.iter().map(|old| (old.paint, &old.boundary)))
                .chain(self.surroundings.iter().map(|(paint, boundary)| (*paint, boundary)))
                .unzip();
        let mut origins = match_boundaries(map, &boundaries, &faces.values().collect::<Vec<_>>());
        for ((&face, boundary), origin) in faces.iter().zip(&mut origins) {
            *origin = origin.or_else(|| self.moved_whole(map, face, boundary, moves));
        }
        let mut after = After { faces: Vec::new(), dormant: Some(BTreeMap::new()), dormant_before: Vec::new() };
        for (&face, &origin) in faces.keys().zip(&origins) {
            origin.into_iter().for_each(|origin| map.set_paint(face, paints[origin]));
            let source = if origin.is_some() { Source::SameFace } else { self.paint_new_face(map, face, moves)? };
            after.faces.push((face, source));
        }

        let matched: BTreeSet<usize> = origins.into_iter().flatten().collect();
        for (_, old) in self.faces.iter().enumerate().filter(|(index, _)| !matched.contains(index)) {
            let halves: Vec<HalfEdgeId> =
                old.boundary.stretches().flat_map(|stretch| stretch.halves(map, tolerance)).collect();
            // Paint that still lies along all of its boundary has lost nothing.
            let is_lost = halves.iter().any(|&half| map.paint(map.face(half)) != old.paint);
            let lost = is_lost.then_some(old.paint.unwrap_or(NO_PAINT));
            after.dormant_before.extend(old.halves.iter().filter(|_| lost.is_some()).map(|&half| (half, lost)));
            after.dormant.take_if(|claims| halves.iter().any(|&half| *claims.entry(half).or_insert(lost) != lost));
        }
        after.dormant.iter_mut().for_each(|claims| claims.retain(|_, paint| paint.is_some()));
        Ok(after)
    }

    /// The old face that a face is the image of, if both have only moving curves around them.
    fn moved_whole(&self, map: &PlanarMap, face: FaceId, boundary: &Boundary, moves: &Moves) -> Option<usize> {
        let was_at = self.back.filter(|_| boundary.moves_wholly_with(moves))? * inner_point(map, face)?;
        let holds =
            |old: &OldFace| old.bounds.is_some_and(|b| b.contains(was_at)) && winding_number(&old.outline, was_at) != 0;
        self.faces.iter().position(holds).filter(|&index| self.faces[index].boundary.moves_wholly_with(moves))
    }

    fn paint_new_face(&self, map: &mut PlanarMap, face: FaceId, moves: &Moves) -> Result<Source> {
        let dormant = Dormant::around(map, face, moves);
        if !dormant.is_closed_again {
            let paint = self.paint_over_most(map, face)?;
            if paint.is_some() || !dormant.is_partly_closed {
                map.set_paint(face, paint);
                return Ok(Source::Area);
            }
        }
        dormant.wake(map);
        Ok(Source::Dormant)
    }

    /// The paint that covered most of a face's area. What no old face covered has the paint that
    /// the face inherited from its surroundings.
    fn paint_over_most(&self, map: &PlanarMap, face: FaceId) -> Result<Option<Color>> {
        let outline = map.outline(face);
        let Some(bounds) = bounds_of(outline.first()) else { return Ok(None) };
        let region = Region::fill(&outline, FillRule::EvenOdd)?;
        let (mut areas, mut uncovered) = (BTreeMap::<Option<Color>, f64>::new(), region.area());
        for old in self.faces.iter().filter(|old| old.bounds.is_some_and(|old| boxes_meet(old, bounds))) {
            let was = old.region.get_or_init(|| Region::fill(&old.outline, FillRule::EvenOdd));
            let shared = region.combine(Boolean::Intersection, was.as_ref().map_err(Clone::clone)?)?.area();
            *areas.entry(old.paint).or_default() += shared;
            uncovered -= shared;
        }
        *areas.entry(map.paint(face)).or_default() += uncovered;
        Ok(areas.into_iter().max_by(|a, b| a.1.total_cmp(&b.1)).and_then(|(paint, _)| paint))
    }
}

fn faces_touching(map: &PlanarMap, moves: &Moves) -> BTreeSet<FaceId> {
    faces_beside(map, moves.keys().flat_map(|&curve| map.curve_links(curve)))
}
