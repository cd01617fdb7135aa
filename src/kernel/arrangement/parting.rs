//! Keeps links apart that are known to meet only at their ends.
//!
//! A weld shifts the ends of links by up to the tolerance, so two links that run side by side can
//! graze or cross each other by a hair. Whether their chords do depends on where the knots fall. An
//! arrangement that is built again from its data must have the faces that it had, so the chords of
//! such links are bowed a little, one way or another, until they are clear. The true curves stay.

use std::collections::BTreeMap;

use super::pending::{LinkSource, PendingLinks};
use super::{Arrangement, Tag};
use crate::base::Result;
use crate::geometry::{CircularArc, Segment, Vec2, unit};
use crate::kernel::weld::Piece;

/// A round parts about a third of the pairs that are left.
const MOST_ROUNDS: usize = 40;
/// Each round nodes all the links again, so a large arrangement gets fewer: this many links in all.
const MOST_WORK: usize = 2_000_000;
/// How far the middle of a link may be bowed, in millimetres: well within a weld.
const WIDEST_BOW: f64 = 0.002;
/// In grid steps. A narrower bow would be snapped back onto its neighbour.
const NARROWEST_BOW: f64 = 8.0;

/// What to do about links that turn out to touch between their ends.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Grazing {
    /// They get a node there, or become one link.
    Meet,
    /// They are kept apart if a slight bow will do it.
    Part,
}

impl<T: Tag> Arrangement<T> {
    /// The pending links of whole sources. With [`Grazing::Part`], as nearly one for each as can be.
    pub(super) fn node_whole(&self, sources: &mut [LinkSource<T>], grazing: Grazing) -> Result<PendingLinks> {
        let pieces: Vec<Piece> =
            sources.iter().enumerate().map(|(index, source)| Piece::whole(index, &source.segment)).collect();
        let mut best = self.pending_links(sources, &pieces, false)?;
        let mut tangled = if grazing == Grazing::Part { tangled_sources(&best) } else { Vec::new() };
        let (mut fewest, mut random) = (tangled.len(), fastrand::Rng::with_seed(0));
        let mut originals = BTreeMap::new();
        let narrowest = NARROWEST_BOW * self.grid.step;
        let range = (WIDEST_BOW / narrowest).max(1.0);
        for _ in 0..MOST_ROUNDS.min(MOST_WORK / sources.len().max(1)) {
            if tangled.is_empty() {
                break;
            }
            for index in tangled {
                let original = originals.entry(index).or_insert_with(|| sources[index].segment.clone());
                let side = if random.bool() { 1.0 } else { -1.0 };
                let bent = bowed(original, side * narrowest * range.powf(random.f64()));
                sources[index].segment = if self.grid.holds(bent.hull()) { bent } else { original.clone() };
            }
            let pending = self.pending_links(sources, &pieces, false)?;
            tangled = tangled_sources(&pending);
            if tangled.len() < fewest {
                (best, fewest) = (pending, tangled.len());
            }
        }
        for (index, original) in originals {
            sources[index].segment = original;
        }
        Ok(best)
    }
}

/// The sources that are cut, or that share a pending link.
fn tangled_sources(pending: &PendingLinks) -> Vec<usize> {
    let is_tangled = |&source: &usize| match &pending.chains[source] {
        [] => false,
        [only] => pending.all[only.link].ranges.len() > 1,
        _ => true,
    };
    (0..pending.chains.len()).filter(is_tangled).collect()
}

/// A curve with the same ends, whose middle lies about `by` to the left. A line stays as it is.
fn bowed(segment: &Segment, by: f64) -> Segment {
    let (from, to) = (segment.start(), segment.end());
    let shift = unit(to - from).turn_90() * by;
    match segment {
        Segment::Line(..) => segment.clone(),
        Segment::Arc(arc) => {
            // The chords of an arc follow its circle, sheared onto the ends that a weld gave it.
            let shear = (from - segment.unwelded(0.0) + (to - segment.unwelded(1.0))) / 2.0;
            let bent = CircularArc::through(from, segment.unwelded(0.5) + shear + shift, to);
            bent.filter(|bent| bent.radius < 2.0 * arc.radius)
                .map_or_else(|| quadratic(segment, shear + shift), Segment::from)
        }
        Segment::Bezier(bezier) => {
            let mut points = bezier.points().to_vec();
            let last = points.len() - 1;
            points[1..last].iter_mut().for_each(|point| *point += shift);
            Segment::from_controls(&points)
        }
    }
}

/// In the place of an arc that is so flat that a bow would straighten it. A whole circle stays as it is.
fn quadratic(arc: &Segment, shift: Vec2) -> Segment {
    let (middle, chord) = (arc.unwelded(0.5) + shift, arc.start().midpoint(arc.end()));
    if arc.start() == arc.end() {
        arc.clone()
    } else {
        Segment::from_controls(&[arc.start(), middle + (middle - chord), arc.end()])
    }
}
