//! A finished design: the needle's points on the grid that all formats share.

use super::ThreadSettings;
use crate::geometry::{Point, Rect, Vec2};
use crate::picture::Color;
use crate::toolpath::Warning;
use crate::toolpath::polygon::steps;

/// Every format counts in tenths of a millimetre.
const UNITS_PER_MM: f64 = 10.0;
/// A shorter stitch lands in the last hole and knots. In millimetres, as are the next three.
const SHORTEST: f64 = 0.3;
/// A longer stitch snags. With rounding it stays under 7 mm, well within every format's 12.1.
const LONGEST: f64 = 6.8;
/// A longer jump is trimmed.
const LONGEST_FLOAT: f64 = 3.0;
/// The length of the stitches that tie a run.
const TIE: f64 = 0.7;

/// In tenths of a millimetre from the middle of the design, with y up.
pub type Stitch = [i32; 2];

#[derive(Clone, Debug, Default)]
pub struct Design {
    /// Where the middle of the design is in the drawing.
    pub center: Point,
    /// In sewing order.
    pub threads: Vec<Thread>,
    /// The settings of every colour in sewing order, with those that are skipped.
    pub palette: Vec<ThreadSettings>,
    pub warnings: Vec<Warning>,
}

#[derive(Clone, Debug)]
pub struct Thread {
    pub color: Color,
    /// The angle of its fills, in degrees.
    pub angle: f64,
    /// The needle jumps from each run to the next. None is empty.
    pub runs: Vec<Vec<Stitch>>,
}

/// One thing that the machine does. The offsets are from where the needle is.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Move {
    Stitch([i32; 2]),
    Jump([i32; 2]),
    Trim,
    ChangeThread,
}

impl Design {
    /// Centres the runs of each thread, puts them on the grid and ties their ends.
    pub(super) fn new(threads: Vec<(Color, f64, Vec<Vec<Point>>)>) -> Self {
        let points = threads.iter().flat_map(|(.., runs)| runs).flatten();
        let bounds = points.map(|&p| Rect::from_points(p, p)).reduce(|a, b| a.union(b));
        let center = bounds.unwrap_or_default().center();
        let thread = |(color, angle, runs): (Color, f64, Vec<Vec<Point>>)| Thread {
            color,
            angle,
            runs: runs.iter().filter_map(|run| finished(run, center)).collect(),
        };
        let threads = threads.into_iter().map(thread).filter(|thread| !thread.runs.is_empty()).collect();
        Self { center, threads, ..Self::default() }
    }

    pub fn stitches(&self) -> impl Iterator<Item = Stitch> {
        self.threads.iter().flat_map(|thread| &thread.runs).flatten().copied()
    }

    /// The least and the greatest coordinates.
    pub fn extent(&self) -> [Stitch; 2] {
        let widened = |[low, high]: [Stitch; 2], [x, y]: Stitch| {
            [[low[0].min(x), low[1].min(y)], [high[0].max(x), high[1].max(y)]]
        };
        self.stitches().fold([[0; 2]; 2], widened)
    }

    /// In millimetres.
    pub fn size(&self) -> [f64; 2] {
        let [low, high] = self.extent();
        [0, 1].map(|axis| f64::from(high[axis] - low[axis]) / UNITS_PER_MM)
    }

    /// Where a stitch is in the drawing.
    pub fn place(&self, stitch: Stitch) -> Point {
        self.center + in_mm(stitch)
    }

    /// From the middle of the design to its last stitch. A run starts with a stitch of no length.
    pub fn moves(&self) -> Vec<Move> {
        let (mut moves, mut at) = (Vec::new(), [0, 0]);
        for (number, thread) in self.threads.iter().enumerate() {
            if number > 0 {
                moves.push(Move::ChangeThread);
            }
            for (index, run) in thread.runs.iter().enumerate() {
                if index > 0 && is_trimmed(at, run[0]) {
                    moves.push(Move::Trim);
                }
                moves.push(Move::Jump(offset(at, run[0])));
                at = run[0];
                for &stitch in run {
                    moves.push(Move::Stitch(offset(at, stitch)));
                    at = stitch;
                }
            }
        }
        moves
    }

    /// Those within threads. The machine also trims at each change of thread.
    pub fn trims(&self) -> usize {
        self.moves().into_iter().filter(|&step| step == Move::Trim).count()
    }
}

impl Thread {
    /// Each length of thread that is left on the fabric, in order: the stitches, and the jumps that are not trimmed.
    pub fn strands(&self) -> impl Iterator<Item = [Stitch; 2]> {
        self.runs.iter().enumerate().flat_map(|(index, run)| {
            let last = index.checked_sub(1).and_then(|before| self.runs[before].last());
            let float = last.filter(|&&last| !is_trimmed(last, run[0])).map(|&last| [last, run[0]]);
            float.into_iter().chain(run.windows(2).map(|pair| [pair[0], pair[1]]))
        })
    }

    /// The colours of a strand's edges and of its middle. Thread shines where it lies across the light.
    pub fn shades(&self, [from, to]: [Stitch; 2]) -> [Color; 2] {
        const LIGHT: f64 = 1.0;
        let color = Color::blend([self.color, Color::WHITE]).unwrap_or(self.color);
        let shine = (in_mm(offset(from, to)).atan2() - LIGHT).cos().powi(2);
        let mixed = |other, share| Color::average([(color, 1.0 - share), (other, share)]);
        [mixed(Color::BLACK, 0.3), mixed(Color::WHITE, 0.04 + 0.16 * shine)]
    }
}

fn offset(from: Stitch, to: Stitch) -> [i32; 2] {
    [to[0] - from[0], to[1] - from[1]]
}

fn in_mm([x, y]: [i32; 2]) -> Vec2 {
    Vec2::new(f64::from(x), f64::from(y)) / UNITS_PER_MM
}

fn is_trimmed(from: Stitch, to: Stitch) -> bool {
    in_mm(offset(from, to)).length() > LONGEST_FLOAT
}

/// A run with no stitch too short or too long, tied at both ends. `None` if no stitch is left.
fn finished(run: &[Point], center: Point) -> Option<Vec<Stitch>> {
    let on_grid = |p: Point| [p.x - center.x, p.y - center.y].map(|mm| (mm * UNITS_PER_MM).round() as i32);
    let mut stitches = vec![on_grid(*run.first()?)];
    for &point in run {
        let last = stitches[stitches.len() - 1];
        if in_mm(offset(last, on_grid(point))).length() >= SHORTEST {
            stitches.extend(steps(center + in_mm(last), point, LONGEST).map(on_grid));
        }
    }
    // A tie goes a little way along the end stitch and back, twice.
    let tie = |end: Stitch, next: Stitch| {
        let along = in_mm(offset(end, next));
        let turn = on_grid(center + in_mm(end) + along * (TIE / along.length()).min(1.0));
        [end, turn, end, turn]
    };
    let (&[first, second], &[before_last, last]) = (stitches.first_chunk()?, stitches.last_chunk()?);
    stitches.pop();
    Some([&tie(first, second)[..], &stitches, &tie(last, before_last), &[last]].concat())
}
