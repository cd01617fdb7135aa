//! Traces a line drawing along the middles of its lines.
//!
//! The `paper` is taken out and the `ink` found. That is thinned to a `skeleton`, whose `gaps` are bridged.
//! The `profile` across each branch gives its true middle, and the branches are joined into `strokes`.

mod gaps;
mod ink;
mod paper;
mod profile;
mod skeleton;
mod strokes;

use rayon::prelude::*;

use super::borders::{self, Blends, Label};
use super::raster::{AROUND, Pixel, quantile};
use super::{Options, Source, Stroke, Tracing};
use crate::base::{Result, progress};
use crate::geometry::{Path, Point};
use crate::picture::Color;
use ink::InkMask;
use paper::Sheet;
use profile::Gauge;
use skeleton::Skeleton;
use strokes::Network;

/// Of a sample on a thin, clean line.
const TOLERANCE: f64 = 0.7;
/// Strokes share a pen if their widths differ by less than this share, and no channel by more than this.
const PEN_WIDTH_SLACK: f64 = 0.2;
const PEN_COLOR_SLACK: u8 = 56;

pub fn trace(source: &Source<'_>, options: &Options) -> Result<Tracing> {
    progress::stage("finding the ink")?;
    let sheet = Sheet::new(&source.picture);
    let mut ink = InkMask::new(&sheet, source.speck);
    progress::stage("thinning the lines")?;
    let mut skeleton = Skeleton::of(&ink.lines);
    if source.gap != Some(0.0) && gaps::bridge(&mut ink, &sheet.darkness, &skeleton, source.gap) {
        progress::stage("bridging gaps")?;
        skeleton = Skeleton::of(&ink.lines);
    }

    progress::stage("fitting curves")?;
    // Stairs and noise make the middles less sure, and the wider a line is, the less its wobble shows.
    let roughness = if source.survey.is_aliased { TOLERANCE } else { 8.0 * sheet.noise / ink.full };
    let tolerance = (TOLERANCE + roughness + 0.1 * ink.pen_width) / options.detail;
    let gauge = Gauge { sheet: &sheet, ink: &ink, tolerance };
    let tips = skeleton.tips();
    let measure =
        |branch: &skeleton::Branch| gauge.measure(&skeleton, branch, branch.nodes.map(|node| tips[node].len() > 2));
    let measured = skeleton.branches.par_iter().map(measure).collect();
    let mut network = Network { skeleton, measured, ink: &ink };
    let mut found = network.strokes();
    found.retain(|(path, _)| !path.segments.is_empty());
    // The longest strokes are measured best, so they choose the pens.
    found.sort_by_cached_key(|(path, _)| std::cmp::Reverse(path.length() as u64));
    let mut pens = Pens::default();
    let mut tracing = Tracing::default();
    for (mut path, run) in found {
        keep_corners_within(&mut path, source.extent);
        let (width, color) = pens.choose(run.entries.iter().flat_map(|tip| &network.measured[tip.branch].pens));
        tracing.strokes.push(Stroke { path, width, color });
    }

    if ink.solids.cells.contains(&true) {
        tracing.areas = solid_areas(&gauge, &pens, source.extent)?;
    }
    if sheet.is_negative {
        tracing.remarks.push("the lines are lighter than their ground, so they were traced as dark ink".into());
    }
    Ok(tracing)
}

/// Two lines at a sharp angle can meet far beyond their samples. No corner was drawn outside the picture.
fn keep_corners_within(path: &mut Path, extent: Point) {
    let count = path.segments.len();
    for index in usize::from(!path.closed)..count {
        let before = (index + count - 1) % count;
        let (arriving, leaving) = (&path.segments[before], &path.segments[index]);
        let corner = Point::new(leaving.start().x.clamp(0.0, extent.x), leaving.start().y.clamp(0.0, extent.y));
        if arriving.is_line() && leaving.is_line() && corner.distance(leaving.start()) > TOLERANCE {
            let moved = (arriving.with_ends(arriving.start(), corner), leaving.with_ends(corner, leaving.end()));
            (path.segments[before], path.segments[index]) = moved;
        }
    }
}

/// The outlines of the solid areas, by colour.
fn solid_areas(gauge: &Gauge<'_>, pens: &Pens, extent: Point) -> Result<Vec<(Color, Vec<Path>)>> {
    const PAPER: Label = Label::MAX;
    let mut colors: Vec<Color> = Vec::new();
    let mut labels = gauge.ink.solids.filled(PAPER);
    gauge.ink.solids.components(
        &AROUND,
        |is_solid| is_solid,
        |members| {
            let own = median_color(members.iter().map(|&pixel| gauge.sheet.color_at(pixel)).collect());
            let label = colors.iter().position(|&color| are_alike(color, own)).unwrap_or_else(|| {
                colors.push(own);
                colors.len() - 1
            });
            for &pixel in members {
                labels[pixel] = label as Label;
            }
        },
    );
    let outlines = borders::outlines(&labels, extent, gauge)?.into_iter().filter(|(label, _)| *label != PAPER);
    Ok(outlines.map(|(label, rings)| (pens.match_color(colors[usize::from(label)]), rings)).collect())
}

/// The widths and colours that strokes have been given.
#[derive(Default)]
struct Pens(Vec<(f64, Color)>);

impl Pens {
    /// The pen for a stroke with these measurements: one already in use, if that is like it.
    fn choose<'a>(&mut self, measurements: impl Iterator<Item = &'a (f64, Color)>) -> (f64, Color) {
        let (mut widths, colors): (Vec<f64>, Vec<Color>) = measurements.copied().unzip();
        let Some(width) = quantile(&mut widths, 0.5) else {
            return self.0.first().copied().unwrap_or((1.0, Color::BLACK));
        };
        let color = self.match_color(median_color(colors));
        let is_alike = |pen: &(f64, Color)| pen.1 == color && (pen.0 - width).abs() < PEN_WIDTH_SLACK * pen.0;
        self.0.iter().copied().find(is_alike).unwrap_or_else(|| {
            self.0.push((width, color));
            (width, color)
        })
    }

    fn match_color(&self, color: Color) -> Color {
        self.0.iter().map(|pen| pen.1).find(|&own| are_alike(own, color)).unwrap_or(color)
    }
}

fn are_alike(a: Color, b: Color) -> bool {
    a.r.abs_diff(b.r).max(a.g.abs_diff(b.g)).max(a.b.abs_diff(b.b)) < PEN_COLOR_SLACK
}

fn median_color(colors: Vec<Color>) -> Color {
    let median =
        |channel: fn(&Color) -> u8| quantile(&mut colors.iter().map(channel).collect::<Vec<_>>(), 0.5).unwrap_or(0);
    Color::rgb(median(|color| color.r), median(|color| color.g), median(|color| color.b))
}

/// The blends along the edges of solid areas.
impl Blends for Gauge<'_> {
    fn share(&self, near: Pixel, far: Pixel, pixel: Pixel) -> f64 {
        let inward = if self.ink.solids[near] { near - far } else { far - near };
        let full = self.sheet.darkness.clamped(near + inward * 3).max(1);
        let inked = (f64::from(self.sheet.darkness[pixel]) / f64::from(full)).min(1.0);
        if self.ink.solids[near] { inked } else { 1.0 - inked }
    }

    fn tolerance(&self, near: Pixel, far: Pixel) -> f64 {
        // Where a line joins the area, the picture does not show the area's edge.
        self.tolerance * if self.ink.lines[near] || self.ink.lines[far] { 5.0 } else { 1.0 }
    }
}
