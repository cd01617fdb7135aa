//! The `.mapsketch` format, which docs/file-format.md specifies.
//!
//! The records here are the format's own. Only inks and colours are spelled by their types in `picture`.

mod guides;
mod links;
mod map;
mod notes;
mod segments;
mod tables;
mod text;

use std::sync::Arc;

use base64::Engine;
use base64::engine::general_purpose::STANDARD as BASE64;
use serde::{Deserialize, Serialize};
use serde_json::value::RawValue;

use crate::base::{Error, Result, limits};
use crate::compose::Composition;
use crate::document::{Backdrop, Document, Header, Layer, LengthUnit, Measure, Settings, check_box};
use crate::geometry::Rect;
use crate::picture::Color;
use crate::toolpath::MakeSettings;
use map::MapRecord;
use text::TextRecord;

const FORMAT: &str = "mapsketch";
const VERSION: u64 = 2;
/// A wider weld would swallow what is drawn.
const WIDEST_TOLERANCE: f64 = 1000.0;

/// All that every version is sure to have.
#[derive(Deserialize)]
struct Stamp<'a> {
    format: String,
    #[serde(borrow)]
    version: Option<&'a RawValue>,
}

#[derive(Serialize, Deserialize)]
struct FileRecord {
    format: String,
    version: u64,
    tolerance: f64,
    #[serde(default, skip_serializing_if = "Option::is_none")]
    page: Option<[f64; 4]>,
    #[serde(default, skip_serializing_if = "Option::is_none")]
    backdrop: Option<BackdropRecord>,
    #[serde(default, skip_serializing_if = "Vec::is_empty")]
    swatches: Vec<Color>,
    #[serde(default, skip_serializing_if = "Option::is_none")]
    scale: Option<f64>,
    #[serde(default, skip_serializing_if = "Option::is_none")]
    unit: Option<LengthUnit>,
    #[serde(default, skip_serializing_if = "Vec::is_empty")]
    guides: Vec<guides::GuideRecord>,
    #[serde(default, skip_serializing_if = "Option::is_none")]
    make: Option<Arc<MakeSettings>>,
    current_layer: usize,
    layers: Vec<LayerRecord>,
}

#[derive(Serialize, Deserialize)]
struct BackdropRecord {
    place: [f64; 4],
    opacity: f64,
    image: String,
}

#[derive(Serialize, Deserialize)]
struct LayerRecord {
    name: String,
    visible: bool,
    locked: bool,
    #[serde(default, skip_serializing_if = "std::ops::Not::not")]
    imported: bool,
    #[serde(default, skip_serializing_if = "Option::is_none")]
    composition: Option<String>,
    #[serde(default, skip_serializing_if = "Option::is_none")]
    opacity: Option<f64>,
    map: MapRecord,
    #[serde(default, skip_serializing_if = "Vec::is_empty")]
    texts: Vec<TextRecord>,
}

