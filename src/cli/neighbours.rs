//! What `info --borders` adds: the regions that show, and their borders.

use std::fmt;

use serde::Serialize;

use crate::base::Result;
use crate::base::typed::rounded;
use crate::document::Document;
use crate::geometry::bounds_of;
use crate::picture::{Color, Picture, Shape};
use crate::region::composite;
use crate::region::finish::{Border, borders};

#[derive(Serialize)]
pub struct Neighbours {
    regions: Vec<Summary>,
    borders: Vec<Border>,
}

#[derive(Serialize)]
struct Summary {
    color: Color,
    area: f64,
    bounds: [f64; 4],
}

impl Neighbours {
    /// Of the visible layers' paint, without the ink.
    pub fn of(document: &Document) -> Result<Self> {
        let coverage = composite(&Picture::of(document).into_fills())?;
        let summary = |region: &Shape| {
            let bounds = bounds_of(&region.paths).unwrap_or_default();
            Summary { color: region.color(), area: region.area(), bounds: [bounds.x0, bounds.y0, bounds.x1, bounds.y1] }
        };
        Ok(Self { regions: coverage.regions().iter().map(summary).collect(), borders: borders(&coverage) })
    }
}

impl fmt::Display for Neighbours {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "regions     {}", self.regions.len())?;
        for (index, Summary { color, area, bounds }) in self.regions.iter().enumerate() {
            let [x0, y0, x1, y1] = bounds.map(rounded);
            write!(f, "\n  {index:<10}{color}, {} mm², ({x0}, {y0}) to ({x1}, {y1})", rounded(*area))?;
        }
        write!(f, "\nborders     {}", self.borders.len())?;
        for &Border { regions: [a, b], length } in &self.borders {
            write!(f, "\n  {:<9} {} mm", format!("{a} and {b}"), rounded(length))?;
        }
        Ok(())
    }
}
