//! Arrays that remember how to take back what is done to them.

use std::ops::Index;

/// What to do to a table to undo one change.
#[derive(Clone, Debug)]
pub enum Undo<T> {
    Set(u32, T),
    Pop,
    Push(T),
}

/// Empties a log. A short one keeps its room for the next edit, and what is handed over has none to spare.
pub fn hand_over<T>(log: &mut Vec<T>) -> Vec<T> {
    if log.capacity() > 1 << 10 {
        return std::mem::take(log);
    }
    let mut copy = Vec::with_capacity(log.len());
    copy.append(log);
    copy
}

/// A growable array with a log. The log is `None` while a map is first built.
#[derive(Clone, Debug)]
pub struct Table<T> {
    items: Vec<T>,
    log: Option<Vec<Undo<T>>>,
}

impl<T> Default for Table<T> {
    fn default() -> Self {
        Self { items: Vec::new(), log: None }
    }
}

impl<T: Clone> Table<T> {
    pub fn items(&self) -> &[T] {
        &self.items
    }

    pub fn push(&mut self, item: T) -> u32 {
        if self.items.len() == self.items.capacity() {
            // Doubling would leave half of a large map's memory idle.
            self.items.reserve_exact(self.items.len() / 8 + 8);
        }
        self.items.push(item);
        self.record(|_| Undo::Pop);
        self.items.len() as u32 - 1
    }

    pub fn pop(&mut self) -> Option<T> {
        let item = self.items.pop()?;
        self.record(|_| Undo::Push(item.clone()));
        Some(item)
    }

    pub fn set(&mut self, index: u32, item: T) {
        let old = std::mem::replace(&mut self.items[index as usize], item);
        self.record(|_| Undo::Set(index, old));
    }

    /// Sets an item that may lie beyond the end. The places in between get the default.
    pub fn put(&mut self, index: u32, item: T)
    where
        T: Default,
    {
        while self.items.len() < index as usize {
            self.push(T::default());
        }
        if self.items.len() == index as usize {
            self.push(item);
        } else {
            self.set(index, item);
        }
    }

    pub fn edit(&mut self, index: u32) -> &mut T {
        self.record(|items| Undo::Set(index, items[index as usize].clone()));
        &mut self.items[index as usize]
    }

    fn record(&mut self, undo: impl FnOnce(&[T]) -> Undo<T>) {
        if let Some(log) = &mut self.log {
            log.push(undo(&self.items));
        }
    }

    /// The log so far. From now on there is one.
    pub fn take_log(&mut self) -> Vec<Undo<T>> {
        hand_over(self.log.get_or_insert_default())
    }

    /// Undoes a log, and returns the log that redoes it.
    pub fn revert(&mut self, log: Vec<Undo<T>>) -> Vec<Undo<T>> {
        let undo = |entry: Undo<T>| match entry {
            Undo::Set(index, item) => Undo::Set(index, std::mem::replace(&mut self.items[index as usize], item)),
            Undo::Pop => Undo::Push(self.items.pop().expect("logs are undone newest first")),
            Undo::Push(item) => {
                self.items.push(item);
                Undo::Pop
            }
        };
        log.into_iter().rev().map(undo).collect()
    }
}

impl<T> Index<u32> for Table<T> {
    type Output = T;

    #[inline]
    fn index(&self, index: u32) -> &T {
        &self.items[index as usize]
    }
}

/// A table whose items can be removed, leaving their places for others.
#[derive(Clone, Debug)]
pub struct Pool<T> {
    slots: Table<Option<T>>,
    free: Table<u32>,
}

pub type PoolLog<T> = (Vec<Undo<Option<T>>>, Vec<Undo<u32>>);

impl<T> Default for Pool<T> {
    fn default() -> Self {
        Self { slots: Table::default(), free: Table::default() }
    }
}

impl<T: Clone> Pool<T> {
    pub fn len(&self) -> usize {
        self.slots.items.len() - self.free.items.len()
    }

    /// Every index is less than this.
    pub fn limit(&self) -> usize {
        self.slots.items.len()
    }

    pub fn holds(&self, index: u32) -> bool {
        self.get(index).is_some()
    }

    pub fn indices(&self) -> impl Iterator<Item = u32> + '_ {
        (0..self.limit() as u32).filter(|&index| self.holds(index))
    }

    pub fn get(&self, index: u32) -> Option<&T> {
        self.slots.items.get(index as usize)?.as_ref()
    }

    pub fn add(&mut self, item: T) -> u32 {
        let Some(index) = self.free.pop() else { return self.slots.push(Some(item)) };
        self.slots.set(index, Some(item));
        index
    }

    pub fn remove(&mut self, index: impl Into<u32>) {
        let index = index.into();
        self.slots.set(index, None);
        self.free.push(index);
    }

    pub fn edit(&mut self, index: impl Into<u32>) -> &mut T {
        self.slots.edit(index.into()).as_mut().expect("an id outlived its item")
    }

    pub fn take_log(&mut self) -> PoolLog<T> {
        (self.slots.take_log(), self.free.take_log())
    }

    pub fn revert(&mut self, (slots, free): PoolLog<T>) -> PoolLog<T> {
        (self.slots.revert(slots), self.free.revert(free))
    }
}

impl<I: Into<u32>, T> Index<I> for Pool<T> {
    type Output = T;

    #[inline]
    fn index(&self, index: I) -> &T {
        self.slots[index.into()].as_ref().expect("an id outlived its item")
    }
}
