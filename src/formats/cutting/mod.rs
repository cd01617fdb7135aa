//! A drawing as the paths that a knife, a laser or a pen follows.

mod chains;
mod route;

use std::sync::Arc;

pub use chains::chains;
pub use route::route;

use super::borders::by_color;
use super::{Artwork, PointCount, WriteOptions};
use crate::base::{Result, progress};
use crate::document::PlanarMap;
use crate::geometry::{DEFAULT_TOLERANCE, Path};
use crate::picture::{Color, Ink};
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
pub fn cuts(artwork: &Artwork, options: &WriteOptions) -> Result<Vec<Cut>> {
    let mut cuts = Vec::new();
    let (mut numbers, mut points) = (0.., PointCount::default());
    for sheet in &artwork.sheets {
        for (region, number) in sheet.paint.regions().iter().zip(&mut numbers) {
            let contour = |ring: &Path| Cut { path: ring.clone(), color: region.color, role: Role::Contour(number) };
            cuts.extend(region.rings.iter().rev().map(contour));
        }
        for run in &sheet.ink {
            let line = |path| Cut { path, color: run.ink.color, role: Role::Ink(run.ink.pen.width) };
            let dashes = stroke::dashed(&run.path, &run.ink.pen)?;
            points.add(&dashes)?;
            cuts.extend(dashes.into_iter().map(line));
        }
    }
    if options.cut_once {
        once(cuts, DEFAULT_TOLERANCE.min(artwork.frame().size().max_side() * 1e-6))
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
