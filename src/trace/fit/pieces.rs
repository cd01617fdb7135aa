//! Cuts a row of samples into the cheapest series of lines and arcs, by dynamic programming.
//!
//! The pieces need not meet. The cost of a series is its misfit plus a price for each piece.

use std::ops::Range;

use super::primitive::{Moments, Primitive};
use super::{ARC_PRICE, LINE_PRICE, Sample};

/// Any three points lie on a circle, so it takes more to show an arc.
const FEWEST_ON_ARC: usize = 5;
/// The price of leaving out the sample between two pieces: the pixel at a corner shows neither side truly.
const SKIP_PRICE: f64 = 0.08;
/// Of the places where the last piece may have begun, about this many are kept for each doubling of
/// their age. That makes the search O(n log n) along a long line, where none is ever ruled out.
const STARTS_PER_OCTAVE: usize = 6;

/// Some consecutive samples, and the line or circle that they follow.
#[derive(Clone, Debug)]
pub struct Piece {
    pub samples: Range<usize>,
    pub primitive: Primitive,
    /// Its price and its misfit.
    pub cost: f64,
}

impl Piece {
    /// An arc that nearly closes is too loosely held by its ends, so it is given a joint in its middle.
    pub fn halved_if_wide(&self, samples: &[Sample]) -> Vec<Self> {
        /// In radians.
        const WIDEST: f64 = 4.4;
        let Range { start, end } = self.samples;
        if super::length(&samples[start..end]) * self.primitive.curvature() < WIDEST || end - start < FEWEST_ON_ARC {
            return vec![self.clone()];
        }
        let middle = start.midpoint(end);
        [start..middle, middle..end].map(|samples| Self { samples, cost: self.cost / 2.0, ..*self }).into()
    }
}

/// The cheapest series for the samples before some place, by its last step.
#[derive(Clone, Copy)]
struct Best {
    cost: f64,
    from: usize,
    step: Step,
}

#[derive(Clone, Copy, PartialEq)]
enum Step {
    Line,
    Arc,
    Skip,
}

/// A place where the last piece may have begun.
struct Start {
    index: usize,
    moments: Moments,
    /// Of the whole series so far, were the last piece to begin here.
    cost: f64,
}

/// The pieces in order. There are none for fewer than two samples.
pub fn cut(samples: &[Sample]) -> Vec<Piece> {
    if samples.len() < 2 {
        return Vec::new();
    }
    let best = search(samples);
    let mut pieces = Vec::new();
    let mut end = samples.len();
    while end > 0 {
        let Best { cost, from, step } = best[end];
        if step != Step::Skip {
            let covariance = Moments::of(&samples[from..end]).covariance();
            let primitive = if step == Step::Arc { covariance.circle() } else { covariance.line() };
            let primitive = primitive.directed_along(&samples[from..end]);
            pieces.push(Piece { samples: from..end, primitive, cost: cost - best[from].cost });
        }
        end = from;
    }
    pieces.reverse();
    pieces
}

fn search(samples: &[Sample]) -> Vec<Best> {
    let mut best = vec![Best { cost: 0.0, from: 0, step: Step::Line }];
    let mut starts: Vec<Start> = Vec::new();
    for (index, sample) in samples.iter().enumerate() {
        if is_hairpin(samples, index) {
            starts.retain(|start| start.index + 2 > index);
        }
        starts.push(Start { index, moments: Moments::about(sample.at), cost: 0.0 });
        let mut here = Best { cost: f64::INFINITY, from: index, step: Step::Line };
        for start in &mut starts {
            start.moments.add(sample);
            let count = index + 1 - start.index;
            let covariance = start.moments.covariance();
            let (mut cost, mut step) = (LINE_PRICE + covariance.line_misfit(), Step::Line);
            if count >= FEWEST_ON_ARC && cost > ARC_PRICE {
                let as_arc = ARC_PRICE + covariance.circle_misfit();
                if as_arc < cost {
                    (cost, step) = (as_arc, Step::Arc);
                }
            }
            start.cost = best[start.index].cost + cost;
            if count >= 2 && start.cost < here.cost {
                here = Best { cost: start.cost, from: start.index, step };
            }
        }
        let fitted = here.cost;
        starts.retain(|start| {
            // A start that is a whole piece dearer than the best can never catch up.
            let is_beaten = start.cost > fitted + 2.0 * ARC_PRICE;
            let spacing = ((index - start.index) / STARTS_PER_OCTAVE / 2 + 1).next_power_of_two();
            !is_beaten && (start.index % spacing == 0 || start.cost < fitted + LINE_PRICE / 2.0)
        });
        let skipping = best[index].cost + SKIP_PRICE;
        if skipping < here.cost && best[index].step != Step::Skip && samples.len() > 3 {
            here = Best { cost: skipping, from: index, step: Step::Skip };
        }
        best.push(here);
    }
    best
}

/// Whether the samples turn back on themselves just before `index`, as round the end of a thin line.
/// No piece may go on past there, though both sides are close to one line.
fn is_hairpin(samples: &[Sample], index: usize) -> bool {
    /// So many samples on either side are less than as many pixels apart.
    const REACH: usize = 4;
    let opening = |index: usize| {
        let (before, after) = (samples.get(index.checked_sub(REACH)?)?, samples.get(index + REACH - 1)?);
        let depth = samples[index].at.distance(before.at.midpoint(after.at));
        (before.at.distance(after.at) < REACH as f64).then(|| before.at.distance(after.at) - depth)
    };
    let Some(here) = opening(index).filter(|&opening| opening < 1.0) else { return false };
    opening(index - 1).is_none_or(|other| here < other) && opening(index + 1).is_none_or(|other| here <= other)
}
