//! Tests through the `mapsketch` program, in one binary so that it is linked once.

mod sketches;
mod support;
