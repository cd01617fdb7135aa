//! Moving content between layers.

use std::collections::BTreeSet;

use super::Layer;
use super::clipping::{copy_spans, faces_beside, inner_point, spans_on};
use super::edit::Edit;
use crate::base::{Error, Result};
use crate::document::PlanarMap;
use crate::geometry::Path;
use crate::kernel::{CurveId, FaceId, LinkId};
use crate::picture::Color;
use crate::region::winding_number;

/// Draws a whole map over the current layer.
pub(super) fn paste(edit: &mut Edit<'_>, source: &PlanarMap) -> Result<()> {
    let (spans, tolerance) = (spans_on(source, source.links()).collect(), edit.tolerance());
    let curves = copy_spans(edit.map()?, source, spans, |face| source.paint(face), tolerance)?;
    edit.outcome.curves.extend(curves);
    Ok(())
}

/// The cut itself becomes edges without ink in both layers, wherever it runs through a face.
pub(super) fn cookie_cut(edit: &mut Edit<'_>, cutter: &Path) -> Result<()> {
    let (cutter, tolerance) = (cutter.clone().into_closed(), edit.tolerance());
    cutter.check()?;
    let bounds = cutter.bounds().filter(|bounds| bounds.width().min(bounds.height()) > tolerance);
    let bounds = bounds.ok_or_else(|| Error::new("the cookie cutter encloses nothing"))?;
    let map = edit.map()?;
    let cut = map.insert(cutter.clone(), None, tolerance)?;

    let near: BTreeSet<LinkId> = map.links_in(bounds.inflate(tolerance, tolerance)).collect();
    let is_within = |&face: &FaceId| inner_point(map, face).is_some_and(|p| winding_number([&cutter], p) != 0);
    let within: BTreeSet<FaceId> = faces_beside(map, near.iter().copied()).into_iter().filter(is_within).collect();
    let was_outside = outside_but_for(map, cut);
    let (mut taken, mut erased) = (Vec::new(), Vec::new());
    for link in near {
        let (inner, outer): (Vec<_>, Vec<_>) = map.faces_at(link).into_iter().partition(|face| within.contains(face));
        let bounds_a_face = |faces: &[FaceId]| faces.iter().any(|face| !was_outside.contains(face));
        let (stays, is_drawn) = (bounds_a_face(&outer), !is_only(map, link, cut));
        if inner.is_empty() && is_drawn {
            continue;
        }
        if (is_drawn && !stays) || (inner.len() == 1 && bounds_a_face(&inner)) {
            taken.push(link);
        }
        if inner.is_empty() || !stays {
            erased.push(link);
        }
    }

    let mut cookie = PlanarMap::default();
    let paint_of = |face| map.paint(face).filter(|_| within.contains(&face));
    copy_spans(&mut cookie, map, spans_on(map, taken).collect(), paint_of, tolerance)?;
    within.into_iter().for_each(|face| map.set_paint(face, None));
    map.erase(&erased);
    if cookie.link_count() == 0 {
        edit.warn("nothing lies inside the cookie cutter, so the new layer is empty");
    }
    let document = edit.document();
    let is_free = |name: &String| document.layers().iter().all(|layer| layer.header.name != *name);
    let name = (1..).map(|number| format!("Cookie {number}")).find(is_free).unwrap_or_default();
    edit.insert_layer(document.current() + 1, Layer::new(name, cookie));
    Ok(())
}

fn is_only(map: &PlanarMap, link: LinkId, curve: CurveId) -> bool {
    map.spans(link).all(|span| span.curve == curve)
}

/// The faces that would be part of the outside without one curve.
fn outside_but_for(map: &PlanarMap, curve: CurveId) -> BTreeSet<FaceId> {
    let own = map.curve_links(curve).into_iter().filter(|&link| is_only(map, link, curve));
    let mut doors: Vec<[FaceId; 2]> = own.map(|link| map.faces_at(link)).collect();
    let mut outside = BTreeSet::from([FaceId::OUTSIDE]);
    loop {
        let opened: Vec<_> = doors.extract_if(.., |door| door.iter().any(|face| outside.contains(face))).collect();
        if opened.is_empty() {
            return outside;
        }
        outside.extend(opened.into_iter().flatten());
    }
}

/// The picture stays as it was: the lower layer's edges go where opaque paint hid them.
pub(super) fn merge_down(edit: &mut Edit<'_>, index: usize) -> Result<()> {
    let Layer { header, map: upper, .. } = edit.layer(index)?;
    if index == 0 {
        return Err(header.refusal("has no layer below it"));
    }
    header.check_in_reach()?;
    let (upper, texts) = (upper.clone(), header.texts.clone());
    edit.remove_layer(index)?;
    edit.set_current(index - 1)?;
    let known = edit.outcome.curves.len();
    paste(edit, &upper)?;
    super::text::adopt(edit, texts.iter().map(|(_, text)| text.clone()))?;

    let Some((&first_added, hull)) = edit.outcome.curves.get(known).zip(upper.hull()) else { return Ok(()) };
    let map = edit.map()?;
    let is_hidden = |&link: &LinkId| {
        map.spans(link).all(|span| span.curve < first_added)
            && upper.paint(upper.face_at(map.segment(link.forward()).eval(0.5))).is_some_and(Color::is_opaque)
    };
    let hidden: Vec<LinkId> = map.links_in(hull).filter(is_hidden).collect();
    map.erase(&hidden);
    Ok(())
}
