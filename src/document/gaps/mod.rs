//! Filling across gaps, finding leaks, and trimming overhangs.
//!
//! A *bridge* is a straight line across an opening, as from a loose end to another end or to an
//! edge. Bridges are planned beside the map, without changing it, so that the preview and the
//! fill agree. Only those that bound the filled face are drawn.

mod bridged;
mod encircled;
mod openings;
#[cfg(test)]
mod tests;

use std::collections::BTreeSet;

use super::edit::Edit;
use super::map::{Memory, Role};
use super::reshape::{Spill, repaint, wake};
use crate::base::{Error, Result, limits, progress};
use crate::document::PlanarMap;
use crate::geometry::{Path, Point, Rect, bounds_of};
use crate::kernel::{CurveId, FaceId, HalfEdgeId, NodeId};
use crate::picture::Paint;
use bridged::Enclosure;
use openings::{Eagerness, Openings};

/// A straight line across an opening.
pub type Bridge = kurbo::Line;

/// A preview gives up after it has looked at this many links, so that hovering stays quick.
const PREVIEW_WORK: usize = 20_000;
/// A face with more halves than this around it and its islands has no preview, for the same reason.
const MOST_PREVIEWED: usize = 50_000;
/// Once a window with more halves than this has closed nothing, it is worth asking whether any could.
const MANY_HALVES: usize = 100;
const STAGE: &str = "looking for gaps";

/// What a fill would do.
#[derive(Clone, Debug, PartialEq)]
pub struct FillPreview {
    /// The edges without ink that it would add.
    pub bridges: Vec<Bridge>,
    /// The outer ring of what it would paint, then the holes.
    pub outline: Vec<Path>,
}

/// A fill that looks for its openings.
#[derive(Clone, Copy)]
struct Search<'a> {
    map: &'a PlanarMap,
    at: Point,
    gap: f64,
    tolerance: f64,
}

/// What a fill at a point would paint after bridging openings up to `gap` wide, if anything.
pub fn preview_fill(map: &PlanarMap, at: Point, gap: f64, tolerance: f64) -> Option<FillPreview> {
    let bridged = Search { map, at, gap, tolerance }.run(PREVIEW_WORK).map(|found| found.preview);
    bridged.filter(|preview| !preview.bridges.is_empty()).or_else(|| {
        let face = Some(map.face_at(at)).filter(|&face| face != FaceId::OUTSIDE)?;
        let is_small = map.around(face).nth(MOST_PREVIEWED).is_none();
        is_small.then(|| FillPreview { bridges: Vec::new(), outline: map.outline(face) })
    })
}

/// Whether a fill would find a face, unless that takes more work to tell than a preview may do.
pub fn finds_face(map: &PlanarMap, at: Point, gap: f64, tolerance: f64) -> Option<bool> {
    let search = Search { map, at, gap, tolerance };
    let mut openings = Openings::new(search, PREVIEW_WORK);
    let found = search.run_on(&mut openings).is_some() || map.face_at(at) != FaceId::OUTSIDE;
    (!openings.gave_up()).then_some(found)
}

/// The narrowest openings that would have to be closed for a face to hold the point.
pub fn leaks(map: &PlanarMap, at: Point, tolerance: f64) -> Vec<Bridge> {
    let widest = map.hull().map_or(0.0, |hull| hull.size().max_side());
    let mut gaps = (0..=12).rev().map(|halvings| widest / f64::from(1 << halvings));
    let closed = gaps.find_map(|gap| Search { map, at, gap, tolerance }.run(5 * PREVIEW_WORK));
    closed.map(|found| found.leaks).unwrap_or_default()
}

impl Search<'_> {
    /// Gives up after looking at `work` links.
    fn run(self, work: usize) -> Option<Enclosure> {
        self.run_on(&mut Openings::new(self, work))
    }

    fn run_on(self, openings: &mut Openings<'_>) -> Option<Enclosure> {
        let hull = self.map.hull().filter(|hull| self.gap > 0.0 && !self.has_way_out(*hull))?;
        let face = self.map.face_at(self.at);
        let mut passes = [Eagerness::NarrowOpenings, Eagerness::AnyOpening].into_iter();
        passes.find_map(|eagerness| self.widen(openings, face, hull, eagerness))
    }

    /// Whether a straight lane that no bridge could span leads from the point out of the drawing.
    fn has_way_out(self, hull: Rect) -> bool {
        let (Point { x, y }, reach) = (self.at, self.gap / 2.0 + self.tolerance);
        let lane = |end: (f64, f64)| Rect::from_points(self.at, end).inflate(reach, reach);
        let ends = [(hull.x0, y), (hull.x1, y), (x, hull.y0), (x, hull.y1)];
        !hull.contains(self.at) || ends.into_iter().any(|end| self.map.links_in(lane(end)).next().is_none())
    }

    /// Bridges the openings in ever larger windows, until one holds all of the face that results.
    fn widen(self, openings: &mut Openings<'_>, face: FaceId, hull: Rect, eagerness: Eagerness) -> Option<Enclosure> {
        let side = (8.0 * self.gap).max(hull.size().max_side() / 4096.0);
        let mut window = Rect::from_center_size(self.at, (side, side));
        let mut may_leak = face == FaceId::OUTSIDE;
        loop {
            let sides = openings.links_in(window)?.into_iter().flat_map(|link| link.halves());
            let mut halves: Vec<HalfEdgeId> = sides.filter(|&half| self.map.face(half) == face).collect();
            halves.sort_unstable();
            let found = openings.close(&halves, eagerness)?.face_at(self.at, &halves, self.tolerance);
            if found.is_none()
                && halves.len() > MANY_HALVES
                && std::mem::take(&mut may_leak)
                && encircled::is_surely_open(self, hull, openings.work_left())
            {
                return None;
            }
            window = match found.as_ref().and_then(|found| bounds_of(&found.preview.outline)) {
                Some(bounds) if window.contains_rect(bounds.inflate(self.gap, self.gap)) => return found,
                Some(bounds) => window.union(bounds.inflate(2.0 * self.gap, 2.0 * self.gap)),
                None if window.contains_rect(hull) => return None,
                None => window.inflate(window.width(), window.height()),
            };
        }
    }
}

