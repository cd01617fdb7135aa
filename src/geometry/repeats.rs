//! Finding the segments that retrace one another, as the two sides of a shared edge do.

use rustc_hash::FxHashMap;
use smallvec::SmallVec;

use super::{Point, Segment};

/// A point's exact identity.
pub type Spot = [u64; 2];

pub fn spot(p: Point) -> Spot {
    // Adding zero makes -0 and 0 one.
    [(p.x + 0.0).to_bits(), (p.y + 0.0).to_bits()]
}

/// Whether `b` retraces `a`, given that they join the same two points.
fn retraces(a: &Segment, b: &Segment) -> bool {
    let slack = 1e-6 * a.hull().size().max_side();
    (a.is_line() && b.is_line()) || a.nearest(b.eval(0.5)).1 <= slack
}

/// Segments with those taken out that retrace an earlier one, in either direction. Each that
/// stays comes with its label, and with the label of one that retraced it.
pub fn without_repeats<'a, T>(
    segments: impl IntoIterator<Item = (T, &'a Segment)>,
) -> Vec<(T, &'a Segment, Option<T>)> {
    let mut kept: Vec<(T, &Segment, Option<T>)> = Vec::new();
    let mut between: FxHashMap<[Spot; 2], SmallVec<[usize; 1]>> = FxHashMap::default();
    for (label, segment) in segments {
        let (from, to) = (spot(segment.start()), spot(segment.end()));
        let earlier = between.entry([from.min(to), from.max(to)]).or_default();
        match earlier.iter().find(|&&index| retraces(kept[index].1, segment)) {
            Some(&index) => kept[index].2 = Some(label),
            None => {
                earlier.push(kept.len());
                kept.push((label, segment, None));
            }
        }
    }
    kept
}
