//! Moving content between layers.

use std::collections::BTreeSet;

use super::copying::{self, extract, faces_within};
use super::edit::Edit;
use super::{Layer, PlanarMap};
use crate::base::{Error, Result};
use crate::geometry::Path;
use crate::kernel::{CurveId, FaceId, LinkId};
use crate::picture::Paint;

/// Draws a whole map over the current layer.
pub(super) fn paste(edit: &mut Edit<'_>, source: &PlanarMap) -> Result<()> {
    let tolerance = edit.tolerance();
    let pasted = copying::paste(edit.map()?, source, tolerance)?;
    edit.outcome.curves.extend(pasted.curves);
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
    let within = faces_within(map, cut);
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

    let paint_of = |face| if within.contains(&face) { map.paint(face).clone() } else { Paint::None };
    let cookie = extract(map, &taken.into_iter().collect(), |_, _| true, paint_of)?;
    for face in within {
        map.set_paint(face, Paint::None);
    }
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
    let tolerance = edit.tolerance();
    let map = edit.map()?;
    let copying::Pasted { curves, covered } = copying::paste(map, &upper, tolerance)?;

    let is_hidden = |&link: &LinkId| {
        map.spans(link).all(|span| curves.binary_search(&span.curve).is_err())
            && map.faces_at(link).iter().all(|face| covered.get(face).is_some_and(Paint::is_opaque))
    };
    let beside = covered.keys().flat_map(|&face| map.around(face)).map(|half| half.link());
    let hidden: Vec<LinkId> = beside.filter(is_hidden).collect();
    map.erase(&hidden);
    edit.outcome.curves.extend(curves);
    super::text::adopt(edit, texts.iter().map(|(_, text)| text.clone()))
}
