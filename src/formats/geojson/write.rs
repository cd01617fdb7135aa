//! GeoJSON out: one feature a line, with numbers that read back exactly.

use std::iter::once;
use std::sync::Arc;

use rayon::prelude::*;
use serde_json::json;

use crate::base::Result;
use crate::formats::pipeline::export::check_chords;
use crate::geometry::{Path, Point};
use crate::picture::{Color, Ink, Pen, Picture, polygons};

/// About as many points as are worth a task of their own.
const BATCH: usize = 4096;
/// So many batches are spelled at once. Fresh memory is slow to touch, and theirs serves again.
const WAVE: usize = 16;
/// The most that a position takes: two numbers of 24 bytes, brackets and commas.
const POSITION_BYTES: usize = 52;

/// A polygon's rings, or one line.
struct Feature {
    /// The members of the `properties` object.
    properties: Arc<str>,
    is_polygon: bool,
    lines: Vec<Vec<Point>>,
}

/// A Polygon for each painted region, and a LineString for each run of ink.
pub fn write(picture: &Picture, tolerance: f64) -> Result<Vec<u8>> {
    check_chords(picture.paths(), tolerance)?;
    let mut features = Vec::new();
    for (header, shapes) in picture.by_layer() {
        let layer = if picture.layers.len() > 1 { format!(",\"layer\":{}", json!(header.name)) } else { String::new() };
        let regions: Vec<_> = shapes.iter().copied().filter(|shape| shape.fill.is_some()).collect();
        for polygons in polygons(&regions, header.soundness, tolerance)?.chunk_by_mut(|a, b| a.0 == b.0) {
            let properties: Arc<str> = (fill_property(polygons[0].0) + &layer).into();
            features.extend(polygons.iter_mut().map(|(_, rings)| Feature {
                properties: properties.clone(),
                is_polygon: true,
                lines: std::mem::take(rings),
            }));
        }
        for shape in shapes {
            let Some(ink) = &shape.ink else { continue };
            features.extend(shape.paths.iter().map(|path| Feature {
                properties: (ink_properties(ink) + &layer).into(),
                is_polygon: false,
                lines: vec![path.flatten(tolerance)],
            }));
        }
    }
    Ok(collection(&features))
}

/// One Polygon that holds all the rings, as they are directed.
pub fn write_raw(rings: &[Path], tolerance: f64) -> Result<Vec<u8>> {
    check_chords(rings, tolerance)?;
    let lines = rings.iter().map(|ring| ring.clone().into_closed().flatten(tolerance)).collect();
    let polygon = Feature { properties: fill_property(Color::BLACK).into(), is_polygon: true, lines };
    Ok(collection((!rings.is_empty()).then_some(polygon).as_slice()))
}

fn fill_property(color: Color) -> String {
    format!("\"fill\":\"{color}\"")
}

fn ink_properties(Ink { color, pen }: &Ink) -> String {
    let usual = Pen::default();
    let optional = [
        (pen.join != usual.join, "linejoin", json!(pen.join.name())),
        (pen.cap != usual.cap, "linecap", json!(pen.cap.name())),
        (pen.miter_limit != usual.miter_limit, "miterlimit", json!(pen.miter_limit)),
        (pen.dashes != usual.dashes, "dasharray", json!(pen.dashes)),
        (pen.dash_offset != usual.dash_offset, "dashoffset", json!(pen.dash_offset)),
    ];
    let rest = optional.iter().filter(|entry| entry.0).map(|(_, name, value)| format!(",\"stroke-{name}\":{value}"));
    format!("\"stroke\":\"{color}\",\"stroke-width\":{}{}", json!(pen.width), rest.collect::<String>())
}

/// A stretch of the file: some punctuation, and then some positions.
struct FeatureRun<'a> {
    text: [&'a str; 3],
    points: &'a [Point],
}

impl Feature {
    fn stretches(&self, is_first: bool) -> impl Iterator<Item = FeatureRun<'_>> {
        let (open, close) = match self.is_polygon {
            true => (r#"},"geometry":{"type":"Polygon","coordinates":[["#, "]]}}"),
            false => (r#"},"geometry":{"type":"LineString","coordinates":["#, "]}}"),
        };
        let start = &",\n{\"type\":\"Feature\",\"properties\":{"[usize::from(is_first)..];
        let lines = self.lines.iter().enumerate().flat_map(|(index, line)| {
            let mut before = if index == 0 { "" } else { "],[" };
            line.chunks(BATCH)
                .map(move |points| FeatureRun { text: [std::mem::replace(&mut before, ","), "", ""], points })
        });
        let (head, tail) = ([start, &*self.properties, open], [close, "", ""]);
        once(FeatureRun { text: head, points: &[] }).chain(lines).chain(once(FeatureRun { text: tail, points: &[] }))
    }
}

/// Spelling the numbers is most of the work, so all cores share it, a few batches at a time.
fn collection(features: &[Feature]) -> Vec<u8> {
    let mut stretches = features.iter().enumerate().flat_map(|(index, feature)| feature.stretches(index == 0));
    let mut batch = || {
        let (mut batch, mut load) = (Vec::new(), 0);
        while load < BATCH
            && let Some(stretch) = stretches.next()
        {
            load += stretch.points.len() + 1;
            batch.push(stretch);
        }
        (load > 0).then_some(batch)
    };
    let mut out = br#"{"type":"FeatureCollection","features":["#.to_vec();
    let mut spelled: Vec<Vec<u8>> = Vec::new();
    loop {
        let wave: Vec<_> = std::iter::from_fn(&mut batch).take(WAVE).collect();
        let append = || spelled.iter().for_each(|text| out.extend_from_slice(text));
        ((), spelled) = rayon::join(append, || wave.par_iter().map(|batch| spell(batch)).collect());
        if wave.is_empty() {
            out.extend_from_slice(b"\n]}\n");
            return out;
        }
    }
}

fn spell(stretches: &[FeatureRun<'_>]) -> Vec<u8> {
    let mut out = Vec::with_capacity(stretches.iter().map(|stretch| (stretch.points.len() + 1) * POSITION_BYTES).sum());
    let mut digits = zmij::Buffer::new();
    for FeatureRun { text, points } in stretches {
        text.iter().for_each(|piece| out.extend_from_slice(piece.as_bytes()));
        for (index, point) in points.iter().enumerate() {
            out.extend_from_slice(if index == 0 { b"[" } else { b",[" });
            for (value, after) in [(point.x, b','), (point.y, b']')] {
                let number = digits.format(value + 0.0).as_bytes();
                out.extend_from_slice(number.strip_suffix(b".0").unwrap_or(number));
                out.push(after);
            }
        }
    }
    out
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::formats::geojson::read;
    use crate::picture::FillRule;

    #[test]
    fn raw_rings_of_any_length_read_back_bit_for_bit() {
        let mut random = fastrand::Rng::with_seed(5);
        let mut ring = |count: usize| {
            Path::polygon(&(0..count).map(|_| Point::new(random.f64() * 1e3, -random.f64() * 1e-7)).collect::<Vec<_>>())
        };
        for rings in [vec![ring(3), ring(9 * BATCH), ring(BATCH - 1), ring(4)], Vec::new()] {
            let text = String::from_utf8(write_raw(&rings, 0.1).unwrap()).unwrap();
            let shapes = read(&text, FillRule::NonZero).unwrap().0.shapes;
            assert!(shapes.into_iter().flat_map(|shape| shape.paths).eq(rings));
        }
    }
}
