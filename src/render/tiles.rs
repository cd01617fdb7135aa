//! The tiles kept between frames, and the work that one frame may spend on new ones.
//!
//! At rest a tile's pixels are the screen's. While the zoom is changing, tiles are made at the
//! nearest power of two and stretched, so that they last for many frames.

use std::collections::BTreeSet;
use std::sync::{Arc, OnceLock};
use std::time::{Duration, Instant};

use rustc_hash::FxHashMap;

use super::query::TileQuery;
use super::raster::Raster;
use super::tile::{Tile, Zoom};
use crate::base::{Error, Result};
use crate::document::{Document, Layer, LayerId};
use crate::geometry::{Rect, boxes_meet};

/// No new step of work starts after this much of a frame.
const BUDGET: Duration = Duration::from_millis(4);
/// Heavier tiles are drawn on another thread.
const HEAVY: usize = 3000;
/// Beyond either of these, the tiles that have been out of sight longest are dropped.
const MOST_TILES: usize = 1024;
const MOST_BYTES: usize = 96 << 20;
/// More boxes of damage than this in one layer count as the one box around them.
const MOST_DAMAGE: usize = 64;
/// How many doublings coarser or finer a tile may be that stands in for a missing one.
const COARSEST_STAND_IN: f64 = 8.0;
const FINEST_STAND_IN: f64 = 3.0;

/// One tile to draw.
#[derive(Clone, Debug)]
pub struct TileImage {
    pub raster: Arc<Raster>,
    /// Where it lies, in millimetres.
    pub area: Rect,
    /// The part of that to draw.
    pub clip: Rect,
    pub opacity: f64,
}

/// What to draw, bottom first.
#[derive(Clone, Debug, Default)]
pub struct Frame {
    pub pieces: Vec<TileImage>,
    /// The places that could not be drawn, each with the cause.
    pub faults: Vec<(Rect, Error)>,
    /// If not, some pieces are missing or stand in for better ones, and another frame should follow.
    pub complete: bool,
}

type Drawn = Result<Arc<Raster>>;

#[derive(Debug, Default)]
struct Entry {
    /// The newest result, which is shown until a better one is ready.
    drawn: Option<Drawn>,
    /// Whether `drawn`, or what is `pending`, shows the layer as it is now.
    current: bool,
    query: Option<Box<TileQuery>>,
    pending: Option<Arc<OnceLock<Drawn>>>,
    last_seen: u64,
}

/// The pixels of a document's layers.
#[derive(Debug, Default)]
pub struct Tiles {
    entries: FxHashMap<(LayerId, Tile), Entry>,
    frames: u64,
    revision: Option<u64>,
    /// That of the last frame.
    zoom: Option<Zoom>,
}

impl Tiles {
    /// The tiles that show `view`. Spends a few milliseconds at most on those that are missing or out
    /// of date, however large the drawing is. Takes the document's damage.
    pub fn frame(&mut self, document: &mut Document, view: Rect, pixels_per_mm: f64) -> Frame {
        let deadline = Instant::now() + BUDGET;
        self.frames += 1;
        self.take_damage(document);
        let exact = Zoom::new(pixels_per_mm);
        let is_zooming = self.zoom.replace(exact).is_some_and(|last| last != exact);
        let tiles = Tile::covering(view, if is_zooming { exact.rounded() } else { exact });
        let (mut frame, mut worked) = (Frame { complete: !is_zooming, ..Frame::default() }, false);
        for layer in document.layers().iter().filter(|layer| layer.header.visible) {
            let Some(inked) = inked_box(layer) else { continue };
            let mut other_zooms = None;
            for &tile in tiles.iter().filter(|tile| boxes_meet(tile.covered(), inked)) {
                let entry = self.entries.entry((layer.id(), tile)).or_default();
                entry.last_seen = self.frames;
                entry.receive();
                while !entry.current && entry.pending.is_none() && (!worked || Instant::now() < deadline) {
                    entry.work(layer, tile);
                    worked = true;
                }
                frame.complete &= entry.current && entry.pending.is_none();
                match &entry.drawn {
                    Some(Ok(_)) => frame.pieces.extend(self.image(layer, tile, tile.area())),
                    Some(Err(fault)) => frame.faults.push((tile.area(), fault.clone())),
                    None => {
                        let zooms = other_zooms.get_or_insert_with(|| self.zooms_near(layer, tile.zoom));
                        frame.pieces.extend(self.stand_ins(layer, tile.area().intersect(inked), zooms));
                    }
                }
            }
        }
        if worked {
            self.evict();
        }
        frame
    }

    fn take_damage(&mut self, document: &mut Document) {
        let mut damage: FxHashMap<LayerId, Vec<Rect>> = FxHashMap::default();
        for (layer, area) in document.take_damage() {
            damage.entry(layer).or_default().push(area);
        }
        if self.revision.replace(document.revision()) == Some(document.revision()) && damage.is_empty() {
            return;
        }
        for areas in damage.values_mut().filter(|areas| areas.len() > MOST_DAMAGE) {
            *areas = areas.iter().copied().reduce(|a, b| a.union(b)).into_iter().collect();
        }
        self.entries.retain(|(id, tile), entry| {
            entry.query = None;
            if let Some(areas) = damage.get(id) {
                entry.current &= !areas.iter().any(|&area| boxes_meet(area, tile.covered()));
            }
            document.layers().iter().any(|layer| layer.id() == *id)
        });
    }

