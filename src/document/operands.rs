//! Parts of a drawing as operands of the polygon operations, and the way back for their results.

use std::collections::BTreeSet;

use super::copying::faces_within;
use super::{Command, Document, Layer};
use crate::base::Result;
use crate::document::PlanarMap;
use crate::geometry::Path;
use crate::kernel::{CurveId, FaceId, LinkId};
use crate::picture::{Color, Ink, Paint, Shape};
use crate::region::{Operator, Region};

/// The colour of a result whose operands have none.
const UNPAINTED: Color = Color::BLACK;

#[derive(Clone, Debug, PartialEq)]
pub enum Operand {
    /// Faces of the current layer, painted or not.
    Faces(Vec<FaceId>),
    /// The faces of one colour, on all visible layers.
    Color(Color),
    /// All that a layer paints.
    Layer(usize),
    /// The current layer's closed curves, whole and directed as they were drawn.
    Curves,
    /// What each of some closed curves of the current layer encloses.
    Enclosed(Vec<CurveId>),
}

impl Operand {
    pub fn coats(&self, document: &Document) -> Vec<Shape> {
        let map = &document.layer().map;
        let of_face = |map: &PlanarMap, face| Shape::filled(map.outline(face), map.color(face).unwrap_or(UNPAINTED));
        let of_layer = |layer: &Layer| {
            let letters = layer.header.texts.iter().flat_map(|(_, text)| text.parts());
            layer.map.coverage().into_regions().into_iter().chain(letters).collect::<Vec<_>>()
        };
        match self {
            Self::Faces(faces) => faces.iter().map(|&face| of_face(map, face)).collect(),
            Self::Color(color) => {
                let visible = document.layers().iter().filter(|layer| layer.header.visible);
                visible.flat_map(of_layer).filter(|coat| coat.color() == *color).collect()
            }
            Self::Layer(index) => document.layers().get(*index).into_iter().flat_map(of_layer).collect(),
            Self::Curves => {
                let curves: BTreeSet<_> = map.links().flat_map(|link| map.spans(link)).map(|span| span.curve).collect();
                let paths =
                    curves.into_iter().map(|curve| map.curve(curve)).filter(|path| path.closed).cloned().collect();
                vec![Shape::filled(paths, UNPAINTED)]
            }
            Self::Enclosed(curves) => {
                curves.iter().map(|&curve| Shape::filled(vec![map.curve(curve).clone()], UNPAINTED)).collect()
            }
        }
    }

    /// The colour that it has the most of on the current layer, or else its first. `None` if it is unpainted.
    pub fn color(&self, document: &Document) -> Option<Color> {
        if let Self::Color(_) | Self::Layer(_) = self {
            return self.coats(document).first().map(Shape::color);
        }
        let (map, mut areas) = (&document.layer().map, indexmap::IndexMap::<Color, f64>::new());
        for face in self.faces(document, document.current()) {
            if let Some(color) = map.color(face) {
                *areas.entry(color).or_default() += map.area(face);
            }
        }
        areas.into_iter().rev().max_by(|a, b| a.1.total_cmp(&b.1)).map(|(color, _)| color)
    }

    /// Its faces on one layer.
    fn faces(&self, document: &Document, index: usize) -> Vec<FaceId> {
        let (Layer { header, map, .. }, is_current) = (&document.layers()[index], index == document.current());
        match self {
            Self::Faces(faces) if is_current => faces.clone(),
            Self::Color(color) if header.visible => map.faces().filter(|&f| map.color(f) == Some(*color)).collect(),
            Self::Layer(own) if *own == index => map.faces().filter(|&face| map.color(face).is_some()).collect(),
            Self::Curves if is_current => map.faces().collect(),
            Self::Enclosed(curves) if is_current => enclosed_faces(map, curves).0,
            _ => Vec::new(),
        }
    }
}

/// Those of some curves that are closed, with nothing of them erased.
pub fn closed_curves(map: &PlanarMap, curves: impl IntoIterator<Item = CurveId>) -> Vec<CurveId> {
    let is_closed = |&curve: &CurveId| {
        let (path, spans) = (map.curve(curve), map.curve_spans(curve));
        let surviving: f64 = spans.iter().map(|span| (span.t1 - span.t0).abs()).sum();
        path.ends().is_some_and(|(start, end)| start == end) && surviving > path.segments.len() as f64 - 1e-3
    };
    curves.into_iter().filter(is_closed).collect()
}

