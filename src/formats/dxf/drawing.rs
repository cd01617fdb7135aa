//! A DXF file's records, sorted into its unit, layers, blocks and entities.

use rustc_hash::FxHashMap;

use super::palette;
use super::tags::{Tag, Tags};
use crate::base::{Result, limits};
use crate::geometry::Point;
use crate::picture::Color;

/// The millimetres in each unit that `$INSUNITS` can name. A drawing with no unit is in millimetres.
const UNITS: [f64; 18] = [
    1.0,
    25.4,
    304.8,
    1_609_344.0,
    1.0,
    10.0,
    1e3,
    1e6,
    25.4e-6,
    25.4e-3,
    914.4,
    1e-7,
    1e-6,
    1e-3,
    1e2,
    1e4,
    1e5,
    1e12,
];
/// The number of the US survey foot, and its millimetres.
const SURVEY_FOOT: (usize, f64) = (21, 1_200_000.0 / 3937.0);

#[derive(Debug)]
pub struct Entity<'a> {
    /// In capitals.
    pub kind: String,
    pub tags: Tags<'a>,
    /// The records that follow a `POLYLINE`.
    pub vertices: Vec<Tags<'a>>,
}

/// What a layer gives to the entities on it.
#[derive(Clone, Copy, Debug, Default)]
pub struct Layer {
    pub is_frozen: bool,
    pub is_off: bool,
    pub is_dashed: bool,
    pub color: Option<Color>,
    /// In millimetres.
    pub weight: f64,
}

impl Layer {
    fn of(tags: Tags<'_>) -> Result<Self> {
        Ok(Self {
            is_frozen: tags.flag(70, 1)?,
            is_off: tags.integer_or(62, 7)? < 0,
            is_dashed: is_dashed(tags).unwrap_or(false),
            color: own_color(tags)?,
            weight: tags.number_or(370, 0.0)? / 100.0,
        })
    }
}

/// Whether an entity's or a layer's line type has gaps; `None` if it has none of its own.
pub fn is_dashed(tags: Tags<'_>) -> Option<bool> {
    match tags.name(6).as_str() {
        "" | "BYLAYER" => None,
        name => Some(!matches!(name, "BYBLOCK" | "CONTINUOUS")),
    }
}

/// The colour that an entity or a layer has of its own. A layer that is off has its number negated.
pub fn own_color(tags: Tags<'_>) -> Result<Option<Color>> {
    let numbered = u8::try_from(tags.integer_or(62, 256)?.abs()).ok().map(palette::color);
    Ok(tags.number(420)?.map(|value| palette::unpack(value as i64 as u32)).or(numbered))
}

#[derive(Debug, Default)]
pub struct Block<'a> {
    pub base: Point,
    /// Whether its content is in another file.
    pub is_external: bool,
    pub entities: Vec<Entity<'a>>,
}

/// Layers and blocks are listed by their names in capitals.
#[derive(Debug)]
pub struct Drawing<'a> {
    /// In millimetres; `None` if it is not one that we know.
    pub unit: Option<f64>,
    pub layers: FxHashMap<String, Layer>,
    pub blocks: FxHashMap<String, Block<'a>>,
    pub entities: Vec<Entity<'a>>,
}

impl<'a> Drawing<'a> {
    pub fn of(tags: &'a [Tag<'a>]) -> Result<Self> {
        let mut drawing =
            Self { unit: Some(1.0), layers: FxHashMap::default(), blocks: FxHashMap::default(), entities: Vec::new() };
        let (mut section, mut block) = (String::new(), String::new());
        limits::POINTS.check(Tags(tags).split(0).count())?;
        for tags in Tags(tags).split(0) {
            let kind = tags.name(0);
            match (section.as_str(), kind.as_str()) {
                (_, "SECTION") => {
                    section = tags.name(2);
                    if let Some(variable) = tags.split(9).find(|variable| variable.name(9) == "$INSUNITS") {
                        let number = variable.integer_or(70, 0)? as usize;
                        drawing.unit =
                            UNITS.get(number).copied().or((number == SURVEY_FOOT.0).then_some(SURVEY_FOOT.1));
                    }
                }
                (_, "ENDSEC" | "ENDBLK" | "SEQEND") => {}
                ("TABLES", "LAYER") => _ = drawing.layers.insert(tags.name(2), Layer::of(tags)?),
                ("BLOCKS", "BLOCK") => {
                    block = tags.name(2);
                    let empty = Block { base: tags.point(10)?, is_external: tags.flag(70, 4)?, entities: Vec::new() };
                    drawing.blocks.insert(block.clone(), empty);
                }
                ("BLOCKS", _) => add(&mut drawing.blocks.entry(block.clone()).or_default().entities, kind, tags),
                ("ENTITIES", _) => add(&mut drawing.entities, kind, tags),
                _ => {}
            }
        }
        Ok(drawing)
    }
}

fn add<'a>(entities: &mut Vec<Entity<'a>>, kind: String, tags: Tags<'a>) {
    match entities.last_mut() {
        Some(last) if kind == "VERTEX" && last.kind == "POLYLINE" => last.vertices.push(tags),
        _ => entities.push(Entity { kind, tags, vertices: Vec::new() }),
    }
}
