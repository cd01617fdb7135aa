//! The device context on which WMF and EMF records are played.

mod charset;
mod drawing;
mod mapping;
mod objects;
mod painting;
mod raster;
mod regions;
mod text;

use std::rc::Rc;

pub use mapping::{Device, MapMode, Mapping};
pub use objects::{Brush, ColorRef, Font, LogicalPen, Object, Palette, pen_style};
pub use text::{TextRecord, text_option};

use super::canvas::Canvas;
use super::clip::{Clip, Combine};
use crate::base::{Result, limits};
use crate::geometry::{Affine, Path, Point};
use crate::picture::{Color, FillRule};
use raster::{Inversion, Mix};

/// All that saving a device context keeps.
#[derive(Clone)]
pub struct State {
    pub mapping: Mapping,
    pub text_color: ColorRef,
    pub background: ColorRef,
    pub miter_limit: f64,
    pub clockwise: bool,
    pub text_align: u32,
    /// Logical units added after each character.
    pub character_extra: f64,
    /// Logical units added after each space.
    space_extra: f64,
    pen: LogicalPen,
    brush: Brush,
    font: Rc<Font>,
    palette: Palette,
    /// Whether the background shows between hatch lines and dashes, and behind text.
    opaque: bool,
    rule: FillRule,
    mix: Mix,
    position: Point,
    clip: Clip,
    /// A second clip, which records can only narrow.
    meta_clip: Clip,
    /// Where the two clips meet.
    visible: Clip,
    /// The finished path, on the page.
    path: Rc<[Path]>,
}

/// Which rules hold for what a mirroring transform does to arcs and text.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum GraphicsMode {
    /// They keep their direction on the device.
    Compatible,
    /// They are mirrored like everything else.
    Advanced,
}

pub struct Player<'c, 'b> {
    pub canvas: &'c mut Canvas<'b>,
    pub state: State,
    mode: GraphicsMode,
    saved: Vec<State>,
    /// The figures of the path being recorded.
    bracket: Option<Vec<Path>>,
    /// Whether the next line goes on from the bracket's last figure.
    figure_open: bool,
    inversion: Option<Inversion>,
}

impl<'c, 'b> Player<'c, 'b> {
    pub fn new(canvas: &'c mut Canvas<'b>, mapping: Mapping, mode: GraphicsMode) -> Self {
        let state = State {
            mapping,
            text_color: Color::BLACK.into(),
            background: Color::WHITE.into(),
            miter_limit: 10.0,
            clockwise: false,
            text_align: 0,
            character_extra: 0.0,
            space_extra: 0.0,
            pen: LogicalPen::thin(Color::BLACK),
            brush: Brush::Solid(Color::WHITE.into()),
            font: Rc::new(Font::stock(false)),
            palette: Palette::default(),
            opaque: true,
            rule: FillRule::EvenOdd,
            mix: Mix::COPY,
            position: Point::ZERO,
            clip: Clip::Open,
            meta_clip: Clip::Open,
            visible: Clip::Open,
            path: Rc::default(),
        };
        Self { canvas, state, mode, saved: Vec::new(), bracket: None, figure_open: false, inversion: None }
    }

    pub fn page_from_device(&self) -> Affine {
        self.canvas.page_from_sheet * self.state.mapping.sheet_from_device()
    }

    /// From logical coordinates to the page.
    pub fn transform(&self) -> Affine {
        self.page_from_device() * self.state.mapping.device_from_logical()
    }

    pub fn save(&mut self) -> Result<()> {
        self.saved.push(self.state.clone());
        limits::SAVED_STATES.check(self.saved.len())
    }

    /// Goes back to a state counted from the first, or from the last if `which` is negative.
    pub fn restore(&mut self, which: i32) {
        let steps = which.unsigned_abs() as usize;
        let index = if which < 0 { self.saved.len().checked_sub(steps) } else { steps.checked_sub(1) };
        if let Some(index) = index.filter(|&index| index < self.saved.len()) {
            self.state = self.saved.swap_remove(index);
            self.saved.truncate(index);
        }
    }

    pub fn select(&mut self, object: &Object) -> Result<()> {
        match object {
            Object::Pen(pen) => self.state.pen = pen.clone(),
            Object::Brush(brush) => self.state.brush = *brush,
            Object::Font(font) => self.state.font = Rc::clone(font),
            Object::Palette(palette) => self.state.palette = palette.clone(),
            Object::Region(rects) => return self.clip_rectangles(rects, self.transform(), Combine::Replace),
            Object::Unusable => {}
        }
        Ok(())
    }

    pub fn set_layout(&mut self, layout: u32) {
        if layout & 1 != 0 {
            self.canvas.notes.add("right-to-left layout drawn unmirrored");
        }
    }

    pub fn flood_fill(&mut self) {
        self.canvas.notes.add("flood fill left out");
    }
}

// As in Windows, a mode that does not exist changes nothing.
impl State {
    pub fn set_background_mode(&mut self, mode: u32) {
        if let 1 | 2 = mode {
            self.opaque = mode == 2;
        }
    }

    pub fn set_fill_mode(&mut self, mode: u32) {
        match mode {
            1 => self.rule = FillRule::EvenOdd,
            2 => self.rule = FillRule::NonZero,
            _ => {}
        }
    }

    pub fn set_mix_mode(&mut self, mode: u32) {
        self.mix = Mix::binary(mode).unwrap_or(self.mix);
    }

    /// Spreads `extra` logical units over the next `spaces` spaces.
    pub fn justify(&mut self, extra: f64, spaces: f64) {
        self.space_extra = if spaces > 0.0 { extra / spaces } else { 0.0 };
    }

    pub fn palette(&self) -> &Palette {
        &self.palette
    }

    fn color(&self, color: ColorRef) -> Color {
        color.resolve(&self.palette)
    }
}
