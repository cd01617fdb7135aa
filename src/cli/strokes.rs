//! The strokes that `outline` and `compare` work on: a file's, under the options for the pen.

use std::path::{Path, PathBuf};

use super::{Common, common, console};
use crate::base::{Result, limits, typed};
use crate::formats;
use crate::picture::{Cap, Ink, Join, Pen, Picture, Shape};
use crate::script;
use crate::stroke::{Strategy, Stroke};

#[derive(Debug, clap::Args)]
pub struct StrokeInput {
    /// Any drawing or picture, or a script that only draws. If nothing in it has ink, all its paths are taken
    #[arg(value_name = "IN")]
    input: PathBuf,
    /// The order in which the raw outline is united
    #[arg(long, value_enum, default_value_t, ignore_case = true)]
    pub strategy: Strategy,
    #[command(flatten)]
    overrides: Overrides,
}

#[derive(Debug, clap::Args)]
#[command(next_help_heading = "The pen, in place of the file's own")]
struct Overrides {
    /// In millimetres
    #[arg(long, value_name = "W", value_parser = common::not_negative)]
    width: Option<f64>,
    /// miter, bevel, round or triangular
    #[arg(long)]
    join: Option<Join>,
    /// flat (or butt), square, round or triangular
    #[arg(long)]
    cap: Option<Cap>,
    /// The longest miter, in widths; a longer one becomes a bevel [default: 10]
    #[arg(long, value_name = "L", value_parser = typed::number)]
    miter_limit: Option<f64>,
    /// Lengths on and off in turn, such as 4,2; 0 is solid
    #[arg(long, value_name = "LENGTHS", value_delimiter = ',', value_parser = common::not_negative)]
    dash: Option<Vec<f64>>,
    /// How far into the dashes each subpath starts
    #[arg(long, value_name = "D", value_parser = typed::number)]
    dash_offset: Option<f64>,
}

impl Overrides {
    fn applied_to(&self, pen: Pen) -> Pen {
        Pen {
            width: self.width.unwrap_or(pen.width),
            join: self.join.unwrap_or(pen.join),
            cap: self.cap.unwrap_or(pen.cap),
            miter_limit: self.miter_limit.unwrap_or(pen.miter_limit),
            dashes: self.dash.clone().unwrap_or(pen.dashes),
            dash_offset: self.dash_offset.unwrap_or(pen.dash_offset),
        }
    }
}

impl StrokeInput {
    /// The file's picture with only the shapes to stroke, each with its ink.
    pub fn read(&self, common: &Common) -> Result<Picture> {
        self.overrides.applied_to(Pen::default()).check()?;
        let mut picture =
            common.read_picture(&self.input).or_else(|error| read_case(&self.input).unwrap_or(Err(error)))?;
        if picture.shapes.iter().any(|shape| shape.ink.is_some()) {
            picture.shapes.retain(|shape| shape.ink.is_some());
        }
        let points = picture.shapes.iter().flat_map(|shape| &shape.paths).map(|path| path.segments.len()).sum();
        limits::STROKED_POINTS.check(points).map_err(|error| error.at(self.input.display()))?;
        for shape in &mut picture.shapes {
            let ink = shape.ink.take().unwrap_or_default();
            shape.ink = Some(Ink { pen: self.overrides.applied_to(ink.pen), ..ink });
        }
        if picture.shapes.is_empty() {
            console::warn(format_args!("{}: there is no path to stroke", self.input.display()));
        }
        Ok(picture)
    }
}

/// `None` if the file is no script.
fn read_case(file: &Path) -> Option<Result<Picture>> {
    let bytes = formats::read_bytes(file).ok()?;
    let text = formats::decode_file(&bytes, None).ok().filter(|text| script::recognises(text))?;
    let shape = |Stroke { paths, pen }| Shape::stroked(paths, Ink { pen, ..Ink::default() });
    let picture = |strokes: Vec<_>| Picture::new(strokes.into_iter().map(shape).collect());
    Some(script::case::read(&text).map(picture).map_err(|error| error.at(file.display())))
}

pub fn strokes_of(shapes: &[Shape]) -> Vec<Stroke> {
    let stroke = |shape: &Shape| Some(Stroke { paths: shape.paths.clone(), pen: shape.ink.as_ref()?.pen.clone() });
    shapes.iter().filter_map(stroke).collect()
}
