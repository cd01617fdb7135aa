//! The select tool: picks curves, edges and faces, and moves, scales and turns them.

mod drag;
mod handles;
mod numbers;
mod pick;
#[cfg(test)]
mod tests;

use egui::{ComboBox, CursorIcon, Key, Modifiers};

use super::{Tool, ToolInfo};
use crate::app::editor::selection::{Figure, KeptFigure, Selection};
use crate::app::editor::{self, Editor, Event, Pointer, Request, Requests, ToolId};
use crate::app::widgets::{Annotator, icons, theme};
use crate::app::work::Memo;
use crate::document::{Selections, TextId};
use crate::geometry::{Affine, Path, Point, Rect, Vec2};
use crate::kernel::{CurveId, LinkId};
use drag::Drag;
use handles::Handle;
use numbers::Numbers;
use pick::Picks;
pub(super) use pick::{is_on_selection, paint_at};

#[derive(Default)]
pub struct Select {
    state: State,
    picks: Picks,
    numbers: Numbers,
    selected: KeptFigure,
    hovered: Memo<(editor::State, Hovered), Figure>,
    cursor: CursorIcon,
}

/// What is under the pointer. An edge is known by its first link.
#[derive(Clone, Copy, PartialEq)]
struct Hovered {
    layer: usize,
    curve: Option<CurveId>,
    link: Option<LinkId>,
    text: Option<TextId>,
}

#[derive(Default)]
enum State {
    #[default]
    Idle,
    /// It is not yet known whether this is a click or a drag.
    Pressed(Pointer),
    Marquee(Point),
    Dragging(Box<Drag>),
}

impl Select {
    fn handle_at(&mut self, editor: &Editor, at: Point) -> Option<Handle> {
        Handle::at(self.selected.of(editor).bounds?, &editor.view, at)
    }

    /// What a press turns into once the pointer has moved.
    fn begin_drag(&mut self, press: Pointer, editor: &Editor, out: &mut Requests) -> State {
        let handle = self.handle_at(editor, press.at);
        let mut figure = self.selected.of(editor).clone();
        if handle.is_none() && !pick::is_on_selection(editor, press) {
            let picked = self.picks.at(editor, press);
            let is_bare = picked.iter().any(|(&index, picked)| pick::is_bare(&editor.document.layers()[index], picked));
            if picked.is_empty() || is_bare || press.modifiers.shift {
                return State::Marquee(press.at);
            }
            figure = Figure::across(&editor.document, &picked);
            out.push(Request::SelectAcross(picked));
        }
        out.push(Request::PickUp);
        State::Dragging(Box::new(Drag::new(press, handle, figure, self.numbers.reference, editor)))
    }

    fn nudge(key: Key, modifiers: Modifiers, editor: &Editor, out: &mut Requests) {
        let direction = match key {
            Key::ArrowLeft => Vec2::new(-1.0, 0.0),
            Key::ArrowRight => Vec2::new(1.0, 0.0),
            Key::ArrowUp => Vec2::new(0.0, 1.0),
            Key::ArrowDown => Vec2::new(0.0, -1.0),
            _ => return,
        };
        // The round length nearest to one point on the screen.
        let unit = editor.unit().size();
        let step = unit * 10_f64.powf((editor.view.millimetres(1.0) / unit).log10().round());
        out.push(Request::PickUp);
        out.push(Request::PutDown(Affine::translate(direction * step * if modifiers.shift { 10.0 } else { 1.0 })));
    }
}

/// The editor's selection, changed on each layer by what was picked there.
fn combined(editor: &Editor, picked: Selections, change: fn(&mut Selection, Selection)) -> Selections {
    let mut selections = editor.selections();
    for (index, picked) in picked {
        change(selections.entry(index).or_default(), picked);
    }
    selections
}

impl Tool for Select {
    fn info(&self) -> ToolInfo {
        ToolInfo { id: ToolId::Select, name: "Select", key: Key::V, icon: icons::SELECT }
    }

