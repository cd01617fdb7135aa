//! Sorts many capsules into small bins, so that only those in one bin need to be compared.
//!
//! The plane is [cut](super::cuts) into parts, and each part with many capsules is cut again.
//!
//! Invariant: the bins do not overlap, and a capsule is in every bin that it reaches. Callers give
//! each capsule a radius that is larger than it need be by more than the rounding of its coordinates.

use rayon::prelude::*;

use super::CapsuleFilter;
use super::cuts::{Bin, Division};
use crate::base::limits::{self, Tally};
use crate::base::{Result, joined};
use crate::geometry::Capsule;

/// A bin with no more items than this is not cut again.
pub const FEW: usize = 64;
/// Nor is one with no more new items than this: trying each against all the rest is quicker than a cut.
const FEW_NEW: usize = 24;
/// The parts of a bin with more items than this are shared among threads.
const MANY: usize = 1000;
/// They are shared in at least this many runs, since some parts of a bin may be nearly empty.
const RUNS: usize = 16;

/// Calls `visit` with each bin and its items, in ascending order. Each thread's run of bins has its
/// own state; the states come back in an order that puts the bins in the same sequence every time.
pub fn visit_bins<S: Default + Send>(
    count: usize,
    capsule: impl Fn(u32) -> Capsule + Sync,
    visit: impl Fn(&mut S, Bin<'_>, &[u32]) + Sync,
) -> Vec<S> {
    visit_new_bins(count, capsule, |_| true, visit)
}

/// As [`visit_bins`], for a caller that compares no two old items. Bins with no new item are left
/// out, and a bin with few new items may have very many old ones.
pub fn visit_new_bins<S: Default + Send>(
    count: usize,
    capsule: impl Fn(u32) -> Capsule + Sync,
    is_new: impl Fn(u32) -> bool + Sync,
    visit: impl Fn(&mut S, Bin<'_>, &[u32]) + Sync,
) -> Vec<S> {
    let mut states = vec![S::default()];
    let items: Vec<u32> = (0..count as u32).collect();
    Search { capsule, is_new, visit }.descend(Bin::EVERYWHERE, &items, &mut states);
    states
}

/// The pairs of capsules that may meet, as `key` names them. It is given the lesser index first, and
/// returns `None` for a pair of no interest. Sorted, and each once.
pub fn close_pairs(capsules: &[Capsule], key: impl Fn(u32, u32) -> Option<[u32; 2]> + Sync) -> Result<Vec<[u32; 2]>> {
    new_close_pairs(capsules, |_| true, key)
}

/// Those of the [`close_pairs`] that have a new member. The pairs of old capsules cost nothing.
pub fn new_close_pairs(
    capsules: &[Capsule],
    is_new: impl Fn(u32) -> bool + Sync,
    key: impl Fn(u32, u32) -> Option<[u32; 2]> + Sync,
) -> Result<Vec<[u32; 2]>> {
    let total = Tally::new(limits::CLOSE_PAIRS);
    let search = |(found, filter): &mut (Vec<[u32; 2]>, CapsuleFilter), bin: Bin<'_>, items: &[u32]| {
        filter.load(bin.area, items.iter().map(|&i| capsules[i as usize]));
        let old_end = items.iter().rposition(|&item| !is_new(item)).map_or(0, |last| last + 1);
        let mut counted = found.len();
        for (place, &item) in items.iter().enumerate().filter(|&(_, &item)| is_new(item)) {
            if place % FEW == 0 && !total.has_room() {
                return;
            }
            // A pair of new items is found from its later member.
            filter.meeting(place, place.max(old_end), |other| {
                if (other < place || !is_new(items[other]))
                    && let Some(pair) = key(items[other].min(item), items[other].max(item))
                {
                    found.push(pair);
                }
            });
            if found.len() > counted + FEW * FEW {
                total.add(found.len() - counted);
                counted = found.len();
            }
        }
        total.add(found.len() - counted);
    };
    let states = visit_new_bins(capsules.len(), |i| capsules[i as usize], &is_new, search);
    total.check()?;
    let mut pairs = joined(states.into_iter().map(|state| state.0).collect());
    pairs.par_sort_unstable_by_key(|&[i, j]| u64::from(i) << 32 | u64::from(j));
    pairs.dedup();
    Ok(pairs)
}

/// The arguments of [`visit_new_bins`].
struct Search<C, N, V> {
    capsule: C,
    is_new: N,
    visit: V,
}

impl<C: Fn(u32) -> Capsule + Sync, N: Fn(u32) -> bool + Sync, V: Sync> Search<C, N, V> {
    /// This ends, since each part of a cut has fewer items than the whole, or a smaller area.
    fn descend<S: Default + Send>(&self, bin: Bin<'_>, items: &[u32], states: &mut Vec<S>)
    where
        V: Fn(&mut S, Bin<'_>, &[u32]),
    {
        let new = items.iter().filter(|&&item| (self.is_new)(item)).take(FEW_NEW + 1).count();
        if new == 0 {
            return;
        }
        let division = if items.len() > FEW && new > FEW_NEW { Division::of(bin, items, &self.capsule) } else { None };
        let Some(division) = division else {
            return (self.visit)(states.last_mut().expect("there is always a state"), bin, items);
        };
        let parts = division.items.len();
        let enter = |part: usize, states: &mut Vec<S>| {
            division.with_part(bin, part, |inner| self.descend(inner, &division.items[part], states));
        };
        if items.len() <= MANY {
            return (0..parts).for_each(|part| enter(part, states));
        }
        let run = |mut states: Vec<S>, part: usize| {
            enter(part, &mut states);
            states
        };
        let runs: Vec<Vec<S>> =
            (0..parts).into_par_iter().with_max_len(parts.div_ceil(RUNS)).fold(|| vec![S::default()], run).collect();
        states.extend(runs.into_iter().flatten());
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

    /// Slanted hatching, or a fan of spokes, with a few lines across it.
    fn long_lines(count: usize, is_fan: bool) -> Vec<Capsule> {
        let line = |index: usize| {
            let share = index as f64 / count as f64;
            let (a, b) = match index % 500 {
                0 => (Point::new(share, 0.0), Point::new(0.0, share)),
                _ if is_fan => ((Vec2::from_angle(share) * 0.2).to_point(), Vec2::from_angle(share).to_point()),
                _ => (Point::new(share, 0.0), Point::new(share + 0.7, 1.0)),
            };
            Capsule { a, b, radius: 1e-9 }
        };
        (0..count).map(line).collect()
    }

    #[test]
    fn long_slanted_lines_are_in_few_bins_and_each_of_their_points_is_in_one() {
        for is_fan in [false, true] {
            let lines = long_lines(20_000, is_fan);
            let count = |(entries, owned): &mut (usize, usize), bin: Bin<'_>, items: &[u32]| {
                *entries += items.len();
                for line in items.iter().map(|&i| lines[i as usize]) {
                    *owned += (0..=4).filter(|&i| bin.contains(line.a.lerp(line.b, f64::from(i) / 4.0))).count();
                }
            };
            let (entries, owned): (Vec<_>, Vec<_>) =
                visit_bins(lines.len(), |i| lines[i as usize], count).into_iter().unzip();
            assert_eq!(owned.iter().sum::<usize>(), 5 * lines.len());
            // A grid alone puts each line in hundreds of bins.
            assert!(entries.iter().sum::<usize>() < 40 * lines.len(), "{entries:?}");
        }
    }

    #[test]
    fn pairs_with_a_new_member_are_all_found_and_no_others() {
        let lines = long_lines(3000, false);
        let crosses = |i: u32, j: u32| (!lines[i as usize].is_beside(&lines[j as usize])).then_some([i, j]);
        for period in [2, 50, 1000] {
            let is_new = |i: u32| i.is_multiple_of(period);
            let pairs = (0..3000).flat_map(|i| (i + 1..3000).map(move |j| (i, j)));
            let expected = pairs.filter(|&(i, j)| is_new(i) || is_new(j)).filter_map(|(i, j)| crosses(i, j));
            assert!(new_close_pairs(&lines, is_new, crosses).unwrap().into_iter().eq(expected), "{period}");
        }
    }

    #[test]
    fn a_heap_on_one_spot_is_refused() {
        let heap = vec![Capsule { a: Point::ZERO, b: Point::new(1.0, 1.0), radius: 0.1 }; 100_000];
        assert_eq!(close_pairs(&heap, |i, j| Some([i, j])).unwrap_err(), limits::CLOSE_PAIRS.exceeded());
    }
}
