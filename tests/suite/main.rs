//! Tests through the `mapsketch` program, in one binary so that it is linked once.

mod booleans;
mod flatten;
mod regions;
mod sketches;
mod support;
