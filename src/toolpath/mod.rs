//! Cutting, plotting and stitching: paths in the order that a machine follows.
//!
//! Each planner takes a picture whose strokes have been settled: the ink that is left stands for
//! lines, and has no clip. Planners know no file format.

mod chains;
pub mod cut;
mod gcode;
mod job;
mod make;
pub mod plot;
mod polygon;
mod rows;
mod skeleton;
pub mod stitch;
mod tour;

pub use chains::chains;
pub use gcode::{Choice, GcodeSettings};
pub use job::{Job, Role, Stage, Tool, Warning};
pub use make::{MakeSettings, Process};

use crate::base::{Error, Result, limits, typed};

/// Refuses a setting that is not a length of `least` or more.
fn check_length(name: &str, value: f64, least: f64) -> Result<()> {
    if (least..=limits::COORDINATE).contains(&value) {
        Ok(())
    } else {
        Err(Error::new(format!("the {name} must be {least} mm or more, not {}", typed::rounded(value))))
    }
}
