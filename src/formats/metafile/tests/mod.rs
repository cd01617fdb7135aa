//! Files put together field by field, as the specifications lay them out, and what they should show.

mod damage;
mod emf;
mod excess;
mod plus;
mod text;
mod wmf;
mod wri;
mod writing;

use super::emf::records::Kind as Emr;
use super::read;
use super::wmf::records::Kind as Meta;
use crate::geometry::{DEFAULT_TOLERANCE, Path, Rect, bounds_of};
use crate::picture::{Color, Picture, Shape};

// As files store them.
const RED: i32 = 0x0000ff;
const BLUE: i32 = 0xff0000;
const NULL_PEN: i32 = i32::MIN | 8;

fn words(fields: &[i32]) -> Vec<u8> {
    fields.iter().flat_map(|&field| (field as u16).to_le_bytes()).collect()
}

fn longs(fields: &[i32]) -> Vec<u8> {
    fields.iter().flat_map(|field| field.to_le_bytes()).collect()
}

fn floats<const N: usize>(values: [f32; N]) -> Vec<i32> {
    values.map(|value| value.to_bits() as i32).to_vec()
}

/// Bytes as 32-bit fields, padded with zeros.
fn packed(bytes: &[u8]) -> Vec<i32> {
    bytes.chunks(4).map(|chunk| i32::from_le_bytes(std::array::from_fn(|i| *chunk.get(i).unwrap_or(&0)))).collect()
}

fn utf16(text: &str) -> Vec<i32> {
    packed(&text.encode_utf16().flat_map(u16::to_le_bytes).collect::<Vec<_>>())
}

/// A WMF with no header in front. Its own header has the sizes wrong, as many do.
fn standard(records: &[(Meta, &[i32])]) -> Vec<u8> {
    let record = |(kind, fields): &(Meta, &[i32])| [&[3 + fields.len() as i32, 0, *kind as i32], *fields].concat();
    let body: Vec<_> = records.iter().flat_map(record).collect();
    words(&[&[1, 9, 0x300, 0, 0, 0, 0, 0, 0], &body[..], &[3, 0, 0]].concat())
}

/// A WMF 100 mm square, at ten units to the millimetre.
fn placeable(records: &[(Meta, &[i32])]) -> Vec<u8> {
    [words(&[0xcdd7, 0x9ac6, 0, 0, 0, 1000, 1000, 254, 0, 0, 0]), standard(records)].concat()
}

/// An EMF 100 mm square, for a device with ten pixels to the millimetre.
fn enhanced(records: &[(Emr, &[i32])]) -> Vec<u8> {
    let header = [0, 0, -1, -1, 0, 0, 10000, 10000, 0x464d_4520, 0x1_0000, 0, 0, 0, 0, 0, 0, 2000, 1000, 200, 100];
    let record =
        |(kind, fields): &(Emr, &[i32])| longs(&[&[*kind as i32, 8 + 4 * fields.len() as i32], *fields].concat());
    [&[(Emr::Header, &header[..])], records, &[(Emr::Eof, &[0, 16, 20])]].concat().iter().flat_map(record).collect()
}

/// As [`enhanced`], with a red brush and no pen.
fn in_red(records: &[(Emr, &[i32])]) -> Picture {
    let tools: [(Emr, &[i32]); 3] =
        [(Emr::CreateBrushIndirect, &[9, 0, RED, 0]), (Emr::SelectObject, &[9]), (Emr::SelectObject, &[NULL_PEN])];
    read(&enhanced(&[&tools, records].concat())).unwrap()
}

fn refusal(file: &[u8]) -> String {
    read(file).map(|picture| picture.shapes.len()).unwrap_err().to_string()
}

/// The area in which a colour is seen.
fn area_of(picture: &Picture, color: &str) -> f64 {
    let color: Color = color.parse().unwrap();
    let (paint, _) = picture.flatten(DEFAULT_TOLERANCE).unwrap();
    paint
        .regions()
        .iter()
        .filter(|region| region.color() == color)
        .flat_map(|region| &region.paths)
        .map(Path::area)
        .sum()
}

#[track_caller]
fn assert_area(picture: &Picture, color: &str, expected: f64) {
    let found = area_of(picture, color);
    assert!((found - expected).abs() <= 1e-4 * expected, "{color} covers {found}, not {expected}");
}

fn bounds(shape: &Shape) -> Rect {
    bounds_of(&shape.paths).unwrap()
}

#[track_caller]
fn assert_box(found: Rect, expected: [f64; 4]) {
    let sides = [found.x0, found.y0, found.x1, found.y1];
    assert!(sides.iter().zip(expected).all(|(a, b)| (a - b).abs() < 1e-4), "{sides:?} is not {expected:?}");
}

#[track_caller]
fn assert_noted(picture: &Picture, words: &str) {
    assert!(picture.notes.lines().iter().any(|line| line.contains(words)), "no {words:?} in {:?}", picture.notes);
}
