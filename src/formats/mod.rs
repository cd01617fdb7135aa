//! Reading and writing files, one module a format.
//!
//! Readers of pictures all yield a [`Picture`], and writers all take [`Artwork`]. An input's
//! format is told from its content, an output's from its extension.

mod artwork;
mod borders;
mod cutting;
mod dxf;
mod encoding;
mod file;
mod flattening;
mod geojson;
mod hpgl;
mod import;
mod input;
mod metafile;
mod multipolygon;
pub mod native;
mod output;
mod picture;
pub mod png;
mod print;
mod svg;

pub use artwork::{Artwork, ExportLayer, Mark, PointCount};
pub use encoding::{decode_file, decode_text};
pub use file::{read_bytes, write_atomically};
pub use flattening::Flattening;
pub use import::Strokes;
pub use input::{Areas, INPUT_EXTENSIONS, Input, parse, read, read_areas, read_operand};
pub use output::{Format, WriteOptions, write, write_artwork, write_drawing, write_raw};
pub use picture::{Notes, Picture, Shape};
pub use print::stroke_proof;
pub use svg::svg_text;
