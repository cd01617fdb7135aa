//! Turns usvg's tree into a plain list of shapes.

use std::collections::BTreeMap;
use std::sync::Arc;

use rustc_hash::FxHashMap;
use usvg::{ClipPath, Group, ImageKind, LineCap, LineJoin, Mask, MaskType, Node, PaintOrder, Pattern, Text, Tree};

use super::SEAMS_ID;
use super::exact::{self, Outlines, affine, widen};
use super::gradients;
use super::page::Page;
use super::restyle::{HAIRLINE, LAYER_ID, NON_SCALING};
use crate::base::{Result, limits, progress, typed};
use crate::formats::bitmaps::{Bitmaps, note_bitmap};
use crate::formats::pipeline::fading::faded;
use crate::formats::pipeline::page::CUT_LINE;
use crate::geometry::recognise::Circles;
use crate::geometry::{Affine, DEFAULT_TOLERANCE, Path, Rect, Segment, bounds_of, boxes_meet};
use crate::picture::{Cap, Color, FillRule, Ink, Join, Layer, Mean, Notes, Paint, Pen, Picture, Shape, Squash};
use crate::region::Region;
use crate::text::Typeface;
use crate::trace::Bitmap;

/// A step of the map's grid, about, as a share of the page.
const GRID_STEP: f64 = 1e-9;

/// What a node inherits.
#[derive(Clone)]
struct Context {
    /// To millimetres in the drawing.
    transform: Affine,
    clip: Option<Arc<Region>>,
    /// Glyphs are not searched for circles.
    is_text: bool,
    /// 0 outside all layers, and otherwise one more than the layer's index.
    layer: usize,
}

impl Context {
    fn within(&self, transform: usvg::Transform) -> Self {
        Self { transform: self.transform * affine(transform), ..self.clone() }
    }

    /// The context with a rectangle of its own space as a further clip.
    fn cut_to(&self, rect: Rect) -> Result<Self> {
        let paths = vec![Path::rectangle(rect).transformed(self.transform)];
        let coat = Shape { clip: self.clip.clone(), ..Shape::filled(paths, Color::BLACK) };
        Ok(Self { clip: Some(Arc::new(Region::painted(&[coat])?)), ..self.clone() })
    }
}

pub struct Walker {
    outlines: Outlines,
    circles: Circles,
    patterns: FxHashMap<*const Pattern, Option<Color>>,
    notes: Notes,
    points: usize,
    tolerance: f64,
    /// The page's longer side, and a pixel, in millimetres.
    size: f64,
    pixel: f64,
    layer_count: usize,
    bitmaps: Bitmaps,
}

impl Walker {
    pub fn picture(
        tree: &Tree,
        page: &Page,
        outlines: Outlines,
        layers: Vec<Layer>,
        bitmaps: Bitmaps,
        notes: Notes,
    ) -> Result<Picture> {
        Path::rectangle(page.rect).check()?;
        let size = page.rect.size().max_side();
        let (circles, tolerance) = (Circles::new(GRID_STEP * size), DEFAULT_TOLERANCE.min(size * 1e-4));
        let mut walker = Self {
            outlines,
            circles,
            patterns: FxHashMap::default(),
            notes,
            points: 0,
            tolerance,
            size,
            pixel: page.pixel,
            layer_count: layers.len(),
            bitmaps,
        };
        let top = Context { transform: page.from_px, clip: None, is_text: false, layer: 0 };
        let mut shapes = match tree.root().children() {
            [Node::Group(view)] => {
                let transform = page.refined(top.within(view.transform()).transform);
                walker.group(view, &Context { transform, ..top })?
            }
            _ => walker.children(tree.root(), &top)?,
        };
        let lies_on = |shape: &Shape, page| bounds_of(&shape.paths).is_some_and(|bounds| boxes_meet(bounds, page));
        if !page.others.is_empty() {
            shapes.retain(|shape| lies_on(shape, page.rect) || !page.others.iter().any(|&other| lies_on(shape, other)));
        }
        let mut picture = Picture { page: Some(page.rect), notes: walker.notes, ..Picture::new(shapes) };
        if page.cuts {
            picture.cut_to_page()?;
        }
        picture.layers = number_layers(layers, &mut picture.shapes);
        Ok(picture)
    }

