//! Colours as vectors, in which a blend of two colours lies on the line between them.

use wide::f32x4;

use crate::picture::Color;

/// Red, green and blue, each times alpha, and alpha.
pub type Premultiplied = [u8; 4];

/// Luma, two weighted chromas and alpha, all premultiplied. Between greys, distance is in levels of 255.
pub type Tone = f32x4;

/// The shares of red, green and blue in luma, as JPEG has them.
const LUMA: [f32; 3] = [0.299, 0.587, 0.114];
/// Blue and red less luma, over these, are JPEG's two chromas.
const CHROMA_SPANS: [f32; 2] = [1.772, 1.402];

#[derive(Clone, Copy, Debug)]
pub struct ToneSpace {
    chroma_weight: f32,
    /// The tone of one level of each channel.
    channels: [Tone; 4],
}

impl ToneSpace {
    pub fn new(chroma_weight: f32) -> Self {
        let [blue, red] = CHROMA_SPANS.map(|span| chroma_weight / span);
        let channel = |index: usize| {
            let own = |channel: usize| f32::from(u8::from(channel == index)) - LUMA[index];
            Tone::new([LUMA[index], own(2) * blue, own(0) * red, 0.0])
        };
        Self { chroma_weight, channels: [channel(0), channel(1), channel(2), Tone::new([0.0, 0.0, 0.0, 1.0])] }
    }

    #[inline]
    pub fn tone(&self, pixel: Premultiplied) -> Tone {
        let part = |index: usize| self.channels[index] * f32::from(pixel[index]);
        part(0) + part(1) + part(2) + part(3)
    }

    pub fn color(&self, tone: Tone) -> Color {
        /// An alpha this near to clear or opaque is taken for it.
        const ALPHA_SLACK: f32 = 6.0;
        let [luma, blue_chroma, red_chroma, alpha] = tone.to_array();
        let blue = luma + blue_chroma * CHROMA_SPANS[0] / self.chroma_weight;
        let red = luma + red_chroma * CHROMA_SPANS[1] / self.chroma_weight;
        let green = (luma - LUMA[0] * red - LUMA[2] * blue) / LUMA[1];
        let [r, g, b] = [red, green, blue].map(|level| (level * 255.0 / alpha.max(1.0)).round() as u8);
        let a = match alpha {
            ..ALPHA_SLACK => 0,
            _ if alpha > 255.0 - ALPHA_SLACK => 255,
            _ => alpha.round() as u8,
        };
        Color { r, g, b, a }
    }
}

#[inline]
pub fn dot(a: Tone, b: Tone) -> f32 {
    (a * b).reduce_add()
}

#[inline]
pub fn squared_distance(a: Tone, b: Tone) -> f32 {
    dot(a - b, a - b)
}

#[inline]
pub fn distance(a: Tone, b: Tone) -> f32 {
    squared_distance(a, b).sqrt()
}

/// How much of `to` there is, from 0 to 1, in the blend of `from` and `to` that is nearest to `tone`.
#[inline]
pub fn share(tone: Tone, from: Tone, to: Tone) -> f32 {
    (dot(tone - from, to - from) / squared_distance(from, to).max(1e-6)).clamp(0.0, 1.0)
}

#[inline]
pub fn blend(from: Tone, to: Tone, share: f32) -> Tone {
    from + (to - from) * share
}

/// The squared distance from the nearest blend of two tones.
#[inline]
pub fn off_blend(tone: Tone, from: Tone, to: Tone) -> f32 {
    squared_distance(tone, blend(from, to, share(tone, from, to)))
}

/// The same where luma and chroma may blend by different shares, as they do at an edge in a JPEG.
pub fn off_smeared_blend(tone: Tone, from: Tone, to: Tone) -> f32 {
    let parts = [Tone::new([1.0, 0.0, 0.0, 1.0]), Tone::new([0.0, 1.0, 1.0, 0.0])];
    parts.into_iter().map(|part| off_blend(tone * part, from * part, to * part)).sum()
}
