//! Moving and reshaping curves, with paint following.
//!
//! The curves' spans are lifted off the map and laid again on their new paths, so what was erased
//! stays erased. [`follow`] then decides the paint of each face that this touched.

mod boundary;
mod dormant;
mod follow;
mod matching;
mod reshaping;
#[cfg(test)]
mod tests;

use std::collections::{BTreeMap, BTreeSet};

pub use reshaping::Reshaping;

use super::clipping::{faces_beside, inner_point, lay_spans, spans_on};
use super::edit::Edit;
use crate::base::{Error, Result};
use crate::document::{PlanarMap, Span};
use crate::geometry::Affine;
use crate::kernel::{CurveId, LinkId};
use dormant::Dormant;
use follow::{After, Before, Source};

/// The curves that one command moves.
type Moves = BTreeMap<CurveId, Reshaping>;

pub(super) fn transform_curves(edit: &mut Edit<'_>, curves: &[CurveId], transform: Affine) -> Result<()> {
    if transform.determinant() == 0.0 {
        return Err(Error::new("the transform would flatten the curves to a line"));
    }
    let map = edit.map()?;
    let moved = curves.iter().map(|&curve| (curve, Reshaping::transformed(map.curve(curve), transform)));
    let moves = moved.collect();
    reshape_curves(edit, moves, Some(transform))
}

/// `transform` is given if it is all that happens to the curves.
pub(super) fn reshape_curves(edit: &mut Edit<'_>, mut moves: Moves, transform: Option<Affine>) -> Result<()> {
    let tolerance = edit.tolerance();
    edit.collect_patches();
    let map = edit.map()?;
    moves.values().try_for_each(|reshaping| reshaping.path().check())?;
    moves.retain(|&curve, reshaping| reshaping.path() != map.curve(curve));

    let before = Before::record(map, &moves, transform);
    lay_again(map, &before, &moves, tolerance)?;
    let After { mut faces, dormant, dormant_before } = before.repaint(map, &moves, tolerance)?;
    if let Some(dormant) = dormant {
        dormant.into_iter().for_each(|(half, paint)| map.set_dormant(half, paint));
    } else {
        // Links with different dormant paint are never fused, so the move is made again with
        // that paint laid beforehand.
        let marked = |(face, source)| Some((inner_point(map, face)?, map.paint(face), source));
        let marks: Vec<_> = faces.drain(..).filter_map(marked).collect();
        let patch = map.take_patch();
        map.revert(patch);
        dormant_before.into_iter().for_each(|(half, paint)| map.set_dormant(half, paint));
        lay_again(map, &before, &moves, tolerance)?;
        for (inside, paint, source) in marks {
            let face = map.face_at(inside);
            if source == Source::Dormant {
                Dormant::around(map, face, &moves).wake(map);
            }
            map.set_paint(face, paint);
            faces.push((face, source));
        }
    }

    // A shape of one colour that is moved clear of the lines across it keeps that colour.
    for (face, source) in faces {
        let is_bare = source == Source::Area && map.paint(face).is_none();
        if let Some(dormant) = is_bare.then(|| Dormant::around(map, face, &moves)).filter(|it| it.is_whole) {
            dormant.wake(map);
        }
    }
    Ok(())
}

/// Lifts the curves, and lays what survives of them on their new paths.
fn lay_again(map: &mut PlanarMap, before: &Before, moves: &Moves, tolerance: f64) -> Result<()> {
    let spans: Vec<Span> = (moves.iter())
        .flat_map(|(&curve, reshaping)| map.curve_spans(curve).into_iter().flat_map(|span| reshaping.carry(span)))
        .collect();
    for (&curve, reshaping) in moves {
        map.remove_curve(curve);
        map.set_curve(curve, reshaping.path().clone());
    }
    before.keep_surroundings(map, tolerance);
    lay_spans(map, spans, tolerance)
}

/// Makes the spans on `links` into curves of their own, and changes nothing that can be seen.
pub(super) fn detach(edit: &mut Edit<'_>, links: &[LinkId]) -> Result<()> {
    let tolerance = edit.tolerance();
    let map = edit.map()?;
    let chosen: BTreeSet<LinkId> = links.iter().copied().collect();
    let curves: BTreeSet<CurveId> = spans_on(map, links.iter().copied()).map(|span| span.curve).collect();
    let (mut spans, mut faces, mut split, mut detached) = (Vec::new(), BTreeSet::new(), Vec::new(), Vec::new());
    for curve in curves {
        let (taken, left): (Vec<_>, Vec<_>) =
            map.curve_links(curve).into_iter().partition(|link| chosen.contains(link));
        if left.is_empty() {
            detached.push(curve);
            continue;
        }
        let own = map.add_curve(map.curve(curve).clone());
        for (links, id) in [(taken, own), (left, curve)] {
            faces.extend(faces_beside(map, links.iter().copied()));
            spans
                .extend(spans_on(map, links).filter(|span| span.curve == curve).map(|span| Span { curve: id, ..span }));
        }
        split.push(curve);
        detached.push(own);
    }
    let paints: Vec<_> =
        faces.into_iter().filter_map(|face| Some((inner_point(map, face)?, map.paint(face)))).collect();
    split.into_iter().for_each(|curve| map.remove_curve(curve));
    lay_spans(map, spans, tolerance)?;
    paints.into_iter().for_each(|(inside, paint)| map.set_paint(map.face_at(inside), paint));
    edit.outcome.curves.extend(detached);
    Ok(())
}
