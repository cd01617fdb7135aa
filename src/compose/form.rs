//! From an object's steps to the region that it covers.
//!
//! An object may be unbounded, so it is worked out only within a frame. A cheap first pass
//! shrinks the frame to the object, which lets the kernel's grid fit it, and lets all the copies
//! that are wholly in view share one result.

use std::collections::HashMap;
use std::rc::Rc;

use indexmap::IndexMap;

use super::{HalfPlane, Name, Object, Primitive, Step};
use crate::base::{Result, limits, progress};
use crate::geometry::{Path, Point, Rect};
use crate::picture::FillRule;
use crate::region::{Boolean, Region};

/// What any pass of the kernel costs, in points.
const OVERLAY_COST: usize = 16;

/// Works out objects, and remembers them. Their references must have been checked.
pub(super) struct Forms<'a> {
    objects: &'a IndexMap<Name, Object>,
    regions: HashMap<(&'a Name, [u64; 4]), Rc<Region>>,
    workshop: Workshop,
}

impl<'a> Forms<'a> {
    pub fn new(objects: &'a IndexMap<Name, Object>) -> Self {
        Self { objects, regions: HashMap::new(), workshop: Workshop::default() }
    }

    /// A region that is the same as the object within `view`, in the object's coordinates.
    pub fn region(&mut self, name: &'a Name, view: Rect) -> Result<Rc<Region>> {
        let (objects, workshop) = (self.objects, &mut self.workshop);
        let fences = evaluate(&Rough { view }, workshop, objects, name, &mut HashMap::new())?.set;
        let Some(frame) = Rough { view }.bounds(&fences).and_then(rounded_out) else { return Ok(Rc::default()) };
        let key = (name, [frame.x0, frame.y0, frame.x1, frame.y1].map(f64::to_bits));
        if let Some(region) = self.regions.get(&key) {
            return Ok(region.clone());
        }
        let region = evaluate(&Exact { frame }, workshop, objects, name, &mut HashMap::new())?.set;
        Ok(self.regions.entry(key).or_insert(region).clone())
    }
}

/// Counts all work against its limit, and makes each bounded primitive once for all frames.
#[derive(Default)]
struct Workshop {
    work: usize,
    /// Regions and their bounds, by the address of the primitive in the objects.
    made: HashMap<*const Primitive, (Rc<Region>, Option<Rect>)>,
}

impl Workshop {
    fn spend(&mut self, units: usize) -> Result<()> {
        self.work += units;
        limits::COMPOSITION_WORK.check(self.work)
    }

    /// Counts a region that has just been made, or is about to go through the kernel.
    fn count(&mut self, region: &Region) -> Result<()> {
        progress::stage("working out the objects")?;
        self.spend(OVERLAY_COST + region.rings().map(|ring| ring.segments.len()).sum::<usize>())
    }

    fn keep(&mut self, region: Region) -> Result<Rc<Region>> {
        self.count(&region).map(|()| Rc::new(region))
    }

