//! DXF in: the model space seen from above, in millimetres.

use std::cell::LazyCell;

use rustc_hash::FxHashSet;

use super::drawing::{Drawing, Entity, is_dashed, own_color};
use super::tags::{self, Tags};
use super::text::{self, Font};
use super::{APPLICATION, HAS_ALPHA, curves, hatch};
use crate::base::{Error, Result, limits, progress, typed};
use crate::formats::cutting::chains;
use crate::geometry::recognise::Circles;
use crate::geometry::{Affine, DEFAULT_TOLERANCE, Path, Spot, bounds_of, spot};
use crate::picture::{Cap, Color, FillRule, Ink, Join, Pen, Picture, Shape};

/// Curves become ink, and hatches, solids and text paint. So do the contours that we wrote for paint.
pub fn read(text: &str) -> Result<Picture> {
    read_with(text, Some(LazyCell::new(Font::new)))
}

/// The areas that a file paints or encloses. Its text, dimensions and leaders only describe those, and are left out.
pub fn read_areas(text: &str) -> Result<Picture> {
    let mut picture = read_with(text, None)?;
    paint_contours(&mut picture);
    Ok(picture)
}

fn read_with(text: &str, font: Option<LazyCell<Font>>) -> Result<Picture> {
    let (tags, is_whole) = tags::scan(text)?;
    let drawing = Drawing::of(&tags)?;
    let mut reader =
        Reader { drawing: &drawing, font, picture: Picture::default(), points: 0, letters: 0, region: None };
    let top =
        Context { transform: Affine::scale(drawing.unit.unwrap_or(1.0)), layer: "0".into(), ..Context::default() };
    reader.entities(&drawing.entities, &top)?;
    let mut picture = reader.picture;
    if drawing.unit.is_none() {
        picture.notes.add("unknown unit taken for millimetres");
    }
    if !is_whole {
        if picture.shapes.is_empty() {
            return Err(Error::new("the DXF file is cut short, before anything that can be drawn"));
        }
        picture.notes.add("the file is cut short: what comes before the cut was read");
    }
    let size = longer_side(&picture);
    let mut circles = Circles::new(1e-9 * size);
    for shape in &mut picture.shapes {
        shape.paths = std::mem::take(&mut shape.paths).into_iter().map(|path| circles.share(path)).collect();
        if let Some(ink) = shape.ink.as_mut().filter(|_| shape.hairline && size > 0.0) {
            ink.pen.width = size / 1024.0;
        }
    }
    Ok(picture)
}

/// Paints what the closed contours of a drawing without paint enclose, as a cutter would see it:
/// a contour within a contour is a hole. Loose lines and arcs that meet count as contours too.
fn paint_contours(picture: &mut Picture) {
    if picture.shapes.iter().any(|shape| shape.fill.is_some()) {
        return;
    }
    let slack = DEFAULT_TOLERANCE.min(1e-4 * longer_side(picture));
    let paths = picture.shapes.iter_mut().flat_map(|shape| std::mem::take(&mut shape.paths));
    let (mut rings, loose): (Vec<_>, Vec<_>) = paths.partition(|path| path.closed);
    for chain in chains(loose, slack) {
        if chain.closed { rings.push(chain) } else { picture.notes.add("line that closes no contour left out") }
    }
    // By the even-odd rule, a contour and its copy would cancel out.
    let mut seen = FxHashSet::default();
    rings.retain(|ring| {
        let is_new = seen.insert(outline_key(ring, slack));
        if !is_new {
            picture.notes.add("contour that repeats another left out");
        }
        is_new
    });
    let color = picture.shapes.iter().find_map(|shape| shape.ink.as_ref()).map_or(Color::BLACK, |ink| ink.color);
    picture.shapes = vec![Shape { paths: rings, fill: color.into(), rule: FillRule::EvenOdd, ..Shape::default() }];
}

/// The start and the middle of each segment, rounded to `step`: the same for a ring in either
/// direction and from any corner.
fn outline_key(ring: &Path, step: f64) -> Vec<Spot> {
    let points = ring.segments.iter().flat_map(|segment| [segment.start(), segment.eval(0.5)]);
    let mut key: Vec<_> = points.map(|point| spot((point.to_vec2() / step).round().to_point())).collect();
    key.sort_unstable();
    key
}

fn longer_side(picture: &Picture) -> f64 {
    bounds_of(picture.shapes.iter().flat_map(|shape| &shape.paths)).map_or(0.0, |bounds| bounds.size().max_side())
}

