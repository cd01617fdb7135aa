//! Satin: stitches from side to side across a middle line, turning as it turns.

use std::f64::consts::PI;

use super::running::{draw, travel};
use super::{HALF_THREAD, Sewing};
use crate::geometry::{Point, Vec2, unit};
use crate::toolpath::polygon::{Polygon, steps};
use crate::toolpath::skeleton::Node;

/// The distance between the places at which the middle line is measured, in millimetres.
const STEP: f64 = 0.05;
/// What is narrower than this gets a running stitch.
const NARROWEST: f64 = 0.7;
/// No satin stitch is shorter.
const SHORTEST: f64 = 0.6;
/// Satin has no needle points to hide the fabric between its stitches, so it lies closer than a fill.
const SPACING_SHARE: f64 = 0.8;
/// A stitch reaches at most so many radii to each side, which is enough for the outside of a square corner.
const REACH: f64 = 1.7;
/// A column that is this wide gets a zigzag underlay, with so many samples to a stitch.
const UNDERLAID: (f64, usize) = (2.5, 24);
/// How far a column goes on under a fill, or over its own start.
const LAP: f64 = 0.4;

/// What a column's middle line ends in.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum End {
    /// The region ends too.
    Tip,
    /// Other columns meet it.
    Fork,
    /// A fill, or the column's other end.
    Lap,
}

#[derive(Clone, Copy)]
struct Sample {
    at: Point,
    radius: f64,
    /// Whether it lies where columns meet, so that the sides there are those of other columns.
    is_in_fork: bool,
}

/// A line across the column.
#[derive(Clone, Copy)]
struct Rung {
    middle: Point,
    /// Where the needle goes in, on the left and the right.
    ends: [Point; 2],
    /// Of the region, without what is added against the pull.
    width: f64,
}

pub struct Column {
    rungs: Vec<Rung>,
    spacing: f64,
}

impl Column {
    /// The column along some nodes of a polygon's skeleton.
    pub fn new(nodes: &[&Node], ends: [End; 2], polygon: &Polygon, sewing: &Sewing<'_>) -> Self {
        let samples = middle_line(nodes, ends, polygon);
        let rung = |index: usize| {
            let Sample { at, radius, is_in_fork } = samples[index];
            let across = heading(&samples, index).turn_90();
            let reach = if is_in_fork { 1.2 } else { REACH } * radius + 2.0 * STEP;
            let sides = [across, -across].map(|side| (side, polygon.ray(at, side, reach)));
            let ends = sides.map(|(side, hit)| match hit {
                Some(hit) => at + side * (hit + sewing.reach(at + side * hit, side)).max(SHORTEST / 2.0),
                None => at + side * if is_in_fork { radius } else { reach },
            });
            Rung { middle: at, ends, width: sides.iter().map(|(_, hit)| hit.unwrap_or(radius)).sum() }
        };
        let mut rungs: Vec<Rung> = (0..samples.len()).map(rung).collect();
        // Where two forks lie in one crossing, the other columns cover it.
        let (first, last) = (nodes[0], nodes[nodes.len() - 1]);
        if ends == [End::Fork; 2] && nodes.iter().all(|node| node.at.distance(first.at) < first.radius.min(last.radius))
        {
            rungs = [first.at, last.at].map(|at| Rung { middle: at, ends: [at; 2], width: 0.0 }).into();
        }
        Self { rungs, spacing: SPACING_SHARE * sewing.spacing }
    }

    fn directed(&self, is_forward: bool) -> Vec<Rung> {
        if is_forward { self.rungs.clone() } else { self.rungs.iter().rev().copied().collect() }
    }

    pub fn start(&self, is_forward: bool) -> Point {
        self.rungs[if is_forward { 0 } else { self.rungs.len() - 1 }].middle
    }

    /// The way out: along the middle, or in an open zigzag where the column is wide.
    pub fn underlay(&self, is_forward: bool, run: &mut Vec<Point>) {
        let rungs = self.directed(is_forward);
        for stretch in rungs.chunk_by(|a, b| (a.width < UNDERLAID.0) == (b.width < UNDERLAID.0)) {
            let middles: Vec<Point> = stretch.iter().map(|rung| rung.middle).collect();
            if stretch[0].width < NARROWEST {
                draw(&middles, run);
            } else if stretch[0].width < UNDERLAID.0 || stretch.len() < 2 * UNDERLAID.1 {
                travel(&middles, run);
            } else {
                let inner =
                    stretch[..stretch.len() - UNDERLAID.1 / 2].iter().skip(UNDERLAID.1 / 2).step_by(UNDERLAID.1);
                run.push(middles[0]);
                run.extend(inner.enumerate().map(|(index, rung)| rung.middle.lerp(rung.ends[index % 2], 0.55)));
                run.push(middles[middles.len() - 1]);
            }
        }
    }

    /// The stitches that show.
    pub fn sew(&self, is_forward: bool, run: &mut Vec<Point>) {
        for stretch in self.directed(is_forward).chunk_by(|a, b| (a.width < NARROWEST) == (b.width < NARROWEST)) {
            if stretch[0].width < NARROWEST {
                draw(&stretch.iter().map(|rung| rung.middle).collect::<Vec<_>>(), run);
            } else {
                self.zigzag(stretch, run);
            }
        }
    }

