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
        let (extent, is_straight) = survey(sources)?;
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

    #[inline]
    fn piece(&self, index: u32) -> Piece {
        match &self.welded {
            Some(welded) => welded.pieces[index as usize],
            None => Piece::whole(index as usize, self.sources[index as usize]),
        }
    }

    #[inline]
    fn source_of(&self, piece: u32) -> u32 {
        self.welded.as_ref().map_or(piece, |welded| welded.pieces[piece as usize].source)
    }

    /// Tells the rule of a step from the left of a half to its right.
    #[inline]
    fn step_over(&self, half: u32, rule: &mut impl Rule) {
        for member in self.graph.bundle(half) {
            let (piece, by) = (self.graph.edges[member as usize / 2].piece, if member & 1 == 0 { -1 } else { 1 });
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
        // For each open cycle, the range of its halves still to try, and the half to step back over after them.
        let mut open: Vec<[u32; 3]> = Vec::new();
        let mut same_face = Vec::new();
        let mut entry = Some((outside, NONE));
        loop {
            if let Some((first, mut back)) = entry.take() {
                let label = if first == outside { 0 } else { rule.label() };
                same_face.push(first);
                while let Some(member) = same_face.pop() {
                    guests[member as usize].iter().for_each(|&guest| same_face.push(guest));
                    if member != outside {
                        let halves = cycles.range(member as usize);
                        labels[member as usize] = label;
                        open.push([halves.start as u32, halves.end as u32, std::mem::replace(&mut back, NONE)]);
                    }
                }
            }
            let Some([from, to, back]) = open.last_mut() else { break };
            let halves = &cycles.items[*from as usize..*to as usize];
            if let Some(index) = halves.iter().position(|&half| labels[cycle[half as usize ^ 1] as usize] == NONE) {
                *from += index as u32 + 1;
                self.step_over(halves[index], rule);
                entry = Some((cycle[halves[index] as usize ^ 1], halves[index] ^ 1));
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
    #[inline]
    fn position(&self, node: u32, pieces: [u32; 2]) -> Point {
        let center = || self.grid.center(self.net.cells[node as usize]);
        if self.is_flat && self.net.tight[node as usize] {
            return center();
        }
        self.net.place(node).unwrap_or_else(|| {
            let center = center();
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
}

/// A box around some segments, and whether all are lines. Refuses numbers beyond the limit.
fn survey(sources: &[&Segment]) -> Result<(Rect, bool)> {
    sources.first().map(|first| first.check()).transpose()?;
    let (mut extent, mut is_straight) = (sources.first().map_or(Rect::ZERO, |first| first.hull()), true);
    for source in sources {
        // Most lines lie within the box so far, which has been checked.
        if !matches!(source, Segment::Line(a, b) if extent.contains(*a) && extent.contains(*b)) {
            source.check()?;
            (extent, is_straight) = (extent.union(source.hull()), is_straight && source.is_line());
        }
    }
    Ok((extent, is_straight))
}

/// The edges that meet at a node, of those that a reader keeps.
#[derive(Clone, Copy, Default)]
struct Spot {
    /// Two of their pieces, which differ if any do.
    pieces: [u32; 2],
    degree: u32,
}

impl Spot {
    fn meet(&mut self, piece: u32) {
        match self.pieces {
            _ if self.degree == 0 => self.pieces = [piece; 2],
            [first, second] if first == second => self.pieces[1] = piece,
            _ => {}
        }
        self.degree += 1;
    }
}
