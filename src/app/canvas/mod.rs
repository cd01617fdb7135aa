//! The canvas: the paper, the drawing on it, and the overlays of the tool and the panel.

mod backdrop;
mod input;
mod paper;
mod rulers;
mod welcome;

pub use backdrop::picture_size;
use egui::{CursorIcon, Role, Sense, Ui, WidgetInfo};

use super::editor::Editor;
use super::overlay::Overlay;
use super::panels::SideBar;
use super::scene::Scene;
use super::tools::{Pointer, Toolbox};

#[derive(Default)]
pub struct Canvas {
    scene: Scene,
    input: input::Input,
    backdrop: backdrop::BackdropTexture,
    /// The page that was drawn last.
    page: Option<crate::geometry::Rect>,
    /// The user has begun to draw, so the first screen does not come back.
    welcomed: bool,
}

impl Canvas {
    /// Comes before all other controls.
    pub fn begin_frame(&mut self, editor: &Editor, tools: &mut Toolbox) {
        self.input.begin_frame(editor, tools.active().is_busy());
    }

    /// Comes after all other controls.
    pub fn end_frame(&mut self, ctx: &egui::Context) {
        self.input.end_frame(ctx);
    }

    /// The pointer, while it is over the canvas or dragging on it.
    pub fn pointer(&self, editor: &Editor) -> Option<Pointer> {
        self.input.pointer(editor)
    }

    /// For a frame without [`Canvas::ui`]: keeps the shortcuts alive, and sees buttons and keys come up.
    pub fn take_keys(&mut self, editor: &mut Editor, tools: &mut Toolbox) {
        self.input.route(editor, tools, None);
    }

    /// Keeps the drawing in sight while a job has the document.
    pub fn paint_as_it_was(&mut self, ui: &Ui, editor: &Editor) {
        let painter = ui.painter_at(editor.view.canvas());
        paper::paint_page(&painter, editor, self.page, ui.visuals());
        self.scene.paint(&painter, editor.view.screen_from_doc(), None);
    }

    pub fn ui(&mut self, ui: &mut Ui, editor: &mut Editor, tools: &mut Toolbox, side_bar: &mut SideBar) {
        let whole = ui.max_rect();
        let inset = if editor.preferences.rulers { rulers::THICKNESS } else { 0.0 };
        let rect = egui::Rect::from_min_max(whole.min + egui::Vec2::splat(inset), whole.max);
        let response = ui.allocate_rect(rect, Sense::CLICK | Sense::DRAG);
        response.widget_info(|| WidgetInfo::labeled(Role::Canvas, true, "Canvas"));
        editor.view.set_canvas(rect);
        self.input.route(editor, tools, Some(side_bar));

        if editor.document_is_away() {
            return self.paint_as_it_was(ui, editor);
        }
        let painter = ui.painter_at(rect);
        self.page = editor.document.settings().page;
        paper::paint_page(&painter, editor, self.page, ui.visuals());
        self.backdrop.paint(&painter, editor);
        paper::paint_grid(&painter, editor);
        self.scene.paint(&painter, editor.view.screen_from_doc(), Some(&mut editor.document));

        let (overlay, pointer) = (Overlay { painter: &painter, view: editor.view }, self.pointer(editor));
        paper::paint_bare_edges(&overlay, editor);
        editor.symmetry.show_guides(&overlay);
        if let Some(panel) = side_bar.active(editor) {
            panel.overlay(&overlay, editor);
        }
        let tool = tools.active();
        let panel_hint = side_bar.active(editor).and_then(|panel| panel.hint(editor));
        let other_cursor = self.input.pan_cursor().or(panel_hint.map(|_| CursorIcon::Default));
        tool.overlay(&overlay, pointer.filter(|_| other_cursor.is_none()), editor);
        if pointer.is_some() {
            ui.ctx().set_cursor_icon(other_cursor.unwrap_or(tool.cursor()));
        }
        if editor.preferences.rulers {
            rulers::paint(ui, whole, editor, pointer);
        }
        self.welcomed |= tool.is_busy() || editor.symmetry.is_on() || !super::files::is_blank(&editor.document);
        if !self.welcomed && editor.jobs.is_empty() {
            welcome::show(&painter, editor);
        }
        if ui.input(|input| !input.raw.hovered_files.is_empty()) {
            painter.rect_filled(rect, 0, super::theme::ACCENT.gamma_multiply(0.15));
            ui.ctx().set_cursor_icon(CursorIcon::Copy);
        }
    }
}
