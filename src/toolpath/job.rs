//! What a cutter or a plotter is to do.

use std::fmt;

use super::tour::{self, LoopStart};
use crate::base::typed::rounded;
use crate::geometry::{Affine, Path, Point, Rect, Vec2};
use crate::picture::{Color, Coverage, Picture};

#[derive(Clone, Debug, Default)]
pub struct Job {
    pub page: Option<Rect>,
    /// The colour of the material, if the job is one of a set of sheets.
    pub sheet: Option<Color>,
    /// In the order in which they are done.
    pub stages: Vec<Stage>,
    /// Regions to engrave or to print, by layer.
    pub paint: Vec<(String, Coverage)>,
    /// Lines that are printed with the paint. A sticker has them.
    pub printed_lines: Vec<Stage>,
    /// Whether the paint is for a printer, so that a cutter must leave it alone.
    pub is_printed: bool,
    /// The layers that came from a file of another format, or that a machine knows by name. A DXF keeps these.
    pub kept_layers: Vec<String>,
    pub warnings: Vec<Warning>,
}

/// Paths that one tool follows in turn.
#[derive(Clone, Debug)]
pub struct Stage {
    pub tool: Tool,
    pub paths: Vec<Path>,
}

/// What a machine's settings are chosen by.
#[derive(Clone, Debug, PartialEq)]
pub struct Tool {
    pub layer: String,
    pub color: Color,
    pub role: Role,
    /// Of its lines in a picture.
    pub width: f64,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Role {
    Through,
    Score,
    Engrave,
    Draw,
}

/// Something that the user should know before spending material.
#[derive(Clone, Debug, PartialEq)]
pub struct Warning {
    pub message: String,
    pub at: Option<Point>,
}

impl Role {
    pub fn name(self) -> &'static str {
        match self {
            Self::Through => "cut",
            Self::Score => "score",
            Self::Engrave => "engrave",
            Self::Draw => "draw",
        }
    }
}

impl Warning {
    pub fn new(message: impl Into<String>) -> Self {
        Self { message: message.into(), at: None }
    }

    pub fn placed(message: impl Into<String>, at: Point) -> Self {
        Self { message: message.into(), at: Some(at) }
    }
}

impl fmt::Display for Warning {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self.at {
            Some(at) => write!(f, "at ({}, {}): {}", rounded(at.x), rounded(at.y), self.message),
            None => f.write_str(&self.message),
        }
    }
}

impl Job {
    pub fn paths(&self) -> impl Iterator<Item = &Path> {
        self.stages.iter().flat_map(|stage| &stage.paths)
    }

    /// How far the tool moves at work.
    pub fn length(&self) -> f64 {
        self.paths().map(Path::length).sum()
    }

    /// How far it moves between one path and the next.
    pub fn travel(&self) -> f64 {
        let ends: Vec<_> = self.paths().filter_map(Path::ends).collect();
        ends.windows(2).map(|pair| pair[0].1.distance(pair[1].0)).sum()
    }

    /// The colours of the stages, in order of first use. A pen's number is its place here, plus one.
    pub fn colors(&self) -> Vec<Color> {
        let colors: indexmap::IndexSet<_> = self.stages.iter().map(|stage| stage.tool.color).collect();
        colors.into_iter().collect()
    }

    /// Moves all of it, with its page and its warnings.
    pub(super) fn shift(&mut self, by: Vec2) {
        let shift =
            |paths: &mut Vec<Path>| paths.iter_mut().for_each(|path| *path = path.transformed(Affine::translate(by)));
        self.page = self.page.map(|page| page + by);
        for stage in self.stages.iter_mut().chain(&mut self.printed_lines) {
            shift(&mut stage.paths);
        }
        for warning in &mut self.warnings {
            warning.at = warning.at.map(|at| at + by);
        }
        for (_, paint) in &mut self.paint {
            let mut regions = std::mem::take(paint).into_regions();
            for region in &mut regions {
                shift(&mut region.paths);
                region.fill = region.fill.transformed(Affine::translate(by));
            }
            *paint = Coverage::new(regions);
        }
    }

    pub(super) fn keep_layers_of(&mut self, picture: &Picture) {
        self.kept_layers
            .extend(picture.layers.iter().filter(|layer| layer.is_imported).map(|layer| layer.name.clone()));
    }

    /// Adds paths as the next stage, in an order with little travel from where the tool is.
    pub(super) fn add_stage(&mut self, tool: Tool, paths: Vec<Path>, loop_start: LoopStart) {
        let last = self.stages.last().and_then(|stage| stage.paths.last()?.ends());
        let paths = tour::ordered(paths, last.map_or(Point::ZERO, |(_, end)| end), loop_start);
        match self.stages.last_mut() {
            Some(stage) if stage.tool == tool => stage.paths.extend(paths),
            _ if paths.is_empty() => {}
            _ => self.stages.push(Stage { tool, paths }),
        }
    }
}
