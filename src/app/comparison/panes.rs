//! The comparison view's middle: the verdict, the panes and the figures.

use egui::{Align, Color32, Frame, Layout, Margin, Panel, RichText, Role, Sense, Ui, WidgetInfo};

use super::paint::{self, Pane};
use super::{ComparisonView, faults};
use crate::app::editor::Editor;
use crate::app::widgets::{Annotator, theme};
use crate::stroke::{Figures, Verdict};

const AMBER: Color32 = Color32::from_rgb(0xd9, 0x82, 0x00);

impl ComparisonView {
    pub(super) fn panes(&mut self, ui: &mut Ui, editor: &mut Editor) {
        ui.horizontal(|ui| {
            ui.selectable_value(&mut self.shown.overlay, false, "Side by side");
            ui.selectable_value(&mut self.shown.overlay, true, "Overlay");
            ui.with_layout(Layout::right_to_left(Align::Center), |ui| {
                self.answer.status(ui, |ui, answer| verdict(ui, answer.comparison.verdict));
                if self.answer.is_working() {
                    ui.spinner();
                }
            });
        });
        let used = self.question.against.able_to_draw(std::slice::from_ref(&self.question.stroke));
        let about = format!("The reference is {}.", used.description());
        ui.add(egui::Label::new(RichText::new(about).weak()).truncate());
        let answer = self.answer.latest();
        let frame = Frame::NONE.inner_margin(Margin { top: 8, ..Margin::ZERO });
        Panel::bottom("figures").frame(frame).show_separator_line(false).resizable(false).exact_size(96.0).show(
            ui,
            |ui| {
                answer.inspect(|answer| figures(ui, &answer.figures));
            },
        );

        let whole = ui.available_rect_before_wrap();
        let (left, right) = whole.split_left_right_at_fraction(0.5);
        let panes: &[_] = match self.shown.overlay {
            true => &[(Pane::Overlay, whole)],
            false => &[
                (Pane::Outline, left.with_max_x(left.max.x - 4.0)),
                (Pane::Reference, right.with_min_x(right.min.x + 4.0)),
            ],
        };
        let paths = &mut self.question.stroke.paths;
        self.editing.begin_frame();
        // A click that closes a menu is not for the panes.
        let is_covered = egui::Popup::is_any_open(ui.ctx()) || !editor.dialogs.is_empty();
        let mut pointed_at = None;
        for &(pane, rect) in panes {
            let response = ui.interact(rect, ui.scope_id().with(pane as u8), Sense::CLICK | Sense::DRAG);
            response.widget_info(|| WidgetInfo::labeled(Role::Canvas, true, format!("{pane:?} pane")));
            editor.view.set_canvas(rect);
            if !is_covered {
                self.editing.take(&response, &mut editor.view, paths);
            }
            pointed_at = pointed_at.or((response.hovered() || response.dragged()).then_some(pane));
        }
        // The first pane comes last, and so stays the editor's canvas.
        for &(pane, rect) in panes.iter().rev() {
            editor.view.set_canvas(rect);
            let annotator = Annotator { painter: &ui.painter_at(rect), view: editor.view };
            annotator.painter.rect_filled(rect, 6, theme::PAPER);
            answer.inspect(|answer| paint::answer(&annotator, pane, self.shown, answer));
            paint::paths(&annotator, self.shown, paths);
            if let Some(answer) = answer {
                faults::mark(&annotator, &answer.comparison.faults, self.chosen_fault);
            }
            if let Some((at, words)) = self.editing.highlight(&annotator, paths).filter(|_| pointed_at == Some(pane)) {
                annotator.label(at, words);
            }
            answer.inspect(|answer| paint::legend(&annotator, pane, self.question.stand_in.is_some(), answer));
            annotator.painter.rect_stroke(rect, 6, ui.visuals().window_stroke, egui::StrokeKind::Inside);
        }
    }
}

fn verdict(ui: &mut Ui, verdict: Verdict) {
    let color = match verdict {
        Verdict::Agree => theme::GOOD,
        Verdict::ReferenceDeparts => AMBER,
        Verdict::OutlineDeparts | Verdict::BothDepart => theme::DANGER,
    };
    let pill = Frame::NONE.fill(color.gamma_multiply(0.16)).corner_radius(11).inner_margin(Margin::symmetric(10, 2));
    pill.show(ui, |ui| {
        ui.add(egui::Label::new(verdict.to_string()).truncate());
        ui.colored_label(color, "●");
    });
}

/// The figures' table, with a column for each row of [`Figures::rows`].
fn figures(ui: &mut Ui, figures: &Figures) {
    let rows = figures.rows();
    let heads = ["", "Outline", figures.reference.name()];
    egui::ScrollArea::horizontal().show(ui, |ui| {
        egui::Grid::new("figures").spacing([22.0, 4.0]).striped(true).show(ui, |ui| {
            for (line, head) in heads.into_iter().enumerate() {
                ui.strong(head);
                for row in &rows {
                    let text = RichText::new(&row[line]);
                    ui.label(if line == 0 { text.weak() } else { text });
                }
                ui.end_row();
            }
        });
    });
}
