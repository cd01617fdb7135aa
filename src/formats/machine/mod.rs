//! Files for machines: planning a job from a reader's picture, and writing it.

mod embroidery;
mod gcode;
mod jobs;
mod plan;

pub use embroidery::{STRAND_WIDTHS, StitchFormat, write_design};
pub use jobs::{JobFormat, write_jobs};
pub use plan::{plan_cut, plan_plot, plan_stitches};
