//! Windows metafiles: WMF with any of its headers or inside a Write file, EMF and EMF+.
//!
//! `wmf` and `emf` decode records and play them on the one device context in `gdi`; `plus` has the
//! state of GDI+ instead. All three draw on a `canvas`, which counts what was approximated, and a
//! `budget` holds the file to the limits. A damaged record is reported and passed over.

mod budget;
mod canvas;
mod clip;
mod clipboard;
mod dashes;
mod emf;
mod fields;
mod figures;
mod gdi;
mod hatch;
mod lettering;
mod pixels;
mod plus;
#[cfg(test)]
mod tests;
mod wmf;
mod wri;
mod write;

use budget::Budget;
pub use write::{write_emf, write_wmf};

use super::Bitmaps;
use crate::base::Result;
use crate::picture::Picture;

/// Whether unpacked bytes start like a metafile of any kind.
pub fn recognises(bytes: &[u8]) -> bool {
    emf::recognises(bytes) || wmf::recognises(bytes) || wri::recognises(bytes) || clipboard::recognises(bytes)
}

/// Plays a metafile of any kind.
pub fn read_with(bytes: &[u8], bitmaps: Bitmaps) -> Result<Picture> {
    let mut budget = Budget::default();
    budget.bitmaps = bitmaps;
    read_within(bytes, &mut budget)
}

#[cfg(test)]
pub fn read(bytes: &[u8]) -> Result<Picture> {
    read_with(bytes, Bitmaps::Skip)
}

fn read_within(bytes: &[u8], budget: &mut Budget) -> Result<Picture> {
    if emf::recognises(bytes) {
        emf::read(bytes, 0, None, budget)
    } else if wmf::recognises(bytes) {
        wmf::read(bytes, budget)
    } else if wri::recognises(bytes) {
        wri::read(bytes, budget)
    } else {
        clipboard::read(bytes, budget)
    }
}
