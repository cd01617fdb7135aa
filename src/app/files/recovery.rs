//! Keeps a copy of unsaved work, and offers the copies that earlier runs left behind.
//!
//! Each run has a slot: a drawing, and a label that says where it belongs. The run holds a lock on
//! the label, which the system lifts however the run ends. So a slot that can be locked is an orphan.

use std::fs::{self, File};
use std::io::{Read, Seek, Write};
use std::path::{Path, PathBuf};
use std::time::{Duration, Instant, SystemTime};

use egui::{Align2, Area, Frame, Id};
use serde::{Deserialize, Serialize};

use super::when_safe;
use crate::app::editor::{Editor, OnDisk};
use crate::app::widgets;
use crate::app::work::{Task, survive};
use crate::base::{Error, Result};
use crate::document::Document;
use crate::formats::{self, native};

/// The least time from an edit, or from the last copy, to the next copy.
const SHORTEST_WAIT: Duration = Duration::from_secs(1);
/// A large drawing is copied so seldom that a thread spends only one part in this many on it.
const WAIT_PER_COST: u32 = 10;
const LONGEST_WAIT: Duration = Duration::from_secs(120);
/// How long the end of a run waits for a copy that is being written.
const PATIENCE: Duration = Duration::from_secs(30);

#[derive(Clone, Debug, Default, Serialize, Deserialize)]
struct Label {
    name: String,
    file: Option<PathBuf>,
    #[serde(default)]
    on_disk: Option<OnDisk>,
}

struct Slot {
    drawing: PathBuf,
    /// The label's file, locked.
    lock: File,
}

impl Slot {
    fn create(folder: &Path) -> std::io::Result<Self> {
        fs::create_dir_all(folder)?;
        let now = SystemTime::UNIX_EPOCH.elapsed().unwrap_or_default().as_micros();
        let drawing = folder.join(format!("{now}-{}.mapsketch", std::process::id()));
        let lock = File::create_new(drawing.with_extension("json"))?;
        // Where the file system has no locks, a copy that is offered too soon is better than none.
        lock.try_lock().ok();
        Ok(Self { drawing, lock })
    }

    /// Takes over the slot of a drawing, unless its run is still going.
    fn adopt(drawing: PathBuf) -> Option<(Self, Label)> {
        let mut options = File::options();
        let mut lock =
            options.read(true).write(true).create(true).truncate(false).open(drawing.with_extension("json")).ok()?;
        if matches!(lock.try_lock(), Err(fs::TryLockError::WouldBlock)) {
            return None;
        }
        let mut text = String::new();
        let label = lock.read_to_string(&mut text).ok().and_then(|_| serde_json::from_str(&text).ok());
        Some((Self { drawing, lock }, label.unwrap_or(Label { name: "Untitled".into(), ..Label::default() })))
    }

    fn set_label(&mut self, editor: &Editor) -> std::io::Result<()> {
        let file =
            editor.file.as_ref().and_then(|file| std::path::absolute(file).ok()).filter(|file| file.to_str().is_some());
        let on_disk = editor.on_disk.clone().filter(|_| file.is_some());
        self.lock.set_len(0)?;
        self.lock.rewind()?;
        Ok(serde_json::to_writer(&self.lock, &Label { name: editor.name.clone(), file, on_disk })?)
    }

    fn remove(self) {
        // At worst the copy is offered once more.
        fs::remove_file(&self.drawing).ok();
        drop(self.lock);
        fs::remove_file(self.drawing.with_extension("json")).ok();
    }
}

pub struct Recovery {
    folder: PathBuf,
    own: Option<Slot>,
    /// Oldest first.
    orphans: Vec<(Slot, Label)>,
    /// The revision that was last copied.
    copied: Option<u64>,
    /// Yields how long it took.
    writing: Option<Task<Duration>>,
    due: Option<Instant>,
    wait: Duration,
    /// The user has been told that copies cannot be written.
    warned: bool,
    /// The drawing of the orphan that was recovered, and its revision, once it is open.
    recovered: std::rc::Rc<std::cell::Cell<Option<(PathBuf, u64)>>>,
}

impl Recovery {
    pub fn new(home: &Path) -> Self {
        let folder = home.join("recovery");
        let files = fs::read_dir(&folder).into_iter().flatten().flatten().map(|entry| entry.path());
        let mut drawings: Vec<_> = files.filter(|file| file.extension().is_some_and(|e| e == "mapsketch")).collect();
        drawings.sort();
        Self {
            folder,
            own: None,
            orphans: drawings.into_iter().filter_map(Slot::adopt).collect(),
            copied: None,
            writing: None,
            due: None,
            wait: SHORTEST_WAIT,
            warned: false,
            recovered: Default::default(),
        }
    }

