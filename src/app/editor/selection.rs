//! The editor's selection, and how it looks on the canvas.

use std::ops::{Deref, DerefMut};

use super::{Editor, SelectionState};
use crate::app::widgets::annotator::MOST_SEGMENTS;
use crate::app::widgets::{Annotator, theme};
use crate::app::work::Memo;
pub use crate::document::Selection;
use crate::document::{PlanarMap, Span};
use crate::geometry::{Affine, Path, Rect, bounds_of};
use crate::kernel::CurveId;

/// A selection that counts its changes, so that no frame has to compare it with an older one.
#[derive(Default)]
pub struct Selected {
    selection: Selection,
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
        &mut self.selection
    }
}

/// The lines and areas of a selection.
#[derive(Clone, Debug, Default)]
pub struct Figure {
    lines: Vec<Path>,
    /// The outline of each face.
    areas: Vec<Vec<Path>>,
    pub bounds: Option<Rect>,
    pub segments: usize,
}

impl Figure {
    pub fn of(map: &PlanarMap, selection: &Selection) -> Self {
        let links = selection.links.iter().map(|link| map.segment(link.forward()).into());
        let lines: Vec<Path> = selection.curves.iter().flat_map(|&curve| surviving(map, curve)).chain(links).collect();
        let areas: Vec<_> = selection.faces.iter().map(|&face| map.outline(face)).collect();
        let paths = || lines.iter().chain(areas.iter().flatten());
        Self { bounds: bounds_of(paths()), segments: paths().map(|path| path.segments.len()).sum(), lines, areas }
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
        moved(&self.lines).iter().for_each(|line| annotator.path(line, (2.0, color)));
    }
}

/// The stretches of a curve that have not been erased.
fn surviving(map: &PlanarMap, curve: CurveId) -> Vec<Path> {
    let part = |span: &Span| map.curve(curve).segments[span.segment as usize].part(span.t0, span.t1);
    let parts: Vec<_> = map.curve_spans(curve).iter().map(part).collect();
    parts.chunk_by(|a, b| a.end() == b.start()).map(|run| Path { segments: run.to_vec(), closed: false }).collect()
}

/// The figure of the editor's selection, made again only when that or the drawing changes.
#[derive(Default)]
pub struct KeptFigure(Memo<SelectionState, Figure>);

impl KeptFigure {
    pub fn of(&mut self, editor: &Editor) -> &Figure {
        self.0.now(editor.selection_state(), || Figure::of(editor.map(), &editor.selection))
    }
}
