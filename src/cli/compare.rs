//! `mapsketch compare`

use std::path::{Path, PathBuf};

use super::common::output;
use super::strokes::{StrokeInput, strokes_of};
use super::{Common, Status, console};
use crate::base::Result;
use crate::formats::{self, Format};
use crate::picture::Picture;
use crate::region::Region;
use crate::stroke::{Comparison, Figures, Reference, Stroke, Verdict};

const EXAMPLES: &str = "\
Examples:
  mapsketch compare roads.geojson --width 6 --json
  mapsketch compare case.txt --reference definition -o difference.png
  mapsketch compare logo.svg --outline logo-outlined.svg

Exit status 1 means that the two differ by more than chords and rounding explain.";

/// Hold the outline of strokes against lyon's triangles, or against the definition
#[derive(Debug, clap::Args)]
#[command(after_help = EXAMPLES)]
pub struct Args {
    /// Print one JSON object
    #[arg(long)]
    json: bool,
    /// A picture with what only the outline covers in orange, and only the reference in magenta.
    /// An EPS has PostScript's own stroke beside the outline instead
    #[arg(short, long, value_name = "PICTURE", value_parser = output())]
    output: Option<PathBuf>,
    /// What to compare with. A triangular join or cap always takes the definition
    #[arg(long, value_enum, default_value_t, ignore_case = true)]
    reference: Reference,
    /// Judge the painted area of this file, in place of our own outline
    #[arg(long, value_name = "FILE")]
    outline: Option<PathBuf>,
    #[command(flatten)]
    source: StrokeInput,
}

impl Args {
    pub fn run(self, common: &Common) -> Result<Status> {
        let strokes = strokes_of(&self.source.read(common)?.shapes);
        let comparison =
            Comparison::new(&strokes, self.reference, common.tolerance, |tolerance| match &self.outline {
                Some(file) => Region::painted(&common.read_picture(file)?.into_fills()),
                None => self.source.strategy.outline(&strokes, tolerance),
            })?;
        if comparison.against != self.reference {
            console::warn("lyon has no triangular join or cap, so the reference is the definition");
        }
        let figures = comparison.figures(&strokes)?;
        if let Some(file) = &self.output {
            write_picture(file, &strokes, &comparison, common)?;
        }
        if self.json {
            console::print_json(&figures)?
        } else {
            console::print(table(&figures))?
        }
        Ok(if figures.verdict == Verdict::Agree { Status::Done } else { Status::Found })
    }
}

fn table(figures: &Figures) -> String {
    let head = ["", "the outline", figures.reference.name()].map(String::from);
    let line =
        |[name, outline, reference]: [String; 3]| format!("{name:<14}{outline:<20}  {reference}").trim_end().to_owned();
    let lines: Vec<String> = [head].into_iter().chain(figures.rows()).map(line).collect();
    format!("{}\n{}.", lines.join("\n"), figures.verdict)
}

fn write_picture(file: &Path, strokes: &[Stroke], comparison: &Comparison, common: &Common) -> Result<()> {
    if Format::of(file)? == Format::Eps {
        return formats::write_atomically(file, formats::stroke_proof(strokes, &comparison.outline).as_bytes());
    }
    let layers = comparison.overlay().map(|(name, region, color)| (name, region.clone().into_coverage(color)));
    common.write_picture(file, &Picture::of_regions(None, layers))
}
