//! The paint in one tile, from the borders between colours that pass through it.
//!
//! No face is ever walked. Each colour's borders are cut at the tile's rim and closed along it,
//! starting from one point of the rim whose paint is known.

use indexmap::IndexMap;

use super::clip::{along_rim, trace_segments};
use super::tile::{COVERED, Tile};
use super::{BORDER_TOLERANCE, Chord, Raster};
use crate::geometry::{Point, Segment};
use crate::picture::{Color, Paint};

/// A link with different paint on its left and its right.
#[derive(Debug)]
pub struct Border {
    pub segment: Segment,
    pub sides: [Paint; 2],
}

/// A point of the rim, in the tile's pixels, and the paint there.
#[derive(Clone, Debug)]
pub struct Probe {
    pub at: Point,
    pub paint: Paint,
}

/// Tells paints apart. Equal gradients need the same key, since no border lies between them.
#[derive(PartialEq, Eq, Hash)]
enum PaintKey {
    Flat(Color),
    Gradient(usize),
}

pub fn add_paint<'a>(raster: &mut Raster, tile: Tile, borders: &'a [Border], probe: &'a Probe) {
    let (mut by_paint, mut gradients) = (IndexMap::<PaintKey, (&Paint, Vec<Chord>)>::new(), Vec::<&Paint>::new());
    let mut add = |paint: &'a Paint, chords: &mut dyn Iterator<Item = Chord>| {
        let key = match paint {
            Paint::None => return,
            Paint::Flat(color) => PaintKey::Flat(*color),
            _ => PaintKey::Gradient(gradients.iter().position(|known| *known == paint).unwrap_or_else(|| {
                gradients.push(paint);
                gradients.len() - 1
            })),
        };
        by_paint.entry(key).or_insert((paint, Vec::new())).1.extend(chords);
    };
    add(&probe.paint, &mut std::iter::empty());
    let tile_from_doc = tile.tile_from_doc();
    for Border { segment, sides: [left, right] } in borders {
        let points = trace_segments(std::slice::from_ref(segment), tile_from_doc, COVERED, BORDER_TOLERANCE);
        let inner = points.windows(2).filter(|chord| !along_rim(chord, COVERED));
        add(left, &mut inner.clone().map(|chord| [chord[0], chord[1]]));
        add(right, &mut inner.map(|chord| [chord[1], chord[0]]));
    }
    for (paint, chords) in by_paint.values_mut() {
        close_along_rim(chords, [probe.at.x as f32, probe.at.y as f32], probe.paint == **paint);
    }
    raster.add_faces(by_paint.values().map(|(paint, chords)| (*paint, &chords[..])));
}

/// Where a point of the rim comes on a lap counter-clockwise from the lower left corner.
fn place_on_rim([x, y]: [f32; 2]) -> Option<(u8, f32)> {
    let (low, high) = (COVERED.x0 as f32, COVERED.x1 as f32);
    [(y == low, x), (x == high, y), (y == high, -x), (x == low, -y)]
        .into_iter()
        .zip(0..)
        .find_map(|((on_side, along), side)| on_side.then_some((side, along)))
}

/// Adds the stretches of the rim that have the chords' colour inside them.
fn close_along_rim(chords: &mut Vec<Chord>, probe: [f32; 2], probe_is_painted: bool) {
    let (low, high) = (COVERED.x0 as f32, COVERED.x1 as f32);
    let corners = [[low, low], [high, low], [high, high], [low, high]].map(|corner| (corner, 0));
    let ends = chords.iter().flat_map(|&[from, to]| [(from, -1), (to, 1)]);
    let mut stops: Vec<_> = std::iter::once((probe, 0))
        .chain(corners)
        .chain(ends)
        .filter_map(|(point, change)| Some((place_on_rim(point)?, point, change)))
        .collect();
    stops.sort_by(|(a, ..), (b, ..)| a.0.cmp(&b.0).then(a.1.total_cmp(&b.1)));
    let first = stops.iter().position(|&(_, point, _)| point == probe).unwrap_or(0);
    stops.rotate_left(first);

    // Chords of curves that nearly touch may cross, so the winding number is not always 0 or 1.
    let mut winding = i32::from(probe_is_painted);
    for (&(_, from, change), &(_, to, _)) in stops.iter().zip(stops.iter().cycle().skip(1)) {
        winding += change;
        if from != to {
            let chord = if winding > 0 { [from, to] } else { [to, from] };
            chords.extend(std::iter::repeat_n(chord, winding.unsigned_abs() as usize));
        }
    }
}
