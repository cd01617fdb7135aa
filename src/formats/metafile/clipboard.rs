//! Clipboard metafiles: the files of the Clipboard Viewer, and bare WMFs behind a METAFILEPICT
//! structure. Both come from 16-bit and from 32-bit Windows.

use super::budget::Budget;
use super::canvas::SCREEN_PIXEL;
use super::emf;
use super::fields::{Fields, Number, Played};
use super::gdi::MapMode;
use super::wmf::{self, Placement};
use crate::base::{Error, Result};
use crate::geometry::Vec2;
use crate::picture::Picture;

// Clipboard formats, each with the one that shows a program's private data in the same way.
const METAFILE_PICTURE: [usize; 2] = [3, 0x83];
const ENHANCED_METAFILE: [usize; 2] = [14, 0x8e];

pub fn recognises(bytes: &[u8]) -> bool {
    is_viewer_file(bytes) || picture_header(Fields::new(bytes)).is_some()
}

fn is_viewer_file(bytes: &[u8]) -> bool {
    matches!(bytes, [0x50..=0x52, 0xc3, _, 0, ..])
}

pub fn read(file: &[u8], budget: &mut Budget) -> Result<Picture> {
    let mut start = 0;
    if is_viewer_file(file) {
        let entries = directory(file);
        let find =
            |formats: [usize; 2]| entries.iter().find(|(format, _)| formats.contains(format)).map(|entry| entry.1);
        start = match (find(ENHANCED_METAFILE), find(METAFILE_PICTURE)) {
            (Some(start), _) if emf::recognises(Fields::new(file).at(start).rest()) => {
                return emf::read(file, start, None, budget);
            }
            (_, Some(start)) | (Some(start), _) => start,
            _ => return Err(Error::new("the clipboard file holds no metafile")),
        };
    }
    let (placement, start) = picture_header(Fields::new(file).at(start))
        .ok_or_else(|| Error::new(format!("the clipboard file has no metafile at byte {start:#x}, where it says")))?;
    wmf::read_placed(file, start, placement, budget)
}

/// Each format in a viewer's file, with the offset of its data.
fn directory(file: &[u8]) -> Vec<(usize, usize)> {
    let wide = file[0] != 0x50;
    let entry = |index: usize| -> Played<_> {
        let mut fields = Fields::new(file).at(4 + index * if wide { 172 } else { 89 });
        let format = if wide { fields.count()? } else { fields.count16()? };
        Ok((format, fields.skip(4)?.count()?))
    };
    (0..file[2].into()).map_while(|index| entry(index).ok()).collect()
}

/// What a METAFILEPICT says, and where the WMF after it starts. The structure ends with a handle,
/// so that the WMF's header is what tells its size.
fn picture_header(start: Fields) -> Option<(Placement, usize)> {
    [(Number::Short, 8), (Number::Long, 16), (Number::Long, 24)].into_iter().find_map(|(number, size)| {
        let mut fields = start;
        let code = fields.number(number).ok().filter(|code| (0.0..=8.0).contains(code))?;
        let extent = fields.point(number).ok()?.to_vec2();
        let wmf = start.at(start.position().checked_add(size)?);
        wmf::recognises(wmf.rest()).then(|| (placement(MapMode::of(code as u32), extent), wmf.position()))
    })
}

/// The extent is in the mode's units. A scalable mode suggests a size in hundredths of a millimetre,
/// or only proportions if the numbers are negative.
fn placement(mode: Option<MapMode>, extent: Vec2) -> Placement {
    let unit = match mode {
        Some(MapMode::Text) => SCREEN_PIXEL,
        Some(MapMode::Metric(unit)) => unit,
        _ => 0.01,
    };
    Placement {
        size: (extent.x > 0.0 && extent.y != 0.0).then(|| Vec2::new(extent.x, extent.y.abs()) * unit),
        aspect: (extent.x < 0.0 && extent.y < 0.0).then(|| extent.x / extent.y),
        window: None,
        mode,
    }
}
