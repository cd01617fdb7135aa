//! The node tool: drags points, handles and junctions, bends edges, and adds and removes points.

mod grip;
mod skeleton;
#[cfg(test)]
mod tests;

use std::rc::Rc;

use egui::{CursorIcon, Key};

use super::{Tool, ToolInfo};
use crate::app::editor::selection::{Figure, KeptFigure, Selection};
use crate::app::editor::snap::Snap;
use crate::app::editor::{Editor, Event, Pointer, Request, Requests, SelectionState, State, ToolId};
use crate::app::widgets::{Annotator, icons, theme};
use crate::app::work::Memo;
use crate::geometry::{Affine, Point};
use crate::kernel::CurveId;
use grip::{Grip, Target};
use skeleton::Skeleton;

/// Of a larger selection no points are shown: they would hide the drawing.
const MOST_SEGMENTS: usize = 3000;

#[derive(Default)]
pub struct Nodes {
    drag: Option<Drag>,
    selected: KeptFigure,
    shown: Memo<SelectionState, Rc<[Skeleton]>>,
    /// For the point or the curve that is under the pointer.
    hovered: Memo<(State, Option<Point>, Option<CurveId>), Figure>,
}

struct Drag {
    grip: Grip,
    pressed: Point,
    /// Where the grip has been brought, once the pointer has moved.
    snap: Option<Snap>,
}

impl Nodes {
    /// The selected curves, whose points and handles are shown.
    fn shown(&mut self, editor: &Editor) -> Rc<[Skeleton]> {
        let is_small = self.selected.of(editor).segments <= MOST_SEGMENTS;
        let curves = editor.selection.curves.iter().filter(|_| is_small);
        let skeletons = curves.map(|&curve| Skeleton::of(editor.map(), curve, editor.document.settings().tolerance));
        self.shown.now(editor.selection_state(), || skeletons.collect()).clone()
    }

    /// Lights up the curves that a press on the target would change.
    fn show_hovered(&mut self, annotator: &Annotator<'_>, editor: &Editor, shown: &[Skeleton], target: Target) {
        let (point, curve) = match target {
            Target::Point(point) => (Some(point), None),
            Target::Control(index, _) => (None, Some(shown[index].curve)),
            Target::Edge(link, _) => (None, Some(editor.map().curve_of(link))),
        };
        let find = || {
            let grip = point.map(|point| Grip::of_point(editor, point));
            Figure::of(editor.map(), &Selection::of_curves(grip.iter().flat_map(Grip::curves).chain(curve)))
        };
        if let Some(figure) = self.hovered.get(&editor.ctx, (editor.state(), point, curve), find) {
            figure.show(annotator, Affine::IDENTITY, 0.6);
        }
    }

    fn press(&mut self, pointer: Pointer, editor: &Editor, out: &mut Requests) {
        let shown = self.shown(editor);
        let grip = Target::find(editor, &shown, pointer.at).map(|target| Grip::of(editor, &shown, target));
        let picked = Selection::of_curves(grip.iter().flat_map(Grip::curves));
        let adds = pointer.modifiers.shift || (grip.is_some() && editor.selection.contains(&picked));
        let mut selection = if adds { editor.selection.clone() } else { Selection::default() };
        selection.add(picked);
        out.select(selection);
        out.push(Request::ChoosePoint(grip.as_ref().filter(|grip| grip.is_point()).map(|grip| grip.at)));
        match grip {
            Some(grip) if pointer.double && grip.is_edge() => {
                if let Some(command) = grip.add_point(editor) {
                    out.apply(command);
                }
                out.push(Request::ChoosePoint(Some(grip.at)));
            }
            Some(_) if pointer.double => out.push(Request::Action(|editor| _ = remove_chosen_point(editor))),
            grip => self.drag = grip.map(|grip| Drag { grip, pressed: pointer.at, snap: None }),
        }
    }
}

