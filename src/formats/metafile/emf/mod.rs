//! Reading EMF: the header, and the choice between its GDI records and the EMF+ in its comments.

mod bitmaps;
mod play;
pub mod records;
mod text;

use play::Emf;
use records::{Kind, SIGNATURE, records};

use super::budget::Budget;
use super::canvas::{self, Canvas, SCREEN_PIXEL};
use super::fields::{Fields, Number::Long, Played, Record};
use super::gdi::{Device, GraphicsMode, Mapping, Player};
use super::plus::{self, Plus};
use crate::base::Result;
use crate::geometry::{Affine, Rect, Vec2};
use crate::picture::Picture;

pub fn recognises(bytes: &[u8]) -> bool {
    bytes.starts_with(&[1, 0, 0, 0]) && bytes.get(40..44) == Some(SIGNATURE)
}

/// The EMF at byte `start`, stretched to `size` in millimetres if there is one.
pub fn read(file: &[u8], start: usize, size: Option<Vec2>, budget: &mut Budget) -> Result<Picture> {
    let (mut frame, mut device) = header(Fields::new(file).at(start)).map_err(|fault| fault.at("the EMF header"))?;
    if let Some((size, own)) = size.zip(frame) {
        let stretch = Affine::scale_non_uniform(size.x / own.width(), size.y / own.height());
        frame = Some(stretch.transform_rect_bbox(own));
        device.pixel = (stretch * device.pixel.to_point()).to_vec2();
    }
    let first_plus = records(file, start).map_while(Result::ok).find_map(|record| plus_records(&record));
    let dual = first_plus.is_some_and(plus::is_dual);
    // EMF+ that starts later than just after the header is only a part of the picture.
    let plus_starts_the_file = records(file, start).map_while(Result::ok).take(2).any(|r| plus_records(&r).is_some());
    canvas::paint(frame, budget, |canvas| {
        play(file, start, device, true, canvas)?;
        let (plus_draws, plus_losses) = (!canvas.shapes.is_empty(), canvas.losses);
        if !dual || (plus_draws && plus_starts_the_file && plus_losses.others == 0) {
            return Ok(());
        }
        // The GDI records are a stand-in, with bitmaps for what is translucent. But they have the
        // arrowheads that we do not draw, and may be whole where the others are damaged.
        canvas.start_again();
        play(file, start, device, false, canvas)?;
        if !canvas.shapes.is_empty() && (!plus_draws || canvas.losses.bitmaps <= plus_losses.bitmaps) {
            return Ok(());
        }
        canvas.start_again();
        play(file, start, device, true, canvas)
    })
}

/// The frame of an EMF on its device, if `file` is one and has one.
pub fn frame_in_pixels(file: &[u8]) -> Option<Rect> {
    let (frame, device) = header(Fields::new(file)).ok().filter(|_| recognises(file))?;
    Some(Mapping::new(device).sheet_from_device().inverse().transform_rect_bbox(frame?))
}

/// The picture's frame in millimetres, and the device.
fn header(mut fields: Fields) -> Played<(Option<Rect>, Device)> {
    let frame = fields.skip(24)?.rect(Long)?.abs().scale_from_origin(0.01);
    let (pixels, millimetres) = (fields.skip(32)?.point(Long)?.to_vec2(), fields.point(Long)?.to_vec2());
    let device = if [pixels.x, pixels.y, millimetres.x, millimetres.y].iter().all(|&length| length > 0.0) {
        Device { pixel: Vec2::new(millimetres.x / pixels.x, millimetres.y / pixels.y), size: pixels }
    } else {
        Device { pixel: Vec2::new(SCREEN_PIXEL, SCREEN_PIXEL), size: Vec2::new(1024.0, 768.0) }
    };
    Ok((Some(frame).filter(|frame| frame.area() > 0.0), device))
}

/// The EMF+ records in a comment.
fn plus_records<'a>(record: &Record<'a, Kind>) -> Option<Fields<'a>> {
    let mut fields = record.fields;
    (record.kind == Some(Kind::Comment) && fields.skip(4).ok()?.take(4).ok()? == b"EMF+").then_some(fields)
}

/// Plays the GDI records alone, or else the EMF+ ones and the GDI records that those call for.
fn play(file: &[u8], start: usize, device: Device, with_plus: bool, canvas: &mut Canvas) -> Result<()> {
    let mut emf = Emf::new(Player::new(canvas, Mapping::new(device), GraphicsMode::Advanced));
    let mut plus = Plus::new(emf.player.page_from_device());
    for record in records(file, start) {
        match record {
            Err(error) => emf.player.canvas.report(error),
            Ok(record) if with_plus && let Some(fields) = plus_records(&record) => {
                plus.play_all(fields, record.offset, emf.player.canvas)?;
            }
            Ok(_) if !plus.lets_gdi_draw() => {}
            Ok(mut record) => {
                let outcome = record.kind.map_or(Ok(()), |kind| emf.play(kind, &mut record.fields));
                emf.player.canvas.settle(&record, outcome)?;
            }
        }
    }
    Ok(())
}
