//! The comments of a composition's source, each kept with the line that it was at.

use indexmap::IndexMap;

use super::Name;

/// The key of the line that opens a block.
pub(super) const OPENING: &str = "";

/// The key of a command's line within its block: the two letters that every spelling starts with.
pub(super) fn key_of(line: &str) -> String {
    line.chars().take(2).flat_map(char::to_lowercase).collect()
}

/// What was written at one line. Each comment starts with its `$`.
#[derive(Clone, Debug, Default, PartialEq)]
pub(super) struct Remark {
    /// Whole lines, each with its line end. Some may be blank.
    pub above: String,
    pub beside: String,
}

impl Remark {
    pub fn is_empty(&self) -> bool {
        self.above.is_empty() && self.beside.is_empty()
    }

    /// Adds a comment on a line of its own, or else one blank line after a comment.
    pub fn add_line(&mut self, comment: &str) {
        self.set_beside("");
        if !comment.is_empty() || !(self.above.is_empty() || self.above.ends_with("\n\n")) {
            self.above.extend([comment, "\n"]);
        }
    }

    /// The comment that was beside the line until now goes above it.
    pub fn set_beside(&mut self, comment: &str) {
        let before = std::mem::replace(&mut self.beside, comment.to_owned());
        if !before.is_empty() {
            self.above.extend([&before, "\n"]);
        }
    }

    pub fn append(&mut self, later: &Self) {
        later.above.lines().for_each(|line| self.add_line(line));
        self.set_beside(&later.beside);
    }
}

/// The remarks on the lines of one object, member, group, picture or file, by the lines' keys.
pub(super) type Block = IndexMap<String, Remark>;

/// The comments of a file, a picture or a group under no name, and those of its objects or members
/// under theirs. They outlast a line or a name that goes.
#[derive(Clone, Debug, Default, PartialEq)]
pub struct Comments(IndexMap<Option<Name>, Block>);

impl Comments {
    pub(super) fn add(&mut self, subject: Option<&Name>, key: String, remark: &Remark) {
        if !remark.is_empty() {
            self.0.entry(subject.cloned()).or_default().entry(key).or_default().append(remark);
        }
    }

    /// Takes out the comments of one subject.
    pub(super) fn take(&mut self, subject: Option<&Name>) -> Block {
        self.0.get_mut(&subject.cloned()).map(std::mem::take).unwrap_or_default()
    }

    /// All that were not taken.
    pub(super) fn into_rest(self) -> impl Iterator<Item = Remark> {
        self.0.into_values().flat_map(Block::into_values)
    }

    #[cfg(feature = "gui")]
    pub(super) fn rename(&mut self, old: &Name, new: &Name) {
        self.take(Some(old)).into_iter().for_each(|(key, remark)| self.add(Some(new), key, &remark));
    }
}
