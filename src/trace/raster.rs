//! A rectangle of values, one for each pixel.

use std::ops::{Add, Index, IndexMut, Mul, Sub};

use crate::geometry::{Point, Vec2};

/// A pixel's column and row, or a step between pixels. Rows run downwards, and pixel (0, 0) is the
/// square from the point (0, 0) to (1, 1).
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct Pixel(pub i32, pub i32);

/// The steps to the four neighbours across a side: right, down, left, up.
pub const SIDES: [Pixel; 4] = [Pixel(1, 0), Pixel(0, 1), Pixel(-1, 0), Pixel(0, -1)];
/// The steps to all eight neighbours, in turn from the right. The even ones are the [`SIDES`].
pub const AROUND: [Pixel; 8] =
    [Pixel(1, 0), Pixel(1, 1), Pixel(0, 1), Pixel(-1, 1), Pixel(-1, 0), Pixel(-1, -1), Pixel(0, -1), Pixel(1, -1)];

impl Pixel {
    pub fn holding(point: Point) -> Self {
        Self(point.x.floor() as i32, point.y.floor() as i32)
    }

    pub fn to_vec2(self) -> Vec2 {
        Vec2::new(self.0.into(), self.1.into())
    }

    pub fn center(self) -> Point {
        Point::new(0.5, 0.5) + self.to_vec2()
    }

    /// The square of pixels up to `reach` columns and rows away.
    pub fn window(self, reach: i32) -> impl Iterator<Item = Pixel> {
        (-reach..=reach).flat_map(move |y| (-reach..=reach).map(move |x| self + Pixel(x, y)))
    }
}

impl Add for Pixel {
    type Output = Self;
    fn add(self, step: Self) -> Self {
        Self(self.0 + step.0, self.1 + step.1)
    }
}

impl Sub for Pixel {
    type Output = Self;
    fn sub(self, other: Self) -> Self {
        Self(self.0 - other.0, self.1 - other.1)
    }
}

impl Mul<i32> for Pixel {
    type Output = Self;
    fn mul(self, times: i32) -> Self {
        Self(self.0 * times, self.1 * times)
    }
}

/// At least one pixel wide and high.
#[derive(Clone, Debug, PartialEq)]
pub struct Raster<T> {
    pub width: i32,
    pub height: i32,
    /// Row by row.
    pub cells: Vec<T>,
}

impl<T: Copy> Raster<T> {
    pub fn from_fn(width: i32, height: i32, mut value: impl FnMut(Pixel) -> T) -> Self {
        let mut cells = Vec::with_capacity(width as usize * height as usize);
        for y in 0..height {
            cells.extend((0..width).map(|x| value(Pixel(x, y))));
        }
        Self { width, height, cells }
    }

    /// Another of the same size, with one value throughout.
    pub fn filled<U: Copy>(&self, value: U) -> Raster<U> {
        Raster { width: self.width, height: self.height, cells: vec![value; self.cells.len()] }
    }

    pub fn map<U>(&self, change: impl FnMut(T) -> U) -> Raster<U> {
        Raster { width: self.width, height: self.height, cells: self.cells.iter().copied().map(change).collect() }
    }

    /// Every pixel, row by row.
    pub fn pixels(&self) -> impl DoubleEndedIterator<Item = Pixel> + use<T> {
        let width = self.width;
        (0..self.height).flat_map(move |y| (0..width).map(move |x| Pixel(x, y)))
    }

    #[inline]
    pub fn contains(&self, Pixel(x, y): Pixel) -> bool {
        (x as u32) < self.width as u32 && (y as u32) < self.height as u32
    }

    #[inline]
    pub fn get(&self, pixel: Pixel) -> Option<T> {
        self.contains(pixel).then(|| self[pixel])
    }

    /// The value at the nearest pixel that there is.
    #[inline]
    pub fn clamped(&self, Pixel(x, y): Pixel) -> T {
        self[Pixel(x.clamp(0, self.width - 1), y.clamp(0, self.height - 1))]
    }

    /// Visits each connected set of pixels that have one value, and are neighbours by the given steps.
    /// Pixels whose value is not `wanted` are passed over.
    pub fn components(&self, steps: &[Pixel], wanted: impl Fn(T) -> bool, mut visit: impl FnMut(&[Pixel]))
    where
        T: PartialEq,
    {
        let mut is_seen = self.map(|value| !wanted(value));
        let mut members = Vec::new();
        for seed in self.pixels() {
            if std::mem::replace(&mut is_seen[seed], true) {
                continue;
            }
            members.clear();
            members.push(seed);
            let mut next = 0;
            while let Some(&member) = members.get(next) {
                for neighbour in steps.iter().map(|&step| member + step) {
                    if self.get(neighbour) == Some(self[seed]) && !std::mem::replace(&mut is_seen[neighbour], true) {
                        members.push(neighbour);
                    }
                }
                next += 1;
            }
            visit(&members);
        }
    }
}

impl<T: Copy + Into<f64>> Raster<T> {
    /// The value at a point, interpolated between the centres of the four pixels around it.
    pub fn bilinear(&self, point: Point) -> f64 {
        let corner = Pixel::holding(point - Vec2::new(0.5, 0.5));
        let Vec2 { x, y } = point - corner.center();
        let at = |right: i32, down: i32| self.clamped(corner + Pixel(right, down)).into();
        (at(0, 0) * (1.0 - x) + at(1, 0) * x) * (1.0 - y) + (at(0, 1) * (1.0 - x) + at(1, 1) * x) * y
    }
}

impl<T> Index<Pixel> for Raster<T> {
    type Output = T;
    #[inline]
    fn index(&self, Pixel(x, y): Pixel) -> &T {
        &self.cells[y as usize * self.width as usize + x as usize]
    }
}

impl<T> IndexMut<Pixel> for Raster<T> {
    #[inline]
    fn index_mut(&mut self, Pixel(x, y): Pixel) -> &mut T {
        &mut self.cells[y as usize * self.width as usize + x as usize]
    }
}

/// The value that a `share` of the values lie below, if there are any. Reorders them.
pub fn quantile<T: Copy + PartialOrd>(values: &mut [T], share: f64) -> Option<T> {
    let place = (values.len().checked_sub(1)? as f64 * share).round() as usize;
    Some(*values.select_nth_unstable_by(place, |a, b| a.partial_cmp(b).unwrap_or(std::cmp::Ordering::Equal)).1)
}
