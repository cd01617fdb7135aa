//! The one type for something drawn.

use std::sync::Arc;

use super::{Color, FillRule, Ink, Paint, Region};
use crate::geometry::{Affine, Path};

/// Paths that are filled and then stroked.
#[derive(Clone, Debug, Default, PartialEq)]
pub struct Shape {
    pub paths: Vec<Path>,
    /// Filling closes an open path with a line.
    pub fill: Paint,
    pub rule: FillRule,
    pub ink: Option<Ink>,
    /// The pen has no width of its own, so the stroke never becomes an outline. The reader gives it
    /// 1/1024 of the picture's longer side.
    pub hairline: bool,
    /// The pen's width is one on paper, such as a line weight, and stays when the drawing is scaled.
    pub pen_on_paper: bool,
    /// If the pen was drawn under a transform that does not keep circles round.
    pub squash: Option<Box<Squash>>,
    /// Only what is inside shows. Shapes that share a clip share the `Arc`.
    pub clip: Option<Arc<Region>>,
    /// An index into the layers of the picture that holds the shape.
    pub layer: usize,
}

/// How a round pen of the ink's width becomes the ellipse that a stroke was drawn with.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Squash {
    /// It keeps areas, and the origin.
    pub transform: Affine,
    /// The round pen looks nearly the same, so the stroke can stay a line.
    pub is_slight: bool,
}

impl Shape {
    /// Rings filled by the non-zero rule, with no ink.
    pub fn filled(paths: Vec<Path>, fill: impl Into<Paint>) -> Self {
        Self { paths, fill: fill.into(), rule: FillRule::NonZero, ..Self::default() }
    }

    /// Lines with no fill.
    pub fn stroked(paths: Vec<Path>, ink: Ink) -> Self {
        Self { paths, ink: Some(ink), ..Self::default() }
    }

    /// The colour of the fill: a gradient's average, and clear if there is no fill.
    pub fn color(&self) -> Color {
        self.fill.color().unwrap_or(Color::BLACK.faded(0.0))
    }

    /// The colours of the fill and of the ink, as far as it has them.
    pub fn colors(&self) -> impl Iterator<Item = Color> + use<> {
        self.fill.color().into_iter().chain(self.ink.as_ref().map(|ink| ink.color))
    }

    /// The sum of the rings' signed areas, which is the area of a region of a [`super::Coverage`].
    pub fn area(&self) -> f64 {
        self.paths.iter().map(Path::area).sum()
    }
}
