//! DXF in: the model space seen from above, in millimetres.

use std::cell::LazyCell;
use std::collections::BTreeSet;

use rustc_hash::FxHashMap;

use super::drawing::{Drawing, Entity};
use super::pattern::Allowance;
use super::style::Style;
use super::tags::{self, Tags};
use super::text::{self, Font};
use super::view::View;
use super::{APPLICATION, curves, units};
use crate::base::{Error, Result, limits, progress, typed};
use crate::formats::ReadOptions;
use crate::formats::encoding::has_decimal_comma;
use crate::geometry::recognise::Circles;
use crate::geometry::{Path, bounds_of};
use crate::picture::{Cap, Color, FillRule, Ink, Join, Layer, Paint, Pen, Picture, Shape};

/// How many damaged entities are named one by one.
const NAMED_FAULTS: usize = 5;
/// A line type that repeats more often than this along one entity looks solid, and is drawn so.
const MOST_REPEATS: f64 = 10_000.0;

/// Curves become ink, and solid hatches, solids and text paint. So do the contours that we wrote for paint.
pub fn read(text: &str, options: &ReadOptions) -> Result<Picture> {
    read_with(text, options, Purpose::Picture)
}

/// The areas that a file paints or encloses. Its text, dimensions and leaders only describe those, and are left out.
pub fn read_areas(text: &str, options: &ReadOptions) -> Result<Picture> {
    read_with(text, options, Purpose::Areas)
}

fn read_with(text: &str, options: &ReadOptions, purpose: Purpose) -> Result<Picture> {
    let (tags, is_whole) = tags::scan(text)?;
    let drawing = Drawing::of(&tags)?;
    let mut reader = Reader::new(&drawing, options.unit.or(units::declared(&drawing)).unwrap_or(1.0), purpose);
    let top = Context { view: View::scale(reader.unit), depth: 0, style: Style::TOP };
    reader.entities(&drawing.entities, &top)?;
    reader.note_empty_layers();
    let mut picture = reader.finish()?;
    if !is_whole {
        if picture.shapes.is_empty() {
            return Err(Error::new("the DXF file is cut short, before anything that can be drawn"));
        }
        picture.notes.add("the file is cut short: what comes before the cut was read");
    }
    if options.unit.is_none() && options.fit.is_none() {
        units::report_doubt(&drawing, &mut picture);
    }
    Ok(picture)
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Purpose {
    Picture,
    /// Annotation and hidden layers are left out, and a pattern hatch counts as its area.
    Areas,
}

/// Why an entity could not be drawn.
pub(super) enum Fault {
    /// The entity is left out, and the rest is read.
    Damaged(Error),
    /// A limit, or something else that is wrong with the whole file.
    Fatal(Error),
}

impl From<Error> for Fault {
    fn from(error: Error) -> Self {
        Self::Damaged(error)
    }
}

pub(super) type Drawn = Result<(), Fault>;

/// Where an entity is and how it looks.
#[derive(Clone, Debug)]
pub(super) struct Context {
    pub view: View,
    /// How many blocks it lies in.
    pub depth: usize,
    pub style: Style,
}

pub(super) struct Reader<'a> {
    pub drawing: &'a Drawing<'a>,
    pub purpose: Purpose,
    pub picture: Picture,
    pub hatching: Allowance,
    /// The number of the painted region that the last shape is.
    pub region: Option<f64>,
    /// The millimetres in one unit.
    unit: f64,
    font: LazyCell<Font>,
    /// The picture's layers by their names in capitals.
    layers: FxHashMap<String, usize>,
    faults: Vec<Error>,
    points: usize,
    /// On hidden layers and on visible ones, so that the first cannot use up the limit for both.
    letters: [usize; 2],
}

impl<'a> Reader<'a> {
    fn new(drawing: &'a Drawing<'a>, unit: f64, purpose: Purpose) -> Self {
        Self {
            drawing,
            purpose,
            picture: Picture::default(),
            hatching: Allowance::default(),
            region: None,
            unit,
            font: LazyCell::new(Font::new),
            layers: FxHashMap::default(),
            faults: Vec::new(),
            points: 0,
            letters: [0; 2],
        }
    }

