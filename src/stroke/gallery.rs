//! Strokes that strokers are known to get wrong.

use super::Stroke;
use crate::geometry::parse_path_data;
use crate::picture::{Cap, Join, Pen};

#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Exhibit {
    pub name: &'static str,
    /// What to look at.
    pub point: &'static str,
    path: &'static str,
    width: f64,
    join: Join,
    cap: Cap,
    dashes: &'static [f64],
}

impl Exhibit {
    pub fn stroke(&self) -> Stroke {
        let Self { width, join, cap, .. } = *self;
        let paths = parse_path_data(self.path).expect("the gallery's path data is valid");
        Stroke { paths, pen: Pen { width, join, cap, dashes: self.dashes.to_vec(), ..Pen::default() } }
    }
}

const fn exhibit(name: &'static str, point: &'static str, path: &'static str, pen: (f64, Join, Cap)) -> Exhibit {
    Exhibit { name, point, path, width: pen.0, join: pen.1, cap: pen.2, dashes: &[] }
}

pub const EXHIBITS: &[Exhibit] = &[
    exhibit(
        "Crossing itself",
        "One outline with a hole, where the triangles paint the crossing twice.",
        "M0 10 L70 60 L40 85 L15 55 L85 5 L100 45",
        (12.0, Join::Round, Cap::Round),
    ),
    exhibit(
        "Short segments",
        "Each rectangle is wider than it is long, and sticks out on the inner side of the turn.",
        "M0 0 L40 0 L44 3 L45 8 L42 12",
        (30.0, Join::Bevel, Cap::Flat),
    ),
    exhibit(
        "An end past a join",
        "The inner edges would cross beyond the end of the last segment.",
        "M0 0 L60 0 L52 6",
        (20.0, Join::Miter, Cap::Flat),
    ),
    exhibit(
        "Near segments",
        "The inner edges meet far from their corner, and the miter passes its limit.",
        "M0 0 L80 3 L10 9 L70 30",
        (10.0, Join::Miter, Cap::Square),
    ),
    exhibit(
        "Collinear and repeated",
        "Nodes in line and nodes given twice leave no spare edges.",
        "M0 0 L20 10 L20 10 L40 20 L60 30 L60 30 L60 0",
        (12.0, Join::Miter, Cap::Square),
    ),
    exhibit(
        "Reversals",
        "A turn of 180° has no inner side.",
        "M0 0 L60 0 L20 0 M0 30 L60 30 Z",
        (14.0, Join::Round, Cap::Flat),
    ),
    exhibit(
        "No length",
        "A subpath of no length is two caps back to back.",
        "M0 0 L0 0 M30 0 Z M60 0 L60.01 0.01",
        (16.0, Join::Miter, Cap::Square),
    ),
    exhibit(
        "Wider than its ring",
        "The hole closes, and must not open again inside out.",
        "M0 0 L20 0 L10 16 Z",
        (36.0, Join::Miter, Cap::Flat),
    ),
    exhibit(
        "Triangular",
        "lyon has neither this join nor this cap, so the definition is the reference.",
        "M0 0 L30 50 L55 5 L90 30",
        (14.0, Join::Triangular, Cap::Triangular),
    ),
    exhibit(
        "Cusp",
        "The curve stops and turns back, and the pen swings round the point.",
        "M0 0 C80 60 0 60 80 0",
        (16.0, Join::Miter, Cap::Flat),
    ),
    exhibit(
        "Tight bend",
        "The curve bends more tightly than the pen, whose inner end sweeps backwards.",
        "M0 0 Q14 30 28 0",
        (50.0, Join::Miter, Cap::Flat),
    ),
    exhibit(
        "Tight arc",
        "The pen reaches past the arc's centre, and draws a second sector there.",
        "M10 0 A10 10 0 0 1 0 10",
        (50.0, Join::Miter, Cap::Flat),
    ),
    Exhibit {
        dashes: &[26.0, 12.0, 0.0, 12.0],
        ..exhibit(
            "Dashes and dots",
            "Dashes keep their joins, and carry on through the start of a closed path.",
            "M0 0 L70 0 A25 25 0 0 1 70 50 L0 50 Z",
            (8.0, Join::Miter, Cap::Round),
        )
    },
];
