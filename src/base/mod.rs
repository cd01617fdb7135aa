//! What every other module may need: errors, limits and progress.

mod error;
pub mod limits;
pub mod progress;

pub use error::{Error, Result};
