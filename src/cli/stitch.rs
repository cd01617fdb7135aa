//! `mapsketch stitch`

use std::path::PathBuf;

use clap::builder::{PathBufValueParser, TypedValueParser};
use serde_json::json;

use super::{Common, Status, console};
use crate::base::Result;
use crate::formats::machine::{self, StitchFormat};
use crate::toolpath::stitch::StitchSettings;

const EXAMPLES: &str = "\
Examples:
  mapsketch stitch clip.wmf --fit 90x90 --colors 6 --hoop 100x100 -o clip.pes
  mapsketch stitch clip.wmf --fit 90x90 --colors 6 -o preview.png

It prints the threads in sewing order. Nothing has been sewn on a real machine: try it on scrap first.";

/// Turn a picture into stitches for an embroidery machine
#[derive(Debug, clap::Args)]
#[command(after_help = EXAMPLES)]
pub struct Args {
    /// A file in any format that can be read
    #[arg(value_name = "IN")]
    input: PathBuf,
    /// DST, PES, JEF or EXP; or PNG, SVG or PDF for a picture of the thread
    #[arg(short, long, value_name = "OUT")]
    #[arg(value_parser = PathBufValueParser::new().try_map(|file| StitchFormat::of(&file).map(|_| file)))]
    output: PathBuf,
    #[command(flatten)]
    settings: StitchSettings,
    /// Print one JSON object
    #[arg(long)]
    json: bool,
}

impl Args {
    pub fn run(self, common: &Common) -> Result<Status> {
        let design = machine::plan_stitches(&common.read_flat_picture(&self.input)?, &self.settings, common.tolerance);
        let design = design.and_then(|design| design.check(&self.settings).map(|()| design));
        let design = design.map_err(|error| error.at(self.input.display()))?;
        console::warnings(&self.input, &design.warnings);
        console::notes(&self.output, &machine::write_design(&self.output, &design, &common.write_options())?);
        let threads: Vec<String> = design.threads.iter().map(|thread| thread.color.to_string()).collect();
        let (stitches, trims, size) = (design.stitches().count(), design.trims(), design.size());
        if self.json {
            console::print_json(&json!({"threads": threads, "stitches": stitches, "trims": trims, "size": size}))?;
        } else {
            for (number, thread) in (1..).zip(threads) {
                console::print(format_args!("thread {number}: {thread}"))?;
            }
            console::print(format_args!("{stitches} stitches, {trims} trims, {} x {} mm", size[0], size[1]))?;
        }
        Ok(Status::Done)
    }
}
