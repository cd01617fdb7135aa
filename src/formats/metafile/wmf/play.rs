//! What each WMF record does to the device context.

use std::collections::BTreeSet;
use std::rc::Rc;

use super::Stage;
use super::records::{Kind, records};
use crate::base::{Result, limits};
use crate::formats::metafile::canvas::Canvas;
use crate::formats::metafile::clip::Combine;
use crate::formats::metafile::fields::{Fields, Number::Short, Played, damaged};
use crate::formats::metafile::figures::Closure;
use crate::formats::metafile::gdi::{
    Brush, ColorRef, Font, GraphicsMode, LogicalPen, MapMode, Object, Palette, Player, TextRecord, text_option,
};
use crate::formats::metafile::pixels::{Dib, Raster, UNKNOWN_PATTERN, Usage, from_argb};
use crate::geometry::{Point, Rect, Vec2};
use crate::picture::Color;

pub(super) fn play(file: &[u8], start: usize, stage: &Stage, canvas: &mut Canvas) -> Result<()> {
    let player = Player::new(canvas, stage.mapping.clone(), GraphicsMode::Compatible);
    let mut wmf = Wmf { player, objects: Objects::default(), framed: stage.framed };
    for record in records(file, start) {
        match record {
            Ok(mut record) => {
                let outcome = record.kind.map_or(Ok(()), |kind| wmf.play(kind, &mut record.fields));
                wmf.player.canvas.settle(&record, outcome)?;
            }
            Err(error) => wmf.player.canvas.report(error),
        }
    }
    if stage.loose {
        canvas.widen_page();
    }
    Ok(())
}

/// Most records hold their parameters last first.
pub(super) fn backward_point(fields: &mut Fields) -> Played<Point> {
    fields.point(Short).map(|p| Point::new(p.y, p.x))
}

fn backward_vector(fields: &mut Fields) -> Played<Vec2> {
    backward_point(fields).map(Point::to_vec2)
}

fn backward_rect(fields: &mut Fields) -> Played<Rect> {
    Ok(Rect::from_points(backward_point(fields)?, backward_point(fields)?))
}

fn backward_sized_rect(fields: &mut Fields) -> Played<Rect> {
    let (size, origin) = (backward_vector(fields)?, backward_point(fields)?);
    Ok(Rect::from_points(origin, origin + size))
}

fn backward_ratios(fields: &mut Fields) -> Played<Vec2> {
    let (y, x) = (backward_point(fields)?, backward_point(fields)?);
    Ok(Vec2::new(x.x / x.y, y.x / y.y))
}

/// The table of objects, in which a new one takes the lowest free place.
#[derive(Default)]
struct Objects {
    places: Vec<Option<Object>>,
    free: BTreeSet<usize>,
}

impl Objects {
    /// An object that could not be read takes its place all the same.
    fn add(&mut self, object: Played<Object>) -> Played {
        let entry = Some(object.as_ref().map_or(Object::Unusable, Object::clone));
        match self.free.pop_first() {
            Some(place) => self.places[place] = entry,
            None if self.places.len() <= u16::MAX.into() => self.places.push(entry),
            None => {}
        }
        object.map(drop)
    }

    fn delete(&mut self, place: usize) {
        if self.places.get_mut(place).and_then(Option::take).is_some() {
            self.free.insert(place);
        }
    }

    fn named(&self, fields: &mut Fields) -> Played<Object> {
        Ok(self.places.get(fields.count16()?).cloned().flatten().unwrap_or(Object::Unusable))
    }

    fn region(&self, fields: &mut Fields) -> Played<Rc<[Rect]>> {
        if let Object::Region(rects) = self.named(fields)? { Ok(rects) } else { damaged("names no region") }
    }

    fn brush(&self, fields: &mut Fields) -> Played<Option<Brush>> {
        Ok(if let Object::Brush(brush) = self.named(fields)? { Some(brush) } else { None })
    }
}

struct Wmf<'c, 'b> {
    player: Player<'c, 'b>,
    objects: Objects,
    framed: bool,
}