/// Where an entity is and how it looks, which is also what a block's entities inherit from it.
#[derive(Clone, Debug, Default)]
struct Context {
    transform: Affine,
    depth: usize,
    layer: String,
    color: Option<Color>,
    /// In millimetres; zero for a hairline.
    weight: f64,
}

struct Reader<'a> {
    drawing: &'a Drawing<'a>,
    /// `None` if text and other annotation are left out.
    font: Option<LazyCell<Font>>,
    picture: Picture,
    points: usize,
    letters: usize,
    /// The number of the painted region that the last shape is.
    region: Option<f64>,
}

impl Reader<'_> {
    fn entities(&mut self, entities: &[Entity<'_>], outer: &Context) -> Result<()> {
        progress::stage("reading")?;
        entities.iter().try_for_each(|entity| {
            self.entity(entity, outer).map_err(|error| match outer.depth {
                0 => error.at(format!("{} at line {}", typed::quoted(&entity.kind), entity.tags.0[0].line)),
                _ => error,
            })
        })
    }

    fn leave_out(&mut self, kind: &str) {
        self.picture.notes.add(format!("{} entity left out", typed::quoted(kind)));
    }

    fn count(&mut self, points: usize) -> Result<()> {
        self.points = self.points.saturating_add(points);
        limits::POINTS.check(self.points)
    }

    fn entity(&mut self, entity: &Entity<'_>, outer: &Context) -> Result<()> {
        let tags = entity.tags;
        // What draws nothing still takes time, which a block can multiply.
        self.count(
            1 + tags.effort()
                + entity.vertices.len() / 16
                + entity.vertices.iter().map(|vertex| vertex.effort()).sum::<usize>(),
        )?;
        let Some(context) = self.context(tags, outer)? else { return Ok(()) };
        let color = context.color.unwrap_or(Color::BLACK);
        let scale = context.transform.determinant().abs().sqrt();
        let painted = |color: Color| Shape { fill: color.into(), rule: FillRule::EvenOdd, ..Shape::default() };
        let (paths, look) = match entity.kind.as_str() {
            "INSERT" => return self.insert(tags, &context),
            kind @ ("DIMENSION" | "LEADER") if self.font.is_none() => {
                self.leave_out(kind);
                return Ok(());
            }
            // Its block holds its picture, already in place.
            "DIMENSION" => return self.block(&tags.name(2), &context, Affine::IDENTITY),
            "SOLID" | "TRACE" => (vec![curves::solid(tags)?], painted(color)),
            "HATCH" if tags.flag(70, 1)? => {
                if tags.flag(450, 1)? {
                    self.picture.notes.add("gradient drawn in one colour");
                }
                (hatch::rings(tags)?, painted(color))
            }
            "HATCH" => {
                self.picture.notes.add("hatch pattern drawn as its average colour");
                let tone = hatch::tone(tags, context.weight.max(Pen::default().width) / scale)?;
                (hatch::rings(tags)?, painted(Color { a: color.faded(tone).a.max(1), ..color }))
            }
            "ATTRIB" if tags.flag(70, 1)? => return Ok(()),
            kind @ ("TEXT" | "MTEXT" | "ATTRIB") if let Some(font) = &self.font => {
                let wording =
                    if self.letters > limits::LETTERS.most { String::new() } else { text::wording(kind, tags) };
                self.letters += wording.chars().count();
                // A plan's labels must not keep the plan itself from opening.
                if let Err(error) = limits::LETTERS.check(self.letters) {
                    self.picture.notes.add(format!("`{kind}` left out, since all of them together are {error}"));
                    return Ok(());
                }
                self.picture.notes.add(format!("`{kind}` drawn as outlines in another font"));
                (font.outlines(kind, tags, &wording)?, Shape::filled(Vec::new(), color))
            }
            kind => match curves::outline(entity)? {
                Some(paths) if region_of(tags)?.is_some() => (paths, painted(color)),
                Some(paths) => (paths, self.inked(entity, color, context.weight, scale)?),
                None => {
                    self.leave_out(kind);
                    return Ok(());
                }
            },
        };
        let paths: Vec<_> = paths.iter().map(|path| path.transformed(context.transform)).collect();
        paths.iter().try_for_each(|path| path.check().and_then(|()| self.count(path.segments.len())))?;
        let region = region_of(tags)?;
        match (std::mem::replace(&mut self.region, region), self.picture.shapes.last_mut()) {
            (before @ Some(_), Some(last)) if before == region => last.paths.extend(paths),
            _ if paths.iter().all(|path| path.segments.is_empty()) => self.region = None,
            _ => self.picture.shapes.push(Shape { paths, ..look }),
        }
        Ok(())
    }

    /// `None` if the entity does not show.
    fn context(&mut self, tags: Tags<'_>, outer: &Context) -> Result<Option<Context>> {
        // What is on layer 0 of a block is on the layer of its insert.
        let name = Some(tags.name(8)).filter(|name| !matches!(name.as_str(), "" | "0"));
        let name = name.unwrap_or_else(|| outer.layer.clone());
        let layer = self.drawing.layers.get(&name).copied().unwrap_or_default();
        if tags.flag(67, 1)? {
            self.picture.notes.add("entity in paper space left out");
            return Ok(None);
        }
        if tags.flag(60, 1)? || layer.is_frozen || (layer.is_off && tags.name(0) != "INSERT") {
            self.picture.notes.add("hidden entity left out");
            return Ok(None);
        }
        if is_dashed(tags).unwrap_or(layer.is_dashed) {
            self.picture.notes.add("line type drawn solid");
        }
        let color = if tags.integer_or(62, 256)? == 0 { outer.color } else { own_color(tags)?.or(layer.color) };
        let alpha = Some(tags.integer_or(440, 0)?).filter(|value| value & HAS_ALPHA != 0).map(|value| value as u8);
        let weight = match tags.integer_or(370, -1)? {
            -1 => layer.weight,
            -2 => outer.weight,
            hundredths => hundredths as f64 / 100.0,
        };
        let color = color.map(|color| Color { a: alpha.unwrap_or(color.a).max(1), ..color });
        Ok(Some(Context { layer: name, color, weight: weight.max(0.0), ..*outer }))
    }

    /// A polyline's own width is part of the geometry, and has flat ends. A line weight is a round pen.
    fn inked(&mut self, entity: &Entity<'_>, color: Color, weight: f64, scale: f64) -> Result<Shape> {
        let (width, varies) = curves::width(entity)?;
        if varies {
            self.picture.notes.add("polyline of varying width drawn with its mean width");
        }
        let round = Pen { join: Join::Round, cap: Cap::Round, ..Pen::default() };
        let pen = match (width > 0.0, weight > 0.0) {
            (true, _) => Pen { width: scale * width, ..Pen::default() },
            (false, true) => Pen { width: weight, ..round },
            (false, false) => round,
        };
        pen.check()?;
        Ok(Shape {
            ink: Some(Ink { color, pen }),
            hairline: width == 0.0 && weight == 0.0,
            pen_on_paper: width == 0.0 && weight > 0.0,
            ..Shape::default()
        })
    }

    fn insert(&mut self, tags: Tags<'_>, context: &Context) -> Result<()> {
        let name = tags.name(2);
        let turn = Affine::rotate(tags.number_or(50, 0.0)?.to_radians());
        let placing = curves::plane(tags, 30)? * turn.then_translate(tags.point(10)?.to_vec2());
        let base = self.drawing.blocks.get(&name).map(|block| block.base.to_vec2()).unwrap_or_default();
        let sizing = Affine::scale_non_uniform(tags.number_or(41, 1.0)?, tags.number_or(42, 1.0)?).pre_translate(-base);
        let [columns, rows] = [tags.integer_or(70, 1)?, tags.integer_or(71, 1)?].map(|count| count.max(1) as usize);
        let (across, up) = (tags.number_or(44, 0.0)?, tags.number_or(45, 0.0)?);
        self.count(columns.saturating_mul(rows))?;
        (0..columns * rows).try_for_each(|cell| {
            let offset = Affine::translate(((cell % columns) as f64 * across, (cell / columns) as f64 * up));
            self.block(&name, context, placing * offset * sizing)
        })
    }

    fn block(&mut self, name: &str, context: &Context, placing: Affine) -> Result<()> {
        limits::NESTING.check(context.depth + 1)?;
        let Some(block) = self.drawing.blocks.get(name).filter(|block| !block.is_external) else {
            self.picture.notes.add("block that is not in the file left out");
            return Ok(());
        };
        self.region = None;
        let inner = Context { transform: context.transform * placing, depth: context.depth + 1, ..context.clone() };
        self.entities(&block.entities, &inner)
    }
}

fn region_of(tags: Tags<'_>) -> Result<Option<f64>> {
    tags.split(1001).find(|data| data.name(1001) == APPLICATION).map_or(Ok(None), |data| data.number(1071))
}
