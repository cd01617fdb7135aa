//! Staggered fill over an underlay, in one run.
//!
//! The spans of the rows form a graph, in which a span is linked to those that it touches in the rows
//! beside it. The needle walks that graph depth first and sews each span as it leaves it for good. So it
//! only ever travels through spans that are still to be sewn, and never outside the region.

use std::collections::VecDeque;
use std::f64::consts::FRAC_PI_2;

use smallvec::SmallVec;

use super::running::travel;
use super::{FLATNESS, Sewing};
use crate::base::{Result, UnionFind};
use crate::geometry::{Affine, Path, Point, Vec2};
use crate::picture::Join;
use crate::region::Region;
use crate::toolpath::polygon::{Polygon, steps};
use crate::toolpath::rows::Rows;
use crate::toolpath::tour::{self, LoopStart};

/// All lengths are in millimetres.
const LONGEST: f64 = 3.9;
/// The distance between needle points in a row. With [`CLEARANCE`] it makes the longest stitch.
const PITCH: f64 = 3.4;
/// No needle point lies closer than this to the end of its row.
const CLEARANCE: f64 = 0.5;
/// Each row's points are shifted by this share of the pitch, so that no furrow shows for eight rows.
const STAGGER: f64 = 0.375;
/// From the end of a row, the needle goes straight to the next row's first inner point if that row starts this close.
const TURN: f64 = 0.8;
/// Travel keeps this far from the ends of the rows where it can.
const MARGIN: f64 = 2.5;
const UNDERLAY_INSET: f64 = 0.9;
const UNDERLAY_SPACING: f64 = 2.0;

pub struct Fill<'a> {
    region: Region,
    sewing: &'a Sewing<'a>,
    rows: Rows,
    links: Vec<SmallVec<[Link; 2]>>,
}

#[derive(Clone, Copy)]
struct Link {
    to: usize,
    /// The crossings that the outline leads between, if the two spans do not lie side by side.
    by_outline: Option<[usize; 2]>,
}

impl<'a> Fill<'a> {
    /// `None` if the region lies between two rows.
    pub fn new(region: Region, sewing: &'a Sewing<'a>) -> Result<Option<Self>> {
        let rows = Rows::new(&Polygon::new(region.rings(), FLATNESS), sewing.angle, sewing.spacing)?;
        let mut links = vec![SmallVec::new(); rows.spans.len()];
        let mut connected = UnionFind::new(rows.spans.len());
        let mut first_above = 0;
        for (span, below) in rows.spans.iter().enumerate() {
            let [left, right] = rows.ends(span);
            let is_passed = |other: usize| (rows.spans[other].row, rows.ends(other)[1].x) <= (below.row + 1, left.x);
            while first_above < rows.spans.len() && is_passed(first_above) {
                first_above += 1;
            }
            let touches = |&other: &usize| rows.spans[other].row == below.row + 1 && rows.ends(other)[0].x < right.x;
            for above in (first_above..rows.spans.len()).take_while(touches) {
                links[span].push(Link { to: above, by_outline: None });
                links[above].push(Link { to: span, by_outline: None });
                connected.join(span, above);
            }
        }
        // A neck that is thinner than the spacing is passed along its side.
        for crossing in 0..rows.crossings.len() {
            let next = rows.beside(crossing)[1];
            let (from, to) = (rows.crossings[crossing].span, rows.crossings[next].span);
            if connected.find(from) != connected.find(to) {
                links[from].push(Link { to, by_outline: Some([crossing, next]) });
                links[to].push(Link { to: from, by_outline: Some([next, crossing]) });
                connected.join(from, to);
            }
        }
        Ok((!rows.spans.is_empty()).then_some(Self { region, sewing, rows, links }))
    }

    fn in_rows(&self, p: Point) -> Point {
        Affine::rotate(-self.sewing.angle) * p
    }

    /// The span nearest to a point of the rows' space.
    fn span_at(&self, p: Point) -> usize {
        let distance = |span: usize| {
            let [left, right] = self.rows.ends(span);
            p.distance_squared(Point::new(p.x.clamp(left.x, right.x), left.y))
        };
        (0..self.rows.spans.len()).min_by(|&a, &b| distance(a).total_cmp(&distance(b))).unwrap_or(0)
    }

    /// The start of the first or the last row, whichever is nearer. A fill that ends there has no seam.
    pub fn corner_near(&self, p: Point) -> Point {
        let corners = [0, self.rows.spans.len() - 1].map(|span| self.rows.drawing_from_rows * self.rows.ends(span)[0]);
        corners[usize::from(corners[1].distance(p) < corners[0].distance(p))]
    }

    /// Adds to `way`, which ends on a span, the step over one of its links.
    fn step(&self, from: usize, link: Link, margin: f64, way: &mut Vec<Point>) {
        if let Some([start, end]) = link.by_outline {
            return way.extend(self.rows.border(start, end));
        }
        let ([a, b], [c, d]) = (self.rows.ends(from), self.rows.ends(link.to));
        let (left, right) = (a.x.max(c.x), b.x.min(d.x));
        let (middle, play) = (left.midpoint(right), ((right - left) / 2.0 - margin).max(0.0));
        let x = way.last().map_or(middle, |here| here.x.clamp(middle - play, middle + play));
        way.extend([Point::new(x, a.y), Point::new(x, c.y)]);
    }

