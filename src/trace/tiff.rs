//! The little of TIFF that the decoder leaves to us: single tags, and pictures with a palette.

const ENTRY_SIZE: usize = 12;
/// Where an entry has its value, or the offset of values that do not fit there.
const VALUE_PLACE: usize = 8;

/// An unsigned number of `size` bytes.
pub fn number(bytes: &[u8], at: usize, size: usize, is_big_endian: bool) -> Option<usize> {
    let digits = bytes.get(at..at.checked_add(size)?)?;
    let append = |value: usize, &digit: &u8| value << 8 | usize::from(digit);
    Some(if is_big_endian { digits.iter().fold(0, append) } else { digits.iter().rev().fold(0, append) })
}

/// The tags of the first picture in a TIFF file, or in an EXIF block, which is laid out alike.
pub struct Tags<'a>(pub &'a [u8]);

impl Tags<'_> {
    fn read(&self, at: usize, size: usize) -> Option<usize> {
        number(self.0, at, size, self.0.starts_with(b"MM"))
    }

    fn place_of(&self, tag: usize) -> Option<usize> {
        let directory = self.read(4, 4)?;
        let mut entries = (0..self.read(directory, 2)?).map(|index| directory + 2 + index * ENTRY_SIZE);
        entries.find(|&entry| self.read(entry, 2) == Some(tag)).map(|entry| entry + VALUE_PLACE)
    }

    pub fn short(&self, tag: usize) -> Option<usize> {
        self.read(self.place_of(tag)?, 2)
    }

    pub fn fraction(&self, tag: usize) -> Option<f64> {
        let at = self.read(self.place_of(tag)?, 4)?;
        Some(self.read(at, 4)? as f64 / self.read(at + 4, 4)? as f64)
    }
}

/// If a TIFF has a palette of 256 colours: a copy that calls its indices greys, and the colour of each.
pub fn without_palette(bytes: &[u8]) -> Option<(Vec<u8>, Vec<[u8; 4]>)> {
    const BITS_PER_SAMPLE: usize = 258;
    const PHOTOMETRIC: usize = 262;
    const COLOR_MAP: usize = 320;
    const BLACK_IS_ZERO: u8 = 1;
    const PALETTE: usize = 3;
    const COLORS: usize = 256;
    let tags = Tags(bytes);
    if tags.short(PHOTOMETRIC)? != PALETTE || tags.short(BITS_PER_SAMPLE)? != 8 {
        return None;
    }
    // All the reds come first, then the greens and the blues, in 16 bits each.
    let map = tags.read(tags.place_of(COLOR_MAP)?, 4)?;
    let level = |channel: usize, index: usize| Some((tags.read(map + 2 * (channel * COLORS + index), 2)? >> 8) as u8);
    let color = |index: usize| Some([level(0, index)?, level(1, index)?, level(2, index)?, u8::MAX]);
    let palette = (0..COLORS).map(color).collect::<Option<_>>()?;
    let mut copy = bytes.to_vec();
    copy[tags.place_of(PHOTOMETRIC)? + usize::from(bytes.starts_with(b"MM"))] = BLACK_IS_ZERO;
    Some((copy, palette))
}
