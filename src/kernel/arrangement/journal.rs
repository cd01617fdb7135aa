//! Undo for a map: a patch holds the records that changed, and where the picture did.

use super::PlanarMap;
use super::index::IndexLog;
use super::parts::{Cycle, Face, HalfEdge, Link, Node};
use super::store::{PoolLog, Undo};
use crate::geometry::{Path, Rect};

/// More boxes than this are merged, so that a map that nobody draws does not hoard them.
const MOST_DAMAGE: usize = 512;

/// What some edits changed, enough to undo and redo them.
#[derive(Clone, Debug, Default)]
pub struct Patch {
    steps: Vec<PatchStep>,
    damage: Vec<Rect>,
}

impl Patch {
    pub fn is_empty(&self) -> bool {
        self.steps.is_empty()
    }
}

#[derive(Clone, Debug)]
enum PatchStep {
    Records(Box<Logs>),
    /// The map was rebuilt on another grid.
    Whole(Box<PlanarMap>),
}

#[derive(Clone, Debug)]
struct Logs {
    curves: Vec<Undo<Path>>,
    nodes: PoolLog<Node>,
    links: PoolLog<Link>,
    halves: Vec<Undo<HalfEdge>>,
    cycles: PoolLog<Cycle>,
    faces: PoolLog<Face>,
    index: IndexLog,
}

#[derive(Clone, Debug, Default)]
pub(super) struct History {
    patch: Patch,
    /// The damage that the picture on the screen has yet to catch up with.
    unseen: Vec<Rect>,
}

fn add_damage(list: &mut Vec<Rect>, area: Rect) {
    if list.len() >= MOST_DAMAGE {
        *list = list.chunks(4).filter_map(|some| some.iter().copied().reduce(|a, b| a.union(b))).collect();
    }
    list.push(area);
}

impl PlanarMap {
    /// The changes since this was last called.
    pub fn take_patch(&mut self) -> Patch {
        self.close_logs();
        std::mem::take(&mut self.history.patch)
    }

    /// Undoes the newest patch, and returns the patch that redoes it.
    pub fn revert(&mut self, Patch { steps, damage }: Patch) -> Patch {
        damage.iter().for_each(|&area| add_damage(&mut self.history.unseen, area));
        let undo = |step: PatchStep| match step {
            PatchStep::Whole(map) => PatchStep::Whole(Box::new(self.exchange(*map))),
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
        Patch { steps: steps.into_iter().rev().map(undo).collect(), damage }
    }

    /// The boxes in which paint or ink changed since this was last called.
    pub fn take_damage(&mut self) -> Vec<Rect> {
        std::mem::take(&mut self.history.unseen)
    }

    /// Notes that the picture changed within the reach of ink from a box.
    pub(super) fn damage(&mut self, area: Rect) {
        let area = area.inflate(self.ink_reach, self.ink_reach);
        add_damage(&mut self.history.patch.damage, area);
        add_damage(&mut self.history.unseen, area);
    }

    /// Becomes another map, as a step that can be undone.
    pub(super) fn replace(&mut self, other: Self) {
        self.close_logs();
        self.hull().into_iter().for_each(|area| self.damage(area));
        let old = self.exchange(other);
        self.hull().into_iter().for_each(|area| self.damage(area));
        self.history.patch.steps.push(PatchStep::Whole(Box::new(old)));
    }

    fn exchange(&mut self, mut other: Self) -> Self {
        std::mem::swap(&mut self.history, &mut other.history);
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
        // Nodes, halves, cycles and the index change only when links do.
        if logs.curves.len() + logs.links.0.len() + logs.faces.0.len() > 0 {
            self.history.patch.steps.push(PatchStep::Records(Box::new(logs)));
        }
    }
}
