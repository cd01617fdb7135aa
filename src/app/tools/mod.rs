//! The tools. Each is a small state machine that takes events, sends commands and draws an overlay.

mod arc;
mod cookie;
mod entry;
mod eraser;
mod eyedropper;
mod fill;
mod line;
mod node;
mod pen;
mod pencil;
mod select;
mod shape;
mod sketch;
#[cfg(test)]
mod tests;
mod text;

use egui::{CursorIcon, Key, Modifiers};

use super::editor::Editor;
use super::icons::Icon;
use super::overlay::Overlay;
use crate::geometry::Point;
pub use node::remove_chosen_point;

/// The toolbar's groups, from the top.
fn groups() -> [Vec<Box<dyn Tool>>; 3] {
    [
        // Selecting and reshaping.
        vec![Box::<select::Select>::default(), Box::<node::Nodes>::default(), Box::<cookie::Cookie>::default()],
        // Drawing.
        vec![
            Box::<pencil::Pencil>::default(),
            Box::<pen::PenTool>::default(),
            Box::<line::LineTool>::default(),
            Box::new(shape::ShapeTool::rectangle()),
            Box::new(shape::ShapeTool::ellipse()),
            Box::<arc::ArcTool>::default(),
            Box::<text::TextTool>::default(),
        ],
        // Erasing and colouring.
        vec![Box::<eraser::Eraser>::default(), Box::<fill::FillTool>::default(), Box::new(eyedropper::Eyedropper)],
    ]
}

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
    /// A key that no tool or action has taken. While the tool is busy, every key without Ctrl.
    Key(Key, Modifiers),
    /// A typed character, while the tool is busy.
    Text(char),
    /// End the gesture and keep it: Enter, a right click, another tool or an action. Only while busy.
    Finish,
    /// End the gesture and leave no trace: Esc or undo, or Finish left it busy. Only while busy.
    Cancel,
}

#[derive(Clone, Copy, Debug)]
pub struct ToolInfo {
    pub name: &'static str,
    /// Chooses the tool, and stands for it in [`Editor::tool`].
    pub key: Key,
    pub icon: Icon,
}

pub trait Tool {
    fn info(&self) -> ToolInfo;

    /// What the user can do now, for the status line.
    fn hint(&self) -> &'static str;

    /// Whether a gesture is under way.
    fn is_busy(&self) -> bool;

    fn event(&mut self, event: Event, editor: &mut Editor);

    /// Whether, while it is busy, a key is the tool's rather than a shortcut.
    fn takes_key(&self, _key: Key) -> bool {
        true
    }

    /// Whether text is being written, so that a paste is more of it.
    fn is_typing(&self) -> bool {
        false
    }

    /// Draws over the canvas. `pointer` is there while it is over the canvas or dragging.
    fn overlay(&mut self, overlay: &Overlay<'_>, pointer: Option<Pointer>, editor: &Editor);

    /// Controls for the bar above the canvas: one row of about 600 points.
    fn options(&mut self, _ui: &mut egui::Ui, _editor: &mut Editor) {}

    fn cursor(&self) -> CursorIcon {
        CursorIcon::Crosshair
    }

    /// Choosing a tool that does not show the selection drops it.
    fn shows_selection(&self) -> bool {
        false
    }

    /// Whether only the last of a frame's drag events matters, as when each one reshapes the map.
    fn skips_drags(&self) -> bool {
        false
    }
}

/// All the tools, of which one is active.
pub struct Toolbox {
    groups: [Vec<Box<dyn Tool>>; 3],
    active: Key,
}

impl Toolbox {
    pub fn new(active: Key) -> Self {
        Self { groups: groups(), active }
    }

    pub fn groups(&self) -> impl Iterator<Item = Vec<ToolInfo>> {
        self.groups.iter().map(|group| group.iter().map(|tool| tool.info()).collect())
    }

    pub fn has(&self, key: Key) -> bool {
        self.groups.iter().flatten().any(|tool| tool.info().key == key)
    }

    pub fn active(&mut self) -> &mut dyn Tool {
        let tool = self.groups.iter_mut().flatten().find(|tool| tool.info().key == self.active);
        tool.expect("the active key is a tool's").as_mut()
    }

    /// Makes the tool that the editor names the active one.
    pub fn follow(&mut self, editor: &mut Editor) {
        if editor.tool != self.active && self.has(editor.tool) {
            self.finish(editor);
            self.active = editor.tool;
            if !self.active().shows_selection() {
                editor.selection.clear();
            }
        }
    }

    /// Ends the gesture that is under way, keeping what can be kept.
    pub fn finish(&mut self, editor: &mut Editor) {
        // The first may only take a typed number, as Enter does.
        for _ in 0..2 {
            if self.active().is_busy() {
                self.active().event(Event::Finish, editor);
            }
        }
        self.cancel(editor);
    }

    /// Abandons the gesture that is under way, and returns whether there was one.
    pub fn cancel(&mut self, editor: &mut Editor) -> bool {
        let busy = self.active().is_busy();
        if busy {
            self.active().event(Event::Cancel, editor);
        }
        busy
    }
}
