//! Undo, redo and transactions. A step holds only what it changed, and undoing it yields the step
//! that redoes it.
//!
//! Invariant: the undo and redo stacks change only when a transaction commits, or on undo and redo.
//! So an aborted transaction leaves no trace.

use std::collections::VecDeque;
use std::panic::{AssertUnwindSafe, catch_unwind, resume_unwind};
use std::sync::atomic::{AtomicU64, Ordering};

use super::edit::Edit;
use super::{Command, Document, Header, Layer, Outcome, Settings};
use crate::base::Result;
use crate::document::Patch;

/// The most memory that the steps to undo may hold. Beyond it the oldest are dropped, but never the newest.
const UNDO_BUDGET: usize = 256 << 20;
/// About what a map holds for each of its links, with their nodes, faces, curves and index.
const BYTES_PER_LINK: usize = 400;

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

impl Change {
    /// About how much memory it holds.
    fn bytes(&self) -> usize {
        let held = match self {
            Self::Revert(_, patch) => patch.bytes(),
            Self::Insert(_, layer) => layer.map.link_count() * BYTES_PER_LINK,
            // Texts and pictures to trace are shared with the states around them.
            Self::Remove(_) | Self::Reorder { .. } | Self::Header(..) | Self::Settings(_) => 0,
        };
        size_of::<Self>() + held
    }
}

/// The way back to another state: changes to make, last first.
#[derive(Debug)]
struct UndoStep {
    changes: Vec<Change>,
    current: usize,
    revision: u64,
}

/// Commands that become one undo step together, or are taken back together.
#[derive(Debug, Default)]
struct Transaction {
    /// The way back to where it began, once a command has changed something.
    step: Option<UndoStep>,
    /// What redoes the step that it is to replace.
    replaced: Option<UndoStep>,
}

#[derive(Debug, Default)]
pub(super) struct History {
    /// Oldest first, each with its bytes.
    done: VecDeque<(UndoStep, usize)>,
    /// Those of all of `done`.
    bytes: usize,
    undone: Vec<UndoStep>,
    open: Option<Transaction>,
}

impl History {
    fn has_uncommitted_changes(&self) -> bool {
        self.open.as_ref().is_some_and(|open| open.step.is_some())
    }

    fn record(&mut self, step: UndoStep) {
        self.undone.clear();
        self.push(step);
        self.keep_within(UNDO_BUDGET);
    }

    fn push(&mut self, step: UndoStep) {
        let bytes = size_of::<UndoStep>() + step.changes.iter().map(Change::bytes).sum::<usize>();
        self.bytes += bytes;
        self.done.push_back((step, bytes));
    }

    fn pop(&mut self) -> Option<UndoStep> {
        let (step, bytes) = self.done.pop_back()?;
        self.bytes -= bytes;
        Some(step)
    }

    fn keep_within(&mut self, budget: usize) {
        while self.bytes > budget && self.done.len() > 1 {
            self.bytes -= self.done.pop_front().map_or(0, |(_, bytes)| bytes);
        }
    }
}

impl Document {
    /// Carries out a command: as part of the open transaction, or else as one undo step. On an
    /// error nothing has changed.
    pub fn apply(&mut self, command: Command) -> Result<Outcome> {
        let (outcome, step) = self.attempt(command)?;
        match (step, &mut self.history.open) {
            (None, _) => {}
            (Some(step), Some(Transaction { step: Some(earlier), .. })) => earlier.changes.extend(step.changes),
            (Some(step), Some(open)) => open.step = Some(step),
            (Some(step), None) => self.history.record(step),
        }
        Ok(outcome)
    }

    /// Opens a transaction, after committing any that is open.
    pub fn begin(&mut self) {
        self.commit();
        self.history.open = Some(Transaction::default());
    }

    /// Takes back the last undo step, and opens a transaction to replace it. An abort restores the step.
    pub fn begin_again(&mut self) {
        self.commit();
        let replaced = self.history.pop().map(|step| self.take_step(step));
        self.history.open = Some(Transaction { step: None, replaced });
    }

    /// Takes back what the open transaction has done, and leaves it open. Ids that held at its
    /// start hold again, so a drag can rewind and apply on every frame.
    pub fn rewind(&mut self) {
        if let Some(step) = self.history.open.as_mut().and_then(|open| open.step.take()) {
            self.take_step(step);
        }
    }

    /// Makes the open transaction one undo step, if it changed anything.
    pub fn commit(&mut self) {
        match self.history.open.take() {
            Some(Transaction { step: Some(step), .. }) => self.history.record(step),
            // The redo steps were built on the step that is now gone.
            Some(Transaction { replaced: Some(_), .. }) => self.history.undone.clear(),
            _ => {}
        }
    }

