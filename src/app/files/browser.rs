//! Our own file dialog.

use std::path::{Path, PathBuf};

use egui::text::{CCursor, CCursorRange};
use egui::{Button, Frame, Label, ScrollArea, TextEdit, Ui};

use super::chooser::{Chosen, FileRequest, passes};
use super::file_name;
use crate::app::editor::Editor;
use crate::app::editor::dialog::{Dialog, Flow, entered};
use crate::app::widgets::{self, icons};

const ROW_HEIGHT: f32 = 22.0;

pub(super) struct Browser {
    request: FileRequest,
    chosen: Option<Chosen>,
    folder: PathBuf,
    /// Folders first, each with `true`.
    entries: Vec<(bool, PathBuf)>,
    /// A name in the folder, or a whole path.
    name: String,
    all_files: bool,
    problem: Option<String>,
    wants_focus: bool,
}

impl Browser {
    pub fn new(request: FileRequest, folder: PathBuf, chosen: Chosen) -> Self {
        let mut browser = Self {
            name: request.name.clone().unwrap_or_default(),
            request,
            chosen: Some(chosen),
            folder: folder.clone(),
            entries: Vec::new(),
            all_files: false,
            problem: None,
            wants_focus: true,
        };
        browser.enter(folder);
        browser
    }

    fn enter(&mut self, folder: PathBuf) {
        let listing = match std::fs::read_dir(&folder) {
            Ok(listing) => listing,
            Err(cause) => return self.problem = Some(format!("{}: {cause}", folder.display())),
        };
        let shown = |(is_folder, path): &(bool, PathBuf)| {
            self.all_files || !file_name(path).starts_with('.') && (*is_folder || passes(path, &self.request.filters))
        };
        self.entries = listing.flatten().map(|entry| (entry.path().is_dir(), entry.path())).filter(shown).collect();
        self.entries.sort_by_cached_key(|(is_folder, path)| (!is_folder, file_name(path).to_lowercase()));
        (self.folder, self.problem, self.wants_focus) = (folder, None, true);
    }

    fn folder_bar(&mut self, ui: &mut Ui) {
        if widgets::icon_button(ui, icons::UP, "Folder above", false).clicked()
            && let Some(parent) = self.folder.parent()
        {
            self.enter(parent.to_owned());
        }
        if let Some(home) = std::env::home_dir()
            && ui.button("Home").clicked()
        {
            self.enter(home);
        }
        ui.add(Label::new(self.folder.display().to_string()).truncate());
    }

    /// Returns the file that was double-clicked, or the folder that was clicked.
    fn list(&mut self, ui: &mut Ui) -> Option<PathBuf> {
        let mut opened = None;
        let height = (ui.ctx().content_rect().height() - 280.0).clamp(110.0, 300.0);
        ui.spacing_mut().item_spacing.y = 0.0;
        ui.set_height(height);
        let area = ScrollArea::vertical().id_salt(&self.folder).max_height(height).auto_shrink(false);
        area.show_rows(ui, ROW_HEIGHT, self.entries.len(), |ui, rows| {
            ui.spacing_mut().button_padding.x = 28.0;
            for (is_folder, path) in &self.entries[rows] {
                let name = file_name(path);
                let button = Button::selectable(name == self.name, name.as_str()).right_text("").truncate();
                let row = ui.add(button.min_size(egui::vec2(ui.available_width(), ROW_HEIGHT))).accessible_name(&name);
                let place = egui::Rect::from_center_size(
                    row.rect.left_center() + egui::vec2(14.0, 0.0),
                    egui::Vec2::splat(16.0),
                );
                let icon = if *is_folder { icons::FOLDER } else { icons::FILE };
                icon.paint(ui.painter(), place, ui.visuals().weak_text_color());
                if row.clicked() && (*is_folder != row.double_clicked()) {
                    opened = Some(path.clone());
                } else if row.clicked() && !is_folder {
                    self.name = name;
                }
            }
        });
        opened
    }

    fn name_field(&mut self, ui: &mut Ui) {
        let mut field =
            TextEdit::singleline(&mut self.name).margin(egui::vec2(6.0, 3.0)).desired_width(f32::INFINITY).show(ui);
        if std::mem::take(&mut self.wants_focus) || ui.is_sizing_pass() {
            self.wants_focus = ui.is_sizing_pass();
            // What is typed next replaces the name.
            let all = CCursorRange::two(CCursor::new(0), CCursor::new(self.name.chars().count()));
            field.state.cursor.set_char_range(Some(all));
            field.state.store(ui.ctx(), field.response.id);
            field.response.request_focus();
        }
    }

    fn typed_path(&self) -> PathBuf {
        let typed = Path::new(self.name.trim());
        match (typed.strip_prefix("~"), std::env::home_dir()) {
            (Ok(rest), Some(home)) => home.join(rest),
            _ => self.folder.join(typed),
        }
    }

    fn take(&mut self, path: PathBuf, editor: &mut Editor) -> Flow {
        if path.is_dir() {
            if path == self.typed_path() {
                self.name = self.request.name.clone().unwrap_or_default();
            }
            self.enter(path);
            return Flow::Stay;
        }
        let needed = if self.request.name.is_some() { path.parent().unwrap_or(&path) } else { &path };
        if !needed.exists() {
            (self.problem, self.wants_focus) = (Some(format!("There is no {}", needed.display())), true);
            return Flow::Stay;
        }
        if let Some(chosen) = self.chosen.take() {
            self.request.conclude(path, false, chosen, editor);
        }
        Flow::Close
    }
}

impl Dialog for Browser {
    fn title(&self) -> String {
        self.request.title.into()
    }

    fn ui(&mut self, ui: &mut Ui, editor: &mut Editor) -> Flow {
        ui.set_width(520.0);
        ui.horizontal(|ui| self.folder_bar(ui));
        let frame = Frame::group(ui.style()).fill(ui.visuals().extreme_bg_color).inner_margin(4);
        let opened = frame.show(ui, |ui| self.list(ui)).inner;
        widgets::row(ui, "File name", |ui| self.name_field(ui));
        if let Some(problem) = &self.problem {
            ui.colored_label(ui.visuals().error_fg_color, problem);
        }
        let verb = if self.request.name.is_some() { "Save here" } else { "Open this" };
        let (accepted, cancelled) = widgets::button_row(ui, |ui| {
            let answers = (widgets::primary_button(ui, verb).clicked(), ui.button("Cancel").clicked());
            if ui.checkbox(&mut self.all_files, "Show all files").changed() {
                self.enter(self.folder.clone());
            }
            answers
        });
        match opened.or_else(|| (accepted || entered(ui)).then(|| self.typed_path())) {
            Some(path) => self.take(path, editor),
            None if cancelled => Flow::Close,
            None => Flow::Stay,
        }
    }
}
