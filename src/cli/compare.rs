//! `mapsketch compare`

use std::path::{Path, PathBuf};

use super::common::output;
use super::strokes::{StrokeInput, strokes_of};
use super::{Common, Status, console};
use crate::base::Result;
use crate::base::typed::rounded;
use crate::formats::{self, Format};
use crate::geometry;
use crate::picture::{Color, FillRule, Picture};
use crate::region::Region;
use crate::stroke::{Comparison, Figures, Reference, Stroke, Verdict};

/// How many differences the table is followed by.
const LISTED_FAULTS: usize = 10;

const EXAMPLES: &str = "\
Examples:
  mapsketch compare roads.geojson --width 6 --json
  mapsketch compare case.txt --reference definition -o difference.png
  mapsketch compare logo.svg --outline logo-outlined.svg

Exit status 1 means that the two differ by more than chords and rounding explain.";

/// Check the outline of strokes against another library's (lyon), or against the definition
#[derive(Debug, clap::Args)]
#[command(after_help = EXAMPLES)]
pub struct Args {
    /// Print one JSON object
    #[arg(long)]
    json: bool,
    /// A picture with what only the outline covers in orange, and only the reference in magenta,
    /// and a red ring at each difference that counts.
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
    let mut text =
        format!("{}\nThe reference is {}.\n{}.", lines.join("\n"), figures.reference.description(), figures.verdict);
    for (number, &[x, y]) in (1..).zip(&figures.faults).take(LISTED_FAULTS) {
        text += &format!("\nDifference {number} is at ({}, {}).", rounded(x), rounded(y));
    }
    if figures.faults.len() > LISTED_FAULTS {
        text += &format!("\n--json lists all {}.", figures.faults.len());
    }
    text
}

fn write_picture(file: &Path, strokes: &[Stroke], comparison: &Comparison, common: &Common) -> Result<()> {
    if Format::of(file)? == Format::Eps {
        return formats::write_atomically(file, formats::stroke_proof(strokes, &comparison.outline).as_bytes());
    }
    let [both, only_outline, only_reference] = comparison.overlay();
    let rings = rings_around_faults(comparison)?;
    let marks = ("Marks", &rings, Color::rgb(0xe0, 0x20, 0x20));
    let layers = [both, marks, only_outline, only_reference]
        .map(|(name, region, color)| (name, region.clone().into_coverage(color)));
    common.write_picture(file, &Picture::of_regions(None, layers))
}

/// A fault may be far thinner than a pixel, so each gets a ring whose size suits the whole picture.
fn rings_around_faults(comparison: &Comparison) -> Result<Region> {
    let size = geometry::bounds_of(comparison.outline.rings().chain(comparison.reference.rings()));
    let radius = size.unwrap_or_default().size().max_side() / 40.0;
    let ring = |at| [geometry::Path::circle(at, radius), geometry::Path::circle(at, 0.85 * radius).reversed()];
    Region::fill(&comparison.faults.iter().flat_map(|fault| ring(fault.at)).collect::<Vec<_>>(), FillRule::NonZero)
}
