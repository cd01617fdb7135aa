//! What a file has asked for so far. A few bytes can repeat any amount of work, so work is counted
//! and not only what is drawn.

use std::sync::atomic::{AtomicUsize, Ordering};

use crate::base::{Result, limits};
use crate::formats::Bitmaps;
use crate::geometry::{Path, boxes_meet};
use crate::kernel::broad_phase::{Bin, visit_bins};

/// What any pass of the kernel costs, in points.
const OVERLAY_COST: usize = 16;
/// How many others a segment may touch at no cost beyond that of its point.
const FREE_CONTACTS: usize = 16;

/// How much of each limit a file has used, with the metafiles inside it.
#[derive(Debug, Default)]
pub struct Budget {
    points: usize,
    crossings: usize,
    pub depth: usize,
    /// Whether bitmaps are worth the work of tracing.
    pub bitmaps: Bitmaps,
}

impl Budget {
    /// Counts points that are drawn, or work of the same cost.
    pub fn spend(&mut self, points: usize) -> Result<()> {
        self.points = self.points.saturating_add(points);
        limits::POINTS.check(self.points)
    }

    /// Counts paths, and refuses coordinates past their limit.
    pub fn admit<'a>(&mut self, paths: impl IntoIterator<Item = &'a Path>) -> Result<()> {
        paths.into_iter().try_for_each(|path| self.spend(path.segments.len()).and_then(|()| path.check()))
    }

    /// As [`Budget::admit`], for paths that are about to go through the kernel together.
    pub fn admit_overlay<'a>(&mut self, paths: impl IntoIterator<Item = &'a Path>) -> Result<()> {
        self.spend(OVERLAY_COST)?;
        let mut capsules = Vec::new();
        for path in paths {
            self.admit([path])?;
            capsules.extend(path.segments.iter().map(|segment| segment.stretch(0.0, 1.0).capsule));
        }
        let (contacts, free) = (AtomicUsize::new(0), FREE_CONTACTS * capsules.len());
        let count = |(): &mut (), bin: Bin<'_>, items: &[u32]| {
            let items: Vec<_> = items.iter().map(|&i| capsules[i as usize]).map(|c| (c, c.bounds())).collect();
            for (n, (one, around)) in items.iter().enumerate() {
                if contacts.load(Ordering::Relaxed) > free + limits::CROSSINGS.most {
                    return;
                }
                let near = items[..n].iter().filter(|(_, other)| boxes_meet(around.intersect(bin.area), *other));
                contacts.fetch_add(near.filter(|(other, _)| !one.is_beside(other)).count(), Ordering::Relaxed);
            }
        };
        visit_bins(capsules.len(), |i| capsules[i as usize], count);
        self.crossings += contacts.into_inner().saturating_sub(free);
        limits::CROSSINGS.check(self.crossings)
    }
}
