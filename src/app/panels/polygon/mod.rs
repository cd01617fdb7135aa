//! The Polygon panel: booleans, offsets, measures and design rules.

mod checks;
mod operators;
mod pointer;
mod preview;
mod slot;
#[cfg(test)]
mod tests;

use egui::{Color32, ComboBox, Slider, SliderClamping, Ui};

use super::Panel;
use crate::app::editor::{Editor, Event, PanelId};
use crate::app::widgets::annotator::are_few;
use crate::app::widgets::{Annotator, length, primary_button, row, section, theme};
use crate::app::work::AsyncPreview;
use crate::base::limits;
use crate::document::Command;
use crate::picture::{Color, Join};
use crate::region::{Operation, Operator};
use checks::Checks;
use pointer::UnderPointer;
use preview::Preview;
use slot::{Share, Slot, Version};

/// How operands A and B are marked, in the panel and on the canvas.
const MARKS: [(&str, Color32); 2] = [("A", Color32::from_rgb(0xf0, 0x8c, 0x00)), ("B", theme::GUIDE)];

pub struct PolygonPanel {
    operator: Operator,
    distance: f64,
    join: Join,
    raw: bool,
    /// The result takes the operands' place, rather than a new layer.
    replace: bool,
    slots: [Slot; 2],
    /// Of several selected curves, A is the last drawn rather than the first.
    top_first: bool,
    /// The slot that clicks on the canvas add faces to.
    picking: Option<usize>,
    preview: AsyncPreview<([Version; 2], Operation, bool), Preview>,
    under_pointer: UnderPointer,
    checks: Checks,
}

impl Default for PolygonPanel {
    fn default() -> Self {
        Self {
            operator: Operator::Union,
            distance: 2.0,
            join: Join::Round,
            raw: false,
            replace: true,
            slots: [Slot::of_selection(), Slot::of_other_curves()],
            top_first: false,
            picking: None,
            preview: AsyncPreview::default(),
            under_pointer: UnderPointer::default(),
            checks: Checks::default(),
        }
    }
}

impl Panel for PolygonPanel {
    fn id(&self) -> PanelId {
        PanelId::Polygon
    }

    fn ui(&mut self, ui: &mut Ui, editor: &mut Editor) {
        if let Some(operator) = operators::buttons(ui, self.operator) {
            (self.operator, self.picking) = (operator, None);
        }
        self.operand_rows(ui, editor);
        if self.operator.takes_distance() {
            self.offset_rows(ui, editor);
        }
        self.follow(editor);
        self.result_rows(ui, editor);
        section(ui, "Under the pointer");
        let raw = self.preview.latest().and_then(Preview::raw_rings);
        self.under_pointer.ui(ui, editor, &self.slots[0], raw);
        section(ui, "Design rules");
        self.checks.ui(ui, editor, &self.slots);
    }

    fn annotate(&mut self, annotator: &Annotator<'_>, _: &Editor) {
        for (slot, (_, color)) in self.used_slots().iter().zip(MARKS) {
            let rings = slot.coats().iter().flat_map(|coat| &coat.paths);
            if are_few(rings.clone()) {
                rings.for_each(|ring| annotator.dashed(ring, (1.5, color)));
            }
        }
        if let Some(preview) = self.preview.latest() {
            preview.draw(annotator);
        }
        self.checks.annotate(annotator);
    }

    fn event(&mut self, event: Event, editor: &mut Editor) -> bool {
        if let Event::Hover(pointer) | Event::Drag(pointer) = event {
            self.under_pointer.at = Some(pointer.at);
        }
        match (self.picking, event) {
            (Some(slot), Event::Press(pointer)) => self.slots[slot].toggle_face(editor, pointer.at),
            (Some(_), Event::Hover(_) | Event::Drag(_) | Event::Release(_)) => {}
            _ => return false,
        }
        editor.ctx.request_repaint();
        true
    }
}

impl PolygonPanel {
    fn used_slots(&self) -> &[Slot] {
        &self.slots[..if self.operator.takes_two() || self.checks.takes_two() { 2 } else { 1 }]
    }

