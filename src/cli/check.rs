//! `mapsketch check`

use std::path::PathBuf;

use super::common::{not_negative, output};
use super::{Common, Status, console};
use crate::base::Result;
use crate::base::typed::rounded;
use crate::geometry::Path;
use crate::picture::{Color, FillRule, Picture, Shape};
use crate::region::Region;
use crate::region::check::{DesignRules, Problem, problems_as_json};

const EXAMPLES: &str = "\
Examples:
  mapsketch check parcels.geojson --json
  mapsketch check stencil.svg --min-gap 0.5 --min-width 1 -o problems.png

The exit status is 1 if there is a problem.";

/// Find malformed rings, gaps that are too narrow and material that is too thin
#[derive(Debug, clap::Args)]
#[command(after_help = EXAMPLES)]
pub struct Args {
    /// A file in any format that can be read
    #[arg(value_name = "IN")]
    input: PathBuf,
    /// Report each gap narrower than this
    #[arg(long, value_name = "D", value_parser = not_negative)]
    min_gap: Option<f64>,
    /// Report material thinner than this
    #[arg(long, value_name = "D", value_parser = not_negative)]
    min_width: Option<f64>,
    /// Print one JSON object
    #[arg(long)]
    json: bool,
    /// Also draw the painted area in grey, with a red ring around each problem
    #[arg(short, long, value_name = "OUT", value_parser = output())]
    output: Option<PathBuf>,
}

impl Args {
    pub fn run(self, common: &Common) -> Result<Status> {
        let rules = DesignRules { min_gap: self.min_gap.unwrap_or(0.0), min_width: self.min_width.unwrap_or(0.0) };
        let (problems, coats) =
            common.read_operand(&self.input)?.check(rules).map_err(|error| error.at(self.input.display()))?;
        if let Some(output) = &self.output {
            common.write_picture(output, &marked(&coats, &problems)?)?;
        }
        if self.json {
            console::print_json(&problems_as_json(&problems))?;
        } else {
            console::print(listing(&problems))?;
        }
        Ok(if problems.is_empty() { Status::Done } else { Status::Found })
    }
}

fn listing(problems: &[Problem]) -> String {
    let line = |Problem { fault, at }: &Problem| {
        format!("{} at ({}, {}): {fault}\n", fault.kind(), rounded(at.x), rounded(at.y))
    };
    let total = match problems.len() {
        0 => "no problems".to_owned(),
        1 => "1 problem".to_owned(),
        count => format!("{count} problems"),
    };
    problems.iter().map(line).chain([total]).collect()
}

fn marked(coats: &[Shape], problems: &[Problem]) -> Result<Picture> {
    let region = Region::painted(coats)?;
    let radius = region.extent().map_or(1.0, |extent| extent.size().max_side() / 50.0);
    let ring =
        |problem: &Problem| [Path::circle(problem.at, radius), Path::circle(problem.at, 0.8 * radius).reversed()];
    let marks = Region::fill(&problems.iter().flat_map(ring).collect::<Vec<_>>(), FillRule::NonZero)?;
    let layers = [("checked", region, Color::rgb(192, 192, 192)), ("problems", marks, Color::rgb(255, 0, 0))];
    Ok(Picture::of_regions(None, layers.map(|(name, region, color)| (name, region.into_coverage(color)))))
}
