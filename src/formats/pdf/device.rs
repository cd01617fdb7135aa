//! The device on which the interpreter draws, which collects shapes in millimetres.

use std::rc::Rc;

use hayro_interpret::font::{Glyph, GlyphRun};
use hayro_interpret::hayro_cmap::BfString;
use hayro_interpret::hayro_syntax::object::Dict;
use hayro_interpret::pattern::Pattern;
use hayro_interpret::{BlendMode, ClipPath, Device, DrawMode, DrawProps, Image, ImageDrawProps, SoftMask, StrokeProps};
use kurbo::BezPath;
use rustc_hash::FxHashMap;

use super::clip::{Clip, upright_box};
use super::layers::Layers;
use super::masks::MaskLevel;
use super::outlines::{paths_of, pen_of, with_arcs};
use crate::base::{Result, limits, progress};
use crate::formats::bitmaps::{Bitmaps, note_bitmap};
use crate::formats::pipeline::fading::faded;
use crate::formats::pipeline::page::CUT_LINE;
use crate::geometry::recognise::Circles;
use crate::geometry::{Affine, DEFAULT_TOLERANCE, Path, Rect};
use crate::picture::{Color, FillRule, Ink, Join, Notes, Picture, Shape, Squash};

/// How many of a page's first letters are kept, to tell a notice from a drawing.
const FIRST_LETTERS: usize = 400;
/// What any call of the interpreter costs, in points.
const CALL_COST: usize = 2;
/// How far within the page a clip may lie and still be its edge, in millimetres: programs round to whole points.
const PAGE_SLACK: f64 = super::POINT;

/// A transparency group that is open.
struct Group<'a> {
    /// The index of its first shape.
    start: usize,
    opacity: f64,
    mask: Option<SoftMask<'a>>,
}

pub struct Collector<'a> {
    page: Rect,
    pub layers: Layers<'a>,
    pub notes: Notes,
    /// How many were left out.
    pub bitmaps: usize,
    pub tracing: Bitmaps,
    /// Without their spaces.
    pub first_letters: String,
    pub tolerance: f64,
    /// By the interpreter's keys. `None` for a mask that cannot be applied.
    pub masks: FxHashMap<u128, Option<Rc<[MaskLevel]>>>,
    shapes: Vec<Shape>,
    /// Each within the one before it.
    clips: Vec<Clip>,
    /// The last clip that was worked out, since a file sets the same one for shape after shape.
    last_clip: Option<(ClipPath, Clip)>,
    groups: Vec<Group<'a>>,
    circles: Circles,
    /// How many patterns, masks and glyphs it is within.
    depth: usize,
    points: usize,
    /// In a file of ours, the only lines with a clip are those that hide seams.
    skips_clipped_lines: bool,
}

impl<'a> Collector<'a> {
    pub fn new(page: Rect, layers: Layers<'a>, is_ours: bool) -> Self {
        let size = page.size().max_side();
        Self {
            page,
            layers,
            notes: Notes::default(),
            bitmaps: 0,
            tracing: Bitmaps::Skip,
            first_letters: String::new(),
            tolerance: DEFAULT_TOLERANCE.min(size * 1e-4),
            masks: FxHashMap::default(),
            shapes: Vec::new(),
            clips: Vec::new(),
            last_clip: None,
            groups: Vec::new(),
            circles: Circles::new(1e-6 * size),
            depth: 0,
            points: 0,
            skips_clipped_lines: is_ours,
        }
    }

    /// The area that the interpreter takes for all there is. It has room for parts beside the page.
    pub fn canvas(&self) -> Rect {
        let margin = 100.0 * self.page.size().max_side();
        self.page.inflate(margin, margin)
    }

    pub fn into_picture(self) -> Picture {
        let (page, layers) = (Some(self.page), self.layers.into_list());
        let mut picture = Picture { page, layers, notes: self.notes, ..Picture::new(self.shapes) };
        picture.drop_empty_layers();
        if picture.layers.iter().all(|layer| layer.name.is_empty() && layer.visible) && picture.layers.len() == 1 {
            picture.layers.clear();
        }
        picture
    }

    pub fn count(&mut self, points: usize) -> Result<()> {
        self.points = self.points.saturating_add(points);
        limits::POINTS.check(self.points)
    }

