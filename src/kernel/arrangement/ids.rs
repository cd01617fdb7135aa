//! Ids with generations, and the tables that check them.
//!
//! Invariant: an id names one record or none. A place that is used again gets a new generation,
//! which no other record in the process has, so an id is also stale in every unrelated arrangement.
//! Undo brings a record back with its generation, and so with its id.

use std::hash::{Hash, Hasher};
use std::ops::Index;
use std::sync::atomic::{AtomicU32, Ordering};

use super::records::HalfEdge;
use crate::base::NONE;
use crate::base::journal::{Pool, PoolLog, Table, Undo};

const STALE: &str = "an id outlived what it named";

/// A place in a table, and which of the records that have had that place is meant.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub(super) struct Key {
    pub index: u32,
    pub generation: u32,
}

impl Key {
    const FIRST: Self = Self { index: 0, generation: 0 };
    const NONE: Self = Self { index: NONE, generation: 0 };
}

/// Generations depend on what else the process has done. The order of a hash map must not.
impl Hash for Key {
    fn hash<H: Hasher>(&self, state: &mut H) {
        self.index.hash(state);
    }
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub struct NodeId(pub(super) Key);
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub struct LinkId(pub(super) Key);
/// A link with a direction. Its face is on its left. Twins differ in the lowest bit of the index.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub struct HalfEdgeId(pub(super) Key);
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub struct FaceId(pub(super) Key);
/// Later curves have greater ids. A curve keeps its id for good, also when it is saved and opened.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub struct CurveId(pub(super) u32);
/// It never leaves the arrangement, and so needs no generation.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub(super) struct CycleId(pub u32);

impl FaceId {
    pub const OUTSIDE: Self = Self(Key::FIRST);
    pub(super) const NONE: Self = Self(Key::NONE);

    /// A small number that no other face of the arrangement has at the same time, for tables of face data.
    pub fn slot(self) -> u32 {
        self.0.index
    }
}

impl Default for FaceId {
    fn default() -> Self {
        Self::OUTSIDE
    }
}

impl CurveId {
    /// The curve at this place in a map's list.
    pub fn at(index: usize) -> Self {
        Self(index as u32)
    }

    pub fn index(self) -> usize {
        self.0 as usize
    }
}

impl CycleId {
    pub const NONE: Self = Self(NONE);
}

impl From<CycleId> for u32 {
    fn from(cycle: CycleId) -> Self {
        cycle.0
    }
}

impl LinkId {
    pub(super) const NONE: Self = Self(Key::NONE);

    pub fn forward(self) -> HalfEdgeId {
        HalfEdgeId(Key { index: self.0.index * 2, ..self.0 })
    }

    /// Its forward half-edge, then the other.
    pub fn halves(self) -> [HalfEdgeId; 2] {
        [self.forward(), self.forward().twin()]
    }
}

impl HalfEdgeId {
    pub(super) const NONE: Self = Self(Key::NONE);

    pub fn link(self) -> LinkId {
        LinkId(Key { index: self.0.index / 2, ..self.0 })
    }

    pub fn twin(self) -> Self {
        Self(Key { index: self.0.index ^ 1, ..self.0 })
    }

    /// Itself, or else its twin.
    pub fn directed(self, is_forward: bool) -> Self {
        if is_forward { self } else { self.twin() }
    }

    pub fn is_forward(self) -> bool {
        self.0.index & 1 == 0
    }
}

/// A pool of records, each with its generation.
#[derive(Clone, Debug)]
pub(super) struct Arena<R>(Pool<(u32, R)>);

pub(super) type ArenaLog<R> = PoolLog<(u32, R)>;

impl<R> Default for Arena<R> {
    fn default() -> Self {
        Self(Pool::default())
    }
}

impl<R: Clone> Arena<R> {
    /// An arena with one record, which has the same key in all of them.
    pub fn with_first(record: R) -> Self {
        let mut pool = Pool::default();
        pool.add((Key::FIRST.generation, record));
        Self(pool)
    }

    pub fn len(&self) -> usize {
        self.0.len()
    }

    /// Every index is less than this.
    pub fn limit(&self) -> usize {
        self.0.limit()
    }

    pub fn holds(&self, key: Key) -> bool {
        self.0.get(key.index).is_some_and(|(generation, _)| *generation == key.generation)
    }

    pub fn keys(&self) -> impl Iterator<Item = Key> + '_ {
        self.0.indices().map(|index| Key { index, generation: self.0[index].0 })
    }

    pub fn add(&mut self, record: R) -> Key {
        // It wraps after four billion records, and an id would have to be kept for just that long.
        static NEXT: AtomicU32 = AtomicU32::new(1);
        let generation = NEXT.fetch_add(1, Ordering::Relaxed);
        Key { index: self.0.add((generation, record)), generation }
    }

    pub fn remove(&mut self, key: Key) {
        assert!(self.holds(key), "{STALE}");
        self.0.remove(key.index);
    }

    pub fn edit(&mut self, key: Key) -> &mut R {
        let (generation, record) = self.0.edit(key.index);
        assert!(*generation == key.generation, "{STALE}");
        record
    }

    pub fn take_log(&mut self) -> ArenaLog<R> {
        self.0.take_log()
    }

    pub fn revert(&mut self, log: ArenaLog<R>) -> ArenaLog<R> {
        self.0.revert(log)
    }
}

impl<R> Index<Key> for Arena<R> {
    type Output = R;

    #[inline]
    fn index(&self, key: Key) -> &R {
        let (generation, record) = &self.0[key.index];
        assert!(*generation == key.generation, "{STALE}");
        record
    }
}

/// The half-edges, whose places and generations follow those of their links.
#[derive(Clone, Debug, Default)]
pub(super) struct HalfEdges(Table<HalfEdge>);

impl HalfEdges {
    /// Those of removed links are among them.
    pub fn records(&self) -> &[HalfEdge] {
        self.0.items()
    }

    /// The half-edge that is in a place now.
    #[inline]
    pub fn id(&self, index: u32) -> HalfEdgeId {
        HalfEdgeId(Key { index, generation: self.0[index].generation })
    }

    /// Overwrites a place, or adds the next one.
    pub fn put(&mut self, key: Key, record: HalfEdge) {
        if (key.index as usize) < self.records().len() {
            self.0.set(key.index, record);
        } else {
            self.0.push(record);
        }
    }

    pub fn edit(&mut self, key: Key) -> &mut HalfEdge {
        self.0.edit(key.index)
    }

    pub fn take_log(&mut self) -> Vec<Undo<HalfEdge>> {
        self.0.take_log()
    }

    pub fn revert(&mut self, log: Vec<Undo<HalfEdge>>) -> Vec<Undo<HalfEdge>> {
        self.0.revert(log)
    }
}

impl Index<Key> for HalfEdges {
    type Output = HalfEdge;

    #[inline]
    fn index(&self, key: Key) -> &HalfEdge {
        let record = &self.0[key.index];
        assert!(record.generation == key.generation, "{STALE}");
        record
    }
}
