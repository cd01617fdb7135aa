//! `mapsketch plot`

use std::path::PathBuf;

use super::cut::{job_output, write_jobs};
use super::{Common, Status, console};
use crate::base::Result;
use crate::formats::machine;
use crate::toolpath::GcodeSettings;
use crate::toolpath::plot::PlotSettings;

const EXAMPLES: &str = "\
Examples:
  mapsketch plot lines.svg -o lines.hpgl
  mapsketch plot clip.wmf --fit 180x250 --colors 4 --pen-width 0.5 -o clip.svg
  mapsketch plot map.svg --hatch 1 -o map.gcode --servo --pen-up 0 --pen-down 90

It prints which pen is which. No real machine has been tried.";

/// Prepare for a pen plotter: hidden lines removed, paint hatched, and little travel
#[derive(Debug, clap::Args)]
#[command(after_help = EXAMPLES)]
pub struct Args {
    /// A file in any format that can be read
    #[arg(value_name = "IN")]
    input: PathBuf,
    /// SVG, DXF, HPGL, PDF or G-code (.gcode, .nc)
    #[arg(short, long, value_name = "OUT", value_parser = job_output())]
    output: PathBuf,
    #[command(flatten)]
    settings: PlotSettings,
    #[command(flatten)]
    gcode: GcodeSettings,
}

impl Args {
    pub fn run(self, common: &Common) -> Result<Status> {
        let picture = common.keeping_off_page().read_flat_picture(&self.input)?;
        let job = machine::plan_plot(picture, &self.settings, common.tolerance);
        let job = job.map_err(|error| error.at(self.input.display()))?;
        write_jobs(std::slice::from_ref(&job), &self.input, &self.output, &self.gcode, common)?;
        for (pen, color) in (1..).zip(job.colors()) {
            console::print(format_args!("pen {pen}: {color}"))?;
        }
        Ok(Status::Done)
    }
}
