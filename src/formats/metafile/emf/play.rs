//! What each EMF record does to the device context.

use std::collections::HashMap;
use std::rc::Rc;

use super::records::{Kind, STOCK};
use super::{bitmaps, text};
use crate::formats::metafile::clip::Combine;
use crate::formats::metafile::fields::Number::{Long, Short};
use crate::formats::metafile::fields::{Fields, Played, damaged};
use crate::formats::metafile::figures::{Closure, Sweep};
use crate::formats::metafile::gdi::{Brush, ColorRef, Font, LogicalPen, MapMode, Object, Palette, Player, pen_style};
use crate::formats::metafile::pixels::Usage;
use crate::geometry::{Affine, Rect, Vec2};

/// The size of the bounding box with which drawing records start.
pub const BOUNDS: usize = 16;
/// The most lengths of a user style that are read. Windows takes 16.
const MOST_DASH_LENGTHS: usize = 256;

pub struct Emf<'c, 'b> {
    pub player: Player<'c, 'b>,
    objects: HashMap<u32, Object>,
}

impl<'c, 'b> Emf<'c, 'b> {
    pub fn new(player: Player<'c, 'b>) -> Self {
        Self { player, objects: HashMap::new() }
    }

    pub fn play(&mut self, kind: Kind, fields: &mut Fields) -> Played {
        use Kind::*;
        let Self { player, objects } = self;
        let transform = player.transform();
        let state = &mut player.state;
        let mapping = &mut state.mapping;
        match kind {
            SetMapMode => MapMode::of(fields.u32()?).into_iter().for_each(|mode| mapping.set_mode(mode)),
            SetWindowOrgEx => mapping.window_origin = fields.point(Long)?,
            SetViewportOrgEx => mapping.viewport_origin = fields.point(Long)?,
            SetWindowExtEx => mapping.set_window(vector(fields)?),
            SetViewportExtEx => mapping.set_viewport(vector(fields)?),
            ScaleWindowExtEx => mapping.scale_window(ratios(fields)?),
            ScaleViewportExtEx => mapping.scale_viewport(ratios(fields)?),
            SetWorldTransform | ModifyWorldTransform => mapping.world = world_transform(mapping.world, kind, fields)?,

            SetBkMode => state.set_background_mode(fields.u32()?),
            SetPolyFillMode => state.set_fill_mode(fields.u32()?),
            SetRop2 => state.set_mix_mode(fields.u32()?),
            SetBkColor => state.background = ColorRef::read(fields)?,
            SetTextColor => state.text_color = ColorRef::read(fields)?,
            SetTextAlign => state.text_align = fields.u32()?,
            SetTextJustification => state.justify(fields.long()?, fields.long()?),
            SetArcDirection => state.clockwise = fields.u32()? == 2,
            SetMiterLimit => state.miter_limit = miter_limit(fields)?,
            SetLayout => player.set_layout(fields.u32()?),
            SaveDc => player.save()?,
            RestoreDc => player.restore(fields.i32()?),

            CreatePen
            | ExtCreatePen
            | CreateBrushIndirect
            | CreateMonoBrush
            | CreateDibPatternBrushPt
            | ExtCreateFontIndirectW
            | CreatePalette => {
                // The header counts the handles in 16 bits.
                let handle = fields.u32()? & 0xffff;
                objects.insert(handle, read_object(kind, fields, state.palette())?);
            }
            SelectObject | SelectPalette => player.select(&named(objects, fields)?)?,
            DeleteObject => drop(objects.remove(&fields.u32()?)),
            SetPaletteEntries | ResizePalette => match named(objects, fields)? {
                Object::Palette(palette) if kind == ResizePalette => palette.resize(fields.count()?),
                Object::Palette(palette) => palette.read_entries(fields.count()?, fields.count()?, fields)?,
                _ => {}
            },

            IntersectClipRect => player.clip_rectangles(&[fields.rect(Long)?], transform, Combine::INTERSECT)?,
            ExcludeClipRect => player.clip_rectangles(&[fields.rect(Long)?], transform, Combine::EXCLUDE)?,
            OffsetClipRgn => player.offset_clip(vector(fields)?)?,
            SetMetaRgn => player.set_meta_region(),
            SelectClipPath => player.clip_path(combine_mode(fields)?)?,
            ExtSelectClipRgn => match (fields.count()?, combine_mode(fields)?) {
                (0, Combine::Replace) => player.reset_clip()?,
                (_, how) => player.clip_rectangles(&region(fields)?, player.page_from_device(), how)?,
            },
            PaintRgn => player.fill_region(&region(fields.skip(BOUNDS + 4)?)?, None)?,
            InvertRgn => player.invert_region(&region(fields.skip(BOUNDS + 4)?)?)?,
            FillRgn | FrameRgn => {
                let Object::Brush(brush) = named(objects, fields.skip(BOUNDS + 4)?)? else {
                    return damaged("names no brush");
                };
                if kind == FillRgn {
                    player.fill_region(&region(fields)?, Some(brush))?;
                } else {
                    let border = vector(fields)?;
                    player.frame_region(&region(fields)?, Some(brush), border)?;
                }
            }

            MoveToEx => player.move_to(fields.point(Long)?),
            LineTo => player.lines_to(&[fields.point(Long)?])?,
            PolyBezier | Polygon | Polyline | PolyBezierTo | PolylineTo | PolyPolyline | PolyPolygon | PolyDraw
            | PolyBezier16 | Polygon16 | Polyline16 | PolyBezierTo16 | PolylineTo16 | PolyPolyline16
            | PolyPolygon16 | PolyDraw16 => poly(player, kind, fields.skip(BOUNDS)?)?,
            Rectangle => player.rectangle(fields.rect(Long)?, Vec2::ZERO)?,
            RoundRect => player.rectangle(fields.rect(Long)?, vector(fields)?)?,
            Ellipse => player.ellipse(fields.rect(Long)?)?,
            Arc => player.arc(sweep(player, fields)?, Closure::Open)?,
            Chord => player.arc(sweep(player, fields)?, Closure::Chord)?,
            Pie => player.arc(sweep(player, fields)?, Closure::Pie)?,
            ArcTo => player.arc_to(sweep(player, fields)?)?,
            AngleArc => player.arc_to(angle_sweep(fields)?)?,
            SetPixelV => player.set_pixel(fields.point(Long)?, ColorRef::read(fields)?)?,

            BeginPath => player.begin_path(),
            CloseFigure => player.close_figure(),
            EndPath => player.end_path(),
            AbortPath => player.abort_path(),
            WidenPath => player.widen_path()?,
            StrokePath => player.stroke_path()?,
            FillPath | StrokeAndFillPath => player.fill_path(kind == StrokeAndFillPath)?,

            ExtTextOutA | ExtTextOutW | PolyTextOutA | PolyTextOutW => text::text_out(player, kind, fields)?,
            SmallTextOut => text::small_text_out(player, fields)?,
            BitBlt | StretchBlt | MaskBlt | StretchDiBits | AlphaBlend => bitmaps::blit(player, kind, fields)?,
            TransparentBlt => bitmaps::blit(player, kind, fields)?,
            PlgBlt | SetDiBitsToDevice => player.skip_bitmap(None),
            GradientFill => bitmaps::gradient(player, fields)?,
            ExtFloodFill => player.flood_fill(),
            GlsRecord | GlsBoundedRecord => player.canvas.notes.add("OpenGL drawing left out"),
            DrawEscape => player.canvas.notes.add("drawing for one printer alone left out"),

            // Nothing that shows in flat colour. A path that is flattened looks the same as it is.
            Header | Eof | Comment | FlattenPath | SetBrushOrgEx | SetMapperFlags | SetStretchBltMode
            | SetColorAdjustment | RealizePalette | SetIcmMode | CreateColorSpace | CreateColorSpaceW
            | SetColorSpace | DeleteColorSpace | PixelFormat | ExtEscape | NamedEscape | ForceUfiMapping
            | SetLinkedUfis | ColorCorrectPalette | SetIcmProfileA | SetIcmProfileW | ColorMatchToTargetW => {}
        }
        Ok(())
    }
}

