//! Lines, figures and paths, in logical coordinates.

use std::mem;
use std::rc::Rc;

use super::objects::pen_style;
use super::{GraphicsMode, Player};
use crate::base::{Result, limits};
use crate::formats::metafile::canvas::Stroke;
use crate::formats::metafile::fields::{Fields, Number, Played};
use crate::formats::metafile::figures::{self, Closure, Sweep};
use crate::geometry::{DEFAULT_TOLERANCE, Path, Point, Rect, Vec2};
use crate::picture::FillRule;
use crate::stroke;

// The types of PolyDraw's points.
const CLOSE_FIGURE: u8 = 1;
const LINE_TO: u8 = 2;
const BEZIER_TO: u8 = 4;

impl Player<'_, '_> {
    /// Draws figures that stand alone, or adds them to the path being recorded.
    pub(super) fn add_figures(&mut self, mut paths: Vec<Path>, filled: bool) -> Result<()> {
        let Some(bracket) = &mut self.bracket else { return self.paint(paths, filled) };
        paths.retain(|path| !path.segments.is_empty());
        self.canvas.budget.admit(&paths)?;
        bracket.append(&mut paths);
        self.figure_open = false;
        Ok(())
    }

    /// Draws on from the current position, which then is `end`.
    fn extend(&mut self, path: Path, end: Point) -> Result<()> {
        if path.segments.is_empty() {
            return Ok(());
        }
        self.state.position = end;
        match self.bracket.as_mut().and_then(|bracket| bracket.last_mut()).filter(|_| self.figure_open) {
            Some(figure) => {
                self.canvas.budget.admit([&path])?;
                *figure = figures::chained(mem::take(figure), path);
            }
            None => self.add_figures(vec![path], false)?,
        }
        self.figure_open = true;
        Ok(())
    }

    pub fn move_to(&mut self, point: Point) {
        (self.state.position, self.figure_open) = (point, false);
    }

    pub fn lines_to(&mut self, points: &[Point]) -> Result<()> {
        let points = [&[self.state.position], points].concat();
        self.extend(figures::polyline(&points, self.transform()), points[points.len() - 1])
    }

    pub fn beziers_to(&mut self, points: &[Point]) -> Result<()> {
        let points = [&[self.state.position], &points[..points.len() / 3 * 3]].concat();
        self.extend(figures::beziers(&points, self.transform()), points[points.len() - 1])
    }

    pub fn beziers(&mut self, points: &[Point]) -> Result<()> {
        self.add_figures(vec![figures::beziers(points, self.transform())], false)
    }

    /// Reads runs of points of the given lengths, and draws them as polygons or else as polylines.
    pub fn runs(&mut self, fields: &mut Fields, counts: &[usize], number: Number, closed: bool) -> Played {
        let (transform, mut total) = (self.transform(), 0);
        let mut run = |&count: &usize| {
            let points = fields.points(count, number)?;
            total += count;
            limits::POINTS.check(total)?;
            let path = figures::polyline(&points, transform);
            Ok(if closed { path.into_closed() } else { path })
        };
        let paths = counts.iter().map(&mut run).collect::<Played<_>>()?;
        Ok(self.add_figures(paths, closed)?)
    }

    /// Points that each say whether to move, draw a line or draw a curve to them.
    pub fn poly_draw(&mut self, points: &[Point], types: &[u8]) -> Result<()> {
        let alone = self.bracket.is_none();
        if alone {
            (self.bracket, self.figure_open) = (Some(Vec::new()), false);
        }
        let mut next = 0;
        while next < points.len() {
            let kind = types[next] & !CLOSE_FIGURE;
            let run = &points[next..points.len().min(next + if kind == BEZIER_TO { 3 } else { 1 })];
            match kind {
                LINE_TO => self.lines_to(run)?,
                BEZIER_TO => self.beziers_to(run)?,
                _ => self.move_to(run[0]),
            }
            next += run.len();
            if types[next - 1] & CLOSE_FIGURE != 0 {
                self.close_figure();
            }
        }
        self.bracket.take_if(|_| alone).map_or(Ok(()), |paths| self.paint(paths, false))
    }

