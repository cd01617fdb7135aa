//! GeoJSON (RFC 7946), with colours and pens in properties that are named as in SVG.

pub mod multipolygon;
mod read;
mod schema;
mod write;

pub use read::read;
pub use write::{write, write_raw};
