//! Two numbers that are typed while drawing, such as a length and an angle.

use egui::Key;

use crate::app::editor::Event;
use crate::app::widgets::Unit;
use crate::app::widgets::arithmetic::evaluate;
use crate::app::widgets::units::refusal;
use crate::base::Result;

#[derive(Default)]
pub struct Entry {
    fields: [String; 2],
    current: usize,
}

impl Entry {
    pub fn is_empty(&self) -> bool {
        self.fields.iter().all(String::is_empty)
    }

    /// Letters are shortcuts until a number has been begun, and then its unit.
    pub fn takes_key(&self, key: Key) -> bool {
        let is_letter = key.name().len() == 1 && key.name().chars().all(|c| c.is_ascii_alphabetic());
        key != Key::Space && (!is_letter || !self.fields[self.current].is_empty())
    }

    /// Returns whether the event was typing.
    pub fn take(&mut self, event: Event) -> bool {
        let is_empty = self.is_empty();
        let field = &mut self.fields[self.current];
        match event {
            Event::Key(Key::Tab, _) | Event::Text('<' | 'x' | 'X') => self.current = 1 - self.current,
            Event::Key(Key::Backspace, _) if !is_empty => {
                if field.pop().is_none() {
                    self.current = 1 - self.current;
                }
            }
            Event::Text(',') => field.push('.'),
            Event::Text(typed @ ('0'..='9' | '.' | '-' | '+' | '*' | '/' | '(' | ')')) => field.push(typed),
            Event::Text(typed @ ('a'..='z' | 'A'..='Z' | '"' | '\'')) if !field.is_empty() => field.push(typed),
            _ => return false,
        }
        true
    }

    /// A field as millimetres, unless it is empty.
    pub fn length(&self, index: usize, unit: Unit) -> Result<Option<f64>> {
        self.read(index, "a length", |text| unit.parse(text))
    }

    /// A field of degrees as radians, unless it is empty.
    pub fn angle(&self, index: usize) -> Result<Option<f64>> {
        self.read(index, "an angle", |text| evaluate(text, |_| None).map(f64::to_radians))
    }

    /// A field for the label at the pointer: what was typed, or else what is measured.
    pub fn shown(&self, index: usize, measured: String) -> String {
        match &self.fields[index] {
            typed if index == self.current && (index > 0 || !self.is_empty()) => format!("[{typed}_]"),
            typed if typed.is_empty() => measured,
            typed => format!("[{typed}]"),
        }
    }

    fn read(&self, index: usize, what: &str, parse: impl Fn(&str) -> Option<f64>) -> Result<Option<f64>> {
        let text = Some(&self.fields[index]).filter(|text| !text.is_empty());
        text.map(|text| parse(text).ok_or_else(|| refusal(text, what))).transpose()
    }
}
