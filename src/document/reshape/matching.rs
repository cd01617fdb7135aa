//! Which face after a move is which face before it.

use std::collections::{BTreeMap, BTreeSet};

use super::boundary::{Boundary, Side};
use crate::document::PlanarMap;
use crate::geometry::{Point, Segment, Vec2};

/// A straight line looks the same all along, so a place on it says little about which face is which.
const STRAIGHT_WEIGHT: f64 = 0.01;
/// Exchanges of partners stop after this many rounds, even if more would help.
const MOST_ROUNDS: usize = 32;
/// Pairing compares every two boundaries, so a larger set of alike boundaries is first divided by place.
const MOST_RIMS: usize = 256;
/// The direction in which it is divided, along which no rows or columns of faces are likely to lie.
const SLANT: Vec2 = Vec2::new(0.83, 0.56);

/// For each new boundary, the index of the old boundary that has the same curves on the same sides.
pub fn match_boundaries(map: &PlanarMap, old: &[&Boundary], new: &[&Boundary]) -> Vec<Option<usize>> {
    let [old_sides, new_sides] =
        [old, new].map(|boundaries| boundaries.iter().map(|boundary| boundary.sides()).collect::<Vec<_>>());
    let mut groups: BTreeMap<&BTreeSet<Side>, [Vec<usize>; 2]> = BTreeMap::new();
    for (age, all_sides) in [&old_sides, &new_sides].into_iter().enumerate() {
        all_sides.iter().enumerate().for_each(|(index, sides)| groups.entry(sides).or_default()[age].push(index));
    }

    let places = Places { map, old: old.iter().map(|boundary| boundary.places(map)).collect(), new };
    let (mut origins, mut taken) = (vec![None; new.len()], vec![false; old.len()]);
    for [olds, news] in groups.into_values() {
        for (from, to) in places.pair(&olds, &news) {
            (origins[to], taken[from]) = (Some(from), true);
        }
    }

    // Where curves overlapped and no longer do, or the reverse, any one of them is the same curve.
    let mut spare: Vec<usize> = (0..old.len()).filter(|&from| !taken[from]).collect();
    for (to, origin) in origins.iter_mut().enumerate().filter(|(_, origin)| origin.is_none()) {
        let is_same = |&from: &usize| old[from].is_made_of(&new_sides[to]) && new[to].is_made_of(&old_sides[from]);
        let alike: Vec<usize> = spare.iter().copied().filter(is_same).collect();
        if let [(from, _)] = places.pair(&alike, &[to])[..] {
            *origin = Some(from);
            spare.retain(|&other| other != from);
        }
    }
    origins
}

struct Places<'a> {
    map: &'a PlanarMap,
    old: Vec<BTreeMap<Side, Point>>,
    new: &'a [&'a Boundary],
}

impl Places<'_> {
    /// Pairs as many as can be paired, by their places along the curves. Squared distances keep
    /// a row of faces in order even if all have moved farther than they are apart.
    fn pair(&self, olds: &[usize], news: &[usize]) -> Vec<(usize, usize)> {
        match (olds, news) {
            ([], _) | (_, []) => return Vec::new(),
            (&[from], &[to]) => return vec![(from, to)],
            _ if olds.len().min(news.len()) > MOST_RIMS => {
                return self.halve(olds, news).iter().flat_map(|[olds, news]| self.pair(olds, news)).collect();
            }
            _ => {}
        }
        let costs_to = |&to: &usize| {
            let places = self.new[to].places(self.map);
            olds.iter().map(|&from| self.cost(&self.old[from], &places)).collect()
        };
        let costs: Vec<Vec<f64>> = news.iter().map(costs_to).collect();
        let cost = |from: usize, to: usize| costs.get(to).and_then(|row| row.get(from)).copied().unwrap_or(0.0);

        // The shorter list is padded with partners that cost nothing, and begins with the nearest.
        let count = olds.len().max(news.len());
        let mut free: Vec<usize> = (0..count).collect();
        let mut partners: Vec<usize> = Vec::new();
        for to in 0..count {
            let nearest = (0..free.len()).min_by(|&a, &b| cost(free[a], to).total_cmp(&cost(free[b], to)));
            partners.extend(nearest.map(|index| free.swap_remove(index)));
        }
        for _ in 0..MOST_ROUNDS {
            let mut settled = true;
            for (a, b) in (0..count).flat_map(|a| (0..a).map(move |b| (a, b))) {
                if cost(partners[b], a) + cost(partners[a], b) < cost(partners[a], a) + cost(partners[b], b) {
                    partners.swap(a, b);
                    settled = false;
                }
            }
            if settled {
                break;
            }
        }
        partners.into_iter().zip(news).filter_map(|(from, &to)| Some((*olds.get(from)?, to))).collect()
    }

    /// Divides the boundaries at the widest gap near the middle of their places, which seldom parts a pair.
    fn halve(&self, olds: &[usize], news: &[usize]) -> [[Vec<usize>; 2]; 2] {
        let along = |places: &BTreeMap<Side, Point>| places.values().map(|p| p.to_vec2().dot(SLANT)).sum::<f64>();
        let olds = olds.iter().map(|&from| (along(&self.old[from]), 0, from));
        let news = news.iter().map(|&to| (along(&self.new[to].places(self.map)), 1, to));
        let mut boundaries: Vec<(f64, usize, usize)> = olds.chain(news).collect();
        boundaries.sort_by(|a, b| a.0.total_cmp(&b.0));
        let gap = |&cut: &usize| boundaries[cut].0 - boundaries[cut - 1].0;
        let cut = (boundaries.len() / 3..2 * boundaries.len() / 3).max_by(|a, b| gap(a).total_cmp(&gap(b)));
        let mut halves: [[Vec<usize>; 2]; 2] = Default::default();
        for (rank, &(_, age, index)) in boundaries.iter().enumerate() {
            halves[usize::from(Some(rank) >= cut)][age].push(index);
        }
        halves
    }

    fn cost(&self, old: &BTreeMap<Side, Point>, new: &BTreeMap<Side, Point>) -> f64 {
        let weight = |side: &Side| match self.map.curve(side.curve).segments[..] {
            [Segment::Line(..)] => STRAIGHT_WEIGHT,
            _ => 1.0,
        };
        old.iter().filter_map(|(side, place)| Some(weight(side) * place.distance_squared(*new.get(side)?))).sum()
    }
}
