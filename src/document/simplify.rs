//! Simplifying and smoothing the edges of a map.
//!
//! Each edge is simplified once, between its vertices, and every curve that runs along it takes the
//! result. A new piece is refused if it would touch another edge or pass over one, so the faces stay.

use std::collections::BTreeMap;

use rstar::primitives::{GeomWithData, Rectangle};
use rstar::{AABB, RTree};
use rustc_hash::FxHashSet;

use super::edit::Edit;
use super::{Command, PlanarMap, Reshaping, Span};
use crate::base::{Error, Result, limits, progress};
use crate::geometry::simplify::{self, Piece};
use crate::geometry::{Path, Rect, Segment, boxes_meet};
use crate::kernel::weld::meetings;
use crate::kernel::{CurveId, HalfEdgeId, LinkId};

/// How edges are simplified.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Simplification {
    /// How far an edge may move.
    pub tolerance: f64,
    /// Corners that turn by this many radians or less are then made smooth, however far that moves the edge.
    pub smooth_up_to: f64,
}

/// A new segment for a curve, between two places on it. A place is a segment's index plus its parameter.
struct Replacement {
    from: f64,
    to: f64,
    segment: Segment,
}

/// Simplifies the edges on some links, or all.
pub(super) fn simplify(edit: &mut Edit<'_>, links: Option<&[LinkId]>, how: Simplification) -> Result<()> {
    limits::check_coordinate(how.tolerance)?;
    if how.tolerance <= 0.0 {
        return Err(Error::new(format!("the tolerance must be above zero, not {}", how.tolerance)));
    }
    let weld = edit.tolerance();
    let map: &PlanarMap = edit.map()?;
    let (links, faces) = (links.map_or_else(|| map.links().collect(), <[_]>::to_vec), map.faces().count());
    let mut clearance = Clearance { map, weld, replaced: FxHashSet::default(), pieces: RTree::new() };
    let (mut seen, mut replacements) = (FxHashSet::default(), BTreeMap::<CurveId, Vec<Replacement>>::new());
    for link in links {
        if seen.contains(&link) {
            continue;
        }
        progress::stage("simplifying")?;
        let edge = map.edge(link);
        seen.extend(edge.iter().map(|half| half.link()));
        let Some(chain) = chain_of(map, edge) else { continue };
        for (halves, segment) in simplify_chain(&chain, how, &mut clearance) {
            for (first, last) in spans_along(map, halves[0]).iter().zip(spans_along(map, halves[halves.len() - 1])) {
                let replacement = Replacement::of(first, &last, &segment, map.curve(first.curve));
                replacements.entry(first.curve).or_default().push(replacement);
            }
        }
    }
    let reshaped = replacements.into_iter().map(|(curve, list)| (curve, reshaped(map.curve(curve), list))).collect();
    Command::ReshapeCurves(reshaped).run(edit)?;
    if edit.map()?.faces().count() == faces {
        Ok(())
    } else {
        Err(Error::new("this would merge or split faces, so nothing was changed: try a smaller tolerance"))
    }
}

/// The spans on a half, running its way, in order of their curves.
fn spans_along(map: &PlanarMap, half: HalfEdgeId) -> Vec<Span> {
    let mut spans: Vec<Span> = map.spans(half.link()).map(|span| span.directed(half.is_forward())).collect();
    spans.sort_by_key(|span| span.curve);
    spans
}

/// An edge from its best start, if it can be simplified.
fn chain_of(map: &PlanarMap, mut edge: Vec<HalfEdgeId>) -> Option<Vec<HalfEdgeId>> {
    // A curve that retraces itself has no one place for each node.
    if edge.iter().any(|&half| spans_along(map, half).windows(2).any(|pair| pair[0].curve == pair[1].curve)) {
        return None;
    }
    if !map.is_vertex(map.origin(edge[0])) {
        let ring = Path { segments: edge.iter().map(|&half| map.segment(half)).collect(), closed: true };
        edge.rotate_left(simplify::best_start(&ring));
    }
    Some(edge)
}

