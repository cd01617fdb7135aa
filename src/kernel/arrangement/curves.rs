//! The curves as they were drawn, what survives of them, and their ink.

use std::sync::Arc;

use super::{CurveId, HalfEdgeId, LinkId, PlanarMap, Span};
use crate::geometry::Path;
use crate::kernel::rings::{self, Run};
use crate::picture::Ink;

/// A curve's consecutive spans of equal ink, which are stroked as one.
#[derive(Clone, Debug, PartialEq)]
pub struct InkRun {
    pub curve: CurveId,
    pub ink: Arc<Ink>,
    pub path: Path,
}

/// A span that runs the way of its curve, and the half that it runs along.
type Placed = (Span, HalfEdgeId);

impl PlanarMap {
    /// The curve as it was drawn, erased spans included.
    pub fn curve(&self, curve: CurveId) -> &Path {
        &self.curves[curve.0]
    }

    /// Adds a curve with no spans yet.
    pub fn add_curve(&mut self, path: Path) -> CurveId {
        CurveId(self.curves.push(path))
    }

    /// Changes a curve that has no spans.
    pub fn set_curve(&mut self, curve: CurveId, path: Path) {
        self.curves.set(curve.0, path);
    }

    pub fn curve_links(&self, curve: CurveId) -> Vec<LinkId> {
        let mut links = Vec::new();
        for segment in &self.curve(curve).segments {
            self.links_near(segment, self.max_weld_shift + self.grid.step, |link| {
                links.extend(self.spans(link).any(|span| span.curve == curve).then_some(link));
            });
        }
        links.sort_unstable();
        links.dedup();
        links
    }

    /// The surviving spans in order, with `t0 < t1`, and alike neighbours joined.
    pub fn curve_spans(&self, curve: CurveId) -> Vec<Span> {
        let placed = self.placed(self.curve_links(curve), |span| span.curve == curve);
        let mut spans: Vec<Span> = placed.into_iter().map(|(span, _)| span).collect();
        Span::join_runs(&mut spans);
        spans
    }

    /// All ink, bottom first.
    pub fn ink_runs(&self) -> Vec<InkRun> {
        self.runs_of(&self.placed(self.links(), |span| span.ink.is_some()))
    }

    /// The ink on `links`, bottom first. A run stops where it leaves them, unless it is dashed.
    pub fn ink_runs_on(&self, links: &[LinkId]) -> Vec<InkRun> {
        let is_dashed = |span: &Span| span.ink.as_ref().is_some_and(|ink| !ink.pen.dashes.is_empty());
        let mut placed = self.placed(links.iter().copied(), |span| span.ink.is_some());
        let mut dashed: Vec<CurveId> =
            placed.iter().filter(|(span, _)| is_dashed(span)).map(|(span, _)| span.curve).collect();
        dashed.dedup();
        for &curve in &dashed {
            placed.extend(self.placed(self.curve_links(curve), |span| span.curve == curve && is_dashed(span)));
        }
        sort(&mut placed);
        self.runs_of(&placed)
    }

    /// The `wanted` spans on some links, in order along their curves.
    fn placed(&self, links: impl IntoIterator<Item = LinkId>, wanted: impl Fn(&Span) -> bool) -> Vec<Placed> {
        let mut placed = Vec::new();
        for link in links {
            placed.extend(self.spans(link).filter(|span| wanted(span)).map(|span| {
                let is_forward = span.t0 <= span.t1;
                (span.directed(is_forward), if is_forward { link.forward() } else { link.forward().twin() })
            }));
        }
        sort(&mut placed);
        placed
    }

    fn runs_of(&self, placed: &[Placed]) -> Vec<InkRun> {
        // Two spans that meet at a node may still have an erased loop between them.
        let meets = |(span, half): &Placed, (next, onward): &Placed| {
            let is_next =
                if span.t1 == 1.0 { next.t0 == 0.0 } else { span.segment == next.segment && span.t1 == next.t0 };
            is_next && span.ink == next.ink && self.origin(half.twin()) == self.origin(*onward)
        };
        let mut runs = Vec::new();
        for curve in placed.chunk_by(|p, q| p.0.curve == q.0.curve) {
            let id = curve[0].0.curve;
            let mut stretches: Vec<Vec<&Placed>> = curve.chunk_by(meets).map(|run| run.iter().collect()).collect();
            let wraps = self.curve(id).closed && meets(&curve[curve.len() - 1], &curve[0]);
            let closed = wraps && stretches.len() == 1;
            if let Some(last) = stretches.pop_if(|_| wraps && !closed) {
                stretches[0].splice(0..0, last);
            }
            for stretch in stretches {
                let run = |(span, half): &&Placed| Run {
                    segment: Some(self.source(span)),
                    t: [span.t0, span.t1],
                    from: self.position(self.origin(*half)),
                    is_pinned: false,
                };
                let (last, half) = stretch[stretch.len() - 1];
                let segments =
                    rings::chain(&mut stretch.iter().map(run).collect(), self.position(self.origin(half.twin())));
                runs.extend(last.ink.clone().map(|ink| InkRun { curve: id, ink, path: Path { segments, closed } }));
            }
        }
        runs
    }
}

fn sort(placed: &mut Vec<Placed>) {
    placed.sort_by(|(p, _), (q, _)| {
        (p.curve, p.segment).cmp(&(q.curve, q.segment)).then(p.t0.total_cmp(&q.t0)).then(p.t1.total_cmp(&q.t1))
    });
    placed.dedup();
}
