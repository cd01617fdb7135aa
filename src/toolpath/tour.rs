//! Orders paths for little travel: a greedy tour, improved by 2-opt and 3-opt moves among near ends.

use rstar::RTree;
use rstar::primitives::GeomWithData;

use crate::geometry::{Path, Point};

/// How many of the nearest ends a move may connect an end to.
const NEIGHBOURS: usize = 8;
/// How many places on a loop the greedy tour considers.
const LOOP_ENTRIES: usize = 16;
/// Moves and new starts for the loops help each other, but little after so many rounds.
const ROUNDS: usize = 4;
/// A move shifts the paths between its gaps, so the most that it may span bounds its cost.
const LONGEST_MOVE: usize = 20_000;
/// In millimetres. Every move gains at least this much, so the search ends.
const LEAST_GAIN: f64 = 1e-3;

/// Where a closed path may start.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum LoopStart {
    /// Between two segments, which leaves the segments whole.
    AtJoint,
    Anywhere,
}

/// Twice the number of a path, plus one for its last point.
type End = usize;
type Entry = GeomWithData<[f64; 2], End>;

/// One path's turn.
#[derive(Clone, Copy, Debug)]
pub struct Visit {
    pub path: usize,
    pub start: Point,
    is_reversed: bool,
}

/// The paths in a good order from `start`. Open ones may be reversed; closed ones keep their direction.
pub fn ordered(mut paths: Vec<Path>, start: Point, loop_start: LoopStart) -> Vec<Path> {
    paths.retain(|path| !path.segments.is_empty());
    let visits = visits(&paths, start, loop_start);
    let follow = |visit: Visit| match std::mem::take(&mut paths[visit.path]) {
        path if path.closed => started_at(path, visit.start),
        path if visit.is_reversed => path.reversed(),
        path => path,
    };
    visits.into_iter().map(follow).collect()
}

/// The order of [`ordered`], for paths of which none is empty.
pub fn visits(paths: &[Path], start: Point, loop_start: LoopStart) -> Vec<Visit> {
    let mut tour = Tour::greedy(paths, start);
    for _ in 0..ROUNDS {
        tour.improve();
        if !tour.move_loop_starts(paths, loop_start) {
            break;
        }
    }
    let visit = |&end: &End| Visit { path: end / 2, start: tour.points[end], is_reversed: end % 2 == 1 };
    tour.entries.iter().map(visit).collect()
}

/// A closed path that starts at a point of its own.
fn started_at(mut path: Path, start: Point) -> Path {
    if let Some(joint) = path.segments.iter().position(|segment| segment.start() == start) {
        path.segments.rotate_left(joint);
        return path;
    }
    let nearest = path.segments.iter().map(|segment| segment.nearest(start)).enumerate();
    if let Some((index, (t, _))) = nearest.min_by(|a, b| a.1.1.total_cmp(&b.1.1)) {
        path.segments.rotate_left(index);
        let whole = path.segments[0].clone();
        path.segments[0] = whole.part(t, 1.0);
        path.segments.push(whole.part(0.0, t));
    }
    path
}

/// Gap `g` is the travel before the path at place `g`. The gap after the last path costs nothing.
struct Tour {
    start: Point,
    /// Where each end is. Both ends of a loop are where it starts.
    points: Vec<Point>,
    /// The end by which each path is entered, in order.
    entries: Vec<End>,
    /// The place of each path in that order.
    places: Vec<usize>,
}

impl Tour {
    fn greedy(paths: &[Path], start: Point) -> Self {
        let entries_of = |index: usize| -> Vec<Entry> {
            let (segments, entry) = (&paths[index].segments, |p: Point, end| Entry::new([p.x, p.y], end));
            if paths[index].closed {
                let joints = segments.iter().step_by(segments.len().div_ceil(LOOP_ENTRIES));
                joints.map(|segment| entry(segment.start(), 2 * index)).collect()
            } else {
                vec![entry(segments[0].start(), 2 * index), entry(segments[segments.len() - 1].end(), 2 * index + 1)]
            }
        };
        let mut waiting = RTree::bulk_load((0..paths.len()).flat_map(entries_of).collect());
        let points = paths.iter().filter_map(Path::ends).flat_map(<[Point; 2]>::from).collect();
        let mut tour = Self { start, points, entries: Vec::new(), places: vec![0; paths.len()] };
        let mut here = start;
        while let Some(&nearest) = waiting.nearest_neighbor([here.x, here.y]) {
            let (end, [x, y]) = (nearest.data, *nearest.geom());
            for entry in entries_of(end / 2) {
                waiting.remove(&entry);
            }
            if paths[end / 2].closed {
                tour.points[end..end + 2].fill(Point::new(x, y));
            }
            tour.places[end / 2] = tour.entries.len();
            tour.entries.push(end);
            here = tour.points[end ^ 1];
        }
        tour
    }

