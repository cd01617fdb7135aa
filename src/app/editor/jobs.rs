//! Long work that the user waits for, behind a progress box.

use std::sync::{Arc, Mutex, PoisonError};
use std::time::{Duration, Instant};

use super::Editor;
use crate::app::work::Task;
use crate::base::Result;
use crate::base::progress::ProgressHandle;
use crate::document::{Command, Document};

/// Work that ends this soon seems instant: the frame waits for it, and no progress is shown.
const INSTANT: Duration = Duration::from_millis(80);

/// Waits so long for a job, and says whether it ended.
type Poll = Box<dyn FnMut(&mut Editor, Duration) -> bool>;

/// Work that the user waits for, and may cancel.
pub struct Job {
    title: String,
    started: Instant,
    progress: ProgressHandle,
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
        self.commit();
        self.run_long(title, command);
    }

    /// Carries out a command as a job, within the gesture if one is open.
    pub(super) fn run_long(&mut self, title: impl Into<String>, command: Command) {
        self.hand_over(title, |document| document.apply(command), |result, editor| drop(editor.conclude(result)));
    }

    /// Gives the document to a job, and shows a snapshot meanwhile. However the job ends, the
    /// document is back before `done` is called.
    pub(in crate::app) fn hand_over<T: Send + 'static>(
        &mut self,
        title: impl Into<String>,
        work: impl FnOnce(&mut Document) -> Result<T> + Send + 'static,
        done: impl FnOnce(Result<T>, &mut Self) + 'static,
    ) {
        let document = match self.document.hand_out() {
            Ok(document) => document,
            Err(error) => return done(Err(error), self),
        };
        let ours = Arc::new(Mutex::new(document));
        let theirs = ours.clone();
        let work = move || work(&mut theirs.lock().unwrap_or_else(PoisonError::into_inner));
        self.start_job(title.into(), true, work, move |result, editor| {
            editor.document.take_back(std::mem::take(&mut ours.lock().unwrap_or_else(PoisonError::into_inner)));
            editor.follow_layer();
            done(result, editor);
        });
    }

    fn start_job<T: Send + 'static>(
        &mut self,
        title: String,
        has_document: bool,
        work: impl FnOnce() -> Result<T> + Send + 'static,
        done: impl FnOnce(Result<T>, &mut Self) + 'static,
    ) {
        let (task, mut done) = (Task::start(&self.ctx, work), Some(done));
        let progress = task.progress();
        let mut poll: Poll = Box::new(move |editor, patience| {
            let Some(result) = task.wait(patience) else { return false };
            if let Some(done) = done.take() {
                done(result, editor);
            }
            true
        });
        if !poll(self, INSTANT) {
            self.jobs.push(Job { title, started: Instant::now(), progress, poll, has_document });
        }
        self.ctx.request_repaint();
    }

    /// Hands over the results of the jobs that have ended.
    pub fn poll_jobs(&mut self) {
        for mut job in std::mem::take(&mut self.jobs) {
            if !(job.poll)(self, Duration::ZERO) {
                self.jobs.push(job);
            } else if job.has_document {
                // The progress box has taken the pointer, so no gesture goes on after it.
                self.commit();
            }
        }
    }

    /// The progress box of the oldest job.
    pub fn show_progress(&mut self) {
        let Some(job) = self.jobs.first() else { return };
        let modal = super::dialog::modal(&self.ctx, "progress", &job.title, |ui| {
            ui.set_width(320.0);
            ui.horizontal(|ui| {
                ui.spinner();
                ui.label(job.progress.stage());
                ui.weak(format!("{} s", job.started.elapsed().as_secs()));
            });
            crate::app::widgets::button_row(ui, |ui| ui.button("Cancel").clicked())
        });
        if modal.inner || self.ctx.input(|input| input.key_pressed(egui::Key::Escape)) {
            job.progress.cancel();
            if !job.has_document {
                self.jobs.remove(0);
            }
        }
    }
}
