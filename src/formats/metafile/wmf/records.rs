//! The records of a WMF, after MS-WMF section 2.3.

use crate::base::{Error, Result};
use crate::formats::metafile::fields::{Fields, Record, record_kinds};

record_kinds! {
    Eof = 0x0000, SaveDc = 0x001e, RealizePalette = 0x0035, SetPalEntries = 0x0037, CreatePalette = 0x00f7,
    SetBkMode = 0x0102, SetMapMode = 0x0103, SetRop2 = 0x0104, SetRelAbs = 0x0105, SetPolyFillMode = 0x0106,
    SetStretchBltMode = 0x0107, SetTextCharExtra = 0x0108, RestoreDc = 0x0127, InvertRegion = 0x012a,
    PaintRegion = 0x012b, SelectClipRegion = 0x012c, SelectObject = 0x012d, SetTextAlign = 0x012e,
    ResizePalette = 0x0139, DibCreatePatternBrush = 0x0142, SetLayout = 0x0149, DeleteObject = 0x01f0,
    CreatePatternBrush = 0x01f9, SetBkColor = 0x0201, SetTextColor = 0x0209, SetTextJustification = 0x020a,
    SetWindowOrg = 0x020b, SetWindowExt = 0x020c, SetViewportOrg = 0x020d, SetViewportExt = 0x020e,
    OffsetWindowOrg = 0x020f, OffsetViewportOrg = 0x0211, LineTo = 0x0213, MoveTo = 0x0214, OffsetClipRgn = 0x0220,
    FillRegion = 0x0228, SetMapperFlags = 0x0231, SelectPalette = 0x0234, CreatePenIndirect = 0x02fa,
    CreateFontIndirect = 0x02fb, CreateBrushIndirect = 0x02fc, Polygon = 0x0324, Polyline = 0x0325,
    ScaleWindowExt = 0x0410, ScaleViewportExt = 0x0412, ExcludeClipRect = 0x0415, IntersectClipRect = 0x0416,
    Ellipse = 0x0418, FloodFill = 0x0419, Rectangle = 0x041b, SetPixel = 0x041f, FrameRegion = 0x0429,
    AnimatePalette = 0x0436, TextOut = 0x0521, PolyPolygon = 0x0538, ExtFloodFill = 0x0548, RoundRect = 0x061c,
    PatBlt = 0x061d, Escape = 0x0626, CreateRegion = 0x06ff, Arc = 0x0817, Pie = 0x081a, Chord = 0x0830,
    BitBlt = 0x0922, DibBitBlt = 0x0940, ExtTextOut = 0x0a32, StretchBlt = 0x0b23, DibStretchBlt = 0x0b41,
    SetDibToDev = 0x0d33, StretchDib = 0x0f43,
    // Left over from Windows 2. They take a place in the table of objects.
    CreateBrush = 0x00f8, CreateBitmapIndirect = 0x02fd, CreateBitmap = 0x06fe,
}

pub const PLACEABLE_KEY: u32 = 0x9ac6_cdd7;
pub const HEADER_SIZE: usize = 18;

impl Kind {
    /// Windows tells records apart by the low byte alone, and some programs get the high one wrong.
    fn of_function(function: u16) -> Option<Self> {
        let low = u32::from(function & 0xff);
        Self::of(function.into()).or_else(|| (0..16).filter(|_| low != 0).find_map(|high| Self::of(high << 8 | low)))
    }

    pub fn draws(self) -> bool {
        use Kind::*;
        matches!(self, LineTo | Polygon | Polyline | PolyPolygon | Ellipse | Rectangle | RoundRect | Arc | Pie | Chord)
            || matches!(self, TextOut | ExtTextOut | SetPixel | PaintRegion | FillRegion | FrameRegion | InvertRegion)
            || matches!(self, PatBlt | BitBlt | DibBitBlt | StretchBlt | DibStretchBlt | SetDibToDev | StretchDib)
    }
}

/// Whether a WMF's own header is at the start of `bytes`.
pub fn has_header(bytes: &[u8]) -> bool {
    matches!(bytes, [0..=2, 0, 9, 0, 0, 1 | 3, ..])
}

/// The records after the header at `start`, up to the end record. An error comes last if there is none.
pub fn records(file: &[u8], start: usize) -> impl Iterator<Item = Result<Record<'_, Kind>>> {
    let mut next = Some(start + HEADER_SIZE);
    std::iter::from_fn(move || {
        let offset = next.take()?;
        let mut head = Fields::new(file).at(offset);
        let rest = head.rest();
        let size = match (head.count(), head.u16()) {
            (Ok(_), Ok(0)) => return None,
            (Ok(words @ 3..), Ok(function)) => Ok((words.saturating_mul(2), function)),
            (Ok(words), Ok(_)) => {
                Err(Error::new(format!("the record at byte {offset:#x} has a size of {words} words")))
            }
            _ => Ok((usize::MAX, 0)),
        };
        Some(size.and_then(|(size, function)| {
            let bytes =
                rest.get(..size).ok_or_else(|| Error::new(format!("the file is cut short at byte {offset:#x}")))?;
            next = Some(offset + size);
            Ok(Record { kind: Kind::of_function(function), offset, fields: Fields::new(bytes).at(6) })
        }))
    })
}
