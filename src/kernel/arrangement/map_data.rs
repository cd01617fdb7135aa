//! A map as its meaning alone: curves, the links that survive of them, and the paint beside each.
//! Files hold plans, and whole maps are built from them in bulk, with no welding.

use super::index::LinkIndex;
use super::parts::Face;
use super::pending::{LinkSource, PendingLinks, Witnesses};
use super::{FaceId, HalfEdgeId, LinkId, NodeId, PlanarMap, ROOM, Span, Spans};
use crate::base::{JaggedVec, NONE, Result, progress};
use crate::geometry::{Path, Point, Rect};
use crate::kernel::Grid;
use crate::kernel::grid::{Cell, sort_fan};
use crate::kernel::weld::Piece;
use crate::picture::Color;

#[derive(Clone, Debug, Default)]
pub struct MapData {
    /// The grid to use if it holds the links.
    pub grid: Option<Grid>,
    pub curves: Vec<Path>,
    pub links: Vec<LinkData>,
}

#[derive(Clone, Debug)]
pub struct LinkData {
    pub ends: [Point; 2],
    /// One at least, all on segments of the plan's curves. The first gives the link its shape.
    pub spans: Spans,
    /// On the left and the right.
    pub paint: [Option<Color>; 2],
}

impl LinkData {
    pub fn reverse(&mut self) {
        self.ends.reverse();
        self.paint.reverse();
        self.spans.iter_mut().for_each(|span| *span = span.directed(false));
    }
}

impl PlanarMap {
    pub fn data(&self) -> MapData {
        let planned = |link: LinkId| LinkData {
            ends: self.ends(link.forward()),
            spans: self.spans(link).cloned().collect(),
            paint: link.halves().map(|half| self.paint(self.face(half))),
        };
        MapData {
            grid: Some(self.grid),
            curves: self.curves.items().to_vec(),
            links: self.links().map(planned).collect(),
        }
    }

    /// Builds a map. Unless the plan's grid will do, it gets the finest that holds `room` about the links' middle.
    pub fn from_data(plan: MapData, room: f64) -> Result<Self> {
        Self::from_data_and_lines(plan, room, &[], 0.0)
    }

    /// Also lays some spans of the plan's curves, a curve at a time, and keeps no record for undo.
    pub fn from_data_and_lines(plan: MapData, room: f64, lines: &[Span], tolerance: f64) -> Result<Self> {
        let mut map = Self::unlogged(plan, room)?;
        for curve in lines.chunk_by(|p, q| p.curve == q.curve) {
            progress::stage("welding the lines")?;
            map.insert_spans(curve, tolerance)?;
        }
        map.take_patch();
        Ok(map)
    }

    fn unlogged(MapData { grid, curves, links }: MapData, room: f64) -> Result<Self> {
        progress::stage("building the map")?;
        let (mut sources, mut paints) = (Vec::with_capacity(links.len()), Vec::with_capacity(links.len()));
        for LinkData { ends: [from, to], spans, paint } in links {
            let span = &spans[0];
            let segment =
                curves[span.curve.index()].segments[span.segment as usize].part_between(span.t0, span.t1, from, to);
            segment.check()?;
            sources.push(LinkSource { segment, spans, bends: None });
            paints.push(paint);
        }
        // An arc's chords follow its circle, wherever its ends have been moved to.
        let around = |source: &LinkSource| {
            let off = 2.0 * source.segment.weld_shift();
            source.segment.hull().inflate(off, off)
        };
        let extent = sources.iter().map(around).reduce(|a, b| a.union(b));
        let grid = grid.filter(|grid| grid.is_sound() && extent.is_none_or(|extent| grid.holds(extent)));
        let fitted = || extent.map_or(Grid::fit(Rect::ZERO, ROOM), |extent| Grid::fit(extent, room));
        let mut map = Self::blank(grid.unwrap_or_else(fitted));
        curves.into_iter().for_each(|curve| _ = map.curves.push(curve));

        let pieces: Vec<Piece> =
            sources.iter().enumerate().map(|(i, source)| Piece::whole(i, &source.segment)).collect();
        let PendingLinks { noded, all, .. } = map.draft(&sources, &pieces, false)?;
        drop(pieces);
        let mut nodes = vec![None; noded.cells.len()];
        for draft in &all {
            let ends =
                draft.ends.map(|end| *nodes[end as usize].get_or_insert_with(|| map.add_node(map.place(&noded, end))));
            map.store_link(ends, map.link_for(&sources, &noded, draft));
        }
        drop(sources);
        progress::stage("indexing the map")?;
        map.index = LinkIndex::new(map.links().map(|link| map.entry(link)).collect());
        map.sort_around_nodes();
        map.find_faces();
        let mut witnesses = Witnesses::default();
        for (link, draft) in map.links().zip(&all) {
            witnesses.hear(&map, link.forward(), draft, |source| Some(paints[source as usize]));
        }
        witnesses.paints().for_each(|(face, paint)| map.faces.edit(face.0).paint = paint.filter(|color| color.a > 0));
        Ok(map)
    }

    fn sort_around_nodes(&mut self) {
        let halves = self.halves.items().iter().enumerate().map(|(half, record)| (record.origin.0, half as u32));
        let mut fan = Vec::new();
        for (node, halves) in JaggedVec::new(self.nodes.limit(), halves).iter().enumerate() {
            fan.clear();
            fan.extend(halves.iter().map(|&half| (self.heading(HalfEdgeId(half)), half)));
            sort_fan(self.cell(NodeId(node as u32)), &mut fan);
            let mut clockwise = HalfEdgeId(fan[fan.len() - 1].1);
            self.nodes.edit(node as u32).half = clockwise;
            for half in fan.iter().map(|spoke| HalfEdgeId(spoke.1)) {
                self.chain(half.twin(), std::mem::replace(&mut clockwise, half));
            }
        }
    }

    fn find_faces(&mut self) {
        let mut holes = Vec::new();
        for half in (0..self.halves.items().len() as u32).map(HalfEdgeId) {
            if self.halves[half.0].cycle != NONE {
                continue;
            }
            match self.new_cycle(half) {
                (outer, true) => {
                    let face = FaceId(self.faces.add(Face::new(None)));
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
