//! The middle line of a polygon (its medial axis), from a constrained Delaunay triangulation of its rings.
//!
//! Each triangle inside is a node, at the centre of its circumcircle, and is linked to those that
//! it shares a side with. Twigs that lead only into a corner or a ripple are pruned.

use smallvec::SmallVec;
use spade::{ConstrainedDelaunayTriangulation, Point2, Triangulation};

use super::polygon::{Polygon, sides_of, simplified, steps};
use crate::base::{Error, Result, UnionFind, limits};
use crate::geometry::{Point, Vec2};

/// A twig is pruned if it reaches less than this share of its fork's radius beyond the fork's disc.
/// A square corner reaches 0.41, and one of 60° a whole radius.
const TWIG: f64 = 0.65;
/// Points closer than this are one, in millimetres, so that rings which touch share their corner.
const SNAP: f64 = 1e-6;
/// Triangles that are connected to no others are dropped if together they have less than this share of a square step.
const SLIVER: f64 = 0.05;

pub struct Skeleton {
    pub nodes: Vec<Node>,
}

#[derive(Clone, Debug)]
pub struct Node {
    pub at: Point,
    /// Half the polygon's width here.
    pub radius: f64,
    pub triangle: [Point; 3],
    pub links: SmallVec<[usize; 3]>,
    /// The pruned nodes that hung on this one.
    pub twigs: Vec<usize>,
    pub is_pruned: bool,
}

impl Skeleton {
    /// The rings are sampled at most `step` apart, which is about how fine the result is.
    pub fn new(polygon: &Polygon, step: f64) -> Result<Self> {
        // The triangles are judged by the very rings that they were made of, or slivers along those would stray.
        let polygon = sampled(polygon, step)?;
        let mesh = triangulate(&polygon)?;
        let point = |p: Point2<f64>| Point::new(p.x, p.y);
        let is_inside = |center| polygon.contains(point(center));
        let faces: Vec<_> = mesh.inner_faces().filter(|face| is_inside(face.center())).collect();
        let mut node_of = vec![None; mesh.num_all_faces()];
        for (node, face) in faces.iter().enumerate() {
            node_of[face.fix().index()] = Some(node);
        }
        let mut nodes = Vec::new();
        for face in faces {
            let (mut links, mut chords) = (SmallVec::new(), SmallVec::<[[Point; 2]; 3]>::new());
            for edge in face.adjacent_edges().into_iter().filter(|edge| !edge.is_constraint_edge()) {
                if let Some(neighbour) = node_of[edge.rev().face().fix().index()] {
                    links.push(neighbour);
                    chords.push(edge.positions().map(point));
                }
            }
            let triangle = face.positions().map(point);
            let center = point(face.circumcenter());
            let lengths = || chords.iter().map(|[a, b]| a.distance(*b));
            let shortest = lengths().reduce(f64::min).unwrap_or(0.0);
            // Where the polygon is hardly wider than the step, a circumcentre may lie anywhere.
            let (at, radius) = if lengths().any(|length| length > 2.0 * step) && polygon.contains(center) {
                (center, center.distance(triangle[0]))
            } else if chords.is_empty() {
                (point(face.center()), 0.0)
            } else {
                let middles = chords.iter().fold(Vec2::ZERO, |sum, [a, b]| sum + a.midpoint(*b).to_vec2());
                ((middles / chords.len() as f64).to_point(), shortest / 2.0)
            };
            nodes.push(Node { at, radius, triangle, links, twigs: Vec::new(), is_pruned: false });
        }
        let mut skeleton = Self { nodes };
        skeleton.drop_slivers(step);
        skeleton.prune(step);
        Ok(skeleton)
    }

    /// Samples along a straight side are not quite in line, and the flat triangles between them can pass for inside.
    fn drop_slivers(&mut self, step: f64) {
        let mut components = UnionFind::new(self.nodes.len());
        for (index, node) in self.nodes.iter().enumerate() {
            node.links.iter().for_each(|&link| components.join(index, link));
        }
        let (roots, mut areas) = (components.into_roots(), vec![0.0; self.nodes.len()]);
        for (Node { triangle: [a, b, c], .. }, &root) in self.nodes.iter().zip(&roots) {
            areas[root as usize] += (*b - *a).cross(*c - *a).abs() / 2.0;
        }
        for (node, &root) in self.nodes.iter_mut().zip(&roots) {
            if areas[root as usize] < SLIVER * step * step {
                node.is_pruned = true;
                node.links.clear();
            }
        }
    }

