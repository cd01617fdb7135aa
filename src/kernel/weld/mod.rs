//! The weld: where true curves cross, touch and overlap, in floating point.
//!
//! ```text
//!       ╲ b                  ╲           1. Ends, tangent points and crossings become *sites*.
//!   a ───╳──────        ●─────●───●──●   2. Each source is cut into *pieces* at every site that is
//!         ╲  ╷    ==>          ╲  │         within the tolerance of it, as `a` is at the end of `c`.
//!          ╲ │ c                ● ●      3. Of pieces that run together between the same two sites,
//!                                           the first is the *leader* and the rest are its *followers*.
//! ```
//!
//! Invariant: a new site is more than the tolerance from every other, and the ends of fixed sources
//! stay put. The tests hold both against brute force. A weld only nominates vertices: the exact noder
//! has the last word, so a contact that is missed here cannot make a map invalid.

mod circles;
mod contact;
mod pieces;
mod sites;
mod subdivision;
#[cfg(test)]
mod tests;

use std::borrow::Cow;

use rayon::prelude::*;

pub use contact::meetings;
pub use pieces::Piece;

use crate::base::{JaggedVec, Result, in_batches, joined, limits, progress};
use crate::geometry::{Capsule, Point, Segment, Stretch};
use crate::kernel::broad_phase::{Bin, CapsuleFilter, crowded, new_close_pairs, visit_new_bins};
use contact::{Contact, Kind, hairpins, inner_contacts, reach, self_contacts};
use sites::Sites;

/// Work on fewer items than this stays on one thread.
const BATCH: usize = 256;
/// Limits and cancelling are looked at after each so many pairs.
const PAIRS_A_STAGE: usize = 1 << 18;
/// How far a source's capsules reach beyond it, in tolerances: one, and a margin for rounding.
const REACH: f64 = 1.25;
/// An end within this share of the tolerance from a curve is on it but for rounding.
const ROUNDING: f64 = 1e-9;
/// Looking through more stops than this costs more than finding one of them again.
const MOST_STOPS_SEARCHED: usize = 64;

/// The segments to weld, and how.
pub struct Weld<'a> {
    pub sources: &'a [&'a Segment],
    /// The first so many sources are on a map already. Their ends stay put, and new sites go onto them.
    pub fixed: usize,
    pub tolerance: f64,
    /// Whether to look for the crossings of two lines, which the noder would find anyway.
    pub lines_too: bool,
}

/// A site on a source.
#[derive(Clone, Copy, Default)]
struct Stop {
    t: f64,
    site: u32,
}

/// Capsules that hold all that is within the tolerance of the sources, in their order.
struct Cover {
    capsules: Vec<Capsule>,
    /// The source of each.
    owners: Vec<u32>,
}

/// A contact away from the ends of two sources.
struct Meeting {
    sources: [u32; 2],
    contact: Contact,
    place: Point,
}

