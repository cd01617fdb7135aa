//! The bulk builder: lays many segments over one another at once, labels the faces by a rule, and
//! reads the result off as regions or as the strips of an editable map.

mod graph;
mod hosts;
mod regions;
mod strips;

pub use strips::Strip;

use super::chords::Chords;
use super::grid::Grid;
use super::net::Net;
use super::noder;
use crate::base::{Lists, Result, limits, progress};
use crate::geometry::{Point, Rect, Segment};
use crate::weld::{Piece, Weld};
use graph::{Graph, NONE};

/// Curves in bulk touch if they come within this many steps of the grid.
pub const WELD_STEPS: f64 = 4.0;

/// Says what a face is from the segments crossed on the way to it. The outside has label 0.
pub trait Rule {
    /// A source was crossed, from its right to its left if `by` is 1, and the other way if −1.
    fn cross(&mut self, source: u32, by: i32);
    fn label(&mut self) -> u32;
}

pub struct Overlay<'a> {
    sources: &'a [&'a Segment],
    grid: Grid,
    /// `None` if the pieces are the sources, all of them lines.
    welded: Option<Welded>,
    /// Whether curves are to come out as chords.
    is_flat: bool,
    net: Net,
    graph: Graph,
    /// The label on the left of each half that is in a cycle.
    labels: Vec<u32>,
}

struct Welded {
    pieces: Vec<Piece>,
    /// Each piece's twins.
    twins: Lists<u32>,
}