    fn operand_rows(&mut self, ui: &mut Ui, editor: &Editor) {
        let is_split = self.used_slots().len() == 2 && self.slots[0].is_selection() && self.slots[1].is_other_curves();
        let shares = match (is_split, self.top_first) {
            (false, _) => [Share::All, Share::None],
            (true, false) => [Share::First, Share::AllButFirst],
            (true, true) => [Share::Last, Share::AllButLast],
        };
        for (index, mark) in MARKS.into_iter().enumerate().take(self.used_slots().len()) {
            let mut is_picking = self.picking == Some(index);
            self.slots[index].ui(ui, editor, mark, shares[index], &mut is_picking);
            self.picking = if is_picking { Some(index) } else { self.picking.filter(|&slot| slot != index) };
        }
        if is_split && self.operator == Operator::Difference && !self.slots[1].is_empty() {
            ui.checkbox(&mut self.top_first, "Subtract from the top curve");
        }
        if let Some(slot) = self.picking {
            ui.weak(format!("Click faces to add them to {} or take them out. Esc ends.", MARKS[slot].0));
            self.picking.take_if(|_| ui.input(|input| input.key_pressed(egui::Key::Escape)));
        }
    }

    fn offset_rows(&mut self, ui: &mut Ui, editor: &Editor) {
        let reach = self.slots[0].extent().map_or(20.0, |extent| extent.size().max_side() / 4.0);
        row(ui, "Distance", |ui| {
            ui.spacing_mut().slider_width = ui.available_width() - 82.0;
            ui.add(Slider::new(&mut self.distance, 0.0..=reach).clamping(SliderClamping::Never).show_value(false));
            length(ui, "Exact distance", &mut self.distance, 0.0..=limits::COORDINATE, editor.unit());
        });
        row(ui, "Corners", |ui| {
            ComboBox::from_id_salt("corners").selected_text(capitalised(self.join.name())).show_ui(ui, |ui| {
                for join in Join::ALL {
                    ui.selectable_value(&mut self.join, join, capitalised(join.name()));
                }
            });
            ui.checkbox(&mut self.raw, "Raw")
                .on_hover_text("Leave parts that grow into each other overlapping, and show those places in red");
        });
    }

    fn follow(&mut self, editor: &Editor) {
        let Self { operator, distance, join, .. } = *self;
        let operation = Operation { operator, distance, join, tolerance: editor.document.settings().tolerance };
        let raw = self.raw && operator.takes_distance();
        if self.used_slots().iter().all(Slot::is_empty) {
            self.preview = AsyncPreview::default();
            return;
        }
        let key = (self.slots.each_ref().map(Slot::version), operation, raw);
        self.preview.follow(&editor.ctx, key, || {
            let [a, b] = self.slots.each_ref().map(|slot| slot.coats().clone());
            move || Preview::of(operation, raw, &a, &b)
        });
    }

    fn result_rows(&mut self, ui: &mut Ui, editor: &mut Editor) {
        if self.used_slots().iter().all(Slot::is_empty) {
            ui.weak("Select closed curves or faces, or choose a colour or a layer, to see the result.");
        } else {
            self.preview.status(ui, |ui, preview| ui.label(preview.summary(editor.unit())));
        }
        ui.horizontal(|ui| {
            let ready = self
                .preview
                .current()
                .filter(|preview| self.replace || preview.raw_rings().is_some() || !preview.region.is_empty());
            if ui.add_enabled_ui(ready.is_some(), |ui| primary_button(ui, "Apply")).inner.clicked() {
                self.apply(editor);
            }
            let replace = egui::Checkbox::new(&mut self.replace, "Replace the operands");
            ui.add_enabled(!(self.raw && self.operator.takes_distance()), replace)
                .on_hover_text("Otherwise they stay, and the result gets a layer of its own");
            if self.preview.is_working() {
                ui.spinner();
            }
        });
    }

    fn apply(&mut self, editor: &mut Editor) {
        let Some(preview) = self.preview.current() else { return };
        let (operator, title) = (self.operator, "Applying the operation");
        let slots = &self.slots[..if operator.takes_two() { 2 } else { 1 }];
        let operands: Vec<_> =
            slots.iter().filter(|slot| !slot.is_empty()).filter_map(|slot| slot.operand(editor)).collect();
        let painted = operands.iter().find_map(|operand| operand.color(&editor.document));
        let (region, color) = (preview.region.clone(), painted.or(editor.preferences.paint).unwrap_or(Color::BLACK));
        if let Some(rings) = preview.raw_rings() {
            editor.apply_long(title, Command::add_raw_result(operator, rings.to_vec()));
        } else if self.replace {
            editor.apply_long(title, Command::replace_operands(&editor.document, &operands, region, color));
        } else {
            let add = |command, editor: &mut Editor| drop(editor.apply(command));
            editor.spawn(title, move || Command::add_result(operator, region, color), add);
        }
        // The result must be seen as it is, not under the preview of doing the same again.
        (self.slots, self.picking) = (Self::default().slots, None);
        editor.selection.clear();
    }
}

fn capitalised(name: &str) -> String {
    let mut letters = name.chars();
    letters.next().into_iter().flat_map(char::to_uppercase).chain(letters).collect()
}
