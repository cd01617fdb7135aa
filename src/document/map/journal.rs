//! Undo for a map: a patch holds the records that changed, and where the picture did.

use std::sync::Arc;

use super::damage::{ReachCounts, add_box};
use super::{CurveNotes, Inking, Memory, PlanarMap};
use crate::base::journal::Undo;
use crate::geometry::Rect;
use crate::kernel;
use crate::picture::Paint;

/// What some edits changed, enough to undo and redo them.
#[derive(Clone, Debug, Default)]
pub struct Patch(Vec<Logs>);

#[derive(Clone, Debug)]
struct Logs {
    arrangement: kernel::Patch<Inking>,
    paints: Vec<Undo<Paint>>,
    notes: Vec<Undo<Option<Arc<CurveNotes>>>>,
    memory: Vec<Undo<Memory>>,
    ink_reach: ReachCounts,
    damage: Vec<Rect>,
}

/// A state of a map since its last patch was taken.
#[derive(Clone, Copy, Debug)]
pub struct Checkpoint(usize);

impl Patch {
    pub fn is_empty(&self) -> bool {
        self.0.is_empty()
    }

    /// About how much memory it holds.
    pub fn bytes(&self) -> usize {
        let own = |logs: &Logs| size_of::<Logs>() + size_of_val(&logs.paints[..]) + size_of_val(&logs.damage[..]);
        self.0.iter().map(|logs| own(logs) + logs.arrangement.bytes()).sum()
    }
}

impl PlanarMap {
    /// The changes since this was last called.
    pub fn take_patch(&mut self) -> Patch {
        // Either is only left over if a bug stopped an edit half way.
        self.recording = None;
        self.stale_strands.clear();
        self.checkpoint();
        std::mem::take(&mut self.patch)
    }

    /// Undoes the newest patch, and returns the patch that redoes it.
    pub fn revert(&mut self, Patch(all): Patch) -> Patch {
        let undo = |mut logs: Logs| {
            for &area in &logs.damage {
                add_box(&mut self.damage.unseen, area);
            }
            self.ink_reach.revert(&mut logs.ink_reach);
            Logs {
                arrangement: self.arrangement.revert(logs.arrangement),
                paints: self.paints.revert(logs.paints),
                notes: self.notes.revert(logs.notes),
                memory: self.memory.revert(logs.memory),
                ..logs
            }
        };
        Patch(all.into_iter().rev().map(undo).collect())
    }

    /// Names the present state.
    pub fn checkpoint(&mut self) -> Checkpoint {
        let logs = Logs {
            arrangement: self.arrangement.take_patch(),
            paints: self.paints.take_log(),
            notes: self.notes.take_log(),
            memory: self.memory.take_log(),
            ink_reach: std::mem::take(&mut self.ink_reach.gains),
            damage: std::mem::take(&mut self.damage.open),
        };
        if !(logs.arrangement.is_empty() && logs.paints.is_empty() && logs.notes.is_empty() && logs.memory.is_empty()) {
            self.patch.0.push(logs);
        }
        Checkpoint(self.patch.0.len())
    }

    /// Takes back all that was done since a checkpoint, and returns the patch that would redo it.
    pub fn roll_back(&mut self, Checkpoint(kept): Checkpoint) -> Patch {
        self.checkpoint();
        let since = Patch(self.patch.0.split_off(kept));
        self.revert(since)
    }

    /// Reads the map as it was at a checkpoint.
    pub fn looking_back<R>(&mut self, checkpoint: Checkpoint, read: impl FnOnce(&Self) -> R) -> R {
        let redo = self.roll_back(checkpoint);
        let result = read(self);
        let mut since = self.revert(redo);
        self.patch.0.append(&mut since.0);
        result
    }
}
