//! Gathers points into sites that are more than the tolerance apart. The first point of a site is its place.

use rustc_hash::FxHashMap;

use crate::geometry::Point;

const NONE: u32 = u32::MAX;

pub struct Sites {
    pub points: Vec<Point>,
    tolerance: f64,
    density: f64,
    /// The newest site in each square of a coarse grid, and for each site the one before it there.
    newest: FxHashMap<(i64, i64), u32>,
    older: Vec<u32>,
    /// How many sites, the first ones, are pinned.
    pinned: u32,
}

impl Sites {
    pub fn new(tolerance: f64, expected: usize) -> Self {
        let newest = FxHashMap::with_capacity_and_hasher(expected, Default::default());
        Self { points: Vec::new(), tolerance, density: 1.0 / (23.0 * tolerance), newest, older: Vec::new(), pinned: 0 }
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

    fn join_within(&mut self, p: Point, reach: f64) -> u32 {
        // Truncation makes the squares along the axes twice as wide, which does no harm.
        let lane = |v: f64| (v * self.density) as i64;
        let mut best = (f64::MAX, NONE);
        for x in lane(p.x - reach)..lane(p.x + reach) + 1 {
            for y in lane(p.y - reach)..lane(p.y + reach) + 1 {
                let mut site = self.newest.get(&(x, y)).copied().unwrap_or(NONE);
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
            self.older.push(self.newest.insert((lane(p.x), lane(p.y)), best.1).unwrap_or(NONE));
            self.points.push(p);
        }
        best.1
    }
}
