//! The list of keys, made from the tools and the menus themselves.

use egui::{Grid, ScrollArea, Ui};

use crate::app::editor::Editor;
use crate::app::editor::dialog::{Dialog, Flow, close_button};
use crate::app::tools::Toolbox;
use crate::app::{actions, widgets};

const ON_THE_CANVAS: [(&str, &str); 10] = [
    ("Pan", "Space-drag, middle-drag"),
    ("Scroll", "Wheel, two fingers"),
    ("Zoom", "Ctrl+wheel, pinch"),
    ("Hold angle or shape", "Shift"),
    ("From the centre", "Alt"),
    ("No snapping", "Ctrl"),
    ("Length and angle", "Type 40, Tab, 30, Enter"),
    ("Drop the last point", "Backspace"),
    ("End the curve", "Enter, double click"),
    ("Cancel", "Esc"),
];

pub struct KeyList;

impl Dialog for KeyList {
    fn title(&self) -> String {
        "Keys".into()
    }

    fn ui(&mut self, ui: &mut Ui, _: &mut Editor) -> Flow {
        let ctx = ui.ctx().clone();
        let tools = Toolbox::default().groups().flatten().map(|tool| (tool.name, tool.key.name().to_owned())).collect();
        let canvas = ON_THE_CANVAS.iter().map(|(what, keys)| (*what, widgets::with_local_keys(&ctx, keys))).collect();
        let menus = actions::all().filter_map(|a| Some((a.label, ctx.format_shortcut(&a.shortcuts[0]?)))).collect();
        let columns: [(_, Vec<_>); 3] = [("Tools", tools), ("On the canvas", canvas), ("Menus", menus)];
        ui.set_width((ctx.content_rect().width() - 80.0).min(760.0));
        let height = (ctx.content_rect().height() - 180.0).min(440.0);
        ScrollArea::both().min_scrolled_height(height).max_height(height).show(ui, |ui| {
            ui.horizontal_top(|ui| {
                for (title, rows) in columns {
                    ui.vertical(|ui| column(ui, title, rows));
                    ui.add_space(18.0);
                }
            });
        });
        close_button(ui)
    }
}

fn column(ui: &mut Ui, title: &str, rows: Vec<(&str, String)>) {
    widgets::section(ui, title);
    Grid::new(title).min_col_width(12.0).min_row_height(16.0).spacing([14.0, 4.0]).show(ui, |ui| {
        for (what, keys) in rows {
            ui.label(what.trim_end_matches('…'));
            ui.weak(keys);
            ui.end_row();
        }
    });
}
