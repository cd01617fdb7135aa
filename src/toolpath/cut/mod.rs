//! Cutting: each line once, in an order that frees nothing before all within it is done.

mod bridges;
mod kerf;
mod lines;
mod settings;
mod sheets;
mod tabs;
#[cfg(test)]
mod tests;

pub use bridges::islands;
pub use settings::CutSettings;

use super::plot::shade;
use super::tour::LoopStart;
use super::{Job, Role, Stage, Tool, Warning};
use crate::base::typed::quoted;
use crate::base::{Error, Result};
use crate::geometry::{Affine, Path, bounds_of};
use crate::picture::{Color, Coverage, Join, Pen, Picture, Selector, Shape};
use crate::region::contours::Contours;
use crate::region::{Region, composite};
use crate::stroke;
use lines::{Line, Material};

/// The width in a picture of a line that has none of its own. Laser drivers cut what is under about 0.07 mm.
const HAIRLINE: f64 = 0.05;
/// Of the cut around a sticker. Print-and-cut programs look for magenta on a layer of this name.
const BORDER: (&str, Color) = ("CutContour", Color::rgb(255, 0, 255));

/// One job, or with `sheets` one for each colour.
pub fn cut(mut picture: Picture, settings: &CutSettings, tolerance: f64) -> Result<Vec<Job>> {
    settings.check()?;
    let Some(bounds) = picture.bounds() else { return Err(nothing_to_cut()) };
    let frame = picture.page.unwrap_or(bounds);
    let mirror = Affine::new([-1.0, 0.0, 0.0, 1.0, frame.x0 + frame.x1, 0.0]);
    if settings.mirror {
        picture.transform(mirror);
    }
    let mut jobs = if settings.sheets {
        sheets::by_color(&picture, settings, tolerance)?
    } else if let Some(distance) = settings.border {
        vec![sticker(&picture, distance, settings, tolerance)?]
    } else {
        vec![plain(&picture, settings, tolerance)?]
    };
    if jobs.iter().all(|job| job.stages.is_empty()) {
        return Err(nothing_to_cut());
    }
    sheets::add_aids(&mut jobs, settings);
    for job in &mut jobs {
        job.keep_layers_of(&picture);
        let through = job.stages.iter_mut().filter(|stage| stage.tool.role == Role::Through);
        for path in through.flat_map(|stage| &mut stage.paths) {
            tabs::overcut(path, settings.overcut);
        }
        // The page keeps the cuts in register with the drawing, but never crops them.
        let reach = bounds_of(job.paths());
        job.page = job.page.or(picture.page).map(|page| reach.map_or(page, |reach| page.union(reach)));
    }
    if settings.sheets {
        let pages = jobs.iter().filter_map(|job| job.page.or_else(|| bounds_of(job.paths())));
        let shared = pages.reduce(|a, b| a.union(b));
        for job in &mut jobs {
            job.page = shared;
        }
    }
    if let Some(reach) = bounds_of(jobs.iter().flat_map(Job::paths)).filter(|_| settings.to_origin) {
        jobs.iter_mut().for_each(|job| job.shift(-reach.origin().to_vec2()));
    }
    Ok(jobs)
}

fn nothing_to_cut() -> Error {
    Error::new("there is nothing to cut: it has no line and no paint")
}

