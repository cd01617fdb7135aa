//! Many short lists in one array.

use std::ops::{Index, IndexMut, Range};

/// A list of lists, stored end to end.
#[derive(Clone, Debug)]
pub struct JaggedVec<T> {
    starts: Vec<u32>,
    pub items: Vec<T>,
}

impl<T> Default for JaggedVec<T> {
    fn default() -> Self {
        Self { starts: vec![0], items: Vec::new() }
    }
}

impl<T: Copy + Default> JaggedVec<T> {
    /// Sorts items into `count` lists by the number that comes with each, keeping their order.
    pub fn new(count: usize, entries: impl Iterator<Item = (u32, T)> + Clone) -> Self {
        let mut starts = vec![0_u32; count + 2];
        entries.clone().for_each(|(list, _)| starts[list as usize + 2] += 1);
        let mut total = 0;
        for start in &mut starts {
            total += *start;
            *start = total;
        }
        let mut items = vec![T::default(); total as usize];
        entries.for_each(|(list, item)| {
            let next = &mut starts[list as usize + 1];
            items[*next as usize] = item;
            *next += 1;
        });
        starts.pop();
        Self { starts, items }
    }
}

impl<T> JaggedVec<T> {
    pub fn len(&self) -> usize {
        self.starts.len() - 1
    }

    /// Makes a list of the items pushed since the last one.
    pub fn close(&mut self) {
        self.starts.push(self.items.len() as u32);
    }

    /// The items pushed since the last list was closed.
    pub fn open(&self) -> &[T] {
        &self.items[self.starts[self.len()] as usize..]
    }

    /// Where a list lies in `items`.
    #[inline]
    pub fn range(&self, list: usize) -> Range<usize> {
        self.starts[list] as usize..self.starts[list + 1] as usize
    }

    /// The list that an item is in.
    pub fn holder(&self, item: usize) -> usize {
        self.starts.partition_point(|&start| start as usize <= item) - 1
    }

    /// Visits each list with its number, on several threads if there are many. Each has its own scratch.
    pub fn change_each<S: Default>(&mut self, visit: impl Fn(&mut S, usize, &mut [T]) + Sync)
    where
        T: Send,
    {
        fn divide<T: Send, S: Default>(
            first: usize,
            starts: &[u32],
            items: &mut [T],
            visit: &(impl Fn(&mut S, usize, &mut [T]) + Sync),
        ) {
            let place = |start: u32| (start - starts[0]) as usize;
            if items.len() < 1 << 13 || starts.len() <= 2 {
                let mut scratch = S::default();
                for (list, pair) in (first..).zip(starts.windows(2)) {
                    visit(&mut scratch, list, &mut items[place(pair[0])..place(pair[1])]);
                }
                return;
            }
            let half = starts.len() / 2;
            let (low, high) = items.split_at_mut(place(starts[half]));
            rayon::join(
                || divide(first, &starts[..=half], low, visit),
                || divide(first + half, &starts[half..], high, visit),
            );
        }
        divide(0, &self.starts, &mut self.items, &visit);
    }

    pub fn iter(&self) -> impl Iterator<Item = &[T]> + Clone {
        self.starts.windows(2).map(|pair| &self.items[pair[0] as usize..pair[1] as usize])
    }
}

impl<T> Index<usize> for JaggedVec<T> {
    type Output = [T];

    #[inline]
    fn index(&self, list: usize) -> &[T] {
        &self.items[self.range(list)]
    }
}

impl<T> IndexMut<usize> for JaggedVec<T> {
    #[inline]
    fn index_mut(&mut self, list: usize) -> &mut [T] {
        let range = self.range(list);
        &mut self.items[range]
    }
}
