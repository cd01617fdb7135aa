//! Clips on the page. Nearly all are rectangles, and those stay out of the kernel.

use std::sync::Arc;

use super::canvas::Canvas;
use super::figures;
use crate::base::Result;
use crate::geometry::{Affine, Path, Rect, Segment, Vec2};
use crate::picture::FillRule;
use crate::region::{Boolean, Region};

/// What may be drawn on.
#[derive(Clone, Debug, Default)]
pub enum Clip {
    /// Everything.
    #[default]
    Open,
    /// Nothing.
    Shut,
    /// An upright rectangle that has an area.
    Box(Rect),
    /// With its bounds.
    Area(Arc<Region>, Rect),
}

/// How a clip and a new area make the next clip.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Combine {
    Replace,
    By(Boolean),
    /// The new area without the clip.
    Complement,
}

impl Combine {
    pub const INTERSECT: Self = Self::By(Boolean::Intersection);
    pub const UNITE: Self = Self::By(Boolean::Union);
    pub const XOR: Self = Self::By(Boolean::Xor);
    pub const EXCLUDE: Self = Self::By(Boolean::Difference);
}

impl Clip {
    /// Shut if the rectangle has no area.
    pub fn boxed(rect: Rect) -> Self {
        if rect.width() > 0.0 && rect.height() > 0.0 { Self::Box(rect) } else { Self::Shut }
    }

    /// `None` if it is open or shut.
    pub fn bounds(&self) -> Option<Rect> {
        match self {
            Self::Open | Self::Shut => None,
            Self::Box(bounds) | Self::Area(_, bounds) => Some(*bounds),
        }
    }

    /// Whether it plainly holds all of `other`.
    fn covers(&self, other: &Self) -> bool {
        match (self, other) {
            (Self::Open, _) | (_, Self::Shut) => true,
            (Self::Box(rect), _) => other.bounds().is_some_and(|bounds| rect.contains_rect(bounds)),
            _ => false,
        }
    }
}

/// The upright rectangle that a path goes once round, if it does.
fn as_rectangle(path: &Path) -> Option<Rect> {
    let bounds = path.bounds()?;
    let upright = |side: &Segment| side.is_line() && (side.start().x == side.end().x || side.start().y == side.end().y);
    let full = (path.area().abs() - bounds.area()).abs() <= 1e-12 * bounds.area();
    (path.segments.len() <= 6 && path.segments.iter().all(upright) && full).then_some(bounds)
}

impl Canvas<'_> {
    /// What `paths` enclose.
    pub fn enclosed(&mut self, paths: &[Path], rule: FillRule) -> Result<Clip> {
        match paths {
            [] => Ok(Clip::Shut),
            [only] if let Some(rect) = as_rectangle(only) => self.budget.admit(paths).map(|()| Clip::boxed(rect)),
            _ => {
                self.budget.admit_overlay(paths)?;
                self.clip_of(Region::fill(paths, rule)?)
            }
        }
    }

    /// Counts a region that has just been made.
    fn clip_of(&mut self, region: Region) -> Result<Clip> {
        self.budget.admit(region.rings())?;
        Ok(region.extent().map_or(Clip::Shut, |bounds| Clip::Area(Arc::new(region), bounds)))
    }

    /// What any of some rectangles hold, after `transform`.
    pub fn rectangles(&mut self, rects: &[Rect], transform: Affine) -> Result<Clip> {
        self.enclosed(&figures::rectangles(rects, transform)?, FillRule::NonZero)
    }

    /// The part of `clip` inside a logical rectangle, if there is one.
    pub fn narrowed(&mut self, clip: &Clip, rect: Option<Rect>, transform: Affine) -> Result<Clip> {
        let Some(rect) = rect else { return Ok(clip.clone()) };
        let area = self.rectangles(&[rect], transform)?;
        self.intersect(clip, &area)
    }

    pub fn intersect(&mut self, a: &Clip, b: &Clip) -> Result<Clip> {
        self.combine(a, Combine::INTERSECT, b)
    }

    pub fn combine(&mut self, old: &Clip, how: Combine, new: &Clip) -> Result<Clip> {
        let op = match how {
            Combine::Replace => return Ok(new.clone()),
            Combine::Complement => return self.combine(new, Combine::EXCLUDE, old),
            Combine::By(op) => op,
        };
        Ok(match (op, old, new) {
            (Boolean::Intersection, Clip::Box(a), Clip::Box(b)) => Clip::boxed(a.intersect(*b)),
            (Boolean::Intersection, ..) if old.covers(new) => new.clone(),
            (Boolean::Intersection, ..) if new.covers(old) => old.clone(),
            (Boolean::Union, ..) if old.covers(new) => old.clone(),
            (Boolean::Union, ..) if new.covers(old) => new.clone(),
            (Boolean::Difference, ..) if new.covers(old) => Clip::Shut,
            (Boolean::Difference | Boolean::Xor, _, Clip::Shut) => old.clone(),
            _ => {
                let (a, b) = (self.region_of(old), self.region_of(new));
                self.budget.admit_overlay(a.rings().chain(b.rings()))?;
                self.clip_of(a.combine(op, &b)?)?
            }
        })
    }

    /// The clip moved by a logical `offset`, which `transform` takes to the page.
    pub fn shifted(&mut self, clip: &Clip, offset: Vec2, transform: Affine) -> Result<Clip> {
        let offset = transform.with_translation(Vec2::ZERO) * offset.to_point();
        let shift = Affine::translate(offset.to_vec2());
        let Some(bounds) = clip.bounds() else { return Ok(clip.clone()) };
        let moved = self.rectangles(&[bounds], shift)?;
        let (Clip::Area(region, _), Clip::Box(_)) = (clip, &moved) else { return Ok(moved) };
        self.clip_of(region.transformed(shift))
    }

    /// The rings of `area`, or of the page if that is open.
    pub fn outline_of(&self, area: &Clip) -> Vec<Path> {
        match area {
            Clip::Open => vec![Path::rectangle(self.page)],
            Clip::Shut => Vec::new(),
            Clip::Box(rect) => vec![Path::rectangle(*rect)],
            Clip::Area(region, _) => region.rings().cloned().collect(),
        }
    }
}
