//! The paint of the faces that a move touches.
//!
//! A face takes, in this order: the paint of the face that had the same curves on the same
//! sides; the paint that lay dormant on its spans; the paint that covered most of its area.
//! Paint that loses its face lies dormant on that face's spans.

use std::cell::OnceCell;
use std::collections::{BTreeMap, BTreeSet};

use super::Moves;
use super::matching::match_rims;
use super::rim::{Rim, Side, Stretch, rim_halves};
use crate::base::Result;
use crate::document::clipping::faces_beside;
use crate::geometry::{Path, Rect, bounds_of, boxes_meet};
use crate::map::{FaceId, HalfId, PlanarMap};
use crate::region::{Boolean, Region};
use crate::style::{Color, FillRule, Paint};

/// A face that has a moving curve on its rim.
struct OldFace {
    paint: Paint,
    rim: Rim,
    outline: Vec<Path>,
    bounds: Option<Rect>,
    region: OnceCell<Result<Region>>,
}

/// The faces beside the moving curves, before the move.
pub struct Before {
    faces: Vec<OldFace>,
    /// The faces in which the curves are only islands or loose ends. Their other islands, which
    /// may be thousands, are never looked at.
    surroundings: Vec<(Paint, Rim)>,
}

impl Before {
    pub fn record(map: &PlanarMap, moves: &Moves) -> Self {
        let mut before = Self { faces: Vec::new(), surroundings: Vec::new() };
        for face in faces_touching(map, moves) {
            let (paint, rim) = (map.paint(face), Rim::of(map, face));
            if rim.moves_with(moves) {
                let outline = map.outline(face);
                let bounds = bounds_of(outline.first());
                before.faces.push(OldFace { paint, rim: rim.carried(moves), outline, bounds, region: OnceCell::new() });
            } else {
                before.surroundings.push((paint, rim));
            }
        }
        before
    }

    /// With the curves lifted, gives the surrounding faces their paint back, even where an island
    /// was the larger. Faces that the curves then cut from them start with that paint.
    pub fn keep_surroundings(&self, map: &mut PlanarMap, tolerance: f64) {
        for (paint, rim) in &self.surroundings {
            let half = rim.stretches().flat_map(|stretch| stretch.halves(map, tolerance)).next();
            half.into_iter().for_each(|half| map.set_paint(map.face(half), *paint));
        }
    }

    /// With the curves laid again, paints the faces that changed.
    pub fn repaint(&self, map: &mut PlanarMap, moves: &Moves, tolerance: f64) -> Result<()> {
        let halves_of = |map: &PlanarMap, old: &OldFace| -> Vec<HalfId> {
            old.rim.stretches().flat_map(|stretch| stretch.halves(map, tolerance)).collect()
        };
        let with_rim = |face| (face, Rim::of(map, face));
        let mut faces: BTreeMap<FaceId, Rim> =
            faces_touching(map, moves).into_iter().map(with_rim).filter(|(_, rim)| rim.moves_with(moves)).collect();
        for stretch in self.faces.iter().flat_map(|old| old.rim.stretches()) {
            if !moves.contains_key(&stretch.side.curve) {
                let left = stretch.halves(map, tolerance).map(|half| map.face(half));
                for face in left.filter(|&face| face != FaceId::OUTSIDE) {
                    faces.entry(face).or_insert_with(|| Rim::of(map, face));
                }
            }
        }

        let (paints, rims): (Vec<Paint>, Vec<&Rim>) = (self.faces.iter().map(|old| (old.paint, &old.rim)))
            .chain(self.surroundings.iter().map(|(paint, rim)| (*paint, rim)))
            .unzip();
        let origins = match_rims(map, &rims, &faces.values().collect::<Vec<_>>());
        let mut bare = Vec::new();
        for (&face, &origin) in faces.keys().zip(&origins) {
            let paint = match origin {
                Some(origin) => paints[origin],
                None => self.paint_new_face(map, face, moves)?,
            };
            map.set_paint(face, paint);
            bare.extend((origin.is_none() && paint.is_none()).then_some(face));
        }

        let matched: BTreeSet<usize> = origins.into_iter().flatten().collect();
        let gone = self.faces.iter().enumerate().filter(|(index, old)| old.paint.is_some() && !matched.contains(index));
        let gone: Vec<_> = gone.map(|(_, old)| (old.paint, halves_of(map, old))).collect();
        lay_dormant(map, &gone);

        // A shape of one colour that is moved clear of the lines across it keeps that colour.
        for face in bare {
            let dormant = Dormant::around(map, face, moves);
            if dormant.is_whole {
                map.set_paint(face, dormant.color);
                dormant.wake(map);
            }
        }
        Ok(())
    }

