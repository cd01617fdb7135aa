//! The lines of a hatch pattern.

use super::tags::Tags;
use crate::base::{Result, limits};
use crate::geometry::{Affine, Path, Point, Vec2, bounds_of, unit};
use crate::picture::{FillRule, Region};

/// The length of the line that stands for a dot, in millimetres: too long to be welded into a point.
const DOT: f64 = 0.05;
/// The most lines and crossings in one hatch. More would be a tint to the eye, and slow to edit.
const MOST_IN_ONE: f64 = 50_000.0;

/// How many more lines and crossings the hatches of a file may make.
pub struct Allowance(f64);

impl Default for Allowance {
    fn default() -> Self {
        Self(limits::HATCH_LINES.most as f64)
    }
}

/// Parallel lines, in the drawing's coordinates.
struct Family {
    /// Where the dashes of one line start.
    base: Point,
    /// Of length one.
    along: Vec2,
    /// From that start to the next line's.
    step: Vec2,
    /// Gaps are negative, and dots are zero. Empty for solid lines.
    dashes: Vec<f64>,
}

pub struct Pattern(Vec<Family>);

impl Pattern {
    /// A file has its patterns already turned and scaled. `plane` leads from the hatch to the drawing.
    pub fn of(tags: Tags<'_>, plane: Affine) -> Result<Self> {
        let turned = |v: Vec2| plane * v.to_point() - plane * Point::ZERO;
        let mut families = Vec::new();
        for line in tags.split(53) {
            let along = turned(Vec2::from_angle(line.number_or(53, 0.0)?.to_radians()));
            let family = Family {
                base: plane * Point::new(line.number_or(43, 0.0)?, line.number_or(44, 0.0)?),
                along: unit(along),
                step: turned(Vec2::new(line.number_or(45, 0.0)?, line.number_or(46, 0.0)?)),
                dashes: line.numbers(49)?.iter().map(|dash| dash * along.length()).collect(),
            };
            if family.spacing().is_normal() {
                families.push(family);
            }
        }
        Ok(Self(families))
    }

    pub fn is_empty(&self) -> bool {
        self.0.is_empty()
    }

    /// The share of the area that the lines cover, if they are `width` wide.
    pub fn tone(&self, width: f64) -> f64 {
        let clear = |family: &Family| 1.0 - (family.inked_share(width) * width / family.spacing().abs()).min(1.0);
        1.0 - self.0.iter().map(clear).product::<f64>()
    }

    /// Each dash inside the rings as a line of its own; `None` if there would be too many.
    pub fn lines(&self, rings: &[Path], allowance: &mut Allowance) -> Result<Option<Vec<Path>>> {
        let region = Region::fill(rings, FillRule::EvenOdd)?;
        let Some(bounds) = bounds_of(region.rings()) else { return Ok(Some(Vec::new())) };
        let corners = [(bounds.x0, bounds.y0), (bounds.x1, bounds.y0), (bounds.x1, bounds.y1), (bounds.x0, bounds.y1)];
        let corners = corners.map(Point::from);
        let count = self.estimate(region.rings().map(Path::area).sum(), &corners);
        if count.is_nan() || count > MOST_IN_ONE.min(allowance.0) {
            return Ok(None);
        }
        allowance.0 -= count;
        let mut lines = Vec::new();
        for family in &self.0 {
            let (starts, across): (Vec<Point>, Vec<Path>) = family.lines_across(&corners).unzip();
            for (start, pieces) in starts.into_iter().zip(region.clip_each(&across.iter().collect::<Vec<_>>())?) {
                for (from, to) in pieces.iter().filter_map(Path::ends) {
                    family.add_dashes(start, from, to, &mut lines);
                }
            }
            limits::POINTS.check(lines.len())?;
        }
        Ok(Some(lines))
    }

    /// About how many lines, dashes and crossings the pattern has in an area with this bounding box.
    fn estimate(&self, area: f64, corners: &[Point; 4]) -> f64 {
        // Comparing each family with each is work too.
        let mut count = (self.0.len() as f64).powi(2) / 100.0;
        if count > MOST_IN_ONE {
            return count;
        }
        let length_in_unit_area = |family: &Family| family.inked_share(0.0) / family.spacing().abs();
        for (index, family) in self.0.iter().enumerate() {
            let [first, last] = family.rows(corners);
            count += last - first + 1.0;
            if family.period() > 0.0 {
                let repeats = area / family.spacing().abs() / family.period() + last - first + 1.0;
                count += repeats * family.dashes.len() as f64 / 2.0;
            }
            for other in &self.0[..index] {
                let sine = family.along.cross(other.along).abs();
                count += area * sine * length_in_unit_area(family) * length_in_unit_area(other);
            }
        }
        count
    }
}

impl Family {
    /// From one line to the next, positive to the left.
    fn spacing(&self) -> f64 {
        self.along.cross(self.step)
    }

    fn period(&self) -> f64 {
        self.dashes.iter().map(|dash| dash.abs()).sum()
    }

    /// The share of a line that is drawn, where a dot is `width` long.
    fn inked_share(&self, width: f64) -> f64 {
        let drawn: f64 = self.dashes.iter().filter(|&&dash| dash >= 0.0).map(|dash| dash.max(width)).sum();
        if self.period() > 0.0 { (drawn / self.period()).min(1.0) } else { 1.0 }
    }

    /// The numbers of the first and the last line that meet a box.
    fn rows(&self, corners: &[Point; 4]) -> [f64; 2] {
        let [low, high] = extremes(corners.map(|corner| self.along.cross(corner - self.base) / self.spacing()));
        [low.ceil(), high.floor()]
    }

    /// Each line that meets a box: where its dashes start, and a stretch of it that spans the box.
    fn lines_across(&self, corners: &[Point; 4]) -> impl Iterator<Item = (Point, Path)> {
        let [first, last] = self.rows(corners);
        (0..(last - first + 1.0) as usize).map(move |row| {
            let start = self.base + self.step * (first + row as f64);
            let [from, to] = extremes(corners.map(|corner| self.along.dot(corner - start)));
            let margin = (to - from) / 10.0;
            (start, Path::polyline(&[start + self.along * (from - margin), start + self.along * (to + margin)]))
        })
    }

    /// Adds the dashes between two points of the line whose pattern begins at `start`.
    fn add_dashes(&self, start: Point, from: Point, to: Point, lines: &mut Vec<Path>) {
        let period = self.period();
        if period == 0.0 {
            return lines.push(Path::polyline(&[from, to]));
        }
        let (from, to) = if self.along.dot(to - from) < 0.0 { (to, from) } else { (from, to) };
        // Places are measured from `from`, so that they are small numbers however far away `start` is.
        let (length, mut place) = (from.distance(to), -self.along.dot(from - start).rem_euclid(period));
        let repeats = (((length - place) / period).ceil() as usize).min(MOST_IN_ONE as usize);
        for &dash in std::iter::repeat_n(&self.dashes, repeats).flatten() {
            let drawn = if dash == 0.0 { DOT.min(period / 4.0) } else { dash };
            let (near, far) = (place.max(0.0), (place + drawn).min(length));
            if far - near > 1e-6 * period {
                lines.push(Path::polyline(&[from.lerp(to, near / length), from.lerp(to, far / length)]));
            }
            place += dash.abs();
        }
    }
}

fn extremes(values: [f64; 4]) -> [f64; 2] {
    [values.into_iter().fold(f64::INFINITY, f64::min), values.into_iter().fold(f64::NEG_INFINITY, f64::max)]
}
