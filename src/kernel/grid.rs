//! The integer grid, and the exact predicates on it.
//!
//! Bit budget: |coordinate| < 2^30, so |difference| < 2^31, |product| < 2^62, and the sum or
//! difference of two products fits an `i64`.

use std::cmp::Ordering;

use crate::geometry::{Point, Rect};

/// The square of side one about an integer point, with its left and lower sides.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub struct Cell {
    pub x: i32,
    pub y: i32,
}

/// How far from the origin content may lie, in steps. The rest, up to 2^30, is a margin for welds.
const ROOM: f64 = ((1 << 30) - (1 << 24)) as f64;
/// The share of the room that content may fill at first. The rest lets the origin be rounded.
const FILL: f64 = 0.98;
/// The origin is a multiple of so many steps, so that round numbers stay on the centres of cells.
const ORIGIN_STEPS: f64 = 1024.0;
/// A step is at least so many times the spacing of `f64`, so that a cell holds points of its own.
const SPACINGS: f64 = 4.0;
/// The least step: a product of four such lengths is still far from underflow.
const FINEST: f64 = 1e-60;
/// No grid is so coarse, since content within the limit for coordinates needs a step of 2^22 at most.
const COARSEST: f64 = 1e9;

/// The step is a power of two and the origin a multiple of it, so every cell's centre is an exact `f64`.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Grid {
    pub origin: Point,
    pub step: f64,
}

impl Grid {
    /// The finest grid that holds `content`, and all within `room` of its centre.
    pub fn fit(content: Rect, room: f64) -> Self {
        let reach = (content.size().max_side() / 2.0).max(room);
        let farthest = [content.x0, content.y0, content.x1, content.y1].into_iter().fold(0.0, |m, v| v.abs().max(m));
        let least = (reach / (FILL * ROOM)).max(SPACINGS * f64::EPSILON * farthest).max(FINEST);
        let step = 2_f64.powi(least.log2().ceil() as i32);
        let coarse = step * ORIGIN_STEPS;
        Self { origin: ((content.center().to_vec2() / coarse).round() * coarse).to_point(), step }
    }

    /// Whether these numbers, which came from a file, are those of a grid.
    pub fn is_sound(&self) -> bool {
        let cells = self.origin.to_vec2() / self.step;
        (FINEST / 10.0..COARSEST).contains(&self.step)
            // A power of two has no bits in its mantissa.
            && self.step.to_bits().trailing_zeros() >= 52
            && cells == cells.round()
            && cells.x.abs().max(cells.y.abs()) < 2_f64.powi(51)
    }

    /// How far from its origin the grid holds content.
    pub fn room(&self) -> f64 {
        ROOM * self.step
    }

    pub fn holds(&self, area: Rect) -> bool {
        Rect::from_points(self.origin, self.origin).inflate(self.room(), self.room()).contains_rect(area)
    }

    /// A point in steps from the origin.
    #[inline]
    pub fn local(&self, p: Point) -> Point {
        ((p - self.origin) * self.step.recip()).to_point()
    }

    pub fn local_box(&self, area: Rect) -> Rect {
        let (low, high) = (self.local(Point::new(area.x0, area.y0)), self.local(Point::new(area.x1, area.y1)));
        Rect::new(low.x, low.y, high.x, high.y)
    }

    /// The cell that holds a point, or the nearest one if the point is beyond the grid.
    #[inline]
    pub fn cell(&self, p: Point) -> Cell {
        let Point { x, y } = self.local(p);
        // Shifted to be positive, where a cast rounds down.
        let round = |v: f64| ((v + (0.5 + (1 << 30) as f64)) as i32).max(1) - (1 << 30);
        Cell { x: round(x), y: round(y) }
    }

    #[inline]
    pub fn center(&self, cell: Cell) -> Point {
        self.origin + cell.point().to_vec2() * self.step
    }
}

impl Cell {
    #[inline]
    pub fn point(self) -> Point {
        Point::new(f64::from(self.x), f64::from(self.y))
    }

    #[inline]
    pub fn minus(self, other: Self) -> (i64, i64) {
        (i64::from(self.x) - i64::from(other.x), i64::from(self.y) - i64::from(other.y))
    }

    /// The greater of the distances along x and y.
    #[inline]
    pub fn steps_to(self, other: Self) -> i64 {
        let (dx, dy) = self.minus(other);
        dx.abs().max(dy.abs())
    }
}

/// Twice the area of a triangle: positive if `c` is left of the line from `a` to `b`.
#[inline]
pub fn orient(a: Cell, b: Cell, c: Cell) -> i64 {
    let (u, v) = (b.minus(a), c.minus(a));
    u.0 * v.1 - u.1 * v.0
}

/// Orders the directions from `center` to two other cells counter-clockwise, starting along x.
#[inline]
pub fn by_angle(center: Cell, a: Cell, b: Cell) -> Ordering {
    let is_lower = |p: Cell| (p.y, p.x) < (center.y, center.x);
    is_lower(a).cmp(&is_lower(b)).then_with(|| 0.cmp(&orient(center, a, b)))
}

