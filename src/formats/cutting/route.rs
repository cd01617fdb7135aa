//! The order in which a machine makes its cuts.

use rstar::primitives::{GeomWithData, Rectangle};
use rstar::{AABB, RTree};

use super::{Cut, Role};
use crate::formats::borders::by_color;
use crate::geometry::{Path, Point, Rect, Segment};

/// How many of a closed path's corners are offered as places to start.
const MOST_ENTRIES: usize = 16;

/// A place where a cut can start, with the cut's number.
type Entry = GeomWithData<[f64; 2], usize>;

/// The cuts in order, each with the number of its colour in order of first use.
///
/// A cut that could free a piece waits for every cut within its box, so that nothing is cut from
/// a piece that is already loose. Beyond that, the tool keeps its colour while it can, and goes
/// to the nearest start, turning a path round if that is nearer.
pub fn route(cuts: Vec<Cut>) -> Vec<(usize, Path)> {
    let colors = by_color(cuts.into_iter().filter(|cut| !cut.path.segments.is_empty()).map(|cut| (cut.color, cut)));
    let mut ready: Vec<RTree<Entry>> = colors.iter().map(|_| RTree::new()).collect();
    let cuts: Vec<(usize, Cut)> =
        (0..).zip(colors).flat_map(|(pen, (_, cuts))| cuts.into_iter().map(move |cut| (pen, cut))).collect();
    let boxes: Vec<Rect> = cuts.iter().map(|(_, cut)| cut.path.bounds().unwrap_or_default()).collect();
    let freeing = (0..cuts.len()).filter(|&index| cuts[index].1.path.closed || cuts[index].1.role == Role::Chain);
    let corners = |b: Rect| Rectangle::from_corners([b.x0, b.y0], [b.x1, b.y1]);
    let frames = RTree::bulk_load(freeing.map(|index| GeomWithData::new(corners(boxes[index]), index)).collect());
    // Of two cuts with one box, the one that encloses less goes first.
    let areas: Vec<f64> = cuts.iter().map(|(_, cut)| cut.path.area().abs()).collect();
    let around = |inner: usize| {
        let (b, boxes, areas) = (boxes[inner], &boxes, &areas);
        let near = frames.locate_in_envelope_intersecting(AABB::from_point([b.x0, b.y0])).map(|frame| frame.data);
        near.filter(move |&outer| boxes[outer].contains_rect(b) && (boxes[outer] != b || areas[outer] > areas[inner]))
    };
    let mut waiting = vec![0usize; cuts.len()];
    (0..cuts.len()).flat_map(around).for_each(|outer| waiting[outer] += 1);
    let offer = |ready: &mut [RTree<Entry>], index: usize| {
        let (pen, cut) = &cuts[index];
        entries(&cut.path, index).into_iter().for_each(|entry| ready[*pen].insert(entry));
    };
    (0..cuts.len()).filter(|&index| waiting[index] == 0).for_each(|index| offer(&mut ready, index));

    let (mut routed, mut pen, mut here) = (Vec::with_capacity(cuts.len()), 0, Point::ZERO);
    while let Some(entry) =
        (pen..ready.len()).chain(0..pen).find_map(|pen| ready[pen].nearest_neighbor([here.x, here.y]))
    {
        let index = entry.data;
        pen = cuts[index].0;
        for entry in entries(&cuts[index].1.path, index) {
            ready[pen].remove(&entry);
        }
        for outer in around(index) {
            waiting[outer] -= 1;
            if waiting[outer] == 0 {
                offer(&mut ready, outer);
            }
        }
        let path = starting_near(&cuts[index].1.path, here);
        here = path.ends().map_or(here, |(_, end)| end);
        routed.push((pen, path));
    }
    routed
}

fn entries(path: &Path, index: usize) -> Vec<Entry> {
    let step = if path.closed { path.segments.len().div_ceil(MOST_ENTRIES) } else { path.segments.len() };
    let end = path.ends().filter(|_| !path.closed).map(|(_, end)| end);
    path.segments.iter().step_by(step).map(Segment::start).chain(end).map(|p| Entry::new([p.x, p.y], index)).collect()
}

/// A closed path keeps its direction.
fn starting_near(path: &Path, here: Point) -> Path {
    let distance = |index: usize| path.segments[index].start().distance(here);
    if path.closed {
        let mut turned = path.clone();
        let nearest = (0..path.segments.len()).min_by(|&a, &b| distance(a).total_cmp(&distance(b)));
        turned.segments.rotate_left(nearest.unwrap_or(0));
        turned
    } else if path.ends().is_some_and(|(_, end)| end.distance(here) < distance(0)) {
        path.reversed()
    } else {
        path.clone()
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::picture::Color;

    #[test]
    fn inner_contours_go_first_whatever_their_colour() {
        let disc = |x: f64, radius, color| Cut {
            path: Path::circle((x, 0.0).into(), radius),
            color,
            role: Role::Contour(0),
            layer: 0,
        };
        let (black, white) = (Color::BLACK, Color::WHITE);
        let cuts = vec![disc(0.0, 9.0, black), disc(0.0, 5.0, white), disc(0.0, 1.0, black), disc(50.0, 2.0, black)];
        let order: Vec<_> = route(cuts).iter().map(|(pen, path)| (*pen, path.bounds().unwrap().y1)).collect();
        assert_eq!(order, [(0, 1.0), (0, 2.0), (1, 5.0), (0, 9.0)]);
    }

    #[test]
    fn shuffled_hatching_is_drawn_to_and_fro() {
        let line = |y: u8| Path::polyline(&[(0.0, f64::from(y)).into(), (100.0, f64::from(y)).into()]);
        let mut cuts: Vec<_> =
            (0..50).map(|y| Cut { path: line(y), color: Color::BLACK, role: Role::Ink(0.25), layer: 0 }).collect();
        fastrand::Rng::with_seed(4).shuffle(&mut cuts);
        let ends: Vec<_> = route(cuts).iter().filter_map(|(_, path)| path.ends()).collect();
        assert_eq!(ends.windows(2).map(|pair| pair[0].1.distance(pair[1].0)).sum::<f64>(), 49.0);
    }
}
