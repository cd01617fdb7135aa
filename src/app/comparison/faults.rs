//! The differences that count: their marks in the panes, and their list in the side bar.

use egui::{Align2, Button, Color32, FontId, RichText, ScrollArea, Ui};

use crate::app::editor::Editor;
use crate::app::widgets::{Annotator, theme};
use crate::geometry::{Point, Rect, boxes_meet};
use crate::stroke::{Fault, Side};

/// The radius of a mark's ring, in points.
pub const RING: f32 = 12.0;
/// Past this many, marks have no numbers or outlines, which would only hide each other.
const MOST_NUMBERED: usize = 200;
/// Zooming to a fault shows this many times its size.
const SURROUNDINGS: f64 = 2.5;
/// How many rows of the list show at one time.
const ROWS: f32 = 4.5;

/// Gives each fault in sight a ring, and an outline whose width on the screen is the same at any zoom.
pub fn mark(annotator: &Annotator<'_>, faults: &[Fault], chosen: Option<Point>) {
    let visible = annotator.view.visible();
    let in_sight = (1..).zip(faults).filter(|(_, fault)| boxes_meet(fault.bounds(), visible));
    for (count, (number, fault)) in in_sight.enumerate() {
        let center = annotator.view.screen(fault.at);
        if count < MOST_NUMBERED {
            for segment in fault.rings.iter().flat_map(|ring| &ring.segments) {
                annotator.path(&segment.clone().into(), (2.0, theme::DANGER));
            }
            let (tag, font) = (center + egui::vec2(RING, -RING), FontId::proportional(11.0));
            annotator.painter.circle_filled(tag, 9.0, theme::DANGER);
            annotator.painter.text(tag, Align2::CENTER_CENTER, number, font, Color32::WHITE);
        }
        let width = if chosen == Some(fault.at) { 3.0 } else { 1.6 };
        annotator.painter.circle_stroke(center, RING, (width, theme::DANGER));
    }
}

/// A click on a row chooses its fault, and zooms to it.
pub fn list(ui: &mut Ui, editor: &mut Editor, faults: &[Fault], chosen: &mut Option<Point>) {
    if faults.is_empty() {
        ui.label(RichText::new("None that chords and rounding do not explain.").weak());
        return;
    }
    let (unit, height) = (editor.preferences.unit, ui.spacing().interact_size.y);
    ui.spacing_mut().item_spacing.y = 0.0;
    let rows = ScrollArea::vertical().id_salt("faults").max_height(ROWS * height).min_scrolled_height(ROWS * height);
    rows.show_rows(ui, height, faults.len(), |ui, shown| {
        for index in shown {
            let fault = &faults[index];
            let side = if fault.only_in == Side::Outline { "outline" } else { "reference" };
            let button = Button::selectable(*chosen == Some(fault.at), format!("{}. Only the {side}", index + 1))
                .right_text(RichText::new(unit.format_area(fault.area)).weak());
            let response = ui.add(button.truncate().min_size(egui::vec2(ui.available_width(), height)));
            if response.on_hover_text("Zoom to it. Ctrl+0 shows the whole again").clicked() {
                let bounds = fault.bounds();
                let side = bounds.size().max_side() * SURROUNDINGS;
                editor.view.fit(Some(Rect::from_center_size(bounds.center(), (side, side))));
                *chosen = Some(fault.at);
            }
        }
    });
}