pub(super) fn fill(edit: &mut Edit<'_>, at: Point, paint: Paint, gap: f64) -> Result<()> {
    check_length(gap, "a gap")?;
    let tolerance = edit.tolerance();
    let map = edit.map()?;
    let plan = Search { map, at, gap, tolerance }.run(usize::MAX);
    if gap > 0.0 {
        // A search that was cancelled has found nothing, but that is no answer.
        progress::stage(STAGE)?;
    }
    for bridge in plan.into_iter().flat_map(|plan| plan.preview.bridges) {
        add_bridge(map, bridge, Role::Bridge, tolerance)?;
    }
    match map.face_at(at) {
        FaceId::OUTSIDE => edit.warn("the point is outside every face, so nothing was filled"),
        face if *map.paint(face) == paint => {}
        face => {
            repaint(map, face, paint);
            map.set_memory(Memory { gap, ..map.memory().clone() });
        }
    }
    Ok(())
}

/// Bridges the openings through which a move emptied a face, and paints it again.
pub(super) fn close_and_fill(edit: &mut Edit<'_>, Spill { layer, paint, openings }: Spill) -> Result<()> {
    edit.set_current(layer)?;
    let tolerance = edit.tolerance();
    let map = edit.map()?;
    let bridges = openings.into_iter().map(|opening| add_bridge(map, opening, Role::Bridge, tolerance));
    let bridges: Vec<CurveId> = bridges.collect::<Result<_>>()?;
    let mut inside = BTreeSet::new();
    for bridge in bridges {
        let along = map.spans_in_order(map.curve_links(bridge), |span| span.curve == bridge);
        let closing = along.into_iter().filter(|&(_, half)| map.face(half) != map.face(half.twin()));
        inside.extend(closing.map(|(_, half)| map.face(half)).filter(|&face| face != FaceId::OUTSIDE));
    }
    if inside.is_empty() {
        return Err(Error::new("straight lines across the openings would not close the face: draw the missing part"));
    }
    for face in inside {
        repaint(map, face, paint.clone());
        wake(map, face);
    }
    Ok(())
}

/// Draws a bridge, welded finely enough to survive however short it is.
pub(super) fn add_bridge(
    map: &mut PlanarMap,
    Bridge { p0, p1 }: Bridge,
    role: Role,
    tolerance: f64,
) -> Result<CurveId> {
    let curve = map.insert(Path::polyline(&[p0, p1]), None, tolerance.min(p0.distance(p1) / 4.0))?;
    map.edit_notes(curve, |notes| notes.role = role);
    Ok(curve)
}

/// Removes the short edges that are loose at one end. A stroke that touches nothing is no overhang.
pub(super) fn trim(edit: &mut Edit<'_>, shorter_than: f64) -> Result<()> {
    check_length(shorter_than, "an overhang's length")?;
    let map = edit.map()?;
    let links: Vec<_> = overhangs(map, shorter_than).into_iter().flatten().map(HalfEdgeId::link).collect();
    map.erase(&links);
    Ok(())
}

/// The edges that trimming removes.
pub fn overhangs(map: &PlanarMap, shorter_than: f64) -> Vec<Vec<HalfEdgeId>> {
    let is_overhang = |edge: &Vec<HalfEdgeId>| {
        let (Some(&first), Some(&last)) = (edge.first(), edge.last()) else { return false };
        is_loose(map, map.origin(first)) != is_loose(map, map.origin(last.twin()))
            && map.path_along(edge).length() < shorter_than
    };
    map.edges().into_iter().filter(is_overhang).collect()
}

fn is_loose(map: &PlanarMap, node: NodeId) -> bool {
    map.leaving(node).nth(1).is_none()
}

pub(super) fn check_length(length: f64, what: &str) -> Result<()> {
    limits::check_coordinate(length)?;
    if length < 0.0 { Err(Error::new(format!("{what} cannot be negative, but it is {length}"))) } else { Ok(()) }
}
