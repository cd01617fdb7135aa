//! The command language, read a line at a time from a file or the prompt.

mod answers;
mod objects;
mod pictures;
mod remarks;
mod tally;
mod tokens;

use std::collections::HashMap;

use indexmap::IndexMap;

use super::comments::Remark;
use super::{Composition, Name, Part, Picture};
use crate::base::{Error, Result, typed};
pub use answers::Question;
use objects::{Deleting, Vertices};
use pictures::Plot;
use tally::Tally;
use tokens::Tokens;

/// A composition as far as it has been typed. After an error it may be part of the way through a
/// line, so whoever carries on keeps a clone from before.
#[derive(Clone, Debug, Default)]
pub struct Interpreter {
    composition: Composition,
    /// Whether `new` or `old` has named the picture.
    is_named: bool,
    /// The pictures that were left for another one.
    shelf: IndexMap<Name, Picture>,
    level: Level,
    line: usize,
    /// The line on which one part last named another. A file may define that one later.
    uses: HashMap<(Part, Part), usize>,
    /// The comments that wait for a line to belong to.
    remark: Remark,
    tally: Tally,
}

/// What is open.
#[derive(Clone, Debug, Default)]
enum Level {
    #[default]
    Top,
    Object(Name),
    Deleting(Deleting),
    Vertices(Vertices),
    Picture,
    Plot(Plot),
    Group(Name),
    /// The group, and the member.
    Member(Name, Name),
}

/// What a line asks of the world outside. In a file only `Exit` has any effect.
#[derive(Clone, Debug, PartialEq)]
pub enum Request {
    /// For [`Interpreter::answer`].
    Ask(Question),
    /// Show the picture.
    Display,
    /// The picture was closed, which saves it.
    Closed,
    Save,
    /// `old` named a picture that has not been typed.
    Load(Name),
    Exit,
}

/// The commands of a level, which also know the names of what is open there.
type Commands<Open> = [(&'static str, fn(&mut Interpreter, &Open, &mut Tokens<'_>) -> Result<Option<Request>>)];

const TOP: &Commands<()> = &[
    ("object", |this, _, tokens| this.open_object(tokens.name()?)),
    ("list", |_, _, _| Ok(Some(Request::Ask(Question::Objects)))),
    ("delete", |this, _, tokens| delete(&mut this.composition.objects, "object", tokens, &mut this.tally)),
    ("new", |this, _, tokens| {
        this.open_picture(Picture { name: tokens.name()?, ..Picture::default() });
        Ok(None)
    }),
    ("old", |this, _, tokens| Ok(Some(this.recall(tokens.name()?)))),
    ("save", |_, _, _| Ok(Some(Request::Save))),
    ("exit", |_, _, _| Ok(Some(Request::Exit))),
];

fn delete<T>(
    from: &mut IndexMap<Name, T>,
    kind: &str,
    tokens: &mut Tokens<'_>,
    tally: &mut Tally,
) -> Result<Option<Request>> {
    let name = tokens.name()?;
    tally.pass(from.len())?;
    from.shift_remove(&name).map(|_| None).ok_or_else(|| Error::new(format!("there is no {kind} {name}")))
}

impl Composition {
    /// Whether text looks like the composition language, even if its first command is mistyped.
    pub fn recognises(text: &str) -> bool {
        let mut lines = typed::lines(text).map(Tokens::new).filter(|tokens| !tokens.is_empty()).take(100).peekable();
        let closes = |mut tokens: Tokens<'_>| ["eo", "em", "eg", "ep"].iter().any(|end| tokens.accept(end));
        match lines.peek().copied() {
            Some(first) if first.peek().is_some_and(|word| word.starts_with(['<', '{', '[', '0', '9'])) => false,
            Some(mut first) => first.command(TOP).is_ok() || lines.any(closes),
            None => text.contains('$'),
        }
    }

    /// Reads a file's text. Of several pictures it shows the one that was opened last.
    pub fn parse(text: &str) -> Result<Self> {
        let mut interpreter = Interpreter::default();
        let mut lines = typed::lines(text);
        for line in lines.by_ref() {
            let request = interpreter.line(line)?;
            match request {
                Some(Request::Exit) => break,
                Some(Request::Load(name)) => {
                    let error = Error::new(format!("expected a picture of this file, but there is no picture {name}"));
                    return Err(error.at(interpreter.place()));
                }
                _ => {}
            }
        }
        interpreter.check_closed()?;
        interpreter.check_names()?;
        interpreter.keep_ending(lines.map(typed::trimmed));
        Ok(Self { earlier: interpreter.shelf.into_values().collect(), ..interpreter.composition })
    }
}

impl Interpreter {
    pub fn composition(&self) -> &Composition {
        &self.composition
    }

    /// Goes on with a saved composition in place of all that was typed.
    pub fn load(&mut self, composition: Composition) {
        *self = Self { composition, is_named: true, line: self.line, ..Self::default() };
    }