    /// The zooms at which a layer has tiles that could stand in for those of another, best first.
    fn zooms_near(&self, layer: &Layer, wanted: Zoom) -> Vec<Zoom> {
        let known: BTreeSet<Zoom> =
            self.entries.keys().filter(|key| key.0 == layer.id()).map(|key| key.1.zoom).collect();
        let is_near =
            |&zoom: &Zoom| zoom.distance(wanted) <= if zoom < wanted { COARSEST_STAND_IN } else { FINEST_STAND_IN };
        let mut zooms: Vec<Zoom> = known.into_iter().filter(is_near).collect();
        zooms.sort_by(|p, q| p.distance(wanted).total_cmp(&q.distance(wanted)));
        zooms
    }

    /// What is left of a place from the first zoom that has most of it.
    fn stand_ins(&self, layer: &Layer, place: Rect, zooms: &[Zoom]) -> Vec<TileImage> {
        let is_drawn = |tile: &Tile| self.entries.get(&(layer.id(), *tile)).is_some_and(|entry| entry.drawn.is_some());
        let (mut best, mut most) = (Vec::new(), 0.0);
        for &zoom in zooms {
            let tiles: Vec<Tile> = Tile::covering(place, zoom).into_iter().filter(is_drawn).collect();
            let area: f64 = tiles.iter().map(|tile| tile.area().intersect(place).area()).sum();
            // The sums of two zooms that both have all of it differ by their rounding.
            if area > 1.01 * most {
                (best, most) = (tiles, area);
            }
        }
        best.into_iter().filter_map(|tile| self.image(layer, tile, place)).collect()
    }

    /// `None` if the tile is missing or clear.
    fn image(&self, layer: &Layer, tile: Tile, within: Rect) -> Option<TileImage> {
        let raster =
            self.entries.get(&(layer.id(), tile))?.drawn.clone()?.ok().filter(|raster| !raster.pixels.is_empty())?;
        Some(TileImage {
            raster,
            area: tile.area(),
            clip: tile.area().intersect(within),
            opacity: layer.header.opacity,
        })
    }

    fn evict(&mut self) {
        let bytes = |entry: &Entry| entry.drawn.iter().flatten().map(|raster| size_of_val(&raster.pixels[..])).sum();
        let mut sizes: Vec<(u64, usize)> = self.entries.values().map(|entry| (entry.last_seen, bytes(entry))).collect();
        sizes.sort_unstable_by(|a, b| b.cmp(a));
        let mut total = 0;
        let too_many = sizes.into_iter().enumerate().find_map(|(count, (last_seen, bytes))| {
            total += bytes;
            (count >= MOST_TILES || total > MOST_BYTES).then_some(last_seen)
        });
        if let Some(oldest) = too_many {
            self.entries.retain(|_, entry| entry.last_seen > oldest || entry.last_seen == self.frames);
        }
    }
}

/// A box around all that a layer shows.
fn inked_box(layer: &Layer) -> Option<Rect> {
    layer.hull().map(|hull| hull.inflate(layer.map.ink_reach(), layer.map.ink_reach()))
}

impl Entry {
    fn receive(&mut self) {
        if let Some(drawn) = self.pending.as_ref().and_then(|pending| pending.get()) {
            self.drawn = Some(drawn.clone());
            self.pending = None;
        }
    }

    /// One short step towards current pixels.
    fn work(&mut self, layer: &Layer, tile: Tile) {
        let mut query = self.query.take().unwrap_or_else(|| Box::new(TileQuery::new(layer, tile)));
        query.step(&layer.map);
        if !query.is_done() {
            self.query = Some(query);
            return;
        }
        self.current = true;
        if query.contents.weight <= HEAVY {
            self.drawn = Some(query.contents.draw().map(Arc::new));
        } else {
            let result = self.pending.insert(Arc::default()).clone();
            rayon::spawn(move || {
                // Unless the tile was dropped while it waited.
                if Arc::strong_count(&result) > 1 {
                    result.get_or_init(|| query.contents.draw().map(Arc::new));
                }
            });
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::render::query::guarded;

    #[test]
    fn a_tile_that_cannot_be_drawn_says_so() {
        let (mut document, mut tiles) = (crate::script::run("circle 10 10 5").unwrap(), Tiles::default());
        let view = Rect::new(1.0, 1.0, 20.0, 20.0);
        while !tiles.frame(&mut document, view, 4.0).complete {}
        for entry in tiles.entries.values_mut() {
            entry.drawn = Some(guarded(|| panic!("a bug")).map(Arc::new));
        }
        let [(place, fault)] = &tiles.frame(&mut document, view, 4.0).faults[..] else { panic!("one tile is in view") };
        assert!(place.contains((10.0, 10.0)) && fault.to_string().contains("cannot be shown"), "{fault}");
    }
}
