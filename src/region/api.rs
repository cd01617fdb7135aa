//! What other programs can do with a region.

use super::{Boolean, Region, WindingRule, winding_number};
use crate::base::{Error, Result};
use crate::geometry::{Path, Point, parse_path_data, write_path_data};
use crate::picture::{Color, FillRule};

fn point([x, y]: [f64; 2]) -> Point {
    Point::new(x, y)
}

impl Region {
    /// What some rings enclose under a fill rule. They may cross, repeat points or have no area.
    ///
    /// ```
    /// use mapsketch::{FillRule, Region};
    ///
    /// let bow_tie = Region::polygon(&[[[0.0, 0.0], [2.0, 2.0], [2.0, 0.0], [0.0, 2.0]]], FillRule::EvenOdd)?;
    /// assert_eq!(bow_tie.area(), 2.0);
    /// # Ok::<(), mapsketch::Error>(())
    /// ```
    ///
    /// # Errors
    /// Here and in every operation: if a coordinate is not a number or is beyond ±10¹⁵, or there
    /// are more than some millions of segments or crossings.
    pub fn polygon(rings: &[impl AsRef<[[f64; 2]]>], rule: FillRule) -> Result<Self> {
        let ring = |corners: &[[f64; 2]]| Path::polygon(&corners.iter().copied().map(point).collect::<Vec<_>>());
        Self::fill(&rings.iter().map(|corners| ring(corners.as_ref())).collect::<Vec<_>>(), rule)
    }

    /// A disc, bounded by a true circle.
    ///
    /// # Errors
    /// If the radius is negative.
    pub fn circle(center: [f64; 2], radius: f64) -> Result<Self> {
        if radius < 0.0 {
            return Err(Error::new(format!("a circle's radius cannot be negative, but is {radius}")));
        }
        Self::by_winding(&[Path::circle(point(center), radius)], WindingRule::SelfUnion)
    }

    /// What SVG path data encloses. Its coordinates are taken as they are, and its arcs stay arcs.
    ///
    /// ```
    /// use mapsketch::{FillRule, Region};
    ///
    /// let half_disc = Region::from_svg_path("M 1 0 A 1 1 0 0 1 -1 0 Z", FillRule::NonZero)?;
    /// assert!((half_disc.perimeter() - (2.0 + std::f64::consts::PI)).abs() < 1e-9);
    /// # Ok::<(), mapsketch::Error>(())
    /// ```
    ///
    /// # Errors
    /// If the data is malformed; the message gives the place.
    pub fn from_svg_path(data: &str, rule: FillRule) -> Result<Self> {
        Self::fill(&parse_path_data(data)?, rule)
    }

    /// The boundary as SVG path data, with true arcs and Béziers. It fills by either rule.
    pub fn to_svg_path(&self) -> String {
        let tolerance = self.extent().map_or(1.0, |extent| extent.size().max_side() * 1e-9);
        write_path_data(self.rings(), tolerance, |number| number.to_string())
    }

    /// The parts as polygons whose sides are within `tolerance` of the curves. Each is an outer
    /// ring, counter-clockwise, then its holes, clockwise. A ring repeats its first point, and
    /// neither crosses another nor touches itself.
    ///
    /// # Errors
    /// If `tolerance` is not above zero, or so fine that it takes millions of sides.
    pub fn to_polygons(&self, tolerance: f64) -> Result<Vec<Vec<Vec<[f64; 2]>>>> {
        if tolerance.is_nan() || tolerance <= 0.0 {
            return Err(Error::new(format!("the tolerance must be above zero, not {tolerance}")));
        }
        let ring = |points: Vec<Point>| points.into_iter().map(|p| [p.x, p.y]).collect();
        let polygons = self.clone().into_coverage(Color::BLACK).polygons(tolerance)?;
        Ok(polygons.into_iter().map(|(_, rings)| rings.into_iter().map(ring).collect()).collect())
    }

    /// The points in either region.
    pub fn union(&self, other: &Self) -> Result<Self> {
        self.combine(Boolean::Union, other)
    }

    /// The points in both regions.
    pub fn intersection(&self, other: &Self) -> Result<Self> {
        self.combine(Boolean::Intersection, other)
    }

    /// The points in this region and not in the other.
    ///
    /// ```
    /// use mapsketch::Region;
    ///
    /// let washer = Region::circle([0.0, 0.0], 5.0)?.difference(&Region::circle([0.0, 0.0], 2.0)?)?;
    /// assert!(washer.contains([3.0, 0.0]) && !washer.contains([1.0, 0.0]));
    /// # Ok::<(), mapsketch::Error>(())
    /// ```
    pub fn difference(&self, other: &Self) -> Result<Self> {
        self.combine(Boolean::Difference, other)
    }

    /// The points in just one of the regions.
    pub fn xor(&self, other: &Self) -> Result<Self> {
        self.combine(Boolean::Xor, other)
    }

    /// Whether the region has no points.
    pub fn is_empty(&self) -> bool {
        self.parts.is_empty()
    }

    /// Whether a point is inside. One on the boundary may count either way.
    pub fn contains(&self, p: [f64; 2]) -> bool {
        winding_number(self.rings(), point(p)) > 0
    }

    /// The area, of the true curves.
    pub fn area(&self) -> f64 {
        self.rings().fold(0.0, |sum, ring| sum + ring.area())
    }

    /// The length of the boundary, holes included.
    pub fn perimeter(&self) -> f64 {
        self.rings().fold(0.0, |sum, ring| sum + ring.length())
    }
}
