//! The fonts on this machine, and which of them stand in for those that are not.

use std::collections::{BTreeSet, HashMap};
use std::sync::{Arc, LazyLock, Mutex, OnceLock, PoisonError};

use skrifa::raw::TableProvider;
use skrifa::{FontRef, MetadataProvider};
use usvg::fontdb::{Database, FaceInfo, Family, ID, Language, Query, Source, Stretch, Style, Weight};

use super::face::{Face, FontBytes, built_in_bytes};

const BUILT_IN: &str = "DejaVu Sans Condensed";

// Families that can replace each other, best first. Most in a row have the same widths.
const SANS: &[&str] =
    &["Arial", "Liberation Sans", "Arimo", "Helvetica", "Nimbus Sans", "Helv", "MS Sans Serif", "Microsoft Sans Serif"];
const SERIF: &[&str] =
    &["Times New Roman", "Liberation Serif", "Tinos", "Times", "Nimbus Roman", "Tms Rmn", "MS Serif", "DejaVu Serif"];
const MONO: &[&str] = &["Courier New", "Liberation Mono", "Cousine", "Courier", "Nimbus Mono PS", "DejaVu Sans Mono"];
const OTHERS: &[&[&str]] = &[
    &["Arial Narrow", "Liberation Sans Narrow", "Helvetica Narrow", "Nimbus Sans Narrow"],
    &["Calibri", "Carlito"],
    &["Cambria", "Caladea"],
    &["Verdana", "DejaVu Sans"],
    &["Palatino Linotype", "Palatino", "Book Antiqua", "P052"],
    &["Century Schoolbook", "New Century Schoolbook", "C059"],
    &["Bookman Old Style", "Bookman", "URW Bookman"],
    &["Century Gothic", "AvantGarde", "URW Gothic"],
];

struct Catalogue {
    database: Arc<Database>,
    /// The families that are really there, without the names that they stand in for.
    families: Vec<String>,
    /// Every name that the database knows, by its lower-case form.
    spellings: HashMap<String, String>,
    loaded: Mutex<HashMap<ID, Option<Face>>>,
    /// A font for each character that any has. Filled when a character is first missed.
    covering: OnceLock<HashMap<char, ID>>,
}

static CATALOGUE: LazyLock<Catalogue> = LazyLock::new(|| {
    let mut database = Database::new();
    database.load_system_fonts();
    Catalogue::new(database)
});

/// The system's fonts and the built-in fallback, loaded on first use. The generic families and
/// the common Windows ones all lead to a font.
pub fn database() -> Arc<Database> {
    Arc::clone(&CATALOGUE.database)
}

/// The names of the font families, sorted.
pub fn families() -> Vec<String> {
    CATALOGUE.families.clone()
}

/// The closest style of a family.
pub fn find(family: &str, bold: bool, italic: bool) -> Option<Face> {
    CATALOGUE.load(CATALOGUE.query(family, bold, italic)?)
}

/// Any font that has the character, a regular one if possible.
pub fn covering(character: char) -> Option<Face> {
    CATALOGUE.load(*CATALOGUE.covering.get_or_init(|| CATALOGUE.index_characters()).get(&character)?)
}

impl Catalogue {
    fn new(mut database: Database) -> Self {
        add_built_in(&mut database);
        let families: BTreeSet<_> =
            database.faces().filter_map(|info| Some(info.families.first()?.0.clone())).collect();
        for group in OTHERS {
            add_substitutes(&mut database, group, None);
        }
        for group in [SANS, SERIF, MONO] {
            add_substitutes(&mut database, group, Some(BUILT_IN));
        }
        database.set_sans_serif_family(SANS[0]);
        database.set_cursive_family(SANS[0]);
        database.set_fantasy_family(SANS[0]);
        database.set_serif_family(SERIF[0]);
        database.set_monospace_family(MONO[0]);
        let names = database.faces().flat_map(|info| &info.families).map(|(name, _)| (name.as_str(), name.as_str()));
        let generic = [("sans-serif", SANS[0]), ("serif", SERIF[0]), ("monospace", MONO[0])];
        Self {
            spellings: names.chain(generic).map(|(key, name)| (key.to_lowercase(), name.to_owned())).collect(),
            families: families.into_iter().collect(),
            database: Arc::new(database),
            loaded: Mutex::default(),
            covering: OnceLock::new(),
        }
    }

