//! The edges that neighbouring regions share, and loose pieces joined into long paths.

use rustc_hash::FxHashMap;
use smallvec::SmallVec;

use crate::geometry::{Path, Rect, Segment, Spot, spot, without_repeats};
use crate::picture::{Color, Shape};

/// Joins segments, keeping their direction, wherever one ends exactly at the start of another.
fn follow(segments: &[&Segment]) -> Vec<Path> {
    let mut leaving: FxHashMap<Spot, SmallVec<[usize; 1]>> = FxHashMap::default();
    for (index, segment) in segments.iter().enumerate().rev() {
        leaving.entry(spot(segment.start())).or_default().push(index);
    }
    let mut paths = Vec::new();
    for start in segments.iter().map(|segment| segment.start()) {
        let (mut path, mut at) = (Path::default(), start);
        while let Some(next) = leaving.get_mut(&spot(at)).and_then(SmallVec::pop) {
            path.segments.push(segments[next].clone());
            at = segments[next].end();
        }
        path.closed = at == start;
        paths.extend((!path.segments.is_empty()).then_some(path));
    }
    paths
}

/// Groups values by colour, in order of first use.
pub fn by_color<T>(items: impl IntoIterator<Item = (Color, T)>) -> Vec<(Color, Vec<T>)> {
    let mut groups: Vec<(Color, Vec<T>)> = Vec::new();
    let mut places = FxHashMap::default();
    for (color, item) in items {
        let place = *places.entry(color).or_insert(groups.len());
        if place == groups.len() {
            groups.push((color, Vec::new()));
        }
        groups[place].1.push(item);
    }
    groups
}

/// What to draw beneath opaque regions so that no background shows between them.
///
/// A viewer that smooths each region by itself covers a pixel on a shared edge only in part. A
/// line beneath the edge, in the colour of the region that is drawn first, supplies the rest.
#[derive(Debug)]
pub struct Seams {
    pub lines: Vec<(Color, Vec<Path>)>,
    /// Rings around all opaque paint, by the non-zero rule. The lines must be clipped to them.
    pub silhouette: Vec<Path>,
}

impl Seams {
    /// The lines are drawn twice: wide enough for a thumbnail, and then so narrow that in a large
    /// picture each edge has its own colour beneath it, and not that of an edge close by.
    pub fn widths(frame: Rect) -> [f64; 2] {
        [64.0, 400.0].map(|parts| frame.size().max_side() / parts)
    }

    /// `None` if no two opaque regions share an edge.
    pub fn of<'a>(shapes: impl IntoIterator<Item = &'a Shape>) -> Option<Self> {
        let regions: Vec<&Shape> = shapes.into_iter().filter(|shape| shape.fill.is_some()).collect();
        if regions.iter().all(|region| region.fill == regions[0].fill) {
            return None;
        }
        let sides = regions.iter().filter(|region| region.fill.is_opaque()).flat_map(|region| {
            region.paths.iter().flat_map(|ring| &ring.segments).map(|segment| (region.color(), segment))
        });
        let (shared, rim): (Vec<_>, Vec<_>) = without_repeats(sides).into_iter().partition(|side| side.2.is_some());
        let shared = by_color(shared.into_iter().map(|(color, segment, _)| (color, segment)));
        let silhouette = follow(&rim.into_iter().map(|side| side.1).collect::<Vec<_>>());
        // Only regions that overlap, as after trapping, leave it open, and they have no seams.
        (!shared.is_empty() && silhouette.iter().all(|ring| ring.closed)).then(|| Self {
            lines: shared.into_iter().map(|(color, segments)| (color, follow(&segments))).collect(),
            silhouette,
        })
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_seam_has_the_earlier_colour_and_only_opaque_sides() {
        let square = |x: f64, color| Shape::filled(vec![Path::rectangle(Rect::new(x, 0.0, x + 2.0, 2.0))], color);
        let regions = [square(0.0, Color::WHITE), square(2.0, Color::BLACK), square(4.0, Color::WHITE.faded(0.5))];
        let seams = Seams::of(&regions).unwrap();
        assert_eq!(seams.lines, [(Color::WHITE, vec![Path::polyline(&[(2.0, 0.0).into(), (2.0, 2.0).into()])])]);
        assert_eq!(seams.silhouette.iter().map(|ring| (ring.closed, ring.area())).collect::<Vec<_>>(), [(true, 8.0)]);
        assert!(Seams::of(&regions[1..]).is_none());
        let trapped = Shape::filled(vec![Path::rectangle(Rect::new(0.0, 0.0, 4.0, 2.0))], Color::WHITE);
        assert!(Seams::of(&[trapped, square(2.0, Color::BLACK)]).is_none());
    }
}