    fn children(&mut self, parent: &Group, context: &Context) -> Result<Vec<Shape>> {
        progress::stage("reading")?;
        let mut shapes = Vec::new();
        for node in parent.children() {
            shapes.extend(match node {
                Node::Group(group) if group.id().starts_with(SEAMS_ID) => continue,
                Node::Group(group) => self.group(group, &context.within(group.transform()))?,
                Node::Path(path) if path.is_visible() => self.path(path, context)?,
                Node::Text(text) => self.text(text, context)?,
                Node::Image(image) if image.is_visible() => self.image(image, context)?,
                Node::Path(_) | Node::Image(_) => continue,
            });
        }
        Ok(shapes)
    }

    fn image(&mut self, image: &usvg::Image, context: &Context) -> Result<Vec<Shape>> {
        let (width, height) = (widen(image.size().width()), widen(image.size().height()));
        let bytes = match image.kind() {
            ImageKind::SVG(tree) => {
                return self.children(tree.root(), &context.cut_to(Rect::new(0.0, 0.0, width, height))?);
            }
            ImageKind::JPEG(bytes) | ImageKind::PNG(bytes) | ImageKind::GIF(bytes) | ImageKind::WEBP(bytes) => bytes,
        };
        let frame = context.transform * Affine::scale_non_uniform(width, height);
        let Some(traced) = self.bitmaps.trace(|| Bitmap::decode(bytes).ok(), frame, &mut self.notes)? else {
            note_bitmap(&mut self.notes, Some(frame));
            return Ok(Vec::new());
        };
        self.points += traced.cost;
        limits::POINTS.check(self.points)?;
        Ok(traced
            .shapes
            .into_iter()
            .map(|shape| Shape { clip: context.clip.clone(), layer: context.layer, ..shape })
            .collect())
    }

    /// `context` already has the group's own transform.
    fn group(&mut self, group: &Group, context: &Context) -> Result<Vec<Shape>> {
        if !group.filters().is_empty() {
            self.notes.add("filter left out");
        }
        if group.blend_mode() != usvg::BlendMode::Normal {
            self.notes.add("blend mode drawn as normal");
        }
        let mut context = self.clipped(group.clip_path(), context)?;
        let layer = group.id().strip_prefix(LAYER_ID).and_then(|index| index.parse::<usize>().ok());
        if let Some(index) = layer.filter(|&index| index < self.layer_count) {
            context.layer = index + 1;
        }
        let mut shapes = Vec::new();
        for (context, opacity) in self.masked(group.mask(), context)? {
            if !context.clip.as_ref().is_some_and(|clip| clip.is_empty()) {
                let content = self.children(group, &context)?;
                shapes.extend(self.faded(content, opacity * widen(group.opacity().get()))?);
            }
        }
        Ok(shapes)
    }

    fn clipped(&mut self, clip: Option<&ClipPath>, context: &Context) -> Result<Context> {
        let Some(clip) = clip else { return Ok(context.clone()) };
        let outer = self.clipped(clip.clip_path(), context)?;
        let shapes = self.children(clip.root(), &outer.within(clip.transform()))?;
        let region = Region::painted(&Picture::new(shapes).into_fills())?;
        Ok(Context { clip: Some(Arc::new(region)), ..outer })
    }

    /// A mask of flat colours is a clip for each of its opacities.
    fn masked(&mut self, mask: Option<&Mask>, context: Context) -> Result<Vec<(Context, f64)>> {
        let Some(mask) = mask else { return Ok(vec![(context, 1.0)]) };
        let mut parts = Vec::new();
        for (outer, opacity) in self.masked(mask.mask(), context)? {
            let r = mask.rect();
            let [x0, y0, x1, y1] = [r.left(), r.top(), r.right(), r.bottom()].map(widen);
            let shapes = self.children(mask.root(), &outer.cut_to(Rect::new(x0, y0, x1, y1))?)?;
            let mut levels: BTreeMap<u8, Vec<Shape>> = BTreeMap::new();
            for region in self.flattened(shapes)? {
                let color = region.color();
                let [r, g, b] = [color.r, color.g, color.b].map(|channel| f64::from(channel) / 255.0);
                let luminance = 0.2125 * r + 0.7154 * g + 0.0721 * b;
                let level = if mask.kind() == MaskType::Alpha { color.a } else { color.faded(luminance).a };
                levels.entry(level).or_default().push(region);
            }
            for (level, coats) in levels.range(1..) {
                let clip = Some(Arc::new(Region::painted(coats)?));
                parts.push((Context { clip, ..outer.clone() }, opacity * f64::from(*level) / 255.0));
            }
        }
        Ok(parts)
    }

