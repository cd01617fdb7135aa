//! From a colour for each pixel to the outline of each colour.
//!
//! A crack is the side that two pixels of different colours share, and a border is a chain of cracks from
//! junction to junction, or a loop. Each border is fitted once, and serves the colours on both its sides.

use std::collections::BTreeMap;

use indexmap::IndexMap;
use rayon::prelude::*;
use rustc_hash::FxHashMap;

use super::fit::{self, Draft, Primitive, Sample, meeting_point};
use super::raster::{Pixel, Raster, SIDES};
use crate::base::{Result, progress};
use crate::geometry::{Path, Point, Vec2};

/// A colour's place in the palette.
pub type Label = u16;

/// What the picture shows at the cracks. Both methods take the pixels on the two sides of one.
pub trait Blends: Sync {
    /// How much of the colour of `near`, as against that of `far`, there is in `pixel`: from 0 to 1.
    fn share(&self, near: Pixel, far: Pixel, pixel: Pixel) -> f64;
    /// The tolerance of the crack's sample.
    fn tolerance(&self, near: Pixel, far: Pixel) -> f64;
}

/// The pixels around a corner, which has the number of the pixel to its lower right. A crack that
/// leaves by `SIDES[i]` has pixel `i` on its left and pixel `i + 1` on its right.
const AT_CORNER: [Pixel; 4] = [Pixel(0, -1), Pixel(0, 0), Pixel(-1, 0), Pixel(-1, -1)];

struct Border {
    /// The junctions at its ends, unless it is a loop.
    ends: Option<[Pixel; 2]>,
    /// Left and right. There is none beyond the picture.
    labels: [Option<Label>; 2],
    samples: Vec<Sample>,
}

/// The rings of each label, to be filled by the non-zero rule. The picture ends at the point `extent`,
/// which may be short of the far side of its last column and row.
pub fn outlines(labels: &Raster<Label>, extent: Point, blends: &impl Blends) -> Result<BTreeMap<Label, Vec<Path>>> {
    /// The work can be cancelled after so many borders.
    const BATCH: usize = 2000;
    progress::stage("following the borders")?;
    let (mut chains, mut loops): (Vec<_>, Vec<_>) =
        follow_all(labels, blends).into_iter().partition(|b| b.ends.is_some());
    let drafts: Vec<Draft> =
        chains.par_iter_mut().map(|chain| Draft::new(std::mem::take(&mut chain.samples))).collect();
    let junctions = place_junctions(&chains, &drafts, labels, extent);
    let mut paths = Vec::new();
    for (chains, drafts) in chains.chunks(BATCH).zip(drafts.chunks(BATCH)) {
        progress::stage("fitting curves")?;
        let finish = |(chain, draft): (&Border, &Draft)| Some(draft.finish(chain.ends?.map(|end| junctions[&end])));
        paths.par_extend(chains.par_iter().zip(drafts).filter_map(finish));
    }
    for loops in loops.chunks_mut(BATCH) {
        progress::stage("fitting curves")?;
        paths.par_extend(loops.par_iter_mut().map(|border| fit::closed(std::mem::take(&mut border.samples))));
    }
    Ok(rings(chains.iter().chain(&loops).zip(paths)))
}

fn follow_all(labels: &Raster<Label>, blends: &impl Blends) -> Vec<Border> {
    // For each corner, a bit for each crack that leaves it and is not yet part of a border.
    let mut cracks = Raster::from_fn(labels.width + 1, labels.height + 1, |corner| {
        let around = AT_CORNER.map(|step| labels.get(corner + step));
        (0..4).map(|side| u8::from(around[side] != around[(side + 1) % 4]) << side).sum::<u8>()
    });
    let is_junction = Raster::from_fn(cracks.width, cracks.height, |corner| {
        cracks[corner].count_ones() > 2 || (corner.0 % labels.width == 0 && corner.1 % labels.height == 0)
    });
    let mut borders = Vec::new();
    for from_junctions in [true, false] {
        for start in cracks.pixels() {
            while cracks[start] != 0 && is_junction[start] == from_junctions {
                let (mut corner, mut samples) = (start, Vec::new());
                let mut sides;
                // Each turn uses up a crack.
                loop {
                    let side = cracks[corner].trailing_zeros() as usize;
                    let [left, right] = [side, (side + 1) % 4].map(|index| corner + AT_CORNER[index]);
                    sides = [labels.get(left), labels.get(right)];
                    if !sides.contains(&None) {
                        samples.push(locate(labels, blends, left, right));
                    }
                    cracks[corner] &= !(1 << side);
                    corner = corner + SIDES[side];
                    cracks[corner] &= !(1 << ((side + 2) % 4));
                    if corner == start || is_junction[corner] {
                        break;
                    }
                }
                borders.push(Border { ends: from_junctions.then_some([start, corner]), labels: sides, samples });
            }
        }
    }
    borders
}

