//! The ways into the import and export dialogs.

use std::path::{Path, PathBuf};

use super::export::Subject;
use super::trace::trace_file;
use super::{ExportDialog, ImportDialog};
use crate::app::editor::Editor;
use crate::app::files::{
    DRAWINGS, FileRequest, PHOTOS, READABLE, add_layers, file_name, is_blank, open_file, opening_options, passes, stem,
    when_safe,
};
use crate::base::Result;
use crate::document::{Document, Piece, Settings};
use crate::formats::{self, Bitmaps, Input, ReadOptions, Strokes};

/// A drawing of ours opens, a bitmap is traced, and other pictures join it.
pub fn take_dropped(editor: &mut Editor, file: PathBuf) {
    if passes(&file, &[PHOTOS]) {
        trace_file(editor, file);
    } else if passes(&file, &[DRAWINGS]) || is_blank(&editor.document) {
        open_file(editor, file);
    } else {
        import_file(editor, file);
    }
}

pub fn import(editor: &mut Editor) {
    editor.choose_file(FileRequest::open("Import", &[READABLE, PHOTOS]), |file, editor| import_file(editor, file));
}

/// Adds a file's layers on top of the drawing. A picture goes through the import dialog.
pub fn import_file(editor: &mut Editor, file: PathBuf) {
    if passes(&file, &[PHOTOS]) {
        return trace_file(editor, file);
    }
    let (title, name, source) = (format!("Importing {}", file_name(&file)), stem(&file), file.clone());
    editor.spawn(
        title.clone(),
        move || read_or_trace(&source),
        |(input, options), editor| match input {
            Input::Picture(picture) => {
                let measure = editor.document.settings().measure;
                editor.open_dialog(ImportDialog::of_file(file, options, picture, false, measure));
            }
            ours => editor.spawn(
                title,
                move || ours.into_document(&name, Strokes::Auto),
                |(document, _), editor| add_layers(editor, document.into_layers()),
            ),
        },
    );
}

/// A file that is refused for holding only bitmaps, as a scanned PDF is, has them traced.
fn read_or_trace(file: &Path) -> Result<(Input, ReadOptions)> {
    let read = |options: ReadOptions| formats::read(file, &options).map(|input| (input, options));
    read(ReadOptions::default())
        .or_else(|refusal| read(ReadOptions { bitmaps: Bitmaps::Colors, ..ReadOptions::default() }).or(Err(refusal)))
}

pub fn open_with_options(editor: &mut Editor) {
    editor.choose_file(FileRequest::open("Open", &[READABLE]), |file, editor| open_file_with_options(editor, file));
}

/// Opens a file through the import dialog.
pub fn open_file_with_options(editor: &mut Editor, file: PathBuf) {
    let (title, source) = (format!("Opening {}", file_name(&file)), file.clone());
    let read = move || formats::read(&source, &opening_options());
    editor.spawn(title, read, |input, editor| match input {
        Input::Picture(picture) => when_safe(editor, |editor| {
            editor.open_dialog(ImportDialog::of_file(file, opening_options(), picture, true, Default::default()));
        }),
        _ => open_file(editor, file),
    });
}

pub fn export(editor: &mut Editor) {
    let snapshot = editor.document.snapshot();
    let selection = (!editor.selection.is_empty()).then(|| editor.selection_copier());
    let gather = move || {
        let alone = |pieces: Vec<(usize, Piece)>| {
            let layer = |(index, piece): (usize, Piece)| {
                let header = &snapshot.layers()[index].header;
                let mut layer = piece.into_layer(&header.name);
                layer.header.opacity = header.opacity;
                layer
            };
            Subject::of(Document::new(pieces.into_iter().map(layer).collect(), Settings::default()))
        };
        let whole = Document::new(snapshot.layers().to_vec(), snapshot.settings().clone());
        Ok((Subject::of(whole), selection.map(|copy| copy()).transpose()?.map(alone)))
    };
    editor.spawn("Measuring the drawing", gather, |(whole, selection), editor| {
        editor.open_dialog(ExportDialog::new(editor, whole, selection));
    });
}
