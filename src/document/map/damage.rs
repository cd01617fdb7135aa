//! Where edits have changed the picture, and how far ink reaches beyond its links.

use std::collections::BTreeMap;

use super::{Inking, Memory, PlanarMap};
use crate::geometry::{Rect, boxes_meet};
use crate::kernel::LinkEvent;

/// More boxes than this are merged, so that a map that nobody draws does not hoard them.
const MOST_BOXES: usize = 512;

#[derive(Clone, Debug, Default)]
pub(super) struct Damage {
    /// That of the changes which are in no patch yet.
    pub open: Vec<Rect>,
    /// That which the picture on the screen has yet to catch up with.
    pub unseen: Vec<Rect>,
}

pub(super) fn add_box(boxes: &mut Vec<Rect>, area: Rect) {
    if boxes.len() >= MOST_BOXES {
        *boxes = boxes.chunks(4).filter_map(|some| some.iter().copied().reduce(|a, b| a.union(b))).collect();
    }
    boxes.push(area);
}

/// How many spans have ink of each reach, by the bits of that reach, which sort as it does.
pub(super) type ReachCounts = BTreeMap<u64, i64>;

#[derive(Clone, Debug, Default)]
pub(super) struct InkReach {
    counts: ReachCounts,
    /// What has been added to them since the last patch.
    pub gains: ReachCounts,
}

fn add_count(counts: &mut ReachCounts, reach: u64, by: i64) {
    let count = counts.entry(reach).or_default();
    *count += by;
    if *count == 0 {
        counts.remove(&reach);
    }
}

impl InkReach {
    pub fn count(&mut self, ink: &Inking, by: i64) {
        if let Some(ink) = ink {
            let reach = ink.pen.reach().abs().to_bits();
            add_count(&mut self.counts, reach, by);
            add_count(&mut self.gains, reach, by);
        }
    }

    /// Takes some gains back, and turns them into the gains that this was.
    pub fn revert(&mut self, gains: &mut ReachCounts) {
        for (&reach, gain) in gains {
            *gain = -*gain;
            add_count(&mut self.counts, reach, *gain);
        }
    }
}

impl PlanarMap {
    /// No ink lies farther than this from its link.
    pub fn ink_reach(&self) -> f64 {
        self.ink_reach.counts.last_key_value().map_or(0.0, |(&bits, _)| f64::from_bits(bits))
    }

    /// The boxes in which paint or ink changed since this was last called.
    pub fn take_damage(&mut self) -> Vec<Rect> {
        std::mem::take(&mut self.damage.unseen)
    }

    /// Notes that the picture changed in a box. A move from there can no longer be retraced exactly.
    pub(super) fn note_damage(&mut self, area: Rect) {
        add_box(&mut self.damage.open, area);
        add_box(&mut self.damage.unseen, area);
        let Memory { gap, departures } = self.memory();
        if departures.iter().any(|departure| boxes_meet(departure.bounds, area)) {
            let clear = departures.iter().filter(|departure| !boxes_meet(departure.bounds, area));
            self.set_memory(Memory { gap: *gap, departures: clear.cloned().collect() });
        }
    }

    pub(super) fn note_link(&mut self, event: &LinkEvent<Inking>) {
        let mut area = event.bounds;
        for span in &event.spans {
            self.ink_reach.count(&span.tag, if event.is_added { 1 } else { -1 });
            if self.notes(span.curve).strand.is_some() {
                // A strand that it crossed keeps its links if the node stays, but has lost its partner all the same.
                let near = self.links_in(event.bounds).flat_map(|link| self.spans(link)).map(|span| span.curve);
                let strands: Vec<_> = near.filter(|&curve| self.notes(curve).strand.is_some()).collect();
                self.stale_strands.extend(strands.into_iter().chain([span.curve]));
            }
            let Some(ink) = &span.tag else { continue };
            // Dashes shift all along their curve when any of it changes.
            let shifted = if ink.pen.dashes.is_empty() { &[][..] } else { &self.curve(span.curve).segments };
            let inked = shifted.iter().fold(event.bounds, |around, segment| around.union(segment.hull()));
            area = area.union(inked.inflate(ink.pen.reach(), ink.pen.reach()));
        }
        self.note_damage(area);
    }
}
