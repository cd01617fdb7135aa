//! What the selected pen and brush put on the page.

use super::objects::{Brush, pen_style};
use super::raster::Mix;
use super::{ColorRef, Player};
use crate::base::Result;
use crate::formats::metafile::canvas::{Fill, Stroke};
use crate::formats::metafile::dashes::{dash_pattern, scaled_dashes};
use crate::geometry::Path;
use crate::picture::{Cap, Color, FillRule, Ink, Pen};

impl Player<'_, '_> {
    /// Fills with the brush if `filled`, and strokes with the pen.
    pub(super) fn paint(&mut self, paths: Vec<Path>, filled: bool) -> Result<()> {
        let (mix, rule) = (self.state.mix, self.state.rule);
        let mut stroke = self.stroke();
        let gaps = stroke.as_ref().and_then(|stroke| self.gap_color(stroke));
        stroke = stroke.and_then(|Stroke { ink, hairline }| {
            Some(Stroke { ink: Ink { color: self.mixed(mix, ink.color)?, ..ink }, hairline })
        });
        if filled && stroke.is_none() {
            return self.paint_inside(paths, rule, self.state.brush, mix);
        }
        let mut fill = if filled { self.fill(self.state.brush, mix).map(|fill| (fill, rule)) } else { None };
        if let Some(color) = gaps.and_then(|color| self.mixed(mix, color)) {
            let beneath = self.canvas.hairline(color, Vec::new());
            self.canvas.draw(paths.clone(), fill.take(), Some(beneath), &self.state.visible)?;
        }
        self.canvas.draw(paths, fill, stroke, &self.state.visible)
    }

    /// Fills with any brush, and no pen.
    pub(super) fn paint_inside(&mut self, paths: Vec<Path>, rule: FillRule, brush: Brush, mix: Mix) -> Result<()> {
        if self.undo_inversion(&paths, brush, mix) {
            return Ok(());
        }
        let Some(fill) = self.fill(brush, mix) else { return Ok(()) };
        let index = self.canvas.shapes.len();
        self.canvas.fill(paths, rule, fill, &self.state.visible)?;
        self.watch_inversion(index, brush, mix);
        Ok(())
    }

    fn fill(&mut self, brush: Brush, mix: Mix) -> Option<Fill> {
        let color = self.brush_color(brush)?;
        let color = self.mixed(mix, color)?;
        let Brush::Hatched(hatch, _) = brush else { return Some(Fill::Solid(color)) };
        let between = self.backdrop().and_then(|color| self.mixed(mix, color));
        Some(Fill::Hatched { hatch, lines: color, between })
    }

    /// The background colour, if the background is opaque.
    pub(super) fn backdrop(&self) -> Option<Color> {
        self.state.opaque.then(|| self.state.color(self.state.background))
    }

    fn gap_color(&self, stroke: &Stroke) -> Option<Color> {
        self.backdrop().filter(|_| self.state.pen.is_simple && stroke.hairline && !stroke.ink.pen.dashes.is_empty())
    }

    fn brush_color(&mut self, brush: Brush) -> Option<Color> {
        let color = |color: ColorRef| self.state.color(color);
        let (mean, exact) = match brush {
            Brush::Null => return None,
            Brush::Solid(solid) | Brush::Hatched(_, solid) => (color(solid), true),
            Brush::Pattern(mean) => (mean, false),
            Brush::Monochrome(share) => {
                let parts = [(color(self.state.text_color), 1.0 - share), (color(self.state.background), share)];
                (Color::average(parts), share == 0.0 || share == 1.0)
            }
        };
        if !exact {
            self.canvas.notes.add("pattern replaced by its average colour");
        }
        Some(mean)
    }

    /// The selected pen on the page, unless it draws nothing.
    pub(super) fn stroke(&mut self) -> Option<Stroke> {
        let pen = self.state.pen.clone();
        let line = pen.style & pen_style::LINE;
        if line == pen_style::NULL {
            return None;
        }
        let color = self.brush_color(pen.brush)?;
        if matches!(pen.brush, Brush::Hatched(..)) {
            self.canvas.notes.add("hatched pen drawn solid");
        }
        let (scale, pixel) = (self.state.mapping.pen_scale(), self.canvas.pixel());
        let (width, cap) = (pen.width * scale, pen.cap());
        let hairline = self.canvas.is_hairline(pen.width, width);
        let dashes = if line == pen_style::USER {
            // A cosmetic pen's unit of style is three pixels.
            let unit = if pen.style & pen_style::GEOMETRIC == 0 { 3.0 * pixel } else { scale };
            pen.dashes.iter().map(|length| length * unit).collect()
        } else if hairline {
            scaled_dashes(dash_pattern(line, true), pixel, Cap::Flat)
        } else if pen.is_simple && pen.width > 1.0 {
            Vec::new()
        } else {
            scaled_dashes(dash_pattern(line, false), width, cap)
        };
        if hairline {
            return Some(self.canvas.hairline(color, dashes));
        }
        self.canvas.note_uneven_pen(self.transform());
        let pen = Pen { width, join: pen.join(), cap, miter_limit: self.state.miter_limit, dashes, dash_offset: 0.0 };
        Some(Stroke { ink: Ink { color, pen }, hairline })
    }
}
