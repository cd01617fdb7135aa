//! Tajima's DST: a header of text, and three bytes a move. It holds no colours.

use super::{label, moves_within};
use crate::toolpath::stitch::{Design, Move};

const HEADER_SIZE: usize = 512;
/// 1 + 3 + 9 + 27 + 81.
const LONGEST: i32 = 121;
/// The third byte of each kind of record.
const STITCH: u8 = 0x03;
const JUMP: u8 = 0x83;
const CHANGE: u8 = 0xc3;
const END: u8 = 0xf3;
/// The format has no trim. Machines cut the thread at three jumps in a row, and these lead nowhere.
const TRIM: [[i32; 2]; 3] = [[2, 2], [-4, -4], [2, 2]];
/// For each digit of x and of y in balanced ternary, from 1 to 81: its byte, and its bits for plus and for minus.
const X_DIGITS: [(usize, u8, u8); 5] = [(0, 0, 1), (1, 0, 1), (0, 2, 3), (1, 2, 3), (2, 2, 3)];
const Y_DIGITS: [(usize, u8, u8); 5] = [(0, 7, 6), (1, 7, 6), (0, 5, 4), (1, 5, 4), (2, 5, 4)];

pub fn write(design: &Design, name: &str) -> Vec<u8> {
    let mut records = Vec::new();
    for step in moves_within(design, LONGEST) {
        match step {
            Move::Stitch(offset) => records.push(record(STITCH, offset)),
            Move::Jump(offset) => records.push(record(JUMP, offset)),
            Move::Trim => records.extend(TRIM.map(|offset| record(JUMP, offset))),
            Move::ChangeThread => records.push(record(CHANGE, [0, 0])),
        }
    }
    records.push(record(END, [0, 0]));
    let ([low, high], last) = (design.extent(), design.stitches().last().unwrap_or_default());
    let signed = |value: i32| format!("{}{:5}", if value < 0 { '-' } else { '+' }, value.abs());
    let header = [
        label(name, 16),
        format!("ST:{:7}\rCO:{:3}\r", records.len(), design.threads.len().saturating_sub(1)),
        format!("+X:{:5}\r-X:{:5}\r+Y:{:5}\r-Y:{:5}\r", high[0], -low[0], high[1], -low[1]),
        format!("AX:{}\rAY:{}\rMX:+    0\rMY:+    0\rPD:******\r\x1a", signed(last[0]), signed(last[1])),
    ];
    let mut bytes = header.concat().into_bytes();
    bytes.resize(HEADER_SIZE, b' ');
    bytes.extend(records.into_iter().flatten());
    bytes
}

fn record(kind: u8, offset: [i32; 2]) -> [u8; 3] {
    let mut bytes = [0, 0, kind];
    for (mut rest, digits) in offset.into_iter().zip([X_DIGITS, Y_DIGITS]) {
        for (byte, plus, minus) in digits {
            let digit = (rest + 1).rem_euclid(3) - 1;
            if digit != 0 {
                bytes[byte] |= 1 << if digit > 0 { plus } else { minus };
            }
            rest = (rest - digit) / 3;
        }
    }
    bytes
}
