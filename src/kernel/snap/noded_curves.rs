//! Pieces of curves as chains of grid nodes that meet only at nodes: what maps and overlays are built from.

use super::chords::{Chords, CurveChord};
use super::noder::{self, Noded};
use crate::base::{JaggedVec, Result, tabulate};
use crate::geometry::{Point, Segment};
use crate::kernel::grid::{Cell, Chord, Grid};

#[derive(Debug)]
pub struct NodedCurves {
    pub cells: Vec<Cell>,
    /// As in [`Noded`].
    pub tight: Vec<bool>,
    /// The nodes along each piece. A follower has none.
    pub routes: JaggedVec<u32>,
    /// The parameter on its source of each item of `routes`. Empty if all pieces are whole lines.
    pub params: Vec<f64>,
    /// The true place of each node that ends a chord, or [`UNCLAIMED`].
    places: Vec<Point>,
}

const UNCLAIMED: Point = Point::new(f64::NAN, f64::NAN);

impl NodedCurves {
    /// Nodes some lines, for an overlay.
    pub fn of_lines(grid: &Grid, lines: &[&Segment]) -> Result<Self> {
        let chords = tabulate(lines.len(), |i| Chord { a: grid.cell(lines[i].start()), b: grid.cell(lines[i].end()) });
        let Noded { cells, corners, routes, tight } = noder::node(&chords)?;
        let mut places = tabulate(corners, |_| UNCLAIMED);
        for (index, (chord, line)) in chords.iter().zip(lines).enumerate().rev() {
            let node = routes[index][0] as usize;
            if cells[node] == chord.a {
                places[node] = line.start();
            }
        }
        Ok(Self { cells, tight, routes, params: Vec::new(), places })
    }

    /// The true place of a node that ends a chord. It is in the node's cell.
    #[inline]
    pub fn place(&self, node: u32) -> Option<Point> {
        self.places.get(node as usize).copied().filter(|place| !place.x.is_nan())
    }

    /// Nodes some refined chords by `node`, and joins their routes into one for each piece.
    pub fn of_curves(
        grid: &Grid,
        chords: &Chords<'_>,
        curve_chords: &[CurveChord],
        node: impl FnOnce(&[Chord]) -> Result<Noded>,
    ) -> Result<Self> {
        let straight: Vec<Chord> = curve_chords.iter().map(|chord| chord.chord(grid)).collect();
        let Noded { cells, corners, routes: parts, tight } = node(&straight)?;
        let (mut routes, mut params) = (JaggedVec::default(), Vec::with_capacity(parts.items.len()));
        routes.items.reserve(parts.items.len());
        let mut places = tabulate(corners, |_| UNCLAIMED);
        let mut claim = |node: usize, cell: Cell, place: Point| {
            if places[node].x.is_nan() && cells[node] == cell {
                places[node] = place;
            }
        };
        // The ends of pieces have the first claim on a node's place, and knots the second.
        let mut knots = Vec::new();
        let mut next = 0;
        for (piece, curve) in chords.curves.iter().enumerate() {
            let count = curve_chords[next..].iter().take_while(|chord| chord.piece as usize == piece).count();
            for index in next..next + count {
                let (chord, part) = (&curve_chords[index], &parts[index]);
                let (first, last) = (part[0] as usize, part[part.len() - 1] as usize);
                if index == next {
                    routes.items.push(part[0]);
                    params.push(chord.from.t);
                    claim(first, straight[index].a, chord.from.at);
                }
                for &node in &part[1..] {
                    routes.items.push(node);
                    let is_end = node as usize == last;
                    params.push(if is_end {
                        chord.to.t
                    } else {
                        curve.abreast(chord.from, chord.to, grid.center(cells[node as usize]))
                    });
                }
                if index + 1 == next + count {
                    claim(last, straight[index].b, chord.to.at);
                    *params.last_mut().expect("a route has a node") = chord.to.t;
                } else {
                    knots.push((last, index));
                }
            }
            routes.close();
            next += count;
        }
        for (node, index) in knots {
            claim(node, straight[index].b, curve_chords[index].to.at);
        }
        Ok(Self { cells, tight, routes, params, places })
    }
}
