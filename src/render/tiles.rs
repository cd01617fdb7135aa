//! The meshes kept between frames, and the work that one frame may spend on new ones.

use std::borrow::BorrowMut;
use std::sync::{Arc, OnceLock};
use std::time::{Duration, Instant};

use rustc_hash::FxHashMap;

use super::mesh::Mesh;
use super::query::TileQuery;
use super::tile::Tile;
use crate::document::PlanarMap;
use crate::document::{Document, Layer, LayerId};
use crate::geometry::{Affine, Rect, boxes_meet};

/// No new step of work starts after this much of a frame.
const BUDGET: Duration = Duration::from_millis(4);
/// Heavier tiles are tessellated on another thread.
const HEAVY: usize = 3000;
/// Beyond either of these, the tiles that have been out of sight longest are dropped.
const MOST_TILES: usize = 1024;
const MOST_BYTES: usize = 256 << 20;
/// More boxes of damage than this in one layer count as the one box around them.
const MOST_DAMAGE: usize = 64;
/// How many levels away a tile may be that stands in for a missing one.
const COARSEST_STAND_IN: usize = 8;
const FINEST_STAND_IN: u8 = 3;

/// One mesh to draw.
#[derive(Clone, Debug)]
pub struct TileMesh {
    pub mesh: Arc<Mesh>,
    pub doc_from_mesh: Affine,
    /// Only the pixels whose centres lie here are drawn.
    pub clip: Rect,
}

/// What to draw, bottom first.
#[derive(Clone, Debug, Default)]
pub struct Frame {
    pub pieces: Vec<TileMesh>,
    /// If not, some pieces are missing or stand in for better ones, and another frame should follow.
    pub complete: bool,
}

#[derive(Debug, Default)]
struct Entry {
    /// The newest mesh, which is shown until a better one is ready.
    mesh: Option<Arc<Mesh>>,
    /// Whether `mesh`, or the mesh that is `pending`, shows the map as it is now.
    current: bool,
    query: Option<Box<TileQuery>>,
    pending: Option<Arc<OnceLock<Arc<Mesh>>>>,
    last_seen: u64,
}

/// The meshes of a document's layers.
#[derive(Debug, Default)]
pub struct Tiles {
    entries: FxHashMap<(LayerId, Tile), Entry>,
    frames: u64,
    revision: Option<u64>,
}

impl Tiles {
    /// The meshes that show `view`. Spends a few milliseconds at most on the tiles that are missing
    /// or out of date, however large the drawing is. Only after an edit is the document borrowed
    /// mutably, to take its damage.
    pub fn frame(&mut self, document: &mut impl BorrowMut<Document>, view: Rect, pixels_per_mm: f64) -> Frame {
        let deadline = Instant::now() + BUDGET;
        self.frames += 1;
        if self.revision != Some((*document).borrow().revision()) {
            self.take_damage(document.borrow_mut());
        }
        let document: &Document = (*document).borrow();
        let mut frame = Frame { pieces: Vec::new(), complete: true };
        let tiles = Tile::covering(view, pixels_per_mm);
        let mut worked = false;
        for layer in document.layers().iter().filter(|layer| layer.header.visible) {
            let Some(hull) = layer.map.hull() else { continue };
            let inked = hull.inflate(layer.map.ink_reach(), layer.map.ink_reach());
            for &tile in tiles.iter().filter(|tile| boxes_meet(tile.covered(), inked)) {
                let entry = self.entries.entry((layer.id(), tile)).or_default();
                entry.last_seen = self.frames;
                entry.receive();
                while !entry.current && entry.pending.is_none() && (!worked || Instant::now() < deadline) {
                    entry.work(&layer.map, tile);
                    worked = true;
                }
                frame.complete &= entry.current && entry.pending.is_none();
                self.show(layer, tile, &mut frame.pieces);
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
        self.revision = Some(document.revision());
        for areas in damage.values_mut().filter(|areas| areas.len() > MOST_DAMAGE) {
            *areas = areas.iter().copied().reduce(|a, b| a.union(b)).into_iter().collect();
        }
        self.entries.retain(|(id, tile), entry| {
            let Some(layer) = document.layers().iter().find(|layer| layer.id() == *id) else { return false };
            entry.query = None;
            if let Some(areas) = damage.get(id) {
                let near = tile.covered().inflate(layer.map.ink_reach(), layer.map.ink_reach());
                entry.current &= !areas.iter().any(|&area| boxes_meet(area, near));
            }
            true
        });
    }

    /// Adds the tile's mesh, or else what is left of the same place from another zoom.
    fn show(&self, layer: &Layer, tile: Tile, pieces: &mut Vec<TileMesh>) {
        let mut coarser = std::iter::successors(Some(tile), |tile| Some(tile.parent())).take(COARSEST_STAND_IN);
        match coarser.find_map(|source| self.piece(layer, source, tile.area())) {
            Some(piece) => pieces.push(piece),
            None => self.show_finer(layer, tile, FINEST_STAND_IN, pieces),
        }
    }

    fn show_finer(&self, layer: &Layer, tile: Tile, levels: u8, pieces: &mut Vec<TileMesh>) {
        for child in tile.children() {
            match self.piece(layer, child, child.area()) {
                Some(piece) => pieces.push(piece),
                None if levels > 1 => self.show_finer(layer, child, levels - 1, pieces),
                None => {}
            }
        }
    }

    fn piece(&self, layer: &Layer, tile: Tile, clip: Rect) -> Option<TileMesh> {
        let mesh = self.entries.get(&(layer.id(), tile))?.mesh.clone()?;
        Some(TileMesh { mesh, doc_from_mesh: tile.doc_from_tile(), clip })
    }

    fn evict(&mut self) {
        let bytes = |entry: &Entry| entry.mesh.as_ref().map_or(0, |mesh| mesh.bytes());
        let mut sizes: Vec<_> = self.entries.values().map(|entry| (entry.last_seen, bytes(entry))).collect();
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

impl Entry {
    fn receive(&mut self) {
        if let Some(mesh) = self.pending.as_ref().and_then(|pending| pending.get()) {
            self.mesh = Some(mesh.clone());
            self.pending = None;
        }
    }

    /// One short step towards a current mesh.
    fn work(&mut self, map: &PlanarMap, tile: Tile) {
        let mut query = self.query.take().unwrap_or_else(|| Box::new(TileQuery::new(map, tile)));
        query.step(map);
        if !query.is_done() {
            self.query = Some(query);
            return;
        }
        self.current = true;
        if query.contents.weight <= HEAVY {
            self.mesh = Some(Arc::new(query.contents.mesh()));
        } else {
            let result = self.pending.insert(Arc::default()).clone();
            rayon::spawn(move || {
                // Unless the tile was dropped while it waited.
                if Arc::strong_count(&result) > 1 {
                    result.get_or_init(|| Arc::new(query.contents.mesh()));
                }
            });
        }
    }
}
