//! The words, quoted texts and semicolons of one line.

use super::{Name, Tally};
use crate::base::{Error, Result, typed};
use crate::geometry::Point;

/// What is left to read of a line. A `$` outside quotes ends it.
#[derive(Clone, Copy)]
pub(super) struct Tokens<'a>(&'a str);

impl<'a> Iterator for Tokens<'a> {
    type Item = &'a str;

    /// The next word, or a semicolon by itself.
    fn next(&mut self) -> Option<&'a str> {
        if self.is_empty() {
            return None;
        }
        let end = self.0.find(|c: char| c.is_whitespace() || c == '$' || c == ';').unwrap_or(self.0.len());
        let (word, rest) = self.0.split_at(end.max(1));
        self.0 = rest.trim_start();
        Some(word)
    }
}

impl<'a> Tokens<'a> {
    pub fn new(line: &'a str) -> Self {
        Self(typed::trimmed(line))
    }

    pub fn is_empty(&self) -> bool {
        self.0.is_empty() || self.0.starts_with('$')
    }

    pub fn peek(&self) -> Option<&'a str> {
        { *self }.next()
    }

    /// Takes the next word if it is this command, or its first two letters or more.
    pub fn accept(&mut self, command: &str) -> bool {
        let abbreviates = |word: &str| {
            word.len() >= 2 && command.get(..word.len()).is_some_and(|start| start.eq_ignore_ascii_case(word))
        };
        self.peek().is_some_and(abbreviates) && self.next().is_some()
    }

    /// Takes one of these commands, and gives what goes with it.
    pub fn command<T: Copy>(&mut self, commands: &[(&str, T)]) -> Result<T> {
        commands.iter().find(|(name, _)| self.accept(name)).map(|&(_, found)| found).ok_or_else(|| {
            let names: Vec<_> = commands.iter().map(|&(name, _)| name).collect();
            self.expected(&format!("one of {}", names.join(", ")))
        })
    }

    /// The error for finding the next word instead of `what`.
    pub fn expected(&self, what: &str) -> Error {
        match self.peek() {
            Some(word) => Error::new(format!("expected {what}, but found {}", typed::quoted(word))),
            None => Error::new(format!("expected {what}, but the line ends")),
        }
    }

    pub fn end(&self) -> Result<()> {
        if self.is_empty() { Ok(()) } else { Err(self.expected("the end of the line")) }
    }

    pub fn word(&mut self, what: &str) -> Result<&'a str> {
        self.next().ok_or_else(|| self.expected(what))
    }

    pub fn name(&mut self) -> Result<Name> {
        self.word("a name")?.parse()
    }

    /// The rest of the line, as one name or more.
    pub fn names(&mut self, tally: &mut Tally) -> Result<Vec<Name>> {
        tally.commands({ *self }.skip(1).count())?;
        [self.name()].into_iter().chain(self.map(str::parse)).collect()
    }

    /// A number, which the error calls `what`.
    pub fn number(&mut self, what: &str) -> Result<f64> {
        self.word("a number").and_then(typed::number).map_err(|error| error.at(what))
    }

    pub fn point(&mut self) -> Result<Point> {
        Ok(Point::new(self.number("x")?, self.number("y")?))
    }

    /// Takes the next word if it is a whole number.
    pub fn count(&mut self) -> Option<usize> {
        self.peek()?.parse().ok().inspect(|_| _ = self.next())
    }

    /// Takes text in quotes, if that comes next. Within it, two quotes stand for one.
    pub fn quoted(&mut self) -> Result<Option<String>> {
        let Some(close) =
            [('"', '"'), ('“', '”')].iter().find(|(open, _)| self.0.starts_with(*open)).map(|pair| pair.1)
        else {
            return Ok(None);
        };
        let mut characters = self.0.chars();
        let mut text = String::new();
        characters.next();
        while let Some(character) = characters.next() {
            if character == close && !characters.as_str().starts_with(close) {
                self.0 = characters.as_str().trim_start();
                return Ok(Some(text));
            }
            text.extend(if character == close { characters.next() } else { Some(character) });
        }
        Err(Error::new("expected a closing quote, but the line ends"))
    }

    /// Takes all that is before the comment.
    pub fn rest(&mut self) -> &'a str {
        let (rest, comment) = self.0.split_at(self.0.find('$').unwrap_or(self.0.len()));
        self.0 = comment;
        rest.trim_end()
    }

    /// All that is left, which once the words have been taken is the comment, with its `$`.
    pub fn unread(&self) -> &'a str {
        self.0
    }
}
