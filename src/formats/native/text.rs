//! A layer's texts in a `.mapsketch` file: the words, and the outlines that they were shaped into.

use std::sync::Arc;

use indexmap::IndexSet;
use serde::{Deserialize, Serialize};

use super::segments::PathRecord;
use crate::base::{Error, Result, limits};
use crate::document::{PlanarMap, Text, Texts, Wording};
use crate::geometry::{Affine, Path, parse_path_data, write_path_data};
use crate::kernel::CurveId;
use crate::picture::{Color, Gradient, Paint};
use crate::text::{Along, Baseline, Block, Cluster, Lettering, Style};

#[derive(Serialize, Deserialize)]
pub struct TextRecord {
    words: String,
    style: Style,
    paint: Option<PaintRecord>,
    baseline: BaselineRecord,
    /// SVG path data in ems, each different one once.
    outlines: Vec<String>,
    lines: Vec<Vec<ClusterRecord>>,
}

#[derive(Serialize, Deserialize)]
#[serde(untagged)]
enum PaintRecord {
    Flat(Color),
    Gradient(Gradient),
}

#[derive(Serialize, Deserialize)]
#[serde(rename_all = "lowercase")]
enum BaselineRecord {
    Straight([f64; 6]),
    Curved { curve: PathRecord, follows: bool, share: f64, reversed: bool, lift: f64 },
}

#[derive(Serialize, Deserialize)]
struct ClusterRecord {
    bytes: [usize; 2],
    outline: usize,
    advance: f64,
    #[serde(default, skip_serializing_if = "std::ops::Not::not")]
    rtl: bool,
}

pub fn records(texts: &Texts, map: &PlanarMap) -> Vec<TextRecord> {
    texts.iter().map(|(_, text)| TextRecord::of(text, map)).collect()
}

pub fn texts(records: Vec<TextRecord>, map: &PlanarMap) -> Result<Texts> {
    let (mut texts, mut points) = (Texts::default(), 0);
    for (index, record) in records.into_iter().enumerate() {
        texts.push(record.into_text(map, &mut points).map_err(|error| error.at(format!("text {index}")))?);
    }
    Ok(texts)
}

/// The topmost curve of the map that has just this path.
fn curve_with(map: &PlanarMap, path: &Path) -> Option<CurveId> {
    let spans = map.links_in(path.bounds()?).flat_map(|link| map.spans(link));
    let curves: std::collections::BTreeSet<CurveId> = spans.map(|span| span.curve).collect();
    curves.into_iter().rev().find(|&curve| map.curve(curve) == path)
}

impl TextRecord {
    fn of(text: &Text, map: &PlanarMap) -> Self {
        let Wording { words, style, paint, baseline, curve } = text.wording().clone();
        let mut outlines = IndexSet::new();
        let mut cluster = |Cluster { bytes, is_right_to_left, lettering, .. }: &Cluster| ClusterRecord {
            bytes: [bytes.start, bytes.end],
            // A glyph has only lines, quadratics and cubics, so no tolerance comes into it.
            outline: outlines.insert_full(write_path_data(&lettering.paths, 1.0, |number| number.to_string())).0,
            advance: lettering.advance,
            rtl: *is_right_to_left,
        };
        let lines = text.block().lines.iter().map(|line| line.iter().map(&mut cluster).collect()).collect();
        let baseline = match baseline {
            Baseline::Straight(transform) => BaselineRecord::Straight(transform.as_coeffs()),
            Baseline::Curved(Along { path, share, is_reversed, lift }) => {
                let follows = curve.is_some_and(|curve| !map.curve_links(curve).is_empty());
                BaselineRecord::Curved { curve: PathRecord::of(&path), follows, share, reversed: is_reversed, lift }
            }
        };
        let paint = match paint {
            Paint::None => None,
            Paint::Flat(color) => Some(PaintRecord::Flat(color)),
            Paint::Gradient(gradient) => Some(PaintRecord::Gradient(Gradient::clone(&gradient))),
        };
        Self { words, style, paint, baseline, outlines: outlines.into_iter().collect(), lines }
    }

    /// `points` counts those of the layer's texts, since a few bytes can name an outline many times.
    fn into_text(self, map: &PlanarMap, points: &mut usize) -> Result<Text> {
        let Self { words, style, paint, baseline, outlines, lines } = self;
        limits::LETTERS.check(words.chars().count())?;
        if lines.len() != words.split('\n').count() {
            return Err(Error::new("its words and its outlines have different numbers of lines"));
        }
        let outlines: Vec<Vec<Path>> = outlines.iter().map(|data| parse_path_data(data)).collect::<Result<_>>()?;
        let mut block = Block::default();
        for (clusters, line) in lines.into_iter().zip(words.split('\n')) {
            let cluster = |ClusterRecord { bytes: [start, end], outline, advance, rtl }| {
                let found = outlines.get(outline).filter(|_| line.get(start..end).is_some());
                let paths =
                    found.ok_or_else(|| Error::new("a cluster names letters or an outline that the text lacks"))?;
                *points += paths.iter().map(|path| path.segments.len()).sum::<usize>();
                limits::EDITABLE_POINTS.check(*points).and(limits::check_coordinate(advance))?;
                let lettering = Lettering { paths: paths.clone(), advance };
                Ok(Cluster { bytes: start..end, is_right_to_left: rtl, is_missing: false, lettering })
            };
            block.lines.push(clusters.into_iter().map(cluster).collect::<Result<_>>()?);
        }
        let paint = match paint {
            None => Paint::None,
            Some(PaintRecord::Flat(color)) => color.into(),
            Some(PaintRecord::Gradient(gradient)) => gradient.check().map(|()| gradient)?.into(),
        };
        let (baseline, curve) = match baseline {
            BaselineRecord::Straight(numbers) => {
                numbers.into_iter().try_for_each(limits::check_coordinate)?;
                (Baseline::Straight(Affine::new(numbers)), None)
            }
            BaselineRecord::Curved { curve, follows, share, reversed, lift } => {
                let path = curve.into_path()?;
                if path.segments.is_empty() || !(0.0..=1.0).contains(&share) {
                    return Err(Error::new("its baseline needs a curve with a segment, and a share from 0 to 1"));
                }
                limits::check_coordinate(lift)?;
                let curve = if follows { curve_with(map, &path) } else { None };
                (Baseline::Curved(Along { path, share, is_reversed: reversed, lift }), curve)
            }
        };
        Text::with_block(Wording { words, style, paint, baseline, curve }, Arc::new(block))
    }
}
