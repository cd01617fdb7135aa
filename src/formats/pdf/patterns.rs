//! Tiling patterns, whose cell is drawn apart and then repeated.

use hayro_interpret::pattern::TilingPattern;

use super::clip::Clip;
use super::device::Collector;
use crate::base::Result;
use crate::formats::pipeline::fading::faded;
use crate::geometry::{Affine, Path, Point, bounds_of};
use crate::picture::{FillRule, Mean, Picture, Shape};

/// The most segments that the tiles of one fill may have. More would be slow to edit.
const MOST_TILED: f64 = 20_000.0;

impl<'a> Collector<'a> {
    /// Fills rings with copies of a pattern's cell, or if those would be too many with its mean colour.
    pub fn tile(&mut self, rings: Vec<Path>, rule: FillRule, tiling: &TilingPattern<'a>, is_ink: bool) -> Result<()> {
        let area = self.clip().intersection(&Clip::inside(&rings, rule)?)?;
        let Clip::Within { bounds, .. } = area else { return Ok(()) };
        if !tiling.matrix.determinant().is_normal() {
            return Ok(());
        }
        let cell = self.collect(|device| _ = tiling.interpret(device, tiling.matrix, is_ink))?;
        let Some(drawn) = bounds_of(cell.iter().flat_map(|shape| &shape.paths)) else { return Ok(()) };
        // The tiles that meet the area, counted in steps from the cell.
        let step = Point::new(f64::from(tiling.x_step).abs(), f64::from(tiling.y_step).abs());
        let (wanted, own) = (tiling.matrix.inverse().transform_rect_bbox(bounds), tiling.bbox.abs());
        let first = Point::new((wanted.x0 - own.x1) / step.x, (wanted.y0 - own.y1) / step.y).ceil();
        let last = Point::new((wanted.x1 - own.x0) / step.x, (wanted.y1 - own.y0) / step.y).floor();
        let (columns, rows) = (last.x - first.x + 1.0, last.y - first.y + 1.0);
        let segments = cell.iter().flat_map(|shape| &shape.paths).map(|path| path.segments.len()).sum::<usize>();
        let is_too_fine = columns * rows > 4.0 && columns * rows * segments as f64 > MOST_TILED;
        if is_too_fine || !(columns * rows).is_finite() {
            let mut mean = Mean::default();
            for region in self.regions_of(cell)? {
                mean.add(region.color(), region.area());
            }
            let color = mean.over((step.x * step.y * tiling.matrix.determinant().abs()).max(drawn.area()));
            self.notes.add("pattern with too many tiles drawn as its average colour");
            let fill = color.map(|color| color.faded(tiling.opacity.into()));
            return self.push(Shape { rule, ..Shape::filled(rings, fill) }, &self.clip());
        }
        // Regions need no clip of their own, which each tile would have to move.
        let cell = if cell.iter().any(|shape| shape.clip.is_some()) { self.regions_of(cell)? } else { cell };
        let cell = faded(cell, tiling.opacity.into(), self.tolerance)?;
        for index in 0..(columns * rows) as usize {
            let (column, row) =
                (first.x + (index % columns as usize) as f64, first.y + (index / columns as usize) as f64);
            let offset = tiling.matrix * Point::new(column * step.x, row * step.y) - tiling.matrix * Point::ZERO;
            let mut tile = Picture::new(cell.clone());
            tile.transform(Affine::translate(offset));
            tile.paths().try_for_each(Path::check)?;
            self.count(segments)?;
            for shape in tile.shapes {
                self.push(shape, &area)?;
            }
        }
        Ok(())
    }

    /// What is seen of some shapes, hairlines too, as regions that do not overlap.
    pub fn regions_of(&self, shapes: Vec<Shape>) -> Result<Vec<Shape>> {
        let shapes = shapes.into_iter().map(|shape| Shape { layer: 0, hairline: false, ..shape }).collect();
        Ok(Picture::new(shapes).flatten(self.tolerance)?.0.into_regions())
    }
}
