//! New, open, save and quit. None of them drops unsaved work without asking.

mod browser;
mod chooser;
mod examples;
pub mod photo;
mod recovery;
#[cfg(test)]
mod tests;

use std::path::{Path, PathBuf};
use std::sync::Arc;

use kurbo::Size;

pub use chooser::{FileRequest, Filter, passes};
pub use examples::examples_menu;
pub use recovery::Recovery;

use crate::app::editor::{Editor, ImportNotes, OnDisk, PanelId, Question};
use crate::app::work::survive;
use crate::base::Result;
use crate::document::{Backdrop, Command, Document, Layer};
use crate::formats::{self, Format, Input, OffPage, ReadOptions, Strokes, WriteOptions};
use crate::geometry::Rect;
use crate::picture::Notes;
use crate::trace::Bitmap;

pub const DRAWINGS: Filter = ("mapsketch drawings", &["mapsketch"]);
pub const READABLE: Filter = ("Drawings and pictures", formats::INPUT_EXTENSIONS);
pub const PHOTOS: Filter = ("Bitmaps", &Bitmap::EXTENSIONS);
/// A drawing of fewer links is saved at once, so that the next key is not lost to a progress box.
const LINKS_SAVED_AT_ONCE: usize = 20_000;

/// Opens the file named on the command line, or makes it the place to save if it is not there yet.
pub fn start_on(editor: &mut Editor, file: PathBuf) {
    if matches!(file.try_exists(), Ok(false)) {
        editor.on_disk = Some(OnDisk::of(&file));
        (editor.name, editor.file) = (stem(&file), Some(file));
    } else {
        load(editor, file);
    }
}

pub fn new(editor: &mut Editor) {
    when_safe(editor, |editor| editor.set_document(Document::default(), "Untitled".into(), None));
}

pub fn open(editor: &mut Editor) {
    editor.choose_file(FileRequest::open("Open", &[READABLE]), |file, editor| open_file(editor, file));
}

pub fn open_file(editor: &mut Editor, file: PathBuf) {
    when_safe(editor, |editor| load(editor, file));
}

pub fn recent_menu(ui: &mut egui::Ui, editor: &mut Editor) {
    if editor.preferences.recent_files.is_empty() {
        ui.weak("No files yet");
    }
    for file in editor.preferences.recent_files.clone() {
        if ui.button(file_name(&file)).on_hover_text(file.display().to_string()).clicked() {
            open_file(editor, file);
        }
    }
}

/// Whether the drawing has no edge and no picture to trace.
pub fn is_blank(document: &Document) -> bool {
    link_count(document) == 0 && document.settings().backdrop.is_none()
}

fn link_count(document: &Document) -> usize {
    document.layers().iter().map(|layer| layer.map.link_count()).sum()
}

/// People park parts beside the page, and expect to find them there.
pub fn opening_options() -> ReadOptions {
    ReadOptions { off_page: OffPage::Keep, ..ReadOptions::default() }
}

/// Reads a file as a drawing, and says whether it was one of ours.
fn read(file: &Path) -> Result<(Document, Notes, bool)> {
    let input = formats::read(file, &opening_options())?;
    let ours = matches!(input, Input::Document(_));
    let (document, notes) =
        input.into_document(&stem(file), Strokes::Auto).map_err(|error| error.at(file.display()))?;
    Ok((document, notes, ours))
}

/// Save never writes over a picture of another format, which could not hold all that is drawn.
fn load(editor: &mut Editor, file: PathBuf) {
    let (source, on_disk) = (file.clone(), OnDisk::of(&file));
    editor.spawn(
        format!("Opening {}", file_name(&file)),
        move || read(&source),
        move |(document, notes, ours), editor| {
            editor.preferences.remember(&file);
            editor.set_document(document, stem(&file), ours.then(|| file.clone()));
            editor.on_disk = Some(on_disk);
            editor.import_notes = ImportNotes::of(file_name(&file), notes.lines(), (!ours).then_some(file));
        },
    );
}

/// Puts layers on top of the drawing, in one undo step, and brings them into view.
pub fn add_layers(editor: &mut Editor, layers: Vec<Layer>) {
    editor.close_view();
    editor.apply(Command::Batch(layers.into_iter().map(|layer| Command::AddLayer(Box::new(layer))).collect()));
    editor.fit();
}

/// Shows what a reader or writer had to approximate or leave out.
pub fn tell(editor: &mut Editor, notes: &Notes) {
    if !notes.lines().is_empty() {
        editor.messages.warn(notes.lines().join("\n"));
    }
}

pub fn save(editor: &mut Editor) {
    save_then(editor, editor.file.clone(), |_| {});
}

pub fn save_as(editor: &mut Editor) {
    save_then(editor, None, |_| {});
}

