//! What the settings make of the drawing, and the strokes that show it.

use std::path::{Path as FilePath, PathBuf};

use egui::Color32;

use crate::app::widgets::Unit;
use crate::app::widgets::theme::color32;
use crate::base::Result;
use crate::formats::WriteOptions;
use crate::formats::machine::{self, STRAND_WIDTHS};
use crate::geometry::{Affine, DEFAULT_TOLERANCE, Path, Point, Rect, bounds_of};
use crate::picture::{Color, Notes, Picture};
use crate::toolpath::cut::CutSettings;
use crate::toolpath::plot::PlotSettings;
use crate::toolpath::stitch::{Design, StitchSettings};
use crate::toolpath::{Choice, Job, MakeSettings, Process, Role, Tool, Warning};

/// Curves are shown within this share of the drawing's size.
const FLATNESS: f64 = 1e-4;

/// The settings that a plan depends on.
#[derive(Clone, PartialEq)]
pub enum Request {
    /// With the step of the engraving, if it is to be hatched.
    Cut(CutSettings, Option<f64>),
    /// These two come with the drawing's scale.
    Plot(PlotSettings, f64),
    Stitch(StitchSettings, f64),
}

enum Work {
    Cut(Vec<Job>),
    Plot(Job),
    Stitch(Design),
}

pub struct Plan {
    work: Work,
    /// The jobs with their engraving as lines.
    routes: Vec<Job>,
    /// One for each sheet, or else just one.
    pub scenes: Vec<Scene>,
    /// The first tool of each colour.
    pub tools: Vec<Tool>,
    pub warnings: Vec<Warning>,
}

#[derive(Default)]
pub struct Scene {
    pub sheet: Option<Color>,
    /// What is printed, and so only lies under the work.
    pub backdrop: Vec<Mark>,
    /// In the machine's order.
    pub marks: Vec<Mark>,
    pub bounds: Option<Rect>,
}

/// One straight move.
#[derive(Clone, Copy)]
pub struct Mark {
    pub ends: [Point; 2],
    pub look: Look,
}

#[derive(Clone, Copy)]
pub enum Look {
    Travel,
    /// With its width in millimetres.
    Line(Color32, f64),
    /// With the colours of its edges and its middle.
    Thread([Color32; 2]),
}

impl Request {
    pub fn of(settings: &MakeSettings) -> Self {
        match settings.process {
            Process::Cut => {
                Self::Cut(settings.cut.clone(), super::is_gcode(settings).then_some(settings.gcode.engraving_step))
            }
            Process::Plot => Self::Plot(settings.plot.clone(), settings.plot_scale),
            // The hoop changes no stitch.
            Process::Stitch => {
                Self::Stitch(StitchSettings { hoop: None, ..settings.stitch.clone() }, settings.stitch_scale)
            }
        }
    }

    pub fn plan(&self, mut picture: Picture) -> Result<Plan> {
        if let Self::Plot(_, scale) | Self::Stitch(_, scale) = *self {
            picture.transform(Affine::scale(scale));
        }
        let (work, routes) = match self {
            Self::Cut(settings, step) => {
                let jobs = machine::plan_cut(picture, settings, DEFAULT_TOLERANCE)?;
                let routes =
                    jobs.iter().map(|job| job.with_paint_as_lines(*step, DEFAULT_TOLERANCE)).collect::<Result<_>>()?;
                (Work::Cut(jobs), routes)
            }
            Self::Plot(settings, _) => {
                let job = machine::plan_plot(picture, settings, DEFAULT_TOLERANCE)?;
                (Work::Plot(job.clone()), vec![job])
            }
            Self::Stitch(settings, _) => {
                (Work::Stitch(machine::plan_stitches(&picture, settings, DEFAULT_TOLERANCE)?), Vec::new())
            }
        };
        let mut plan = Plan { work, routes, scenes: Vec::new(), tools: Vec::new(), warnings: Vec::new() };
        if let Work::Stitch(design) = &plan.work {
            (plan.scenes, plan.warnings) = (vec![Scene::of_design(design)], design.warnings.clone());
            return Ok(plan);
        }
        plan.scenes = plan.jobs().iter().zip(&plan.routes).map(|(job, route)| Scene::of_job(job, route)).collect();
        plan.warnings = plan.jobs().iter().flat_map(|job| job.warnings.clone()).collect();
        for stage in plan.routes.iter().flat_map(|route| &route.stages) {
            if plan.tools.iter().all(|tool| tool.color != stage.tool.color) {
                plan.tools.push(stage.tool.clone());
            }
        }
        Ok(plan)
    }
}

impl Plan {
    pub fn process(&self) -> Process {
        match self.work {
            Work::Cut(_) => Process::Cut,
            Work::Plot(_) => Process::Plot,
            Work::Stitch(_) => Process::Stitch,
        }
    }

    pub fn design(&self) -> Option<&Design> {
        if let Work::Stitch(design) = &self.work { Some(design) } else { None }
    }

