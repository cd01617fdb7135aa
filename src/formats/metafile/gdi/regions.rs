//! Clipping, and painting regions, which files give as lists of rectangles.

use super::Player;
use super::objects::Brush;
use super::raster::Mix;
use crate::base::Result;
use crate::formats::metafile::clip::{Clip, Combine};
use crate::geometry::{Affine, Rect, Vec2};
use crate::picture::{Color, FillRule};

impl Player<'_, '_> {
    fn set_clip(&mut self, clip: Clip) -> Result<()> {
        self.state.visible = self.canvas.intersect(&self.state.meta_clip, &clip)?;
        self.state.clip = clip;
        Ok(())
    }

    fn clip_to(&mut self, area: &Clip, how: Combine) -> Result<()> {
        let clip = self.canvas.combine(&self.state.clip, how, area)?;
        self.set_clip(clip)
    }

    pub fn reset_clip(&mut self) -> Result<()> {
        self.set_clip(Clip::Open)
    }

    /// Clips by rectangles, which `transform` takes to the page.
    pub fn clip_rectangles(&mut self, rects: &[Rect], transform: Affine, how: Combine) -> Result<()> {
        let area = self.canvas.rectangles(rects, transform)?;
        self.clip_to(&area, how)
    }

    /// Clips by the finished path, and uses it up.
    pub fn clip_path(&mut self, how: Combine) -> Result<()> {
        let paths = self.take_path()?;
        if paths.is_empty() {
            return Ok(());
        }
        let area = self.canvas.enclosed(&paths, self.state.rule)?;
        self.clip_to(&area, how)
    }

    pub fn offset_clip(&mut self, offset: Vec2) -> Result<()> {
        let clip = self.canvas.shifted(&self.state.clip, offset, self.transform())?;
        self.set_clip(clip)
    }

    /// Makes the present clip a bound on all later ones.
    pub fn set_meta_region(&mut self) {
        self.state.meta_clip = self.state.visible.clone();
        self.state.clip = Clip::Open;
    }

    fn paint_area(&mut self, area: &Clip, brush: Brush, mix: Mix) -> Result<()> {
        self.paint_inside(self.canvas.outline_of(area), FillRule::NonZero, brush, mix)
    }

    /// Paints with `brush`, or else the selected one.
    pub fn fill_region(&mut self, rects: &[Rect], brush: Option<Brush>) -> Result<()> {
        let area = self.canvas.rectangles(rects, self.transform())?;
        self.paint_area(&area, brush.unwrap_or(self.state.brush), self.state.mix)
    }

    pub fn invert_region(&mut self, rects: &[Rect]) -> Result<()> {
        let area = self.canvas.rectangles(rects, self.transform())?;
        self.paint_area(&area, Brush::Solid(Color::BLACK.into()), Mix::INVERT)
    }

    /// Paints a border of the given width and height just inside the region.
    pub fn frame_region(&mut self, rects: &[Rect], brush: Option<Brush>, border: Vec2) -> Result<()> {
        let transform = self.transform();
        let area = self.canvas.rectangles(rects, transform)?;
        let mut core = area.clone();
        for step in [Vec2::new(border.x, 0.0), Vec2::new(0.0, border.y)] {
            let before = core.clone();
            for offset in [step, -step] {
                let moved = self.canvas.shifted(&before, offset, transform)?;
                core = self.canvas.intersect(&core, &moved)?;
            }
        }
        let frame = self.canvas.combine(&area, Combine::EXCLUDE, &core)?;
        self.paint_area(&frame, brush.unwrap_or(self.state.brush), self.state.mix)
    }
}
