//! Tells, without planning any bridge, that none could shut a point in.
//!
//! That takes a ring of links round the point, each touching the next or within the gap of it. Such a
//! ring crosses a ray from the point an odd number of times. So the clusters of links that lie on one ray
//! are flooded, and each link is told whether the way to it crossed the ray an odd number of times. If no
//! link is told both, there is no ring. The rest of the drawing is never looked at.

use std::collections::VecDeque;
use std::rc::Rc;

use rustc_hash::FxHashMap;

use super::{STAGE, Search};
use crate::base::progress;
use crate::geometry::{Capsule, Point, Rect, Segment, Vec2, boxes_meet, project, unit};
use crate::kernel::LinkId;

/// Links are flattened within this share of the gap, and gaps count as that much narrower at each end.
const SLACK: f64 = 1.0 / 64.0;
/// Trying so many pairs of chords is about as much work as looking at one link.
const PAIRS_A_LINK: usize = 256;
/// Two links with more pairs than this are not compared, and the answer is "perhaps".
const MOST_PAIRS: usize = 1 << 20;

/// A chord of a link.
#[derive(Clone, Copy)]
struct Part {
    line: Capsule,
    /// Whether the link crosses the ray an odd number of times on its way to the start of this.
    is_odd: bool,
}

struct Polyline {
    chords: Vec<Part>,
    hull: Rect,
}

struct Flood<'a> {
    search: Search<'a>,
    slack: f64,
    /// Polylines that are farther apart than this cannot be bridged.
    reach: f64,
    polylines: FxHashMap<LinkId, Rc<Polyline>>,
    /// For each link that was reached, whether the way to its start is odd.
    is_odd: FxHashMap<LinkId, bool>,
    work: usize,
}

/// Whether it is certain that no bridges enclose the point. It gives up after looking at `work` links.
pub fn is_surely_open(search: Search<'_>, hull: Rect, work: usize) -> bool {
    let slack = (SLACK * search.gap).max(search.tolerance);
    let reach = search.gap + 2.0 * (search.tolerance + slack);
    let (polylines, is_odd) = Default::default();
    let mut flood = Flood { search, slack, reach, polylines, is_odd, work };
    let ray = Rect::from_points(search.at, (hull.x0, search.at.y)).inflate(reach, reach);
    // The nearest go first, since a ring is most likely small.
    let mut seeds: Vec<LinkId> = search.map.links_in(ray).collect();
    seeds.sort_by(|&p, &q| search.map.link_box(q).x1.total_cmp(&search.map.link_box(p).x1));
    seeds.into_iter().all(|seed| flood.spread_from(seed).is_some())
}

impl Flood<'_> {
    /// Floods a link's cluster, unless that has been done. `None` if it may encircle the point.
    fn spread_from(&mut self, seed: LinkId) -> Option<()> {
        if self.is_odd.contains_key(&seed) {
            return Some(());
        }
        self.is_odd.insert(seed, false);
        let mut waiting = VecDeque::from([seed]);
        // A link waits only when it is first reached, so this ends.
        while let Some(link) = waiting.pop_front() {
            progress::stage(STAGE).ok()?;
            let here = self.polyline(link);
            for other in self.search.map.links_in(here.hull.inflate(self.reach, self.reach)) {
                let there = self.polyline(other);
                let pairs = Some(here.chords.len() * there.chords.len()).filter(|&pairs| pairs <= MOST_PAIRS)?;
                self.work = self.work.checked_sub(1 + pairs / PAIRS_A_LINK)?;
                let is_odd = match self.ways(&here, &there)? {
                    [false, false] => continue,
                    [true, true] => return None,
                    [_, has_odd_way] => self.is_odd[&link] != has_odd_way,
                };
                match self.is_odd.insert(other, is_odd) {
                    None => waiting.push_back(other),
                    Some(was_odd) if was_odd != is_odd => return None,
                    Some(_) => {}
                }
            }
        }
        Some(())
    }

    /// Whether there is an even way, and an odd one, from the start of one link over to the start of
    /// another. `None` if a way could pass on either side of the point.
    fn ways(&self, here: &Polyline, there: &Polyline) -> Option<[bool; 2]> {
        let mut ways = [false; 2];
        for p in &here.chords {
            let around = p.line.grown(self.reach).bounds();
            let is_near = |q: &&Part| boxes_meet(around, q.line.bounds()) && p.line.gap_to(&q.line) <= self.reach;
            for q in there.chords.iter().filter(is_near) {
                if self.is_between(p.line, q.line) {
                    return None;
                }
                let [near, far] = closest_points(p.line, q.line);
                let is_odd = self.crosses(p.line.a, near) ^ self.crosses(near, far) ^ self.crosses(far, q.line.a);
                ways[usize::from(p.is_odd ^ is_odd ^ q.is_odd)] = true;
            }
        }
        Some(ways)
    }

    /// Whether the point may be on a bridge between two chords. If not, all such bridges pass it on one side.
    fn is_between(&self, p: Capsule, q: Capsule) -> bool {
        let at = self.search.at;
        if p.distance_to(at) + q.distance_to(at) > self.reach {
            return false;
        }
        let ends = [p.a, p.b, q.a, q.b].map(|end| end - at);
        let away = unit(ends.into_iter().map(unit).sum::<Vec2>());
        ends.iter().any(|end| end.dot(away) <= self.slack + self.search.tolerance)
    }

    fn crosses(&self, a: Point, b: Point) -> bool {
        Segment::Line(a, b).winding_number(self.search.at) != 0
    }

    fn polyline(&mut self, link: LinkId) -> Rc<Polyline> {
        if let Some(known) = self.polylines.get(&link) {
            return known.clone();
        }
        let segment = self.search.map.segment(link.forward());
        let (mut chords, mut a, mut is_odd) = (Vec::new(), segment.start(), false);
        for b in segment.flatten(self.slack) {
            chords.push(Part { line: Capsule { a, b, radius: 0.0 }, is_odd });
            (a, is_odd) = (b, is_odd ^ self.crosses(a, b));
        }
        let polyline = Polyline { chords, hull: segment.hull() };
        self.polylines.entry(link).or_insert(Rc::new(polyline)).clone()
    }
}

