//! Standard input, a line at a time as it arrives.

use std::collections::VecDeque;
use std::io::{self, BufRead, IsTerminal, Read};

use super::console;
use crate::base::{Error, Result, limits, typed};
use crate::formats::decode_text;

/// What errors call standard input.
pub const NAME: &str = "standard input";

#[derive(Default)]
pub struct InputLines {
    ready: VecDeque<String>,
}

impl InputLines {
    /// Whether someone is typing them.
    pub fn are_typed() -> bool {
        io::stdin().is_terminal()
    }

    /// The next line, or `None` at the end. Only someone who is typing sees `prompt`.
    pub fn next(&mut self, prompt: &str) -> Result<Option<String>> {
        if self.ready.is_empty() {
            let bytes = console::waiting(if Self::are_typed() { prompt } else { "" }, read_line);
            let bytes = bytes.map_err(|error| error.at(NAME))?;
            self.ready.extend(typed::lines(&decode_text(&bytes)).map(str::to_owned));
        }
        Ok(self.ready.pop_front())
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
    limits::FILE_SIZE.check(bytes.len()).map(|()| bytes)
}
