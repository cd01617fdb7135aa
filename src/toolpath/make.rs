//! All that a drawing remembers of how it is to be made.

use serde::{Deserialize, Serialize};

use super::GcodeSettings;
use super::cut::CutSettings;
use super::plot::PlotSettings;
use super::stitch::StitchSettings;

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Serialize, Deserialize)]
#[serde(rename_all = "lowercase")]
pub enum Process {
    #[default]
    Cut,
    Plot,
    Stitch,
}

/// The names of these fields, and of those within them, are keys of the `.mapsketch` format.
/// A planner refuses values that it cannot use, so a drawing opens whatever they are.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[serde(default)]
pub struct MakeSettings {
    pub process: Process,
    /// An extension. One that the process does not have stands for its first format.
    pub format: String,
    pub cut: CutSettings,
    pub plot: PlotSettings,
    pub stitch: StitchSettings,
    pub gcode: GcodeSettings,
    /// How many times its own size the drawing is plotted, and stitched.
    pub plot_scale: f64,
    pub stitch_scale: f64,
}

impl Default for MakeSettings {
    fn default() -> Self {
        Self {
            process: Process::default(),
            format: String::new(),
            cut: CutSettings::default(),
            plot: PlotSettings::default(),
            stitch: StitchSettings::default(),
            gcode: GcodeSettings::default(),
            plot_scale: 1.0,
            stitch_scale: 1.0,
        }
    }
}
