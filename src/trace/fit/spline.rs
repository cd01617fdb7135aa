//! Spans joined end to end, and their adjustment to the samples all at once by Gauss-Newton steps.

use std::f64::consts::{PI, TAU};
use std::ops::Range;

use super::Sample;
use super::skyline::Skyline;
use super::span::{Form, Gradient, Span};
use crate::geometry::{Path, Point, Vec2, unit};

/// The unknowns of one link: two for its start and four for its form.
const STRIDE: usize = 6;
/// The weight of a squared kink, in radians, at a smooth joint. A kink of one degree costs about a segment.
const KINK_WEIGHT: f64 = 3000.0;
/// The weights that hold back a step of a joint and of a form, where the samples say nothing.
const JOINT_DAMPING: f64 = 0.05;
const FORM_DAMPING: f64 = 0.0005;
/// The cost of a span that strays from its samples: more than any step gains.
const STRAY_COST: f64 = 1e6;
/// The weight that keeps a pinned end in place.
const PIN_WEIGHT: f64 = 1e12;
/// The farthest that a joint moves in one step, in pixels.
const LONGEST_STEP: f64 = 1.5;

/// A span in its spline.
#[derive(Clone, Debug)]
pub struct Link {
    pub span: Span,
    pub samples: Range<usize>,
    /// It should leave in the direction in which the link before it arrives.
    pub is_smooth: bool,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Ends {
    Free,
    Pinned,
    Closed,
}

#[derive(Clone, Debug)]
pub struct Spline {
    pub links: Vec<Link>,
    pub ends: Ends,
}

/// An angle brought within half a turn of zero.
pub fn wrapped(angle: f64) -> f64 {
    (angle + PI).rem_euclid(TAU) - PI
}

/// By how much a joint is too far from the samples on either side of it, and the weight of that. Blur takes
/// a pixel or so off a corner, but a spike that goes on beyond that is not in the picture.
pub fn overshoot(before: &Sample, after: &Sample, joint: Point) -> (Vec2, f64) {
    const BLUNTING: f64 = 0.7;
    const WEIGHT: f64 = 0.5;
    let offset = joint - before.at.midpoint(after.at);
    let excess = (offset.length() - BLUNTING - 0.7 * before.at.distance(after.at)).max(0.0);
    (unit(offset) * excess, WEIGHT * before.weight.max(after.weight))
}

impl Spline {
    /// Takes up to so many steps, and keeps the best spline seen. Returns its cost.
    pub fn adjust(&mut self, samples: &[Sample], steps: usize) -> f64 {
        /// A step that gains less than this is the last.
        const SETTLED: f64 = 0.01;
        let mut best = (f64::INFINITY, self.links.clone());
        for taken in 0..=steps {
            let (cost, equations) = self.linearise(samples);
            let is_settled = (best.0 - cost).abs() < SETTLED;
            if cost < best.0 {
                best.0 = cost;
                best.1.clone_from(&self.links);
            }
            if is_settled || taken == steps {
                break;
            }
            self.step(&equations.solve());
            self.deal_samples(samples);
        }
        self.links = best.1;
        best.0
    }

    fn joint_count(&self) -> usize {
        self.links.len() + usize::from(self.ends != Ends::Closed)
    }

    /// A link's gradient as terms in the spline's unknowns.
    fn terms(&self, link: usize, gradient: Gradient) -> [(usize, f64); 8] {
        let next = (link + 1) % self.joint_count();
        std::array::from_fn(|i| (if i < STRIDE { link * STRIDE + i } else { next * STRIDE + i - STRIDE }, gradient[i]))
    }

