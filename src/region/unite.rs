//! Uniting many shapes that mostly hide each other, without finding all their crossings.
//!
//! A thousand spokes cross a million times at their hub, and all but a thousand of those crossings are
//! inside other spokes. So such a heap is divided by place into quarters, and each quarter is united
//! first, in the same way. Only what shows of a quarter goes on to cross the others.
//!
//! Invariant: the union is the same, but for the rounding of one more overlay at each level. Whether to
//! divide is judged from a sample, and a wrong guess costs only time.

use std::borrow::Cow;

use rayon::prelude::*;

use super::{Boolean, Region, Stack, holds_by};
use crate::base::Result;
use crate::geometry::{Path, Point, Rect, Segment};
use crate::picture::Shape;

/// So few members are always united at once.
const FEW: usize = 8;
/// Dividing pays from so many crossings for each chord, since each level handles the chords again.
const MANY_CROSSINGS: f64 = 3.0;
/// So many of the sample's crossings are looked at, and dividing pays if no more than so many of them show.
const WITNESSES: usize = 12;
const MOST_SHOWING: usize = 2;
/// Crossings are at one place if they are within this share of a chord from each other.
const SAME_PLACE: f64 = 1e-2;
/// A sample has twice the root of the number of segments, which expects a dozen crossings where
/// dividing begins to pay; and at least this many.
const LEAST_SAMPLE: usize = 16;

/// One of the things to unite: the points whose winding number by its rings `holds`.
pub struct Member<'a> {
    pub rings: Cow<'a, [Path]>,
    pub holds: fn(i32) -> bool,
}

impl Member<'_> {
    fn segments(&self) -> impl Iterator<Item = &Segment> {
        self.rings.iter().flat_map(|ring| &ring.segments)
    }

    fn hull(&self) -> Rect {
        self.segments().map(Segment::hull).reduce(|a, b| a.union(b)).unwrap_or_default()
    }
}

/// A member, and a box around it.
type Placed<'a, 'b> = (&'a Member<'b>, Rect);

/// If the members mostly hide each other, rings that wrap their union at least once, and nothing else at all.
pub fn without_hidden(members: &[Member<'_>]) -> Result<Option<Vec<Path>>> {
    if dense_crossings(members.iter()).is_none() {
        return Ok(None);
    }
    members.iter().try_for_each(|member| member.rings.iter().try_for_each(Path::check))?;
    quarters(&mut members.par_iter().map(|member| (member, member.hull())).collect::<Vec<_>>())
}

/// The same picture, in which each run of shapes of one opaque colour that mostly hide each other is one shape.
pub fn with_heaps_united<'a>(shapes: impl IntoIterator<Item = &'a Shape>) -> Result<Vec<Cow<'a, Shape>>> {
    let is_plain = |shape: &Shape| shape.fill.is_opaque() && shape.ink.is_none() && shape.clip.is_none();
    let (shapes, mut result): (Vec<&Shape>, _) = (shapes.into_iter().collect(), Vec::new());
    for run in shapes.chunk_by(|a, b| is_plain(a) && is_plain(b) && a.fill == b.fill) {
        let member = |shape: &&'a Shape| Member { rings: Cow::Borrowed(&shape.paths), holds: holds_by(shape.rule) };
        let heap = if run.len() > FEW { without_hidden(&run.iter().map(member).collect::<Vec<_>>())? } else { None };
        match heap {
            Some(rings) => result.push(Cow::Owned(Shape::filled(rings, run[0].fill.clone()))),
            None => result.extend(run.iter().copied().map(Cow::Borrowed)),
        }
    }
    Ok(result)
}

/// The rings of the union of each quarter of the members, if dividing them pays.
fn quarters(members: &mut [Placed<'_, '_>]) -> Result<Option<Vec<Path>>> {
    if !dense_crossings(members.iter().map(|placed| placed.0)).is_some_and(|found| are_hidden(&found, members)) {
        return Ok(None);
    }
    let quarters: Vec<_> = halves(members).into_iter().flat_map(halves).collect();
    let regions = quarters.into_par_iter().map(union).collect::<Result<Vec<_>>>()?;
    Ok(Some(regions.into_iter().flat_map(|region| region.parts).flatten().collect()))
}

fn union(members: &mut [Placed<'_, '_>]) -> Result<Region> {
    if let Some(rings) = quarters(members)? {
        return Region::wrapped(&rings, |winding| winding > 0, None);
    }
    let mut stack = Stack::default();
    for (member, _) in members.iter() {
        let operand = stack.add(member.rings.iter(), member.holds);
        stack.operands[operand as usize].is_opaque = true;
    }
    Region::boolean(stack, Boolean::Union, 0)
}

/// Divides the members across the longer side of the box of their centres.
fn halves<'m, 'a, 'b>(members: &'m mut [Placed<'a, 'b>]) -> [&'m mut [Placed<'a, 'b>]; 2] {
    let first = members[0].1.center();
    let extent = members.iter().fold(Rect::from_points(first, first), |all, (_, hull)| all.union_pt(hull.center()));
    let place = |hull: Rect| if extent.width() >= extent.height() { hull.center().x } else { hull.center().y };
    let middle = members.len() / 2;
    members.select_nth_unstable_by(middle, |a, b| place(a.1).total_cmp(&place(b.1)));
    members.split_at_mut(middle).into()
}

