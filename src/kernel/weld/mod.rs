//! Where true curves cross, touch and overlap, in floating point.
//!
//! Ends, tangent points and crossings become *sites*, more than the tolerance apart. Each segment
//! is cut at every site within the tolerance of it, and pieces that then run together between the
//! same two sites become followers. A weld only nominates vertices: the map's exact noder has the last
//! word, so a contact that is missed here cannot make a map invalid.

mod circles;
mod contact;
mod sites;
mod subdivision;

use std::borrow::Cow;

use rayon::prelude::*;

pub use contact::meetings;

use crate::base::{JaggedVec, Result, in_batches, joined, limits, progress};
use crate::geometry::{Capsule, Point, Rect, Segment, Stretch};
use crate::kernel::broad_phase::{CapsuleFilter, close_pairs, visit_bins};
use contact::{Contact, Kind, hairpins, inner_contacts, reach, self_contacts};
use sites::Sites;

/// Work on fewer items than this stays on one thread.
const BATCH: usize = 256;

/// A stretch of a source segment between two sites.
#[derive(Clone, Copy, Debug)]
pub struct Piece {
    pub source: u32,
    pub t0: f64,
    pub t1: f64,
    pub from: Point,
    pub to: Point,
    /// The earlier piece that this one runs along, and whether it runs the same way.
    pub coincident_with: Option<(u32, bool)>,
}

impl Piece {
    pub fn whole(source: usize, segment: &Segment) -> Self {
        Self {
            source: source as u32,
            t0: 0.0,
            t1: 1.0,
            from: segment.start(),
            to: segment.end(),
            coincident_with: None,
        }
    }

    pub fn is_whole(&self) -> bool {
        (self.t0, self.t1) == (0.0, 1.0)
    }
}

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

