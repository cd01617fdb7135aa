//! The `.mapsketch` format.
#![allow(unused_variables)]

use crate::base::Result;
use crate::document::Document;

/// Whether JSON text says that it is a drawing of ours.
pub fn recognises(text: &str) -> bool {
    false
}
pub fn read(text: &str) -> Result<Document> {
    todo!()
}
pub fn write(document: &Document) -> Vec<u8> {
    todo!()
}