    /// Where a gap starts.
    fn before(&self, gap: usize) -> Point {
        gap.checked_sub(1).map_or(self.start, |place| self.points[self.entries[place] ^ 1])
    }

    /// Where a gap ends, unless it is the last.
    fn after(&self, gap: usize) -> Option<Point> {
        self.entries.get(gap).map(|&end| self.points[end])
    }

    fn cost(&self, gap: usize) -> f64 {
        distance(self.before(gap), self.after(gap))
    }

    fn gap_at(&self, end: End) -> usize {
        let place = self.places[end / 2];
        place + usize::from(self.entries[place] != end)
    }

    /// The end at the other side of an end's gap.
    fn partner(&self, end: End) -> Option<End> {
        let place = self.places[end / 2];
        if self.entries[place] == end {
            place.checked_sub(1).map(|before| self.entries[before] ^ 1)
        } else {
            self.entries.get(place + 1).copied()
        }
    }

    /// Makes moves until none of those among near ends gains.
    fn improve(&mut self) {
        let entries = self.points.iter().enumerate().map(|(end, p)| Entry::new([p.x, p.y], end));
        let tree = RTree::bulk_load(entries.collect());
        let near_to = |(end, p): (End, &Point)| {
            let others = tree.nearest_neighbor_iter([p.x, p.y]).map(|entry| entry.data);
            others.filter(|other| other / 2 != end / 2).take(NEIGHBOURS).collect()
        };
        let neighbours: Vec<Vec<End>> = self.points.iter().enumerate().map(near_to).collect();
        let mut pending: Vec<End> = (0..self.points.len()).collect();
        while let Some(end) = pending.pop() {
            if let Some(moved) = self.improve_at(end, &neighbours) {
                pending.extend(moved);
            }
        }
    }

    /// Makes the first move that gains by connecting `end` to a neighbour. Returns the ends whose gaps changed.
    fn improve_at(&mut self, end: End, neighbours: &[Vec<End>]) -> Option<Vec<End>> {
        let first = self.gap_at(end);
        for &neighbour in &neighbours[end] {
            if self.points[end].distance(self.points[neighbour]) >= self.cost(first) {
                break;
            }
            let second = self.gap_at(neighbour);
            // With the second gap again as the third, the move is a 2-opt.
            let freed = self.partner(neighbour).map_or(&[][..], |partner| &neighbours[partner]);
            let thirds = freed.iter().map(|&third| self.gap_at(third)).chain([second, self.entries.len()]);
            let moves = thirds.filter_map(|third| self.best_move([first, second, third]));
            if let Some(best) = moves.max_by(|a, b| a.gain.total_cmp(&b.gain)) {
                let places = best.gaps.iter().flat_map(|&gap| [gap.wrapping_sub(1), gap]);
                let moved = places.filter_map(|place| self.entries.get(place)).flat_map(|&e| [e, e ^ 1]).collect();
                self.make(best);
                return Some(moved);
            }
        }
        None
    }

