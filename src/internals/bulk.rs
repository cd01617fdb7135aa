//! Overlays of polygons and of curves, for the benchmarks.

use crate::base::Result;
use crate::geometry::{Path, Point, parse_path_data};
use crate::picture::{Color, FillRule, Shape};
use crate::region::{Boolean, Region, composite};

type Ring = Vec<[f64; 2]>;

fn coat(rings: &[Ring], rule: FillRule, color: Color) -> Shape {
    let path = |ring: &Ring| Path::polygon(&ring.iter().map(|&[x, y]| Point::new(x, y)).collect::<Vec<_>>());
    Shape { rule, ..Shape::filled(rings.iter().map(path).collect(), color) }
}

/// The union of what two sets of rings enclose, in one pass, as `mapsketch op` makes it.
pub fn union(a: &[Ring], b: &[Ring], rule: FillRule) -> Result<Region> {
    Region::combine_painted(&[coat(a, rule, Color::BLACK)], Boolean::Union, &[coat(b, rule, Color::BLACK)])
}

/// The area that shows of each ring in a stack, bottom first, when each has a colour of its own.
pub fn visible_areas(rings: &[Ring]) -> Result<Vec<f64>> {
    let color = |index: usize| Color::rgb((index >> 16) as u8, (index >> 8) as u8, index as u8);
    let coats: Vec<Shape> =
        rings.chunks(1).enumerate().map(|(index, ring)| coat(ring, FillRule::NonZero, color(index))).collect();
    let mut areas = vec![0.0; rings.len()];
    for region in composite(&coats)?.regions() {
        let Color { r, g, b, .. } = region.color();
        areas[u32::from_be_bytes([0, r, g, b]) as usize] += region.area();
    }
    Ok(areas)
}

/// Shapes with curves, read and ready to be united.
#[derive(Debug)]
pub struct Outlines(Vec<Shape>);

impl Outlines {
    /// From the SVG path data of each shape, which is filled by the non-zero rule.
    pub fn new<'a>(shapes: impl Iterator<Item = &'a str>) -> Result<Self> {
        shapes.map(|data| Ok(Shape::filled(parse_path_data(data)?, Color::BLACK))).collect::<Result<_>>().map(Self)
    }

    /// As `mapsketch op union` makes it.
    pub fn union(&self) -> Result<Region> {
        Region::painted(&self.0)
    }
}
