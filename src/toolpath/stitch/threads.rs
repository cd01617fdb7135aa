//! Which threads there are, in what order, and at what angles they fill.

use indexmap::IndexMap;

use super::{StitchSettings, ThreadSettings};
use crate::picture::{Color, Coverage, InkRun};
use crate::region::finish;

/// The angles that are tried, in degrees, the most usual first.
const ANGLES: [f64; 12] = [45.0, 135.0, 0.0, 90.0, 15.0, 105.0, 75.0, 165.0, 30.0, 120.0, 60.0, 150.0];

/// The thread of each line. A line's own colour is one while there is room for more threads.
pub fn of_lines(paint: &Coverage, lines: &[InkRun], settings: &StitchSettings) -> Vec<Color> {
    let mut threads: indexmap::IndexSet<Color> = paint.regions().iter().map(|region| region.color()).collect();
    let thread = |line: &InkRun| {
        let own = line.ink.color;
        if settings.colors.is_none_or(|most| threads.len() < most.get()) {
            threads.insert(own);
        }
        threads.iter().copied().min_by(|a, b| a.difference(own).total_cmp(&b.difference(own))).unwrap_or(own)
    };
    lines.iter().map(thread).collect()
}

/// Every thread in sewing order. Those that the user has not placed go from broad to fine, so that
/// details and outlines lie on top.
pub fn in_order(paint: &Coverage, line_threads: &[Color], settings: &StitchSettings) -> Vec<ThreadSettings> {
    let mut measures: IndexMap<Color, (f64, f64)> = IndexMap::new();
    for region in paint.regions() {
        let (area, perimeter) = measures.entry(region.color()).or_default();
        *area += region.area();
        *perimeter += region.paths.iter().map(|ring| ring.length()).sum::<f64>();
    }
    let mut widths: IndexMap<Color, f64> =
        measures.iter().map(|(&color, (area, perimeter))| (color, area / perimeter)).collect();
    widths.extend(line_threads.iter().map(|&color| (color, 0.0)));
    widths.sort_by(|_, a, _, b| b.total_cmp(a));
    let mut threads = settings.threads.clone();
    threads.retain(|thread| widths.shift_remove(&thread.color).is_some());
    threads.extend(widths.into_keys().map(ThreadSettings::automatic));
    threads
}

/// For each thread, its own angle, or the one that is least like those of the threads beside it.
pub fn angles(paint: &Coverage, threads: &[ThreadSettings]) -> Vec<f64> {
    let place = |region: usize| threads.iter().position(|thread| thread.color == paint.regions()[region].color());
    let mut shared = vec![vec![0.0; threads.len()]; threads.len()];
    for border in finish::borders(paint) {
        if let [Some(a), Some(b)] = border.regions.map(place) {
            shared[a][b] += border.length;
            shared[b][a] += border.length;
        }
    }
    let mut angles: Vec<Option<f64>> = threads.iter().map(|thread| thread.angle).collect();
    for thread in 0..threads.len() {
        // The high power makes only nearly equal angles count, and the root lets short borders count too.
        let likeness = |angle: f64| -> f64 {
            let beside = angles.iter().zip(&shared[thread]).filter_map(|(other, length)| Some(((*other)?, length)));
            beside.map(|(other, length)| length.sqrt() * (angle - other).to_radians().cos().powi(16)).sum()
        };
        angles[thread] = angles[thread].or(ANGLES.into_iter().min_by(|&a, &b| likeness(a).total_cmp(&likeness(b))));
    }
    angles.into_iter().flatten().collect()
}