impl Wmf<'_, '_> {
    fn play(&mut self, kind: Kind, fields: &mut Fields) -> Played {
        use Kind::*;
        let Self { player, objects, .. } = self;
        let transform = player.transform();
        let state = &mut player.state;
        let mapping = &mut state.mapping;
        match kind {
            SetMapMode => match MapMode::of(fields.u16()?.into()) {
                Some(MapMode::Text) if self.framed => {}
                Some(mode) => mapping.set_mode_in_frame(mode),
                None => {}
            },
            SetWindowOrg => mapping.window_origin = backward_point(fields)?,
            SetViewportOrg => mapping.viewport_origin = backward_point(fields)?,
            OffsetWindowOrg => mapping.window_origin += backward_vector(fields)?,
            OffsetViewportOrg => mapping.viewport_origin += backward_vector(fields)?,
            SetWindowExt => mapping.set_window(backward_vector(fields)?),
            SetViewportExt => mapping.set_viewport(backward_vector(fields)?),
            ScaleWindowExt => mapping.scale_window(backward_ratios(fields)?),
            ScaleViewportExt => mapping.scale_viewport(backward_ratios(fields)?),

            SetBkMode => state.set_background_mode(fields.u16()?.into()),
            SetPolyFillMode => state.set_fill_mode(fields.u16()?.into()),
            SetRop2 => state.set_mix_mode(fields.u16()?.into()),
            SetBkColor => state.background = ColorRef::read(fields)?,
            SetTextColor => state.text_color = ColorRef::read(fields)?,
            SetTextAlign => state.text_align = fields.u16()?.into(),
            SetTextCharExtra => state.character_extra = fields.short()?,
            SetTextJustification => backward_point(fields).map(|p| state.justify(p.x, p.y))?,
            SetLayout => player.set_layout(fields.u16()?.into()),
            SaveDc => player.save()?,
            RestoreDc => player.restore(fields.i16().unwrap_or(-1).into()),

            CreatePenIndirect
            | CreateBrushIndirect
            | CreateFontIndirect
            | CreatePalette
            | CreateRegion
            | CreatePatternBrush
            | DibCreatePatternBrush
            | CreateBrush
            | CreateBitmap
            | CreateBitmapIndirect => {
                let object = read_object(kind, fields, state.palette());
                if let Ok(Object::Region(rects)) = &object {
                    player.canvas.budget.spend(rects.len())?;
                }
                objects.add(object)?;
            }
            SelectObject | SelectPalette => player.select(&objects.named(fields)?)?,
            DeleteObject => objects.delete(fields.count16()?),
            SetPalEntries | AnimatePalette => {
                state.palette().read_entries(fields.count16()?, fields.count16()?, fields)?
            }
            ResizePalette => state.palette().resize(fields.count16()?),

            IntersectClipRect => player.clip_rectangles(&[backward_rect(fields)?], transform, Combine::INTERSECT)?,
            ExcludeClipRect => player.clip_rectangles(&[backward_rect(fields)?], transform, Combine::EXCLUDE)?,
            OffsetClipRgn => player.offset_clip(backward_vector(fields)?)?,
            SelectClipRegion => match objects.named(fields)? {
                region @ Object::Region(_) => player.select(&region)?,
                _ => player.reset_clip()?,
            },
            PaintRegion => player.fill_region(&objects.region(fields)?, None)?,
            FillRegion => player.fill_region(&objects.region(fields)?, objects.brush(fields)?)?,
            InvertRegion => player.invert_region(&objects.region(fields)?)?,
            FrameRegion => {
                player.frame_region(&objects.region(fields)?, objects.brush(fields)?, backward_vector(fields)?)?
            }

            MoveTo => player.move_to(backward_point(fields)?),
            LineTo => player.lines_to(&[backward_point(fields)?])?,
            Polygon | Polyline | PolyPolygon => {
                let runs = if kind == PolyPolygon { fields.count16()? } else { 1 };
                let counts = fields.list((runs, "polygons"), 2, Fields::count16)?;
                player.runs(fields, &counts, Short, kind != Polyline)?;
            }
            Rectangle | RoundRect => {
                let corner = if kind == RoundRect { backward_vector(fields)? } else { Vec2::ZERO };
                player.rectangle(backward_rect(fields)?, corner)?;
            }
            Ellipse => player.ellipse(backward_rect(fields)?)?,
            Arc => arc(player, fields, Closure::Open)?,
            Chord => arc(player, fields, Closure::Chord)?,
            Pie => arc(player, fields, Closure::Pie)?,
            SetPixel => {
                let color = ColorRef::read(fields)?;
                player.set_pixel(backward_point(fields)?, color)?;
            }
            TextOut => text_out(player, fields)?,
            ExtTextOut => ext_text_out(player, fields)?,
            PatBlt | BitBlt | DibBitBlt | StretchBlt | DibStretchBlt | StretchDib => blit(player, kind, fields)?,
            SetDibToDev => player.skip_bitmap(None),
            FloodFill | ExtFloodFill => player.flood_fill(),
            // Escapes are comments, or speak to printers beside what the other records draw.
            Escape | Eof | RealizePalette | SetRelAbs | SetStretchBltMode | SetMapperFlags => {}
        }
        Ok(())
    }
}

fn arc(player: &mut Player, fields: &mut Fields, closure: Closure) -> Played {
    let (to, from) = (backward_point(fields)?, backward_point(fields)?);
    Ok(player.arc(player.sweep(backward_rect(fields)?, from, to), closure)?)
}

fn text_out(player: &mut Player, fields: &mut Fields) -> Played {
    let count = fields.count16()?;
    let symbols = player.narrow_text(fields, count)?;
    Ok(player.text(&TextRecord::new(backward_point(fields.skip(count % 2)?)?, symbols))?)
}

