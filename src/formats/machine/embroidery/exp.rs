//! Melco's EXP: two signed bytes a stitch, and an escape before each command. It has no header and no colours.

use super::moves_within;
use crate::toolpath::stitch::{Design, Move};

const ESCAPE: u8 = 0x80;

pub fn write(design: &Design) -> Vec<u8> {
    let mut bytes = Vec::new();
    for step in moves_within(design, i8::MAX.into()) {
        match step {
            Move::Stitch([x, y]) => bytes.extend([x as u8, y as u8]),
            Move::Jump([x, y]) => bytes.extend([ESCAPE, 0x04, x as u8, y as u8]),
            Move::Trim => bytes.extend([ESCAPE, 0x80, 0x07, 0x00]),
            Move::ChangeThread => bytes.extend([ESCAPE, 0x01, 0x00, 0x00]),
        }
    }
    bytes
}
