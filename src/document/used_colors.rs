//! The colours that a drawing uses, kept up from its damage so that an edit need not scan every face.

use std::cmp::Reverse;

use rustc_hash::FxHashMap;

use super::{Document, PlanarMap};
use crate::geometry::Rect;
use crate::kernel::FaceId;
use crate::picture::Color;

/// A layer's colours. It is filled when it is first asked.
#[derive(Clone, Debug, Default)]
pub(super) struct ColorIndex {
    colors: Option<FxHashMap<Color, Usage>>,
    /// Where paint may have changed since.
    pub changed: Vec<Rect>,
}

#[derive(Clone, Copy, Debug)]
struct Usage {
    /// One face that has the colour.
    face: FaceId,
    /// How many had it when the layer was first asked. A colour that came later counts as on all of them.
    faces: usize,
}

impl ColorIndex {
    /// Only a colour that has lost its known face, and has no other nearby, is looked for everywhere.
    pub fn update(&mut self, map: &PlanarMap) {
        let changed = std::mem::take(&mut self.changed);
        let Some(colors) = &mut self.colors else {
            let colors = self.colors.insert(FxHashMap::default());
            for (face, color) in map.faces().filter_map(|face| Some((face, map.color(face)?))) {
                colors.entry(color).or_insert(Usage { face, faces: 0 }).faces += 1;
            }
            return;
        };
        if changed.is_empty() {
            return;
        }
        let nearby = changed.into_iter().flat_map(|area| map.links_in(area)).flat_map(|link| map.faces_at(link));
        for (face, color) in nearby.filter_map(|face| Some((face, map.color(face)?))) {
            colors.entry(color).or_insert(Usage { face, faces: usize::MAX }).face = face;
        }
        let is_lost =
            |color: &Color, usage: &mut Usage| !map.holds_face(usage.face) || map.color(usage.face) != Some(*color);
        let mut lost: FxHashMap<Color, Usage> = colors.extract_if(is_lost).collect();
        let mut faces = map.faces();
        while !lost.is_empty()
            && let Some(face) = faces.next()
        {
            if let Some((color, usage)) = map.color(face).and_then(|color| lost.remove_entry(&color)) {
                colors.insert(color, Usage { face, ..usage });
            }
        }
    }
}

impl Document {
    /// Brings [`Document::used_colors`] up to date.
    pub fn update_used_colors(&mut self) {
        for layer in &mut self.layers {
            layer.colors.update(&layer.map);
        }
    }

    /// At most so many colours: those that were added by edits, then those that paint the most faces.
    /// They are in an order that new paint hardly disturbs.
    pub fn used_colors(&self, most: usize) -> Vec<Color> {
        let mut counts = FxHashMap::<Color, usize>::default();
        for (&color, usage) in self.layers.iter().filter_map(|layer| layer.colors.colors.as_ref()).flatten() {
            let count = counts.entry(color).or_default();
            *count = count.saturating_add(usage.faces);
        }
        let mut colors: Vec<_> = counts.keys().copied().collect();
        colors.sort_by_cached_key(|color| (Reverse(counts[color]), *color));
        colors.truncate(most);
        colors.sort();
        colors
    }
}

#[cfg(test)]
mod tests {
    use std::collections::BTreeSet;

    use super::*;
    use crate::document::Command;
    use crate::geometry::{Path, Point};

    #[test]
    fn the_list_agrees_with_a_scan_of_every_face_after_any_edit() {
        let (mut document, mut random) = (Document::default(), fastrand::Rng::with_seed(1));
        for _ in 0..300 {
            let at = Point::new(random.f64() * 60.0, random.f64() * 60.0);
            let link = document.layer().map.nearest_link(at, f64::INFINITY).map(|(link, _)| link);
            let paint = Color::rgb(random.u8(..12), 0, 0).into();
            match random.u8(..8) {
                0 => drop(document.apply(Command::Draw { paths: vec![Path::circle(at, 14.0)], ink: None })),
                1 => drop(document.apply(Command::Erase { links: Vec::from_iter(link) })),
                2 => _ = document.undo(),
                _ => drop(document.apply(Command::Fill { at, paint, gap: 0.0 })),
            }
            document.update_used_colors();
            let map = &document.layer().map;
            let scanned: BTreeSet<Color> = map.faces().filter_map(|face| map.color(face)).collect();
            assert_eq!(document.used_colors(99), Vec::from_iter(scanned));
        }
        assert!(document.used_colors(99).len() > 3);
    }
}
