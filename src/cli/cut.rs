//! `mapsketch cut`

use std::path::{Path, PathBuf};

use clap::builder::{PathBufValueParser, TypedValueParser};

use super::{Common, Status, console};
use crate::base::Result;
use crate::formats::machine::{self, JobFormat};
use crate::toolpath::cut::CutSettings;
use crate::toolpath::{GcodeSettings, Job};

const EXAMPLES: &str = "\
Examples:
  mapsketch cut box.dxf --through CUT --kerf 0.2 -o ready.dxf
  mapsketch cut logo.svg --border 3 -o sticker.svg
  mapsketch cut logo.svg --sheets --marks --weed 5 -o vinyl.hpgl
  mapsketch cut box.svg -o box.gcode --power red=90 --power blue=20 --feed red=300

No real machine has been tried: test on scrap first.";

/// Prepare for a laser, a router or a knife: each line once, inner contours first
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
    settings: CutSettings,
    #[command(flatten)]
    gcode: GcodeSettings,
}

impl Args {
    pub fn run(self, common: &Common) -> Result<Status> {
        let picture = common.keeping_off_page().read_flat_picture(&self.input)?;
        let jobs = machine::plan_cut(picture, &self.settings, common.tolerance);
        let jobs = jobs.map_err(|error| error.at(self.input.display()))?;
        let files = write_jobs(&jobs, &self.input, &self.output, &self.gcode, common)?;
        if self.settings.sheets {
            files.iter().try_for_each(|file| console::print(file.display()))?;
        }
        Ok(Status::Done)
    }
}

/// Reads the name of a file for a machine, so that one that names no format is refused before any work.
pub fn job_output() -> impl TypedValueParser<Value = PathBuf> {
    PathBufValueParser::new().try_map(|file| JobFormat::of(&file).map(|_| file))
}

/// Gives the jobs' warnings and writes them. Returns the files.
pub fn write_jobs(
    jobs: &[Job],
    input: &Path,
    output: &Path,
    gcode: &GcodeSettings,
    common: &Common,
) -> Result<Vec<PathBuf>> {
    console::warnings(input, jobs.iter().flat_map(|job| &job.warnings));
    let (files, notes) = machine::write_jobs(output, jobs, gcode, &common.write_options())?;
    console::notes(output, &notes);
    Ok(files)
}
