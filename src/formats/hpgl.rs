//! HPGL out, in the few commands that every plotter and cutter knows.

use super::WriteOptions;
use super::cutting::{cuts, route};
use super::pipeline::export::check_chords;
use crate::base::{Error, Result};
use crate::geometry::{Path, Point};
use crate::picture::{Color, Notes, Picture};
use crate::toolpath::Job;

pub const BEYOND_ORIGIN: &str = "part of the drawing is left of or below the origin, where some machines cannot reach";

const UNITS_PER_MM: f64 = 40.0;
/// The largest coordinate of HP-GL/2, in its units.
const REACH: f64 = ((1 << 30) - 1) as f64;
/// The pens of a usual carousel.
const USUAL_PENS: usize = 8;
/// The points in one command, since some machines have small buffers.
const POINTS_A_LINE: usize = 32;

/// A pen for each colour, in order of first use. The drawing keeps its origin.
pub fn write(picture: &Picture, options: &WriteOptions, notes: &mut Notes) -> Result<Vec<u8>> {
    let routed = route(cuts(picture, options)?);
    write_routed(&routed.iter().map(|(pen, path)| (*pen, path)).collect::<Vec<_>>(), &[], options, notes)
}

/// A job's paths in their order. `PC` commands say which colour each pen has.
pub fn write_job(job: &Job, options: &WriteOptions, notes: &mut Notes) -> Result<Vec<u8>> {
    let (colors, mut routed) = (job.colors(), Vec::new());
    for stage in &job.stages {
        let pen = colors.iter().position(|&color| color == stage.tool.color).unwrap_or(0);
        routed.extend(stage.paths.iter().map(|path| (pen, path)));
    }
    write_routed(&routed, &colors, options, notes)
}

/// Each path comes with the number of its pen, counted from 0.
fn write_routed(
    routed: &[(usize, &Path)],
    colors: &[Color],
    options: &WriteOptions,
    notes: &mut Notes,
) -> Result<Vec<u8>> {
    // Chords much finer than the plotter's step would only be rounded away.
    let tolerance = options.tolerance.max(0.01 / UNITS_PER_MM);
    check_chords(routed.iter().map(|&(_, path)| path), tolerance)?;
    let mut text = String::from("IN;\nPA;\n");
    for (pen, Color { r, g, b, .. }) in (1..).zip(colors) {
        text += &format!("PC{pen},{r},{g},{b};\n");
    }
    let (mut held, mut is_negative) = (None, false);
    for (pen, path) in routed {
        if held.replace(pen) != Some(pen) {
            text += &format!("PU;SP{};\n", pen + 1);
        }
        let mut points = path.flatten(tolerance).into_iter().map(in_units).collect::<Result<Vec<_>>>()?;
        is_negative |= points.iter().any(|&[x, y]| x < 0 || y < 0);
        points.dedup();
        let spelled: Vec<_> = points.iter().map(|[x, y]| format!("{x},{y}")).collect();
        text += &format!("PU{};\n", spelled[0]);
        // A path of no length is a dot.
        for line in spelled[usize::from(spelled.len() > 1)..].chunks(POINTS_A_LINE) {
            text += &format!("PD{};\n", line.join(","));
        }
    }
    if let Some(pens) = routed.iter().map(|(pen, _)| pen + 1).max().filter(|&pens| pens > USUAL_PENS) {
        notes.add(format!("the plot needs {pens} pens, one for each colour"));
    }
    if is_negative {
        notes.add(BEYOND_ORIGIN);
    }
    Ok((text + "PU;SP0;\n").into_bytes())
}

fn in_units(point: Point) -> Result<[i32; 2]> {
    let units = [point.x, point.y].map(|mm| (mm * UNITS_PER_MM).round());
    if units.iter().any(|value| value.abs() > REACH) {
        return Err(Error::new(format!("HPGL reaches only {} mm from the origin", (REACH / UNITS_PER_MM).floor())));
    }
    Ok(units.map(|value| value as i32))
}
