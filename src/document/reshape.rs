//! Moving curves, with paint following.
#![allow(unused_variables)]

use super::edit::Edit;
use crate::base::Result;
use crate::geometry::Affine;
use crate::map::CurveId;

pub(super) fn transform_curves(edit: &mut Edit<'_>, curves: &[CurveId], transform: Affine) -> Result<()> {
    todo!()
}
