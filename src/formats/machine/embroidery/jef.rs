//! Janome's JEF: a header of 32-bit numbers, the threads' numbers, and two signed bytes a stitch.

use super::{charts, moves_within};
use crate::picture::Notes;
use crate::toolpath::stitch::{Design, Move};

const HEADER_SIZE: i32 = 116;
const FLAGS: i32 = 20;
/// The header must hold a date. A fixed one makes the same design give the same file.
const DATE: &[u8; 16] = b"20000101000000\0\0";
/// Each hoop's code and size in tenths of a millimetre, smallest first.
const HOOPS: [(i32, [i32; 2]); 5] =
    [(1, [500, 500]), (0, [1100, 1100]), (3, [1260, 1100]), (2, [1400, 2000]), (4, [2000, 2000])];
/// The hoops for which the header gives the room around the design, or −1 if there is none.
const MEASURED_HOOPS: [[i32; 2]; 4] = [[1100, 1100], [500, 500], [1400, 2000], [2000, 2000]];
const THREAD_KIND: i32 = 13;
const ESCAPE: u8 = 0x80;

pub fn write(design: &Design, notes: &mut Notes) -> Vec<u8> {
    let mut body = Vec::new();
    for step in moves_within(design, i8::MAX.into()) {
        match step {
            Move::Stitch([x, y]) => body.extend([x as u8, y as u8]),
            Move::Jump([x, y]) => body.extend([ESCAPE, 0x02, x as u8, y as u8]),
            // A jump of no length asks for a trim.
            Move::Trim => body.extend([ESCAPE, 0x02, 0x00, 0x00]),
            Move::ChangeThread => body.extend([ESCAPE, 0x01, 0x00, 0x00]),
        }
    }
    body.extend([ESCAPE, 0x10]);

    let [low, high] = design.extent();
    // Left, top, right and bottom, from the middle.
    let reach = [-low[0], high[1], high[0], -low[1]];
    let room = |hoop: [i32; 2]| {
        let room: [i32; 4] = std::array::from_fn(|side| hoop[side % 2] / 2 - reach[side]);
        room.iter().all(|&room| room >= 0).then_some(room)
    };
    let hoop = HOOPS.iter().find(|(_, size)| room(*size).is_some()).unwrap_or_else(|| {
        notes.add("the design is larger than 200 x 200 mm, the largest hoop that JEF can name");
        &HOOPS[HOOPS.len() - 1]
    });
    let count = design.threads.len() as i32;
    let mut numbers = vec![count, body.len() as i32 / 2, hoop.0];
    numbers.extend(reach);
    numbers.extend(MEASURED_HOOPS.into_iter().flat_map(|size| room(size).unwrap_or([-1; 4])));
    numbers.extend(charts::numbers(design, &charts::JANOME).into_iter().map(i32::from));
    numbers.extend(design.threads.iter().map(|_| THREAD_KIND));

    let mut bytes = [(HEADER_SIZE + 8 * count).to_le_bytes(), FLAGS.to_le_bytes()].concat();
    bytes.extend(DATE);
    bytes.extend(numbers.into_iter().flat_map(i32::to_le_bytes));
    bytes.extend(body);
    bytes
}
