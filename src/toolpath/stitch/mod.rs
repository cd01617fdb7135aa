//! Embroidery: from flattened regions and hairlines to the runs of each thread.

mod design;
mod fill;
mod region;
mod running;
mod satin;
mod settings;
#[cfg(test)]
mod tests;
mod threads;
mod walk;

pub use design::{Design, Move, Stitch};
pub use settings::{Kind, PULLS, SPACINGS, StitchSettings, ThreadSettings};

use rayon::prelude::*;

use super::Warning;
use super::polygon::{Polygon, steps};
use super::tour::{self, LoopStart};
use crate::base::typed::decimal;
use crate::base::{Error, Result, progress};
use crate::geometry::{Path, Point, Vec2, bounds_of};
use crate::picture::{Color, Coverage, InkRun};
use crate::region::{Region, finish};

/// How far chords may stray from a curve, in millimetres: a fifth of the formats' step.
const FLATNESS: f64 = 0.02;
/// How far each colour reaches under the later ones.
const TRAP: f64 = 0.4;
/// A smaller region, in mm², has no room for three stitches.
const SMALLEST: f64 = 0.6;
/// Half the width of a thread as it lies on the fabric.
const HALF_THREAD: f64 = 0.2;
/// No machine has a larger frame. A larger design comes from a wrong unit, and would take minutes.
const LARGEST: f64 = 1000.0;
/// PES counts its threads in one byte, and machines list fewer still.
const MOST_THREADS: usize = 127;
/// Runs that are this close are joined by a stitch. So are those up to the second length apart, under later thread.
const JOINED: (f64, f64) = (0.8, 15.0);

/// How the regions of one thread are sewn.
struct Sewing<'a> {
    kind: Kind,
    /// Of a fill's rows, in radians.
    angle: f64,
    spacing: f64,
    pull: f64,
    /// Where the earlier threads show.
    sewn: &'a [Polygon],
}

impl Sewing<'_> {
    /// How far the needle goes beyond a point of the outline. Towards bare fabric the row is lengthened
    /// against the pull. An earlier thread reaches under this one, so no gap can open there, and the
    /// row stops where the side of its thread meets the outline.
    fn reach(&self, edge: Point, outwards: Vec2) -> f64 {
        let beyond = edge + HALF_THREAD * outwards;
        if self.sewn.iter().any(|sewn| sewn.contains(beyond)) { -HALF_THREAD } else { self.pull }
    }
}

/// `paint` and `lines` are a flattened picture.
pub fn stitch(mut paint: Coverage, lines: &[InkRun], settings: &StitchSettings) -> Result<Design> {
    settings.check()?;
    let paths = paint.regions().iter().flat_map(|region| &region.paths).chain(lines.iter().map(|line| &line.path));
    let size = bounds_of(paths).unwrap_or_default().size();
    if size.max_side() > LARGEST {
        return Err(too_large([size.width, size.height], settings.hoop.unwrap_or([LARGEST; 2])));
    }
    if let Some(most) = settings.colors {
        paint = finish::reduce_colors(paint, most)?;
    }
    let mut warnings = Vec::new();
    let paint = without_specks(paint, &mut warnings)?;
    let line_threads = threads::of_lines(&paint, lines, settings);
    let palette = threads::in_order(&paint, &line_threads, settings);
    let threads: Vec<ThreadSettings> = palette.iter().copied().filter(|thread| !thread.is_skipped).collect();
    if threads.len() > MOST_THREADS {
        return Err(Error::new(format!(
            "it has {} colours, and a machine takes {MOST_THREADS} at most: use fewer",
            threads.len()
        )));
    }
    let regions_of = |color: Color| paint.regions().iter().filter(move |region| region.color() == color);
    // An outline covers nothing, so nothing reaches under it.
    let covering = |thread: &ThreadSettings| {
        regions_of(thread.color).filter(|_| thread.kind != Kind::Running).cloned().collect::<Vec<_>>()
    };
    let shown: Vec<Polygon> =
        threads.iter().map(|t| Polygon::new(covering(t).iter().flat_map(|region| &region.paths), FLATNESS)).collect();
    let plates = finish::trap(&Coverage::new(threads.iter().flat_map(covering).collect()), TRAP, FLATNESS)?;

    let (mut sewn, mut needle) = (Vec::new(), Point::ZERO);
    for ((place, thread), angle) in threads.iter().enumerate().zip(threads::angles(&paint, &threads)) {
        progress::stage("stitching")?;
        let spacing = thread.spacing.unwrap_or(settings.spacing);
        let sewing = Sewing {
            kind: thread.kind,
            angle: angle.to_radians(),
            spacing,
            pull: settings.pull,
            sewn: &shown[..place],
        };
        let untrapped = || Region::from_parts(regions_of(thread.color).map(|region| region.paths.clone()).collect());
        let plate =
            plates.iter().find(|(color, _)| *color == thread.color).map_or_else(untrapped, |(_, plate)| plate.clone());
        let mut runs = sew_regions(&plate, needle, &sewing)?;
        let own_lines = lines.iter().zip(&line_threads).filter(|(_, color)| **color == thread.color);
        let (line_runs, too_short) = running::along_lines(&own_lines.map(|(line, _)| &line.path).collect::<Vec<_>>())?;
        warnings.extend(too_short.into_iter().map(|at| Warning::placed("a line too short to sew is left out", at)));
        let line_paths = line_runs.iter().map(|run| Path::polyline(run)).collect();
        runs.extend(tour::ordered(line_paths, needle, LoopStart::AtJoint).iter().map(|path| path.flatten(FLATNESS)));
        let runs = joined(runs, &shown[place + 1..]);
        needle = runs.last().and_then(|run| run.last()).copied().unwrap_or(needle);
        sewn.push((thread.color, angle, runs));
    }
    let design = Design { palette, warnings, ..Design::new(sewn) };
    if design.palette.is_empty() {
        return Err(Error::new("there is nothing to stitch: no paint or line is large enough"));
    }
    Ok(design)
}

