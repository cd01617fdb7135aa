//! Sorts many capsules into small bins, so that only those in one bin need to be compared.
//!
//! The plane is cut into a grid, and each crowded cell is cut again. The bins do not overlap, and
//! a capsule is in every bin that it reaches. Callers give each capsule a radius that is larger
//! than it need be by more than the rounding of its coordinates.

use rayon::prelude::*;

use super::CapsuleFilter;
use crate::base::limits::{self, Tally};
use crate::base::{JaggedVec, Result, in_batches, joined};
use crate::geometry::{Capsule, Rect};

/// A bin with no more items than this is not cut again.
pub const FEW: usize = 64;
/// About this many items to a cell, copies aside, is the quickest.
const SHARE: usize = 20;
/// The cells of a bin with more items than this are shared among threads.
const MANY: usize = 1000;
/// They are shared in at least this many runs, since some parts of a bin may be nearly empty.
const RUNS: usize = 16;
const MOST_CELLS: usize = 1 << 14;
/// The grid for a bin is chosen from about this many of its items.
const SAMPLE: usize = 512;

/// Calls `visit` with each bin's area, which holds its left and lower sides only, and its items,
/// in ascending order. Each thread's run of bins has its own state; the states come back in an
/// order that puts the bins in the same sequence every time.
pub fn visit_bins<S: Default + Send>(
    count: usize,
    capsule: impl Fn(u32) -> Capsule + Sync,
    visit: impl Fn(&mut S, Rect, &[u32]) + Sync,
) -> Vec<S> {
    let mut states = vec![S::default()];
    let everywhere = Rect::new(f64::NEG_INFINITY, f64::NEG_INFINITY, f64::INFINITY, f64::INFINITY);
    descend(everywhere, &(0..count as u32).collect::<Vec<_>>(), &capsule, &visit, &mut states);
    states
}

/// The pairs of capsules that may meet, as `key` names them; it returns `None` for a pair of no
/// interest. Sorted, and each once.
pub fn close_pairs(capsules: &[Capsule], key: impl Fn(u32, u32) -> Option<[u32; 2]> + Sync) -> Result<Vec<[u32; 2]>> {
    let total = Tally::new(limits::CLOSE_PAIRS);
    let search = |(found, filter): &mut (Vec<[u32; 2]>, CapsuleFilter), area: Rect, items: &[u32]| {
        filter.load(area, items.iter().map(|&i| capsules[i as usize]));
        for (first, batch) in (0..).step_by(FEW).zip(items.chunks(FEW)).take_while(|_| total.has_room()) {
            let before = found.len();
            (first..)
                .zip(batch)
                .for_each(|(place, &j)| filter.meeting(place, place, |i| found.extend(key(items[i], j))));
            total.add(found.len() - before);
        }
    };
    let states = visit_bins(capsules.len(), |i| capsules[i as usize], search);
    total.check()?;
    let mut pairs = joined(states.into_iter().map(|state| state.0).collect());
    pairs.par_sort_unstable_by_key(|&[i, j]| u64::from(i) << 32 | u64::from(j));
    pairs.dedup();
    Ok(pairs)
}

fn descend<S: Default + Send>(
    area: Rect,
    items: &[u32],
    capsule: &(impl Fn(u32) -> Capsule + Sync),
    visit: &(impl Fn(&mut S, Rect, &[u32]) + Sync),
    states: &mut Vec<S>,
) {
    if items.is_empty() {
        return;
    }
    let Some((cut, cells)) = (items.len() > FEW).then(|| divide(area, items, capsule)).flatten() else {
        return visit(states.last_mut().expect("there is always a state"), area, items);
    };
    if items.len() <= MANY {
        return (0..cells.len()).for_each(|i| descend(cut.cell(i), &cells[i], capsule, visit, states));
    }
    let run = |mut states: Vec<S>, i: usize| {
        descend(cut.cell(i), &cells[i], capsule, visit, &mut states);
        states
    };
    let runs: Vec<Vec<S>> = (0..cells.len())
        .into_par_iter()
        .with_max_len(cells.len().div_ceil(RUNS))
        .fold(|| vec![S::default()], run)
        .collect();
    states.extend(runs.into_iter().flatten());
}

