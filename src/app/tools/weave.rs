//! The weaving tool: a click weaves the curves, and then flips a crossing.

use egui::{Key, Ui};

use super::{Tool, ToolInfo};
use crate::app::editor::{Editor, Event, Pointer, Request, Requests, ToolId};
use crate::app::widgets::{self, Annotator, icons, theme};
use crate::base::limits::COORDINATE;
use crate::document::Command;
use crate::geometry::Point;
use crate::kernel::CurveId;

pub struct WeaveTool;

/// The woven crossing under a point: within reach, or beneath the broad ink there.
fn crossing_at(editor: &Editor, at: Point) -> Option<Point> {
    let map = editor.map();
    let place = map.nearest_crossing(at)?;
    let width = map
        .nearest_link(place, editor.pick_radius())
        .and_then(|(link, _)| map.ink(link))
        .map_or(0.0, |ink| ink.pen.width);
    (place.distance(at) <= width.max(2.0 * editor.pick_radius())).then_some(place)
}

impl Tool for WeaveTool {
    fn info(&self) -> ToolInfo {
        ToolInfo { id: ToolId::Weave, name: "Weave", key: Key::W, icon: icons::WEAVE }
    }

    fn hint(&self) -> &'static str {
        "Click a curve to weave the selection, or else the layer. Then click a crossing to flip it."
    }

    fn is_busy(&self) -> bool {
        false
    }

    fn shows_selection(&self) -> bool {
        true
    }

    fn event(&mut self, event: Event, editor: &Editor, out: &mut Requests) {
        let Event::Press(Pointer { at, .. }) = event else { return };
        let (map, reach) = (editor.map(), editor.pick_radius().max(editor.map().ink_reach()));
        let is_unwoven = |(link, _)| map.notes(map.curve_of(link)).strand.is_none();
        if crossing_at(editor, at).is_some() {
            out.apply(Command::Flip { at });
        } else if map.nearest_link(at, reach).is_some_and(is_unwoven) {
            out.push(Request::Action(Editor::weave));
        }
    }

    fn annotate(&mut self, annotator: &Annotator<'_>, pointer: Option<Pointer>, editor: &Editor) {
        if let Some(place) = pointer.and_then(|pointer| crossing_at(editor, pointer.at)) {
            annotator.dot(place, theme::ACCENT);
        }
    }

    fn options(&mut self, ui: &mut Ui, editor: &Editor, out: &mut Requests) {
        if ui.button("Weave").accessible_name("Weave the curves").clicked() {
            out.push(Request::Action(Editor::weave));
        }
        let map = editor.map();
        let is_chosen = |curve: &CurveId| editor.selection.curves.is_empty() || editor.selection.curves.contains(curve);
        let strands = || {
            map.noted_curves().filter(is_chosen).filter_map(|curve| Some((curve, map.notes(curve).strand.as_ref()?)))
        };
        let Some(mut gap) = strands().next().map(|(_, strand)| strand.gap) else { return };
        ui.label("Gap");
        if widgets::length(ui, "Gap at crossings", &mut gap, 0.0..=COORDINATE, editor.unit()).changed() {
            out.push(Request::Adjust(Command::Weave {
                curves: strands().map(|(curve, _)| curve).collect(),
                gap: Some(gap),
            }));
        }
        ui.separator();
        if ui.button("Unweave").clicked() {
            out.push(Request::Action(Editor::unweave));
        }
        if ui.button("Sides as curves").on_hover_text("So that the bands can be filled").clicked() {
            out.push(Request::Action(Editor::stroke_sides));
        }
    }
}