    /// Copies unsaved work when that is due, and removes the copy once the work is saved.
    pub fn keep_up(&mut self, editor: &mut Editor, mid_gesture: bool) {
        if let Some(task) = &self.writing {
            let Some(result) = task.poll() else { return };
            self.writing = None;
            let result = result.map(|cost| self.wait = (cost * WAIT_PER_COST).clamp(SHORTEST_WAIT, LONGEST_WAIT));
            self.complain(result, editor);
        }
        if !editor.is_modified() {
            self.wait = SHORTEST_WAIT;
            return self.forget();
        }
        if self.copied == Some(editor.document.revision()) {
            return;
        }
        let due = *self.due.get_or_insert(Instant::now() + self.wait);
        if Instant::now() < due || (mid_gesture && editor.ctx.input(|input| input.pointer.any_down())) {
            return editor
                .ctx
                .request_repaint_after(due.saturating_duration_since(Instant::now()).max(SHORTEST_WAIT / 10));
        }
        (self.copied, self.due) = (Some(editor.document.revision()), None);
        let result = self.prepare(editor).map(|drawing| {
            let (snapshot, started) = (editor.document.snapshot(), Instant::now());
            let work =
                move || formats::write_atomically(&drawing, &native::write(&snapshot)).map(|()| started.elapsed());
            self.writing = Some(Task::start(&editor.ctx, work));
        });
        self.complain(result, editor);
    }

    /// Copies unsaved work now, as the run is ending or memory is short. A bug may have harmed the drawing, so the
    /// last copy gives way only to one that can be read back.
    pub fn rescue(&mut self, editor: &mut Editor) {
        let rescued = survive(|| {
            self.finish_writing();
            if editor.is_modified() {
                let bytes = native::write(&editor.document);
                native::read(&String::from_utf8_lossy(&bytes))?;
                formats::write_atomically(&self.prepare(editor)?, &bytes)?;
            }
            Ok(())
        });
        let lost = rescued.err().map(|error| format!("the last edits could not be kept: {error}"));
        let kept = self.own.as_ref().map(|slot| &slot.drawing).filter(|drawing| drawing.exists());
        let kept = kept.map(|drawing| format!("unsaved work is in {}; the next start offers it", drawing.display()));
        for line in lost.into_iter().chain(kept) {
            // The editor may have no terminal.
            writeln!(std::io::stderr(), "mapsketch: {line}").ok();
        }
    }

    /// Removes this run's copy.
    pub fn forget(&mut self) {
        self.finish_writing();
        (self.copied, self.due) = (None, None);
        if let Some(slot) = self.own.take() {
            slot.remove();
        }
    }

    /// Offers the newest orphan, in a bar that does not hold up drawing.
    pub fn offer(&mut self, editor: &mut Editor) {
        if let Some((drawing, revision)) = self.recovered.take()
            && let Some(index) = self.orphans.iter().position(|(slot, _)| slot.drawing == drawing)
        {
            self.forget();
            (self.own, self.copied) = (Some(self.orphans.remove(index).0), Some(revision));
        }
        let Some((slot, label)) = self.orphans.last() else { return };
        let row = |ui: &mut egui::Ui| {
            ui.label(format!("Unsaved work on “{}” was kept.", label.name));
            [widgets::primary_button(ui, "Recover"), ui.button("Discard"), ui.button("Later")].map(|b| b.clicked())
        };
        let area = Area::new(Id::unique("recovery")).pivot(Align2::CENTER_TOP);
        let bar = area.fixed_pos(editor.view.canvas().center_top() + egui::vec2(0.0, 8.0)).show(&editor.ctx, |ui| {
            Frame::popup(ui.style()).inner_margin(8).show(ui, |ui| ui.horizontal(row).inner).inner
        });
        match bar.inner {
            [true, ..] => self.recover(slot.drawing.clone(), label.clone(), editor),
            [_, true, _] => self.orphans.pop().into_iter().for_each(|(slot, _)| slot.remove()),
            [.., true] => self.orphans.clear(),
            _ => {}
        }
    }

    fn recover(&self, drawing: PathBuf, label: Label, editor: &mut Editor) {
        let (recovered, source) = (self.recovered.clone(), drawing.clone());
        let done = move |document: Document, editor: &mut Editor| {
            recovered.set(Some((drawing, document.revision())));
            editor.set_document(document, label.name, label.file);
            editor.saved = None;
            editor.on_disk = label.on_disk;
        };
        when_safe(editor, |editor| editor.spawn("Recovering", move || Ok(super::read(&source)?.0), done));
    }

    /// Labels this run's slot, and returns where its drawing goes.
    fn prepare(&mut self, editor: &Editor) -> Result<PathBuf> {
        let mut prepare = || -> std::io::Result<_> {
            let slot = self.own.take().map_or_else(|| Slot::create(&self.folder), Ok)?;
            let slot = self.own.insert(slot);
            slot.set_label(editor).map(|()| slot.drawing.clone())
        };
        prepare().map_err(|cause| Error::new(cause).at(self.folder.display()))
    }

    fn finish_writing(&mut self) {
        self.writing.take().and_then(|task| task.wait(PATIENCE));
    }

    fn complain(&mut self, result: Result<()>, editor: &mut Editor) {
        if let Err(error) = result
            && !std::mem::replace(&mut self.warned, true)
        {
            editor.messages.warn(error.at("no copy can be kept against a crash"));
        }
    }
}
