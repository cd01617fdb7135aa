//! The records of EMF+, after MS-EMFPLUS section 2.3.

use crate::formats::metafile::fields::{Fields, Number, Played, Record, damaged, record_kinds};
use crate::geometry::{Point, Rect};

record_kinds! {
    Header = 0x4001, EndOfFile = 0x4002, Comment = 0x4003, GetDc = 0x4004, MultiFormatStart = 0x4005,
    MultiFormatSection = 0x4006, MultiFormatEnd = 0x4007, Object = 0x4008, Clear = 0x4009, FillRects = 0x400a,
    DrawRects = 0x400b, FillPolygon = 0x400c, DrawLines = 0x400d, FillEllipse = 0x400e, DrawEllipse = 0x400f,
    FillPie = 0x4010, DrawPie = 0x4011, DrawArc = 0x4012, FillRegion = 0x4013, FillPath = 0x4014, DrawPath = 0x4015,
    FillClosedCurve = 0x4016, DrawClosedCurve = 0x4017, DrawCurve = 0x4018, DrawBeziers = 0x4019, DrawImage = 0x401a,
    DrawImagePoints = 0x401b, DrawString = 0x401c, SetRenderingOrigin = 0x401d, SetAntiAliasMode = 0x401e,
    SetTextRenderingHint = 0x401f, SetTextContrast = 0x4020, SetInterpolationMode = 0x4021,
    SetPixelOffsetMode = 0x4022, SetCompositingMode = 0x4023, SetCompositingQuality = 0x4024, Save = 0x4025,
    Restore = 0x4026, BeginContainer = 0x4027, BeginContainerNoParams = 0x4028, EndContainer = 0x4029,
    SetWorldTransform = 0x402a, ResetWorldTransform = 0x402b, MultiplyWorldTransform = 0x402c,
    TranslateWorldTransform = 0x402d, ScaleWorldTransform = 0x402e, RotateWorldTransform = 0x402f,
    SetPageTransform = 0x4030, ResetClip = 0x4031, SetClipRect = 0x4032, SetClipPath = 0x4033, SetClipRegion = 0x4034,
    OffsetClip = 0x4035, DrawDriverString = 0x4036, StrokeFillPath = 0x4037, SerializableObject = 0x4038,
    SetTsGraphics = 0x4039, SetTsClip = 0x403a,
}

/// The flags of a record or of a path, whose low byte is often the number of an object.
#[derive(Clone, Copy, Debug)]
pub struct Flags(pub u16);

impl Flags {
    /// The record gives a colour and not a brush; or, of an object, there is more of it to come.
    pub const COLOR_OR_CONTINUED: u16 = 0x8000;
    const SHORT: u16 = 0x4000;
    /// Closes a line, fills by the non-zero rule, or puts a transform after the present one.
    pub const VARIANT: u16 = 0x2000;
    pub const RUN_LENGTHS: u16 = 0x1000;
    pub const RELATIVE: u16 = 0x0800;

    pub fn has(self, flag: u16) -> bool {
        self.0 & flag != 0
    }

    pub fn low(self) -> u32 {
        (self.0 & 0xff).into()
    }

    pub fn high(self) -> u32 {
        (self.0 >> 8 & 0x7f).into()
    }

    fn number(self) -> Number {
        if self.has(Self::SHORT) { Number::Short } else { Number::Float }
    }

    pub fn rect(self, fields: &mut Fields) -> Played<Rect> {
        fields.sized_rect(self.number())
    }

    pub fn points(self, count: usize, fields: &mut Fields) -> Played<Vec<Point>> {
        if !self.has(Self::RELATIVE) {
            return fields.points(count, self.number());
        }
        let mut point = Point::ZERO;
        fields.list((count, "points"), 2, |fields| {
            point += (packed_step(fields)?, packed_step(fields)?);
            Ok(point)
        })
    }

    /// A count, and then that many points.
    pub fn counted_points(self, fields: &mut Fields) -> Played<Vec<Point>> {
        self.points(fields.count()?, fields)
    }
}

/// A signed number of 7 bits, or of 15 with the high byte first if its top bit is set.
fn packed_step(fields: &mut Fields) -> Played<f64> {
    let first = fields.u8()?;
    Ok(if first & 0x80 == 0 {
        ((first << 1) as i8 >> 1).into()
    } else {
        (i16::from_be_bytes([first, fields.u8()?]) << 1 >> 1).into()
    })
}

/// The next record in a comment that starts at byte `base` of the file.
pub fn next<'a>(comment: &mut Fields<'a>, base: usize) -> Played<(Record<'a, Kind>, Flags)> {
    let (offset, mut head) = (base + comment.position(), *comment);
    let (kind, flags, size) = (Kind::of(head.u16()?.into()), Flags(head.u16()?), head.count()?);
    if !(12..=comment.rest().len()).contains(&size) {
        return damaged(format!("has a size of {size}, in a comment with {} bytes left", comment.rest().len()));
    }
    Ok((Record { kind, offset, fields: Fields::new(comment.take(size)?).at(12) }, flags))
}