    /// Does the work for one call of the interpreter. An error unwinds through it, up to [`super::read`].
    fn attempt(&mut self, work: impl FnOnce(&mut Self) -> Result<()>) {
        if let Err(error) = progress::stage("reading").and_then(|()| self.count(CALL_COST)).and_then(|()| work(self)) {
            std::panic::resume_unwind(Box::new(error));
        }
    }

    /// Runs the interpreter on a pattern, a mask or a glyph.
    fn nested(&mut self, interpret: impl FnOnce(&mut Self)) -> Result<()> {
        self.depth += 1;
        limits::PDF_PATTERN_NESTING.check(self.depth)?;
        interpret(self);
        self.depth -= 1;
        Ok(())
    }

    /// What some content draws, apart from the page and its clip.
    pub fn collect(&mut self, interpret: impl FnOnce(&mut Self)) -> Result<Vec<Shape>> {
        let outer = (std::mem::take(&mut self.shapes), std::mem::take(&mut self.clips));
        self.nested(interpret)?;
        self.clips = outer.1;
        Ok(std::mem::replace(&mut self.shapes, outer.0))
    }

    pub fn clip(&self) -> Clip {
        self.clips.last().cloned().unwrap_or_default()
    }

    fn placed(&mut self, path: &BezPath, transform: Affine, finds_arcs: bool) -> Result<Vec<Path>> {
        self.count(path.elements().len())?;
        let mut paths = Vec::new();
        for path in paths_of(path) {
            let path = path.transformed(transform);
            path.check()?;
            paths.push(if finds_arcs { self.circles.share(with_arcs(path)) } else { path });
        }
        Ok(paths)
    }

    /// Adds a shape within a clip. The stroke of the paths that were just filled joins their shape.
    pub fn push(&mut self, shape: Shape, clip: &Clip) -> Result<()> {
        let is_clear = shape.fill.is_none() && shape.ink.as_ref().is_none_or(|ink| ink.color.a == 0);
        let Some(layer) = self.layers.current().filter(|_| !is_clear) else { return Ok(()) };
        let Some(shape) = clip.apply(Shape { layer, ..shape })? else { return Ok(()) };
        let is_in_same_group = self.groups.last().is_none_or(|group| group.start < self.shapes.len());
        match self.shapes.last_mut() {
            Some(last) if is_in_same_group && is_stroke_of(&shape, last) => {
                *last = Shape { fill: std::mem::take(&mut last.fill), rule: last.rule, ..shape };
            }
            _ => self.shapes.push(shape),
        }
        Ok(())
    }

    fn image(&mut self, image: &Image<'a, '_>, props: ImageDrawProps<'a>) -> Result<()> {
        let frame = props.transform * Affine::scale_non_uniform(image.width().into(), image.height().into());
        let Some(traced) = self.tracing.trace(|| super::images::decode(image), frame, &mut self.notes)? else {
            self.bitmaps += 1;
            note_bitmap(&mut self.notes, Some(frame));
            return Ok(());
        };
        self.count(traced.cost)?;
        self.open_group(1.0, props.soft_mask, props.blend_mode);
        for shape in traced.shapes {
            self.push(shape, &self.clip())?;
        }
        self.close_group()
    }

    fn draw(&mut self, paths: Vec<Path>, props: &DrawProps<'a>, mode: &DrawMode) -> Result<()> {
        self.open_group(1.0, props.soft_mask.clone(), props.blend_mode);
        if let DrawMode::Fill(rule) | DrawMode::FillAndStroke(rule, _) = mode {
            self.fill(paths.clone(), rule_of(*rule), &props.paint, false)?;
        }
        if let DrawMode::Stroke(style) | DrawMode::FillAndStroke(_, style) = mode
            && (self.clips.is_empty() || !self.skips_clipped_lines)
        {
            self.stroke(paths, style, props)?;
        }
        self.close_group()
    }

