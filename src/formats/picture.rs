//! The plain list of shapes that every picture reader yields.

use std::collections::BTreeMap;
use std::sync::Arc;

use crate::base::{Result, limits};
use crate::geometry::{Path, Rect};
use crate::picture::{Color, FillRule, Ink};
use crate::region::Region;

/// Shapes in millimetres with y up, bottom first.
#[derive(Clone, Debug, Default)]
pub struct Picture {
    pub page: Option<Rect>,
    pub shapes: Vec<Shape>,
    pub notes: Notes,
}

impl Picture {
    /// Refuses a picture whose editable map, which takes far more memory, would be too large.
    pub(super) fn check_editable(&self) -> Result<()> {
        let points =
            |path: &Path| 1 + path.segments.iter().map(|segment| if segment.is_line() { 1 } else { 3 }).sum::<usize>();
        limits::EDITABLE_POINTS.check(self.shapes.iter().flat_map(|shape| &shape.paths).map(points).sum())
    }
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
    /// A file can name any number of fonts or kinds of entity, but nobody reads more lines than this.
    const MOST_KINDS: usize = 100;

    /// Counts one case of something, said as in "bitmap left out".
    pub fn add(&mut self, what: impl Into<String>) {
        self.count(what.into(), 1);
    }

    pub fn merge(&mut self, other: Self) {
        other.0.into_iter().for_each(|(what, count)| self.count(what, count));
    }

    fn count(&mut self, what: String, count: usize) {
        let has_room = self.0.len() < Self::MOST_KINDS || self.0.contains_key(&what);
        *self.0.entry(if has_room { what } else { "something else left out or approximated".into() }).or_default() +=
            count;
    }

    /// One line for each kind.
    pub fn lines(&self) -> Vec<String> {
        self.0
            .iter()
            .map(|(what, &count)| if count == 1 { what.clone() } else { format!("{what} ({count} times)") })
            .collect()
    }
}
