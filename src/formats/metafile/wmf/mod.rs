//! Reading WMF: where the picture goes and how large it is. The records do not say; a header in
//! front of them may.

mod play;
pub mod records;

use records::{Kind, PLACEABLE_KEY, has_header, records};

use super::budget::Budget;
use super::canvas::{self, SCREEN_PIXEL};
use super::emf;
use super::fields::{Fields, Number, Played, damaged};
use super::gdi::{Device, MapMode, Mapping};
use crate::base::{Error, Result};
use crate::geometry::{Point, Rect, Vec2};
use crate::picture::Picture;

const PLACEABLE_SIZE: usize = 22;
/// The longest window of a file without a size whose units are taken for pixels, and not twips.
const MOST_PIXELS: f64 = 2048.0;
pub const TWIP: f64 = 25.4 / 1440.0;

/// What a header in front of the metafile says.
#[derive(Clone, Copy, Debug, Default)]
pub struct Placement {
    /// In millimetres.
    pub size: Option<Vec2>,
    /// Width over height, where there is no size.
    pub aspect: Option<f64>,
    /// The window, until the records set one.
    pub window: Option<Rect>,
    pub mode: Option<MapMode>,
}

fn is_placeable(bytes: &[u8]) -> bool {
    bytes.starts_with(&PLACEABLE_KEY.to_le_bytes())
}

pub fn recognises(bytes: &[u8]) -> bool {
    is_placeable(bytes) || has_header(bytes)
}

/// A standard or placeable WMF.
pub fn read(file: &[u8], budget: &mut Budget) -> Result<Picture> {
    read_placed(file, 0, Placement::default(), budget)
}

/// The WMF at byte `start`. A placeable header of its own overrides `placement`.
pub fn read_placed(file: &[u8], mut start: usize, mut placement: Placement, budget: &mut Budget) -> Result<Picture> {
    let from = |start| Fields::new(file).at(start);
    if is_placeable(from(start).rest()) {
        placement = placeable(from(start)).map_err(|fault| fault.at("the placeable header"))?;
        // GDI+ pads the header to a multiple of four bytes.
        let padded = !has_header(from(start + PLACEABLE_SIZE).rest()) && has_header(from(start + 24).rest());
        start += if padded { 24 } else { PLACEABLE_SIZE };
    }
    if !matches!(from(start).rest(), [_, _, 9, 0, ..]) {
        return Err(Error::new(format!("there is no WMF header at byte {start:#x}")));
    }
    let original = embedded_emf(file, start).and_then(|bytes| emf::read(&bytes, 0, placement.size, budget).ok());
    if let Some(picture) = original.filter(|picture| !picture.shapes.is_empty()) {
        return Ok(picture);
    }
    let stage = Stage::new(placement, Opening::of(file, start));
    let mut picture = canvas::paint(stage.frame, budget, |canvas| play::play(file, start, &stage, canvas))?;
    if let Some(unit) = stage.guessed_unit {
        picture.notes.add(format!("the file gives no size, so a unit was taken as 1/{:.0} inch", 25.4 / unit));
    }
    Ok(picture)
}

fn placeable(mut fields: Fields) -> Played<Placement> {
    let bounds = fields.skip(6)?.rect(Number::Short)?;
    let per_inch = f64::from(fields.u16()?);
    let window = Some(bounds).filter(|bounds| bounds.area() != 0.0);
    let size = window.filter(|_| per_inch > 0.0).map(|bounds| bounds.abs().size().to_vec2() * 25.4 / per_inch);
    Ok(Placement { size, window, ..Placement::default() })
}

/// The EMF that Windows keeps in the comments of a WMF that it made from one, if it is whole.
fn embedded_emf(file: &[u8], start: usize) -> Option<Vec<u8>> {
    fn piece(mut fields: Fields<'_>) -> Played<(&[u8], usize)> {
        if fields.u16()? != 15 || fields.skip(2)?.take(8)? != b"WMFC\x01\0\0\0" {
            return damaged("holds no EMF");
        }
        let (size, whole) = (fields.skip(14)?.count()?, fields.skip(4)?.count()?);
        Ok((fields.take(size)?, whole))
    }
    let escapes = records(file, start).map_while(Result::ok).take_while(|record| record.kind == Some(Kind::Escape));
    let (pieces, sizes): (Vec<_>, Vec<_>) = escapes.filter_map(|record| piece(record.fields).ok()).unzip();
    Some(pieces.concat()).filter(|bytes| sizes.first() == Some(&bytes.len()) && emf::recognises(bytes))
}

