//! Brother's PES, version 1, with only the PEC section that machines read: threads, stitches and thumbnails.

use super::{charts, label, moves_within};
use crate::toolpath::stitch::{Design, Move, Stitch};

/// The magic, the place of the PEC section, and a description with no objects.
const START: &[u8; 22] = b"#PES0001\x16\0\0\0\0\0\0\0\0\0\0\0\0\0";
const HEADER_SIZE: usize = 512;
/// Machines show no more of a name.
const LONGEST_NAME: usize = 8;
/// A long offset has twelve bits.
const LONGEST: i32 = 2047;
const LONG: u16 = 0x8000;
const JUMP: u16 = 0x1000;
const TRIMMED_JUMP: u16 = 0x2000;
/// A thumbnail's width and height in pixels, one bit each, and the margin that it leaves.
const THUMBNAIL: [usize; 2] = [48, 38];
const MARGIN: f64 = 4.0;

pub fn write(design: &Design, name: &str) -> Vec<u8> {
    let mut bytes = START.to_vec();
    bytes.extend(label(name, LONGEST_NAME).bytes());
    bytes.extend([b' '; 12]);
    bytes.extend([0xff, 0x00, (THUMBNAIL[0] / 8) as u8, THUMBNAIL[1] as u8]);
    bytes.extend([b' '; 12]);
    bytes.push((design.threads.len() as u8).wrapping_sub(1));
    bytes.extend(charts::numbers(design, &charts::BROTHER));
    bytes.resize(START.len() + HEADER_SIZE, b' ');

    let [low, high] = design.extent();
    let mut block = vec![0, 0, 0, 0, 0, 0x31, 0xff, 0xf0];
    for number in [high[0] - low[0], high[1] - low[1], 0x01e0, 0x01b0] {
        block.extend((number as u16).to_le_bytes());
    }
    add_moves(design, &mut block);
    let length = (block.len() as u32).to_le_bytes();
    block[2..5].copy_from_slice(&length[..3]);
    bytes.extend(block);

    bytes.extend(thumbnail(design.stitches(), [low, high]));
    for thread in &design.threads {
        bytes.extend(thumbnail(thread.runs.iter().flatten().copied(), [low, high]));
    }
    bytes
}

/// Here y points down.
fn add_moves(design: &Design, block: &mut Vec<u8>) {
    let long = |value: i32, flags: u16| (LONG | flags | (value as u16 & 0x0fff)).to_be_bytes();
    let (mut jump, mut change) = (JUMP, 2);
    for step in moves_within(design, LONGEST) {
        match step {
            Move::Stitch([x, y]) => {
                for value in [x, -y] {
                    if (-63..63).contains(&value) {
                        block.push(value as u8 & 0x7f)
                    } else {
                        block.extend(long(value, 0))
                    }
                }
            }
            Move::Jump([x, y]) => {
                block.extend([long(x, jump), long(-y, jump)].concat());
                jump = JUMP;
            }
            Move::Trim => jump = TRIMMED_JUMP,
            Move::ChangeThread => {
                // The last byte is 2 and 1 in turn.
                block.extend([0xfe, 0xb0, change]);
                change = 3 - change;
            }
        }
    }
    block.extend([0xff, 0x00]);
}

fn thumbnail(stitches: impl Iterator<Item = Stitch>, [low, high]: [Stitch; 2]) -> Vec<u8> {
    let fit = |axis: usize| (THUMBNAIL[axis] as f64 - 2.0 * MARGIN) / f64::from((high[axis] - low[axis]).max(1));
    let scale = fit(0).min(fit(1));
    let mut bits = vec![0; THUMBNAIL[0] / 8 * THUMBNAIL[1]];
    for [x, y] in stitches {
        let [column, row] = [(x, 0), (-y, 1)].map(|(value, axis)| {
            ((THUMBNAIL[axis] as f64 / 2.0 + scale * f64::from(value)) as usize).min(THUMBNAIL[axis] - 1)
        });
        bits[(row * THUMBNAIL[0] + column) / 8] |= 1 << (column % 8);
    }
    bits
}
