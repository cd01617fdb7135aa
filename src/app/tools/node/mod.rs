//! The node tool: chooses and drags nodes, handles and junctions, bends edges, and adds and removes nodes.

mod grip;
mod options;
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
use crate::document::{self, Skeleton};
use crate::geometry::{Affine, Path, Point, Rect};
use crate::kernel::CurveId;
use grip::{Grip, Target};

/// Of a larger selection no points are shown: they would hide the drawing.
const MOST_SEGMENTS: usize = 3000;

#[derive(Default)]
pub struct Nodes {
    drag: Option<Drag>,
    /// Where a box that chooses nodes began.
    marquee: Option<Point>,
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
            let grip = point.map(|point| Grip::of_points(editor, point, &[point]));
            Figure::of(editor.map(), &Selection::of_curves(grip.iter().flat_map(Grip::curves).chain(curve)))
        };
        if let Some(figure) = self.hovered.get(&editor.ctx, (editor.state(), point, curve), find) {
            figure.show(annotator, Affine::IDENTITY, 0.6);
        }
    }

    fn press(&mut self, pointer: Pointer, editor: &Editor, out: &mut Requests) {
        let shown = self.shown(editor);
        let Some(target) = Target::find(editor, &shown, pointer.at) else {
            self.marquee = Some(pointer.at);
            return;
        };
        let mut chosen = editor.chosen_points().to_vec();
        let grip = match target {
            Target::Point(point) if !pointer.double => {
                let known =
                    chosen.iter().position(|other| other.distance(point) <= 2.0 * editor.document.settings().tolerance);
                match (known, pointer.modifiers.shift) {
                    (Some(index), true) => {
                        chosen.remove(index);
                        return out.push(Request::ChoosePoints(chosen));
                    }
                    (Some(_), false) => {}
                    (None, true) => chosen.push(point),
                    (None, false) => chosen = vec![point],
                }
                Grip::of_points(editor, point, &chosen)
            }
            _ => Grip::of(editor, &shown, target),
        };
        let picked = Selection::of_curves(grip.curves());
        let adds = pointer.modifiers.shift || editor.selection.contains(&picked);
        let mut selection = if adds { editor.selection.clone() } else { Selection::default() };
        selection.add(picked);
        out.select(selection);
        out.push(Request::ChoosePoints(grip.points().to_vec()));
        if !pointer.double {
            self.drag = Some(Drag { grip, pressed: pointer.at, snap: None });
        } else if grip.is_edge() {
            if let Some(command) = grip.add_point(editor) {
                out.apply(command);
            }
            out.push(Request::ChoosePoints(vec![grip.at]));
        } else {
            out.push(Request::Action(|editor| _ = remove_chosen_points(editor)));
        }
    }
}

/// Chooses the nodes in a box, and selects their curves. Those of the selected curves go before any others.
fn choose_within(area: Rect, adds: bool, editor: &Editor, out: &mut Requests) {
    let (map, tolerance) = (editor.map(), editor.document.settings().tolerance);
    let mut found: Vec<(CurveId, Point)> = Vec::new();
    for curve in Selection::of_curves_on(map, map.links_in(area)).curves {
        let points = Skeleton::of(map, curve, tolerance).points();
        found.extend(points.into_iter().filter(|&point| area.contains(point)).map(|point| (curve, point)));
    }
    if found.iter().any(|(curve, _)| editor.selection.curves.contains(curve)) && !adds {
        found.retain(|(curve, _)| editor.selection.curves.contains(curve));
    }
    if found.len() > MOST_SEGMENTS {
        return out.warn(format!("the box holds {} nodes, and at most {MOST_SEGMENTS} can be chosen", found.len()));
    }
    let (mut selection, mut chosen) =
        if adds { (editor.selection.clone(), editor.chosen_points().to_vec()) } else { Default::default() };
    for (curve, point) in found {
        selection.curves.insert(curve);
        if chosen.iter().all(|other| other.distance(point) > 2.0 * tolerance) {
            chosen.push(point);
        }
    }
    out.select(selection);
    out.push(Request::ChoosePoints(chosen));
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
        out.push(Request::ChoosePoints(
            self.grip.points().iter().map(|&point| point + (snap.at - self.grip.at)).collect(),
        ));
        self.snap = Some(snap);
    }
}

fn chosen_nodes(editor: &Editor) -> document::Nodes {
    document::Nodes::at(editor.map(), editor.chosen_points(), editor.document.settings().tolerance)
}

/// Returns whether any were chosen.
pub fn remove_chosen_points(editor: &mut Editor) -> bool {
    if editor.chosen_points().is_empty() {
        return false;
    }
    match chosen_nodes(editor).removed(editor.map()) {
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
            None if self.marquee.is_some() => "Chooses the nodes in the box. Shift adds them.",
            None => {
                "Drag a node, a handle, an edge, or a box round nodes; Shift adds. A double click adds or removes a node."
            }
        }
    }

    fn is_busy(&self) -> bool {
        self.drag.is_some() || self.marquee.is_some()
    }

    fn event(&mut self, event: Event, editor: &Editor, out: &mut Requests) {
        match (&mut self.drag, event) {
            (None, Event::Press(pointer)) => self.press(pointer, editor, out),
            (Some(drag), Event::Drag(pointer) | Event::Release(pointer)) => drag.follow(pointer, editor, out),
            (None, Event::Release(pointer)) => {
                if let Some(from) = self.marquee {
                    choose_within(Rect::from_points(from, pointer.at), pointer.modifiers.shift, editor, out);
                }
            }
            _ => {}
        }
        if matches!(event, Event::Release(_) | Event::Finish | Event::Cancel) {
            (self.drag, self.marquee) = (None, None);
        }
    }

    fn annotate(&mut self, annotator: &Annotator<'_>, pointer: Option<Pointer>, editor: &Editor) {
        self.selected.of(editor).show(annotator, Affine::IDENTITY, 1.0);
        let shown = self.shown(editor);
        let hovered = pointer.filter(|_| !self.is_busy()).and_then(|pointer| Target::find(editor, &shown, pointer.at));
        hovered.into_iter().for_each(|target| self.show_hovered(annotator, editor, &shown, target));

        for control in shown.iter().flat_map(Skeleton::controls) {
            annotator.line(control.from, control.at, (1.0, theme::ACCENT));
            annotator.dot(control.at, theme::ACCENT);
        }
        shown.iter().flat_map(Skeleton::points).for_each(|point| annotator.handle(point, false));
        let lit = if let Some(Target::Point(point)) = hovered { Some(point) } else { None };
        lit.into_iter().chain(editor.chosen_points().iter().copied()).for_each(|point| annotator.handle(point, true));
        self.drag.iter().filter_map(|drag| drag.snap).for_each(|snap| snap.show(annotator));
        if let Some((from, pointer)) = self.marquee.zip(pointer) {
            annotator.dashed(&Path::rectangle(Rect::from_points(from, pointer.at)), (1.0, theme::ACCENT));
        }
    }

    fn options(&mut self, ui: &mut egui::Ui, editor: &Editor, out: &mut Requests) {
        ui.add_enabled_ui(!self.is_busy(), |ui| options::ui(ui, editor, out));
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
