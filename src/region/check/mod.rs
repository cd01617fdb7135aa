//! Checks: whether rings are well formed, and whether a region keeps its design rules.

mod boundary;
mod narrows;
mod places;
mod rings;
#[cfg(test)]
mod tests;

use std::fmt;

use rayon::prelude::*;
use serde_json::{Value, json};

use super::Region;
use crate::base::{Error, Result, limits, progress};
use crate::geometry::Point;
use crate::picture::Shape;
use boundary::{Boundary, GRID_ROUNDING};
use narrows::{Facings, Side};

/// The least sizes that a process can make, in millimetres. A size of zero is not checked.
#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub struct DesignRules {
    pub min_gap: f64,
    pub min_width: f64,
}

/// What is wrong at a place.
#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Fault {
    /// A ring crosses or touches itself.
    RingMeetsItself,
    /// Two rings of one shape cross, or run along each other.
    RingsCross,
    /// A ring lies in another of the same direction, so that its inside is wrapped twice.
    WrappedTwice,
    /// A hole has nothing around it.
    StrayHole,
    /// A gap is only so wide.
    Gap(f64),
    /// Material is only so wide.
    Width(f64),
    /// An outline fails to close by so much.
    Open(f64),
    /// A piece of a stencil is tied to nothing.
    Island,
}

#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Problem {
    pub fault: Fault,
    pub at: Point,
}

impl Fault {
    /// The name that other programs rely on.
    pub fn kind(self) -> &'static str {
        match self {
            Self::RingMeetsItself | Self::RingsCross => "self-intersection",
            Self::WrappedTwice => "overlap",
            Self::StrayHole => "underlap",
            Self::Gap(_) => "gap",
            Self::Width(_) => "width",
            Self::Open(_) => "open",
            Self::Island => "island",
        }
    }

    /// How wide the narrow place is, if it is one.
    pub fn size(self) -> Option<f64> {
        if let Self::Gap(size) | Self::Width(size) | Self::Open(size) = self { Some(size) } else { None }
    }
}

impl fmt::Display for Fault {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match *self {
            Self::RingMeetsItself => write!(f, "a ring crosses or touches itself"),
            Self::RingsCross => write!(f, "two rings cross or run along each other"),
            Self::WrappedTwice => write!(f, "a ring lies inside another of the same direction"),
            Self::StrayHole => write!(f, "a hole lies outside its shape"),
            Self::Open(size) => write!(f, "an outline is open by {} mm", four_figures(size)),
            Self::Island => write!(f, "an island would fall out of the stencil"),
            Self::Gap(0.0) => write!(f, "the gap closes to a point"),
            Self::Width(0.0) => write!(f, "the material thins to a point"),
            Self::Gap(size) => write!(f, "the gap is {} mm wide", four_figures(size)),
            Self::Width(size) => write!(f, "the material is {} mm wide", four_figures(size)),
        }
    }
}

fn four_figures(size: f64) -> f64 {
    format!("{size:.3e}").parse().unwrap_or(size)
}

/// The report that `check --json` prints.
pub fn problems_as_json(problems: &[Problem]) -> Value {
    let entry = |Problem { fault, at }: &Problem| json!({"kind": fault.kind(), "at": [at.x, at.y], "size": fault.size(), "message": fault.to_string()});
    json!({"problems": problems.iter().map(entry).collect::<Value>()})
}

impl DesignRules {
    /// Tests each shape's rings as they are written, and then measures all that the shapes paint.
    pub fn check(self, shapes: &[Shape]) -> Result<Vec<Problem>> {
        for (name, size) in [("gap", self.min_gap), ("width", self.min_width)] {
            if !(0.0..=limits::COORDINATE).contains(&size) {
                return Err(Error::new(format!("the least {name} must be a length of 0 or more, not {size}")));
            }
        }
        progress::stage("testing the rings")?;
        let malformed = shapes.par_iter().map(|shape| rings::malformations(&shape.paths, shape.rule));
        let mut problems = malformed.collect::<Result<Vec<_>>>()?.concat();
        if self != Self::default() {
            problems.extend(self.measure(&Region::painted(shapes)?)?);
        }
        Ok(problems)
    }

    /// One problem for each place that breaks a rule, at its narrowest point.
    fn measure(self, region: &Region) -> Result<Vec<Problem>> {
        let boundary = Boundary::new(region.rings(), GRID_ROUNDING)?;
        let facings = Facings::new(&boundary);
        let mut problems = Vec::new();
        for (side, limit) in [(Side::Gap, self.min_gap), (Side::Material, self.min_width)] {
            if limit > 0.0 {
                progress::stage(if side == Side::Gap { "measuring gaps" } else { "measuring widths" })?;
                let narrows = facings.narrows(side, limit);
                problems.extend(places::narrowest_of_each(&boundary, &narrows, limit).into_iter().map(|narrow| {
                    let fault = if side == Side::Gap { Fault::Gap(narrow.length) } else { Fault::Width(narrow.length) };
                    Problem { fault, at: narrow.middle }
                }));
            }
        }
        Ok(problems)
    }
}
