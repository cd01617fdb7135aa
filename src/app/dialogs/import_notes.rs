//! The bar that shows what an import lost or guessed.

use egui::{Align, Frame, Layout, Margin, Panel, RichText, ScrollArea, Ui};

use super::transfer::open_file_with_options;
use crate::app::editor::Editor;

/// About four lines, in points.
const TALLEST: f32 = 76.0;

/// A panel learns its height in one frame, and the canvas its own in the next.
const SETTLING_FRAMES: usize = 3;

pub fn import_notes_bar(ui: &mut Ui, editor: &mut Editor) {
    let Some(notes) = &mut editor.import_notes else { return };
    notes.frames += 1;
    let frames = notes.frames;
    let tint = ui.visuals().panel_fill.lerp_to_gamma(ui.visuals().warn_fg_color, 0.12);
    let (mut is_dismissed, mut to_open) = (false, None);
    Panel::top("import notes").frame(Frame::NONE.fill(tint).inner_margin(Margin::symmetric(10, 6))).show(ui, |ui| {
        ui.horizontal(|ui| {
            ui.with_layout(Layout::right_to_left(Align::Center), |ui| {
                is_dismissed = ui.button("Dismiss").accessible_name("Dismiss the notes").clicked();
                if notes.file.is_some() && ui.button("Open again with options…").clicked() {
                    to_open.clone_from(&notes.file);
                }
                let heading = egui::Label::new(RichText::new(format!("In reading {}", notes.name)).strong());
                ui.with_layout(Layout::left_to_right(Align::Center), |ui| ui.add(heading.truncate()));
            });
        });
        ScrollArea::vertical().min_scrolled_height(TALLEST).max_height(TALLEST).auto_shrink([false, true]).show(
            ui,
            |ui| {
                ui.spacing_mut().item_spacing.y = 1.0;
                for line in &notes.lines {
                    ui.label(format!("• {line}"));
                }
            },
        );
    });
    if frames <= SETTLING_FRAMES {
        // The drawing was brought into view before the bar took its room from the canvas.
        editor.fit();
        ui.ctx().request_repaint();
    }
    if is_dismissed {
        editor.import_notes = None;
    }
    if let Some(file) = to_open {
        open_file_with_options(editor, file);
    }
}
