//! Paint that waits on a face's boundary for its curves to close again.

use std::collections::{BTreeMap, BTreeSet};

use super::Moves;
use super::boundary::{Side, Stretch, boundary_halves};
use crate::document::PlanarMap;
use crate::kernel::{FaceId, HalfEdgeId};
use crate::picture::Color;

/// How "no paint" lies dormant. A face that is given this colour has none.
pub const NO_PAINT: Color = Color { r: 0, g: 0, b: 0, a: 0 };

/// The paint that waits on a face's boundary.
pub struct Dormant {
    /// The colour that most of the boundary's curves have.
    pub color: Option<Color>,
    halves: Vec<HalfEdgeId>,
    /// Every curve of the boundary has some: they have closed their face again.
    pub is_closed_again: bool,
    /// They have closed it, but another curve now runs across it.
    pub is_partly_closed: bool,
    /// The colour lies all the way round.
    pub is_whole: bool,
}

impl Dormant {
    pub fn around(map: &PlanarMap, face: FaceId, moves: &Moves) -> Self {
        let boundary = boundary_halves(map, face);
        let sides_of = |half| Stretch::along(map, half).map(|stretch| stretch.side);
        let length = |halves: &[HalfEdgeId]| halves.iter().map(|&half| map.segment(half).length()).sum::<f64>();
        let mut by_color: BTreeMap<Color, (BTreeSet<Side>, Vec<HalfEdgeId>)> = BTreeMap::new();
        for (half, color) in boundary.iter().filter_map(|&half| Some((half, map.dormant(half)?))) {
            let (sides, halves) = by_color.entry(color).or_default();
            sides.extend(sides_of(half));
            halves.push(half);
        }
        let waiting: BTreeSet<Side> = by_color.values().flat_map(|(sides, _)| sides).copied().collect();
        let best = by_color
            .into_iter()
            .max_by(|(_, a), (_, b)| a.0.len().cmp(&b.0.len()).then_with(|| length(&a.1).total_cmp(&length(&b.1))));
        let (color, (sides, halves)) = best.map_or_else(Default::default, |(color, found)| (Some(color), found));
        let is_most = color.is_some() && 2.0 * length(&halves) > length(&boundary);
        let on_every_curve = boundary.iter().all(|&half| sides_of(half).any(|side| waiting.contains(&side)));
        Self {
            color,
            is_closed_again: on_every_curve && (is_most || waiting.len() > 1),
            is_partly_closed: is_most && sides.iter().any(|side| moves.contains_key(&side.curve)),
            is_whole: color.is_some() && halves.len() == boundary.len(),
            halves,
        }
    }

    /// Takes the colour off the boundary, and paints the face with it.
    pub fn wake(&self, map: &mut PlanarMap) {
        self.halves.first().into_iter().for_each(|&half| map.set_paint(map.face(half), self.color));
        self.halves.iter().for_each(|&half| map.set_dormant(half, None));
    }
}
