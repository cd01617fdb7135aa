//! The squares into which the page is divided at each zoom.

use crate::geometry::{Affine, Rect};

/// The side of a tile, in its own pixels. On the screen they are from 0.7 to 1.4 pixels wide.
pub const SIDE: f64 = 256.0;
/// How far a mesh reaches beyond its tile. No round number, so that few edges run along its rim.
const MARGIN: f64 = 4.3125;
/// What a mesh covers, in its tile's pixels.
pub const COVERED: Rect = Rect::new(-MARGIN, -MARGIN, SIDE + MARGIN, SIDE + MARGIN);

/// A square of the page whose pixels are `2^level` millimetres wide.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct Tile {
    level: i32,
    column: i64,
    row: i64,
}

impl Tile {
    /// The tiles that show `view`, from its middle outwards.
    pub fn covering(view: Rect, pixels_per_mm: f64) -> Vec<Self> {
        let level = -pixels_per_mm.log2().round() as i32;
        let index = |at: f64| (at / (SIDE * f64::from(level).exp2())).floor() as i64;
        let mut tiles: Vec<Self> = (index(view.y0)..=index(view.y1))
            .flat_map(|row| (index(view.x0)..=index(view.x1)).map(move |column| Self { level, column, row }))
            .collect();
        let from_middle = |tile: &Self| tile.area().center().distance_squared(view.center());
        tiles.sort_by(|a, b| from_middle(a).total_cmp(&from_middle(b)));
        tiles
    }

    /// The width of one pixel, in millimetres.
    pub fn pixel(self) -> f64 {
        f64::from(self.level).exp2()
    }

    pub fn area(self) -> Rect {
        self.doc_from_tile().transform_rect_bbox(Rect::new(0.0, 0.0, SIDE, SIDE))
    }

    /// What the tile's mesh covers, in millimetres.
    pub fn covered(self) -> Rect {
        self.doc_from_tile().transform_rect_bbox(COVERED)
    }

    pub fn doc_from_tile(self) -> Affine {
        Affine::translate((self.column as f64 * SIDE, self.row as f64 * SIDE)).then_scale(self.pixel())
    }

    pub fn tile_from_doc(self) -> Affine {
        self.doc_from_tile().inverse()
    }

    pub fn parent(self) -> Self {
        Self { level: self.level + 1, column: self.column >> 1, row: self.row >> 1 }
    }

    pub fn children(self) -> [Self; 4] {
        [(0, 0), (1, 0), (0, 1), (1, 1)].map(|(right, up)| Self {
            level: self.level - 1,
            column: self.column.saturating_mul(2) | right,
            row: self.row.saturating_mul(2) | up,
        })
    }
}
