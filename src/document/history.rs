//! Undo and redo. A step holds only what it changed, and undoing it yields the step that redoes it.

use std::panic::{AssertUnwindSafe, catch_unwind, resume_unwind};
use std::sync::atomic::{AtomicU64, Ordering};

use super::edit::Edit;
use super::{Command, Document, Header, Layer, Outcome, Settings};
use crate::base::Result;
use crate::document::Patch;

/// A number that this process has not used before.
pub(super) fn fresh_number() -> u64 {
    static NEXT: AtomicU64 = AtomicU64::new(0);
    NEXT.fetch_add(1, Ordering::Relaxed)
}

/// Something to do to a document.
#[derive(Debug)]
pub(super) enum Change {
    Revert(usize, Patch),
    Insert(usize, Box<Layer>),
    Remove(usize),
    Reorder { from: usize, to: usize },
    Header(usize, Header),
    Settings(Settings),
}

/// The way back to another state: changes to make, last first.
#[derive(Debug)]
pub(super) struct UndoStep {
    pub changes: Vec<Change>,
    pub current: usize,
    pub revision: u64,
}

impl Document {
    /// Carries out a command as one undo step. On an error nothing has changed.
    pub fn apply(&mut self, command: Command) -> Result<Outcome> {
        let (outcome, step) = self.attempt(command)?;
        self.done.extend(step);
        Ok(outcome)
    }

    /// Carries out a command as part of the gesture that began at revision `since`, which is
    /// one undo step however many commands it sends.
    pub fn amend(&mut self, since: u64, command: Command) -> Result<Outcome> {
        let (outcome, step) = self.attempt(command)?;
        match (step, self.done.last_mut()) {
            (Some(step), Some(last)) if last.revision == since && step.revision != since => {
                last.changes.extend(step.changes)
            }
            (step, _) => self.done.extend(step),
        }
        Ok(outcome)
    }

    /// Takes back the gesture that began at revision `since`, leaving nothing to redo. Ids that
    /// held then hold again, so a drag can retract and apply on every frame.
    pub fn retract(&mut self, since: u64) {
        if let Some(step) = self.done.pop_if(|step| step.revision == since) {
            self.take_step(step);
        }
    }

    pub fn can_undo(&self) -> bool {
        !self.done.is_empty()
    }

    pub fn can_redo(&self) -> bool {
        !self.undone.is_empty()
    }

    /// Returns whether there was a step to undo.
    pub fn undo(&mut self) -> bool {
        let Some(step) = self.done.pop() else { return false };
        let back = self.take_step(step);
        self.undone.push(back);
        true
    }

    /// Returns whether there was a step to redo.
    pub fn redo(&mut self) -> bool {
        let Some(step) = self.undone.pop() else { return false };
        let back = self.take_step(step);
        self.done.push(back);
        true
    }

    /// Adds an undo step that changes nothing, for a script line that had no effect.
    pub fn mark_step(&mut self) {
        self.done.push(UndoStep { changes: Vec::new(), current: self.current, revision: self.revision });
        self.undone.clear();
    }

    /// Runs a command, and returns the step that undoes it if it changed anything. A command that
    /// panics is taken back too, so that a bug never leaves half an edit to be saved.
    fn attempt(&mut self, command: Command) -> Result<(Outcome, Option<UndoStep>)> {
        let (current, revision) = (self.current, self.revision);
        let mut edit = Edit::new(self);
        let result = catch_unwind(AssertUnwindSafe(|| command.run(&mut edit)));
        let (changes, mut outcome) = edit.finish();
        let step = UndoStep { changes, current, revision };
        if !matches!(result, Ok(Ok(()))) {
            self.take_step(step);
            return result.unwrap_or_else(|panic| resume_unwind(panic)).map(|()| (outcome, None));
        }
        outcome.changed = !step.changes.is_empty() || self.current != current;
        if !outcome.changed {
            return Ok((outcome, None));
        }
        self.revision = fresh_number();
        self.undone.clear();
        Ok((outcome, Some(step)))
    }

    fn take_step(&mut self, step: UndoStep) -> UndoStep {
        UndoStep {
            changes: step.changes.into_iter().rev().map(|change| self.make(change)).collect(),
            current: std::mem::replace(&mut self.current, step.current),
            revision: std::mem::replace(&mut self.revision, step.revision),
        }
    }

    /// Makes a change, and returns the change that takes it back.
    pub(super) fn make(&mut self, change: Change) -> Change {
        match change {
            Change::Revert(index, patch) => Change::Revert(index, self.layers[index].map.revert(patch)),
            Change::Insert(index, layer) => {
                self.layers.insert(index, *layer);
                Change::Remove(index)
            }
            Change::Remove(index) => Change::Insert(index, Box::new(self.layers.remove(index))),
            Change::Reorder { from, to } => {
                let layer = self.layers.remove(from);
                self.layers.insert(to, layer);
                Change::Reorder { from: to, to: from }
            }
            Change::Header(index, header) => {
                Change::Header(index, std::mem::replace(&mut self.layers[index].header, header))
            }
            Change::Settings(settings) => Change::Settings(std::mem::replace(&mut self.settings, settings)),
        }
    }
}
