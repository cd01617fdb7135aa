//! Moving and reshaping curves, with trimmed ends, bridges and paint following.
//!
//! 1. [`plan`] lists what to take off the map and what to put on it. [`ends`] slides the trimmed
//!    ends to their new crossings, and [`bridges`] takes the bridges along.
//! 2. The plan is carried out, and [`openings`] bridges the small openings that this made.
//! 3. [`follow`] gives each face that this touched its paint.
//! 4. The map keeps a departure, so that the reverse move restores everything.

mod boundary;
mod bridges;
mod crossings;
mod dormant;
mod ends;
mod follow;
mod lineage;
mod matching;
mod openings;
mod plan;
#[cfg(test)]
mod tests;

use std::collections::{BTreeMap, BTreeSet};

pub use dormant::{repaint, wake};
pub use openings::Spill;

use super::edit::Edit;
use super::map::{PlanarMap, Reshaping};
use crate::base::{Error, Result};
use crate::geometry::{Affine, Path};
use crate::kernel::{CurveId, LinkId};
use crossings::Crossings;
use follow::Before;
use plan::Plan;

/// The curves that one command moves.
type Moves = BTreeMap<CurveId, Reshaping>;

pub(super) fn transform_curves(edit: &mut Edit<'_>, curves: &[CurveId], transform: Affine) -> Result<()> {
    if transform.determinant() == 0.0 {
        return Err(Error::new("the transform would flatten the curves to a line"));
    }
    let map = edit.map()?;
    map.check_ids(curves, [], [])?;
    let moves = curves.iter().map(|&curve| (curve, Reshaping::transformed(map.curve(curve), transform))).collect();
    reshape_curves(edit, moves, Some(transform))
}

/// `transform` is given if it is all that happens to the curves.
pub(super) fn reshape_curves(edit: &mut Edit<'_>, mut moves: Moves, transform: Option<Affine>) -> Result<()> {
    let tolerance = edit.tolerance();
    let map = edit.map()?;
    map.check_ids(moves.keys(), [], [])?;
    moves.values().try_for_each(|reshaping| reshaping.path().check())?;
    moves.retain(|&curve, reshaping| reshaping.path() != map.curve(curve));
    let targets: Vec<(CurveId, &Path)> = moves.iter().map(|(&curve, reshaping)| (curve, reshaping.path())).collect();
    if targets.is_empty() || map.retrace(&targets)? {
        return Ok(());
    }
    // A new grid renames every link and face, so it must not come half way.
    let hulls = targets.iter().flat_map(|(_, path)| &path.segments).map(|segment| segment.hull());
    if let Some(extent) = hulls.reduce(|a, b| a.union(b)) {
        map.make_room(extent, tolerance)?;
    }

    let (moved, earlier, start) = (moves.keys().copied().collect(), map.memory().clone(), map.checkpoint());
    let (spills, recording) = map.record(|map| move_curves(map, moves, transform, tolerance));
    let spills = spills?;
    map.depart(moved, start, &recording, earlier);
    let layer = edit.document().current();
    edit.outcome.spills.extend(spills.into_iter().map(|spill| Spill { layer, ..spill }));
    Ok(())
}

fn move_curves(map: &mut PlanarMap, moves: Moves, transform: Option<Affine>, tolerance: f64) -> Result<Vec<Spill>> {
    let (mut plan, mut crossings) = (Plan::new(map, moves, transform, tolerance), Crossings::default());
    ends::slide(map, &mut plan, &mut crossings);
    let corners = openings::parting_corners(map, &plan, &mut crossings);
    bridges::follow(map, &mut plan, &mut crossings);
    let before = Before::record(map, &plan);
    plan.carry_out(map)?;
    let wide = openings::bridge_small(map, &corners, tolerance)?;
    let emptied = before.repaint(map, &plan)?;
    Ok(emptied.into_iter().filter_map(|(face, paint)| openings::spill(&wide, face, paint)).collect())
}

/// Makes the spans on `links` into curves of their own, and changes nothing that can be seen.
pub(super) fn detach(edit: &mut Edit<'_>, links: &[LinkId]) -> Result<()> {
    let map = edit.map()?;
    map.check_ids([], links, [])?;
    let chosen: BTreeSet<LinkId> = links.iter().copied().collect();
    let curves: BTreeSet<CurveId> = links.iter().flat_map(|&link| map.spans(link)).map(|span| span.curve).collect();
    let mut detached = Vec::new();
    for curve in curves {
        let (taken, left): (Vec<_>, Vec<_>) =
            map.curve_links(curve).into_iter().partition(|link| chosen.contains(link));
        detached.push(if left.is_empty() { curve } else { map.split_curve(curve, &taken, |_| true) });
    }
    edit.outcome.curves.extend(detached);
    Ok(())
}
