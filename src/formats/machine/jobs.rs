//! Writing the jobs of a cutter or a plotter.

use std::path::{Path as FilePath, PathBuf};

use super::gcode;
use crate::base::typed::quoted;
use crate::base::{Error, Result};
use crate::formats::disk::write_export;
use crate::formats::output::encode;
use crate::formats::{Format, WriteOptions, hpgl};
use crate::geometry::bounds_of;
use crate::picture::{Cap, Ink, Join, Layer, Notes, Pen, Picture, Shape};
use crate::toolpath::{GcodeSettings, Job, Role, Stage};

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum JobFormat {
    Gcode,
    Drawing(Format),
}

impl JobFormat {
    /// The name and the extensions of each format that machines take.
    pub const USUAL: [(&str, &[&str]); 5] = [
        ("SVG", &["svg"]),
        ("DXF", &["dxf"]),
        ("HPGL", &["hpgl", "plt"]),
        ("PDF", &["pdf"]),
        ("G-code", &["gcode", "nc"]),
    ];

    /// The format that a file's extension names. An error names the file.
    pub fn of(file: &FilePath) -> Result<Self> {
        let extension = file.extension().unwrap_or_default();
        if ["gcode", "nc"].iter().any(|known| extension.eq_ignore_ascii_case(known)) {
            return Ok(Self::Gcode);
        }
        let refusal =
            Error::new("the extension names no format for a machine: use .svg, .dxf, .hpgl, .pdf, .gcode or .nc");
        match Format::of(file) {
            Ok(Format::Compose) | Err(_) => Err(refusal.at(file.display())),
            Ok(format) => Ok(Self::Drawing(format)),
        }
    }
}

/// Writes a job to `file`, or each sheet to a file named after it and the sheet's colour. No file is
/// written unless all can be made. Returns the files, and what their format could not hold.
pub fn write_jobs(
    file: &FilePath,
    jobs: &[Job],
    gcode: &GcodeSettings,
    options: &WriteOptions,
) -> Result<(Vec<PathBuf>, Notes)> {
    let mut notes = Notes::default();
    let contents =
        encode_jobs(JobFormat::of(file)?, jobs, gcode, options, &mut notes).map_err(|e| e.at(file.display()))?;
    let mut files = Vec::new();
    for (job, bytes) in jobs.iter().zip(contents) {
        let mut name = file.to_owned();
        if let Some(color) = job.sheet {
            let mut stem = file.file_stem().unwrap_or_default().to_owned();
            stem.push(color.to_string().replace('#', "-") + ".");
            stem.push(file.extension().unwrap_or_default());
            name.set_file_name(stem);
        }
        write_export(&name, &bytes)?;
        files.push(name);
    }
    Ok((files, notes))
}

fn encode_jobs(
    format: JobFormat,
    jobs: &[Job],
    gcode: &GcodeSettings,
    options: &WriteOptions,
    notes: &mut Notes,
) -> Result<Vec<Vec<u8>>> {
    gcode.check()?;
    let as_lines = |spacing| -> Result<Vec<Job>> {
        jobs.iter().map(|job| job.with_paint_as_lines(spacing, options.tolerance)).collect()
    };
    match format {
        JobFormat::Gcode => {
            let jobs = as_lines(Some(gcode.engraving_step))?;
            for name in gcode.unused_names(&jobs) {
                notes.add(format!("no layer or colour is called {}, so its setting is not used", quoted(name)));
            }
            if bounds_of(jobs.iter().flat_map(Job::paths)).is_some_and(|bounds| bounds.x0.min(bounds.y0) < 0.0) {
                notes.add(hpgl::BEYOND_ORIGIN);
            }
            jobs.iter().map(|job| gcode::write(job, gcode, options.tolerance)).collect()
        }
        JobFormat::Drawing(Format::Hpgl) => {
            if jobs.iter().any(|job| !job.is_printed && !job.paint.is_empty()) {
                notes.add("HPGL has no engraving, so paint is written as its contours, before the cuts");
            }
            as_lines(None)?.iter().map(|job| hpgl::write_job(job, options, notes)).collect()
        }
        JobFormat::Drawing(format) => {
            // The lines are in order and cut once already, and a line that hides a seam would be cut too.
            let options = WriteOptions { cut_once: false, bare: true, ..options.clone() };
            jobs.iter().map(|job| encode(format, &picture_of(job), &options, notes)).collect()
        }
    }
}

/// A finished picture whose lines are in the job's order. A layer comes again if the order returns to it.
fn picture_of(job: &Job) -> Picture {
    let mut picture = Picture::of_regions(job.page, job.paint.clone());
    let pens = job.colors();
    for Stage { tool, paths } in job.printed_lines.iter().chain(&job.stages) {
        let name = match pens.iter().position(|&pen| pen == tool.color) {
            // Plotting programs take the number that a layer's name starts with for its pen.
            Some(pen) if tool.role == Role::Draw && tool.layer.is_empty() => format!("{} {}", pen + 1, tool.color),
            _ => tool.layer.clone(),
        };
        if picture.layers.last().is_none_or(|layer| layer.name != name) {
            picture.layers.push(Layer::named(name));
        }
        let pen = Pen { width: tool.width, join: Join::Round, cap: Cap::Round, ..Pen::default() };
        let (ink, layer) = (Ink { color: tool.color, pen }, picture.layers.len() - 1);
        picture
            .shapes
            .extend(paths.iter().map(|path| Shape { layer, ..Shape::stroked(vec![path.clone()], ink.clone()) }));
    }
    for layer in &mut picture.layers {
        layer.is_imported = job.kept_layers.contains(&layer.name);
    }
    picture
}
