//! The bars around the canvas: menus, tools, the tool's options and the status line.

use egui::containers::menu::{MenuButton, MenuConfig};
use egui::scroll_area::ScrollBarVisibility;
use egui::{Align, Button, Label, Layout, MenuBar, PopupCloseBehavior, RichText, Ui};

use crate::app::actions::{self, MENUS};
use crate::app::editor::{Editor, Pointer, symmetry};
use crate::app::tools::Toolbox;
use crate::app::widgets::{self, icons};

/// With fewer points than this beside the menus, Undo and Redo give way to the aids. The Edit menu has them too.
const ROOM_FOR_UNDO: f32 = 270.0;

pub fn menu_bar(ui: &mut Ui, editor: &mut Editor, tools: &mut Toolbox) {
    MenuBar::new().ui(ui, |ui| {
        ui.spacing_mut().button_padding.x = 8.0;
        ui.spacing_mut().item_spacing.x = 2.0;
        for (title, items) in MENUS {
            ui.menu_button(*title, |ui| {
                tools.finish(editor);
                actions::menu(ui, items, editor);
            });
        }
        if ui.available_width() >= ROOM_FOR_UNDO {
            undo_buttons(ui, editor, tools);
        }
        ui.with_layout(Layout::right_to_left(Align::Center), |ui| aids(ui, editor));
    });
}

fn undo_buttons(ui: &mut Ui, editor: &mut Editor, tools: &mut Toolbox) {
    ui.separator();
    let undo =
        ui.add_enabled_ui(editor.can_step(true), |ui| widgets::icon_button(ui, icons::UNDO, "Undo a step", false));
    if undo.inner.clicked() && !tools.cancel(editor) {
        editor.undo();
    }
    let redo =
        ui.add_enabled_ui(editor.can_step(false), |ui| widgets::icon_button(ui, icons::REDO, "Redo a step", false));
    if redo.inner.clicked() && !tools.cancel(editor) {
        editor.redo();
    }
}

/// Grid, snapping and symmetry, from right to left.
fn aids(ui: &mut Ui, editor: &mut Editor) {
    let settings = |ui: &mut Ui, name: &str, on: bool, contents: &mut dyn FnMut(&mut Ui)| {
        let config =
            MenuConfig::new().close_behavior(PopupCloseBehavior::CloseOnClickOutside).style(|_: &mut egui::Style| {});
        MenuButton::from_button(Button::selectable(on, name)).config(config).ui(ui, contents);
    };
    settings(ui, "Symmetry", editor.symmetry.is_on(), &mut |ui| symmetry::controls(ui, editor));
    ui.separator();
    let preferences = &mut editor.preferences;
    let snaps = &mut preferences.snaps;
    settings(ui, "Snap to", false, &mut |ui| {
        ui.checkbox(&mut snaps.points, "Vertices and corners");
        ui.checkbox(&mut snaps.edges, "Edges");
        ui.checkbox(&mut snaps.midpoints, "Midpoints");
        ui.checkbox(&mut snaps.centers, "Centres");
        ui.checkbox(&mut snaps.tangents, "Tangents and perpendiculars");
        ui.checkbox(&mut snaps.angles, "Level, upright and 45°");
        ui.checkbox(&mut snaps.guides, "Guides, and rays of symmetry");
        ui.checkbox(&mut snaps.shapes, "Sides and middles of shapes");
        ui.checkbox(&mut snaps.grid, "The grid, while it shows");
    });
    snaps.enabled ^= widgets::icon_button(ui, icons::MAGNET, "Snapping (S)", snaps.enabled).clicked();
    preferences.grid ^= widgets::icon_button(ui, icons::GRID, "Grid (G)", preferences.grid).clicked();
}

pub fn toolbar(ui: &mut Ui, editor: &mut Editor, tools: &Toolbox) {
    ui.spacing_mut().item_spacing.y = 2.0;
    let groups: Vec<_> = tools.groups().filter(|group| !group.is_empty()).collect();
    let count = groups.iter().map(Vec::len).sum::<usize>() as f32;
    let size = ((ui.available_height() - 20.0) / count - 2.0).clamp(20.0, 34.0).floor();
    let column = |ui: &mut Ui| {
        for (index, group) in groups.into_iter().enumerate() {
            if index > 0 {
                ui.separator();
            }
            for tool in group {
                let button = widgets::sized_icon_button(ui, tool.icon, tool.name, editor.tool == tool.id, size);
                if button.on_hover_text(format!("{} ({})", tool.name, tool.key.name())).clicked() {
                    editor.tool = tool.id;
                    editor.close_view();
                }
            }
        }
    };
    // In a very low window the tools scroll.
    let area = egui::ScrollArea::vertical().scroll_bar_visibility(ScrollBarVisibility::AlwaysHidden);
    area.show(ui, |ui| ui.vertical_centered(column));
}

/// The tool's name and options, or the title of the view that is in the canvas's place.
pub fn options_bar(ui: &mut Ui, editor: &mut Editor, tools: &mut Toolbox) {
    let name = tools.active().info().name;
    let row = |ui: &mut Ui| {
        ui.set_min_height(24.0);
        let title = editor.canvas_view.as_ref().map_or(name.to_owned(), |view| view.title());
        ui.label(RichText::new(title).strong()).accessible_name("Current tool");
        ui.add_space(10.0);
        if editor.canvas_view.is_none() {
            tools.options(ui, editor);
        } else if ui.button("Back to the drawing").on_hover_text("Esc").clicked() {
            editor.close_view();
        }
    };
    ui.push_id(name, |ui| ui.horizontal_wrapped(row));
}

pub fn status_line(ui: &mut Ui, editor: &mut Editor, hint: &str, pointer: Option<Pointer>) {
    ui.with_layout(Layout::right_to_left(Align::Center), |ui| {
        ui.spacing_mut().item_spacing.x = 2.0;
        if widgets::icon_button(ui, icons::FIT, "Show everything", false).clicked() {
            editor.fit();
        }
        if widgets::icon_button(ui, icons::PLUS, "Closer", false).clicked() {
            editor.view.zoom_by(2.0);
        }
        ui.add_sized([48.0, 22.0], Label::new(widgets::units::zoom_text(editor.view.zoom())));
        if widgets::icon_button(ui, icons::MINUS, "Farther", false).clicked() {
            editor.view.zoom_by(0.5);
        }
        ui.add_space(10.0);
        if let Some(Pointer { at, .. }) = pointer {
            let unit = editor.unit();
            ui.weak(format!("{}, {}", unit.number(at.x), unit.format(at.y)));
        }
        ui.add_space(10.0);
        let hint = widgets::with_local_keys(ui.ctx(), hint);
        ui.with_layout(Layout::left_to_right(Align::Center), |ui| ui.add(Label::new(hint).truncate()));
    });
}