    /// Ends the open transaction, and leaves the document and its history as they were before it.
    pub fn abort(&mut self) {
        self.rewind();
        if let Some(replaced) = self.history.open.take().and_then(|open| open.replaced) {
            let back = self.take_step(replaced);
            self.history.push(back);
        }
    }

    pub fn can_undo(&self) -> bool {
        !self.history.done.is_empty() || self.history.has_uncommitted_changes()
    }

    pub fn can_redo(&self) -> bool {
        !self.history.undone.is_empty() && !self.history.has_uncommitted_changes()
    }

    /// Commits any open transaction first. Returns whether there was a step to undo.
    pub fn undo(&mut self) -> bool {
        self.commit();
        let Some(step) = self.history.pop() else { return false };
        let back = self.take_step(step);
        self.history.undone.push(back);
        true
    }

    /// Commits any open transaction first. Returns whether there was a step to redo.
    pub fn redo(&mut self) -> bool {
        self.commit();
        let Some(step) = self.history.undone.pop() else { return false };
        let back = self.take_step(step);
        self.history.push(back);
        true
    }

    /// Adds an undo step that changes nothing, for a script line that had no effect.
    pub fn mark_step(&mut self) {
        self.history.record(UndoStep { changes: Vec::new(), current: self.current, revision: self.revision });
    }

    /// Runs a command, and returns the step that undoes it if it changed anything. A command that
    /// panics is taken back too, so that a bug never leaves half an edit to be saved.
    fn attempt(&mut self, command: Command) -> Result<(Outcome, Option<UndoStep>)> {
        let (current, revision) = (self.current, self.revision);
        let mut edit = Edit::new(self);
        let result = catch_unwind(AssertUnwindSafe(|| {
            command.run(&mut edit).and_then(|()| super::text::follow_curves(&mut edit))
        }));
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
            Change::Revert(index, patch) => Change::Revert(index, self.layers[index].revert(patch)),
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

#[cfg(test)]
mod tests {
    use super::*;
    use crate::document::PlanarMap;
    use crate::formats::native;
    use crate::geometry::Path;
    use crate::script::run;

    fn circle(radius: f64) -> Command {
        Command::Draw { paths: vec![Path::circle((0.0, 0.0).into(), radius)], ink: None }
    }

    fn steps_back(document: &mut Document) -> usize {
        std::iter::from_fn(|| document.undo().then_some(())).count()
    }

    #[test]
    fn an_aborted_transaction_leaves_no_trace_even_if_it_replaced_a_step() {
        for begin in [Document::begin, Document::begin_again] {
            let mut document = run("circle 0 0 1\ncircle 0 0 2\ncircle 0 0 3").unwrap();
            let whole = native::write(&document);
            document.undo();
            let (revision, before) = (document.revision(), native::write(&document));
            begin(&mut document);
            document.apply(circle(4.0)).unwrap();
            document.abort();
            assert_eq!((document.revision(), native::write(&document)), (revision, before));
            assert!(document.redo() && native::write(&document) == whole);
            assert_eq!(steps_back(&mut document), 3);
        }
    }

    #[test]
    fn a_committed_transaction_is_one_step_of_what_was_not_rewound() {
        let mut document = run("circle 0 0 1\nundo").unwrap();
        document.begin();
        document.apply(circle(2.0)).unwrap();
        document.rewind();
        document.apply(circle(3.0)).unwrap();
        document.apply(circle(4.0)).unwrap();
        document.commit();
        assert!(document.layer().map.faces().count() == 2 && !document.can_redo());
        assert_eq!(steps_back(&mut document), 1);
    }

    #[test]
    fn the_oldest_steps_go_when_undo_is_over_its_budget() {
        let mut document = Document::default();
        for radius in 1..=10 {
            document.apply(circle(f64::from(radius))).unwrap();
        }
        let last_three = document.history.done.iter().skip(7).map(|(_, bytes)| bytes).sum();
        document.history.keep_within(last_three);
        assert_eq!((steps_back(&mut document), document.layer().map.faces().count()), (3, 7));
        assert_eq!(document.history.bytes, 0);
        while document.redo() {}
        document.history.keep_within(0);
        assert_eq!(steps_back(&mut document), 1);
    }

    #[test]
    fn a_snapshot_shares_every_layer_that_is_not_edited() {
        let mut document = run("circle 0 0 1\nlayer top\ncircle 0 0 2").unwrap();
        let snapshot = document.snapshot();
        document.take_damage();
        document.apply(circle(3.0)).unwrap();
        let is_shared =
            |index: usize| std::ptr::eq::<PlanarMap>(&*document.layers()[index].map, &*snapshot.layers()[index].map);
        assert!(is_shared(0) && !is_shared(1) && snapshot.layer().map.faces().count() == 1);
    }
}
