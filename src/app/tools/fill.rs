//! The fill tool: paints the face under a click, or every face that a drag crosses.

use std::sync::Arc;

use egui::{Color32, CursorIcon, Key, Mesh, Shape, Ui};

use super::{Event, Pointer, Tool, ToolInfo, eyedropper, sketch};
use crate::app::editor::{Editor, State};
use crate::app::jobs::Task;
use crate::app::memo::Memo;
use crate::app::overlay::Overlay;
use crate::app::view::View;
use crate::app::{icons, theme, widgets};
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
    /// The revision at which the drag began, and where it has come to.
    drag: Option<(u64, Point)>,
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
        let (copy, tolerance) = (editor.copier(), editor.document.settings().tolerance);
        let search = Task::start(&editor.ctx, move || Ok(document::leaks(&copy().layer().map, at, tolerance)));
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
    tint: Color32,
}

struct Highlight {
    tint: Arc<Mesh>,
    outline: Vec<Path>,
    bridges: Vec<Bridge>,
}

impl Highlight {
    fn find(place: Place, overlay: &Overlay<'_>, editor: &Editor) -> Option<Self> {
        let preview = document::preview_fill(editor.map(), place.at, place.gap, editor.document.settings().tolerance)?;
        let tint = Arc::new(overlay.mesh(&preview.outline, place.tint));
        let is_small = preview.outline.iter().map(|ring| ring.segments.len()).sum::<usize>() <= MOST_TRACED;
        Some(Self { tint, outline: if is_small { preview.outline } else { Vec::new() }, bridges: preview.bridges })
    }

    fn show(&self, overlay: &Overlay<'_>) {
        overlay.painter.add(Shape::Mesh(self.tint.clone()));
        self.outline.iter().for_each(|ring| overlay.path(ring, (1.5, theme::ACCENT)));
        self.bridges.iter().for_each(|&bridge| show_opening(overlay, bridge, theme::GOOD));
    }
}

/// Rings an opening, so that one too small to see can be found.
fn show_opening(overlay: &Overlay<'_>, opening: Bridge, color: Color32) {
    overlay.line(opening.p0, opening.p1, (3.0, color));
    let radius = (opening.length() / 2.0).max(overlay.view.millimetres(4.0)) + overlay.view.millimetres(5.0);
    overlay.path(&Path::circle(opening.midpoint(), radius), (1.5, color));
}

impl FillTool {
    fn press(&mut self, pointer: Pointer, editor: &mut Editor) {
        let (at, paint) = (pointer.at, editor.preferences.paint);
        let under = editor.map().paint(editor.map().face_at(at));
        self.leak = None;
        match (if pointer.modifiers.shift { Mode::SameColor } else { self.mode }, under) {
            _ if pointer.modifiers.alt => eyedropper::pick(editor, at),
            (Mode::Clean, _) => editor.apply_long("Cleaning the face", Command::Clean { at: Some(at) }),
            (Mode::SameColor, Some(from)) => editor.apply_long("Recolouring", Command::Recolor { from, to: paint }),
            _ => {
                let since = editor.document.revision();
                self.missed = (!fill(editor, since, at)).then_some(at);
                self.drag = (!editor.document_is_away()).then_some((since, at));
            }
        }
    }

    /// Takes the result of the search for a leak, and forgets a leak that an edit has overtaken.
    fn follow_leak(&mut self, editor: &mut Editor) {
        self.leak.take_if(|leak| leak.state != editor.state());
        let Some(leak) = &mut self.leak else { return };
        let Some(result) = leak.search.poll() else { return };
        leak.openings = editor.report(result).unwrap_or_default();
        if leak.openings.is_empty() {
            editor.messages.warn("nothing on this layer encloses that point, so there is no face to fill");
            self.leak = None;
        }
    }

