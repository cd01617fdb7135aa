//! Cutting less or more than a whole line: tabs and overcut.

use crate::geometry::{Path, Segment};
use crate::toolpath::Warning;

/// A turn whose cosine is below this is a corner, about 20°. A tab there would be hard to trim off.
const CORNER: f64 = 0.94;
/// How many places a tab tries on each side of its own.
const SHIFTS: i32 = 8;

/// A path with the distance along it at which each segment ends.
struct Measured<'a> {
    segments: &'a [Segment],
    ends: Vec<f64>,
    length: f64,
}

impl<'a> Measured<'a> {
    fn new(path: &'a Path) -> Self {
        let (mut ends, mut length) = (Vec::new(), 0.0);
        for segment in &path.segments {
            length += segment.length();
            ends.push(length);
        }
        Self { segments: &path.segments, ends, length }
    }

    /// The segments between two distances. Those beyond the length are on a second lap.
    fn stretch(&self, from: f64, to: f64) -> Vec<Segment> {
        let mut stretch = Vec::new();
        for lap in [0.0, self.length] {
            for index in self.ends.partition_point(|&end| lap + end <= from)..self.ends.len() {
                let start = lap + index.checked_sub(1).map_or(0.0, |before| self.ends[before]);
                if start >= to {
                    break;
                }
                let (segment, length) = (&self.segments[index], lap + self.ends[index] - start);
                let [t0, t1] = [from, to].map(|distance| segment.parameter_at(distance - start, length));
                stretch.push(segment.part(t0, t1));
            }
        }
        stretch
    }

    fn corners(&self) -> Vec<f64> {
        let turns = |&index: &usize| {
            let next = &self.segments[(index + 1) % self.segments.len()];
            self.segments[index].tangent(1.0).dot(next.tangent(0.0)) < CORNER
        };
        let corners = (0..self.segments.len()).filter(turns).map(|index| self.ends[index]);
        corners.flat_map(|corner| [corner, corner - self.length]).collect()
    }
}

/// The path without `count` gaps, which are spread evenly but keep off corners.
pub fn with_tabs(path: Path, count: u16, gap: f64, warnings: &mut Vec<Warning>) -> Vec<Path> {
    if count == 0 {
        return vec![path];
    }
    let measured = Measured::new(&path);
    // Tabs take half of a line at most.
    let room = (measured.length / (2.0 * gap)).floor().min(f64::from(count));
    if room < f64::from(count) {
        let message = format!("this line has room for only {room} of its {count} tabs");
        warnings.push(Warning::placed(message, path.segments[0].start()));
    }
    if room == 0.0 {
        return vec![path];
    }
    let (share, corners) = (measured.length / room, measured.corners());
    let place = |tab: usize| {
        let even = (tab as f64 + 0.5) * share;
        // Each tab stays within its own share of the line, so no two meet.
        let step = (share - gap) / 2.0 / f64::from(SHIFTS + 1);
        let mut tries = (0..=SHIFTS).flat_map(|shift| [shift, -shift]).map(|shift| even + f64::from(shift) * step);
        tries.find(|middle| corners.iter().all(|corner| (corner - middle).abs() >= 1.5 * gap)).unwrap_or(even)
    };
    let middles: Vec<f64> = (0..room as usize).map(place).collect();
    let mut spans: Vec<_> = middles.windows(2).map(|pair| (pair[0] + gap / 2.0, pair[1] - gap / 2.0)).collect();
    let (first, last) = (middles[0] - gap / 2.0, middles[middles.len() - 1] + gap / 2.0);
    if path.closed {
        spans.push((last, measured.length + first));
    } else {
        spans.extend([(0.0, first), (last, measured.length)]);
    }
    spans.into_iter().map(|(from, to)| Path { segments: measured.stretch(from, to), closed: false }).collect()
}

/// Lets a closed path go on past its start, by one more lap at most.
pub fn overcut(path: &mut Path, distance: f64) {
    if path.closed && distance > 0.0 {
        let measured = Measured::new(path);
        let again = measured.stretch(0.0, distance.min(measured.length));
        path.segments.extend(again);
        path.closed = false;
    }
}
