//! Indices that are types, so that one kind of thing cannot be looked up by the number of another.

use std::marker::PhantomData;
use std::ops::{Index, IndexMut};

/// The number of one kind of thing. [`typed_index!`] declares one.
pub trait TypedIndex: Copy + Default + Eq + Send + Sync {
    /// In place of an index, where there is none.
    const NONE: Self;
    fn at(index: usize) -> Self;
    fn index(self) -> usize;
}

/// For code that serves both typed and plain indices.
impl TypedIndex for u32 {
    const NONE: Self = super::NONE;

    #[inline]
    fn at(index: usize) -> Self {
        index as Self
    }

    #[inline]
    fn index(self) -> usize {
        self as usize
    }
}

/// Declares [`TypedIndex`] types of 32 bits. The limits on input keep every count below 2^32 − 1.
macro_rules! typed_index {
    ($($(#[$doc:meta])* $visibility:vis struct $name:ident;)+) => {$(
        $(#[$doc])*
        #[derive(Clone, Copy, Debug, Default, PartialEq, Eq, PartialOrd, Ord, Hash)]
        $visibility struct $name(u32);

        impl $crate::base::TypedIndex for $name {
            const NONE: Self = Self($crate::base::NONE);

            #[inline]
            fn at(index: usize) -> Self {
                Self(index as u32)
            }

            #[inline]
            fn index(self) -> usize {
                self.0 as usize
            }
        }
    )+};
}
pub(crate) use typed_index;

/// A `Vec` that only an `I` can index.
#[derive(Clone, Debug)]
pub struct IndexVec<I, T> {
    pub items: Vec<T>,
    index: PhantomData<fn(I)>,
}

impl<I: TypedIndex, T> IndexVec<I, T> {
    /// An item for each index below `count`, made on several threads if there are many.
    pub fn tabulate(count: usize, item: impl Fn(I) -> T + Sync + Send) -> Self
    where
        T: Send,
    {
        super::tabulate(count, |index| item(I::at(index))).into()
    }

    #[inline]
    pub fn len(&self) -> usize {
        self.items.len()
    }

    /// `None` beyond the end, and so for [`TypedIndex::NONE`].
    #[inline]
    pub fn get(&self, id: I) -> Option<&T> {
        self.items.get(id.index())
    }

    pub fn ids(&self) -> impl Iterator<Item = I> + Clone + use<I, T> {
        (0..self.len()).map(I::at)
    }
}

impl<I, T> From<Vec<T>> for IndexVec<I, T> {
    fn from(items: Vec<T>) -> Self {
        Self { items, index: PhantomData }
    }
}

impl<I, T> Default for IndexVec<I, T> {
    fn default() -> Self {
        Vec::new().into()
    }
}

impl<I: TypedIndex, T> Index<I> for IndexVec<I, T> {
    type Output = T;

    #[inline]
    fn index(&self, id: I) -> &T {
        &self.items[id.index()]
    }
}

impl<I: TypedIndex, T> IndexMut<I> for IndexVec<I, T> {
    #[inline]
    fn index_mut(&mut self, id: I) -> &mut T {
        &mut self.items[id.index()]
    }
}
