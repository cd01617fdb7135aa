//! Join and Break: whether ink carries on where curves end.

use std::collections::BTreeSet;

use super::edit::Edit;
use super::map::{PlanarMap, Span, Visit};
use crate::base::Result;
use crate::geometry::{POSITION_ROUNDING, Path, Point};
use crate::kernel::{CurveId, NodeId};
use crate::picture::Inking;

/// Joins the ink of the curves' ends that lie together. If none do, a line connects the two nearest.
pub(super) fn join(edit: &mut Edit<'_>, curves: &[CurveId]) -> Result<()> {
    let tolerance = edit.tolerance();
    let map = edit.map()?;
    map.check_ids(curves, [], [])?;
    let ends = ends_of(map, curves);
    let mut pairs: Vec<[&(NodeId, Visit); 2]> = ends.windows(2).map(|pair| [&pair[0], &pair[1]]).collect();
    pairs.retain(|[one, other]| one.0 == other.0);
    if !pairs.is_empty() {
        let inks_differ = pairs.iter().any(|[(_, one), (_, other)]| ink_of(one) != ink_of(other));
        for (_, end) in pairs.into_iter().flatten() {
            map.mark_corner(end.curve, end.at, true);
        }
        if inks_differ {
            edit.warn("ends of different inks show no join until they are given the same ink");
        }
        return Ok(());
    }

    let width = |[one, other]: &[&(NodeId, Visit); 2]| map.position(one.0).distance(map.position(other.0));
    let all = ends.iter().enumerate().flat_map(|(index, one)| ends[..index].iter().map(move |other| [one, other]));
    let is_wanted = |[one, other]: &[&(NodeId, Visit); 2]| curves.len() == 1 || one.1.curve != other.1.curve;
    let Some(pair) = all.filter(is_wanted).min_by(|p, q| width(p).total_cmp(&width(q))) else {
        edit.warn("there are no two ends to join");
        return Ok(());
    };
    let line = map.insert(Path::polyline(&pair.map(|end| map.position(end.0))), ink_of(&pair[0].1), tolerance)?;
    for (curve, at) in pair.map(|(_, end)| (end.curve, end.at)).into_iter().chain([(line, 0.0), (line, 1.0)]) {
        map.mark_corner(curve, at, true);
    }
    edit.outcome.curves.push(line);
    Ok(())
}

/// Breaks the ink at the vertex or corner that is nearest to a point. A curve that runs through it becomes two.
pub(super) fn break_at(edit: &mut Edit<'_>, at: Point) -> Result<()> {
    let map = edit.map()?;
    let Some(node) = map.nearest_node(at, f64::INFINITY) else {
        edit.warn("the layer has no edges, so nothing changed");
        return Ok(());
    };
    let mut parts = Vec::new();
    // The latest place first, so that an earlier one on the same curve is still on that curve.
    for visit in map.visits(node).into_iter().rev() {
        if map.is_bridge(visit.curve) {
            continue;
        }
        let onward = if visit.is_end() { None } else { onward_part(map, &visit) };
        map.mark_corner(visit.curve, visit.at, false);
        if let Some([from, to]) = onward {
            let (last, links) = (map.curve(visit.curve).last_position(), map.curve_links(visit.curve));
            let is_onward =
                |span: &Span| (f64::from(span.segment) + span.t0.midpoint(span.t1) - from).rem_euclid(last) < to - from;
            parts.push(map.split_curve(visit.curve, &links, is_onward));
        }
    }
    edit.outcome.curves.extend(parts);
    Ok(())
}

/// The positions of the part that a break cuts off a curve. The first break of a whole ring only opens it.
fn onward_part(map: &PlanarMap, visit: &Visit) -> Option<[f64; 2]> {
    let path = map.curve(visit.curve);
    if !path.closed {
        return Some([visit.at, path.last_position()]);
    }
    let breaks = map.notes(visit.curve).corners.iter().filter(|corner| !corner.is_joined).map(|corner| corner.at);
    let ends = ends_of(map, &[visit.curve]).into_iter().map(|(_, end)| end.at);
    let ahead = breaks.chain(ends).map(|at| (at - visit.at).rem_euclid(path.last_position()));
    ahead.filter(|&ahead| ahead > POSITION_ROUNDING).min_by(f64::total_cmp).map(|ahead| [visit.at, visit.at + ahead])
}

/// The ends of some curves, with those at one node together. A break in a ring counts as two.
fn ends_of(map: &PlanarMap, curves: &[CurveId]) -> Vec<(NodeId, Visit)> {
    let halves = curves.iter().flat_map(|&curve| map.curve_links(curve)).flat_map(|link| link.halves());
    let nodes: BTreeSet<NodeId> = halves.map(|half| map.origin(half)).collect();
    let mut ends = Vec::new();
    for node in nodes {
        for visit in map.visits(node).into_iter().filter(|visit| curves.contains(&visit.curve)) {
            let is_broken = map.corner_at(visit.curve, visit.at) == Some(false);
            let count = if visit.is_end() { 1 } else { 2 * usize::from(is_broken) };
            ends.extend(std::iter::repeat_n((node, visit), count));
        }
    }
    ends
}

fn ink_of(end: &Visit) -> Inking {
    end.inks.iter().flatten().next().cloned()
}
