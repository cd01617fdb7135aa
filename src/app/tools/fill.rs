//! The fill tool: paints the face under a click, or every face that a drag crosses.

use std::collections::BTreeSet;
use std::sync::Arc;

use egui::{Color32, CursorIcon, Key, Mesh, Shape, Ui};

use super::{Tool, ToolInfo, eyedropper, sketch};
use crate::app::editor::symmetry::Symmetry;
use crate::app::editor::{Editor, Event, Pointer, Request, Requests, State, ToolId};
use crate::app::widgets::{self, Annotator, View, icons, theme};
use crate::app::work::{Memo, Task};
use crate::document::{self, Bridge, Command};
use crate::geometry::{Path, Point};
use crate::kernel::FaceId;

/// An outline of more segments than this is tinted but not traced, which would cost on every frame.
const MOST_TRACED: usize = 3000;

#[derive(Clone, Copy, Default, PartialEq, Eq)]
enum Mode {
    #[default]
    Face,
    SameColor,
    Clean,
}

#[derive(Default)]
pub struct FillTool {
    mode: Mode,
    /// Where the drag has come to.
    drag: Option<Point>,
    /// Where a press found no face, unless it has become a drag.
    missed: Option<Point>,
    leak: Option<Leak>,
    hovered: Memo<Place, Option<Highlight>, 6>,
    /// The last place whose fill needed no bridge: any other point of its face would give the same.
    plain: Option<Place>,
}

/// Why the last click filled nothing.
struct Leak {
    state: State,
    at: Point,
    /// Empty while the search goes on.
    openings: Vec<Bridge>,
    search: Task<Vec<Bridge>>,
}

impl Leak {
    /// The search tries ever wider gaps, which takes too long for the UI thread.
    fn find(at: Point, editor: &Editor) -> Self {
        let (map, tolerance) = (editor.document.layer().map.clone(), editor.document.settings().tolerance);
        let search = Task::start(&editor.ctx, move || Ok(document::leaks(&map, at, tolerance)));
        Self { state: editor.state(), at, openings: Vec::new(), search }
    }
}

/// All that a highlight depends on.
#[derive(Clone, Copy, PartialEq)]
struct Place {
    state: State,
    face: FaceId,
    at: Point,
    gap: f64,
    view: View,
    symmetry: Symmetry,
    tint: Color32,
}

struct Highlight {
    tint: Arc<Mesh>,
    outline: Vec<Path>,
    bridges: Vec<Bridge>,
}

impl Highlight {
    fn find(place: Place, annotator: &Annotator<'_>, editor: &Editor) -> Option<Self> {
        let preview = document::preview_fill(editor.map(), place.at, place.gap, editor.document.settings().tolerance)?;
        let mut tint = annotator.mesh(&preview.outline, place.tint);
        let images = place.symmetry.transforms().map(|transform| editor.map().face_at(transform * place.at));
        for face in images.filter(|&face| face != FaceId::OUTSIDE && face != place.face).collect::<BTreeSet<_>>() {
            tint.append(annotator.mesh(&editor.map().outline(face), place.tint));
        }
        let tint = Arc::new(tint);
        let is_small = preview.outline.iter().map(|ring| ring.segments.len()).sum::<usize>() <= MOST_TRACED;
        Some(Self { tint, outline: if is_small { preview.outline } else { Vec::new() }, bridges: preview.bridges })
    }

    fn show(&self, annotator: &Annotator<'_>) {
        annotator.painter.add(Shape::Mesh(self.tint.clone()));
        self.outline.iter().for_each(|ring| annotator.path(ring, (1.5, theme::ACCENT)));
        self.bridges.iter().for_each(|&bridge| show_opening(annotator, bridge, theme::GOOD));
    }
}

