//! A drawing: a stack of layers, the commands that change it, and undo.
//!
//! Invariant: a document changes only through a [`Command`], which applies whole or not at all.

mod areas;
mod arrange;
mod command;
mod copies;
mod copying;
mod corners;
mod edit;
mod gaps;
mod history;
mod info;
mod joins;
mod layer;
mod layering;
pub mod map;
mod measure;
mod nodes;
mod operands;
#[cfg(test)]
mod paint_laws;
mod reshape;
mod selection;
mod simplify;
#[cfg(test)]
mod tests;
mod text;
mod tints;
mod used_colors;

use std::sync::Arc;

pub use arrange::{Alignment, Axis, Move, Payload, Piece, Selections, Side, aligned};
pub use command::{Command, Outcome, check_box};
pub use copies::Pattern;
pub use corners::Corner;
pub use gaps::{Bridge, finds_face, leaks, overhangs, preview_fill};
pub use info::Info;
pub use layer::{Header, Layer, LayerId};
pub use map::{LinkData, MapData, Patch, PlanarMap, Reshaping, Span};
pub use measure::{LengthUnit, Measure, SCALES, ratio_text};
pub use nodes::{Control, Nodes, Skeleton};
pub use operands::{Operand, closed_curves, result_color};
pub use reshape::Spill;
pub use selection::{Islands, Selection};
pub use simplify::Simplification;
pub use text::{Text, TextCommand, TextId, Texts, Wording};

use crate::geometry::{DEFAULT_TOLERANCE, Rect};
use crate::picture::Color;
use crate::toolpath::MakeSettings;
use history::History;

/// A picture under the drawing, to trace over. It is saved, but never exported.
#[derive(Clone, Debug, PartialEq)]
pub struct Backdrop {
    /// A PNG, JPEG, BMP, GIF, TIFF or WebP file.
    pub bytes: Arc<[u8]>,
    pub place: Rect,
    pub opacity: f64,
}

/// A level or upright line that attracts the pointer. It is saved, but never exported.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Guide {
    /// The axis on which `at` is measured: a guide on [`Axis::X`] is upright.
    pub axis: Axis,
    pub at: f64,
}

/// What belongs to the drawing as a whole.
#[derive(Clone, Debug, PartialEq)]
pub struct Settings {
    pub page: Option<Rect>,
    /// Curves that come this close touch.
    pub tolerance: f64,
    pub backdrop: Option<Backdrop>,
    /// Colours that the user keeps at hand.
    pub swatches: Vec<Color>,
    pub measure: Measure,
    pub guides: Vec<Guide>,
    /// For cutting, plotting and stitching it.
    pub make: Arc<MakeSettings>,
}

impl Default for Settings {
    fn default() -> Self {
        Self {
            page: None,
            tolerance: DEFAULT_TOLERANCE,
            backdrop: None,
            swatches: Vec::new(),
            guides: Vec::new(),
            measure: Measure::default(),
            make: Arc::default(),
        }
    }
}

/// One or more layers, bottom first, of which one is current.
#[derive(Debug)]
pub struct Document {
    layers: Vec<Layer>,
    current: usize,
    settings: Settings,
    history: History,
    revision: u64,
}

impl Default for Document {
    fn default() -> Self {
        Self::new(Vec::new(), Settings::default())
    }
}

impl Document {
    /// A document with nothing to undo and its top layer current. It gets an empty layer if it has none.
    pub fn new(mut layers: Vec<Layer>, settings: Settings) -> Self {
        if layers.is_empty() {
            layers.push(Layer::new("Layer 1", Default::default()));
        }
        let current = layers.len() - 1;
        Self { layers, current, settings, history: History::default(), revision: history::fresh_number() }
    }

    /// The drawing as it is now, without its history. It shares the layers' maps, so it costs next to nothing.
    pub fn snapshot(&self) -> Self {
        let copy = Self::new(self.layers.clone(), self.settings.clone());
        Self { current: self.current, revision: self.revision, ..copy }
    }

    pub fn layers(&self) -> &[Layer] {
        &self.layers
    }

    pub fn into_layers(self) -> Vec<Layer> {
        self.layers
    }

    /// The index of the current layer.
    pub fn current(&self) -> usize {
        self.current
    }

    /// The current layer.
    pub fn layer(&self) -> &Layer {
        &self.layers[self.current]
    }

    /// Makes the topmost layer that shows the current one, since a hidden one cannot be drawn on.
    pub fn choose_top_visible(&mut self) {
        if let Some(index) = self.layers().iter().rposition(|layer| layer.header.visible) {
            self.set_current(index);
        }
    }

    /// Chooses the current layer without an undo step, as a click on it does.
    pub fn set_current(&mut self, index: usize) {
        self.current = index.min(self.layers.len() - 1);
    }

    pub fn settings(&self) -> &Settings {
        &self.settings
    }

    /// Names this state of the document: it changes with each step, and returns on undo.
    /// No two states in a process share a revision.
    pub fn revision(&self) -> u64 {
        self.revision
    }

    /// The boxes in which each layer's look changed since this was last called.
    pub fn take_damage(&mut self) -> Vec<(LayerId, Rect)> {
        let of_layer = |layer: &mut Layer| {
            let id = layer.id();
            layer.take_damage().into_iter().chain(layer.take_text_damage()).map(move |area| (id, area))
        };
        self.layers.iter_mut().flat_map(of_layer).collect()
    }
}
