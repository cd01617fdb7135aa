//! How an entity looks: what it has of its own, and what it takes from its layer or its block.

use super::drawing::Drawing;
use super::tags::Tags;
use super::{HAS_ALPHA, palette};
use crate::base::{Result, limits};
use crate::picture::Color;

const COLOR_BY_BLOCK: i64 = 0;
const COLOR_BY_LAYER: i64 = 256;
const WEIGHT_BY_BLOCK: i64 = -2;
const WEIGHT_BY_LAYER: i64 = -1;
const ALPHA_BY_BLOCK: i64 = 0x0100_0000;

/// An entry of the layer table.
#[derive(Debug)]
pub struct Layer {
    /// As it is spelled.
    pub name: String,
    is_frozen: bool,
    is_off: bool,
    line_type: String,
    color: Color,
    /// In millimetres.
    weight: f64,
}

impl Layer {
    pub fn of(tags: Tags<'_>) -> Result<Self> {
        let transparency = tags.extended("ACCMTRANSPARENCY").integer_or(1071, 0)?;
        let color = own_color(tags, 62, 420)?.unwrap_or(Color::BLACK);
        Ok(Self {
            name: tags.spelled_name(2),
            is_frozen: tags.flag(70, 1)?,
            // A layer that is off has its colour's number negated.
            is_off: tags.integer_or(62, 7)? < 0,
            line_type: tags.name(6),
            color: Color { a: alpha_in(transparency).unwrap_or(255), ..color },
            weight: tags.number_or(370, 0.0)? / 100.0,
        })
    }

    pub fn is_visible(&self) -> bool {
        !self.is_frozen && !self.is_off
    }
}

/// An entry of the line type table.
#[derive(Debug)]
pub struct LineType {
    /// Gaps are negative, and dots are zero.
    elements: Vec<f64>,
    /// Whether it has shapes or letters among its dashes.
    pub has_symbols: bool,
}

impl LineType {
    pub fn of(tags: Tags<'_>) -> Result<Self> {
        let mut elements = tags.numbers(49)?;
        elements.truncate(limits::DASH_PATTERN.most - 2);
        Ok(Self { elements, has_symbols: tags.numbers(74)?.iter().any(|&kind| kind != 0.0) })
    }

    /// Lengths on and off in turn, and how far into them a line starts. `None` if there is no gap.
    pub fn dashes(&self, scale: f64) -> Option<(Vec<f64>, f64)> {
        let first_mark = self.elements.iter().position(|&element| element >= 0.0)?;
        let (gaps_before, rest) = self.elements.split_at(first_mark);
        let mut dashes = Vec::new();
        for run in [rest, gaps_before].concat().chunk_by(|a, b| (*a < 0.0) == (*b < 0.0)) {
            dashes.push(scale * run.iter().sum::<f64>().abs());
        }
        if dashes.len() == 1 {
            return None;
        }
        // A pattern that ends in a dash runs straight into its first one.
        dashes.resize(dashes.len().next_multiple_of(2), 0.0);
        let (period, lead) = (dashes.iter().sum::<f64>(), scale * gaps_before.iter().sum::<f64>());
        (period > 0.0).then(|| (dashes, lead.rem_euclid(period)))
    }
}

/// The look of an entity, which is also what the entities of a block inherit from its insert.
#[derive(Clone, Debug)]
pub struct Style {
    /// As the entity spells it. Empty if it names none.
    pub layer: String,
    /// Whether it lies in an insert on a frozen layer, which hides it whatever its own layer is.
    is_in_frozen_insert: bool,
    pub color: Color,
    /// In millimetres; zero for a hairline.
    pub weight: f64,
    /// In capitals.
    pub line_type: String,
}

impl Style {
    /// What an entity outside any block inherits.
    pub const TOP: Self = Self {
        layer: String::new(),
        is_in_frozen_insert: false,
        color: Color::BLACK,
        weight: 0.0,
        line_type: String::new(),
    };

    pub fn of(tags: Tags<'_>, outer: &Self, drawing: &Drawing<'_>) -> Result<Self> {
        // What is on layer 0 of a block is on the layer of its insert.
        let own_name = tags.spelled_name(8);
        let follows_insert = own_name.is_empty() || (own_name == "0" && !outer.layer.is_empty());
        let name = if follows_insert { outer.layer.clone() } else { own_name };
        let layer = drawing.layers.get(&if name.is_empty() { "0".into() } else { name.to_uppercase() });
        let layer_color = layer.map_or(Color::BLACK, |layer| layer.color);
        let color = match own_color(tags, 62, 420)? {
            Some(own) => own,
            None if tags.integer_or(62, COLOR_BY_LAYER)? == COLOR_BY_BLOCK => outer.color,
            None => layer_color,
        };
        let alpha = match tags.integer_or(440, 0)? {
            ALPHA_BY_BLOCK => outer.color.a,
            transparency => alpha_in(transparency).unwrap_or(layer_color.a),
        };
        let weight = match tags.integer_or(370, WEIGHT_BY_LAYER)? {
            WEIGHT_BY_LAYER => layer.map_or(0.0, |layer| layer.weight),
            WEIGHT_BY_BLOCK => outer.weight,
            hundredths => hundredths as f64 / 100.0,
        };
        let line_type = match tags.name(6).as_str() {
            "" | "BYLAYER" => layer.map(|layer| layer.line_type.clone()).unwrap_or_default(),
            "BYBLOCK" => outer.line_type.clone(),
            own => own.to_owned(),
        };
        Ok(Self {
            // Thawing the insert's layer must bring back all that freezing it hid.
            layer: if outer.is_in_frozen_insert { outer.layer.clone() } else { name },
            is_in_frozen_insert: outer.is_in_frozen_insert || layer.is_some_and(|layer| layer.is_frozen),
            color: Color { a: alpha, ..color },
            weight: weight.max(0.0),
            line_type,
        })
    }
}

/// The colour under the code of a true colour, or else under that of a numbered one.
pub fn own_color(tags: Tags<'_>, numbered: i16, true_color: i16) -> Result<Option<Color>> {
    if let Some(value) = tags.number(true_color)? {
        return Ok(Some(palette::unpack(value as i64 as u32)));
    }
    let number = u8::try_from(tags.integer_or(numbered, COLOR_BY_LAYER)?.unsigned_abs()).ok();
    Ok(number.filter(|&number| number != 0).map(palette::color))
}

/// The opacity in a transparency value, if it holds one. Nothing is wholly clear.
fn alpha_in(transparency: i64) -> Option<u8> {
    (transparency & HAS_ALPHA != 0).then_some((transparency as u8).max(1))
}
