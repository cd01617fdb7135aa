//! What the writers of pictures take.

use std::borrow::Cow;
use std::sync::Arc;

use super::{Picture, Shape, Strokes};
use crate::base::{Result, limits};
use crate::document::{Document, Layer, Settings};
use crate::geometry::{DEFAULT_TOLERANCE, Path, Rect, Segment, bounds_of};
use crate::picture::{Cap, Color, Ink, Join, Pen};
use crate::picture::{Coverage, InkRun};
use crate::stroke;

/// The frame of a drawing with nothing in it.
const BLANK: Rect = Rect::new(0.0, 0.0, 100.0, 100.0);

/// Sheets, bottom first.
#[derive(Clone, Debug, Default)]
pub struct Artwork {
    pub page: Option<Rect>,
    pub sheets: Vec<ExportLayer>,
}

/// One layer: its paint, and its ink on top.
#[derive(Clone, Debug, Default)]
pub struct ExportLayer {
    pub name: String,
    pub paint: Coverage,
    pub ink: Vec<InkRun>,
}

/// One thing for a page description to draw.
#[derive(Clone, Debug)]
pub enum Mark<'a> {
    /// An outer ring and its holes, which fill alike by either rule.
    Fill(Color, Cow<'a, [Path]>),
    Stroke(&'a Ink, &'a Path),
}

impl Artwork {
    /// The visible layers.
    pub fn of(document: &Document) -> Self {
        Self::by(ExportLayer::of, document)
    }

    pub(super) fn by(sheet: fn(&Layer) -> ExportLayer, document: &Document) -> Self {
        let sheets = document.layers().iter().filter(|layer| layer.header.visible).map(sheet).collect();
        Self { page: document.settings().page, sheets }
    }

    /// The page, or else a box that fits the drawing and its ink. It always has an area.
    pub fn frame(&self) -> Rect {
        frame_around(self.page.or_else(|| self.bounds()))
    }

    fn bounds(&self) -> Option<Rect> {
        let runs = || self.sheets.iter().flat_map(|sheet| &sheet.ink);
        let regions = self.sheets.iter().flat_map(|sheet| sheet.paint.regions());
        let mut bounds = bounds_of(regions.flat_map(|region| region.rings.first()).chain(runs().map(|run| &run.path)))?;
        for run in runs() {
            let reach = run.ink.pen.reach();
            let Some(most) = run.path.bounds().map(|centre| centre.inflate(reach, reach)) else { continue };
            if !bounds.contains_rect(most) {
                let solid = Pen { dashes: Vec::new(), ..run.ink.pen };
                let rings = stroke::raw_outline(std::slice::from_ref(&run.path), &solid, DEFAULT_TOLERANCE);
                bounds = bounds.union(rings.map_or(most, |rings| bounds_of(&rings).unwrap_or(bounds)));
            }
        }
        Some(bounds)
    }

    /// All sheets as one list of shapes.
    pub(super) fn into_picture(self) -> Picture {
        let shapes = self.sheets.into_iter().flat_map(ExportLayer::into_shapes).collect();
        Picture { page: self.page, shapes, ..Picture::default() }
    }

    /// An editable drawing with a layer for each sheet.
    pub fn to_document(&self) -> Result<Document> {
        let settings = Settings { page: self.page, ..Settings::default() };
        let layer = |sheet: &ExportLayer| {
            let picture = Picture { shapes: sheet.clone().into_shapes().collect(), ..Picture::default() };
            Ok(Layer::new(&sheet.name, picture.to_map(Strokes::Centerline, settings.tolerance)?))
        };
        Ok(Document::new(self.sheets.iter().map(layer).collect::<Result<_>>()?, settings))
    }
}

/// `bounds`, widened if it has no area.
pub(super) fn frame_around(bounds: Option<Rect>) -> Rect {
    let Some(bounds) = bounds.map(|bounds| bounds.abs()) else { return BLANK };
    let margin = if bounds.size().max_side() > 0.0 { bounds.size().max_side() / 100.0 } else { 1.0 };
    let if_flat = |side: f64| if side > 0.0 { 0.0 } else { margin };
    bounds.inflate(if_flat(bounds.width()), if_flat(bounds.height()))
}

