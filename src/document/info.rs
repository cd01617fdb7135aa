//! Counts and measures of a drawing.

use std::collections::BTreeMap;

use indexmap::IndexMap;
use serde::Serialize;

use super::Document;
use crate::base::{Result, progress};
use crate::document::PlanarMap;
use crate::geometry::{DEFAULT_TOLERANCE, Path, Segment};
use crate::kernel::HalfEdgeId;
use crate::picture::{Color, Gradient, Paint};
use crate::region::Region;

/// Totals over all layers, hidden ones too, in millimetres.
#[derive(Clone, Debug, Default, PartialEq, Serialize)]
pub struct Info {
    pub layers: usize,
    pub vertices: usize,
    pub edges: usize,
    /// The bounded faces, painted or not.
    pub faces: usize,
    pub length: f64,
    /// Of the painted region. Where layers overlap it counts once.
    pub area: f64,
    pub perimeter: f64,
    /// Of the painted faces, whether or not another layer covers them.
    pub area_by_color: BTreeMap<Color, f64>,
    pub segments: SegmentCounts,
    pub bounds: Option<[f64; 4]>,
    pub page: Option<[f64; 4]>,
}

/// The pieces that an export with curves writes for the edges.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Serialize)]
pub struct SegmentCounts {
    pub lines: usize,
    pub arcs: usize,
    pub beziers: usize,
}

impl Info {
    pub fn of(document: &Document) -> Result<Self> {
        progress::stage("measuring")?;
        let mut letters = Vec::new();
        for layer in document.layers().iter().filter(|layer| !layer.header.texts.is_empty()) {
            letters.push(PlanarMap::of_shapes(&Vec::from_iter(layer.text_shapes().map(|(shape, _)| shape.clone())))?);
        }
        let maps = || document.layers().iter().map(|layer| &*layer.map).chain(&letters);
        let [bounds, page] =
            [maps().filter_map(|map| map.bounds()).reduce(|a, b| a.union(b)), document.settings().page]
                .map(|area| area.map(|area| [area.x0, area.y0, area.x1, area.y1]));
        let mut info = Self { layers: document.layers().len(), bounds, page, ..Self::default() };
        maps().for_each(|map| info.add(map));

        let painted: Vec<_> = maps().filter(|map| map.faces().any(|face| map.color(face).is_some())).collect();
        (info.area, info.perimeter) = match painted[..] {
            [] => (0.0, 0.0),
            [only] => (info.area_by_color.values().sum(), painted_perimeter(only)),
            _ => painted_union(&painted).map(|region| (region.area(), region.perimeter()))?,
        };
        Ok(info)
    }

    fn add(&mut self, map: &PlanarMap) {
        self.vertices += map.nodes().filter(|&node| map.is_vertex(node)).count();
        for edge in map.edges() {
            let path = map.path_along(&edge);
            self.edges += 1;
            self.length += path.length();
            for piece in path.segments.iter().flat_map(|segment| segment.export_pieces(DEFAULT_TOLERANCE)) {
                match piece {
                    Segment::Line(..) => self.segments.lines += 1,
                    Segment::Arc(_) => self.segments.arcs += 1,
                    Segment::Bezier(_) => self.segments.beziers += 1,
                }
            }
        }
        let mut graded: IndexMap<&Gradient, (f64, Vec<Path>)> = IndexMap::new();
        for face in map.faces() {
            self.faces += 1;
            match map.paint(face) {
                Paint::None => {}
                Paint::Flat(color) => *self.area_by_color.entry(*color).or_default() += map.area(face),
                Paint::Gradient(gradient) => {
                    let (area, rings) = graded.entry(gradient).or_default();
                    *area += map.area(face);
                    rings.extend(map.outline(face));
                }
            }
        }
        for (gradient, (area, rings)) in graded {
            *self.area_by_color.entry(gradient.average_over(&rings)).or_default() += area;
        }
    }
}

/// The length of the links that have paint on one side only.
fn painted_perimeter(map: &PlanarMap) -> f64 {
    let is_painted = |half: HalfEdgeId| map.color(map.face(half)).is_some();
    (map.links().map(|link| link.forward()))
        .filter(|&half| is_painted(half) != is_painted(half.twin()))
        .map(|half| map.segment(half).length())
        .sum()
}

fn painted_union(maps: &[&PlanarMap]) -> Result<Region> {
    Region::painted(&maps.iter().flat_map(|map| map.coverage().into_regions()).collect::<Vec<_>>())
}
