//! Straight lines: drag one, or click each corner, or type each length and angle.

use std::f64::consts::{FRAC_PI_2, PI};

use egui::{Key, Ui};

use super::entry::Entry;
use super::{Tool, ToolInfo, sketch};
use crate::app::editor::snap::{self, Snap};
use crate::app::editor::{Editor, Event, Pointer, Requests, ToolId};
use crate::app::widgets::{Annotator, icons};
use crate::base::Result;
use crate::geometry::{Path, Point, Vec2, unit};

#[derive(Default)]
pub struct LineTool {
    corners: Vec<Point>,
    /// Where the press that set the first corner was, while the button is still down.
    first_press: Option<Point>,
    /// Where the pointer last pointed, snapped.
    aim: Point,
    entry: Entry,
}

impl LineTool {
    fn snap(&self, pointer: Pointer, editor: &Editor) -> Snap {
        let own =
            sketch::own_point(editor, self.corners.iter().copied(), pointer.at).filter(|_| !pointer.modifiers.command);
        own.filter(|_| self.first_press.is_none()).unwrap_or_else(|| editor.snap(pointer, self.corners.last().copied()))
    }

    /// The next corner: towards the pointer, but for what was typed. `heading` overrides both.
    fn target(&self, from: Point, heading: Option<f64>, editor: &Editor) -> Result<Point> {
        let (length, angle) = (self.entry.length(0, editor.unit())?, heading.or(self.entry.angle(1)?));
        if length.is_none() && angle.is_none() {
            return Ok(self.aim);
        }
        let towards = if self.aim == from { Vec2::new(1.0, 0.0) } else { unit(self.aim - from) };
        Ok(from + angle.map_or(towards, snap::direction) * length.unwrap_or(from.distance(self.aim)))
    }

    fn add_target(&mut self, heading: Option<f64>, editor: &Editor, out: &mut Requests) {
        let Some(&from) = self.corners.last() else { return };
        let target = self.target(from, heading, editor);
        (self.entry, self.first_press) = (Entry::default(), None);
        let Some(to) = out.report(target) else { return };
        if to == from {
            self.finish(Path::polyline, editor, out);
        } else if self.corners.len() > 2 && to.distance(self.corners[0]) <= editor.document.settings().tolerance {
            self.finish(Path::polygon, editor, out);
        } else {
            self.corners.push(to);
        }
    }

    fn finish(&mut self, path: fn(&[Point]) -> Path, editor: &Editor, out: &mut Requests) {
        let corners = std::mem::take(self).corners;
        if corners.len() > 1 {
            sketch::draw(editor, out, path(&corners));
        }
    }

    fn release(&mut self, pointer: Pointer, editor: &Editor, out: &mut Requests) {
        match self.first_press.take() {
            Some(pressed) if editor.view.is_drag(pressed, pointer.at) => {
                self.add_target(None, editor, out);
                self.finish(Path::polyline, editor, out);
            }
            // The second half of a double click that closed a shape starts nothing.
            Some(_) if pointer.double => *self = Self::default(),
            Some(_) => {}
            None if pointer.double => self.finish(Path::polyline, editor, out),
            None => self.add_target(None, editor, out),
        }
    }
}

impl Tool for LineTool {
    fn info(&self) -> ToolInfo {
        ToolInfo { id: ToolId::Line, name: "Line", key: Key::L, icon: icons::LINE }
    }

    fn hint(&self) -> &'static str {
        match self.corners.len() {
            0 => "Drag a line, or click each corner. Shift holds the angle.",
            _ => "Click the next corner, or type its distance. Enter ends, the first corner closes, Esc cancels.",
        }
    }

    fn is_busy(&self) -> bool {
        !self.corners.is_empty()
    }

    fn takes_key(&self, key: Key) -> bool {
        self.entry.takes_key(key)
    }

    fn event(&mut self, event: Event, editor: &Editor, out: &mut Requests) {
        if let Event::Hover(pointer) | Event::Press(pointer) | Event::Drag(pointer) | Event::Release(pointer) = event {
            self.aim = self.snap(pointer, editor).at;
        }
        if self.is_busy() && self.entry.take(event) {
            return;
        }
        match event {
            Event::Press(pointer) if !self.is_busy() => {
                (self.corners, self.first_press) = (vec![self.aim], Some(pointer.at))
            }
            Event::Release(pointer) => self.release(pointer, editor, out),
            Event::Key(Key::Backspace, _) => drop(self.corners.pop()),
            Event::Key(key, _) if !self.entry.is_empty() => {
                let arrows = [
                    (Key::ArrowRight, 0.0),
                    (Key::ArrowUp, FRAC_PI_2),
                    (Key::ArrowLeft, PI),
                    (Key::ArrowDown, -FRAC_PI_2),
                ];
                if let Some((_, heading)) = arrows.into_iter().find(|(arrow, _)| *arrow == key) {
                    self.add_target(Some(heading), editor, out);
                }
            }
            Event::Finish if !self.entry.is_empty() => self.add_target(None, editor, out),
            Event::Finish => self.finish(Path::polyline, editor, out),
            Event::Cancel => *self = Self::default(),
            _ => {}
        }
    }

    fn annotate(&mut self, annotator: &Annotator<'_>, pointer: Option<Pointer>, editor: &Editor) {
        if let Some(&from) = self.corners.last() {
            let to = self.target(from, None, editor).unwrap_or(self.aim);
            sketch::preview(annotator, editor, Path::polyline(&[&self.corners[..], &[to]].concat()));
            self.corners.iter().for_each(|&corner| annotator.handle(corner, corner == from));
            let unit = editor.unit();
            let length = self.entry.shown(0, unit.number(from.distance(to)));
            let angle = self.entry.shown(1, sketch::degrees((to - from).atan2()));
            annotator.label(self.aim, format!("{length} {}   {angle}°", unit.symbol()));
        }
        if let Some(pointer) = pointer.filter(|_| self.entry.is_empty()) {
            self.snap(pointer, editor).show(annotator);
        }
    }

    fn options(&mut self, ui: &mut Ui, _: &Editor, _: &mut Requests) {
        sketch::remark(ui, "After a corner, type a length and press an arrow key. Or: length, Tab, angle, Enter.");
    }
}
