//! The paint of the faces that a move touches.
//!
//! A face takes, in this order: the paint of the face that had the same curves on the same
//! sides; the paint that lay dormant on its spans; the paint that covered most of its area.
//! A face that moves whole counts as the same even if a weld has changed which curves bound it.
//! Paint that loses its face lies dormant on that face's spans.

use std::cell::OnceCell;
use std::collections::{BTreeMap, BTreeSet};

use super::boundary::{Boundary, Side};
use super::dormant::{Dormant, DormantChanges};
use super::lineage::Lineage;
use super::matching::match_boundaries;
use super::plan::Plan;
use crate::base::Result;
use crate::document::copying::faces_beside;
use crate::document::map::PlanarMap;
use crate::geometry::{Path, Rect, bounds_of, boxes_meet};
use crate::kernel::{FaceId, HalfEdgeId};
use crate::picture::{FillRule, Paint, Region};
use crate::region::Boolean;

/// Areas are compared without all but so many of a face's holes, the largest. Holes that stay where
/// they are count alike for the old face and the new, and there may be thousands.
const MOST_HOLES: usize = 64;

/// The extent of a face, for comparing it with others.
struct Extent {
    outline: Vec<Path>,
    bounds: Rect,
    region: OnceCell<Result<Region>>,
}

struct OldFace {
    id: FaceId,
    paint: Paint,
    /// On the curves' new paths.
    boundary: Boundary,
    area: f64,
    size: Size,
    extent: Extent,
}

/// The measures of an outer boundary.
#[derive(Clone, Copy)]
struct Size {
    area: f64,
    /// At least its length.
    girth: f64,
}

/// The faces beside the links that a move takes away.
pub struct Before {
    faces: Vec<OldFace>,
    /// No point of a curve moves much farther than this.
    distance: f64,
}

impl Before {
    pub fn record(map: &PlanarMap, plan: &Plan) -> Self {
        let old_face = |id: FaceId| OldFace {
            id,
            paint: map.paint(id).clone(),
            boundary: Boundary::of(map, id).carried(&plan.moves),
            area: map.area(id),
            size: Size::of(map, id),
            extent: Extent::of(map, id),
        };
        let mut distance: f64 = 0.0;
        for (&curve, reshaping) in &plan.moves {
            let old = map.curve(curve);
            for at in (0..=4 * old.segments.len()).map(|quarters| quarters as f64 / 4.0) {
                distance = distance.max(old.point_at(at).distance(reshaping.path().point_at(reshaping.position(at))));
            }
        }
        Self { faces: faces_beside(map, plan.lifted.keys().copied()).into_iter().map(old_face).collect(), distance }
    }

