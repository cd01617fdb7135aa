//! The two ways to cut a bin: a grid of cells, or strips that run along its capsules.
//!
//! ```text
//!   ┌───┬───┐      ┌───────┐     A grid suits short capsules. It would copy each long line of some
//!   ├───┼───┤      │╱ ╱ ╱ ╱│     hatching into a whole row of cells, and the work would grow as the
//!   └───┴───┘      └───────┘     square of their number. A strip holds such a line whole.
//! ```
//!
//! Cuts are chosen from samples. A poor choice costs time, and never a pair.

use crate::base::{JaggedVec, in_batches};
use crate::geometry::{Capsule, Point, Rect, Vec2};

/// About this many items to a part, copies aside, is the quickest.
const SHARE: usize = 20;
/// More cells than this would not stay in the cache while they are filled.
const MOST_CELLS: usize = 1 << 14;
/// A grid is chosen from about this many items, and strips from about this many.
const GRID_SAMPLE: usize = 512;
const STRIP_SAMPLE: usize = 128;
/// A grid stops getting finer when its lines have made so many copies of each item.
const MOST_GRID_COPIES: f64 = 4.0;
/// A cell with this share of some long items holds a spot that they all pass through. No cut parts them.
const STAR_SHARE: f64 = 0.97;
/// A grid is kept if its cells have at most so many times the bin's pairs. It may be over 1, since a
/// first cut through long items has many copies, and only the cuts after it pay.
const MOST_PAIRS: f64 = 1.7;
/// If a level and an upright line meet `m` of `n` items, a grid fine enough for them makes about
/// `m² / 40n` copies of each. Strips are tried from four copies on.
const LONG_ITEMS: f64 = 160.0;
/// Strips are kept only if there are at least so many, with each item in at most so many on average.
const FEWEST_STRIPS: usize = 4;
const MOST_STRIP_COPIES: f64 = 1.5;

/// A convex part of the plane: what a box and some strips have in common.
#[derive(Clone, Copy)]
pub struct Bin<'a> {
    /// It holds its left and lower sides only.
    pub area: Rect,
    strips: &'a [Strip],
}

impl Bin<'_> {
    pub(super) const EVERYWHERE: Self =
        Self { area: Rect::new(f64::NEG_INFINITY, f64::NEG_INFINITY, f64::INFINITY, f64::INFINITY), strips: &[] };

    /// True of exactly one bin for each point.
    #[inline]
    pub fn contains(&self, p: Point) -> bool {
        let Rect { x0, y0, x1, y1 } = self.area;
        (p.x >= x0) & (p.y >= y0) & (p.x < x1) & (p.y < y1) && self.strips.iter().all(|strip| strip.contains(p))
    }

    /// A capsule without what is beyond the narrowest strip.
    #[inline]
    fn trim(&self, capsule: Capsule) -> Capsule {
        self.strips.last().map_or(capsule, |strip| strip.trim(capsule))
    }

    /// The same, and without what is beyond the box.
    fn trim_fully(&self, capsule: Capsule) -> Capsule {
        let column = Strip { normal: Vec2::new(1.0, 0.0), low: self.area.x0, high: self.area.x1 };
        let row = Strip { normal: Vec2::new(0.0, 1.0), low: self.area.y0, high: self.area.y1 };
        row.trim(column.trim(self.trim(capsule)))
    }
}

/// The points whose offset along a unit normal is at least `low`, and less than `high`.
#[derive(Clone, Copy)]
struct Strip {
    normal: Vec2,
    low: f64,
    high: f64,
}

impl Strip {
    fn contains(&self, p: Point) -> bool {
        (self.low..self.high).contains(&self.normal.dot(p.to_vec2()))
    }

    /// A capsule that holds all of the given one that is in the strip. It grows by more than the rounding.
    fn trim(&self, Capsule { a, b, radius }: Capsule) -> Capsule {
        let radius = radius + 8.0 * f64::EPSILON * (a.x.abs() + a.y.abs() + b.x.abs() + b.y.abs() + radius);
        let (start, run) = (self.normal.dot(a.to_vec2()), self.normal.dot(b - a));
        if run == 0.0 {
            return Capsule { a, b, radius };
        }
        let [s, t] = [self.low - radius, self.high + radius].map(|side| ((side - start) / run).clamp(0.0, 1.0));
        Capsule { a: a.lerp(b, s.min(t)), b: a.lerp(b, s.max(t)), radius }
    }
}

/// A bin that has been cut.
pub(super) struct Division {
    cut: Cut,
    /// Those of each part.
    pub items: JaggedVec<u32>,
}

enum Cut {
    Grid(GridCut),
    Strips(StripCut),
}

