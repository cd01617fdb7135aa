//! The dialogs that round corners, offset, repeat, simplify and smooth. Each shows its result on the canvas first.

use std::collections::BTreeSet;

use egui::Ui;

use crate::app::editor::dialog::{Dialog, Flow, entered};
use crate::app::editor::selection::surviving;
use crate::app::editor::{Editor, State};
use crate::app::widgets::annotator::are_few;
use crate::app::widgets::{self, Annotator, theme};
use crate::app::work::AsyncPreview;
use crate::base::Result;
use crate::document::{Command, Document, PlanarMap};
use crate::geometry::Path;
use crate::kernel::CurveId;

/// Of more segments than this the nodes are not shown: they would hide the curves.
const MOST_NODES: usize = 2000;

/// The choices of one such dialog.
pub trait Operation: Clone + PartialEq + 'static {
    fn title(&self) -> &'static str;

    /// The word on the button that carries it out.
    fn verb(&self) -> &'static str;

    fn controls(&mut self, ui: &mut Ui, editor: &Editor);

    fn command(&self, editor: &Editor) -> Command;

    /// Whether its point is to leave fewer nodes, so that they are shown and counted.
    fn counts_nodes(&self) -> bool {
        false
    }

    /// Draws what the choices themselves mark, such as a centre.
    fn annotate(&self, _annotator: &Annotator<'_>) {}
}

pub fn open(editor: &mut Editor, operation: impl Operation) {
    editor.open_dialog(Reshaping { operation, preview: AsyncPreview::default() });
}

struct Reshaping<O> {
    operation: O,
    preview: AsyncPreview<(State, O), Changes>,
}

/// What a command would draw or redraw.
#[derive(Default)]
struct Changes {
    paths: Vec<Path>,
    /// How many segments the redrawn curves had.
    segments_before: usize,
    warnings: Vec<String>,
}

impl Changes {
    fn of(before: &Document, command: Command) -> Result<Self> {
        let mut after = before.snapshot();
        let mut changes = Self { warnings: after.apply(command)?.warnings, ..Self::default() };
        let curves = |map: &PlanarMap| -> BTreeSet<CurveId> {
            map.links().flat_map(|link| map.spans(link)).map(|span| span.curve).collect()
        };
        for (old, new) in before.layers().iter().zip(after.layers()) {
            let is_added = |id| old.header.texts.get(id).is_none();
            changes.paths.extend(
                new.header
                    .texts
                    .iter()
                    .filter(|&(id, _)| is_added(id))
                    .flat_map(|(_, text)| text.shape().paths.clone()),
            );
            if std::sync::Arc::ptr_eq(&old.map, &new.map) {
                continue;
            }
            let known = curves(&old.map);
            for curve in curves(&new.map) {
                if known.contains(&curve) {
                    if old.map.curve(curve) == new.map.curve(curve) {
                        continue;
                    }
                    changes.segments_before += old.map.curve_spans(curve).len();
                }
                changes.paths.extend(surviving(&new.map, curve));
            }
        }
        Ok(changes)
    }

    fn segments(&self) -> usize {
        self.paths.iter().map(|path| path.segments.len()).sum()
    }
}

impl<O: Operation> Dialog for Reshaping<O> {
    fn title(&self) -> String {
        self.operation.title().into()
    }

    fn has_preview(&self) -> bool {
        true
    }

    fn annotate(&self, annotator: &Annotator<'_>) {
        self.operation.annotate(annotator);
        let Some(changes) = self.preview.latest().filter(|changes| are_few(&changes.paths)) else { return };
        for path in &changes.paths {
            annotator.highlight(path, theme::DANGER);
        }
        if self.operation.counts_nodes() && changes.segments() <= MOST_NODES {
            for segment in changes.paths.iter().flat_map(|path| &path.segments) {
                annotator.handle(segment.start(), false);
                annotator.handle(segment.end(), false);
            }
        }
    }

    fn ui(&mut self, ui: &mut Ui, editor: &mut Editor) -> Flow {
        // Enter in a field only ends the typing, so that the preview can be seen.
        let confirmed = !ui.ctx().text_edit_focused() && entered(ui);
        ui.set_width(244.0);
        self.operation.controls(ui, editor);
        self.preview.follow(&editor.ctx, (editor.state(), self.operation.clone()), || {
            let (document, command) = (editor.document.snapshot(), self.operation.command(editor));
            move || Changes::of(&document, command)
        });
        self.preview.status(ui, |ui, changes| {
            match (changes.warnings.first(), changes.segments()) {
                (Some(warning), _) => ui.label(warning),
                (None, 0) => ui.weak("Nothing would change."),
                (None, after) if self.operation.counts_nodes() => {
                    ui.label(format!("{} segments become {after}, shown in red.", changes.segments_before))
                }
                (None, _) => ui.weak("The result is shown in red."),
            };
        });
        widgets::button_row(ui, |ui| {
            if widgets::primary_button(ui, self.operation.verb()).clicked() || confirmed {
                editor.apply_long(self.operation.title(), self.operation.command(editor));
                return Flow::Close;
            }
            if ui.button("Cancel").clicked() { Flow::Close } else { Flow::Stay }
        })
    }
}
