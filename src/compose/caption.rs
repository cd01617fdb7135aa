//! Text in a font, for the `tx` primitive.

use crate::base::{Result, limits};
use crate::geometry::{Affine, Path};
use crate::picture::FillRule;
use crate::region::Region;
use crate::text::Typeface;

/// From one baseline to the next, in ems.
const LINE_SPACING: f64 = 1.2;

/// Text whose first baseline starts at the origin.
#[derive(Clone, Debug, PartialEq)]
pub struct Caption {
    pub text: String,
    /// The height of an em.
    pub size: f64,
    /// `None` is the built-in font, which is the same on every machine.
    pub family: Option<String>,
    pub bold: bool,
    pub italic: bool,
}

impl Default for Caption {
    fn default() -> Self {
        Self { text: String::new(), size: 1.0, family: None, bold: false, italic: false }
    }
}

impl Caption {
    /// The letters' outlines, which may overlap, and fill by the non-zero rule.
    pub fn outlines(&self) -> Result<Vec<Path>> {
        limits::LETTERS.check(self.text.chars().count())?;
        let (font, mut paths) = (self.font(), Vec::new());
        for (row, line) in self.text.lines().enumerate() {
            let down = Affine::translate((0.0, -LINE_SPACING * row as f64));
            paths.extend(font.outline(line).placed(down.then_scale(self.size)));
        }
        Ok(paths)
    }

    /// What the letters cover.
    pub fn region(&self) -> Result<Region> {
        Region::fill(&self.outlines()?, FillRule::NonZero)
    }

    fn font(&self) -> Typeface {
        match &self.family {
            None if !self.bold && !self.italic => Typeface::fallback(),
            family => Typeface::find(family.as_deref().unwrap_or_default(), self.bold, self.italic),
        }
    }
}
