//! An arrangement as its meaning alone: curves, the links that survive of them, and a label on each
//! side of each link. Files hold this, and whole arrangements are built from it in bulk, with no welding.

use super::ids::CycleId;
use super::index::LinkIndex;
use super::pending::{LinkSource, PendingLink, PendingLinks};
use super::records::Face;
use super::{Arrangement, Border, FaceId, Grazing, HalfEdgeId, LinkId, NodeId, ROOM, Spans, Tag, spread_labels};
use crate::base::{JaggedVec, Result, progress};
use crate::geometry::{Path, Point, Rect};
use crate::kernel::Grid;
use crate::kernel::grid::{Cell, sort_fan};

/// What the owner of an arrangement knows of a face. The default is what it knows of the outside.
pub trait Label: Clone + PartialEq + Default {}

impl<L: Clone + PartialEq + Default> Label for L {}

#[derive(Clone, Debug)]
pub struct MapData<T, L> {
    /// The grid to use if it holds the links.
    pub grid: Option<Grid>,
    pub curves: Vec<Path>,
    pub links: Vec<LinkData<T, L>>,
}

#[derive(Clone, Debug, PartialEq)]
pub struct LinkData<T, L> {
    pub ends: [Point; 2],
    /// One at least. The first gives the link its shape.
    pub spans: Spans<T>,
    /// On the left and the right.
    pub sides: [L; 2],
}

impl<T: Tag, L> LinkData<T, L> {
    pub fn reverse(&mut self) {
        self.ends.reverse();
        self.sides.reverse();
        for span in &mut self.spans {
            *span = span.directed(false);
        }
    }
}

impl<T: Tag> LinkSource<T> {
    /// A link that is not in the arrangement yet.
    pub(super) fn of(curves: &[Path], [from, to]: [Point; 2], spans: Spans<T>) -> Result<Self> {
        let span = &spans[0];
        let whole = &curves[span.curve.index()].segments[span.segment as usize];
        let segment = whole.part_between(span.t0, span.t1, from, to);
        segment.check()?;
        Ok(Self { segment, spans, bends: None })
    }

    /// A box around its chords. Those of an arc follow its circle, wherever its ends have been moved to.
    pub(super) fn chord_box(&self) -> Rect {
        let off = 2.0 * self.segment.weld_shift();
        self.segment.hull().inflate(off, off)
    }
}

impl PendingLink {
    /// The link as a border between the faces beside `half`, if the `sides` of its sources are known.
    pub(super) fn border<T: Tag, L>(
        &self,
        arrangement: &Arrangement<T>,
        half: HalfEdgeId,
        sides: impl Fn(usize) -> Option<[L; 2]>,
    ) -> Border<L> {
        let known = self.ranges.iter().filter_map(|range| {
            let [left, right] = sides(range.source as usize)?;
            Some(if range.is_forward { [left, right] } else { [right, left] })
        });
        Border { faces: [half, half.twin()].map(|half| arrangement.face(half)), sides: known.collect() }
    }
}

impl<T: Tag> Arrangement<T> {
    pub fn grid(&self) -> Grid {
        self.grid
    }

    pub fn data<L>(&self, label: impl Fn(FaceId) -> L) -> MapData<T, L> {
        let links = self.links().map(|link| self.link_data(link, &label)).collect();
        MapData { grid: Some(self.grid), curves: self.curves.items().to_vec(), links }
    }

    pub fn link_data<L>(&self, link: LinkId, label: impl Fn(FaceId) -> L) -> LinkData<T, L> {
        let (ends, spans) = (self.ends(link.forward()), self.spans(link).cloned().collect());
        LinkData { ends, spans, sides: self.faces_at(link).map(label) }
    }

