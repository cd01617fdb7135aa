//! Casts many rays to the left at once, exactly.
//!
//! ```text
//!   │   ╲    │  ◄──┼────── x     The plane is cut into upright strips with equal shares of the starts,
//!   │    ╲◄──┼─────┼─── x        and these are taken from right to left. A strip's walls are tried
//!   │     ╲  │╱◄─x │             against the rays that start in it or have come through the ones before.
//! ```

use std::ops::Range;

use crate::base::{JaggedVec, TypedIndex, in_batches};
use crate::kernel::grid::{Cell, Chord};

/// A strip has so many times the root of the number of rays, and at least so many rays. Narrower ones
/// copy long walls more often, and wider ones try each wall against more rays.
const STRIP_FACTOR: usize = 8;
const FEWEST_RAYS: usize = 256;
/// There are 2^5 bands of height to a ray, so that most are empty, but no more than 2^20.
const BAND_BITS: u32 = 5;
const MOST_BAND_BITS: u32 = 20;

/// For each start, the name of the first wall that a ray going left from just above it meets.
/// `walls` visits those of one of `count` groups, each with its name.
pub fn nearest_leftwards<Name: TypedIndex>(
    starts: &[Cell],
    count: usize,
    walls: impl Fn(usize, &mut dyn FnMut(Chord, Name)) + Sync,
) -> Vec<Option<Name>> {
    let mut order: Vec<usize> = (0..starts.len()).collect();
    order.sort_unstable_by_key(|&ray| starts[ray].x);
    let groups: Vec<&[usize]> = order.chunks((STRIP_FACTOR * order.len().isqrt()).max(FEWEST_RAYS)).collect();
    // Strip `i` reaches from `sides[i - 1]` to `sides[i]`.
    let sides: Vec<i32> = groups[1..].iter().map(|rays| starts[rays[0]].x).collect();
    let strips = walls_by_strip(&Bands::of(starts), &sides, count, walls);

    let mut hits: Vec<Option<(Chord, Name)>> = vec![None; starts.len()];
    // The rays that have met nothing for certain yet, by height.
    let mut flying: Vec<(i32, usize)> = Vec::new();
    for (strip, rays) in groups.iter().enumerate().rev() {
        let left = strip.checked_sub(1).map_or(i32::MIN, |before| sides[before]);
        let right = sides.get(strip).copied().unwrap_or(starts[rays[rays.len() - 1]].x);
        flying.extend(rays.iter().map(|&ray| (starts[ray].y, ray)));
        flying.sort_unstable();
        for &(wall, name) in &strips[strip] {
            let heights = heights_between(wall, left, right);
            let first = flying.partition_point(|&(y, _)| y < heights.start);
            for &(_, ray) in flying[first..].iter().take_while(|&&(y, _)| y < heights.end) {
                let is_nearest = || hits[ray].is_none_or(|(nearest, _)| wall.is_right_of(nearest));
                if wall.winding_number(starts[ray]) != 0 && is_nearest() {
                    hits[ray] = Some((wall, name));
                }
            }
        }
        if strip > 0 {
            // A hit beyond this strip may yet be hidden by a wall of the next.
            flying.retain(|&(y, ray)| {
                hits[ray].is_none_or(|(wall, _)| wall.winding_number(Cell { x: left + 1, y }) != 0)
            });
        }
    }
    hits.into_iter().map(|hit| hit.map(|(_, name)| name)).collect()
}

/// The heights of all rays that meet a wall between two upright lines, and of a few more.
#[inline]
fn heights_between(Chord { a, b }: Chord, left: i32, right: i32) -> Range<i32> {
    let (a, b, whole) = (a.min(b), a.max(b), a.y.min(b.y)..a.y.max(b.y));
    if a.x == b.x || (a.x >= left && b.x <= right) {
        return whole;
    }
    let (dx, dy) = b.minus(a);
    // The quotient is less than a step from the true height.
    let height = |x: i32| a.y + ((i64::from(x.clamp(a.x, b.x)) - i64::from(a.x)) * dy / dx) as i32;
    let (p, q) = (height(left), height(right));
    whole.start.max(p.min(q) - 1)..whole.end.min(p.max(q) + 2)
}

/// The walls that reach into each strip, but for those at the height of no ray.
fn walls_by_strip<Name: TypedIndex>(
    bands: &Bands,
    sides: &[i32],
    count: usize,
    walls: impl Fn(usize, &mut dyn FnMut(Chord, Name)) + Sync,
) -> JaggedVec<(Chord, Name)> {
    let entries = in_batches(count, |batch| {
        let mut entries = Vec::new();
        let mut add = |wall @ Chord { a, b }, name| {
            if a.y != b.y && bands.may_have_ray(a.y.min(b.y), a.y.max(b.y)) {
                let first = sides.partition_point(|&side| side < a.x.min(b.x));
                let more = sides[first..].iter().take_while(|&&side| side <= a.x.max(b.x)).count();
                entries.extend((first..first + more + 1).map(|strip| (strip as u32, (wall, name))));
            }
        };
        batch.for_each(|group| walls(group, &mut add));
        entries
    });
    JaggedVec::new(sides.len() + 1, entries.iter().flatten().copied())
}

/// A count of rays by level bands. Most walls are too short to be at the height of any ray, and this tells so.
struct Bands {
    shift: u32,
    /// How many rays are below each band.
    below: Vec<u32>,
}

impl Bands {
    fn of(starts: &[Cell]) -> Self {
        let bits = (starts.len().ilog2() + BAND_BITS).min(MOST_BAND_BITS);
        let mut bands = Self { shift: 31 - bits, below: vec![0; (1 << bits) + 1] };
        for start in starts {
            let above = bands.band(start.y) + 1;
            bands.below[above] += 1;
        }
        (1..bands.below.len()).for_each(|band| bands.below[band] += bands.below[band - 1]);
        bands
    }

    #[inline]
    fn band(&self, y: i32) -> usize {
        ((y + (1 << 30)) >> self.shift) as usize
    }

    #[inline]
    fn may_have_ray(&self, low: i32, high: i32) -> bool {
        self.below[self.band(low)] != self.below[self.band(high) + 1]
    }
}
