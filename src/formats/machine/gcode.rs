//! G-code out, in the dialect of GRBL 1.1, for lasers and pen plotters.

use std::f64::consts::PI;
use std::str::FromStr;

use serde::{Deserialize, Serialize};

use crate::base::typed::{self, decimal, quoted};
use crate::base::{Error, Result, limits};
use crate::geometry::biarc::to_arcs;
use crate::geometry::{CircularArc, Path, Point, Segment};
use crate::picture::{Layer, Selector};
use crate::toolpath::{Job, Role, Tool};

/// In mm/min. Slow enough for any machine.
const CUT_FEED: f64 = 600.0;
const PEN_FEED: f64 = 2000.0;
/// What the estimate of time takes for a rapid move, in mm/min, and for each start of a path, in minutes.
const RAPID_FEED: f64 = 4000.0;
const START_TIME: f64 = 0.2 / 60.0;
/// GRBL's own default for `$30`.
const FULL_POWER: u32 = 1000;
const PEN_UP: f64 = 3.0;
/// About the width of a laser's spot.
const ENGRAVING_STEP: f64 = 0.1;
const MOST_PASSES: f64 = 100.0;
/// Numbers are written to a micrometre.
const PLACES: usize = 3;
/// An arc that strays less than this from its chord is a line. Rounded, a shorter one could pass for a full circle.
const FLAT: f64 = 0.002;
/// How long a servo takes to move the pen, in seconds.
const SERVO_DWELL: f64 = 0.2;
/// GRBL reads lines of up to 80 characters.
const LONGEST_NAME: usize = 32;

/// A number for all tools, or as `SEL=NUMBER` for a layer or a colour.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub struct Choice {
    pub of: Option<String>,
    pub value: f64,
}

impl FromStr for Choice {
    type Err = Error;

    fn from_str(word: &str) -> Result<Self> {
        let (of, number) = word.rsplit_once('=').map_or((None, word), |(of, number)| (Some(of.to_owned()), number));
        Ok(Self { of, value: typed::number(number)? })
    }
}

impl Choice {
    fn names(&self, tool: &Tool) -> bool {
        self.of.as_ref().is_some_and(|of| Selector::new(of).takes(&Layer::named(&tool.layer), tool.color))
    }

    /// The last choice that names the tool, or else the last that is for all.
    pub fn for_tool(choices: &[Self], tool: &Tool) -> Option<f64> {
        let named = choices.iter().rfind(|choice| choice.names(tool));
        named.or_else(|| choices.iter().rfind(|choice| choice.of.is_none())).map(|choice| choice.value)
    }
}

#[derive(Clone, Debug, PartialEq, clap::Args, Serialize, Deserialize)]
#[command(next_help_heading = "G-code")]
#[serde(default)]
pub struct GcodeSettings {
    /// The laser's power in percent, for all or for a layer or colour. It has no default
    #[arg(long, value_name = "[SEL=]P")]
    pub power: Vec<Choice>,
    /// The speed in mm/min: by default 600 for a laser and 2000 for a pen
    #[arg(long, value_name = "[SEL=]F")]
    pub feed: Vec<Choice>,
    /// How often each path is followed
    #[arg(long, value_name = "[SEL=]N")]
    pub passes: Vec<Choice>,
    /// The S value of full power, which is GRBL's $30
    #[arg(long, value_name = "S", default_value_t = FULL_POWER)]
    pub full_power: u32,
    /// The distance between the lines that engrave paint
    #[arg(long, value_name = "D", default_value_t = ENGRAVING_STEP, value_parser = typed::number)]
    pub engraving_step: f64,
    /// The height of a raised pen
    #[arg(long, value_name = "Z", default_value_t = PEN_UP, value_parser = typed::number)]
    pub pen_up: f64,
    /// The height of a pen that draws
    #[arg(long, value_name = "Z", default_value_t, value_parser = typed::number)]
    pub pen_down: f64,
    /// The pen is on a servo: --pen-up and --pen-down are S values for M3
    #[arg(long)]
    pub servo: bool,
}

impl Default for GcodeSettings {
    fn default() -> Self {
        Self {
            power: Vec::new(),
            feed: Vec::new(),
            passes: Vec::new(),
            full_power: FULL_POWER,
            engraving_step: ENGRAVING_STEP,
            pen_up: PEN_UP,
            pen_down: 0.0,
            servo: false,
        }
    }
}

impl GcodeSettings {
    /// A plot is for a pen, unless it is given a power.
    fn is_laser(&self, tool: &Tool) -> bool {
        tool.role != Role::Draw || !self.power.is_empty()
    }

