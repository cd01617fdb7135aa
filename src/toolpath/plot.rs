//! Plotting: the lines that show, and paint as outlines and hatching, pen by pen.

use std::borrow::Cow;
use std::num::NonZeroUsize;

use indexmap::IndexMap;
use rayon::prelude::*;
use rustc_hash::FxHashMap;
use serde::{Deserialize, Serialize};

use super::polygon::{Polygon, simplified};
use super::rows::Rows;
use super::skeleton::Skeleton;
use super::tour::LoopStart;
use super::{Job, Role, Tool, Warning, chains, check_length};
use crate::base::{Error, Result, limits, progress, typed};
use crate::geometry::Path;
use crate::picture::{Cap, Color, Join, Picture, Shape};
use crate::region::{Region, Stack, composite, finish};
use crate::stroke;

/// A fineliner's.
const PEN_WIDTH: f64 = 0.3;
const ANGLE: f64 = 45.0;
/// Each pen hatches this many degrees on from the last. The golden angle of a half turn never comes round.
const ANGLE_STEP: f64 = 68.75;
/// Ends this close are joined, in millimetres: two steps of a plotter.
const JOINED: f64 = 0.05;
/// Thinner pens and closer hatching than this are slips of the keyboard.
const FINEST: f64 = 0.01;
/// Solid hatching starts so many pen widths inside the paint, and so overlaps the outline a little.
const HATCH_INSET: f64 = 0.9;

#[derive(Clone, Debug, PartialEq, clap::Args, Serialize, Deserialize)]
#[serde(default)]
pub struct PlotSettings {
    /// The width of the pen's line
    #[arg(long, value_name = "W", default_value_t = PEN_WIDTH, value_parser = typed::number)]
    pub pen_width: f64,
    /// The distance between hatch lines; by default the pen's width. 0 draws only the outlines of paint
    #[arg(long, value_name = "D", value_parser = typed::number)]
    pub hatch: Option<f64>,
    /// The angle of the first pen's hatching. Each further pen has another
    #[arg(long, value_name = "A", default_value_t = ANGLE, value_parser = typed::number)]
    pub angle: f64,
    /// Use at most this many pens
    #[arg(long, value_name = "N", alias = "colours")]
    pub colors: Option<NonZeroUsize>,
    /// What has this colour hides what is under it, and is not drawn
    #[arg(long, value_name = "COLOR", default_value = "white")]
    pub paper: Color,
    /// Draw wide strokes as one line too. Otherwise, among paint, they are hatched as paint
    #[arg(long)]
    pub centerlines: bool,
}

impl Default for PlotSettings {
    fn default() -> Self {
        Self { pen_width: PEN_WIDTH, hatch: None, angle: ANGLE, colors: None, paper: Color::WHITE, centerlines: false }
    }
}

impl PlotSettings {
    fn check(&self) -> Result<()> {
        check_length("pen's width", self.pen_width, FINEST)?;
        if let Some(hatch) = self.hatch.filter(|&hatch| hatch != 0.0) {
            check_length("distance between hatch lines", hatch, FINEST)?;
        }
        limits::check_coordinate(self.angle)
    }

    /// The pen for a colour as it looks on the paper, if it needs one.
    pub fn pen_for(&self, color: Color) -> Option<Color> {
        let paper = Color { a: 255, ..self.paper };
        Color::blend([color, paper]).filter(|&seen| seen != paper)
    }
}

/// Paths of one pen and layer.
struct Drawn {
    color: Color,
    layer: usize,
    paths: Vec<Path>,
}