    /// Builds an arrangement, and gives the label of each bounded face. Unless the data's grid will
    /// do, it gets the finest that holds `room` about the links' middle.
    pub fn from_data<L: Label>(data: MapData<T, L>, room: f64, grazing: Grazing) -> Result<(Self, Vec<(FaceId, L)>)> {
        progress::stage("building the map")?;
        let MapData { grid, curves, links } = data;
        let (mut sources, mut labels) = (Vec::with_capacity(links.len()), Vec::with_capacity(links.len()));
        for LinkData { ends, spans, sides } in links {
            sources.push(LinkSource::of(&curves, ends, spans)?);
            labels.push(sides);
        }
        let extent = sources.iter().map(LinkSource::chord_box).reduce(|a, b| a.union(b));
        let grid = grid.filter(|grid| grid.is_sound() && extent.is_none_or(|extent| grid.holds(extent)));
        let fitted = || extent.map_or(Grid::fit(Rect::ZERO, ROOM), |extent| Grid::fit(extent, room));
        let mut built = Self::blank(grid.unwrap_or_else(fitted));
        for curve in curves {
            built.add_curve(curve);
        }
        let pending = built.store_links(sources, grazing)?;

        progress::stage("indexing the map")?;
        built.index = LinkIndex::new(built.links().map(|link| built.entry(link)).collect());
        built.sort_around_nodes();
        built.find_faces();
        if labels.iter().flatten().all(|label| *label == L::default()) {
            let labelled = built.faces().map(|face| (face, L::default())).collect();
            return Ok((built, labelled));
        }
        let border = |(link, pending): (LinkId, &PendingLink)| {
            pending.border(&built, link.forward(), |source| Some(labels[source].clone()))
        };
        let borders: Vec<Border<L>> = built.links().zip(&pending).map(border).collect();
        let bounded = spread_labels(&borders, FaceId::OUTSIDE).into_iter().skip(1);
        Ok((built, bounded.map(|(face, windings)| (face, windings.label())).collect()))
    }

    /// Nodes the sources, and stores a link for each pending link that this returns, in order.
    fn store_links(&mut self, mut sources: Vec<LinkSource<T>>, grazing: Grazing) -> Result<Vec<PendingLink>> {
        let PendingLinks { noded, all, .. } = self.node_whole(&mut sources, grazing)?;
        let mut nodes = vec![None; noded.cells.len()];
        for link in &all {
            let ends =
                link.ends.map(|end| *nodes[end as usize].get_or_insert_with(|| self.add_node(self.place(&noded, end))));
            self.store_link(ends, self.link_for(&sources, &noded, link));
        }
        Ok(all)
    }

    /// Chains the half-edges of a new arrangement, by sorting those at each node by angle.
    fn sort_around_nodes(&mut self) {
        let halves =
            self.halves.records().iter().enumerate().map(|(half, record)| (record.origin.0.index, half as u32));
        let mut fan = Vec::new();
        for halves in JaggedVec::new(self.nodes.limit(), halves).iter() {
            let node: NodeId = self.origin(self.halves.id(halves[0]));
            fan.clear();
            fan.extend(halves.iter().map(|&half| (self.heading(self.halves.id(half)), half)));
            sort_fan(self.cell(node), &mut fan);
            let mut clockwise = self.halves.id(fan[fan.len() - 1].1);
            self.nodes.edit(node.0).half = clockwise;
            for &(_, index) in &fan {
                let half = self.halves.id(index);
                self.chain(half.twin(), clockwise);
                clockwise = half;
            }
        }
    }

    /// Makes a face of each counter-clockwise cycle, and a hole of each other.
    fn find_faces(&mut self) {
        let mut holes = Vec::new();
        for index in 0..self.halves.records().len() as u32 {
            let half = self.halves.id(index);
            if self.halves[half.0].cycle != CycleId::NONE {
                continue;
            }
            match self.new_cycle(half) {
                (outer, true) => {
                    let face = FaceId(self.faces.add(Face::EMPTY));
                    self.adopt(face, outer, true);
                }
                (hole, false) => holes.push((self.leftmost(half), hole)),
            }
        }
        // From left to right, so that whatever a hole's ray meets has its face already.
        holes.sort_unstable();
        for (corner, hole) in holes {
            self.adopt(self.half_left_of(corner).map_or(FaceId::OUTSIDE, |hit| self.face(hit)), hole, false);
        }
    }

    /// The leftmost cell of the chords of a cycle.
    pub(super) fn leftmost(&self, first: HalfEdgeId) -> Cell {
        let cells = self.cycle_halves(first).flat_map(|half| self.chords(half)).map(|chord| chord.a);
        cells.fold(self.cell(self.origin(first)), Cell::min)
    }
}