impl Drag {
    fn follow(&mut self, pointer: Pointer, editor: &Editor, out: &mut Requests) {
        if self.snap.is_none() && !editor.view.is_drag(self.pressed, pointer.at) {
            return;
        }
        let aim = Pointer { at: self.grip.at + (pointer.at - self.pressed), ..pointer };
        let moved = Selection::of_curves(self.grip.curves());
        let snap = if self.grip.is_point() {
            editor.snap_apart(aim, Some(self.grip.at), |link| moved.holds(editor.map(), link))
        } else {
            Snap::free(aim.at)
        };
        if snap.at != self.grip.at {
            out.amend(self.grip.drag(snap.at, pointer.modifiers.alt));
        }
        out.push(Request::ChoosePoint(self.grip.is_point().then_some(snap.at)));
        self.snap = Some(snap);
    }
}

/// The point that was last clicked or dragged, unless the drawing has changed since.
fn chosen_point(editor: &Editor) -> Option<Point> {
    let (revision, point) = editor.chosen_point?;
    (revision == editor.document.revision() && editor.tool == ToolId::Nodes && !editor.selection.is_empty())
        .then_some(point)
}

/// Returns whether a point was chosen.
pub fn remove_chosen_point(editor: &mut Editor) -> bool {
    let Some(point) = chosen_point(editor) else { return false };
    match Grip::of_point(editor, point).remove_point(editor.map(), editor.document.settings().tolerance) {
        Some(command) => _ = editor.apply(command),
        None => editor.messages.warn("the curve cannot spare this point"),
    }
    true
}

impl Tool for Nodes {
    fn info(&self) -> ToolInfo {
        ToolInfo { id: ToolId::Nodes, name: "Nodes", key: Key::A, icon: icons::NODES }
    }

    fn hint(&self) -> &'static str {
        match &self.drag {
            Some(drag) if drag.grip.is_point() => "Shift holds the direction. Ctrl turns snapping off. Esc cancels.",
            Some(drag) if drag.grip.is_edge() => "Drag to bend the edge. Esc cancels.",
            Some(_) => "Alt moves this handle alone, which makes a corner. Esc cancels.",
            None => "Drag a point, a handle or an edge. Double-click an edge to add a point, or a point to remove it.",
        }
    }

    fn is_busy(&self) -> bool {
        self.drag.is_some()
    }

    fn event(&mut self, event: Event, editor: &Editor, out: &mut Requests) {
        match (&mut self.drag, event) {
            (None, Event::Press(pointer)) => self.press(pointer, editor, out),
            (Some(drag), Event::Drag(pointer) | Event::Release(pointer)) => drag.follow(pointer, editor, out),
            _ => {}
        }
        if matches!(event, Event::Release(_) | Event::Finish | Event::Cancel) {
            self.drag = None;
        }
    }

    fn annotate(&mut self, annotator: &Annotator<'_>, pointer: Option<Pointer>, editor: &Editor) {
        self.selected.of(editor).show(annotator, Affine::IDENTITY, 1.0);
        let shown = self.shown(editor);
        let hovered =
            pointer.filter(|_| self.drag.is_none()).and_then(|pointer| Target::find(editor, &shown, pointer.at));
        hovered.into_iter().for_each(|target| self.show_hovered(annotator, editor, &shown, target));

        for control in shown.iter().flat_map(Skeleton::controls) {
            annotator.line(control.from, control.at, (1.0, theme::ACCENT));
            annotator.dot(control.at, theme::ACCENT);
        }
        shown.iter().flat_map(Skeleton::points).for_each(|point| annotator.handle(point, false));
        let lit = if let Some(Target::Point(point)) = hovered { Some(point) } else { None };
        lit.into_iter().chain(chosen_point(editor)).for_each(|point| annotator.handle(point, true));
        self.drag.iter().filter_map(|drag| drag.snap).for_each(|snap| snap.show(annotator));
    }

    fn cursor(&self) -> CursorIcon {
        CursorIcon::Default
    }

    fn shows_selection(&self) -> bool {
        true
    }

    fn replays_drags(&self) -> bool {
        true
    }
}
