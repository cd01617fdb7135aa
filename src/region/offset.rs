//! Inflating and deflating.
#![allow(unused_variables)]

use super::Region;
use crate::base::Result;
use crate::geometry::Path;
use crate::style::Join;

impl Region {
    /// The region grown by `distance`, or shrunk if that is negative.
    pub fn inflate(&self, distance: f64, join: Join) -> Result<Self> {
        todo!()
    }

    /// As [`Region::inflate`], with the offsets of Béziers within `tolerance`.
    pub(crate) fn inflate_within(&self, distance: f64, join: Join, tolerance: f64) -> Result<Self> {
        todo!()
    }

    /// The unrepaired outline: directed rings whose wrap number is positive in the inflated region.
    pub(crate) fn raw_offset(&self, distance: f64, join: Join, tolerance: f64) -> Vec<Path> {
        todo!()
    }
}
