//! Where the players put their shapes: a page in millimetres with y up, its notes and its limits.

use std::collections::HashMap;
use std::fmt::Debug;
use std::sync::Arc;

use super::budget::Budget;
use super::clip::Clip;
use super::fields::{Fault, Played, Record};
use super::hatch::{Hatch, Hatching};
use crate::base::{Error, Result, limits, progress};
use crate::formats::bitmaps::note_bitmap;
use crate::geometry::{Affine, Path, Rect, bounds_of, boxes_meet};
use crate::picture::{Cap, Color, FillRule, Ink, Join, Notes, Pen, Picture, Shape};
use crate::region::Region;
use crate::trace::Bitmap;

/// A pixel at 96 to the inch, in millimetres.
pub const SCREEN_PIXEL: f64 = 25.4 / 96.0;
/// A little less than a dot at 300 to the inch, in millimetres.
const PRINTER_DOT: f64 = 0.08;
/// The frame on which a picture that has none is played, to find its size.
const TRIAL_FRAME: Rect = Rect::new(-1e4, -1e4, 1e4, 1e4);
/// How many damaged records are named one by one.
const NAMED_FAULTS: usize = 5;
/// The room that a shape takes besides its paths, in points.
const SHAPE_COST: usize = 3;

#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Fill {
    Solid(Color),
    Hatched { hatch: Hatch, lines: Color, between: Option<Color> },
}

#[derive(Clone, Debug, PartialEq)]
pub struct Stroke {
    pub ink: Ink,
    pub hairline: bool,
}

pub struct Canvas<'a> {
    /// From millimetres on the recording device, with y down, to the page.
    pub page_from_sheet: Affine,
    pub page: Rect,
    pub shapes: Vec<Shape>,
    pub notes: Notes,
    pub budget: &'a mut Budget,
    pub hatching: Hatching,
    /// How many the wide pens have drawn.
    pub dashes: usize,
    /// Whether something was left out for being far from the page.
    cropped: bool,
    /// A box around what shows of the shapes.
    drawn: Option<Rect>,
    /// The regions of rectangular clips by their corners, so that equal clips are shared.
    boxes: HashMap<[u64; 4], Arc<Region>>,
    faults: Vec<Error>,
    pub losses: Losses,
}

/// How much of a picture could not be drawn.
#[derive(Clone, Copy, Debug, Default)]
pub struct Losses {
    pub bitmaps: usize,
    /// Damaged records, and lines or shapes that are left out.
    pub others: usize,
}

/// The picture that `play` draws in `frame`, which is in millimetres with y down. If there is no
/// frame, or the drawing misses it, the page is fitted to the drawing.
pub fn paint(frame: Option<Rect>, budget: &mut Budget, play: impl Fn(&mut Canvas) -> Result<()>) -> Result<Picture> {
    let frame = frame.filter(|frame| frame.width() > 0.0 && frame.height() > 0.0);
    let mut canvas = Canvas::new(frame.unwrap_or(TRIAL_FRAME), budget);
    let first_page = canvas.page;
    play(&mut canvas)?;
    let Some(drawn) = canvas.drawn else {
        return canvas.finish().map(|picture| Picture { page: frame.and(picture.page), ..picture });
    };
    let drawn = drawn.inflate(drawn.size().max_side() / 2048.0, drawn.size().max_side() / 2048.0);
    let shown = drawn.intersect(canvas.page).area();
    let misses = drawn.area() > 0.0 && (frame.is_none() || shown < 0.1 * drawn.area().min(canvas.page.area()));
    // A page that has grown has room for what was cropped.
    let outgrown = canvas.cropped && canvas.page != first_page;
    if !misses && !outgrown {
        return canvas.finish();
    }
    let fitted = canvas.page_from_sheet.inverse().transform_rect_bbox(if misses { drawn } else { canvas.page });
    drop(canvas);
    let mut canvas = Canvas::new(fitted, budget);
    play(&mut canvas)?;
    if misses && frame.is_some() {
        canvas.notes.add("the drawing lies outside the file's frame, so the page was fitted to it");
    }
    canvas.finish()
}

impl<'a> Canvas<'a> {
    fn new(frame: Rect, budget: &'a mut Budget) -> Self {
        Self {
            page_from_sheet: Affine::new([1.0, 0.0, 0.0, -1.0, -frame.x0, frame.y1]),
            page: frame.size().to_rect(),
            shapes: Vec::new(),
            notes: Notes::default(),
            budget,
            hatching: Hatching::default(),
            dashes: 0,
            cropped: false,
            drawn: None,
            boxes: HashMap::new(),
            faults: Vec::new(),
            losses: Losses::default(),
        }
    }

    /// Forgets what was drawn and noted, before the file is played another way.
    pub fn start_again(&mut self) {
        (self.shapes, self.hatching, self.dashes, self.cropped, self.drawn) = Default::default();
        (self.notes, self.faults, self.losses) = Default::default();
    }

