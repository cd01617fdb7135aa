//! Sorting a picture's shapes into layers that lie one above the other, and still look the same.
//!
//! A file may draw on its layers in any order, so a later shape of a lower layer can cover an
//! earlier one of a higher layer. The layers are first put in an order in which little does. What
//! is then still covered from beneath is cut away.

use std::borrow::Cow;
use std::collections::BTreeSet;
use std::sync::Arc;

use rstar::RTree;
use rstar::primitives::{GeomWithData, Rectangle};
use rustc_hash::FxHashMap;

use crate::base::{Result, limits, progress};
use crate::geometry::{Path, Rect, bounds_of};
use crate::picture::{Color, Layer, Notes, Paint, Picture, Shape};
use crate::region::{Boolean, Region, winding_number};

/// A fill with less than this share of the picture's area, such as a label on a plan, cuts no line
/// of another layer: a whole wall is worth more than the order of the two.
const SMALL_FILL: f64 = 1e-4;

/// Two shapes of different layers whose boxes meet, and of which one at least is filled.
struct Overlap {
    earlier: usize,
    later: usize,
    /// The area that the boxes share, in billionths of the picture's.
    weight: u64,
}

pub type Stacked<'a> = Vec<(&'a Layer, Vec<Cow<'a, Shape>>)>;

/// Each layer with its shapes, bottom first. With `hides_lines`, lines also lose the parts that lie
/// under the paint of a higher layer.
pub fn stacked<'a>(picture: &'a Picture, hides_lines: bool, notes: &mut Notes) -> Result<Stacked<'a>> {
    let layers = picture.by_layer();
    let is_in_order = picture.shapes.is_sorted_by_key(|shape| shape.layer);
    if layers.len() < 2 || (is_in_order && !hides_lines) {
        return Ok(layers
            .into_iter()
            .map(|(l, shapes)| (l, shapes.into_iter().map(Cow::Borrowed).collect()))
            .collect());
    }
    let (shapes, extent) = (&picture.shapes, picture.frame());
    let overlaps = overlaps(picture, extent)?;
    let heights = heights(layers.len(), shapes, &overlaps);
    let is_large: Vec<bool> = shapes.iter().map(|shape| shape.area().abs() >= SMALL_FILL * extent.area()).collect();

    // For each shape, the later ones to cut out of its fill, and out of its lines.
    let mut covers: FxHashMap<usize, [Vec<&Shape>; 2]> = FxHashMap::default();
    let mut is_inexact = false;
    for &Overlap { earlier, later, .. } in &overlaps {
        let (under, over) = (&shapes[earlier], &shapes[later]);
        let is_swapped = heights[over.layer] < heights[under.layer];
        if over.fill.is_opaque() && picture.layer_of(over).opacity >= 1.0 {
            if is_swapped && under.fill.is_some() {
                covers.entry(earlier).or_default()[0].push(over);
            }
            if under.ink.is_some() && (hides_lines || (is_swapped && is_large[later])) {
                covers.entry(earlier).or_default()[1].push(over);
            }
        } else if is_swapped && !is_inexact && under.fill.is_some() && is_large[earlier] {
            let mut middles = over.paths.iter().filter_map(|path| Some(path.segments.first()?.eval(0.5)));
            is_inexact = middles.any(|middle| under.rule.holds(winding_number(&under.paths, middle)));
        }
    }
    if is_inexact {
        notes.add("some lines or translucent paint lie beneath another layer's paint, though drawn after it");
    }
    let mut stacked: Stacked<'a> = layers.iter().map(|&(layer, _)| (layer, Vec::new())).collect();
    for (index, shape) in shapes.iter().enumerate() {
        let own = &mut stacked[shape.layer].1;
        match covers.get(&index) {
            None => own.push(Cow::Borrowed(shape)),
            Some([of_fill, of_lines]) => own.extend(uncovered(shape, of_fill, of_lines)?.map(Cow::Owned)),
        }
    }
    let mut numbered: Vec<_> = heights.into_iter().zip(stacked).collect();
    numbered.sort_by_key(|&(height, _)| height);
    Ok(numbered.into_iter().map(|(_, layer)| layer).collect())
}

