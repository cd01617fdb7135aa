//! Tells the patches that are part of the picture from the fringes that antialiasing and ringing leave.
//!
//! A thick patch is real. A thin one is real only if no blend of the real patches beside it explains it.

use smallvec::SmallVec;

use super::Scene;
use super::palette::Palette;
use super::patches::{Patch, PatchId};
use crate::base::{Result, progress};
use crate::trace::borders::Label;
use crate::trace::raster::{AROUND, Pixel, Raster};
use crate::trace::tone::{self, Tone};

/// The patches, and the colours of the real ones.
pub struct Mosaic {
    pub ids: Raster<PatchId>,
    pub patches: Vec<Patch>,
    /// For each patch. A fringe has none.
    pub labels: Vec<Option<Label>>,
    pub palette: Palette,
}

/// A real patch near some pixel.
#[derive(Clone, Copy)]
pub struct Neighbour {
    pub id: PatchId,
    pub tone: Tone,
    pub squared_distance: i32,
}

impl Mosaic {
    /// Colours the thick patches. All others are fringes so far.
    pub fn new(scene: &Scene<'_>, ids: Raster<PatchId>, patches: Vec<Patch>) -> Self {
        let mut order: Vec<usize> = (0..patches.len()).collect();
        let sureness = |id: usize| patches[id].area * patches[id].thickness();
        order.sort_by(|&a, &b| sureness(b).total_cmp(&sureness(a)));
        let (mut labels, mut palette) = (vec![None; patches.len()], Palette::default());
        for (rank, id) in order.into_iter().enumerate() {
            let patch = patches[id];
            if rank == 0 || patch.thickness() > scene.fringe_width {
                labels[id] = Some(palette.admit(patch.tone, patch.area, scene.tone_slack(patch.thickness())));
            }
        }
        Self { ids, patches, labels, palette }
    }

    pub fn label_at(&self, pixel: Pixel) -> Option<Label> {
        self.labels[self.ids[pixel] as usize]
    }

    pub fn tone_at(&self, pixel: Pixel) -> Tone {
        self.patches[self.ids[pixel] as usize].tone
    }

    /// The few nearest real patches within `reach` of a pixel, nearest first.
    pub fn neighbours(&self, pixel: Pixel, reach: i32) -> SmallVec<[Neighbour; 8]> {
        const MOST: usize = 5;
        let mut found: SmallVec<[Neighbour; 8]> = SmallVec::new();
        for y in (pixel.1 - reach).max(0)..(pixel.1 + reach + 1).min(self.ids.height) {
            for x in (pixel.0 - reach).max(0)..(pixel.0 + reach + 1).min(self.ids.width) {
                let id = self.ids[Pixel(x, y)];
                if self.labels[id as usize].is_none() {
                    continue;
                }
                let squared_distance = (x - pixel.0).pow(2) + (y - pixel.1).pow(2);
                match found.iter_mut().find(|known| known.id == id) {
                    Some(known) => known.squared_distance = known.squared_distance.min(squared_distance),
                    None => found.push(Neighbour { id, tone: self.patches[id as usize].tone, squared_distance }),
                }
            }
        }
        found.sort_by_key(|neighbour| neighbour.squared_distance);
        found.truncate(MOST);
        found
    }

    /// Colours the thin patches that are lines or dots. The most striking come first, since each may
    /// explain the fringes beside it.
    pub fn find_details(&mut self, scene: &Scene<'_>) -> Result<()> {
        progress::stage("finding thin lines")?;
        let mut thin: Vec<Pixel> = self.ids.pixels().filter(|&pixel| self.label_at(pixel).is_none()).collect();
        thin.sort_by_key(|&pixel| self.ids[pixel]);
        let mut striking: Vec<(f32, &[Pixel])> = thin
            .chunk_by(|&a, &b| self.ids[a] == self.ids[b])
            .map(|pixels| (self.surprise(scene, pixels), pixels))
            .filter(|&(surprise, _)| surprise > 0.0)
            .collect();
        striking.sort_by(|a, b| b.0.total_cmp(&a.0));
        progress::stage("finding thin lines")?;
        for (_, pixels) in striking {
            let surprise = self.surprise(scene, pixels);
            if surprise > 0.0 {
                self.color_detail(scene, pixels, surprise);
            }
        }
        Ok(())
    }