fn vector(fields: &mut Fields) -> Played<Vec2> {
    fields.point(Long).map(|point| point.to_vec2())
}

fn ratios(fields: &mut Fields) -> Played<Vec2> {
    Ok(Vec2::new(fields.long()? / fields.long()?, fields.long()? / fields.long()?))
}

/// Windows refuses a transform that collapses the plane.
fn world_transform(old: Affine, kind: Kind, fields: &mut Fields) -> Played<Affine> {
    let mode = if kind == Kind::SetWorldTransform { 4 } else { fields.clone().skip(24)?.u32()? };
    let new = match mode {
        1 => Affine::IDENTITY,
        2 => old * fields.transform()?,
        3 => fields.transform()? * old,
        4 => fields.transform()?,
        _ => old,
    };
    Ok(if new.determinant().is_normal() { new } else { old })
}

/// The specification says a whole number, and the header files of Windows a float. Both occur.
fn miter_limit(fields: &mut Fields) -> Played<f64> {
    let whole = fields.clone().u32()?;
    Ok(if whole < 1 << 24 { whole.into() } else { fields.float()? }.clamp(1.0, 1e6))
}

fn named(objects: &HashMap<u32, Object>, fields: &mut Fields) -> Played<Object> {
    let handle = fields.u32()?;
    let object = if handle & STOCK == 0 { objects.get(&handle).cloned() } else { Object::stock(handle & !STOCK) };
    Ok(object.unwrap_or(Object::Unusable))
}

