//! What every other module may need: errors, limits, progress and typed text.

mod batches;
mod error;
mod jagged_vec;
pub mod journal;
pub mod limits;
pub mod memory;
pub mod progress;
#[cfg(test)]
pub mod seeds;
pub mod typed;
mod typed_index;
mod union_find;

pub use batches::{ReadAhead, in_batches, joined, tabulate};
pub use error::{Error, Result};
pub use jagged_vec::JaggedVec;
pub(crate) use typed_index::typed_index;
pub use typed_index::{IndexVec, TypedIndex};
pub use union_find::UnionFind;

/// In place of an index, where there is none.
pub const NONE: u32 = u32::MAX;