fn ext_text_out(player: &mut Player, fields: &mut Fields) -> Played {
    let (origin, count, options) = (backward_point(fields)?, fields.count16()?, u32::from(fields.u16()?));
    // Some programs ask for a rectangle and give none.
    let has_rect = options & (text_option::OPAQUE | text_option::CLIPPED) != 0 && fields.rest().len() >= count + 8;
    let rect = has_rect.then(|| fields.rect(Short)).transpose()?;
    let mut text = TextRecord { options, rect, ..TextRecord::new(origin, player.narrow_text(fields, count)?) };
    text.read_steps(fields.at(fields.position() + count % 2), Short);
    Ok(player.text(&text)?)
}

fn blit(player: &mut Player, kind: Kind, fields: &mut Fields) -> Played {
    let size = fields.rest().len();
    let operation = fields.u32()?;
    let usage = if kind == Kind::StretchDib { Usage::of(fields.u16()?) } else { Usage::Colors };
    let source_fields = match kind {
        Kind::PatBlt => 0,
        Kind::BitBlt | Kind::DibBitBlt => 4,
        _ => 8,
    };
    // The form without a bitmap has a spare word before the target.
    let spare = !matches!(kind, Kind::PatBlt | Kind::StretchDib) && size == source_fields + 14;
    let mut source = *fields;
    let size = backward_vector(fields.skip(source_fields + 2 * usize::from(spare))?)?;
    let origin = backward_point(fields)?;
    // A negative size mirrors the bitmap.
    let target = Rect::new(origin.x, origin.y, origin.x + size.x, origin.y + size.y);
    let part = match source_fields {
        8 => backward_sized_rect(&mut source)?,
        _ => Rect::from_origin_size(backward_point(&mut source)?, target.abs().size()),
    };
    let has_dib = matches!(kind, Kind::DibBitBlt | Kind::DibStretchBlt | Kind::StretchDib);
    let dib = Dib::parse(fields.rest(), None, usage).ok().filter(|_| has_dib);
    player.blit(target, operation, dib.map(|dib| dib.part(part, kind == Kind::StretchDib)))
}

fn read_object(kind: Kind, fields: &mut Fields, palette: &Palette) -> Played<Object> {
    Ok(match kind {
        Kind::CreatePenIndirect => {
            Object::Pen(LogicalPen::new(fields.u16()?.into(), fields.point(Short)?.x, ColorRef::read(fields)?))
        }
        Kind::CreateBrushIndirect => {
            Object::Brush(Brush::new(fields.u16()?.into(), ColorRef::read(fields)?, fields.u16().unwrap_or(0).into()))
        }
        Kind::CreateFontIndirect => Object::Font(Rc::new(Font::read(fields, Short)?)),
        Kind::CreatePalette => Object::Palette(Palette::read(fields)?),
        Kind::CreateRegion => Object::Region(read_region(fields)?.into()),
        Kind::CreatePatternBrush => Object::Brush(read_device_pattern(fields)?),
        Kind::DibCreatePatternBrush => {
            // Style 3 was a device's bitmap, which takes its two colours from the device context.
            let (of_device, usage) = (fields.u16()? == 3, Usage::of(fields.u16()?));
            let dib = Dib::parse(fields.rest(), None, if of_device { Usage::Colors } else { usage })?;
            Object::Brush(match dib.samples()? {
                Some(values) if of_device && dib.is_monochrome() => Brush::monochrome(&values),
                _ => Brush::pattern(&dib, palette)?,
            })
        }
        _ => Object::Unusable,
    })
}

/// Bands from top to bottom, each with the stretches that the region covers.
fn read_region(fields: &mut Fields) -> Played<Vec<Rect>> {
    let bands = fields.skip(10)?.count16()?;
    let bounds = fields.skip(2)?.rect(Short)?;
    let mut rects = Vec::new();
    fields.list((bands, "bands"), 8, |band| {
        let (ends, top, bottom) = (band.count16()?, band.short()?, band.short()?);
        rects.extend(band.points(ends / 2, Short)?.into_iter().map(|ends| Rect::new(ends.x, top, ends.y, bottom)));
        limits::POINTS.check(rects.len())?;
        band.skip(2).map(drop)
    })?;
    Ok(if bands == 0 { vec![bounds] } else { rects })
}

fn read_device_pattern(fields: &mut Fields) -> Played<Brush> {
    let (width, height, stride) = (fields.skip(2)?.count16()?, fields.count16()?, fields.count16()?);
    let bits_per_pixel = fields.skip(1)?.u8()?.into();
    let values = Raster { width, height, stride, bits_per_pixel, bytes: fields.skip(22)?.rest() }.samples()?;
    Ok(match bits_per_pixel {
        1 => Brush::monochrome(&values),
        24.. => {
            Brush::Pattern(Color::average(values.into_iter().map(|value| (Color { a: 255, ..from_argb(value) }, 1.0))))
        }
        _ => Brush::Pattern(UNKNOWN_PATTERN),
    })
}
