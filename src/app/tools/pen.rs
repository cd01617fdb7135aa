//! The pen: click for a corner, drag for a smooth point with handles.

use egui::{Key, Ui};

use super::{Tool, ToolInfo, sketch};
use crate::app::editor::snap::{self, Snap};
use crate::app::editor::{Editor, Event, Pointer, Requests, ToolId};
use crate::app::widgets::{Annotator, icons, theme};
use crate::geometry::{Path, Point, Segment};

/// A point of the curve, with the ends of its handles.
#[derive(Clone, Copy)]
struct Anchor {
    before: Point,
    at: Point,
    after: Point,
}

impl Anchor {
    fn corner(at: Point) -> Self {
        Self { before: at, at, after: at }
    }

    fn segment_to(self, next: Self) -> Segment {
        if self.after == self.at && next.before == next.at {
            Segment::Line(self.at, next.at)
        } else {
            Segment::from_controls(&[self.at, self.after, next.before, next.at])
        }
    }
}

#[derive(Default)]
pub struct PenTool {
    /// The last repeats the first when the curve is being closed.
    anchors: Vec<Anchor>,
    /// Where the button went down, while it is down and has not yet pulled out a handle.
    pressed: Option<Point>,
    pulling: bool,
}

impl PenTool {
    fn snap(&self, pointer: Pointer, editor: &Editor) -> Snap {
        let ends = [self.anchors.first(), self.anchors.last()].map(|end| end.map(|anchor| anchor.at));
        sketch::own_point(editor, ends.into_iter().flatten(), pointer.at)
            .unwrap_or_else(|| editor.snap(pointer, ends[1]))
    }

    /// The anchor that a press here would add.
    fn next_anchor(&self, at: Point) -> Anchor {
        self.anchors.first().copied().filter(|first| first.at == at).unwrap_or(Anchor::corner(at))
    }

    fn is_closed(&self) -> bool {
        matches!(self.anchors[..], [first, _, .., last] if first.at == last.at)
    }

    fn path(&self, next: Option<Anchor>) -> Option<Path> {
        let anchors: Vec<_> = self.anchors.iter().copied().chain(next).collect();
        let segments: Vec<_> = anchors.windows(2).map(|pair| pair[0].segment_to(pair[1])).collect();
        (!segments.is_empty()).then(|| Path { segments, closed: next.is_none() && self.is_closed() })
    }

    fn finish(&mut self, editor: &Editor, out: &mut Requests) {
        if let Some(path) = std::mem::take(self).path(None) {
            sketch::draw(editor, out, path);
        }
    }

    fn press(&mut self, pointer: Pointer, editor: &Editor, out: &mut Requests) {
        let at = self.snap(pointer, editor).at;
        if pointer.double || self.anchors.last().is_some_and(|last| last.at == at) {
            return self.finish(editor, out);
        }
        self.anchors.push(self.next_anchor(at));
        self.pressed = Some(pointer.at);
    }

    fn pull(&mut self, pointer: Pointer, editor: &Editor) {
        self.pulling |= self.pressed.take_if(|pressed| editor.view.is_drag(*pressed, pointer.at)).is_some();
        let Some(anchor) = self.anchors.last_mut().filter(|_| self.pulling) else { return };
        let held = pointer.modifiers.shift.then(|| snap::at_angle(anchor.at, pointer.at, snap::ANGLE_STEP));
        anchor.after = held.unwrap_or(pointer.at);
        if !pointer.modifiers.alt {
            anchor.before = anchor.at - (anchor.after - anchor.at);
        }
    }
}

impl Tool for PenTool {
    fn info(&self) -> ToolInfo {
        ToolInfo { id: ToolId::Pen, name: "Pen", key: Key::P, icon: icons::PEN }
    }

    fn hint(&self) -> &'static str {
        if self.is_busy() {
            "Click or drag the next point. Enter ends, the first point closes, Backspace steps back, Esc cancels."
        } else {
            "Click for a corner, or drag for a smooth point."
        }
    }

    fn is_busy(&self) -> bool {
        !self.anchors.is_empty()
    }

    fn takes_key(&self, key: Key) -> bool {
        key == Key::Backspace
    }

    fn event(&mut self, event: Event, editor: &Editor, out: &mut Requests) {
        match event {
            Event::Press(pointer) => self.press(pointer, editor, out),
            Event::Drag(pointer) => self.pull(pointer, editor),
            Event::Release(_) if self.is_closed() => self.finish(editor, out),
            Event::Release(_) => (self.pressed, self.pulling) = (None, false),
            Event::Key(Key::Backspace, _) => {
                self.anchors.pop();
                (self.pressed, self.pulling) = (None, false);
            }
            Event::Finish => self.finish(editor, out),
            Event::Cancel => *self = Self::default(),
            _ => {}
        }
    }

    fn annotate(&mut self, annotator: &Annotator<'_>, pointer: Option<Pointer>, editor: &Editor) {
        let snap =
            pointer.filter(|_| self.pressed.is_none() && !self.pulling).map(|pointer| self.snap(pointer, editor));
        if let Some(path) = self.path(snap.map(|snap| self.next_anchor(snap.at))) {
            sketch::preview(annotator, editor, path);
        }
        if let Some(last) = self.anchors.last() {
            for end in [last.before, last.after].into_iter().filter(|&end| end != last.at) {
                annotator.line(last.at, end, (1.0, theme::ACCENT));
                annotator.dot(end, theme::ACCENT);
            }
            self.anchors.iter().for_each(|anchor| annotator.handle(anchor.at, anchor.at == last.at));
        }
        snap.inspect(|snap| snap.show(annotator));
    }

    fn options(&mut self, ui: &mut Ui, _: &Editor, _: &mut Requests) {
        sketch::remark(ui, "While you drag, Alt moves one handle alone and Shift holds its angle.");
    }
}
