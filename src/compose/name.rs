//! The names of objects, members, groups and pictures.

use std::collections::HashMap;
use std::fmt;
use std::hash::{Hash, Hasher};
use std::str::FromStr;

use indexmap::IndexMap;

use crate::base::{Error, Result, limits, typed};

/// One word. It keeps its spelling, but letter case does not tell two names apart.
#[derive(Clone, Debug, Eq)]
pub struct Name(String);

/// Something that a member can place.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub enum Part {
    Object(Name),
    Group(Name),
}

impl Name {
    /// This name if it is free, and otherwise with the first free number after it.
    pub fn unused_in<T>(&self, taken: &IndexMap<Self, T>) -> Self {
        Numbering::default().unused(self, taken)
    }

    /// A name that the program itself supplies.
    pub fn fixed(word: &'static str) -> Self {
        Self(word.to_owned())
    }

    fn folded(&self) -> impl Iterator<Item = char> + '_ {
        self.0.chars().flat_map(char::to_lowercase)
    }
}

/// Finds free names for a list that only grows. It keeps the last number of each stem, so that no
/// number is tried over and over.
#[derive(Default)]
pub(super) struct Numbering(HashMap<Name, usize>);

impl Numbering {
    /// As [`Name::unused_in`].
    pub fn unused<T>(&mut self, name: &Name, taken: &IndexMap<Name, T>) -> Name {
        let stem = name.0.trim_end_matches(|c: char| c.is_ascii_digit());
        // Room for any number.
        let stem = &stem[..stem.floor_char_boundary(limits::NAME_LENGTH.most - 20)];
        let mut name = name.clone();
        while taken.contains_key(&name) {
            let number = self.0.entry(Name(stem.to_owned())).or_insert(1);
            *number += 1;
            name = Name(format!("{stem}{number}"));
        }
        name
    }
}

/// Whether two lists are equal, also in their order and the spelling of their names.
pub(super) fn same_entries<T: PartialEq>(a: &IndexMap<Name, T>, b: &IndexMap<Name, T>) -> bool {
    a.iter().map(|(name, value)| (&name.0, value)).eq(b.iter().map(|(name, value)| (&name.0, value)))
}

impl FromStr for Name {
    type Err = Error;

    fn from_str(word: &str) -> Result<Self> {
        if word.is_empty() || word.contains(|c: char| c.is_whitespace() || c.is_control() || "$;\"“".contains(c)) {
            return Err(Error::new(format!(
                "expected a name, which is one word without $, ; or quotes, but found {}",
                typed::quoted(word)
            )));
        }
        limits::NAME_LENGTH.check(word.len())?;
        Ok(Self(word.to_owned()))
    }
}

impl PartialEq for Name {
    fn eq(&self, other: &Self) -> bool {
        self.folded().eq(other.folded())
    }
}

impl Hash for Name {
    fn hash<H: Hasher>(&self, state: &mut H) {
        self.folded().for_each(|c| c.hash(state));
    }
}

impl fmt::Display for Name {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(&self.0)
    }
}

impl Part {
    pub fn name(&self) -> &Name {
        match self {
            Self::Object(name) | Self::Group(name) => name,
        }
    }

    /// The error for a part that is not defined.
    pub fn missing(&self) -> Error {
        Error::new(format!("there is no {self}"))
    }
}

/// As the language has it: `object NAME` or `group NAME`.
impl fmt::Display for Part {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "{} {}", if matches!(self, Self::Object(_)) { "object" } else { "group" }, self.name())
    }
}
