//! Vinyl: a sheet for each colour, and the aids for weeding and for laying sheets on each other.

use indexmap::IndexMap;

use super::lines::{self, Line, Material};
use super::{CutSettings, HAIRLINE, bridges, contour_tool, fills, selectors, strokes};
use crate::base::Result;
use crate::geometry::{Path, Point, Vec2, bounds_of};
use crate::picture::{Color, Picture, Shape};
use crate::region::{Region, composite, finish};
use crate::toolpath::{Job, Role, Stage, Tool};

/// From the middle of a registration mark to its tips, in millimetres.
const MARK_RADIUS: f64 = 2.5;

/// For each colour, the contours of its paint where that shows, and its lines.
pub fn by_color(picture: &Picture, settings: &CutSettings, tolerance: f64) -> Result<Vec<Job>> {
    let paint = composite(&fills(&picture.shapes.iter().collect::<Vec<_>>()))?;
    let plates = if settings.trap > 0.0 {
        finish::trap(&paint, settings.trap, tolerance)?
    } else {
        let plate = |alike: &[Shape]| {
            (alike[0].color(), Region::from_parts(alike.iter().map(|region| region.paths.clone()).collect()))
        };
        paint.regions().chunk_by(|a, b| a.color() == b.color()).map(plate).collect()
    };
    let mut sheets: IndexMap<Color, Vec<Line>> = IndexMap::new();
    for (color, mut plate) in plates {
        if let Some(width) = settings.bridges {
            plate = bridges::bridged(&plate, width)?;
        }
        let alike = picture.shapes.iter().find(|shape| shape.color() == color).unwrap_or(&picture.shapes[0]);
        let tool = Tool { color: Color { a: 255, ..color }, ..contour_tool(picture, alike) };
        sheets.entry(tool.color).or_default().extend(Line::around(&plate, &tool));
    }
    let selectors = selectors(picture, settings)?;
    let is_through = |shape: &Shape, color| {
        selectors.is_empty() || selectors.iter().any(|selector| selector.takes(picture.layer_of(shape), color))
    };
    let mut warnings = Vec::new();
    for line in strokes(picture, is_through, &mut warnings)? {
        sheets.entry(line.tool.color).or_default().push(line);
    }
    let material = if settings.bridges.is_some() { Material::Outside } else { Material::Inside };
    let mut jobs = Vec::new();
    for (color, lines) in sheets {
        let mut job = Job { sheet: Some(color), warnings: std::mem::take(&mut warnings), ..Job::default() };
        lines::plan(lines, material, settings, tolerance, &mut job)?;
        jobs.push(job);
    }
    jobs.retain(|job| !job.stages.is_empty());
    Ok(jobs)
}

/// Adds the registration marks and the weeding box, in the same places in every job.
pub fn add_aids(jobs: &mut [Job], settings: &CutSettings) {
    let Some(mut bounds) = bounds_of(jobs.iter().flat_map(Job::paths)) else { return };
    let mut aids = Vec::new();
    if settings.marks {
        // Marks at three corners cannot be laid on each other the wrong way round.
        let around = bounds.inflate(2.0 * MARK_RADIUS, 2.0 * MARK_RADIUS);
        let corners = [(around.x0, around.y0), (around.x0, around.y1), (around.x1, around.y1)];
        let tips = [(1.0, 0.0), (0.0, 1.0), (-1.0, 0.0), (0.0, -1.0)].map(|tip| MARK_RADIUS * Vec2::from(tip));
        aids.extend(corners.map(|corner| Path::polygon(&tips.map(|tip| Point::from(corner) + tip))));
        bounds = around.inflate(MARK_RADIUS, MARK_RADIUS);
    }
    if let Some(margin) = settings.weed {
        aids.push(Path::rectangle(bounds.inflate(margin, margin)));
    }
    for job in jobs.iter_mut().filter(|_| !aids.is_empty()) {
        let mut through = job.stages.iter().rev().filter(|stage| stage.tool.role == Role::Through);
        if let Some(last) = through.next().or(job.stages.last()) {
            let tool = Tool { role: Role::Through, width: HAIRLINE, ..last.tool.clone() };
            job.stages.push(Stage { tool, paths: aids.clone() });
        }
    }
}