impl<'a> Overlay<'a> {
    /// With a `stray`, curves become chords that are no farther than that from them.
    pub fn new(sources: &'a [&'a Segment], stray: Option<f64>, rule: &mut impl Rule) -> Result<Self> {
        limits::CHORDS.check(sources.len())?;
        let (mut extent, mut is_straight) = (sources.first().map_or(Rect::ZERO, |first| first.hull()), true);
        for source in sources {
            source.check()?;
            (extent, is_straight) = (extent.union(source.hull()), is_straight && source.is_line());
        }
        let grid = Grid::fit(extent, 0.0);
        let (welded, net) = if is_straight {
            (None, Net::of_lines(&grid, sources.iter().map(|line| [line.start(), line.end()]))?)
        } else {
            let tolerance = WELD_STEPS * grid.step;
            let pieces = Weld { sources, fixed: 0, tolerance, lines_too: false }.run()?;
            let mut chords = Chords::new(grid, pieces.len());
            let most = stray.map_or(f64::MAX, |stray| stray.max(grid.step));
            for &piece in &pieces {
                chords.add(sources[piece.source as usize], piece, most)?;
            }
            let legs = chords.refine()?;
            let net = Net::of_curves(&grid, &chords, &legs, noder::node)?;
            let twins = pieces.iter().enumerate().filter_map(|(index, piece)| Some((piece.twin?.0, index as u32)));
            let twins = Lists::new(pieces.len(), twins);
            (Some(Welded { pieces, twins }), net)
        };
        progress::stage("finding the faces")?;
        let graph = Graph::new(&net);
        let is_flat = is_straight || stray.is_some();
        let mut overlay = Self { sources, grid, welded, is_flat, net, graph, labels: Vec::new() };
        overlay.label(rule);
        progress::stage("tracing the regions")?;
        Ok(overlay)
    }

    /// Whether the regions are polygons that are valid just as they are written.
    pub fn is_flat(&self) -> bool {
        self.is_flat
    }

    /// Gives the faces other labels, by their present ones. Label 0 must stay.
    pub fn rename(&mut self, labels: &[u32]) {
        self.labels.iter_mut().for_each(|label| *label = labels[*label as usize]);
    }

    fn piece(&self, index: u32) -> Piece {
        match &self.welded {
            Some(welded) => welded.pieces[index as usize],
            None => Piece::whole(index as usize, self.sources[index as usize]),
        }
    }

    /// Tells the rule of a step from the left of a half to its right.
    #[inline]
    fn step_over(&self, half: u32, rule: &mut impl Rule) {
        for member in self.graph.bundle(half) {
            let (piece, by) = (self.graph.source[member as usize / 2].0, if member & 1 == 0 { -1 } else { 1 });
            let Some(Welded { pieces, twins }) = &self.welded else {
                rule.cross(piece, by);
                continue;
            };
            rule.cross(pieces[piece as usize].source, by);
            for twin in twins[piece as usize].iter().map(|&twin| &pieces[twin as usize]) {
                rule.cross(twin.source, if twin.twin == Some((piece, true)) { by } else { -by });
            }
        }
    }

    /// Walks from face to face, depth first, telling the rule of each step there and back.
    fn label(&mut self, rule: &mut impl Rule) {
        let Graph { cycles, cycle, rims, .. } = &self.graph;
        let outside = cycles.len() as u32;
        let guests = Lists::new(cycles.len() + 1, rims.iter().map(|&(rim, host)| (host.min(outside), rim)));
        let mut labels = vec![NONE; cycles.len()];
        // The halves still to try in each open cycle, and the half to step back over after them.
        let mut open: Vec<(&[u32], u32)> = Vec::new();
        let mut same_face = Vec::new();
        let mut entry = Some((outside, NONE));
        loop {
            if let Some((first, back)) = entry.take() {
                let label = if first == outside { 0 } else { rule.label() };
                open.push((&[], back));
                same_face.push(first);
                while let Some(member) = same_face.pop() {
                    same_face.extend(&guests[member as usize]);
                    if member != outside {
                        labels[member as usize] = label;
                        open.push((&cycles[member as usize], NONE));
                    }
                }
            }
            let Some((halves, back)) = open.last_mut() else { break };
            if let Some(index) = halves.iter().position(|&half| labels[cycle[half as usize ^ 1] as usize] == NONE) {
                let half = halves[index];
                *halves = &halves[index + 1..];
                self.step_over(half, rule);
                entry = Some((cycle[half as usize ^ 1], half ^ 1));
            } else {
                if *back != NONE {
                    self.step_over(*back, rule);
                }
                open.pop();
            }
        }
        self.labels = cycle.iter().map(|&cycle| labels.get(cycle as usize).copied().unwrap_or(0)).collect();
    }

    /// Where a node lies, given two pieces that pass through it: as near to the true place as is safe.
    fn position(&self, node: u32, pieces: [u32; 2]) -> Point {
        let center = self.grid.center(self.net.cells[node as usize]);
        if self.net.tight[node as usize] && self.is_flat {
            return center;
        }
        self.net.places[node as usize].unwrap_or_else(|| {
            let [p, q] = pieces.map(|piece| self.piece(piece));
            let (u, v) = (p.to - p.from, q.to - q.from);
            let mut crossing = p.from + u * ((q.from - p.from).cross(v) / u.cross(v));
            // Upright and level lines stay exactly so.
            crossing.x = if v.x == 0.0 { q.from.x } else { crossing.x };
            crossing.y = if v.y == 0.0 { q.from.y } else { crossing.y };
            let off = crossing - center;
            if off.x.abs() <= self.grid.step && off.y.abs() <= self.grid.step { crossing } else { center }
        })
    }

    /// The position of each node on some edges, and how many of them meet there, up to 3.
    fn place_nodes(&self, edges: impl Iterator<Item = u32>) -> (Vec<Point>, Vec<u8>) {
        let count = self.net.cells.len();
        let (mut pieces, mut degree) = (vec![[0; 2]; count], vec![0_u8; count]);
        for edge in edges {
            let piece = self.graph.source[edge as usize].0;
            for &node in &self.graph.origin[2 * edge as usize..][..2] {
                let (pair, degree) = (&mut pieces[node as usize], &mut degree[node as usize]);
                *pair =
                    if *degree == 0 { [piece; 2] } else { [pair[0], if pair[0] == pair[1] { piece } else { pair[1] }] };
                *degree = 3.min(*degree + 1);
            }
        }
        let position =
            |node: usize| if degree[node] == 0 { Point::ZERO } else { self.position(node as u32, pieces[node]) };
        ((0..count).map(position).collect(), degree)
    }
}