    fn jobs(&self) -> &[Job] {
        match &self.work {
            Work::Cut(jobs) => jobs,
            Work::Plot(job) => std::slice::from_ref(job),
            Work::Stitch(_) => &[],
        }
    }

    pub fn summary(&self, settings: &MakeSettings, unit: Unit) -> String {
        let counted = |count: usize, noun: &str| format!("{count} {noun}{}", if count == 1 { "" } else { "s" });
        if let Some(design) = self.design() {
            let [width, height] = design.size();
            let (trims, colors) = (counted(design.trims(), "trim"), counted(design.threads.len(), "colour"));
            let stitches = design.stitches().count();
            return format!("{stitches} stitches, {trims}, {colors}, {} × {}", unit.number(width), unit.format(height));
        }
        let total = |of: &dyn Fn(&Job) -> f64| self.routes.iter().map(of).sum::<f64>();
        let paths = counted(self.routes.iter().flat_map(Job::paths).count(), "path");
        let [length, travel] = [total(&Job::length), total(&Job::travel)].map(|length| unit.format(length.round()));
        let minutes = total(&|job| settings.gcode.minutes(job));
        let time = if minutes < 1.5 { format!("{:.0} s", 60.0 * minutes) } else { format!("{minutes:.0} min") };
        format!("{paths}, {length} long, {travel} of travel, about {time}")
    }

    /// Why the file cannot be written yet.
    pub fn refusal(&self, settings: &MakeSettings) -> Option<String> {
        if let Some(design) = self.design() {
            return design.check(&settings.stitch).err().map(|error| error.to_string());
        }
        let lacks_power =
            |tool: &&Tool| tool.role != Role::Draw && Choice::for_tool(&settings.gcode.power, tool).is_none();
        let tool = self.tools.iter().find(lacks_power).filter(|_| super::is_gcode(settings))?;
        Some(format!("Set the laser's power for {}. It has no default.", tool.color))
    }

    /// Returns the files that were written, and what their format could not hold.
    pub fn write(&self, file: &FilePath, settings: &MakeSettings) -> Result<(Vec<PathBuf>, Notes)> {
        let options = WriteOptions::default();
        if let Some(design) = self.design() {
            return Ok((vec![file.to_owned()], machine::write_design(file, design, &options)?));
        }
        // Settings for colours that this job does not have are kept for another, and a pen has no power.
        let mut gcode = settings.gcode.clone();
        for choices in [&mut gcode.power, &mut gcode.feed, &mut gcode.passes] {
            choices.retain(|choice| {
                self.tools.iter().any(|tool| Choice::for_tool(std::slice::from_ref(choice), tool).is_some())
            });
        }
        if self.process() == Process::Plot {
            gcode.power.clear();
        }
        machine::write_jobs(file, self.jobs(), &gcode, &options)
    }
}

impl Scene {
    fn of_job(job: &Job, route: &Job) -> Self {
        let printed = job.paint.iter().filter(|_| job.is_printed).flat_map(|(_, paint)| paint.regions());
        let bounds = bounds_of(route.paths());
        let tolerance = FLATNESS * bounds.unwrap_or_default().size().max_side();
        let add = |path: &Path, look: Look, marks: &mut Vec<Mark>| {
            marks.extend(path.flatten(tolerance).windows(2).map(|pair| Mark { ends: [pair[0], pair[1]], look }));
        };
        let mut scene = Self { sheet: job.sheet, bounds, ..Self::default() };
        for region in printed {
            for ring in &region.paths {
                add(ring, Look::Line(color32(region.color()), 0.0), &mut scene.backdrop);
            }
        }
        for stage in &route.stages {
            let look = Look::Line(
                color32(stage.tool.color),
                if stage.tool.role == Role::Draw { stage.tool.width } else { 0.0 },
            );
            for path in &stage.paths {
                if let Some((start, _)) = path.ends() {
                    scene.travel_to(start);
                    add(path, look, &mut scene.marks);
                }
            }
        }
        scene
    }

    fn of_design(design: &Design) -> Self {
        let [low, high] = design.extent().map(|corner| design.place(corner));
        let bounds = Rect::from_points(low, high).inflate(STRAND_WIDTHS[0], STRAND_WIDTHS[0]);
        let mut scene = Self { bounds: Some(bounds), ..Self::default() };
        for thread in &design.threads {
            for strand in thread.strands() {
                let ends = strand.map(|stitch| design.place(stitch));
                if scene.marks.last().is_none_or(|last| last.ends[1] != ends[0]) {
                    scene.travel_to(ends[0]);
                }
                scene.marks.push(Mark { ends, look: Look::Thread(thread.shades(strand).map(color32)) });
            }
        }
        scene
    }

    fn travel_to(&mut self, start: Point) {
        let from = self.marks.last().map_or(start, |last| last.ends[1]);
        self.marks.push(Mark { ends: [from, start], look: Look::Travel });
    }
}
