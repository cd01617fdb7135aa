//! The paint of the faces, and how it follows the arrangement's reports.

use rustc_hash::FxHashMap;

use super::PlanarMap;
use crate::geometry::Point;
use crate::kernel::{CurveId, FaceEvent, FaceId};
use crate::picture::{Color, Coverage, Paint, Shape, Soundness};

impl PlanarMap {
    pub fn paint(&self, face: FaceId) -> &Paint {
        assert!(self.holds_face(face), "an id outlived its face");
        self.paint_in_slot(face)
    }

    /// The flat colour of a face, or the average of its gradient.
    pub fn color(&self, face: FaceId) -> Option<Color> {
        self.paint(face).color()
    }

    /// Does nothing to the outside.
    pub fn set_paint(&mut self, face: FaceId, paint: impl Into<Paint>) {
        let paint = paint.into();
        if *self.paint(face) != paint
            && let Some(area) = self.face_box(face)
        {
            self.store_paint(face, paint);
            self.note_damage(area);
        }
    }

    /// The bounded faces that a polyline passes through, each once, in the order in which it enters them.
    pub fn faces_along(&self, points: &[Point]) -> Vec<FaceId> {
        let mut faces = indexmap::IndexSet::new();
        faces.extend(points.first().map(|&first| self.face_at(first)));
        for leg in points.windows(2) {
            let crossings = self.links_crossing(leg[0], leg[1]).into_iter().map(|(_, t)| t);
            let mut stops: Vec<f64> = [0.0].into_iter().chain(crossings).chain([1.0]).collect();
            stops.dedup_by(|next, stop| (*next - *stop) * leg[0].distance(leg[1]) <= self.grid().step);
            faces.extend(stops.windows(2).map(|t| self.face_at(leg[0].lerp(leg[1], t[0].midpoint(t[1])))));
        }
        faces.into_iter().filter(|&face| face != FaceId::OUTSIDE).collect()
    }

    /// The painted regions, with neighbouring faces of one colour merged. The colours come in the
    /// order of the curves around them.
    pub fn coverage(&self) -> Coverage {
        // A face is as old as the oldest curve around it, and a colour as its oldest face.
        let mut ages: FxHashMap<&Paint, (CurveId, FaceId)> = FxHashMap::default();
        for face in self.faces().filter(|&face| self.paint(face).is_some()) {
            for curve in self.boundary(face).into_iter().map(|half| self.curve_of(half.link())) {
                let age = ages.entry(self.paint(face)).or_insert((curve, face));
                age.0 = curve.min(age.0);
            }
        }
        let mut paints: Vec<&Paint> = ages.keys().copied().collect();
        paints.sort_by_cached_key(|paint| (ages[paint].0, paint.color(), ages[paint].1));
        let ranks: FxHashMap<&Paint, u32> = paints.iter().copied().zip(1..).collect();
        let regions = self.regions(|face| ranks.get(self.paint(face)).copied().unwrap_or(0));
        let painted = regions.into_iter().map(|(rank, rings)| Shape::filled(rings, paints[rank as usize - 1].clone()));
        Coverage::known(painted.collect(), Soundness::Disjoint)
    }

    /// Both parts of a split face keep its paint. Merged faces take the paint of the largest of them,
    /// as they were before the first of these events. A redrawn face keeps the paint that it had.
    pub(super) fn carry_paint(&mut self, events: &[FaceEvent]) {
        // For each face that merging has made, the area of the largest face that went into it.
        let mut largest: FxHashMap<FaceId, f64> = FxHashMap::default();
        for event in events {
            match event {
                FaceEvent::Split { face, new } => self.store_paint(*new, self.paint_in_slot(*face).clone()),
                FaceEvent::Merged { faces, areas, smaller_box, into } => {
                    let weights = [0, 1].map(|side| largest.get(&faces[side]).copied().unwrap_or(areas[side]));
                    let winner = usize::from(weights[1] > weights[0]);
                    let paint = self.paint_in_slot(faces[winner]).clone();
                    if *self.paint_in_slot(faces[1 - winner]) != paint {
                        let smaller_wins = winner == usize::from(areas[1] <= areas[0]);
                        let whole = self.hull().filter(|_| smaller_wins).unwrap_or(*smaller_box);
                        self.note_damage(whole.union(*smaller_box));
                    }
                    self.store_paint(*into, paint);
                    largest.insert(*into, weights[winner]);
                }
                FaceEvent::Redrawn(origins) => {
                    let paints: Vec<Paint> = origins.iter().map(|&(_, old)| self.paint_in_slot(old).clone()).collect();
                    for (&(face, _), paint) in origins.iter().zip(paints) {
                        self.store_paint(face, paint);
                    }
                }
            }
        }
    }

    /// The paint that a face has, or had until its slot was used again.
    fn paint_in_slot(&self, face: FaceId) -> &Paint {
        self.paints.items().get(face.slot() as usize).unwrap_or(&Paint::None)
    }

    pub(super) fn store_paint(&mut self, face: FaceId, paint: Paint) {
        if *self.paint_in_slot(face) != paint {
            self.paints.put(face.slot(), paint);
        }
    }
}
