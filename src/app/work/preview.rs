//! A preview that follows its settings, worked out on another thread.

use std::time::Duration;

use super::Task;
use crate::base::Result;

/// Work that ends this soon shows in the frame that asked for it.
const AT_ONCE: Duration = Duration::from_millis(25);

/// The value for the latest key. Until that is there the one before it stands, so a dragged
/// slider shows each result as it comes. Dropping this cancels its work.
pub struct AsyncPreview<K, T> {
    done: Option<(K, Result<T>)>,
    running: Option<(K, Task<T>)>,
}

impl<K, T> Default for AsyncPreview<K, T> {
    fn default() -> Self {
        Self { done: None, running: None }
    }
}

impl<K: PartialEq, T: Send + 'static> AsyncPreview<K, T> {
    /// To be called on every frame. `prepare` gives the work for `key`, if that has to start.
    pub fn follow<W>(&mut self, ctx: &egui::Context, key: K, prepare: impl FnOnce() -> W)
    where
        W: FnOnce() -> Result<T> + Send + 'static,
    {
        self.collect(Duration::ZERO);
        let is_dragging = ctx.input(|input| input.pointer.any_down());
        if self.done.as_ref().is_some_and(|(done, _)| *done == key) {
            self.running = None;
        } else if self.running.as_ref().is_none_or(|(running, _)| *running != key && !is_dragging) {
            self.running = Some((key, Task::start(ctx, prepare())));
            self.collect(AT_ONCE);
        }
    }

    fn collect(&mut self, patience: Duration) {
        if let Some(result) = self.running.as_ref().and_then(|(_, task)| task.wait(patience)) {
            self.done = self.running.take().map(|(key, _)| (key, result));
        }
    }

    pub fn is_working(&self) -> bool {
        self.running.is_some()
    }

    /// The newest value, which is out of date while work goes on.
    pub fn latest(&self) -> Option<&T> {
        self.done.as_ref()?.1.as_ref().ok()
    }

    /// The value for the latest key.
    pub fn current(&self) -> Option<&T> {
        self.latest().filter(|_| !self.is_working())
    }

    /// Shows that work goes on, or why it failed, or else what `summary` makes of the value.
    pub fn status<R>(&self, ui: &mut egui::Ui, summary: impl FnOnce(&mut egui::Ui, &T) -> R) -> Option<R> {
        match &self.done {
            Some((_, Ok(value))) => return Some(summary(ui, value)),
            Some((_, Err(error))) if !self.is_working() => {
                ui.colored_label(crate::app::widgets::theme::DANGER, error.to_string())
            }
            _ => ui.weak("Working…"),
        };
        None
    }
}