/// Sorts some headings [`by_angle`], and those that are equal by their numbers.
#[inline]
pub fn sort_fan<Id: Copy + Ord>(center: Cell, fan: &mut [(Cell, Id)]) {
    // Nearly all fans are of four. Counting the headings before each takes no branch that is hard to guess.
    let Ok(four) = <[(Cell, Id); 4]>::try_from(&*fan) else {
        return fan.sort_unstable_by(|p, q| by_angle(center, p.0, q.0).then(p.1.cmp(&q.1)));
    };
    let ways = four.map(|(heading, _)| heading.minus(center));
    let is_lower = ways.map(|(dx, dy)| (dy < 0) | ((dy == 0) & (dx < 0)));
    let mut ranks = [0; 4];
    for (i, j) in [(0, 1), (0, 2), (0, 3), (1, 2), (1, 3), (2, 3)] {
        let turn = ways[i].0 * ways[j].1 - ways[i].1 * ways[j].0;
        let is_first = (turn > 0) | ((turn == 0) & (four[i].1 < four[j].1));
        let is_before = (!is_lower[i] & is_lower[j]) | ((is_lower[i] == is_lower[j]) & is_first);
        ranks[j] += usize::from(is_before);
        ranks[i] += usize::from(!is_before);
    }
    ranks.into_iter().zip(four).for_each(|(rank, heading)| fan[rank] = heading);
}

/// A straight piece between the centres of two cells.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, PartialOrd, Ord)]
pub struct Chord {
    pub a: Cell,
    pub b: Cell,
}

impl Chord {
    /// Twice the area swept from the origin. A ring's wrapping sum is exact, since its area fits.
    #[inline]
    pub fn swept(self) -> i64 {
        orient(Cell::default(), self.a, self.b)
    }

    /// Grows with a cell's place along the chord.
    #[inline]
    pub fn progress(self, cell: Cell) -> i64 {
        let (u, v) = (self.b.minus(self.a), cell.minus(self.a));
        u.0 * v.0 + u.1 * v.1
    }

    /// Whether a cell's centre is abreast of the chord, and within so many steps of it. The squares
    /// are under 2^126, for a few steps.
    pub fn is_beside(self, cell: Cell, steps: i64) -> bool {
        let (squared_length, side) = (self.progress(self.b), i128::from(orient(self.a, self.b, cell)));
        (1..squared_length).contains(&self.progress(cell))
            && side * side <= i128::from(steps * steps) * i128::from(squared_length)
    }

    /// Whether the chord has a point in a cell.
    #[inline]
    pub fn passes(self, cell: Cell) -> bool {
        let Self { a, b } = self;
        if cell.x < a.x.min(b.x) || cell.x > a.x.max(b.x) || cell.y < a.y.min(b.y) || cell.y > a.y.max(b.y) {
            return false;
        }
        let ((dx, dy), side) = (b.minus(a), orient(a, b, cell));
        match side.abs().saturating_mul(2).cmp(&(dx.abs() + dy.abs())) {
            Ordering::Less => true,
            // It touches a corner, and only the lower left one belongs to the cell.
            Ordering::Equal => a == b || ((dx < 0) != (dy < 0) && (side > 0) == (dx > 0)),
            Ordering::Greater => false,
        }
    }

    /// The cell in which two chords cross, each passing strictly between the other's ends.
    #[inline]
    pub fn crossing(self, other: Self) -> Option<Cell> {
        let apart = |p: i64, q: i64| (p ^ q < 0) & (p != 0) & (q != 0);
        let (near, far) = (orient(other.a, other.b, self.a), orient(other.a, other.b, self.b));
        if !(apart(near, far) & apart(orient(self.a, self.b, other.a), orient(self.a, self.b, other.b))) {
            return None;
        }
        let (share, (dx, dy)) = (near as f64 / (near as f64 - far as f64), self.b.minus(self.a));
        let round = |start: i32, run: i64| {
            // The estimate is within 2^-18 of a step. Closer to a cell's side than that, the exact
            // quotient decides: its terms are under 2^31 × 2^64 × 4.
            let estimate = run as f64 * share + (0.5 + (1_i64 << 31) as f64);
            let whole = estimate as i64;
            if (estimate - whole as f64 - 0.5).abs() < 0.4999 {
                return (i64::from(start) + whole - (1 << 31)) as i32;
            }
            let (above, below) = (i128::from(near).abs(), (i128::from(near) - i128::from(far)).abs());
            (i128::from(start) + (2 * i128::from(run) * above + below).div_euclid(2 * below)) as i32
        };
        Some(Cell { x: round(self.a.x, dx), y: round(self.a.y, dy) })
    }

    /// +1 if the chord goes down through the ray that runs left from just above `p`, −1 if up.
    #[inline]
    pub fn winding_number(self, p: Cell) -> i32 {
        match (self.a.y <= p.y, self.b.y <= p.y) {
            (false, true) => i32::from(orient(self.b, self.a, p) < 0),
            (true, false) => -i32::from(orient(self.a, self.b, p) < 0),
            _ => 0,
        }
    }

    /// Of two chords that cross one such ray and not each other, whether this one is the farther right.
    pub fn is_right_of(self, other: Self) -> bool {
        let upwards = |c: Self| if c.a.y < c.b.y { c } else { Self { a: c.b, b: c.a } };
        let (p, q) = (upwards(self), upwards(other));
        let side = |line: Self, ends: Self| match orient(line.a, line.b, ends.a) {
            0 => orient(line.a, line.b, ends.b),
            side => side,
        };
        if p.a.y >= q.a.y { side(q, p) < 0 } else { side(p, q) > 0 }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn fans_of_four_are_sorted_as_any_other() {
        let mut rng = fastrand::Rng::with_seed(1);
        for _ in 0..2000 {
            let reach = [2, (1 << 30) - 1][rng.usize(..2)];
            let mut cell = || Cell { x: rng.i32(-reach..=reach), y: rng.i32(-reach..=reach) };
            let (center, mut fan) = (cell(), [2_u32, 0, 3, 1].map(|number| (cell(), number)));
            if fan.iter().all(|spoke| spoke.0 != center) {
                sort_fan(center, &mut fan);
                assert!(fan.is_sorted_by(|p, q| by_angle(center, p.0, q.0).then(p.1.cmp(&q.1)).is_lt()), "{fan:?}");
            }
        }
    }
}
