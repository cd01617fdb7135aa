//! PDF in, which is also what an Illustrator file is since version 9. PostScript comes in as the PDF
//! that Ghostscript makes of it.
//!
//! hayro interprets a page, and `device` collects what it draws. It passes over damage in silence and
//! has few limits of its own, so `preflight` goes through the page first.

mod clip;
mod device;
mod images;
mod layers;
mod masks;
mod outlines;
mod patterns;
pub mod postscript;
mod preflight;
mod read;
mod shadings;
#[cfg(test)]
mod tests;

pub use read::{read, recognises};

/// In millimetres.
const POINT: f64 = 25.4 / 72.0;
