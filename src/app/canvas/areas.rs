//! The areas of rooms, written on the canvas.

use crate::app::editor::{Editor, Pointer, ToolId};
use crate::app::widgets::Annotator;
use crate::geometry::{Rect, bounds_of};
use crate::kernel::FaceId;

/// More labels than this would hide the drawing, and take long to place.
const MOST_LABELS: usize = 24;
/// A face with a longer boundary gets no label in its middle, which is found anew in each frame.
const LONGEST_BOUNDARY: usize = 2000;

/// In a drawing that has a scale or a unit of its own, labels each selected face with its area, and
/// the face that the fill tool is over.
pub fn paint(annotator: &Annotator<'_>, editor: &Editor, pointer: Option<Pointer>) {
    if editor.document.settings().measure == Default::default() {
        return;
    }
    let (map, unit) = (editor.map(), editor.unit());
    let label = |face| unit.format_area(map.area(face));
    if let Some(Pointer { at, .. }) = pointer.filter(|_| editor.tool == ToolId::Fill)
        && map.face_at(at) != FaceId::OUTSIDE
    {
        annotator.label(at, label(map.face_at(at)));
    }
    if editor.tool == ToolId::Select && editor.selection.faces.len() <= MOST_LABELS {
        for &face in editor.selection.faces.iter().filter(|&&face| map.boundary(face).len() <= LONGEST_BOUNDARY) {
            let bounds = bounds_of(&map.outline(face)).filter(|bounds| bounds.overlaps(editor.view.visible()));
            if let Some(middle) = bounds.as_ref().map(Rect::center) {
                annotator.label(middle, label(face));
            }
        }
    }
}