/// Rings an opening, so that one too small to see can be found.
fn show_opening(annotator: &Annotator<'_>, opening: Bridge, color: Color32) {
    annotator.line(opening.p0, opening.p1, (3.0, color));
    let radius = (opening.length() / 2.0).max(annotator.view.millimetres(4.0)) + annotator.view.millimetres(5.0);
    annotator.path(&Path::circle(opening.midpoint(), radius), (1.5, color));
}

impl FillTool {
    fn press(&mut self, pointer: Pointer, editor: &Editor, out: &mut Requests) {
        let (at, paint) = (pointer.at, editor.preferences.paint);
        let under = editor.map().color(editor.map().face_at(at));
        self.leak = None;
        match (if pointer.modifiers.shift { Mode::SameColor } else { self.mode }, under) {
            _ if pointer.modifiers.alt => eyedropper::pick(editor, out, at),
            (Mode::Clean, _) => out.push(Request::ApplyLong("Cleaning the face", cleaning(editor, at))),
            (Mode::SameColor, Some(from)) => {
                out.push(Request::ApplyLong("Recolouring", Command::Recolor { from, to: paint.into() }))
            }
            _ => {
                self.missed = (!fill(editor, out, at)).then_some(at);
                self.drag = Some(at);
            }
        }
    }

    /// Takes the result of the search for a leak, and forgets a leak that an edit has overtaken.
    fn follow_leak(&mut self, editor: &Editor, out: &mut Requests) {
        self.leak.take_if(|leak| leak.state != editor.state());
        let Some(leak) = &mut self.leak else { return };
        let Some(result) = leak.search.poll() else { return };
        leak.openings = out.report(result).unwrap_or_default();
        if leak.openings.is_empty() {
            out.warn("nothing on this layer encloses that point, so there is no face to fill");
            self.leak = None;
        }
    }

    /// Fills each face on the way to a point, however narrow.
    fn drag_to(&mut self, to: Point, editor: &Editor, out: &mut Requests) {
        let Some(from) = self.drag.filter(|&from| editor.view.is_drag(from, to)) else { return };
        let crossings: Vec<_> = editor.map().links_crossing(from, to).into_iter().map(|(_, t)| t).collect();
        let between =
            crossings.windows(2).filter(|pair| pair[0] < pair[1]).map(|pair| from.lerp(to, pair[0].midpoint(pair[1])));
        for at in between.chain([to]) {
            let face = editor.map().face_at(at);
            // Looking for gaps is dear, so outside every face it is done only on crossing an edge.
            let is_new = if face == FaceId::OUTSIDE {
                !crossings.is_empty()
            } else {
                editor.map().color(face) != editor.preferences.paint
            };
            if is_new {
                fill(editor, out, at);
            }
        }
        (self.drag, self.missed) = (Some(to), None);
    }
}

/// Cleans the face at a point, and those at its images.
fn cleaning(editor: &Editor, at: Point) -> Command {
    let images = editor.symmetry.transforms().map(|transform| transform * at);
    let images = images.filter(|&image| editor.map().face_at(image) != FaceId::OUTSIDE);
    Command::Batch([at].into_iter().chain(images).map(|at| Command::Clean { at: Some(at) }).collect())
}

/// Paints at a point and its images as part of a gesture. Returns whether there may be anything there to paint.
/// A long search for gaps is a job, which takes the document away and so ends the gesture.
fn fill(editor: &Editor, out: &mut Requests, at: Point) -> bool {
    let found = fill_one(editor, out, at);
    for transform in editor.symmetry.transforms().filter(|_| found) {
        fill_one(editor, out, transform * at);
    }
    found
}

fn fill_one(editor: &Editor, out: &mut Requests, at: Point) -> bool {
    let (paint, gap) = (editor.preferences.paint, editor.preferences.gap);
    let found = document::finds_face(editor.map(), at, gap, editor.document.settings().tolerance);
    match found {
        Some(true) => out.amend(Command::Fill { at, paint: paint.into(), gap }),
        Some(false) => {}
        None => out.push(Request::AmendLong("Filling", Command::Fill { at, paint: paint.into(), gap })),
    }
    found != Some(false)
}

