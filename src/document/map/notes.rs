//! What a map knows about a curve beyond its path and its spans. Most curves have no notes.

use std::sync::Arc;

use super::{PlanarMap, Reshaping};
use crate::geometry::{Affine, POSITION_ROUNDING};
use crate::kernel::CurveId;
use crate::picture::{Paint, Shape};

#[derive(Clone, Debug, Default, PartialEq)]
pub struct CurveNotes {
    pub role: Role,
    /// Sorted by side, segment and parameter. Those on one side do not overlap.
    pub dormant: Vec<DormantPaint>,
    pub corners: Vec<CornerMark>,
    /// There if the curve is woven.
    pub strand: Option<Strand>,
}

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub enum Role {
    #[default]
    Drawn,
    /// A line that a fill put across a gap. It follows the places that it joins.
    Bridge,
    /// A line that a move put across an opening that it made. It follows too, and goes when it is not needed.
    MoveBridge,
}

/// The paint of a face that a move has opened, which waits on one side of a part of a segment.
#[derive(Clone, Debug, PartialEq)]
pub struct DormantPaint {
    pub is_left: bool,
    pub segment: u32,
    /// `t0 < t1`.
    pub t0: f64,
    pub t1: f64,
    /// "None" lies dormant like any other.
    pub paint: Paint,
}

/// A position at which Join or Break has said whether the ink carries on.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct CornerMark {
    pub at: f64,
    pub is_joined: bool,
}

#[derive(Clone, Debug, Default, PartialEq)]
pub struct Strand {
    /// How far short of the ink above it this curve's ink stops.
    pub gap: f64,
    /// In order of position.
    pub crossings: Vec<WovenCrossing>,
    /// The positions between which the ink is left out. They follow from the crossings.
    pub cuts: Vec<[f64; 2]>,
    /// The wedges of ink that make flat ends run along the strands above. They follow too.
    pub tips: Vec<Shape>,
}

#[derive(Clone, Copy, Debug, PartialEq)]
pub struct WovenCrossing {
    pub at: f64,
    pub is_over: bool,
    /// Whether it is the other way from what alternation gives.
    pub is_flipped: bool,
}

static NO_NOTES: CurveNotes = CurveNotes { role: Role::Drawn, dormant: Vec::new(), corners: Vec::new(), strand: None };

impl CurveNotes {
    /// The dormant paint that shares some of the range of `part`, whose own paint does not matter.
    pub fn dormant_along(&self, part: &DormantPaint) -> std::ops::Range<usize> {
        let side = (part.is_left, part.segment);
        let first = self.dormant.partition_point(|old| ((old.is_left, old.segment), old.t1) <= (side, part.t0));
        let end = self.dormant.partition_point(|old| ((old.is_left, old.segment), old.t0) < (side, part.t1));
        first..end.max(first)
    }

    /// Takes the dormant paint that is `unwanted` off the range of `part`.
    pub fn clear_dormant(&mut self, part: &DormantPaint, unwanted: impl Fn(&Paint) -> bool) {
        let (range, mut kept) = (self.dormant_along(part), Vec::new());
        for old in &self.dormant[range.clone()] {
            if unwanted(&old.paint) {
                let rests = [DormantPaint { t1: part.t0, ..old.clone() }, DormantPaint { t0: part.t1, ..old.clone() }];
                kept.extend(rests.into_iter().filter(|rest| rest.t1 - rest.t0 > POSITION_ROUNDING));
            } else {
                kept.push(old.clone());
            }
        }
        self.dormant.splice(range, kept);
    }

    /// Lays dormant paint over what was there.
    pub fn add_dormant(&mut self, new: DormantPaint) {
        if new.t0 < new.t1 {
            self.clear_dormant(&new, |_| true);
            self.dormant.insert(self.dormant_along(&new).start, new);
        }
    }

    /// What Join or Break has said of a position, if anything.
    pub fn corner_at(&self, is_at: impl Fn(f64) -> bool) -> Option<bool> {
        self.corners.iter().rfind(|corner| is_at(corner.at)).map(|corner| corner.is_joined)
    }

    /// The notes for the curve's new path. Dormant gradients follow the `transform`, if there is one.
    pub fn carried(&self, reshaping: &Reshaping, transform: Option<Affine>) -> Self {
        let mut notes = Self { dormant: Vec::new(), ..self.clone() };
        for old in &self.dormant {
            let (is_left, paint) = (old.is_left != reshaping.is_mirrored(), &old.paint);
            let paint = transform.map_or_else(|| paint.clone(), |transform| paint.transformed(transform));
            for (segment, t0, t1) in reshaping.pieces(old.segment, old.t0, old.t1) {
                notes.add_dormant(DormantPaint { is_left, segment, t0, t1, paint: paint.clone() });
            }
        }
        for corner in &mut notes.corners {
            corner.at = reshaping.position(corner.at);
        }
        if let Some(strand) = &mut notes.strand {
            strand.crossings.iter_mut().for_each(|crossing| crossing.at = reshaping.position(crossing.at));
            strand.crossings.sort_by(|p, q| p.at.total_cmp(&q.at));
        }
        notes
    }

    /// The notes for a curve whose ink is `factor` times as wide.
    pub(super) fn scaled(mut self, factor: f64) -> Self {
        if let Some(strand) = &mut self.strand {
            strand.gap *= factor;
        }
        self
    }
}

impl PlanarMap {
    pub fn notes(&self, curve: CurveId) -> &CurveNotes {
        self.notes.items().get(curve.index()).and_then(Option::as_deref).unwrap_or(&NO_NOTES)
    }

    /// The curves that have notes. Visits all up to the last of them.
    pub fn noted_curves(&self) -> impl Iterator<Item = CurveId> + '_ {
        self.notes.items().iter().enumerate().filter(|(_, notes)| notes.is_some()).map(|(index, _)| CurveId::at(index))
    }

    /// Whether no curve has ever had notes.
    pub fn is_without_notes(&self) -> bool {
        self.notes.items().is_empty()
    }

    pub fn is_bridge(&self, curve: CurveId) -> bool {
        self.notes(curve).role != Role::Drawn
    }

    pub fn set_notes(&mut self, curve: CurveId, notes: CurveNotes) {
        if notes == *self.notes(curve) {
            return;
        }
        if let Some(recording) = &mut self.recording {
            recording.noted.insert(curve);
        }
        self.notes.put(curve.index() as u32, (notes != NO_NOTES).then(|| Arc::new(notes)));
    }

    pub fn edit_notes(&mut self, curve: CurveId, change: impl FnOnce(&mut CurveNotes)) {
        let mut notes = self.notes(curve).clone();
        change(&mut notes);
        self.set_notes(curve, notes);
    }
}
