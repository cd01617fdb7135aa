//! The pixels of a PDF's images.

use hayro_interpret::{Image, ImageData, LumaData, Paint};

use crate::base::limits;
use crate::trace::Bitmap;

/// `None` if the image is damaged or has too many pixels.
pub fn decode(image: &Image<'_, '_>) -> Option<Bitmap> {
    limits::PIXELS.check(image.width() as usize * image.height() as usize).ok()?;
    let mut bitmap = None;
    match image {
        Image::Raster(raster) => raster.with_rgba(|colors, alpha| bitmap = masked(&colors, alpha.as_ref()), None),
        Image::Stencil(stencil) => stencil.with_stencil(|mask, paint| bitmap = stencilled(&mask, paint), None),
    }
    bitmap
}

/// The mask need not have the image's size.
fn masked(colors: &ImageData, mask: Option<&LumaData>) -> Option<Bitmap> {
    let (width, height) = (colors.width() as usize, colors.height() as usize);
    let alpha = |index: usize| {
        let mask = mask?;
        let (x, y) = (index % width * mask.width as usize / width, index / width * mask.height as usize / height);
        mask.data.get(y * mask.width as usize + x).copied()
    };
    let (data, channels) = match colors {
        ImageData::Rgb(rgb) => (&rgb.data, 3),
        ImageData::Luma(luma) => (&luma.data, 1),
    };
    let pixel = |(index, levels): (usize, &[u8])| {
        [levels[0], levels[channels / 2], levels[channels - 1], alpha(index).unwrap_or(u8::MAX)]
    };
    Bitmap::from_rgba(width, data.chunks_exact(channels).take(width * height).enumerate().map(pixel)).ok()
}

fn stencilled(mask: &LumaData, paint: &Paint<'_>) -> Option<Bitmap> {
    let Paint::Color(color) = paint else { return None };
    let [r, g, b, a] = color.to_rgba().to_rgba8();
    let pixel = |&cover: &u8| [r, g, b, (u16::from(a) * u16::from(cover) / 255) as u8];
    Bitmap::from_rgba(mask.width as usize, mask.data.iter().map(pixel)).ok()
}