/// Whether JSON text says that it is a drawing of ours, even if it is damaged further on.
pub fn recognises(text: &str) -> bool {
    let opening: String = text.chars().filter(|c| !c.is_whitespace()).take(24).collect();
    opening.starts_with(r#"{"format":"mapsketch""#)
        || (text.contains(r#""mapsketch""#)
            && serde_json::from_str::<Stamp<'_>>(text).is_ok_and(|stamp| stamp.format == FORMAT))
}

pub fn read(text: &str) -> Result<Document> {
    let damaged = |error: serde_json::Error| match error.is_eof() {
        true => Error::new(format!("the drawing is cut short at line {}, column {}", error.line(), error.column())),
        false => Error::new(format!("the drawing is damaged: {error}")),
    };
    limits::SAVED_ARRAYS.check(text.bytes().filter(|&byte| byte == b'[').count())?;
    let version = serde_json::from_str::<Stamp<'_>>(text).map_err(damaged)?.version;
    match version.and_then(|number| number.get().parse().ok()) {
        Some(1..=VERSION) => serde_json::from_str::<FileRecord>(text).map_err(damaged)?.into_document(),
        Some(newer) if newer > VERSION => Err(Error::new(format!(
            "the drawing has format version {newer}, and this mapsketch reads up to version {VERSION}: use a newer one"
        ))),
        _ => Err(Error::new("the drawing's format version is missing, or is not a whole number from 1 up")),
    }
}

/// Equal documents give equal bytes, whatever edits made them.
pub fn write(document: &Document) -> Vec<u8> {
    let corners = |area: Rect| [area.x0, area.y0, area.x1, area.y1];
    let Settings { page, tolerance, backdrop, swatches, measure, guides, make } = document.settings();
    let layer = |Layer { header, map, .. }: &Layer| LayerRecord {
        name: header.name.clone(),
        visible: header.visible,
        locked: header.locked,
        imported: header.is_imported,
        composition: header.composition.as_ref().map(|composition| composition.to_source()),
        opacity: Some(header.opacity).filter(|&opacity| opacity < 1.0),
        map: MapRecord::of(map),
        texts: text::records(&header.texts, map),
    };
    let record = FileRecord {
        format: FORMAT.into(),
        version: VERSION,
        tolerance: *tolerance,
        page: page.map(corners),
        backdrop: backdrop.as_ref().map(|Backdrop { bytes, place, opacity }| BackdropRecord {
            place: corners(*place),
            opacity: *opacity,
            image: BASE64.encode(bytes),
        }),
        swatches: swatches.clone(),
        scale: Some(measure.scale).filter(|&scale| scale != 1.0),
        unit: measure.unit,
        guides: guides::records(guides),
        make: Some(make.clone()).filter(|make| **make != MakeSettings::default()),
        current_layer: document.current(),
        layers: document.layers().iter().map(layer).collect(),
    };
    let mut bytes = serde_json::to_vec(&record).expect("the records have only string keys");
    bytes.push(b'\n');
    bytes
}

fn rectangle([x0, y0, x1, y1]: [f64; 4], what: &str) -> Result<Rect> {
    let area = Rect::new(x0, y0, x1, y1);
    check_box(area, what).map(|()| area)
}

impl FileRecord {
    fn into_document(self) -> Result<Document> {
        if !(0.0..=WIDEST_TOLERANCE).contains(&self.tolerance) {
            return Err(Error::new(format!(
                "the tolerance must be from 0 to {WIDEST_TOLERANCE}, not {}",
                self.tolerance
            )));
        }
        let backdrop = |BackdropRecord { place, opacity, image }| {
            let bytes = BASE64.decode(image).map_err(|error| Error::new(error).at("the picture to trace over"))?;
            Ok(Backdrop {
                bytes: bytes.into(),
                place: rectangle(place, "a picture")?,
                opacity: opacity.clamp(0.0, 1.0),
            })
        };
        let settings = Settings {
            page: self.page.map(|page| rectangle(page, "a page")).transpose()?,
            tolerance: self.tolerance,
            swatches: self.swatches,
            make: self.make.unwrap_or_default(),
            measure: Measure { scale: self.scale.unwrap_or(1.0), unit: self.unit }.check()?,
            guides: guides::read(&self.guides)?,
            backdrop: self.backdrop.map(backdrop).transpose()?,
        };
        let layer = |(index, record): (usize, LayerRecord)| {
            record.into_layer(self.version).map_err(|error| error.at(format!("layer {}", index + 1)))
        };
        let mut document =
            Document::new(self.layers.into_iter().enumerate().map(layer).collect::<Result<_>>()?, settings);
        document.set_current(self.current_layer);
        Ok(document)
    }
}

impl LayerRecord {
    fn into_layer(self, version: u64) -> Result<Layer> {
        let Self { name, visible, locked, imported, composition, opacity, map, texts } = self;
        let composition = composition.map(|source| Composition::parse(&source).map(Arc::new)).transpose()?;
        let (map, opacity) = (map.into_map(version)?, opacity.unwrap_or(1.0).clamp(0.0, 1.0));
        let texts = text::texts(texts, &map)?;
        Ok(Layer::with_header(
            Header { name, visible, locked, is_imported: imported, composition, opacity, texts },
            map,
        ))
    }
}
