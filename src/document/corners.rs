//! Rounding and chamfering the corners of a map.

use std::collections::{BTreeMap, BTreeSet};
use std::f64::consts::{PI, TAU};

use super::edit::Edit;
use super::{Command, PlanarMap, Reshaping};
use crate::base::{Error, Result, limits, typed};
use crate::geometry::corner::{Cut, Shortcut};
use crate::geometry::{Path, Point, Rect, Vec2};
use crate::kernel::{CurveId, HalfEdgeId, LinkId, NodeId};

/// Edges that turn by less than this many radians at a node make no corner there.
const LEAST_TURN: f64 = 0.01;

/// Two neighbouring halves that leave a node, with less than half a turn between them.
#[derive(Clone, Copy, Debug)]
pub struct Corner {
    /// Counter-clockwise, so that the face between them is on the left of the first.
    legs: [HalfEdgeId; 2],
    pub at: Point,
}

impl Corner {
    /// The nearest within `radius`, which may be infinite. At a crossing it is the one that opens towards `p`.
    pub fn nearest(map: &PlanarMap, p: Point, radius: f64) -> Option<Self> {
        let whole = map.hull()?.union_pt(p).size().to_vec2().length().min(radius);
        let mut reach = whole / 1024.0;
        // The search widens until it has covered the radius or the whole map.
        loop {
            let links = map.links_in(Rect::from_center_size(p, (2.0 * reach, 2.0 * reach)));
            let near = nodes_of(map, links).into_iter().filter(|&node| map.position(node).distance(p) <= reach);
            let corners = near.filter_map(|node| Self::towards(map, node, p));
            let nearest = corners.min_by(|a, b| a.at.distance(p).total_cmp(&b.at.distance(p)));
            if nearest.is_some() || reach >= whole {
                return nearest;
            }
            reach *= 4.0;
        }
    }

    /// The corners on some links at which just two edges meet.
    pub fn all_on(map: &PlanarMap, links: impl IntoIterator<Item = LinkId>) -> Vec<Self> {
        let plain = nodes_of(map, links).into_iter().filter(|&node| map.leaving(node).count() == 2);
        plain.filter_map(|node| Self::towards(map, node, map.position(node))).collect()
    }

    fn towards(map: &PlanarMap, node: NodeId, p: Point) -> Option<Self> {
        let (at, fan): (_, Vec<HalfEdgeId>) = (map.position(node), map.leaving(node).collect());
        let heading = |half: HalfEdgeId| map.segment(half).tangent(0.0).atan2();
        let opening = |[first, second]: [HalfEdgeId; 2]| (heading(second) - heading(first)).rem_euclid(TAU);
        let nearness = |&legs: &[HalfEdgeId; 2]| Vec2::from_angle(heading(legs[0]) + opening(legs) / 2.0).dot(p - at);
        let sectors = (0..fan.len()).map(|index| [fan[index], fan[(index + 1) % fan.len()]]);
        let sharp = sectors.filter(|&legs| legs[0] != legs[1] && opening(legs) < PI - LEAST_TURN);
        sharp.max_by(|a, b| nearness(a).total_cmp(&nearness(b))).map(|legs| Self { legs, at })
    }

    /// What would take the corner's place, if it fits.
    fn shortcut(self, map: &PlanarMap, cut: Cut) -> Option<Shortcut> {
        let halves = self.legs.map(|half| leg(map, half));
        let mut legs = halves.each_ref().map(|halves| map.path_along(halves));
        // The only corner of a loop has one path for both its legs, and each gets half.
        if halves[0].last() == Some(&self.legs[1].twin()) {
            legs = legs.map(|whole| first_half(&whole));
        }
        cut.between([&legs[0], &legs[1]])
    }

    /// Whether nothing but its own two legs meets here.
    fn is_plain(self, map: &PlanarMap) -> bool {
        map.leaving(map.origin(self.legs[0])).count() == 2
    }

