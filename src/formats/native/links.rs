//! Links and their spans in a `.mapsketch` file.

use serde::{Deserialize, Serialize};

use super::tables::{PaintRecord, TableReader, TableWriter, check_parameters, each, named};
use crate::base::{Error, Result};
use crate::document::map::DormantPaint;
use crate::document::{LinkData, Span};
use crate::geometry::Path;
use crate::kernel::CurveId;
use crate::picture::Color;

#[derive(Serialize, Deserialize)]
pub struct LinkRecord {
    ends: [usize; 2],
    #[serde(default, skip_serializing_if = "is_bare")]
    paint: [PaintRecord; 2],
    spans: Vec<SpanRecord>,
}

#[derive(Serialize, Deserialize)]
struct SpanRecord {
    curve: usize,
    segment: u32,
    t: [f64; 2],
    #[serde(default, skip_serializing_if = "Option::is_none")]
    ink: Option<usize>,
    /// Version 1 only. A wholly clear colour is "no paint" lying dormant.
    #[serde(default, skip_serializing)]
    dormant: [Option<Color>; 2],
}

fn is_bare(sides: &[PaintRecord; 2]) -> bool {
    *sides == [None; 2]
}

impl LinkRecord {
    pub fn of(link: &LinkData, tables: &mut TableWriter) -> Self {
        let (ends, paint) =
            (link.ends.map(|end| tables.point(end)), link.sides.each_ref().map(|side| tables.paint(side)));
        let span = |span: &Span| SpanRecord {
            curve: span.curve.index(),
            segment: span.segment,
            t: [span.t0, span.t1],
            ink: span.tag.as_ref().map(|ink| tables.ink(ink)),
            dormant: [None; 2],
        };
        Self { ends, paint, spans: link.spans.iter().map(span).collect() }
    }

    /// The dormant paint that version 1 kept on the spans, each with its curve.
    pub fn dormant_paint(&self) -> impl Iterator<Item = (CurveId, DormantPaint)> + '_ {
        self.spans.iter().flat_map(|&SpanRecord { curve, segment, t: [t0, t1], dormant, .. }| {
            let sides = dormant.into_iter().zip([t0 < t1, t0 >= t1]);
            sides.filter_map(move |(color, is_left)| {
                let paint = color?.into();
                Some((CurveId::at(curve), DormantPaint { is_left, segment, t0: t0.min(t1), t1: t0.max(t1), paint }))
            })
        })
    }

    /// The segments are checked only if the link `is_present`. Those of a departure's links may be on other paths.
    pub fn into_data(self, tables: &TableReader, curves: &[Path], is_present: bool) -> Result<LinkData> {
        if self.spans.is_empty() {
            return Err(Error::new("it has no span"));
        }
        let ends = [tables.point(self.ends[0])?, tables.point(self.ends[1])?];
        let spans = each("span", self.spans, |SpanRecord { curve, segment, t: [t0, t1], ink, .. }| {
            let path = named("curve", curves, curve)?;
            if is_present {
                named("segment", &path.segments, segment as usize)?;
            }
            check_parameters([t0, t1])?;
            Ok(Span { curve: CurveId::at(curve), segment, t0, t1, tag: ink.map(|ink| tables.ink(ink)).transpose()? })
        })?;
        let sides = [tables.paint(self.paint[0])?, tables.paint(self.paint[1])?];
        Ok(LinkData { ends, spans: spans.into_iter().collect(), sides })
    }
}