    /// Names the layers whose entities were all left out. An insert's shapes may have other layers than its own.
    fn note_empty_layers(&mut self) {
        let in_model_space = |entity: &&Entity<'_>| entity.kind != "INSERT" && entity.tags.flag(67, 1) == Ok(false);
        let entities = self.drawing.entities.iter().filter(in_model_space);
        let names: BTreeSet<String> = entities.map(|entity| entity.tags.spelled_name(8)).collect();
        for name in names {
            let key = name.to_uppercase();
            if self.purpose == Purpose::Picture
                && !self.layers.contains_key(&key)
                && !is_ours(&key)
                && !matches!(&*key, "" | "0")
            {
                self.picture.notes.add(format!("layer {} has nothing that can be drawn", typed::quoted(&name)));
            }
        }
    }

    /// A damaged entity is an error only if nothing could be drawn.
    fn finish(self) -> Result<Picture> {
        let Self { mut picture, faults, .. } = self;
        if let Some(first) = faults.first().filter(|_| picture.shapes.is_empty()) {
            return Err(first.clone());
        }
        for fault in faults {
            picture.notes.add(format!("{fault}; it was left out"));
        }
        picture.shapes.retain(|shape| !shape.paths.is_empty());
        if picture.colors() == [Color::WHITE] {
            picture.notes.add("all of the drawing is white, as for a dark background, and does not show on white");
        }
        let visible = picture.shapes.iter().filter(|shape| picture.layer_of(shape).visible);
        let bounds = bounds_of(visible.flat_map(|shape| &shape.paths)).or_else(|| picture.bounds());
        let size = bounds.map_or(0.0, |bounds| bounds.size().max_side());
        let mut circles = Circles::new(1e-9 * size);
        for shape in &mut picture.shapes {
            shape.paths = std::mem::take(&mut shape.paths).into_iter().map(|path| circles.share(path)).collect();
            if let Some(ink) = shape.ink.as_mut().filter(|_| shape.hairline && size > 0.0) {
                ink.pen.width = size / 1024.0;
            }
        }
        if matches!(&picture.layers[..], [only] if only.name.is_empty()) {
            picture.layers.clear();
        }
        Ok(picture)
    }