impl Design {
    /// Refuses a design that is empty or does not fit the hoop.
    pub fn check(&self, settings: &StitchSettings) -> Result<()> {
        let size = self.size();
        match settings.hoop {
            _ if self.threads.is_empty() => {
                Err(Error::new("there is nothing to stitch: every thread is skipped or too small"))
            }
            Some(hoop) if size[0] > hoop[0] || size[1] > hoop[1] => Err(too_large(size, hoop)),
            _ => Ok(()),
        }
    }
}

fn too_large(size: [f64; 2], hoop: [f64; 2]) -> Error {
    let [size, hoop] = [size, hoop].map(|[width, height]| format!("{} x {} mm", decimal(width, 1), decimal(height, 1)));
    Error::new(format!("the design is {size}, and does not fit a hoop of {hoop}: make it smaller"))
}

fn without_specks(paint: Coverage, warnings: &mut Vec<Warning>) -> Result<Coverage> {
    let specks: Vec<_> = paint.regions().iter().filter(|region| region.area() < SMALLEST).collect();
    let (count, largest) = (specks.len(), specks.into_iter().max_by(|a, b| a.area().total_cmp(&b.area())));
    let Some(bounds) = largest.and_then(|speck| bounds_of(&speck.paths)) else { return Ok(paint) };
    let (paint, lone) = finish::absorb_specks(paint, SMALLEST)?;
    let message = format!(
        "regions under {SMALLEST} mm² are too small to sew: {} merged with a neighbour and {lone} left out, the largest here",
        count.saturating_sub(lone)
    );
    warnings.push(Warning::placed(message, bounds.center()));
    Ok(paint)
}

/// The runs of a thread's regions, in an order with short jumps.
fn sew_regions(plate: &Region, needle: Point, sewing: &Sewing<'_>) -> Result<Vec<Vec<Point>>> {
    let outlines: Vec<Path> = plate.parts().iter().map(|rings| rings[0].clone()).collect();
    let visits = tour::visits(&outlines, needle, LoopStart::AtJoint);
    let runs = visits.into_par_iter().map(|visit| region::sew(&plate.parts()[visit.path], visit.start, sewing));
    Ok(runs.collect::<Result<Vec<_>>>()?.concat())
}

/// Makes one run of two wherever the way between them would not show.
fn joined(runs: Vec<Vec<Point>>, later: &[Polygon]) -> Vec<Vec<Point>> {
    let is_hidden = |from: Point, to: Point| {
        let is_covered = |p: Point| {
            p.distance(from).min(p.distance(to)) < HALF_THREAD || later.iter().any(|cover| cover.contains(p))
        };
        from.distance(to) <= JOINED.0 || (from.distance(to) <= JOINED.1 && steps(from, to, HALF_THREAD).all(is_covered))
    };
    let mut joined: Vec<Vec<Point>> = Vec::new();
    for run in runs.into_iter().filter(|run| !run.is_empty()) {
        match joined.last_mut() {
            Some(last) if is_hidden(last[last.len() - 1], run[0]) => {
                running::travel(&run[..1], last);
                last.extend(run);
            }
            _ => joined.push(run),
        }
    }
    joined
}
