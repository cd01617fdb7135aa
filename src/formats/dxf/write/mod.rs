//! DXF out: polylines, circles and arcs in millimetres, on layers by name or by colour.

mod entities;
mod layers;
mod sections;

use std::fmt::{Display, Write};

use layers::Layers;
use rustc_hash::FxHashMap;

use super::palette;
use crate::base::{Result, limits};
use crate::formats::WriteOptions;
use crate::formats::cutting::{Cut, cuts};
use crate::formats::encoding::Decimals;
use crate::geometry::{Point, Rect, bounds_of};
use crate::picture::{Color, Notes, Picture};

/// Significant digits.
const DIGITS: u8 = 13;

// The choices for writing a DXF. A doc comment here would become the help of every subcommand.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, clap::Args)]
pub struct DxfOptions {
    /// What the layers of a DXF stand for
    #[arg(id = "dxf_layers", long = "dxf-layers", global = true, value_name = "HOW")]
    #[arg(value_enum, default_value_t, ignore_case = true)]
    pub layers: DxfLayers,
    /// The release of DXF that is written
    #[arg(id = "dxf_version", long = "dxf-version", global = true, value_name = "RELEASE")]
    #[arg(value_enum, default_value_t, ignore_case = true)]
    pub version: DxfVersion,
}

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, clap::ValueEnum)]
pub enum DxfLayers {
    /// Imported layers by name, and all else by colour.
    #[default]
    Auto,
    /// The drawing's layers.
    Name,
    /// A layer for each colour, named like COLOR_FF0000.
    #[value(alias = "colour")]
    Color,
}

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, clap::ValueEnum)]
pub enum DxfVersion {
    /// With true colours and line weights.
    #[default]
    #[value(alias = "2004")]
    R2004,
    /// For old machines: numbered colours, and no line weights.
    #[value(alias = "12")]
    R12,
}

pub fn write(picture: &Picture, options: &WriteOptions, notes: &mut Notes) -> Result<Vec<u8>> {
    let cuts = visible_and_hidden_cuts(picture, options)?;
    let layers = Layers::of(picture, &cuts, options.dxf, notes);
    let extent = bounds_of(cuts.iter().map(|cut| &cut.path)).unwrap_or_default();
    let mut writer = Writer {
        text: String::new(),
        version: options.dxf.version,
        handles: 0,
        extent,
        decimals: Decimals::for_size(extent.size().max_side(), DIGITS),
        numbers: FxHashMap::default(),
    };
    let model_space = writer.tables_and_blocks(&layers);
    writer.tags(&[(0, &"SECTION"), (2, &"ENTITIES")]);
    let mut points = 0;
    for (cut, layer) in cuts.iter().zip(layers.of_cuts()) {
        points += writer.entity(cut, &layer.name, model_space, options.tolerance, notes);
        limits::POINTS.check(points)?;
    }
    writer.tags(&[(0, &"ENDSEC")]);
    writer.objects();
    // The header comes last, since it says how many handles are used.
    let rest = std::mem::take(&mut writer.text);
    writer.header(rest.is_ascii());
    Ok((writer.text + &rest).into_bytes())
}

/// A hidden layer is written only under its own name, and shares no edge with another.
fn visible_and_hidden_cuts(picture: &Picture, options: &WriteOptions) -> Result<Vec<Cut>> {
    if picture.layers.iter().all(|layer| layer.visible) {
        return cuts(picture, options);
    }
    let visible = picture.shapes.iter().filter(|shape| picture.layer_of(shape).visible);
    let mut all = cuts(&Picture::new(visible.cloned().collect()), options)?;
    for (layer, shapes) in picture.by_layer() {
        if !layer.visible && options.dxf.layers.keeps_name_of(layer) {
            all.extend(cuts(&Picture::new(shapes.into_iter().cloned().collect()), options)?);
        }
    }
    Ok(all)
}

/// The number of an object in the file.
#[derive(Clone, Copy)]
struct Handle(usize);

impl Display for Handle {
    fn fmt(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        write!(f, "{:X}", self.0)
    }
}

struct Writer {
    text: String,
    version: DxfVersion,
    handles: usize,
    extent: Rect,
    decimals: Decimals,
    /// The nearest numbered colour to each that was used.
    numbers: FxHashMap<Color, u8>,
}

impl Writer {
    fn tags(&mut self, tags: &[(i16, &dyn Display)]) {
        for (code, value) in tags {
            // Writing to a string cannot fail.
            let _ = writeln!(self.text, "{code:>3}\n{value}");
        }
    }

    /// Tags that release 12 does not have.
    fn newer_tags(&mut self, tags: &[(i16, &dyn Display)]) {
        if self.version != DxfVersion::R12 {
            self.tags(tags);
        }
    }

    fn point(&mut self, code: i16, point: Point) {
        self.tags(&[(code, &self.decimals.spell(point.x)), (code + 10, &self.decimals.spell(point.y))]);
    }

    fn number_of(&mut self, color: Color) -> u8 {
        *self.numbers.entry(color).or_insert_with(|| palette::nearest(color))
    }

    /// A layer that is off has its number negated. Black is only the number 7, which a CAD program
    /// shows as white on a dark background: a true colour would overrule that.
    fn color(&mut self, color: Color, is_on: bool) {
        let number = i16::from(self.number_of(color));
        self.tags(&[(62, &if is_on { number } else { -number })]);
        if palette::pack(color) != 0 {
            self.newer_tags(&[(420, &palette::pack(color))]);
        }
    }

    fn next_handle(&mut self) -> Handle {
        self.handles += 1;
        Handle(self.handles)
    }

    /// Starts a record, and gives it the next handle.
    fn record(&mut self, kind: &str, owner: Handle, class: &str) -> Handle {
        let handle = self.next_handle();
        self.tags(&[(0, &kind)]);
        self.newer_tags(&[(if kind == "DIMSTYLE" { 105 } else { 5 }, &handle), (330, &owner), (100, &class)]);
        handle
    }
}