/// Strokes are lines and paint is engraving, but for the paint whose contours are to be cut.
fn plain(picture: &Picture, settings: &CutSettings, tolerance: f64) -> Result<Job> {
    let selectors = selectors(picture, settings)?;
    let is_named =
        |shape: &Shape, color| selectors.iter().any(|selector| selector.takes(picture.layer_of(shape), color));
    let is_through = |shape: &Shape, color| selectors.is_empty() || is_named(shape, color);
    let mut job = Job::default();
    let mut lines = strokes(picture, is_through, &mut job.warnings)?;
    let cuts_paint = !lines.iter().any(|line| line.tool.role == Role::Through);
    let is_cut = |shape: &Shape| (cuts_paint || settings.bridges.is_some()) && is_through(shape, shape.color());
    let (cut_paint, engraved): (Vec<&Shape>, Vec<&Shape>) =
        picture.shapes.iter().filter(|shape| shape.fill.is_some()).partition(|shape| is_cut(shape));
    job.paint = paint_by_layer(picture, &engraved)?;
    let mut material = Material::Inside;
    if let Some(width) = settings.bridges {
        material = Material::Outside;
        let (openings, tool) = match cut_paint.first() {
            Some(first) => (Region::painted(&fills(&cut_paint))?, contour_tool(picture, first)),
            None => take_closed_lines(&mut lines)?,
        };
        lines.extend(Line::around(&bridges::bridged(&openings, width)?, &tool));
    } else {
        // Contours are those that show, whichever layers their shapes are on.
        for region in composite(&fills(&cut_paint))?.into_regions() {
            let alike = cut_paint.iter().find(|shape| shape.color() == region.color()).unwrap_or(&cut_paint[0]);
            let tool = Tool { color: Color { a: 255, ..region.color() }, ..contour_tool(picture, alike) };
            lines.extend(Line::around(&Region::from_parts(vec![region.paths]), &tool));
        }
    }
    lines::plan(lines, material, settings, tolerance, &mut job)?;
    Ok(job)
}

/// Refuses a name that takes nothing, since a slip there would turn every cut into a score.
fn selectors(picture: &Picture, settings: &CutSettings) -> Result<Vec<Selector>> {
    let selector = |name: &String| {
        let selector = Selector::new(name);
        let takes = |shape: &Shape| shape.colors().any(|color| selector.takes(picture.layer_of(shape), color));
        if picture.shapes.iter().any(takes) {
            return Ok(selector);
        }
        const MOST_LISTED: usize = 20;
        let layers = picture.layers.iter().filter(|layer| !layer.name.is_empty()).map(|layer| quoted(&layer.name));
        let colors = picture.shapes.iter().flat_map(Shape::colors).map(|color| color.to_string());
        let known: indexmap::IndexSet<String> = layers.chain(colors).collect();
        let listed: Vec<String> = known.into_iter().take(MOST_LISTED).collect();
        Err(Error::new(format!("no layer or colour is called {}: it has {}", quoted(name), listed.join(", "))))
    };
    settings.through.iter().map(selector).collect()
}

/// Every stroke along its middle, dash by dash.
fn strokes(
    picture: &Picture,
    is_through: impl Fn(&Shape, Color) -> bool,
    warnings: &mut Vec<Warning>,
) -> Result<Vec<Line>> {
    let mut lines = Vec::new();
    for shape in &picture.shapes {
        let Some(ink) = &shape.ink else { continue };
        let tool = Tool {
            layer: picture.layer_of(shape).name.clone(),
            color: Color { a: 255, ..ink.color },
            role: if is_through(shape, ink.color) { Role::Through } else { Role::Score },
            width: if shape.hairline || ink.pen.width == 0.0 { HAIRLINE } else { ink.pen.width },
        };
        for path in &shape.paths {
            let dashes = stroke::dashed(path, &ink.pen)?;
            let is_dash = dashes.len() > 1;
            if let Some((start, _)) = path.ends().filter(|_| is_dash) {
                warnings.push(Warning::placed("a dashed line is cut as dashes", start));
            }
            lines.extend(dashes.into_iter().map(|path| Line { path, tool: tool.clone(), is_dash }));
        }
    }
    Ok(lines)
}

/// For a stencil that is drawn in lines: takes out the through lines that are contours, and gives what they enclose.
fn take_closed_lines(lines: &mut Vec<Line>) -> Result<(Region, Tool)> {
    let through: Vec<Line> = lines.extract_if(.., |line| line.tool.role == Role::Through).collect();
    let tool = through.first().ok_or_else(nothing_to_cut)?.tool.clone();
    let contours = Contours::of_paths(&through.iter().map(|line| &line.path).collect::<Vec<_>>())?;
    let others = contours.edges.iter().filter(|edge| !edge.is_contour());
    lines.extend(others.map(|edge| Line { path: edge.segment.clone().into(), tool: tool.clone(), is_dash: false }));
    Ok((contours.region(), tool))
}

