//! The curve that runs beside another at a fixed distance.

use crate::base::Result;
use crate::geometry::{Path, Segment};
use crate::picture::{Cap, FillRule, Join, Pen};
use crate::region::{Region, WindingRule};

use super::Offsetter;

/// The curves at `distance` from a path, without the loops that tight bends would make. A positive
/// distance is outside a closed path, and to the right of an open one.
pub fn parallel(path: &Path, distance: f64, join: Join, tolerance: f64) -> Result<Vec<Path>> {
    if path.closed {
        let inside = Region::fill(std::slice::from_ref(path), FillRule::NonZero)?;
        return Ok(inside.inflate_within(distance, join, tolerance)?.rings().cloned().collect());
    }
    let pen = Pen { width: 2.0 * distance.abs(), join, cap: Cap::Flat, ..Pen::default() };
    let rings = Offsetter::for_pen(&pen, tolerance).of_stroke(path, (1.0, 0.0).into());
    let band = Region::by_winding(&rings, WindingRule::SelfUnion)?;

    // The band has its inside on the left, so its right side runs with the path and its left side against it.
    let last = path.segments.len().saturating_sub(1);
    let is_wanted = |segment: &Segment| {
        let Some((index, t, _)) = path.nearest(segment.eval(0.5)) else { return false };
        let mut heading = path.segments[index].tangent(t);
        if t == 0.0 && index > 0 {
            heading += path.segments[index - 1].tangent(1.0);
        } else if t == 1.0 && index < last {
            heading += path.segments[index + 1].tangent(0.0);
        }
        // A cap is square to the path.
        segment.tangent(0.5).dot(heading) * distance.signum() > 1e-3
    };
    let mut sides = Vec::new();
    for ring in band.rings() {
        let mut marked: Vec<(bool, &Segment)> =
            ring.segments.iter().map(|segment| (is_wanted(segment), segment)).collect();
        let gap = marked.iter().position(|(is_wanted, _)| !is_wanted);
        marked.rotate_left(gap.unwrap_or(0));
        for run in marked.split(|(is_wanted, _)| !is_wanted).filter(|run| !run.is_empty()) {
            let side =
                Path { segments: run.iter().map(|&(_, segment)| segment.clone()).collect(), closed: gap.is_none() };
            sides.push(if distance < 0.0 { side.reversed() } else { side });
        }
    }
    Ok(sides)
}

#[cfg(test)]
mod tests {
    use std::f64::consts::PI;

    use super::*;
    use crate::geometry::parse_path_data;

    #[test]
    fn an_open_path_is_offset_to_one_side() {
        let path = &parse_path_data("M0 0H10V10").unwrap()[0];
        for (distance, join, length) in
            [(2.0, Join::Miter, 24.0), (2.0, Join::Round, 20.0 + PI), (-2.0, Join::Miter, 16.0)]
        {
            let [side] = &parallel(path, distance, join, 0.005).unwrap()[..] else { panic!("one curve") };
            assert!((side.length() - length).abs() < 1e-6 && !side.closed, "{side:?}");
            assert!(side.segments[0].start().distance((0.0, -distance).into()) < 1e-6);
        }
    }

    #[test]
    fn a_ring_grows_outwards_whichever_way_it_runs() {
        let ring = Path::circle((0.0, 0.0).into(), 10.0).reversed();
        assert!((parallel(&ring, 1.0, Join::Miter, 0.005).unwrap()[0].length() - 22.0 * PI).abs() < 1e-6);
        assert_eq!(parallel(&ring, -11.0, Join::Miter, 0.005).unwrap(), []);
    }
}
