//! Gathers points into sites that are more than the tolerance apart. The first point of a site is its place.

use std::hash::BuildHasher;

use rustc_hash::FxBuildHasher;

use crate::base::NONE;
use crate::geometry::Point;

/// The side of a square of the hash grid, in tolerances. At this size five searches in six look at only one
/// square, and round coordinates do not fall on the squares' sides.
const SQUARE: f64 = 23.0;

pub struct Sites {
    pub points: Vec<Point>,
    tolerance: f64,
    /// Squares to a unit of length.
    density: f64,
    /// The squares of a coarse grid are hashed to buckets. These are the newest site in each bucket,
    /// and for each site the one before it there.
    newest: Vec<u32>,
    older: Vec<u32>,
    /// How many sites, the first ones, are pinned.
    pinned: u32,
}

impl Sites {
    pub fn new(tolerance: f64, expected: usize) -> Self {
        let newest = vec![NONE; (2 * expected).next_power_of_two().max(2)];
        let (points, older) = (Vec::with_capacity(expected), Vec::with_capacity(expected));
        Self { points, tolerance, density: (SQUARE * tolerance).recip(), newest, older, pinned: 0 }
    }

    pub fn into_points(self) -> Vec<Point> {
        self.points
    }

    /// Within the tolerance, the nearest pinned site, or else the oldest, or else a new one. So a
    /// point joins the same site whenever it comes, and a closed path stays closed.
    pub fn join(&mut self, p: Point) -> u32 {
        self.join_within(p, self.tolerance)
    }

    /// A site at exactly this point, however near others are. These come before any is joined.
    pub fn pin(&mut self, p: Point) -> u32 {
        let site = self.join_within(p, 0.0);
        self.pinned = self.points.len() as u32;
        site
    }

    fn bucket(&self, x: i64, y: i64) -> usize {
        FxBuildHasher.hash_one((x, y)) as usize & (self.newest.len() - 1)
    }

    fn join_within(&mut self, p: Point, reach: f64) -> u32 {
        // Truncation makes the squares along the axes twice as wide, which does no harm.
        let lane = |v: f64| (v * self.density) as i64;
        let mut best = (f64::MAX, NONE);
        for x in lane(p.x - reach)..lane(p.x + reach) + 1 {
            for y in lane(p.y - reach)..lane(p.y + reach) + 1 {
                let mut site = self.newest[self.bucket(x, y)];
                while site != NONE {
                    let distance = self.points[site as usize].distance_squared(p);
                    let rank = (if site < self.pinned { distance } else { f64::MAX }, site);
                    if distance <= reach * reach && rank < best {
                        best = rank;
                    }
                    site = self.older[site as usize];
                }
            }
        }
        if best.1 == NONE {
            best.1 = self.points.len() as u32;
            let bucket = self.bucket(lane(p.x), lane(p.y));
            self.older.push(std::mem::replace(&mut self.newest[bucket], best.1));
            self.points.push(p);
        }
        best.1
    }
}