/// The points of two chords that are nearest to each other.
fn closest_points(p: Capsule, q: Capsule) -> [Point; 2] {
    let foot = |line: Capsule, from: Point| line.a.lerp(line.b, project(line.a, line.b, from));
    let share = (q.a - p.a).cross(q.b - q.a) / (p.b - p.a).cross(q.b - q.a);
    let crossing = if (0.0..=1.0).contains(&share) { p.a.lerp(p.b, share) } else { p.a };
    let pairs = [p.a, p.b, foot(p, q.a), foot(p, q.b), crossing].map(|near| [near, foot(q, near)]);
    let length = |[near, far]: &[Point; 2]| near.distance_squared(*far);
    pairs.into_iter().min_by(|a, b| length(a).total_cmp(&length(b))).unwrap_or([p.a, q.a])
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::document::gaps::openings::{Eagerness, Openings};
    use crate::document::{Command, Document};
    use crate::geometry::{DEFAULT_TOLERANCE, Path};
    use crate::kernel::FaceId;

    #[test]
    fn no_point_that_bridges_enclose_is_called_open_and_most_others_are() {
        let (mut enclosed, mut open, mut told) = (0, 0, 0);
        for seed in 0..12 {
            let mut rng = fastrand::Rng::with_seed(seed);
            let mut near = |p: Point, spread: f64| p + Vec2::new(rng.f64() - 0.5, rng.f64() - 0.5) * spread;
            let mut stroke = || {
                let middle = near(Point::ZERO, 20.0);
                Path::from(Segment::from_controls(&[near(middle, 9.0), middle, near(middle, 9.0)]))
            };
            let mut document = Document::default();
            document.apply(Command::Draw { paths: (0..30).map(|_| stroke()).collect(), ink: None }).unwrap();
            let (map, at) = (&document.layer().map, near(Point::ZERO, 6.0));
            let (hull, face) = (map.hull().unwrap(), map.face_at(at));
            for gap in [0.5, 1.5, 3.0] {
                let search = Search { map, at, gap, tolerance: DEFAULT_TOLERANCE };
                let halves: Vec<_> = map.around(face).collect();
                let encloses = |eagerness| {
                    let bridged = Openings::new(search, usize::MAX).close(&halves, eagerness).unwrap();
                    bridged.face_at(at, &halves, DEFAULT_TOLERANCE).is_some()
                };
                let is_enclosed =
                    face != FaceId::OUTSIDE || encloses(Eagerness::NarrowOpenings) || encloses(Eagerness::AnyOpening);
                let is_told = is_surely_open(search, hull, usize::MAX);
                assert!(!(is_enclosed && is_told), "seed {seed}, gap {gap}");
                enclosed += usize::from(is_enclosed);
                open += usize::from(!is_enclosed);
                told += usize::from(is_told);
            }
        }
        assert!(enclosed > 5 && 2 * told > open, "{enclosed} enclosed, and {told} of {open} told");
    }
}