    fn follow(&self, way: &[Point], run: &mut Vec<Point>) {
        travel(&way.iter().map(|&p| self.rows.drawing_from_rows * p).collect::<Vec<_>>(), run);
    }

    /// Takes the needle to a point, within the region. The fill must not have been sewn yet.
    pub fn travel_to(&self, target: Point, run: &mut Vec<Point>) {
        let Some(&needle) = run.last() else { return run.push(target) };
        let (start, end) = (self.in_rows(needle), self.in_rows(target));
        let (first, last) = (self.span_at(start), self.span_at(end));
        // A breadth-first search from the target gives each span its link towards it.
        let mut onwards: Vec<Option<usize>> = vec![None; self.links.len()];
        let mut queue = VecDeque::from([last]);
        while let Some(span) = queue.pop_front().filter(|&span| span != first) {
            for link in &self.links[span] {
                if link.to != last && onwards[link.to].is_none() {
                    onwards[link.to] = Some(span);
                    queue.push_back(link.to);
                }
            }
        }
        let (mut way, mut span) = (vec![start], first);
        while let Some(&link) = self.links[span].iter().find(|link| Some(link.to) == onwards[span]) {
            self.step(span, link, MARGIN, &mut way);
            span = link.to;
        }
        way.push(end);
        self.follow(&way, run);
    }

    /// Sews the underlay and then the rows, and ends on the row that holds `exit`.
    pub fn sew(&self, exit: Point, run: &mut Vec<Point>) -> Result<()> {
        self.underlay(exit, run)?;
        self.travel_to(exit, run);
        let root = self.span_at(self.in_rows(exit));
        let mut is_reached = vec![false; self.links.len()];
        is_reached[root] = true;
        let (mut stack, mut way) = (vec![root], vec![self.in_rows(exit)]);
        while let Some(&span) = stack.last() {
            let row = |span: usize| self.rows.spans[span].row;
            let parent = stack.len().checked_sub(2).map(|place| stack[place]);
            // Going straight on makes long blocks of rows that are sewn in one direction.
            let ways_on = self.links[span].iter().filter(|link| !is_reached[link.to]);
            if let Some(&link) = ways_on.max_by_key(|link| parent.map(|parent| row(link.to).abs_diff(row(parent)))) {
                self.step(span, link, MARGIN, &mut way);
                is_reached[link.to] = true;
                stack.push(link.to);
                continue;
            }
            way = vec![self.sew_row(span, way, run)];
            stack.pop();
            if let Some(&link) = self.links[span].iter().find(|link| Some(link.to) == parent) {
                self.step(span, link, 0.0, &mut way);
            }
        }
        Ok(())
    }

    /// Follows `way` to a span and sews it from its nearer end. Returns the other end.
    fn sew_row(&self, span: usize, mut way: Vec<Point>, run: &mut Vec<Point>) -> Point {
        let ([left, right], here) = (self.rows.ends(span), way[way.len() - 1]);
        let outwards = Vec2::from_angle(self.sewing.angle);
        let reach = |end: Point, side: f64| {
            let reach = self.sewing.reach(self.rows.drawing_from_rows * end, side * outwards);
            end + Vec2::new(side * reach.max((left.x - right.x) / 2.0), 0.0)
        };
        let phase = (self.rows.spans[span].row as f64 * STAGGER).rem_euclid(1.0);
        let (first, last) = (reach(left, -1.0), reach(right, 1.0));
        let places = ((first.x + CLEARANCE) / PITCH - phase).ceil() as i64
            ..=((last.x - CLEARANCE) / PITCH - phase).floor() as i64;
        let mut points = vec![first];
        points.extend(places.map(|place| Point::new((place as f64 + phase) * PITCH, left.y)));
        points.push(last);
        let mut ends = [left, right];
        if here.x > left.x.midpoint(right.x) {
            points.reverse();
            ends.reverse();
        }
        way.push(ends[0]);
        if way.iter().any(|p| p.distance(way[0]) > TURN) {
            way.pop();
            way.push(points[0]);
            self.follow(&way[1..], run);
        }
        for &point in &points[1..] {
            let point = self.rows.drawing_from_rows * point;
            run.extend(steps(run.last().copied().unwrap_or(point), point, LONGEST));
        }
        ends[1]
    }

    /// Open rows at right angles to the fill's, which hold the fabric still beneath it.
    fn underlay(&self, start: Point, run: &mut Vec<Point>) -> Result<()> {
        let inset = self.region.inflate_within(-UNDERLAY_INSET, Join::Round, FLATNESS)?;
        let spacing = UNDERLAY_SPACING.max(2.0 * self.sewing.spacing);
        let rows = Rows::new(&Polygon::new(inset.rings(), FLATNESS), self.sewing.angle + FRAC_PI_2, spacing)?;
        let zigzags = rows.zigzags().iter().map(|zigzag| Path::polyline(zigzag)).collect();
        for zigzag in tour::ordered(zigzags, run.last().copied().unwrap_or(start), LoopStart::AtJoint) {
            let line = zigzag.flatten(FLATNESS);
            self.travel_to(line[0], run);
            travel(&line, run);
        }
        Ok(())
    }
}
