//! From an object's steps to the region that it covers.
//!
//! An object may be unbounded, so it is worked out only within a frame. A cheap first pass
//! shrinks the frame to the object, which lets the kernel's grid fit it, and lets all the copies
//! that are wholly in view share one result.

use std::collections::HashMap;
use std::sync::Arc;

use indexmap::IndexMap;

use super::{HalfPlane, Name, Object, Primitive, Step};
use crate::base::Result;
use crate::geometry::{Path, Point, Rect, Vec2, bounds_of};
use crate::region::{Boolean, Region};
use crate::style::FillRule;

/// Works out objects, and remembers them. Their references must have been checked.
pub(super) struct Forms<'a> {
    objects: &'a IndexMap<Name, Object>,
    regions: HashMap<(&'a Name, [u64; 4]), Arc<Region>>,
}

impl<'a> Forms<'a> {
    pub fn new(objects: &'a IndexMap<Name, Object>) -> Self {
        Self { objects, regions: HashMap::new() }
    }

    /// A region that is the same as the object within `view`, in the object's coordinates.
    pub fn region(&mut self, name: &'a Name, view: Rect) -> Result<Arc<Region>> {
        let rough = Rough { view };
        let fences = evaluate(&rough, self.objects, name, &mut HashMap::new())?.set;
        let Some(frame) = rough.bounds(&fences).and_then(rounded_out) else { return Ok(Arc::default()) };
        let key = (name, [frame.x0, frame.y0, frame.x1, frame.y1].map(f64::to_bits));
        if !self.regions.contains_key(&key) {
            let region = evaluate(&Exact { frame }, self.objects, name, &mut HashMap::new())?.set;
            self.regions.insert(key, Arc::new(region));
        }
        Ok(self.regions[&key].clone())
    }
}

/// A larger box with round corner coordinates, so that nearly equal boxes give the same one.
fn rounded_out(area: Rect) -> Option<Rect> {
    let step = (area.width().max(area.height()) / 5.0).log2().ceil().exp2();
    let [x0, y0, x1, y1] = [area.x0, area.y0, area.x1, area.y1].map(|value| (value / step).round() * step);
    step.is_normal().then(|| Rect::new(x0, y0, x1, y1).inflate(step, step))
}

/// A way to stand for sets of points.
trait Algebra {
    type Set: Clone;
    fn everything(&self) -> Result<Self::Set>;
    fn primitive(&self, primitive: &Primitive) -> Result<Self::Set>;
    fn combine(&self, a: Self::Set, op: Boolean, b: Self::Set) -> Result<Self::Set>;
}

#[derive(Clone)]
struct Value<S> {
    set: S,
    is_text: bool,
}

/// Follows an object's steps. In an intersection text wins over any shape, and later text over earlier.
fn evaluate<'a, A: Algebra>(
    algebra: &A,
    objects: &'a IndexMap<Name, Object>,
    name: &'a Name,
    known: &mut HashMap<&'a Name, Value<A::Set>>,
) -> Result<Value<A::Set>> {
    if let Some(value) = known.get(name) {
        return Ok(value.clone());
    }
    let everything = || algebra.everything().map(|set| Value { set, is_text: false });
    let mut so_far: Option<Value<A::Set>> = None;
    for step in &objects[name].steps {
        let (op, next) = match step {
            Step::Primitive(primitive) => {
                let is_text = matches!(primitive, Primitive::Text(_));
                (Boolean::Intersection, Value { set: algebra.primitive(primitive)?, is_text })
            }
            Step::Combine(op, other) => (*op, evaluate(algebra, objects, other, known)?),
        };
        so_far = Some(match (so_far, op) {
            (None, Boolean::Intersection | Boolean::Union) => next,
            (Some(_), Boolean::Intersection) if next.is_text => next,
            (Some(text), Boolean::Intersection) if text.is_text => text,
            (value, op) => {
                let first = value.map_or_else(everything, Ok)?;
                Value { set: algebra.combine(first.set, op, next.set)?, is_text: false }
            }
        });
    }
    let value = so_far.map_or_else(everything, Ok)?;
    known.insert(name, value.clone());
    Ok(value)
}

