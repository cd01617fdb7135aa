//! Triangles for the highlights that the editor draws over a drawing.

use lyon_tessellation::math::point;
use lyon_tessellation::{BuffersBuilder, FillOptions, FillRule, FillTessellator, FillVertex, VertexBuffers};

use super::clip::trace;
use crate::geometry::{Affine, Path, Rect};

/// A closed polygon, in pixels.
type Ring = Vec<[f32; 2]>;

/// Triangles that do not overlap.
#[derive(Clone, Debug, Default)]
pub struct Triangles {
    pub points: Vec<[f32; 2]>,
    pub indices: Vec<u32>,
}

/// What `paths` enclose by the even-odd rule, in pixels, as far as it lies in `clip`.
pub fn fill_triangles<'a>(paths: impl IntoIterator<Item = &'a Path>, pixels_from_doc: Affine, clip: Rect) -> Triangles {
    tessellate(&rings_within(paths, pixels_from_doc, clip))
}

/// Polygons that enclose the same part of `clip` as the paths do.
fn rings_within<'a>(paths: impl IntoIterator<Item = &'a Path>, pixels_from_doc: Affine, clip: Rect) -> Vec<Ring> {
    let ring = |path: &Path| match path.closed {
        true => trace(path, pixels_from_doc, clip),
        false => trace(&path.clone().into_closed(), pixels_from_doc, clip),
    };
    paths.into_iter().map(ring).filter(|ring| ring.len() > 3).collect()
}

fn tessellate(rings: &[Ring]) -> Triangles {
    let mut buffers = VertexBuffers::<[f32; 2], u32>::new();
    let mut output = BuffersBuilder::new(&mut buffers, |vertex: FillVertex<'_>| vertex.position().to_array());
    // The tolerance is how far lyon may move an edge to a vertex near it.
    let options = FillOptions::tolerance(1e-3).with_fill_rule(FillRule::EvenOdd);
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
        // The outline of a highlight is drawn apart from this, and still shows.
        Err(_) => Triangles::default(),
    }
}
