//! `mapsketch flatten`

use std::num::NonZeroUsize;
use std::path::PathBuf;

use super::common::{not_negative, output};
use super::{Common, Status, console};
use crate::base::Result;
use crate::formats::{Flattening, Format, Strokes};

const EXAMPLES: &str = "\
Examples:
  mapsketch flatten clip.wmf -o clip.svg
  mapsketch flatten badge.svg -o badge.dxf --colors 4 --min-area 1 --trap 0.3
  mapsketch flatten scene.svg -o scene.hpgl --strokes centerline";

/// Turn overlapping shapes and strokes into colour regions that cover each spot once
#[derive(Debug, clap::Args)]
#[command(after_help = EXAMPLES)]
pub struct Args {
    /// A file in any format that can be read
    #[arg(value_name = "IN")]
    input: PathBuf,
    /// Its extension names the format
    #[arg(short, long, value_name = "OUT", value_parser = output())]
    output: PathBuf,
    /// Let each colour reach this far beneath the colours after it
    #[arg(long, value_name = "D", default_value_t, value_parser = not_negative)]
    trap: f64,
    /// Give each region smaller than this, in mm², to the neighbour that it borders most
    #[arg(long, value_name = "A", default_value_t, value_parser = not_negative)]
    min_area: f64,
    /// Keep at most this many of the colours
    #[arg(long, value_name = "N", alias = "colours")]
    colors: Option<NonZeroUsize>,
    /// What becomes of strokes; here `auto` means `outline`
    #[arg(long, value_enum, default_value = "outline", ignore_case = true)]
    strokes: Strokes,
}

impl Args {
    pub fn run(self, common: &Common) -> Result<Status> {
        let Self { input, output, trap, min_area, colors, strokes } = self;
        let for_polygons = Format::of(&output)? == Format::GeoJson;
        let flattened = Flattening { strokes, colors, min_area, trap, for_polygons }
            .apply(common.read_picture(&input)?, common.tolerance);
        let (picture, notes) = flattened.map_err(|error| error.at(input.display()))?;
        console::notes(&input, &notes);
        common.write_last(&output, picture)?;
        Ok(Status::Done)
    }
}
