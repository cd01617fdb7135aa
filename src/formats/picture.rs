//! The plain list of shapes that every picture reader yields.

use std::collections::BTreeMap;
use std::sync::Arc;

use crate::geometry::{Path, Rect};
use crate::region::Region;
use crate::style::{Color, FillRule, Ink};

/// Shapes in millimetres with y up, bottom first.
#[derive(Clone, Debug, Default)]
pub struct Picture {
    pub page: Option<Rect>,
    pub shapes: Vec<Shape>,
    pub notes: Notes,
}

/// Paths as they were written, filled and then stroked.
#[derive(Clone, Debug, Default, PartialEq)]
pub struct Shape {
    pub paths: Vec<Path>,
    /// Filling closes an open path with a line.
    pub fill: Option<(Color, FillRule)>,
    pub ink: Option<Ink>,
    /// The pen has no width of its own. The reader gives it 1/1024 of the picture's longer side.
    pub hairline: bool,
    /// Only what is inside shows. Shapes that share a clip share the `Arc`.
    pub clip: Option<Arc<Region>>,
}

impl Shape {
    /// Rings filled by the non-zero rule, with no ink.
    pub fn filled(paths: Vec<Path>, color: Color) -> Self {
        Self { paths, fill: Some((color, FillRule::NonZero)), ..Self::default() }
    }
}

/// What was approximated or left out, each kind with its count.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub struct Notes(BTreeMap<String, usize>);

impl Notes {
    /// Counts one case of something, said as in "bitmap left out".
    pub fn add(&mut self, what: impl Into<String>) {
        *self.0.entry(what.into()).or_default() += 1;
    }

    pub fn merge(&mut self, other: Self) {
        for (what, count) in other.0 {
            *self.0.entry(what).or_default() += count;
        }
    }

    /// One line for each kind.
    pub fn lines(&self) -> Vec<String> {
        self.0
            .iter()
            .map(|(what, &count)| if count == 1 { what.clone() } else { format!("{what} ({count} times)") })
            .collect()
    }
}
