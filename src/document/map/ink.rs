//! The ink on the spans, and the runs in which it is stroked.
//!
//! A run follows a curve for as long as its ink stays the same. It stops at a break, and short of a
//! woven crossing that it goes under. Where just two runs of one ink end at a vertex, and erasing
//! made either end or Join has said so, they are one run with a join there.

use std::collections::BTreeSet;
use std::sync::Arc;

use rustc_hash::FxHashMap;
use smallvec::SmallVec;

use super::{CornerMark, Inking, PlanarMap, Span};
use crate::geometry::{POSITION_ROUNDING, Path, Point, Rect, Segment};
use crate::kernel::{CurveId, HalfEdgeId, LinkId, NodeId};
use crate::picture::{Ink, InkRun, Shape};

/// An inked span that runs the way of its curve.
struct Inked {
    span: Span,
    /// The half-edges that run inwards from its start and its end. `None` where a weave has cut it short.
    arms: [Option<HalfEdgeId>; 2],
}

/// A run along one curve.
struct CurveRun {
    run: InkRun,
    /// As for its first and last span. A closed run has none.
    arms: [Option<HalfEdgeId>; 2],
}

/// A run's index, and 0 for its start or 1 for its end.
type RunEnd = (usize, usize);

impl PlanarMap {
    /// The topmost ink.
    pub fn ink(&self, link: LinkId) -> Option<&Arc<Ink>> {
        self.spans(link).filter(|span| span.tag.is_some()).max_by_key(|span| span.curve)?.tag.as_ref()
    }

    pub fn set_inks(&mut self, links: &[LinkId], ink: &Inking) {
        self.change(|arrangement| {
            for &link in links {
                if arrangement.spans(link).any(|span| span.tag != *ink) {
                    arrangement.retag(link, |span| span.tag.clone_from(ink));
                }
            }
        });
    }

    /// Says whether a curve's ink carries on at a position.
    pub fn mark_corner(&mut self, curve: CurveId, at: f64, is_joined: bool) {
        let path = self.curve(curve);
        let mut notes = self.notes(curve).clone();
        notes.corners.retain(|corner| path.positions_between(corner.at, at).abs() > POSITION_ROUNDING);
        notes.corners.push(CornerMark { at, is_joined });
        let (place, reach) = (path.point_at(at), self.ink_reach() + self.weld_shift());
        self.set_notes(curve, notes);
        self.note_damage(Rect::from_points(place, place).inflate(reach, reach));
    }

    /// All ink, bottom first.
    pub fn ink_runs(&self) -> Vec<InkRun> {
        self.runs_of(self.spans_in_order(self.links(), |span| span.tag.is_some()))
    }

    /// The ink on `links`, bottom first. A run stops where it leaves them, unless it is dashed.
    pub fn ink_runs_on(&self, links: &[LinkId]) -> Vec<InkRun> {
        let mut placed = self.spans_in_order(links.iter().copied(), |span| span.tag.is_some());
        let mut waiting: Vec<CurveId> =
            placed.iter().filter(|(span, _)| is_dashed(span)).map(|(span, _)| span.curve).collect();
        let mut dashed = BTreeSet::new();
        while let Some(curve) = waiting.pop() {
            if !dashed.insert(curve) {
                continue;
            }
            let whole = self.spans_in_order(self.curve_links(curve), |span| span.curve == curve && is_dashed(span));
            for arm in self.curve_runs(whole.clone()).into_iter().flat_map(|run| run.arms).flatten() {
                waiting.extend(self.joinable_at(self.origin(arm)));
            }
            placed.extend(whole);
        }
        if !dashed.is_empty() {
            placed.sort_by(|(p, _), (q, _)| p.order(q));
            placed.dedup();
        }
        self.runs_of(placed)
    }

    /// The wedges that finish a woven curve's runs, to be filled over them.
    pub fn ink_tips(&self, curve: CurveId) -> &[Shape] {
        self.notes(curve).strand.as_ref().map_or(&[], |strand| &strand.tips)
    }

