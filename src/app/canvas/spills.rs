//! Points out the faces that the last move has emptied, and offers to mend them.

use egui::{Align2, Area, Frame, Id, Order};

use crate::app::editor::Editor;
use crate::app::widgets::{self, Annotator, theme};
use crate::document::Command;
use crate::geometry::Path;

/// From the top of the canvas, in points.
const MARGIN: f32 = 12.0;

/// The offer waits until the drag is over, and goes with the next change.
pub fn show(annotator: &Annotator<'_>, editor: &mut Editor, is_dragging: bool) {
    let revision = editor.document.revision();
    let Some((_, spills)) = editor.spills.as_ref().filter(|(then, _)| *then == revision) else { return };
    for opening in spills.iter().flat_map(|spill| &spill.openings) {
        annotator.dashed(&Path::polyline(&[opening.p0, opening.p1]), (2.0, theme::DANGER));
        annotator.dot(opening.p0, theme::DANGER);
        annotator.dot(opening.p1, theme::DANGER);
    }
    if is_dragging {
        return;
    }
    let (mut mends, mut is_dismissed) = (false, false);
    let top = annotator.painter.clip_rect().center_top() + egui::vec2(0.0, MARGIN);
    Area::new(Id::unique("spills")).order(Order::Middle).pivot(Align2::CENTER_TOP).fixed_pos(top).show(
        &editor.ctx,
        |ui| {
            Frame::popup(ui.style()).show(ui, |ui| {
                ui.horizontal(|ui| {
                    ui.label(match spills.len() {
                        1 => "The move opened a face, and its paint is gone until it closes.".to_owned(),
                        count => format!("The move opened {count} faces, and their paint is gone until they close."),
                    });
                    mends = widgets::primary_button(ui, "Close it and fill").clicked();
                    is_dismissed = ui.button("Leave it").clicked();
                });
            });
        },
    );
    if let Some((_, spills)) = editor.spills.take_if(|_| mends || is_dismissed).filter(|_| mends) {
        editor.apply(Command::Batch(spills.into_iter().map(Command::CloseAndFill).collect()));
    }
}
