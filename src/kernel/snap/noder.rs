//! Snap rounding. Every end and every crossing of the chords makes its cell a node, and each chord
//! is routed through all the nodes' cells that it passes. The pieces between nodes then meet only
//! at their ends, or are the same.
//!
//! Rounding to the grid can part an end from the chord or the end that it was on. So first, a chord
//! that passes within [`SNAP`] steps of an end is bent to it. After that a route stays within half a
//! step of its chord along x and y. [`node_stably`] may move it farther, and says how far.

use std::sync::{Mutex, PoisonError};

use rustc_hash::FxHashMap;

use super::hot_pixels::{CLEARANCE, HotPixels, SNAP};
use crate::base::{JaggedVec, Result};
use crate::kernel::grid::{Cell, Chord};

/// The chords as chains of nodes.
#[derive(Debug, Default)]
pub struct Noded {
    /// Some may be on no route.
    pub cells: Vec<Cell>,
    /// How many of the nodes, the first ones, are at the ends of chords.
    pub corners: usize,
    /// The nodes along each chord, its ends included.
    pub routes: JaggedVec<u32>,
    /// The nodes that have something else so close that they must stay at their cells' centres.
    /// Any other can move by a step, or be skipped by a straight line, and nothing will cross.
    pub tight: Vec<bool>,
}

/// Nodes chords for an overlay. Ends that rounding has parted from each other or from a chord are joined.
pub fn node(chords: &[Chord]) -> Result<Noded> {
    let hot = HotPixels::of(chords)?;
    let moves = hot.mergers(chords);
    hot.snapped(chords, &moves, |_| true)
}

/// Nodes chords for an editable map, until no piece passes a cell that is a node. No end moves,
/// and only the chords that are `loose` bend to ends that they nearly touch.
///
/// This is iterated snap rounding, and routes can drift. Each round moves a route by half a step at
/// most along x and y, and only where it gains a node. So a route that has gained `k` nodes is within
/// `SNAP + (k + 1) / 2` steps of its chord. Only chords drift: curves and vertices stay as they were welded.
pub fn node_stably(chords: &[Chord], loose: impl Fn(usize) -> bool) -> Result<Noded> {
    let mut noded = HotPixels::of(chords)?.snapped(chords, &FxHashMap::default(), loose)?;
    // A piece can only have moved into the cell of a tight node. The rounds end, since each adds a
    // node to some route, none makes a new node, and a piece bends only within the box of its ends.
    while noded.tight.contains(&true) {
        let chords = chords_of(noded.routes.iter().map(|route| route.iter().map(|&n| noded.cells[n as usize])));
        let again = HotPixels::of(&chords.items)?.into_routes_along(&chords);
        if again.routes.items.len() == noded.routes.items.len() {
            break;
        }
        noded = again;
    }
    Ok(noded)
}

/// The chords of each polyline.
fn chords_of(polylines: impl Iterator<Item = impl Iterator<Item = Cell>>) -> JaggedVec<Chord> {
    let mut chords = JaggedVec::default();
    for mut cells in polylines {
        let mut a = cells.next().expect("a polyline has a point");
        chords.items.extend(cells.map(|b| Chord { a: std::mem::replace(&mut a, b), b }));
        if chords.open().is_empty() {
            chords.items.push(Chord { a, b: a });
        }
        chords.close();
    }
    chords
}

impl HotPixels {
    /// The ends that should move onto another end close by. One that is moved onto stays put.
    fn mergers(&self, chords: &[Chord]) -> FxHashMap<Cell, Cell> {
        let mut pairs: Vec<(Cell, Cell)> = (self.grazes.iter())
            .flat_map(|&(chord, cell)| [chords[chord as usize].a, chords[chord as usize].b].map(|end| (end, cell)))
            .filter(|(end, cell)| end.steps_to(*cell) <= SNAP)
            .map(|(end, cell)| (end.min(cell), end.max(cell)))
            .collect();
        pairs.sort_unstable();
        let mut moves = FxHashMap::default();
        for (stays, goes) in pairs {
            if !moves.contains_key(&stays) {
                moves.entry(goes).or_insert(stays);
            }
        }
        moves
    }