    /// The box of a figure, less what a pen that stays inside it needs.
    fn inside_frame(&self, bounds: Rect) -> Rect {
        let (pen, bounds) = (&self.state.pen, bounds.abs());
        let inside = pen.style & pen_style::LINE == pen_style::INSIDE_FRAME && pen.width > 1.0;
        let width = if inside { pen.width } else { 0.0 };
        bounds.inflate(-width.min(bounds.width()) / 2.0, -width.min(bounds.height()) / 2.0)
    }

    /// Whether arcs turn from the logical x axis towards the y axis, which is clockwise where y is down.
    fn angles_grow(&self) -> bool {
        let mirrored = self.mode == GraphicsMode::Compatible && self.transform().determinant() > 0.0;
        self.state.clockwise != mirrored
    }

    fn add_closed(&mut self, path: Path) -> Result<()> {
        self.add_figures(vec![if self.angles_grow() { path } else { path.reversed() }], true)
    }

    /// With round corners, unless `corner` is zero.
    pub fn rectangle(&mut self, bounds: Rect, corner: Vec2) -> Result<()> {
        self.add_closed(figures::round_rectangle(self.inside_frame(bounds), corner, self.transform()))
    }

    pub fn ellipse(&mut self, bounds: Rect) -> Result<()> {
        self.add_closed(figures::ellipse(self.inside_frame(bounds), self.transform()))
    }

    /// The part of the ellipse in `bounds` between the rays through two points.
    pub fn sweep(&self, bounds: Rect, from: Point, to: Point) -> Sweep {
        Sweep::between(self.inside_frame(bounds), from - bounds.center(), to - bounds.center(), self.angles_grow())
    }

    pub fn arc(&mut self, sweep: Sweep, closure: Closure) -> Result<()> {
        self.add_figures(vec![sweep.path(closure, self.transform())], closure != Closure::Open)
    }

    /// A line from the current position to the arc, and the arc.
    pub fn arc_to(&mut self, sweep: Sweep) -> Result<()> {
        let arc = sweep.path(Closure::Open, self.transform());
        let (here, start) = (self.transform() * self.state.position, arc.ends().map(|(start, _)| start));
        let apart = start.filter(|start| start.distance(here) > 1e-9);
        let lead = apart.map_or_else(Path::default, |start| Path::polyline(&[here, start]));
        self.extend(figures::chained(lead, arc), sweep.end())
    }

    pub fn begin_path(&mut self) {
        self.abort_path();
        self.bracket = Some(Vec::new());
    }

    pub fn close_figure(&mut self) {
        if let Some(figure) = self.bracket.as_mut().and_then(|bracket| bracket.last_mut()) {
            *figure = mem::take(figure).into_closed();
        }
        self.figure_open = false;
    }

    pub fn end_path(&mut self) {
        if let Some(figures) = self.bracket.take() {
            self.state.path = figures.into();
        }
        self.figure_open = false;
    }

    /// The path, even if the file forgot to end it. None is left.
    pub(super) fn take_path(&mut self) -> Result<Vec<Path>> {
        self.end_path();
        let path = mem::take(&mut self.state.path);
        // A saved state can bring the same path back any number of times.
        if Rc::strong_count(&path) > 1 {
            self.canvas.budget.admit(path.iter())?;
        }
        Ok(path.to_vec())
    }

    pub fn abort_path(&mut self) {
        (self.bracket, self.state.path, self.figure_open) = Default::default();
    }

    pub fn stroke_path(&mut self) -> Result<()> {
        let paths = self.take_path()?;
        self.paint(paths, false)
    }

    pub fn fill_path(&mut self, stroked: bool) -> Result<()> {
        let paths: Vec<_> = self.take_path()?.into_iter().map(Path::into_closed).collect();
        if stroked {
            self.paint(paths, true)
        } else {
            self.paint_inside(paths, self.state.rule, self.state.brush, self.state.mix)
        }
    }

    /// Replaces the path with the outline of its stroke.
    pub fn widen_path(&mut self) -> Result<()> {
        let paths = self.take_path()?;
        self.canvas.budget.admit(&paths)?;
        if let Some(Stroke { ink, .. }) = self.stroke() {
            self.canvas.count_dashes(&paths, &ink.pen, false)?;
            let rings = stroke::raw_outline(&paths, &ink.pen, DEFAULT_TOLERANCE)?;
            let area = self.canvas.enclosed(&rings, FillRule::NonZero)?;
            self.state.path = self.canvas.outline_of(&area).into();
        }
        Ok(())
    }
}
