//! The window: it owns the editor, the tools and the panels, and lays them out.

mod chrome;

use std::panic::{AssertUnwindSafe, catch_unwind, resume_unwind};
use std::path::PathBuf;
use std::time::Duration;

use egui::{CentralPanel, Frame, Margin, Panel, Ui, ViewportCommand};

use crate::app::canvas::Canvas;
use crate::app::dialogs;
use crate::app::editor::preferences::Preferences;
use crate::app::editor::{Editor, dialog};
use crate::app::files::{self, Recovery};
use crate::app::panels::SideBar;
use crate::app::tools::Toolbox;
use crate::app::widgets::theme;
use crate::base::memory;

/// The least time between two writes of the settings, in seconds.
const STORE_INTERVAL: f64 = 2.0;
const NOT_REMEMBERED: &str = "settings will not be remembered";

pub struct Shell {
    pub editor: Editor,
    tools: Toolbox,
    side_bar: SideBar,
    canvas: Canvas,
    /// Where the settings are kept, if anywhere.
    home: Option<PathBuf>,
    stored: (Preferences, f64),
    recovery: Option<Recovery>,
    title: String,
}

impl Shell {
    pub fn new(ctx: &egui::Context, mut home: Option<PathBuf>, file: Option<PathBuf>) -> Self {
        theme::install(ctx);
        let recovery = home.as_deref().map(Recovery::new);
        let mut editor = Editor::new(ctx, Preferences::default());
        match home.as_deref().map(Preferences::load) {
            Some(Ok((preferences, warning))) => {
                editor.preferences = preferences;
                warning.into_iter().for_each(|warning| editor.messages.warn(warning));
            }
            Some(Err(error)) => {
                editor.messages.warn(error.at(NOT_REMEMBERED));
                home = None;
            }
            None => {}
        }
        let stored = (editor.preferences.clone(), 0.0);
        if let Some(file) = file {
            files::start_on(&mut editor, file);
        }
        Self {
            tools: Toolbox::default(),
            side_bar: SideBar::default(),
            canvas: Canvas::default(),
            title: String::new(),
            editor,
            home,
            stored,
            recovery,
        }
    }

    pub fn frame(&mut self, ui: &mut Ui) {
        let ctx = ui.ctx().clone();
        if ctx.input(|input| input.pointer.any_pressed()) {
            self.editor.end_adjusting();
        }
        self.editor.poll_jobs();
        self.canvas.begin_frame(&self.editor, &mut self.tools);
        self.lay_out(ui);
        if self.editor.jobs.is_empty() {
            dialog::show(&mut self.editor);
        }
        self.editor.show_progress();
        self.editor.messages.show(&ctx, self.editor.view.canvas());
        self.canvas.end_frame(&ctx);
        self.take_window_events(&ctx);
        self.follow_preferences(&ctx);
        self.set_title(&ctx);
        memory::rescue_if_wanted(|| {
            if let Some(recovery) = &mut self.recovery {
                recovery.rescue(&mut self.editor);
            }
            self.editor.messages.error("memory is running out: save your work, and start the editor again");
        });
        if let Some(recovery) = &mut self.recovery {
            recovery.offer(&mut self.editor);
            recovery.keep_up(&mut self.editor, self.tools.active().is_busy());
        }
    }

    fn lay_out(&mut self, ui: &mut Ui) {
        let Self { editor, tools, side_bar, canvas, .. } = self;
        let fill = ui.visuals().panel_fill;
        let frame = |x, y| Frame::NONE.fill(fill).inner_margin(Margin::symmetric(x, y));
        Panel::top("menus").frame(frame(8, 3)).show(ui, |ui| chrome::menu_bar(ui, editor, tools));
        Panel::bottom("status").frame(frame(10, 2)).exact_size(29.0).show(ui, |ui| {
            let of_panel = side_bar.active(editor).and_then(|panel| panel.hint(editor));
            let hint = editor.canvas_view.as_ref().map(|view| view.hint()).or(of_panel);
            let hint = hint.unwrap_or(tools.active().hint());
            chrome::status_line(ui, editor, hint, canvas.pointer(editor));
        });
        if editor.preferences.side_bar {
            Panel::right("side bar").frame(frame(10, 8)).resizable(false).exact_size(292.0).show(ui, |ui| {
                if let Some(mut view) = editor.canvas_view.take() {
                    egui::ScrollArea::vertical().auto_shrink(false).show(ui, |ui| view.side_bar(ui, editor));
                    editor.canvas_view.get_or_insert(view);
                } else {
                    side_bar.ui(ui, editor);
                }
            });
        }
        Panel::left("tools").frame(frame(5, 6)).resizable(false).exact_size(45.0).show(ui, |ui| {
            chrome::toolbar(ui, editor, tools);
        });
        editor.follow_layer();
        tools.follow(editor);
        Panel::top("options").frame(frame(10, 5)).show(ui, |ui| chrome::options_bar(ui, editor, tools));
        dialogs::import_notes_bar(ui, editor);
        match editor.canvas_view.take() {
            Some(mut view) => {
                CentralPanel::default_margins().show(ui, |ui| view.ui(ui, editor));
                editor.canvas_view.get_or_insert(view);
                canvas.take_keys(editor, tools);
            }
            None => drop(CentralPanel::no_frame().show(ui, |ui| canvas.ui(ui, editor, tools, side_bar))),
        }
    }