    fn paint_new_face(&self, map: &mut PlanarMap, face: FaceId, moves: &Moves) -> Result<Paint> {
        let dormant = Dormant::around(map, face, moves);
        if !dormant.is_closed_again {
            let paint = self.paint_over_most(map, face)?;
            if paint.is_some() || !dormant.is_partly_closed {
                return Ok(paint);
            }
        }
        dormant.wake(map);
        Ok(dormant.color)
    }

    /// The paint that covered most of a face's area. What no old face covered has the paint that
    /// the face inherited from its surroundings.
    fn paint_over_most(&self, map: &PlanarMap, face: FaceId) -> Result<Paint> {
        let outline = map.outline(face);
        let Some(bounds) = bounds_of(outline.first()) else { return Ok(None) };
        let region = Region::fill(&outline, FillRule::EvenOdd)?;
        let (mut areas, mut uncovered) = (BTreeMap::<Paint, f64>::new(), region.area());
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

/// Lays the paint of faces that are gone on their halves, unless it still lies along all of them.
fn lay_dormant(map: &mut PlanarMap, gone: &[(Paint, Vec<HalfId>)]) {
    let mut changes = Vec::new();
    for (paint, halves) in gone {
        let is_lost = |half: HalfId| map.paint(map.face(half)) != *paint;
        if halves.iter().copied().any(is_lost) {
            changes.extend(halves.iter().map(|&half| (is_lost(half), half, *paint)));
        }
    }
    // Where two faces shared what is now one half, the paint that is no longer seen comes last.
    changes.sort_by_key(|&(is_lost, ..)| is_lost);
    changes.into_iter().for_each(|(_, half, paint)| map.set_dormant(half, paint));
}

/// The paint that waits on a face's rim.
struct Dormant {
    /// The colour that most of the rim's curves have.
    color: Paint,
    halves: Vec<HalfId>,
    /// Every curve of the rim has some: they have closed their face again.
    is_closed_again: bool,
    /// They have closed it, but another curve now runs across it.
    is_partly_closed: bool,
    /// The colour lies all the way round.
    is_whole: bool,
}

impl Dormant {
    fn around(map: &PlanarMap, face: FaceId, moves: &Moves) -> Self {
        let rim = rim_halves(map, face);
        let sides_of = |half| Stretch::along(map, half).map(|stretch| stretch.side);
        let length = |halves: &[HalfId]| halves.iter().map(|&half| map.segment(half).length()).sum::<f64>();
        let mut by_color: BTreeMap<Color, (BTreeSet<Side>, Vec<HalfId>)> = BTreeMap::new();
        for (half, color) in rim.iter().filter_map(|&half| Some((half, map.dormant(half)?))) {
            let (sides, halves) = by_color.entry(color).or_default();
            sides.extend(sides_of(half));
            halves.push(half);
        }
        let waiting: BTreeSet<Side> = by_color.values().flat_map(|(sides, _)| sides).copied().collect();
        let best = by_color
            .into_iter()
            .max_by(|(_, a), (_, b)| a.0.len().cmp(&b.0.len()).then_with(|| length(&a.1).total_cmp(&length(&b.1))));
        let (color, (sides, halves)) = best.map_or_else(Default::default, |(color, found)| (Some(color), found));
        let is_most = color.is_some() && 2.0 * length(&halves) > length(&rim);
        let on_every_curve = rim.iter().all(|&half| sides_of(half).any(|side| waiting.contains(&side)));
        Self {
            color,
            is_closed_again: on_every_curve && (is_most || waiting.len() > 1),
            is_partly_closed: is_most && sides.iter().any(|side| moves.contains_key(&side.curve)),
            is_whole: color.is_some() && halves.len() == rim.len(),
            halves,
        }
    }

    fn wake(&self, map: &mut PlanarMap) {
        self.halves.iter().for_each(|&half| map.set_dormant(half, None));
    }
}
