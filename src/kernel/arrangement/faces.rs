//! Faces: their boundaries, and the regions that they make together.

use rustc_hash::FxHashMap;

use super::ids::CycleId;
use super::{Arrangement, FaceId, HalfEdgeId, LinkId, Tag};
use crate::base::UnionFind;
use crate::geometry::{Path, Rect};
use crate::kernel::overlay::WELD_STEPS;
use crate::kernel::rings;

impl<T: Tag> Arrangement<T> {
    /// The bounded faces.
    pub fn faces(&self) -> impl Iterator<Item = FaceId> + '_ {
        self.faces.keys().skip(1).map(FaceId)
    }

    /// The faces on the left and the right of a link.
    pub fn faces_at(&self, link: LinkId) -> [FaceId; 2] {
        link.halves().map(|half| self.face(half))
    }

    /// A box around a face, unless it is the outside.
    pub fn face_box(&self, face: FaceId) -> Option<Rect> {
        (face != FaceId::OUTSIDE).then(|| self.cycle_box(self.faces[face.0].outer))
    }

    /// The area inside the cycle through a half-edge. It is negative for a hole.
    pub fn cycle_area(&self, half: HalfEdgeId) -> f64 {
        self.cycles[self.halves[half.0].cycle].area
    }

    /// That of the outside is infinite.
    pub fn area(&self, face: FaceId) -> f64 {
        if face == FaceId::OUTSIDE { f64::INFINITY } else { self.faces[face.0].area }
    }

    /// The outer boundary, with what dangles from it. Empty for the outside.
    pub fn boundary(&self, face: FaceId) -> Vec<HalfEdgeId> {
        self.outer_half(face).into_iter().flat_map(|first| self.cycle_halves(first)).collect()
    }

    /// One half-edge of the hole that each island makes in the face.
    pub fn islands(&self, face: FaceId) -> impl Iterator<Item = HalfEdgeId> + '_ {
        self.holes(face).map(|hole| self.cycles[hole].half)
    }

    /// The links with the same face on both sides, in one face or in all.
    pub fn dangling(&self, face: Option<FaceId>) -> Vec<LinkId> {
        let dangles = |link: &LinkId| self.face(link.forward()) == self.face(link.forward().twin());
        match face {
            Some(face) => {
                self.around(face).filter(|half| half.is_forward()).map(HalfEdgeId::link).filter(dangles).collect()
            }
            None => self.links().filter(dangles).collect(),
        }
    }

    /// The outer ring, then the holes, without dangling edges. Fills by either rule.
    pub fn outline(&self, face: FaceId) -> Vec<Path> {
        self.outline_of(face, self.around(face))
    }

    /// The same for only some whole cycles of a face.
    pub fn outline_of(&self, face: FaceId, halves: impl Iterator<Item = HalfEdgeId>) -> Vec<Path> {
        let (mut rings, mut way, mut visited) = (Vec::new(), Vec::new(), FxHashMap::default());
        for half in halves.filter(|half| self.face(half.twin()) != face) {
            visited.insert(self.origin(half), way.len());
            way.push(half);
            if let Some(&back) = visited.get(&self.origin(half.twin())) {
                rings.push(self.path_along(&way[back..]));
                for half in way.drain(back..) {
                    visited.remove(&self.origin(half));
                }
            }
        }
        if let Some(outer) = rings.iter().position(|ring| ring.area() > 0.0) {
            rings.swap(0, outer);
        }
        rings
    }

    /// The connected regions of each label but 0, in order of label: an outer ring, then its holes.
    pub fn regions(&self, label: impl Fn(FaceId) -> u32) -> Vec<(u32, Vec<Path>)> {
        let mut labels = vec![0; self.halves.records().len()];
        // How many borders between labels meet at each node.
        let mut degree = vec![0_u32; self.nodes.limit()];
        let mut parts = UnionFind::new(self.faces.limit());
        for link in self.links() {
            let faces = self.faces_at(link);
            let sides = faces.map(&label);
            labels[link.forward().0.index as usize..][..2].copy_from_slice(&sides);
            if sides[0] == sides[1] {
                parts.join(faces[0].slot() as usize, faces[1].slot() as usize);
            } else {
                for half in link.halves() {
                    degree[self.origin(half).0.index as usize] += 1;
                }
            }
        }
        let (next, origins): (Vec<u32>, Vec<u32>) =
            self.halves.records().iter().map(|half| (half.next, half.origin.0.index)).unzip();
        let traced = rings::trace(&labels, &next, &origins, degree.len());
        let rings = traced.iter().map(|ring| {
            let halves = || ring.iter().map(|&index| self.halves.id(index));
            let is_junction = |half| degree[self.origin(half).0.index as usize] != 2;
            let mut runs = halves().map(|half| self.run(half, is_junction(half))).collect();
            let part = parts.find(self.face(self.halves.id(ring[0])).slot() as usize);
            let path = rings::ring(&mut runs, WELD_STEPS * self.grid.step);
            (part, labels[ring[0] as usize], self.is_counter_clockwise(halves()), path)
        });
        let mut regions = rings::assemble(self.faces.limit(), rings);
        regions.sort_by_key(|region| region.0);
        regions
    }

    /// One half-edge of the outer boundary, unless the face is the outside.
    pub fn outer_half(&self, face: FaceId) -> Option<HalfEdgeId> {
        Some(self.faces[face.0].outer).filter(|&outer| outer != CycleId::NONE).map(|outer| self.cycles[outer].half)
    }

    /// All the halves of a face.
    pub fn around(&self, face: FaceId) -> impl Iterator<Item = HalfEdgeId> + '_ {
        self.outer_half(face).into_iter().chain(self.islands(face)).flat_map(|first| self.cycle_halves(first))
    }
}
