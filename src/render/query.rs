//! Copying what one tile shows out of the map, in steps short enough for the UI thread.

use std::collections::{BTreeMap, BTreeSet};
use std::panic::{AssertUnwindSafe, catch_unwind};

use rustc_hash::FxHashSet;

use super::clip::chords_within;
use super::ink::{add_ink, dash_count};
use super::paint::{Border, Probe, add_paint};
use super::tile::{COVERED, SIDE, Tile};
use super::{Raster, TOLERANCE};
use crate::base::{Error, Result};
use crate::document::{Layer, PlanarMap};
use crate::geometry::{Point, Rect, bounds_of, boxes_meet};
use crate::kernel::{CurveId, LinkId};
use crate::picture::{InkRun, Shape};

/// About how many links one step visits.
const STEP: usize = 1024;
/// A box is not divided more often than this, however many links pass through it.
const DEEPEST: u8 = 12;

/// All that a tile's pixels are made from. It needs no map, so another thread can take it.
#[derive(Debug)]
pub struct Contents {
    tile: Tile,
    probe: Probe,
    borders: Vec<Border>,
    runs: Vec<InkRun>,
    /// What lies over the ink: the tips of woven strands, and text.
    fills: Vec<Shape>,
    /// The work of drawing it, counted in straight links.
    pub weight: usize,
}

impl Contents {
    pub fn draw(&self) -> Result<Raster> {
        guarded(|| {
            let mut raster = Raster::new([SIDE; 2], self.tile.doc_from_tile());
            add_paint(&mut raster, self.tile, &self.borders, &self.probe);
            add_ink(&mut raster, self.tile, &self.runs)?;
            for shape in &self.fills {
                raster.fill(&shape.fill, &chords_within(&shape.paths, self.tile.tile_from_doc(), COVERED, TOLERANCE));
            }
            Ok(raster)
        })
    }
}

/// Turns a bug into an error. Otherwise the drawing would end the editor whenever it was opened.
pub fn guarded(draw: impl FnOnce() -> Result<Raster>) -> Result<Raster> {
    let drawn = catch_unwind(AssertUnwindSafe(draw)).unwrap_or_else(|_| Err(Error::new("this is a bug in mapsketch")));
    drawn.map_err(|error| error.at("the part of the drawing that is marked red is whole, but cannot be shown"))
}

/// A tile's contents in the making. It holds link ids, so it is void once the map changes.
#[derive(Debug)]
pub struct TileQuery {
    /// What is still to be searched, and how often each box was divided.
    boxes: Vec<(Rect, u8)>,
    seen: FxHashSet<LinkId>,
    inked: BTreeMap<CurveId, Vec<LinkId>>,
    pub contents: Contents,
}

impl TileQuery {
    pub fn new(layer: &Layer, tile: Tile) -> Self {
        let (map, probe) = (&layer.map, probe(&layer.map, tile));
        let near = layer.text_shapes().filter(|&(_, bounds)| boxes_meet(bounds, tile.covered()));
        let fills: Vec<Shape> = near.map(|(shape, _)| shape.clone()).collect();
        let weight = fills.iter().flat_map(|shape| &shape.paths).map(|path| path.segments.len()).sum();
        Self {
            boxes: vec![(tile.covered().inflate(map.ink_reach(), map.ink_reach()), 0)],
            seen: FxHashSet::default(),
            inked: BTreeMap::new(),
            contents: Contents { tile, probe, borders: Vec::new(), runs: Vec::new(), fills, weight },
        }
    }

    pub fn is_done(&self) -> bool {
        self.boxes.is_empty() && self.inked.is_empty()
    }

    pub fn step(&mut self, map: &PlanarMap) {
        match self.boxes.pop() {
            Some((area, depth)) => self.search(map, area, depth),
            None => self.collect_ink(map),
        }
    }

    fn search(&mut self, map: &PlanarMap, area: Rect, depth: u8) {
        let most = if depth < DEEPEST { STEP } else { usize::MAX };
        let mut links = map.links_in(area);
        let mut fresh = 0;
        for link in links.by_ref().filter(|&link| self.seen.insert(link)).take(most) {
            fresh += 1;
            let [left, right] = map.faces_at(link).map(|face| map.paint(face));
            if left != right {
                let segment = map.segment(link.forward());
                self.contents.weight += if segment.is_line() { 1 } else { 4 };
                self.contents.borders.push(Border { segment, sides: [left.clone(), right.clone()] });
            }
            if map.ink(link).is_some() {
                self.inked.entry(map.curve_of(link)).or_default().push(link);
            }
        }
        if fresh == most {
            let corners = [(area.x0, area.y0), (area.x1, area.y0), (area.x0, area.y1), (area.x1, area.y1)];
            self.boxes.extend(corners.map(|corner| (Rect::from_points(corner, area.center()), depth + 1)));
        }
    }

    /// Takes whole curves, bottom first, so that no run is broken within the tile.
    fn collect_ink(&mut self, map: &PlanarMap) {
        let mut links = Vec::new();
        while links.len() < STEP
            && let Some((_, of_curve)) = self.inked.pop_first()
        {
            links.extend(of_curve);
        }
        // A run may be joined to one of a later curve, which must then be taken with it.
        let (mut tried, mut corners) = (0, FxHashSet::default());
        while let Some(&link) = links.get(tried).filter(|_| !self.inked.is_empty()) {
            tried += 1;
            for node in link.halves().map(|half| map.origin(half)).into_iter().filter(|&node| corners.insert(node)) {
                for curve in map.joinable_at(node) {
                    links.extend(self.inked.remove(&curve).into_iter().flatten());
                }
            }
        }
        let contents = &mut self.contents;
        let curves: BTreeSet<CurveId> = links.iter().map(|&link| map.curve_of(link)).collect();
        let is_near =
            |tip: &&Shape| bounds_of(&tip.paths).is_some_and(|bounds| boxes_meet(bounds, contents.tile.covered()));
        let tips: Vec<Shape> =
            curves.into_iter().flat_map(|curve| map.ink_tips(curve)).filter(is_near).cloned().collect();
        contents.fills.splice(0..0, tips);
        for run in map.ink_runs_on(&links) {
            let dashes = dash_count(&run, contents.tile);
            let pieces: usize = run.path.segments.iter().map(|segment| if segment.is_line() { 1 } else { 8 }).sum();
            contents.weight = contents.weight.saturating_add(pieces).saturating_add(dashes);
            contents.runs.push(run);
        }
    }
}

/// A point of the tile's rim that is, if possible, on the same side of every curve as of its chords.
fn probe(map: &PlanarMap, tile: Tile) -> Probe {
    const TRIES: u32 = 24;
    let doc_from_tile = tile.doc_from_tile();
    let candidate = |index: u32| {
        let along = COVERED.x0 + COVERED.width() * (f64::from(index) + 0.382) / f64::from(TRIES);
        [(along, COVERED.y0), (COVERED.x1, along), (along, COVERED.y1), (COVERED.x0, along)][index as usize % 4]
    };
    let is_clear = |&at: &Point| map.nearest_link(doc_from_tile * at, 2.0 * TOLERANCE * tile.pixel()).is_none();
    let at = (0..TRIES).map(candidate).map(Point::from).find(is_clear).unwrap_or(candidate(0).into());
    Probe { at, paint: map.paint(map.face_at(doc_from_tile * at)).clone() }
}
