//! Joins paths that meet at their ends into as few chains as there can be.

use std::f64::consts::TAU;

use rstar::RTree;
use rstar::primitives::GeomWithData;

use crate::geometry::{CircularArc, Path, Point, Segment, Vec2};

/// The junction that every loose end is tied to, so that chains become round trips.
const HUB: usize = 0;
/// How many ways on from a junction are compared for the straightest.
const MOST_COMPARED: usize = 8;

/// A way out of a junction: twice the number of a piece, plus one if it is followed backwards.
type Way = usize;

struct Network {
    /// The ties to the hub are empty paths.
    pieces: Vec<Path>,
    /// The junction that each way starts from.
    origins: Vec<usize>,
    leaving: Vec<Vec<Way>>,
    used: Vec<bool>,
}

/// Each path is used once, in either direction. Ends within `slack` meet, and a chain that comes
/// back to its start is closed. At a junction it goes on as straight as it can.
pub fn chains(paths: Vec<Path>, slack: f64) -> Vec<Path> {
    let mut network = Network::new(paths, slack);
    let mut chains = Vec::new();
    for junction in 0..network.leaving.len() {
        let trip = network.round_trip(junction);
        for ways in trip.split(|&way| network.pieces[way / 2].segments.is_empty()).filter(|ways| !ways.is_empty()) {
            chains.push(network.joined(ways));
        }
    }
    chains
}

impl Network {
    fn new(paths: Vec<Path>, slack: f64) -> Self {
        let mut network = Self { pieces: Vec::new(), origins: Vec::new(), leaving: vec![Vec::new()], used: Vec::new() };
        let mut places: RTree<GeomWithData<[f64; 2], usize>> = RTree::new();
        for path in paths {
            let Some((start, end)) = path.ends() else { continue };
            let junctions = [start, end].map(|Point { x, y }| {
                let known = places.locate_within_distance([x, y], slack * slack).next().map(|place| place.data);
                known.unwrap_or_else(|| {
                    places.insert(GeomWithData::new([x, y], network.leaving.len()));
                    network.leaving.push(Vec::new());
                    network.leaving.len() - 1
                })
            });
            network.add(path, junctions);
        }
        for junction in HUB + 1..network.leaving.len() {
            if network.leaving[junction].len() % 2 == 1 {
                network.add(Path::default(), [HUB, junction]);
            }
        }
        network
    }

    fn add(&mut self, piece: Path, ends: [usize; 2]) {
        for junction in ends {
            self.leaving[junction].push(self.origins.len());
            self.origins.push(junction);
        }
        self.pieces.push(piece);
        self.used.push(false);
    }

    /// The direction in which a way sets out. Zero for a tie.
    fn heading(&self, way: Way) -> Vec2 {
        let segments = &self.pieces[way / 2].segments;
        let heading = match way % 2 {
            0 => segments.first().map(|first| first.tangent(0.0)),
            _ => segments.last().map(|last| -last.tangent(1.0)),
        };
        heading.unwrap_or_default()
    }

    /// Uses up the unused way from a junction that is most like `heading`.
    fn take(&mut self, junction: usize, heading: Vec2) -> Option<Way> {
        while self.leaving[junction].pop_if(|way| self.used[*way / 2]).is_some() {}
        let free = self.leaving[junction].iter().rev().take(MOST_COMPARED).filter(|&&way| !self.used[way / 2]);
        let way = *free.max_by(|&&a, &&b| self.heading(a).dot(heading).total_cmp(&self.heading(b).dot(heading)))?;
        self.used[way / 2] = true;
        Some(way)
    }

    /// One trip over every unused piece that can be reached, by Hierholzer's method.
    fn round_trip(&mut self, start: usize) -> Vec<Way> {
        let (mut walked, mut trip) = (Vec::<Way>::new(), Vec::new());
        loop {
            let back = walked.last().map(|way| way ^ 1);
            let (here, heading) = back.map_or((start, Vec2::ZERO), |back| (self.origins[back], -self.heading(back)));
            if let Some(way) = self.take(here, heading) {
                walked.push(way);
            } else if let Some(way) = walked.pop() {
                trip.push(way);
            } else {
                trip.reverse();
                return trip;
            }
        }
    }

    /// The pieces along some ways as one path, with straight runs as one line and runs along a circle as one arc.
    fn joined(&self, ways: &[Way]) -> Path {
        let mut segments: Vec<Segment> = Vec::new();
        for &way in ways {
            let piece = &self.pieces[way / 2];
            for next in if way % 2 == 0 { piece.segments.clone() } else { piece.reversed().segments } {
                match (segments.last_mut(), &next) {
                    (Some(Segment::Line(a, b)), Segment::Line(_, c)) if is_straight(*b - *a, *c - *b) => *b = *c,
                    (Some(Segment::Arc(arc)), Segment::Arc(more)) if goes_on(arc, more) => {
                        (arc.sweep, arc.to) = ((arc.sweep + more.sweep).clamp(-TAU, TAU), more.to);
                    }
                    (Some(last), _) => {
                        let from = last.end();
                        segments.push(next.with_ends(from, next.end()));
                    }
                    (None, _) => segments.push(next),
                }
            }
        }
        let closed = self.origins[ways[0]] == self.origins[ways[ways.len() - 1] ^ 1];
        if closed {
            let (start, last) = (segments[0].start(), segments.len() - 1);
            segments[last] = segments[last].with_ends(segments[last].start(), start);
        }
        Path { segments, closed }
    }
}

/// Whether an arc that starts at the end of another goes on round the same circle, within one turn.
fn goes_on(arc: &CircularArc, more: &CircularArc) -> bool {
    let is_alike = (arc.center, arc.radius, arc.to) == (more.center, more.radius, more.from);
    is_alike && arc.sweep * more.sweep > 0.0 && (arc.sweep + more.sweep).abs() < TAU + 1e-9
}

fn is_straight(first: Vec2, second: Vec2) -> bool {
    first.cross(second).abs() < 1e-12 * first.dot(second)
}

#[cfg(test)]
mod tests {
    use super::*;

    fn line(a: (f64, f64), b: (f64, f64)) -> Path {
        Path::polyline(&[a.into(), b.into()])
    }

    #[test]
    fn a_grid_takes_one_chain_for_each_two_odd_junctions() {
        let steps = (0..4).flat_map(|i| (0..=4).map(move |j| (f64::from(i), f64::from(j))));
        let mut edges: Vec<_> =
            steps.flat_map(|(i, j)| [line((i, j), (i + 1.0, j)), line((j, i), (j, i + 1.0))]).collect();
        fastrand::Rng::with_seed(3).shuffle(&mut edges);
        let chains = chains(edges, 0.0);
        assert_eq!((chains.len(), chains.iter().map(Path::length).sum::<f64>()), (6, 40.0));
    }

    #[test]
    fn loose_sides_that_nearly_meet_close() {
        let sides = vec![line((0.0, 0.0), (4.0, 0.0)), line((0.0, 3.0), (4.0, 1e-9)), line((0.0, 3.0), (1e-9, 0.0))];
        let [triangle] = &chains(sides, 1e-6)[..] else { panic!() };
        assert!(triangle.closed && (triangle.area().abs() - 6.0).abs() < 1e-6);
        assert!(triangle.ends().is_some_and(|(start, end)| start == end));
    }
}