    /// The curves whose ink may be joined at a node.
    pub fn joinable_at(&self, node: NodeId) -> Vec<CurveId> {
        let mut ends = self.visits(node);
        ends.retain(|visit| visit.is_end());
        let may_join = ends.iter().any(|end| self.is_trimmed(end) || !self.notes(end.curve).corners.is_empty());
        if may_join && ends.len() > 1 { ends.iter().map(|end| end.curve).collect() } else { Vec::new() }
    }

    fn runs_of(&self, placed: Vec<(Span, HalfEdgeId)>) -> Vec<InkRun> {
        let runs = self.curve_runs(placed);
        let partners = self.partners(&runs);
        if partners.is_empty() {
            return runs.into_iter().map(|run| run.run).collect();
        }
        let mut runs: Vec<Option<InkRun>> = runs.into_iter().map(|run| Some(run.run)).collect();
        let mut joined = Vec::new();
        // Chains are entered at a free end first, so that whatever is left is a ring.
        let ends = (0..runs.len()).flat_map(|index| [(index, 0), (index, 1)]);
        let (free, tied): (Vec<RunEnd>, Vec<RunEnd>) = ends.partition(|end| !partners.contains_key(end));
        for entry in free.into_iter().chain(tied) {
            let Some(mut whole) = take_directed(&mut runs, entry) else { continue };
            let mut exit = (entry.0, 1 - entry.1);
            while let Some(&next) = partners.get(&exit) {
                let Some(more) = take_directed(&mut runs, next) else {
                    whole.path.closed = true;
                    break;
                };
                whole.curve = whole.curve.max(more.curve);
                whole.path.segments.extend(more.path.segments);
                exit = (next.0, 1 - next.1);
            }
            joined.push(whole);
        }
        joined.sort_by_key(|run| run.curve);
        joined
    }

    /// The ends that are joined, each with the other.
    fn partners(&self, runs: &[CurveRun]) -> FxHashMap<RunEnd, RunEnd> {
        let mut at_node: FxHashMap<NodeId, SmallVec<[RunEnd; 2]>> = FxHashMap::default();
        for (index, run) in runs.iter().enumerate() {
            for (end, arm) in run.arms.into_iter().enumerate() {
                if let Some(arm) = arm {
                    at_node.entry(self.origin(arm)).or_default().push((index, end));
                }
            }
        }
        let mut partners = FxHashMap::default();
        for (node, ends) in at_node.into_iter().filter(|(_, ends)| ends.len() > 1) {
            for &one in &ends {
                let mut alike =
                    ends.iter().filter(|&&other| other != one && runs[other.0].run.ink == runs[one.0].run.ink);
                if let (Some(&other), None) = (alike.next(), alike.next())
                    && one < other
                    && self.are_joined(node, [one, other].map(|(index, end)| (&runs[index], end)))
                {
                    partners.extend([(one, other), (other, one)]);
                }
            }
        }
        partners
    }

    fn are_joined(&self, node: NodeId, ends: [(&CurveRun, usize); 2]) -> bool {
        let visits = self.visits(node);
        // A run starts along a curve's onward arm, and ends along its backward one.
        let visit_of = |(run, end): (&CurveRun, usize)| {
            visits.iter().find(|visit| visit.curve == run.run.curve && visit.arms[1 - end] == run.arms[end])
        };
        let [Some(one), Some(other)] = ends.map(visit_of) else { return false };
        match [one, other].map(|visit| self.corner_at(visit.curve, visit.at)) {
            [Some(false), _] | [_, Some(false)] => false,
            [Some(true), Some(true)] => true,
            _ => !one.overlaps(other) && (self.is_trimmed(one) || self.is_trimmed(other)),
        }
    }

    /// What Join or Break has said of a position on a curve, if anything.
    pub fn corner_at(&self, curve: CurveId, at: f64) -> Option<bool> {
        self.notes(curve).corner_at(|mark| self.curve(curve).positions_between(mark, at).abs() <= POSITION_ROUNDING)
    }

