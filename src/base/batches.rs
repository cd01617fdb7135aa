//! Long loops on all cores, and short ones with no thread woken.

use std::ops::Range;

use rayon::prelude::*;

/// So many light steps are worth a task of their own.
const BATCH: usize = 1 << 13;

/// The results of working on the numbers below `count`, a range at a time, in order.
pub fn in_batches<T: Send>(count: usize, work: impl Fn(Range<usize>) -> T + Sync) -> Vec<T> {
    if count <= BATCH {
        return vec![work(0..count)];
    }
    // The work may all lie in a few batches at one end, so each can be taken alone.
    (0..count.div_ceil(BATCH))
        .into_par_iter()
        .with_max_len(1)
        .map(|i| work(i * BATCH..count.min((i + 1) * BATCH)))
        .collect()
}

/// An item for each number below `count`. Even a constant gains by this, since fresh memory is slow to touch.
pub fn tabulate<T: Send>(count: usize, item: impl Fn(usize) -> T + Sync + Send) -> Vec<T> {
    if count <= BATCH {
        return (0..count).map(item).collect();
    }
    (0..count).into_par_iter().with_min_len(BATCH).map(item).collect()
}

/// Batches end to end. Each is freed as it is taken, so that its memory can serve again.
pub fn joined<T>(batches: Vec<Vec<T>>) -> Vec<T> {
    let count: usize = batches.iter().map(Vec::len).sum();
    let mut batches = batches.into_iter();
    let mut all = batches.next().unwrap_or_default();
    all.reserve_exact(count - all.len());
    batches.for_each(|batch| all.extend(batch));
    all
}

/// Brings a table into the cache ahead of a sweep over it. A sweep that strays a little from its
/// place gets no help from the processor, and would wait for each line of memory in turn.
pub struct ReadAhead<'a, T> {
    table: &'a [T],
    done: usize,
}

impl<'a, T: Copy> ReadAhead<'a, T> {
    pub fn new(table: &'a [T]) -> Self {
        Self { table, done: 0 }
    }

    /// The sweep has come to this place.
    #[inline]
    pub fn reach(&mut self, place: usize) {
        if place + BATCH / 2 > self.done {
            let from = std::mem::replace(&mut self.done, place + BATCH).max(place);
            let ahead = self.table.get(from..self.done.min(self.table.len())).unwrap_or_default();
            ahead.iter().step_by((64 / size_of::<T>()).max(1)).for_each(|&item| _ = std::hint::black_box(item));
        }
    }
}
