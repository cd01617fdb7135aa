//! The inspector: what is selected, how it is arranged, and its stroke.

use egui::Ui;

use super::{Panel, stroke};
use crate::app::editor::{Editor, PanelId, SelectionState};
use crate::app::widgets::icon_button;
use crate::app::widgets::icons::{Icon, MIRROR_X, MIRROR_Y};
use crate::app::work::Memo;
use crate::document::{Alignment, Axis, PlanarMap, Selection, Side};
use crate::geometry::Affine;

const ALIGNMENTS: [(&str, Alignment, Icon); 8] = [
    ("Align left sides", Alignment::Align(Axis::X, Side::Low), Icon("M4 3 V21 M7 6 H20 V10 H7 Z M7 14 H14 V18 H7 Z")),
    (
        "Align centres",
        Alignment::Align(Axis::X, Side::Middle),
        Icon("M12 3 V6 M12 10 V14 M12 18 V21 M4 6 H20 V10 H4 Z M8 14 H16 V18 H8 Z"),
    ),
    (
        "Align right sides",
        Alignment::Align(Axis::X, Side::High),
        Icon("M20 3 V21 M4 6 H17 V10 H4 Z M10 14 H17 V18 H10 Z"),
    ),
    ("Align tops", Alignment::Align(Axis::Y, Side::High), Icon("M3 4 H21 M6 7 V20 H10 V7 Z M14 7 V14 H18 V7 Z")),
    (
        "Align middles",
        Alignment::Align(Axis::Y, Side::Middle),
        Icon("M3 12 H6 M10 12 H14 M18 12 H21 M6 4 V20 H10 V4 Z M14 8 V16 H18 V8 Z"),
    ),
    ("Align bottoms", Alignment::Align(Axis::Y, Side::Low), Icon("M3 20 H21 M6 4 V17 H10 V4 Z M14 10 V17 H18 V10 Z")),
    ("Distribute across", Alignment::Distribute(Axis::X), Icon("M4 3 V21 M20 3 V21 M9.5 7 H14.5 V17 H9.5 Z")),
    ("Distribute up and down", Alignment::Distribute(Axis::Y), Icon("M3 4 H21 M3 20 H21 M7 9.5 V14.5 H17 V9.5 Z")),
];

const MIRRORS: [(&str, Affine, Icon); 2] =
    [("Mirror left to right", Affine::FLIP_X, MIRROR_X), ("Mirror top to bottom", Affine::FLIP_Y, MIRROR_Y)];

#[derive(Default)]
pub struct Inspector {
    summary: Memo<SelectionState, String>,
}

impl Panel for Inspector {
    fn id(&self) -> PanelId {
        PanelId::Inspector
    }

    fn ui(&mut self, ui: &mut Ui, editor: &mut Editor) {
        if !editor.selection.is_empty() {
            ui.label(self.summary.now(editor.selection_state(), || summary(editor)));
            ui.push_id("text", |ui| super::text::ui(ui, editor));
            ui.horizontal(|ui| {
                ui.spacing_mut().item_spacing.x = 3.0;
                for (name, alignment, icon) in ALIGNMENTS {
                    if icon_button(ui, icon, name, false).clicked() {
                        editor.align_selection(alignment);
                    }
                }
                for (name, mirror, icon) in MIRRORS {
                    if icon_button(ui, icon, name, false).clicked() {
                        editor.transform_in_place(mirror);
                    }
                }
            });
            ui.checkbox(&mut editor.preferences.scales_ink, "Scale the ink too")
                .on_hover_text("Whether strokes grow and shrink when the selection is scaled");
            ui.separator();
        }
        ui.push_id("stroke", |ui| stroke::ui(ui, editor));
    }
}

/// Such as "2 curves and 1 face on 2 layers".
fn summary(editor: &Editor) -> String {
    let (selections, layers) = (editor.selections(), editor.document.layers());
    let (mut curves, mut edges, mut faces) = (0, 0, 0);
    for (&index, selection) in &selections {
        curves += selection.curves.len();
        edges += edge_count(&layers[index].map, selection);
        faces += selection.faces.len();
    }
    let texts = selections.values().map(|selection| selection.texts.len()).sum();
    let counted = [(curves, "curve"), (edges, "edge"), (faces, "face"), (texts, "text")]
        .into_iter()
        .filter(|&(count, _)| count > 0);
    let parts: Vec<_> =
        counted.map(|(count, noun)| format!("{count} {noun}{}", if count == 1 { "" } else { "s" })).collect();
    let place = match selections.len() {
        1 => editor.document.layer().header.name.clone(),
        count => format!("{count} layers"),
    };
    let mixed = if editor.selection_style().paints.len() > 1 { ", in several paints" } else { "" };
    format!("{} on {place}{mixed}", parts.join(" and "))
}

fn edge_count(map: &PlanarMap, selection: &Selection) -> usize {
    let (mut unseen, mut count) = (selection.links.clone(), 0);
    while let Some(link) = unseen.pop_first() {
        count += 1;
        for half in map.edge(link) {
            unseen.remove(&half.link());
        }
    }
    count
}
