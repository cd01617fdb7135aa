//! Tells the contours of a map from the lines that only run across its parts.
//!
//! Contours are peeled from the outside in. The border of the faces reached so far is the next
//! contour, and the faces behind it are flooded across every line that cannot be a contour itself.
//! That is judged by *figures*, which are what a person sees as one line: a figure is no contour
//! if it lies partly on one, meets one twice, or hangs on one without being a loop.
//!
//! ```text
//!   ┌────┬────┐     The fold ┊ meets the outline twice, so both halves are one part.
//!   │   ╭┊╮   │     The ring is a loop that never meets the outline, so it is a hole,
//!   │   ╰┊╯   │     although the fold ties it to the outline.
//!   └────┴────┘
//! ```

use rustc_hash::FxHashSet;

use super::Edge;
use super::network::Trail;
use crate::base::{JaggedVec, NONE, UnionFind};

/// Two lines that end together go on from each other if the cosine of their turn is above this: about 8°.
const SMOOTH: f64 = 0.99;

pub(super) struct Map<'a> {
    pub edges: &'a [Edge],
    pub faces: usize,
    pub vertices: usize,
}

#[derive(Clone, Copy, Default)]
struct Figure {
    has_loop: bool,
    /// How many of its vertices lie on contours. One that shares an edge with a contour has two at least.
    touches: usize,
}

