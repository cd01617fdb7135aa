//! Ways to keep slow work out of a frame.

mod memo;
mod preview;
mod task;

pub use memo::Memo;
pub use preview::AsyncPreview;
pub use task::{Task, survive};
