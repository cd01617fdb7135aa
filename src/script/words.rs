//! The words of one line.

use std::str::FromStr;

use crate::base::{Error, Result, limits, typed};
use crate::geometry::{Affine, Point};
use crate::picture::Color;

/// What is left to read of a line, without its comment.
pub(super) struct Words<'a> {
    rest: &'a str,
    misused: bool,
}

impl<'a> Iterator for Words<'a> {
    type Item = &'a str;

    fn next(&mut self) -> Option<&'a str> {
        let (word, rest) = self.rest.split_once(char::is_whitespace).unwrap_or((self.rest, ""));
        self.rest = rest.trim_start();
        Some(word).filter(|word| !word.is_empty())
    }
}

impl<'a> Words<'a> {
    pub fn new(line: &'a str) -> Self {
        Self { rest: without_comment(typed::trimmed(line)).trim_end(), misused: false }
    }

    /// Whether there were too few words or too many, so that an error should show the usage.
    pub fn were_misused(&self) -> bool {
        self.misused
    }

    pub fn is_empty(&self) -> bool {
        self.rest.is_empty()
    }

    /// Refuses words that are left over.
    pub fn end(&mut self) -> Result<()> {
        match self.next() {
            Some(extra) => {
                Err(self.misuse(format!("expected the end of the line, but found {}", typed::quoted(extra))))
            }
            None => Ok(()),
        }
    }

    /// The next word, which is `what` and must be there.
    pub fn word(&mut self, what: &str) -> Result<&'a str> {
        self.next().ok_or_else(|| self.missing(what))
    }

    /// The rest of the line, which may be in quotes.
    pub fn text(&mut self, what: &str) -> Result<&'a str> {
        let rest = std::mem::take(&mut self.rest);
        let inside = |(open, close): (char, char)| rest.strip_prefix(open)?.strip_suffix(close);
        let text = [('"', '"'), ('\'', '\''), ('“', '”')].into_iter().find_map(inside).unwrap_or(rest);
        if text.is_empty() { Err(self.missing(what)) } else { Ok(text) }
    }

    /// The next word, which stays to be read.
    pub fn peek(&self) -> Option<&'a str> {
        self.rest.split_whitespace().next()
    }

    /// Takes the next word if it is `keyword`, and says whether it was.
    pub fn keyword(&mut self, keyword: &str) -> bool {
        self.peek().is_some_and(|word| word.eq_ignore_ascii_case(keyword)) && self.next().is_some()
    }

    /// Reads an argument that is there only if its keyword is.
    pub fn after<T>(&mut self, keyword: &str, read: impl FnOnce(&mut Self) -> Result<T>) -> Result<Option<T>> {
        if self.keyword(keyword) { read(self).map(Some) } else { Ok(None) }
    }

    /// One word, or several in double quotes.
    pub fn name(&mut self) -> Result<&'a str> {
        let Some((name, rest)) = self.rest.strip_prefix('"').and_then(|rest| rest.split_once('"')) else {
            return self.word("a name");
        };
        self.rest = rest.trim_start();
        Ok(name)
    }

    /// Takes the last word, if it is not the only one and `read` accepts it.
    pub fn last_if<T>(&mut self, read: impl FnOnce(&str) -> Option<T>) -> Option<T> {
        let (rest, last) = self.rest.rsplit_once(char::is_whitespace)?;
        read(last).inspect(|_| self.rest = rest.trim_end())
    }

    /// Reads an argument that may be left off the end of the line.
    pub fn optional<T>(&mut self, read: impl FnOnce(&mut Self) -> Result<T>) -> Result<Option<T>> {
        if self.is_empty() { Ok(None) } else { read(self).map(Some) }
    }

    /// A colour, join or cap.
    pub fn parsed<T: FromStr<Err = Error>>(&mut self, what: &str) -> Result<T> {
        self.word(what)?.parse()
    }

    pub fn paint(&mut self) -> Result<Option<Color>> {
        let word = self.word("a colour")?;
        if word.eq_ignore_ascii_case("none") { Ok(None) } else { word.parse().map(Some) }
    }

    pub fn number(&mut self) -> Result<f64> {
        typed::number(self.word("a number")?)
    }

    /// A number that is not negative.
    pub fn length(&mut self) -> Result<f64> {
        match self.number()? {
            length if length < 0.0 => Err(Error::new(format!("a length cannot be negative, but this is {length}"))),
            length => Ok(length),
        }
    }

    pub fn point(&mut self) -> Result<Point> {
        Ok(Point::new(self.number()?, self.number()?))
    }

    /// Six numbers, as in SVG.
    pub fn matrix(&mut self) -> Result<Affine> {
        let mut matrix = [0.0; 6];
        for entry in &mut matrix {
            *entry = self.number()?;
        }
        Ok(Affine::new(matrix))
    }

    /// The rest of the line, as `least` points or more.
    pub fn points(&mut self, least: usize) -> Result<Vec<Point>> {
        let mut points = Vec::new();
        while points.len() < least || !self.is_empty() {
            points.push(self.point()?);
            limits::COMMAND_POINTS.check(points.len())?;
        }
        Ok(points)
    }

    fn missing(&mut self, what: &str) -> Error {
        self.misuse(format!("expected {what}, but the line ends"))
    }

    fn misuse(&mut self, message: String) -> Error {
        self.misused = true;
        Error::new(message)
    }
}

/// A `#` starts a comment if it starts or ends the line or a space follows it, unless it is in double quotes.
fn without_comment(line: &str) -> &str {
    let mut quoted = false;
    let start = line.char_indices().find(|&(index, c)| {
        quoted ^= c == '"';
        c == '#' && !quoted && (index == 0 || line[index + 1..].chars().next().is_none_or(char::is_whitespace))
    });
    start.map_or(line, |(index, _)| &line[..index])
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_colour_is_no_comment() {
        assert_eq!(Words::new("fill\t1  2 #ff0000 # red").collect::<Vec<_>>(), ["fill", "1", "2", "#ff0000"]);
        assert_eq!(Words::new("undo #").collect::<Vec<_>>(), ["undo"]);
        assert!(Words::new("  #---- walls").is_empty());
    }

    #[test]
    fn quotes_keep_a_name_whole() {
        let mut words = Words::new(r#""plan # 2.svg" drop # old"#);
        assert_eq!(words.last_if(|word| (word == "drop").then_some(())), Some(()));
        assert_eq!(words.text("a file"), Ok("plan # 2.svg"));
    }
}
