//! What happens on the canvas, as tools and panels are told of it.

use egui::{Key, Modifiers};

use crate::geometry::Point;

#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Pointer {
    /// In the drawing, not snapped.
    pub at: Point,
    pub modifiers: Modifiers,
    /// The press was the second of a double click.
    pub double: bool,
}

#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Event {
    /// The pointer moved, or a modifier changed, with the button up.
    Hover(Pointer),
    Press(Pointer),
    /// The pointer moved, or a modifier changed, with the button down.
    Drag(Pointer),
    Release(Pointer),
    /// A right click, just before its menu opens. Only while the tool is not busy.
    Menu(Pointer),
    /// A key that no tool or action has taken. While the tool is busy, every key without Ctrl.
    Key(Key, Modifiers),
    /// A typed character, while the tool is busy.
    Text(char),
    /// End the gesture and keep it: Enter, a right click, another tool or an action. Only while busy.
    Finish,
    /// End the gesture and leave no trace: Esc or undo, or Finish left it busy. Only while busy.
    Cancel,
}
