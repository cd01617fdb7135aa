//! Shows lists of actions as menus.

use egui::{Button, Ui};

use super::{Action, Item, OBJECT, PATH, all};
use crate::app::editor::Editor;

/// The first entries of the right-click menu, by their labels in the Edit menu.
const AT_HAND: [&str; 6] = ["Cut", "Copy", "Paste", "Duplicate", "Delete", "Select all"];

pub fn menu(ui: &mut Ui, items: &[Item], editor: &mut Editor) {
    ui.set_min_width(220.0);
    ui.spacing_mut().item_spacing.y = 2.0;
    // In a low window a long menu scrolls.
    let room = ui.ctx().content_rect().height() - 50.0;
    egui::ScrollArea::vertical().max_height(room).min_scrolled_height(room).show(ui, |ui| {
        for item in items {
            menu_item(ui, item, editor);
        }
    });
}

/// The menu of a right click on the canvas.
pub fn context_menu(ui: &mut Ui, editor: &mut Editor) {
    ui.set_min_width(200.0);
    ui.spacing_mut().item_spacing.y = 2.0;
    for action in all().filter(|action| AT_HAND.contains(&action.label)) {
        action_button(ui, action, editor);
    }
    for item in [Item::Separator, Item::Group("Object", OBJECT), Item::Group("Path", PATH)] {
        menu_item(ui, &item, editor);
    }
}

fn menu_item(ui: &mut Ui, item: &Item, editor: &mut Editor) {
    match item {
        Item::Separator => drop(ui.separator()),
        Item::Submenu(title, contents) => {
            drop(ui.menu_button(*title, |ui| contents(ui, editor)).response.accessible_name(*title))
        }
        Item::Group(title, items) => {
            drop(ui.menu_button(*title, |ui| menu(ui, items, editor)).response.accessible_name(*title))
        }
        Item::Action(action) => action_button(ui, action, editor),
    }
}

fn action_button(ui: &mut Ui, action: &Action, editor: &mut Editor) {
    let tick = if action.ticked.is_some_and(|ticked| ticked(editor)) { "  ✓" } else { "" };
    let shortcut = action.shortcuts[0].map(|shortcut| ui.ctx().format_shortcut(&shortcut)).unwrap_or_default();
    let button = Button::new(format!("{}{tick}", action.label)).shortcut_text(shortcut);
    if ui.add_enabled((action.enabled)(editor), button).accessible_name(action.label).clicked() {
        (action.run)(editor);
    }
}
