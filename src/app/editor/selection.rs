//! The editor's selection, and how it looks on the canvas.

use std::collections::BTreeMap;
use std::ops::{Deref, DerefMut};

use super::{Editor, SelectionState, ToolId};
use crate::app::widgets::annotator::MOST_SEGMENTS;
use crate::app::widgets::{Annotator, theme};
use crate::app::work::Memo;
pub use crate::document::Selection;
use crate::document::{Document, LayerId, PlanarMap, Selections, Span};
use crate::geometry::{Affine, Path, Rect, bounds_of};
use crate::kernel::CurveId;

/// What is selected. It reads as the selection on the current layer, and changing that lets go of
/// the other layers. It counts its changes, so that no frame has to compare it with an older one.
#[derive(Default)]
pub struct Selected {
    selection: Selection,
    /// Empty unless something is selected on the current layer too.
    elsewhere: BTreeMap<LayerId, Selection>,
    version: u64,
}

impl Selected {
    pub fn version(&self) -> u64 {
        self.version
    }
}

impl Deref for Selected {
    type Target = Selection;

    fn deref(&self) -> &Selection {
        &self.selection
    }
}

impl DerefMut for Selected {
    fn deref_mut(&mut self) -> &mut Selection {
        self.version += 1;
        self.elsewhere.clear();
        &mut self.selection
    }
}

impl Editor {
    /// What is selected on each layer.
    pub fn selections(&self) -> Selections {
        let mut selections = Selections::new();
        for (index, layer) in self.document.layers().iter().enumerate() {
            let is_current = index == self.document.current();
            let selection = if is_current { Some(&*self.selection) } else { self.selection.elsewhere.get(&layer.id()) };
            if let Some(selection) = selection.filter(|selection| !selection.is_empty()) {
                selections.insert(index, selection.clone());
            }
        }
        selections
    }

    /// Selects on any layers. If the current layer is not among them, the topmost becomes current.
    pub fn select(&mut self, mut selections: Selections) {
        selections.retain(|_, selection| !selection.is_empty());
        if !selections.contains_key(&self.document.current())
            && let Some((&top, _)) = selections.last_key_value()
        {
            let Ok(document) = self.document.for_editing() else { return };
            document.set_current(top);
        }
        self.selected_on = self.document.layer().id();
        *self.selection = selections.remove(&self.document.current()).unwrap_or_default();
        let layers = self.document.layers();
        self.selection.elsewhere = selections.into_iter().map(|(index, it)| (layers[index].id(), it)).collect();
    }

    /// Selects everything on every layer that can be edited.
    pub fn select_all(&mut self) {
        self.select(self.document.select_across(Selection::of_layer));
        self.show_selection();
    }

    /// Selects everything on the current layer.
    pub fn select_layer(&mut self) {
        *self.selection = Selection::of_layer(self.document.layer());
        self.show_selection();
    }

    fn show_selection(&mut self) {
        if self.tool != ToolId::Nodes {
            self.tool = ToolId::Select;
        }
    }
}

/// The lines and areas of a selection.
#[derive(Clone, Debug, Default)]
pub struct Figure {
    lines: Vec<Path>,
    /// The outline of each face.
    areas: Vec<Vec<Path>>,
    letters: Vec<Path>,
    pub bounds: Option<Rect>,
    pub segments: usize,
}

impl Figure {
    pub fn of(map: &PlanarMap, selection: &Selection) -> Self {
        let links = selection.links.iter().map(|link| map.segment(link.forward()).into());
        let lines: Vec<Path> = selection.curves.iter().flat_map(|&curve| surviving(map, curve)).chain(links).collect();
        let areas: Vec<_> = selection.faces.iter().map(|&face| map.outline(face)).collect();
        let paths = || lines.iter().chain(areas.iter().flatten());
        Self {
            bounds: bounds_of(paths()),
            segments: paths().map(|path| path.segments.len()).sum(),
            lines,
            areas,
            letters: Vec::new(),
        }
    }

    pub fn across(document: &Document, selections: &Selections) -> Self {
        let mut whole = Self::default();
        for (&index, selection) in selections {
            let layer = &document.layers()[index];
            let mut part = Self::of(&layer.map, selection);
            for text in selection.texts.iter().filter_map(|&id| layer.header.texts.get(id)) {
                part.bounds = Some(part.bounds.map_or(text.bounds(), |bounds| bounds.union(text.bounds())));
                part.segments += text.shape().paths.iter().map(|path| path.segments.len()).sum::<usize>();
                part.letters.extend_from_slice(&text.shape().paths);
            }
            whole.letters.extend(part.letters);
            whole.bounds = whole.bounds.into_iter().chain(part.bounds).reduce(|a, b| a.union(b));
            whole.segments += part.segments;
            whole.lines.extend(part.lines);
            whole.areas.extend(part.areas);
        }
        whole
    }

    /// Draws only thin lines, which leave the paint to be seen.
    pub fn outline(&self, annotator: &Annotator<'_>) {
        let paths = self.lines.iter().chain(self.areas.iter().flatten()).chain(&self.letters);
        paths.filter(|_| self.segments <= MOST_SEGMENTS).for_each(|path| annotator.path(path, (1.0, theme::ACCENT)));
    }

    /// Draws the figure moved by `transform`. `strength` is 1 for what is selected, and less for a hint.
    /// A very large one is left out, and shows only as its box.
    pub fn show(&self, annotator: &Annotator<'_>, transform: Affine, strength: f32) {
        if self.segments > MOST_SEGMENTS {
            return;
        }
        let color = theme::ACCENT.gamma_multiply(strength);
        let moved = |paths: &[Path]| paths.iter().map(|path| path.transformed(transform)).collect::<Vec<_>>();
        for outline in self.areas.iter().map(|outline| moved(outline)) {
            annotator.fill(&outline, color.gamma_multiply(0.15));
            outline.iter().for_each(|ring| annotator.path(ring, (2.0, color)));
        }
        moved(&self.letters).iter().for_each(|ring| annotator.path(ring, (1.0, color)));
        moved(&self.lines).iter().for_each(|line| annotator.path(line, (2.0, color)));
    }
}

/// The stretches of a curve that have not been erased.
pub fn surviving(map: &PlanarMap, curve: CurveId) -> Vec<Path> {
    let part = |span: &Span| map.curve(curve).segments[span.segment as usize].part(span.t0, span.t1);
    let parts: Vec<_> = map.curve_spans(curve).iter().map(part).collect();
    parts.chunk_by(|a, b| a.end() == b.start()).map(|run| Path { segments: run.to_vec(), closed: false }).collect()
}

/// The figure of the editor's selection, made again only when that or the drawing changes.
#[derive(Default)]
pub struct KeptFigure(Memo<SelectionState, Figure>);

impl KeptFigure {
    pub fn of(&mut self, editor: &Editor) -> &Figure {
        self.0.now(editor.selection_state(), || Figure::across(&editor.document, &editor.selections()))
    }
}
