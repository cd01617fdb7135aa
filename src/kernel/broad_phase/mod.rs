//! The broad phase: finds the pairs of curves that are close enough to need an exact test.
//!
//! Each curve stands in as a few capsules. [`visit_bins`] sorts these into small bins, and within a
//! bin a [`CapsuleFilter`] tries eight pairs at a time.
//!
//! Invariant: every pair that meets is reported. Some that do not meet may be too.

mod bins;
mod capsule_filter;

pub use bins::{FEW, close_pairs, visit_bins};
pub use capsule_filter::CapsuleFilter;