    fn zigzag(&self, rungs: &[Rung], run: &mut Vec<Point>) {
        let (mut side, mut owed) = (1, 0.0);
        let mut holes = rungs[0].ends;
        run.extend(holes);
        for pair in rungs.windows(2) {
            // The spacing holds on the outside of a bend, which moves most.
            let across = unit(pair[1].ends[1] - pair[1].ends[0]);
            owed += [0, 1]
                .map(|end| across.cross(pair[1].ends[end] - pair[0].ends[end]).abs())
                .into_iter()
                .fold(0.0, f64::max);
            if owed < self.spacing {
                continue;
            }
            (side, owed) = (1 - side, (owed - self.spacing).min(self.spacing / 2.0));
            // On the inside the holes would crowd and cut the fabric, so some stitches stop short.
            let end = pair[1].ends[side];
            if end.distance(holes[side]) < self.spacing && pair[1].width > 3.0 * NARROWEST {
                run.push(end.lerp(pair[1].middle, 0.5));
            } else {
                holes[side] = end;
                run.push(end);
            }
        }
        let last = rungs[rungs.len() - 1].ends;
        run.extend([last[1 - side], last[side]]);
    }
}

/// The direction of the line over about a width of the column.
fn heading(samples: &[Sample], index: usize) -> Vec2 {
    let window = (samples[index].radius.max(0.3) / STEP) as usize;
    unit(samples[(index + window).min(samples.len() - 1)].at - samples[index.saturating_sub(window)].at)
}

/// The nodes' line, smoothed and in even steps, and carried straight on at its ends.
fn middle_line(nodes: &[&Node], ends: [End; 2], polygon: &Polygon) -> Vec<Sample> {
    let tips = [nodes[0], nodes[nodes.len() - 1]];
    // Near a fork the skeleton bends towards the other branches, which the column must not.
    let is_clear =
        |node: &&Node, end: usize| ends[end] != End::Fork || node.at.distance(tips[end].at) >= tips[end].radius;
    let clear = nodes.iter().position(|node| is_clear(node, 0)).zip(nodes.iter().rposition(|node| is_clear(node, 1)));
    let is_long = |&(first, last): &(usize, usize)| {
        first < last
            && nodes[first..=last].iter().any(|node| node.at.distance(nodes[first].at) > nodes[first].radius / 2.0)
    };
    let own = clear.filter(is_long).map_or(nodes, |(first, last)| &nodes[first..=last]);
    let mut samples = smoothed(&resampled(own));
    let is_blob = samples.iter().all(|sample| sample.at.distance(samples[0].at) < samples[0].radius.max(STEP) / 2.0);
    if is_blob {
        let along = if ends == [End::Tip; 2] { long_axis(samples[0], polygon) } else { unit(tips[1].at - tips[0].at) };
        let middle = samples[samples.len() / 2];
        samples = vec![middle, Sample { at: middle.at + STEP * along, ..middle }];
    }
    for end in [1, 0] {
        let (last, along) = (samples[samples.len() - 1], heading(&samples, samples.len() - 1));
        let wanted = match ends[end] {
            End::Tip => 2.0 * last.radius + LAP,
            End::Fork => (tips[end].at - last.at).dot(along) + LAP / 2.0,
            End::Lap => LAP,
        };
        let room = polygon.ray(last.at, along, wanted + HALF_THREAD).map_or(wanted, |hit| hit - HALF_THREAD);
        if room > STEP {
            let further = steps(last.at, last.at + room * along, STEP);
            samples.extend(further.map(|at| Sample { at, is_in_fork: ends[end] != End::Tip, ..last }));
        }
        samples.reverse();
    }
    samples
}

/// Nodes that crowd together are taken as one, since their order among themselves is only noise.
fn resampled(nodes: &[&Node]) -> Vec<Sample> {
    let mut samples = vec![Sample { at: nodes[0].at, radius: nodes[0].radius, is_in_fork: false }];
    for node in nodes {
        let from = samples[samples.len() - 1];
        let distance = from.at.distance(node.at);
        for step in 1..=(distance / STEP) as usize {
            let share = step as f64 * STEP / distance;
            let radius = from.radius + share * (node.radius - from.radius);
            samples.push(Sample { at: from.at.lerp(node.at, share), radius, ..from });
        }
    }
    samples
}

/// Each sample moved to the mean of those within half a radius of it. The ends stay.
fn smoothed(samples: &[Sample]) -> Vec<Sample> {
    let mean = |(index, sample): (usize, &Sample)| {
        let window = ((sample.radius.max(0.4) / 2.0 / STEP) as usize).min(index).min(samples.len() - 1 - index);
        let around = &samples[index - window..=index + window];
        let sum = around.iter().fold(Vec2::ZERO, |sum, sample| sum + sample.at.to_vec2());
        Sample { at: (sum / around.len() as f64).to_point(), ..*sample }
    };
    samples.iter().enumerate().map(mean).collect()
}

/// For a spot with no middle line to speak of: at right angles to its shortest way across.
fn long_axis(Sample { at, radius, .. }: Sample, polygon: &Polygon) -> Vec2 {
    const TRIED: u8 = 12;
    let reach = 3.0 * radius + LAP;
    let width = |across: &Vec2| {
        [*across, -*across].map(|side| polygon.ray(at, side, reach).unwrap_or(reach)).iter().sum::<f64>()
    };
    let directions = (0..TRIED).map(|turn| Vec2::from_angle(PI * f64::from(turn) / f64::from(TRIED)));
    directions.min_by(|a, b| width(a).total_cmp(&width(b))).unwrap_or_default().turn_90()
}
