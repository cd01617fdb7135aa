//! Finds the strokes of the pen: the branches that go on through junctions, fitted as one curve each.
//!
//! Strokes that cross are simply drawn across each other. One that stops at another ends exactly on it.

use rayon::prelude::*;
use rustc_hash::FxHashMap;

use super::gaps::{covers, walk};
use super::ink::InkMask;
use super::profile::{LONGEST_OVERLAP, Measured};
use super::skeleton::{Run, Skeleton, Tip, runs};
use crate::geometry::{CircularArc, Path, Point, Segment, Vec2, unit};
use crate::trace::fit::{self, Draft, Moments, Primitive, Sample, meeting_point};

use crate::trace::raster::Pixel;

/// Strokes that meet at less than this angle, in radians, may only touch, and so they are given a vertex.
const SHALLOWEST_CROSSING: f64 = 0.15;

pub struct Network<'a> {
    pub skeleton: Skeleton,
    /// For each branch.
    pub measured: Vec<Measured>,
    pub ink: &'a InkMask,
}

/// Two tips that one line or circle passes through.
#[derive(Clone, Copy)]
struct Passage {
    tips: [Tip; 2],
    primitive: Primitive,
    /// The less, the likelier.
    doubt: f64,
}

impl Network<'_> {
    /// Each stroke's curve, and its branches.
    pub fn strokes(&mut self) -> Vec<(Path, Run)> {
        self.merge_shallow_crossings();
        let tips = self.skeleton.tips();
        let passages: Vec<Vec<Passage>> = tips.par_iter().map(|tips| self.passages_among(tips)).collect();
        let both_ways = |passage: &Passage| [(passage.tips[0], passage.tips[1]), (passage.tips[1], passage.tips[0])];
        let partners: FxHashMap<Tip, Tip> = passages.iter().flatten().flat_map(both_ways).collect();
        let runs = runs(self.skeleton.branches.len(), |tip| partners.get(&tip).copied());

        let drafts: Vec<Option<Draft>> =
            runs.par_iter().map(|run| (!run.is_closed).then(|| Draft::new(self.samples_of(run)))).collect();
        let mut meeting: Vec<Vec<Primitive>> =
            passages.iter().map(|passages| passages.iter().map(|passage| passage.primitive).collect()).collect();
        for (run, draft) in runs.iter().zip(&drafts) {
            for (end, tip) in run.outer_tips().into_iter().enumerate() {
                meeting[self.skeleton.node_of(tip)].extend(draft.as_ref().and_then(|draft| draft.primitive_at(end)));
            }
        }
        let place = |node: usize| {
            let point = self.place(node, &tips[node], &meeting[node]);
            let is_passed = tips[node].len() > 2;
            passages[node].first().filter(|_| is_passed).map_or(point, |passage| passage.primitive.nearest(point))
        };
        let places: Vec<Point> = (0..tips.len()).map(place).collect();
        let fitted = |(run, draft): (&Run, &Option<Draft>)| match draft {
            Some(draft) => draft.finish(run.outer_tips().map(|tip| places[self.skeleton.node_of(tip)])),
            None => fit::closed(self.samples_of(run)),
        };
        let mut paths: Vec<Path> = runs.par_iter().zip(&drafts).map(fitted).collect();
        self.land_ends(&mut paths, &runs, &passages);
        paths.into_iter().zip(runs).collect()
    }

    fn samples_of(&self, run: &Run) -> Vec<Sample> {
        let mut samples = Vec::new();
        for &tip in &run.entries {
            samples.extend(self.samples_from(tip, usize::MAX));
        }
        if run.is_closed && samples.len() < 3 {
            let points = run.entries.iter().flat_map(|tip| &self.skeleton.branches[tip.branch].points);
            return points.map(|&point| Sample::new(point, 1.0)).collect();
        }
        samples
    }

    /// Up to `count` samples, going in from a tip.
    fn samples_from(&self, tip: Tip, count: usize) -> Vec<Sample> {
        let samples = self.measured[tip.branch].samples.iter().copied();
        if tip.end == 0 { samples.take(count).collect() } else { samples.rev().take(count).collect() }
    }

    /// The way from one tip on into another, if it is smooth.
    fn passage(&self, tips: [Tip; 2]) -> Option<Passage> {
        /// How much a bend counts against a passage, beside its root mean square misfit in pixels.
        const CURVATURE_DOUBT: f64 = 4.0;
        /// Each branch is followed for so many widths, and a thin one must fit within so many pixels.
        const REACH: f64 = 8.0;
        const MISFIT: f64 = 0.25;
        let width = self.ink.pen_width;
        let [first, second] = tips.map(|tip| self.samples_from(tip, (REACH * width) as usize + 8));
        let inward = |samples: &[Sample]| Some(unit(samples.get(samples.len().max(2) / 2)?.at - samples[0].at));
        if inward(&first)?.dot(inward(&second)?) > -0.3 {
            return None;
        }
        let moments = Moments::of(&[first, second].concat());
        let covariance = moments.covariance();
        let (primitive, misfit) = (covariance.circle(), (covariance.circle_misfit() / moments.weight()).sqrt());
        let doubt = misfit + CURVATURE_DOUBT * primitive.curvature();
        (misfit < MISFIT + 0.05 * width).then_some(Passage { tips, primitive, doubt })
    }

    /// The passages through a node. There are none if the strokes could not all be made to meet in one point.
    fn passages_among(&self, tips: &[Tip]) -> Vec<Passage> {
        const MOST_TIPS: usize = 8;
        if let [a, b] = *tips {
            // Only a loop is alone at a node.
            let primitive = Primitive::between(Point::ZERO, Point::new(1.0, 0.0), 0.0);
            return vec![Passage { tips: [a, b], primitive, doubt: 0.0 }];
        } else if tips.len() > MOST_TIPS {
            return Vec::new();
        }
        let pairs = (0..tips.len()).flat_map(|j| (0..j).map(move |i| [tips[i], tips[j]]));
        let mut possible: Vec<Passage> = pairs.filter_map(|pair| self.passage(pair)).collect();
        possible.sort_by(|a, b| a.doubt.total_cmp(&b.doubt));
        let Some(&best) = possible.first() else { return Vec::new() };
        let other = possible.iter().find(|other| other.tips.iter().all(|tip| !best.tips.contains(tip)));
        let at = self.skeleton.nodes[self.skeleton.node_of(tips[0])].at;
        let crosses = |other: &&Passage| {
            let angle = other.primitive.normal(at).cross(best.primitive.normal(at)).abs();
            angle > SHALLOWEST_CROSSING
                || best.primitive.distance(other.primitive.nearest(at)).abs() > self.ink.pen_width / 3.0
        };
        match other.filter(|_| tips.len() == 4).filter(crosses) {
            Some(&other) => vec![best, other],
            None => vec![best],
        }
    }

    /// Thinning turns a shallow crossing into two forks with a branch between them. Makes it one node again.
    fn merge_shallow_crossings(&mut self) {
        let tips = self.skeleton.tips();
        let mut is_merged = vec![false; self.skeleton.nodes.len()];
        let mut is_overlap = vec![false; self.skeleton.branches.len()];
        let mut order: Vec<(f64, usize)> =
            self.skeleton.branches.iter().map(|branch| branch.length()).zip(0..).collect();
        order.sort_by(|a, b| a.0.total_cmp(&b.0));
        for (_, index) in order.into_iter().take_while(|&(length, _)| length < LONGEST_OVERLAP * self.ink.pen_width) {
            let branch = &self.skeleton.branches[index];
            let others = branch
                .nodes
                .map(|node| tips[node].iter().copied().filter(|tip| tip.branch != index).collect::<Vec<_>>());
            let (&[a, b], &[c, d]) = (&others[0][..], &others[1][..]) else { continue };
            if branch.nodes.iter().any(|&node| is_merged[node]) {
                continue;
            }
            // Both strokes must run through the ink that they are said to share.
            let middle = branch.points[branch.points.len() / 2];
            let runs_through = |pair: [Tip; 2]| {
                self.passage(pair)
                    .is_some_and(|passage| passage.primitive.distance(middle).abs() < self.ink.pen_width / 2.0 + 0.7)
            };
            if [[[a, c], [b, d]], [[a, d], [b, c]]].iter().any(|pairs| pairs.iter().all(|&pair| runs_through(pair))) {
                is_overlap[index] = true;
                for node in branch.nodes {
                    is_merged[node] = true;
                }
            }
        }
        self.skeleton.contract(&is_overlap);
        let mut is_overlap = is_overlap.into_iter();
        self.measured.retain(|_| is_overlap.next() == Some(false));
    }

    /// Where the strokes at a node, which follow `primitives`, meet or end.
    fn place(&self, node: usize, tips: &[Tip], primitives: &[Primitive]) -> Point {
        let node = self.skeleton.nodes[node];
        let &[tip] = tips else {
            // A fork is thinned far from where its lines meet. That point is believed if it is in the ink.
            let free = meeting_point(primitives, node.at, 0.002);
            let is_inked =
                walk(node.at, unit(free - node.at), free.distance(node.at)).all(|point| covers(&self.ink.lines, point));
            let is_near = free.distance(node.at) < LONGEST_OVERLAP / 2.0 * self.ink.pen_width;
            return if is_near && is_inked { free } else { meeting_point(primitives, node.at, 0.2) };
        };
        let rough = self.skeleton.branches[tip.branch].heading_out(tip.end, 2 * node.radius as usize + 3);
        let (start, heading) = match primitives.first() {
            Some(primitive) => {
                let tangent: Vec2 = primitive.tangent(node.at);
                (primitive.nearest(node.at), tangent * tangent.dot(rough).signum())
            }
            None => (node.at, rough),
        };
        let reach = 2.0 * self.ink.pen_width + 3.0;
        if let Some(inside) = walk(start, heading, reach).find(|&point| covers(&self.ink.solids, point)) {
            // The paint hides the rest.
            return inside + 2.0 * heading;
        }
        // A round cap reaches half a width past the end.
        let pens = &self.measured[tip.branch].pens;
        let half_width = pens.get(pens.len() / 2).map_or(node.radius, |pen| pen.0 / 2.0);
        let tip = walk(start, heading, reach).find(|&point| !covers(&self.ink.lines, point));
        tip.map_or(start, |tip| {
            if self.ink.lines.contains(Pixel::holding(tip)) { tip - (half_width + 0.25) * heading } else { tip }
        })
    }

    /// Puts each end that stops at a passing stroke exactly on it.
    fn land_ends(&self, paths: &mut [Path], runs: &[Run], passages: &[Vec<Passage>]) {
        /// Moving an end moves its stroke a little, and so the ends on that. Each round leaves a fraction.
        const ROUNDS: usize = 8;
        let mut run_of = vec![0; self.skeleton.branches.len()];
        for (index, run) in runs.iter().enumerate() {
            for tip in &run.entries {
                run_of[tip.branch] = index;
            }
        }
        for _ in 0..ROUNDS {
            for (index, run) in runs.iter().enumerate().filter(|(_, run)| !run.is_closed) {
                for (end, tip) in run.outer_tips().into_iter().enumerate() {
                    let Some(passage) = passages[self.skeleton.node_of(tip)].first() else { continue };
                    let Some((start, finish)) = paths[index].ends() else { continue };
                    let host = run_of[passage.tips[0].branch];
                    let mut segments = &paths[host].segments[..];
                    if host == index && segments.len() > 1 {
                        // A stroke that ends on itself must not find its own end.
                        segments = &segments[1 - end..segments.len() - end];
                    }
                    if let Some(point) = nearest(segments, [start, finish][end]) {
                        move_end(&mut paths[index], end, point);
                    }
                }
            }
        }
    }
}

/// The nearest point of some segments, if it is close by.
fn nearest(segments: &[Segment], point: Point) -> Option<Point> {
    const FARTHEST: f64 = 4.0;
    let close = segments.iter().filter(|segment| segment.hull().inflate(FARTHEST, FARTHEST).contains(point));
    let feet = close.map(|segment| (segment, segment.nearest(point)));
    let (segment, (t, distance)) = feet.min_by(|a, b| a.1.1.total_cmp(&b.1.1))?;
    (distance < FARTHEST).then(|| segment.eval(t))
}

fn move_end(path: &mut Path, end: usize, point: Point) {
    let index = end * (path.segments.len() - 1);
    let segment = &path.segments[index];
    let (from, to) = if end == 0 { (point, segment.end()) } else { (segment.start(), point) };
    path.segments[index] = match segment {
        Segment::Arc(arc) => CircularArc::between(from, to, arc.sweep).map_or(Segment::Line(from, to), Segment::from),
        other => other.with_ends(from, to),
    };
}
