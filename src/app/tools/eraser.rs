//! The eraser: takes the edge under a click, or every edge that a drag crosses.
//!
//! A drag only marks edges until it ends. Erasing one joins its neighbours into longer edges, which
//! the same drag would otherwise take whole.

use std::collections::BTreeSet;

use egui::{Key, Ui};

use super::{Tool, ToolInfo};
use crate::app::dialogs;
use crate::app::editor::symmetry::Symmetry;
use crate::app::editor::{Editor, Event, Pointer, Request, Requests, State, ToolId};
use crate::app::widgets::{Annotator, icons, theme};
use crate::app::work::Memo;
use crate::document::{Command, PlanarMap};
use crate::geometry::{Path, Point, Segment};
use crate::kernel::{HalfEdgeId, LinkId};

/// Of a longer edge, only so many links on each side of the pointer are highlighted.
const HIGHLIGHT_REACH: usize = 2000;

#[derive(Default)]
pub struct Eraser {
    /// As if Alt were down.
    between_corners: bool,
    sweep: Option<Sweep>,
    hovered: Memo<(State, LinkId, bool, Symmetry), Sweep>,
}

#[derive(Default)]
struct Sweep {
    trail: Vec<Point>,
    links: BTreeSet<LinkId>,
    marked: Vec<Path>,
}

impl Sweep {
    /// Marks what the eraser takes at a link, and at its images under the symmetry.
    fn mark(&mut self, editor: &Editor, link: LinkId, between_corners: bool) {
        let map = editor.map();
        for link in [link].into_iter().chain(images(editor, link)) {
            if !self.links.contains(&link) {
                let halves = piece(map, link, between_corners);
                self.links.extend(halves.iter().map(|half| half.link()));
                self.marked.push(highlight(map, &halves, link));
            }
        }
    }

    fn extend_to(&mut self, to: Point, between_corners: bool, editor: &Editor) {
        let from = self.trail[self.trail.len() - 1];
        if from != to && (self.trail.len() > 1 || editor.view.is_drag(from, to)) {
            self.trail.push(to);
            for (link, _) in editor.map().links_crossing(from, to) {
                self.mark(editor, link, between_corners);
            }
        }
    }
}

/// The links that lie where the symmetry takes a link. One that only crosses there is no image of it.
fn images(editor: &Editor, link: LinkId) -> impl Iterator<Item = LinkId> {
    /// Each end of each of the two may have been welded by a tolerance.
    const WELDS: f64 = 4.0;
    /// The sine of the widest angle between a link and an image: about 10°.
    const ASKEW: f64 = 0.17;
    let (map, segment) = (editor.map(), editor.map().segment(link.forward()));
    editor.symmetry.transforms().filter_map(move |transform| {
        let image =
            Segment::Line(transform * segment.eval(0.5), transform * (segment.eval(0.5) + segment.tangent(0.5)));
        let (found, _) = map.nearest_link(image.start(), WELDS * editor.document.settings().tolerance)?;
        let there = map.segment(found.forward());
        (there.tangent(there.nearest(image.start()).0).cross(image.tangent(0.0)).abs() <= ASKEW).then_some(found)
    })
}

/// What the eraser takes along with a link.
fn piece(map: &PlanarMap, link: LinkId, between_corners: bool) -> Vec<HalfEdgeId> {
    if between_corners { map.side(link) } else { map.edge(link) }
}

fn highlight(map: &PlanarMap, halves: &[HalfEdgeId], around: LinkId) -> Path {
    let middle = halves.iter().position(|half| half.link() == around).unwrap_or_default();
    map.path_along(&halves[middle.saturating_sub(HIGHLIGHT_REACH)..halves.len().min(middle + HIGHLIGHT_REACH)])
}

/// The link under a point: within reach, or beneath its own broad ink.
fn link_at(editor: &Editor, at: Point) -> Option<LinkId> {
    let (map, radius) = (editor.map(), editor.pick_radius());
    let (link, nearest) = map.nearest_link(at, radius.max(map.ink_reach()))?;
    (nearest.distance(at) <= radius.max(map.ink(link).map_or(0.0, |ink| ink.pen.width / 2.0))).then_some(link)
}

impl Tool for Eraser {
    fn info(&self) -> ToolInfo {
        ToolInfo { id: ToolId::Eraser, name: "Eraser", key: Key::E, icon: icons::ERASER }
    }

    fn hint(&self) -> &'static str {
        "Click an edge, or drag across several. With Alt, only the part between two corners goes."
    }

    fn is_busy(&self) -> bool {
        self.sweep.is_some()
    }

    fn event(&mut self, event: Event, editor: &Editor, out: &mut Requests) {
        let between_corners = |pointer: Pointer| self.between_corners != pointer.modifiers.alt;
        match (event, &mut self.sweep) {
            (Event::Press(pointer), _) => self.sweep = Some(Sweep { trail: vec![pointer.at], ..Sweep::default() }),
            (Event::Drag(pointer), Some(sweep)) => sweep.extend_to(pointer.at, between_corners(pointer), editor),
            (Event::Release(pointer), Some(sweep)) => {
                sweep.extend_to(pointer.at, between_corners(pointer), editor);
                if let Some(link) = link_at(editor, sweep.trail[0]).filter(|_| sweep.links.is_empty()) {
                    sweep.mark(editor, link, between_corners(pointer));
                }
                out.apply(Command::Erase { links: sweep.links.iter().copied().collect() });
                self.sweep = None;
            }
            (Event::Cancel, _) => self.sweep = None,
            _ => {}
        }
    }

    fn annotate(&mut self, annotator: &Annotator<'_>, pointer: Option<Pointer>, editor: &Editor) {
        if let Some(sweep) = self.sweep.as_ref().filter(|sweep| sweep.trail.len() > 1) {
            sweep.marked.iter().for_each(|path| annotator.highlight(path, theme::DANGER));
            annotator.dashed(&Path::polyline(&sweep.trail), (1.0, theme::DANGER));
        } else if let Some(pointer) = pointer
            && let Some(link) = link_at(editor, pointer.at)
        {
            let (map, between_corners) = (editor.map(), self.between_corners != pointer.modifiers.alt);
            let find = || {
                let mut sweep = Sweep::default();
                sweep.mark(editor, link, between_corners);
                sweep
            };
            match self.hovered.get(&editor.ctx, (editor.state(), link, between_corners, editor.symmetry), find) {
                Some(sweep) => sweep.marked.iter().for_each(|path| annotator.highlight(path, theme::DANGER)),
                None => annotator.highlight(&map.segment(link.forward()).into(), theme::DANGER),
            }
        }
    }

    fn options(&mut self, ui: &mut Ui, _: &Editor, out: &mut Requests) {
        ui.checkbox(&mut self.between_corners, "Only between corners");
        ui.separator();
        if ui.button("Trim overhangs…").clicked() {
            out.push(Request::Action(dialogs::trim));
        }
        if ui.button("Remove dangling edges").on_hover_text("All edges of this layer that enclose nothing").clicked() {
            out.push(Request::ApplyLong("Removing dangling edges", Command::Clean { at: None }));
        }
    }
}
