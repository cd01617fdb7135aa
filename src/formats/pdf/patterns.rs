//! Tiling patterns and soft masks, whose content is drawn apart and then used on the page.

use std::collections::BTreeMap;
use std::rc::Rc;
use std::sync::Arc;

use hayro_interpret::pattern::TilingPattern;
use hayro_interpret::{CacheKey, MaskType, SoftMask};

use super::clip::Clip;
use super::device::{Collector, color_of};
use crate::base::Result;
use crate::formats::pipeline::fading::faded;
use crate::geometry::{Affine, Path, Point, bounds_of};
use crate::picture::{Color, FillRule, Mean, Picture, Region, Shape};
use crate::region::Boolean;

/// The most segments that the tiles of one fill may have. More would be slow to edit.
const MOST_TILED: f64 = 20_000.0;

/// The part of a mask that has one opacity.
pub struct MaskLevel {
    pub area: Clip,
    pub opacity: f64,
}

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
    fn regions_of(&self, shapes: Vec<Shape>) -> Result<Vec<Shape>> {
        let shapes = shapes.into_iter().map(|shape| Shape { layer: 0, hairline: false, ..shape }).collect();
        Ok(Picture::new(shapes).flatten(self.tolerance)?.0.into_regions())
    }

    /// A mask of flat colours is a clip for each of its opacities. `None` if it is a bitmap.
    pub fn levels(&mut self, mask: &SoftMask<'a>) -> Result<Option<Rc<[MaskLevel]>>> {
        if let Some(known) = self.masks.get(&mask.cache_key()) {
            return Ok(known.clone());
        }
        let (bitmaps, notes) = (self.bitmaps, std::mem::take(&mut self.notes));
        let shapes = self.collect(|device| mask.interpret(device))?;
        let is_bitmap = self.bitmaps > bitmaps;
        (self.bitmaps, self.notes) = (bitmaps, notes);
        let levels = if is_bitmap {
            self.notes.add("soft mask that is a bitmap left out");
            None
        } else {
            Some(self.levels_of(shapes, mask)?.into())
        };
        self.masks.insert(mask.cache_key(), levels.clone());
        Ok(levels)
    }

    fn levels_of(&mut self, shapes: Vec<Shape>, mask: &SoftMask<'a>) -> Result<Vec<MaskLevel>> {
        if shapes.iter().any(|shape| shape.fill.gradient().is_some()) {
            self.notes.add("soft mask with a gradient applied as its average");
        }
        let backdrop = color_of(mask.background_color().to_rgba());
        let level_of = |color: Color| {
            let value = match (mask.mask_type(), Color::blend([color, backdrop])) {
                (MaskType::Alpha, _) | (_, None) => f32::from(color.a),
                (_, Some(seen)) => 0.3 * f32::from(seen.r) + 0.59 * f32::from(seen.g) + 0.11 * f32::from(seen.b),
            };
            let mut level = [value.round() as u8];
            if let Some(function) = mask.transfer_function() {
                function.apply_to(&mut level);
            }
            level[0]
        };
        let regions = self.regions_of(shapes)?;
        let mut levels = Vec::new();
        let mut add = |area: Region, level: u8| {
            levels.push(MaskLevel { area: Clip::of(Arc::new(area)), opacity: f64::from(level) / 255.0 });
        };
        let outside = level_of(Color::BLACK.faded(0.0));
        if outside > 0 {
            let all = Region::from_parts(vec![vec![Path::rectangle(self.canvas())]]);
            add(all.combine(Boolean::Difference, &Region::painted(&regions)?)?, outside);
        }
        let mut by_level: BTreeMap<u8, Vec<Shape>> = BTreeMap::new();
        for region in regions {
            by_level.entry(level_of(region.color())).or_default().push(region);
        }
        for (&level, regions) in by_level.range(1..) {
            add(Region::painted(regions)?, level);
        }
        Ok(levels)
    }
}
