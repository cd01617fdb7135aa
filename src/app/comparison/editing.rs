//! Editing the case's paths with the pointer, and panning and zooming, in either pane.

use egui::{CursorIcon, Event, Key, PointerButton, Pos2, Response};

use crate::app::widgets::{Annotator, View, theme, units};
use crate::geometry::{Path, Point, Segment};
use crate::stroke::nodes;

/// How near the pointer must come to a vertex or an edge, in points.
const REACH: f64 = 8.0;

#[derive(Clone, Copy, Debug, PartialEq)]
enum Target {
    Node { path: usize, node: usize },
    Edge { path: usize, segment: usize, t: f64 },
}

/// A button that went down in a pane and is still held.
#[derive(Clone, Copy)]
struct Press {
    pane: egui::Id,
    button: PointerButton,
    /// Where it went down, and once it is a drag, where it was last.
    at: Pos2,
    is_drag: bool,
}

#[derive(Default)]
pub struct Editing {
    /// What is under the pointer, or held.
    target: Option<Target>,
    press: Option<Press>,
    /// The paths before each edit, and after each that was undone.
    done: Vec<Vec<Path>>,
    undone: Vec<Vec<Path>>,
}

impl Editing {
    /// Comes before the panes' [`Editing::take`].
    pub fn begin_frame(&mut self) {
        self.target = self.target.filter(|_| self.press.is_some());
    }

    /// Acts on what the pointer did in a pane, whose view this is. It reads the raw events, since
    /// a quick drag can begin and end within one frame.
    pub fn take(&mut self, pane: &Response, view: &mut View, paths: &mut Vec<Path>) {
        let input = pane.ctx.input(Clone::clone);
        let is_open =
            |at: Pos2| pane.rect.contains(at) && pane.ctx.layer_id_at(at).is_none_or(|top| top == pane.layer_id);
        for event in &input.events {
            match (event, self.press.filter(|press| press.pane == pane.id)) {
                (&Event::PointerButton { pos, button, pressed: true, .. }, None) if is_open(pos) => {
                    let pans = button == PointerButton::Middle || input.key_down(Key::Space);
                    self.target = if pans { None } else { pick(paths, view.doc(pos), view.millimetres(REACH)) };
                    self.press = Some(Press { pane: pane.id, button, at: pos, is_drag: pans });
                }
                (&Event::PointerMoved(to), Some(press))
                    if press.is_drag || view.is_drag(view.doc(press.at), view.doc(to)) =>
                {
                    self.drag(press, to, view, paths);
                }
                (&Event::PointerButton { pos, pressed: false, modifiers, .. }, Some(press)) => {
                    match press.button {
                        _ if press.is_drag => {}
                        PointerButton::Primary => self.click(rounded(view.doc(pos), view), modifiers.shift, paths),
                        _ => self.delete(paths),
                    }
                    (self.press, self.target) = (None, None);
                }
                _ => {}
            }
        }
        let Some(position) = input.pointer.hover_pos().filter(|&at| is_open(at)) else { return };
        if self.press.is_none() {
            self.target = pick(paths, view.doc(position), view.millimetres(REACH));
            if !pane.ctx.text_edit_focused() && (input.key_pressed(Key::Delete) || input.key_pressed(Key::Backspace)) {
                self.delete(paths);
            }
        }
        if self.target.is_some() {
            pane.ctx.set_cursor_icon(if self.press.is_some() { CursorIcon::Grabbing } else { CursorIcon::Grab });
        }
        if input.zoom_delta() != 1.0 || input.translation_delta() != egui::Vec2::ZERO {
            view.zoom_at(position, f64::from(input.zoom_delta()));
            view.pan(input.translation_delta());
        }
    }

    /// Moves what was pressed, or else the view.
    fn drag(&mut self, press: Press, to: Pos2, view: &mut View, paths: &mut [Path]) {
        if !press.is_drag {
            self.target = self.target.map(|target| self.node_at(target, paths));
        }
        match self.target {
            Some(Target::Node { path, node }) => nodes::set(&mut paths[path], node, rounded(view.doc(to), view)),
            _ => view.pan(to - press.at),
        }
        self.press = Some(Press { at: to, is_drag: true, ..press });
    }

