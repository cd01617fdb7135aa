//! Finds the outlines that fail to close, among slits, marks and overruns that are not meant to.
//!
//! Free ends are paired, nearest first. The pairs are openings if bridging them makes a loop, and
//! if they are short beside the lines that they would join.

use rstar::RTree;
use rstar::primitives::GeomWithData;
use rustc_hash::FxHashSet;

use super::{Edge, is_material};
use crate::base::UnionFind;
use crate::geometry::{Point, SegmentIndex, Vec2, spot, unit};
use crate::region::check::{Fault, Problem};

/// How many of the nearest free ends are tried as an end's partner.
const PARTNERS: usize = 4;
/// Up to this share of the lines' length, a gap is an opening whichever way its ends point.
const SLIGHT: f64 = 0.05;
/// A wider one must be between ends of one line that face each other. In waste it can be a whole missing side.
const WIDEST_IN_WASTE: f64 = 0.5;
/// In material a U is a flap, so the gap must be narrower and its ends must lean together.
const WIDEST_IN_MATERIAL: f64 = 0.25;
/// The least cosine between an end's heading and the way to its partner, in waste and in material.
const FACING: [f64; 2] = [-0.02, 0.3];
/// The ends of two lines whose headings have a cosine above this are those of parallel slits.
const PARALLEL: f64 = 0.9;
/// In millimetres. A line that stops farther from the side of another was meant to.
const LONGEST_UNDERSHOOT: f64 = 1.0;

struct FreeEnd {
    at: Point,
    heading: Vec2,
    vertex: usize,
    depth: u32,
}

/// Dangling lines that have been joined by gaps.
#[derive(Clone, Default)]
struct Run {
    length: f64,
    gaps: Vec<Problem>,
}

pub(super) fn find(edges: &[Edge], vertices: usize) -> Vec<Problem> {
    let mut ends = free_ends(edges, vertices);
    let mut pairs = pairs(&ends);
    add_undershoots(edges, &mut ends, &mut pairs);
    pairs.sort_by(|a, b| a.0.total_cmp(&b.0));
    // Outside all parts a loop may also pass along contours, as when a fold closes half of an open outline.
    let (mut dangling, mut connected) = (UnionFind::new(vertices), UnionFind::new(vertices));
    for edge in edges {
        connected.join(edge.vertices[0], edge.vertices[1]);
        if edge.is_dangling() {
            dangling.join(edge.vertices[0], edge.vertices[1]);
        }
    }
    let mut runs = vec![Run::default(); vertices];
    for edge in edges.iter().filter(|edge| edge.is_dangling()) {
        runs[dangling.find(edge.vertices[0])].length += edge.segment.length();
    }
    let (mut openings, mut is_paired) = (Vec::new(), vec![false; ends.len()]);
    for (gap, first, second) in pairs {
        let (a, b) = (&ends[first], &ends[second]);
        let (run, other) = (dangling.find(a.vertex), dangling.find(b.vertex));
        let length = runs[run].length + if run == other { 0.0 } else { runs[other].length };
        let in_material = is_material(a.depth);
        let way = unit(b.at - a.at);
        let do_face = a.heading.dot(way).min(-b.heading.dot(way)) >= FACING[usize::from(in_material)];
        let widest = match (do_face && run == other, in_material) {
            (false, _) => SLIGHT,
            (true, false) => WIDEST_IN_WASTE,
            (true, true) => WIDEST_IN_MATERIAL,
        };
        let are_slits = run != other && a.heading.dot(b.heading) > PARALLEL;
        if is_paired[first] || is_paired[second] || gap > widest * length || are_slits {
            continue;
        }
        (is_paired[first], is_paired[second]) = (true, true);
        let closes = run == other || (a.depth == 0 && connected.find(a.vertex) == connected.find(b.vertex));
        let mut gaps = std::mem::take(&mut runs[other].gaps);
        gaps.append(&mut runs[run].gaps);
        gaps.push(Problem { fault: Fault::Open(gap), at: a.at.midpoint(b.at) });
        if closes {
            openings.append(&mut gaps);
        }
        dangling.join(run, other);
        connected.join(a.vertex, b.vertex);
        runs[run] = Run { length, gaps };
    }
    openings
}

fn free_ends(edges: &[Edge], vertices: usize) -> Vec<FreeEnd> {
    let mut degrees = vec![0_u32; vertices];
    for vertex in edges.iter().flat_map(|edge| edge.vertices) {
        degrees[vertex] += 1;
    }
    let mut ends = Vec::new();
    for Edge { segment, vertices, depths, .. } in edges {
        for (vertex, t, outwards) in [(vertices[0], 0.0, -1.0), (vertices[1], 1.0, 1.0)] {
            if degrees[vertex] == 1 {
                let heading = outwards * segment.tangent(t);
                ends.push(FreeEnd { at: segment.eval(t), heading, vertex, depth: depths[0] });
            }
        }
    }
    ends
}

/// Ends of one depth that are near each other, with their distance.
fn pairs(ends: &[FreeEnd]) -> Vec<(f64, usize, usize)> {
    let entries = ends.iter().enumerate().map(|(index, end)| GeomWithData::new([end.at.x, end.at.y], index));
    let tree = RTree::bulk_load(entries.collect());
    let mut pairs = Vec::new();
    for (index, end) in ends.iter().enumerate() {
        for other in tree.nearest_neighbor_iter([end.at.x, end.at.y]).take(PARTNERS + 1).map(|entry| entry.data) {
            if other != index && ends[other].depth == end.depth {
                pairs.push((end.at.distance(ends[other].at), index, other));
            }
        }
    }
    pairs
}

/// Pairs each end that stops short of the side of a line with a new end there.
fn add_undershoots(edges: &[Edge], ends: &mut Vec<FreeEnd>, pairs: &mut Vec<(f64, usize, usize)>) {
    let index = SegmentIndex::new(edges.iter().map(|edge| &edge.segment));
    let free: FxHashSet<_> = ends.iter().map(|end| spot(end.at)).collect();
    for end in 0..ends.len() {
        let FreeEnd { at, heading, depth, .. } = ends[end];
        let ahead = index.within(at, LONGEST_UNDERSHOOT).filter(|near| unit(near.at - at).dot(heading) > FACING[1]);
        let nearest = ahead.min_by(|a, b| a.distance.total_cmp(&b.distance));
        // A line that stops short of the contour that it is inside, as a leader in a hole does, opens nothing.
        let nearest = nearest.filter(|near| depth == 0 || edges[near.segment].is_dangling());
        if let Some(near) = nearest.filter(|near| !free.contains(&spot(near.at))) {
            pairs.push((near.distance, end, ends.len()));
            ends.push(FreeEnd { at: near.at, heading: -heading, vertex: edges[near.segment].vertices[0], depth });
        }
    }
}