    /// The curve with the corner cut off, if the corner lies between two of that curve's own segments.
    fn within_curve(self, map: &PlanarMap, cut: Cut, tolerance: f64) -> Option<(CurveId, Reshaping)> {
        let only_span = |half: HalfEdgeId| {
            let mut spans = map.spans(half.link());
            spans.next().filter(|_| spans.next().is_none()).map(|span| span.directed(half.is_forward()))
        };
        let [mut back, mut on] = [only_span(self.legs[0])?, only_span(self.legs[1])?];
        if on.t0 == 1.0 {
            std::mem::swap(&mut back, &mut on);
        }
        let path = map.curve(on.curve);
        let is_next = (back.segment as usize + 1) % path.segments.len() == on.segment as usize;
        let is_joined = on.segment > back.segment || path.closed;
        if !(back.curve == on.curve && (back.t0, on.t0) == (1.0, 0.0) && is_next && is_joined && self.is_plain(map)) {
            return None;
        }
        let legs = [path.segments[back.segment as usize].reversed(), path.segments[on.segment as usize].clone()];
        let legs = legs.map(Path::from);
        let Shortcut { segment, feet } =
            cut.between([&legs[0], &legs[1]]).filter(|it| it.segment.length() > 4.0 * tolerance)?;
        let mut shape = Reshaping::of(path);
        shape.cut(on.segment, feet[1].1, tolerance);
        let first = shape.cut(back.segment, 1.0 - feet[0].1, tolerance);
        let segments = &shape.path().segments;
        let (before, after) = (segments.get(first)?, &segments[(first + 1) % segments.len()]);
        // A foot that is within the tolerance of the corner leaves no stub to replace.
        let is_around = before.end().distance(self.at) <= 4.0 * tolerance;
        shape.join(first, segment.with_ends(before.start(), after.end()));
        is_around.then_some((on.curve, shape))
    }
}

fn nodes_of(map: &PlanarMap, links: impl IntoIterator<Item = LinkId>) -> BTreeSet<NodeId> {
    links.into_iter().flat_map(LinkId::halves).map(|half| map.origin(half)).collect()
}

fn first_half(path: &Path) -> Path {
    let (mut segments, mut left) = (Vec::new(), path.length() / 2.0);
    for segment in &path.segments {
        let length = segment.length();
        if left > 0.0 {
            segments.push(segment.part(0.0, segment.parameter_at(left, length)));
        }
        left -= length;
    }
    Path { segments, closed: false }
}

/// The halves from one onwards, as far as the next corner or junction.
fn leg(map: &PlanarMap, first: HalfEdgeId) -> Vec<HalfEdgeId> {
    let onward = |&half: &HalfEdgeId| {
        let next = map.next(half);
        let is_smooth = (map.segment(half).tangent(1.0) - map.segment(next).tangent(0.0)).length() < LEAST_TURN;
        (is_smooth && next != first && map.leaving(map.origin(next)).count() == 2).then_some(next)
    };
    std::iter::successors(Some(first), onward).collect()
}

/// Cuts off the corner nearest to each point. Of several, those that have no room are left, with a warning.
pub(super) fn cut_corners(edit: &mut Edit<'_>, near: &[Point], cut: Cut) -> Result<()> {
    limits::check_coordinate(cut.size())?;
    if cut.size() <= 2.0 * edit.tolerance() {
        return Err(Error::new(format!("the size of a corner must be above {}", 2.0 * edit.tolerance())));
    }
    let mut left = Vec::new();
    for &p in near {
        // Of several points each names its own corner, and not the next once that one is gone.
        let radius = if near.len() == 1 { f64::INFINITY } else { 4.0 * edit.tolerance() };
        match Corner::nearest(edit.map()?, p, radius) {
            Some(corner) if !cut_corner(edit, corner, cut)? => left.push(corner.at),
            None if near.len() == 1 => edit.warn("the layer has no corners, so nothing changed"),
            _ => {}
        }
    }
    let Some(first) = left.first() else { return Ok(()) };
    let [size, x, y] = [cut.size(), first.x, first.y].map(|number| typed::decimal(number, 3));
    let cause = format!("the edges at the corner {x}, {y} are too short for a size of {size}");
    if left.len() == near.len() {
        return Err(Error::new(cause));
    }
    edit.warn(format!("{} of {} corners were left as they were: {cause}", left.len(), near.len()));
    Ok(())
}

