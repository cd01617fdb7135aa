//! What the last file to come in lost, or had guessed for it.

use std::path::PathBuf;

/// They stay in the window until the user dismisses them, or opens another drawing.
pub struct ImportNotes {
    pub name: String,
    pub lines: Vec<String>,
    /// The file, if it was opened with no questions asked.
    pub file: Option<PathBuf>,
    /// In how many frames they have shown.
    pub frames: usize,
}

impl ImportNotes {
    /// `None` if there is nothing to say.
    pub fn of(name: String, mut lines: Vec<String>, file: Option<PathBuf>) -> Option<Self> {
        // A wrong size matters most, and only the first few lines show without scrolling.
        lines.sort_by_key(|line| !line.contains("--dpi") && !line.contains("--units"));
        (!lines.is_empty()).then_some(Self { name, lines, file, frames: 0 })
    }
}
