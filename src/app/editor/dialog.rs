//! What the editor asks of a dialog, and of a view that takes the canvas's place.

use egui::{Frame, Id, Key, Modal, ModalResponse, Modifiers, Ui};

use super::Editor;
use crate::app::widgets;
use crate::geometry::Rect;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Flow {
    Stay,
    Close,
}

/// A modal box. Esc closes it.
pub trait Dialog {
    fn title(&self) -> String;

    /// Sets its own width, and ends with a `widgets::button_row`.
    fn ui(&mut self, ui: &mut Ui, editor: &mut Editor) -> Flow;
}

/// Something to look at in place of the canvas, under a bar with its title and a way back.
pub trait CanvasView {
    fn title(&self) -> String;

    /// For the status line.
    fn hint(&self) -> &'static str;

    /// It has [`Editor::view`] to itself while it shows.
    fn ui(&mut self, ui: &mut Ui, editor: &mut Editor);

    /// Its controls, in place of the side bar's.
    fn side_bar(&mut self, ui: &mut Ui, editor: &mut Editor);

    /// What Fit brings into view.
    fn extent(&self) -> Option<Rect>;

    /// Whether it has an edit of its own to undo (`back`) or redo.
    fn can_step(&self, back: bool) -> bool;

    fn step(&mut self, back: bool);
}

/// Shows the topmost dialog.
pub fn show(editor: &mut Editor) {
    let Some(mut dialog) = editor.dialogs.pop() else { return };
    let (ctx, place, title) = (editor.ctx.clone(), editor.dialogs.len(), dialog.title());
    let response = modal(&ctx, &title, &title, |ui| dialog.ui(ui, editor));
    let escaped = !response.any_popup_open && ctx.input_mut(|input| input.consume_key(Modifiers::NONE, Key::Escape));
    if response.inner == Flow::Stay && !escaped {
        editor.dialogs.insert(place.min(editor.dialogs.len()), dialog);
    } else {
        ctx.request_repaint();
    }
}

/// The frame and heading that all modal boxes have.
pub fn modal<R>(ctx: &egui::Context, id: &str, title: &str, body: impl FnOnce(&mut Ui) -> R) -> ModalResponse<R> {
    let frame = Frame::window(&ctx.global_style()).inner_margin(18);
    Modal::new(Id::unique(("modal", id))).frame(frame).show(ctx, |ui| {
        ui.set_max_width(420.0);
        ui.heading(title);
        ui.add_space(6.0);
        body(ui)
    })
}

/// Whether Enter was pressed, for a dialog's main button. Takes the key.
pub fn entered(ui: &Ui) -> bool {
    let on_button = ui.memory(|memory| memory.focused().is_some()) && !ui.ctx().text_edit_focused();
    !on_button && ui.input_mut(|input| input.consume_key(Modifiers::NONE, Key::Enter))
}

/// The foot of a dialog that has nothing to confirm.
pub fn close_button(ui: &mut Ui) -> Flow {
    let clicked = widgets::button_row(ui, |ui| widgets::primary_button(ui, "Close").clicked());
    if clicked || entered(ui) { Flow::Close } else { Flow::Stay }
}
