//! Between pictures and maps.
#![allow(unused_variables)]

use super::Picture;
use crate::base::Result;
use crate::document::Document;
use crate::map::{Coverage, InkRun, PlanarMap};
use crate::region::Coat;

/// What becomes of a picture's strokes.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, clap::ValueEnum)]
pub enum Strokes {
    /// Inked edges, but outlines where later paint covers part of their width.
    #[default]
    Auto,
    /// Outlines.
    Outline,
    /// Inked edges without their hidden parts.
    Centerline,
    /// Left out.
    Drop,
}

impl Picture {
    /// The visible layers' regions and ink, on the document's page.
    pub fn of(document: &Document) -> Self {
        todo!()
    }
    /// The fills, without the ink.
    pub fn into_fills(self) -> Vec<Coat> {
        todo!()
    }
    /// An editable map that looks the same.
    pub fn to_map(&self, strokes: Strokes, tolerance: f64) -> Result<PlanarMap> {
        todo!()
    }
    /// All paint and ink as regions that do not overlap, and the visible parts of the hairlines.
    pub fn flatten(&self, tolerance: f64) -> Result<(Coverage, Vec<InkRun>)> {
        todo!()
    }
}
