//! A DXF file's records, sorted into its header, tables, blocks, entities and objects.

use rustc_hash::FxHashMap;

use super::style::{Layer, LineType};
use super::tags::{Tag, Tags};
use super::view::Triple;
use crate::base::{Result, limits};

#[derive(Debug)]
pub struct Entity<'a> {
    /// In capitals.
    pub kind: String,
    pub tags: Tags<'a>,
    /// The vertices of a `POLYLINE`, or the attributes of an `INSERT`.
    pub followers: Vec<Tags<'a>>,
}

#[derive(Debug, Default)]
pub struct Block<'a> {
    pub base: Triple,
    /// Whether its content is in another file.
    pub is_external: bool,
    /// In the order in which they are drawn.
    pub entities: Vec<Entity<'a>>,
}

/// Names are listed in capitals.
#[derive(Debug, Default)]
pub struct Drawing<'a> {
    header: FxHashMap<String, Tags<'a>>,
    pub layers: FxHashMap<String, Layer>,
    pub line_types: FxHashMap<String, LineType>,
    pub blocks: FxHashMap<String, Block<'a>>,
    /// In the order in which they are drawn.
    pub entities: Vec<Entity<'a>>,
    /// Dictionaries, what they hold that we read, and block records, by their handles.
    objects: FxHashMap<u64, Tags<'a>>,
}

impl<'a> Drawing<'a> {
    pub fn of(tags: &'a [Tag<'a>]) -> Result<Self> {
        let mut drawing = Self::default();
        let (mut section, mut block) = (String::new(), String::new());
        let mut sort_handles = FxHashMap::default();
        limits::POINTS.check(Tags(tags).split(0).count())?;
        for tags in Tags(tags).split(0) {
            let kind = tags.name(0);
            match (section.as_str(), kind.as_str()) {
                (_, "SECTION") => {
                    section = tags.name(2);
                    drawing.header.extend(tags.split(9).map(|variable| (variable.name(9), variable)));
                }
                (_, "ENDSEC" | "ENDBLK" | "SEQEND") => {}
                ("TABLES", "LAYER") => _ = drawing.layers.insert(tags.name(2), Layer::of(tags)?),
                ("TABLES", "LTYPE") => _ = drawing.line_types.insert(tags.name(2), LineType::of(tags)?),
                ("BLOCKS", "BLOCK") => {
                    block = tags.name(2);
                    let empty = Block { base: tags.triple(10)?, is_external: tags.flag(70, 4)?, entities: Vec::new() };
                    drawing.blocks.insert(block.clone(), empty);
                }
                ("BLOCKS", _) => add(&mut drawing.blocks.entry(block.clone()).or_default().entities, kind, tags),
                ("ENTITIES", _) => add(&mut drawing.entities, kind, tags),
                ("OBJECTS", "SORTENTSTABLE") => {
                    sort_handles.extend(tags.split(331).filter_map(|pair| pair.handle(331).zip(pair.handle(5))));
                }
                ("OBJECTS", "DICTIONARY" | "SPATIAL_FILTER" | "XRECORD") | ("TABLES", "BLOCK_RECORD") => {
                    if let Some(handle) = tags.handle(5) {
                        drawing.objects.insert(handle, tags);
                    }
                }
                _ => {}
            }
        }
        sort_for_drawing(&mut drawing.entities, &sort_handles);
        for block in drawing.blocks.values_mut() {
            sort_for_drawing(&mut block.entities, &sort_handles);
        }
        Ok(drawing)
    }

    /// The number that a variable of the header has under this code.
    pub fn setting(&self, name: &str, code: i16) -> Option<f64> {
        self.header.get(name)?.number(code).ok()?
    }

    /// The object whose handle `owner` has under this code.
    pub fn object(&self, owner: Tags<'_>, code: i16) -> Option<Tags<'a>> {
        self.objects.get(&owner.handle(code)?).copied()
    }

    /// The object that some keys lead to, from the extension dictionary of `owner`.
    pub fn extension(&self, owner: Tags<'_>, keys: &[&str]) -> Option<Tags<'a>> {
        let mut found = self.object(owner, 360)?;
        for key in keys {
            let entry = found.split(3).find(|entry| entry.name(3) == *key)?;
            found = self.object(entry, 360).or_else(|| self.object(entry, 350))?;
        }
        Some(found)
    }
}

fn add<'a>(entities: &mut Vec<Entity<'a>>, kind: String, tags: Tags<'a>) {
    match entities.last_mut() {
        Some(last) if matches!((&*last.kind, &*kind), ("POLYLINE", "VERTEX") | ("INSERT", "ATTRIB")) => {
            last.followers.push(tags);
        }
        _ => entities.push(Entity { kind, tags, followers: Vec::new() }),
    }
}

/// If any of the entities has a sort handle, all are drawn by rising sort handle, for which an
/// entity's own handle stands in. Zero comes last.
fn sort_for_drawing(entities: &mut [Entity<'_>], sort_handles: &FxHashMap<u64, u64>) {
    let given = |entity: &Entity<'_>| sort_handles.get(&entity.tags.handle(5)?).copied();
    if !sort_handles.is_empty() && entities.iter().any(|entity| given(entity).is_some()) {
        entities.sort_by_cached_key(|entity| {
            given(entity).or(entity.tags.handle(5)).filter(|&handle| handle != 0).unwrap_or(u64::MAX)
        });
    }
}