fn corners(area: Rect) -> [Point; 4] {
    [(area.x0, area.y0), (area.x1, area.y0), (area.x1, area.y1), (area.x0, area.y1)].map(Point::from)
}

/// Stands for a set by half-planes that all hold as much of it as is in view.
struct Rough {
    view: Rect,
}

impl Rough {
    /// More half-planes than this give way to their box.
    const MOST_FENCES: usize = 64;

    fn bounds(&self, fences: &[HalfPlane]) -> Option<Rect> {
        let polygon = fences.iter().fold(corners(self.view).to_vec(), |polygon, fence| fence.cut(&polygon));
        polygon.into_iter().map(|p| Rect::from_points(p, p)).reduce(|a, b| a.union(b))
    }

    fn around(area: Option<Rect>) -> Vec<HalfPlane> {
        let Some(Rect { x0, y0, x1, y1 }) = area else { return vec![HalfPlane::Left(0.0), HalfPlane::Right(1.0)] };
        let (above, below) =
            (HalfPlane::Above { slope: 0.0, intercept: y0 }, HalfPlane::Below { slope: 0.0, intercept: y1 });
        vec![HalfPlane::Right(x0), HalfPlane::Left(x1), above, below]
    }
}

impl Algebra for Rough {
    type Set = Vec<HalfPlane>;

    fn everything(&self) -> Result<Self::Set> {
        Ok(Vec::new())
    }

    fn primitive(&self, primitive: &Primitive) -> Result<Self::Set> {
        Ok(Self::around(match primitive {
            Primitive::HalfPlane(half) => return Ok(vec![*half]),
            Primitive::Disc { center, radius } => {
                Some(Rect::from_center_size(*center, Vec2::splat(2.0 * radius).to_size()))
            }
            Primitive::Polygon(points) => Path::polygon(points).bounds(),
            Primitive::Text(caption) => bounds_of(&caption.outlines()?),
        }))
    }

    fn combine(&self, a: Self::Set, op: Boolean, b: Self::Set) -> Result<Self::Set> {
        Ok(match op {
            Boolean::Intersection if a.len() + b.len() <= Self::MOST_FENCES => [a, b].concat(),
            Boolean::Intersection => Self::around(self.bounds(&[a, b].concat())),
            Boolean::Difference => a,
            Boolean::Union | Boolean::Xor => {
                Self::around([a, b].iter().filter_map(|set| self.bounds(set)).reduce(|a, b| a.union(b)))
            }
        })
    }
}

/// Stands for a set by a region that is the same within the frame.
struct Exact {
    frame: Rect,
}

impl Algebra for Exact {
    type Set = Region;

    fn everything(&self) -> Result<Region> {
        polygon(&corners(self.frame))
    }

    fn primitive(&self, primitive: &Primitive) -> Result<Region> {
        primitive.check()?;
        match primitive {
            Primitive::HalfPlane(half) => polygon(&half.cut(&corners(self.frame))),
            Primitive::Disc { radius, .. } if *radius == 0.0 => Ok(Region::default()),
            Primitive::Disc { center, radius } => Region::fill(&[Path::circle(*center, *radius)], FillRule::NonZero),
            Primitive::Polygon(points) => polygon(points),
            Primitive::Text(caption) => caption.region(),
        }
    }

    fn combine(&self, a: Region, op: Boolean, b: Region) -> Result<Region> {
        a.combine(op, &b)
    }
}

fn polygon(points: &[Point]) -> Result<Region> {
    if points.len() < 3 { Ok(Region::default()) } else { Region::fill(&[Path::polygon(points)], FillRule::NonZero) }
}
