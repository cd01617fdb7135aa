//! The comparison view: our outline of a stroke beside a reference's, live.
//!
//! It works on a copy of the selected curves, or on a scratch case, and never changes the drawing.

mod controls;
mod editing;
mod faults;
mod paint;
mod panes;
mod study;
#[cfg(test)]
mod tests;

use std::cell::Cell;
use std::rc::Rc;

use egui::Ui;

use self::editing::Editing;
use self::paint::Shown;
use self::study::{Answer, Question};
use crate::app::editor::Editor;
use crate::app::editor::dialog::CanvasView;
use crate::app::work::AsyncPreview;
use crate::geometry::{DEFAULT_TOLERANCE, Point, Rect, bounds_of};
use crate::region::Region;
use crate::stroke::gallery::{EXHIBITS, Exhibit};
use crate::stroke::{self, Stroke};

/// Opens the view on the selected curves, or on the gallery's first case if there are none.
pub fn open(editor: &mut Editor) {
    let case = Case::of_selection(editor).unwrap_or_else(|| Case::of_exhibit(&EXHIBITS[0]));
    editor.show_view(ComparisonView { next: Rc::new(Cell::new(Some(case))), ..ComparisonView::default() });
}

/// A stroke to show, with its name and a word on it.
#[derive(Clone, Debug, Default)]
struct Case {
    name: String,
    remark: String,
    stroke: Stroke,
}

impl Case {
    fn of_exhibit(exhibit: &Exhibit) -> Self {
        Self { name: exhibit.name.into(), remark: exhibit.point.into(), stroke: exhibit.stroke() }
    }

    /// The selected ink, or else the selected curves, with the pen of the first.
    fn of_selection(editor: &Editor) -> Option<Self> {
        let map = editor.map();
        let runs = map.ink_runs_on(&editor.selection.all_links(map));
        let pen = runs.first().map_or(&editor.preferences.ink.pen, |run| &run.ink.pen).clone();
        let mut paths: Vec<_> = runs.into_iter().map(|run| run.path).collect();
        if paths.is_empty() {
            paths.extend(editor.selection.curves.iter().map(|&curve| map.curve(curve).clone()));
        }
        let remark = "A copy: the drawing stays as it is.".into();
        (!paths.is_empty()).then(|| Self { name: "Selected curves".into(), remark, stroke: Stroke { paths, pen } })
    }
}

#[derive(Default)]
struct ComparisonView {
    name: String,
    remark: String,
    question: Question,
    answer: AsyncPreview<Question, Answer>,
    shown: Shown,
    editing: Editing,
    /// Whether the view has been fitted to the case with its faults.
    is_fitted: bool,
    /// The point in the fault that was last clicked in the list.
    chosen_fault: Option<Point>,
    /// Where a file dialog or a search leaves the case to show next.
    next: Rc<Cell<Option<Case>>>,
    next_stand_in: Rc<Cell<Option<Region>>>,
}

impl CanvasView for ComparisonView {
    fn title(&self) -> String {
        "Check an outline".into()
    }

    fn hint(&self) -> &'static str {
        "Drag a vertex. Click an edge to add one, or empty space to extend; Shift starts a new line. Right-click deletes."
    }

    fn can_step(&self, back: bool) -> bool {
        self.editing.can_step(back)
    }

    fn step(&mut self, back: bool) {
        self.editing.step(&mut self.question.stroke.paths, back);
    }

    fn extent(&self) -> Option<Rect> {
        let Stroke { paths, pen } = &self.question.stroke;
        let rings = stroke::raw_outline(paths, pen, DEFAULT_TOLERANCE).unwrap_or_default();
        // The reference may stray far outside the stroke.
        let faults = self.answer.current().into_iter().flat_map(|answer| &answer.comparison.faults);
        bounds_of(rings.iter().chain(paths).chain(faults.flat_map(|fault| &fault.rings)))
    }

    fn side_bar(&mut self, ui: &mut Ui, editor: &mut Editor) {
        self.controls(ui, editor);
    }

    fn ui(&mut self, ui: &mut Ui, editor: &mut Editor) {
        if let Some(case) = self.next.take() {
            (self.name, self.remark, self.question.stroke) = (case.name, case.remark, case.stroke);
            (self.editing, self.question.stand_in) = (Editing::default(), None);
            (self.answer, self.is_fitted) = (AsyncPreview::default(), false);
            editor.view.fit(self.extent());
            ui.ctx().request_repaint();
        }
        if let Some(region) = self.next_stand_in.take() {
            self.question.stand_in = Some(region);
        }
        self.answer.follow(ui.ctx(), self.question.clone(), || {
            let question = self.question.clone();
            move || question.answer()
        });
        if !self.is_fitted && self.answer.current().is_some() {
            self.is_fitted = true;
            editor.view.fit(self.extent());
            ui.ctx().request_repaint();
        }
        self.panes(ui, editor);
    }
}
