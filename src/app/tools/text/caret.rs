//! The caret in a text that is being typed, and what keys do to it.

use std::ops::Range;

use egui::Key;

/// Places are bytes of the words. What lies between the two is selected.
#[derive(Clone, Copy, Debug, Default)]
pub struct Caret {
    pub at: usize,
    pub anchor: usize,
}

impl Caret {
    pub fn at(place: usize) -> Self {
        Self { at: place, anchor: place }
    }

    /// The same places in words that may have been changed elsewhere.
    pub fn within(self, words: &str) -> Self {
        Self { at: words.floor_char_boundary(self.at), anchor: words.floor_char_boundary(self.anchor) }
    }

    pub fn selected(self) -> Range<usize> {
        self.at.min(self.anchor)..self.at.max(self.anchor)
    }

    /// Types in place of what is selected.
    pub fn insert(&mut self, words: &mut String, typed: &str) {
        let selected = self.selected();
        *self = Self::at(selected.start + typed.len());
        words.replace_range(selected, typed);
    }

    /// Moves, or removes letters. With `extends`, a move selects what it passes.
    pub fn press(&mut self, words: &mut String, key: Key, extends: bool) {
        let (at, selected) = (self.at, self.selected());
        let before = words[..at].char_indices().next_back().map_or(0, |(index, _)| index);
        let after = at + words[at..].chars().next().map_or(0, char::len_utf8);
        if let Key::Backspace | Key::Delete = key {
            if selected.is_empty() {
                self.anchor = if key == Key::Delete { after } else { before };
            }
            return self.insert(words, "");
        }
        let line = line_around(words, at);
        let in_line = |other: Range<usize>| {
            let column = words[line.start..at].chars().count();
            words[other.clone()].char_indices().nth(column).map_or(other.end, |(index, _)| other.start + index)
        };
        self.at = match key {
            Key::ArrowLeft if !extends && !selected.is_empty() => selected.start,
            Key::ArrowRight if !extends && !selected.is_empty() => selected.end,
            Key::ArrowLeft => before,
            Key::ArrowRight => after,
            Key::ArrowUp if line.start > 0 => in_line(line_around(words, line.start - 1)),
            Key::ArrowDown if line.end < words.len() => in_line(line_around(words, line.end + 1)),
            Key::Home => line.start,
            Key::End => line.end,
            _ => return,
        };
        if !extends {
            self.anchor = self.at;
        }
    }
}

/// The bytes of the line that holds a place, without its line end.
fn line_around(words: &str, place: usize) -> Range<usize> {
    let start = words[..place].rfind('\n').map_or(0, |index| index + 1);
    start..words[place..].find('\n').map_or(words.len(), |index| place + index)
}
