//! EMF+: the state of GDI+, and the records that change it.

mod brushes;
mod drawing;
mod gradients;
mod images;
mod objects;
pub mod records;
mod text;

use objects::Objects;
use records::{Flags, Kind};

use super::canvas::Canvas;
use super::clip::{Clip, Combine};
use super::fields::{Fields, Number::Float, Played, damaged};
use crate::base::{Result, limits};
use crate::geometry::{Affine, Rect, Vec2};

/// The unit that a page starts with: a pixel on a screen, and 1/100 inch on a printer.
const DISPLAY_UNIT: u32 = 1;
/// In the header's flags.
const FOR_SCREEN: u32 = 1;

/// Whether the first EMF+ records of a file say that its GDI records draw the same picture.
pub fn is_dual(mut comment: Fields) -> bool {
    records::next(&mut comment, 0).is_ok_and(|(record, flags)| record.kind == Some(Kind::Header) && flags.has(1))
}

#[derive(Clone, Default)]
struct State {
    world: Affine,
    /// From the page's units to those of the container, which outside any are the device's pixels.
    units: Affine,
    /// From the container's units to our page.
    container: Affine,
    clip: Clip,
    container_clip: Clip,
    /// Where the two clips meet.
    visible: Clip,
}

pub struct Plus {
    state: State,
    /// Saved states and open containers, each with the number that the file gave it.
    saved: Vec<(u32, State)>,
    objects: Objects,
    /// Pixels to the inch.
    resolution: Vec2,
    /// Whether it was recorded for a printer, and not for a screen.
    is_for_printer: bool,
    gdi_draws: bool,
}

impl Plus {
    pub fn new(page_from_device: Affine) -> Self {
        Self {
            state: State { container: page_from_device, ..State::default() },
            saved: Vec::new(),
            objects: Objects::default(),
            resolution: Vec2::new(96.0, 96.0),
            is_for_printer: false,
            gdi_draws: true,
        }
    }

    /// Whether GDI records count here: outside EMF+, or where it has handed over the device context.
    pub fn lets_gdi_draw(&self) -> bool {
        self.gdi_draws
    }

    /// Plays the records in a comment that starts at byte `base` of the file.
    pub fn play_all(&mut self, mut comment: Fields, base: usize, canvas: &mut Canvas) -> Result<()> {
        while comment.rest().len() >= 12 {
            match records::next(&mut comment, base) {
                Ok((mut record, flags)) => {
                    self.gdi_draws = matches!(record.kind, Some(Kind::GetDc | Kind::EndOfFile));
                    let outcome = record.kind.map_or(Ok(()), |kind| self.play(kind, flags, &mut record.fields, canvas));
                    canvas.settle(&record, outcome)?;
                }
                Err(fault) => {
                    canvas.report(fault.at(format!("EMF+ record at byte {:#x}", base + comment.position())));
                    break;
                }
            }
        }
        Ok(())
    }

    /// From world coordinates to our page.
    fn transform(&self) -> Affine {
        self.state.container * self.state.units * self.state.world
    }

    /// From a unit to pixels.
    fn pixels_from(&self, unit: u32) -> Affine {
        let per_inch = match unit {
            DISPLAY_UNIT if self.is_for_printer => 100.0,
            3 => 72.0,
            4 => 1.0,
            5 => 300.0,
            6 => 25.4,
            _ => return Affine::IDENTITY,
        };
        Affine::scale_non_uniform(self.resolution.x / per_inch, self.resolution.y / per_inch)
    }

