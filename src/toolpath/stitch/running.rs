//! Running stitch: along thin lines, and wherever the needle only travels.

use rustc_hash::FxHashMap;

use super::walk::{Step, walks};
use crate::base::Result;
use crate::geometry::{Path, Point, spot};
use crate::region::contours::Network;
use crate::toolpath::polygon::{simplified, steps};

/// How far stitches that show may stray from their line, and how long they may be, in millimetres.
const SHOWN: (f64, f64) = (0.12, 2.5);
/// The same for stitches that will be covered.
const HIDDEN: (f64, f64) = (0.25, 3.0);
/// Lines that are shorter than this together would be only a knot.
const SHORTEST_LINE: f64 = 1.0;

/// Sews along a line that shows.
pub fn draw(line: &[Point], run: &mut Vec<Point>) {
    follow(line, SHOWN, run);
}

/// Sews along a line that will be covered.
pub fn travel(line: &[Point], run: &mut Vec<Point>) {
    follow(line, HIDDEN, run);
}

fn follow(line: &[Point], (stray, longest): (f64, f64), run: &mut Vec<Point>) {
    for corner in simplified(line, stray) {
        run.extend(steps(run.last().copied().unwrap_or(corner), corner, longest));
    }
}

/// A run for each set of lines that meet, which goes along each line and back. Also returns the places
/// of the lines that are too short to sew.
pub fn along_lines(paths: &[&Path]) -> Result<(Vec<Vec<Point>>, Vec<Point>)> {
    let edges = Network::weld(paths)?.edges;
    let mut vertices = FxHashMap::default();
    let mut vertex = |p: Point| {
        let next = vertices.len();
        *vertices.entry(spot(p)).or_insert(next)
    };
    let ends: Vec<[usize; 2]> = edges.iter().map(|edge| [vertex(edge.start()), vertex(edge.end())]).collect();
    let (mut runs, mut too_short) = (Vec::new(), Vec::new());
    for walk in walks(&ends, vertices.len(), 0..vertices.len()) {
        let mut line = Vec::new();
        for step in walk {
            let (edge, is_forward) = match step {
                Step::Out(way) => (&edges[way.edge], way.is_forward),
                Step::Back(way) => (&edges[way.edge], !way.is_forward),
                Step::Leave(_) => continue,
            };
            line.extend(Path::from(if is_forward { edge.clone() } else { edge.reversed() }).flatten(SHOWN.0 / 4.0));
        }
        if Path::polyline(&line).length() < 2.0 * SHORTEST_LINE {
            too_short.extend(line.first());
        } else {
            let mut run = Vec::new();
            draw(&line, &mut run);
            runs.push(run);
        }
    }
    Ok((runs, too_short))
}