/// The faces inside some closed curves: those that lie along one of them, and the others.
fn enclosed_faces(map: &PlanarMap, curves: &[CurveId]) -> (Vec<FaceId>, Vec<FaceId>) {
    let inside: BTreeSet<FaceId> = curves.iter().flat_map(|&curve| faces_within(map, curve)).collect();
    let own_links = curves.iter().flat_map(|&curve| map.curve_links(curve));
    let alongside: BTreeSet<FaceId> = own_links.flat_map(|link| map.faces_at(link)).collect();
    inside.into_iter().partition(|face| alongside.contains(face))
}

/// The colour of a result unless the user chooses one: the first that its operands have.
pub fn result_color(a: &[Shape], b: &[Shape]) -> Color {
    a.iter().chain(b).next().map_or(UNPAINTED, |coat| coat.color())
}

impl Command {
    /// Puts a result on a new layer, with paint and no ink.
    pub fn add_result(operator: Operator, result: Region, color: Color) -> Result<Self> {
        let map = PlanarMap::of_shapes(&[result.into_shape(color)])?;
        Ok(Self::AddLayer(Box::new(Layer::new(operator.name(), map))))
    }

    /// Draws an unrepaired outline on a new layer.
    pub fn add_raw_result(operator: Operator, rings: Vec<Path>) -> Self {
        let layer = Layer::new(format!("raw {}", operator.name()), PlanarMap::default());
        Self::Batch(vec![Self::AddLayer(Box::new(layer)), Self::Draw { paths: rings, ink: Some(Ink::default()) }])
    }

    /// Takes the operands away, and puts a result on the first one's layer, with the ink of its outline.
    pub fn replace_operands(document: &Document, operands: &[Operand], result: Region, color: Color) -> Self {
        let curves =
            |operand: &Operand| if let Operand::Enclosed(curves) = operand { Some(curves.clone()) } else { None };
        if let Some(curves) = operands.iter().map(curves).collect::<Option<Vec<_>>>() {
            return Self::replace_curves(&document.layer().map, &curves.concat(), result, color);
        }
        let layers = || 0..document.layers().len();
        let home =
            operands.iter().find_map(|operand| layers().rfind(|&index| !operand.faces(document, index).is_empty()));
        let (mut commands, mut ink) = (Vec::new(), None);
        for index in layers() {
            let map = &document.layers()[index].map;
            let faces: BTreeSet<_> = operands.iter().flat_map(|operand| operand.faces(document, index)).collect();
            if faces.is_empty() {
                continue;
            }
            let links = spent_links(map, &faces);
            if home == Some(index) {
                ink = links.iter().find_map(|&link| map.ink(link)).map(|ink| Ink::clone(ink));
            }
            let unpaint = Self::PaintFaces { faces: faces.into_iter().collect(), paint: Paint::None };
            commands.extend([Self::SelectLayer(index), unpaint, Self::Erase { links }]);
        }
        commands.extend(home.map(Self::SelectLayer));
        commands.push(Self::Stamp { region: result, paint: color.into(), ink, clear: true });
        Self::Batch(commands)
    }

    /// The same for closed curves. Other curves stay, and so does the paint of what only they bound.
    fn replace_curves(map: &PlanarMap, curves: &[CurveId], result: Region, color: Color) -> Self {
        let (own, others) = enclosed_faces(map, curves);
        let mut links = spent_links(map, &own.iter().copied().collect());
        links.retain(|&link| map.spans(link).all(|span| curves.contains(&span.curve)));
        let ink = curves.iter().flat_map(|&curve| map.curve_links(curve)).find_map(|link| map.ink(link));
        let mut commands = vec![
            Self::PaintFaces { faces: own, paint: Paint::None },
            Self::Erase { links },
            Self::Stamp { region: result, paint: color.into(), ink: ink.map(|ink| Ink::clone(ink)), clear: false },
        ];
        for face in others {
            commands.push(Self::PaintFaces { faces: vec![face], paint: map.paint(face).clone() });
        }
        Self::Batch(commands)
    }
}

/// The links that go with some faces. One stays where other paint needs it, or if it only dangles.
fn spent_links(map: &PlanarMap, faces: &BTreeSet<FaceId>) -> Vec<LinkId> {
    let is_bare = |face: &FaceId| faces.contains(face) || map.color(*face).is_none();
    let is_spent = |link: &LinkId| {
        let sides = map.faces_at(*link);
        sides[0] != sides[1] && sides.iter().any(|face| faces.contains(face)) && sides.iter().all(is_bare)
    };
    map.links().filter(is_spent).collect()
}
