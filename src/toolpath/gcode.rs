//! The settings of a machine that takes G-code: feed, power and passes for each tool.

use std::str::FromStr;

use serde::{Deserialize, Serialize};

use super::{Job, Role, Tool};
use crate::base::{Error, Result, limits, typed};
use crate::picture::{Layer, Selector};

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
    pub fn is_laser(&self, tool: &Tool) -> bool {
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

    pub fn check(&self) -> Result<()> {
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
    pub fn unused_names(&self, jobs: &[Job]) -> Vec<&str> {
        let is_used = |choice: &Choice| jobs.iter().flat_map(|job| &job.stages).any(|stage| choice.names(&stage.tool));
        let choices = self.power.iter().chain(&self.feed).chain(&self.passes);
        choices.filter(|choice| !is_used(choice)).filter_map(|choice| choice.of.as_deref()).collect()
    }
}
