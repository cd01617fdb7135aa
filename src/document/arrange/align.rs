//! Aligning and distributing.
//!
//! A map has no objects, so they are found in the selection. A whole closed curve is one, with the
//! curves of its holes. Open and trimmed curves that touch are one, with any closed curve that they touch.
//! Each straight text is one too.

use std::collections::BTreeSet;
use std::sync::Arc;

use super::{Move, Payload, Selections};
use crate::base::{Error, Result, UnionFind};
use crate::document::{Command, Document, Layer, PlanarMap, Selection};
use crate::geometry::{Affine, Rect, Vec2};
use crate::kernel::{CurveId, FaceId};

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Axis {
    X,
    Y,
}

/// A place on a box, along one axis.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Side {
    /// The left or the bottom.
    Low,
    Middle,
    High,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Alignment {
    /// Lines up this side of each object with that of them all. One object alone lines up with the page.
    Align(Axis, Side),
    /// Makes the gaps between the objects equal. The first and the last stay.
    Distribute(Axis),
}

impl Side {
    pub const ALL: [Self; 3] = [Self::Low, Self::Middle, Self::High];

    /// Its coordinate on a box.
    pub fn of(self, area: Rect, axis: Axis) -> f64 {
        let (low, high) = if axis == Axis::X { (area.x0, area.x1) } else { (area.y0, area.y1) };
        match self {
            Self::Low => low,
            Self::Middle => low.midpoint(high),
            Self::High => high,
        }
    }
}

/// What moves as one.
struct Object {
    layer: usize,
    selection: Selection,
    bounds: Rect,
}

/// The command that lines up what is selected.
pub fn aligned(document: &Document, selections: &Selections, alignment: Alignment) -> Result<Command> {
    let mut objects = Vec::new();
    for (&layer, selection) in selections {
        let content = &document.layers()[layer];
        for selection in objects_in(content, selection) {
            if let Some(bounds) = selection.bounds(content) {
                objects.push(Object { layer, selection, bounds });
            }
        }
    }
    // The largest is put down first, so that it hides none of the others.
    objects.sort_by(|a, b| b.bounds.area().total_cmp(&a.bounds.area()));
    let boxes: Vec<Rect> = objects.iter().map(|object| object.bounds).collect();
    let (axis, shifts) = match alignment {
        Alignment::Align(axis, side) => (axis, shifts_to_align(&boxes, document.settings().page, axis, side)?),
        Alignment::Distribute(axis) => (axis, shifts_to_distribute(&boxes, axis)?),
    };
    let tolerance = document.settings().tolerance;
    let mut moves = Vec::new();
    // A shift within rounding would only put the same curves down again.
    let is_still = |shift: &f64| shift.abs() <= tolerance / 1000.0;
    if !shifts.iter().all(is_still) {
        for (object, shift) in objects.iter().zip(shifts) {
            let payload = payload_of(&document.layers()[object.layer], object, &objects)?;
            let by = if axis == Axis::X { Vec2::new(shift, 0.0) } else { Vec2::new(0.0, shift) };
            moves.push(Move { layer: object.layer, payload: Arc::new(payload), transform: Affine::translate(by) });
        }
    }
    Ok(Command::Place { moves, scales_ink: false })
}

fn shifts_to_align(boxes: &[Rect], page: Option<Rect>, axis: Axis, side: Side) -> Result<Vec<f64>> {
    let frame = if boxes.len() == 1 { page } else { boxes.iter().copied().reduce(|a, b| a.union(b)) };
    let frame = frame.ok_or_else(|| Error::new("aligning takes two shapes or more, or one shape and a page"))?;
    Ok(boxes.iter().map(|&area| side.of(frame, axis) - side.of(area, axis)).collect())
}

fn shifts_to_distribute(boxes: &[Rect], axis: Axis) -> Result<Vec<f64>> {
    if boxes.len() < 3 {
        return Err(Error::new(format!("distributing takes three shapes or more, but this is {}", boxes.len())));
    }
    let place = |side: Side, index: usize| side.of(boxes[index], axis);
    let size = |index: usize| place(Side::High, index) - place(Side::Low, index);
    let mut order: Vec<usize> = (0..boxes.len()).collect();
    order.sort_by(|&a, &b| place(Side::Middle, a).total_cmp(&place(Side::Middle, b)));
    let (start, end) = (place(Side::Low, order[0]), place(Side::High, order[order.len() - 1]));
    let gap = (end - start - (0..boxes.len()).map(size).sum::<f64>()) / (boxes.len() - 1) as f64;
    let (mut shifts, mut next) = (vec![0.0; boxes.len()], start);
    for index in order {
        shifts[index] = next - place(Side::Low, index);
        next += size(index) + gap;
    }
    Ok(shifts)
}

