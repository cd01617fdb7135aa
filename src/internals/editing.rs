//! A document and the commands that the tools send to it, for the benchmarks.

use std::sync::Arc;

use crate::base::Result;
use crate::document::{Command, Document, Layer, Settings};
use crate::document::{LinkData, MapData, PlanarMap, Span};
use crate::geometry::{Path, Point, Rect};
use crate::kernel::{CurveId, HalfEdgeId, Location};
use crate::picture::{Color, Ink};
use crate::render::Tiles;

/// How near the pointer must be to an edge, in millimetres.
const PICK_RADIUS: f64 = 1.0;

fn polyline(points: &[[f64; 2]]) -> Path {
    Path::polyline(&points.iter().map(|&[x, y]| Point::new(x, y)).collect::<Vec<_>>())
}

/// A drawing of one layer, and its meshes.
#[derive(Debug)]
pub struct Drawing {
    document: Document,
    tiles: Tiles,
}

impl Drawing {
    /// Builds the layer in bulk from inked polylines that meet only at their corners.
    pub fn of_lines(lines: &[Vec<[f64; 2]>], room: f64) -> Result<Self> {
        let ink = Some(Arc::new(Ink::default()));
        let curves: Vec<Path> = lines.iter().map(|line| polyline(line)).collect();
        let mut links = Vec::new();
        for (index, curve) in curves.iter().enumerate() {
            links.extend(curve.segments.iter().zip(0..).map(|(line, segment)| {
                let span = Span { curve: CurveId::at(index), segment, t0: 0.0, t1: 1.0, tag: ink.clone() };
                LinkData { ends: [line.start(), line.end()], spans: [span].into(), sides: Default::default() }
            }));
        }
        let map = PlanarMap::from_data(MapData { grid: None, curves, links }, room)?;
        Ok(Self {
            document: Document::new(vec![Layer::new("Layer", map)], Settings::default()),
            tiles: Tiles::default(),
        })
    }

    pub fn links(&self) -> usize {
        self.document.layer().map.link_count()
    }

    pub fn draw(&mut self, points: &[[f64; 2]]) -> Result<bool> {
        self.apply(Command::Draw { paths: vec![polyline(points)], ink: Some(Ink::default()) })
    }

    /// Erases the nearest edge.
    pub fn erase(&mut self, [x, y]: [f64; 2]) -> Result<bool> {
        let map = &self.document.layer().map;
        let nearest = map.nearest_link(Point::new(x, y), f64::INFINITY);
        let links = nearest.into_iter().flat_map(|(link, _)| map.edge(link)).map(HalfEdgeId::link).collect();
        self.apply(Command::Erase { links })
    }

    pub fn fill(&mut self, [x, y]: [f64; 2], shade: u8) -> Result<bool> {
        self.apply(Command::Fill { at: Point::new(x, y), paint: Color::rgb(shade, 0, 0).into(), gap: 0.0 })
    }

    /// Whether a point is on an edge or in a face.
    pub fn locate(&self, [x, y]: [f64; 2]) -> bool {
        self.document.layer().map.locate(Point::new(x, y), PICK_RADIUS) != Location::Outside
    }

    pub fn undo(&mut self) -> bool {
        self.document.undo()
    }

    /// The UI thread's work on the drawing for one frame of a view that is 1,200 pixels wide.
    /// Returns whether all its meshes were ready.
    pub fn frame(&mut self, [x, y]: [f64; 2], width: f64) -> bool {
        let view = Rect::from_center_size((x, y), (width, width * 2.0 / 3.0));
        self.tiles.frame(&mut self.document, view, 1200.0 / width).complete
    }

    fn apply(&mut self, command: Command) -> Result<bool> {
        self.document.apply(command).map(|outcome| outcome.changed)
    }
}