/// The runs of a chain's halves that change, and what each becomes.
fn simplify_chain<'a>(
    chain: &'a [HalfEdgeId],
    how: Simplification,
    clearance: &mut Clearance<'_>,
) -> Vec<(&'a [HalfEdgeId], Segment)> {
    let map = clearance.map;
    let old: Vec<Segment> = chain.iter().map(|&half| map.segment(half)).collect();
    let mut admit = |piece: &Piece, reach: f64| {
        clearance.admit(&chain[piece.range.clone()], &old[piece.range.clone()], &piece.segment, reach)
    };
    let mut pieces = simplify::simplify(&old, how.tolerance, &mut |piece| admit(piece, 2.0 * how.tolerance));
    if how.smooth_up_to > 0.0 {
        let start = map.origin(chain[0]);
        let is_ring = start == map.origin(chain[chain.len() - 1].twin()) && map.leaving(start).count() == 2;
        simplify::smooth(&mut pieces, is_ring, how.smooth_up_to, &mut |piece| admit(piece, f64::INFINITY));
    }
    pieces.retain(|piece| old[piece.range.clone()] != *std::slice::from_ref(&piece.segment));
    pieces.into_iter().map(|piece| (&chain[piece.range], piece.segment)).collect()
}

impl Replacement {
    /// `first` and `last` are the curve's spans at the ends of `segment`, and run its way.
    fn of(first: &Span, last: &Span, segment: &Segment, path: &Path) -> Self {
        let (start, end) = (f64::from(first.segment) + first.t0, f64::from(last.segment) + last.t1);
        let (from, to, segment) =
            if first.t0 < first.t1 { (start, end, segment.clone()) } else { (end, start, segment.reversed()) };
        Self { from, to: if to > from { to } else { to + path.segments.len() as f64 }, segment }
    }
}

/// A path with some stretches replaced.
fn reshaped(path: &Path, mut replacements: Vec<Replacement>) -> Reshaping {
    let count = path.segments.len() as f64;
    // A replacement that passes the start of a closed path becomes the start of the new one.
    let start = replacements.iter().find(|it| it.to > count).map_or(0.0, |it| it.from);
    for replacement in replacements.iter_mut().filter(|it| it.from < start) {
        (replacement.from, replacement.to) = (replacement.from + count, replacement.to + count);
    }
    replacements.sort_by(|a, b| a.from.total_cmp(&b.from));

    let (mut segments, mut is_new, mut knots) = (Vec::new(), Vec::new(), vec![start]);
    for replacement in replacements.into_iter().map(Some).chain([None]) {
        let until = replacement.as_ref().map_or(start + count, |it| it.from);
        while let Some(&at) = knots.last().filter(|&&at| at < until - 1e-9) {
            let (whole, next) = (at.floor(), until.min(at.floor() + 1.0));
            segments.push(path.segments[(whole % count) as usize].part(at - whole, next - whole));
            is_new.push(false);
            knots.push(next);
        }
        if let Some(Replacement { to, segment, .. }) = replacement {
            segments.push(segment);
            is_new.push(true);
            knots.push(to);
        }
    }
    // New segments end at nodes, which a weld may have drawn a little off the curve.
    let last = segments.len() - 1;
    for index in 0..last + usize::from(path.closed) {
        let next = if index == last { 0 } else { index + 1 };
        let (end, start) = (segments[index].end(), segments[next].start());
        if end != start && is_new[index] {
            segments[next] = segments[next].with_ends(end, segments[next].end());
        } else if end != start {
            segments[index] = segments[index].with_ends(segments[index].start(), start);
        }
    }
    Reshaping::with_knots(Path { segments, closed: path.closed }, knots, path.segments.len())
}

/// A new segment, and the first of the links that it replaces.
type Admitted = GeomWithData<Rectangle<[f64; 2]>, (LinkId, Segment)>;

/// The edges as they will be, for keeping new pieces clear of them.
struct Clearance<'a> {
    map: &'a PlanarMap,
    weld: f64,
    replaced: FxHashSet<LinkId>,
    pieces: RTree<Admitted>,
}