    /// Adds a node, or on the first node of an open path closes it.
    fn click(&mut self, at: Point, afresh: bool, paths: &mut Vec<Path>) {
        match self.target {
            Some(edge @ Target::Edge { .. }) => self.target = Some(self.node_at(edge, paths)),
            Some(Target::Node { path, node: 0 }) if paths[path].segments.len() > 1 && !paths[path].closed => {
                self.remember(paths);
                paths[path] = std::mem::take(&mut paths[path]).into_closed();
            }
            Some(Target::Node { .. }) => {}
            None => {
                self.remember(paths);
                extend(paths, at, afresh);
            }
        }
    }

    fn delete(&mut self, paths: &mut Vec<Path>) {
        if let Some(Target::Node { path, node }) = self.target.take() {
            self.remember(paths);
            nodes::remove(&mut paths[path], node);
            paths.retain(|path| !path.segments.is_empty());
        }
    }

    /// Begins an edit at a target, and returns it as a node: on an edge, a new one.
    fn node_at(&mut self, target: Target, paths: &mut [Path]) -> Target {
        self.remember(paths);
        match target {
            Target::Edge { path, segment, t } => {
                Target::Node { path, node: nodes::insert(&mut paths[path], segment, t) }
            }
            node @ Target::Node { .. } => node,
        }
    }

    fn remember(&mut self, paths: &[Path]) {
        self.done.push(paths.to_vec());
        self.undone.clear();
    }

    pub fn can_step(&self, back: bool) -> bool {
        let steps = if back { &self.done } else { &self.undone };
        !steps.is_empty()
    }

    /// Undoes an edit, or redoes one.
    pub fn step(&mut self, paths: &mut Vec<Path>, back: bool) {
        let (from, to) = if back { (&mut self.done, &mut self.undone) } else { (&mut self.undone, &mut self.done) };
        to.extend(from.pop().map(|earlier| std::mem::replace(paths, earlier)));
        (self.target, self.press) = (None, None);
    }

    /// Lights up the target, and returns words for it.
    pub fn highlight(&self, annotator: &Annotator<'_>, paths: &[Path]) -> Option<(Point, String)> {
        Some(match self.target? {
            Target::Node { path, node } => {
                let at = nodes::all(&paths[path])[node];
                annotator.painter.circle_filled(annotator.view.screen(at), 10.0, theme::ACCENT.gamma_multiply(0.35));
                annotator.handle(at, true);
                (at, format!("Vertex {} at {:.2}, {:.2}", node + 1, at.x, at.y))
            }
            Target::Edge { path, segment: index, t } => {
                let segment = &paths[path].segments[index];
                annotator.highlight(&segment.clone().into(), theme::ACCENT);
                annotator.dot(segment.eval(t), theme::ACCENT);
                (segment.eval(t), format!("Edge {}, {:.2} long", index + 1, segment.length()))
            }
        })
    }
}

/// The nearest node within reach, or else the nearest edge.
fn pick(paths: &[Path], at: Point, reach: f64) -> Option<Target> {
    let nearest = |candidates: &mut dyn Iterator<Item = (f64, Target)>| {
        candidates
            .filter(|(distance, _)| *distance <= reach)
            .min_by(|a, b| a.0.total_cmp(&b.0))
            .map(|(_, target)| target)
    };
    let mut nodes = paths.iter().enumerate().flat_map(|(path, each)| {
        nodes::all(each).into_iter().enumerate().map(move |(node, p)| (p.distance(at), Target::Node { path, node }))
    });
    let mut edges = paths.iter().enumerate().flat_map(|(path, each)| {
        let nearest = each.segments.iter().map(|segment| segment.nearest(at));
        nearest.enumerate().map(move |(segment, (t, distance))| (distance, Target::Edge { path, segment, t }))
    });
    nearest(&mut nodes).or_else(|| nearest(&mut edges))
}

/// Carries the last path on to a point, or starts a new one there.
fn extend(paths: &mut Vec<Path>, to: Point, afresh: bool) {
    match paths.last_mut().filter(|path| !path.closed && !afresh).and_then(|path| Some((path.ends()?.1, path))) {
        Some((end, path)) => {
            if path.length() == 0.0 {
                path.segments.clear();
            }
            path.segments.push(Segment::Line(end, to));
        }
        None => paths.push(Path::polyline(&[to])),
    }
}

/// A point with no more digits than the zoom shows, so that a saved case stays readable.
fn rounded(at: Point, view: &View) -> Point {
    let step = view.millimetres(1.0);
    Point::new(units::rounded(at.x, step), units::rounded(at.y, step))
}
