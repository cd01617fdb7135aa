//! Painted regions, and the polygons that stand for them in formats without curves.

use indexmap::IndexMap;

use super::{Color, Shape};
use crate::base::{Result, tabulate};
use crate::geometry::{Path, Point, Segment};
use crate::kernel::{FaceLabeler, Overlay};

/// What is known of some regions, least first.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, PartialOrd, Ord)]
pub enum Soundness {
    /// Those of one colour do not overlap.
    #[default]
    Unknown,
    /// None overlap.
    Disjoint,
    /// They are also polygons that are valid just as they are written.
    Polygons,
}

/// Regions that do not overlap, unless they were trapped. Neighbours share their segments exactly.
/// Each is a connected shape with no ink or clip: its outer ring, counter-clockwise, then its holes, clockwise.
#[derive(Clone, Debug, Default)]
pub struct Coverage {
    regions: Vec<Shape>,
    soundness: Soundness,
}

impl PartialEq for Coverage {
    fn eq(&self, other: &Self) -> bool {
        self.regions == other.regions
    }
}

/// A colour, and rings that repeat their first point.
type Polygon = (Color, Vec<Vec<Point>>);

impl Coverage {
    pub fn new(regions: Vec<Shape>) -> Self {
        Self::known(regions, Soundness::Unknown)
    }

    pub fn known(regions: Vec<Shape>, soundness: Soundness) -> Self {
        Self { regions, soundness }
    }

    pub fn regions(&self) -> &[Shape] {
        &self.regions
    }

    pub fn into_regions(self) -> Vec<Shape> {
        self.regions
    }

    pub fn soundness(&self) -> Soundness {
        self.soundness
    }

    /// See [`polygons`].
    pub fn polygons(&self, tolerance: f64) -> Result<Vec<Polygon>> {
        polygons(&self.regions.iter().collect::<Vec<_>>(), self.soundness, tolerance)
    }
}

/// Regions as polygons within `tolerance`, all flattened together, and valid as written: no ring
/// crosses another or touches itself. Where colours overlap, each is flattened apart.
pub fn polygons(regions: &[&Shape], soundness: Soundness, tolerance: f64) -> Result<Vec<Polygon>> {
    if soundness == Soundness::Polygons {
        return Ok(tabulate(regions.len(), |i| polygon(regions[i].color(), &regions[i].paths)));
    }
    if let Some(polygons) = flatten(regions, tolerance, soundness == Soundness::Unknown)? {
        return Ok(polygons);
    }
    let mut by_color = IndexMap::<Color, Vec<&Shape>>::new();
    for region in regions {
        by_color.entry(region.color()).or_default().push(region);
    }
    let mut polygons = Vec::new();
    for regions in by_color.values() {
        polygons.extend(flatten(regions, tolerance, false)?.into_iter().flatten());
    }
    Ok(polygons)
}

fn polygon(color: Color, rings: &[Path]) -> Polygon {
    let points = |ring: &Path| ring.segments.iter().chain(ring.segments.first()).map(Segment::start).collect();
    (color, tabulate(rings.len(), |i| points(&rings[i])))
}

/// `None` if the regions `may_overlap`, and do by more than slivers.
fn flatten(regions: &[&Shape], tolerance: f64, may_overlap: bool) -> Result<Option<Vec<Polygon>>> {
    let (mut sources, mut owners) = (Vec::new(), Vec::new());
    for (index, region) in regions.iter().enumerate() {
        sources.extend(region.paths.iter().flat_map(|ring| &ring.segments));
        owners.resize(sources.len(), index as u32);
    }
    let overlap = may_overlap.then_some(regions.len() as u32 + 1);
    let mut rule = Topmost { owners, wraps: vec![0; regions.len()], inside: Vec::new(), overlap };
    let mut found = Overlay::new(&sources, Some(tolerance), &mut rule)?.regions();
    if let Some((_, rings)) = found.iter().find(|region| Some(region.0) == overlap) {
        let is_sliver = |rings: &[Path]| rings[0].area() < rings[0].length() * tolerance / 100.0;
        let is_slight =
            is_sliver(rings) && found.iter().all(|(label, rings)| Some(*label) != overlap || is_sliver(rings));
        return if is_slight { flatten(regions, tolerance, false) } else { Ok(None) };
    }
    found.sort_by_key(|region| region.0);
    Ok(Some(found.iter().map(|(label, rings)| polygon(regions[*label as usize - 1].color(), rings)).collect()))
}

/// Labels a face with the last region over it, counting from 1.
struct Topmost {
    owners: Vec<u32>,
    wraps: Vec<i32>,
    inside: Vec<u32>,
    /// The label for a face under several regions, if it is to have its own.
    overlap: Option<u32>,
}

impl FaceLabeler for Topmost {
    fn cross(&mut self, source: u32, by: i32) {
        let owner = self.owners[source as usize];
        let wrap = &mut self.wraps[owner as usize];
        *wrap += by;
        match (*wrap, by) {
            (1, 1) => self.inside.push(owner),
            (0, -1) => self.inside.retain(|&other| other != owner),
            _ => {}
        }
    }

    fn label(&mut self) -> u32 {
        let topmost = self.inside.iter().max().map_or(0, |owner| owner + 1);
        self.overlap.filter(|_| self.inside.len() > 1).unwrap_or(topmost)
    }
}
