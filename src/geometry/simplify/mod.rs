//! Fewer segments for a chain: lines and arcs where they fit, and cubics elsewhere.
//!
//! The chain is cut at its corners. A stretch that no single piece fits is divided, at the ends of
//! a long straight part if it has one, and else where it bulges most. New pieces start and end at
//! the chain's own nodes, so there are never more of them than there were segments.

mod shapes;
mod smooth;

use std::ops::Range;

pub use smooth::smooth;

use super::{Path, Point, Segment, Vec2, unit};
use shapes::Samples;

/// A turn of more than this many radians is a corner, unless it is a wobble within the tolerance.
const CORNER: f64 = 0.5;
/// A line or an arc is taken in place of a cubic if it leaves a kink of no more than this many radians.
const KINK: f64 = 0.03;
/// A straight part is a feature if it is this many times as long as the usual one in its stretch.
const LONG: f64 = 4.0;
/// Nodes within this share of the tolerance of a line are taken to be exactly on it.
const STRAIGHT: f64 = 0.05;

/// One segment that stands for some of a chain's.
#[derive(Clone, Debug, PartialEq)]
pub struct Piece {
    pub range: Range<usize>,
    pub segment: Segment,
}

/// Pieces within `tolerance` of a chain that cover it in order. `admit` is asked about each piece
/// that differs from the chain, and a piece that it accepts is used.
pub fn simplify(chain: &[Segment], tolerance: f64, admit: &mut dyn FnMut(&Piece) -> bool) -> Vec<Piece> {
    let (Some(first), Some(last)) = (chain.first(), chain.last()) else { return Vec::new() };
    let nodes: Vec<Point> = chain.iter().map(Segment::start).chain([last.end()]).collect();
    if first.start() == last.end() && chain.len() > 1 {
        let circle = Samples::of(chain).circle(tolerance).map(|segment| Piece { range: 0..chain.len(), segment });
        if let Some(circle) = circle.filter(|circle| admit(circle)) {
            return vec![circle];
        }
    }
    let simplifier = Simplifier { chain, nodes, tolerance };
    let mut pieces = Vec::new();
    // Each division makes both parts shorter, and a part of one segment is never divided, so the loop ends.
    let mut left = simplifier.between_corners();
    left.reverse();
    while let Some(stretch) = left.pop() {
        let range = stretch.range.clone();
        let candidates = simplifier.candidates(&stretch).into_iter();
        match candidates.map(|segment| Piece { range: range.clone(), segment }).find(|piece| admit(piece)) {
            Some(piece) => pieces.push(piece),
            None if range.len() == 1 => pieces.push(Piece { segment: chain[range.start].clone(), range }),
            None => left.extend(simplifier.divide(stretch).into_iter().rev()),
        }
    }
    pieces
}

/// The best segment for a ring to start with, since the start stays a node: the one after its
/// sharpest corner, or else its longest.
pub fn best_start(ring: &Path) -> usize {
    let (segments, count) = (&ring.segments, ring.segments.len());
    let sharpness =
        |index: &usize| turn(segments[(index + count - 1) % count].tangent(1.0), segments[*index].tangent(0.0));
    let sharpest =
        (0..count).max_by(|a, b| sharpness(a).total_cmp(&sharpness(b))).filter(|index| sharpness(index) > CORNER);
    sharpest.or_else(|| (0..count).max_by(|&a, &b| segments[a].length().total_cmp(&segments[b].length()))).unwrap_or(0)
}

/// Some segments, with the directions of travel that a smooth join needs at their start and end.
#[derive(Clone)]
struct Stretch {
    range: Range<usize>,
    headings: [Option<Vec2>; 2],
}

struct Simplifier<'a> {
    chain: &'a [Segment],
    /// The start of each segment, and the end of the last.
    nodes: Vec<Point>,
    tolerance: f64,
}

