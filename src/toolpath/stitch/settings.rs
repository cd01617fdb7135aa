//! The choices for stitching, which the command line, the editor and a saved drawing share.

use std::num::NonZeroUsize;

use serde::{Deserialize, Serialize};

use crate::base::{Error, Result, limits, typed};
use crate::picture::Color;

/// Covers the fabric with the usual 40-weight thread.
const SPACING: f64 = 0.25;
/// About what a row of stitches shrinks by at each end, on woven fabric.
const PULL: f64 = 0.2;
/// Closer rows break needles, and wider ones are no fill.
pub const SPACINGS: std::ops::RangeInclusive<f64> = 0.1..=3.0;
pub const PULLS: std::ops::RangeInclusive<f64> = 0.0..=1.0;

#[derive(Clone, Debug, PartialEq, clap::Args, Serialize, Deserialize)]
#[serde(default)]
pub struct StitchSettings {
    /// Use at most this many threads
    #[arg(long, value_name = "N", alias = "colours")]
    pub colors: Option<NonZeroUsize>,
    /// The distance between rows
    #[arg(long, value_name = "D", default_value_t = SPACING, value_parser = typed::number)]
    pub spacing: f64,
    /// Lengthen each row by this much at each end, against the pull of the thread
    #[arg(long, value_name = "D", default_value_t = PULL, value_parser = typed::number)]
    pub pull: f64,
    /// Refuse a design that is wider or taller than this
    #[arg(long, value_name = "WxH", value_parser = hoop)]
    pub hoop: Option<[f64; 2]>,
    /// The threads that the user has set, in sewing order. Any others follow them.
    #[arg(skip)]
    pub threads: Vec<ThreadSettings>,
}

#[derive(Clone, Copy, Debug, PartialEq, Serialize, Deserialize)]
pub struct ThreadSettings {
    pub color: Color,
    #[serde(default)]
    pub kind: Kind,
    /// Of its fills, in degrees. By default one that differs from its neighbours'.
    #[serde(default)]
    pub angle: Option<f64>,
    #[serde(default)]
    pub spacing: Option<f64>,
    #[serde(default)]
    pub is_skipped: bool,
}

/// How a colour's regions are sewn.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Serialize, Deserialize)]
#[serde(rename_all = "lowercase")]
pub enum Kind {
    /// By their width.
    #[default]
    Auto,
    Fill,
    Satin,
    /// Only along their outlines.
    Running,
}

impl Default for StitchSettings {
    fn default() -> Self {
        Self { colors: None, spacing: SPACING, pull: PULL, hoop: None, threads: Vec::new() }
    }
}

impl ThreadSettings {
    pub fn automatic(color: Color) -> Self {
        Self { color, kind: Kind::Auto, angle: None, spacing: None, is_skipped: false }
    }
}

impl StitchSettings {
    pub(super) fn check(&self) -> Result<()> {
        let spacings = self.threads.iter().filter_map(|thread| thread.spacing).chain([self.spacing]);
        let lengths = spacings.map(|spacing| ("spacing", spacing, SPACINGS)).chain([("pull", self.pull, PULLS)]);
        for (name, value, range) in lengths {
            if !range.contains(&value) {
                return Err(Error::new(format!(
                    "the {name} must be from {} to {} mm, not {value}",
                    range.start(),
                    range.end()
                )));
            }
        }
        self.threads.iter().filter_map(|thread| thread.angle).try_for_each(limits::check_coordinate)
    }
}

fn hoop(word: &str) -> Result<[f64; 2]> {
    let refusal = || Error::new("give a width and a height above zero, as in 100x100");
    let (width, height) = word.split_once(['x', 'X', '×']).ok_or_else(refusal)?;
    Some([typed::number(width)?, typed::number(height)?])
        .filter(|sides| sides.iter().all(|&side| side > 0.0))
        .ok_or_else(refusal)
}
