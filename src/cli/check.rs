//! `mapsketch check`

use std::path::PathBuf;

use super::common::{not_negative, output};
use super::masks::Masks;
use super::{Common, Status, console};
use crate::base::Result;
use crate::base::typed::rounded;
use crate::geometry::Path;
use crate::picture::{Color, FillRule, Picture, Shape};
use crate::region::Region;
use crate::region::check::{DesignRules, Problem, problems_as_json};
use crate::toolpath::cut::islands;

const EXAMPLES: &str = "\
Examples:
  mapsketch check parcels.geojson --json
  mapsketch check stencil.svg --min-gap 0.5 --min-width 1 -o problems.png

The exit status is 1 if there is a problem.";

/// Find malformed rings, open outlines, gaps that are too narrow and material that is too thin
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
    #[command(flatten)]
    masks: Masks,
    /// Take the paint as the openings of a stencil, and report the islands that would fall out
    #[arg(long)]
    stencil: bool,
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
        let areas = common.read_operand(&self.input)?;
        // The problems of masks come first, so that their names pair up with them.
        let (mut problems, masks) =
            self.masks.check(&areas.picture, rules).map_err(|error| error.at(self.input.display()))?;
        let (others, coats) =
            areas.check(self.masks.rules_for_the_whole(rules)).map_err(|error| error.at(self.input.display()))?;
        problems.extend(others);
        if self.stencil {
            problems.extend(islands(&Region::painted(&coats)?)?);
        }
        if problems.is_empty() && coats.iter().all(|coat| coat.paths.is_empty()) {
            let cause = "there is nothing to check: it has no paint and no closed contour";
            console::warn(format_args!("{}: {cause}", self.input.display()));
        }
        if let Some(output) = &self.output {
            common.write_picture(output, &marked(&coats, &problems)?)?;
        }
        if self.json {
            let mut report = problems_as_json(&problems);
            for (index, mask) in masks.into_iter().enumerate() {
                report["problems"][index]["mask"] = mask.into();
            }
            console::print_json(&report)?;
        } else {
            console::print(listing(&problems, &masks))?;
        }
        Ok(if problems.is_empty() { Status::Done } else { Status::Found })
    }
}

fn listing(problems: &[Problem], masks: &[String]) -> String {
    let line = |(index, Problem { fault, at }): (usize, &Problem)| {
        let mask = masks.get(index).map(|mask| format!(" ({mask})")).unwrap_or_default();
        format!("{} at ({}, {}): {fault}{mask}\n", fault.kind(), rounded(at.x), rounded(at.y))
    };
    let total = match problems.len() {
        0 => "no problems".to_owned(),
        1 => "1 problem".to_owned(),
        count => format!("{count} problems"),
    };
    problems.iter().enumerate().map(line).chain([total]).collect()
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