    fn flattened(&self, shapes: Vec<Shape>) -> Result<Vec<Shape>> {
        Ok(Picture::new(shapes).flatten(self.tolerance)?.0.into_regions())
    }

    /// Layers within a group fade each by itself.
    fn faded(&self, shapes: Vec<Shape>, opacity: f64) -> Result<Vec<Shape>> {
        if opacity >= 1.0 {
            return Ok(shapes);
        }
        let runs = shapes.chunk_by(|a, b| a.layer == b.layer).map(|run| faded(run.to_vec(), opacity, self.tolerance));
        Ok(runs.collect::<Result<Vec<_>>>()?.concat())
    }

    fn text(&mut self, text: &Text, context: &Context) -> Result<Vec<Shape>> {
        for span in text.chunks().iter().flat_map(|chunk| chunk.spans()) {
            if let Some(usvg::FontFamily::Named(name)) = span.font().families().first()
                && Typeface::installed(name, false, false).is_none()
            {
                self.notes.add(format!("font {} replaced by another", typed::quoted(name)));
            }
        }
        let glyphs = text.flattened();
        self.group(glyphs, &Context { is_text: true, ..context.within(glyphs.transform()) })
    }

    fn path(&mut self, path: &usvg::Path, context: &Context) -> Result<Vec<Shape>> {
        let local = match context.is_text {
            true => exact::convert(path.data(), Segment::from),
            false => self.outlines.restore(path.data()),
        };
        let (mut fill, mut rule, mut ink) = (Paint::None, FillRule::NonZero, None);
        if let Some(style) = path.fill() {
            rule = if style.rule() == usvg::FillRule::EvenOdd { FillRule::EvenOdd } else { FillRule::NonZero };
            fill = self.paint(style.paint(), style.opacity(), path)?.transformed(context.transform);
        }
        if let Some(style) = path.stroke() {
            let pen = self.pen(style);
            let color = match self.paint(style.paint(), style.opacity(), path)? {
                Paint::Gradient(gradient) => {
                    self.notes.add("gradient on a stroke drawn as its average colour");
                    Some(gradient.average_over(&local))
                }
                flat => flat.color(),
            };
            ink = color.filter(|color| color.a > 0).map(|color| Ink { color, pen });
        }
        let blank = Shape { clip: context.clip.clone(), layer: context.layer, ..Shape::default() };
        let mut shapes = vec![Shape { paths: self.placed(&local, context.transform)?, fill, rule, ..blank }];
        if let Some(ink) = ink {
            let stroke = Shape { clip: context.clip.clone(), layer: context.layer, ..self.stroke(ink, path, context)? };
            if path.paint_order() == PaintOrder::StrokeAndFill {
                shapes.insert(0, Shape { paths: shapes[0].paths.clone(), ..stroke });
            } else {
                let Shape { paths, fill, rule, .. } = shapes.remove(0);
                shapes.push(Shape { paths, fill, rule, ..stroke });
            }
        }
        shapes.retain(|shape| !shape.paths.is_empty() && (shape.fill.is_some() || shape.ink.is_some()));
        Ok(shapes)
    }

    /// A shape with no paths yet, that has a path's ink at its size in the drawing.
    fn stroke(&mut self, Ink { color, pen }: Ink, path: &usvg::Path, context: &Context) -> Result<Shape> {
        let mark = Some(path.rendering_mode()).filter(|_| !context.is_text);
        let (mut scale, mut squash) = (context.transform.determinant().abs().sqrt(), None);
        if mark == Some(NON_SCALING.1) || mark == Some(HAIRLINE.1) {
            scale = self.pixel;
        } else {
            squash = Squash::of(context.transform, pen.width, self.size);
        }
        let mut pen = pen.scaled(scale);
        if mark == Some(HAIRLINE.1) {
            pen.width = self.size / 1024.0;
        }
        pen.check()?;
        let hairline = mark == Some(HAIRLINE.1) || pen.width <= CUT_LINE.min(self.size / 1024.0);
        if squash.is_some() && !hairline {
            self.notes.add("squashed stroke given one width where it stays a line");
        }
        Ok(Shape { hairline, squash, ..Shape::stroked(Vec::new(), Ink { color, pen }) })
    }

