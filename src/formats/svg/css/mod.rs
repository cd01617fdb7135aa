//! As much of CSS as a still picture needs. It yields values in the plain spellings of SVG 1.1,
//! which are all that usvg reads.

pub mod clips;
pub mod lengths;
pub mod properties;
mod selectors;
pub mod sheet;
pub mod syntax;
#[cfg(test)]
mod tests;
pub mod transforms;
pub mod variables;
