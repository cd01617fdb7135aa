//! Hands the window's raw events to the tools and actions, in the order in which they came.
//!
//! egui's own responses see only where a frame ends, so they miss a stroke that is quicker than one.

use egui::{CursorIcon, FocusDirection, ImeEvent, Key, Modifiers, Order, PointerButton, Popup, Pos2};

use super::aids::Aid;
use crate::app::actions::{self, Gesture};
use crate::app::editor::{Editor, Event, Pointer};
use crate::app::panels::SideBar;
use crate::app::tools::Toolbox;

/// The two presses of a double click are within so many seconds and points.
const DOUBLE_CLICK: (f64, f32) = (0.4, 5.0);
/// The keys that belong to an open menu. A shortcut closes it, and does what it always does.
const MENU_KEYS: [Key; 8] =
    [Key::Escape, Key::Enter, Key::Space, Key::Tab, Key::ArrowUp, Key::ArrowDown, Key::ArrowLeft, Key::ArrowRight];

/// What a button that went down on the canvas is doing.
#[derive(Clone, Copy, Debug, PartialEq)]
enum Held {
    Tool,
    Aid(Aid),
    Pan(PointerButton),
}

#[derive(Default)]
pub struct Input {
    position: Option<Pos2>,
    modifiers: Modifiers,
    held: Option<Held>,
    space: bool,
    /// The time and place of a press that may be the first of two.
    last_press: Option<(f64, Pos2)>,
    double: bool,
    /// A text field had the keyboard when the last frame ended.
    typing: bool,
    /// A menu or a dialog was open when this frame began.
    covered: bool,
    /// The last right click ended a gesture, and so opens no menu.
    pub menu_is_spent: bool,
}

impl Input {
    pub fn begin_frame(&mut self, editor: &Editor, tool_is_busy: bool) {
        self.covered = editor.is_waiting() || Popup::is_any_open(&editor.ctx);
        if tool_is_busy && !self.typing {
            // Tab is the tool's now.
            editor.ctx.memory_mut(|memory| memory.move_focus(FocusDirection::None));
        }
    }

    pub fn end_frame(&mut self, ctx: &egui::Context) {
        self.typing = ctx.text_edit_focused();
    }

    pub fn pointer(&self, editor: &Editor) -> Option<Pointer> {
        let position = self.position.filter(|&at| self.held.is_some() || !self.covered && is_on_canvas(editor, at))?;
        Some(Pointer { at: editor.view.doc(position), modifiers: self.modifiers, double: self.double })
    }

    /// The cursor while the pointer is not the tool's.
    pub fn own_cursor(&self, editor: &Editor) -> Option<CursorIcon> {
        match self.held {
            Some(Held::Pan(_)) => Some(CursorIcon::Grabbing),
            Some(Held::Aid(aid)) => Some(aid.cursor()),
            None if self.space => Some(CursorIcon::Grab),
            None if !self.covered => self.position.and_then(|at| aid_at(editor, at)).map(Aid::cursor),
            _ => None,
        }
    }

    /// The aid that is being dragged.
    pub fn aid(&self) -> Option<Aid> {
        if let Some(Held::Aid(aid)) = self.held { Some(aid) } else { None }
    }

    /// Without a side bar the canvas is not showing, and no press begins a gesture.
    pub fn route(&mut self, editor: &mut Editor, tools: &mut Toolbox, side_bar: Option<&mut SideBar>) {
        let events = editor.ctx.input(|input| input.raw.events.clone());
        let mut router = Router { input: self, editor, tools, side_bar };
        for (index, event) in events.iter().enumerate() {
            let mut later = events[index + 1..].iter().filter(|event| !matches!(event, egui::Event::MouseMoved(_)));
            router.take(event, matches!(later.next(), Some(egui::Event::PointerMoved(_))));
        }
        router.scroll();
    }
}

fn is_uncovered(editor: &Editor, at: Pos2) -> bool {
    editor.canvas_view.is_none() && editor.ctx.layer_id_at(at).is_none_or(|layer| layer.order == Order::Background)
}

fn is_on_canvas(editor: &Editor, at: Pos2) -> bool {
    is_uncovered(editor, at) && editor.view.canvas().contains(at)
}