    fn placed<'a>(&mut self, paths: impl IntoIterator<Item = &'a Path>, transform: Affine) -> Result<Vec<Path>> {
        let place = |path: &Path| {
            let path = path.transformed(transform);
            self.points += path.segments.len();
            limits::POINTS.check(self.points).and_then(|()| path.check())?;
            Ok(self.circles.share(path))
        };
        paths.into_iter().map(place).collect()
    }

    fn pen(&mut self, style: &usvg::Stroke) -> Pen {
        if style.linejoin() == LineJoin::MiterClip {
            self.notes.add("clipped miter join drawn as a plain one");
        }
        Pen {
            width: widen(style.width().get()),
            join: match style.linejoin() {
                LineJoin::Miter | LineJoin::MiterClip => Join::Miter,
                LineJoin::Round => Join::Round,
                LineJoin::Bevel => Join::Bevel,
            },
            cap: match style.linecap() {
                LineCap::Butt => Cap::Flat,
                LineCap::Round => Cap::Round,
                LineCap::Square => Cap::Square,
            },
            miter_limit: widen(style.miterlimit().get()),
            dashes: style.dasharray().unwrap_or_default().iter().map(|&dash| widen(dash)).collect(),
            dash_offset: widen(style.dashoffset()),
        }
    }

    /// In the user space of `shape`.
    fn paint(&mut self, paint: &usvg::Paint, opacity: usvg::Opacity, shape: &usvg::Path) -> Result<Paint> {
        let paint = match paint {
            usvg::Paint::Color(color) => gradients::flat(*color).into(),
            usvg::Paint::LinearGradient(gradient) => gradients::linear(gradient, shape, &mut self.notes),
            usvg::Paint::RadialGradient(gradient) => gradients::radial(gradient, shape, &mut self.notes),
            usvg::Paint::Pattern(pattern) => {
                self.notes.add("pattern drawn as its average colour");
                self.pattern(pattern)?.into()
            }
        };
        Ok(paint.recolored(|color| color.faded(widen(opacity.get()))))
    }

    /// The mean colour of one tile.
    fn pattern(&mut self, pattern: &Arc<Pattern>) -> Result<Option<Color>> {
        if let Some(&known) = self.patterns.get(&Arc::as_ptr(pattern)) {
            return Ok(known);
        }
        // Any size would do that is well above the tolerance.
        let tile = Rect::new(0.0, 0.0, widen(pattern.rect().width()), widen(pattern.rect().height()));
        let scale = 1e4 * self.tolerance / tile.size().max_side();
        let context = Context { transform: Affine::scale(scale), clip: None, is_text: false, layer: 0 }.cut_to(tile)?;
        let (shapes, mut mean) = (self.children(pattern.root(), &context)?, Mean::default());
        for region in self.flattened(shapes)? {
            mean.add(region.color(), region.area());
        }
        let color = mean.over(tile.area() * scale * scale);
        self.patterns.insert(Arc::as_ptr(pattern), color);
        Ok(color)
    }
}

/// The picture's layers, given the file's own. Each run of shapes outside those gets one with no name,
/// in its place among them. The shapes come with [`Context::layer`], and leave with their indices.
fn number_layers(named: Vec<Layer>, shapes: &mut [Shape]) -> Vec<Layer> {
    if named.is_empty() {
        return named;
    }
    let (mut layers, mut places, mut named) = (Vec::new(), Vec::new(), named.into_iter());
    for run in shapes.chunk_by_mut(|a, b| a.layer == b.layer) {
        let number = run[0].layer;
        for layer in named.by_ref().take(number.saturating_sub(places.len())) {
            places.push(layers.len());
            layers.push(layer);
        }
        if number == 0 {
            layers.push(Layer::named(""));
        }
        let index = if number == 0 { layers.len() - 1 } else { places[number - 1] };
        run.iter_mut().for_each(|shape| shape.layer = index);
    }
    layers.extend(named);
    layers
}
