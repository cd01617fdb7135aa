//! The parts that a drawing of lines stands for, as a person or a cutter sees them.
//!
//! Each face of the lines' planar map gets a *depth*: the number of contours around it. Faces of odd
//! depth are material and the others waste. An edge is a contour if the depths beside it differ.

mod nesting;
mod network;
mod openings;
#[cfg(test)]
mod tests;

pub use network::Network;

use rustc_hash::FxHashMap;

use super::Region;
use super::check::Problem;
use crate::base::{JaggedVec, Result};
use crate::geometry::{Path, Segment, spot};
use crate::kernel::{FaceLabeler, Overlay};

#[derive(Clone, Debug, Default)]
pub struct Contours {
    pub edges: Vec<Edge>,
    pub parts: Vec<Part>,
    /// The places where an outline fails to close.
    pub openings: Vec<Problem>,
}

/// A stretch of line between two vertices.
#[derive(Clone, Debug)]
pub struct Edge {
    pub segment: Segment,
    /// The edge of the [`Network`] that it lies on.
    pub source: usize,
    /// On the left and the right.
    pub depths: [u32; 2],
    faces: [usize; 2],
    vertices: [usize; 2],
}

/// One connected piece of material.
#[derive(Clone, Debug)]
pub struct Part {
    pub depth: u32,
    /// The outer ring, counter-clockwise, and then the holes, clockwise.
    pub rings: Vec<Path>,
}

impl Edge {
    pub fn is_contour(&self) -> bool {
        self.depths[0] != self.depths[1]
    }

    /// Whether one face lies on both sides, so that cutting along it frees nothing.
    pub fn is_dangling(&self) -> bool {
        self.faces[0] == self.faces[1]
    }

    /// Whether it runs through material from contour to contour, as does a line that two parts share.
    pub fn is_across(&self) -> bool {
        !self.is_contour() && !self.is_dangling() && is_material(self.depths[0])
    }
}

fn is_material(depth: u32) -> bool {
    depth % 2 == 1
}

/// Gives each face a label of its own.
struct Numbering(u32);

impl FaceLabeler for Numbering {
    fn cross(&mut self, _source: u32, _by: i32) {}

    fn label(&mut self) -> u32 {
        self.0 += 1;
        self.0
    }
}

impl Contours {
    pub fn of_paths(paths: &[&Path]) -> Result<Self> {
        Self::of(&Network::weld(paths)?)
    }

    pub fn of(network: &Network) -> Result<Self> {
        if network.edges.is_empty() {
            return Ok(Self::default());
        }
        let sources: Vec<&Segment> = network.edges.iter().collect();
        let mut numbering = Numbering(0);
        let mut overlay = Overlay::new(&sources, None, &mut numbering)?;
        let (mut edges, mut vertices, mut known) = (Vec::<Edge>::new(), FxHashMap::default(), FxHashMap::default());
        let mut on_source = Vec::new();
        for found in overlay.edges(|_, _| true)? {
            let index = *known.entry(found.coincidence_id / 2).or_insert(edges.len());
            on_source.push((found.source, index as u32));
            if index == edges.len() {
                let source = found.source as usize;
                edges.push(Edge {
                    segment: sources[source].part_between(found.t[0], found.t[1], found.ends[0], found.ends[1]),
                    source,
                    depths: [0; 2],
                    faces: found.sides.map(|face| face as usize),
                    vertices: found.ends.map(|end| {
                        let next = vertices.len();
                        *vertices.entry(spot(end)).or_insert(next)
                    }),
                });
            }
        }
        let on_source = JaggedVec::new(sources.len(), on_source.iter().copied());
        let map = nesting::Map { edges: &edges, faces: numbering.0 as usize + 1, vertices: vertices.len() };
        let depths = map.depths(&network.trails, &on_source);
        for edge in &mut edges {
            edge.depths = edge.faces.map(|face| depths[face]);
        }
        overlay.rename(&depths.iter().map(|&depth| if is_material(depth) { depth } else { 0 }).collect::<Vec<_>>());
        let parts = overlay.regions().into_iter().map(|(depth, rings)| Part { depth, rings }).collect();
        let openings = openings::find(&edges, vertices.len());
        Ok(Self { edges, parts, openings })
    }

    /// All the material.
    pub fn region(&self) -> Region {
        Region::from_parts(self.parts.iter().map(|part| part.rings.clone()).collect())
    }
}
