//! Which differences between two outlines of a stroke are faults, and which are only the slivers
//! between curves and their chords.

use std::f64::consts::{PI, SQRT_2};

use super::{Stroke, marks, trapezoids};
use crate::base::Result;
use crate::geometry::{Affine, Path, Point, Rect, Segment, Vec2, bounds_of, boxes_meet};
use crate::picture::{Cap, FillRule, Join, Pen};
use crate::region::offset::smooth_pieces;
use crate::region::{Boolean, Region};

/// One side of a comparison.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Side {
    Outline,
    Reference,
}

/// A place that only one side covers, by more than chords and rounding explain.
#[derive(Clone, Debug, PartialEq)]
pub struct Fault {
    /// The side that covers it.
    pub only_in: Side,
    /// A point inside it.
    pub at: Point,
    /// Its boundary, without any slivers that hang on to it.
    pub rings: Vec<Path>,
    /// In mm².
    pub area: f64,
}

impl Fault {
    pub fn bounds(&self) -> Rect {
        bounds_of(&self.rings).unwrap_or(Rect::from_points(self.at, self.at))
    }
}

/// How thick a difference may be, and still be explained by chords.
pub struct Allowance {
    /// A difference that holds no disc of this radius is a sliver anywhere.
    radius: f64,
    ends: Vec<CurveEnd>,
}

/// A stroker that works on chords sets a cap or a join square to a curve's last chord, and not to its
/// tangent. That turns the whole piece a little, and the sliver grows with the pen's width.
struct CurveEnd {
    /// Where the sliver may lie.
    zone: Path,
    bounds: Rect,
    /// The radius of the largest disc that its sliver can hold.
    radius: f64,
}

impl Allowance {
    /// For two sides that each follow the true edge of the stroke within `tolerance`.
    pub fn for_true_edges(tolerance: f64) -> Self {
        Self { radius: 2.0 * tolerance, ends: Vec::new() }
    }

    /// For a side that strokes chords within `tolerance` of the centre line.
    pub fn for_stroked_chords(strokes: &[Stroke], tolerance: f64) -> Result<Self> {
        let mut allowance = Self::for_true_edges(tolerance);
        for Stroke { paths, pen } in strokes {
            for dash in marks(paths, pen)? {
                let pieces: Vec<Segment> = dash.path.segments.iter().flat_map(smooth_pieces).collect();
                let count = pieces.len();
                for (index, piece) in pieces.iter().enumerate().filter(|(_, piece)| !piece.is_line()) {
                    let before = (index > 0 || dash.path.closed).then(|| &pieces[(index + count - 1) % count]);
                    let after = (index + 1 < count || dash.path.closed).then(|| &pieces[(index + 1) % count]);
                    allowance.add_end(piece, before.map(|before| before.tangent(1.0)), pen, tolerance);
                    allowance.add_end(&piece.reversed(), after.map(|after| -after.tangent(0.0)), pen, tolerance);
                }
            }
        }
        Ok(allowance)
    }

    /// Allows for the start of a curve. The path arrives there in the direction `arrival`, unless it ends there.
    fn add_end(&mut self, curve: &Segment, arrival: Option<Vec2>, pen: &Pen, tolerance: f64) {
        let (at, ahead, half_width) = (curve.start(), curve.tangent(0.0), pen.width / 2.0);
        let (tilt, chord) = greatest_tilt(curve, tolerance);
        // Where the pen reaches past the centre of the bend, the chords' stroke is not near the curve's.
        if 2.0 * tilt * half_width > chord {
            return;
        }
        let corner = arrival.filter(|arrival| (*arrival - ahead).length() > tilt);
        let is_square = arrival.is_none() && pen.cap == Cap::Square;
        let reach = match corner.map(|arrival| 2.0 / (arrival + ahead).length()) {
            Some(miter) if pen.join == Join::Miter && miter <= pen.miter_limit => miter * half_width,
            _ if is_square => SQRT_2 * half_width,
            _ => half_width,
        };
        let radius = self.radius + reach * tilt / 2.0;
        let zone = if corner.is_some() {
            Path::circle(at, reach * (1.0 + tilt) + radius)
        } else {
            let cap = Rect::new(if is_square { -half_width } else { 0.0 }, -half_width, 0.0, half_width);
            let placed = Affine::rotate(ahead.atan2()).then_translate(at.to_vec2());
            Path::rectangle(cap.inflate(2.0 * radius, 2.0 * radius)).transformed(placed)
        };
        self.ends.push(CurveEnd { bounds: zone.bounds().unwrap_or_default(), zone, radius });
    }

