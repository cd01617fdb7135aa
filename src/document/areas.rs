//! Putting regions on a map.
#![allow(unused_variables)]

use std::sync::Arc;

use super::edit::Edit;
use crate::base::Result;
use crate::map::LinkId;
use crate::region::Region;
use crate::style::{Ink, Paint};

pub(super) fn stamp(
    edit: &mut Edit<'_>,
    region: &Region,
    paint: Paint,
    ink: Option<Arc<Ink>>,
    clear: bool,
) -> Result<()> {
    todo!()
}

pub(super) fn outline_stroke(edit: &mut Edit<'_>, links: &[LinkId]) -> Result<()> {
    todo!()
}
