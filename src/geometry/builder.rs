//! Builds paths from move, line, curve and close commands.

use super::{Path, Point, Segment};

/// Follows SVG: a move with nothing after it leaves no path, and drawing goes on after a close
/// from the start of the closed path.
#[derive(Clone, Debug, Default)]
pub struct PathBuilder {
    done: Vec<Path>,
    open: Vec<Segment>,
    position: Point,
    moved: bool,
    count: usize,
}

impl PathBuilder {
    pub fn position(&self) -> Point {
        self.position
    }

    /// How many segments have been added.
    pub fn count(&self) -> usize {
        self.count
    }

    pub fn move_to(&mut self, p: Point) {
        if !self.open.is_empty() {
            self.done.push(Path { segments: std::mem::take(&mut self.open), closed: false });
        }
        (self.position, self.moved) = (p, true);
    }

    pub fn line_to(&mut self, p: Point) {
        self.push(Segment::Line(self.position, p));
    }

    pub fn quad_to(&mut self, control: Point, p: Point) {
        self.push(Segment::from_controls(&[self.position, control, p]));
    }

    pub fn cubic_to(&mut self, first: Point, second: Point, p: Point) {
        self.push(Segment::from_controls(&[self.position, first, second, p]));
    }

    /// Adds a segment that starts at the current position, but for rounding.
    pub fn push(&mut self, segment: Segment) {
        let end = segment.end();
        self.open.push(if segment.start() == self.position { segment } else { segment.with_ends(self.position, end) });
        (self.position, self.moved, self.count) = (end, false, self.count + 1);
    }

    pub fn close(&mut self) {
        if self.moved {
            self.line_to(self.position);
        }
        if let Some(first) = self.open.first() {
            self.position = first.start();
            self.done.push(Path { segments: std::mem::take(&mut self.open), closed: false }.into_closed());
        }
    }

    pub fn finish(mut self) -> Vec<Path> {
        self.move_to(self.position);
        self.done
    }
}
