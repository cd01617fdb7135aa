//! The modal boxes. Each is an [`editor::dialog::Dialog`](crate::app::editor::dialog::Dialog).

mod export;
mod export_layout;
mod flattening;
mod import;
mod import_notes;
mod importing;
mod make;
mod paths;
mod preferences;
mod repeat;
mod reshaping;
mod thumbnail;
mod tints;
mod trace;
mod transfer;
#[cfg(test)]
mod transfer_tests;
mod trim;

pub use export::ExportDialog;
pub use import::ImportDialog;
pub use import_notes::import_notes_bar;
pub use make::make;
pub use paths::{offset, round_corners, simplify, smooth};
pub use preferences::PreferencesDialog;
pub use repeat::repeat;
pub use tints::shift_tints;
pub use trace::{choose_bitmap, trace_backdrop};
#[cfg(test)]
pub use transfer::import_file;
pub use transfer::{export, import, open_with_options, take_dropped};
pub use trim::trim;