impl Weld<'_> {
    /// The pieces of each source in turn. A source that shrinks to a point has none.
    pub fn run(&self) -> Result<Vec<Piece>> {
        // A curve that doubles back is welded as two, so that each side can touch the other.
        let cuts =
            |index: usize| if index < self.fixed { Vec::new() } else { hairpins(self.sources[index], self.tolerance) };
        let cut: Vec<(usize, Vec<f64>)> =
            (0..self.sources.len()).map(|i| (i, cuts(i))).filter(|cut| !cut.1.is_empty()).collect();
        if cut.is_empty() {
            return self.weld();
        }
        let (mut parts, mut cut) = (Vec::new(), cut.into_iter().peekable());
        for (index, &source) in self.sources.iter().enumerate() {
            match cut.next_if(|cut| cut.0 == index) {
                Some((_, t)) => {
                    parts.extend(t.windows(2).map(|t| (Cow::Owned(source.part(t[0], t[1])), index, [t[0], t[1]])))
                }
                None => parts.push((Cow::Borrowed(source), index, [0.0, 1.0])),
            }
        }
        let sources: Vec<&Segment> = parts.iter().map(|part| part.0.as_ref()).collect();
        let mut pieces = Weld { sources: &sources, ..*self }.weld()?;
        for piece in &mut pieces {
            let (_, source, [from, to]) = parts[piece.source as usize];
            [piece.t0, piece.t1] = [piece.t0, piece.t1].map(|t| if t == 1.0 { to } else { from + (to - from) * t });
            piece.source = source as u32;
        }
        Ok(pieces)
    }

    fn weld(&self) -> Result<Vec<Piece>> {
        progress::stage("finding where curves meet")?;
        let (capsules, owners) = self.capsules();
        let is_line: Vec<bool> = self.sources.iter().map(|source| source.is_line() && !self.lines_too).collect();
        let pairs = close_pairs(&capsules, |i, j| {
            let (a, b) = (owners[i as usize] as usize, owners[j as usize] as usize);
            (a != b && b >= self.fixed && !(is_line[a] && is_line[b])).then_some([a as u32, b as u32])
        })?;
        let contacts = self.contacts(&pairs)?;

        let mut sites = Sites::new(self.tolerance, self.sources.len() + contacts.len());
        let mut ends = Vec::with_capacity(self.sources.len());
        ends.extend(self.sources[..self.fixed].iter().map(|old| [sites.pin(old.start()), sites.pin(old.end())]));
        let old_sites = sites.points.len() as u32;
        let mut last = None;
        for places in self.new_ends(&pairs) {
            let start = last.filter(|&(p, _)| p == places[0]).map_or_else(|| sites.join(places[0]), |(_, site)| site);
            let end = sites.join(places[1]);
            ends.push([start, end]);
            last = Some((places[1], end));
        }
        let mut stops = Vec::with_capacity(2 * contacts.len());
        for (pair, contact, place) in contacts {
            let site = sites.join(place);
            for (source, t) in pair.into_iter().zip(contact.t) {
                let at = sites.points[site as usize];
                let t = if at == place { t } else { self.sources[source as usize].nearest_from(at, t) };
                stops.push((source, Stop { t, site }));
            }
        }
        let points = sites.points;
        let known = JaggedVec::new(self.sources.len(), stops.iter().copied());
        let is_wanted = |source: usize, site: u32| {
            (source >= self.fixed || site >= old_sites)
                && !ends[source].contains(&site)
                && (known[source].len() > 64 || known[source].iter().all(|stop| stop.site != site))
        };
        stops.extend(self.passes(&capsules, &owners, &points, is_wanted));
        let stops = JaggedVec::new(self.sources.len(), stops.iter().copied());
        let (mut pieces, keys) = self.cut(&ends, &stops, &points);
        self.pair_up(&mut pieces, keys);
        Ok(pieces)
    }

    /// Capsules that hold all within the tolerance of each source, and their sources.
    fn capsules(&self) -> (Vec<Capsule>, Vec<u32>) {
        let batches = in_batches(self.sources.len(), |batch| {
            let (mut capsules, mut owners) = (Vec::with_capacity(batch.len()), Vec::with_capacity(batch.len()));
            for index in batch {
                self.sources[index].gentle_stretches(0.0, 1.0, self.tolerance, &mut |stretch: Stretch| {
                    // A speck shrinks to a point, and needs to meet nothing.
                    let is_speck = stretch.t1 - stretch.t0 == 1.0
                        && stretch.is_within(self.tolerance / 2.0)
                        && index >= self.fixed;
                    capsules.extend((!is_speck).then(|| stretch.capsule.grown(1.25 * self.tolerance)));
                });
                owners.resize(capsules.len(), index as u32);
            }
            (capsules, owners)
        });
        let (capsules, owners) = batches.into_iter().unzip();
        (joined(capsules), joined(owners))
    }

    /// Each contact away from the ends, with its sources and its place. Tangent points come first.
    fn contacts(&self, pairs: &[[u32; 2]]) -> Result<Vec<([u32; 2], Contact, Point)>> {
        let of_pair = |pair: [u32; 2]| {
            let [a, b] = pair.map(|source| self.sources[source as usize]);
            let is_self = pair[0] == pair[1];
            let found = if is_self { self_contacts(a, self.tolerance) } else { inner_contacts(a, b, self.tolerance) };
            let on_second =
                pair[0] as usize >= self.fixed && matches!(b, Segment::Arc(_)) && !matches!(a, Segment::Arc(_));
            let place = move |[ta, tb]: [f64; 2]| if on_second { b.unwelded(tb) } else { a.unwelded(ta) };
            found.into_iter().map(move |contact| (pair, contact, place(contact.t)))
        };
        let is_bezier = |&source: &usize| matches!(self.sources[source], Segment::Bezier(_));
        let loops: Vec<_> = (self.fixed..self.sources.len()).filter(is_bezier).map(|i| [i as u32; 2]).collect();
        let mut all = Vec::new();
        for batch in pairs.chunks(1 << 18).chain([&loops[..]]) {
            progress::stage("finding where curves meet")?;
            all.par_extend(batch.par_iter().with_min_len(BATCH).flat_map_iter(|&pair| of_pair(pair)));
            limits::WELDS.check(all.len())?;
        }
        all.sort_by_key(|(_, contact, _)| contact.kind != Kind::Tangent);
        Ok(all)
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
                    let place = if distance < self.tolerance * 1e-9 { p } else { landing };
                    (moved[index][end], places[index][end]) = (distance, place);
                }
            }
        }
        places
    }

    /// Where sources pass within the tolerance of the sites that `is_wanted` lets through.
    fn passes(
        &self,
        capsules: &[Capsule],
        owners: &[u32],
        points: &[Point],
        is_wanted: impl Fn(usize, u32) -> bool + Sync,
    ) -> Vec<(u32, Stop)> {
        let count = capsules.len() as u32;
        let item = |i: u32| match i.checked_sub(count) {
            None => capsules[i as usize],
            Some(site) => Capsule { a: points[site as usize], b: points[site as usize], radius: self.tolerance / 4.0 },
        };
        let search = |(found, filter): &mut (Vec<(u32, Stop)>, CapsuleFilter), area: Rect, items: &[u32]| {
            let (curves, spots) = items.split_at(items.partition_point(|&i| i < count));
            filter.load(area, curves.iter().map(|&curve| capsules[curve as usize]));
            for site in spots.iter().map(|spot| spot - count).filter(|&site| area.contains(points[site as usize])) {
                let p = points[site as usize];
                filter.at(p, |place| {
                    let (capsule, source) = (&capsules[curves[place] as usize], owners[curves[place] as usize]);
                    if is_wanted(source as usize, site) && capsule.contains(p) {
                        let t = reach(self.sources[source as usize], p, self.tolerance);
                        found.extend(t.map(|t| (source, Stop { t, site })));
                    }
                });
            }
        };
        visit_bins(capsules.len() + points.len(), item, search).into_iter().flat_map(|state| state.0).collect()
    }

    /// Cuts the sources at their stops. Each piece comes with the sites at its ends, the lesser first.
    fn cut(&self, ends: &[[u32; 2]], stops: &JaggedVec<Stop>, points: &[Point]) -> (Vec<Piece>, Vec<(u64, u32)>) {
        let count = self.sources.len() + stops.items.len();
        let (mut pieces, mut keys, mut chain) = (Vec::with_capacity(count), Vec::with_capacity(count), Vec::new());
        for (index, source) in self.sources.iter().enumerate() {
            // Two stops at one site are one visit, unless the curve goes away in between.
            let is_one_visit = |p: &Stop, q: &Stop| {
                let stays = |share: f64| {
                    (source.eval(p.t + (q.t - p.t) * share) - points[p.site as usize]).length() <= 2.0 * self.tolerance
                };
                p.site == q.site && (source.is_line() || [0.5, 0.25, 0.75].into_iter().all(stays))
            };
            let (first, last) = (Stop { t: 0.0, site: ends[index][0] }, Stop { t: 1.0, site: ends[index][1] });
            let is_inner = |stop: &&Stop| {
                stop.t > 0.0 && stop.t < 1.0 && !is_one_visit(&first, stop) && !is_one_visit(stop, &last)
            };
            chain.clear();
            chain.extend(stops[index].iter().filter(is_inner));
            if chain.len() > 1 {
                chain.sort_unstable_by(|p: &Stop, q| p.site.cmp(&q.site).then(p.t.total_cmp(&q.t)));
                chain.dedup_by(|q, p| is_one_visit(p, q));
                chain.sort_by(|p, q| p.t.total_cmp(&q.t));
            } else if chain.is_empty() && index >= self.fixed && is_one_visit(&first, &last) {
                continue;
            }
            let mut before = first;
            for &stop in chain.iter().chain([&last]) {
                let (low, high) = (before.site.min(stop.site), before.site.max(stop.site));
                keys.push((u64::from(low) << 32 | u64::from(high), pieces.len() as u32));
                let (from, to) = (points[before.site as usize], points[stop.site as usize]);
                pieces.push(Piece { source: index as u32, t0: before.t, t1: stop.t, from, to, coincident_with: None });
                before = stop;
            }
        }
        (pieces, keys)
    }

    /// Makes followers of the pieces that run together between the same sites.
    fn pair_up(&self, pieces: &mut [Piece], mut keys: Vec<(u64, u32)>) {
        keys.par_sort_unstable();
        let mut leaders: Vec<(u32, Segment)> = Vec::new();
        for group in keys.chunk_by(|p, q| p.0 == q.0).filter(|group| group.len() > 1) {
            leaders.clear();
            for &(_, index) in group {
                let piece = pieces[index as usize];
                let shape = self.sources[piece.source as usize].part_between(piece.t0, piece.t1, piece.from, piece.to);
                let is_settled = (piece.source as usize) < self.fixed && piece.is_whole();
                let leader = leaders.iter().find(|(_, leader)| !is_settled && self.run_together(leader, &shape));
                let Some((leader, path)) = leader else {
                    leaders.push((index, shape));
                    continue;
                };
                let is_loop = piece.from == piece.to;
                let same_way = if is_loop { path.nearest(shape.eval(0.2)).0 < 0.5 } else { piece.from == path.start() };
                pieces[index as usize].coincident_with = Some((*leader, same_way));
            }
        }
    }

    fn run_together(&self, a: &Segment, b: &Segment) -> bool {
        let follows = |a: &Segment, b: &Segment, t: f64| {
            let p = b.eval(t);
            let is_near = |t: f64| (a.eval(t) - p).length() <= 1.5 * self.tolerance;
            is_near(t) || is_near(1.0 - t) || is_near(a.nearest(p).0)
        };
        (a.is_line() && b.is_line()) || [0.5, 0.2, 0.8].into_iter().all(|t| follows(a, b, t) && follows(b, a, t))
    }
}
