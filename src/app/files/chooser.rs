//! Choosing a file: in the system's dialog, or in our own where there is none.

use std::path::{Path, PathBuf};
use std::time::{Duration, Instant};

use super::browser::Browser;
use super::file_name;
use crate::app::dialogs::{self, Question};
use crate::app::editor::Editor;
use crate::app::jobs::Task;
use crate::app::widgets;

/// With no system dialog, rfd answers as it does for Cancel. But nobody cancels this quickly.
const QUICKER_THAN_A_PERSON: Duration = Duration::from_millis(600);

/// A kind of file: its name, and its extensions in lower case.
pub type Filter = (&'static str, &'static [&'static str]);
/// What to do with the chosen file.
pub(super) type Chosen = Box<dyn FnOnce(PathBuf, &mut Editor)>;

#[derive(Clone, Debug)]
pub struct FileRequest {
    pub(super) title: &'static str,
    pub(super) filters: Vec<Filter>,
    /// The name that is proposed for a file to write; `None` for a file to read.
    pub(super) name: Option<String>,
}

impl FileRequest {
    pub fn open(title: &'static str, filters: &[Filter]) -> Self {
        Self { title, filters: filters.to_vec(), name: None }
    }

    /// `stem` gets the first filter's first extension, as does a chosen name that no filter passes.
    pub fn save(title: &'static str, filters: &[Filter], stem: &str) -> Self {
        Self { name: Some(format!("{stem}.{}", filters[0].1[0])), ..Self::open(title, filters) }
    }

    /// Hands a chosen file on. It asks before replacing one, unless the system did so for `confirmed`.
    pub(super) fn conclude(&self, mut file: PathBuf, confirmed: bool, chosen: Chosen, editor: &mut Editor) {
        let renamed = self.name.is_some() && !passes(&file, &self.filters);
        if renamed {
            file.add_extension(self.filters[0].1[0]);
        }
        if self.name.is_none() || (confirmed && !renamed) || !file.exists() {
            return chosen(file, editor);
        }
        let text = format!("“{}” is there already.", file_name(&file));
        editor.open_dialog(Question::new("Replace the file?", text, &["Replace", "Cancel"], |answer, editor| {
            if answer == "Replace" {
                chosen(file, editor);
            }
        }));
    }

    fn ask_system(&self, folder: &Path) -> Option<PathBuf> {
        let mut dialog = rfd::FileDialog::new().set_title(self.title).set_directory(folder);
        for (name, extensions) in &self.filters {
            let either_case = extensions.iter().flat_map(|extension| [extension.to_string(), extension.to_uppercase()]);
            dialog = dialog.add_filter(*name, &either_case.collect::<Vec<_>>());
        }
        match &self.name {
            Some(name) => dialog.set_file_name(name).save_file(),
            None => dialog.add_filter("All files", &["*"]).pick_file(),
        }
    }
}

/// Whether a file's extension is one of the filters'.
pub(super) fn passes(file: &Path, filters: &[Filter]) -> bool {
    let mut extensions = filters.iter().flat_map(|(_, extensions)| *extensions);
    file.extension().is_some_and(|own| extensions.any(|extension| own.eq_ignore_ascii_case(extension)))
}

/// The system's dialog, which runs on a thread of its own.
pub struct SystemDialog {
    request: FileRequest,
    chosen: Chosen,
    /// The file, and how long the answer took.
    answer: Task<(Option<PathBuf>, Duration)>,
}

impl Editor {
    /// Lets the user choose a file, and calls `chosen` unless they cancel.
    pub fn choose_file(&mut self, request: FileRequest, chosen: impl FnOnce(PathBuf, &mut Self) + 'static) {
        let (folder, chosen) = (self.starting_folder(), Box::new(chosen));
        if !self.preferences.system_dialogs {
            return self.open_dialog(Browser::new(request, folder, chosen));
        }
        let asked = request.clone();
        let answer = Task::start(&self.ctx, move || {
            let started = Instant::now();
            Ok((asked.ask_system(&folder), started.elapsed()))
        });
        self.chooser = Some(SystemDialog { request, chosen, answer });
    }

    pub fn poll_chooser(&mut self) {
        let Some(answer) = self.chooser.as_ref().and_then(|dialog| dialog.answer.poll()) else { return };
        match answer {
            Ok((Some(file), _)) => {
                if let Some(SystemDialog { request, chosen, .. }) = self.chooser.take() {
                    request.conclude(file, true, chosen, self);
                }
            }
            Ok((None, took)) if took > QUICKER_THAN_A_PERSON => self.chooser = None,
            _ => self.fall_back(),
        }
    }

    /// Holds the window while the system's dialog is open, with a way out in case that never appears.
    pub fn show_chooser(&mut self) {
        let Some(dialog) = &self.chooser else { return };
        let modal = dialogs::modal(&self.ctx, "chooser", dialog.request.title, |ui| {
            ui.set_width(320.0);
            ui.label("Choose a file in the system's dialog.");
            widgets::button_row(ui, |ui| ui.button("Choose here instead").clicked())
        });
        if modal.inner {
            self.fall_back();
        }
    }

    fn fall_back(&mut self) {
        if let Some(SystemDialog { request, chosen, .. }) = self.chooser.take() {
            self.open_dialog(Browser::new(request, self.starting_folder(), chosen));
        }
    }

    /// The folder of the drawing, or of the last file that was used, or the current one.
    fn starting_folder(&self) -> PathBuf {
        let files =
            self.file.iter().chain(&self.preferences.recent_files).filter_map(|file| std::path::absolute(file).ok());
        let mut folders = files.filter_map(|file| file.parent().map(Path::to_owned));
        folders.find(|folder| folder.is_dir()).or_else(|| std::env::current_dir().ok()).unwrap_or_default()
    }
}
