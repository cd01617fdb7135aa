//! The editor.

mod scene;

/// Opens the window, on `file` if one is given, and returns when it closes.
pub fn run(_file: Option<std::path::PathBuf>) -> crate::base::Result<()> {
    todo!()
}
