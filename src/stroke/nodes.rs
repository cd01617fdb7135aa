//! Moving, adding and removing the nodes of a loose path. Node `i` is where segment `i` starts, and
//! an open path has one more at its end.

use crate::geometry::{Affine, CircularArc, Path, Point, Segment};

pub fn all(path: &Path) -> Vec<Point> {
    let end = path.ends().filter(|_| !path.closed).map(|(_, end)| end);
    path.segments.iter().map(Segment::start).chain(end).collect()
}

/// The segments that end and start at a node.
fn around(path: &Path, node: usize) -> (Option<usize>, Option<usize>) {
    let count = path.segments.len();
    (node.checked_sub(1).or(path.closed.then(|| count - 1)), (node < count).then_some(node))
}

pub fn set(path: &mut Path, node: usize, to: Point) {
    match around(path, node) {
        (Some(before), Some(after)) if before == after => {
            *path = path.transformed(Affine::translate(to - path.segments[after].start()));
            path.segments[after] = path.segments[after].with_ends(to, to);
        }
        (before, after) => {
            if let Some(segment) = before.map(|i| &mut path.segments[i]) {
                *segment = stretched(segment, segment.start(), to);
            }
            if let Some(segment) = after.map(|i| &mut path.segments[i]) {
                *segment = stretched(segment, to, segment.end());
            }
        }
    }
}

/// An arc keeps its angle, and a Bézier its handles.
fn stretched(segment: &Segment, from: Point, to: Point) -> Segment {
    match segment {
        Segment::Arc(arc) => {
            CircularArc::between(from, to, arc.sweep.clamp(-6.0, 6.0)).map_or(Segment::Line(from, to), Segment::from)
        }
        _ => segment.with_ends(from, to),
    }
}

/// Adds a node part of the way along a segment, and returns it.
pub fn insert(path: &mut Path, segment: usize, t: f64) -> usize {
    let halves = [(0.0, t), (t, 1.0)].map(|(t0, t1)| path.segments[segment].part(t0, t1));
    path.segments.splice(segment..=segment, halves);
    segment + 1
}

/// Removes a node, and joins its neighbours by a line. A path of one segment is left empty.
pub fn remove(path: &mut Path, node: usize) {
    let (before, after) = around(path, node);
    if let (Some(before), Some(after)) = (before, after) {
        path.segments[before] = Segment::Line(path.segments[before].start(), path.segments[after].end());
    }
    if let Some(gone) = after.or(before) {
        path.segments.remove(gone);
    }
}
