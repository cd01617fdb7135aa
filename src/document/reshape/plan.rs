//! What a move is going to take off the map, and what it is going to put on it.

use std::collections::{BTreeMap, BTreeSet};

use super::Moves;
use crate::base::Result;
use crate::document::map::{PlanarMap, Reshaping, Span, Visit};
use crate::geometry::{Affine, POSITION_ROUNDING, Path};
use crate::kernel::{CurveId, LinkId, NodeId};

pub struct Plan {
    /// The curves that get new paths: those of the command, and the bridges that follow them.
    pub moves: Moves,
    /// The curves of the command.
    named: BTreeSet<CurveId>,
    /// What happens to all the named curves, if it is one transform.
    pub transform: Option<Affine>,
    pub tolerance: f64,
    /// The links that lose spans, with the curves whose spans go.
    pub lifted: BTreeMap<LinkId, Vec<CurveId>>,
    /// All the spans that each changed curve is to have, in order on its new path.
    pub spans: BTreeMap<CurveId, Vec<Span>>,
    /// Those of them to insert, for a curve that keeps some of its links.
    pub partly: BTreeMap<CurveId, Vec<Span>>,
    /// The trimmed ends that slide.
    pub slides: BTreeMap<CurveId, Vec<Slide>>,
}

/// Both positions are on the curve's new path.
#[derive(Clone, Copy, Debug)]
pub struct Slide {
    pub from: f64,
    pub to: f64,
    /// Whether what survives of the curve starts at this end, rather than stops.
    pub is_start: bool,
}

impl Plan {
    pub fn new(map: &PlanarMap, moves: Moves, transform: Option<Affine>, tolerance: f64) -> Self {
        let mut plan = Self {
            moves: Moves::new(),
            named: moves.keys().copied().collect(),
            transform,
            tolerance,
            lifted: BTreeMap::new(),
            spans: BTreeMap::new(),
            partly: BTreeMap::new(),
            slides: BTreeMap::new(),
        };
        for (curve, reshaping) in moves {
            plan.add_move(map, curve, reshaping);
        }
        plan
    }

    pub fn add_move(&mut self, map: &PlanarMap, curve: CurveId, reshaping: Reshaping) {
        let mut spans: Vec<Span> = self.lift(map, curve).into_iter().flat_map(|span| reshaping.carry(span)).collect();
        spans.sort_by(Span::order);
        Span::join_runs(&mut spans);
        self.spans.insert(curve, spans);
        self.moves.insert(curve, reshaping);
    }

    /// Takes a whole curve off, and returns the spans that it had.
    pub fn lift(&mut self, map: &PlanarMap, curve: CurveId) -> Vec<Span> {
        let links = map.curve_links(curve);
        for &link in &links {
            self.lifted.entry(link).or_default().push(curve);
        }
        self.spans.insert(curve, Vec::new());
        self.partly.remove(&curve);
        map.spans_in_order(links, |span| span.curve == curve).into_iter().map(|(span, _)| span).collect()
    }

    /// The nodes at the ends of the links that lose spans.
    pub fn nodes(&self, map: &PlanarMap) -> BTreeSet<NodeId> {
        self.lifted.keys().flat_map(|link| link.halves()).map(|half| map.origin(half)).collect()
    }

    /// The path that a curve will have.
    pub fn path<'a>(&'a self, map: &'a PlanarMap, curve: CurveId) -> &'a Path {
        self.moves.get(&curve).map_or_else(|| map.curve(curve), Reshaping::path)
    }

    /// Where a position of a curve's old path lies on its new one.
    pub fn carried(&self, curve: CurveId, at: f64) -> f64 {
        self.moves.get(&curve).map_or(at, |reshaping| reshaping.position(at))
    }

    /// Where the place of a visit will be: carried, and if it is a trimmed end, slid.
    pub fn destination(&self, map: &PlanarMap, visit: &Visit) -> f64 {
        let at = self.carried(visit.curve, visit.at);
        let slide = self.slide_at(self.path(map, visit.curve), visit.curve, at, visit.arms[0].is_none());
        slide.filter(|_| visit.is_end()).map_or(at, |slide| slide.to)
    }

    pub fn slide_at(&self, path: &Path, curve: CurveId, at: f64, is_start: bool) -> Option<Slide> {
        let is_it = |slide: &&Slide| {
            slide.is_start == is_start && path.positions_between(slide.from, at).abs() <= 2.0 * POSITION_ROUNDING
        };
        self.slides.get(&curve)?.iter().find(is_it).copied()
    }

    /// Whether two curves keep their places against each other.
    pub fn go_together(&self, one: CurveId, other: CurveId) -> bool {
        match [one, other].map(|curve| self.named.contains(&curve)) {
            [true, true] => self.transform.is_some(),
            [moves, other_moves] => !moves && !other_moves,
        }
    }

    pub fn is_named(&self, curve: CurveId) -> bool {
        self.named.contains(&curve)
    }

    /// Whether a curve will have a span at a position of its new path, give or take the tolerance.
    pub fn will_survive(&self, map: &PlanarMap, curve: CurveId, at: f64) -> bool {
        let path = self.path(map, curve);
        let [from, to] = [-1.0, 1.0].map(|way| path.advanced(at, way * self.tolerance));
        let meets = |span: &Span| {
            span.curve == curve
                && path.ranges(from, to).any(|(segment, t0, t1)| {
                    segment == span.segment && span.t0.min(span.t1) <= t1 && t0 <= span.t0.max(span.t1)
                })
        };
        match self.spans.get(&curve) {
            Some(spans) => spans.iter().any(meets),
            None => {
                let near = map.curve_links_near(curve, &path.between(from, to).collect::<Vec<_>>());
                near.into_iter().flat_map(|link| map.spans(link)).any(meets)
            }
        }
    }

    pub fn carry_out(&self, map: &mut PlanarMap) -> Result<()> {
        let key = |span: &Span| (span.curve, span.segment, span.t0.to_bits(), span.t1.to_bits());
        let mut unwanted = BTreeSet::new();
        for (&link, curves) in &self.lifted {
            unwanted.extend(map.spans(link).filter(|span| curves.contains(&span.curve)).map(key));
        }
        map.remove_spans(&self.lifted.keys().copied().collect::<Vec<_>>(), |span| unwanted.contains(&key(span)));
        for (&curve, reshaping) in &self.moves {
            map.set_curve(curve, reshaping.path().clone());
            map.set_notes(curve, map.notes(curve).carried(reshaping, self.transform));
        }
        let to_insert = self.spans.iter().map(|(curve, all)| (*curve, self.partly.get(curve).unwrap_or(all)));
        let (bridges, drawn): (Vec<_>, Vec<_>) = to_insert.partition(|&(curve, _)| map.is_bridge(curve));
        map.insert_spans(&drawn.into_iter().flat_map(|(_, spans)| spans.clone()).collect::<Vec<_>>(), self.tolerance)?;
        for (curve, spans) in bridges {
            // A bridge is welded finely enough to survive, however short it is.
            let tolerance = self.tolerance.min(map.curve(curve).length() / 4.0);
            map.insert_spans(spans, tolerance)?;
        }
        Ok(())
    }
}
