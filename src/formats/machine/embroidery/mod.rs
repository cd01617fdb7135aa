//! Stitch files out, and a picture of the thread.

mod charts;
mod dst;
mod exp;
mod jef;
mod pes;

use std::path::Path as FilePath;

use crate::base::{Error, Result};
use crate::formats::disk::write_export;
use crate::formats::{Format, WriteOptions, write_picture};
use crate::geometry::Path;
use crate::picture::{Cap, Ink, Layer, Notes, Pen, Picture, Shape};
use crate::toolpath::stitch::{Design, Move};

/// The width of a strand in a picture and of its shining middle, in millimetres.
pub const STRAND_WIDTHS: [f64; 2] = [0.42, 0.26];

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum StitchFormat {
    Dst,
    Pes,
    Jef,
    Exp,
    Picture,
}

impl StitchFormat {
    /// The name and the extension of each format.
    pub const USUAL: [(&str, &[&str]); 6] = [
        ("PES", &["pes"]),
        ("DST", &["dst"]),
        ("JEF", &["jef"]),
        ("EXP", &["exp"]),
        ("PNG", &["png"]),
        ("SVG", &["svg"]),
    ];

    /// The format that a file's extension names. An error names the file.
    pub fn of(file: &FilePath) -> Result<Self> {
        match file.extension().unwrap_or_default().to_ascii_lowercase().to_str() {
            Some("dst") => Ok(Self::Dst),
            Some("pes") => Ok(Self::Pes),
            Some("jef") => Ok(Self::Jef),
            Some("exp") => Ok(Self::Exp),
            _ if matches!(Format::of(file), Ok(Format::Png | Format::Svg | Format::Pdf)) => Ok(Self::Picture),
            _ => Err(Error::new("the extension names no stitch format: use .dst, .pes, .jef or .exp, or .png, .svg or .pdf for a picture").at(file.display())),
        }
    }
}

/// Writes a design in the format that the extension names, and says what that could not hold.
pub fn write_design(file: &FilePath, design: &Design, options: &WriteOptions) -> Result<Notes> {
    let (name, mut notes) = (file.file_stem().unwrap_or_default().to_string_lossy(), Notes::default());
    let bytes = match StitchFormat::of(file)? {
        StitchFormat::Dst => dst::write(design, &name),
        StitchFormat::Pes => pes::write(design, &name),
        StitchFormat::Jef => jef::write(design, &mut notes),
        StitchFormat::Exp => exp::write(design),
        StitchFormat::Picture => return write_picture(file, &picture_of(design), options),
    };
    write_export(file, &bytes).map(|()| notes)
}

/// A layer for each thread.
fn picture_of(design: &Design) -> Picture {
    let mut picture = Picture::default();
    for (layer, thread) in design.threads.iter().enumerate() {
        picture.layers.push(Layer::named(format!("{} {}", layer + 1, thread.color)));
        for strand in thread.strands() {
            let path = Path::polyline(&strand.map(|stitch| design.place(stitch)));
            for ((color, width), cap) in
                thread.shades(strand).into_iter().zip(STRAND_WIDTHS).zip([Cap::Round, Cap::Flat])
            {
                let ink = Ink { color, pen: Pen { width, cap, ..Pen::default() } };
                picture.shapes.push(Shape { layer, ..Shape::stroked(vec![path.clone()], ink) });
            }
        }
    }
    picture
}

/// A design's moves, with each jump in equal parts of at most `longest` along either axis.
fn moves_within(design: &Design, longest: i32) -> Vec<Move> {
    let mut moves = Vec::new();
    for step in design.moves() {
        let Move::Jump(offset) = step else {
            moves.push(step);
            continue;
        };
        let parts = ((offset[0].abs().max(offset[1].abs()) + longest - 1) / longest).max(1);
        moves.extend(
            (0..parts).map(|part| Move::Jump(offset.map(|whole| whole * (part + 1) / parts - whole * part / parts))),
        );
    }
    moves
}

/// A name as machines can show it: plain characters, padded with spaces to 16.
fn label(name: &str, longest: usize) -> String {
    let plain = |c: char| if c.is_ascii_alphanumeric() || c == '-' { c } else { '_' };
    format!("LA:{:16}\r", name.chars().take(longest).map(plain).collect::<String>())
}
