//! Brings hot pixels up to date after a few chords have bent, by looking only at what is near them.
//!
//! A node depends only on the chords within the clearance of it. So outside a *zone* around the
//! bent chords, old and new, the old nodes stand; and inside it, the chords that come near the zone
//! are all that count. An old node that is no longer needed keeps its number, and is on no chord.

use rustc_hash::FxHashMap;

use super::hot_pixels::{CLEARANCE, HotPixels};
use crate::base::{JaggedVec, Result, in_batches, joined};
use crate::kernel::grid::{Cell, Chord};

/// The zone is made of tiles, with about this many chords to each.
const CHORDS_A_TILE: usize = 4;
/// It has at most 2^9 tiles along a side, whose table takes a megabyte.
const MOST_HALVINGS: u32 = 9;
/// If more than one chord in so many is near the zone, starting afresh is quicker.
const NEAR_SHARE: usize = 3;

/// Square tiles over the whole grid, of which some are marked.
struct Zone {
    shift: u32,
    /// The tiles along one side.
    side: usize,
    /// For each corner of a tile, how many marked ones lie below it and to its left.
    sums: Vec<u32>,
}

impl Zone {
    /// The tiles near some chords, of `count` in all.
    fn around(chords: impl Iterator<Item = Chord>, count: usize) -> Self {
        let halvings = ((count / CHORDS_A_TILE).max(1).ilog2() / 2).min(MOST_HALVINGS);
        let side = 1 << halvings;
        let mut zone = Self { shift: 31 - halvings, side, sums: vec![0; (side + 1) * (side + 1)] };
        for chord in chords {
            let [left, bottom, right, top] = zone.tiles_near(chord);
            (bottom..top).for_each(|row| zone.sums[(row + 1) * (side + 1)..][left + 1..=right].fill(1));
        }
        for corner in (side + 1..zone.sums.len()).filter(|corner| corner % (side + 1) != 0) {
            let sums = &mut zone.sums;
            sums[corner] += sums[corner - 1] + sums[corner - side - 1] - sums[corner - side - 2];
        }
        zone
    }

    /// The columns and rows, from the first to just past the last, of a box widened by `margin`.
    #[inline]
    fn tiles(&self, Chord { a, b }: Chord, margin: i64) -> [usize; 4] {
        let lane =
            |v: i32, by: i64| (((i64::from(v) + by + (1 << 30)).max(0) >> self.shift) as usize).min(self.side - 1);
        let (low, high) = (|p: i32, q: i32| lane(p.min(q), -margin), |p: i32, q: i32| lane(p.max(q), margin) + 1);
        [low(a.x, b.x), low(a.y, b.y), high(a.x, b.x), high(a.y, b.y)]
    }

    #[inline]
    fn tiles_near(&self, chord: Chord) -> [usize; 4] {
        self.tiles(chord, CLEARANCE)
    }

    #[inline]
    fn has_any(&self, [left, bottom, right, top]: [usize; 4]) -> bool {
        let sum = |column: usize, row: usize| self.sums[row * (self.side + 1) + column];
        sum(right, top) + sum(left, bottom) != sum(left, top) + sum(right, bottom)
    }

    #[inline]
    fn holds(&self, cell: Cell) -> bool {
        self.has_any(self.tiles(Chord { a: cell, b: cell }, 0))
    }
}

impl HotPixels {
    /// Turns the hot pixels of the `old` chords into those of the `new`, which has a polyline in place of
    /// each old chord. All its corners must be ends of old chords. The result has no grazes.
    pub fn after_bending(mut self, old: &[Chord], new: &JaggedVec<Chord>) -> Result<Self> {
        let bent: Vec<usize> = (0..old.len()).filter(|&line| new[line] != old[line..=line]).collect();
        let zone = Zone::around(bent.iter().flat_map(|&line| new[line].iter().chain([&old[line]]).copied()), old.len());
        let near = joined(in_batches(new.items.len(), |batch| {
            batch.filter(|&index| zone.has_any(zone.tiles_near(new.items[index]))).collect::<Vec<_>>()
        }));
        if NEAR_SHARE * near.len() > new.items.len() {
            drop(self);
            return Self::of(&new.items);
        }
        let local = Self::of(&near.iter().map(|&index| new.items[index]).collect::<Vec<_>>())?;

        // The ends of the new chords keep the numbers that they had.
        let old_ends = near.iter().flat_map(|&index| self.ends[new.holder(index)]);
        let corners: FxHashMap<Cell, u32> = old_ends.map(|node| (self.cells[node as usize], node)).collect();
        let mut ends = Vec::with_capacity(new.items.len());
        let mut bent = bent.into_iter().peekable();
        for (line, &kept) in self.ends.iter().enumerate() {
            match bent.next_if_eq(&line) {
                Some(_) => ends.extend(new[line].iter().map(|chord| [chord.a, chord.b].map(|end| corners[&end]))),
                None => ends.push(kept),
            }
        }

        // What was known within the zone is dropped, and replaced by what was just found there.
        let mut is_near = vec![false; new.items.len()];
        near.iter().for_each(|&index| is_near[index] = true);
        for pairs in self.hits.iter_mut().chain([&mut self.misses]) {
            pairs.retain_mut(|(chord, node)| {
                *chord = new.range(*chord as usize).start as u32;
                !(is_near[*chord as usize] && zone.holds(self.cells[*node as usize]))
            });
        }
        let number = |(node, &cell): (usize, &Cell)| {
            zone.holds(cell).then(|| {
                if node < local.corners {
                    return corners[&cell];
                }
                self.cells.push(cell);
                self.cells.len() as u32 - 1
            })
        };
        let numbers: Vec<Option<u32>> = local.cells.iter().enumerate().map(number).collect();
        let in_zone = |&(chord, node): &(u32, u32)| Some((near[chord as usize] as u32, numbers[node as usize]?));
        self.hits.push(local.hits.iter().flatten().filter_map(in_zone).collect());
        self.misses.extend(local.misses.iter().filter_map(in_zone));
        Ok(Self { ends, grazes: Vec::new(), ..self })
    }
}
