//! What every other module may need: errors, limits, progress and typed text.

mod batches;
mod error;
mod groups;
pub mod limits;
mod lists;
pub mod progress;
#[cfg(test)]
pub mod seeds;
pub mod typed;

pub use batches::{ReadAhead, in_batches, joined, tabulate};
pub use error::{Error, Result};
pub use groups::Groups;
pub use lists::Lists;

/// In place of an index, where there is none.
pub const NONE: u32 = u32::MAX;
