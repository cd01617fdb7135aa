//! Between pictures and documents.

use std::sync::Arc;

use super::Strokes;
use super::glazes::{MOST_LEVELS, levels};
use super::stacking::stacked;
use super::strokes::settled;
use crate::base::{Result, limits};
use crate::document::{self, Document, Measure, PlanarMap, Settings};
use crate::geometry::Path;
use crate::picture::{InkRun, Layer, Notes, Picture, Shape};
use crate::region::Compositor;

impl Picture {
    /// The visible layers' regions and ink, on the document's page.
    pub fn of(document: &Document) -> Self {
        Self::of_layers(document, false, PlanarMap::ink_runs)
    }

    /// The same with the hidden layers too.
    pub fn with_hidden(document: &Document) -> Self {
        Self::of_layers(document, true, PlanarMap::ink_runs)
    }

    /// As [`Picture::of`], with the ink cut at every vertex, and only the topmost ink of a shared edge.
    pub(in crate::formats) fn edge_by_edge(document: &Document) -> Self {
        Self::of_layers(document, false, ink_of_edges)
    }

    fn of_layers(document: &Document, with_hidden: bool, ink: fn(&PlanarMap) -> Vec<InkRun>) -> Self {
        let mut picture = Self { page: document.settings().page, ..Self::default() };
        for layer in document.layers().iter().filter(|layer| with_hidden || layer.header.visible) {
            let header = Layer {
                visible: layer.header.visible,
                opacity: layer.header.opacity,
                is_imported: layer.header.is_imported,
                ..Layer::named(&layer.header.name)
            };
            picture.push_layer(header, layer.map.coverage(), ink(&layer.map));
            picture.lay_over(layer.map.noted_curves().flat_map(|curve| layer.map.ink_tips(curve)).cloned());
            picture.lay_over(layer.header.texts.iter().flat_map(|(_, text)| text.parts()));
        }
        picture
    }

    /// All its shapes as one editable map that looks the same, unless that would be too large.
    pub fn to_map(&self, strokes: Strokes, tolerance: f64) -> Result<PlanarMap> {
        self.check_editable()?;
        self.map_of(&self.shapes.iter().collect::<Vec<_>>(), strokes, tolerance, &mut Notes::default())
    }

    /// An editable drawing with the same layers that looks the same. What is on no layer goes to one called `name`.
    pub fn to_layers(&self, name: &str, strokes: Strokes, tolerance: f64, notes: &mut Notes) -> Result<Document> {
        self.check_editable()?;
        let mut layers = Vec::new();
        for (layer, shapes) in stacked(self, strokes == Strokes::Centerline, notes)? {
            for (level, shapes) in levels(shapes, MOST_LEVELS, notes).into_iter().enumerate() {
                let map =
                    self.map_of(&shapes.iter().map(AsRef::as_ref).collect::<Vec<_>>(), strokes, tolerance, notes)?;
                let mut layer = editable(layer, name, map);
                if level > 0 {
                    layer.header.name += &format!(" {}", level + 1);
                }
                layers.push(layer);
            }
        }
        if layers.is_empty() {
            layers.push(document::Layer::new(name, PlanarMap::default()));
        }
        Ok(self.document_of(layers))
    }

    /// A finished picture as an editable drawing with the same layers.
    pub fn to_document(&self) -> Result<Document> {
        self.check_editable()?;
        let mut layers = Vec::new();
        for (layer, shapes) in self.by_layer() {
            let map =
                self.map_of(&shapes, Strokes::Centerline, Settings::default().tolerance, &mut Notes::default())?;
            layers.push(editable(layer, "Layer 1", map));
        }
        Ok(self.document_of(layers))
    }

    fn document_of(&self, layers: Vec<document::Layer>) -> Document {
        let measure = Measure { scale: self.scale.unwrap_or(1.0), unit: None }.check().unwrap_or_default();
        let mut document = Document::new(layers, Settings { page: self.page, measure, ..Settings::default() });
        document.choose_top_visible();
        document
    }

    fn map_of(&self, shapes: &[&Shape], strokes: Strokes, tolerance: f64, notes: &mut Notes) -> Result<PlanarMap> {
        let shapes = settled(shapes, self.page, strokes, tolerance, notes)?;
        PlanarMap::of_stack(&Compositor::of(shapes.iter().map(AsRef::as_ref)), tolerance)
    }

    /// Refuses a picture whose editable map, which takes far more memory, would be too large.
    pub(in crate::formats) fn check_editable(&self) -> Result<()> {
        let points =
            |path: &Path| 1 + path.segments.iter().map(|segment| if segment.is_line() { 1 } else { 3 }).sum::<usize>();
        limits::EDITABLE_POINTS.check(self.paths().map(points).sum())
    }
}

/// `name` is for a layer that has none.
fn editable(layer: &Layer, name: &str, map: PlanarMap) -> document::Layer {
    let mut editable = document::Layer::new(if layer.name.is_empty() { name } else { &layer.name }, map);
    (editable.header.visible, editable.header.opacity) = (layer.visible, layer.opacity);
    editable.header.is_imported = layer.is_imported && !layer.name.is_empty();
    editable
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