    fn fill(
        &mut self,
        mut paths: Vec<Path>,
        rule: FillRule,
        paint: &hayro_interpret::Paint<'a>,
        is_ink: bool,
    ) -> Result<()> {
        // A shading with no clip fills all there is.
        if upright_box(&paths).is_some_and(|rect| rect.inflate(1.0, 1.0).contains_rect(self.canvas())) {
            paths = vec![Path::rectangle(self.page)];
        }
        match paint {
            hayro_interpret::Paint::Color(color) => {
                self.push(Shape { rule, ..Shape::filled(paths, color_of(color.to_rgba())) }, &self.clip())
            }
            hayro_interpret::Paint::Pattern(pattern) => match &**pattern {
                Pattern::Shading(shading) => self.shade(paths, rule, shading),
                Pattern::Tiling(tiling) => self.tile(paths, rule, tiling, is_ink),
            },
        }
    }

    fn stroke(&mut self, paths: Vec<Path>, style: &StrokeProps, props: &DrawProps<'a>) -> Result<()> {
        let mut shape = self.stroked(paths, style, props.transform);
        let Some(ink) = &mut shape.ink else { return Ok(()) };
        ink.pen.check()?;
        let hayro_interpret::Paint::Color(color) = &props.paint else {
            // Ink has one colour, so a pattern fills the stroke's outline.
            let squash = shape.squash.map_or(Affine::IDENTITY, |squash| squash.transform);
            let round: Vec<Path> = shape.paths.iter().map(|path| path.transformed(squash.inverse())).collect();
            let outline = crate::stroke::outline(&round, &ink.pen, self.tolerance)?.transformed(squash);
            self.count(outline.rings().map(|ring| ring.segments.len()).sum())?;
            self.notes.add("line with a gradient or a pattern made an outline");
            return self.fill(outline.rings().cloned().collect(), FillRule::NonZero, &props.paint, true);
        };
        ink.color = color_of(color.to_rgba());
        self.push(shape, &self.clip())
    }

    /// The stroke in black.
    fn stroked(&mut self, paths: Vec<Path>, style: &StrokeProps, transform: Affine) -> Shape {
        let [a, b, c, d, ..] = transform.as_coeffs();
        let scale = transform.determinant().abs().sqrt();
        let mut pen = pen_of(style).scaled(scale);
        // For a fill with no area, the interpreter draws a line with bevels that is one unit of ours wide.
        let stands_for_fill = pen.join == Join::Bevel
            && matches!(&paths[..], [line] if line.segments.len() == 1)
            && style.line_width == 1.0 / a.hypot(b).max(c.hypot(d)) as f32;
        let size = self.page.size().max_side();
        let hairline = pen.width <= CUT_LINE.min(size / 1024.0) || stands_for_fill;
        if pen.width == 0.0 || stands_for_fill {
            pen.width = size / 1024.0;
        }
        let squash = Squash::of(transform, f64::from(style.line_width).abs(), size).filter(|_| !hairline);
        if squash.is_some() {
            self.notes.add("squashed stroke given one width where it stays a line");
        }
        Shape { hairline, squash, ..Shape::stroked(paths, Ink { color: Color::BLACK, pen }) }
    }

    fn open_group(&mut self, opacity: f64, mask: Option<SoftMask<'a>>, blend_mode: BlendMode) {
        if blend_mode != BlendMode::Normal && self.layers.current().is_some() {
            self.notes.add("blend mode drawn as normal");
        }
        // A plain group changes nothing, so the shapes in it count as those of the one around it.
        let is_plain = opacity >= 1.0 && mask.is_none();
        let start = if is_plain { self.groups.last().map_or(0, |outer| outer.start) } else { self.shapes.len() };
        self.groups.push(Group { start, opacity, mask });
    }

    fn close_group(&mut self) -> Result<()> {
        let Some(Group { start, opacity, mask }) = self.groups.pop() else { return Ok(()) };
        if (opacity >= 1.0 && mask.is_none()) || start >= self.shapes.len() {
            return Ok(());
        }
        let content = self.shapes.split_off(start);
        let levels = mask.map(|mask| self.levels(&mask)).transpose()?.flatten();
        for level in levels.as_deref().unwrap_or(&[MaskLevel::flat(Clip::Open, 255)]) {
            for of_one_layer in content.chunk_by(|a, b| a.layer == b.layer) {
                let mut shapes = Vec::new();
                for shape in of_one_layer {
                    self.count(
                        level.area.segments() + shape.paths.iter().map(|path| path.segments.len()).sum::<usize>(),
                    )?;
                    shapes.extend(level.apply(shape.clone(), &mut self.notes)?);
                }
                self.shapes.extend(faded(shapes, opacity * level.opacity, self.tolerance)?);
            }
        }
        Ok(())
    }

