//! What the readers of pages share: cutting at the page's edge, and pens under a transform.

use std::collections::hash_map::Entry;
use std::sync::Arc;

use rustc_hash::FxHashMap;

use crate::base::Result;
use crate::geometry::{Affine, Path, Rect, Vec2, bounds_of, boxes_meet};
use crate::picture::{Picture, Region, Squash};
use crate::region::Boolean;

/// Laser drivers cut along a stroke of a thousandth of an inch or less. This allows for its rounding.
pub const CUT_LINE: f64 = 0.0255;
/// A pen that a transform leaves this nearly round stays a pen.
const ROUND_ENOUGH: f64 = 1.0005;
/// A squashed pen is slightly so if its widths differ by no more than this, in millimetres,
/// and by no more than this share of the page.
const SLIGHT_SQUASH: f64 = 1.0;
const SLIGHT_SQUASH_SHARE: f64 = 0.02;

impl Squash {
    /// What `transform` does to a round pen of this width, on a page whose longer side is `size`.
    pub fn of(transform: Affine, width: f64, size: f64) -> Option<Box<Self>> {
        let (scale, radii) = (transform.determinant().abs().sqrt(), kurbo::Ellipse::from_affine(transform).radii());
        let (most, least) = (radii.x.max(radii.y), radii.x.min(radii.y));
        let is_slight = width * (most - least) <= SLIGHT_SQUASH.min(SLIGHT_SQUASH_SHARE * size);
        let transform = transform.with_translation(Vec2::ZERO).then_scale(1.0 / scale);
        (most > least * ROUND_ENOUGH && scale > 0.0).then(|| Box::new(Self { transform, is_slight }))
    }
}

impl Picture {
    /// Cuts the shapes whose paths leave the page. Ink that only laps over its edge stays whole,
    /// since a clip would turn it into an outline.
    pub fn cut_to_page(&mut self) -> Result<()> {
        let Self { page: Some(page), shapes, notes, .. } = self else { return Ok(()) };
        let slack = 1e-6 * page.size().max_side();
        let leaves = |bounds: Option<Rect>| bounds.is_some_and(|b| !page.inflate(slack, slack).contains_rect(b));
        // What is far away would only coarsen the map's grid.
        shapes.retain(|shape| {
            let reach = shape.ink.as_ref().map_or(0.0, |ink| ink.pen.reach());
            let shows = bounds_of(&shape.paths).is_some_and(|bounds| boxes_meet(bounds.inflate(reach, reach), *page));
            if !shows {
                notes.add("shape off the page left out: `--off-page keep` keeps it");
            }
            shows
        });
        let whole = Arc::new(Region::from_parts(vec![vec![Path::rectangle(*page)]]));
        // Each old clip is kept, so that no new one gets its address.
        let mut cut = FxHashMap::default();
        for shape in shapes {
            if leaves(bounds_of(&shape.paths)) && shape.clip.as_ref().is_none_or(|clip| leaves(clip.extent())) {
                notes.add("shape cut at the edge of the page");
                let Some(old) = shape.clip.replace(whole.clone()) else { continue };
                let (new, _) = match cut.entry(Arc::as_ptr(&old)) {
                    Entry::Occupied(known) => known.into_mut(),
                    Entry::Vacant(place) => place.insert((Arc::new(old.combine(Boolean::Intersection, &whole)?), old)),
                };
                shape.clip = Some(Arc::clone(new));
            }
        }
        Ok(())
    }
}