    /// The routes, after ends have made their `moves` and `loose` chords have bent to what grazes them.
    fn snapped(self, chords: &[Chord], moves: &FxHashMap<Cell, Cell>, loose: impl Fn(usize) -> bool) -> Result<Noded> {
        let moved = |cell: Cell| moves.get(&cell).copied().unwrap_or(cell);
        let mut bends: Vec<(u32, i64, Cell)> = (self.grazes.iter())
            .filter_map(|&(index, cell)| {
                let Chord { a, b } = chords[index as usize];
                let (chord, cell) = (Chord { a: moved(a), b: moved(b) }, moved(cell));
                let progress = chord.progress(cell);
                let is_abreast = progress > 0 && progress < chord.progress(chord.b);
                (is_abreast && loose(index as usize) && !chord.passes(cell)).then_some((index, progress, cell))
            })
            .collect();
        if bends.is_empty() && moves.is_empty() {
            return Ok(self.into_routes(chords));
        }
        bends.sort_unstable();
        bends.dedup();
        let bends = JaggedVec::new(chords.len(), bends.iter().map(|&(chord, _, cell)| (chord, cell)));
        let bent = chords_of(chords.iter().zip(bends.iter()).map(|(chord, bends)| {
            std::iter::once(moved(chord.a)).chain(bends.iter().copied()).chain([moved(chord.b)])
        }));
        Ok(self.after_bending(chords, &bent)?.into_routes_along(&bent))
    }

    /// One route for each polyline.
    fn into_routes_along(self, polylines: &JaggedVec<Chord>) -> Noded {
        let parts = self.into_routes(&polylines.items);
        if parts.routes.len() == polylines.len() {
            return parts;
        }
        let mut routes = JaggedVec::default();
        routes.items.reserve(parts.routes.items.len());
        for range in (0..polylines.len()).map(|line| polylines.range(line)) {
            routes.items.push(parts.routes[range.start][0]);
            range.for_each(|chord| routes.items.extend(&parts.routes[chord][1..]));
            routes.close();
        }
        Noded { routes, ..parts }
    }

    /// One route for each chord: its ends, and between them its hits in order.
    fn into_routes(self, chords: &[Chord]) -> Noded {
        let Self { cells, corners, ends, hits, misses, .. } = self;
        let starts = (0..).zip(&ends).map(|(chord, &[a, _])| (chord, a));
        let finishes = (0..).zip(&ends).filter(|(_, [a, b])| a != b).map(|(chord, &[_, b])| (chord, b));
        let mut routes = JaggedVec::new(chords.len(), starts.chain(hits.iter().flatten().copied()).chain(finishes));
        drop(hits);
        // The routes that may have two nodes within the clearance. There are seldom any.
        let crowded = Mutex::new(Vec::new());
        routes.change_each(|keyed: &mut Vec<u64>, index, route| {
            let Chord { a, b } = chords[index];
            let is_crowded = if route.len() > 2 {
                // The cells that a chord passes make a staircase, so the steps from its start put them in order.
                let steps = |cell: Cell| u64::from(cell.x.abs_diff(a.x) + cell.y.abs_diff(a.y));
                keyed.clear();
                keyed.extend(route.iter().map(|&node| steps(cells[node as usize]) << 32 | u64::from(node)));
                keyed.sort_unstable();
                route.iter_mut().zip(keyed.iter()).for_each(|(node, &stop)| *node = stop as u32);
                keyed.windows(2).any(|pair| (pair[1] >> 32) - (pair[0] >> 32) <= 2 * CLEARANCE as u64)
            } else {
                a.steps_to(b) <= CLEARANCE
            };
            if is_crowded {
                crowded.lock().unwrap_or_else(PoisonError::into_inner).push(index);
            }
        });
        let mut noded = Noded { tight: vec![false; cells.len()], cells, corners, routes };
        for index in crowded.into_inner().unwrap_or_else(PoisonError::into_inner) {
            noded.tighten_close_neighbours(index);
        }
        for (index, node) in misses {
            noded.tighten_at_miss(chords[index as usize], index as usize, node);
        }
        noded
    }
}

impl Noded {
    /// Makes tight the nodes of a route that are within the clearance of the next or the one before.
    fn tighten_close_neighbours(&mut self, route: usize) {
        for pair in self.routes[route].windows(2) {
            let (p, q) = (pair[0] as usize, pair[1] as usize);
            if self.cells[p].steps_to(self.cells[q]) <= CLEARANCE {
                (self.tight[p], self.tight[q]) = (true, true);
            }
        }
    }

    /// Makes tight a node that a chord misses, and the two nodes of its route on either side of there.
    fn tighten_at_miss(&mut self, chord: Chord, route: usize, missed: u32) {
        let (route, progress) = (&self.routes[route], |node: u32| chord.progress(self.cells[node as usize]));
        let after = route.partition_point(|&node| progress(node) < progress(missed));
        for &node in route[after.saturating_sub(2)..(after + 2).min(route.len())].iter().chain([&missed]) {
            self.tight[node as usize] = true;
        }
    }
}

#[cfg(test)]
mod tests {
    use std::collections::BTreeSet;

    use super::*;
    use crate::base::limits;

