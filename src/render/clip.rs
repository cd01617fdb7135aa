//! Flattening only what lies in a box, so that a curve costs the same at any zoom.

use std::borrow::Cow;

use smallvec::SmallVec;

use super::{Chord, TOLERANCE};
use crate::geometry::{Affine, Path, Point, Rect, Segment, boxes_meet};

/// A curve that needs more chords than this is halved, in case a half is out of sight.
const MOST_CHORDS: usize = 32;

/// A path as a polyline in pixels: smooth within `clip`, and pressed onto its rim outside.
pub fn trace(path: &Path, pixels_from_doc: Affine, clip: Rect) -> Vec<[f32; 2]> {
    trace_segments(&path.segments, pixels_from_doc, clip, TOLERANCE)
}

/// The same for segments that are joined end to end, within `tolerance` pixels.
pub fn trace_segments(segments: &[Segment], pixels_from_doc: Affine, clip: Rect, tolerance: f64) -> Vec<[f32; 2]> {
    let mut points: Vec<Point> = segments.first().map(|first| pixels_from_doc * first.start()).into_iter().collect();
    for segment in segments {
        extend(&mut points, segment, pixels_from_doc, clip, tolerance);
    }
    pressed(&points, clip)
}

/// Chords that go round the same part of `clip` as some rings do. An open path is closed by a line.
pub fn chords_within(rings: &[Path], pixels_from_doc: Affine, clip: Rect, tolerance: f64) -> Vec<Chord> {
    let mut chords = Vec::new();
    for ring in rings {
        let ring = if ring.closed { Cow::Borrowed(ring) } else { Cow::Owned(ring.clone().into_closed()) };
        let points = trace_segments(&ring.segments, pixels_from_doc, clip, tolerance);
        chords.extend(points.windows(2).map(|pair| [pair[0], pair[1]]));
    }
    chords
}

fn extend(points: &mut Vec<Point>, segment: &Segment, pixels_from_doc: Affine, clip: Rect, in_pixels: f64) {
    if segment.is_line() {
        return points.push(pixels_from_doc * segment.end());
    }
    let tolerance = in_pixels / pixels_from_doc.determinant().abs().sqrt();
    let hull = pixels_from_doc.transform_rect_bbox(segment.hull());
    if !boxes_meet(hull, clip) || hull.size().max_side() <= in_pixels {
        points.push(pixels_from_doc * segment.end());
    } else if segment.steps_within(tolerance) <= MOST_CHORDS {
        points.extend(segment.flatten(tolerance).map(|p| pixels_from_doc * p));
    } else {
        segment.divided(2).iter().for_each(|half| extend(points, half, pixels_from_doc, clip, in_pixels));
    }
}

/// A polyline with all that lies outside `clip` pressed onto its rim. Winding numbers inside stay
/// as they were, and the numbers fit `f32`.
fn pressed(points: &[Point], clip: Rect) -> Vec<[f32; 2]> {
    let mut result: Vec<[f32; 2]> = Vec::with_capacity(points.len());
    let mut push = |p: Point| {
        // Adding zero turns -0 into 0, so that equal points have equal bits.
        let p = [p.x.clamp(clip.x0, clip.x1) as f32 + 0.0, p.y.clamp(clip.y0, clip.y1) as f32 + 0.0];
        if let [.., a, b] = result[..]
            && along_rim(&[a, b, p], clip)
        {
            result.pop();
        }
        if result.last() != Some(&p) {
            result.push(p);
        }
    };
    points.first().copied().map(&mut push);
    for pair in points.windows(2) {
        crossings(pair[0], pair[1], clip).into_iter().for_each(|(_, p)| push(p));
        push(pair[1]);
    }
    result
}

/// Whether all the points lie on one side of the rim.
pub fn along_rim(points: &[[f32; 2]], clip: Rect) -> bool {
    [(0, clip.x0), (0, clip.x1), (1, clip.y0), (1, clip.y1)]
        .into_iter()
        .any(|(axis, side)| points.iter().all(|p| p[axis] == side as f32))
}

/// Where the chord from `a` to `b` passes the four lines of the box, in order.
fn crossings(a: Point, b: Point, clip: Rect) -> SmallVec<[(f64, Point); 4]> {
    let passes = |from: f64, to: f64, line: f64| ((from < line) != (to < line)).then(|| (line - from) / (to - from));
    let mut found = SmallVec::<[_; 4]>::new();
    for (x, y) in [(clip.x0, clip.y0), (clip.x1, clip.y1)] {
        found.extend(passes(a.x, b.x, x).map(|t| (t, Point::new(x, a.lerp(b, t).y))));
        found.extend(passes(a.y, b.y, y).map(|t| (t, Point::new(a.lerp(b, t).x, y))));
    }
    found.sort_by(|p, q| p.0.total_cmp(&q.0));
    found
}
