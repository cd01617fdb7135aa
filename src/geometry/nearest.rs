//! The nearest point on any of many segments.

use rstar::primitives::{GeomWithData, Rectangle};
use rstar::{PointDistance, RTree};

use super::{Point, Segment};

pub struct SegmentIndex<'a> {
    segments: Vec<&'a Segment>,
    tree: RTree<GeomWithData<Rectangle<[f64; 2]>, usize>>,
}

#[derive(Clone, Copy, Debug)]
pub struct Nearest {
    /// The segment's place among those that the index was made of.
    pub segment: usize,
    pub at: Point,
    pub distance: f64,
}

impl<'a> SegmentIndex<'a> {
    pub fn new(segments: impl IntoIterator<Item = &'a Segment>) -> Self {
        let segments: Vec<_> = segments.into_iter().collect();
        let entry = |(index, segment): (usize, &&Segment)| {
            let hull = segment.hull();
            GeomWithData::new(Rectangle::from_corners([hull.x0, hull.y0], [hull.x1, hull.y1]), index)
        };
        Self { tree: RTree::bulk_load(segments.iter().enumerate().map(entry).collect()), segments }
    }

    /// The nearest point of each segment that comes within `reach`, in no order.
    pub fn within(&self, p: Point, reach: f64) -> impl Iterator<Item = Nearest> {
        let near = self.tree.locate_within_distance([p.x, p.y], reach * reach);
        near.map(move |entry| self.nearest_on(entry.data, p)).filter(move |near| near.distance <= reach)
    }

    fn nearest_on(&self, segment: usize, p: Point) -> Nearest {
        let (t, distance) = self.segments[segment].nearest(p);
        Nearest { segment, at: self.segments[segment].eval(t), distance }
    }

    /// `None` if there are no segments.
    pub fn nearest(&self, p: Point) -> Option<Nearest> {
        let mut best: Option<Nearest> = None;
        for entry in self.tree.nearest_neighbor_iter([p.x, p.y]) {
            if best.is_some_and(|best| best.distance.powi(2) <= entry.geom().distance_2(&[p.x, p.y])) {
                break;
            }
            let near = self.nearest_on(entry.data, p);
            if best.is_none_or(|best| near.distance < best.distance) {
                best = Some(near);
            }
        }
        best
    }
}