    pub fn feed_of(&self, tool: &Tool) -> f64 {
        Choice::for_tool(&self.feed, tool).unwrap_or(if self.is_laser(tool) { CUT_FEED } else { PEN_FEED })
    }

    pub fn passes_of(&self, tool: &Tool) -> f64 {
        Choice::for_tool(&self.passes, tool).unwrap_or(1.0)
    }

    /// About how long the job takes, without the time for speeding up and slowing down.
    pub fn minutes(&self, job: &Job) -> f64 {
        let mut minutes = job.travel() / RAPID_FEED;
        for stage in &job.stages {
            let once = stage.paths.iter().map(|path| path.length() / self.feed_of(&stage.tool) + START_TIME);
            minutes += self.passes_of(&stage.tool) * once.sum::<f64>();
        }
        minutes
    }

    pub(super) fn check(&self) -> Result<()> {
        let all = |choices: &[Choice], holds: fn(f64) -> bool| choices.iter().all(|choice| holds(choice.value));
        let refusal = if !all(&self.power, |power| (0.0..=100.0).contains(&power)) {
            "a power is a percentage, from 0 to 100"
        } else if !all(&self.feed, |feed| (1.0..=1e6).contains(&feed)) {
            "a feed is from 1 to 1000000 mm/min"
        } else if !all(&self.passes, |passes| (1.0..=MOST_PASSES).contains(&passes) && passes.fract() == 0.0) {
            "the passes are a whole number from 1 to 100"
        } else if self.full_power == 0 {
            "the S value of full power must be above zero"
        } else if !(0.01..=limits::COORDINATE).contains(&self.engraving_step) {
            "the engraving step must be 0.01 mm or more"
        } else if self.pen_up == self.pen_down {
            "the pen's up and down positions are the same"
        } else if self.servo && self.pen_up.min(self.pen_down) < 0.0 {
            "a servo's S values cannot be negative"
        } else {
            return Ok(());
        };
        Err(Error::new(refusal))
    }

    /// The names among the choices that no tool of the jobs answers to.
    pub(super) fn unused_names(&self, jobs: &[Job]) -> Vec<&str> {
        let is_used = |choice: &Choice| jobs.iter().flat_map(|job| &job.stages).any(|stage| choice.names(&stage.tool));
        let choices = self.power.iter().chain(&self.feed).chain(&self.passes);
        choices.filter(|choice| !is_used(choice)).filter_map(|choice| choice.of.as_deref()).collect()
    }
}

/// The job's stages in millimetres, from the drawing's origin.
pub fn write(job: &Job, settings: &GcodeSettings, tolerance: f64) -> Result<Vec<u8>> {
    let mut out = Writer { text: String::new(), lines: 0 };
    out.line("; mapsketch, for GRBL 1.1\nG21 G90 G17 G94\nM5");
    let pen_to = |height: f64| match settings.servo {
        true => format!("M3 S{}\nG4 P{SERVO_DWELL}", number(height)),
        false if height == settings.pen_up => format!("G0 Z{}", number(height)),
        false => format!("G1 Z{}", number(height)),
    };
    let (pens, mut held) = (job.colors(), None);
    for stage in &job.stages {
        let tool = &stage.tool;
        let pen = pens.iter().position(|&color| color == tool.color).unwrap_or(0) + 1;
        out.line(format!("; {} {pen} {} {}", tool.role.name(), tool.color, as_comment(&tool.layer)).trim_end());
        let [start, stop] = if settings.is_laser(tool) {
            let power = Choice::for_tool(&settings.power, tool).ok_or_else(|| no_power(tool))?;
            // M4 dims the beam as the head slows. Switching it off for each move is safe outside laser mode too.
            [format!("M4 S{}", number((power / 100.0 * f64::from(settings.full_power)).round())), "M5".to_owned()]
        } else {
            out.line(&pen_to(settings.pen_up));
            if held.replace(pen).is_some_and(|last| last != pen) {
                out.line(&format!("M0 ; change to pen {pen}"));
            }
            [pen_to(settings.pen_down), pen_to(settings.pen_up)]
        };
        out.line(&format!("F{}", number(settings.feed_of(tool))));
        // All passes of a path come together, so that inner contours are through before outer ones begin.
        for path in &stage.paths {
            let Some((first, _)) = path.ends() else { continue };
            for _ in 0..settings.passes_of(tool) as usize {
                out.line(&format!("G0 {}\n{start}", place(first)));
                out.follow(path, tolerance);
                out.line(&stop);
                limits::CHORDS.check(out.lines)?;
            }
        }
    }
    out.line("M2");
    Ok(out.text.into_bytes())
}

