//! Reading a picture to trace.

use std::io::Cursor;

use image::{DynamicImage, ImageDecoder, ImageReader};

use crate::base::{Error, Result};

/// The width and height in pixels of a PNG or JPEG that can be read.
pub fn size(bytes: &[u8]) -> Result<(u32, u32)> {
    decode(bytes).map(|image| (image.width(), image.height()))
}

/// The picture the right way up, within the decoder's limit on memory.
pub fn decode(bytes: &[u8]) -> Result<DynamicImage> {
    let read = || -> image::ImageResult<_> {
        let mut decoder = ImageReader::new(Cursor::new(bytes)).with_guessed_format()?.into_decoder()?;
        image::Limits::default().reserve(decoder.total_bytes())?;
        let orientation = decoder.orientation()?;
        let mut image = DynamicImage::from_decoder(decoder)?;
        image.apply_orientation(orientation);
        Ok(image)
    };
    read().map_err(|cause| Error::new(format!("cannot be read as a PNG or JPEG: {cause}")))
}
