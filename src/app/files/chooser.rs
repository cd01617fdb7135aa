//! Choosing a file: in the system's dialog, or in our own where there is none.

use std::path::{Path, PathBuf};
use std::time::{Duration, Instant};

use super::browser::Browser;
use super::file_name;
use crate::app::editor::dialog::{Dialog, Flow};
use crate::app::editor::{Editor, Question};
use crate::app::widgets;
use crate::app::work::Task;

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

    /// Work that shows the system's dialog. Some systems give a window's handle only on the UI thread.
    fn ask_system(&self, folder: &Path, editor: &Editor) -> impl FnOnce() -> Option<PathBuf> + Send + use<> {
        let mut dialog = rfd::FileDialog::new().set_title(self.title).set_directory(folder);
        if let Some(window) = &editor.window {
            dialog = dialog.set_parent(window);
        }
        for (name, extensions) in &self.filters {
            let either_case = extensions.iter().flat_map(|extension| [extension.to_string(), extension.to_uppercase()]);
            dialog = dialog.add_filter(*name, &either_case.collect::<Vec<_>>());
        }
        let name = self.name.clone();
        move || match name {
            Some(name) => dialog.set_file_name(name).save_file(),
            None => dialog.add_filter("All files", &["*"]).pick_file(),
        }
    }
}

/// Whether a file's extension is one of the filters'.
pub fn passes(file: &Path, filters: &[Filter]) -> bool {
    let mut extensions = filters.iter().flat_map(|(_, extensions)| *extensions);
    file.extension().is_some_and(|own| extensions.any(|extension| own.eq_ignore_ascii_case(extension)))
}

/// The system's dialog, which runs on a thread of its own.
struct SystemDialog {
    request: FileRequest,
    chosen: Option<Chosen>,
    /// The file, and how long the answer took.
    answer: Task<(Option<PathBuf>, Duration)>,
}

/// It holds the window while the system's dialog is open, with a way out in case that never appears.
impl Dialog for SystemDialog {
    fn title(&self) -> String {
        self.request.title.into()
    }

    fn ui(&mut self, ui: &mut egui::Ui, editor: &mut Editor) -> Flow {
        ui.set_width(320.0);
        ui.label("Choose a file in the system's dialog.");
        let gives_up = widgets::button_row(ui, |ui| ui.button("Choose here instead").clicked());
        let answer = self.answer.poll();
        let Some(chosen) = self.chosen.take_if(|_| gives_up || answer.is_some()) else { return Flow::Stay };
        match answer {
            Some(Ok((Some(file), _))) => self.request.conclude(file, true, chosen, editor),
            Some(Ok((None, took))) if took > QUICKER_THAN_A_PERSON => {}
            _ => editor.open_dialog(Browser::new(self.request.clone(), editor.starting_folder(), chosen)),
        }
        Flow::Close
    }
}

impl Editor {
    /// Lets the user choose a file, and calls `chosen` unless they cancel.
    pub fn choose_file(&mut self, request: FileRequest, chosen: impl FnOnce(PathBuf, &mut Self) + 'static) {
        let (folder, chosen) = (self.starting_folder(), Box::new(chosen));
        if !self.preferences.system_dialogs {
            return self.open_dialog(Browser::new(request, folder, chosen));
        }
        let ask = request.ask_system(&folder, self);
        let answer = Task::start(&self.ctx, move || {
            let started = Instant::now();
            Ok((ask(), started.elapsed()))
        });
        self.open_dialog(SystemDialog { request, chosen: Some(chosen), answer });
    }

    /// The folder of the drawing, or of the last file that was used, or the current one.
    fn starting_folder(&self) -> PathBuf {
        let files =
            self.file.iter().chain(&self.preferences.recent_files).filter_map(|file| std::path::absolute(file).ok());
        let mut folders = files.filter_map(|file| file.parent().map(Path::to_owned));
        folders.find(|folder| folder.is_dir()).or_else(|| std::env::current_dir().ok()).unwrap_or_default()
    }
}
