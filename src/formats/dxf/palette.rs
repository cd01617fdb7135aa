//! The 255 numbered colours of AutoCAD.

use crate::picture::Color;

/// Colour 7 is black on paper and white on a dark screen.
const FIRST: [u32; 10] = [0, 0xff0000, 0xffff00, 0x00ff00, 0x00ffff, 0x0000ff, 0xff00ff, 0, 0x808080, 0xc0c0c0];
const GREYS: [u8; 6] = [51, 91, 132, 173, 214, 255];
const BRIGHTNESS: [f64; 5] = [255.0, 165.0, 127.0, 76.0, 38.0];

/// A true colour, as group 420 has it.
pub fn unpack(value: u32) -> Color {
    let [_, r, g, b] = value.to_be_bytes();
    Color::rgb(r, g, b)
}

pub fn pack(color: Color) -> u32 {
    u32::from_be_bytes([0, color.r, color.g, color.b])
}

pub fn color(number: u8) -> Color {
    let number = usize::from(number);
    match number {
        ..10 => unpack(FIRST[number]),
        250.. => Color::rgb(GREYS[number - 250], GREYS[number - 250], GREYS[number - 250]),
        // 24 hues, each in five brightnesses, each of those full and then pale.
        _ => {
            let (hue, pallor) = ((number / 10 - 1) as f64 / 4.0, (number % 2) as f64 / 2.0);
            let [r, g, b] = [0.0, 4.0, 2.0].map(|shift| {
                let pure = (((hue + shift) % 6.0 - 3.0).abs() - 1.0).clamp(0.0, 1.0);
                (BRIGHTNESS[number % 10 / 2] * (pallor + (1.0 - pallor) * pure)) as u8
            });
            Color::rgb(r, g, b)
        }
    }
}

/// The number of the most similar colour, for programs that know no others.
pub fn nearest(to: Color) -> u8 {
    let distance = |c: Color| [(c.r, to.r), (c.g, to.g), (c.b, to.b)].map(|(a, b)| u32::from(a.abs_diff(b)).pow(2));
    (1..=255).min_by_key(|&number| distance(color(number)).iter().sum::<u32>()).unwrap_or(7)
}
