//! Fits lines, arcs and cubics to points measured along a border or a centre line.
//!
//! One cost rules every choice: the weighted sum of squared distances from the samples (the misfit), plus
//! a price for each segment. The samples are cut into loose lines and arcs (`pieces`), these are joined
//! (`joints`), runs of them become cubics (`cubics`), and the whole is adjusted at once (`spline`).
//! Lengths are in pixels.

mod cubics;
mod joints;
mod pieces;
mod primitive;
mod skyline;
mod span;
mod spline;

use std::f64::consts::TAU;

use crate::geometry::{Path, Point};
use pieces::Piece;
pub use primitive::{Moments, Primitive, meeting_point};

const LINE_PRICE: f64 = 1.0;
const ARC_PRICE: f64 = 1.3;
const CUBIC_PRICE: f64 = 1.9;
/// Gauss-Newton steps for a whole spline. More gain nothing that can be seen.
const ADJUSTING_STEPS: usize = 6;

/// A point measured on a curve.
#[derive(Clone, Copy, Debug)]
pub struct Sample {
    pub at: Point,
    /// One over the square of its tolerance: the distance at which it alone is worth another line.
    pub weight: f64,
}

impl Sample {
    pub fn new(at: Point, tolerance: f64) -> Self {
        Self { at, weight: tolerance.powi(-2) }
    }
}

/// The length of the polyline through some samples.
fn length(samples: &[Sample]) -> f64 {
    samples.windows(2).map(|pair| pair[0].at.distance(pair[1].at)).sum()
}

/// An open curve whose ends are yet to be placed, since they depend on the curves that it meets.
pub struct Draft {
    samples: Vec<Sample>,
    pieces: Vec<Piece>,
}

impl Draft {
    pub fn new(samples: Vec<Sample>) -> Self {
        Self { pieces: pieces::cut(&samples), samples }
    }

    /// What the curve follows at its start (0) or its end (1), if enough samples show it.
    pub fn primitive_at(&self, end: usize) -> Option<Primitive> {
        const FEWEST_SAMPLES: usize = 3;
        let piece = [self.pieces.first(), self.pieces.last()][end]?;
        (piece.samples.len() >= FEWEST_SAMPLES).then_some(piece.primitive)
    }

    /// The curve from exactly one point to exactly another.
    pub fn finish(&self, ends: [Point; 2]) -> Path {
        let is_loop = ends[0].distance(ends[1]) < 1.0;
        match self.pieces.len() {
            0 => Path::polyline(&ends),
            1 if is_loop && self.samples.len() >= 2 * FEWEST_IN_LOOP => {
                complete(&self.samples, &equal_pieces(&self.samples), Some(ends))
            }
            _ => complete(&self.samples, &self.pieces, Some(ends)),
        }
    }
}

/// A loop with too few pieces to enclose anything is cut into this many instead.
const FEWEST_IN_LOOP: usize = 3;

/// The closed curve through three samples or more.
pub fn closed(mut samples: Vec<Sample>) -> Path {
    let mut pieces = pieces::cut(&samples);
    let covariance = Moments::of(&samples).covariance();
    // Loose pieces fit better than they will once they are joined, so a circle may cost a little more.
    let is_round = covariance.circle_misfit() <= pieces.iter().map(|piece| piece.cost).sum();
    if let Some((center, radius)) = covariance.circle().circle()
        && (is_round || samples.len() < 2 * FEWEST_IN_LOOP)
        && 0.7 * TAU * radius < length(&samples) + 1.0
    {
        let circle = Path::circle(center, radius);
        let turning: f64 = samples.windows(2).map(|pair| (pair[0].at - center).cross(pair[1].at - center)).sum();
        return if turning > 0.0 { circle } else { circle.reversed() };
    }
    if samples.len() < 2 * FEWEST_IN_LOOP {
        return Path::polygon(&samples.iter().map(|sample| sample.at).collect::<Vec<_>>());
    }
    // The first sample forced a cut where none may belong. Begin again at the sharpest one that was chosen.
    let straightness = |pair: &&[Piece]| {
        let at = samples[pair[1].samples.start].at;
        pair[0].primitive.tangent(at).dot(pair[1].primitive.tangent(at))
    };
    if let Some(pair) = pieces.windows(2).min_by(|a, b| straightness(a).total_cmp(&straightness(b))) {
        let start = pair[1].samples.start;
        samples.rotate_left(start);
        pieces = pieces::cut(&samples);
    }
    if pieces.len() < 2 {
        pieces = equal_pieces(&samples);
    }
    complete(&samples, &pieces, None)
}

fn equal_pieces(samples: &[Sample]) -> Vec<Piece> {
    let piece = |index: usize| {
        let range = index * samples.len() / FEWEST_IN_LOOP..(index + 1) * samples.len() / FEWEST_IN_LOOP;
        let own = &samples[range.clone()];
        let covariance = Moments::of(own).covariance();
        let primitive = if own.len() > 3 { covariance.circle() } else { covariance.line() };
        Piece { samples: range, primitive: primitive.directed_along(own), cost: 0.0 }
    };
    (0..FEWEST_IN_LOOP).map(piece).collect()
}

fn complete(samples: &[Sample], pieces: &[Piece], ends: Option<[Point; 2]>) -> Path {
    let pieces: Vec<Piece> = pieces.iter().flat_map(|piece| piece.halved_if_wide(samples)).collect();
    let (mut spline, costs) = joints::join(samples, &pieces, ends);
    // The samples that the pieces skipped have no say.
    let mut kept: Vec<Sample> = samples.iter().map(|sample| Sample { weight: 0.0, ..*sample }).collect();
    for Piece { samples: range, .. } in &pieces {
        kept[range.clone()].copy_from_slice(&samples[range.clone()]);
    }
    cubics::merge_runs(&mut spline, &costs, &kept);
    spline.adjust(&kept, ADJUSTING_STEPS);
    if cubics::relieve(&mut spline, &kept) {
        spline.adjust(&kept, ADJUSTING_STEPS);
    }
    spline.square_up();
    let mut path = spline.path();
    path.segments.retain(|segment| segment.start() != segment.end());
    path
}