    /// Fills each face on the way to a point, however narrow.
    fn drag_to(&mut self, to: Point, editor: &mut Editor) {
        let Some((since, from)) = self.drag.filter(|&(_, from)| editor.view.is_drag(from, to)) else { return };
        let crossings: Vec<_> = editor.map().links_crossing(from, to).into_iter().map(|(_, t)| t).collect();
        let between =
            crossings.windows(2).filter(|pair| pair[0] < pair[1]).map(|pair| from.lerp(to, pair[0].midpoint(pair[1])));
        for at in between.chain([to]) {
            let face = editor.map().face_at(at);
            // Looking for gaps is dear, so outside every face it is done only on crossing an edge.
            let is_new = if face == FaceId::OUTSIDE {
                !crossings.is_empty()
            } else {
                editor.map().paint(face) != editor.preferences.paint
            };
            if is_new {
                fill(editor, since, at);
            }
            if editor.document_is_away() {
                return (self.drag, self.missed) = (None, None);
            }
        }
        (self.drag, self.missed) = (Some((since, to)), None);
    }
}

/// Paints at a point as part of a gesture. Returns whether there may be anything there to paint.
/// A long search for gaps is a job, which takes the document away and so ends the gesture.
fn fill(editor: &mut Editor, since: u64, at: Point) -> bool {
    let (paint, gap) = (editor.preferences.paint, editor.preferences.gap);
    let found = document::finds_face(editor.map(), at, gap, editor.document.settings().tolerance);
    match found {
        Some(true) => drop(editor.amend(since, Command::Fill { at, paint, gap })),
        Some(false) => {}
        None => editor.amend_long("Filling", since, Command::Fill { at, paint, gap }),
    }
    found != Some(false)
}

impl Tool for FillTool {
    fn info(&self) -> ToolInfo {
        ToolInfo { name: "Fill", key: Key::K, icon: icons::FILL }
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

    fn event(&mut self, event: Event, editor: &mut Editor) {
        match event {
            Event::Press(pointer) => self.press(pointer, editor),
            Event::Drag(pointer) => self.drag_to(pointer.at, editor),
            Event::Release(pointer) => {
                self.drag_to(pointer.at, editor);
                self.drag = None;
                self.leak = self.missed.take().map(|at| Leak::find(at, editor));
            }
            Event::Finish => self.drag = None,
            Event::Cancel => self.drag.take().into_iter().for_each(|(since, _)| editor.document.retract(since)),
            _ => {}
        }
    }

    fn overlay(&mut self, overlay: &Overlay<'_>, pointer: Option<Pointer>, editor: &Editor) {
        if let Some(Pointer { at, .. }) = pointer.filter(|pointer| !self.is_busy() && !pointer.modifiers.alt) {
            let preferences = &editor.preferences;
            let paint = preferences.paint.filter(|_| self.mode != Mode::Clean);
            let place = Place {
                state: editor.state(),
                face: editor.map().face_at(at),
                at,
                gap: if self.mode == Mode::Face { preferences.gap } else { 0.0 },
                view: overlay.view,
                tint: paint.map_or(Color32::WHITE, theme::color32).gamma_multiply(0.4),
            };
            let place = self.plain.filter(|plain| Place { at, ..*plain } == place).unwrap_or(place);
            if let Some(Some(highlight)) =
                self.hovered.get(&editor.ctx, place, || Highlight::find(place, overlay, editor))
            {
                highlight.show(overlay);
                self.plain = highlight.bridges.is_empty().then_some(place);
            }
        }
        for &opening in self.leak.iter().flat_map(|leak| &leak.openings) {
            show_opening(overlay, opening, theme::DANGER);
            overlay
                .label(opening.midpoint(), format!("Leaks here: {}", editor.preferences.unit.format(opening.length())));
        }
    }

    fn options(&mut self, ui: &mut Ui, editor: &mut Editor) {
        self.follow_leak(editor);
        let mut gap = editor.preferences.gap;
        sketch::length_option(ui, "Close gaps up to", &mut gap, editor);
        editor.preferences.gap = gap;
        ui.separator();
        let widest =
            |leak: &Leak| Some((leak.at, leak.openings.iter().map(|opening| opening.length()).reduce(f64::max)?));
        if let Some((at, gap)) = self.leak.as_ref().and_then(widest) {
            ui.label(format!("The paint leaks out through {}.", editor.preferences.unit.format(gap)));
            if widgets::primary_button(ui, "Close it and fill").clicked() {
                editor.apply_long("Filling", Command::Fill { at, paint: editor.preferences.paint, gap: gap * 1.001 });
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
