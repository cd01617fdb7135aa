//! The ways into the import and export dialogs.

use std::path::PathBuf;

use super::{ExportDialog, ImportDialog};
use crate::app::editor::Editor;
use crate::app::files::{
    DRAWINGS, FileRequest, PHOTOS, READABLE, add_layers, file_name, is_blank, open_file, passes, set_backdrop, stem,
};
use crate::formats::{self, Input, Strokes};
use crate::geometry::Rect;
use crate::picture::Picture;

/// A drawing of ours opens, a photo goes under the drawing, and other pictures join it.
pub fn take_dropped(editor: &mut Editor, file: PathBuf) {
    if passes(&file, &[PHOTOS]) {
        set_backdrop(editor, file);
    } else if passes(&file, &[DRAWINGS]) || is_blank(&editor.document) {
        open_file(editor, file);
    } else {
        import_file(editor, file);
    }
}

pub fn import(editor: &mut Editor) {
    editor.choose_file(FileRequest::open("Import", &[READABLE]), |file, editor| import_file(editor, file));
}

/// Adds a file's layers on top of the drawing. A picture goes through the import dialog.
pub fn import_file(editor: &mut Editor, file: PathBuf) {
    let (title, name) = (format!("Importing {}", file_name(&file)), stem(&file));
    editor.spawn(
        title.clone(),
        move || formats::read(&file, &Default::default()),
        |input, editor| match input {
            Input::Picture(picture) => editor.open_dialog(ImportDialog::new(name, picture)),
            ours => editor.spawn(
                title,
                move || ours.into_document(&name, Strokes::Auto),
                |(document, _), editor| add_layers(editor, document.into_layers()),
            ),
        },
    );
}

pub fn export(editor: &mut Editor) {
    let open = |frame: Rect, editor: &mut Editor| editor.open_dialog(ExportDialog::new(editor, frame.size().to_vec2()));
    if let Some(page) = editor.document.settings().page {
        return open(page, editor);
    }
    let snapshot = editor.document.snapshot();
    editor.spawn("Measuring the drawing", move || Ok(Picture::of(&snapshot).frame()), open);
}