pub fn plot(picture: &Picture, settings: &PlotSettings, tolerance: f64) -> Result<Job> {
    settings.check()?;
    let mut job = Job { page: picture.page, ..Job::default() };
    job.keep_layers_of(picture);
    let mut lines = visible_lines(&picture.shapes, &mut job.warnings)?;
    let line_count = lines.len();
    lines.retain_mut(|line| settings.pen_for(line.color).inspect(|&pen| line.color = pen).is_some());
    if lines.len() < line_count {
        job.warnings.push(Warning::new("lines of the paper's colour are not drawn"));
    }
    let fills: Vec<Shape> = picture.shapes.iter().filter(|shape| shape.fill.is_some()).cloned().collect();
    let mut regions =
        composite(&fills.into_iter().map(|fill| Shape { ink: None, ..fill }).collect::<Vec<_>>())?.into_regions();
    let layers: FxHashMap<Color, usize> = picture.shapes.iter().rev().map(|s| (s.color(), s.layer)).collect();
    regions.retain_mut(|region| {
        region.layer = layers.get(&region.color()).copied().unwrap_or(0);
        settings.pen_for(region.color()).inspect(|&pen| region.fill = pen.into()).is_some()
    });
    if let Some(most) = settings.colors {
        regions = with_few_pens(regions, &mut lines, most, settings.pen_width)?;
    }

    // Light pens go first, since a light pen that crosses dark ink is spoiled.
    let mut pens: Vec<Color> = regions.iter().map(Shape::color).chain(lines.iter().map(|line| line.color)).collect();
    pens.sort_unstable();
    pens.dedup();
    pens.sort_by(|a, b| b.lightness().total_cmp(&a.lightness()));
    let numbers: FxHashMap<Color, usize> = pens.iter().copied().zip(0..).collect();
    progress::stage("hatching")?;
    let hatch = |region: &Shape| {
        let angle = (settings.angle + ANGLE_STEP * numbers[&region.color()] as f64).to_radians();
        let spacing = settings.hatch.unwrap_or(settings.pen_width);
        let paths = shade(&region.paths, settings.pen_width, spacing, angle, tolerance)?;
        Ok(Drawn { color: region.color(), layer: region.layer, paths })
    };
    let hatched = regions.par_iter().map(hatch).collect::<Result<Vec<_>>>()?;

    let mut stages: IndexMap<(usize, usize), Vec<Path>> = IndexMap::new();
    for Drawn { color, layer, paths } in hatched.into_iter().chain(lines) {
        stages.entry((numbers[&color], layer)).or_default().extend(paths);
    }
    stages.sort_keys();
    for ((pen, layer), paths) in stages {
        progress::stage("ordering the lines")?;
        let layer = picture.layers.get(layer).map(|layer| layer.name.clone()).unwrap_or_default();
        let tool = Tool { layer, color: pens[pen], role: Role::Draw, width: settings.pen_width };
        // Loops need no partner, and left whole they can start anywhere.
        let (mut paths, open): (Vec<_>, Vec<_>) = paths.into_iter().partition(|path| path.closed);
        paths.extend(chains(open, JOINED));
        job.add_stage(tool, paths, LoopStart::Anywhere);
    }
    if job.stages.is_empty() {
        return Err(Error::new("there is nothing to plot: no line or paint shows on the paper"));
    }
    Ok(job)
}

/// The strokes, dash by dash, without what opaque paint hides. Only lines under some paint go on a map.
fn visible_lines(shapes: &[Shape], warnings: &mut Vec<Warning>) -> Result<Vec<Drawn>> {
    let hides = |shape: &Shape| shape.color().is_opaque();
    let last_cover = shapes.iter().rposition(hides).unwrap_or(0);
    let (mut lines, mut stack, mut line_of_wire) = (Vec::new(), Stack::default(), FxHashMap::default());
    let mut unseen = 0;
    for (index, shape) in shapes.iter().enumerate() {
        // Paint that lies under every line hides nothing.
        if hides(shape) && !lines.is_empty() {
            stack.add_fill(shape, true);
        }
        let Some(ink) = &shape.ink else { continue };
        let mut paths = Vec::new();
        for path in &shape.paths {
            paths.extend(stroke::dashed(path, &ink.pen)?);
        }
        if ink.pen.cap == Cap::Flat {
            unseen += paths.extract_if(.., |path| path.length() == 0.0).count();
        }
        if index < last_cover {
            // A dot has no edge on the map, so it is held against the paint by itself.
            let covers = &shapes[index + 1..=last_cover];
            let wires: Vec<Path> = paths.extract_if(.., |path| path.length() > 0.0).collect();
            paths.retain(|dot| !covers.iter().any(|cover| hides(cover) && is_under(dot, cover)));
            line_of_wire.insert(stack.add_wire(wires.into_iter().map(Cow::Owned)), lines.len());
        }
        lines.push(Drawn { color: ink.color, layer: shape.layer, paths });
    }
    if unseen > 0 {
        warnings.push(Warning::new(format!(
            "lines of no length with flat ends do not show, and are left out: {unseen} in all"
        )));
    }
    if !line_of_wire.is_empty() {
        progress::stage("removing hidden lines")?;
        // A face's label is one more than its topmost operand.
        let shows = |wire: u32, sides: [u32; 2]| line_of_wire.contains_key(&wire) && sides[0].min(sides[1]) <= wire;
        let edges = stack.overlay(
            |shown| shown[0] + 1,
            |overlay, owners| overlay.edges(|source, sides| shows(owners[source as usize], sides)),
        )??;
        for (index, path) in stack.paths_of(&edges) {
            lines[line_of_wire[&stack.paths[index].1]].paths.push(path);
        }
    }
    lines.retain(|line| !line.paths.is_empty());
    Ok(lines)
}

