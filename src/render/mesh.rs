//! Coloured triangles, and filling rings with them.

use bytemuck::{Pod, Zeroable};
use lyon_tessellation::math::point;
use lyon_tessellation::{BuffersBuilder, FillOptions, FillRule, FillTessellator, FillVertex, VertexBuffers};

use super::clip::trace;
use crate::geometry::{Affine, Path, Rect};
use crate::picture::Color;

/// A closed polygon, in pixels.
pub type Ring = Vec<[f32; 2]>;

#[derive(Clone, Copy, Debug, PartialEq, Pod, Zeroable)]
#[repr(C)]
pub struct Vertex {
    /// In the pixels of the tile.
    pub position: [f32; 2],
    /// sRGB with straight alpha.
    pub color: [u8; 4],
}

/// Triangles to be drawn in order.
#[derive(Debug, Default)]
pub struct Mesh {
    pub vertices: Vec<Vertex>,
    pub indices: Vec<u32>,
}

/// Triangles that do not overlap.
#[derive(Clone, Debug, Default)]
pub struct Triangles {
    pub points: Vec<[f32; 2]>,
    pub indices: Vec<u32>,
}

impl Mesh {
    pub fn add(&mut self, points: &[[f32; 2]], indices: &[u32], Color { r, g, b, a }: Color) {
        let first = self.vertices.len() as u32;
        self.vertices.extend(points.iter().map(|&position| Vertex { position, color: [r, g, b, a] }));
        self.indices.extend(indices.iter().map(|index| first + index));
    }

    /// Covers once each point that the rings go round.
    pub fn fill(&mut self, rings: &[Ring], color: Color) {
        let Triangles { points, indices } = tessellate(rings, FillRule::NonZero);
        self.add(&points, &indices, color);
    }

    pub fn bytes(&self) -> usize {
        size_of_val(&self.vertices[..]) + size_of_val(&self.indices[..])
    }
}

/// What `paths` enclose by the even-odd rule, in pixels, as far as it lies in `clip`.
pub fn fill_triangles<'a>(paths: impl IntoIterator<Item = &'a Path>, pixels_from_doc: Affine, clip: Rect) -> Triangles {
    tessellate(&rings_within(paths, pixels_from_doc, clip), FillRule::EvenOdd)
}

/// Polygons that enclose the same part of `clip` as the paths do.
pub fn rings_within<'a>(paths: impl IntoIterator<Item = &'a Path>, pixels_from_doc: Affine, clip: Rect) -> Vec<Ring> {
    let ring = |path: &Path| match path.closed {
        true => trace(path, pixels_from_doc, clip),
        false => trace(&path.clone().into_closed(), pixels_from_doc, clip),
    };
    paths.into_iter().map(ring).filter(|ring| ring.len() > 3).collect()
}

fn tessellate(rings: &[Ring], rule: FillRule) -> Triangles {
    let mut buffers = VertexBuffers::<[f32; 2], u32>::new();
    let mut output = BuffersBuilder::new(&mut buffers, |vertex: FillVertex<'_>| vertex.position().to_array());
    // The tolerance is how far lyon may move an edge to a vertex near it.
    let options = FillOptions::tolerance(1e-3).with_fill_rule(rule);
    let mut tessellator = FillTessellator::new();
    let mut builder = tessellator.builder(&options, &mut output);
    for (&[x, y], rest) in rings.iter().filter_map(|ring| ring.split_first()) {
        builder.begin(point(x, y));
        for &[x, y] in rest {
            builder.line_to(point(x, y));
        }
        builder.close();
    }
    match builder.build() {
        Ok(()) => Triangles { points: buffers.vertices, indices: buffers.indices },
        Err(_) => Triangles::default(),
    }
}
