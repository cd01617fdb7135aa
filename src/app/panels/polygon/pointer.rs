//! The measures of what lies under the pointer.

use egui::Ui;

use super::slot::Slot;
use crate::app::editor::{Editor, State};
use crate::app::widgets::row;
use crate::app::work::Memo;
use crate::geometry::{Path, Point};
use crate::kernel::FaceId;
use crate::region::wrap_number;

#[derive(Default)]
pub struct UnderPointer {
    /// Where the pointer last was on the canvas.
    pub at: Option<Point>,
    /// The perimeter of the last face that it was over.
    perimeter: Memo<(State, FaceId), f64, 6>,
}

impl UnderPointer {
    /// The wrap number is that of the raw outline if one shows, and else that of operand A.
    pub fn ui(&mut self, ui: &mut Ui, editor: &Editor, operand: &Slot, raw: Option<&[Path]>) {
        let (document, unit) = (&editor.document, editor.unit());
        // The current layer comes first, and then whatever else shows, from the top.
        let others = document.layers().iter().rev().filter(|layer| layer.header.visible);
        let mut faces = [document.layer()].into_iter().chain(others).filter_map(|l| Some((l, l.map.face_at(self.at?))));
        let measures = faces.find(|&(_, face)| face != FaceId::OUTSIDE).map(|(layer, face)| {
            let (map, key) = (&layer.map, ((document.revision(), layer.id()), face));
            let length = self.perimeter.get(&editor.ctx, key, || map.outline(face).iter().map(Path::length).sum());
            (unit.format_area(map.area(face)), length.map_or_else(|| "…".into(), |&length| unit.format(length)))
        });
        let (area, perimeter) = measures.unzip();
        let wrap = self.at.and_then(|at| match raw {
            Some(rings) => Some(format!("{} in the raw outline", wrap_number(rings, at))),
            None if operand.is_empty() => None,
            None => Some(format!("{} in A", wrap_number(operand.coats().iter().flat_map(|coat| &coat.paths), at))),
        });
        ui.scope(|ui| {
            ui.spacing_mut().interact_size.y = 14.0;
            for (label, value) in [("Area", area), ("Perimeter", perimeter), ("Wrap", wrap)] {
                row(ui, label, |ui| ui.add(egui::Label::new(value.unwrap_or_else(|| "–".into())).truncate()));
            }
        });
    }
}
