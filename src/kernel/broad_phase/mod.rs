//! The broad phase: finds the pairs of curves that are close enough to need an exact test.
//!
//! Each curve stands in as a few capsules, and as more where [`crowded`] says that they lie too deep.
//! [`visit_bins`] sorts the capsules into small bins, and within a bin a [`CapsuleFilter`] tries
//! eight pairs at a time. A [`CapsuleTree`] serves searches whose reach is not known beforehand.
//!
//! Invariant: every pair that meets is reported. Some that do not meet may be too.

mod bins;
mod capsule_filter;
mod crowding;
mod cuts;
mod tree;

pub use bins::{FEW, close_pairs, new_close_pairs, visit_bins, visit_new_bins};
pub use capsule_filter::CapsuleFilter;
pub use crowding::crowded;
pub use cuts::Bin;
pub use tree::{Bound, CapsuleTree};