    /// The best way to put back the two stretches between three gaps, if one gains.
    fn best_move(&self, mut gaps: [usize; 3]) -> Option<Move> {
        gaps.sort_unstable();
        let [i, j, k] = gaps;
        if i == k || k - i > LONGEST_MOVE {
            return None;
        }
        let (from, to) = (self.before(i), self.after(k));
        if i == j || j == k {
            let gain = self.cost(i) + self.cost(k) - from.distance(self.before(k)) - distance(self.after(i)?, to);
            let reversal = Move { gaps: [i, k, k], reverses: [true, false], swaps: false, gain };
            return (gain > LEAST_GAIN).then_some(reversal);
        }
        let old = self.cost(i) + self.cost(j) + self.cost(k);
        let stretches = [[self.after(i)?, self.before(j)], [self.after(j)?, self.before(k)]];
        let ways = [([true, true], false), ([false, false], true), ([true, false], true), ([false, true], true)];
        let moves = ways.map(|(reverses, swaps)| {
            let turned = |which: usize| {
                let [head, tail] = stretches[which];
                if reverses[which] { [tail, head] } else { [head, tail] }
            };
            let (a, b) = (turned(usize::from(swaps)), turned(usize::from(!swaps)));
            Move { gaps, reverses, swaps, gain: old - from.distance(a[0]) - a[1].distance(b[0]) - distance(b[1], to) }
        });
        moves.into_iter().filter(|way| way.gain > LEAST_GAIN).max_by(|a, b| a.gain.total_cmp(&b.gain))
    }

    fn make(&mut self, Move { gaps: [i, j, k], reverses, swaps, .. }: Move) {
        for (stretch, is_reversed) in [i..j, j..k].into_iter().zip(reverses) {
            if is_reversed {
                self.entries[stretch.clone()].reverse();
                self.entries[stretch].iter_mut().for_each(|end| *end ^= 1);
            }
        }
        if swaps {
            self.entries[i..k].rotate_left(j - i);
        }
        for place in i..k {
            self.places[self.entries[place] / 2] = place;
        }
    }

    /// Starts each loop where the detour to it is least. Returns whether that gained anything.
    fn move_loop_starts(&mut self, paths: &[Path], loop_start: LoopStart) -> bool {
        let mut has_gained = false;
        for place in 0..self.entries.len() {
            let index = self.entries[place] / 2;
            if !paths[index].closed {
                continue;
            }
            let (from, to) = (self.before(place), self.after(place + 1));
            let detour = |p: Point| from.distance(p) + distance(p, to);
            let segments = &paths[index].segments;
            let steps = if loop_start == LoopStart::Anywhere { LOOP_ENTRIES.div_ceil(segments.len()) } else { 1 };
            let stops = segments.iter().flat_map(|s| (0..steps).map(move |step| s.eval(step as f64 / steps as f64)));
            if let Some(best) = stops.min_by(|&a, &b| detour(a).total_cmp(&detour(b)))
                && detour(best) + LEAST_GAIN < detour(self.points[2 * index])
            {
                self.points[2 * index..2 * index + 2].fill(best);
                has_gained = true;
            }
        }
        has_gained
    }
}

#[derive(Clone, Copy)]
struct Move {
    gaps: [usize; 3],
    /// For the first and the second stretch between the gaps.
    reverses: [bool; 2],
    swaps: bool,
    gain: f64,
}

fn distance(from: Point, to: Option<Point>) -> f64 {
    to.map_or(0.0, |to| from.distance(to))
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::geometry::Vec2;

    #[test]
    fn the_tour_keeps_every_path_and_beats_the_greedy_one() {
        let mut random = fastrand::Rng::with_seed(5);
        let path = |index| {
            let at = Point::new(100.0 * random.f64(), 100.0 * random.f64());
            match index % 3 {
                0 => Path::circle(at, 3.0 * random.f64() + 0.1),
                _ => Path::polyline(&[at, at + 5.0 * Vec2::from_angle(7.0 * random.f64())]),
            }
        };
        let paths: Vec<Path> = (0..400).map(path).collect();
        let greedy = Tour::greedy(&paths, Point::ZERO);
        let toured = ordered(paths.clone(), Point::ZERO, LoopStart::Anywhere);
        let travel: f64 = toured.windows(2).map(|p| p[0].ends().unwrap().1.distance(p[1].ends().unwrap().0)).sum();
        assert!(travel < 0.8 * (1..400).map(|gap| greedy.cost(gap)).sum::<f64>());
        let lengths = |paths: &[Path]| paths.iter().map(Path::length).sum::<f64>();
        assert!(toured.len() == 400 && (lengths(&toured) - lengths(&paths)).abs() < 1e-6);
    }
}
