//! Divides a picture into patches of nearly one tone, by merging regions (after Koepfler, López and Morel).
//!
//! Two neighbours merge when the squared error that it adds, for each pixel of the border that it removes,
//! is below a threshold. So faint ripples go, while a faint but broad area stays, as does a thin, strong line.

use super::Scene;
use crate::base::{Result, UnionFind, progress};
use crate::trace::raster::{Pixel, Raster, SIDES};
use crate::trace::tone::{self, Tone};

pub type PatchId = u32;

#[derive(Clone, Copy, Debug)]
pub struct Patch {
    /// Its tone well inside, where the neighbours do not blend in.
    pub tone: Tone,
    pub area: f32,
    perimeter: f32,
}

impl Patch {
    /// Its mean width, were it a long strip.
    pub fn thickness(&self) -> f32 {
        2.0 * self.area / self.perimeter.max(1.0)
    }
}

/// A region while it is merging.
#[derive(Clone, Copy)]
struct Region {
    mean: Tone,
    area: f32,
}

/// Two regions, the lesser first, and the length of their border.
#[derive(Clone, Copy)]
struct Contact {
    regions: [PatchId; 2],
    length: u32,
}

/// The patch of each pixel, and the patches.
pub fn divide(scene: &Scene<'_>, threshold: f32) -> Result<(Raster<PatchId>, Vec<Patch>)> {
    /// The threshold starts this many doublings lower, so that the likest neighbours merge first.
    const DOUBLINGS: i32 = 7;
    const LAST_PASSES: i32 = 4;
    let (mut ids, mut regions) = flood(scene);
    let mut contacts = contacts(&ids);
    let mut sets = UnionFind::new(regions.len());
    for pass in -DOUBLINGS..LAST_PASSES {
        progress::stage("finding the flat areas")?;
        tally(&mut contacts, &mut sets);
        let limit = threshold * 2.0_f32.powi(pass.min(0));
        for contact in &contacts {
            let [first, second] = contact.regions.map(|region| sets.find(region as usize));
            let (a, b) = (regions[first], regions[second]);
            let area = a.area + b.area;
            let error = a.area * b.area / area * tone::squared_distance(a.mean, b.mean);
            if first != second && error < limit * contact.length as f32 {
                let (keeper, other) = if a.area >= b.area { (first, second) } else { (second, first) };
                sets.join(keeper, other);
                regions[keeper] = Region { mean: tone::blend(a.mean, b.mean, b.area / area), area };
            }
        }
    }
    let roots = sets.into_roots();
    let (mut numbers, mut count) = (vec![0; roots.len()], 0);
    for region in (0..roots.len()).filter(|&region| roots[region] as usize == region) {
        numbers[region] = count;
        count += 1;
    }
    for id in &mut ids.cells {
        *id = numbers[roots[*id as usize] as usize];
    }
    let patches = describe(scene, &ids, count as usize);
    Ok((ids, patches))
}

/// The first regions: connected pixels that cannot be told from the first of them.
fn flood(scene: &Scene<'_>) -> (Raster<PatchId>, Vec<Region>) {
    const UNSEEN: PatchId = PatchId::MAX;
    let slack = (1.0 + scene.noise / 2.0).powi(2);
    let mut ids = scene.picture.filled(UNSEEN);
    let (mut regions, mut waiting) = (Vec::new(), std::collections::VecDeque::new());
    for seed in ids.pixels() {
        if ids[seed] != UNSEEN {
            continue;
        }
        let (first, id) = (scene.tone(seed), regions.len() as PatchId);
        let (mut excess, mut area) = (Tone::ZERO, 1_u32);
        ids[seed] = id;
        waiting.push_back(seed);
        while let Some(pixel) = waiting.pop_front() {
            for next in SIDES.map(|side| pixel + side) {
                if ids.get(next) == Some(UNSEEN) && tone::squared_distance(scene.tone(next), first) <= slack {
                    excess += scene.tone(next) - first;
                    area += 1;
                    ids[next] = id;
                    waiting.push_back(next);
                }
            }
        }
        regions.push(Region { mean: first + excess / area as f32, area: area as f32 });
    }
    (ids, regions)
}

fn contacts(ids: &Raster<PatchId>) -> Vec<Contact> {
    let mut contacts = Vec::new();
    for pixel in ids.pixels() {
        for step in [Pixel(1, 0), Pixel(0, 1)] {
            if let Some(other) = ids.get(pixel + step).filter(|&other| other != ids[pixel]) {
                contacts.push(Contact { regions: [ids[pixel], other], length: 1 });
            }
        }
    }
    contacts
}

/// Leaves one contact for each pair of regions that are still apart.
fn tally(contacts: &mut Vec<Contact>, sets: &mut UnionFind) {
    contacts.retain_mut(|contact| {
        let [a, b] = contact.regions.map(|region| sets.find(region as usize) as PatchId);
        contact.regions = [a.min(b), a.max(b)];
        a != b
    });
    contacts.sort_unstable_by_key(|contact| u64::from(contact.regions[0]) << 32 | u64::from(contact.regions[1]));
    contacts.dedup_by(|later, kept| {
        let is_same = later.regions == kept.regions;
        if is_same {
            kept.length += later.length;
        }
        is_same
    });
}

fn describe(scene: &Scene<'_>, ids: &Raster<PatchId>, count: usize) -> Vec<Patch> {
    /// The say that a pixel has in its patch's tone: on the rim, just inside it, and [`DEEP`] inside.
    const WEIGHTS: [f64; 3] = [0.001, 0.1, 1.0];
    const DEEP: i32 = 3;
    #[derive(Clone, Default)]
    struct Sums {
        tone: [f64; 4],
        weight: f64,
        area: u32,
        perimeter: u32,
    }
    let mut sums = vec![Sums::default(); count];
    for pixel in ids.pixels() {
        let strangers =
            |reach: i32| SIDES.iter().filter(|&&side| ids.get(pixel + side * reach) != Some(ids[pixel])).count();
        let exposed = strangers(1);
        let weight = WEIGHTS[if exposed > 0 { 0 } else { 1 + usize::from(strangers(DEEP) == 0) }];
        let sum = &mut sums[ids[pixel] as usize];
        for (total, part) in sum.tone.iter_mut().zip(scene.tone(pixel).to_array()) {
            *total += weight * f64::from(part);
        }
        sum.weight += weight;
        sum.area += 1;
        sum.perimeter += exposed as u32;
    }
    let patch = |sum: Sums| Patch {
        tone: Tone::new(sum.tone.map(|total| (total / sum.weight) as f32)),
        area: sum.area as f32,
        perimeter: sum.perimeter as f32,
    };
    sums.into_iter().map(patch).collect()
}