/// Cuts a bin into cells, unless that would only make more work.
fn divide(area: Rect, items: &[u32], capsule: &(impl Fn(u32) -> Capsule + Sync)) -> Option<(Cut, JaggedVec<u32>)> {
    let least = |p: f64, q: f64| if p < q { p } else { q };
    let (mut low, mut high, mut run) = ([f64::MAX; 2], [f64::MAX; 2], [0.0; 2]);
    let stride = items.len().div_ceil(SAMPLE);
    for (index, group) in items.chunks(stride).enumerate() {
        // Not always the first of a group, since the items may repeat a pattern.
        let Rect { x0, y0, x1, y1 } = capsule(group[if stride > 1 { index * index % group.len() } else { 0 }]).bounds();
        (low, high) = ([least(low[0], x0), least(low[1], y0)], [least(high[0], -x1), least(high[1], -y1)]);
        run = [run[0] + least(x1 - x0, area.width()), run[1] + least(y1 - y0, area.height())];
    }
    let core = area.intersect(Rect::new(low[0], low[1], (-high[0]).next_up(), (-high[1]).next_up()));
    let count = items.len() as f64;
    // How many items a line across the bin cuts, and so copies. The extra keeps cells from growing thin.
    let extra = (run[0] + run[1]) / 16.0;
    let cost = [(run[0] + extra) / core.width(), (run[1] + extra) / core.height()].map(|cost| cost * stride as f64);
    if !(cost[0] + cost[1]).is_finite() {
        return None;
    }
    let mut lanes = [1, 1];
    let copies = |lanes: [usize; 2], axis: usize| lanes[axis] as f64 * cost[axis];
    while lanes[0] * lanes[1] < (items.len() / SHARE).clamp(4, MOST_CELLS)
        && (lanes[0] * lanes[1] < 4 || copies(lanes, 0) + copies(lanes, 1) < 4.0 * count)
    {
        lanes[usize::from(copies(lanes, 1) < copies(lanes, 0))] *= 2;
    }
    let cut = Cut::new(area, core, lanes);
    let entries = in_batches(items.len(), |batch| {
        let mut entries = Vec::with_capacity(batch.len() * 3 / 2);
        for &item in &items[batch] {
            cut.cells_under(capsule(item), |cell| entries.push((cell as u32, item)));
        }
        entries
    });
    let cells = JaggedVec::new(lanes[0] * lanes[1], entries.iter().flatten().copied());
    let sizes = || (0..cells.len()).map(|i| cells[i].len() as f64);
    // Long items that all pass through one spot never part.
    let is_star = cost[0] + cost[1] > count / 2.0 && sizes().any(|size| size > 0.97 * count);
    (!is_star && sizes().map(|size| size * size).sum::<f64>() < 1.7 * count * count).then_some((cut, cells))
}

/// A grid over the core of an area. Its outer cells reach to the sides of the whole.
struct Cut {
    whole: Rect,
    area: Rect,
    lanes: [usize; 2],
    size: [f64; 2],
    density: [f64; 2],
}

impl Cut {
    fn new(whole: Rect, area: Rect, lanes: [usize; 2]) -> Self {
        let size = [area.width() / lanes[0] as f64, area.height() / lanes[1] as f64];
        Self { whole, area, lanes, size, density: size.map(f64::recip) }
    }

    /// Where a column starts, or with `axis` 1 a row.
    #[inline]
    fn side(&self, axis: usize, lane: usize) -> f64 {
        let Self { whole, area, .. } = self;
        match lane {
            0 => [whole.x0, whole.y0][axis],
            _ if lane == self.lanes[axis] => [whole.x1, whole.y1][axis],
            _ => [area.x0, area.y0][axis] + lane as f64 * self.size[axis],
        }
    }

    fn cell(&self, index: usize) -> Rect {
        let (column, row) = (index % self.lanes[0], index / self.lanes[0]);
        Rect::new(self.side(0, column), self.side(1, row), self.side(0, column + 1), self.side(1, row + 1))
    }

    #[inline]
    fn cells_under(&self, capsule: Capsule, mut found: impl FnMut(usize)) {
        let lane =
            |v: f64, axis: usize| ((v * self.density[axis]) as i32).clamp(0, self.lanes[axis] as i32 - 1) as usize;
        let (column, row) = (|x: f64| lane(x - self.area.x0, 0), |y: f64| lane(y - self.area.y0, 1));
        let around = capsule.bounds();
        let (left, right, bottom, top) = (column(around.x0), column(around.x1), row(around.y0), row(around.y1));
        if left == right && bottom == top {
            return found(bottom * self.lanes[0] + left);
        }
        let Capsule { a, b, radius } = capsule;
        let slope = (b.x - a.x) / (b.y - a.y);
        for lane in bottom..=top {
            let (mut first, mut last) = (left, right);
            if slope.is_finite() {
                let (low, high) = (self.side(1, lane).max(around.y0), self.side(1, lane + 1).min(around.y1));
                let (p, q) = (a.x + (low - a.y - radius) * slope, a.x + (high - a.y + radius) * slope);
                let (p, q) = (p.min(q) - radius, p.max(q) + radius);
                if q < self.whole.x0 || p > self.whole.x1 {
                    continue;
                }
                (first, last) = (first.max(column(p)), last.min(column(q)));
            }
            (first..last + 1).for_each(|column| found(lane * self.lanes[0] + column));
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::geometry::{Point, Vec2};

    #[test]
    fn every_pair_that_touches_is_found_however_uneven_the_crowd() {
        let mut rng = fastrand::Rng::with_seed(1);
        // Each two in turn share an end. A few lie far from the rest, where a sample may miss them.
        let mut capsules = Vec::new();
        for _ in 0..10_000 {
            let spread = if rng.u32(..500) == 0 { 1e6 } else { [1.0, 1e3][rng.usize(..2)] };
            let a = Point::new((rng.f64() - 0.5) * spread, (rng.f64() - 0.5) * spread);
            for _ in 0..2 {
                let length = spread * if rng.u32(..100) == 0 { 1.0 } else { 1e-3 };
                capsules.push(Capsule { a, b: a + Vec2::from_angle(rng.f64() * 7.0) * length, radius: 1e-7 });
            }
        }
        let found = close_pairs(&capsules, |i, j| (i ^ 1 == j).then_some([i, j])).unwrap();
        assert!(found.into_iter().eq((0..10_000).map(|pair| [2 * pair, 2 * pair + 1])));
    }

    #[test]
    fn a_heap_on_one_spot_is_refused() {
        let heap = vec![Capsule { a: Point::ZERO, b: Point::new(1.0, 1.0), radius: 0.1 }; 100_000];
        assert_eq!(close_pairs(&heap, |i, j| Some([i, j])).unwrap_err(), limits::CLOSE_PAIRS.exceeded());
    }
}