impl Clearance<'_> {
    /// Whether `new` can take the place of some halves, whose segments are `old` and lie within `reach`
    /// of it. If so, it has taken their place.
    fn admit(&mut self, halves: &[HalfEdgeId], old: &[Segment], new: &Segment, reach: f64) -> bool {
        let own: FxHashSet<LinkId> = halves.iter().map(|half| half.link()).collect();
        let Rect { x0, y0, x1, y1 } =
            old.iter().fold(new.hull(), |area, it| area.union(it.hull())).inflate(self.weld, self.weld);
        let (area, envelope) = (Rect { x0, y0, x1, y1 }, AABB::from_corners([x0, y0], [x1, y1]));
        let between = Path { segments: old.iter().cloned().chain([new.reversed()]).collect(), closed: true };
        let is_clear = |other: &Segment| {
            let is_at_end =
                |t: f64| [new.start(), new.end()].iter().any(|end| end.distance(new.eval(t)) <= 2.0 * self.weld);
            let (middle, distance) = (other.eval(0.5), new.nearest(other.eval(0.5)).1);
            !boxes_meet(area, other.hull())
                || (meetings(new, other, self.weld).into_iter().all(|(t, _)| is_at_end(t))
                    && other.nearest(new.eval(0.5)).1 > self.weld
                    && (distance > reach || between.winding_number(middle) == 0))
        };
        let mut links = self.map.links_in(area).filter(|link| !own.contains(link) && !self.replaced.contains(link));
        let (earlier, others): (Vec<&Admitted>, Vec<&Admitted>) =
            self.pieces.locate_in_envelope_intersecting(envelope).partition(|piece| own.contains(&piece.data.0));
        if !(links.all(|link| is_clear(&self.map.segment(link.forward())))
            && others.iter().all(|it| is_clear(&it.data.1)))
        {
            return false;
        }
        drop(links);
        for piece in earlier.into_iter().cloned().collect::<Vec<_>>() {
            self.pieces.remove(&piece);
        }
        self.pieces.insert(Admitted::new(Rectangle::from_aabb(envelope), (halves[0].link(), new.clone())));
        self.replaced.extend(own);
        true
    }
}

#[cfg(test)]
mod tests {
    use std::f64::consts::TAU;

    use crate::document::Info;
    use crate::script::run;

    /// A circle of 10 mm about a point, as a polygon whose first corner is `first` steps round.
    fn polygon(x: f64, radius: f64, first: i32) -> String {
        let corner = |step: i32| f64::from(step + first) * TAU / 90.0;
        let corners =
            (0..90).map(|step| format!(" {} {}", x + radius * corner(step).cos(), radius * corner(step).sin()));
        format!("polygon{}", corners.collect::<String>())
    }

    /// The measures after a last line, which must have kept the faces, paint and junctions.
    fn after(drawing: &str, last: &str, within: f64) -> Info {
        let [before, after] = ["", last].map(|last| Info::of(&run(&format!("{drawing}\n{last}")).unwrap()).unwrap());
        assert_eq!((after.faces, after.vertices, after.edges), (before.faces, before.vertices, before.edges));
        for (color, area) in before.area_by_color {
            assert!((after.area_by_color[&color] / area - 1.0).abs() < within, "{color}: {after:?}");
        }
        after
    }

    #[test]
    fn crossing_polygons_become_arcs_between_their_junctions() {
        let drawing = format!(
            "{}\n{}\nfill -5 0 red\nfill 5 0 blue\nfill 15 0 lime",
            polygon(0.0, 10.0, 7),
            polygon(11.0, 10.0, 0)
        );
        let found = after(&drawing, "simplify 0.05", 0.01).segments;
        assert!(found.lines + found.beziers == 0 && found.arcs <= 8, "{found:?}");
    }

    #[test]
    fn a_shared_border_stays_shared() {
        let drawing = format!("{}\n{}\nfill 0 0 red", polygon(0.0, 10.0, 0), polygon(0.0, 10.0, 31));
        assert_eq!(after(&drawing, "simplify 0.05", 0.01).segments.arcs, 3);
    }

    #[test]
    fn an_edge_is_not_moved_over_an_island_or_onto_a_neighbour() {
        let drawing =
            "polygon 0 0 10 -1 20 0 20 9 0 9\ncircle 10 -0.5 0.2\nline 0 9 10 9.5 20 9\nfill 5 5 red\nfill 10 9.2 blue";
        after(drawing, "simplify 2", 0.1);
    }

    #[test]
    fn smoothing_rounds_a_polygon_and_keeps_its_paint() {
        let found = after("star 0 0 8 10\nfill 0 0 red", "smooth 0.01 60", 0.12);
        assert!((found.area - 314.16).abs() < 0.1, "{found:?}");
    }
}
