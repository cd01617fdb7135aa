//! Painted regions on a file's grid, with contours that are still simple.
//!
//! Rounding each point by itself makes contours that are close cross or run along each other. So the
//! borders are thinned, snap-rounded together as polylines, and traced again. A format with curves
//! then gets a cubic back wherever its chords came through whole and it crosses nothing.
//!
//! Lengths here are in the file's units, with y up.

use indexmap::IndexMap;
use rustc_hash::FxHashMap;

use super::borders::Borders;
use super::thinning::thinned;
use crate::base::{Result, progress};
use crate::geometry::{CubicBez, Path, Point, Segment, Spot, spot};
use crate::kernel::snap_to_integers;
use crate::picture::{Color, Shape, Soundness, polygons};
use crate::region::check::DesignRules;

/// After this many rounds of taking out the cubics at fault, a colour that is still malformed loses them all.
const MOST_ROUNDS: usize = 8;

/// The connected parts of one colour: each an outer ring and its holes. They touch only at points.
pub struct Mask {
    pub color: Color,
    pub parts: Vec<Vec<Path>>,
}

/// Says whether a run of curves is to be written as so many cubics, rather than as so many chords.
pub type CurvePolicy = fn(usize, usize) -> bool;

/// `regions` must not overlap. The colours come in order of first use.
pub fn on_grid(regions: &[Shape], tolerance: f64, keeps_cubics: CurvePolicy) -> Result<Vec<Mask>> {
    progress::stage("rounding the contours")?;
    let borders = Borders::of(&regions.iter().flat_map(|region| &region.paths).collect::<Vec<_>>());
    let mut cubics = Cubics::default();
    let polylines: Vec<_> =
        borders.paths.iter().map(|border| polyline(border, tolerance, keeps_cubics, &mut cubics)).collect();
    let polylines = snap_to_integers(&polylines)?;

    let mut rings = borders.rings.iter().map(|sides| {
        let mut points = Vec::new();
        for side in sides {
            let start = points.len();
            points.extend(&polylines[side.border]);
            if side.is_reversed {
                points[start..].reverse();
            }
        }
        points.dedup();
        Path::polygon(&points)
    });
    let mut by_color = IndexMap::<Color, Vec<Path>>::new();
    for region in regions {
        by_color.entry(region.color()).or_default().extend(rings.by_ref().take(region.paths.len()));
    }
    let shapes: Vec<Shape> = by_color.into_iter().map(|(color, rings)| Shape::filled(rings, color)).collect();
    let mut traced = IndexMap::<Color, Vec<Vec<Vec<Point>>>>::new();
    for (color, part) in polygons(&shapes.iter().collect::<Vec<_>>(), Soundness::Disjoint, tolerance)? {
        let corners = |ring: Vec<Point>| ring[1..].iter().map(|p| p.round()).collect();
        traced.entry(color).or_default().push(part.into_iter().map(corners).collect());
    }

    // Each round but the last takes out a cubic or more, and with none the masks are well formed.
    let mut round = 0;
    loop {
        let masks: Vec<Mask> = (traced.iter())
            .map(|(&color, parts)| {
                let part = |rings: &Vec<Vec<Point>>| rings.iter().map(|ring| cubics.restored(ring)).collect();
                Mask { color, parts: parts.iter().map(part).collect() }
            })
            .collect();
        let mut faulty = Vec::new();
        for mask in &masks {
            faulty.extend(cubics_at_fault(mask, round >= MOST_ROUNDS)?);
        }
        if faulty.is_empty() {
            return Ok(masks);
        }
        faulty.into_iter().for_each(|ends| cubics.forget(ends));
        round += 1;
    }
}

