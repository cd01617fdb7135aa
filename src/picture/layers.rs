//! The one list of shapes and layers, which readers yield and writers take.

use std::sync::Arc;

use indexmap::IndexSet;
use rustc_hash::FxHashMap;

use super::{Color, Coverage, Ink, InkRun, Notes, Shape, Soundness};
use crate::geometry::{Affine, Path, Rect, bounds_of};

/// Shapes in millimetres with y up, bottom first. Those of different layers may alternate, as the
/// entities of a DXF do.
#[derive(Clone, Debug, Default)]
pub struct Picture {
    pub page: Option<Rect>,
    pub shapes: Vec<Shape>,
    /// Bottom first. Empty if the file has no layers, and every shape's index is then 0.
    pub layers: Vec<Layer>,
    pub notes: Notes,
    /// If the size is a guess, the likeliest other one.
    pub other_size: Option<OtherSize>,
    /// It is for output and not for editing, so a writer may give a curve as chords to save room.
    pub is_final: bool,
    /// How many pages the file has, if it has several.
    pub page_count: Option<usize>,
    /// If it was read to a scale, such as 0.01 for 1:100.
    pub scale: Option<f64>,
}

/// What the shapes of one layer have in common.
#[derive(Clone, Debug, PartialEq)]
pub struct Layer {
    /// Empty for the shapes that a file has outside its layers.
    pub name: String,
    /// The names of the layers of which the file has it as a sublayer.
    pub within: Vec<String>,
    pub visible: bool,
    /// Whether it came from a file. A DXF then keeps its name, and does not sort it by colour.
    pub is_imported: bool,
    /// From 0 to 1. A layer fades as a whole: its shapes do not show through each other.
    pub opacity: f64,
    /// What is known of its filled shapes.
    pub soundness: Soundness,
}

/// Another way to read a file's lengths.
#[derive(Clone, Debug, PartialEq)]
pub struct OtherSize {
    /// Completes "Read it …", as do "in inches" and "at 72 pixels to the inch".
    pub reading: String,
    /// How many times larger the picture then is.
    pub factor: f64,
}

static UNNAMED: Layer = Layer {
    name: String::new(),
    within: Vec::new(),
    visible: true,
    is_imported: false,
    opacity: 1.0,
    soundness: Soundness::Unknown,
};

impl Layer {
    /// A layer that is visible and opaque.
    pub fn named(name: impl Into<String>) -> Self {
        Self { name: name.into(), ..UNNAMED.clone() }
    }
}

impl Picture {
    /// Shapes with no page and no layers.
    pub fn new(shapes: Vec<Shape>) -> Self {
        Self { shapes, ..Self::default() }
    }

    /// A layer for each set of named regions, bottom first.
    pub fn of_regions<N: Into<String>>(page: Option<Rect>, layers: impl IntoIterator<Item = (N, Coverage)>) -> Self {
        let mut picture = Self { page, ..Self::default() };
        for (name, regions) in layers {
            picture.push_layer(Layer::named(name), regions, Vec::new());
        }
        picture
    }

    /// Adds a layer on top: its paint, and its ink over that.
    pub fn push_layer(&mut self, layer: Layer, paint: Coverage, ink: Vec<InkRun>) {
        let index = self.layers.len();
        self.layers.push(Layer { soundness: paint.soundness(), ..layer });
        let lines = ink.into_iter().map(|run| Shape::stroked(vec![run.path], Ink::clone(&run.ink)));
        self.shapes.extend(paint.into_regions().into_iter().chain(lines).map(|shape| Shape { layer: index, ..shape }));
    }

    /// Adds regions to the top layer, over its paint and ink.
    pub fn lay_over(&mut self, regions: impl IntoIterator<Item = Shape>) {
        let Some(index) = self.layers.len().checked_sub(1) else { return };
        for region in regions {
            self.layers[index].soundness = Soundness::Unknown;
            self.shapes.push(Shape { layer: index, ..region });
        }
    }

    pub fn layer_of(&self, shape: &Shape) -> &Layer {
        self.layers.get(shape.layer).unwrap_or(&UNNAMED)
    }

    /// Each layer with its shapes, bottom first.
    pub fn by_layer(&self) -> Vec<(&Layer, Vec<&Shape>)> {
        let mut layers: Vec<_> = self.layers.iter().map(|layer| (layer, Vec::new())).collect();
        for shape in &self.shapes {
            if shape.layer >= layers.len() {
                layers.resize(shape.layer + 1, (&UNNAMED, Vec::new()));
            }
            layers[shape.layer].1.push(shape);
        }
        layers
    }

    pub fn drop_hidden_layers(&mut self) {
        self.keep_layers(&self.layers.iter().map(|layer| layer.visible).collect::<Vec<_>>());
    }

    /// Drops the layers on which nothing is drawn.
    pub fn drop_empty_layers(&mut self) {
        let is_used = |(_, shapes): (&Layer, Vec<&Shape>)| shapes.iter().any(|shape| !shape.paths.is_empty());
        self.keep_layers(&self.by_layer().into_iter().map(is_used).collect::<Vec<_>>());
    }

    /// Drops each layer that is not marked, with its shapes.
    pub fn keep_layers(&mut self, is_kept: &[bool]) {
        if self.layers.is_empty() {
            return;
        }
        let mut places = Vec::new();
        for (layer, &is_kept) in std::mem::take(&mut self.layers).into_iter().zip(is_kept) {
            places.push(is_kept.then_some(self.layers.len()));
            if is_kept {
                self.layers.push(layer);
            }
        }
        self.shapes.retain_mut(|shape| places[shape.layer].inspect(|&place| shape.layer = place).is_some());
    }

    /// Those of the fills and the ink, in order of first use.
    pub fn colors(&self) -> Vec<Color> {
        self.shapes.iter().flat_map(Shape::colors).collect::<IndexSet<_>>().into_iter().collect()
    }

    pub fn paths(&self) -> impl Iterator<Item = &Path> {
        self.shapes.iter().flat_map(|shape| &shape.paths)
    }

    /// Of the paths, without the width of their ink.
    pub fn bounds(&self) -> Option<Rect> {
        bounds_of(self.paths())
    }

    /// The filled shapes, without their ink.
    pub fn into_fills(self) -> Vec<Shape> {
        let filled = self.shapes.into_iter().filter(|shape| shape.fill.is_some());
        filled.map(|shape| Shape { ink: None, ..shape }).collect()
    }

    /// Scales and moves all of it by a transform that keeps proportions.
    pub fn transform(&mut self, transform: Affine) {
        let factor = transform.determinant().abs().sqrt();
        self.page = self.page.map(|page| transform.transform_rect_bbox(page));
        // Shapes that share a clip go on sharing it. Each old clip is kept, so that no new one gets its address.
        let mut clips = FxHashMap::default();
        for shape in &mut self.shapes {
            for path in &mut shape.paths {
                *path = path.transformed(transform);
            }
            shape.fill = shape.fill.transformed(transform);
            if let Some(Ink { pen, .. }) = &mut shape.ink {
                let width = if shape.pen_on_paper { pen.width } else { pen.width * factor };
                *pen = super::Pen { width, ..pen.scaled(factor) };
            }
            if let Some(old) = shape.clip.take() {
                let moved = || (Arc::new(old.transformed(transform)), old.clone());
                shape.clip = Some(clips.entry(Arc::as_ptr(&old)).or_insert_with(moved).0.clone());
            }
        }
        for layer in &mut self.layers {
            layer.soundness = layer.soundness.min(Soundness::Disjoint);
        }
    }
}