impl Weld<'_> {
    /// The pieces of each source in turn. A source that shrinks to a point has none.
    pub fn run(&self) -> Result<Vec<Piece>> {
        // A curve that doubles back is welded as two, so that each side can touch the other.
        let cuts_of = |index: usize| (index, hairpins(self.sources[index], self.tolerance));
        let cuts: Vec<_> = (self.fixed..self.sources.len()).map(cuts_of).filter(|(_, t)| !t.is_empty()).collect();
        if cuts.is_empty() {
            return self.weld();
        }
        let (mut parts, mut origins, mut cuts) = (Vec::new(), Vec::new(), cuts.into_iter().peekable());
        for (index, &source) in self.sources.iter().enumerate() {
            if let Some((_, t)) = cuts.next_if(|&(cut, _)| cut == index) {
                parts.extend(t.windows(2).map(|t| Cow::Owned(source.part(t[0], t[1]))));
                origins.extend(t.windows(2).map(|t| (index as u32, [t[0], t[1]])));
            } else {
                parts.push(Cow::Borrowed(source));
                origins.push((index as u32, [0.0, 1.0]));
            }
        }
        let sources: Vec<&Segment> = parts.iter().map(Cow::as_ref).collect();
        let mut pieces = Weld { sources: &sources, ..*self }.weld()?;
        for piece in &mut pieces {
            let (source, [from, to]) = origins[piece.source as usize];
            [piece.t0, piece.t1] = [piece.t0, piece.t1].map(|t| if t == 1.0 { to } else { from + (to - from) * t });
            piece.source = source;
        }
        Ok(pieces)
    }

    /// As [`Weld::run`], for sources that do not double back.
    fn weld(&self) -> Result<Vec<Piece>> {
        progress::stage("finding where curves meet")?;
        let cover = self.cover()?;
        let pairs = self.close_sources(&cover)?;
        let meetings = self.meetings(&pairs)?;

        // The first point of a site is its place, so this order says what gives way to what.
        let mut sites = Sites::new(self.tolerance, self.sources.len() + meetings.len());
        let mut ends = Vec::with_capacity(self.sources.len());
        ends.extend(self.sources[..self.fixed].iter().map(|old| [sites.pin(old.start()), sites.pin(old.end())]));
        let old_sites = sites.points.len() as u32;
        self.join_new_ends(&pairs, &mut sites, &mut ends);
        drop(pairs);
        let mut stops = self.join_meetings(meetings, &mut sites);
        let points = sites.into_points();

        let known = JaggedVec::new(self.sources.len(), stops.iter().copied());
        let is_known = |source: usize, site: u32| {
            ends[source].contains(&site)
                || (known[source].len() <= MOST_STOPS_SEARCHED && known[source].iter().any(|stop| stop.site == site))
        };
        stops.extend(self.passes(&cover, &points, old_sites, is_known));
        drop((cover, known));
        Ok(self.pieces(&ends, &JaggedVec::new(self.sources.len(), stops.iter().copied()), &points))
    }

    /// A cover whose capsules are thin enough for the crowd that they are in.
    fn cover(&self) -> Result<Cover> {
        let mut halvings = vec![0; self.sources.len()];
        // `crowded` says why this ends.
        loop {
            let mut cover = self.capsules(&halvings);
            limits::CHORDS.check(cover.capsules.len())?;
            let new = |index: usize| (cover.owners[index] as usize >= self.fixed).then_some(cover.capsules[index]);
            let mut sources: Vec<u32> = crowded(cover.owners.len(), new).iter().map(|&i| cover.owners[i]).collect();
            if sources.is_empty() {
                cover.capsules.iter_mut().for_each(|capsule| capsule.radius += REACH * self.tolerance);
                return Ok(cover);
            }
            sources.dedup();
            sources.into_iter().for_each(|source| halvings[source as usize] += 1);
        }
    }

    /// Capsules with no margin round the gentle stretches of each source, each halved so many times.
    fn capsules(&self, halvings: &[u8]) -> Cover {
        let batches = in_batches(self.sources.len(), |batch| {
            let (mut capsules, mut owners) = (Vec::with_capacity(batch.len()), Vec::with_capacity(batch.len()));
            for index in batch {
                let (source, parts) = (self.sources[index], 1_u32 << halvings[index]);
                source.gentle_stretches(0.0, 1.0, self.tolerance, &mut |stretch: Stretch| {
                    let Stretch { t0, t1, capsule, .. } = stretch;
                    if t1 - t0 == 1.0 && stretch.is_within(self.tolerance / 2.0) && index >= self.fixed {
                        // A speck shrinks to a point, and needs to meet nothing.
                    } else if parts == 1 {
                        capsules.push(capsule);
                    } else {
                        let t = |part: u32| t0 + (t1 - t0) * f64::from(part) / f64::from(parts);
                        capsules.extend((0..parts).map(|part| source.stretch(t(part), t(part + 1)).capsule));
                    }
                });
                owners.resize(capsules.len(), index as u32);
            }
            (capsules, owners)
        });
        let (capsules, owners) = batches.into_iter().unzip();
        Cover { capsules: joined(capsules), owners: joined(owners) }
    }

    /// The pairs of sources that may meet, of which at least the second is new.
    fn close_sources(&self, Cover { capsules, owners }: &Cover) -> Result<Vec<[u32; 2]>> {
        let is_for_noder: Vec<bool> = self.sources.iter().map(|source| source.is_line() && !self.lines_too).collect();
        let first_new = owners.partition_point(|&owner| (owner as usize) < self.fixed) as u32;
        let pair = |i: u32, j: u32| {
            let (a, b) = (owners[i as usize], owners[j as usize]);
            (a != b && !(is_for_noder[a as usize] && is_for_noder[b as usize])).then_some([a, b])
        };
        new_close_pairs(capsules, |i| i >= first_new, pair)
    }

    /// The contacts of some pairs, and of each new Bézier with itself. Tangent points come first.
    fn meetings(&self, pairs: &[[u32; 2]]) -> Result<Vec<Meeting>> {
        let of_pair = |sources: [u32; 2]| {
            let [a, b] = sources.map(|source| self.sources[source as usize]);
            let is_self = sources[0] == sources[1];
            let found = if is_self { self_contacts(a, self.tolerance) } else { inner_contacts(a, b, self.tolerance) };
            // The place is on a fixed source if there is one, and else on an arc, which cannot be sheared to it.
            let on_second =
                sources[0] as usize >= self.fixed && matches!(b, Segment::Arc(_)) && !matches!(a, Segment::Arc(_));
            let place = move |[ta, tb]: [f64; 2]| if on_second { b.unwelded(tb) } else { a.unwelded(ta) };
            found.into_iter().map(move |contact| Meeting { sources, contact, place: place(contact.t) })
        };
        let is_bezier = |&source: &usize| matches!(self.sources[source], Segment::Bezier(_));
        let loops: Vec<_> = (self.fixed..self.sources.len()).filter(is_bezier).map(|i| [i as u32; 2]).collect();
        let mut all = Vec::new();
        for batch in pairs.chunks(PAIRS_A_STAGE).chain([&loops[..]]) {
            progress::stage("finding where curves meet")?;
            all.par_extend(batch.par_iter().with_min_len(BATCH).flat_map_iter(|&pair| of_pair(pair)));
            limits::WELDS.check(all.len())?;
        }
        all.sort_by_key(|meeting| meeting.contact.kind != Kind::Tangent);
        Ok(all)
    }

    /// Adds the sites at the ends of each new source to `ends`.
    fn join_new_ends(&self, pairs: &[[u32; 2]], sites: &mut Sites, ends: &mut Vec<[u32; 2]>) {
        let mut last = None;
        for [from, to] in self.new_ends(pairs) {
            let start = match last {
                Some((place, site)) if place == from => site,
                _ => sites.join(from),
            };
            let end = sites.join(to);
            ends.push([start, end]);
            last = Some((to, end));
        }
    }

    /// The stops that some meetings make, each with its source.
    fn join_meetings(&self, meetings: Vec<Meeting>, sites: &mut Sites) -> Vec<(u32, Stop)> {
        let mut stops = Vec::with_capacity(2 * meetings.len());
        for Meeting { sources, contact, place } in meetings {
            let site = sites.join(place);
            let at = sites.points[site as usize];
            for (source, t) in sources.into_iter().zip(contact.t) {
                let t = if at == place { t } else { self.sources[source as usize].nearest_from(at, t) };
                stops.push((source, Stop { t, site }));
            }
        }
        stops
    }

    /// The ends of the new sources, each moved onto the nearest fixed source within the tolerance.
    fn new_ends(&self, pairs: &[[u32; 2]]) -> Vec<[Point; 2]> {
        let drawn = |source: &&Segment| [source.start(), source.end()];
        let mut places: Vec<[Point; 2]> = self.sources[self.fixed..].iter().map(drawn).collect();
        let mut moved = vec![[f64::MAX; 2]; if self.fixed > 0 { places.len() } else { 0 }];
        for &[old, new] in pairs.iter().take_while(|pair| (pair[0] as usize) < self.fixed) {
            let (old, index) = (self.sources[old as usize], new as usize - self.fixed);
            for (end, p) in drawn(&self.sources[new as usize]).into_iter().enumerate() {
                let Some(landing) = reach(old, p, self.tolerance).map(|t| old.eval(t)) else { continue };
                let distance = (landing - p).length();
                if distance < moved[index][end] {
                    // An end that is on the curve but for rounding keeps the numbers it was given.
                    let place = if distance < self.tolerance * ROUNDING { p } else { landing };
                    (moved[index][end], places[index][end]) = (distance, place);
                }
            }
        }
        places
    }

    /// Where sources pass within the tolerance of sites, but for the passes that are known, and those
    /// of a fixed source by one of the first `old_sites`, which an earlier weld has decided.
    fn passes(
        &self,
        Cover { capsules, owners }: &Cover,
        points: &[Point],
        old_sites: u32,
        is_known: impl Fn(usize, u32) -> bool + Sync,
    ) -> Vec<(u32, Stop)> {
        // The items are the capsules and then the sites, whose radius is only a margin for rounding.
        let (count, margin) = (capsules.len() as u32, (REACH - 1.0) * self.tolerance);
        let item = |i: u32| match i.checked_sub(count) {
            None => capsules[i as usize],
            Some(site) => Capsule { a: points[site as usize], b: points[site as usize], radius: margin },
        };
        let first_new = owners.partition_point(|&owner| (owner as usize) < self.fixed) as u32;
        let is_new = |i: u32| (first_new..count).contains(&i) || i >= count + old_sites;
        let search = |(found, filter): &mut (Vec<(u32, Stop)>, CapsuleFilter), bin: Bin<'_>, items: &[u32]| {
            let (curves, sites) = items.split_at(items.partition_point(|&i| i < count));
            let old_curves = curves.partition_point(|&i| i < first_new);
            filter.load(bin.area, curves.iter().map(|&curve| capsules[curve as usize]));
            for site in sites.iter().map(|item| item - count).filter(|&site| bin.contains(points[site as usize])) {
                let (p, first) = (points[site as usize], if site < old_sites { old_curves } else { 0 });
                filter.at_from(first, p, |place| {
                    let (capsule, source) = (&capsules[curves[place] as usize], owners[curves[place] as usize]);
                    if place >= first
                        && !is_known(source as usize, site)
                        && capsule.contains(p)
                        && let Some(t) = reach(self.sources[source as usize], p, self.tolerance)
                    {
                        found.push((source, Stop { t, site }));
                    }
                });
            }
        };
        let states = visit_new_bins(capsules.len() + points.len(), item, is_new, search);
        states.into_iter().flat_map(|(found, _)| found).collect()
    }
}
