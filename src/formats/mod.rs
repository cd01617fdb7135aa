//! Reading and writing files, one module a format.
//!
//! Readers all yield a [`crate::picture::Picture`], and writers all take a finished one; `pipeline`
//! has the steps between. `input` and `output` choose the format, and work on bytes: an input's is
//! told from its content, an output's from its extension. `disk` reads and writes the files.

mod bitmaps;
mod borders;
mod cutting;
mod disk;
mod dxf;
mod encoding;
mod geojson;
mod hpgl;
mod input;
pub mod machine;
mod metafile;
#[cfg(test)]
mod mutation_tests;
pub mod native;
mod options;
mod output;
mod pdf;
mod pipeline;
pub mod png;
mod print;
mod svg;

pub use bitmaps::Bitmaps;
pub use disk::{name_of, read, read_areas, read_bytes, read_operand};
pub use disk::{write, write_atomically, write_drawing, write_picture, write_raw};
pub use dxf::{DxfLayers, DxfOptions, DxfVersion};
pub use encoding::{decode_file, decode_text};
pub use input::{Areas, INPUT_EXTENSIONS, Input, parse};
pub use options::{FILE_UNITS, OffPage, ReadOptions, Scale};
pub use output::{Format, WriteOptions};
pub use pipeline::{Flattening, Layout, PAPER_SIZES, Paper, PointCount, SHEET_MARGIN, Strokes};
pub use print::stroke_proof;
pub use svg::{USUAL_DPI, svg_text};
