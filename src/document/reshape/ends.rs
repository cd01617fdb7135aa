//! A trimmed end belongs to its crossing, and slides with it.
//!
//! ```text
//!      ╲       ╱ what was erased            ╲       ╱
//!   ····●━━━━━●····              ==>         ╲     ╱      the base moves down, and all
//!      ·       ·                           ···●━━━●···    three curves give or take
//! ```
//!
//! Nothing is stored for this. An end is trimmed if its curve was drawn on beyond it, and its
//! crossing is with a curve that meets it there. So it holds for files of every version.

use std::collections::BTreeSet;

use super::crossings::Crossings;
use super::plan::{Plan, Slide};
use crate::document::map::{PlanarMap, Span, Visit};
use crate::geometry::{POSITION_ROUNDING, Path};
use crate::kernel::CurveId;

/// Slides the trimmed ends of the moving curves, and those that rest on them.
pub fn slide(map: &PlanarMap, plan: &mut Plan, crossings: &mut Crossings) {
    for node in plan.nodes(map) {
        let visits = map.visits(node);
        let is_broken = |visit: &Visit| map.corner_at(visit.curve, visit.at) == Some(false);
        for end in
            visits.iter().filter(|visit| map.is_trimmed(visit) && !map.is_bridge(visit.curve) && !is_broken(visit))
        {
            let mut hosts: Vec<&Visit> =
                visits.iter().filter(|host| !host.overlaps(end) && !map.is_bridge(host.curve)).collect();
            if hosts.iter().any(|host| plan.go_together(end.curve, host.curve)) {
                continue;
            }
            // A curve that runs through closes the faces on both sides, wherever the end lands on it.
            hosts.sort_by_key(|host| host.is_end());
            if let Some([to, _]) = hosts.into_iter().find_map(|host| crossings.follow(map, plan, [end, host])) {
                let slide = Slide { from: plan.carried(end.curve, end.at), to, is_start: end.arms[0].is_none() };
                plan.slides.entry(end.curve).or_default().push(slide);
            }
        }
    }
    for curve in plan.slides.keys().copied().collect::<Vec<_>>() {
        let old = plan.spans.remove(&curve).unwrap_or_else(|| map.curve_spans(curve));
        let new = slid(plan, plan.path(map, curve), &old);
        if !plan.moves.contains_key(&curve) {
            lift_near_slides(map, plan, curve, &new);
        }
        plan.spans.insert(curve, new);
    }
}

/// The spans of a curve after its ends have slid. What is given back has the ink of the end that grew.
fn slid(plan: &Plan, path: &Path, spans: &[Span]) -> Vec<Span> {
    let (mut kept, mut grown) = (Vec::new(), Vec::new());
    for run in unbroken_runs(path, spans) {
        let (first, last) = (run[0], run[run.len() - 1]);
        let shift = |at: f64, is_start: bool| {
            let slide = plan.slide_at(path, first.curve, at, is_start);
            slide.map_or(0.0, |slide| path.positions_between(slide.from, slide.to))
        };
        let start = ends(first)[0];
        let stop = ends(last)[1] + if ends(last)[1] <= start { path.last_position() } else { 0.0 };
        let [from, to] = [start + shift(start, true), stop + shift(stop, false)];
        // If the ends pass each other, the run is still what lies between them.
        let (low, high) = (from.min(to), from.max(to));
        let like = |model: &Span, from: f64, to: f64| -> Vec<Span> {
            path.ranges(from, to).map(|(segment, t0, t1)| Span { segment, t0, t1, ..model.clone() }).collect()
        };
        let mut taken = like(first, start, low.min(stop));
        taken.extend(like(last, high.max(start), stop));
        taken.sort_by(Span::order);
        kept.extend(run.iter().flat_map(|span| without(span, &taken)));
        grown.extend([like(first, low, start.min(high)), like(last, stop.max(low), high)]);
    }
    kept.sort_by(Span::order);
    for spans in grown.into_iter().filter(|spans| !spans.is_empty()) {
        let new: Vec<Span> = spans.iter().flat_map(|span| without(span, &kept)).collect();
        kept.extend(new);
        kept.sort_by(Span::order);
    }
    // Positions are less exact than parameters, so what was given back may miss its neighbour by a rounding.
    for index in 1..kept.len() {
        if kept[index - 1].segment == kept[index].segment && kept[index].t0 - kept[index - 1].t1 <= POSITION_ROUNDING {
            kept[index].t0 = kept[index - 1].t1;
        }
    }
    Span::join_runs(&mut kept);
    kept
}

/// Of a curve that stays where it is, takes off only the links that its sliding ends pass or leave.
fn lift_near_slides(map: &PlanarMap, plan: &mut Plan, curve: CurveId, wanted: &[Span]) {
    let path = map.curve(curve);
    let placed = map.spans_in_order(map.curve_links(curve), |span| span.curve == curve);
    let changes = |span: &Span| {
        let [start, stop] = ends(span);
        plan.slide_at(path, curve, start, true).or(plan.slide_at(path, curve, stop, false)).is_some()
            || !without(span, wanted).is_empty()
    };
    let lifted: BTreeSet<_> = placed.iter().filter(|(span, _)| changes(span)).map(|(_, half)| half.link()).collect();
    let staying: Vec<Span> =
        placed.into_iter().filter(|(_, half)| !lifted.contains(&half.link())).map(|(span, _)| span).collect();
    plan.partly.insert(curve, wanted.iter().flat_map(|span| without(span, &staying)).collect());
    for link in lifted {
        plan.lifted.entry(link).or_default().push(curve);
    }
}

fn ends(span: &Span) -> [f64; 2] {
    [span.t0, span.t1].map(|t| f64::from(span.segment) + t)
}

/// The spans, which are in order, in runs with nothing erased between. On a closed path one may pass its start.
fn unbroken_runs<'a>(path: &Path, spans: &'a [Span]) -> Vec<Vec<&'a Span>> {
    let meets =
        |span: &Span, next: &Span| path.positions_between(ends(span)[1], ends(next)[0]).abs() <= POSITION_ROUNDING;
    let mut runs: Vec<Vec<&Span>> = spans.chunk_by(meets).map(|run| run.iter().collect()).collect();
    let wraps = runs.len() > 1 && meets(&spans[spans.len() - 1], &spans[0]);
    if let Some(last) = runs.pop_if(|_| wraps) {
        runs[0].splice(0..0, last);
    }
    runs
}

/// What is left of a span without some others of its curve, which are in order.
fn without(span: &Span, others: &[Span]) -> Vec<Span> {
    let first = others.partition_point(|other| (other.segment, other.t1) <= (span.segment, span.t0));
    let overlapping = others[first..].iter().take_while(|other| other.segment == span.segment && other.t0 < span.t1);
    let (mut left, mut from) = (Vec::new(), span.t0);
    for other in overlapping {
        left.push(Span { t0: from, t1: other.t0, ..span.clone() });
        from = from.max(other.t1);
    }
    left.push(Span { t0: from, ..span.clone() });
    left.retain(|part| part.t1 - part.t0 > POSITION_ROUNDING);
    left
}
