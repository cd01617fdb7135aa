//! Choosing the parts of a picture by layer or by colour.

use std::fmt;

use super::{Color, Layer};

/// A layer's name in either letter case, or a colour. A word such as `red` may be both.
#[derive(Clone, Debug, PartialEq)]
pub struct Selector {
    name: Option<String>,
    color: Option<Color>,
}

impl Selector {
    pub fn new(word: &str) -> Self {
        Self { name: Some(word.to_owned()), color: word.parse().ok() }
    }

    pub fn is_name(&self, other: &str) -> bool {
        self.name.as_ref().is_some_and(|name| name.to_lowercase() == other.to_lowercase())
    }

    /// Whether it names the layer, or one that the layer lies within.
    pub fn names(&self, layer: &Layer) -> bool {
        self.is_name(&layer.name) || layer.within.iter().any(|outer| self.is_name(outer))
    }

    /// An opaque colour that was typed stands for all its opacities.
    pub fn is_color(&self, color: Color) -> bool {
        self.color.is_some_and(|own| own == color || (self.name.is_some() && own == Color { a: 255, ..color }))
    }

    /// Whether it takes a fill or a stroke of this colour on this layer.
    pub fn takes(&self, layer: &Layer, color: Color) -> bool {
        self.is_color(color) || self.names(layer)
    }
}

impl From<Color> for Selector {
    fn from(color: Color) -> Self {
        Self { name: None, color: Some(color) }
    }
}

impl fmt::Display for Selector {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match (&self.name, self.color) {
            (None, Some(color)) => color.fmt(f),
            (name, _) => f.write_str(name.as_deref().unwrap_or_default()),
        }
    }
}
