//! True circular arcs: set the two ends, then a point between them.

use egui::{Key, Ui};

use super::{Tool, ToolInfo, sketch};
use crate::app::editor::snap::ANGLE_STEP;
use crate::app::editor::{Editor, Event, Pointer, Requests, ToolId};
use crate::app::widgets::{Annotator, icons};
use crate::base::typed;
use crate::geometry::{CircularArc, Point, Segment};

#[derive(Clone, Copy, Default)]
pub enum ArcTool {
    #[default]
    Idle,
    /// `pressed` is where the first press was, while the button is still down.
    Chord {
        from: Point,
        pressed: Option<Point>,
    },
    Bend {
        from: Point,
        to: Point,
    },
}

/// The arc through the pointer, or a line if that is in line with the ends. Shift rounds its angle.
fn bent(from: Point, to: Point, pointer: Pointer, editor: &Editor) -> Segment {
    let mut arc = CircularArc::through(from, editor.snap(pointer, None).at, to);
    if pointer.modifiers.shift {
        let steps = |arc: CircularArc| (arc.sweep / ANGLE_STEP).round().clamp(-23.0, 23.0);
        arc = arc.and_then(|arc| CircularArc::between(from, to, steps(arc) * ANGLE_STEP));
    }
    arc.map_or(Segment::Line(from, to), Segment::from)
}

impl Tool for ArcTool {
    fn info(&self) -> ToolInfo {
        ToolInfo { id: ToolId::Arc, name: "Arc", key: Key::C, icon: icons::ARC }
    }

    fn hint(&self) -> &'static str {
        match self {
            Self::Idle => "Drag from one end of the arc to the other, or click them.",
            Self::Chord { .. } => "Set the other end. Shift holds the angle; Esc cancels.",
            Self::Bend { .. } => "Bend the arc, and click. Shift turns it in steps of 15°; Esc cancels.",
        }
    }

    fn is_busy(&self) -> bool {
        !matches!(self, Self::Idle)
    }

    fn takes_key(&self, _: Key) -> bool {
        false
    }

    fn event(&mut self, event: Event, editor: &Editor, out: &mut Requests) {
        *self = match (*self, event) {
            (Self::Idle, Event::Press(pointer)) => {
                Self::Chord { from: editor.snap(pointer, None).at, pressed: Some(pointer.at) }
            }
            (Self::Chord { from, pressed }, Event::Release(pointer)) => {
                let to = editor.snap(pointer, Some(from)).at;
                let moved = to != from && editor.view.is_drag(pressed.unwrap_or(from), pointer.at);
                if moved { Self::Bend { from, to } } else { Self::Chord { from, pressed: None } }
            }
            (Self::Bend { from, to }, Event::Release(pointer)) => {
                sketch::draw(editor, out, bent(from, to, pointer, editor).into());
                Self::Idle
            }
            (_, Event::Finish | Event::Cancel) => Self::Idle,
            (state, _) => state,
        };
    }

    fn annotate(&mut self, annotator: &Annotator<'_>, pointer: Option<Pointer>, editor: &Editor) {
        let Some(pointer) = pointer else { return };
        let unit = editor.unit();
        let snap = editor.snap(pointer, if let Self::Chord { from, .. } = *self { Some(from) } else { None });
        match *self {
            Self::Idle => {}
            Self::Chord { from, .. } => {
                annotator.dashed(&Segment::Line(from, snap.at).into(), (1.0, crate::app::widgets::theme::ACCENT));
                annotator.handle(from, true);
                annotator.label(snap.at, unit.format(from.distance(snap.at)));
            }
            Self::Bend { from, to } => {
                let segment = bent(from, to, pointer, editor);
                sketch::preview(annotator, editor, segment.clone().into());
                [from, to].into_iter().for_each(|end| annotator.handle(end, true));
                if let Segment::Arc(arc) = segment {
                    let sweep = typed::decimal(arc.sweep.abs().to_degrees(), 1);
                    annotator.label(snap.at, format!("radius {}   {sweep}°", unit.format(arc.radius)));
                }
            }
        }
        snap.show(annotator);
    }

    fn options(&mut self, ui: &mut Ui, _: &Editor, _: &mut Requests) {
        sketch::remark(ui, "Two ends, then a point between them.");
    }
}