fn is_under(dot: &Path, cover: &Shape) -> bool {
    dot.ends().is_some_and(|(at, _)| {
        cover.rule.holds(crate::region::winding_number(&cover.paths, at))
            && cover.clip.as_ref().is_none_or(|clip| clip.contains([at.x, at.y]))
    })
}

/// Gives regions and lines the nearest of `most` of their colours, and merges the regions that then match.
fn with_few_pens(regions: Vec<Shape>, lines: &mut [Drawn], most: NonZeroUsize, pen_width: f64) -> Result<Vec<Shape>> {
    let inked = lines.iter().map(|line| (line.color, pen_width * line.paths.iter().map(Path::length).sum::<f64>()));
    let pens = finish::fewer_colors(regions.iter().map(|region| (region.color(), region.area())).chain(inked), most);
    for line in lines {
        line.color = pens[&line.color];
    }
    let layers: FxHashMap<Color, usize> = regions.iter().map(|region| (pens[&region.color()], region.layer)).collect();
    let repainted = regions.into_iter().map(|region| Shape { fill: pens[&region.color()].into(), ..region });
    let merged = composite(&repainted.collect::<Vec<_>>())?.into_regions();
    Ok(merged.into_iter().map(|region| Shape { layer: layers[&region.color()], ..region }).collect())
}

/// The paths that colour in one region with a pen that stays inside: an outline, hatching
/// unless `spacing` is 0, and the middle line of whatever is narrower than the pen.
pub(super) fn shade(rings: &[Path], pen_width: f64, spacing: f64, angle: f64, tolerance: f64) -> Result<Vec<Path>> {
    let region = Region::from_parts(vec![rings.to_vec()]);
    let outline = region.inflate_within(-pen_width / 2.0, Join::Round, tolerance)?;
    let mut paths: Vec<Path> = outline.rings().cloned().collect();
    let flatness = tolerance.max(pen_width / 25.0);
    if spacing > 0.0 {
        let is_solid = spacing <= pen_width;
        let field =
            if is_solid { region.inflate_within(-HATCH_INSET * pen_width, Join::Round, tolerance)? } else { outline };
        let rows = Rows::new(&Polygon::new(field.rings(), flatness), angle, spacing)?;
        paths.extend(rows.zigzags().iter().map(|zigzag| Path::polyline(zigzag)));
    }
    let skeleton = Skeleton::new(&Polygon::new(rings, flatness), pen_width)?;
    for branch in skeleton.branches(|node| skeleton.nodes[node].radius < pen_width / 2.0) {
        let inner = branch.iter().copied().filter(|&node| skeleton.nodes[node].radius < pen_width);
        let line = Path::polyline(&simplified(&skeleton.points(&inner.collect::<Vec<_>>()), flatness));
        // The tip of a corner is not worth lifting the pen for, but a speck gets its dot.
        if line.length() > 2.0 * pen_width || paths.is_empty() {
            paths.push(line);
        }
    }
    Ok(paths)
}