/// A painted object that touches nothing and holds no other moves as a piece, so that it keeps its
/// paint wherever it lands.
fn payload_of(layer: &Layer, object: &Object, all: &[Object]) -> Result<Payload> {
    let map = &*layer.map;
    let inside = Selection { faces: object.selection.enclosed_faces(map), ..Selection::default() };
    let is_painted = inside.faces.iter().any(|&face| map.paint(face).is_some());
    let mut others = all.iter().filter(|other| other.layer == object.layer && !std::ptr::eq(*other, object));
    match inside.islands(map).filter(|islands| is_painted && islands.curves.is_superset(&object.selection.curves)) {
        Some(islands) if others.all(|other| other.selection.curves.is_disjoint(&islands.curves)) => {
            Payload::of_islands(layer, islands)
        }
        _ => Payload::of(layer, &object.selection),
    }
}

fn objects_in(layer: &Layer, selection: &Selection) -> Vec<Selection> {
    let map = &*layer.map;
    let (mut curves, mut loose) = (selection.curves.clone(), Selection::default());
    let mut wholes = Vec::new();
    for &face in &selection.faces {
        match (Selection { faces: [face].into(), ..Selection::default() }).islands(map) {
            Some(islands) => {
                curves.extend(&islands.curves);
                wholes.push(islands.curves);
            }
            None => _ = loose.faces.insert(face),
        }
    }
    loose.links.extend(selection.links.iter().filter(|&&link| !curves.contains(&map.curve_of(link))));

    let curves = Vec::from_iter(curves);
    let mut groups = UnionFind::new(curves.len());
    let mut join = |a: CurveId, b: CurveId| {
        if let (Ok(a), Ok(b)) = (curves.binary_search(&a), curves.binary_search(&b)) {
            let (a, b) = (groups.find(a), groups.find(b));
            groups.join(a, b);
        }
    };
    for whole in wholes {
        for (&a, &b) in whole.iter().zip(whole.iter().skip(1)) {
            join(a, b);
        }
    }
    for &curve in &curves {
        for other in companions(map, curve) {
            join(curve, other);
        }
    }
    let mut objects = vec![Selection::default(); curves.len()];
    for (index, &curve) in curves.iter().enumerate() {
        objects[groups.find(index)].curves.insert(curve);
    }
    objects.push(loose);
    // A text along a curve goes where that does.
    for &id in
        selection.texts.iter().filter(|&&id| layer.header.texts.get(id).is_some_and(|text| text.along().is_none()))
    {
        objects.push(Selection { texts: [id].into(), ..Selection::default() });
    }
    objects.retain(|object| !object.is_empty());
    objects
}

/// The curves with which a curve makes one object, if they are selected.
fn companions(map: &PlanarMap, curve: CurveId) -> BTreeSet<CurveId> {
    let (path, links) = (map.curve(curve), map.curve_links(curve));
    let surviving: f64 = map.curve_spans(curve).iter().map(|span| (span.t1 - span.t0).abs()).sum();
    const ROUNDING: f64 = 1e-6;
    if !path.closed || surviving < path.segments.len() as f64 - ROUNDING {
        let ends = links.iter().flat_map(|link| link.halves()).map(|half| map.origin(half));
        return Selection::of_curves_on(map, ends.flat_map(|node| map.leaving(node)).map(|half| half.link())).curves;
    }
    // A hole is an unpainted face of its own within a painted one.
    let inside = Selection::of_curves([curve]).enclosed_faces(map);
    let mut beside: BTreeSet<FaceId> = links.iter().flat_map(|&link| map.faces_at(link)).collect();
    beside.retain(|face| !inside.contains(face));
    match (Vec::from_iter(inside).as_slice(), Vec::from_iter(beside).as_slice()) {
        (&[hole], &[around]) if map.paint(hole).is_none() && map.paint(around).is_some() => {
            Selection::of_curves_on(map, map.boundary(around).into_iter().map(|half| half.link())).curves
        }
        _ => BTreeSet::new(),
    }
}