    /// Files dropped on the window, and its close button.
    fn take_window_events(&mut self, ctx: &egui::Context) {
        let editor = &mut self.editor;
        for file in ctx.input(|input| input.raw.dropped_files.clone()) {
            if editor.is_waiting() {
                let name = files::file_name(file.path());
                editor.messages.warn(format!("{name} was left out: drop it again when the editor is free"));
            } else {
                self.tools.finish(editor);
                dialogs::take_dropped(editor, file.path().to_owned());
            }
        }
        let asked = ctx.input(|input| input.viewport().close_requested());
        if asked && !editor.quitting {
            if editor.jobs.is_empty() {
                editor.dialogs.clear();
                self.tools.finish(editor);
                files::quit(editor);
            } else {
                editor.messages.warn("work is under way: wait for it or cancel it, then close the window");
            }
        }
        match (asked, editor.quitting) {
            (true, false) => ctx.send_viewport_cmd(ViewportCommand::CancelClose),
            (false, true) => ctx.send_viewport_cmd(ViewportCommand::Close),
            _ => {}
        }
    }

    fn set_title(&mut self, ctx: &egui::Context) {
        let title = format!("{}{} - mapsketch", if self.editor.is_modified() { "*" } else { "" }, self.editor.name);
        if title != self.title {
            ctx.send_viewport_cmd(ViewportCommand::Title(title.clone()));
            self.title = title;
        }
    }

    fn follow_preferences(&mut self, ctx: &egui::Context) {
        let preferences = &self.editor.preferences;
        ctx.set_theme(preferences.theme);
        ctx.set_zoom_factor(preferences.interface_scale);
        let now = ctx.input(|input| input.time);
        if *preferences == self.stored.0 || self.home.is_none() {
            return;
        }
        if now - self.stored.1 < STORE_INTERVAL || ctx.input(|input| input.pointer.any_down()) {
            ctx.request_repaint_after(Duration::from_secs_f64(STORE_INTERVAL));
        } else {
            self.store_preferences(now);
        }
    }

    fn store_preferences(&mut self, now: f64) {
        let Some(home) = self.home.as_deref().filter(|_| self.editor.preferences != self.stored.0) else { return };
        self.stored = (self.editor.preferences.clone(), now);
        if let Err(error) = self.stored.0.store(home) {
            self.editor.messages.warn(error.at(NOT_REMEMBERED));
            self.home = None;
        }
    }

    /// Ends the run. Unless the user chose to quit, unsaved work is kept for the next one.
    fn leave(&mut self) {
        match self.recovery.take() {
            Some(mut recovery) if self.editor.quitting => recovery.forget(),
            Some(mut recovery) => recovery.rescue(&mut self.editor),
            None => {}
        }
    }
}

impl eframe::App for Shell {
    fn ui(&mut self, ui: &mut Ui, _: &mut eframe::Frame) {
        if let Err(panic) = catch_unwind(AssertUnwindSafe(|| self.frame(ui))) {
            self.leave();
            resume_unwind(panic);
        }
    }

    fn on_exit(&mut self, _: Option<&eframe::glow::Context>) {
        self.store_preferences(0.0);
        self.leave();
    }
}

/// A panic may also strike between frames, while one is painted.
impl Drop for Shell {
    fn drop(&mut self) {
        if std::thread::panicking() {
            self.leave();
        }
    }
}
