//! Cuts the sources of a weld at their sites, and finds the pieces that coincide.

use rayon::prelude::*;

use super::{Stop, Weld};
use crate::base::{JaggedVec, in_batches, joined};
use crate::geometry::{Point, Segment};

/// A curve that stays within so many tolerances of a site visits it once: one to reach the site, and one
/// more since the site need not be where the curve met another.
const VISIT_RADIUS: f64 = 2.0;
/// Pieces coincide if they stay within so many tolerances. It is over 1, since both were sheared to their sites.
const COINCIDENT: f64 = 1.5;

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

impl Weld<'_> {
    /// The pieces, given the sites at the ends of each source and its stops in any order.
    pub(super) fn pieces(&self, ends: &[[u32; 2]], stops: &JaggedVec<Stop>, points: &[Point]) -> Vec<Piece> {
        let batches = in_batches(self.sources.len(), |batch| {
            let count = batch.len() + batch.clone().map(|index| stops[index].len()).sum::<usize>();
            let (mut pieces, mut sites, mut chain) = (Vec::with_capacity(count), Vec::with_capacity(count), Vec::new());
            for index in batch {
                self.fill_chain(&mut chain, index, ends[index], &stops[index], points);
                for pair in chain.windows(2) {
                    let (first, last) = (pair[0], pair[1]);
                    sites.push(u64::from(first.site.min(last.site)) << 32 | u64::from(first.site.max(last.site)));
                    let (from, to) = (points[first.site as usize], points[last.site as usize]);
                    pieces.push(Piece {
                        source: index as u32,
                        t0: first.t,
                        t1: last.t,
                        from,
                        to,
                        coincident_with: None,
                    });
                }
            }
            (pieces, sites)
        });
        let (pieces, sites): (Vec<_>, Vec<_>) = batches.into_iter().unzip();
        let mut pieces = joined(pieces);
        let mut by_sites: Vec<(u64, u32)> = joined(sites).into_iter().zip(0..).collect();
        by_sites.par_sort_unstable();
        for rivals in by_sites.chunk_by(|p, q| p.0 == q.0).filter(|rivals| rivals.len() > 1) {
            self.find_followers(&mut pieces, rivals.iter().map(|&(_, piece)| piece));
        }
        pieces
    }

    /// One stop for each visit of a source to a site, in order, ends included. None if it shrinks to a point.
    fn fill_chain(&self, chain: &mut Vec<Stop>, index: usize, ends: [u32; 2], stops: &[Stop], points: &[Point]) {
        let source = self.sources[index];
        // Two stops at one site are one visit, unless the curve goes away in between.
        let is_one_visit = |p: &Stop, q: &Stop| {
            let stays = |share: f64| {
                let offset = source.eval(p.t + (q.t - p.t) * share) - points[p.site as usize];
                offset.length() <= VISIT_RADIUS * self.tolerance
            };
            p.site == q.site && (source.is_line() || [0.5, 0.25, 0.75].into_iter().all(stays))
        };
        let (first, last) = (Stop { t: 0.0, site: ends[0] }, Stop { t: 1.0, site: ends[1] });
        let is_inner =
            |stop: &&Stop| stop.t > 0.0 && stop.t < 1.0 && !is_one_visit(&first, stop) && !is_one_visit(stop, &last);
        chain.clear();
        chain.extend(stops.iter().filter(is_inner));
        if chain.len() > 1 {
            chain.sort_unstable_by(|p, q| p.site.cmp(&q.site).then(p.t.total_cmp(&q.t)));
            chain.dedup_by(|q, p| is_one_visit(p, q));
            chain.sort_by(|p, q| p.t.total_cmp(&q.t));
        } else if chain.is_empty() && index >= self.fixed && is_one_visit(&first, &last) {
            return;
        }
        chain.insert(0, first);
        chain.push(last);
    }

    /// Of some pieces between the same two sites, makes each follow the first that it runs along.
    fn find_followers(&self, pieces: &mut [Piece], rivals: impl Iterator<Item = u32>) {
        let mut leaders: Vec<(u32, Segment)> = Vec::new();
        for index in rivals {
            let piece = pieces[index as usize];
            let shape = self.sources[piece.source as usize].part_between(piece.t0, piece.t1, piece.from, piece.to);
            let is_settled = (piece.source as usize) < self.fixed && piece.is_whole();
            let leader = leaders.iter().find(|(_, leader)| !is_settled && self.run_together(leader, &shape));
            let Some((leader, path)) = leader else {
                leaders.push((index, shape));
                continue;
            };
            // A loop's ends do not tell its direction, but a point early on it does.
            let is_loop = piece.from == piece.to;
            let same_way = if is_loop { path.nearest(shape.eval(0.2)).0 < 0.5 } else { piece.from == path.start() };
            pieces[index as usize].coincident_with = Some((*leader, same_way));
        }
    }

    /// Three samples of each are enough, since both would have been cut where they began to part.
    fn run_together(&self, a: &Segment, b: &Segment) -> bool {
        let follows = |a: &Segment, b: &Segment, t: f64| {
            let p = b.eval(t);
            let is_near = |t: f64| (a.eval(t) - p).length() <= COINCIDENT * self.tolerance;
            is_near(t) || is_near(1.0 - t) || is_near(a.nearest(p).0)
        };
        (a.is_line() && b.is_line()) || [0.5, 0.2, 0.8].into_iter().all(|t| follows(a, b, t) && follows(b, a, t))
    }
}