    /// Opens the picture, as `old` does.
    pub fn reopen(&mut self) -> Request {
        self.level = Level::Picture;
        Request::Ask(Question::Window)
    }

    /// What shows which level is open.
    pub fn prompt(&self) -> &'static str {
        match self.level {
            Level::Top => "> ",
            Level::Object(_) => "  o: ",
            Level::Deleting(_) => "  delete: ",
            Level::Vertices(_) | Level::Plot(_) => "  : ",
            Level::Picture => "p: ",
            Level::Group(_) => "  g: ",
            Level::Member(..) => "    m: ",
        }
    }

    /// The last line that was read.
    pub fn place(&self) -> String {
        format!("line {}", self.line)
    }

    /// Carries out the next line. An error names it.
    pub fn line(&mut self, line: &str) -> Result<Option<Request>> {
        self.line += 1;
        self.read(line).map_err(|error| error.at(self.place()))
    }

    /// Carries out a line from the keyboard, where a name must be defined before it is used.
    pub fn typed_line(&mut self, line: &str) -> Result<Option<Request>> {
        self.line += 1;
        let request = self.read(line)?;
        self.composition.check_references().map(|()| request).map_err(|broken| broken.error)
    }

    fn read(&mut self, line: &str) -> Result<Option<Request>> {
        let tokens = &mut Tokens::new(line);
        let line = tokens.unread();
        if tokens.is_empty() {
            self.keep_line(line);
            return Ok(None);
        }
        let (before, request) = (self.scope(), self.dispatch(tokens)?);
        tokens.end()?;
        self.keep_remark(before, line, tokens.unread());
        Ok(request)
    }

    /// Refuses a name that is not defined, or a part that contains itself, naming the line that uses it.
    pub fn check_names(&self) -> Result<()> {
        self.composition.check_references().map_err(|broken| {
            let line = self.uses.get(&(broken.user, broken.used)).unwrap_or(&self.line);
            broken.error.at(format_args!("line {line}"))
        })
    }

    /// Refuses to end with something still open.
    pub fn check_closed(&self) -> Result<()> {
        let wanted = match &self.level {
            Level::Top => return Ok(()),
            Level::Object(name) | Level::Deleting(Deleting { object: name, .. }) => {
                format!("`eo` to end the object {name}")
            }
            Level::Vertices(vertices) => vertices.wanted(),
            Level::Picture => format!("`ep` to end the picture {}", self.composition.picture.name),
            Level::Plot(plot) => plot.wanted(),
            Level::Group(name) => format!("`eg` to end the group {name}"),
            Level::Member(_, name) => format!("`em` to end the member {name}"),
        };
        Err(Error::new(format!("expected {wanted}, but the text ends")).at(self.place()))
    }

    fn dispatch(&mut self, tokens: &mut Tokens<'_>) -> Result<Option<Request>> {
        match &self.level {
            Level::Top => self.obey(TOP, &(), tokens),
            Level::Object(name) => self.obey(objects::COMMANDS, &name.clone(), tokens),
            Level::Picture => self.obey(pictures::PICTURE, &(), tokens),
            Level::Group(name) => self.obey(pictures::GROUP, &name.clone(), tokens),
            Level::Member(group, name) => self.obey(pictures::MEMBER, &(group.clone(), name.clone()), tokens),
            // What these have gathered may be large, so it is moved and not copied.
            _ => match std::mem::take(&mut self.level) {
                Level::Deleting(deleting) => self.read_deletions(deleting, tokens),
                Level::Vertices(vertices) => self.read_vertices(vertices, tokens),
                Level::Plot(plot) => self.read_plot(plot, tokens),
                _ => unreachable!("the other levels have tables"),
            },
        }
    }

    fn obey<T>(&mut self, commands: &Commands<T>, open: &T, tokens: &mut Tokens<'_>) -> Result<Option<Request>> {
        self.tally.commands(1)?;
        tokens.command(commands)?(self, open, tokens)
    }

    /// Goes to another level.
    fn enter(&mut self, level: Level) -> Result<Option<Request>> {
        self.level = level;
        Ok(None)
    }

    fn open_picture(&mut self, picture: Picture) {
        let left = std::mem::replace(&mut self.composition.picture, picture);
        if std::mem::replace(&mut self.is_named, true) {
            self.shelf.insert(left.name.clone(), left);
        }
        self.level = Level::Picture;
    }

    fn recall(&mut self, name: Name) -> Request {
        if !(self.is_named && self.composition.picture.name == name) {
            // A loaded file keeps its earlier pictures, so one of those is copied.
            let earlier = || self.composition.earlier.iter().rfind(|picture| picture.name == name).cloned();
            let Some(picture) = self.shelf.swap_remove(&name).or_else(earlier) else { return Request::Load(name) };
            self.open_picture(picture);
        }
        self.reopen()
    }
}
