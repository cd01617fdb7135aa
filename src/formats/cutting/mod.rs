//! A drawing as the paths that a knife, a laser or a pen follows.

mod chains;
mod route;

use std::sync::Arc;

pub use chains::chains;
pub use route::route;

use super::borders::by_color;
use super::{PointCount, WriteOptions};
use crate::base::{Result, progress};
use crate::document::PlanarMap;
use crate::geometry::{DEFAULT_TOLERANCE, Path};
use crate::picture::{Color, Ink, Picture};
use crate::stroke;

#[derive(Clone, Debug, PartialEq)]
pub struct Cut {
    pub path: Path,
    pub color: Color,
    pub role: Role,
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
        let Some(ink) = &shape.ink else {
            let contour = |ring: &Path| Cut { path: ring.clone(), color: shape.color(), role: Role::Contour(regions) };
            cuts.extend(shape.paths.iter().rev().map(contour));
            regions += 1;
            continue;
        };
        for path in &shape.paths {
            let dashes = stroke::dashed(path, &ink.pen)?;
            points.add(&dashes)?;
            cuts.extend(dashes.into_iter().map(|path| Cut { path, color: ink.color, role: Role::Ink(ink.pen.width) }));
        }
    }
    if options.cut_once {
        once(cuts, DEFAULT_TOLERANCE.min(picture.frame().size().max_side() * 1e-6))
    } else {
        Ok(cuts)
    }
}

/// Drawn on one map, cuts that overlap share an edge, which has the colour of the topmost.
fn once(cuts: Vec<Cut>, tolerance: f64) -> Result<Vec<Cut>> {
    let mut map = PlanarMap::default();
    for Cut { path, color, .. } in cuts {
        progress::stage("joining shared edges")?;
        map.insert(path, Some(Arc::new(Ink { color, ..Ink::default() })), tolerance)?;
        map.take_patch();
    }
    let edges = map.edges().into_iter();
    let edges = edges.filter_map(|edge| Some((map.ink(edge.first()?.link())?.color, map.path_along(&edge))));
    let of_color =
        |(color, edges)| chains(edges, 0.0).into_iter().map(move |path| Cut { path, color, role: Role::Chain });
    Ok(by_color(edges).into_iter().flat_map(of_color).collect())
}
