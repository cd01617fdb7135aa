//! The canvas: the paper, the drawing on it, and the annotations of the tool and the panel.

mod aids;
mod areas;
mod backdrop;
mod drawing;
mod input;
mod paper;
mod rulers;
mod spills;
mod welcome;

use egui::{CursorIcon, Role, Sense, Ui, WidgetInfo};

use crate::app::actions;
use crate::app::editor::{Editor, Pointer};
use crate::app::panels::SideBar;
use crate::app::tools::Toolbox;
use crate::app::widgets::Annotator;
use drawing::DrawingPainter;

#[derive(Default)]
pub struct Canvas {
    drawing: DrawingPainter,
    input: input::Input,
    backdrop: backdrop::BackdropTexture,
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

    pub fn ui(&mut self, ui: &mut Ui, editor: &mut Editor, tools: &mut Toolbox, side_bar: &mut SideBar) {
        let whole = ui.max_rect();
        let inset = if editor.preferences.rulers { rulers::THICKNESS } else { 0.0 };
        let rect = egui::Rect::from_min_max(whole.min + egui::Vec2::splat(inset), whole.max);
        let response = ui.allocate_rect(rect, Sense::CLICK | Sense::DRAG);
        response.widget_info(|| WidgetInfo::labeled(Role::Canvas, true, "Canvas"));
        editor.view.set_canvas(rect);
        self.input.route(editor, tools, Some(side_bar));

        let painter = ui.painter_at(rect);
        paper::paint_page(&painter, editor, editor.document.settings().page, ui.visuals());
        self.backdrop.paint(&painter, editor);
        paper::paint_grid(&painter, editor);
        self.drawing.paint(&painter, editor.view.screen_from_doc(), editor.document.for_painting());

        let (annotator, pointer) = (Annotator { painter: &painter, view: editor.view }, self.pointer(editor));
        paper::paint_bare_edges(&annotator, editor);
        editor.show_guides(&annotator);
        editor.symmetry.show_guides(&annotator);
        if let (Some(aids::Aid::Guide(..)), Some(pointer), Some(guide)) =
            (self.input.aid(), pointer, editor.guides().last())
            && editor.is_adjusting()
            && editor.view.visible().contains(pointer.at)
        {
            annotator.label(pointer.at, editor.unit().format(guide.at));
        }
        if let Some(dialog) = editor.dialogs.last() {
            dialog.annotate(&annotator);
        }
        if let Some(panel) = side_bar.active(editor) {
            panel.annotate(&annotator, editor);
        }
        let tool = tools.active();
        let panel_hint = side_bar.active(editor).and_then(|panel| panel.hint(editor));
        let other_cursor = self.input.own_cursor(editor).or(panel_hint.map(|_| CursorIcon::Default));
        tool.annotate(&annotator, pointer.filter(|_| other_cursor.is_none()), editor);
        areas::paint(&annotator, editor, pointer);
        spills::show(&annotator, editor, tool.is_busy());
        if pointer.is_some() || self.input.own_cursor(editor).is_some() {
            ui.ctx().set_cursor_icon(other_cursor.unwrap_or(tool.cursor()));
        }
        if editor.preferences.rulers {
            rulers::paint(ui, whole, editor, pointer);
        }
        self.welcomed |= tool.is_busy()
            || editor.symmetry.is_on()
            || !editor.guides().is_empty()
            || !crate::app::files::is_blank(&editor.document);
        if !self.welcomed && editor.jobs.is_empty() {
            welcome::show(&painter, editor);
        }
        if !self.input.menu_is_spent {
            response.context_menu(|ui| actions::context_menu(ui, editor));
        }
        if ui.input(|input| !input.raw.hovered_files.is_empty()) {
            painter.rect_filled(rect, 0, crate::app::widgets::theme::ACCENT.gamma_multiply(0.15));
            ui.ctx().set_cursor_icon(CursorIcon::Copy);
        }
    }
}