    /// The present cost, and the equations for the step that lessens it.
    fn linearise(&self, samples: &[Sample]) -> (f64, Skyline) {
        let joints = self.joint_count();
        // A kink ties a joint to the two before it, and in a loop the last two to the first.
        let first_column = |row: usize| match row / STRIDE {
            joint if self.ends == Ends::Closed && joint + 2 >= joints => 0,
            joint => joint.saturating_sub(2) * STRIDE,
        };
        let mut equations = Skyline::new((0..joints * STRIDE).map(first_column).collect());
        for unknown in 0..joints * STRIDE {
            let is_pinned = self.ends == Ends::Pinned && [0, joints - 1].contains(&(unknown / STRIDE));
            let damping = match unknown % STRIDE {
                0 | 1 if is_pinned => PIN_WEIGHT,
                0 | 1 => JOINT_DAMPING,
                _ => FORM_DAMPING,
            };
            equations.add_equation(&[(unknown, 1.0)], 0.0, damping);
        }
        let mut cost = 0.0;
        for (index, link) in self.links.iter().enumerate() {
            let mut terms = self.terms(index, [0.0; 8]);
            link.span.measure(&samples[link.samples.clone()], |sample, distance, gradient| {
                for (term, factor) in terms.iter_mut().zip(gradient) {
                    term.1 = factor;
                }
                cost += sample.weight * distance * distance;
                equations.add_equation(&terms, distance, sample.weight);
            });
            if link.span.strays(&samples[link.samples.clone()]) {
                cost += STRAY_COST;
            }
            if index > 0 || self.ends == Ends::Closed {
                let around = (0..samples.len()).map(|step| (link.samples.start + step) % samples.len());
                let has_say = |&sample: &usize| samples[sample].weight > 0.0;
                if let (Some(before), Some(after)) = (around.clone().rfind(has_say), around.clone().find(has_say)) {
                    let (excess, weight) = overshoot(&samples[before], &samples[after], link.span.from);
                    let outward = unit(excess);
                    cost += weight * excess.hypot2();
                    equations.add_equation(
                        &[(index * STRIDE, outward.x), (index * STRIDE + 1, outward.y)],
                        -excess.length(),
                        weight,
                    );
                }
            }
            if link.is_smooth {
                let before = (index + self.links.len() - 1) % self.links.len();
                let ((arriving, by_before), (leaving, by_this)) =
                    (self.links[before].span.heading(1), link.span.heading(0));
                let kink = wrapped(leaving - arriving);
                let terms = [self.terms(before, by_before), self.terms(index, by_this.map(|factor| -factor))];
                cost += KINK_WEIGHT * kink * kink;
                equations.add_equation(terms.as_flattened(), kink, KINK_WEIGHT);
            }
        }
        (cost, equations)
    }

    fn step(&mut self, step: &[f64]) {
        let (joints, is_pinned) = (self.joint_count(), self.ends == Ends::Pinned);
        let shift = |joint: usize| {
            let shift = Vec2::new(step[joint * STRIDE], step[joint * STRIDE + 1]);
            let stays = is_pinned && (joint == 0 || joint == joints - 1);
            if stays { Vec2::ZERO } else { shift * (LONGEST_STEP / shift.length()).min(1.0) }
        };
        for (index, link) in self.links.iter_mut().enumerate() {
            link.span.from += shift(index);
            link.span.to += shift((index + 1) % joints);
            link.span.reshape(&step[index * STRIDE + 2..(index + 1) * STRIDE]);
        }
    }

    /// Gives the samples that a smooth joint has slid past to the link on their side of it.
    fn deal_samples(&mut self, samples: &[Sample]) {
        for index in 1..self.links.len() {
            let [before, after] = &mut self.links[index - 1..=index] else { continue };
            if !after.is_smooth {
                continue;
            }
            let ahead = Vec2::from_angle(after.span.heading(0).0);
            let is_ahead = |sample: usize| (samples[sample].at - after.span.from).dot(ahead) > 0.0;
            let mut split = after.samples.start;
            while split > before.samples.start + 1 && is_ahead(split - 1) {
                split -= 1;
            }
            while split + 1 < after.samples.end && !is_ahead(split) {
                split += 1;
            }
            (before.samples.end, after.samples.start) = (split, split);
        }
    }

    /// Makes each line that is all but level or upright exactly so, if its ends are free to move.
    pub fn square_up(&mut self) {
        /// In pixels, from end to end.
        const UNSEEN_SLANT: f64 = 0.15;
        const SHORTEST: f64 = 4.0;
        let count = self.links.len();
        let movable = if self.ends == Ends::Closed { 0..count } else { 1..count.saturating_sub(1) };
        for index in movable {
            let Span { mut from, mut to, form } = self.links[index].span;
            if form != Form::Line || from.distance(to) < SHORTEST {
                continue;
            }
            let middle = from.midpoint(to);
            if (from.x - to.x).abs() < UNSEEN_SLANT {
                (from.x, to.x) = (middle.x, middle.x);
            } else if (from.y - to.y).abs() < UNSEEN_SLANT {
                (from.y, to.y) = (middle.y, middle.y);
            }
            self.links[index].span = Span { from, to, form };
            self.links[(index + count - 1) % count].span.to = from;
            self.links[(index + 1) % count].span.from = to;
        }
    }

    pub fn path(&self) -> Path {
        Path {
            segments: self.links.iter().map(|link| link.span.segment()).collect(),
            closed: self.ends == Ends::Closed,
        }
    }
}