    /// `step` is that of the sampling, which blurs what is smaller.
    fn prune(&mut self, step: f64) {
        let nodes = &mut self.nodes;
        // A fork stays one when it has lost a twig, so that both corners of a square end go, in either order.
        let is_fork: Vec<bool> = nodes.iter().map(|node| node.links.len() == 3).collect();
        let mut leaves: std::collections::VecDeque<_> =
            (0..nodes.len()).filter(|&node| nodes[node].links.len() == 1).collect();
        while let Some(leaf) = leaves.pop_front() {
            let &[mut fork] = &nodes[leaf].links[..] else { continue };
            let mut twig = vec![leaf];
            while !is_fork[fork] && nodes[fork].links.len() == 2 {
                let next = nodes[fork].links[usize::from(nodes[fork].links[0] == twig[twig.len() - 1])];
                twig.push(std::mem::replace(&mut fork, next));
            }
            let last = twig[twig.len() - 1];
            twig.extend_from_slice(&nodes[leaf].twigs);
            let (center, reach) = (nodes[fork].at, (1.0 + TWIG) * nodes[fork].radius.max(step) + step / 2.0);
            let is_slight = twig.iter().flat_map(|&node| nodes[node].triangle).all(|p| p.distance(center) <= reach);
            if !is_fork[fork] || !is_slight {
                continue;
            }
            for &node in &twig {
                let node = &mut nodes[node];
                (node.is_pruned, node.links, node.twigs) = (true, SmallVec::new(), Vec::new());
            }
            nodes[fork].links.retain(|link| *link != last);
            nodes[fork].twigs.append(&mut twig);
            if nodes[fork].links.len() == 1 {
                leaves.push_back(fork);
            }
        }
    }

    /// The nodes that are left after pruning.
    pub fn trunk(&self) -> impl Iterator<Item = usize> {
        (0..self.nodes.len()).filter(|&node| !self.nodes[node].is_pruned)
    }

    /// The lines through the nodes that are `chosen`. Each ends at a fork, at a leaf, or at the first node
    /// that is not chosen. A loop ends where it starts, and a node with no links is a line by itself.
    pub fn branches(&self, chosen: impl Fn(usize) -> bool) -> Vec<Vec<usize>> {
        let is_passed = |node: usize| chosen(node) && self.nodes[node].links.len() == 2;
        let mut walked = rustc_hash::FxHashSet::default();
        let mut branches = Vec::new();
        let (inner, ends): (Vec<usize>, Vec<usize>) = self.trunk().partition(|&node| is_passed(node));
        for start in ends.into_iter().chain(inner) {
            if self.nodes[start].links.is_empty() && chosen(start) {
                branches.push(vec![start]);
            }
            for &second in self.nodes[start].links.iter().filter(|&&second| chosen(start) || chosen(second)) {
                let (mut branch, mut from, mut to) = (vec![start], start, second);
                while walked.insert((from.min(to), from.max(to))) {
                    branch.push(to);
                    if !is_passed(to) {
                        break;
                    }
                    let links = &self.nodes[to].links;
                    (from, to) = (to, links[usize::from(links[0] == from)]);
                }
                if branch.len() > 1 {
                    branches.push(branch);
                }
            }
        }
        branches
    }

    pub fn points(&self, branch: &[usize]) -> Vec<Point> {
        branch.iter().map(|&node| self.nodes[node].at).collect()
    }
}

fn sampled(polygon: &Polygon, step: f64) -> Result<Polygon> {
    let perimeter: f64 = polygon.rings.iter().flat_map(|ring| sides_of(ring)).map(|[a, b]| a.distance(b)).sum();
    limits::POINTS.check((perimeter / step) as usize)?;
    let samples = |ring: &Vec<Point>| {
        // Corners that crowd together would only add twigs.
        let corners = simplified(&[&ring[..], &ring[..1]].concat(), step / 50.0);
        let points = corners.windows(2).flat_map(|side| steps(side[0], side[1], step));
        points.map(|p| ((p.to_vec2() / SNAP).round() * SNAP).to_point()).collect()
    };
    Ok(Polygon::of_corners(polygon.rings.iter().map(samples).collect()))
}

fn triangulate(polygon: &Polygon) -> Result<ConstrainedDelaunayTriangulation<Point2<f64>>> {
    let mut mesh = ConstrainedDelaunayTriangulation::new();
    let mut sides = Vec::new();
    for ring in &polygon.rings {
        let vertices = ring.iter().map(|p| mesh.insert(Point2::new(p.x, p.y)).map_err(Error::new));
        let vertices = vertices.collect::<Result<Vec<_>>>()?;
        sides.extend((0..vertices.len()).map(|index| (vertices[index], vertices[(index + 1) % vertices.len()])));
    }
    for (from, to) in sides {
        // Chords of rings that almost touch may cross. Such a side is left out, which costs one link at most.
        if from != to {
            mesh.try_add_constraint(from, to);
        }
    }
    Ok(mesh)
}
