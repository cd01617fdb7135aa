//! The tools. Each is a small state machine: it takes events, reads the editor, and emits requests.

mod arc;
mod builder;
mod cookie;
mod entry;
mod eraser;
mod eyedropper;
mod fill;
mod gradient;
mod line;
mod node;
mod pen;
mod pencil;
mod pull;
mod select;
mod shape;
mod sketch;
mod star;
#[cfg(test)]
mod tests;
mod text;
mod toolbox;
mod weave;

use egui::{CursorIcon, Key};

use crate::app::editor::{Editor, Event, Pointer, Requests, ToolId};
use crate::app::widgets::Annotator;
use crate::app::widgets::icons::Icon;
pub use node::remove_chosen_points;
pub use toolbox::Toolbox;

/// The toolbar's groups, from the top.
fn groups() -> [Vec<Box<dyn Tool>>; 3] {
    [
        // Selecting and reshaping.
        vec![
            Box::<select::Select>::default(),
            Box::<node::Nodes>::default(),
            Box::<builder::ShapeBuilder>::default(),
            Box::new(weave::WeaveTool),
            Box::<cookie::Cookie>::default(),
        ],
        // Drawing.
        vec![
            Box::<pencil::Pencil>::default(),
            Box::<pen::PenTool>::default(),
            Box::<line::LineTool>::default(),
            Box::new(shape::ShapeTool::rectangle()),
            Box::new(shape::ShapeTool::ellipse()),
            Box::<star::StarTool>::default(),
            Box::<arc::ArcTool>::default(),
            Box::<text::TextTool>::default(),
        ],
        // Erasing and colouring.
        vec![
            Box::<eraser::Eraser>::default(),
            Box::<fill::FillTool>::default(),
            Box::<gradient::GradientTool>::default(),
            Box::new(eyedropper::Eyedropper),
        ],
    ]
}

#[derive(Clone, Copy, Debug)]
pub struct ToolInfo {
    pub id: ToolId,
    pub name: &'static str,
    /// Chooses the tool.
    pub key: Key,
    pub icon: Icon,
}

pub trait Tool {
    fn info(&self) -> ToolInfo;

    /// What the user can do now, for the status line.
    fn hint(&self) -> &'static str;

    /// Whether a gesture is under way. When this ends, all that the tool has amended is one undo step.
    fn is_busy(&self) -> bool;

    fn event(&mut self, event: Event, editor: &Editor, out: &mut Requests);

    /// Hears how a command that it sent to be applied or amended went.
    fn applied(&mut self, _succeeded: bool, _editor: &Editor, _out: &mut Requests) {}

    /// Whether, while it is busy, a key is the tool's rather than a shortcut.
    fn takes_key(&self, _key: Key) -> bool {
        true
    }

    /// Whether text is being written, so that a paste is more of it.
    fn is_typing(&self) -> bool {
        false
    }

    /// Draws over the canvas. `pointer` is there while it is over the canvas or dragging.
    fn annotate(&mut self, annotator: &Annotator<'_>, pointer: Option<Pointer>, editor: &Editor);

    /// Controls for the bar above the canvas: one row of about 600 points.
    fn options(&mut self, _ui: &mut egui::Ui, _editor: &Editor, _out: &mut Requests) {}

    fn cursor(&self) -> CursorIcon {
        CursorIcon::Crosshair
    }

    /// Choosing a tool that does not show the selection drops it.
    fn shows_selection(&self) -> bool {
        false
    }

    /// Whether each drag event replaces the one before. The gesture is then rewound before the tool
    /// sees a drag or a release, and of a frame's drag events it gets only the last.
    fn replays_drags(&self) -> bool {
        false
    }
}