impl Map<'_> {
    /// The depth of each face. `on_source` has the edges that lie on each edge of the trails' network.
    pub fn depths(&self, trails: &[Trail], on_source: &JaggedVec<u32>) -> Vec<u32> {
        let at_vertex = self.edges_by(self.vertices, |edge| edge.vertices);
        let around_face = self.edges_by(self.faces, |edge| edge.faces);
        let figure_of = self.figures(trails, on_source, &at_vertex);
        let mut figures = self.with_loops(&figure_of);
        let is_enclosed = self.enclosed_faces(trails, on_source);
        let mut components = UnionFind::new(self.vertices);
        for (_, edge) in self.dividing_edges() {
            components.join(edge.vertices[0], edge.vertices[1]);
        }
        let components = components.into_roots();

        let (mut is_on_contour, mut has_contour) = (vec![false; self.vertices], vec![false; self.vertices]);
        let mut depths = vec![NONE; self.faces];
        depths[0] = 0;
        let mut level = vec![0];
        // Each round gives a depth to faces that had none, so the rounds end.
        while let Some(&first) = level.first() {
            let depth = depths[first] + 1;
            let mut next = Vec::new();
            for (face, edge) in level.iter().flat_map(|&face| around_face[face].iter().map(move |&edge| (face, edge))) {
                let edge = &self.edges[edge as usize];
                let beyond = edge.faces[usize::from(edge.faces[0] == face)];
                if depths[beyond] < depth {
                    continue;
                }
                if std::mem::replace(&mut depths[beyond], depth) == NONE {
                    next.push(beyond);
                }
                for vertex in edge.vertices {
                    has_contour[components[vertex] as usize] = true;
                    if !std::mem::replace(&mut is_on_contour[vertex], true) {
                        let met: FxHashSet<u32> = at_vertex[vertex].iter().map(|&e| figure_of[e as usize]).collect();
                        for figure in met {
                            figures[figure as usize].touches += 1;
                        }
                    }
                }
            }
            let mut flooded = 0;
            while let Some(&face) = next.get(flooded) {
                flooded += 1;
                for &index in &around_face[face] {
                    let (edge, figure) = (&self.edges[index as usize], figures[figure_of[index as usize] as usize]);
                    let beyond = edge.faces[usize::from(edge.faces[0] == face)];
                    let hangs = !figure.has_loop && has_contour[components[edge.vertices[0]] as usize];
                    if depths[beyond] == NONE && is_enclosed[beyond] && (figure.touches >= 2 || hangs) {
                        depths[beyond] = depth;
                        next.push(beyond);
                    }
                }
            }
            level = next;
        }
        // A face that is thinner than the grid may have no edge.
        depths.into_iter().map(|depth| if depth == NONE { 0 } else { depth }).collect()
    }

    /// The edges that have two faces beside them. The others play no part in nesting.
    fn dividing_edges(&self) -> impl Iterator<Item = (usize, &Edge)> + Clone {
        self.edges.iter().enumerate().filter(|(_, edge)| !edge.is_dangling())
    }

    fn edges_by(&self, count: usize, keys: fn(&Edge) -> [usize; 2]) -> JaggedVec<u32> {
        let pairs = self.dividing_edges().flat_map(|(index, edge)| keys(edge).map(|key| (key as u32, index as u32)));
        JaggedVec::new(count, pairs)
    }

    /// For each edge, the edge that stands for its figure.
    fn figures(&self, trails: &[Trail], on_source: &JaggedVec<u32>, at_vertex: &JaggedVec<u32>) -> Vec<u32> {
        let mut figures = UnionFind::new(self.edges.len());
        for trail in trails {
            let mut walked: Vec<u32> = Vec::new();
            for step in &trail.steps {
                let first = walked.len();
                walked.extend(&on_source[step.edge]);
                if !step.is_forward {
                    walked[first..].reverse();
                }
            }
            for pair in walked.windows(2) {
                if pair.iter().all(|&edge| !self.edges[edge as usize].is_dangling()) {
                    figures.join(pair[0] as usize, pair[1] as usize);
                }
            }
        }
        // Loose lines go on where just two meet, or where they meet smoothly and nothing else of theirs does.
        let drawn = figures.clone().into_roots();
        for vertex in 0..self.vertices {
            let meeting = &at_vertex[vertex];
            let ends_here = |edge: &&u32| {
                meeting.iter().filter(|&&other| drawn[other as usize] == drawn[**edge as usize]).count() == 1
            };
            let ends: Vec<usize> = meeting.iter().filter(ends_here).map(|&edge| edge as usize).collect();
            let heading = |edge: usize| match &self.edges[edge] {
                edge if edge.vertices[0] == vertex => edge.segment.tangent(0.0),
                edge => -edge.segment.tangent(1.0),
            };
            for (place, &a) in ends.iter().enumerate() {
                for &b in &ends[..place] {
                    if meeting.len() == 2 || -heading(a).dot(heading(b)) > SMOOTH {
                        figures.join(a, b);
                    }
                }
            }
        }
        figures.into_roots()
    }

    /// A connected figure has a loop if it has as many edges as vertices.
    fn with_loops(&self, figure_of: &[u32]) -> Vec<Figure> {
        let (mut surplus, mut seen) = (vec![0_i64; self.edges.len()], FxHashSet::default());
        for (index, edge) in self.dividing_edges() {
            let figure = figure_of[index];
            let new_vertices = edge.vertices.iter().filter(|&&vertex| seen.insert((figure, vertex))).count();
            surplus[figure as usize] += 1 - new_vertices as i64;
        }
        surplus.into_iter().map(|surplus| Figure { has_loop: surplus >= 0, touches: 0 }).collect()
    }

    /// False for a face that has only the outsides of closed paths around it: the waste between parts that touch.
    fn enclosed_faces(&self, trails: &[Trail], on_source: &JaggedVec<u32>) -> Vec<bool> {
        let mut is_enclosed = vec![false; self.faces];
        for trail in trails {
            for step in &trail.steps {
                for edge in on_source[step.edge].iter().map(|&edge| &self.edges[edge as usize]) {
                    let [left, right] = edge.faces;
                    match trail.is_counter_clockwise {
                        Some(turns_left) if turns_left == step.is_forward => is_enclosed[left] = true,
                        Some(_) => is_enclosed[right] = true,
                        None => (is_enclosed[left], is_enclosed[right]) = (true, true),
                    }
                }
            }
        }
        is_enclosed
    }
}