    fn play(&mut self, kind: Kind, flags: Flags, fields: &mut Fields, canvas: &mut Canvas) -> Played {
        use Kind::*;
        let transform = self.transform();
        match kind {
            Header => {
                let (device, resolution) = (fields.skip(4)?.u32()?, Vec2::new(fields.long()?, fields.long()?));
                if resolution.x > 0.0 && resolution.y > 0.0 {
                    (self.resolution, self.is_for_printer) = (resolution, device & FOR_SCREEN == 0);
                    self.state.units = self.pixels_from(DISPLAY_UNIT);
                }
            }
            Object => self.objects.define(flags, fields, canvas.budget)?,

            Save => self.save(fields.u32()?)?,
            BeginContainerNoParams => self.begin_container(fields.u32()?, Affine::IDENTITY)?,
            BeginContainer => {
                let (target, source) = (fields.sized_rect(Float)?, fields.sized_rect(Float)?);
                // The specification puts the unit in the high byte, and Windows in the low one.
                let source = self.pixels_from(flags.low() | flags.high()).transform_rect_bbox(source);
                self.begin_container(fields.u32()?, onto(target) * from_rect(source)?)?;
            }
            Restore | EndContainer => self.restore(fields.u32()?, canvas)?,

            SetWorldTransform => self.state.world = fields.transform()?,
            ResetWorldTransform => self.state.world = Affine::IDENTITY,
            MultiplyWorldTransform => self.modify_world(flags, fields.transform()?),
            TranslateWorldTransform => self.modify_world(flags, Affine::translate(fields.point(Float)?.to_vec2())),
            ScaleWorldTransform => {
                self.modify_world(flags, Affine::scale_non_uniform(fields.float()?, fields.float()?))
            }
            RotateWorldTransform => self.modify_world(flags, Affine::rotate(fields.float()?.to_radians())),
            // The display unit takes no scale.
            SetPageTransform if flags.low() == DISPLAY_UNIT => self.state.units = self.pixels_from(DISPLAY_UNIT),
            SetPageTransform => self.state.units = self.pixels_from(flags.low()) * Affine::scale(fields.float()?),

            ResetClip => self.set_clip(Clip::Open, canvas)?,
            OffsetClip => {
                let moved = canvas.shifted(&self.state.clip, fields.point(Float)?.to_vec2(), transform)?;
                self.set_clip(moved, canvas)?;
            }
            SetClipRect | SetClipPath | SetClipRegion => {
                let area = match kind {
                    SetClipRect => canvas.rectangles(&[fields.sized_rect(Float)?], transform)?,
                    SetClipPath => self.objects.figure(flags.low())?.area(transform, canvas)?,
                    _ => self.objects.area(flags.low(), transform, canvas)?,
                };
                let clip = canvas.combine(&self.state.clip, combine_mode(flags.high() & 0xf)?, &area)?;
                self.set_clip(clip, canvas)?;
            }

            Clear | FillRects | FillPolygon | FillEllipse | FillPie | FillRegion | FillPath | FillClosedCurve => {
                self.fill(kind, flags, fields, canvas)?;
            }
            DrawRects | DrawLines | DrawEllipse | DrawPie | DrawArc | DrawPath | DrawClosedCurve | DrawCurve
            | DrawBeziers => self.stroke(kind, flags, fields, canvas)?,
            DrawImage | DrawImagePoints => self.draw_image(kind, flags, fields, canvas)?,
            DrawString => self.draw_string(flags, fields, canvas)?,
            DrawDriverString => self.draw_glyphs(flags, fields, canvas)?,

            SetCompositingMode if flags.low() == 1 => {
                canvas.notes.add("paint that replaces what is beneath drawn over it")
            }
            StrokeFillPath | SetTsGraphics | SetTsClip => canvas.note_loss(format!("EMF+ {kind:?} record left out")),
            EndOfFile
            | Comment
            | GetDc
            | MultiFormatStart
            | MultiFormatSection
            | MultiFormatEnd
            | SetRenderingOrigin
            | SetAntiAliasMode
            | SetTextRenderingHint
            | SetTextContrast
            | SetInterpolationMode
            | SetPixelOffsetMode
            | SetCompositingMode
            | SetCompositingQuality
            | SerializableObject => {}
        }
        Ok(())
    }

    fn modify_world(&mut self, flags: Flags, change: Affine) {
        let world = &mut self.state.world;
        *world = if flags.has(Flags::VARIANT) { change * *world } else { *world * change };
    }

    fn set_clip(&mut self, clip: Clip, canvas: &mut Canvas) -> Result<()> {
        self.state.visible = canvas.intersect(&self.state.container_clip, &clip)?;
        self.state.clip = clip;
        Ok(())
    }

    fn save(&mut self, number: u32) -> Result<()> {
        self.saved.push((number, self.state.clone()));
        limits::SAVED_STATES.check(self.saved.len())
    }

    /// A container starts afresh, inside the present transform and clip.
    fn begin_container(&mut self, number: u32, world_from_inner: Affine) -> Result<()> {
        self.save(number)?;
        let (container, visible) = (self.transform() * world_from_inner, self.state.visible.clone());
        self.state = State { container, container_clip: visible.clone(), visible, ..State::default() };
        Ok(())
    }

    fn restore(&mut self, number: u32, canvas: &mut Canvas) -> Result<()> {
        let Some(index) = self.saved.iter().rposition(|(saved, _)| *saved == number) else {
            return canvas.budget.spend(self.saved.len() / 64);
        };
        self.state = self.saved.swap_remove(index).1;
        self.saved.truncate(index);
        Ok(())
    }
}

/// From the unit square to a rectangle.
fn onto(rect: Rect) -> Affine {
    Affine::new([rect.width(), 0.0, 0.0, rect.height(), rect.x0, rect.y0])
}

/// From a rectangle to the unit square.
fn from_rect(rect: Rect) -> Played<Affine> {
    if rect.area().is_normal() { Ok(onto(rect).inverse()) } else { damaged("has a source of no size") }
}

fn combine_mode(mode: u32) -> Played<Combine> {
    const MODES: [Combine; 6] =
        [Combine::Replace, Combine::INTERSECT, Combine::UNITE, Combine::XOR, Combine::EXCLUDE, Combine::Complement];
    MODES.get(mode as usize).map_or_else(|| damaged(format!("has the unknown clipping mode {mode}")), |&how| Ok(how))
}