/// The chords of a border. Those that stand for a cubic are entered in `cubics`.
fn polyline(border: &Path, tolerance: f64, keeps_cubics: CurvePolicy, cubics: &mut Cubics) -> Vec<Point> {
    let (segments, mut points) = (&border.segments, Vec::new());
    let (mut done, mut passed) = (0, 0);
    for run in segments.chunk_by(|a, b| a.is_line() == b.is_line()) {
        passed += run.len();
        if run[0].is_line() {
            continue;
        }
        let curves: Vec<CubicBez> = run.iter().flat_map(|segment| segment.to_cubics(tolerance)).collect();
        if keeps_cubics(curves.len(), thinned(run, tolerance).len() - 1) {
            points.extend(thinned(&segments[done..passed - run.len()], tolerance));
            for curve in curves {
                points.extend(cubics.add(curve, tolerance));
            }
            done = passed;
        }
    }
    points.extend(thinned(&segments[done..], tolerance));
    points.dedup();
    // A border too short to keep is still where its neighbours meet.
    if let [only] = points[..] {
        points.push(only);
    }
    points
}

/// The ends of the cubics that make a mask malformed, or with `all` of every cubic in such a mask.
fn cubics_at_fault(mask: &Mask, all: bool) -> Result<Vec<[Point; 2]>> {
    let curves = || mask.parts.iter().flatten().flat_map(|ring| &ring.segments).filter(|segment| !segment.is_line());
    if curves().next().is_none() {
        return Ok(Vec::new());
    }
    let problems = DesignRules::default().check(&[Shape::filled(mask.parts.concat(), mask.color)])?;
    let is_at_fault = |curve: &&Segment| {
        let reach = curve.hull().inflate(1.0, 1.0);
        problems.iter().any(|problem| reach.contains(problem.at) && curve.nearest(problem.at).1 < 1.0)
    };
    let mut faulty: Vec<&Segment> = curves().filter(is_at_fault).collect();
    if !problems.is_empty() && (all || faulty.is_empty()) {
        faulty = curves().collect();
    }
    Ok(faulty.into_iter().map(|curve| [curve.start(), curve.end()]).collect())
}

/// The cubics that may come back, in both directions, by the point at which each starts.
#[derive(Default)]
struct Cubics(FxHashMap<Spot, Vec<Cubic>>);

struct Cubic {
    curve: Segment,
    /// The corners of its chords, its ends included.
    corners: Vec<Point>,
}

impl Cubics {
    /// Returns the corners of the cubic's chords.
    fn add(&mut self, cubic: CubicBez, tolerance: f64) -> Vec<Point> {
        let mut corners: Vec<Point> = Vec::new();
        for point in thinned(&[cubic.into()], tolerance).into_iter().map(Point::round) {
            // Tracing leaves out a point that is in line with its neighbours.
            if let [.., a, b] = corners[..]
                && (b - a).cross(point - b) == 0.0
            {
                corners.pop();
            }
            corners.push(point);
        }
        corners.dedup();
        if corners.len() > 1 {
            let (mut controls, mut way) = ([cubic.p0, cubic.p1, cubic.p2, cubic.p3].map(Point::round), corners.clone());
            for _ in 0..2 {
                let entry = Cubic { curve: Segment::from_controls(&controls), corners: way.clone() };
                self.0.entry(spot(way[0])).or_default().push(entry);
                controls.reverse();
                way.reverse();
            }
        }
        corners
    }

    fn forget(&mut self, [a, b]: [Point; 2]) {
        for (from, to) in [(a, b), (b, a)] {
            self.0.entry(spot(from)).or_default().retain(|cubic| cubic.curve.end() != to);
        }
    }

    /// The ring through some corners, with a cubic in place of each run of them that is its chords.
    fn restored(&self, corners: &[Point]) -> Path {
        let count = corners.len();
        let cubic_at = |index: usize| {
            let follows = |cubic: &&Cubic| {
                cubic.corners.len() <= count && cubic.corners.iter().zip(index..).all(|(&p, i)| p == corners[i % count])
            };
            self.0.get(&spot(corners[index % count]))?.iter().find(follows)
        };
        let start = (0..count).find(|&index| cubic_at(index).is_some()).unwrap_or(0);
        let (mut segments, mut index) = (Vec::new(), start);
        while index < start + count {
            match cubic_at(index).filter(|cubic| index + cubic.corners.len() - 1 <= start + count) {
                Some(cubic) => {
                    segments.push(cubic.curve.clone());
                    index += cubic.corners.len() - 1;
                }
                None => {
                    segments.push(Segment::Line(corners[index % count], corners[(index + 1) % count]));
                    index += 1;
                }
            }
        }
        Path { segments, closed: true }
    }
}