impl Simplifier<'_> {
    fn between_corners(&self) -> Vec<Stretch> {
        let count = self.chain.len();
        let outline = self.significant(0..count, self.tolerance);
        let mut cuts = vec![0];
        for around in outline.windows(3) {
            let [before, at, after] = [0, 1, 2].map(|index| self.nodes[around[index]]);
            let sides = [&self.chain[around[1] - 1], &self.chain[around[1]]];
            let is_wobble = sides.iter().all(|side| side.is_line()) && turn(at - before, after - at) <= CORNER;
            if turn(sides[0].tangent(1.0), sides[1].tangent(0.0)) > CORNER && !is_wobble {
                cuts.push(around[1]);
            }
        }
        cuts.push(count);
        let mut stretches: Vec<_> =
            cuts.windows(2).map(|ends| Stretch { range: ends[0]..ends[1], headings: [None; 2] }).collect();
        let (arriving, leaving) = (&self.chain[count - 1], &self.chain[0]);
        if self.nodes[0] == self.nodes[count] && turn(arriving.tangent(1.0), leaving.tangent(0.0)) <= CORNER {
            let seam = Some(heading_between(arriving, leaving));
            stretches[0].headings[0] = seam;
            stretches[cuts.len() - 2].headings[1] = seam;
        }
        stretches
    }

    /// The segments that fit a stretch, best first.
    fn candidates(&self, stretch: &Stretch) -> Vec<Segment> {
        let part = &self.chain[stretch.range.clone()];
        if matches!(part, [Segment::Line(..) | Segment::Arc(_)]) {
            return Vec::new();
        }
        let samples = Samples::of(part);
        let is_smooth = |segment: &Segment| {
            let kink =
                |end: usize| stretch.headings[end].map_or(0.0, |heading| turn(heading, segment.tangent(end as f64)));
            kink(0).max(kink(1)) <= KINK
        };
        let plain = samples.line(self.tolerance).into_iter().chain(samples.arc(self.tolerance));
        let (mut candidates, kinked): (Vec<_>, Vec<_>) = plain.partition(is_smooth);
        // One cubic would blur a straight part into its neighbours.
        if part.len() > 1 && candidates.is_empty() && self.long_straight(&stretch.range).is_none() {
            candidates.extend(samples.cubic(stretch.headings, self.tolerance));
        }
        if part.len() > 1 {
            candidates.extend(kinked);
        }
        candidates
    }

    fn divide(&self, Stretch { range, headings: [start, end] }: Stretch) -> Vec<Stretch> {
        let (middle, heading) = match self.long_straight(&range) {
            Some(straight) => {
                let heading = unit(self.nodes[straight.end] - self.nodes[straight.start]);
                (straight, heading)
            }
            None => {
                // Away from the ends, so that the divisions go no deeper than a logarithm.
                let margin = range.len().div_ceil(8);
                let (node, _) = self.farthest(&range, range.start + margin..range.end - margin + 1);
                (node..node, self.heading_at(node, &range))
            }
        };
        let parts = [
            Stretch { range: range.start..middle.start, headings: [start, Some(heading)] },
            Stretch { range: middle.clone(), headings: [None; 2] },
            Stretch { range: middle.end..range.end, headings: [Some(heading), end] },
        ];
        parts.into_iter().filter(|part| !part.range.is_empty()).collect()
    }

    /// The direction of travel at a node, taken over a few tolerances of lines so that wobbles even out.
    fn heading_at(&self, node: usize, within: &Range<usize>) -> Vec2 {
        if !self.chain[node - 1].is_line() || !self.chain[node].is_line() {
            return heading_between(&self.chain[node - 1], &self.chain[node]);
        }
        let at = self.nodes[node];
        let is_clear = |other: &usize| self.nodes[*other].distance(at) >= 8.0 * self.tolerance;
        let before = (within.start..node).rev().find(is_clear).unwrap_or(within.start);
        let after = (node + 1..within.end).find(is_clear).unwrap_or(within.end);
        heading_between(&Segment::Line(self.nodes[before], at), &Segment::Line(at, self.nodes[after]))
    }

    /// The longest straight part of a stretch, if it is far longer than the others.
    fn long_straight(&self, range: &Range<usize>) -> Option<Range<usize>> {
        let nodes = self.significant(range.clone(), STRAIGHT * self.tolerance);
        let length = |part: &Range<usize>| self.nodes[part.start].distance(self.nodes[part.end]);
        let mut parts: Vec<Range<usize>> = nodes.windows(2).map(|ends| ends[0]..ends[1]).collect();
        parts.sort_by(|a, b| length(a).total_cmp(&length(b)));
        let usual = length(&parts[(parts.len() - 1) / 2]).max(2.0 * self.tolerance);
        let is_straight = |part: &Range<usize>| self.chain[part.clone()].iter().all(Segment::is_line);
        parts.into_iter().rev().take_while(|part| length(part) > LONG * usual).find(is_straight)
    }

    /// The nodes that the Douglas–Peucker algorithm keeps, and all at which a curve ends, in order.
    fn significant(&self, range: Range<usize>, tolerance: f64) -> Vec<usize> {
        let ends_a_curve = |&node: &usize| !self.chain[node - 1].is_line() || !self.chain[node].is_line();
        let mut kept: Vec<usize> =
            (range.start + 1..range.end).filter(ends_a_curve).chain([range.start, range.end]).collect();
        kept.sort_unstable();
        let mut left: Vec<Range<usize>> = kept.windows(2).map(|ends| ends[0]..ends[1]).collect();
        while let Some(part) = left.pop() {
            let (node, distance) = self.farthest(&part, part.start + 1..part.end);
            if distance > tolerance {
                kept.push(node);
                left.extend([part.start..node, node..part.end]);
            }
        }
        kept.sort_unstable();
        kept
    }

    /// Of some nodes, the farthest from the chord across a stretch, and its distance.
    fn farthest(&self, stretch: &Range<usize>, among: Range<usize>) -> (usize, f64) {
        let chord = Segment::Line(self.nodes[stretch.start], self.nodes[stretch.end]);
        let distances = among.map(|node| (node, chord.nearest(self.nodes[node]).1));
        distances.max_by(|a, b| a.1.total_cmp(&b.1)).unwrap_or((stretch.start, 0.0))
    }
}