    /// Paints the faces that the move has changed. Returns the old faces whose paint no longer shows.
    pub fn repaint(&self, map: &mut PlanarMap, plan: &Plan) -> Result<Vec<(FaceId, Paint)>> {
        let lineage = Lineage::new(self.faces.iter().map(|old| old.id), map.recorded_faces());
        let mut ids = faces_beside(map, plan.moves.keys().flat_map(|&curve| map.curve_links(curve)));
        ids.extend(lineage.pools.keys().filter(|&&face| face != FaceId::OUTSIDE && map.holds_face(face)));
        let mut faces: Vec<(FaceId, Boundary)> = ids.into_iter().map(|face| (face, Boundary::of(map, face))).collect();
        faces.retain(|(face, boundary)| lineage.pools.contains_key(face) || boundary.moves_with(&plan.moves));

        let origins = self.origins(map, plan, &faces);
        let (mut changes, mut bare) = (DormantChanges::default(), Vec::new());
        for ((face, boundary), origin) in faces.iter().zip(&origins) {
            if let Some(origin) = origin {
                map.set_paint(*face, self.faces[*origin].paint_after(plan));
                continue;
            }
            let dormant = Dormant::around(map, boundary, &plan.moves, plan.tolerance);
            let is_closed_again = dormant.as_ref().is_some_and(|dormant| dormant.is_closed_again);
            let mut paint = if is_closed_again { Paint::None } else { self.paint_over_most(map, *face, &lineage)? };
            match dormant {
                Some(dormant) if is_closed_again || (paint.is_none() && dormant.is_partly_closed) => {
                    changes.clear(boundary, &dormant.paint);
                    paint = dormant.paint;
                }
                _ if paint.is_none() => bare.push((*face, boundary)),
                _ => {}
            }
            map.set_paint(*face, paint);
        }

        let matched: BTreeSet<usize> = origins.into_iter().flatten().collect();
        let unmatched =
            || self.faces.iter().enumerate().filter(|(index, _)| !matched.contains(index)).map(|(_, old)| old);
        for old in unmatched() {
            // Paint that still lies along all of its boundary has lost nothing.
            if old.paints_beside(map, plan).any(|paint| *paint != old.paint) {
                changes.lay(&old.boundary, &old.paint_after(plan));
            }
        }
        changes.apply(map);

        // A shape of one colour that is moved clear of the lines across it keeps that colour.
        let mut changes = DormantChanges::default();
        for (face, boundary) in bare {
            if let Some(dormant) = Dormant::around(map, boundary, &plan.moves, plan.tolerance).filter(|it| it.is_whole)
            {
                changes.clear(boundary, &dormant.paint);
                map.set_paint(face, dormant.paint);
            }
        }
        changes.apply(map);

        let is_emptied = |old: &&OldFace| {
            old.paint.is_some() && old.paints_beside(map, plan).all(|paint| *paint != old.paint_after(plan))
        };
        Ok(unmatched().filter(is_emptied).map(|old| (old.id, old.paint.clone())).collect())
    }

    /// The old face that each face is, if any.
    fn origins(&self, map: &PlanarMap, plan: &Plan, faces: &[(FaceId, Boundary)]) -> Vec<Option<usize>> {
        let old: Vec<&Boundary> = self.faces.iter().map(|old| &old.boundary).collect();
        let mut origins = match_boundaries(map, &old, &faces.iter().map(|(_, boundary)| boundary).collect::<Vec<_>>());
        let mut whole: BTreeMap<Side, Vec<usize>> = BTreeMap::new();
        for (index, old) in self.faces.iter().enumerate().filter(|(_, old)| old.moves_whole(plan)) {
            for side in old.boundary.sides() {
                whole.entry(side).or_default().push(index);
            }
        }
        for ((face, boundary), origin) in faces.iter().zip(&mut origins) {
            // A small move cannot make a sliver of a broad face, whichever curves bound the two.
            let size = Size::of(map, *face);
            let could_be = |old: &Size| {
                let swept = (self.distance + 2.0 * plan.tolerance) * (old.girth + size.girth);
                (old.area - size.area).abs() <= swept
            };
            origin.take_if(|origin| !could_be(&self.faces[*origin].size));
            if !whole.is_empty() && boundary.moves_wholly_with(&plan.moves) {
                *origin = self.moved_whole(boundary, size, plan, &whole).or(*origin);
            }
        }
        origins
    }

    /// The old face that moved whole and had most of the same parts of its curves as a new one. A
    /// sliver that a weld has closed may have had them too, so the nearest in size wins among rivals.
    fn moved_whole(
        &self,
        boundary: &Boundary,
        size: Size,
        plan: &Plan,
        whole: &BTreeMap<Side, Vec<usize>>,
    ) -> Option<usize> {
        let rivals: BTreeSet<usize> =
            boundary.sides().iter().filter_map(|side| whole.get(side)).flatten().copied().collect();
        let scale = plan.transform?.determinant().abs();
        let sharing = rivals.into_iter().filter(|&index| self.faces[index].boundary.shares_a_part_with(boundary));
        let misfit = |&index: &usize| {
            // A weld may pinch a face in two, but makes none larger.
            let old = self.faces[index].size.area * scale;
            if old >= size.area { 1.0 - size.area / old } else { size.area / old - 1.0 }
        };
        sharing.min_by(|p, q| misfit(p).total_cmp(&misfit(q)))
    }

