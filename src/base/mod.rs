//! What every other module may need: errors, limits, progress and typed text.

mod error;
mod groups;
pub mod limits;
mod lists;
pub mod progress;
pub mod typed;

pub use error::{Error, Result};
pub use groups::Groups;
pub use lists::Lists;