impl Division {
    /// Cuts a bin, unless that would only make more work.
    pub fn of(bin: Bin<'_>, items: &[u32], capsule: &(impl Fn(u32) -> Capsule + Sync)) -> Option<Self> {
        let trimmed = |item: u32| bin.trim(capsule(item));
        let (core, met) = spread(bin.area, items, trimmed)?;
        let (count, met_by_both) = (items.len() as f64, met[0] + met[1]);
        if met_by_both * met_by_both > LONG_ITEMS * count
            && let Some(cut) = StripCut::along(sample(items, STRIP_SAMPLE).map(|i| bin.trim_fully(capsule(i))), items)
        {
            let items = sorted(items, cut.sides.len() + 1, |item, entries| {
                let strips = cut.strips_under(bin.trim_fully(capsule(item)));
                entries.extend(strips.map(|strip| (strip as u32, item)));
            });
            if items.iter().all(|part| (part.len() as f64) < STAR_SHARE * count) {
                return Some(Self { cut: Cut::Strips(cut), items });
            }
        }
        let cut = GridCut::new(bin.area, core, lanes_for(items.len(), met));
        let items = sorted(items, cut.lanes[0] * cut.lanes[1], |item, entries| {
            cut.cells_under(trimmed(item), |cell| entries.push((cell as u32, item)));
        });
        let sizes = || items.iter().map(|part| part.len() as f64);
        let is_star = met_by_both > count / 2.0 && sizes().any(|size| size > STAR_SHARE * count);
        let pays = sizes().map(|size| size * size).sum::<f64>() < MOST_PAIRS * count * count;
        (pays && !is_star).then_some(Self { cut: Cut::Grid(cut), items })
    }

    /// Hands `work` one part of the bin that was cut.
    pub fn with_part(&self, whole: Bin<'_>, part: usize, work: impl FnOnce(Bin<'_>)) {
        match &self.cut {
            Cut::Grid(cut) => work(Bin { area: cut.cell(part), ..whole }),
            Cut::Strips(cut) => work(Bin { area: whole.area, strips: &[whole.strips, &[cut.strip(part)]].concat() }),
        }
    }
}

/// The items of each of `parts` parts. `place` pushes an item with each part that it is in.
fn sorted(items: &[u32], parts: usize, place: impl Fn(u32, &mut Vec<(u32, u32)>) + Sync) -> JaggedVec<u32> {
    let entries = in_batches(items.len(), |batch| {
        let mut entries = Vec::with_capacity(batch.len() * 3 / 2);
        items[batch].iter().for_each(|&item| place(item, &mut entries));
        entries
    });
    JaggedVec::new(parts, entries.iter().flatten().copied())
}

/// At most `size` of the items, one from each equal group.
fn sample(items: &[u32], size: usize) -> impl ExactSizeIterator<Item = u32> {
    let stride = items.len().div_ceil(size);
    // Not always the first of a group, since the items may repeat a pattern.
    items.chunks(stride).enumerate().map(move |(i, group)| group[if stride > 1 { i * i % group.len() } else { 0 }])
}

/// The part of an area where its items mostly are, and how many of them an upright and a level line
/// across that part would meet. `None` if the part has no room.
fn spread(area: Rect, items: &[u32], capsule: impl Fn(u32) -> Capsule) -> Option<(Rect, [f64; 2])> {
    // Quicker than `f64::min`, which looks out for NaN.
    let least = |p: f64, q: f64| if p < q { p } else { q };
    let (mut low, mut high, mut run) = ([f64::MAX; 2], [f64::MAX; 2], [0.0; 2]);
    for item in sample(items, GRID_SAMPLE) {
        let Rect { x0, y0, x1, y1 } = capsule(item).bounds();
        (low, high) = ([least(low[0], x0), least(low[1], y0)], [least(high[0], -x1), least(high[1], -y1)]);
        run = [run[0] + least(x1 - x0, area.width()), run[1] + least(y1 - y0, area.height())];
    }
    let core = area.intersect(Rect::new(low[0], low[1], (-high[0]).next_up(), (-high[1]).next_up()));
    // Each way is charged a little for the other, which keeps cells from growing very thin.
    let extra = (run[0] + run[1]) / 16.0;
    let stride = items.len().div_ceil(GRID_SAMPLE) as f64;
    let met = [(run[0] + extra) / core.width() * stride, (run[1] + extra) / core.height() * stride];
    (met[0] + met[1]).is_finite().then_some((core, met))
}

/// The columns and rows of a grid for `count` items, of which an upright and a level line meet so many.
fn lanes_for(count: usize, met: [f64; 2]) -> [usize; 2] {
    let mut lanes = [1, 1];
    loop {
        let (cells, copies) = (lanes[0] * lanes[1], [lanes[0] as f64 * met[0], lanes[1] as f64 * met[1]]);
        let is_fine = cells >= (count / SHARE).min(MOST_CELLS);
        if cells >= 4 && (is_fine || copies[0] + copies[1] >= MOST_GRID_COPIES * count as f64) {
            return lanes;
        }
        lanes[usize::from(copies[1] < copies[0])] *= 2;
    }
}

/// Parallel strips that cover the plane.
struct StripCut {
    normal: Vec2,
    /// The offsets at which one strip ends and the next starts, in order.
    sides: Vec<f64>,
}