    pub fn note_loss(&mut self, what: impl Into<String>) {
        self.losses.others += 1;
        self.notes.add(what);
    }

    /// `frame` leads from the unit square, with y down, to the bitmap's place on the page.
    pub fn leave_out_bitmap(&mut self, frame: Option<Affine>) {
        self.losses.bitmaps += 1;
        note_bitmap(&mut self.notes, frame);
    }

    /// Traces the bitmap that `decode` gives, if that is wanted, and else leaves it out.
    pub fn bitmap(&mut self, decode: impl FnOnce() -> Option<Bitmap>, frame: Affine, clip: &Clip) -> Result<()> {
        let Some(traced) = self.budget.bitmaps.trace(decode, frame, &mut self.notes)? else {
            self.leave_out_bitmap(Some(frame));
            return Ok(());
        };
        self.budget.spend(traced.cost)?;
        for Shape { paths, fill, rule, ink, .. } in traced.shapes {
            let stroke = ink.map(|ink| Stroke { ink, hairline: false });
            self.draw(paths, fill.color().map(|color| (Fill::Solid(color), rule)), stroke, clip)?;
        }
        Ok(())
    }

    /// Widens the page to hold all that was drawn.
    pub fn widen_page(&mut self) {
        self.page = self.drawn.map_or(self.page, |drawn| drawn.union(self.page));
    }

    /// The page and a margin. Hatches and long runs of dashes are made only here.
    pub fn surroundings(&self) -> Rect {
        let margin = self.page.size().max_side() / 4.0;
        self.page.inflate(margin, margin)
    }

    pub fn note_cropped(&mut self) {
        self.cropped = true;
        self.notes.add("hatch or dashed line cut off far outside the page");
    }

    /// Counts a box as part of the drawing, for fitting the page to it.
    pub fn count_as_drawn(&mut self, bounds: Rect) {
        self.drawn = Some(self.drawn.map_or(bounds, |before| before.union(bounds)));
    }

    /// A damaged file is an error only if nothing of it could be drawn.
    fn finish(mut self) -> Result<Picture> {
        self.hatching.lay(&mut self.shapes);
        self.shapes.retain(|shape| !shape.paths.is_empty());
        if let Some(first) = self.faults.first().filter(|_| self.shapes.is_empty()) {
            return Err(first.clone());
        }
        limits::check_coordinate(self.page.size().max_side()).map_err(|error| error.at("the page"))?;
        for fault in self.faults {
            self.notes.add(format!("{fault}; the rest was read"));
        }
        Ok(Picture { page: Some(self.page), notes: self.notes, ..Picture::new(self.shapes) })
    }

    /// Keeps a fault of the file to warn of.
    pub fn report(&mut self, fault: Error) {
        self.losses.others += 1;
        if self.faults.len() < NAMED_FAULTS {
            self.faults.push(fault);
        } else {
            self.notes.add("further damaged record left out");
        }
    }

    /// Deals with the outcome of playing a record.
    pub fn settle<K: Debug + Copy>(&mut self, record: &Record<K>, outcome: Played) -> Result<()> {
        progress::stage("playing the metafile")?;
        let Some(kind) = record.kind else {
            self.notes.add("record of an unknown type left out");
            return Ok(());
        };
        let place = || format!("{kind:?} record at byte {:#x}", record.offset);
        match outcome {
            Ok(()) => {}
            Err(Fault::Fatal(error)) => return Err(error.at(place())),
            Err(fault) => self.report(fault.at(place())),
        }
        Ok(())
    }

    fn hairline_width(&self) -> f64 {
        self.page.size().max_side() / 1024.0
    }

    /// The size of what Windows measures in screen pixels: hatches, and the dashes of hairlines.
    pub fn pixel(&self) -> f64 {
        SCREEN_PIXEL.max(self.hairline_width()).min(4.0 * self.hairline_width())
    }

    /// Whether a pen of `units` logical units, `width` millimetres, asks for the thinnest line.
    /// Windows draws no line thinner than a pixel, and files rely on that.
    pub fn is_hairline(&self, units: f64, width: f64) -> bool {
        width <= 0.0 || width < self.hairline_width() && (units <= 1.0 || width < PRINTER_DOT)
    }

    pub fn hairline(&self, color: Color, dashes: Vec<f64>) -> Stroke {
        let pen = Pen { width: self.hairline_width(), join: Join::Round, dashes, ..Pen::default() };
        Stroke { ink: Ink { color, pen }, hairline: true }
    }

    /// Notes a wide pen that `transform` would squeeze out of round.
    pub fn note_uneven_pen(&mut self, transform: Affine) {
        let [a, b, c, d, _, _] = transform.as_coeffs();
        if a * a + b * b + c * c + d * d > 2.01 * transform.determinant().abs() {
            self.notes.add("unevenly scaled pen drawn with one width");
        }
    }

