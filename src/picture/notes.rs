//! What a reader or writer has to tell the user.

use std::collections::BTreeMap;

/// What was approximated or left out, each kind with its count.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub struct Notes(BTreeMap<String, usize>);

impl Notes {
    /// A file can name any number of fonts or kinds of entity, but nobody reads more lines than this.
    const MOST_KINDS: usize = 100;

    /// Counts one case of something, said as in "bitmap left out".
    pub fn add(&mut self, what: impl Into<String>) {
        self.count(what.into(), 1);
    }

    pub fn merge(&mut self, other: Self) {
        other.0.into_iter().for_each(|(what, count)| self.count(what, count));
    }

    fn count(&mut self, what: String, count: usize) {
        let has_room = self.0.len() < Self::MOST_KINDS || self.0.contains_key(&what);
        *self.0.entry(if has_room { what } else { "something else left out or approximated".into() }).or_default() +=
            count;
    }

    /// How many kinds start with these words.
    pub fn kinds_like(&self, start: &str) -> usize {
        self.0.keys().filter(|what| what.starts_with(start)).count()
    }

    /// One line for each kind.
    pub fn lines(&self) -> Vec<String> {
        self.0
            .iter()
            .map(|(what, &count)| if count == 1 { what.clone() } else { format!("{what} ({count} times)") })
            .collect()
    }
}