fn no_power(tool: &Tool) -> Error {
    let layer = if tool.layer.is_empty() { String::new() } else { format!(" on layer {}", quoted(&tool.layer)) };
    Error::new(format!(
        "the laser's power has no default, and none is set for {}{layer}: give --power PERCENT, or --power '{}=PERCENT'",
        tool.color, tool.color
    ))
}

/// GRBL acts on `!`, `~`, `?` and bytes above 127 even inside a comment, so only plain characters pass.
fn as_comment(name: &str) -> String {
    let plain = |c: char| if c.is_ascii_alphanumeric() || " -_.#".contains(c) { c } else { '_' };
    name.chars().take(LONGEST_NAME).map(plain).collect()
}

fn number(value: f64) -> String {
    decimal(value, PLACES)
}

fn place(p: Point) -> String {
    format!("X{} Y{}", number(p.x), number(p.y))
}

fn rounded(p: Point) -> Point {
    let scale = 10_f64.powi(PLACES as i32);
    ((p.to_vec2() * scale).round() / scale).to_point()
}

struct Writer {
    text: String,
    lines: usize,
}

impl Writer {
    fn line(&mut self, line: &str) {
        self.text.extend([line, "\n"]);
        self.lines += 1;
    }

    fn follow(&mut self, path: &Path, tolerance: f64) {
        for piece in path.segments.iter().flat_map(|segment| to_arcs(segment, tolerance)) {
            // The ends of half a turn or less fix its centre well.
            let count = if matches!(&piece, Segment::Arc(arc) if arc.sweep.abs() > PI + 1e-9) { 2 } else { 1 };
            for part in piece.divided(count) {
                let (from, to) = (rounded(part.start()), rounded(part.end()));
                // GRBL refuses an arc whose ends differ in radius, so the centre comes from the ends as written.
                let arc = match part {
                    Segment::Arc(arc) if arc.radius * (1.0 - (arc.sweep / 2.0).cos()) > FLAT => {
                        CircularArc::between(from, to, arc.sweep)
                    }
                    _ => None,
                };
                match arc {
                    Some(arc) => {
                        let (code, spoke) = (if arc.sweep > 0.0 { 3 } else { 2 }, arc.center - from);
                        self.line(&format!("G{code} {} I{} J{}", place(to), number(spoke.x), number(spoke.y)));
                    }
                    None => self.line(&format!("G1 {}", place(to))),
                }
            }
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::picture::Color;
    use crate::toolpath::Stage;

    fn job(layer: &str, role: Role) -> Job {
        let stage = |color| Stage {
            tool: Tool { layer: layer.into(), color, role, width: 0.1 },
            paths: vec![Path::circle((10.0, 10.0).into(), 5.0)],
        };
        Job { stages: vec![stage(Color::rgb(255, 0, 0)), stage(Color::BLACK)], ..Job::default() }
    }

    fn text(job: &Job, settings: &GcodeSettings) -> Result<String> {
        write(job, settings, 0.005).map(|bytes| String::from_utf8(bytes).unwrap())
    }

    #[test]
    fn every_colour_needs_a_power_and_gets_its_own() {
        let choices = |words: &[&str]| words.iter().map(|word| word.parse().unwrap()).collect();
        let mut settings = GcodeSettings { power: choices(&["red=80"]), ..GcodeSettings::default() };
        assert!(text(&job("", Role::Through), &settings).unwrap_err().to_string().contains("#000000"));
        (settings.power, settings.passes) = (choices(&["red=80", "10"]), choices(&["black=2"]));
        let code = text(&job("", Role::Through), &settings).unwrap();
        assert!(code.contains("G0 X15 Y10\nM4 S800\nG3 X5 Y10 I-5 J0\nG3 X15 Y10 I5 J0\nM5\n"), "{code}");
        assert_eq!(code.matches("M4 S100\n").count(), 2);
    }

    #[test]
    fn a_name_stays_a_comment_and_a_plot_pauses_between_pens() {
        let code = text(&job("a)\nM3 S999!~?é", Role::Draw), &GcodeSettings::default()).unwrap();
        assert!(code.is_ascii() && !code.contains(['!', '~', '?', ')']));
        assert!(code.lines().all(|line| !line.contains("S999") || line.starts_with(';')));
        assert_eq!(code.lines().filter(|line| line.starts_with("M0")).count(), 1);
    }
}
