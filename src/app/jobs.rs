//! Work on other threads, so that the window stays alive.

use std::panic::{AssertUnwindSafe, catch_unwind};
use std::sync::mpsc::{Receiver, channel};
use std::sync::{Arc, Mutex, PoisonError};
use std::time::{Duration, Instant};

use super::editor::Editor;
use crate::base::progress::ProgressHandle;
use crate::base::{Error, Result};
use crate::document::{Command, Document};

/// Work that ends this soon seems instant: the frame waits for it, and no progress is shown.
const INSTANT: Duration = Duration::from_millis(80);
/// As much as the main thread has, for which the readers' limits on nesting are made.
const STACK_SIZE: usize = 8 << 20;

/// Work that nobody waits for, such as a preview. Dropping it cancels it.
pub struct Task<T> {
    watch: ProgressHandle,
    result: Receiver<Result<T>>,
}

impl<T: Send + 'static> Task<T> {
    /// The window is redrawn when the work ends.
    pub fn start(ctx: &egui::Context, work: impl FnOnce() -> Result<T> + Send + 'static) -> Self {
        let (watch, (sender, result)) = (ProgressHandle::default(), channel());
        let (ctx, worker_watch, worker_sender) = (ctx.clone(), watch.clone(), sender.clone());
        let started = std::thread::Builder::new().stack_size(STACK_SIZE).spawn(move || {
            // Nobody listens if the task was dropped.
            worker_sender.send(worker_watch.run(|| survive(work))).ok();
            ctx.request_repaint();
        });
        if let Err(cause) = started {
            sender.send(Err(Error::new(format!("cannot start a thread: {cause}")))).ok();
        }
        Self { watch, result }
    }

    /// The result, once, when it is there.
    pub fn poll(&self) -> Option<Result<T>> {
        self.result.try_recv().ok()
    }

    /// The result, if it comes within `patience`.
    pub fn wait(&self, patience: Duration) -> Option<Result<T>> {
        self.result.recv_timeout(patience).ok()
    }
}

impl<T> Drop for Task<T> {
    fn drop(&mut self) {
        self.watch.cancel();
    }
}

/// Turns a panic into an error, so that a bug in one job or command does not take the drawing with it.
pub fn survive<T>(work: impl FnOnce() -> Result<T>) -> Result<T> {
    catch_unwind(AssertUnwindSafe(work))
        .unwrap_or_else(|_| Err(Error::new("a bug in mapsketch stopped this work; the drawing is as it was")))
}

/// Waits so long for a job, and says whether it ended.
type Poll = Box<dyn FnMut(&mut Editor, Duration) -> bool>;

/// Work that the user waits for, and may cancel.
pub struct Job {
    title: String,
    started: Instant,
    watch: ProgressHandle,
    poll: Poll,
    /// The worker has the document, and must give it back even if it is cancelled.
    has_document: bool,
}

impl Editor {
    /// Runs `work` behind a progress box with Cancel, and then `done`. An error appears in the window.
    pub fn spawn<T: Send + 'static>(
        &mut self,
        title: impl Into<String>,
        work: impl FnOnce() -> Result<T> + Send + 'static,
        done: impl FnOnce(T, &mut Self) + 'static,
    ) {
        self.start_job(title.into(), false, work, |result, editor| {
            if let Some(value) = editor.report(result) {
                done(value, editor);
            }
        });
    }

    /// As [`Editor::apply`], for a command that may take long.
    pub fn apply_long(&mut self, title: impl Into<String>, command: Command) {
        self.amend_long(title, self.document.revision(), command);
    }

    /// As [`Editor::amend`], for a command that may take long.
    pub fn amend_long(&mut self, title: impl Into<String>, since: u64, command: Command) {
        let work = move |document: &mut Document| document.amend(since, command);
        self.hand_over(title, work, |result, editor| drop(editor.conclude(result, false)));
    }

    /// Gives the document to a job. However that ends, the document is back before `done` is called.
    pub fn hand_over<T: Send + 'static>(
        &mut self,
        title: impl Into<String>,
        work: impl FnOnce(&mut Document) -> Result<T> + Send + 'static,
        done: impl FnOnce(Result<T>, &mut Self) + 'static,
    ) {
        let (layer, selection) = (self.document.layer().id(), std::mem::take(&mut *self.selection));
        let ours = Arc::new(Mutex::new(std::mem::take(&mut self.document)));
        let theirs = ours.clone();
        let work = move || work(&mut theirs.lock().unwrap_or_else(PoisonError::into_inner));
        self.start_job(title.into(), true, work, move |result, editor| {
            editor.document = std::mem::take(&mut ours.lock().unwrap_or_else(PoisonError::into_inner));
            editor.follow_layer();
            if editor.document.layer().id() == layer {
                *editor.selection = selection;
            }
            done(result, editor);
        });
    }

    /// Cancels the job that has the document, if one does, and waits so long for it to come back.
    pub fn recall_document(&mut self, patience: Duration) {
        let Some(index) = self.jobs.iter().position(|job| job.has_document) else { return };
        let mut job = self.jobs.remove(index);
        job.watch.cancel();
        if !(job.poll)(self, patience) {
            self.jobs.push(job);
        }
    }

    /// Whether a job has the document, so that an empty one stands in for it.
    pub fn document_is_away(&self) -> bool {
        self.jobs.iter().any(|job| job.has_document)
    }

    fn start_job<T: Send + 'static>(
        &mut self,
        title: String,
        has_document: bool,
        work: impl FnOnce() -> Result<T> + Send + 'static,
        done: impl FnOnce(Result<T>, &mut Self) + 'static,
    ) {
        let (task, mut done) = (Task::start(&self.ctx, work), Some(done));
        let watch = task.watch.clone();
        let mut poll: Poll = Box::new(move |editor, patience| {
            let Some(result) = task.wait(patience) else { return false };
            if let Some(done) = done.take() {
                done(result, editor);
            }
            true
        });
        if !poll(self, INSTANT) {
            self.jobs.push(Job { title, started: Instant::now(), watch, poll, has_document });
        }
        self.ctx.request_repaint();
    }

    /// Hands over the results of the jobs that have ended.
    pub fn poll_jobs(&mut self) {
        for mut job in std::mem::take(&mut self.jobs) {
            if !(job.poll)(self, Duration::ZERO) {
                self.jobs.push(job);
            }
        }
    }

    /// The progress box of the oldest job.
    pub fn show_progress(&mut self) {
        let Some(job) = self.jobs.first() else { return };
        let modal = super::dialogs::modal(&self.ctx, "progress", &job.title, |ui| {
            ui.set_width(320.0);
            ui.horizontal(|ui| {
                ui.spinner();
                ui.label(job.watch.stage());
                ui.weak(format!("{} s", job.started.elapsed().as_secs()));
            });
            super::widgets::button_row(ui, |ui| ui.button("Cancel").clicked())
        });
        if modal.inner || self.ctx.input(|input| input.key_pressed(egui::Key::Escape)) {
            job.watch.cancel();
            if !job.has_document {
                self.jobs.remove(0);
            }
        }
    }
}
