//! A drawing as the paths that a knife, a laser or a pen follows.

mod route;

use std::sync::Arc;

use indexmap::IndexMap;
use rustc_hash::FxHashMap;

pub use route::route;

use super::{PointCount, WriteOptions};
use crate::base::{Result, progress};
use crate::document::PlanarMap;
use crate::geometry::{DEFAULT_TOLERANCE, Path};
use crate::picture::{Color, Ink, Picture};
use crate::stroke;
use crate::toolpath::chains;

#[derive(Clone, Debug, PartialEq)]
pub struct Cut {
    pub path: Path,
    pub color: Color,
    pub role: Role,
    /// An index into the layers of the picture.
    pub layer: usize,
}

/// What a cut stands for.
#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Role {
    /// One ring of the painted region with this number.
    Contour(usize),
    /// The centre line of ink this wide.
    Ink(f64),
    /// Edges of any kind, none of which is cut again.
    Chain,
}

/// The contours and the ink, dash by dash, bottom first; or with `cut_once` long chains of edges.
pub fn cuts(picture: &Picture, options: &WriteOptions) -> Result<Vec<Cut>> {
    let mut cuts = Vec::new();
    let (mut regions, mut points) = (0, PointCount::default());
    for shape in &picture.shapes {
        let layer = shape.layer;
        let Some(ink) = &shape.ink else {
            let contour =
                |ring: &Path| Cut { path: ring.clone(), color: shape.color(), role: Role::Contour(regions), layer };
            cuts.extend(shape.paths.iter().rev().map(contour));
            regions += 1;
            continue;
        };
        for path in &shape.paths {
            let dashes = stroke::dashed(path, &ink.pen)?;
            points.add(&dashes)?;
            cuts.extend(dashes.into_iter().map(|path| Cut {
                path,
                color: ink.color,
                role: Role::Ink(ink.pen.width),
                layer,
            }));
        }
    }
    if options.cut_once {
        once(cuts, DEFAULT_TOLERANCE.min(picture.frame().size().max_side() * 1e-6))
    } else {
        Ok(cuts)
    }
}

/// Drawn on one map, cuts that overlap share an edge, which has the colour and the layer of the topmost.
fn once(cuts: Vec<Cut>, tolerance: f64) -> Result<Vec<Cut>> {
    let mut map = PlanarMap::default();
    let mut looks = FxHashMap::default();
    for Cut { path, color, layer, .. } in cuts {
        progress::stage("joining shared edges")?;
        looks.insert(map.insert(path, Some(Arc::new(Ink::default())), tolerance)?, (color, layer));
        map.take_patch();
    }
    let mut by_look: IndexMap<(Color, usize), Vec<Path>> = IndexMap::new();
    for edge in map.edges() {
        if let Some(&look) = edge.first().and_then(|half| looks.get(&map.curve_of(half.link()))) {
            by_look.entry(look).or_default().push(map.path_along(&edge));
        }
    }
    let mut cuts = Vec::new();
    for ((color, layer), edges) in by_look {
        cuts.extend(chains(edges, 0.0).into_iter().map(|path| Cut { path, color, role: Role::Chain, layer }));
    }
    Ok(cuts)
}