    fn curve_runs(&self, placed: Vec<(Span, HalfEdgeId)>) -> Vec<CurveRun> {
        let mut spans = Vec::with_capacity(placed.len());
        for (span, half) in placed {
            self.add_uncut(Inked { span, arms: [Some(half), Some(half.twin())] }, &mut spans);
        }
        let meets = |before: &Inked, after: &Inked| self.carries_on(before, after);
        let mut runs = Vec::new();
        for of_curve in spans.chunk_by(|p, q| p.span.curve == q.span.curve) {
            let curve = of_curve[0].span.curve;
            let mut chains: Vec<Vec<&Inked>> = of_curve.chunk_by(meets).map(|run| run.iter().collect()).collect();
            let wraps = self.curve(curve).closed && meets(&of_curve[of_curve.len() - 1], &of_curve[0]);
            let closed = wraps && chains.len() == 1;
            if let Some(last) = chains.pop_if(|_| wraps && !closed) {
                chains[0].splice(0..0, last);
            }
            for chain in chains {
                let (first, last) = (chain[0], chain[chain.len() - 1]);
                let Some(ink) = first.span.tag.clone() else { continue };
                let run = InkRun { curve, ink, path: Path { segments: self.segments_of(&chain), closed } };
                runs.push(CurveRun { run, arms: if closed { [None; 2] } else { [first.arms[0], last.arms[1]] } });
            }
        }
        runs
    }

    /// Two spans that meet at a node may still have an erased loop between them.
    fn carries_on(&self, before: &Inked, after: &Inked) -> bool {
        let (span, next) = (&before.span, &after.span);
        let is_next = if span.t1 == 1.0 { next.t0 == 0.0 } else { span.segment == next.segment && span.t1 == next.t0 };
        let meet = before.arms[1].zip(after.arms[0]).is_some_and(|(p, q)| self.origin(p) == self.origin(q));
        is_next
            && meet
            && span.tag == next.tag
            && self.corner_at(span.curve, f64::from(span.segment) + span.t1) != Some(false)
    }

    /// Adds what a weave leaves of a span.
    fn add_uncut(&self, mut rest: Inked, spans: &mut Vec<Inked>) {
        let Some(strand) = &self.notes(rest.span.curve).strand else { return spans.push(rest) };
        let start = f64::from(rest.span.segment);
        let first = strand.cuts.partition_point(|cut| cut[1] <= start + rest.span.t0);
        for [from, to] in strand.cuts[first..].iter().map(|cut| cut.map(|at| at - start)) {
            if from >= rest.span.t1 {
                break;
            }
            if from > rest.span.t0 {
                spans.push(Inked { span: Span { t1: from, ..rest.span.clone() }, arms: [rest.arms[0], None] });
            }
            if to >= rest.span.t1 {
                return;
            }
            (rest.span.t0, rest.arms[0]) = (to, None);
        }
        spans.push(rest);
    }

    /// The true curve along consecutive spans, with the parts of one segment joined.
    fn segments_of(&self, chain: &[&Inked]) -> Vec<Segment> {
        let place = |inked: &Inked, end: usize| -> Point {
            let on_curve = || self.source(&inked.span).eval([inked.span.t0, inked.span.t1][end]);
            inked.arms[end].map_or_else(on_curve, |arm| self.position(self.origin(arm)))
        };
        let segment = |same: &[&Inked]| {
            let (first, last) = (same[0], same[same.len() - 1]);
            self.source(&first.span).part_between(first.span.t0, last.span.t1, place(first, 0), place(last, 1))
        };
        chain.chunk_by(|p, q| p.span.segment == q.span.segment && p.span.t1 == q.span.t0).map(segment).collect()
    }
}

fn is_dashed(span: &Span) -> bool {
    span.tag.as_ref().is_some_and(|ink| !ink.pen.dashes.is_empty())
}

/// Takes a run that is still there, turned so that it starts at the given end.
fn take_directed(runs: &mut [Option<InkRun>], (index, end): RunEnd) -> Option<InkRun> {
    let run = runs[index].take()?;
    Some(if end == 0 { run } else { InkRun { path: run.path.reversed(), ..run } })
}
