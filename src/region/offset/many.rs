//! Offsetting a region of many parts or holes that grow into each other, such as a border round a page of text.
//!
//! Their raw offsets would cross far more often than the result shows. So the parts that cannot reach
//! its boundary are dropped, and the rest are [united in a tree](crate::region::unite).

use std::borrow::Cow;

use rayon::prelude::*;

use super::Offsetter;
use crate::base::Result;
use crate::geometry::{Path, Point, Rect, Segment, bounds_of};
use crate::picture::{FillRule, Join};
use crate::region::Region;
use crate::region::unite::{Member, without_hidden};

/// With fewer parts, or fewer holes in one part, nothing here is worth trying.
const MANY: usize = 16;
/// The side of a square of the [`Interior`] is the distance over this.
const SQUARES_A_DISTANCE: f64 = 6.0;
/// The offsets of Béziers are only fitted, so this share of the distance is kept in hand.
const MARGIN: f64 = 0.02;
/// With more squares than this for each part, the parts are too far apart to bury many.
const MOST_SQUARES_A_PART: f64 = 200.0;

impl Offsetter {
    /// Rings whose winding number is positive just in what some parts become as they grow.
    pub(super) fn grown(&self, parts: &[Vec<Path>]) -> Result<Vec<Path>> {
        let interior = Interior::of(parts, self);
        let member = |part: &Vec<Path>| Member {
            rings: Cow::Owned(part.iter().flat_map(|ring| self.of_ring(ring)).collect()),
            holds: |winding| winding > 0,
        };
        let may_show = |part: &&Vec<Path>| interior.as_ref().is_none_or(|interior| !interior.buries(part));
        let members: Vec<Member<'_>> = parts.par_iter().filter(may_show).map(member).collect();
        let is_any_buried = members.len() < parts.len();
        let mut rings = match without_hidden(&members)? {
            Some(rings) => rings,
            None => members.into_iter().flat_map(|member| member.rings.into_owned()).collect(),
        };
        if let Some(interior) = interior.filter(|_| is_any_buried) {
            rings.extend(interior.region()?.parts.into_iter().flatten());
        }
        Ok(rings)
    }

    /// The same, as the parts shrink. That is the growing of the outside, whose rings are theirs reversed.
    pub(super) fn shrunk(&self, parts: &[Vec<Path>]) -> Result<Vec<Path>> {
        let shrink = |part: &Vec<Path>| {
            let (alone, holes) = part.split_at(if part.len() > MANY { 1 } else { part.len() });
            let mut outside: Vec<Path> = alone.iter().flat_map(|ring| self.of_ring(&ring.reversed())).collect();
            if !holes.is_empty() {
                outside.extend(self.grown(&holes.iter().map(|hole| vec![hole.reversed()]).collect::<Vec<_>>())?);
            }
            Ok(outside.iter().map(Path::reversed).collect::<Vec<_>>())
        };
        Ok(parts.par_iter().map(shrink).collect::<Result<Vec<_>>>()?.into_iter().flatten().collect())
    }
}

/// The squares of a grid that are surely inside a round offset, being wholly within the distance of a corner.
/// They stay clear of its boundary, so they can stand in for all the parts that reach no farther.
struct Interior {
    origin: Point,
    side: f64,
    columns: usize,
    /// Row by row.
    is_inside: Vec<bool>,
    /// How far the offset of a part can be from it.
    reach: f64,
}

impl Interior {
    fn of(parts: &[Vec<Path>], offsetter: &Offsetter) -> Option<Self> {
        if offsetter.join != Join::Round || parts.len() < MANY {
            return None;
        }
        let (side, reach) = (offsetter.distance / SQUARES_A_DISTANCE, offsetter.distance * (1.0 + MARGIN));
        let corners = || parts.iter().flatten().flat_map(|ring| &ring.segments).map(Segment::start);
        let extent = corners().map(|p| Rect::from_points(p, p)).reduce(|a, b| a.union(b))?;
        let extent = extent.inflate(reach + side, reach + side);
        let [columns, rows] = [extent.width(), extent.height()].map(|length| (length / side).ceil());
        if columns * rows > MOST_SQUARES_A_PART * parts.len() as f64 {
            return None;
        }
        let (columns, is_inside) = (columns as usize, vec![false; (columns * rows) as usize]);
        let mut interior = Self { origin: extent.origin(), side, columns, is_inside, reach };
        let mut has_corner = interior.is_inside.clone();
        for corner in corners() {
            let (column, row) = interior.square_at(corner)?;
            if !std::mem::replace(&mut has_corner[row * columns + column], true) {
                interior.fill_around(column, row);
            }
        }
        Some(interior)
    }

