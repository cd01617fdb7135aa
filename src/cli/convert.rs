//! `mapsketch convert`

use std::path::PathBuf;

use super::common::output;
use super::{Common, Status};
use crate::base::Result;
use crate::formats::Strokes;

const EXAMPLES: &str = "\
Examples:
  mapsketch convert clip.wmf -o clip.svg
  mapsketch convert logo.svg -o logo.dxf --strokes centerline
  mapsketch convert plan.mapsketch -o plan.png --width-px 2000";

/// Write a drawing in another format, as editable as it can be while it looks the same
#[derive(Debug, clap::Args)]
#[command(after_help = EXAMPLES)]
pub struct Args {
    /// A drawing, SVG, metafile, GeoJSON, DXF or composition; its content tells which
    #[arg(value_name = "IN")]
    input: PathBuf,
    /// Ends in .mapsketch, .svg, .wmf, .emf, .geojson, .dxf, .compose, .pdf, .eps, .png or .hpgl
    #[arg(short, long, value_name = "OUT", value_parser = output())]
    output: PathBuf,
    /// What becomes of strokes
    #[arg(long, value_enum, default_value_t, ignore_case = true)]
    strokes: Strokes,
}

impl Args {
    pub fn run(self, common: &Common) -> Result<Status> {
        common.write_document(&self.output, &common.read_document(&self.input, self.strokes)?)?;
        Ok(Status::Done)
    }
}
