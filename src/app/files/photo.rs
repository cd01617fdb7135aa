//! Showing a bitmap.

use egui::ColorImage;

use crate::trace::Bitmap;

/// The bitmap, made smaller if it has a side of more than `longest_side` pixels.
pub fn image_of(bitmap: &Bitmap, longest_side: usize) -> ColorImage {
    let (size, pixels) = bitmap.thumbnail(longest_side);
    ColorImage::from_rgba_premultiplied(size, pixels.as_flattened())
}
