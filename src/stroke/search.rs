//! Looks for a stroke on which two strokers disagree, and makes it as simple as it can be.

use fastrand::Rng;

use super::{Stroke, nodes};
use crate::base::{Result, progress};
use crate::geometry::{Path, Point};
use crate::picture::Pen;

/// One or two polylines on a small grid, where repeats, reversals and overlaps are common, and a pen
/// like `like` that is often wider than they are long.
pub fn random_stroke(rng: &mut Rng, like: &Pen) -> Stroke {
    let step = [1.0, 3.0, 10.0][rng.usize(..3)];
    let width = [1.0, 4.0, 12.0][rng.usize(..3)];
    let subpaths = rng.usize(1..=2);
    let mut polyline = |_| {
        let count = rng.usize(2..=8);
        let points: Vec<Point> =
            (0..count).map(|_| Point::new(step * f64::from(rng.u8(..5)), step * f64::from(rng.u8(..5)))).collect();
        if rng.u8(..4) == 0 { Path::polygon(&points) } else { Path::polyline(&points) }
    };
    Stroke { paths: (0..subpaths).map(&mut polyline).collect(), pen: Pen { width, ..like.clone() } }
}

/// The first of so many random strokes that `fails`, shrunk until no simpler one does.
pub fn find(seed: u64, tries: usize, like: &Pen, fails: impl Fn(&Stroke) -> Result<bool>) -> Result<Option<Stroke>> {
    let mut rng = Rng::with_seed(seed);
    for _ in 0..tries {
        progress::stage("trying random polylines")?;
        let stroke = random_stroke(&mut rng, like);
        if fails(&stroke)? {
            return shrink(stroke, fails).map(Some);
        }
    }
    Ok(None)
}

fn shrink(mut stroke: Stroke, fails: impl Fn(&Stroke) -> Result<bool>) -> Result<Stroke> {
    'shrunk: loop {
        for candidate in simpler(&stroke) {
            progress::stage("shrinking the case")?;
            if fails(&candidate)? {
                stroke = candidate;
                continue 'shrunk;
            }
        }
        return Ok(stroke);
    }
}

/// Each stroke that is one step simpler, the boldest steps first.
fn simpler(stroke: &Stroke) -> Vec<Stroke> {
    let mut found = Vec::new();
    let mut change = |change: &dyn Fn(&mut Stroke)| {
        let mut changed = stroke.clone();
        change(&mut changed);
        changed.paths.retain(|path| !path.segments.is_empty());
        if changed != *stroke {
            found.push(changed);
        }
    };
    change(&|stroke| stroke.pen.dashes.clear());
    for (i, path) in stroke.paths.iter().enumerate() {
        change(&|stroke| stroke.paths[i].segments.clear());
        change(&|stroke| stroke.paths[i].closed = false);
        for node in 0..nodes::all(path).len() {
            change(&|stroke| nodes::remove(&mut stroke.paths[i], node));
        }
    }
    found
}