/// Returns whether there was room.
fn cut_corner(edit: &mut Edit<'_>, corner: Corner, cut: Cut) -> Result<bool> {
    let tolerance = edit.tolerance();
    let map = edit.map()?;
    if let Some(reshaped) = corner.within_curve(map, cut, tolerance) {
        return Command::ReshapeCurves(BTreeMap::from([reshaped])).run(edit).map(|()| true);
    }
    let Some(Shortcut { segment, .. }) = corner.shortcut(map, cut) else { return Ok(false) };
    // Such a piece would be welded to the corner that it is to cut off.
    if segment.nearest(corner.at).1 <= 2.0 * tolerance {
        edit.warn("a corner is so gentle that this size would not change it");
        return Ok(true);
    }
    let (feet, is_plain) = ([segment.start(), segment.end()], corner.is_plain(map));
    let ink = corner.legs.iter().find_map(|half| map.ink(half.link())).cloned();
    let curve = map.insert(segment.into(), ink, tolerance)?;

    // At a junction the legs still part other faces, so they stay.
    if let Some(Corner { legs, .. }) = Corner::nearest(map, corner.at, 2.0 * tolerance).filter(|_| is_plain) {
        let mut stubs = Vec::new();
        for halves in legs.map(|half| leg(map, half)) {
            let is_foot =
                |half: &HalfEdgeId| feet.iter().any(|foot| foot.distance(map.segment(*half).end()) <= 2.0 * tolerance);
            let last = halves.iter().position(is_foot);
            let last = last.ok_or_else(|| Error::new("other edges lie too close to the corner to cut it off"))?;
            stubs.extend(halves[..=last].iter().map(|half| half.link()));
        }
        // The tip joins the face beyond it, whichever of the two is the larger.
        let beyond = map.paint(map.face(legs[0].twin())).clone();
        map.set_paint(map.face(legs[0]), beyond);
        map.erase(&stubs);
    }
    edit.outcome.curves.push(curve);
    Ok(true)
}

#[cfg(test)]
mod tests {
    use std::f64::consts::PI;

    use crate::document::Info;
    use crate::script::run;

    fn info(script: &str) -> Info {
        Info::of(&run(script).unwrap()).unwrap()
    }

    #[test]
    fn every_corner_of_one_curve_can_be_rounded_and_the_curve_stays_whole() {
        let corners = "round 0 0 5\nround 10 0 5\nround 10 20 5\nround 0 20 5";
        let found = info(&format!("rect 0 0 10 20\nfill 5 5 red\n{corners}\nmove 0 10 30 0"));
        assert!((found.area - (100.0 + 25.0 * PI)).abs() < 1e-3, "{found:?}");
        assert_eq!((found.edges, found.segments.lines, found.bounds.unwrap()[0].round()), (1, 2, 30.0));
    }

    #[test]
    fn the_tip_of_a_corner_between_two_curves_goes_to_the_face_beyond() {
        let shapes = "rect -9 -9 49 49\nfill 0 0 blue\nline 0 0 20 0 20 20\nline 0 0 0 20 20 20\nfill 9 9 red";
        let found = info(&format!("{shapes}\nchamfer 0 0 4"));
        let areas: Vec<f64> = found.area_by_color.values().map(|area| area.round()).collect();
        assert_eq!((found.faces, areas), (2, vec![2009.0, 392.0]));
    }

    #[test]
    fn at_a_crossing_the_fillet_goes_in_the_quarter_that_is_pointed_at() {
        let document = run("line -9 0 9 0\nline 0 -9 0 9\nround -1 1 4").unwrap();
        let map = &document.layer().map;
        assert!((map.area(map.face_at((-0.5, 0.5).into())) - (16.0 - 4.0 * PI)).abs() < 1e-3);
    }

    #[test]
    fn both_notches_between_two_circles_are_rounded_alike() {
        let peanut = "circle 0 0 12\ncircle 15 0 12\nerase 12 0\nerase 3 0\nfill 0 0 red";
        let [none, one, both] =
            ["", "round 7.5 9 4", "round 7.5 9 4\nround 7.5 -9 4"].map(|more| info(&format!("{peanut}\n{more}")).area);
        assert!(one > none + 0.9 && (both - one - (one - none)).abs() < 1e-4, "{none} {one} {both}");
    }

    #[test]
    fn a_corner_too_gentle_to_cut_stays_closed() {
        let found = info("line 0 0 10 0.2\nline 10 0.2 20 0 10 -9 0 0\nfill 10 -3 red\nround 10 0.2 0.5");
        assert!((found.area - 92.0).abs() < 1e-3, "{found:?}");
    }

    #[test]
    fn a_radius_that_does_not_fit_is_refused_with_the_corner() {
        let refusal = run("rect 0 0 10 20\nround 9 1 11").unwrap_err().to_string();
        assert!(refusal.contains("corner 10, 0 are too short"), "{refusal}");
    }
}
