//! What a face is filled with.

use std::sync::Arc;

use super::Color;
use crate::geometry::Affine;

/// A flat colour, a gradient, or nothing. Cheap to clone.
#[derive(Clone, Debug, Default, PartialEq)]
pub enum Paint {
    /// Transparent.
    #[default]
    None,
    Flat(Color),
    Gradient(Arc<Gradient>),
}

/// Colours that change along a line, or outwards from a point.
#[derive(Clone, Debug, PartialEq)]
pub struct Gradient {
    pub is_radial: bool,
    /// In its own space a linear gradient runs from x = 0 to x = 1, and a radial one from the
    /// origin to the unit circle.
    pub drawing_from_gradient: Affine,
    /// Offsets that rise from 0 to 1, and the colour at each.
    pub stops: Vec<(f64, Color)>,
}

impl Paint {
    pub fn is_none(&self) -> bool {
        matches!(self, Self::None)
    }

    pub fn is_some(&self) -> bool {
        !self.is_none()
    }

    /// The flat colour, or a gradient's average.
    pub fn color(&self) -> Option<Color> {
        match self {
            Self::None => None,
            Self::Flat(color) => Some(*color),
            Self::Gradient(gradient) => Some(gradient.average()),
        }
    }

    /// The paint of a face that has been moved by `transform`.
    pub fn transformed(&self, transform: Affine) -> Self {
        let Self::Gradient(gradient) = self else { return self.clone() };
        let drawing_from_gradient = transform * gradient.drawing_from_gradient;
        Self::Gradient(Arc::new(Gradient { drawing_from_gradient, ..Gradient::clone(gradient) }))
    }
}

/// A colour that is wholly clear is no paint.
impl From<Color> for Paint {
    fn from(color: Color) -> Self {
        if color.a > 0 { Self::Flat(color) } else { Self::None }
    }
}

impl From<Option<Color>> for Paint {
    fn from(color: Option<Color>) -> Self {
        color.map_or(Self::None, Self::from)
    }
}

impl Gradient {
    /// The mean colour between the offsets 0 and 1.
    pub fn average(&self) -> Color {
        let before = self.stops.first().map(|&(offset, color)| (color, offset));
        let after = self.stops.last().map(|&(offset, color)| (color, 1.0 - offset));
        let between = self.stops.windows(2).flat_map(|pair| {
            let half = (pair[1].0 - pair[0].0) / 2.0;
            [(pair[0].1, half), (pair[1].1, half)]
        });
        Color::average(before.into_iter().chain(between).chain(after))
    }
}
