//! Fonts, and text as outlines.
#![allow(unused_variables)]

use std::sync::Arc;

use crate::geometry::Path;

/// The system's fonts and the built-in fallback, loaded on first use.
pub fn database() -> Arc<usvg::fontdb::Database> {
    todo!()
}

/// The names of the font families, sorted.
pub fn families() -> Vec<String> {
    todo!()
}

/// One font.
#[derive(Clone)]
pub struct Typeface {}

/// Outlines that fill by the non-zero rule, from the origin on the baseline, with y up and an em of 1.
pub struct Lettering {
    pub paths: Vec<Path>,
    pub advance: f64,
}

impl Typeface {
    /// The built-in font, the same on every machine.
    pub fn fallback() -> Self {
        todo!()
    }

    /// The closest installed font, or the built-in one.
    pub fn find(family: &str, bold: bool, italic: bool) -> Self {
        todo!()
    }

    /// One line of text.
    pub fn outline(&self, text: &str) -> Lettering {
        todo!()
    }
}
