//! The choices for cutting, which the command line, the editor and a saved drawing share.

use serde::{Deserialize, Serialize};

use crate::base::{Error, Result, typed};
use crate::toolpath::check_length;

/// Holds a part in 3 mm plywood, and snaps by hand.
const TAB_WIDTH: f64 = 1.0;
/// No machine leaves a narrower tab or bridge standing.
const NARROWEST: f64 = 0.01;

#[derive(Clone, Debug, PartialEq, clap::Args, Serialize, Deserialize)]
#[serde(default)]
pub struct CutSettings {
    /// A layer or colour that is cut through; the other lines are scores. By default all lines are
    #[arg(long, value_name = "SEL")]
    pub through: Vec<String>,
    /// The width of the cut. Closed through lines move half of it into the waste
    #[arg(long, value_name = "W", default_value_t, value_parser = typed::number)]
    pub kerf: f64,
    /// Clear inner corners for a round bit as wide as the kerf
    #[arg(long)]
    pub dogbone: bool,
    /// Leave this many gaps in each part's outer contour
    #[arg(long, value_name = "N", default_value_t)]
    pub tabs: u16,
    /// The width of the material that a tab leaves
    #[arg(long, value_name = "W", default_value_t = TAB_WIDTH, value_parser = typed::number)]
    pub tab_width: f64,
    /// Cut this far past the start of each closed line
    #[arg(long, value_name = "D", default_value_t, value_parser = typed::number)]
    pub overcut: f64,
    /// For a sticker: cut only one line, this far outside everything
    #[arg(long, value_name = "D", value_parser = typed::number)]
    pub border: Option<f64>,
    /// For a stencil: cut the paint out, and tie each island to the sheet by a bridge this wide
    #[arg(long, value_name = "W", value_parser = typed::number)]
    pub bridges: Option<f64>,
    /// Write a file for each colour, NAME-rrggbb.EXT, all in register
    #[arg(long)]
    pub sheets: bool,
    /// With --sheets, let each colour reach this far beneath the colours after it
    #[arg(long, value_name = "D", default_value_t, value_parser = typed::number)]
    pub trap: f64,
    /// Cut registration marks, the same on every sheet
    #[arg(long)]
    pub marks: bool,
    /// Cut a weeding box this far outside everything
    #[arg(long, value_name = "D", value_parser = typed::number)]
    pub weed: Option<f64>,
    /// Swap left and right, for heat-transfer vinyl or the back of glass
    #[arg(long)]
    pub mirror: bool,
    /// Move the cuts so that they start at the origin, as a knife or a laser must reach them all
    #[arg(long)]
    pub to_origin: bool,
}

impl Default for CutSettings {
    fn default() -> Self {
        Self {
            through: Vec::new(),
            kerf: 0.0,
            dogbone: false,
            tabs: 0,
            tab_width: TAB_WIDTH,
            overcut: 0.0,
            border: None,
            bridges: None,
            sheets: false,
            trap: 0.0,
            marks: false,
            weed: None,
            mirror: false,
            to_origin: false,
        }
    }
}

impl CutSettings {
    pub(super) fn check(&self) -> Result<()> {
        let lengths = [
            ("kerf", Some(self.kerf), 0.0),
            ("tabs' width", Some(self.tab_width), NARROWEST),
            ("overcut", Some(self.overcut), 0.0),
            ("border", self.border, 0.0),
            ("bridges' width", self.bridges, NARROWEST),
            ("trap", Some(self.trap), 0.0),
            ("weeding box's margin", self.weed, NARROWEST),
        ];
        for (name, length, least) in lengths {
            if let Some(length) = length {
                check_length(name, length, least)?;
            }
        }
        let refusal = if self.dogbone && self.kerf == 0.0 {
            "dogbones need a kerf, which is the width of the bit"
        } else if self.border.is_some() && (self.sheets || self.bridges.is_some() || !self.through.is_empty()) {
            "a border is the only cut, so it does not go with sheets, bridges or named through lines"
        } else if self.trap > 0.0 && !self.sheets {
            "a trap is for sheets"
        } else {
            return Ok(());
        };
        Err(Error::new(refusal))
    }
}
