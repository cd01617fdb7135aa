//! The eyedropper: takes up a face's paint or an edge's ink, from any visible layer.

use egui::{Color32, Key, Stroke, Ui};

use super::{Tool, ToolInfo, sketch};
use crate::app::editor::{Editor, Event, Pointer, Requests, ToolId};
use crate::app::widgets::{Annotator, icons, theme};
use crate::geometry::Point;
use crate::picture::{Color, Ink};

/// Thin ink is hit within this many points.
const INK_SLACK: f64 = 2.5;

pub struct Eyedropper;

enum Sample {
    Paint(Color),
    Ink(Ink),
}

/// The topmost thing at a point.
fn sample(editor: &Editor, at: Point) -> Option<Sample> {
    let slack = editor.view.millimetres(INK_SLACK);
    editor.document.layers().iter().rev().filter(|layer| layer.header.visible).find_map(|layer| {
        let map = &layer.map;
        let ink = map.nearest_link(at, slack.max(map.ink_reach())).and_then(|(link, nearest)| {
            map.ink(link).filter(|ink| nearest.distance(at) <= slack.max(ink.pen.width / 2.0))
        });
        ink.map(|ink| Sample::Ink(Ink::clone(ink))).or_else(|| map.color(map.face_at(at)).map(Sample::Paint))
    })
}

/// Makes what is at a point the current paint or ink.
pub fn pick(editor: &Editor, out: &mut Requests, at: Point) {
    match sample(editor, at) {
        Some(Sample::Paint(color)) => out.prefer(move |preferences| preferences.paint = Some(color)),
        Some(Sample::Ink(ink)) => out.prefer(|preferences| (preferences.ink, preferences.inked) = (ink, true)),
        None => out.warn("there is no paint or ink there to pick"),
    }
}

impl Tool for Eyedropper {
    fn info(&self) -> ToolInfo {
        ToolInfo { id: ToolId::Eyedropper, name: "Pick a colour", key: Key::I, icon: icons::EYEDROPPER }
    }

    fn hint(&self) -> &'static str {
        "Click a face to take its paint, or an edge to take its ink."
    }

    fn is_busy(&self) -> bool {
        false
    }

    fn event(&mut self, event: Event, editor: &Editor, out: &mut Requests) {
        if let Event::Press(pointer) = event {
            pick(editor, out, pointer.at);
        }
    }

    fn annotate(&mut self, annotator: &Annotator<'_>, pointer: Option<Pointer>, editor: &Editor) {
        let Some(Pointer { at, .. }) = pointer else { return };
        let (what, color) = match sample(editor, at) {
            Some(Sample::Paint(color)) => ("Paint", color),
            Some(Sample::Ink(ink)) => ("Ink", ink.color),
            None => return,
        };
        let center = annotator.view.screen(at) + egui::vec2(24.0, -10.0);
        annotator.painter.circle_filled(center, 14.0, Color32::from_black_alpha(90));
        annotator.painter.circle(center, 11.0, theme::color32(color), Stroke::new(2.0, Color32::WHITE));
        annotator.label(at, format!("{what} {color}"));
    }

    fn options(&mut self, ui: &mut Ui, _: &Editor, _: &mut Requests) {
        sketch::remark(ui, "Alt-click does the same in the fill tool.");
    }
}