/// What the records set before they first draw.
#[derive(Default)]
struct Opening {
    mode: Option<MapMode>,
    window: Option<Vec2>,
    viewport: Option<Vec2>,
    viewport_origin: Point,
}

impl Opening {
    fn of(file: &[u8], start: usize) -> Self {
        let mut opening = Self::default();
        for mut record in records(file, start).map_while(Result::ok) {
            let pair = play::backward_point(&mut record.fields.clone()).ok();
            let extent = pair.map(Point::to_vec2).filter(|extent| extent.x != 0.0 && extent.y != 0.0);
            match record.kind {
                Some(kind) if kind.draws() => break,
                // What is set inside a saved state, after the window, places only a part of the picture.
                Some(Kind::SaveDc) if opening.window.is_some() => break,
                Some(Kind::SetMapMode) => {
                    opening.mode = record.fields.u16().ok().and_then(|code| MapMode::of(code.into())).or(opening.mode);
                }
                Some(Kind::SetWindowExt) => opening.window = extent.or(opening.window),
                Some(Kind::SetViewportExt) => opening.viewport = extent.or(opening.viewport),
                Some(Kind::SetViewportOrg) => opening.viewport_origin = pair.unwrap_or_default(),
                _ => {}
            }
        }
        opening
    }
}

/// The device context as it is before the first record.
struct Stage {
    mapping: Mapping,
    /// The page on the device, in millimetres; `None` to fit it to the drawing.
    frame: Option<Rect>,
    /// Whether the window fills the page, even if the file asks for one pixel to the unit.
    framed: bool,
    /// Whether only a header says where the picture ends. Headers are often a little too tight.
    loose: bool,
    /// The millimetres in a unit, if nothing in the file says.
    guessed_unit: Option<f64>,
}

impl Stage {
    fn new(placement: Placement, opening: Opening) -> Self {
        let absolute = |v: Vec2| Vec2::new(v.x.abs(), v.y.abs());
        let metric = matches!(opening.mode.or(placement.mode), Some(MapMode::Metric(_)));
        let stated = placement.window.map(|window| window.size().to_vec2());
        let window = stated.or(opening.window).filter(|_| !metric || placement.size.is_some());
        // A file that sets a viewport draws its picture there, so that is what the page shows.
        let viewport = opening.viewport.filter(|_| window.is_some());
        let shown = viewport.map(|extent| Rect::from_points(opening.viewport_origin, opening.viewport_origin + extent));
        let pixels = viewport.or(window).map(absolute);

        let large = pixels.is_some_and(|pixels| pixels.x.max(pixels.y) > MOST_PIXELS);
        let unit = if large { TWIP } else { SCREEN_PIXEL };
        let guess =
            pixels.map(|pixels| Vec2::new(pixels.x, placement.aspect.map_or(pixels.y, |a| pixels.x / a)) * unit);
        let size = placement.size.or(guess);
        let device = match (size, pixels) {
            (Some(size), Some(pixels)) => {
                Device { pixel: Vec2::new(size.x / pixels.x, size.y / pixels.y), size: pixels }
            }
            _ => {
                Device { pixel: Vec2::new(unit, unit), size: size.map_or(Vec2::new(1024.0, 768.0), |size| size / unit) }
            }
        };

        let mut mapping = Mapping::new(device);
        mapping.set_mode(MapMode::Anisotropic);
        mapping.set_viewport(device.size);
        mapping.set_window(window.unwrap_or(device.size));
        mapping.window_origin = placement.window.map_or(Point::ZERO, |window| window.origin());
        if let Some(mode) = placement.mode.filter(|&mode| mode != MapMode::Text) {
            mapping.set_mode_in_frame(mode);
        }
        let shown = shown.unwrap_or(device.size.to_size().to_rect());
        Self {
            frame: size.map(|_| mapping.sheet_from_device().transform_rect_bbox(shown)),
            mapping,
            loose: placement.window.is_some() && opening.window.is_none() && !metric,
            framed: window.is_some(),
            guessed_unit: (placement.size.is_none() && !metric).then_some(unit),
        }
    }
}
