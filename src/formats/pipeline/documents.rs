//! Between pictures and documents.

use std::sync::Arc;

use super::Strokes;
use super::strokes::settled;
use crate::base::{Result, limits};
use crate::document::{self, Document, PlanarMap, Settings};
use crate::geometry::Path;
use crate::picture::{InkRun, Layer, Picture, Shape};
use crate::region::Compositor;

impl Picture {
    /// The visible layers' regions and ink, on the document's page.
    pub fn of(document: &Document) -> Self {
        Self::inked_by(PlanarMap::ink_runs, document)
    }

    /// The same with the ink cut at every vertex, and only the topmost ink of a shared edge.
    pub(in crate::formats) fn edge_by_edge(document: &Document) -> Self {
        Self::inked_by(ink_of_edges, document)
    }

    fn inked_by(ink: fn(&PlanarMap) -> Vec<InkRun>, document: &Document) -> Self {
        let mut picture = Self { page: document.settings().page, ..Self::default() };
        for layer in document.layers().iter().filter(|layer| layer.header.visible) {
            picture.push_layer(Layer::named(&layer.header.name), layer.map.coverage(), ink(&layer.map));
        }
        picture
    }

    /// One editable map that looks the same, unless it would be too large.
    pub fn to_map(&self, strokes: Strokes, tolerance: f64) -> Result<PlanarMap> {
        self.check_editable()?;
        map_of(&self.shapes.iter().collect::<Vec<_>>(), strokes, tolerance)
    }

    /// A finished picture as an editable drawing with the same layers.
    pub fn to_document(&self) -> Result<Document> {
        self.check_editable()?;
        let settings = Settings { page: self.page, ..Settings::default() };
        let mut layers = Vec::new();
        for (layer, shapes) in self.by_layer() {
            layers.push(document::Layer::new(&layer.name, map_of(&shapes, Strokes::Centerline, settings.tolerance)?));
        }
        Ok(Document::new(layers, settings))
    }

    /// Refuses a picture whose editable map, which takes far more memory, would be too large.
    pub(in crate::formats) fn check_editable(&self) -> Result<()> {
        let points =
            |path: &Path| 1 + path.segments.iter().map(|segment| if segment.is_line() { 1 } else { 3 }).sum::<usize>();
        limits::EDITABLE_POINTS.check(self.paths().map(points).sum())
    }
}

fn map_of(shapes: &[&Shape], strokes: Strokes, tolerance: f64) -> Result<PlanarMap> {
    let shapes = settled(shapes, strokes, tolerance)?;
    Compositor::of(shapes.iter().map(AsRef::as_ref)).to_map(tolerance)
}

fn ink_of_edges(map: &PlanarMap) -> Vec<InkRun> {
    let mut runs = Vec::new();
    for edge in map.edges() {
        for halves in edge.chunk_by(|a, b| map.ink(a.link()) == map.ink(b.link())) {
            let link = halves[0].link();
            if let Some(ink) = map.ink(link) {
                runs.push(InkRun { curve: map.curve_of(link), ink: Arc::clone(ink), path: map.path_along(halves) });
            }
        }
    }
    runs.sort_by_key(|run| run.curve);
    runs
}