impl Tool for FillTool {
    fn info(&self) -> ToolInfo {
        ToolInfo { id: ToolId::Fill, name: "Fill", key: Key::K, icon: icons::FILL }
    }

    fn hint(&self) -> &'static str {
        match self.mode {
            Mode::Face => {
                "Click a face, or drag across several. Shift recolours all of one colour; Alt picks a colour."
            }
            Mode::SameColor => "Click a face to recolour every face of its colour on this layer.",
            Mode::Clean => "Click a face to remove the edges that dangle in it.",
        }
    }

    fn is_busy(&self) -> bool {
        self.drag.is_some()
    }

    fn event(&mut self, event: Event, editor: &Editor, out: &mut Requests) {
        match event {
            Event::Press(pointer) => self.press(pointer, editor, out),
            Event::Drag(pointer) => self.drag_to(pointer.at, editor, out),
            Event::Release(pointer) => {
                self.drag_to(pointer.at, editor, out);
                self.drag = None;
                self.leak = self.missed.take().map(|at| Leak::find(at, editor));
            }
            Event::Finish | Event::Cancel => (self.drag, self.missed) = (None, None),
            _ => {}
        }
    }

    fn annotate(&mut self, annotator: &Annotator<'_>, pointer: Option<Pointer>, editor: &Editor) {
        if let Some(Pointer { at, .. }) = pointer.filter(|pointer| !self.is_busy() && !pointer.modifiers.alt) {
            let preferences = &editor.preferences;
            let paint = preferences.paint.filter(|_| self.mode != Mode::Clean);
            let place = Place {
                state: editor.state(),
                face: editor.map().face_at(at),
                at,
                gap: if self.mode == Mode::Face { preferences.gap } else { 0.0 },
                view: annotator.view,
                symmetry: editor.symmetry,
                tint: paint.map_or(Color32::WHITE, theme::color32).gamma_multiply(0.4),
            };
            let place = self.plain.filter(|plain| Place { at, ..*plain } == place).unwrap_or(place);
            if let Some(Some(highlight)) =
                self.hovered.get(&editor.ctx, place, || Highlight::find(place, annotator, editor))
            {
                highlight.show(annotator);
                self.plain = highlight.bridges.is_empty().then_some(place);
            }
        }
        for &opening in self.leak.iter().flat_map(|leak| &leak.openings) {
            show_opening(annotator, opening, theme::DANGER);
            annotator.label(opening.midpoint(), format!("Leaks here: {}", editor.unit().format(opening.length())));
        }
    }

    fn options(&mut self, ui: &mut Ui, editor: &Editor, out: &mut Requests) {
        self.follow_leak(editor, out);
        let mut gap = editor.preferences.gap;
        if sketch::length_option(ui, "Close gaps up to", &mut gap, editor) {
            out.prefer(move |preferences| preferences.gap = gap);
        }
        ui.separator();
        let widest =
            |leak: &Leak| Some((leak.at, leak.openings.iter().map(|opening| opening.length()).reduce(f64::max)?));
        if let Some((at, gap)) = self.leak.as_ref().and_then(widest) {
            ui.label(format!("The paint leaks out through {}.", editor.unit().format(gap)));
            if widgets::primary_button(ui, "Close it and fill").clicked() {
                out.push(Request::ApplyLong(
                    "Filling",
                    Command::Fill { at, paint: editor.preferences.paint.into(), gap: gap * 1.001 },
                ));
            }
            return;
        }
        for (mode, name) in
            [(Mode::Face, "One face"), (Mode::SameColor, "All of a colour"), (Mode::Clean, "Clean a face")]
        {
            ui.selectable_value(&mut self.mode, mode, name);
        }
    }

    fn cursor(&self) -> CursorIcon {
        CursorIcon::Default
    }
}
