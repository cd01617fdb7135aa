//! Snap rounding for formats that hold only whole numbers.

use super::noder;
use crate::base::Result;
use crate::geometry::Point;
use crate::kernel::grid::{Cell, Chord};

/// The polylines with their points rounded to whole numbers, and then bent so that they meet only at
/// points that they share. Coordinates must be under 2³⁰.
pub fn snap_to_integers(polylines: &[Vec<Point>]) -> Result<Vec<Vec<Point>>> {
    let cell = |p: Point| Cell { x: p.x.round() as i32, y: p.y.round() as i32 };
    let chords: Vec<Chord> = (polylines.iter().flat_map(|points| points.windows(2)))
        .map(|pair| Chord { a: cell(pair[0]), b: cell(pair[1]) })
        .collect();
    if chords.is_empty() {
        return Ok(vec![Vec::new(); polylines.len()]);
    }
    let noded = noder::node_stably(&chords, |_| false)?;
    let mut routes = noded.routes.iter();
    let bent = |points: &Vec<Point>| {
        let nodes = routes.by_ref().take(points.len().saturating_sub(1)).flatten();
        let mut bent: Vec<Point> = nodes.map(|&node| noded.cells[node as usize].point()).collect();
        bent.dedup();
        bent
    };
    Ok(polylines.iter().map(bent).collect())
}