fn aid_at(editor: &Editor, at: Pos2) -> Option<Aid> {
    Aid::at(editor, at).filter(|_| is_uncovered(editor, at))
}

struct Router<'a> {
    input: &'a mut Input,
    editor: &'a mut Editor,
    tools: &'a mut Toolbox,
    side_bar: Option<&'a mut SideBar>,
}

impl Router<'_> {
    fn take(&mut self, event: &egui::Event, moves_again: bool) {
        let has_keys = !self.input.typing && !self.editor.is_waiting();
        match *event {
            egui::Event::PointerMoved(at) => self.move_to(at, moves_again),
            egui::Event::PointerGone if self.input.held.is_none() => self.input.position = None,
            egui::Event::ModifiersChanged(modifiers) => {
                self.input.modifiers = modifiers;
                self.send_motion();
            }
            egui::Event::PointerButton { pos, button, pressed, modifiers } => {
                (self.input.position, self.input.modifiers) = (Some(pos), modifiers);
                if pressed { self.press(pos, button) } else { self.release(button) }
            }
            egui::Event::WindowFocused(false) | egui::Event::Key { key: Key::Space, pressed: false, .. } => {
                self.input.space = false;
            }
            egui::Event::Key { key, .. } if self.input.covered && MENU_KEYS.contains(&key) => {}
            egui::Event::Key { key, pressed: true, modifiers, .. } if has_keys => {
                let is_shortcut =
                    self.tools.with_key(key).is_some() || actions::with_shortcut(modifiers, key).is_some();
                if is_shortcut && std::mem::take(&mut self.input.covered) {
                    Popup::close_all(&self.editor.ctx);
                }
                self.key(key, modifiers);
            }
            // A text field has no use for Ctrl+S.
            egui::Event::Key { key: Key::S, pressed: true, modifiers, .. }
                if modifiers.command && !self.editor.is_waiting() =>
            {
                self.key(Key::S, modifiers);
            }
            egui::Event::Text(ref text) | egui::Event::Ime(ImeEvent::Commit(ref text)) if has_keys => self.write(text),
            egui::Event::Paste(ref text) if has_keys && self.tools.active().is_typing() => self.write(text),
            egui::Event::Copy if has_keys => self.key(Key::C, Modifiers::COMMAND),
            egui::Event::Cut if has_keys => self.key(Key::X, Modifiers::COMMAND),
            egui::Event::Paste(ref text) if has_keys => {
                self.editor.pasted = Some(text.clone());
                self.key(Key::V, Modifiers::COMMAND);
                self.editor.pasted = None;
            }
            _ => {}
        }
    }

    fn write(&mut self, text: &str) {
        if self.tools.active().is_busy() {
            text.chars().for_each(|typed| self.tools.send(Event::Text(typed), self.editor));
        }
    }

    fn move_to(&mut self, at: Pos2, moves_again: bool) {
        let before = self.input.position.replace(at).unwrap_or(at);
        match self.input.held {
            Some(Held::Pan(_)) => self.editor.view.pan(at - before),
            Some(Held::Tool) if !self.tools.active().replays_drags() => self.send_motion(),
            _ if moves_again => {}
            _ => self.send_motion(),
        }
    }

    fn send_motion(&mut self) {
        match self.input.held {
            Some(Held::Tool) => self.send(Event::Drag),
            None => self.send(Event::Hover),
            Some(Held::Aid(aid)) => {
                if let Some(pointer) = self.input.pointer(self.editor) {
                    aid.drag_to(pointer, self.editor);
                }
            }
            Some(Held::Pan(_)) => {}
        }
    }

    fn press(&mut self, at: Pos2, button: PointerButton) {
        let is_free = button == PointerButton::Primary && !self.input.space && !self.tools.active().is_busy();
        let aid = aid_at(self.editor, at).filter(|_| is_free);
        if button == PointerButton::Secondary {
            self.input.menu_is_spent = self.tools.active().is_busy() || self.input.held.is_some();
        }
        if self.input.held.is_some() || self.editor.is_waiting() || !(is_on_canvas(self.editor, at) || aid.is_some()) {
            return;
        }
        if self.input.covered {
            Popup::close_all(&self.editor.ctx);
            if button != PointerButton::Secondary {
                return;
            }
            self.input.covered = false;
        }
        if let Some(aid) = aid {
            self.editor.commit();
            self.input.held = Some(Held::Aid(aid));
            return;
        }
        self.input.typing = false;
        self.editor.ctx.memory_mut(egui::Memory::stop_text_input);
        match button {
            PointerButton::Primary if !self.input.space => {
                let now = self.editor.ctx.input(|input| input.time);
                let is_first =
                    |(then, there): (f64, Pos2)| now - then < DOUBLE_CLICK.0 && there.distance(at) < DOUBLE_CLICK.1;
                self.input.double = self.input.last_press.is_some_and(is_first);
                self.input.last_press = (!self.input.double).then_some((now, at));
                self.input.held = Some(Held::Tool);
                self.send(Event::Press);
            }
            PointerButton::Primary | PointerButton::Middle => self.input.held = Some(Held::Pan(button)),
            PointerButton::Secondary if self.input.menu_is_spent => self.tools.finish(self.editor),
            PointerButton::Secondary => self.send(Event::Menu),
            _ => {}
        }
    }

    fn release(&mut self, button: PointerButton) {
        if self.input.held == Some(Held::Tool) && button == PointerButton::Primary {
            self.send(Event::Release);
        } else if self.input.aid().is_some() && button == PointerButton::Primary {
            self.editor.commit();
        } else if self.input.held != Some(Held::Pan(button)) {
            return;
        }
        (self.input.held, self.input.double) = (None, false);
        self.send_motion();
    }

    /// Offers a pointer event to the panel, and then to the tool.
    fn send(&mut self, event: fn(Pointer) -> Event) {
        let Some(event) = self.input.pointer(self.editor).map(event) else { return };
        if self.editor.document.is_away() {
            return;
        }
        let panel = self.side_bar.as_mut().and_then(|side_bar| side_bar.active(self.editor));
        if self.tools.active().is_busy() || !panel.is_some_and(|panel| panel.event(event, self.editor)) {
            self.tools.send(event, self.editor);
        }
        self.tools.follow(self.editor);
    }

    fn key(&mut self, key: Key, modifiers: Modifiers) {
        let (editor, tools) = (&mut *self.editor, &mut *self.tools);
        let busy = tools.active().is_busy();
        if let Some(aid) = self.input.aid() {
            if key == Key::Escape {
                aid.cancel(editor);
                self.input.held = None;
            }
        } else if key == Key::Escape {
            if !editor.close_view() && !tools.cancel(editor) {
                editor.selection.clear();
            }
        } else if busy && key == Key::Enter && !modifiers.shift {
            tools.send(Event::Finish, editor);
        } else if busy && !modifiers.command && tools.active().takes_key(key) {
            tools.send(Event::Key(key, modifiers), editor);
        } else if key == Key::Space {
            self.input.space = true;
        } else if let Some(action) = actions::with_shortcut(modifiers, key) {
            match action.gesture {
                Gesture::Undo if tools.cancel(editor) => return,
                Gesture::Finish => tools.finish(editor),
                _ => {}
            }
            // Finishing the gesture may have started a job.
            if !editor.document.is_away() && (action.enabled)(editor) {
                (action.run)(editor);
            }
        } else if let Some(tool) = tools.with_key(key).filter(|_| !modifiers.command && !modifiers.alt) {
            editor.tool = tool;
            editor.close_view();
            self.input.last_press = None;
        } else if editor.canvas_view.is_none() {
            tools.send(Event::Key(key, modifiers), editor);
        }
        tools.follow(editor);
        editor.ctx.request_repaint();
    }

    /// The wheel, two fingers and pinching.
    fn scroll(&mut self) {
        let Some(at) = self.input.position.filter(|_| self.input.pointer(self.editor).is_some()) else { return };
        let (zoom, pan) = self.editor.ctx.input(|input| (input.zoom_delta(), input.translation_delta()));
        if zoom != 1.0 || pan != egui::Vec2::ZERO {
            self.editor.view.zoom_at(at, f64::from(zoom));
            self.editor.view.pan(pan);
            self.send_motion();
        }
    }
}
