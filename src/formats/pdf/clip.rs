//! The area outside which nothing is drawn.

use std::sync::Arc;

use crate::base::Result;
use crate::geometry::{Path, Point, Rect, bounds_of, boxes_meet};
use crate::picture::{FillRule, Region, Shape};
use crate::region::Boolean;

/// How far a path may leave a rectangular clip by rounding, in millimetres.
const ROUNDING: f64 = 0.002;
/// Ink up to this wide, in millimetres, stays whole where it only laps over a rectangular clip.
/// Programs clip a drawing to its paths' bounds, and that would make outlines of its cut lines.
const THIN_INK: f64 = 0.5;

#[derive(Clone, Debug, Default)]
pub enum Clip {
    #[default]
    Open,
    Shut,
    Within {
        region: Arc<Region>,
        bounds: Rect,
        is_box: bool,
    },
}

impl Clip {
    /// What some rings enclose.
    pub fn inside(rings: &[Path], rule: FillRule) -> Result<Self> {
        match upright_box(rings) {
            Some(rect) => Ok(Self::rectangle(rect)),
            None => Ok(Self::of(Arc::new(Region::fill(rings, rule)?))),
        }
    }

    pub fn of(region: Arc<Region>) -> Self {
        let Some(bounds) = region.extent() else { return Self::Shut };
        Self::Within { is_box: region.is_box_around(Some(bounds)), region, bounds }
    }

    fn rectangle(rect: Rect) -> Self {
        if rect.area() > 0.0 {
            Self::of(Arc::new(Region::from_parts(vec![vec![Path::rectangle(rect)]])))
        } else {
            Self::Shut
        }
    }

    /// About how much work it is to intersect it with another.
    pub fn segments(&self) -> usize {
        let Self::Within { region, .. } = self else { return 0 };
        region.rings().map(|ring| ring.segments.len()).sum()
    }

    /// Whether it is a rectangle that holds this one.
    pub fn spares(&self, rect: Rect) -> bool {
        match *self {
            Self::Open => true,
            Self::Shut => false,
            Self::Within { bounds, is_box, .. } => is_box && bounds.inflate(ROUNDING, ROUNDING).contains_rect(rect),
        }
    }

    pub fn intersection(&self, other: &Self) -> Result<Self> {
        Ok(match (self, other) {
            (Self::Shut, _) | (_, Self::Shut) => Self::Shut,
            (Self::Open, only) | (only, Self::Open) => only.clone(),
            (inner @ Self::Within { bounds, .. }, outer) if outer.spares(*bounds) => inner.clone(),
            (outer, inner @ Self::Within { bounds, .. }) if outer.spares(*bounds) => inner.clone(),
            (Self::Within { bounds: a, is_box: true, .. }, Self::Within { bounds: b, is_box: true, .. }) => {
                Self::rectangle(a.intersect(*b))
            }
            (Self::Within { region: a, .. }, Self::Within { region: b, .. }) => {
                Self::of(Arc::new(a.combine(Boolean::Intersection, b)?))
            }
        })
    }

    /// The shape with this clip too, unless that hides none of it; `None` if it hides all.
    pub fn apply(&self, mut shape: Shape) -> Result<Option<Shape>> {
        let Some(centre) = bounds_of(&shape.paths) else { return Ok(None) };
        let pen = shape.ink.as_ref().filter(|_| !shape.hairline).map(|ink| &ink.pen);
        let reach = pen.map_or(0.0, |pen| pen.reach());
        let drawn = centre.inflate(reach, reach);
        if self.spares(if pen.is_some_and(|pen| pen.width > THIN_INK) { drawn } else { centre }) {
            return Ok(Some(shape));
        }
        let own = shape.clip.take().map_or(Self::Open, Self::of);
        let Self::Within { region, bounds, .. } = self.intersection(&own)? else { return Ok(None) };
        // Filling a box around the clip is a common way to fill the clip itself.
        if shape.ink.is_none() && upright_box(&shape.paths).is_some_and(|rect| Self::rectangle(rect).spares(bounds)) {
            return Ok(Some(Shape { paths: region.rings().cloned().collect(), rule: FillRule::NonZero, ..shape }));
        }
        Ok(boxes_meet(drawn, bounds).then_some(Shape { clip: Some(region), ..shape }))
    }
}

/// The rectangle that some rings are, if they are just one with level and upright sides.
pub fn upright_box(rings: &[Path]) -> Option<Rect> {
    let [ring] = rings else { return None };
    let bounds = ring.bounds()?;
    let is_at_corner = |p: Point| [bounds.x0, bounds.x1].contains(&p.x) && [bounds.y0, bounds.y1].contains(&p.y);
    let has_box_corners =
        ring.segments.iter().all(|side| side.is_line() && is_at_corner(side.start()) && is_at_corner(side.end()));
    (has_box_corners && (ring.area().abs() - bounds.area()).abs() <= 1e-9 * bounds.area()).then_some(bounds)
}
