//! Work on another thread.

use std::panic::{AssertUnwindSafe, catch_unwind};
use std::sync::mpsc::{Receiver, channel};
use std::time::Duration;

use crate::base::progress::ProgressHandle;
use crate::base::{Error, Result};

/// As much as the main thread has, for which the readers' limits on nesting are made.
const STACK_SIZE: usize = 8 << 20;

/// Work that nobody waits for, such as a preview. Dropping it cancels it.
pub struct Task<T> {
    progress: ProgressHandle,
    result: Receiver<Result<T>>,
}

impl<T: Send + 'static> Task<T> {
    /// The window is redrawn when the work ends.
    pub fn start(ctx: &egui::Context, work: impl FnOnce() -> Result<T> + Send + 'static) -> Self {
        let (progress, (sender, result)) = (ProgressHandle::default(), channel());
        let (ctx, worker_progress, worker_sender) = (ctx.clone(), progress.clone(), sender.clone());
        let started = std::thread::Builder::new().stack_size(STACK_SIZE).spawn(move || {
            // Nobody listens if the task was dropped.
            worker_sender.send(worker_progress.run(|| survive(work))).ok();
            ctx.request_repaint();
        });
        if let Err(cause) = started {
            sender.send(Err(Error::new(format!("cannot start a thread: {cause}")))).ok();
        }
        Self { progress, result }
    }

    /// Tells how far the work is, and cancels it.
    pub fn progress(&self) -> ProgressHandle {
        self.progress.clone()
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
        self.progress.cancel();
    }
}

/// Turns a panic into an error, so that a bug in one job or command does not take the drawing with it.
pub fn survive<T>(work: impl FnOnce() -> Result<T>) -> Result<T> {
    catch_unwind(AssertUnwindSafe(work))
        .unwrap_or_else(|_| Err(Error::new("a bug in mapsketch stopped this work; the drawing is as it was")))
}
