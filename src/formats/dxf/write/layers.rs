//! The layers of a DXF that is written, and their names.

use std::fmt::Write;

use indexmap::IndexMap;

use super::{DxfLayers, DxfOptions, DxfVersion};
use crate::base::typed;
use crate::formats::cutting::Cut;
use crate::picture::{Color, Layer, Notes, Picture};

/// What CAD programs refuse in a name, besides control characters.
const FORBIDDEN: &str = "<>/\\\":;?*|,=`";
/// In letters, leaving room for a number that tells two names apart.
const LONGEST_NAME: usize = 240;

pub struct Entry {
    pub name: String,
    /// That of its first entity.
    pub color: Color,
    pub is_on: bool,
}

pub struct Layers {
    /// By their names in capitals, since DXF does not tell the two cases apart.
    entries: IndexMap<String, Entry>,
    /// For each cut, an index into the entries.
    places: Vec<usize>,
}

impl DxfLayers {
    pub(super) fn keeps_name_of(self, layer: &Layer) -> bool {
        !layer.name.trim().is_empty() && (self == Self::Name || (self == Self::Auto && layer.is_imported))
    }
}

impl Layers {
    pub fn of(picture: &Picture, cuts: &[Cut], options: DxfOptions, notes: &mut Notes) -> Self {
        let mut layers = Self { entries: IndexMap::new(), places: Vec::with_capacity(cuts.len()) };
        let mut named: Vec<Option<usize>> = vec![None; picture.layers.len()];
        for cut in cuts {
            let place = match picture.layers.get(cut.layer).filter(|layer| options.layers.keeps_name_of(layer)) {
                Some(layer) => {
                    *named[cut.layer].get_or_insert_with(|| layers.add_named(layer, cut.color, options.version, notes))
                }
                None => layers.add(cut.color.to_string().to_uppercase().replace('#', "COLOR_"), cut.color, true),
            };
            layers.places.push(place);
        }
        layers.add("0".into(), Color::BLACK, true);
        layers
    }

    pub fn entries(&self) -> impl Iterator<Item = &Entry> {
        self.entries.values()
    }

    pub fn of_cuts(&self) -> impl Iterator<Item = &Entry> {
        self.places.iter().map(|&place| &self.entries[place])
    }

    /// The index of the layer of this name, which is added if it is new.
    fn add(&mut self, name: String, color: Color, is_on: bool) -> usize {
        let entry = self.entries.entry(name.to_uppercase());
        let index = entry.index();
        entry.or_insert(Entry { name, color, is_on });
        index
    }

    /// Layers of one name become one, unless just one of them is hidden.
    fn add_named(&mut self, layer: &Layer, color: Color, version: DxfVersion, notes: &mut Notes) -> usize {
        let allowed = |letter: char| if letter.is_control() || FORBIDDEN.contains(letter) { '_' } else { letter };
        let stem: String = layer.name.trim().chars().take(LONGEST_NAME).map(allowed).collect();
        let spelled = |name: &str| if version == DxfVersion::R12 { escaped(name) } else { name.to_owned() };
        let is_taken = |name: &str| {
            self.entries.get(&spelled(name).to_uppercase()).is_some_and(|entry| entry.is_on != layer.visible)
        };
        let mut name = stem.clone();
        for number in 2.. {
            if !is_taken(&name) {
                break;
            }
            name = format!("{stem} {number}");
        }
        if name != layer.name {
            notes.add(format!("layer {} written as {}", typed::quoted(&layer.name), typed::quoted(&name)));
        }
        self.add(spelled(&name), color, layer.visible)
    }
}

/// A name in ASCII, with a code for each other letter.
fn escaped(name: &str) -> String {
    let mut ascii = String::new();
    for letter in name.chars() {
        match u32::from(letter) {
            ..0x80 => ascii.push(letter),
            // Writing to a string cannot fail.
            code @ ..0x1_0000 => _ = write!(ascii, "\\U+{code:04X}"),
            _ => ascii.push('_'),
        }
    }
    ascii
}
