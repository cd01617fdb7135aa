//! Pieces of curves as chains of grid nodes that meet only at nodes: what maps and overlays are built from.

use super::chords::{Chords, Leg};
use super::grid::{Cell, Chord, Grid};
use super::noder::{self, Noded};
use crate::base::{Lists, Result};
use crate::geometry::Point;

#[derive(Debug)]
pub struct Net {
    pub cells: Vec<Cell>,
    /// As in [`Noded`].
    pub tight: Vec<bool>,
    /// The nodes along each piece. A twin has none.
    pub routes: Lists<u32>,
    /// The parameter on its source of each item of `routes`. Empty if all pieces are whole lines.
    pub params: Vec<f64>,
    /// The true place of each node that ends a chord, within a few steps of its cell.
    pub places: Vec<Option<Point>>,
}

impl Net {
    /// The net of some lines, for an overlay.
    pub fn of_lines(grid: &Grid, lines: impl Iterator<Item = [Point; 2]> + Clone) -> Result<Self> {
        let chords: Vec<Chord> = lines.clone().map(|[a, b]| Chord { a: grid.cell(a), b: grid.cell(b) }).collect();
        let Noded { cells, routes, tight } = noder::node(&chords)?;
        let mut places = vec![None; cells.len()];
        for (([start, _], chord), route) in lines.zip(chords).zip(routes.iter()) {
            if cells[route[0] as usize] == chord.a {
                places[route[0] as usize].get_or_insert(start);
            }
        }
        Ok(Self { cells, tight, routes, params: Vec::new(), places })
    }

    /// The net of some refined chords, noded by `node`.
    pub fn of_curves(
        grid: &Grid,
        chords: &Chords<'_>,
        legs: &[Leg],
        node: impl FnOnce(&[Chord]) -> Result<Noded>,
    ) -> Result<Self> {
        let straight: Vec<Chord> = legs.iter().map(|leg| leg.chord(grid)).collect();
        let Noded { cells, routes: parts, tight } = node(&straight)?;
        let (mut routes, mut params, mut places) = (Lists::default(), Vec::new(), vec![None; cells.len()]);
        // The ends of pieces have the first claim on a node's place, and knots the second.
        let mut knots = Vec::new();
        let mut next = 0;
        for (piece, curve) in chords.curves.iter().enumerate() {
            let count = legs[next..].iter().take_while(|leg| leg.piece as usize == piece).count();
            for index in next..next + count {
                let (leg, part) = (&legs[index], &parts[index]);
                let (first, last) = (part[0] as usize, part[part.len() - 1] as usize);
                if index == next {
                    routes.items.push(part[0]);
                    params.push(leg.from.t);
                    places[first] = places[first].or((cells[first] == straight[index].a).then_some(leg.from.at));
                }
                for &node in &part[1..] {
                    routes.items.push(node);
                    let is_end = node as usize == last;
                    params.push(if is_end {
                        leg.to.t
                    } else {
                        curve.abreast(leg.from, leg.to, grid.center(cells[node as usize]))
                    });
                }
                let place = (cells[last] == straight[index].b).then_some(leg.to.at);
                if index + 1 == next + count {
                    places[last] = places[last].or(place);
                    *params.last_mut().expect("a route has a node") = leg.to.t;
                } else {
                    knots.push((last, place));
                }
            }
            routes.close();
            next += count;
        }
        knots.into_iter().for_each(|(node, place)| places[node] = places[node].or(place));
        Ok(Self { cells, tight, routes, params, places })
    }
}
