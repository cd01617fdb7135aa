//! Gives every pixel to a real patch, so that thin lines are whole and no speck is left.

use rustc_hash::FxHashMap;

use super::Scene;
use super::patches::PatchId;
use super::sorting::{Mosaic, Neighbour};

use crate::trace::raster::{AROUND, Pixel, Raster, SIDES};
use crate::trace::tone::{self, Tone};

impl Mosaic {
    /// Gives each pixel of a fringe to the patch that has the greater share in it.
    pub fn unmix_fringes(&mut self, scene: &Scene<'_>) {
        let fringe = self.ids.pixels().filter(|&pixel| self.label_at(pixel).is_none());
        let owners: Vec<_> = fringe.map(|pixel| (pixel, self.owner(scene, pixel))).collect();
        let mut orphans = Vec::new();
        for (pixel, owner) in owners {
            match owner {
                Some(id) => self.ids[pixel] = id,
                None => orphans.push(pixel),
            }
        }
        // Pixels far from every real patch follow a neighbour. There is a real patch, so each sweep places some.
        while !orphans.is_empty() {
            orphans.retain(|&pixel| {
                let mut beside = SIDES.iter().map(|&side| pixel + side);
                let placed = beside.find(|&other| self.ids.contains(other) && self.label_at(other).is_some());
                if let Some(other) = placed {
                    self.ids[pixel] = self.ids[other];
                }
                placed.is_none()
            });
            orphans.reverse();
        }
    }

    fn owner(&self, scene: &Scene<'_>, pixel: Pixel) -> Option<PatchId> {
        let (own, neighbours) = (scene.tone(pixel), self.neighbours(pixel, scene.reach));
        // Near a junction several pairs may explain a pixel. The nearer patches are the likelier.
        let distance_cost = 6.0 + 2.0 * scene.noise.powi(2);
        let mut best: Option<(f32, Neighbour, Neighbour)> = None;
        for (index, &first) in neighbours.iter().enumerate() {
            for &second in &neighbours[index + 1..] {
                let remoteness = (first.squared_distance + second.squared_distance) as f32;
                let cost = tone::off_blend(own, first.tone, second.tone) + distance_cost * remoteness;
                if best.is_none_or(|(least, ..)| cost < least) {
                    best = Some((cost, first, second));
                }
            }
        }
        let Some((_, first, second)) = best else { return neighbours.first().map(|only| only.id) };
        let (major, minor) =
            if tone::share(own, first.tone, second.tone) < 0.5 { (first, second) } else { (second, first) };
        Some(if is_on_ridge(scene, pixel, major.tone, minor.tone) { minor.id } else { major.id })
    }

    /// Moves the pixels along the borders of thick patches to the side that they look like, or, where noise
    /// leaves that in doubt, to the side that surrounds them (iterated conditional modes).
    pub fn settle_borders(&mut self, scene: &Scene<'_>, was_thick: &Raster<bool>) {
        const SWEEPS: usize = 3;
        // What each neighbour of the same colour is worth, in squared distance of tone.
        let cohesion = 1.0 + 2.0 * scene.noise.powi(2);
        for _ in 0..SWEEPS {
            for pixel in self.ids.pixels().filter(|&pixel| was_thick[pixel]) {
                let own = self.ids[pixel];
                let beside = SIDES.map(|side| self.ids.clamped(pixel + side));
                if beside == [own; 4] {
                    continue;
                }
                let around = AROUND.map(|step| self.labels[self.ids.clamped(pixel + step) as usize]);
                let cost = |id: PatchId| {
                    let friends = around.iter().filter(|&&label| label == self.labels[id as usize]).count();
                    tone::squared_distance(scene.tone(pixel), self.patches[id as usize].tone)
                        - cohesion * friends as f32
                };
                self.ids[pixel] =
                    beside.into_iter().fold(own, |best, id| if cost(id) < cost(best) { id } else { best });
            }
        }
    }

