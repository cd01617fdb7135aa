//! Paint that waits on a face's boundary for its curves to close again.

use std::collections::{BTreeMap, BTreeSet};

use super::Moves;
use super::boundary::{Boundary, Side, Stretch};
use crate::document::map::{DormantPaint, PlanarMap};
use crate::kernel::{CurveId, FaceId};
use crate::picture::Paint;

/// The paint that waits on most of the curves of a face's boundary.
pub struct Dormant {
    pub paint: Paint,
    /// Every curve of the boundary has some: they have closed their face again.
    pub is_closed_again: bool,
    /// They have closed it, but another curve now runs across it.
    pub is_partly_closed: bool,
    /// The paint lies all the way round.
    pub is_whole: bool,
}

/// Where one paint waits on a boundary.
struct Waiting<'a> {
    paint: &'a Paint,
    sides: BTreeSet<Side>,
    length: f64,
}

impl Dormant {
    pub fn around(map: &PlanarMap, boundary: &Boundary, moves: &Moves, tolerance: f64) -> Option<Self> {
        if boundary.stretches().all(|stretch| map.notes(stretch.side.curve).dormant.is_empty()) {
            return None;
        }
        let (mut all, mut whole_length) = (Vec::<Waiting<'_>>::new(), 0.0);
        for along_link in boundary.links() {
            let length = along_link[0].part(map).length();
            whole_length += length;
            let overlapping = along_link.iter().filter(|stretch| !waiting_on(map, stretch).is_empty()).count();
            for stretch in along_link {
                for old in waiting_on(map, stretch) {
                    let share = (old.t1.min(stretch.t1) - old.t0.max(stretch.t0)) / (stretch.t1 - stretch.t0);
                    // A neighbour's paint may reach a weld's length into the stretch.
                    if share * length <= 2.0 * tolerance && share < 0.5 {
                        continue;
                    }
                    let index = all.iter().position(|known| *known.paint == old.paint).unwrap_or(all.len());
                    if index == all.len() {
                        all.push(Waiting { paint: &old.paint, sides: BTreeSet::new(), length: 0.0 });
                    }
                    all[index].sides.insert(stretch.side);
                    all[index].length += share * length / overlapping as f64;
                }
            }
        }
        let best = all.iter().max_by(|a, b| a.sides.len().cmp(&b.sides.len()).then(a.length.total_cmp(&b.length)))?;
        let waiting: BTreeSet<Side> = all.iter().flat_map(|known| &known.sides).copied().collect();
        let is_most = 2.0 * best.length > whole_length;
        Some(Self {
            paint: best.paint.clone(),
            is_closed_again: boundary.is_made_of(&waiting) && (is_most || waiting.len() > 1),
            is_partly_closed: is_most && best.sides.iter().any(|side| moves.contains_key(&side.curve)),
            is_whole: whole_length - best.length <= 4.0 * tolerance * boundary.links().len() as f64,
        })
    }
}

fn waiting_on<'a>(map: &'a PlanarMap, stretch: &Stretch) -> &'a [DormantPaint] {
    let notes = map.notes(stretch.side.curve);
    &notes.dormant[notes.dormant_along(&stretch.with_paint(Paint::None))]
}

/// Changes to dormant paint, gathered so that each curve's notes are written once.
#[derive(Default)]
pub struct DormantChanges(BTreeMap<CurveId, Vec<(DormantPaint, bool)>>);

impl DormantChanges {
    pub fn lay(&mut self, boundary: &Boundary, paint: &Paint) {
        self.add(boundary, paint, true);
    }

    /// Takes one paint off a boundary.
    pub fn clear(&mut self, boundary: &Boundary, paint: &Paint) {
        self.add(boundary, paint, false);
    }

    fn add(&mut self, boundary: &Boundary, paint: &Paint, is_laid: bool) {
        for stretch in boundary.stretches() {
            self.0.entry(stretch.side.curve).or_default().push((stretch.with_paint(paint.clone()), is_laid));
        }
    }

    pub fn apply(self, map: &mut PlanarMap) {
        for (curve, changes) in self.0 {
            map.edit_notes(curve, |notes| {
                for (part, is_laid) in changes {
                    if is_laid {
                        notes.add_dormant(part);
                    } else {
                        notes.clear_dormant(&part, |paint| *paint == part.paint);
                    }
                }
            });
        }
    }
}

/// Paints a face as the user asks. If the paint that it had also waits on its boundary, that must not come back.
pub fn repaint(map: &mut PlanarMap, face: FaceId, paint: Paint) {
    if *map.paint(face) != paint {
        wake(map, face);
        map.set_paint(face, paint);
    }
}

/// Takes the paint that a face has off its boundary, if it waits there too.
pub fn wake(map: &mut PlanarMap, face: FaceId) {
    if !map.is_without_notes() {
        let mut changes = DormantChanges::default();
        changes.clear(&Boundary::of(map, face), map.paint(face));
        changes.0.retain(|&curve, _| !map.notes(curve).dormant.is_empty());
        changes.apply(map);
    }
}
