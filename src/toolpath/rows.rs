//! Parallel rows across a polygon, and the zigzags that hatch it.

use std::ops::Range;

use super::polygon::{Polygon, sides_of};
use crate::base::{Result, limits};
use crate::geometry::{Affine, Point};

/// Everything here is in the rows' own space, where they are level.
pub struct Rows {
    pub drawing_from_rows: Affine,
    /// Bottom row first, and from left to right in each.
    pub spans: Vec<Span>,
    /// In order along each ring.
    pub crossings: Vec<Crossing>,
    rings: Vec<Ring>,
}

struct Ring {
    corners: Vec<Point>,
    crossings: Range<usize>,
}

/// A stretch of a row that is inside.
#[derive(Clone, Copy, Debug)]
pub struct Span {
    pub row: i64,
    /// The crossings at its left and right.
    pub ends: [usize; 2],
}

/// A place where a row crosses a ring.
#[derive(Clone, Copy, Debug)]
pub struct Crossing {
    pub at: Point,
    pub span: usize,
    row: i64,
    ring: usize,
    side: usize,
}

impl Rows {
    /// Rows at `angle` radians. They lie on one grid for the whole drawing, so neighbours' rows line up.
    pub fn new(polygon: &Polygon, angle: f64, spacing: f64) -> Result<Self> {
        let rows_from_drawing = Affine::rotate(-angle);
        // A corner that is on a row counts as above it, so every row crosses a ring an even number of times.
        let row_below = |p: Point| (p.y / spacing - 0.5).floor() as i64;
        let (mut rings, mut crossings) = (Vec::new(), Vec::new());
        for (ring, corners) in polygon.rings.iter().enumerate() {
            let corners: Vec<Point> = corners.iter().map(|&p| rows_from_drawing * p).collect();
            let first = crossings.len();
            for (side, [a, b]) in sides_of(&corners).enumerate() {
                let (from, to) = (row_below(a), row_below(b));
                limits::POINTS.check(crossings.len().saturating_add(from.abs_diff(to) as usize))?;
                for passed in 0..(to - from).abs() {
                    let row = if to > from { from + 1 + passed } else { from - passed };
                    let y = (row as f64 + 0.5) * spacing;
                    let x = a.lerp(b, ((y - a.y) / (b.y - a.y)).clamp(0.0, 1.0)).x;
                    crossings.push(Crossing { at: Point::new(x, y), span: 0, row, ring, side });
                }
            }
            rings.push(Ring { corners, crossings: first..crossings.len() });
        }
        let mut order: Vec<usize> = (0..crossings.len()).collect();
        order.sort_by(|&a, &b| {
            let (a, b) = (&crossings[a], &crossings[b]);
            a.row.cmp(&b.row).then(a.at.x.total_cmp(&b.at.x))
        });
        let mut spans = Vec::new();
        for pair in order.chunks_exact(2) {
            (crossings[pair[0]].span, crossings[pair[1]].span) = (spans.len(), spans.len());
            spans.push(Span { row: crossings[pair[0]].row, ends: [pair[0], pair[1]] });
        }
        Ok(Self { drawing_from_rows: Affine::rotate(angle), spans, crossings, rings })
    }

    /// The left and the right end of a span.
    pub fn ends(&self, span: usize) -> [Point; 2] {
        self.spans[span].ends.map(|end| self.crossings[end].at)
    }

    /// The crossings before and after one along its ring.
    pub fn beside(&self, crossing: usize) -> [usize; 2] {
        let Range { start, end } = self.rings[self.crossings[crossing].ring].crossings;
        [if crossing == start { end - 1 } else { crossing - 1 }, if crossing + 1 == end { start } else { crossing + 1 }]
    }

    /// The way along the ring from a crossing to one beside it, with both.
    pub fn border(&self, from: usize, to: usize) -> Vec<Point> {
        let is_forward = self.beside(from)[1] == to;
        let [a, b] = if is_forward { [from, to] } else { [to, from] }.map(|index| self.crossings[index]);
        let corners = &self.rings[a.ring].corners;
        let count = (b.side + corners.len() - a.side) % corners.len();
        let mut way = vec![a.at];
        way.extend((1..=count).map(|passed| corners[(a.side + passed) % corners.len()]));
        way.push(b.at);
        if !is_forward {
            way.reverse();
        }
        way
    }

    /// All spans as polylines in the drawing's space, which go from one row to the next along the rings.
    pub fn zigzags(&self) -> Vec<Vec<Point>> {
        let mut is_drawn = vec![false; self.spans.len()];
        let mut zigzags = Vec::new();
        for first in 0..self.spans.len() {
            if is_drawn[first] {
                continue;
            }
            let mut entry = self.spans[first].ends[0];
            let mut points = vec![self.crossings[entry].at];
            // Each turn draws a new span.
            loop {
                let span = self.crossings[entry].span;
                is_drawn[span] = true;
                let [left, right] = self.spans[span].ends;
                let exit = if entry == left { right } else { left };
                let ways_on = self.beside(exit).into_iter().filter(|&next| !is_drawn[self.crossings[next].span]);
                let Some(next) = ways_on.max_by_key(|&next| self.crossings[next].row) else {
                    points.push(self.crossings[exit].at);
                    break;
                };
                points.extend(self.border(exit, next));
                entry = next;
            }
            zigzags.push(points.into_iter().map(|p| self.drawing_from_rows * p).collect());
        }
        zigzags
    }
}