/// Refuses a tolerance so fine that the chords of `paths` would pass the limit for points.
pub(super) fn check_chords<'a>(paths: impl IntoIterator<Item = &'a Path>, tolerance: f64) -> Result<()> {
    let curves = paths.into_iter().flat_map(|path| &path.segments).filter(|segment| !Segment::is_line(segment));
    let chords = curves.map(|curve| curve.steps_within(tolerance)).sum();
    limits::POINTS.check(chords).map_err(|error| error.at(format!("at a tolerance of {tolerance:?}")))
}

/// A running count of points, for paths that are each within the limits but together may not be.
#[derive(Default)]
pub struct PointCount(usize);

impl PointCount {
    pub fn add<'a>(&mut self, paths: impl IntoIterator<Item = &'a Path>) -> Result<()> {
        self.0 += paths.into_iter().map(|path| path.segments.len() + 1).sum::<usize>();
        limits::POINTS.check(self.0)
    }
}

impl ExportLayer {
    fn of(layer: &Layer) -> Self {
        Self { name: layer.header.name.clone(), paint: layer.map.coverage(), ink: layer.map.ink_runs() }
    }

    /// A layer with its ink cut at every vertex, and only the topmost ink of a shared edge.
    pub(super) fn edge_by_edge(layer: &Layer) -> Self {
        let map = &layer.map;
        let mut ink = Vec::new();
        for edge in map.edges() {
            for halves in edge.chunk_by(|a, b| map.ink(a.link()) == map.ink(b.link())) {
                let link = halves[0].link();
                ink.extend(map.ink(link).map(|on_link| InkRun {
                    curve: map.curve_of(link),
                    ink: Arc::clone(on_link),
                    path: map.path_along(halves),
                }));
            }
        }
        ink.sort_by_key(|run| run.curve);
        Self { name: layer.header.name.clone(), paint: map.coverage(), ink }
    }

    /// The paint and then the ink, as a picture has them.
    fn into_shapes(self) -> impl Iterator<Item = Shape> {
        let fills = self.paint.into_regions().into_iter().map(|region| Shape::filled(region.rings, region.color));
        let stroke = |run: InkRun| Shape { paths: vec![run.path], ink: Some(Ink::clone(&run.ink)), ..Shape::default() };
        fills.chain(self.ink.into_iter().map(stroke))
    }

    /// The colour of each region and each run of ink.
    pub(super) fn colors(&self) -> impl Iterator<Item = Color> {
        self.paint.regions().iter().map(|region| region.color).chain(self.ink.iter().map(|run| run.ink.color))
    }

    /// Every ring of paint, and then every run of ink.
    pub fn paths(&self) -> impl Iterator<Item = &Path> {
        self.paint.regions().iter().flat_map(|region| &region.rings).chain(self.ink.iter().map(|run| &run.path))
    }

    /// The paint and then the ink, bottom first. Ink becomes outlines within `tolerance` unless
    /// the format `can_stroke` with its pen.
    pub fn marks(&self, can_stroke: impl Fn(&Pen) -> bool, tolerance: f64) -> Result<Vec<Mark<'_>>> {
        let regions = self.paint.regions().iter();
        let mut marks: Vec<_> = regions.map(|region| Mark::Fill(region.color, Cow::from(&region.rings))).collect();
        let mut points = PointCount::default();
        for InkRun { ink, path, .. } in self.ink.iter().filter(|run| run.ink.pen.width > 0.0) {
            if can_stroke(&ink.pen) {
                marks.push(Mark::Stroke(ink, path));
            } else {
                let outline = stroke::outline(std::slice::from_ref(path), &ink.pen, tolerance)?;
                points.add(outline.rings())?;
                marks.extend(outline.parts().iter().map(|rings| Mark::Fill(ink.color, rings.clone().into())));
            }
        }
        Ok(marks)
    }
}

/// Whether SVG, PDF and PostScript have a pen's join and cap.
pub(super) fn is_standard(pen: &Pen) -> bool {
    pen.join != Join::Triangular && pen.cap != Cap::Triangular
}
