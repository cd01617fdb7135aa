//! PDF and EPS out. They share one imaging model, and here one description of the page.

mod content;
mod eps;
mod pdf;
mod proof;
mod shading;

pub use eps::write_eps;
pub use pdf::write_pdf;
pub use proof::stroke_proof;

const POINTS_PER_MM: f64 = 72.0 / 25.4;
