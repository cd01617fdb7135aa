//! Traces a picture into areas of flat colour.
//!
//! The picture is divided into `patches`. `sorting` tells the real ones from fringes and makes the `palette`,
//! and `unmixing` shares out the fringes. The borders are then placed by the blends in the pixels along them.

mod palette;
mod patches;
mod sorting;
mod unmixing;

use super::borders::{self, Blends, Label};
use super::raster::{Pixel, Raster};
use super::survey::Survey;
use super::tone::{self, Premultiplied, Tone, ToneSpace};
use super::{Background, Options, Source, Tracing};
use crate::base::{Result, progress};
pub use palette::MOST_COLORS;
use sorting::Mosaic;

/// A picture in which more colours are found has shading, and is reduced to so many.
const MOST_FLAT_COLORS: usize = 64;
/// A picture with more than so many colours, and this share of its pixels on fringes, is a photograph.
const PHOTOGRAPH_COLORS: usize = 16;
const PHOTOGRAPH_FRINGES: f32 = 0.22;
/// The colours that a photograph is reduced to.
const POSTER_COLORS: usize = 32;
/// The least threshold for merging the patches of a photograph, and its smallest speck in pixels.
const PHOTOGRAPH_THRESHOLD: f32 = 400.0;
const PHOTOGRAPH_SPECK: f64 = 24.0;

/// The threshold for merging the patches of a clean picture, and what each unit of the noise's variance adds.
/// Its square root is the least contrast at which a line one pixel wide is kept.
const CLEAN_THRESHOLD: f32 = 20.0;
const NOISE_THRESHOLD: f32 = 24.0;
/// The smallest spot that is kept in a clean picture, in pixels.
const CLEAN_SPECK: f64 = 4.0;
/// A difference of tone that does not show in a thin line.
const UNSEEN_DIFFERENCE: f32 = 8.0;
/// The tolerance of a sample on an antialiased edge, and on a stepped or ragged one.
const TOLERANCE: f64 = 0.6;
const ROUGH_TOLERANCE: f64 = 1.1;

/// The picture, and what its noise and softness allow.
struct Scene<'a> {
    picture: &'a Raster<Premultiplied>,
    space: ToneSpace,
    noise: f32,
    /// Its chroma is smeared and its edges ring.
    is_lossy: bool,
    /// Its edges have no blends.
    is_aliased: bool,
    /// Over how many pixels an edge changes.
    edge_width: f32,
    /// The thickest that a fringe can be.
    fringe_width: f32,
    /// How far from a pixel of a fringe the patches that blend in it can be.
    reach: i32,
}

impl<'a> Scene<'a> {
    fn new(source: &'a Source<'_>) -> Self {
        /// A measured noise above this is not just rounding.
        const LOSSY_NOISE: f32 = 1.0;
        /// The least noise that a lossy picture is taken to have, and how far its chroma is trusted.
        const LEAST_LOSSY_NOISE: f32 = 2.0;
        const LOSSY_CHROMA_WEIGHT: f32 = 0.4;
        let Survey { noise, edge_width, is_aliased, .. } = source.survey;
        let is_lossy = source.is_lossy || noise > LOSSY_NOISE;
        // A line one pixel wide can touch two, and a JPEG's chroma comes in pairs of pixels.
        let fringe_width = edge_width + if is_lossy { 1.5 } else { 1.05 };
        Self {
            picture: &source.picture,
            space: ToneSpace::new(if is_lossy { LOSSY_CHROMA_WEIGHT } else { 1.0 }),
            noise: if is_lossy { noise.max(LEAST_LOSSY_NOISE) } else { noise },
            is_lossy,
            is_aliased,
            edge_width,
            fringe_width,
            reach: fringe_width.ceil() as i32,
        }
    }

    #[inline]
    fn tone(&self, pixel: Pixel) -> Tone {
        self.space.tone(self.picture[pixel])
    }

    /// How far the tone of a patch of some thickness may be from its true colour. Its rim is blended, and smeared
    /// by a JPEG; any stronger noise is grain, which averages out.
    fn tone_slack(&self, thickness: f32) -> f32 {
        2.0 + (3.0 + 10.0 * self.noise.min(2.5)) / thickness.max(2.0)
    }

    /// How far a pixel beside an edge of some contrast may be from a true blend: by three deviations of the
    /// noise, by the overshoot of sharpening or resampling, and by what nobody would see.
    fn ringing(&self, contrast: f32) -> f32 {
        3.0 * self.noise + 0.1 * contrast + UNSEEN_DIFFERENCE
    }
}

