//! Unites the shapes in a file, one line of SVG path data each, with linesweeper.
//! Prints the best time of so many runs in milliseconds, and the area.

use std::time::Instant;

use kurbo::{BezPath, Shape};
use linesweeper::topology::Topology;

/// The accuracy that linesweeper's own `binary_op` picks for coordinates of this size.
const ACCURACY: f64 = 1e-6;

fn main() {
    let [_, file, runs] = <[String; 3]>::try_from(std::env::args().collect::<Vec<_>>()).expect("usage: FILE RUNS");
    // The outer rings of all shapes run the same way, so their union is one path filled by the non-zero rule.
    let all = BezPath::from_svg(&std::fs::read_to_string(file).expect("the file is there")).expect("it is path data");
    let run = |_| {
        let start = Instant::now();
        let contours =
            Topology::from_path(&all, ACCURACY).expect("the rings are closed").contours(|&winding| winding != 0);
        let taken = start.elapsed().as_secs_f64() * 1e3;
        (taken, contours.contours().map(|contour| contour.path.area()).sum::<f64>().abs())
    };
    let runs: u32 = runs.parse().expect("RUNS is a number");
    let (taken, area) = (0..runs).map(run).min_by(|p, q| p.0.total_cmp(&q.0)).expect("there is a run");
    println!("{taken} {area}");
}
