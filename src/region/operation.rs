//! The polygon operations as values, which the command line, scripts and the editor share.

use clap::ValueEnum;

use super::{Boolean, Region, WindingRule};
use crate::base::{Error, Result, limits};
use crate::geometry::Path;
use crate::picture::{Join, Shape};

#[derive(Clone, Copy, Debug, PartialEq, Eq, ValueEnum)]
pub enum Operator {
    /// What is in A or in B.
    Union,
    /// What is in both A and B.
    Intersection,
    /// What is in A and not in B.
    Difference,
    /// What is in A or in B, but not in both.
    Xor,
    /// What A's directed rings wrap at least once.
    SelfUnion,
    /// What they wrap at least twice.
    Overlap,
    /// What they wrap a negative number of times.
    Underlap,
    /// A, grown by a distance.
    Inflate,
    /// A, shrunk by a distance.
    Deflate,
}

impl Operator {
    /// As it is written on the command line and in scripts.
    pub fn name(self) -> String {
        self.to_possible_value().map(|value| value.get_name().to_owned()).unwrap_or_default()
    }

    fn boolean(self) -> Option<Boolean> {
        match self {
            Self::Union => Some(Boolean::Union),
            Self::Intersection => Some(Boolean::Intersection),
            Self::Difference => Some(Boolean::Difference),
            Self::Xor => Some(Boolean::Xor),
            _ => None,
        }
    }

    fn wrap_rule(self) -> Option<WindingRule> {
        match self {
            Self::SelfUnion => Some(WindingRule::SelfUnion),
            Self::Overlap => Some(WindingRule::Overlap),
            Self::Underlap => Some(WindingRule::Underlap),
            _ => None,
        }
    }

    pub fn takes_two(self) -> bool {
        self.boolean().is_some()
    }

    pub fn takes_distance(self) -> bool {
        matches!(self, Self::Inflate | Self::Deflate)
    }
}

/// An operator with its settings. Only inflate and deflate read the distance and the join.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Operation {
    pub operator: Operator,
    pub distance: f64,
    pub join: Join,
    /// How far the offset of a Bézier may stray.
    pub tolerance: f64,
}

impl Operation {
    /// The result on what two stacks paint. An operator of one operand ignores `b`.
    pub fn apply(self, a: &[Shape], b: &[Shape]) -> Result<Region> {
        self.apply_for(a, b, false)
    }

    /// If it is `for_polygons`, the result may have chords within the tolerance in place of curves.
    pub fn apply_for(self, a: &[Shape], b: &[Shape], for_polygons: bool) -> Result<Region> {
        if let Some(boolean) = self.operator.boolean() {
            Region::combine_painted(a, boolean, b)
        } else if let Some(rule) = self.operator.wrap_rule() {
            Region::by_winding(&directed_rings(a)?, rule)
        } else {
            Region::painted(a)?.inflate_for(self.growth()?, self.join, self.tolerance, for_polygons)
        }
    }

    /// The outline of inflating or deflating, which still overlaps where parts grow into each other.
    pub fn raw(self, a: &[Shape]) -> Result<Vec<Path>> {
        Region::painted(a)?.raw_offset(self.growth()?, self.join, self.tolerance)
    }

    fn growth(self) -> Result<f64> {
        if limits::check_coordinate(self.distance).is_err() {
            return Err(Error::new(format!(
                "the distance must be at most {:e}, not {}",
                limits::COORDINATE,
                self.distance
            )));
        }
        Ok(if self.operator == Operator::Deflate { -self.distance } else { self.distance })
    }
}

/// A stack's rings as they are written. A clipped shape gives the outline of what shows of it.
pub fn directed_rings(shapes: &[Shape]) -> Result<Vec<Path>> {
    let mut rings = Vec::new();
    for shape in shapes {
        match shape.clip {
            None => rings.extend_from_slice(&shape.paths),
            Some(_) => rings.extend(Region::painted(std::slice::from_ref(shape))?.rings().cloned()),
        }
    }
    Ok(rings)
}
