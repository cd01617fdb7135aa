//! The modal boxes. Each is an [`editor::dialog::Dialog`](crate::app::editor::dialog::Dialog).

mod export;
mod flattening;
mod import;
mod preferences;
mod transfer;
#[cfg(test)]
mod transfer_tests;
mod trim;

pub use export::ExportDialog;
pub use import::ImportDialog;
pub use preferences::PreferencesDialog;
#[cfg(test)]
pub use transfer::import_file;
pub use transfer::{export, import, take_dropped};
pub use trim::trim;