    /// The paint that covered most of a face's area.
    fn paint_over_most(&self, map: &PlanarMap, face: FaceId, lineage: &Lineage) -> Result<Paint> {
        let Some(&pool) = lineage.pools.get(&face) else { return Ok(map.paint(face).clone()) };
        let members = &lineage.members[pool];
        let paint_of = |index: usize| self.faces.get(index).map_or(&Paint::None, |old| &old.paint);
        if members.iter().all(|&index| paint_of(index) == paint_of(members[0])) {
            return Ok(paint_of(members[0]).clone());
        }
        let (extent, mut areas) = (Extent::of(map, face), Vec::<(&Paint, f64)>::new());
        let mut uncovered = if lineage.is_split[pool] { extent.outline.iter().map(Path::area).sum() } else { 0.0 };
        for old in members.iter().filter_map(|&index| self.faces.get(index)) {
            let shared = if lineage.is_split[pool] { extent.area_shared_with(&old.extent)? } else { old.area };
            match areas.iter_mut().find(|(paint, _)| **paint == old.paint) {
                Some((_, area)) => *area += shared,
                None => areas.push((&old.paint, shared)),
            }
            uncovered -= shared;
        }
        if members.contains(&self.faces.len()) {
            let bare = areas.iter().find(|(paint, _)| paint.is_none()).map_or(0.0, |(_, area)| *area);
            areas.push((&Paint::None, bare + uncovered));
        }
        Ok(areas.into_iter().max_by(|a, b| a.1.total_cmp(&b.1)).map(|(paint, _)| paint.clone()).unwrap_or_default())
    }
}

impl OldFace {
    fn moves_whole(&self, plan: &Plan) -> bool {
        plan.transform.is_some() && self.boundary.moves_wholly_with(&plan.moves)
    }

    /// A gradient goes along with a face that moves whole.
    fn paint_after(&self, plan: &Plan) -> Paint {
        match plan.transform {
            Some(transform) if self.paint.gradient().is_some() && self.moves_whole(plan) => {
                self.paint.transformed(transform)
            }
            _ => self.paint.clone(),
        }
    }

    /// The paint that now lies on its side of each part of its boundary.
    fn paints_beside<'a>(&'a self, map: &'a PlanarMap, plan: &'a Plan) -> impl Iterator<Item = &'a Paint> {
        let halves = self.boundary.stretches().flat_map(|stretch| stretch.halves(map, plan.tolerance));
        halves.map(|half| map.paint(map.face(half)))
    }
}

impl Size {
    fn of(map: &PlanarMap, face: FaceId) -> Self {
        let halves = map.boundary(face);
        let girth = |half: &HalfEdgeId| {
            let around = map.link_box(half.link());
            2.0 * (around.width() + around.height())
        };
        Self { area: map.cycle_area(halves[0]), girth: halves.iter().map(girth).sum() }
    }
}

impl Extent {
    fn of(map: &PlanarMap, face: FaceId) -> Self {
        let mut holes: Vec<_> = map.islands(face).collect();
        if holes.len() > MOST_HOLES {
            holes.select_nth_unstable_by(MOST_HOLES, |&p, &q| map.cycle_area(p).total_cmp(&map.cycle_area(q)));
            holes.truncate(MOST_HOLES);
        }
        let cycles = map.outer_half(face).into_iter().chain(holes);
        let outline = map.outline_of(face, cycles.flat_map(|first| map.cycle_halves(first)));
        Self { bounds: bounds_of(outline.first()).unwrap_or_default(), outline, region: OnceCell::new() }
    }

    fn region(&self) -> Result<&Region> {
        self.region.get_or_init(|| Region::fill(&self.outline, FillRule::NonZero)).as_ref().map_err(Clone::clone)
    }

    fn area_shared_with(&self, other: &Self) -> Result<f64> {
        if !boxes_meet(self.bounds, other.bounds) {
            return Ok(0.0);
        }
        Ok(self.region()?.combine(Boolean::Intersection, other.region()?)?.area())
    }
}
