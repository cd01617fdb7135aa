//! What the editor asks of a dialog, and of a view that takes the canvas's place.

use egui::{Align2, Color32, Frame, Id, Key, Modal, ModalResponse, Modifiers, ScrollArea, Ui};

use super::Editor;
use crate::app::widgets;
use crate::app::widgets::Annotator;
use crate::geometry::Rect;

/// The space around a dialog's contents, and the height of its heading, in points.
const MARGIN: i8 = 18;
const HEADING: f32 = 36.0;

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

    /// Whether it shows its result on the canvas. It then stands aside, and leaves the window undimmed.
    fn has_preview(&self) -> bool {
        false
    }

    /// Draws its preview over the canvas.
    fn annotate(&self, _annotator: &Annotator<'_>) {}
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
    let mut modal = framed(&ctx, &title);
    if dialog.has_preview() {
        let corner = Modal::default_area(modal.area.layer().id).anchor(Align2::RIGHT_TOP, [-8.0, 40.0]);
        modal = modal.area(corner).backdrop_color(Color32::TRANSPARENT);
    }
    let response = modal.show(&ctx, |ui| headed(ui, &title, |ui| dialog.ui(ui, editor)));
    let escaped = !response.any_popup_open && ctx.input_mut(|input| input.consume_key(Modifiers::NONE, Key::Escape));
    if response.inner == Flow::Stay && !escaped {
        editor.dialogs.insert(place.min(editor.dialogs.len()), dialog);
    } else {
        ctx.request_repaint();
    }
}

/// The frame and heading that all modal boxes have.
pub fn modal<R>(ctx: &egui::Context, id: &str, title: &str, body: impl FnOnce(&mut Ui) -> R) -> ModalResponse<R> {
    framed(ctx, id).show(ctx, |ui| headed(ui, title, body))
}

fn framed(ctx: &egui::Context, id: &str) -> Modal {
    Modal::new(Id::unique(("modal", id))).frame(Frame::window(&ctx.global_style()).inner_margin(MARGIN))
}

/// A body that is larger than the window scrolls, so that its buttons can always be reached.
fn headed<R>(ui: &mut Ui, title: &str, body: impl FnOnce(&mut Ui) -> R) -> R {
    ui.set_max_width(420.0);
    ui.heading(title);
    ui.add_space(6.0);
    let room =
        ui.ctx().content_rect().size() - egui::vec2(0.0, HEADING) - egui::Vec2::splat(2.0 * f32::from(MARGIN) + 8.0);
    let id = ui.scope_id().with("body size");
    let size: egui::Vec2 = ui.data(|data| data.get_temp(id)).unwrap_or_default();
    let (result, size) = if size.x <= room.x && size.y <= room.y {
        let scope = ui.scope(body);
        (scope.inner, scope.response.rect.size())
    } else {
        let shown = size.min(room);
        ui.set_max_width(shown.x);
        let area = ScrollArea::both().max_width(shown.x).max_height(shown.y);
        let output = area.min_scrolled_width(shown.x).min_scrolled_height(shown.y).show(ui, body);
        (output.inner, output.content_size)
    };
    ui.data_mut(|data| data.insert_temp(id, size));
    result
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