/// Where the true border crosses the line between the centres of two neighbouring pixels.
fn locate(labels: &Raster<Label>, blends: &impl Blends, near: Pixel, far: Pixel) -> Sample {
    let step = far - near;
    let share = |pixel: Pixel| blends.share(near, far, pixel);
    let (near_share, far_share) = (share(near), share(far));
    // A line one pixel thick has two borders. What its pixel lacks is on the side where less spills over.
    let own_part = |pixel: Pixel, behind: Pixel, spill: f64| {
        if labels.get(behind).is_none_or(|label| label == labels[pixel]) {
            return 1.0;
        }
        let spill_behind = blends.share(pixel, behind, behind);
        (spill_behind + 0.02) / (spill + spill_behind + 0.04)
    };
    let parts = [own_part(near, near - step, far_share), own_part(far, far + step, 1.0 - near_share)];
    let drop = near_share - far_share;
    let shift = if drop < 0.5 && near_share >= 0.5 && far_share < 0.5 && parts == [1.0; 2] {
        // The edge is soft, or slants steeply across these pixels: it is where the blend is even.
        (near_share - 0.5) / drop - 0.5
    } else {
        // A pixel's share is the area that the colour covers in it.
        far_share * parts[1] - (1.0 - near_share) * parts[0]
    };
    Sample::new(near.center() + (0.5 + shift) * step.to_vec2(), blends.tolerance(near, far))
}

/// Moves each junction from its corner of a pixel to where its borders meet.
fn place_junctions(
    chains: &[Border],
    drafts: &[Draft],
    labels: &Raster<Label>,
    extent: Point,
) -> FxHashMap<Pixel, Point> {
    const PULL: f64 = 0.05;
    /// In pixels.
    const FARTHEST: f64 = 2.0;
    let mut meeting: FxHashMap<Pixel, Vec<Primitive>> = FxHashMap::default();
    for (chain, draft) in chains.iter().zip(drafts) {
        for (end, &corner) in chain.ends.iter().flatten().enumerate() {
            meeting.entry(corner).or_default().extend(draft.primitive_at(end));
        }
    }
    let place = |(corner, primitives): (Pixel, Vec<Primitive>)| {
        let guess = corner.to_vec2().to_point();
        let shift: Vec2 = meeting_point(&primitives, guess, PULL) - guess;
        let point = guess + shift * (FARTHEST / shift.length()).min(1.0);
        // A junction on the frame stays on it.
        let within = |value: f64, index: i32, last: i32, most: f64| match index {
            0 => 0.0,
            _ if index == last => most,
            _ => value.clamp(0.0, most),
        };
        let x = within(point.x, corner.0, labels.width, extent.x);
        (corner, Point::new(x, within(point.y, corner.1, labels.height, extent.y)))
    };
    meeting.into_iter().map(place).collect()
}

/// Strings each label's borders into rings that have it on their left.
fn rings<'a>(borders: impl Iterator<Item = (&'a Border, Path)>) -> BTreeMap<Label, Vec<Path>> {
    let mut rings: BTreeMap<Label, Vec<Path>> = BTreeMap::new();
    let mut leaving: IndexMap<(Label, Pixel), Vec<(Path, Pixel)>> = IndexMap::new();
    for (border, path) in borders {
        let reversed = path.reversed();
        for (side, path) in [path, reversed].into_iter().enumerate() {
            match (border.labels[side], border.ends) {
                (Some(label), Some(ends)) => {
                    leaving.entry((label, ends[side])).or_default().push((path, ends[1 - side]))
                }
                (Some(label), None) => rings.entry(label).or_default().push(path),
                (None, _) => {}
            }
        }
    }
    // As many of a label's borders leave a junction as reach it, so a walk can only stop where it began.
    for (label, mut corner) in leaving.keys().copied().collect::<Vec<_>>() {
        let mut segments = Vec::new();
        while let Some((path, end)) = leaving.get_mut(&(label, corner)).and_then(Vec::pop) {
            segments.extend(path.segments.into_iter().filter(|segment| segment.start() != segment.end()));
            corner = end;
        }
        if !segments.is_empty() {
            rings.entry(label).or_default().push(Path { segments, closed: true });
        }
    }
    rings
}
