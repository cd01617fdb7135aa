//! Parts of a drawing as operands of the polygon operations, and the way back for their results.

use std::collections::BTreeSet;

use super::{Command, Document, Layer};
use crate::base::Result;
use crate::document::PlanarMap;
use crate::geometry::Path;
use crate::kernel::{FaceId, LinkId};
use crate::picture::{Color, Ink, Shape};
use crate::region::{self, Operator, Region};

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
}

impl Operand {
    pub fn coats(&self, document: &Document) -> Vec<Shape> {
        let map = &document.layer().map;
        let of_face = |map: &PlanarMap, face| Shape::filled(map.outline(face), map.paint(face).unwrap_or(UNPAINTED));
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
        }
    }

    /// Its faces on one layer.
    fn faces(&self, document: &Document, index: usize) -> Vec<FaceId> {
        let (Layer { header, map, .. }, is_current) = (&document.layers()[index], index == document.current());
        match self {
            Self::Faces(faces) if is_current => faces.clone(),
            Self::Color(color) if header.visible => map.faces().filter(|&f| map.paint(f) == Some(*color)).collect(),
            Self::Layer(own) if *own == index => map.faces().filter(|&face| map.paint(face).is_some()).collect(),
            Self::Curves if is_current => map.faces().collect(),
            _ => Vec::new(),
        }
    }
}

/// The colour of a result unless the user chooses one: the first that its operands have.
pub fn result_color(a: &[Shape], b: &[Shape]) -> Color {
    a.iter().chain(b).next().map_or(UNPAINTED, |coat| coat.color())
}

impl Command {
    /// Puts a result on a new layer, with paint and no ink.
    pub fn add_result(operator: Operator, result: Region, color: Color) -> Result<Self> {
        let map = region::map_of(&[result.into_shape(color)])?;
        Ok(Self::AddLayer(Box::new(Layer::new(operator.name(), map))))
    }

    /// Draws an unrepaired outline on a new layer.
    pub fn add_raw_result(operator: Operator, rings: Vec<Path>) -> Self {
        let layer = Layer::new(format!("raw {}", operator.name()), PlanarMap::default());
        Self::Batch(vec![Self::AddLayer(Box::new(layer)), Self::Draw { paths: rings, ink: Some(Ink::default()) }])
    }

    /// Takes the operands away, and puts a result on the first one's layer, with the ink of its outline.
    pub fn replace_operands(document: &Document, operands: &[Operand], result: Region, color: Color) -> Self {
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
            let unpaint = Self::PaintFaces { faces: faces.into_iter().collect(), paint: None };
            commands.extend([Self::SelectLayer(index), unpaint, Self::Erase { links }]);
        }
        commands.extend(home.map(Self::SelectLayer));
        commands.push(Self::Stamp { region: result, paint: Some(color), ink, clear: true });
        Self::Batch(commands)
    }
}

/// The links that go with some faces. One stays where other paint needs it, or if it only dangles.
fn spent_links(map: &PlanarMap, faces: &BTreeSet<FaceId>) -> Vec<LinkId> {
    let is_bare = |face: &FaceId| faces.contains(face) || map.paint(*face).is_none();
    let is_spent = |link: &LinkId| {
        let sides = map.faces_at(*link);
        sides[0] != sides[1] && sides.iter().any(|face| faces.contains(face)) && sides.iter().all(is_bare)
    };
    map.links().filter(is_spent).collect()
}
