//! Standard input, a line at a time as it arrives.

use std::io::{self, BufRead, IsTerminal, Read};

use super::console;
use crate::base::{Error, Result, limits};
use crate::formats::decode_file;

/// What errors call standard input.
pub const NAME: &str = "standard input";

#[derive(Default)]
pub struct InputLines {
    /// What was read last, which can be many lines, and how much of it has been handed out.
    text: String,
    taken: usize,
}

impl InputLines {
    /// Whether someone is typing them.
    pub fn are_typed() -> bool {
        io::stdin().is_terminal()
    }

    /// The next line, or `None` at the end. Only someone who is typing sees `prompt`.
    pub fn next(&mut self, prompt: &str) -> Result<Option<String>> {
        if self.taken == self.text.len() {
            let bytes = console::waiting(if Self::are_typed() { prompt } else { "" }, read_line);
            let bytes = bytes.map_err(|error| error.at(NAME))?;
            if bytes.is_empty() {
                return Ok(None);
            }
            *self =
                Self { text: decode_file(&bytes, None).map_err(|error| error.at(NAME))?.into_owned() + "\n", taken: 0 };
        }
        let rest = &self.text[self.taken..];
        let (line, end) = rest.split_at(rest.find(['\r', '\n']).unwrap_or(rest.len()));
        self.taken += line.len() + if end.starts_with("\r\n") { 2 } else { 1 };
        Ok(Some(line.to_owned()))
    }
}

/// One line; or all that is left if it is UTF-16, in which a line does not end at a byte.
fn read_line() -> Result<Vec<u8>> {
    let mut input = io::stdin().lock().take(limits::FILE_SIZE.most as u64 + 1);
    let mut bytes = Vec::new();
    input.read_until(b'\n', &mut bytes).map_err(Error::new)?;
    if bytes.contains(&0) || bytes.starts_with(&[0xff, 0xfe]) {
        input.read_to_end(&mut bytes).map_err(Error::new)?;
    }
    bytes.shrink_to_fit();
    limits::FILE_SIZE.check(bytes.len()).map(|()| bytes)
}
