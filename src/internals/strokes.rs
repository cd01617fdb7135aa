//! The stroker, for the benchmarks.

use crate::base::Result;
use crate::geometry::{DEFAULT_TOLERANCE, Path, Point};
use crate::picture::{Cap, Join, Pen};
use crate::region::Region;
use crate::stroke::{Strategy, Stroke};

/// Open polylines and a pen, ready to be outlined.
#[derive(Debug)]
pub struct Polylines([Stroke; 1]);

impl Polylines {
    /// The caps are round if the joins are, and otherwise flat.
    pub fn new(lines: &[Vec<[f64; 2]>], width: f64, join: Join) -> Self {
        let path =
            |line: &Vec<[f64; 2]>| Path::polyline(&line.iter().map(|&[x, y]| Point::new(x, y)).collect::<Vec<_>>());
        let cap = if join == Join::Round { Cap::Round } else { Cap::Flat };
        Self([Stroke { paths: lines.iter().map(path).collect(), pen: Pen { width, join, cap, ..Pen::default() } }])
    }

    pub fn outline(&self, strategy: Strategy) -> Result<Region> {
        strategy.outline(&self.0, DEFAULT_TOLERANCE)
    }
}
