//! What a face is filled with.

use std::sync::Arc;

use super::{Color, Gradient};
use crate::geometry::Affine;

/// A flat colour, a gradient, or nothing. Cheap to clone.
#[derive(Clone, Debug, Default, PartialEq, Eq, Hash)]
pub enum Paint {
    /// Transparent.
    #[default]
    None,
    Flat(Color),
    Gradient(Arc<Gradient>),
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

    /// Whether it hides all that lies beneath it.
    pub fn is_opaque(&self) -> bool {
        match self {
            Self::None => false,
            Self::Flat(color) => color.is_opaque(),
            Self::Gradient(gradient) => gradient.stops.iter().all(|(_, color)| color.is_opaque()),
        }
    }

    pub fn gradient(&self) -> Option<&Arc<Gradient>> {
        if let Self::Gradient(gradient) = self { Some(gradient) } else { None }
    }

    /// The paint with its colour, or that of each of its stops, changed.
    pub fn recolored(&self, change: impl Fn(Color) -> Color) -> Self {
        match self {
            Self::None => Self::None,
            Self::Flat(color) => change(*color).into(),
            Self::Gradient(gradient) => {
                let stops = gradient.stops.iter().map(|&(offset, color)| (offset, change(color))).collect();
                Gradient { stops, ..**gradient }.into()
            }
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

/// A gradient of one colour is that colour.
impl From<Gradient> for Paint {
    fn from(gradient: Gradient) -> Self {
        if gradient.stops.windows(2).all(|pair| pair[0].1 == pair[1].1) {
            gradient.stops.first().map(|&(_, color)| color).into()
        } else {
            Self::Gradient(Arc::new(gradient))
        }
    }
}
