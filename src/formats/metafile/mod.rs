//! Windows metafiles.
#![allow(unused_variables)]

use super::{Artwork, Notes, Picture};
use crate::base::Result;

/// Whether unpacked bytes start like a metafile of any kind.
pub fn recognises(bytes: &[u8]) -> bool {
    false
}
pub fn read(bytes: &[u8]) -> Result<Picture> {
    todo!()
}
pub fn write_wmf(artwork: &Artwork, tolerance: f64, notes: &mut Notes) -> Result<Vec<u8>> {
    todo!()
}
pub fn write_emf(artwork: &Artwork, tolerance: f64, notes: &mut Notes) -> Result<Vec<u8>> {
    todo!()
}
