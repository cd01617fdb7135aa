//! Joining the loose ends of lines that nearly meet.

use rstar::RTree;
use rstar::primitives::GeomWithData;

use crate::geometry::{DEFAULT_TOLERANCE, Point, Segment};
use crate::picture::Picture;

/// An end is paired only with one of so many nearest to it, which bounds the work in a dense drawing.
const CANDIDATES: usize = 8;

struct End {
    at: Point,
    shape: usize,
    path: usize,
    is_last: bool,
}

/// Joins loose ends of one layer that are up to `gap` apart, the nearest first and each once. A line
/// is added across the gap, so that no curve changes. An end that already meets another is not loose.
pub fn close_ends(picture: &mut Picture, gap: f64) {
    let mut ends = Vec::new();
    for (shape, drawn) in picture.shapes.iter().enumerate().filter(|(_, shape)| shape.ink.is_some()) {
        for (path, line) in drawn.paths.iter().enumerate().filter(|(_, path)| !path.closed) {
            let Some((first, last)) = line.ends() else { continue };
            ends.extend([(first, false), (last, true)].map(|(at, is_last)| End { at, shape, path, is_last }));
        }
    }
    let (mut pairs, mut is_taken) = (Vec::new(), vec![false; ends.len()]);
    let entries = ends.iter().enumerate().map(|(index, end)| GeomWithData::new([end.at.x, end.at.y], index));
    let tree = RTree::bulk_load(entries.collect());
    for (index, end) in ends.iter().enumerate() {
        let shape = &picture.shapes[end.shape];
        for other in tree.nearest_neighbor_iter([end.at.x, end.at.y]).take(CANDIDATES).map(|entry| entry.data) {
            let distance = end.at.distance(ends[other].at);
            if other == index || distance > gap || picture.shapes[ends[other].shape].layer != shape.layer {
                continue;
            }
            // The ends of a line that is hardly longer than the gap between them enclose nothing.
            if other / 2 == index / 2 && shape.paths[end.path].length() <= 2.0 * distance {
                continue;
            }
            // Ends closer than this are welded anyway, unless the gap is itself that small.
            is_taken[index] |= distance <= DEFAULT_TOLERANCE.min(gap / 1000.0);
            pairs.push((distance, index, other));
        }
    }
    pairs.sort_by(|a, b| a.0.total_cmp(&b.0));
    for (_, a, b) in pairs {
        if is_taken[a] || is_taken[b] {
            continue;
        }
        (is_taken[a], is_taken[b]) = (true, true);
        let (end, to) = (&ends[a], ends[b].at);
        let path = &mut picture.shapes[end.shape].paths[end.path];
        if end.is_last {
            path.segments.push(Segment::Line(end.at, to));
        } else {
            path.segments.insert(0, Segment::Line(to, end.at));
        }
        path.closed = a / 2 == b / 2;
    }
}
