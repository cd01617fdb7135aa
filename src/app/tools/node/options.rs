//! The node tool's options bar: where the chosen nodes are, and what kind they are.

use egui::Ui;

use super::{chosen_nodes, remove_chosen_points};
use crate::app::dialogs;
use crate::app::editor::{Editor, Request, Requests};
use crate::app::tools::sketch;
use crate::app::widgets;
use crate::base::limits::COORDINATE;
use crate::geometry::Rect;

pub fn ui(ui: &mut Ui, editor: &Editor, out: &mut Requests) {
    let points = editor.chosen_points();
    let Some(bounds) = points.iter().map(|&p| Rect::from_points(p, p)).reduce(|a, b| a.union(b)) else {
        return sketch::remark(ui, "Click a node, or drag a box round several.");
    };
    ui.label(if points.len() == 1 { "1 node".into() } else { format!("{} nodes", points.len()) });
    let mut middle = bounds.center();
    for (name, value) in [("X", &mut middle.x), ("Y", &mut middle.y)] {
        ui.label(name);
        widgets::length(ui, &format!("Node {name}"), value, -COORDINATE..=COORDINATE, editor.unit());
    }
    if middle != bounds.center() {
        let shift = middle - bounds.center();
        out.push(Request::Adjust(chosen_nodes(editor).moved(shift)));
        out.push(Request::ChoosePoints(points.iter().map(|&p| p + shift).collect()));
    }
    let corner = ui.button("Corner").on_hover_text("Draws the handles in").clicked();
    let smooth = ui.button("Smooth").on_hover_text("Brings the two sides into line").clicked();
    if corner || smooth {
        let nodes = chosen_nodes(editor);
        out.apply(if smooth { nodes.smoothed() } else { nodes.cornered() });
        out.push(Request::ChoosePoints(points.to_vec()));
    }
    if ui.button("Round…").on_hover_text("Rounds or chamfers these corners").clicked() {
        out.push(Request::Action(dialogs::round_corners));
    }
    if ui.button("Remove").clicked() {
        out.push(Request::Action(|editor| _ = remove_chosen_points(editor)));
    }
}
