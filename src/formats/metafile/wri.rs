//! The pictures in a document of Windows Write (.wri).
//!
//! The file is made of pages of 128 bytes: a header, the text, and then tables of formatting. A
//! picture is a paragraph of the text whose format says so. It holds a metafile, a bitmap, or an
//! OLE 1 object with one of those to show it.

use super::budget::Budget;
use super::fields::{Fault, Fields, Played, damaged};
use super::gdi::MapMode;
use super::wmf::{self, Placement, TWIP};
use crate::base::{Error, Result};
use crate::geometry::{Affine, Rect, Vec2};
use crate::picture::{Notes, Picture};

const PAGE: usize = 128;
/// The bit that marks a picture, in byte 16 of a paragraph's format.
const IS_PICTURE: u8 = 0x10;
// What a picture's header has in place of a map mode.
const BITMAP: u16 = 0xe3;
const OLE_OBJECT: u16 = 0xe4;
/// The room between two pictures, in millimetres.
const SPACING: f64 = 5.0;

pub fn recognises(bytes: &[u8]) -> bool {
    matches!(bytes, [0x31 | 0x32, 0xbe, 0, 0, 0, 0xab, ..])
}

/// All the metafiles, one beneath another in the order of the text.
pub fn read(file: &[u8], budget: &mut Budget) -> Result<Picture> {
    let (mut pictures, mut notes, mut first_error) = (Vec::new(), Notes::default(), None);
    let mut starts = Vec::new();
    if let Err(fault) = find_pictures(file, &mut starts) {
        let error = fault.at("the Write file's table of paragraphs");
        notes.add(format!("{error}; the pictures before that were read"));
        first_error = Some(error);
    }
    for start in starts {
        match picture_at(file, start, budget) {
            Ok(Some(picture)) => pictures.push(picture),
            Ok(None) => notes.add("bitmap, or object with no metafile, left out"),
            Err(Fault::Fatal(error)) => return Err(error.at(format_args!("the picture at byte {start:#x}"))),
            Err(fault) => {
                let error = fault.at(format_args!("the picture at byte {start:#x}"));
                notes.add(format!("{error}; the rest was read"));
                first_error.get_or_insert(error);
            }
        }
    }
    if pictures.is_empty() {
        return Err(first_error.unwrap_or_else(|| Error::new("the Write file holds no metafile, only text or bitmaps")));
    }
    notes.add("the document's text left out");
    if pictures.len() > 1 {
        notes.add(format!("{} pictures set one beneath another", pictures.len()));
    }
    Ok(in_a_column(pictures, notes))
}

/// Adds the offset of each paragraph that is a picture.
fn find_pictures(file: &[u8], starts: &mut Vec<usize>) -> Played {
    let mut header = Fields::new(file).at(14);
    let (text_end, mut page) = (header.count()?, header.count16()?);
    let mut start = PAGE;
    while start < text_end {
        // A page has the offset of its first paragraph, then for each its end and the place of its
        // format, and in its last byte their number.
        let table = Fields::new(Fields::new(file).at(page * PAGE).take(PAGE)?);
        for index in 0..usize::from(table.at(PAGE - 1).u8()?) {
            let mut entry = table.at(4 + 6 * index);
            let (end, format) = (entry.count()?, entry.count16()?);
            // A format is cut short where the rest is the default, and a plain paragraph has none.
            let flags = match table.at(4 + format).rest() {
                [length, bytes @ ..] if *length > 16 => bytes.get(16).copied().unwrap_or(0),
                _ => 0,
            };
            if flags & IS_PICTURE != 0 && start < end.min(text_end) {
                starts.push(start);
            }
            start = start.max(end);
        }
        page += 1;
    }
    Ok(())
}

/// `None` if it is no metafile.
fn picture_at(file: &[u8], start: usize, budget: &mut Budget) -> Played<Option<Picture>> {
    let field = |offset: usize| Fields::new(file).at(start + offset);
    let pair = |offset| Ok::<_, Fault>(Vec2::new(field(offset).u16()?.into(), field(offset + 2).u16()?.into()));
    let (kind, data) = (field(0).u16()?, field(field(30).count16()?));
    let (metafile, mode) = match kind {
        BITMAP => return Ok(None),
        OLE_OBJECT => match presentation(data)? {
            Some(metafile) => (metafile, None),
            None => return Ok(None),
        },
        // Write sets bit 7 of the map mode.
        _ => (data, MapMode::of(u32::from(kind & 0x7f))),
    };
    if !wmf::recognises(metafile.rest()) {
        return damaged("has no metafile where its header says");
    }
    // The size is in twips, and the scale in thousandths.
    let (twips, scale) = (pair(10)?, pair(36)?);
    let factor = |thousandths: f64| if thousandths > 0.0 { thousandths / 1000.0 } else { 1.0 };
    let size = Vec2::new(twips.x * factor(scale.x), twips.y * factor(scale.y)) * TWIP;
    let placement = Placement { size: (size.x > 0.0 && size.y > 0.0).then_some(size), mode, ..Placement::default() };
    Ok(Some(wmf::read_placed(file, metafile.position(), placement, budget)?))
}

/// The WMF that shows an OLE 1 object, if one does.
fn presentation(mut fields: Fields<'_>) -> Played<Option<Fields<'_>>> {
    const LINKED: u32 = 1;
    const EMBEDDED: u32 = 2;
    fn counted<'a>(fields: &mut Fields<'a>) -> Played<&'a [u8]> {
        let length = fields.count()?;
        fields.take(length)
    }
    // Each object starts with a version and its format.
    let mut format = fields.skip(4)?.u32()?;
    if format == LINKED || format == EMBEDDED {
        // The class, the topic, the item, and the object's own data or the name of a network drive.
        for _ in 0..4 {
            counted(&mut fields)?;
        }
        if format == LINKED {
            fields.skip(8)?;
        }
        format = fields.skip(4)?.u32()?;
    }
    if format == 0 || counted(&mut fields)? != b"METAFILEPICT\0" {
        return Ok(None);
    }
    // The width, the height, the size of the data, and a METAFILEPICT of 16-bit Windows.
    Ok(Some(*fields.skip(12 + 8)?))
}

fn in_a_column(pictures: Vec<Picture>, notes: Notes) -> Picture {
    let mut column = Picture { notes, ..Picture::default() };
    let mut bottom = 0.0;
    for mut picture in pictures.into_iter().rev() {
        if let Some(page) = picture.page {
            picture.transform(Affine::translate((-page.x0, bottom - page.y0)));
            let width = column.page.map_or(0.0, |below| below.width()).max(page.width());
            column.page = Some(Rect::new(0.0, 0.0, width, bottom + page.height()));
            bottom += page.height() + SPACING;
        }
        column.shapes.append(&mut picture.shapes);
        column.notes.merge(picture.notes);
    }
    column
}
