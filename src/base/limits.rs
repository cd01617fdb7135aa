//! The most of each thing that is accepted. Past a limit the refusal is quick and names it.

use std::sync::atomic::{AtomicUsize, Ordering};

use super::{Error, Result};

/// An upper bound on a count.
#[derive(Clone, Copy, Debug)]
pub struct Limit {
    pub most: usize,
    what: &'static str,
}

impl Limit {
    /// Refuses a `count` above the limit.
    pub fn check(self, count: usize) -> Result<()> {
        if count > self.most { Err(self.exceeded()) } else { Ok(()) }
    }

    /// The refusal.
    pub fn exceeded(self) -> Error {
        Error::new(format!("over the limit of {} {}", self.most, self.what))
    }
}

/// A count that several threads add to. They stop once it is over its limit.
pub struct Tally(Limit, AtomicUsize);

impl Tally {
    pub fn new(limit: Limit) -> Self {
        Self(limit, AtomicUsize::new(0))
    }

    pub fn add(&self, more: usize) {
        if more > 0 {
            self.1.fetch_add(more, Ordering::Relaxed);
        }
    }

    pub fn has_room(&self) -> bool {
        self.1.load(Ordering::Relaxed) <= self.0.most
    }

    pub fn check(&self) -> Result<()> {
        self.0.check(self.1.load(Ordering::Relaxed))
    }
}

pub const FILE_SIZE: Limit = Limit { most: 512 << 20, what: "bytes in a file" };
pub const UNPACKED_SIZE: Limit = Limit { most: 256 << 20, what: "bytes in an unpacked file" };
pub const RECODED_SIZE: Limit = Limit { most: 256 << 20, what: "bytes in a text file that is not UTF-8" };
pub const NESTING: Limit = Limit { most: 100, what: "levels of nesting" };
pub const POINTS: Limit = Limit { most: 5_000_000, what: "points in a drawing" };
pub const CROSSINGS: Limit = Limit { most: 6_000_000, what: "crossings" };
pub const WELDS: Limit = Limit { most: 1_500_000, what: "crossings of curves, or along one drawn line" };
pub const EDGES: Limit = Limit { most: 2_500_000, what: "pieces of edges in a layer" };
pub const CLOSE_PAIRS: Limit = Limit { most: 30_000_000, what: "pairs of curves that come close" };
pub const PILE: Limit = Limit { most: 50_000, what: "different lines in one spot" };
pub const CHORDS: Limit = Limit { most: 10_000_000, what: "chords for the curves" };
pub const DASH_PATTERN: Limit = Limit { most: 1_000, what: "lengths in a dash pattern" };
pub const DASHES: Limit = Limit { most: 200_000, what: "dashes in a stroke" };
pub const METAFILE_DASHES: Limit = Limit { most: 500_000, what: "dashes of wide pens in a metafile" };
pub const HATCH_LINES: Limit = Limit { most: 200_000, what: "hatch lines" };
pub const SAVED_STATES: Limit = Limit { most: 100_000, what: "saved states in a metafile" };
pub const PIXELS: Limit = Limit { most: 100_000_000, what: "pixels in a picture" };
pub const SVG_ELEMENTS: Limit = Limit { most: 1_000_000, what: "elements in an SVG file" };
pub const SVG_ATTRIBUTES: Limit = Limit { most: 5_000_000, what: "attributes in an SVG file" };
pub const STYLE_TRIALS: Limit = Limit { most: 1_000_000_000, what: "for style selectors times elements" };
pub const GEOJSON_OBJECTS: Limit = Limit { most: 4_000_000, what: "objects in a GeoJSON file" };
pub const GEOJSON_ARRAYS: Limit = Limit { most: 10_000_000, what: "arrays in a GeoJSON file" };
pub const SAVED_ARRAYS: Limit = Limit { most: 32_000_000, what: "arrays in a .mapsketch file" };
pub const EDITABLE_POINTS: Limit = Limit { most: 2_500_000, what: "points in a layer that can be edited" };
pub const STROKED_POINTS: Limit = Limit { most: 2_000_000, what: "points to outline" };
pub const COMMAND_POINTS: Limit = Limit { most: 1_000_000, what: "points in one command" };
pub const DXF_GROUPS: Limit = Limit { most: 16_000_000, what: "groups in a DXF file" };
pub const PDF_INSTRUCTIONS: Limit = Limit { most: 20_000_000, what: "instructions on a page of a PDF" };
/// The interpreter would pass over what lies deeper.
pub const PDF_NESTING: Limit = Limit { most: 50, what: "levels of nesting in a PDF" };
pub const PDF_PATTERN_NESTING: Limit = Limit { most: 8, what: "levels of nesting of patterns, masks and glyphs" };
pub const MEMBERS: Limit = Limit { most: 200_000, what: "members in a composition" };
pub const COMPOSITION_COMMANDS: Limit = Limit { most: 2_000_000, what: "commands in a composition" };
pub const COMPOSITION_WORK: Limit = Limit { most: 10_000_000, what: "steps and points to work out a composition" };
pub const NAME_LENGTH: Limit = Limit { most: 256, what: "bytes in a name" };
pub const LETTERS: Limit = Limit { most: 10_000, what: "letters in a text" };
pub const GRADIENT_STOPS: Limit = Limit { most: 4_096, what: "stops in a gradient" };
pub const REPEATS: Limit = Limit { most: 10_000, what: "copies in a repeat" };
pub const STAR_POINTS: Limit = Limit { most: 1_000, what: "points of a star or polygon" };
pub const GUIDES: Limit = Limit { most: 1000, what: "guides" };

/// The largest coordinate, radius or width, in millimetres.
pub const COORDINATE: f64 = 1e15;

/// Refuses a length that is not a number or is beyond [`COORDINATE`].
pub fn check_coordinate(value: f64) -> Result<()> {
    if value.abs() <= COORDINATE {
        Ok(())
    } else if value.is_nan() {
        Err(Error::new("a coordinate is not a number"))
    } else {
        Err(Error::new(format!("{value:e} is over the limit of {COORDINATE:e} for a coordinate")))
    }
}