    /// By how much more than noise a patch's pixels differ, on average, from every blend of their neighbours.
    fn surprise(&self, scene: &Scene<'_>, pixels: &[Pixel]) -> f32 {
        let off_blend = if scene.is_lossy { tone::off_smeared_blend } else { tone::off_blend };
        let of_pixel = |&pixel: &Pixel| {
            let (own, neighbours) = (scene.tone(pixel), self.neighbours(pixel, scene.reach));
            let (mut least, mut contrast) = (255.0_f32.powi(2), 0.0_f32);
            for (index, first) in neighbours.iter().enumerate() {
                for second in &neighbours[index..] {
                    least = least.min(off_blend(own, first.tone, second.tone));
                    contrast = contrast.max(tone::squared_distance(first.tone, second.tone));
                }
            }
            least.sqrt() - scene.ringing(contrast.sqrt())
        };
        pixels.iter().map(of_pixel).sum::<f32>() / pixels.len() as f32
    }

    /// Gives a thin patch a colour of the palette, which its pixels may show diluted, or else its own.
    fn color_detail(&mut self, scene: &Scene<'_>, pixels: &[Pixel], surprise: f32) {
        /// A line that covers less of its pixels than this is taken for a paler colour. One that is wide
        /// enough to fill them has its own colour, or nearly.
        const LEAST_COVER: f32 = 0.22;
        const FULL_COVER: f32 = 0.85;
        /// What it counts against a colour, in levels, if none of it shows.
        const DILUTION_COST: f32 = 12.0;
        /// A patch that is smaller than this makes a new colour only if it is this striking.
        const FEW_PIXELS: usize = 8;
        const STRIKING: f32 = 40.0;
        let id = self.ids[pixels[0]] as usize;
        let patch = self.patches[id];
        let middle = pixels[pixels.len() / 2];
        let neighbours = self.neighbours(middle, scene.reach);
        let is_thick = |near: &&Neighbour| self.patches[near.id as usize].thickness() > scene.fringe_width;
        let mut grounds: Vec<Tone> = neighbours.iter().filter(is_thick).take(3).map(|near| near.tone).collect();
        let is_narrow = !scene.is_aliased && grounds.iter().any(|&ground| is_narrow(scene, middle, ground, patch.tone));
        if let [first, second, ..] = grounds[..] {
            grounds.push(tone::blend(first, second, 0.5));
        }
        let least_cover = if is_narrow { LEAST_COVER } else { FULL_COVER };
        let cost_of = |color: Tone| {
            let diluted = |&ground: &Tone| {
                let cover = tone::share(patch.tone, ground, color).max(least_cover);
                tone::distance(patch.tone, tone::blend(ground, color, cover)) + DILUTION_COST * (1.0 - cover)
            };
            grounds.iter().map(diluted).fold(tone::distance(patch.tone, color), f32::min)
        };
        // A line that goes on from one already found is likely to have its colour.
        let is_beside = |label: Label| {
            neighbours.iter().any(|near| self.labels[near.id as usize] == Some(label) && !is_thick(&near))
        };
        let costs = self
            .palette
            .tones()
            .map(|(label, color)| (label, cost_of(color) - if is_beside(label) { DILUTION_COST } else { 0.0 }));
        let best = costs.min_by(|a, b| a.1.total_cmp(&b.1));
        let slack = scene.tone_slack(patch.thickness()) + DILUTION_COST;
        if let Some((label, _)) = best.filter(|&(_, cost)| cost < slack) {
            self.labels[id] = Some(label);
            self.patches[id].tone = self.palette.tone(label);
        } else if pixels.len() >= FEW_PIXELS || surprise > STRIKING {
            self.labels[id] = Some(self.palette.admit(patch.tone, patch.area, 0.0));
        }
    }
}

/// Whether the line of tone `line` on `ground` at a pixel is too narrow to be sure of filling any pixel.
fn is_narrow(scene: &Scene<'_>, pixel: Pixel, ground: Tone, line: Tone) -> bool {
    let cover = |pixel: Pixel| tone::share(scene.space.tone(scene.picture.clamped(pixel)), ground, line);
    let width_along = |step: Pixel| {
        // The line ends where the ground shows, or the cover rises again for something else.
        let side = |step: Pixel| {
            let (mut sum, mut last) = (0.0, 1.0);
            for here in (1..=scene.reach + 1).map(|steps| cover(pixel + step * steps)) {
                last = here.min(last);
                sum += last;
            }
            sum
        };
        (1.0 + side(step) + side(step * -1)) * step.to_vec2().length() as f32
    };
    AROUND[..4].iter().any(|&step| width_along(step) < 1.1 + scene.edge_width.max(1.15))
}