    fn query(&self, family: &str, bold: bool, italic: bool) -> Option<ID> {
        self.database.query(&Query {
            families: &[Family::Name(self.spellings.get(&family.trim().to_lowercase())?)],
            weight: if bold { Weight::BOLD } else { Weight::NORMAL },
            stretch: Stretch::Normal,
            style: if italic { Style::Italic } else { Style::Normal },
        })
    }

    fn index_characters(&self) -> HashMap<char, ID> {
        let mut faces: Vec<_> = self.database.faces().collect();
        faces.sort_by_key(|info| (info.style != Style::Normal, info.weight.0.abs_diff(Weight::NORMAL.0)));
        let mut index = HashMap::new();
        for FaceInfo { id, .. } in faces {
            self.database.with_face_data(*id, |bytes, number| {
                let drawable =
                    FontRef::from_index(bytes, number).ok().filter(|font| font.glyf().is_ok() || font.cff().is_ok());
                let Some(font) = drawable else { return };
                for character in font.charmap().mappings().filter_map(|(code, _)| char::from_u32(code)) {
                    index.entry(character).or_insert(*id);
                }
            });
        }
        index
    }

    fn load(&self, id: ID) -> Option<Face> {
        let read = || {
            let info = self.database.face(id)?;
            let bytes: FontBytes = Arc::new(self.database.with_face_data(id, |bytes, _| bytes.to_vec())?);
            Face::new(bytes, info.index, info.weight >= Weight::SEMIBOLD, info.style != Style::Normal)
        };
        self.loaded.lock().unwrap_or_else(PoisonError::into_inner).entry(id).or_insert_with(read).clone()
    }
}

fn add_built_in(database: &mut Database) {
    for weight in [Weight::NORMAL, Weight::BOLD] {
        database.push_face_info(FaceInfo {
            id: ID::dummy(),
            source: Source::Binary(built_in_bytes(weight == Weight::BOLD)),
            index: 0,
            families: vec![(BUILT_IN.to_owned(), Language::English_UnitedStates)],
            post_script_name: String::new(),
            style: Style::Normal,
            weight,
            stretch: Stretch::Normal,
            monospaced: false,
        });
    }
}

/// Lists the first installed family of `group` again, under the names of those that are missing.
fn add_substitutes(database: &mut Database, group: &[&str], last_resort: Option<&str>) {
    let faces_of = |family: &str| -> Vec<FaceInfo> {
        database.faces().filter(|info| info.families.iter().any(|(name, _)| name == family)).cloned().collect()
    };
    let missing: Vec<_> = (group.iter().filter(|family| faces_of(family).is_empty()))
        .map(|&family| (family.to_owned(), Language::English_UnitedStates))
        .collect();
    let stand_in = group.iter().copied().chain(last_resort).map(faces_of).find(|faces| !faces.is_empty());
    for info in stand_in.filter(|_| !missing.is_empty()).unwrap_or_default() {
        database.push_face_info(FaceInfo { families: missing.clone(), ..info });
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_machine_without_fonts_has_every_generic_family() {
        let catalogue = Catalogue::new(Database::new());
        assert_eq!(catalogue.families, [BUILT_IN]);
        for family in [Family::Serif, Family::SansSerif, Family::Monospace, Family::Cursive, Family::Fantasy] {
            assert!(catalogue.database.query(&Query { families: &[family], ..Query::default() }).is_some());
        }
        assert!(catalogue.load(catalogue.query("helvetica", true, false).unwrap()).unwrap().bold);
    }
}