/// Among the visible layers.
fn overlaps(picture: &Picture, extent: Rect) -> Result<Vec<Overlap>> {
    let shapes = &picture.shapes;
    let box_of = |shape: &Shape| {
        let half = shape.ink.as_ref().map_or(0.0, |ink| ink.pen.width / 2.0);
        bounds_of(&shape.paths).filter(|_| picture.layer_of(shape).visible).map(|bounds| bounds.inflate(half, half))
    };
    let boxes: Vec<Option<Rect>> = shapes.iter().map(box_of).collect();
    let corners = |rect: Rect| Rectangle::from_corners([rect.x0, rect.y0], [rect.x1, rect.y1]);
    let filled = (0..shapes.len()).filter(|&index| shapes[index].fill.is_some());
    let fills = RTree::bulk_load(filled.filter_map(|i| Some(GeomWithData::new(corners(boxes[i]?), i))).collect());
    let (mut overlaps, mut pairs) = (Vec::new(), 0);
    for (index, shape) in shapes.iter().enumerate() {
        progress::stage("sorting the layers")?;
        let Some(own) = boxes[index] else { continue };
        let window = rstar::AABB::from_corners([own.x0, own.y0], [own.x1, own.y1]);
        for other in fills.locate_in_envelope_intersecting(window).map(|entry| entry.data) {
            pairs += 1;
            // Two fills find each other, and are listed once.
            if shapes[other].layer != shape.layer && (shape.fill.is_none() || other < index) {
                let shared = boxes[other].map_or(0.0, |theirs| theirs.intersect(own).area()) / extent.area();
                let weight = (shared.min(1.0) * 1e9).ceil() as u64;
                overlaps.push(Overlap { earlier: index.min(other), later: index.max(other), weight });
            }
        }
        limits::CLOSE_PAIRS.check(pairs)?;
    }
    overlaps.retain(|overlap| overlap.weight > 0);
    Ok(overlaps)
}

/// The place of each layer in the stack. The next one up is always that which would leave the least
/// of the remaining layers wrongly above it; among equals, the file's own order holds.
fn heights(count: usize, shapes: &[Shape], overlaps: &[Overlap]) -> Vec<usize> {
    let (mut covering, mut covered_by) = (vec![0; count], vec![FxHashMap::<usize, u64>::default(); count]);
    for &Overlap { earlier, later, weight } in overlaps {
        covering[shapes[later].layer] += weight;
        *covered_by[shapes[earlier].layer].entry(shapes[later].layer).or_default() += weight;
    }
    let mut waiting: BTreeSet<(u64, usize)> = covering.iter().copied().zip(0..).collect();
    let mut heights = vec![0; count];
    while let Some((_, layer)) = waiting.pop_first() {
        heights[layer] = count - 1 - waiting.len();
        for (&above, weight) in &covered_by[layer] {
            if waiting.remove(&(covering[above], above)) {
                covering[above] -= weight;
                waiting.insert((covering[above], above));
            }
        }
    }
    heights
}

/// A shape's fill and its lines, each without what some other shapes cover.
fn uncovered(shape: &Shape, of_fill: &[&Shape], of_lines: &[&Shape]) -> Result<[Shape; 2]> {
    progress::stage("sorting the layers")?;
    let bounds = bounds_of(&shape.paths).unwrap_or_default();
    let margin = bounds.size().max_side() / 16.0 + shape.ink.as_ref().map_or(0.0, |ink| ink.pen.reach());
    let outside = |covers: &[&Shape], clip| {
        let around =
            Shape { clip, ..Shape::filled(vec![Path::rectangle(bounds.inflate(margin, margin))], Color::BLACK) };
        let covers: Vec<Shape> = covers.iter().map(|&cover| cover.clone()).collect();
        Region::combine_painted(&[around], Boolean::Difference, &covers)
    };
    let mut fill = Shape { ink: None, ..shape.clone() };
    if !of_fill.is_empty() {
        fill.clip = Some(Arc::new(outside(of_fill, shape.clip.clone())?));
    }
    let mut lines = Shape { fill: Paint::None, ..shape.clone() };
    if !of_lines.is_empty() {
        lines.paths = outside(of_lines, None)?.clip_paths(&shape.paths)?;
    }
    Ok([fill, lines])
}
