//! Reads an overlay off as the stretches of its sources that a caller wants to keep.

use super::ids::{HalfEdgeId, NodeId, PieceId, StopId};
use super::{Incidence, Overlay};
use crate::base::{IndexVec, NONE, Result, TypedIndex, limits};
use crate::geometry::Point;

/// A stretch of one source, between two nodes where something happens.
#[derive(Clone, Copy, Debug)]
pub struct OverlayEdge {
    pub source: u32,
    pub t: [f64; 2],
    pub ends: [Point; 2],
    /// The labels on the left and the right.
    pub sides: [u32; 2],
    /// Edges that coincide have the same number here but for the lowest bit, which differs if they
    /// run opposite ways.
    pub coincidence_id: u32,
}

/// Where a chord lies in the graph. Chords that coincide have the same original.
#[derive(Clone, Copy)]
struct Course {
    /// The half in a cycle that the chord runs along.
    half: HalfEdgeId,
    /// The chord of that half's edge that it lies on.
    original: StopId,
}

/// One chord of one source.
struct SourceChord {
    source: u32,
    /// The piece whose route it is on.
    leader: PieceId,
    nodes: [NodeId; 2],
    course: Course,
    /// Exact at the ends of a piece, and a guess between them.
    t: [f64; 2],
    is_exact: [bool; 2],
}

impl SourceChord {
    /// Whether `next` goes on along the same source, and does not turn back.
    fn leads_to(&self, next: &Self) -> bool {
        self.source == next.source
            && self.t[1] == next.t[0]
            && self.nodes[1] == next.nodes[0]
            && self.course.original != next.course.original
    }

    fn coincidence_id(&self) -> u32 {
        2 * self.course.original.index() as u32 + u32::from(!self.course.half.is_forward())
    }
}

impl Overlay<'_> {
    /// The stretches for which `keep` holds, given the source and the labels beside it, in the
    /// order of the sources. They end wherever anything else that is kept does, or meets them.
    pub fn edges(&self, keep: impl Fn(u32, [u32; 2]) -> bool) -> Result<Vec<OverlayEdge>> {
        let sides = |chord: &SourceChord| [self.labels[chord.course.half], self.labels[chord.course.half.twin()]];
        let mut chords = Vec::new();
        self.visit_source_chords(|chord| {
            if keep(chord.source, sides(&chord)) {
                chords.push(chord);
            }
            limits::POINTS.check(chords.len())
        })?;
        let kept = self.incidences(&chords);
        let edge = |run: &[SourceChord]| {
            let (first, last) = (&run[0], &run[run.len() - 1]);
            let ends = [first.nodes[0], last.nodes[1]].map(|node| self.position(node, kept[node].pieces));
            let t = [(first, 0), (last, 1)].map(|(chord, end)| match chord.is_exact[end] {
                true => chord.t[end],
                false => self.sources[chord.source as usize].nearest_from(ends[end], chord.t[end]),
            });
            let coincidence_id = run.iter().map(SourceChord::coincidence_id).fold(NONE, u32::min);
            OverlayEdge { source: first.source, t, ends, sides: sides(first), coincidence_id }
        };
        Ok(chords.chunk_by(|p, q| p.leads_to(q) && kept[q.nodes[0]].degree == 2).map(edge).collect())
    }

    /// What some chords make of each node. Its degree is 2 only if all of them that come to it go on together.
    fn incidences(&self, chords: &[SourceChord]) -> IndexVec<NodeId, Incidence> {
        let mut incidences: IndexVec<NodeId, _> = vec![Incidence::default(); self.noded.cells.len()].into();
        let mut is_counted: IndexVec<StopId, _> = vec![false; self.noded.routes.items.len()].into();
        for chord in chords {
            if !std::mem::replace(&mut is_counted[chord.course.original], true) {
                chord.nodes.into_iter().for_each(|node| incidences[node].add(chord.leader));
            }
        }
        for run in chords.chunk_by(SourceChord::leads_to) {
            incidences[run[0].nodes[0]].degree = 1;
            incidences[run[run.len() - 1].nodes[1]].degree = 1;
        }
        incidences
    }

    /// The course of the chord that starts at each stop.
    fn courses(&self) -> IndexVec<StopId, Course> {
        let (graph, nowhere) = (&self.graph, Course { half: HalfEdgeId::NONE, original: StopId::NONE });
        let mut courses: IndexVec<StopId, _> = vec![nowhere; self.noded.routes.items.len()].into();
        for id in graph.edges.ids().filter(|&edge| graph.is_original(edge)) {
            let (edge, half) = (graph.edges[id], id.forward());
            for stop in (edge.first.index()..edge.last.index()).map(StopId::at) {
                courses[stop] = Course { half, original: stop };
            }
            // Edges that coincide meet at every node, so each is one chord.
            for copy in graph.bundle(half).skip(1) {
                let course = Course { half: half.directed(copy.is_forward()), original: edge.first };
                courses[graph.edges[copy.edge()].first] = course;
            }
        }
        courses
    }

    /// Visits the chords of each piece in its own direction. A follower has those of its leader.
    fn visit_source_chords(&self, mut visit: impl FnMut(SourceChord) -> Result<()>) -> Result<()> {
        let (courses, routes) = (self.courses(), &self.noded.routes);
        for index in 0..routes.len() {
            let piece = self.piece(PieceId::at(index));
            let (leader, same_way) = piece.coincident_with.unwrap_or((index as u32, true));
            let leader = PieceId::at(leader as usize);
            let (led, stops) = (self.piece(leader), routes.range(leader.index()));
            let count = stops.len().saturating_sub(1);
            // These give the stop and the parameter after so many chords.
            let stop = |passed: usize| StopId::at(if same_way { stops.start + passed } else { stops.end - 1 - passed });
            let t = |passed: usize| {
                let along = |t: &f64| (t - led.t0) / (led.t1 - led.t0);
                let share = self.noded.params.get(stop(passed).index()).map_or(passed as f64 / count as f64, along);
                match passed {
                    0 => piece.t0,
                    _ if passed == count => piece.t1,
                    _ if share.is_nan() => piece.t0,
                    _ => piece.t0 + (piece.t1 - piece.t0) * if same_way { share } else { 1.0 - share },
                }
            };
            for passed in 0..count {
                let ends = [stop(passed), stop(passed + 1)];
                let Course { half, original } = courses[ends[0].min(ends[1])];
                visit(SourceChord {
                    source: piece.source,
                    leader,
                    nodes: ends.map(|stop| self.noded.node_at(stop)),
                    course: Course { half: half.directed(same_way), original },
                    t: [t(passed), t(passed + 1)],
                    is_exact: [passed == 0, passed + 1 == count],
                })?;
            }
        }
        Ok(())
    }
}
