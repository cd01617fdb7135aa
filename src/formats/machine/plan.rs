//! Settles a picture's strokes as each planner needs them.

use std::borrow::Cow;

use crate::base::Result;
use crate::formats::pipeline::{Strokes, settled};
use crate::picture::{Notes, Picture, Shape};
use crate::toolpath::Job;
use crate::toolpath::cut::{CutSettings, cut};
use crate::toolpath::plot::{PlotSettings, plot};
use crate::toolpath::stitch::{Design, StitchSettings, stitch};

/// Among paint, a stroke that is more than so many pens wide is paint too.
const WIDE_STROKE: f64 = 2.0;

/// One job, or one for each sheet.
pub fn plan_cut(picture: Picture, settings: &CutSettings, tolerance: f64) -> Result<Vec<Job>> {
    // A sticker's strokes are printed, so their width counts.
    let strokes = if settings.border.is_some() { Strokes::Outline } else { Strokes::Centerline };
    cut(with_strokes(picture, strokes, tolerance)?, settings, tolerance)
}

pub fn plan_plot(mut picture: Picture, settings: &PlotSettings, tolerance: f64) -> Result<Job> {
    picture.make_layers_plain(tolerance)?;
    let has_paint = picture.shapes.iter().any(|shape| settings.pen_for(shape.color()).is_some());
    for shape in &mut picture.shapes {
        let is_wide = shape.ink.as_ref().is_some_and(|ink| ink.pen.width > WIDE_STROKE * settings.pen_width);
        shape.hairline |= settings.centerlines || !has_paint || !is_wide;
    }
    plot(&with_strokes(picture, Strokes::Outline, tolerance)?, settings, tolerance)
}

pub fn plan_stitches(picture: &Picture, settings: &StitchSettings, tolerance: f64) -> Result<Design> {
    let (paint, hairlines) = picture.flatten(tolerance)?;
    stitch(paint, &hairlines, settings)
}

/// The visible layers, with strokes settled.
fn with_strokes(picture: Picture, strokes: Strokes, tolerance: f64) -> Result<Picture> {
    let visible: Vec<&Shape> = picture.shapes.iter().filter(|shape| picture.layer_of(shape).visible).collect();
    let shapes = settled(&visible, picture.page, strokes, tolerance, &mut Notes::default())?;
    let shapes = shapes.into_iter().map(Cow::into_owned).collect();
    Ok(Picture { shapes, ..picture })
}