    /// The parts of what only the outline covers, and of what only the reference does, that are
    /// thicker than is allowed. The largest comes first.
    pub fn faults_in(&self, [only_outline, only_reference]: [&Region; 2]) -> Result<Vec<Fault>> {
        let mut faults = Vec::new();
        for (only_in, region) in [(Side::Outline, only_outline), (Side::Reference, only_reference)] {
            for part in region.parts().iter().filter(|part| !is_sliver(part, self.radius)) {
                let part = Region::from_parts(vec![part.clone()]);
                let core = part.inflate(-self.radius, Join::Round)?;
                if !self.explains(&part, &core)? {
                    faults.push(self.fault(only_in, &part, &core)?);
                }
            }
        }
        faults.sort_by(|a, b| b.area.total_cmp(&a.area));
        Ok(faults)
    }

    /// `core` is the part deflated by the radius that is allowed anywhere.
    fn explains(&self, part: &Region, core: &Region) -> Result<bool> {
        let Some(bounds) = core.extent() else { return Ok(true) };
        let near: Vec<&CurveEnd> = self.ends.iter().filter(|end| boxes_meet(bounds, end.bounds)).collect();
        let Some(radius) = near.iter().map(|end| end.radius).reduce(f64::max) else { return Ok(false) };
        if !part.inflate(-radius, Join::Round)?.is_empty() {
            return Ok(false);
        }
        let zones: Vec<Path> = near.iter().map(|end| end.zone.clone()).collect();
        Ok(core.combine(Boolean::Difference, &Region::fill(&zones, FillRule::NonZero)?)?.is_empty())
    }

    fn fault(&self, only_in: Side, part: &Region, core: &Region) -> Result<Fault> {
        let tiles = trapezoids::of_region(core, self.radius / 2.0).into_iter();
        let largest = tiles.max_by(|a, b| Path::polygon(a).area().total_cmp(&Path::polygon(b).area()));
        let at = match largest {
            Some([a, b, c, d]) => a.midpoint(c).midpoint(b.midpoint(d)),
            None => core.extent().unwrap_or_default().center(),
        };
        let thick = core.inflate(self.radius, Join::Miter)?;
        Ok(Fault { only_in, at, rings: thick.rings().cloned().collect(), area: part.area() })
    }
}

/// No less than the angle between a curve's first tangent and any first chord within `tolerance`, and
/// the length of the longest such chord.
fn greatest_tilt(curve: &Segment, tolerance: f64) -> (f64, f64) {
    /// Each chord that is tried is this much longer than the last, in the parameter.
    const GROWTH: f64 = 1.25;
    let (start, ahead) = (curve.start(), curve.tangent(0.0));
    let (mut t, mut greatest) = (1e-5_f64, 0.0_f64);
    while t < 1.0 {
        t = (t * GROWTH).min(1.0);
        let chord = curve.eval(t) - start;
        greatest = greatest.max(ahead.cross(chord).atan2(ahead.dot(chord)).abs());
        let strays = |share: f64| (curve.eval(t * share) - start).cross(chord).abs() > 2.0 * tolerance * chord.length();
        if [0.25, 0.5, 0.75].into_iter().any(strays) {
            break;
        }
    }
    (greatest, curve.eval(t).distance(start))
}

/// Whether a part plainly holds no disc: it is too small, or lies in a narrow strip along one of its own chords.
fn is_sliver(part: &[Path], radius: f64) -> bool {
    if part.iter().map(Path::area).sum::<f64>() < PI * radius * radius {
        return true;
    }
    let chords = part[0].segments.iter().map(|segment| segment.end() - segment.start());
    let longest = chords.max_by(|a, b| a.hypot2().total_cmp(&b.hypot2())).unwrap_or_default();
    let level = part[0].transformed(Affine::rotate(-longest.atan2()));
    level.bounds().is_none_or(|bounds| bounds.height() < 2.0 * radius)
}