    /// Fails only for what is fatal.
    pub fn entities(&mut self, entities: &[Entity<'_>], outer: &Context) -> Result<()> {
        progress::stage("reading")?;
        for entity in entities {
            let place = || format!("{} at line {}", typed::quoted(&entity.kind), entity.tags.0[0].line);
            match self.entity(entity, outer) {
                Ok(()) => {}
                Err(Fault::Fatal(error)) => return Err(if outer.depth == 0 { error.at(place()) } else { error }),
                // The entities that could be read would be only those with whole numbers.
                Err(Fault::Damaged(error)) if has_commas(entity) => return Err(error.at(place())),
                Err(Fault::Damaged(error)) => self.report(error.at(place())),
            }
        }
        Ok(())
    }

    fn report(&mut self, fault: Error) {
        if self.faults.contains(&fault) {
            return;
        }
        if self.faults.len() < NAMED_FAULTS {
            self.faults.push(fault);
        } else {
            self.picture.notes.add("further damaged entity left out");
        }
    }

    pub fn note(&mut self, what: impl Into<String>) -> Drawn {
        self.picture.notes.add(what);
        Ok(())
    }

    pub fn count(&mut self, points: usize) -> Drawn {
        self.points = self.points.saturating_add(points);
        limits::POINTS.check(self.points).map_err(Fault::Fatal)
    }

    fn entity(&mut self, entity: &Entity<'_>, outer: &Context) -> Drawn {
        let (kind, tags) = (entity.kind.as_str(), entity.tags);
        // What draws nothing still takes time, which a block can multiply.
        let followers = entity.followers.len() / 16 + entity.followers.iter().map(|tags| tags.effort()).sum::<usize>();
        self.count(1 + tags.effort() + followers)?;
        if tags.flag(67, 1)? {
            return self.note("entity in paper space left out");
        }
        let context = Context { style: Style::of(tags, &outer.style, self.drawing)?, ..*outer };
        let is_on_hidden_layer = kind != "INSERT" && !self.is_visible(&context.style);
        if tags.flag(60, 1)? || (self.purpose == Purpose::Areas && is_on_hidden_layer) {
            return self.note("hidden entity left out");
        }
        let is_dimension = matches!(kind, "DIMENSION" | "ARC_DIMENSION" | "LARGE_RADIAL_DIMENSION");
        let is_text = matches!(kind, "TEXT" | "MTEXT" | "ATTRIB" | "ATTDEF");
        let is_remark = matches!(kind, "LEADER" | "MULTILEADER" | "MLEADER" | "ACAD_TABLE" | "WIPEOUT");
        match kind {
            "ATTRIB" | "ATTDEF" if !text::attribute_shows(kind, tags, outer.depth > 0)? => Ok(()),
            _ if self.purpose == Purpose::Areas && (is_dimension || is_text || is_remark) => self.leave_out(kind),
            _ if is_dimension => self.dimension(tags, &context),
            _ if is_text => self.text(kind, tags, &context),
            "INSERT" => self.insert(entity, &context),
            "ACAD_TABLE" => self.table(tags, &context),
            "MULTILEADER" | "MLEADER" => self.multileader(tags, &context),
            "HATCH" => self.hatch(tags, &context),
            "SOLID" | "TRACE" => self.paint(vec![curves::solid(tags, context.view)?], context.style.color, &context),
            "WIPEOUT" => {
                self.paint(vec![curves::image_frame(tags, context.view)?], Color::WHITE, &context)?;
                self.note("`WIPEOUT` drawn as white paint")
            }
            _ => self.curve(entity, &context),
        }
    }

    fn leave_out(&mut self, kind: &str) -> Drawn {
        self.note(format!("{} entity left out", typed::quoted(kind)))
    }

    fn text(&mut self, kind: &str, tags: Tags<'_>, context: &Context) -> Drawn {
        let wording = text::wording(kind, tags, context.depth > 0);
        if self.admit_letters(kind, &wording, context) {
            let letters = self.font.outlines(kind, tags, &wording, context.view)?;
            self.push(Shape::filled(letters, context.style.color), context)?;
        }
        Ok(())
    }

    pub fn font(&self) -> &Font {
        &self.font
    }

    /// Whether there is room for a text's letters. A plan's labels must not keep the plan itself from opening.
    pub fn admit_letters(&mut self, kind: &str, wording: &str, context: &Context) -> bool {
        let letters = &mut self.letters[usize::from(self.is_visible(&context.style))];
        *letters += wording.chars().count();
        let room = limits::LETTERS.check(*letters);
        self.picture.notes.add(match &room {
            Ok(()) => format!("`{kind}` drawn as outlines in another font"),
            Err(error) => format!("`{kind}` left out, since all of them together are {error}"),
        });
        room.is_ok()
    }

    fn curve(&mut self, entity: &Entity<'_>, context: &Context) -> Drawn {
        let Some(paths) = curves::outline(entity, context.view)? else { return self.leave_out(&entity.kind) };
        if paths.is_empty() {
            return self.note(format!("{} that draws nothing left out", typed::quoted(&entity.kind)));
        }
        let Some(region) = entity.tags.extended(APPLICATION).number(1071)? else {
            let shape = self.inked(entity, paths, context)?;
            return self.push(shape, context);
        };
        // The contours of one painted region follow each other.
        let goes_on = self.region == Some(region);
        self.paint(paths, context.style.color, context)?;
        if goes_on
            && let [.., before, last] = &mut self.picture.shapes[..]
            && before.layer == last.layer
        {
            before.paths.append(&mut last.paths);
            self.picture.shapes.pop();
        }
        self.region = Some(region);
        Ok(())
    }

    /// A polyline's own width is part of the geometry, and has flat ends. A line weight is a round pen.
    fn inked(&mut self, entity: &Entity<'_>, paths: Vec<Path>, context: &Context) -> Result<Shape> {
        let (width, varies) = curves::width(entity)?;
        if varies {
            self.picture.notes.add("polyline of varying width drawn with its mean width");
        }
        let mut shape = context.style.lines(paths);
        if width > 0.0 {
            let pen = Pen { width: width * context.view.magnification(), ..Pen::default() };
            shape = Shape::stroked(shape.paths, Ink { color: context.style.color, pen });
        }
        if let Some(Ink { pen, .. }) = &mut shape.ink {
            (pen.dashes, pen.dash_offset) = self.dashes(entity.tags, &shape.paths, &context.style)?.unwrap_or_default();
            pen.check()?;
        }
        Ok(shape)
    }

    /// The dashes of a line type and the start within them. They do not grow with a block.
    fn dashes(&mut self, tags: Tags<'_>, paths: &[Path], style: &Style) -> Result<Option<(Vec<f64>, f64)>> {
        let Some(line_type) = self.drawing.line_types.get(&style.line_type) else {
            if !matches!(style.line_type.as_str(), "" | "CONTINUOUS" | "BYLAYER" | "BYBLOCK") {
                self.picture.notes.add("line type that the file does not define drawn solid");
            }
            return Ok(None);
        };
        if line_type.has_symbols {
            self.picture.notes.add("line type drawn without its symbols");
        }
        let factors = [self.drawing.setting("$LTSCALE", 40), tags.number(48)?];
        let scale = self.unit * factors.into_iter().flatten().filter(|&factor| factor > 0.0).product::<f64>();
        let Some((dashes, start)) = line_type.dashes(scale) else { return Ok(None) };
        let repeats = paths.iter().map(Path::length).sum::<f64>() / dashes.iter().sum::<f64>();
        if repeats > MOST_REPEATS {
            self.picture.notes.add("line type too fine to see drawn solid");
        }
        // As in CAD programs, a line that is shorter than its pattern is solid.
        Ok((1.0..=MOST_REPEATS).contains(&repeats).then_some((dashes, start)))
    }

    /// Fills rings by the even-odd rule.
    pub fn paint(&mut self, rings: Vec<Path>, fill: impl Into<Paint>, context: &Context) -> Drawn {
        self.push(Shape { rule: FillRule::EvenOdd, ..Shape::filled(rings, fill) }, context)
    }

    pub fn push(&mut self, mut shape: Shape, context: &Context) -> Drawn {
        self.region = None;
        shape.paths.retain(|path| !path.segments.is_empty());
        for path in &shape.paths {
            path.check().map_err(Fault::Fatal)?;
            self.count(path.segments.len())?;
        }
        if !shape.paths.is_empty() {
            let layer = self.layer(&context.style);
            self.picture.shapes.push(Shape { layer, ..shape });
        }
        Ok(())
    }

    fn is_visible(&self, style: &Style) -> bool {
        self.drawing.layers.get(&style.layer.to_uppercase()).is_none_or(|layer| layer.is_visible())
    }

    /// The index of a layer in the picture, to which it is added on its first use.
    fn layer(&mut self, style: &Style) -> usize {
        let (mut key, visible) = (style.layer.to_uppercase(), self.is_visible(style));
        // Such layers were one drawing, with shared edges.
        if visible && is_ours(&key) {
            key.clear();
        }
        *self.layers.entry(key).or_insert_with_key(|key| {
            let listed = self.drawing.layers.get(key).map_or(&style.layer, |layer| &layer.name);
            let name = if key.is_empty() { "" } else { listed.as_str() };
            self.picture.layers.push(Layer { visible, ..Layer::named(name) });
            self.picture.layers.len() - 1
        })
    }
}

impl Style {
    /// Solid lines of this colour and line weight.
    pub(super) fn lines(&self, paths: Vec<Path>) -> Shape {
        let round = Pen { join: Join::Round, cap: Cap::Round, ..Pen::default() };
        let hairline = self.weight == 0.0;
        let pen = if hairline { round } else { Pen { width: self.weight, ..round } };
        Shape { hairline, pen_on_paper: !hairline, ..Shape::stroked(paths, Ink { color: self.color, pen }) }
    }
}

/// Whether a name in capitals is that of a layer that we write for a colour.
fn is_ours(name: &str) -> bool {
    name.strip_prefix("COLOR_").is_some_and(|hex| format!("#{hex}").parse::<Color>().is_ok())
}

/// Whether any of an entity's coordinates or lengths has a comma in place of its point.
fn has_commas(entity: &Entity<'_>) -> bool {
    let mut tags = entity.followers.iter().chain([&entity.tags]).flat_map(|tags| tags.0);
    tags.any(|tag| (10..60).contains(&tag.code) && has_decimal_comma(tag.value))
}
