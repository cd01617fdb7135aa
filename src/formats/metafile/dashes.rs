//! The named styles of dashes, which GDI and GDI+ number alike.

use crate::style::Cap;

/// A style's lengths on and off: in pixels for a cosmetic pen, and in widths for any other.
pub fn dash_pattern(style: u32, cosmetic: bool) -> &'static [f64] {
    match (style, cosmetic) {
        (1, true) => &[18.0, 6.0],
        (2, true) => &[3.0, 3.0],
        (3, true) => &[9.0, 6.0, 3.0, 6.0],
        (4, true) => &[9.0, 3.0, 3.0, 3.0, 3.0, 3.0],
        (1, false) => &[3.0, 1.0],
        (2 | 8, _) => &[1.0, 1.0],
        (3, false) => &[3.0, 1.0, 1.0, 1.0],
        (4, false) => &[3.0, 1.0, 1.0, 1.0, 1.0, 1.0],
        _ => &[],
    }
}

/// Our dashes for a pattern in units of `width`, whose lengths include the caps where ours do not.
pub fn scaled_dashes(pattern: &[f64], width: f64, cap: Cap) -> Vec<f64> {
    let caps = f64::from(cap != Cap::Flat);
    let pairs = pattern.chunks(2).map(|pair| (pair[0], pair[pair.len() - 1]));
    pairs.flat_map(|(on, off)| [(on - caps).max(0.0) * width, (off + caps.min(on)) * width]).collect()
}
