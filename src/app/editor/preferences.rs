//! The settings that are remembered between runs.

use std::path::{Path, PathBuf};

use serde::{Deserialize, Serialize};
use serde_json::{Map, Value};

use super::snap::Snaps;
use crate::app::widgets::Unit;
use crate::app::widgets::theme::Theme;
use crate::base::{Error, Result, limits};
use crate::formats;
use crate::picture::{Cap, Color, Ink, Join, Pen};

const FILE_NAME: &str = "settings.json";
const MOST_RECENT_FILES: usize = 10;

#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[serde(default)]
pub struct Preferences {
    /// What the fill tool paints with.
    pub paint: Option<Color>,
    /// What new curves are drawn with, if they are `inked`.
    pub ink: Ink,
    pub inked: bool,
    /// The widest opening that a fill closes, in millimetres.
    pub gap: f64,
    /// How far the pencil's curve may stray from the pointer's trail, in points.
    pub smoothing: f64,
    /// Whether scaling a selection scales its ink too.
    pub scales_ink: bool,
    pub unit: Unit,
    pub theme: Theme,
    /// The size of the controls, on top of the system's own scale.
    pub interface_scale: f32,
    pub side_bar: bool,
    /// Whether the list of layers is unfolded.
    pub layers: bool,
    pub rulers: bool,
    pub guides: bool,
    /// Whether all edges without ink show, and not only those that nothing else would betray.
    pub bare_edges: bool,
    /// Whether the paper shows as a checkerboard, which tells empty from white.
    pub checkerboard: bool,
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
            scales_ink: false,
            unit: Unit::default(),
            theme: Theme::default(),
            interface_scale: 1.0,
            side_bar: true,
            layers: true,
            rulers: true,
            guides: true,
            bare_edges: false,
            checkerboard: false,
            grid: false,
            grid_step: 5.0,
            snaps: Snaps::default(),
            system_dialogs: true,
            recent_files: Vec::new(),
        }
    }
}

impl Preferences {
    /// The defaults stand in for each setting that is missing or makes no sense. A damaged file is
    /// first set aside, and the words that come with the settings then say where.
    pub fn load(home: &Path) -> Result<(Self, Option<String>)> {
        let file = home.join(FILE_NAME);
        let bytes = if file.exists() { formats::read_bytes(&file)? } else { Vec::new() };
        let (preferences, fault) = Self::salvage(&formats::decode_text(&bytes));
        let Some(fault) = fault else { return Ok((preferences, None)) };
        let mut names = (1..).map(|number| home.join(format!("settings-damaged-{number}.json")));
        let aside = names.find(|name| !name.exists()).unwrap_or_default();
        formats::write_atomically(&aside, &bytes)?;
        preferences.store(home)?;
        Ok((preferences, Some(format!("{FILE_NAME}: {fault}. The old file is kept as {}", aside.display()))))
    }

    /// All that makes sense in a file's text, and what is wrong with the rest.
    fn salvage(text: &str) -> (Self, Option<String>) {
        let settings: Map<String, Value> = match serde_json::from_str(text) {
            Ok(settings) => settings,
            Err(_) if text.trim().is_empty() => Map::new(),
            Err(cause) => return (Self::default(), Some(cause.to_string())),
        };
        let read = |settings: Map<_, _>| serde_json::from_value(Value::Object(settings)).ok().filter(Self::makes_sense);
        let (sound, unsound): (Map<_, _>, Map<_, _>) =
            settings.into_iter().partition(|setting| read(Map::from_iter([setting.clone()])).is_some());
        let names: Vec<_> = unsound.keys().map(|name| format!("`{name}`")).collect();
        let fault = (!names.is_empty()).then(|| format!("the default stands in for {}", names.join(" and ")));
        (read(sound).unwrap_or_default(), fault)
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
            && (0.0..=limits::COORDINATE).contains(&self.gap)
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

#[cfg(test)]
mod tests {
    use super::*;

    fn load(bytes: &[u8]) -> (Preferences, Option<String>, tempfile::TempDir) {
        let home = tempfile::tempdir().unwrap();
        std::fs::write(home.path().join(FILE_NAME), bytes).unwrap();
        let (preferences, warning) = Preferences::load(home.path()).unwrap();
        (preferences, warning, home)
    }

    #[test]
    fn settings_are_read_however_an_editor_saved_them() {
        let wanted = Preferences { unit: Unit::INCHES, recent_files: vec!["né.svg".into()], ..Default::default() };
        let text = serde_json::to_string_pretty(&wanted).unwrap().replace('\n', "\r\n").replace("  ", "\t");
        let marked = format!("\u{feff}{text}");
        let forms: [Vec<u8>; 5] = [
            text.clone().into(),
            marked.clone().into(),
            marked.encode_utf16().flat_map(u16::to_le_bytes).collect(),
            marked.encode_utf16().flat_map(u16::to_be_bytes).collect(),
            encoding_rs::WINDOWS_1252.encode(&text).0.into(),
        ];
        for bytes in forms {
            let (preferences, warning, _) = load(&bytes);
            assert_eq!((&preferences, warning), (&wanted, None));
        }
    }

    #[test]
    fn a_damaged_file_is_set_aside_and_its_sound_settings_stay() {
        for (text, named, unit) in [
            (r#"{"unit": "inches", "grid_step": 0, "theme": 7}"#, "`grid_step` and `theme`", Unit::INCHES),
            (r#"{"unit": "inches", "gri"#, "line 1", Unit::MILLIMETRES),
        ] {
            let (preferences, warning, home) = load(text.as_bytes());
            assert_eq!(preferences, Preferences { unit, ..Default::default() });
            assert!(warning.unwrap().contains(named));
            assert_eq!(std::fs::read_to_string(home.path().join("settings-damaged-1.json")).unwrap(), text);
            assert_eq!(Preferences::load(home.path()).unwrap(), (preferences, None));
        }
    }
}
