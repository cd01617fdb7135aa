//! The settings that are remembered between runs.

use std::path::{Path, PathBuf};

use serde::{Deserialize, Serialize};

use super::snap::Snaps;
use super::theme::Theme;
use super::units::Unit;
use crate::base::{Error, Result};
use crate::formats;
use crate::style::{Cap, Color, Ink, Join, Paint, Pen};

const FILE_NAME: &str = "settings.json";
const MOST_RECENT_FILES: usize = 10;

#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[serde(default)]
pub struct Preferences {
    /// What the fill tool paints with.
    pub paint: Paint,
    /// What new curves are drawn with, if they are `inked`.
    pub ink: Ink,
    pub inked: bool,
    /// The widest opening that a fill closes, in millimetres.
    pub gap: f64,
    /// How far the pencil's curve may stray from the pointer's trail, in points.
    pub smoothing: f64,
    pub unit: Unit,
    pub theme: Theme,
    /// The size of the controls, on top of the system's own scale.
    pub interface_scale: f32,
    pub side_bar: bool,
    pub rulers: bool,
    /// Whether all edges without ink show, and not only those that nothing else would betray.
    pub bare_edges: bool,
    pub grid: bool,
    /// In millimetres.
    pub grid_step: f64,
    pub snaps: Snaps,
    /// If not, files are chosen in the editor's own dialog.
    pub system_dialogs: bool,
    /// Newest first.
    pub recent_files: Vec<PathBuf>,
}

impl Default for Preferences {
    fn default() -> Self {
        Self {
            paint: Some(Color::rgb(0xf2, 0x8c, 0x38)),
            ink: Ink {
                color: Color::BLACK,
                pen: Pen { width: 0.5, join: Join::Round, cap: Cap::Round, ..Pen::default() },
            },
            inked: true,
            gap: 0.5,
            smoothing: 3.0,
            unit: Unit::default(),
            theme: Theme::default(),
            interface_scale: 1.0,
            side_bar: true,
            rulers: true,
            bare_edges: false,
            grid: false,
            grid_step: 5.0,
            snaps: Snaps::default(),
            system_dialogs: true,
            recent_files: Vec::new(),
        }
    }
}

impl Preferences {
    /// The defaults stand in for a file that is missing or makes no sense.
    pub fn load(home: &Path) -> Self {
        let bytes = formats::read_bytes(&home.join(FILE_NAME)).unwrap_or_default();
        serde_json::from_str(&formats::decode_text(&bytes)).ok().filter(Self::makes_sense).unwrap_or_default()
    }

    pub fn store(&self, home: &Path) -> Result<()> {
        std::fs::create_dir_all(home).map_err(|cause| Error::new(cause).at(home.display()))?;
        formats::write_atomically(&home.join(FILE_NAME), &serde_json::to_vec_pretty(self).map_err(Error::new)?)
    }

    /// Puts a file at the top of the recent ones.
    pub fn remember(&mut self, file: &Path) {
        // JSON cannot hold a name that is not Unicode.
        let Some(file) = std::path::absolute(file).ok().filter(|file| file.to_str().is_some()) else { return };
        self.recent_files.retain(|known| *known != file);
        self.recent_files.insert(0, file);
        self.recent_files.truncate(MOST_RECENT_FILES);
    }

    fn makes_sense(&self) -> bool {
        self.ink.pen.check().is_ok()
            && self.gap >= 0.0
            && self.smoothing > 0.0
            && self.grid_step > 0.0
            && (0.5..=3.0).contains(&self.interface_scale)
    }
}

/// The folder for settings and recovery files: `MAPSKETCH_HOME`, or the system's usual one.
pub fn home() -> Option<PathBuf> {
    let usual = || Some(directories::ProjectDirs::from("", "", "mapsketch")?.config_local_dir().to_owned());
    std::env::var_os("MAPSKETCH_HOME").filter(|folder| !folder.is_empty()).map(PathBuf::from).or_else(usual)
}