/// The direction of a smooth curve through the node between two segments. Two lines are taken
/// for chords of a circle.
fn heading_between(before: &Segment, after: &Segment) -> Vec2 {
    let (arriving, leaving) = (before.tangent(1.0), after.tangent(0.0));
    if before.is_line() && after.is_line() {
        unit(arriving * after.length() + leaving * before.length())
    } else {
        unit(arriving + leaving)
    }
}

fn turn(a: Vec2, b: Vec2) -> f64 {
    a.cross(b).atan2(a.dot(b)).abs()
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::geometry::{Rect, parse_path_data};

    fn simplified(path: &Path, tolerance: f64) -> Path {
        let pieces = simplify(&path.segments, tolerance, &mut |_| true);
        Path { segments: pieces.into_iter().map(|piece| piece.segment).collect(), closed: path.closed }
    }

    fn kinds(path: &Path) -> String {
        let kind = |segment: &Segment| match segment {
            Segment::Line(..) => 'L',
            Segment::Arc(_) => 'A',
            Segment::Bezier(_) => 'C',
        };
        path.segments.iter().map(kind).collect()
    }

    fn strays(a: &Path, b: &Path) -> f64 {
        let one_way =
            |a: &Path, b: &Path| a.flatten(1e-3).into_iter().map(|p| b.nearest(p).unwrap().2).fold(0.0, f64::max);
        one_way(a, b).max(one_way(b, a))
    }

    #[test]
    fn the_lines_and_arcs_of_a_flattened_shape_are_found_again() {
        let shape = Path::rounded_rectangle(Rect::new(0.0, 0.0, 40.0, 20.0), 5.0);
        assert_eq!(kinds(&simplified(&Path::polygon(&shape.flatten(0.002)), 0.02)), "ALALALAL");
        let keyhole = &parse_path_data("M0 0H5H10V8A7 7 0 1 1 0 8Z").unwrap()[0];
        assert_eq!(kinds(&simplified(&Path::polygon(&keyhole.flatten(0.002)), 0.02)), "LLAL");
    }

    #[test]
    fn a_circle_of_cubics_is_one_arc_and_a_hexagon_stays() {
        let cubics = Path::circle(Point::new(3.0, 4.0), 9.0).segments[0].to_cubics(1.0);
        let circle = Path { segments: cubics.into_iter().map(Segment::from).collect(), closed: true };
        assert_eq!(kinds(&simplified(&circle, 0.01)), "A");
        let hexagon = Path::star(Point::ZERO, Point::new(0.0, 10.0), 6, None);
        assert_eq!(simplified(&hexagon, 0.1), hexagon);
    }

    #[test]
    fn a_noisy_wave_becomes_a_few_curves_within_the_tolerance() {
        let mut random = fastrand::Rng::with_seed(3);
        let mut at = |x: f64| Point::new(x, 5.0 * (x / 5.0).sin() + 0.04 * random.f64());
        let wave = Path::polyline(&Vec::from_iter((0..400).map(|step| at(f64::from(step) * 0.15))));
        let simple = simplified(&wave, 0.1);
        assert!(simple.segments.len() <= 12 && strays(&wave, &simple) <= 0.11, "{}", kinds(&simple));
    }

    #[test]
    fn what_is_not_admitted_stays_as_it_was() {
        let polygon = Path::star(Point::ZERO, Point::new(0.0, 10.0), 50, None);
        let pieces = simplify(&polygon.segments, 0.5, &mut |_| false);
        assert_eq!(Vec::from_iter(pieces.into_iter().map(|piece| piece.segment)), polygon.segments);
    }

    #[test]
    fn smoothing_takes_out_gentle_corners_and_keeps_sharp_ones() {
        let path = &parse_path_data("M0 0L10 3L20 0L30 3L20 20").unwrap()[0];
        let mut pieces = simplify(&path.segments, 0.01, &mut |_| true);
        smooth(&mut pieces, false, 1.0, &mut |_| true);
        let kink = |node: usize| turn(pieces[node - 1].segment.tangent(1.0), pieces[node].segment.tangent(0.0));
        assert!(kink(1) < 1e-9 && kink(2) < 1e-9 && kink(3) > 1.0);
        assert_eq!(pieces[3].segment, path.segments[3]);
    }
}
