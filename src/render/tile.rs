//! The squares into which the page is divided at each zoom.

use crate::geometry::{Affine, Rect};

/// The side of a tile, in pixels.
pub const SIDE: usize = 256;
/// How far beyond a tile its borders are followed. No round number, so that few edges run along that rim.
const MARGIN: f64 = 4.3125;
/// A tile with its margin, in its own pixels.
pub const COVERED: Rect = Rect::new(-MARGIN, -MARGIN, SIDE as f64 + MARGIN, SIDE as f64 + MARGIN);

/// The pixels to a millimetre, as the bits of that number.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub struct Zoom(u64);

impl Zoom {
    pub fn new(pixels_per_mm: f64) -> Self {
        Self(pixels_per_mm.to_bits())
    }

    pub fn pixels_per_mm(self) -> f64 {
        f64::from_bits(self.0)
    }

    /// The nearest power of two.
    pub fn rounded(self) -> Self {
        Self::new(self.pixels_per_mm().log2().round().exp2())
    }

    /// How many doublings lie between two zooms.
    pub fn distance(self, other: Self) -> f64 {
        (self.pixels_per_mm() / other.pixels_per_mm()).log2().abs()
    }
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct Tile {
    pub zoom: Zoom,
    column: i64,
    row: i64,
}

impl Tile {
    /// The tiles that show `view`, from its middle outwards.
    pub fn covering(view: Rect, zoom: Zoom) -> Vec<Self> {
        let index = |at: f64| (at * zoom.pixels_per_mm() / SIDE as f64).floor() as i64;
        let mut tiles: Vec<Self> = (index(view.y0)..=index(view.y1))
            .flat_map(|row| (index(view.x0)..=index(view.x1)).map(move |column| Self { zoom, column, row }))
            .collect();
        let from_middle = |tile: &Self| tile.area().center().distance_squared(view.center());
        tiles.sort_by(|a, b| from_middle(a).total_cmp(&from_middle(b)));
        tiles
    }

    /// The width of one pixel, in millimetres.
    pub fn pixel(self) -> f64 {
        self.zoom.pixels_per_mm().recip()
    }

    pub fn area(self) -> Rect {
        self.doc_from_tile().transform_rect_bbox(Rect::new(0.0, 0.0, SIDE as f64, SIDE as f64))
    }

    /// The tile with its margin, in millimetres.
    pub fn covered(self) -> Rect {
        self.doc_from_tile().transform_rect_bbox(COVERED)
    }

    pub fn doc_from_tile(self) -> Affine {
        Affine::translate((self.column as f64 * SIDE as f64, self.row as f64 * SIDE as f64)).then_scale(self.pixel())
    }

    pub fn tile_from_doc(self) -> Affine {
        self.doc_from_tile().inverse()
    }
}