    pub fn fill(&mut self, paths: Vec<Path>, rule: FillRule, fill: Fill, clip: &Clip) -> Result<()> {
        self.draw(paths, Some((fill, rule)), None, clip)
    }

    /// Fills and then strokes.
    pub fn draw(
        &mut self,
        mut paths: Vec<Path>,
        fill: Option<(Fill, FillRule)>,
        stroke: Option<Stroke>,
        clip: &Clip,
    ) -> Result<()> {
        paths.retain(|path| !path.segments.is_empty());
        self.budget.admit(&paths)?;
        self.budget.spend(stroke.as_ref().map_or(0, |stroke| stroke.ink.pen.dashes.len()))?;
        let fill = match fill {
            Some((Fill::Hatched { hatch, lines, between }, rule)) => {
                if let Some(color) = between {
                    self.fill(paths.clone(), rule, Fill::Solid(color), clip)?;
                }
                let inside = self.enclosed(&paths, rule)?;
                let inside = self.intersect(clip, &inside)?;
                self.hatch(hatch, lines, &inside)?;
                None
            }
            Some((Fill::Solid(color), rule)) if color.a > 0 => Some((color, rule)),
            _ => None,
        };
        let stroke = stroke.filter(|stroke| stroke.ink.color.a > 0);
        let hairline = stroke.as_ref().is_some_and(|stroke| stroke.hairline);
        let (color, rule) = fill.unzip();
        let ink = stroke.map(|stroke| stroke.ink);
        self.push(Shape { rule: rule.unwrap_or_default(), ink, hairline, ..Shape::filled(paths, color) }, clip)
    }

    /// Adds a shape, without its clip if that hides none of it, and not at all if it hides all.
    pub fn push(&mut self, mut shape: Shape, clip: &Clip) -> Result<()> {
        let Some(bounds) = bounds_of(&shape.paths).filter(|_| shape.fill.is_some() || shape.ink.is_some()) else {
            return Ok(());
        };
        shape.ink.iter().try_for_each(|ink| ink.pen.check())?;
        let wide_pen = shape.ink.as_ref().filter(|_| !shape.hairline).map(|ink| &ink.pen);
        let (half, reach) = wide_pen.map_or((0.0, 0.0), |pen| (pen.width / 2.0, pen.reach()));
        let (drawn, bounds) = (bounds.inflate(half, half), bounds.inflate(reach, reach));
        shape.clip = match clip {
            Clip::Open => None,
            _ if !clip.bounds().is_some_and(|shown| boxes_meet(shown, bounds)) => return Ok(()),
            Clip::Box(rect) if rect.contains_rect(bounds) => None,
            _ => Some(self.region_of(clip)),
        };
        self.count_as_drawn(clip.bounds().map_or(drawn, |shown| shown.intersect(drawn)));
        for mut shape in self.without_far_dashes(shape)? {
            if let Some(ink) = &shape.ink {
                self.count_dashes(&shape.paths, &ink.pen, shape.hairline)?;
            }
            if !self.shapes.last_mut().is_some_and(|last| continue_line(last, &mut shape)) {
                self.budget.spend(SHAPE_COST)?;
                self.shapes.push(shape);
            }
        }
        Ok(())
    }

    /// A clip as a region. One that is open reaches well beyond the page.
    pub fn region_of(&mut self, clip: &Clip) -> Arc<Region> {
        let margin = 2.0 * self.page.size().max_side();
        let rect = match clip {
            Clip::Open => self.page.inflate(margin, margin),
            Clip::Shut => return Arc::default(),
            Clip::Box(rect) => *rect,
            Clip::Area(region, _) => return Arc::clone(region),
        };
        let region = || Arc::new(Region::from_parts(vec![vec![Path::rectangle(rect)]]));
        Arc::clone(self.boxes.entry([rect.x0, rect.y0, rect.x1, rect.y1].map(f64::to_bits)).or_insert_with(region))
    }
}

/// Makes `next` part of `last` if it is a line that goes on from there, and that changes no pixel.
/// Many programs write a curve as one record for each chord.
fn continue_line(last: &mut Shape, next: &mut Shape) -> bool {
    let ([first], [second], Some(ink)) = (&mut last.paths[..], &mut next.paths[..], &next.ink) else { return false };
    let seamless = next.hairline || ink.pen.join == Join::Round && ink.pen.cap == Cap::Round;
    let joins = seamless
        && ink.pen.dashes.is_empty()
        && ink.color.is_opaque()
        && !(first.closed || second.closed || last.fill.is_some() || next.fill.is_some())
        && first.ends().map(|(_, end)| end) == second.ends().map(|(start, _)| start)
        && (&last.ink, last.hairline) == (&next.ink, next.hairline)
        && last.clip.as_ref().map(Arc::as_ptr) == next.clip.as_ref().map(Arc::as_ptr);
    if joins {
        first.segments.append(&mut second.segments);
    }
    joins
}
