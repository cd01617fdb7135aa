//! The editor.
//!
//! [`editor::Editor`] is the state that all parts share. Tools, panels and dialogs read it and send
//! it commands; [`shell::Shell`] owns them and lays out the window.

mod actions;
mod canvas;
mod carry;
mod chrome;
mod clipboard;
mod comparison;
mod dialogs;
mod editor;
mod files;
mod font_picker;
#[cfg(test)]
mod frame_costs;
#[cfg(test)]
mod harness;
mod icons;
mod jobs;
mod lendable;
mod live;
mod memo;
mod messages;
#[cfg(test)]
mod monkey;
mod overlay;
mod panels;
mod pen;
mod picker;
mod preferences;
mod scene;
mod selection;
mod shell;
mod snap;
mod symmetry;
#[cfg(test)]
mod tests;
mod theme;
mod tools;
mod transforms;
mod units;
mod view;
mod widgets;

use std::path::PathBuf;

use crate::base::{Error, Result};
use shell::Shell;

/// Opens the window, on `file` if one is given, and returns when it closes.
pub fn run(file: Option<PathBuf>) -> Result<()> {
    // Some drivers offer no multisampling. Jagged edges are better than no window.
    open_window(file.clone(), 4).or_else(|first| open_window(file, 0).map_err(|_| first)).map_err(|cause| {
        Error::new(format!("cannot open a window: {cause}. The subcommands need no display: see `mapsketch --help`"))
    })
}

fn open_window(file: Option<PathBuf>, multisampling: u16) -> eframe::Result {
    let options = eframe::NativeOptions {
        viewport: viewport(),
        multisampling,
        // The stock menu takes Cmd+Q, and would quit without asking about unsaved work.
        #[cfg(target_os = "macos")]
        event_loop_builder: Some(Box::new(|builder| {
            winit::platform::macos::EventLoopBuilderExtMacOS::with_default_menu(builder, false);
        })),
        ..Default::default()
    };
    eframe::run_native(
        "mapsketch",
        options,
        Box::new(|creation| Ok(Box::new(Shell::new(&creation.egui_ctx, preferences::home(), file)))),
    )
}

fn viewport() -> egui::ViewportBuilder {
    egui::ViewportBuilder::default()
        .with_title("mapsketch")
        .with_app_id("mapsketch")
        .with_inner_size([1280.0, 800.0])
        .with_min_inner_size([720.0, 480.0])
        .with_icon(eframe::icon_data::from_png_bytes(include_bytes!("../../assets/mapsketch.png")).unwrap_or_default())
        .with_drag_and_drop(true)
}