/// Where chords of two members cross.
struct Crossing {
    at: Point,
    members: [usize; 2],
    /// Another crossing this near is at the same place.
    noise: f64,
}

/// Some of the crossings in a sample of the members' chords, if it tells of many for each chord.
fn dense_crossings<'a, 'b: 'a>(
    members: impl ExactSizeIterator<Item = &'a Member<'b>> + Clone,
) -> Option<Vec<Crossing>> {
    if members.len() <= FEW {
        return None;
    }
    let rings = members.enumerate().flat_map(|(index, member)| member.rings.iter().map(move |ring| (index, ring)));
    let count: usize = rings.clone().map(|(_, ring)| ring.segments.len()).sum();
    let stride = (count / (2 * count.isqrt()).max(LEAST_SAMPLE)).max(1);
    // The gaps vary, so that no pattern in the segments can keep in step with them.
    let (mut rng, mut next, mut chords) = (fastrand::Rng::with_seed(0), stride / 2, Vec::new());
    for (member, ring) in rings {
        while let Some(segment) = ring.segments.get(next) {
            if segment.check().is_ok() {
                let speck = segment.hull().size().max_side() / 4.0;
                segment.gentle_stretches(0.0, 1.0, speck, &mut |stretch| chords.push((member, stretch.capsule)));
            }
            next += rng.usize(1..2 * stride);
        }
        next -= ring.segments.len();
    }
    let mut found = Vec::new();
    for (index, &(member, p)) in chords.iter().enumerate() {
        for &(other, q) in chords[..index].iter().filter(|(other, _)| *other != member) {
            let (u, v, w) = (p.b - p.a, q.b - q.a, q.a - p.a);
            let (slant, along_p, along_q) = (u.cross(v), w.cross(v), w.cross(u));
            if (along_p * (slant - along_p) > 0.0) & (along_q * (slant - along_q) > 0.0) {
                found.push(Crossing {
                    at: p.a + u * (along_p / slant),
                    members: [member, other],
                    noise: SAME_PLACE * u.length(),
                });
            }
        }
    }
    // A sample of one segment in `stride` has one chord in `stride`, and one crossing in its square.
    let is_dense = (found.len() * stride) as f64 > MANY_CROSSINGS * chords.len() as f64;
    is_dense.then(|| rng.choose_multiple(found, WITNESSES))
}

/// Whether nearly all of some crossings are inside a third member, or at one place with others.
fn are_hidden(crossings: &[Crossing], members: &[Placed<'_, '_>]) -> bool {
    let shows = |crossing: &&Crossing| {
        !members.iter().enumerate().any(|(index, (member, hull))| {
            hull.contains(crossing.at)
                && !crossing.members.contains(&index)
                && (member.holds)(super::winding_number(member.rings.iter(), crossing.at))
        })
    };
    let is_alone =
        |one: &&Crossing| crossings.iter().filter(|other| other.at.distance(one.at) <= one.noise).count() == 1;
    crossings.iter().filter(is_alone).filter(shows).count() * WITNESSES <= MOST_SHOWING * crossings.len()
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::geometry::{Affine, Vec2};
    use crate::picture::{Color, FillRule};

    fn bars(count: u32, place: impl Fn(f64) -> Affine) -> Vec<Shape> {
        let bar = |i: u32| Path::rectangle(Rect::new(0.0, -0.05, 90.0, 0.05)).transformed(place(f64::from(i)));
        (0..count).map(|i| Shape::filled(vec![bar(i)], Color::BLACK)).collect()
    }

    fn area_at_once(shapes: &[Shape]) -> f64 {
        let rings: Vec<Path> = shapes.iter().flat_map(|shape| shape.paths.clone()).collect();
        Region::fill(&rings, FillRule::NonZero).unwrap().area()
    }

    #[test]
    fn heaps_become_one_shape_with_the_same_area() {
        let mut rng = fastrand::Rng::with_seed(1);
        let disc = |_| Shape::filled(vec![Path::circle(Point::new(rng.f64(), rng.f64()), 0.2)], Color::BLACK);
        for heap in [bars(200, |i| Affine::rotate(i / 32.0)), (0..300).map(disc).collect()] {
            let united = with_heaps_united(&heap).unwrap();
            assert_eq!(united.len(), 1);
            let (area, expected) = (area_at_once(&[united[0].as_ref().clone()]), area_at_once(&heap));
            assert!((area - expected).abs() < 1e-7 * expected, "{area} is not {expected}");
        }
    }

    #[test]
    fn crossings_that_show_and_other_colours_are_left_alone() {
        let mut lattice = bars(50, |i| Affine::translate(Vec2::new(0.0, i + 1.0)));
        lattice.extend(bars(50, |i| Affine::translate(Vec2::new(i + 1.0, 0.0)) * Affine::rotate(1.5)));
        assert_eq!(with_heaps_united(&lattice).unwrap().len(), 100);
        let mut spokes = bars(200, |i| Affine::rotate(i / 32.0));
        spokes[100].fill = Color::WHITE.into();
        assert_eq!(with_heaps_united(&spokes).unwrap().len(), 3);
    }
}