    fn push_clip(&mut self, path: &ClipPath) -> Result<()> {
        let own = match &self.last_clip {
            Some((last, known)) if last.path == path.path && last.fill == path.fill => known.clone(),
            _ => Clip::inside(&self.placed(&path.path, Affine::IDENTITY, true)?, rule_of(path.fill))?,
        };
        self.last_clip = Some((path.clone(), own.clone()));
        let outer = self.clip();
        self.count(outer.segments().min(own.segments()))?;
        // What becomes of the parts beside the page is for the user to choose.
        let is_the_page = self.depth == 0 && own.spares(self.page.inflate(-PAGE_SLACK, -PAGE_SLACK));
        self.clips.push(if is_the_page { outer } else { outer.intersection(&own)? });
        Ok(())
    }

    fn glyphs(&mut self, run: &GlyphRun<'_, 'a>, props: &DrawProps<'a>, mode: &DrawMode) -> Result<()> {
        let mut paths = Vec::new();
        for glyph in run.glyphs() {
            if self.first_letters.len() < FIRST_LETTERS
                && let Some(BfString::Char(letter)) = glyph.as_unicode()
                && !letter.is_whitespace()
            {
                self.first_letters.push(letter);
            }
            match &**glyph {
                Glyph::Outline(outline) => {
                    paths.extend(self.placed(&outline.outline(), props.transform * glyph.transform(), false)?);
                }
                Glyph::Type3(drawn) => {
                    self.count(CALL_COST)?;
                    self.nested(|device| drawn.interpret(device, props.transform, glyph.transform(), &props.paint))?;
                }
            }
        }
        self.draw(paths, props, mode)
    }
}

impl<'a> Device<'a> for Collector<'a> {
    fn draw_path(&mut self, path: &BezPath, props: DrawProps<'a>, mode: &DrawMode) {
        self.attempt(|device| {
            if device.layers.current().is_none() {
                return Ok(());
            }
            let paths = device.placed(path, props.transform, true)?;
            device.draw(paths, &props, mode)
        });
    }

    fn draw_glyph_run(&mut self, run: &GlyphRun<'_, 'a>, props: DrawProps<'a>, mode: &DrawMode) {
        if !matches!(mode, DrawMode::Invisible) && self.layers.current().is_some() {
            self.attempt(|device| device.glyphs(run, &props, mode));
        }
    }

    fn draw_image(&mut self, image: Image<'a, '_>, props: ImageDrawProps<'a>) {
        if self.layers.current().is_some() {
            self.attempt(|device| device.image(&image, props));
        }
    }

    fn push_clip_path(&mut self, path: &ClipPath) {
        self.attempt(|device| device.push_clip(path));
    }

    fn pop_clip(&mut self) {
        self.clips.pop();
    }

    fn push_transparency_group(&mut self, opacity: f32, mask: Option<SoftMask<'a>>, blend_mode: BlendMode) {
        self.open_group(f64::from(opacity).max(0.0), mask, blend_mode);
    }

    fn pop_transparency_group(&mut self) {
        self.attempt(Self::close_group);
    }

    fn begin_marked_content(&mut self, tag: &[u8], properties: Option<&Dict<'_>>) {
        self.layers.begin(tag, properties);
    }

    fn end_marked_content(&mut self) {
        self.layers.end();
    }
}

fn is_stroke_of(stroke: &Shape, filled: &Shape) -> bool {
    let clip = |shape: &Shape| shape.clip.as_ref().map(std::sync::Arc::as_ptr);
    stroke.fill.is_none()
        && filled.ink.is_none()
        && (stroke.layer, clip(stroke)) == (filled.layer, clip(filled))
        && stroke.paths == filled.paths
}

pub fn color_of(color: hayro_interpret::color::AlphaColor) -> Color {
    let [r, g, b, a] = color.to_rgba8();
    Color { r, g, b, a }
}

fn rule_of(rule: hayro_interpret::FillRule) -> FillRule {
    if rule == hayro_interpret::FillRule::EvenOdd { FillRule::EvenOdd } else { FillRule::NonZero }
}