    fn hint(&self) -> &'static str {
        match &self.state {
            State::Marquee(_) => "Selects what lies wholly in the box. Shift adds to the selection.",
            State::Dragging(drag) => match drag.handle {
                None => "Shift holds the direction. Ctrl turns snapping off. Esc cancels.",
                Some(Handle::Rotate) => "Shift turns in steps of 15°. Esc cancels.",
                Some(_) => "Shift frees or keeps the proportions. Alt scales about the middle. Drag across to mirror.",
            },
            _ => "Click a curve or a face, or drag a box; Shift adds, and Alt takes one edge. Drag to move.",
        }
    }

    fn is_busy(&self) -> bool {
        !matches!(self.state, State::Idle)
    }

    fn event(&mut self, event: Event, editor: &Editor, out: &mut Requests) {
        self.state = match (std::mem::take(&mut self.state), event) {
            (State::Idle, Event::Press(pointer))
                if pointer.double && self.picks.at(editor, pointer).values().any(|picked| !picked.texts.is_empty()) =>
            {
                out.push(Request::Action(|editor| editor.tool = ToolId::Text));
                State::Idle
            }
            (State::Idle, Event::Press(pointer)) => State::Pressed(pointer),
            (State::Idle, Event::Menu(pointer)) => {
                if !pick::is_on_selection(editor, pointer) {
                    out.push(Request::SelectAcross(self.picks.at(editor, pointer)));
                }
                State::Idle
            }
            (State::Idle, Event::Key(key, modifiers)) => return Self::nudge(key, modifiers, editor, out),
            (State::Pressed(press), Event::Drag(pointer) | Event::Release(pointer))
                if editor.view.is_drag(press.at, pointer.at) =>
            {
                out.push(Request::Resend);
                self.begin_drag(press, editor, out)
            }
            (State::Pressed(press), Event::Release(_)) => {
                let picked = self.picks.at(editor, press);
                if press.modifiers.shift {
                    out.push(Request::SelectAcross(combined(editor, picked, Selection::toggle)));
                } else if self.handle_at(editor, press.at).is_none() {
                    out.push(Request::SelectAcross(picked));
                }
                State::Idle
            }
            (State::Marquee(from), Event::Release(pointer)) => {
                let area = Rect::from_points(from, pointer.at);
                let found = editor.document.select_across(|layer| self.picks.within(layer, area, pointer));
                let found = if pointer.modifiers.shift { combined(editor, found, Selection::add) } else { found };
                out.push(Request::SelectAcross(found));
                State::Idle
            }
            (State::Dragging(mut drag), Event::Drag(pointer)) => {
                drag.follow(pointer, editor);
                out.push(Request::Carry(drag.transform));
                State::Dragging(drag)
            }
            (State::Dragging(mut drag), Event::Release(pointer)) => {
                drag.follow(pointer, editor);
                out.push(Request::PutDown(drag.transform));
                State::Idle
            }
            (State::Dragging(drag), Event::Finish) => {
                out.push(Request::PutDown(drag.transform));
                State::Idle
            }
            (_, Event::Finish | Event::Cancel) => State::Idle,
            (state, _) => state,
        };
    }

    fn annotate(&mut self, annotator: &Annotator<'_>, pointer: Option<Pointer>, editor: &Editor) {
        if let State::Dragging(drag) = &self.state {
            return drag.show(annotator, pointer, editor);
        }
        let figure = self.selected.of(editor);
        figure.show(annotator, Affine::IDENTITY, 1.0);
        figure.bounds.into_iter().for_each(|bounds| handles::show(annotator, bounds));

        self.cursor = CursorIcon::Default;
        let Some(pointer) = pointer else { return };
        if let State::Marquee(from) = self.state {
            let marquee = Path::rectangle(Rect::from_points(from, pointer.at));
            annotator.fill([&marquee], theme::ACCENT.gamma_multiply(0.08));
            annotator.dashed(&marquee, (1.0, theme::ACCENT));
        } else if let Some(handle) = self.handle_at(editor, pointer.at) {
            self.cursor = handle.cursor();
        } else if pick::is_on_selection(editor, pointer) {
            self.cursor = CursorIcon::Move;
        } else if let Some((index, mut picked)) = self.picks.at(editor, pointer).pop_first() {
            picked.faces.clear();
            let key = (
                editor.state(),
                Hovered {
                    layer: index,
                    curve: picked.curves.first().copied(),
                    link: picked.links.first().copied(),
                    text: picked.texts.first().copied(),
                },
            );
            let find = || Figure::across(&editor.document, &[(index, picked.clone())].into());
            if !picked.is_empty()
                && let Some(figure) = self.hovered.get(&editor.ctx, key, find)
            {
                figure.show(annotator, Affine::IDENTITY, 0.6);
            }
        }
    }

    fn options(&mut self, ui: &mut egui::Ui, editor: &Editor, out: &mut Requests) {
        let picks = ComboBox::from_id_salt("picks").width(64.0).selected_text(self.picks.name()).show_ui(ui, |ui| {
            for picks in Picks::ALL {
                ui.selectable_value(&mut self.picks, picks, picks.name());
            }
        });
        picks.response.accessible_name("What to select").on_hover_text("What a click or a box selects");
        if let Some(bounds) = self.selected.of(editor).bounds {
            if self.is_busy() {
                ui.disable();
            }
            self.numbers.ui(ui, editor, out, bounds);
        }
    }

    fn cursor(&self) -> CursorIcon {
        self.cursor
    }

    fn shows_selection(&self) -> bool {
        true
    }

    fn replays_drags(&self) -> bool {
        true
    }
}
