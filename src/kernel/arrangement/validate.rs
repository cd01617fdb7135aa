//! Checks every invariant of a map from scratch.

use rustc_hash::FxHashSet;

use super::{Arrangement, FaceId, HalfEdgeId, Tag};
use crate::base::{Error, Result, UnionFind};
use crate::kernel::grid::{Cell, Chord, by_angle};

fn require(holds: bool, what: &str) -> Result<()> {
    if holds { Ok(()) } else { Err(Error::new(format!("the map is broken: {what}"))) }
}

impl<T: Tag> Arrangement<T> {
    /// Checks the structure, the chords, the faces and Euler's formula. Visits everything.
    pub fn validate(&self) -> Result<()> {
        self.validate_links()?;
        self.validate_chords()?;
        self.validate_faces()?;
        let mut parts = UnionFind::new(self.nodes.limit());
        for half in self.links().map(|link| link.forward()) {
            parts.join(self.origin(half).0.index as usize, self.origin(half.twin()).0.index as usize);
        }
        let islands = self.nodes().filter(|node| parts.find(node.0.index as usize) == node.0.index as usize).count();
        require(self.nodes.len() + self.faces.len() == self.links.len() + islands + 1, "Euler's formula fails")
    }

    fn validate_links(&self) -> Result<()> {
        require(self.index.len() == self.links.len(), "the index has other links")?;
        for link in self.links() {
            require(self.index.holds(&self.entry(link)), "a link is not in the index")?;
            for half in link.halves() {
                let next = self.next(half);
                require(self.links.holds(next.link().0) && self.previous(next) == half, "halves are not chained")?;
                require(self.origin(next) == self.origin(half.twin()), "a half does not start where the last ends")?;
                require(self.halves[next.0].cycle == self.halves[half.0].cycle, "a walk has two cycles")?;
            }
            let is_in_range = |t: f64| (0.0..=1.0).contains(&t);
            require(
                self.spans(link).all(|span| is_in_range(span.t0) && is_in_range(span.t1)),
                "a span leaves its segment",
            )?;
        }
        let mut halves = 0;
        for node in self.nodes() {
            let fan: Vec<HalfEdgeId> = self.leaving(node).collect();
            require(fan.iter().all(|&half| self.origin(half) == node), "a half leaves another node")?;
            let turns = fan.iter().zip(fan.iter().cycle().skip(1));
            let laps = turns.filter(|&(&p, &q)| by_angle(self.cell(node), self.heading(p), self.heading(q)).is_ge());
            require(laps.count() == 1, "the halves at a node are out of order")?;
            halves += fan.len();
        }
        require(halves == 2 * self.links.len(), "a half is at no node")
    }

    fn validate_chords(&self) -> Result<()> {
        let bends = self.links().flat_map(|link| self.links[link.0].bends()).map(|bend| bend.1);
        let mut cells = FxHashSet::default();
        require(
            self.nodes().map(|node| self.cell(node)).chain(bends).all(|cell| cells.insert(cell)),
            "two nodes share a cell",
        )?;
        let chords: Vec<Chord> = self.links().flat_map(|link| self.chords(link.forward())).collect();
        let nodes: Vec<Cell> = cells.into_iter().collect();
        require(meet_only_at_ends(chords, nodes), "a chord meets another between its ends")
    }

    fn validate_faces(&self) -> Result<()> {
        let (mut cycles, mut halves) = (0, 0);
        let slack = 1e-9 * self.hull().map_or(0.0, |hull| hull.union_pt(self.grid.origin).size().max_side().powi(2));
        for face in self.faces().chain([FaceId::OUTSIDE]) {
            let record = &self.faces[face.0];
            let outer = (face != FaceId::OUTSIDE).then_some(record.outer);
            require(self.holes(face).count() == record.holes as usize, "a face miscounts its islands")?;
            let mut area = 0.0;
            for id in outer.into_iter().chain(self.holes(face)) {
                let cycle = &self.cycles[id];
                require(cycle.face == face && self.halves[cycle.half.0].cycle == id, "a cycle is in another face")?;
                require(
                    self.cycle_halves(cycle.half).count() == cycle.length as usize,
                    "a cycle miscounts its halves",
                )?;
                let is_outer = self.is_counter_clockwise(self.cycle_halves(cycle.half));
                require(is_outer == (Some(id) == outer), "a cycle runs the wrong way")?;
                let host =
                    || self.half_left_of(self.leftmost(cycle.half)).map_or(FaceId::OUTSIDE, |hit| self.face(hit));
                require(is_outer || host() == face, "an island is in the wrong face")?;
                area += self.cycle_halves(cycle.half).map(|half| self.swept(half)).sum::<f64>();
                (cycles, halves) = (cycles + 1, halves + cycle.length as usize);
            }
            require(face == FaceId::OUTSIDE || (area - record.area).abs() <= slack + 1e-6, "a face's area is stale")?;
        }
        require(cycles == self.cycles.len() && halves == 2 * self.links.len(), "a cycle is in no face")
    }
}

/// Tries each chord against every node and chord that is level with it, by brute force. It shares
/// no code with the noder, not even a predicate.
fn meet_only_at_ends(mut chords: Vec<Chord>, mut nodes: Vec<Cell>) -> bool {
    let side = |chord: &Chord, p: Cell| {
        let d = |p: i32, q: i32| i128::from(p) - i128::from(q);
        (d(chord.b.x, chord.a.x) * d(p.y, chord.a.y) - d(chord.b.y, chord.a.y) * d(p.x, chord.a.x)).signum()
    };
    let parts = |p: &Chord, q: &Chord| side(p, q.a) * side(p, q.b) < 0;
    let low = |chord: &Chord| chord.a.y.min(chord.b.y);
    chords.sort_unstable_by_key(low);
    nodes.sort_unstable_by_key(|node| node.y);
    chords.iter().enumerate().all(|(index, p)| {
        let (high, across) = (p.a.y.max(p.b.y), p.a.x.min(p.b.x)..=p.a.x.max(p.b.x));
        let is_within = |node: &Cell| *node != p.a && *node != p.b && across.contains(&node.x) && side(p, *node) == 0;
        let clashes = |q: &Chord| (parts(p, q) && parts(q, p)) || [(q.a, q.b), (q.b, q.a)].contains(&(p.a, p.b));
        let level_nodes = nodes[nodes.partition_point(|node| node.y < low(p))..].iter();
        !level_nodes.take_while(|node| node.y <= high).any(is_within)
            && !chords[index + 1..].iter().take_while(|q| low(q) <= high).any(clashes)
    })
}
