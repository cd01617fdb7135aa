//! Tries a few dozen capsules against each other, or against a point, several at a time.
//!
//! The sums are in `f32`, on vector instructions. Each capsule is widened by more than their
//! rounding: whatever meets is let through, and little else.

use wide::{CmpLe, f32x8};

use crate::geometry::{Capsule, Point, Rect};

const LANES: usize = 8;
/// Rounding moves a result by less than this share of the numbers that went into it.
const ROUNDING: f32 = 1.0 / (1 << 18) as f32;
/// Lengths outside these bounds cannot be squared in an `f32`.
const TINY: f32 = 1e-17;
const HUGE: f64 = 1e18;
/// A direction counts as moving at least this fast along each axis, so that dividing by its pace is safe.
const SLOWEST: f32 = 1e-12;

/// Capsules by their middles, directions and half lengths.
#[derive(Clone, Copy, Default)]
struct Block {
    x: f32x8,
    y: f32x8,
    ux: f32x8,
    uy: f32x8,
    half: f32x8,
    radius: f32x8,
}

/// The parts of some capsules that are in an area.
#[derive(Default)]
pub struct CapsuleFilter {
    origin: Point,
    blocks: Vec<Block>,
    count: usize,
}

impl Block {
    /// Turns the vectors from middle to end into directions, and cuts off what cannot reach a box.
    fn cut_to(&mut self, [x0, y0, x1, y1]: [f32; 4]) {
        let (dx, dy) = (self.ux + f32x8::splat(TINY).copysign(self.ux), self.uy);
        let half = (dx * dx + dy * dy).sqrt();
        let (ux, uy) = (dx / half, dy / half);
        let radius = self.radius + (self.x.abs() + self.y.abs() + half + self.radius) * ROUNDING + 4.0 * TINY;
        let within = |low: f32, high: f32, at: f32x8, pace: f32x8| {
            let slowness = 1.0 / pace.abs().fast_max(f32x8::splat(SLOWEST)).copysign(pace);
            let (p, q) = ((low - radius - at) * slowness, (high + radius - at) * slowness);
            (p.fast_min(q), p.fast_max(q))
        };
        let (along_x, along_y) = (within(x0, x1, self.x, ux), within(y0, y1, self.y, uy));
        let from = along_x.0.fast_max(along_y.0).fast_max(-half).fast_min(half);
        let to = along_x.1.fast_min(along_y.1).fast_min(half).fast_max(from);
        let middle = (from + to) * 0.5;
        *self = Self { x: self.x + ux * middle, y: self.y + uy * middle, ux, uy, half: to - middle, radius };
    }
}

impl CapsuleFilter {
    /// Takes other capsules, which are then known by their places in this order.
    pub fn load(&mut self, area: Rect, capsules: impl ExactSizeIterator<Item = Capsule>) {
        self.count = capsules.len();
        self.blocks.clear();
        self.blocks.resize(self.count.div_ceil(LANES), Block::default());
        for (index, Capsule { a, b, radius }) in capsules.enumerate() {
            if index == 0 {
                self.origin = Point::new(a.x.max(area.x0).min(area.x1), a.y.max(area.y0).min(area.y1));
            }
            let (block, i, half) = (&mut self.blocks[index / LANES], index % LANES, (b - a) * 0.5);
            let middle = a - self.origin + half;
            let fields = [&mut block.x, &mut block.y, &mut block.ux, &mut block.uy, &mut block.radius];
            for (field, value) in fields.into_iter().zip([middle.x, middle.y, half.x, half.y, radius]) {
                field.as_array_mut()[i] = value as f32;
            }
        }
        let Rect { x0, y0, x1, y1 } = area - self.origin.to_vec2();
        let sides = [x0, y0, x1, y1].map(|side| side.clamp(-HUGE, HUGE) as f32);
        self.blocks.iter_mut().for_each(|block| block.cut_to(sides));
    }

