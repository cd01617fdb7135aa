//! Gathers the many ways across one narrow place, so that the place is reported once.

use rustc_hash::FxHashMap;
use smallvec::SmallVec;

use super::boundary::{Boundary, Spot};
use super::narrows::Narrow;
use crate::base::UnionFind;
use crate::geometry::Vec2;

/// The narrowest way across each place. Two ways belong to one place if they join the same two
/// sections of the boundary, give or take `limit` along it.
pub fn narrowest_of_each(boundary: &Boundary, narrows: &[Narrow], limit: f64) -> Vec<Narrow> {
    let sections = Sections::new(boundary, limit);
    let mut places = UnionFind::new(narrows.len());
    let mut first_between = FxHashMap::default();
    for (index, narrow) in narrows.iter().enumerate() {
        let [here, there] = narrow.ends.map(|end| sections.around(end));
        for (a, b) in here.iter().flat_map(|&a| there.iter().map(move |&b| (a, b))) {
            places.join(*first_between.entry((a.min(b), a.max(b))).or_insert(index), index);
        }
    }
    let mut members = vec![Vec::new(); narrows.len()];
    for (index, narrow) in narrows.iter().enumerate() {
        members[places.find(index)].push(narrow);
    }
    members.into_iter().filter_map(|place| narrowest(place, boundary.noise)).collect()
}

/// Of several that are as narrow, as in a slot, this takes the one nearest to their middle.
fn narrowest(mut place: Vec<&Narrow>, noise: f64) -> Option<Narrow> {
    let least = place.iter().map(|narrow| narrow.clearance).reduce(f64::min)?;
    place.retain(|narrow| narrow.clearance <= least + noise);
    let middle = (place.iter().map(|narrow| narrow.middle.to_vec2()).sum::<Vec2>() / place.len() as f64).to_point();
    place.into_iter().min_by(|a, b| a.middle.distance(middle).total_cmp(&b.middle.distance(middle))).copied()
}

/// A boundary divided into sections: a long piece alone, or short ones that add up to about the limit.
struct Sections<'a> {
    boundary: &'a Boundary,
    limit: f64,
    /// For each piece, its section and how far along that it starts.
    of_piece: Vec<(usize, f64)>,
    all: Vec<Section>,
}

struct Section {
    first: usize,
    last: usize,
    length: f64,
}

impl<'a> Sections<'a> {
    fn new(boundary: &'a Boundary, limit: f64) -> Self {
        let (mut all, mut of_piece) = (Vec::<Section>::new(), Vec::new());
        for (index, piece) in boundary.pieces.iter().enumerate() {
            let starts_ring = boundary.rings[piece.ring].start == index;
            if starts_ring || piece.length >= limit || all.last().is_none_or(|open| open.length >= limit) {
                all.push(Section { first: index, last: index, length: 0.0 });
            }
            let open = all.len() - 1;
            of_piece.push((open, all[open].length));
            all[open].last = index;
            all[open].length += piece.length;
        }
        Self { boundary, limit, of_piece, all }
    }

    /// The section of a spot, and the ones before and after it if they are within the limit.
    fn around(&self, spot: Spot) -> SmallVec<[usize; 3]> {
        let (own, start) = self.of_piece[spot.piece];
        let (section, along) = (&self.all[own], start + spot.t * self.boundary.pieces[spot.piece].length);
        let before = (along < self.limit).then(|| self.of_piece[self.boundary.previous(section.first)].0);
        let after = (section.length - along < self.limit).then(|| self.of_piece[self.boundary.next(section.last)].0);
        [Some(own), before, after].into_iter().flatten().collect()
    }
}
