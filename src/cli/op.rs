//! `mapsketch op`

use std::path::{Path, PathBuf};

use super::common::output;
use super::{Common, Status, console};
use crate::base::{Error, Result, typed};
use crate::document::result_color;
use crate::formats::{self, Areas, Format};
use crate::picture::{Join, Picture};
use crate::region::{Operation, Operator};
use crate::toolpath::Warning;

const EXAMPLES: &str = "\
Examples:
  mapsketch op difference plate.svg holes.dxf -o part.dxf
  mapsketch op inflate logo.svg --by 2 --join round -o sticker.svg
  mapsketch op inflate part.geojson --by 5 --raw -o raw.geojson
  mapsketch op overlap raw.geojson -o clashes.svg";

/// Combine, inflate or repair painted areas, keeping arcs as arcs
#[derive(Debug, clap::Args)]
#[command(after_help = EXAMPLES)]
pub struct Args {
    #[arg(value_name = "OPERATION", value_enum, ignore_case = true)]
    operator: Operator,
    /// A file in any format that can be read. It stands for all that it paints, or with no paint for what its lines enclose
    a: PathBuf,
    /// The second operand of union, intersection, difference and xor
    b: Option<PathBuf>,
    /// Its extension names the format
    #[arg(short, long, value_name = "OUT", value_parser = output())]
    output: PathBuf,
    /// How far to inflate or deflate
    #[arg(long, value_name = "D", value_parser = typed::number)]
    by: Option<f64>,
    /// The corners of inflate and deflate: round (the default), miter, bevel or triangular
    #[arg(long, value_name = "J")]
    join: Option<Join>,
    /// Write the unrepaired outline of inflate or deflate, as GeoJSON or SVG
    #[arg(long)]
    raw: bool,
}

impl Args {
    pub fn run(self, common: &Common) -> Result<Status> {
        let operation = self.operation(common.tolerance)?;
        let read = |file: &PathBuf| self.operand(file, common);
        let (a, b) = rayon::join(|| read(&self.a), || self.b.as_ref().map(read).transpose());
        let (a, b) = (a?, b?.unwrap_or_default());
        let page = a.page.or(b.page);
        let (a, b) = (a.into_fills(), b.into_fills());
        if self.raw {
            let rings = operation.raw(&a)?;
            if rings.is_empty() {
                console::warn(format_args!("{}: the result is empty: it has no rings", self.output.display()));
            }
            formats::write_raw(&self.output, &rings, &common.write_options())?;
        } else {
            let result = operation.apply_for(&a, &b, Format::of(&self.output)? == Format::GeoJson)?;
            if result.is_empty() {
                console::warn(format_args!("{}: the result is empty: it has no area", self.output.display()));
            }
            // The page keeps the result in register with its operands, but never crops it.
            let page = page.map(|page| result.extent().map_or(page, |extent| page.union(extent)));
            let paint = result.into_coverage(result_color(&a, &b));
            common.write_last(&self.output, Picture::of_regions(page, [(self.operator.name(), paint)]))?;
        }
        Ok(Status::Done)
    }

    fn operand(&self, file: &Path, common: &Common) -> Result<Picture> {
        let Areas { mut picture, enclosure, .. } = common.read_operand(file)?;
        if let Some(enclosure) = enclosure {
            console::warnings(
                file,
                enclosure.openings.iter().map(|open| Warning::placed(open.fault.to_string(), open.at)),
            );
            // These two ask how the lines were drawn, of which their contours say nothing.
            if matches!(self.operator, Operator::Overlap | Operator::Underlap) {
                picture.shapes[0].paths = enclosure.directed_rings();
            }
        }
        Ok(picture)
    }

    /// Refuses arguments that do not go with the operator.
    fn operation(&self, tolerance: f64) -> Result<Operation> {
        let operator = self.operator;
        let refusal = if operator.takes_two() != self.b.is_some() {
            if operator.takes_two() { "needs two files, A and B" } else { "takes only one file" }
        } else if operator.takes_distance() && self.by.is_none() {
            "needs a distance: add --by D"
        } else if !operator.takes_distance() && (self.by.is_some() || self.join.is_some() || self.raw) {
            "takes no --by, --join or --raw: those are for inflate and deflate"
        } else {
            let (distance, join) = (self.by.unwrap_or(0.0), self.join.unwrap_or(Join::Round));
            return Ok(Operation { operator, distance, join, tolerance });
        };
        Err(Error::new(format!("`op {}` {refusal}", operator.name())))
    }
}