    fn square_at(&self, p: Point) -> Option<(usize, usize)> {
        let place = (p - self.origin) / self.side;
        let (column, row) = (place.x as usize, place.y as usize);
        let is_on_grid = place.x >= 0.0 && place.y >= 0.0 && column < self.columns;
        (is_on_grid && row < self.is_inside.len() / self.columns).then_some((column, row))
    }

    /// Marks the squares that are wholly within the distance of every point of one.
    fn fill_around(&mut self, column: usize, row: usize) {
        let radius = SQUARES_A_DISTANCE * (1.0 - MARGIN);
        for rise in 0..radius as usize {
            let run = (radius.powi(2) - (rise as f64 + 1.0).powi(2)).sqrt() as usize - 1;
            for row in [row - rise, row + rise] {
                self.is_inside[row * self.columns..][column - run..=column + run].fill(true);
            }
        }
    }

    /// Whether all that a part can grow to is inside.
    fn buries(&self, part: &[Path]) -> bool {
        let Some(Rect { x0, y0, x1, y1 }) = bounds_of(part.first()).map(|own| own.inflate(self.reach, self.reach))
        else {
            return true;
        };
        let (Some(low), Some(high)) = (self.square_at(Point::new(x0, y0)), self.square_at(Point::new(x1, y1))) else {
            return false;
        };
        (low.1..=high.1).all(|row| !self.is_inside[row * self.columns..][low.0..=high.0].contains(&false))
    }

    fn region(&self) -> Result<Region> {
        let corner = |column: usize, row: usize| self.origin + (column as f64 * self.side, row as f64 * self.side);
        let mut bars = Vec::new();
        for (row, squares) in self.is_inside.chunks(self.columns).enumerate() {
            let mut column = 0;
            for run in squares.chunk_by(|a, b| a == b) {
                if run[0] {
                    bars.push(Path::rectangle(Rect::from_points(
                        corner(column, row),
                        corner(column + run.len(), row + 1),
                    )));
                }
                column += run.len();
            }
        }
        Region::fill(&bars, FillRule::NonZero)
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::geometry::DEFAULT_TOLERANCE;
    use crate::region::{Boolean, WindingRule};

    /// Small discs and triangles all over a square, but for a clearing in its middle.
    fn specks() -> Region {
        let mut rng = fastrand::Rng::with_seed(1);
        let places: Vec<Point> = (0..600).map(|_| Point::new(rng.f64() * 24.0, rng.f64() * 24.0)).collect();
        let speck = |(index, p): (usize, Point)| match index % 2 {
            0 => Path::circle(p, 0.1),
            _ => Path::polygon(&[p, p + (0.2, 0.0), p + (0.0, 0.3)]),
        };
        let kept = places.into_iter().filter(|p| p.distance(Point::new(12.0, 12.0)) > 3.0);
        Region::fill(&kept.enumerate().map(speck).collect::<Vec<_>>(), FillRule::NonZero).unwrap()
    }

    #[test]
    fn dropping_what_is_buried_changes_no_offset() {
        let specks = specks();
        let interior = Interior::of(specks.parts(), &Offsetter::for_region(2.0, Join::Round, 0.005)).unwrap();
        assert!(specks.parts().iter().filter(|part| interior.buries(part)).count() > 100);
        let sheet = Region::fill(&[Path::rectangle(Rect::new(-9.0, -9.0, 33.0, 33.0))], FillRule::NonZero).unwrap();
        let sieve = sheet.combine(Boolean::Difference, &specks).unwrap();
        for (region, distance, join) in
            [(&specks, 2.0, Join::Round), (&specks, 2.0, Join::Bevel), (&sieve, -2.0, Join::Round)]
        {
            let offsetter = Offsetter::for_region(distance, join, DEFAULT_TOLERANCE);
            let raw = region.offset_rings(|ring| offsetter.of_ring(ring), distance < 0.0);
            let (found, expected) =
                (region.inflate(distance, join).unwrap(), Region::by_winding(&raw, WindingRule::SelfUnion).unwrap());
            assert!((found.area() - expected.area()).abs() < 1e-5, "{join:?} by {distance}");
            assert_eq!(found.rings().count(), expected.rings().count(), "{join:?} by {distance}");
        }
    }
}
