//! Faces: their paint, their boundaries, and the regions that they make together.

use rustc_hash::FxHashMap;

use super::{CurveId, FaceId, HalfEdgeId, LinkId, PlanarMap};
use crate::base::{NONE, UnionFind};
use crate::geometry::Path;
use crate::kernel::overlay::WELD_STEPS;
use crate::kernel::rings;
use crate::picture::{Color, Coverage, Shape, Soundness};

impl PlanarMap {
    /// The bounded faces.
    pub fn faces(&self) -> impl Iterator<Item = FaceId> + '_ {
        self.faces.indices().skip(1).map(FaceId)
    }

    /// The faces on the left and the right of a link.
    pub fn faces_at(&self, link: LinkId) -> [FaceId; 2] {
        link.halves().map(|half| self.face(half))
    }

    pub fn paint(&self, face: FaceId) -> Option<Color> {
        self.faces[face.0].paint
    }

    /// Does nothing to the outside. A colour that is wholly clear is no paint.
    pub fn set_paint(&mut self, face: FaceId, paint: Option<Color>) {
        let paint = paint.filter(|color| color.a > 0);
        if face != FaceId::OUTSIDE && self.paint(face) != paint {
            self.faces.edit(face.0).paint = paint;
            self.damage(self.cycle_box(self.faces[face.0].outer));
        }
    }

    /// That of the outside is infinite.
    pub fn area(&self, face: FaceId) -> f64 {
        if face == FaceId::OUTSIDE { f64::INFINITY } else { self.faces[face.0].area }
    }

    /// One cycle of the outer boundary, with what dangles from it. Empty for the outside.
    pub fn boundary(&self, face: FaceId) -> Vec<HalfEdgeId> {
        self.outer_half(face).into_iter().flat_map(|first| self.cycle_halves(first)).collect()
    }

    /// One half on the hole of each island in the face.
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
        let (mut rings, mut way, mut visited) = (Vec::new(), Vec::new(), FxHashMap::default());
        for half in self.around(face).filter(|half| self.face(half.twin()) != face) {
            visited.insert(self.origin(half), way.len());
            way.push(half);
            if let Some(&back) = visited.get(&self.origin(half.twin())) {
                rings.push(self.path_along(&way[back..]));
                way.drain(back..).for_each(|half| _ = visited.remove(&self.origin(half)));
            }
        }
        if let Some(outer) = rings.iter().position(|ring| ring.area() > 0.0) {
            rings.swap(0, outer);
        }
        rings
    }

    /// The painted regions, with neighbouring faces of one colour merged. The colours come in the
    /// order of the curves around them.
    pub fn coverage(&self) -> Coverage {
        // A face is as old as the oldest curve around it, and a colour as its oldest face.
        let mut ages: FxHashMap<Color, CurveId> = FxHashMap::default();
        for (face, color) in self.faces().filter_map(|face| Some((face, self.paint(face)?))) {
            let age = ages.entry(color).or_insert(CurveId(NONE));
            *age = self.boundary(face).into_iter().map(|half| self.curve_of(half.link())).fold(*age, CurveId::min);
        }
        let mut colors: Vec<Color> = ages.keys().copied().collect();
        colors.sort_by_key(|color| (ages[color], *color));
        let ranks: FxHashMap<Color, u32> = colors.iter().copied().zip(1..).collect();

        let (mut labels, mut degree) = (vec![0; self.halves.items().len()], vec![0_u32; self.nodes.limit()]);
        let mut parts = UnionFind::new(self.faces.limit());
        for halves in self.links().map(LinkId::halves) {
            let faces = halves.map(|half| self.face(half));
            let sides = faces.map(|face| self.paint(face).map_or(0, |color| ranks[&color]));
            labels[halves[0].0 as usize..][..2].copy_from_slice(&sides);
            if sides[0] == sides[1] {
                parts.join(faces[0].0 as usize, faces[1].0 as usize);
            } else {
                halves.into_iter().for_each(|half| degree[self.origin(half).0 as usize] += 1);
            }
        }
        let (next, origins): (Vec<u32>, Vec<u32>) =
            self.halves.items().iter().map(|half| (half.next.0, half.origin.0)).unzip();
        let traced = rings::trace(&labels, &next, &origins, degree.len());
        let rings = traced.iter().map(|ring| {
            let halves = || ring.iter().map(|&half| HalfEdgeId(half));
            let mut runs = halves().map(|half| self.run(half, degree[self.origin(half).0 as usize] != 2)).collect();
            let part = parts.find(self.face(HalfEdgeId(ring[0])).0 as usize);
            (
                part,
                labels[ring[0] as usize],
                self.is_counter_clockwise(halves()),
                rings::ring(&mut runs, WELD_STEPS * self.grid.step),
            )
        });
        let mut regions = rings::assemble(self.faces.limit(), rings);
        regions.sort_by_key(|region| region.0);
        let painted = regions.into_iter().map(|(rank, rings)| Shape::filled(rings, colors[rank as usize - 1]));
        Coverage::known(painted.collect(), Soundness::Disjoint)
    }

    fn outer_half(&self, face: FaceId) -> Option<HalfEdgeId> {
        Some(self.faces[face.0].outer).filter(|&outer| outer != NONE).map(|outer| self.cycles[outer].half)
    }

    /// All the halves of a face.
    pub fn around(&self, face: FaceId) -> impl Iterator<Item = HalfEdgeId> + '_ {
        self.outer_half(face).into_iter().chain(self.islands(face)).flat_map(|first| self.cycle_halves(first))
    }
}
