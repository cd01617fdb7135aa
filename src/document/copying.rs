//! Copying part of one map onto another: for the clipboard, the cookie cutter and merging layers.

use std::collections::{BTreeMap, BTreeSet};

use smallvec::smallvec;

use super::map::{LinkData, MapData, PlanarMap, Span};
use crate::base::Result;
use crate::geometry::Rect;
use crate::kernel::{Border, CurveId, FaceId, HalfEdgeId, Label, LinkId, Windings, spread_labels};
use crate::picture::Paint;

/// A map of the `wanted` spans on some links, just as they lie. Each of its faces is made of faces
/// of the source, and takes the paint that `paint_of` gives to most of their area.
pub(super) fn extract(
    source: &PlanarMap,
    links: &BTreeSet<LinkId>,
    wanted: impl Fn(LinkId, &Span) -> bool,
    paint_of: impl Fn(FaceId) -> Paint,
) -> Result<PlanarMap> {
    let mut data: Vec<LinkData> = Vec::new();
    for &link in links {
        let mut copy = source.link_data(link, |_| Paint::None);
        copy.spans.retain(|span| wanted(link, span));
        data.push(copy);
    }
    let paints = enclosed_paints(source, links, paint_of);
    for (copy, &link) in data.iter_mut().zip(links) {
        copy.sides = source.faces_at(link).map(|face| paints.get(&face).cloned().unwrap_or_default());
    }
    let originals: BTreeSet<CurveId> = data.iter().flat_map(|link| &link.spans).map(|span| span.curve).collect();
    let copies: BTreeMap<CurveId, CurveId> = originals.into_iter().zip((0..).map(CurveId::at)).collect();
    for span in data.iter_mut().flat_map(|link| &mut link.spans) {
        span.curve = copies[&span.curve];
    }
    let curves = copies.keys().map(|&curve| source.curve(curve).clone()).collect();
    let mut map = PlanarMap::from_data(MapData { grid: Some(source.grid()), curves, links: data }, 0.0)?;
    map.heal_all();
    for (original, copy) in copies {
        map.set_notes(copy, source.notes(original).clone());
    }
    map.weave_all_again();
    Ok(map)
}

/// For the faces that `walls` enclose, the paint that covers most of each room between the walls.
fn enclosed_paints(
    map: &PlanarMap,
    walls: &BTreeSet<LinkId>,
    paint_of: impl Fn(FaceId) -> Paint,
) -> BTreeMap<FaceId, Paint> {
    let mut paints = BTreeMap::new();
    let Some(bounds) = walls.iter().map(|&link| map.link_box(link)).reduce(|a, b| a.union(b)) else { return paints };
    let mut doors: BTreeMap<FaceId, Vec<FaceId>> = BTreeMap::new();
    for [left, right] in map.links_in(bounds).filter(|link| !walls.contains(link)).map(|link| map.faces_at(link)) {
        doors.entry(left).or_default().push(right);
        doors.entry(right).or_default().push(left);
    }
    let outside = map.face_at(bounds.origin());
    for start in [outside].into_iter().chain(faces_beside(map, walls.iter().copied())) {
        let (mut waiting, mut room) = (vec![start], Vec::new());
        while let Some(face) = waiting.pop() {
            if let std::collections::btree_map::Entry::Vacant(entry) = paints.entry(face) {
                entry.insert(Paint::None);
                room.push(face);
                waiting.extend(doors.remove(&face).into_iter().flatten());
            }
        }
        if start == outside {
            continue;
        }
        let mut areas: Vec<(Paint, f64)> = Vec::new();
        for (paint, area) in room.iter().map(|&face| (paint_of(face), map.area(face))) {
            match areas.iter_mut().find(|(known, _)| *known == paint) {
                Some((_, sum)) => *sum += area,
                None => areas.push((paint, area)),
            }
        }
        if let Some((most, _)) = areas.into_iter().max_by(|a, b| a.1.total_cmp(&b.1)) {
            paints.extend(room.into_iter().map(|face| (face, most.clone())));
        }
    }
    paints
}

/// What drawing one map over another did.
pub(super) struct Pasted {
    pub curves: Vec<CurveId>,
    /// The faces that the upper map's paint covers, with that paint.
    pub covered: BTreeMap<FaceId, Paint>,
}

/// Draws the curves of `source` on `target`, and lays its paint over what is there.
pub(super) fn paste(target: &mut PlanarMap, source: &PlanarMap, tolerance: f64) -> Result<Pasted> {
    let mut links = source.data().links;
    let originals: BTreeSet<CurveId> = links.iter().flat_map(|link| &link.spans).map(|span| span.curve).collect();
    let mut copies = BTreeMap::new();
    for original in originals {
        let copy = target.add_curve(source.curve(original).clone());
        target.set_notes(copy, source.notes(original).clone());
        copies.insert(original, copy);
    }
    for span in links.iter_mut().flat_map(|link| &mut link.spans) {
        span.curve = copies[&span.curve];
    }
    links.sort_by(|p, q| p.spans[0].order(&q.spans[0]));
    let chains = target.insert_links(&links, Some(tolerance))?;

    let sided =
        chains.iter().zip(&links).flat_map(|(chain, link)| chain.iter().map(|&half| (half, link.sides.clone())));
    let mut covered = BTreeMap::new();
    for (face, windings) in windings_within(target, sided.collect()) {
        let top = windings.label();
        if top.is_some() && face != FaceId::OUTSIDE {
            let paint = Paint::blend(&[&top, target.paint(face)]);
            target.set_paint(face, paint);
            covered.insert(face, top);
        }
    }
    Ok(Pasted { curves: copies.into_values().collect(), covered })
}

/// The faces that a whole closed curve winds round.
pub(super) fn faces_within(map: &PlanarMap, curve: CurveId) -> BTreeSet<FaceId> {
    let along = map.spans_in_order(map.curve_links(curve), |span| span.curve == curve);
    let windings = windings_within(map, along.into_iter().map(|(_, half)| (half, [true, false])).collect());
    windings.into_iter().filter(|(_, windings)| !windings.is_zero()).map(|(face, _)| face).collect()
}

/// The windings of the faces in and around some half-edges, each with a label on its left and its right.
fn windings_within<L: Label>(map: &PlanarMap, sided: Vec<(HalfEdgeId, [L; 2])>) -> Vec<(FaceId, Windings<L>)> {
    let boxes = sided.iter().map(|(half, _)| map.link_box(half.link()));
    let Some(bounds): Option<Rect> = boxes.reduce(|a, b| a.union(b)) else { return Vec::new() };
    let mut borders: BTreeMap<LinkId, Border<L>> =
        map.links_in(bounds).map(|link| (link, Border { faces: map.faces_at(link), sides: smallvec![] })).collect();
    for (half, [left, right]) in sided {
        if let Some(border) = borders.get_mut(&half.link()) {
            border.sides.push(if half.is_forward() { [left, right] } else { [right, left] });
        }
    }
    // A link's box is wider than the link, so the corner is outside them all.
    spread_labels(&borders.into_values().collect::<Vec<_>>(), map.face_at(bounds.origin()))
}

/// The bounded faces on either side of some links.
pub(super) fn faces_beside(map: &PlanarMap, links: impl IntoIterator<Item = LinkId>) -> BTreeSet<FaceId> {
    links.into_iter().flat_map(|link| map.faces_at(link)).filter(|&face| face != FaceId::OUTSIDE).collect()
}