fn read_object(kind: Kind, fields: &mut Fields, palette: &Palette) -> Played<Object> {
    Ok(match kind {
        Kind::CreatePen => Object::Pen(LogicalPen::new(fields.u32()?, vector(fields)?.x, ColorRef::read(fields)?)),
        Kind::ExtCreatePen => Object::Pen(extended_pen(fields, palette)?),
        Kind::CreateBrushIndirect => Object::Brush(Brush::new(fields.u32()?, ColorRef::read(fields)?, fields.u32()?)),
        Kind::CreatePalette => Object::Palette(Palette::read(fields)?),
        Kind::ExtCreateFontIndirectW => Object::Font(Rc::new(Font::read(fields, Long)?)),
        _ => {
            let usage = Usage::of(fields.u32()?);
            let dib = bitmaps::dib(fields, usage)?;
            Object::Brush(match dib.samples()? {
                Some(values) if kind == Kind::CreateMonoBrush => Brush::monochrome(&values),
                _ => Brush::pattern(&dib, palette)?,
            })
        }
    })
}

fn extended_pen(fields: &mut Fields, palette: &Palette) -> Played<LogicalPen> {
    let mut pattern = *fields;
    let (style, width) = (fields.skip(16)?.u32()?, fields.long()?);
    let brush = match (fields.u32()?, ColorRef::read(fields)?, fields.u32()?) {
        (3 | 5 | 6, usage, _) => Brush::pattern(&bitmaps::dib(&mut pattern, Usage::of(usage.0 as u16))?, palette)?,
        (style, color, hatch) => Brush::new(style, color, hatch),
    };
    let count = if style & pen_style::LINE == pen_style::USER { fields.count()? } else { 0 };
    let dashes = fields.list((count.min(MOST_DASH_LENGTHS), "dashes"), 4, |fields| fields.u32().map(f64::from))?;
    let dashes = if dashes.iter().any(|&length| length > 0.0) { dashes.into() } else { Rc::default() };
    // A cosmetic pen must say that it is 1 wide. One that says more is meant to be that wide.
    let width = if style & pen_style::GEOMETRIC == 0 && width <= 1.0 { 0.0 } else { width.abs() };
    Ok(LogicalPen { style, width, brush, dashes, is_simple: false })
}

fn combine_mode(fields: &mut Fields) -> Played<Combine> {
    match fields.count()? {
        mode @ 1..=5 => {
            Ok([Combine::INTERSECT, Combine::UNITE, Combine::XOR, Combine::EXCLUDE, Combine::Replace][mode - 1])
        }
        mode => damaged(format!("has the unknown clipping mode {mode}")),
    }
}

fn region(fields: &mut Fields) -> Played<Vec<Rect>> {
    let count = fields.skip(8)?.count()?;
    fields.skip(4 + BOUNDS)?.list((count, "rectangles"), 16, |fields| fields.rect(Long))
}

fn sweep(player: &Player, fields: &mut Fields) -> Played<Sweep> {
    Ok(player.sweep(fields.rect(Long)?, fields.point(Long)?, fields.point(Long)?))
}

/// Its angles are in degrees, and grow away from the y axis.
fn angle_sweep(fields: &mut Fields) -> Played<Sweep> {
    let (center, diameter) = (fields.point(Long)?, 2.0 * f64::from(fields.u32()?));
    let (start, turn) = (fields.float()? % 360.0, fields.float()?);
    let bounds = Rect::from_center_size(center, (diameter, diameter));
    Ok(Sweep { bounds, start: -start.to_radians(), turn: -turn.clamp(-360.0, 360.0).to_radians() })
}

/// The records that hold a list of points.
fn poly(player: &mut Player, kind: Kind, fields: &mut Fields) -> Played {
    use Kind::*;
    let number = if kind as u32 >= PolyBezier16 as u32 { Short } else { Long };
    let count = fields.count()?;
    match kind {
        Polygon | Polygon16 => player.runs(fields, &[count], number, true)?,
        Polyline | Polyline16 => player.runs(fields, &[count], number, false)?,
        PolyBezier | PolyBezier16 => player.beziers(&fields.points(count, number)?)?,
        PolyBezierTo | PolyBezierTo16 => player.beziers_to(&fields.points(count, number)?)?,
        PolylineTo | PolylineTo16 => player.lines_to(&fields.points(count, number)?)?,
        PolyDraw | PolyDraw16 => player.poly_draw(&fields.points(count, number)?, fields.take(count)?)?,
        _ => {
            let counts = fields.skip(4)?.list((count, "polygons"), 4, Fields::count)?;
            player.runs(fields, &counts, number, matches!(kind, PolyPolygon | PolyPolygon16))?;
        }
    }
    Ok(())
}