fn contour_tool(picture: &Picture, shape: &Shape) -> Tool {
    let color = Color { a: 255, ..shape.color() };
    Tool { layer: picture.layer_of(shape).name.clone(), color, role: Role::Through, width: HAIRLINE }
}

fn fills(shapes: &[&Shape]) -> Vec<Shape> {
    shapes.iter().filter(|shape| shape.fill.is_some()).map(|&shape| Shape { ink: None, ..shape.clone() }).collect()
}

fn paint_by_layer(picture: &Picture, shapes: &[&Shape]) -> Result<Vec<(String, Coverage)>> {
    let mut shapes = fills(shapes);
    shapes.sort_by_key(|shape| shape.layer);
    let layers = shapes.chunk_by(|a, b| a.layer == b.layer);
    layers.map(|layer| Ok((picture.layer_of(&layer[0]).name.clone(), composite(layer)?))).collect()
}

/// The whole picture is printed, and one line around it is cut.
fn sticker(picture: &Picture, distance: f64, settings: &CutSettings, tolerance: f64) -> Result<Job> {
    let shapes: Vec<&Shape> = picture.shapes.iter().collect();
    let mut job = Job { paint: paint_by_layer(picture, &shapes)?, is_printed: true, ..Job::default() };
    for Line { path, tool, .. } in strokes(picture, |_, _| false, &mut Vec::new())? {
        job.printed_lines.push(Stage { tool: Tool { role: Role::Draw, ..tool }, paths: vec![path] });
    }
    let mut inked = fills(&shapes);
    let pen = Pen { width: HAIRLINE, join: Join::Round, ..Default::default() };
    for stage in &job.printed_lines {
        inked.push(Shape::filled(stroke::raw_outline(&stage.paths, &pen, tolerance)?, Color::BLACK));
    }
    let border = bridges::border(&Region::painted(&inked)?, distance, tolerance, &mut job.warnings)?;
    job.kept_layers.push(BORDER.0.into());
    let tool = Tool { layer: BORDER.0.into(), color: BORDER.1, role: Role::Through, width: HAIRLINE };
    lines::plan(Line::around(&border, &tool).collect(), Material::Inside, settings, tolerance, &mut job)?;
    Ok(job)
}

impl Job {
    /// The job for a machine that knows only lines. Engraving comes first: hatched at `spacing`, or
    /// as its contours if there is none. What is to be printed is left out.
    pub fn with_paint_as_lines(&self, spacing: Option<f64>, tolerance: f64) -> Result<Self> {
        let mut job = Self { page: self.page, sheet: self.sheet, ..Self::default() };
        let layers = self.paint.iter().filter(|_| !self.is_printed);
        let shapes: Vec<Shape> = layers.flat_map(|(_, paint)| paint.regions()).cloned().collect();
        // White stands for the bare material, as it does for paper.
        let mut regions = composite(&shapes)?.into_regions();
        regions.retain(|region| region.color() != Color::WHITE);
        for alike in regions.chunk_by(|a, b| a.color() == b.color()) {
            let color = alike[0].color();
            let mut paths: Vec<Path> = Vec::new();
            for region in alike {
                match spacing {
                    Some(spacing) => paths.extend(shade(&region.paths, spacing, spacing, 0.0, tolerance)?),
                    None => paths.extend_from_slice(&region.paths),
                }
            }
            let layer = self.paint.iter().find(|(_, paint)| paint.regions().iter().any(|r| r.color() == color));
            let layer = layer.map(|(name, _)| name.clone()).unwrap_or_default();
            job.add_stage(Tool { layer, color, role: Role::Engrave, width: HAIRLINE }, paths, LoopStart::AtJoint);
        }
        job.stages.extend_from_slice(&self.stages);
        Ok(job)
    }
}