/// Saves to `file`, or asks where. `next` runs only if the drawing was saved without a warning.
fn save_then(editor: &mut Editor, file: Option<PathBuf>, next: impl FnOnce(&mut Editor) + 'static) {
    match file {
        Some(file) if editor.on_disk.as_ref().is_some_and(|known| known.has_changed(&file)) => {
            let text = format!(
                "Another program has written “{}” since you opened or saved it. Replacing it loses those changes.",
                file_name(&file)
            );
            let answered = |answer: &str, editor: &mut Editor| match answer {
                "Save as…" => save_elsewhere(editor, next),
                "Replace" => write(editor, file, next),
                _ => {}
            };
            editor.open_dialog(Question::new(
                "The file has changed",
                text,
                &["Save as…", "Replace", "Cancel"],
                answered,
            ));
        }
        Some(file) => write(editor, file, next),
        None => save_elsewhere(editor, next),
    }
}

fn save_elsewhere(editor: &mut Editor, next: impl FnOnce(&mut Editor) + 'static) {
    editor.choose_file(FileRequest::save("Save", &[DRAWINGS], &editor.name), |file, editor| write(editor, file, next));
}

fn write(editor: &mut Editor, file: PathBuf, next: impl FnOnce(&mut Editor) + 'static) {
    let (revision, target) = (editor.document.revision(), file.clone());
    let work = move |document: &Document| store(&target, document);
    let done = move |notes: Notes, editor: &mut Editor| {
        editor.messages.notice(format!("Saved {}", file_name(&file)));
        tell(editor, &notes);
        editor.preferences.remember(&file);
        editor.on_disk = Some(OnDisk::of(&file));
        (editor.saved, editor.name, editor.file) = (Some(revision), stem(&file), Some(file));
        // A warning means that the file is no whole copy, so the drawing stays open while it is read.
        if notes.lines().is_empty() {
            next(editor);
        }
    };
    if link_count(&editor.document) >= LINKS_SAVED_AT_ONCE {
        let snapshot = editor.document.snapshot();
        editor.spawn("Saving", move || work(&snapshot), done);
    } else if let Some(notes) = editor.report(survive(|| work(&editor.document))) {
        done(notes, editor);
    }
}

/// Writes our own format, unless the name that the editor was started on asks for another.
fn store(file: &Path, document: &Document) -> Result<Notes> {
    if let Some(format) = Format::of(file).ok().filter(|&format| format != Format::Mapsketch) {
        let mut notes = formats::write(file, document, &WriteOptions::default())?;
        notes.add(format!("{} cannot hold all of a drawing: File > Save as keeps it whole", format.name()));
        return Ok(notes);
    }
    formats::write_drawing(file, document)
}

pub fn quit(editor: &mut Editor) {
    when_safe(editor, |editor| editor.quitting = true);
}

/// Does something that drops the drawing, once it is saved or the user has let it go.
pub fn when_safe(editor: &mut Editor, next: impl FnOnce(&mut Editor) + 'static) {
    if !editor.is_modified() {
        return next(editor);
    }
    let text = format!("The changes to “{}” will be lost unless you save them.", editor.name);
    editor.open_dialog(Question::new(
        "Save your changes?",
        text,
        &["Save", "Don't save", "Cancel"],
        |answer, editor| match answer {
            "Save" => save_then(editor, editor.file.clone(), next),
            "Don't save" => next(editor),
            _ => {}
        },
    ));
}

pub fn choose_backdrop(editor: &mut Editor) {
    editor.choose_file(FileRequest::open("Picture to trace", &[PHOTOS]), |file, editor| set_backdrop(editor, file));
}

pub fn set_backdrop(editor: &mut Editor, file: PathBuf) {
    let work = move || {
        let bytes = formats::read_bytes(&file)?;
        Ok((Bitmap::decode(&bytes).map_err(|error| error.at(file.display()))?.page(None).size(), bytes))
    };
    editor.spawn("Reading the picture", work, |(size, bytes), editor| place_backdrop(editor, bytes.into(), size));
}

/// Puts a picture of the given proportions under the drawing, as large as fits the page or the view.
pub fn place_backdrop(editor: &mut Editor, bytes: Arc<[u8]>, size: Size) {
    editor.close_view();
    let visible = editor.view.visible();
    let room =
        editor.document.settings().page.unwrap_or(Rect::from_center_size(visible.center(), visible.size() * 0.9));
    let scale = (room.width() / size.width).min(room.height() / size.height);
    let place = Rect::from_center_size(room.center(), size * scale);
    editor.apply(Command::SetBackdrop(Some(Backdrop { bytes, place, opacity: 0.5 })));
    editor.panel = PanelId::Page;
}

/// A file's name without its folder.
pub fn file_name(file: &Path) -> String {
    file.file_name().unwrap_or(file.as_os_str()).to_string_lossy().into_owned()
}

/// A file's name without its folder and extension.
pub fn stem(file: &Path) -> String {
    file.file_stem().map_or("Untitled".into(), |stem| stem.to_string_lossy().into_owned())
}
