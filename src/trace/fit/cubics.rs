//! Puts cubics in the place of lines and arcs, where that is cheaper.

use super::span::{Form, Span};
use super::spline::{Ends, Link, Spline, wrapped};
use super::{ARC_PRICE, CUBIC_PRICE, LINE_PRICE, Sample};
use crate::geometry::Vec2;

/// One cubic is tried for at most so many links.
const MOST_LINKS: usize = 7;
/// No cubic is tried across a joint that turns more, in radians.
const SHARPEST_JOINT: f64 = 0.9;
/// A trial is adjusted to about so many of its samples, in so many steps.
const TRIAL_SAMPLES: usize = 20;
const TRIAL_STEPS: usize = 4;

/// Replaces runs of links, whose `costs` are given, by single cubics. The cheapest choice of runs is
/// found by dynamic programming.
pub fn merge_runs(spline: &mut Spline, costs: &[f64], samples: &[Sample]) {
    struct Best {
        cost: f64,
        from: usize,
        link: Link,
    }
    let links = &spline.links;
    // A loop keeps two links at least, since a span's ends must be apart.
    let longest = MOST_LINKS.min(links.len() - usize::from(links[0].span.from == links[links.len() - 1].span.to));
    let mut best: Vec<Best> = Vec::with_capacity(links.len());
    for last in 0..links.len() {
        let cost_before = |link: usize| link.checked_sub(1).map_or(0.0, |before| best[before].cost);
        let mut here = Best { cost: cost_before(last) + costs[last], from: last, link: links[last].clone() };
        for first in ((last + 1).saturating_sub(longest)..last).rev() {
            if wrapped(links[first + 1].span.heading(0).0 - links[first].span.heading(1).0).abs() > SHARPEST_JOINT {
                break;
            }
            let (link, misfit) = cubic_for(&links[first..=last], samples);
            let cost = cost_before(first) + CUBIC_PRICE + misfit;
            if cost < here.cost {
                here = Best { cost, from: first, link };
            } else if cost > here.cost + 2.0 * CUBIC_PRICE {
                break;
            }
        }
        best.push(here);
    }
    let mut merged = Vec::new();
    let mut end = links.len();
    while end > 0 {
        merged.push(best[end - 1].link.clone());
        end = best[end - 1].from;
    }
    merged.reverse();
    spline.links = merged;
}

/// Frees each line or arc that its neighbours hold too far from its samples, by making it a cubic.
/// Returns whether there was any.
pub fn relieve(spline: &mut Spline, samples: &[Sample]) -> bool {
    let mut is_changed = false;
    for link in &mut spline.links {
        let price = match link.span.form {
            Form::Line => LINE_PRICE,
            Form::Arc { .. } => ARC_PRICE,
            Form::Cubic { .. } => continue,
        };
        // A true line or arc is worth keeping at some misfit.
        let margin = 2.0 * (CUBIC_PRICE - price);
        let misfit = link.span.misfit(&samples[link.samples.clone()]);
        if misfit > margin {
            let (cubic, cubic_misfit) = cubic_for(std::slice::from_ref(link), samples);
            if cubic_misfit + margin < misfit {
                *link = cubic;
                is_changed = true;
            }
        }
    }
    is_changed
}

/// One cubic for a run of links, and its misfit were its ends free.
fn cubic_for(run: &[Link], samples: &[Sample]) -> (Link, f64) {
    let (first, last) = (&run[0], &run[run.len() - 1]);
    let (from, to, range) = (first.span.from, last.span.to, first.samples.start..last.samples.end);
    let length: f64 = run.iter().map(|link| link.span.segment().length()).sum();
    let tangents = [first.span.heading(0).0, last.span.heading(1).0].map(Vec2::from_angle);
    let stride = range.len() / TRIAL_SAMPLES + 1;
    let mean =
        |group: &[Sample]| Sample { at: group[group.len() / 2].at, weight: group.iter().map(|s| s.weight).sum() };
    let few: Vec<Sample> = samples[range.clone()].chunks(stride).map(mean).collect();

    let link = Link { span: Span::cubic(from, to, tangents, length), samples: 0..few.len(), is_smooth: false };
    let mut trial = Spline { links: vec![link], ends: Ends::Free };
    trial.adjust(&few, TRIAL_STEPS);
    if stride > 1 {
        trial.links[0].samples = range.clone();
        trial.adjust(samples, 1);
    }
    let span = trial.links[0].span;
    let own = &samples[range.clone()];
    let misfit = if span.strays(own) { f64::INFINITY } else { span.misfit(own) };
    (Link { span: Span { from, to, form: span.form }, samples: range, is_smooth: first.is_smooth }, misfit)
}
