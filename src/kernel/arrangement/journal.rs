//! Undo for an arrangement: a patch holds the records that changed.

use super::ids::ArenaLog;
use super::index::IndexLog;
use super::records::{Cycle, Face, HalfEdge, Link, Node};
use super::{Arrangement, Tag};
use crate::base::journal::{PoolLog, Undo};
use crate::geometry::Path;

/// About what an arrangement takes for each of its links, as the editing benchmark measures it.
const BYTES_A_LINK: usize = 280;

/// What some edits changed, enough to undo and redo them.
#[derive(Clone, Debug)]
pub struct Patch<T>(Vec<PatchStep<T>>);

impl<T> Default for Patch<T> {
    fn default() -> Self {
        Self(Vec::new())
    }
}

#[derive(Clone, Debug)]
enum PatchStep<T> {
    Records(Box<Logs<T>>),
    /// Every link changed, so the old arrangement is the smallest record there is.
    Whole(Box<Arrangement<T>>),
}

#[derive(Clone, Debug)]
struct Logs<T> {
    curves: Vec<Undo<Path>>,
    nodes: ArenaLog<Node>,
    links: ArenaLog<Link<T>>,
    halves: Vec<Undo<HalfEdge>>,
    cycles: PoolLog<Cycle>,
    faces: ArenaLog<Face>,
    index: IndexLog,
}

impl<T: Tag> Patch<T> {
    pub fn is_empty(&self) -> bool {
        self.0.is_empty()
    }

    /// About how much memory it holds.
    pub fn bytes(&self) -> usize {
        fn pool<R>((slots, free): &PoolLog<R>) -> usize {
            size_of_val(&slots[..]) + size_of_val(&free[..])
        }
        let of_step = |step: &PatchStep<T>| match step {
            PatchStep::Whole(arrangement) => BYTES_A_LINK * arrangement.link_count(),
            PatchStep::Records(logs) => {
                let tables = size_of_val(&logs.curves[..]) + size_of_val(&logs.halves[..]);
                let pools = pool(&logs.nodes) + pool(&logs.links) + pool(&logs.cycles) + pool(&logs.faces);
                size_of::<Logs<T>>() + tables + pools + size_of_val(&logs.index[..])
            }
        };
        self.0.iter().map(of_step).sum()
    }
}

impl<T: Tag> Arrangement<T> {
    /// The changes since this was last called. Before the first call, none are recorded.
    pub fn take_patch(&mut self) -> Patch<T> {
        self.close_logs();
        std::mem::take(&mut self.patch)
    }

    /// Undoes the newest patch, and returns the patch that redoes it.
    pub fn revert(&mut self, Patch(steps): Patch<T>) -> Patch<T> {
        let undo = |step: PatchStep<T>| match step {
            PatchStep::Whole(other) => PatchStep::Whole(Box::new(self.exchange(*other))),
            PatchStep::Records(mut logs) => {
                *logs = Logs {
                    curves: self.curves.revert(logs.curves),
                    nodes: self.nodes.revert(logs.nodes),
                    links: self.links.revert(logs.links),
                    halves: self.halves.revert(logs.halves),
                    cycles: self.cycles.revert(logs.cycles),
                    faces: self.faces.revert(logs.faces),
                    index: self.index.revert(logs.index),
                };
                PatchStep::Records(logs)
            }
        };
        Patch(steps.into_iter().rev().map(undo).collect())
    }

    /// Becomes another arrangement, as a step that can be undone.
    pub(super) fn replace(&mut self, mut other: Self) {
        other.take_patch();
        self.close_logs();
        let old = self.exchange(other);
        self.patch.0.push(PatchStep::Whole(Box::new(old)));
    }

    fn exchange(&mut self, mut other: Self) -> Self {
        std::mem::swap(&mut self.patch, &mut other.patch);
        std::mem::swap(&mut self.report, &mut other.report);
        std::mem::replace(self, other)
    }

    fn close_logs(&mut self) {
        let logs = Logs {
            curves: self.curves.take_log(),
            nodes: self.nodes.take_log(),
            links: self.links.take_log(),
            halves: self.halves.take_log(),
            cycles: self.cycles.take_log(),
            faces: self.faces.take_log(),
            index: self.index.take_log(),
        };
        // Everything else changes only when links do.
        if !(logs.curves.is_empty() && logs.links.0.is_empty()) {
            self.patch.0.push(PatchStep::Records(Box::new(logs)));
        }
    }
}
