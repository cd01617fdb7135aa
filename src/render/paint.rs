//! The paint in one tile, from the borders between colours that pass through it.
//!
//! No face is ever walked. Each colour's borders are cut at the tile's rim and closed along it,
//! starting from one point of the rim whose paint is known.

use std::collections::BTreeMap;

use rustc_hash::FxHashMap;

use super::clip::{along_rim, trace_segments};
use super::mesh::{Mesh, Ring};
use super::tile::{COVERED, Tile};
use crate::geometry::{Point, Segment};
use crate::picture::Color;

type Chord = [[f32; 2]; 2];

/// A link with different paint on its two sides.
#[derive(Debug)]
pub struct Border {
    pub segment: Segment,
    pub left: Option<Color>,
    pub right: Option<Color>,
}

/// A point of the rim, in the tile's pixels, and the paint there.
#[derive(Clone, Copy, Debug)]
pub struct Probe {
    pub at: Point,
    pub paint: Option<Color>,
}

pub fn add_paint(mesh: &mut Mesh, tile: Tile, borders: &[Border], probe: Probe) {
    let mut by_color: BTreeMap<Color, Vec<Chord>> = probe.paint.map(|color| (color, Vec::new())).into_iter().collect();
    let tile_from_doc = tile.tile_from_doc();
    for Border { segment, left, right } in borders {
        let points = trace_segments(std::slice::from_ref(segment), tile_from_doc, COVERED);
        let inner = points.windows(2).filter(|chord| !along_rim(chord, COVERED));
        if let Some(color) = left {
            by_color.entry(*color).or_default().extend(inner.clone().map(|chord| [chord[0], chord[1]]));
        }
        if let Some(color) = right {
            by_color.entry(*color).or_default().extend(inner.map(|chord| [chord[1], chord[0]]));
        }
    }
    for (color, mut chords) in by_color {
        close_along_rim(&mut chords, [probe.at.x as f32, probe.at.y as f32], probe.paint == Some(color));
        mesh.fill(&chain(&chords), color);
    }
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
    let mut wrap = i32::from(probe_is_painted);
    for (&(_, from, change), &(_, to, _)) in stops.iter().zip(stops.iter().cycle().skip(1)) {
        wrap += change;
        if from != to {
            let chord = if wrap > 0 { [from, to] } else { [to, from] };
            chords.extend(std::iter::repeat_n(chord, wrap.unsigned_abs() as usize));
        }
    }
}

/// Joins chords into rings. As many leave each point as reach it, and any pairing fills the same.
fn chain(chords: &[Chord]) -> Vec<Ring> {
    let key = |point: [f32; 2]| point.map(f32::to_bits);
    // The chords that leave one point form a list: its head is in `leaving`, the rest in `below`.
    let mut leaving = FxHashMap::default();
    let below: Vec<_> = chords.iter().enumerate().map(|(index, chord)| leaving.insert(key(chord[0]), index)).collect();
    let mut step = |from: &[f32; 2]| {
        let index = leaving.remove(&key(*from))?;
        leaving.extend(below[index].map(|next| (key(*from), next)));
        Some(chords[index][1])
    };
    let mut ring_from = |start| std::iter::successors(step(start), &mut step).collect::<Ring>();
    chords.iter().map(|chord| ring_from(&chord[0])).filter(|ring| ring.len() > 2).collect()
}