    /// Where a thin line passes from pixel to pixel by a corner alone, gives it one of the two pixels beside.
    pub fn join_diagonals(&mut self, scene: &Scene<'_>) {
        /// Of the 16 pixels around the corner, a thin line has at most so many.
        const THIN: usize = 6;
        for corner in self.ids.pixels().filter(|pixel| pixel.0 > 0 && pixel.1 > 0) {
            let block = [Pixel(-1, -1), Pixel(0, -1), Pixel(0, 0), Pixel(-1, 0)].map(|step| corner + step);
            for turn in 0..2 {
                let (line, beside) = ([block[turn], block[turn + 2]], [block[turn + 1], block[(turn + 3) % 4]]);
                if self.ids[line[0]] == self.ids[beside[0]] {
                    continue;
                }
                let label = self.label_at(line[0]);
                if self.label_at(line[1]) != label || beside.iter().any(|&pixel| self.label_at(pixel) == label) {
                    continue;
                }
                let square = (-2..2).flat_map(|y| (-2..2).map(move |x| corner + Pixel(x, y)));
                if square.filter(|&pixel| self.labels[self.ids.clamped(pixel) as usize] == label).count() <= THIN {
                    let cover = |pixel| tone::share(scene.tone(pixel), self.tone_at(pixel), self.tone_at(line[0]));
                    let fuller = if cover(beside[0]) >= cover(beside[1]) { beside[0] } else { beside[1] };
                    self.ids[fuller] = self.ids[line[0]];
                }
            }
        }
    }

    /// Gives each area of one colour that has fewer pixels than `smallest` to the neighbour that it borders most.
    pub fn remove_specks(&mut self, smallest: f64) {
        let labels = self.ids.map(|id| self.labels[id as usize]);
        let mut specks: Vec<Vec<Pixel>> = Vec::new();
        let mut is_speck = labels.filled(false);
        labels.components(
            &SIDES,
            |_| true,
            |members| {
                if (members.len() as f64) < smallest {
                    for &pixel in members {
                        is_speck[pixel] = true;
                    }
                    specks.push(members.to_vec());
                }
            },
        );
        // A speck among specks waits until one of them has been given away.
        let mut waiting = usize::MAX;
        while specks.len() < waiting {
            waiting = specks.len();
            specks.retain(|speck| {
                let mut borders: FxHashMap<PatchId, usize> = FxHashMap::default();
                for other in speck.iter().flat_map(|&pixel| SIDES.map(|side| pixel + side)) {
                    if is_speck.get(other) == Some(false) {
                        *borders.entry(self.ids[other]).or_default() += 1;
                    }
                }
                let Some((heir, _)) = borders.into_iter().max_by_key(|&(id, length)| (length, id)) else { return true };
                for &pixel in speck {
                    (self.ids[pixel], is_speck[pixel]) = (heir, false);
                }
                false
            });
            specks.reverse();
        }
    }
}

/// Whether a pixel is the middle of a line of tone `line`, too thin to fill half of it, on `ground`.
fn is_on_ridge(scene: &Scene<'_>, pixel: Pixel, ground: Tone, line: Tone) -> bool {
    /// The thinnest line that is kept, in pixels.
    const THINNEST: f32 = 0.4;
    let cover = |pixel: Pixel| tone::share(scene.space.tone(scene.picture.clamped(pixel)), ground, line);
    let own = cover(pixel);
    let is_visible = own > THINNEST / 2.0 && own * tone::distance(ground, line) > scene.ringing(0.0);
    is_visible
        && [Pixel(1, 0), Pixel(0, 1)].into_iter().any(|across| {
            let [far_before, before, after, far_after] = [-2, -1, 1, 2].map(|steps| cover(pixel + across * steps));
            own >= before.max(after) && before + own + after >= THINNEST && far_before.max(far_after) < own / 3.0
        })
}
