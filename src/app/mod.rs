//! The editor.
//!
//! Each folder uses only those above it in this list:
//!
//! ```text
//! widgets/     controls, icons, the theme, the view and the annotator; no knowledge of the editor
//! work/        tasks on other threads, previews and memos
//! editor/      the shared state, and the only code that changes the document: commands, gestures, jobs
//! files/       open, save, recovery and the file chooser
//! dialogs/     modal boxes
//! comparison/  the view that compares strokers
//! tools/       state machines that read the editor and emit requests
//! panels/      the side bar
//! actions/     menus and shortcuts
//! canvas/      the drawing on the screen, and the routing of input
//! shell/       the window, which owns all of the above
//! ```

mod actions;
mod canvas;
mod comparison;
mod dialogs;
mod editor;
mod files;
mod panels;
mod shell;
#[cfg(test)]
mod tests;
mod tools;
mod widgets;
mod work;

use std::path::PathBuf;

use crate::base::{Error, Result, memory};
use editor::preferences;
use shell::Shell;
#[cfg(test)]
use tests::harness;

/// Opens the window, on `file` if one is given, and returns when it closes.
pub fn run(file: Option<PathBuf>) -> Result<()> {
    open_window(file).map_err(|cause| {
        Error::new(format!("cannot open a window: {cause}. The subcommands need no display: see `mapsketch --help`"))
    })
}

fn open_window(file: Option<PathBuf>) -> eframe::Result {
    let options = eframe::NativeOptions {
        viewport: viewport(),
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
        Box::new(|creation| {
            let ctx = creation.egui_ctx.clone();
            memory::guard(move || ctx.request_repaint());
            let mut shell = Shell::new(&creation.egui_ctx, preferences::home(), file);
            shell.editor.window = creation.winit_window().cloned();
            Ok(Box::new(shell))
        }),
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
