//! What the view asks of the stroker, and what it gets to draw.

use crate::base::Result;
use crate::geometry::{DEFAULT_TOLERANCE, Path};
use crate::region::Region;
use crate::stroke::{Comparison, Figures, Reference, Strategy, Stroke};

/// All that a comparison depends on.
#[derive(Clone, Debug, Default, PartialEq)]
pub struct Question {
    pub stroke: Stroke,
    pub against: Reference,
    pub strategy: Strategy,
    /// An outline from a file, to judge in place of ours.
    pub stand_in: Option<Region>,
}

impl Question {
    /// Ours, or the one that stands in for it.
    pub fn outline(&self, tolerance: f64) -> Result<Region> {
        self.stand_in.clone().map_or_else(|| self.strategy.outline(std::slice::from_ref(&self.stroke), tolerance), Ok)
    }

    pub fn compare(&self) -> Result<Comparison> {
        let strokes = std::slice::from_ref(&self.stroke);
        Comparison::new(strokes, self.against, DEFAULT_TOLERANCE, |tolerance| self.outline(tolerance))
    }

    pub fn answer(&self) -> Result<Answer> {
        let comparison = self.compare()?;
        Ok(Answer {
            figures: comparison.figures(std::slice::from_ref(&self.stroke))?,
            raw: self.stroke.unrepaired(DEFAULT_TOLERANCE)?,
            trapezoids: comparison.trapezoids().iter().map(|corners| Path::polygon(corners)).collect(),
            comparison,
        })
    }
}

pub struct Answer {
    pub comparison: Comparison,
    pub figures: Figures,
    pub raw: Vec<Path>,
    pub trapezoids: Vec<Path>,
}
