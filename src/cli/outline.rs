//! `mapsketch outline`

use std::path::PathBuf;
use std::sync::Arc;

use super::common::output;
use super::strokes::{StrokeInput, strokes_of};
use super::{Common, Status};
use crate::base::Result;
use crate::formats::{self, PointCount};
use crate::picture::{Color, Picture, Shape};
use crate::region::{self, Region};
use crate::stroke::display_list;

const EXAMPLES: &str = "\
Examples:
  mapsketch outline logo.svg -o logo.dxf
  mapsketch outline roads.geojson -o paved.geojson --width 6 --join round --cap flat
  mapsketch outline roads.geojson -o raw.svg --width 6 --raw
  mapsketch outline roads.geojson -o tiles.geojson --width 6 --trapezoids";

/// Turn strokes into painted outlines that do not overlap
#[derive(Debug, clap::Args)]
#[command(after_help = EXAMPLES)]
pub struct Args {
    /// Its extension names the format
    #[arg(short, long, value_name = "OUT", value_parser = output())]
    output: PathBuf,
    /// Write the directed rings before their union, to GeoJSON or SVG
    #[arg(long)]
    raw: bool,
    /// Write the display list: trapezoids with level tops and bottoms, each a shape of its own
    #[arg(long, conflicts_with = "raw")]
    trapezoids: bool,
    #[command(flatten)]
    source: StrokeInput,
}

impl Args {
    pub fn run(self, common: &Common) -> Result<Status> {
        let picture = self.source.read(common)?;
        let mut points = PointCount::default();
        if self.raw {
            let mut rings = Vec::new();
            for stroke in strokes_of(&picture.shapes) {
                let outline = stroke.unrepaired(common.tolerance)?;
                points.add(&outline)?;
                rings.extend(outline);
            }
            formats::write_raw(&self.output, &rings, &common.write_options())?;
            return Ok(Status::Done);
        }
        let look = |shape: &Shape| (color_of(shape), shape.clip.as_ref().map(Arc::as_ptr));
        let mut outlines = Vec::new();
        for alike in picture.shapes.chunk_by(|a, b| look(a) == look(b)) {
            let outline = self.source.strategy.outline(&strokes_of(alike), common.tolerance)?;
            points.add(outline.rings())?;
            outlines.push((outline, &alike[0]));
        }
        let paint = match outlines.pop() {
            Some((region, shape)) if outlines.is_empty() && shape.clip.is_none() => {
                region.into_coverage(color_of(shape))
            }
            last => {
                let coat = |(region, shape): (Region, &Shape)| Shape {
                    clip: shape.clip.clone(),
                    ..region.into_shape(color_of(shape))
                };
                region::composite(&outlines.into_iter().chain(last).map(coat).collect::<Vec<_>>())?
            }
        };
        let paint = if self.trapezoids { display_list(&paint, common.tolerance)? } else { paint };
        common.write_picture(&self.output, &Picture::of_regions(picture.page, [("Outline", paint)]))?;
        Ok(Status::Done)
    }
}

fn color_of(shape: &Shape) -> Color {
    shape.ink.as_ref().map_or(Color::BLACK, |ink| ink.color)
}