    /// Visits, in order, those of the first `count` capsules that may meet one in the area.
    #[inline]
    pub fn meeting(&self, index: usize, count: usize, found: impl FnMut(usize)) {
        let own = &self.blocks[index / LANES];
        let lane = |field: &f32x8| f32x8::splat(field.as_array_ref()[index % LANES]);
        let (x, y, ux, uy) = (lane(&own.x), lane(&own.y), lane(&own.ux), lane(&own.uy));
        let (half, radius) = (lane(&own.half), lane(&own.radius));
        // Two capsules are apart if that shows across either of them, or along the first.
        let meets = |b: &Block| {
            let (dx, dy, reach) = (b.x - x, b.y - y, b.radius + radius);
            let slant = (ux * b.uy - uy * b.ux).abs();
            (dx * uy - dy * ux).abs().cmp_le(b.half * slant + reach)
                & (dx * b.uy - dy * b.ux).abs().cmp_le(half * slant + reach)
                & (dx * ux + dy * uy).abs().cmp_le(half + b.half + reach)
        };
        self.sift(0, count, meets, found);
    }

    /// Visits, in order, the capsules that may hold a point of the area.
    #[inline]
    pub fn at(&self, p: Point, found: impl FnMut(usize)) {
        self.at_from(0, p, found);
    }

    /// The same, but may pass over the capsules before place `first`.
    #[inline]
    pub fn at_from(&self, first: usize, p: Point, found: impl FnMut(usize)) {
        let (x, y) = (f32x8::splat((p.x - self.origin.x) as f32), f32x8::splat((p.y - self.origin.y) as f32));
        let holds = |b: &Block| {
            let (dx, dy) = (b.x - x, b.y - y);
            (dx * b.uy - dy * b.ux).abs().cmp_le(b.radius) & (dx * b.ux + dy * b.uy).abs().cmp_le(b.half + b.radius)
        };
        self.sift(first / LANES, self.count, holds, found);
    }

    /// Visits those of the first `count` capsules that pass a test, starting at a block. The results of
    /// 64 are gathered as bits, so that only those that pass cost a branch.
    #[inline(always)]
    fn sift(&self, start: usize, count: usize, test: impl Fn(&Block) -> f32x8, mut found: impl FnMut(usize)) {
        for (first, blocks) in
            (start * LANES..).step_by(64).zip(self.blocks[start..count.div_ceil(LANES)].chunks(64 / LANES))
        {
            let mut bits = 0;
            for (index, block) in blocks.iter().enumerate() {
                bits |= (test(block).move_mask() as u64) << (index * LANES);
            }
            bits &= u64::MAX >> 64_usize.saturating_sub(count - first);
            while bits != 0 {
                found(first + bits.trailing_zeros() as usize);
                bits &= bits - 1;
            }
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn whatever_meets_in_the_area_is_let_through_at_any_scale() {
        let mut rng = fastrand::Rng::with_seed(1);
        let (mut filter, mut kept, mut pairs) = (CapsuleFilter::default(), 0, 0);
        for _ in 0..300 {
            let (scale, shift) = (2_f64.powi(rng.i32(-80..45)), rng.f64() * 1e3);
            let area = Rect::new(shift, 0.0, shift + 1.0, 1.0).scale_from_origin(scale);
            let mut capsules = Vec::new();
            // Each two in turn just touch at a point, and may be level, upright, long or of no length.
            let mut spots = Vec::new();
            for _ in 0..rng.usize(1..50) {
                let spot = Point::new(area.x0 + rng.f64() * scale, rng.f64() * scale);
                for _ in 0..2 {
                    let angle = [rng.f64() * 7.0, 0.0, std::f64::consts::FRAC_PI_2][rng.usize(..3)];
                    let along = kurbo::Vec2::from_angle(angle);
                    let (length, radius) = ([0.0, 0.01, 0.3, 1e3][rng.usize(..4)] * scale, rng.f64() * 1e-3 * scale);
                    let a = spot + along.turn_90() * radius - along * length * [0.0, rng.f64()][rng.usize(..2)];
                    capsules.push(Capsule { a, b: a + along * length, radius });
                }
                spots.push(spot);
            }
            filter.load(area, capsules.iter().copied());
            for (index, &spot) in spots.iter().enumerate() {
                let (mut rivals, mut holders) = (Vec::new(), Vec::new());
                filter.meeting(2 * index + 1, 2 * index + 1, |i| rivals.push(i));
                filter.at(spot, |i| holders.push(i));
                assert_eq!(rivals.last(), Some(&(2 * index)), "at a scale of {scale}");
                assert!(holders.contains(&(2 * index)) && holders.contains(&(2 * index + 1)), "at a scale of {scale}");
                if scale > 1e-9 {
                    (kept, pairs) = (kept + holders.len(), pairs + capsules.len());
                }
            }
        }
        assert!(kept < pairs / 10, "{kept} of {pairs} were let through");
    }
}
