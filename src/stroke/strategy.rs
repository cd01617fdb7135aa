//! Three orders in which to unite a raw outline. They give the same region.

use super::{Stroke, marks, raw_outline};
use crate::base::{Result, progress};
use crate::geometry::{Path, Point, bounds_of, boxes_meet};
use crate::region::offset::Offsetter;
use crate::region::{Boolean, Region, WindingRule};

/// Divide and conquer cuts long subpaths so that the whole has about this many runs.
const RUNS: usize = 16;

/// The fewest segments in such a run.
const SHORTEST_RUN: usize = 3;

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, clap::ValueEnum)]
pub enum Strategy {
    /// Linear selection: one raw outline along each subpath, all united at once
    #[default]
    Linear,
    /// Divide and conquer: each subpath or run on its own, then merged in pairs where their boxes meet
    Divide,
    /// Page partition: each quarter of the page on its own, then merged
    Partition,
}

impl Strategy {
    /// What the strokes cover together.
    pub fn outline(self, strokes: &[Stroke], tolerance: f64) -> Result<Region> {
        progress::stage("outlining")?;
        let paths = || strokes.iter().flat_map(|stroke| &stroke.paths);
        let groups = match self {
            Self::Linear => {
                let mut rings = Vec::new();
                for stroke in strokes {
                    rings.extend(raw_outline(&stroke.paths, &stroke.pen, tolerance)?);
                }
                vec![rings]
            }
            Self::Divide => {
                let run = (paths().map(|path| path.segments.len()).sum::<usize>() / RUNS).max(SHORTEST_RUN);
                runs(strokes, tolerance, |leg, _| leg / run)?.into_iter().map(|(_, rings)| rings).collect()
            }
            Self::Partition => {
                let middle = bounds_of(paths()).unwrap_or_default().center();
                let quarter = |_, p: Point| 2 * usize::from(p.y > middle.y) + usize::from(p.x > middle.x);
                let mut quarters = vec![Vec::new(); 4];
                for (quarter, rings) in runs(strokes, tolerance, quarter)? {
                    quarters[quarter].extend(rings);
                }
                quarters
            }
        };
        unite(&groups)
    }
}

/// The raw outlines of the runs that `label` tells apart.
fn runs(strokes: &[Stroke], tolerance: f64, label: impl Fn(usize, Point) -> usize) -> Result<Vec<(usize, Vec<Path>)>> {
    let mut runs = Vec::new();
    for Stroke { paths, pen } in strokes {
        let offsetter = Offsetter::for_pen(pen, tolerance);
        runs.extend(marks(paths, pen)?.iter().flat_map(|dash| offsetter.of_runs(&dash.path, dash.facing, &label)));
    }
    Ok(runs)
}

fn unite(groups: &[Vec<Path>]) -> Result<Region> {
    match groups {
        [] => Ok(Region::default()),
        [rings] => Region::by_winding(rings, WindingRule::SelfUnion),
        _ => {
            let (left, right) = groups.split_at(groups.len() / 2);
            let (left, right) = rayon::join(|| unite(left), || unite(right));
            merge(&left?, &right?)
        }
    }
}

/// The union, in which only the parts that reach the other region's box take part.
fn merge(a: &Region, b: &Region) -> Result<Region> {
    let mut parts = Vec::new();
    let [near_a, near_b] = [(a, b), (b, a)].map(|(region, other)| {
        let reach = other.extent();
        let is_near = |part: &Vec<Path>| part[0].bounds().zip(reach).is_some_and(|(a, b)| boxes_meet(a, b));
        let (near, far): (Vec<_>, Vec<_>) = region.parts().iter().cloned().partition(is_near);
        parts.extend(far);
        near
    });
    if near_a.is_empty() || near_b.is_empty() {
        parts.extend(near_a.into_iter().chain(near_b));
    } else {
        let united = Region::from_parts(near_a).combine(Boolean::Union, &Region::from_parts(near_b))?;
        parts.extend_from_slice(united.parts());
    }
    Ok(Region::from_parts(parts))
}
