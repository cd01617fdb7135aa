//! Giving specks to their neighbours.

use std::cmp::Reverse;
use std::collections::{BTreeMap, BinaryHeap};

use super::{borders, repainted};
use crate::base::{Result, UnionFind, progress};
use crate::picture::{Coverage, Shape};

/// Gives each region smaller than `min_area` to the neighbour that it borders most, smallest
/// first, so that specks which together are large enough survive. A speck with no neighbour goes;
/// the number of those is returned too.
pub fn absorb_specks(coverage: Coverage, min_area: f64) -> Result<(Coverage, usize)> {
    progress::stage("removing specks")?;
    let regions = coverage.regions();
    let mut patches = Patches::new(&coverage);
    // Areas are positive, so their bits sort as they do.
    let entry = |area: f64, index: usize| Reverse((area.to_bits(), index));
    let mut queue: BinaryHeap<_> = patches.areas.iter().enumerate().map(|(index, &area)| entry(area, index)).collect();
    // A region of just the least area stays, whichever way its corners were rounded.
    let is_speck = |area: f64| area < min_area * (1.0 - 1e-6);
    while let Some(Reverse((bits, speck))) = queue.pop() {
        let area = patches.areas[speck];
        if patches.groups.find(speck) != speck || area.to_bits() != bits || !is_speck(area) {
            continue;
        }
        let neighbours = patches.neighbours(speck);
        let Some((&keeper, _)) = neighbours.iter().max_by(|a, b| a.1.total_cmp(b.1)) else { continue };
        // The speck also joins up all its other neighbours of its new colour.
        let alike = neighbours.into_keys().filter(|&n| n != keeper && regions[n].fill == regions[keeper].fill);
        alike.chain([speck]).for_each(|other| patches.join(keeper, other));
        queue.push(entry(patches.areas[keeper], keeper));
    }
    let leaders: Vec<_> = (0..regions.len()).map(|index| patches.groups.find(index)).collect();
    let paints: Vec<_> = leaders.iter().map(|&l| (!is_speck(patches.areas[l])).then_some(regions[l].color())).collect();
    let lone = paints.iter().filter(|paint| paint.is_none()).count();
    Ok((repainted(coverage, &paints)?, lone))
}

/// Regions as they grow together. A patch's figures are kept under its leader.
struct Patches {
    groups: UnionFind,
    areas: Vec<f64>,
    borders: Vec<Vec<(usize, f64)>>,
}

impl Patches {
    fn new(coverage: &Coverage) -> Self {
        let areas: Vec<_> = coverage.regions().iter().map(Shape::area).collect();
        let mut patches = Self { groups: UnionFind::new(areas.len()), borders: vec![Vec::new(); areas.len()], areas };
        for border in borders(coverage) {
            let [a, b] = border.regions;
            patches.borders[a].push((b, border.length));
            patches.borders[b].push((a, border.length));
        }
        patches
    }

    /// The length of a patch's border with each neighbouring patch.
    fn neighbours(&mut self, patch: usize) -> BTreeMap<usize, f64> {
        let mut lengths = BTreeMap::new();
        for &(region, length) in &self.borders[patch] {
            *lengths.entry(self.groups.find(region)).or_default() += length;
        }
        lengths.remove(&patch);
        self.borders[patch] = lengths.clone().into_iter().collect();
        lengths
    }

    fn join(&mut self, keeper: usize, other: usize) {
        self.groups.join(keeper, other);
        self.areas[keeper] += self.areas[other];
        let mut borders = std::mem::take(&mut self.borders[other]);
        if borders.len() > self.borders[keeper].len() {
            std::mem::swap(&mut borders, &mut self.borders[keeper]);
        }
        self.borders[keeper].extend(borders);
    }
}