    /// The region of a disc, an ellipse, a polygon or a text, with its bounds.
    fn bounded(&mut self, primitive: &Primitive) -> Result<(Rc<Region>, Option<Rect>)> {
        let address = std::ptr::from_ref(primitive);
        if !self.made.contains_key(&address) {
            primitive.check()?;
            let region = match primitive {
                Primitive::Disc { center, radius } if *radius > 0.0 => {
                    Region::fill(&[Path::circle(*center, *radius)], FillRule::NonZero)?
                }
                Primitive::Ellipse { center, radii } if radii.x.min(radii.y) > 0.0 => {
                    Region::fill(&[Path::ellipse(*center, *radii)], FillRule::NonZero)?
                }
                Primitive::Polygon(points) => polygon(points)?,
                Primitive::Text(caption) => caption.region()?,
                _ => Region::default(),
            };
            let (bounds, region) = (region.extent(), self.keep(region)?);
            self.made.insert(address, (region, bounds));
        }
        Ok(self.made[&address].clone())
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
    fn primitive(&self, workshop: &mut Workshop, primitive: &Primitive) -> Result<Self::Set>;
    fn combine(&self, workshop: &mut Workshop, a: Self::Set, op: Boolean, b: Self::Set) -> Result<Self::Set>;
}

#[derive(Clone)]
struct Value<S> {
    set: S,
    is_text: bool,
}

/// Follows an object's steps. In an intersection text wins over any shape, and later text over earlier.
fn evaluate<'a, A: Algebra>(
    algebra: &A,
    workshop: &mut Workshop,
    objects: &'a IndexMap<Name, Object>,
    name: &'a Name,
    known: &mut HashMap<&'a Name, Value<A::Set>>,
) -> Result<Value<A::Set>> {
    if let Some(value) = known.get(name) {
        return Ok(value.clone());
    }
    let steps = &objects[name].steps;
    workshop.spend(1 + steps.len())?;
    let shape = |set| Value { set, is_text: false };
    let mut so_far: Option<Value<A::Set>> = None;
    for run in steps.chunk_by(|a, b| a.operation() == b.operation() && a.operation() != Boolean::Intersection) {
        let operand = |step: &'a Step| match step {
            Step::Primitive(primitive) => Ok(Value {
                set: algebra.primitive(workshop, primitive)?,
                is_text: matches!(primitive, Primitive::Text(_)),
            }),
            Step::Combine(_, other) => evaluate(algebra, workshop, objects, other, known),
        };
        let (op, operands) = (run[0].operation(), run.iter().map(operand).collect::<Result<Vec<_>>>()?);
        let next = gather(algebra, workshop, if op == Boolean::Xor { op } else { Boolean::Union }, &operands)?;
        so_far = Some(match (so_far, op) {
            (None, Boolean::Intersection | Boolean::Union) => next,
            (Some(_), Boolean::Intersection) if next.is_text => next,
            (Some(text), Boolean::Intersection) if text.is_text => text,
            (value, op) => {
                let first = value.map_or_else(|| algebra.everything(), |value| Ok(value.set))?;
                shape(algebra.combine(workshop, first, op, next.set)?)
            }
        });
    }
    let value = so_far.map_or_else(|| algebra.everything().map(shape), Ok)?;
    known.insert(name, value.clone());
    Ok(value)
}

/// Combines one operand or more by halves, so that a growing result is not gone through for each.
fn gather<A: Algebra>(
    algebra: &A,
    workshop: &mut Workshop,
    op: Boolean,
    operands: &[Value<A::Set>],
) -> Result<Value<A::Set>> {
    if let [only] = operands {
        return Ok(only.clone());
    }
    let (first, second) = operands.split_at(operands.len() / 2);
    let (first, second) = (gather(algebra, workshop, op, first)?, gather(algebra, workshop, op, second)?);
    Ok(Value { set: algebra.combine(workshop, first.set, op, second.set)?, is_text: false })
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

    fn primitive(&self, workshop: &mut Workshop, primitive: &Primitive) -> Result<Self::Set> {
        Ok(match primitive {
            Primitive::HalfPlane(half) => vec![*half],
            _ => Self::around(workshop.bounded(primitive)?.1),
        })
    }

    fn combine(&self, workshop: &mut Workshop, a: Self::Set, op: Boolean, b: Self::Set) -> Result<Self::Set> {
        workshop.spend((a.len() + b.len()) / 8)?;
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
    type Set = Rc<Region>;

    fn everything(&self) -> Result<Self::Set> {
        polygon(&corners(self.frame)).map(Rc::new)
    }

    fn primitive(&self, workshop: &mut Workshop, primitive: &Primitive) -> Result<Self::Set> {
        let Primitive::HalfPlane(half) = primitive else { return Ok(workshop.bounded(primitive)?.0) };
        primitive.check()?;
        workshop.keep(polygon(&half.cut(&corners(self.frame)))?)
    }

    fn combine(&self, workshop: &mut Workshop, a: Self::Set, op: Boolean, b: Self::Set) -> Result<Self::Set> {
        workshop.count(&a).and_then(|()| workshop.count(&b))?;
        workshop.keep(a.combine(op, &b)?)
    }
}

fn polygon(points: &[Point]) -> Result<Region> {
    if points.len() < 3 { Ok(Region::default()) } else { Region::fill(&[Path::polygon(points)], FillRule::NonZero) }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::compose::Composition;

    #[test]
    fn the_steps_of_every_copy_count() {
        let composition = Composition::parse(&format!("ob a\n{}eo", "tx i\n".repeat(100))).unwrap();
        let (mut forms, name) = (Forms::new(&composition.objects), Name::fixed("a"));
        forms.region(&name, composition.window()).unwrap();
        forms.workshop.work = limits::COMPOSITION_WORK.most - 150;
        forms.region(&name, composition.window()).unwrap();
        assert_eq!(forms.region(&name, composition.window()), Err(limits::COMPOSITION_WORK.exceeded()));
    }
}
