//! The design rules, and the list of the places that break them.

use egui::{Button, Color32, ComboBox, ScrollArea, Ui};

use super::capitalised;
use super::slot::{Slot, Version};
use crate::app::editor::{Editor, State};
use crate::app::widgets::{Annotator, length, row, theme};
use crate::app::work::AsyncPreview;
use crate::base::limits;
use crate::document::Operand;
use crate::geometry::Rect;
use crate::region::check::{DesignRules, Problem};
use crate::region::masks::{check_between, check_each_color};

/// The most marks that are drawn on the canvas at one time.
const MOST_MARKS: usize = 2000;
/// Zooming to a problem shows this many times the larger rule, or with no rule such a part of the whole.
const SURROUNDINGS: f64 = 16.0;

/// What the rules are held against.
#[derive(Clone, Copy, PartialEq)]
enum Scope {
    Whole,
    EachColor,
    /// The gap from operand A to operand B.
    Between,
}

impl Scope {
    fn name(self) -> &'static str {
        match self {
            Self::Whole => "All paint as one",
            Self::EachColor => "Each colour",
            Self::Between => "Gap between A and B",
        }
    }
}

pub struct Checks {
    rules: DesignRules,
    scope: Scope,
    is_on: bool,
    problems: AsyncPreview<(State, [Version; 2], DesignRules, Scope), Vec<Problem>>,
    chosen: Option<Problem>,
}

impl Default for Checks {
    fn default() -> Self {
        Self {
            rules: DesignRules { min_gap: 0.5, min_width: 0.5 },
            scope: Scope::Whole,
            is_on: false,
            problems: AsyncPreview::default(),
            chosen: None,
        }
    }
}

impl Checks {
    /// Whether operand B comes into it.
    pub fn takes_two(&self) -> bool {
        self.scope == Scope::Between
    }

    /// Checks operand A, or the current layer while that is empty, and again after every edit.
    pub fn ui(&mut self, ui: &mut Ui, editor: &mut Editor, operands: &[Slot; 2]) {
        let [operand, other] = operands;
        row(ui, "Apply to", |ui| {
            ComboBox::from_id_salt("scope").selected_text(self.scope.name()).width(160.0).show_ui(ui, |ui| {
                for scope in [Scope::Whole, Scope::EachColor, Scope::Between] {
                    ui.selectable_value(&mut self.scope, scope, scope.name());
                }
            });
        });
        let scope = self.scope;
        for (name, size) in [("Min. gap", &mut self.rules.min_gap), ("Min. width", &mut self.rules.min_width)] {
            ui.add_enabled_ui(scope != Scope::Between || name == "Min. gap", |ui| {
                row(ui, name, |ui| length(ui, name, size, 0.0..=limits::COORDINATE, editor.unit()))
            });
        }
        let label = match scope {
            Scope::Between => "Check A against B",
            _ if operand.is_empty() => "Check this layer",
            _ => "Check A",
        };
        let toggled = ui.checkbox(&mut self.is_on, label).changed();
        let lacks_operand = scope == Scope::Between && (operand.is_empty() || other.is_empty());
        if lacks_operand {
            ui.weak("Choose a colour or a layer for A and for B, above.");
        }
        if !self.is_on || lacks_operand {
            self.problems = AsyncPreview::default();
            return;
        }
        let rules = self.rules;
        self.problems.follow(
            &editor.ctx,
            (editor.state(), operands.each_ref().map(Slot::version), rules, scope),
            || {
                let (a, b) = (operand.coats().clone(), other.coats().clone());
                let copy = operand.is_empty().then(|| editor.document.snapshot());
                move || {
                    let a = copy.map_or(a, |document| Operand::Layer(document.current()).coats(&document).into());
                    match scope {
                        Scope::Whole => rules.check(&a),
                        Scope::EachColor => {
                            Ok(check_each_color(&a, rules)?.into_iter().map(|(_, problem)| problem).collect())
                        }
                        Scope::Between => check_between(&a, &b, rules.min_gap),
                    }
                }
            },
        );
        let clicked = self.problems.status(ui, |ui, problems| list(ui, editor, problems, self.chosen)).flatten();
        if toggled {
            ui.scroll_to_cursor(None);
        }
        if let Some(problem) = clicked {
            let whole = operand.extent().or(editor.map().hull()).map_or(1.0, |all| all.size().max_side());
            let rule = rules.min_gap.max(rules.min_width);
            let side = if rule > 0.0 { (rule * SURROUNDINGS).min(whole / 2.0) } else { whole / SURROUNDINGS };
            editor.view.fit(Some(Rect::from_center_size(problem.at, (side, side))));
            self.chosen = Some(problem);
        }
    }

    pub fn annotate(&self, annotator: &Annotator<'_>) {
        let visible = annotator.view.visible();
        let problems = self.problems.latest().into_iter().flatten().filter(|problem| visible.contains(problem.at));
        for problem in problems.take(MOST_MARKS) {
            let (center, radius) =
                (annotator.view.screen(problem.at), if self.chosen == Some(*problem) { 18.0 } else { 11.0 });
            annotator.painter.circle_stroke(center, radius, (5.0, Color32::WHITE));
            annotator.painter.circle_stroke(center, radius + 1.25, (2.5, theme::DANGER));
        }
    }
}

/// Returns the problem that was clicked.
fn list(ui: &mut Ui, editor: &Editor, problems: &[Problem], chosen: Option<Problem>) -> Option<Problem> {
    match problems.len() {
        0 => ui.colored_label(theme::GOOD, "No problems"),
        1 => ui.colored_label(theme::DANGER, "1 problem"),
        count => ui.colored_label(theme::DANGER, format!("{count} problems")),
    };
    let (unit, height, mut clicked) = (editor.unit(), ui.spacing().interact_size.y, None);
    ui.spacing_mut().item_spacing.y = 0.0;
    let rows = ScrollArea::vertical().id_salt("problems").max_height(7.5 * height).min_scrolled_height(7.5 * height);
    rows.show_rows(ui, height, problems.len(), |ui, shown| {
        for &problem in &problems[shown] {
            let Problem { fault, at } = problem;
            let size = fault.size().map(|size| format!(" {}", unit.format(size))).unwrap_or_default();
            let place = egui::RichText::new(format!("{}, {}", unit.number(at.x), unit.number(at.y))).weak();
            let button =
                Button::selectable(chosen == Some(problem), capitalised(fault.kind()) + &size).right_text(place);
            let response = ui.add(button.truncate().min_size(egui::vec2(ui.available_width(), height)));
            if response.on_hover_text(capitalised(&fault.to_string())).clicked() {
                clicked = Some(problem);
            }
        }
    });
    clicked
}