pub fn trace(source: &Source<'_>, options: &Options) -> Result<Tracing> {
    let scene = Scene::new(source);
    let threshold = (CLEAN_THRESHOLD + NOISE_THRESHOLD * scene.noise.powi(2)) / options.detail as f32;
    let (ids, patches) = patches::divide(&scene, threshold)?;
    let mut mosaic = Mosaic::new(&scene, ids, patches);

    let fringes = mosaic.patches.iter().zip(&mosaic.labels).filter(|(_, label)| label.is_none());
    let fringe_share = fringes.map(|(patch, _)| patch.area).sum::<f32>() / scene.picture.cells.len() as f32;
    let is_photograph = mosaic.palette.len() > PHOTOGRAPH_COLORS && fringe_share > PHOTOGRAPH_FRINGES;
    let is_shaded = is_photograph || mosaic.palette.len() > MOST_FLAT_COLORS;
    if is_photograph {
        let (ids, patches) = patches::divide(&scene, threshold.max(PHOTOGRAPH_THRESHOLD / options.detail as f32))?;
        mosaic = Mosaic::new(&scene, ids, patches);
    }
    let was_thick = mosaic.ids.map(|id| mosaic.labels[id as usize].is_some());
    if !is_photograph {
        mosaic.find_details(&scene)?;
    }
    let mut tracing = Tracing::default();
    let count = options.colors.unwrap_or(if is_photograph { POSTER_COLORS } else { MOST_FLAT_COLORS });
    if options.colors.is_none() && (is_shaded || mosaic.palette.len() > count) {
        tracing.remarks.push(format!("the picture has shading, so it was reduced to at most {count} flat colours"));
    }
    let reduced = mosaic.palette.reduce(count, !is_shaded);
    for label in mosaic.labels.iter_mut().flatten() {
        *label = reduced[usize::from(*label)];
    }

    progress::stage("unmixing the edges")?;
    mosaic.unmix_fringes(&scene);
    mosaic.settle_borders(&scene, &was_thick);
    mosaic.join_diagonals(&scene);
    let usual_speck = if is_photograph { PHOTOGRAPH_SPECK } else { CLEAN_SPECK + 2.0 * f64::from(scene.noise) };
    mosaic.remove_specks(source.speck.unwrap_or(usual_speck));

    let labels = mosaic.ids.map(|id| mosaic.labels[id as usize].unwrap_or_default());
    let dropped = (options.background == Background::Drop).then(|| commonest_on_frame(&labels));
    let is_rough = is_photograph || source.survey.is_aliased;
    let tolerance = if is_rough { ROUGH_TOLERANCE } else { TOLERANCE } / options.detail;
    for (label, rings) in
        borders::outlines(&labels, source.extent, &Edges { scene: &scene, mosaic: &mosaic, tolerance })?
    {
        let color = scene.space.color(mosaic.palette.tone(label));
        if color.a > 0 && Some(label) != dropped {
            tracing.areas.push((color, rings));
        }
    }
    Ok(tracing)
}

fn commonest_on_frame(labels: &Raster<Label>) -> Label {
    let mut counts = [0_usize; MOST_COLORS];
    let rows = (0..labels.width).flat_map(|x| [Pixel(x, 0), Pixel(x, labels.height - 1)]);
    let columns = (0..labels.height).flat_map(|y| [Pixel(0, y), Pixel(labels.width - 1, y)]);
    for pixel in rows.chain(columns) {
        counts[usize::from(labels[pixel])] += 1;
    }
    (0..MOST_COLORS).max_by_key(|&label| counts[label]).unwrap_or_default() as Label
}

/// The blends between patches.
struct Edges<'a> {
    scene: &'a Scene<'a>,
    mosaic: &'a Mosaic,
    /// Of a sample on a clean edge of full contrast.
    tolerance: f64,
}

impl Blends for Edges<'_> {
    fn share(&self, near: Pixel, far: Pixel, pixel: Pixel) -> f64 {
        tone::share(self.scene.tone(pixel), self.mosaic.tone_at(far), self.mosaic.tone_at(near)).into()
    }

    fn tolerance(&self, near: Pixel, far: Pixel) -> f64 {
        /// On the faintest edge the tolerance is about so many times that on the strongest.
        const MOST_DOUBT: f32 = 6.0;
        let tones = [near, far].map(|pixel| self.mosaic.tone_at(pixel));
        // What is no blend of the two is noise or a third colour, and as much again is likely to pass for a blend.
        let stray: f32 =
            [near, far].map(|pixel| tone::off_blend(self.scene.tone(pixel), tones[0], tones[1])).iter().sum();
        let doubt = (9.0 + 12.0 * self.scene.noise + 1.5 * stray.sqrt()) / tone::distance(tones[0], tones[1]).max(1.0);
        self.tolerance * f64::from(1.0_f32.hypot(doubt.min(MOST_DOUBT)))
    }
}
