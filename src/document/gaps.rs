//! Filling across gaps, and trimming overhangs.
#![allow(unused_variables)]

use super::edit::Edit;
use crate::base::Result;
use crate::geometry::Point;
use crate::map::FaceId;
use crate::style::Paint;

pub(super) fn fill(edit: &mut Edit<'_>, at: Point, paint: Paint, gap: f64) -> Result<()> {
    let map = edit.map()?;
    match map.face_at(at) {
        FaceId::OUTSIDE => edit.warn("the point is outside every face, so nothing was filled"),
        face => map.set_paint(face, paint),
    }
    Ok(())
}

pub(super) fn trim(edit: &mut Edit<'_>, shorter_than: f64) -> Result<()> {
    todo!()
}
