//! Finding the line that each comment belongs to.

use super::{Interpreter, Level, Name};
use crate::compose::comments::{OPENING, key_of};

/// The innermost block that is open.
#[derive(PartialEq)]
pub(super) enum Scope {
    File,
    Object(Name),
    Picture,
    Group(Name),
    /// The group, and the member.
    Member(Name, Name),
}

impl Scope {
    fn depth(&self) -> usize {
        match self {
            Self::File => 0,
            Self::Object(_) | Self::Picture => 1,
            Self::Group(_) => 2,
            Self::Member(..) => 3,
        }
    }
}

impl Interpreter {
    pub(super) fn scope(&self) -> Scope {
        match &self.level {
            Level::Top => Scope::File,
            Level::Object(name) => Scope::Object(name.clone()),
            Level::Deleting(deleting) => Scope::Object(deleting.object.clone()),
            Level::Vertices(vertices) => Scope::Object(vertices.object.clone()),
            Level::Picture | Level::Plot(_) => Scope::Picture,
            Level::Group(name) => Scope::Group(name.clone()),
            Level::Member(group, name) => Scope::Member(group.clone(), name.clone()),
        }
    }

    /// Keeps a line that is blank or only a comment. Before the first command, what a blank line
    /// follows is the file's heading.
    pub(super) fn keep_line(&mut self, comment: &str) {
        self.remark.add_line(comment);
        if comment.is_empty() && self.tally.is_fresh() {
            self.composition.comments.add(None, OPENING.to_owned(), &std::mem::take(&mut self.remark));
        }
    }

    /// Gives the waiting comments to the `line` that was just read in the scope `before`. If nothing
    /// is written for that line, they wait for the next.
    pub(super) fn keep_remark(&mut self, before: Scope, line: &str, comment: &str) {
        if !comment.is_empty() {
            self.remark.set_beside(comment);
        }
        if self.remark.is_empty() {
            return;
        }
        let (after, key) = (self.scope(), key_of(line));
        let (scope, key) = match &self.level {
            _ if after.depth() > before.depth() => (after, OPENING.to_owned()),
            _ if after != before => (before, key),
            Level::Object(name) if let Some(step) = self.composition.objects[name].steps.last() => {
                (after, step.lines().join("\n"))
            }
            Level::Picture if key == key_of("window") || key == key_of("background") => (after, key),
            Level::Picture => (after, key_of("plot")),
            Level::Member(..) => (after, key),
            _ => return,
        };
        let (remark, picture) = (std::mem::take(&mut self.remark), &mut self.composition.picture);
        match scope {
            Scope::File => self.composition.comments.add(None, key, &remark),
            Scope::Object(name) => self.composition.comments.add(Some(&name), key, &remark),
            Scope::Picture => picture.comments.add(None, key, &remark),
            Scope::Group(name) => picture.groups[&name].comments.add(None, key, &remark),
            Scope::Member(group, name) => picture.groups[&group].comments.add(Some(&name), key, &remark),
        }
    }

    /// Keeps the comments at the end of a file. The lines that follow its `exit` become comments too.
    pub(super) fn keep_ending<'a>(&mut self, unread: impl Iterator<Item = &'a str>) {
        for line in unread {
            let mark = if line.is_empty() || line.starts_with('$') { "" } else { "$ " };
            self.remark.add_line(&format!("{mark}{line}"));
        }
        self.composition.comments.add(None, key_of("exit"), &self.remark);
    }
}