impl StripCut {
    /// As many strips as suit a sample of the items, along its mean direction, with equal shares of it.
    fn along(sample: impl Iterator<Item = Capsule>, items: &[u32]) -> Option<Self> {
        let sample: Vec<Capsule> = sample.collect();
        // With their angles doubled, opposite directions agree.
        let doubled = sample.iter().map(|c| c.b - c.a).map(|v| Vec2::new(v.x * v.x - v.y * v.y, 2.0 * v.x * v.y));
        let (sum, total) = doubled.fold((Vec2::ZERO, 0.0), |(sum, total), v| (sum + v, total + v.length()));
        if sum.length() <= total / 2.0 {
            return None;
        }
        let normal = Vec2::from_angle(sum.atan2() / 2.0).turn_90();
        let mut middles: Vec<f64> = sample.iter().map(|c| normal.dot(c.a.midpoint(c.b).to_vec2())).collect();
        middles.sort_unstable_by(f64::total_cmp);
        let mut count = (items.len() / SHARE).clamp(FEWEST_STRIPS, STRIP_SAMPLE / 2);
        while count >= FEWEST_STRIPS {
            let cut = Self { normal, sides: (1..count).map(|side| middles[side * middles.len() / count]).collect() };
            let copies: usize = sample.iter().map(|&capsule| cut.strips_under(capsule).len()).sum();
            if copies as f64 <= MOST_STRIP_COPIES * sample.len() as f64 {
                return Some(cut);
            }
            count /= 2;
        }
        None
    }

    fn strip(&self, index: usize) -> Strip {
        let low = index.checked_sub(1).map_or(f64::NEG_INFINITY, |before| self.sides[before]);
        Strip { normal: self.normal, low, high: self.sides.get(index).copied().unwrap_or(f64::INFINITY) }
    }

    fn strips_under(&self, Capsule { a, b, radius }: Capsule) -> std::ops::Range<usize> {
        let [p, q] = [a, b].map(|end| self.normal.dot(end.to_vec2()));
        let strip_at = |offset: f64| self.sides.partition_point(|&side| side <= offset);
        strip_at(p.min(q) - radius)..strip_at(p.max(q) + radius) + 1
    }
}

/// A grid over the core of an area. Its outer cells reach to the sides of the whole.
struct GridCut {
    whole: Rect,
    area: Rect,
    lanes: [usize; 2],
    size: [f64; 2],
    density: [f64; 2],
}

impl GridCut {
    fn new(whole: Rect, area: Rect, lanes: [usize; 2]) -> Self {
        let size = [area.width() / lanes[0] as f64, area.height() / lanes[1] as f64];
        Self { whole, area, lanes, size, density: size.map(f64::recip) }
    }

    /// Where a column starts, or with `axis` 1 a row.
    #[inline]
    fn side(&self, axis: usize, lane: usize) -> f64 {
        let Self { whole, area, .. } = self;
        match lane {
            0 => [whole.x0, whole.y0][axis],
            _ if lane == self.lanes[axis] => [whole.x1, whole.y1][axis],
            _ => [area.x0, area.y0][axis] + lane as f64 * self.size[axis],
        }
    }

    fn cell(&self, index: usize) -> Rect {
        let (column, row) = (index % self.lanes[0], index / self.lanes[0]);
        Rect::new(self.side(0, column), self.side(1, row), self.side(0, column + 1), self.side(1, row + 1))
    }

    /// Visits the cells that a capsule may reach, row by row.
    #[inline]
    fn cells_under(&self, capsule: Capsule, mut found: impl FnMut(usize)) {
        let lane =
            |v: f64, axis: usize| ((v * self.density[axis]) as i32).clamp(0, self.lanes[axis] as i32 - 1) as usize;
        let (column, row) = (|x: f64| lane(x - self.area.x0, 0), |y: f64| lane(y - self.area.y0, 1));
        let around = capsule.bounds();
        let (left, right, bottom, top) = (column(around.x0), column(around.x1), row(around.y0), row(around.y1));
        if left == right && bottom == top {
            return found(bottom * self.lanes[0] + left);
        }
        let Capsule { a, b, radius } = capsule;
        let slope = (b.x - a.x) / (b.y - a.y);
        for lane in bottom..=top {
            let (mut first, mut last) = (left, right);
            if slope.is_finite() {
                let (low, high) = (self.side(1, lane).max(around.y0), self.side(1, lane + 1).min(around.y1));
                let (p, q) = (a.x + (low - a.y - radius) * slope, a.x + (high - a.y + radius) * slope);
                let (p, q) = (p.min(q) - radius, p.max(q) + radius);
                if q < self.whole.x0 || p > self.whole.x1 {
                    continue;
                }
                (first, last) = (first.max(column(p)), last.min(column(q)));
            }
            (first..last + 1).for_each(|column| found(lane * self.lanes[0] + column));
        }
    }
}
