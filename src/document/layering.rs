//! Moving content between layers.
#![allow(unused_variables)]

use super::edit::Edit;
use crate::base::Result;
use crate::geometry::Path;

pub(super) fn cookie_cut(edit: &mut Edit<'_>, cutter: &Path) -> Result<()> {
    todo!()
}

pub(super) fn merge_down(edit: &mut Edit<'_>, index: usize) -> Result<()> {
    todo!()
}