    /// Walks that may close or start afresh, in a square that is crowded or roomy.
    fn walks(rng: &mut fastrand::Rng) -> Vec<Chord> {
        let (side, pace) = [(12, 12), (300, 20), (1 << 29, 1 << 28), (1 << 29, 1 << 25)][rng.usize(..4)];
        let lattice = [1, pace / 4][rng.usize(..2)];
        let mut chords = Vec::new();
        while chords.len() < 250 {
            let mut near = |to: Cell, reach: i32| {
                let [x, y] = [to.x, to.y].map(|v| (v + rng.i32(-reach..=reach)).clamp(-side, side) / lattice * lattice);
                Cell { x: x + rng.i32(0..8) / 7, y }
            };
            let mut points = vec![near(Cell::default(), side)];
            (0..9).for_each(|i| points.push(near(points[i], pace)));
            points.truncate(rng.usize(2..=10));
            points.extend(rng.bool().then_some(points[0]));
            chords.extend(points.windows(2).map(|pair| Chord { a: pair[0], b: pair[1] }));
        }
        chords
    }

    #[test]
    fn routes_are_those_that_trying_every_pair_gives() {
        for seed in 0..24 {
            let chords = walks(&mut fastrand::Rng::with_seed(seed));
            let crossings = chords.iter().flat_map(|p| chords.iter().filter_map(|&q| p.crossing(q)));
            let hot: BTreeSet<Cell> = chords.iter().flat_map(|chord| [chord.a, chord.b]).chain(crossings).collect();
            let Noded { cells, routes, .. } = HotPixels::of(&chords).unwrap().into_routes(&chords);
            assert_eq!((cells.len(), &cells.iter().copied().collect()), (hot.len(), &hot), "seed {seed}");
            for (chord, route) in chords.iter().zip(routes.iter()) {
                let mut passed: Vec<Cell> = hot.iter().copied().filter(|&cell| chord.passes(cell)).collect();
                passed.sort_by_key(|&cell| chord.progress(cell));
                assert!(route.iter().map(|&node| cells[node as usize]).eq(passed), "seed {seed}: {chord:?}");
            }
        }
    }

    #[test]
    fn an_update_near_what_bent_gives_what_starting_afresh_does() {
        let mut patched = 0;
        for seed in 0..40 {
            // Crowds of chords, some of them on the borders between tiles, with a few that bend.
            let (rng, mut old) = (&mut fastrand::Rng::with_seed(seed), Vec::new());
            for _ in 0..40 {
                let [x, y] = [(); 2].map(|()| rng.i32(-7..8) << 27);
                let reach = [9, 1 << 8, 1 << 25][rng.usize(..3)];
                let mut point = || Cell { x: x + rng.i32(-reach..reach), y: y + rng.i32(-reach..reach) };
                let points: Vec<Cell> = (0..30).map(|_| point()).collect();
                old.extend(points.windows(2).map(|pair| Chord { a: pair[0], b: pair[1] }));
            }
            let line = |(index, &Chord { a, b }): (usize, &Chord)| {
                let other = old[index / 29 * 29 + rng.usize(..29)].a;
                match rng.u32(..600) {
                    0 => vec![a, other, b].into_iter(),
                    1 => vec![other, b].into_iter(),
                    _ => vec![a, b].into_iter(),
                }
            };
            let new = chords_of(old.iter().enumerate().map(line));
            let local = HotPixels::of(&old).unwrap().after_bending(&old, &new).unwrap();
            let [local, whole] = [local, HotPixels::of(&new.items).unwrap()].map(|hot| hot.into_routes_along(&new));
            patched += usize::from(local.cells.len() > whole.cells.len());
            let stops = |noded: &Noded| -> Vec<_> {
                noded.routes.items.iter().map(|&n| (noded.cells[n as usize], noded.tight[n as usize])).collect()
            };
            assert!(stops(&local) == stops(&whole), "seed {seed}");
            let nodes: BTreeSet<u32> = local.routes.items.iter().copied().collect();
            assert_eq!(nodes.len(), whole.cells.len(), "seed {seed}: a cell has one node");
        }
        assert!(patched > 20);
    }

    #[test]
    fn copies_of_a_chord_cost_little_but_too_many_different_ones_in_a_spot_are_refused() {
        let through = |x: i32, y: i32| Chord { a: Cell { x, y }, b: Cell { x: -x, y: -y } };
        let copies = [through(1000, 7), through(-3, 1000)].repeat(limits::PILE.most);
        assert_eq!(node(&copies).unwrap().cells.len(), 5);
        let star: Vec<Chord> = (0..2 * limits::PILE.most as i32).map(|i| through(1 << 29, 1000 * i)).collect();
        assert_eq!(node(&star).unwrap_err(), limits::PILE.exceeded());
    }
}
