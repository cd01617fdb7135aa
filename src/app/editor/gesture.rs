//! Commands and gestures: the ways in which the drawing changes.
//!
//! A gesture is one transaction of the document. It opens with its first command, and ends by
//! [`Editor::commit`] or [`Editor::abort`]. At most one is open: anything else that changes the
//! drawing commits it first.

use super::Editor;
use crate::app::work::survive;
use crate::base::Result;
use crate::document::{Command, Outcome, Selections};

/// Whose gesture it is.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Owner {
    /// It lasts for as long as the tool is busy.
    Tool,
    /// A slider, a picker or a panel's handle. It lasts until the next press of a button.
    Control,
}

pub(super) struct Gesture {
    pub owner: Owner,
    /// What was selected in the state to which it rewinds.
    pub selections: Selections,
}

impl Editor {
    /// Carries out a command as one undo step. Its error or warnings appear in the window.
    pub fn apply(&mut self, command: Command) -> Option<Outcome> {
        self.commit();
        self.run(command)
    }

    /// Carries out the command of a slider or a picker, so that one drag of it is one undo step.
    pub fn adjust(&mut self, command: Command) -> Option<Outcome> {
        self.begin(Owner::Control);
        self.run(command)
    }

    /// As [`Editor::adjust`], but in place of what the control's gesture has done so far.
    pub fn readjust(&mut self, command: Command) -> Option<Outcome> {
        self.begin(Owner::Control);
        self.rewind();
        self.run(command)
    }

    /// Whether a control's gesture is open.
    pub fn is_adjusting(&self) -> bool {
        self.has_gesture_of(Owner::Control)
    }

    /// Commits a control's gesture, and leaves a tool's alone.
    pub fn end_adjusting(&mut self) {
        if self.is_adjusting() {
            self.commit();
        }
    }

    /// Makes the open gesture one undo step.
    pub fn commit(&mut self) {
        if let Ok(document) = self.document.for_editing() {
            document.commit();
            self.gesture = None;
            self.let_go();
        }
    }

    /// Takes back the open gesture, and leaves no trace of it.
    pub fn abort(&mut self) {
        self.rewind();
        if let Ok(document) = self.document.for_editing() {
            document.abort();
            self.gesture = None;
            self.put_back();
            self.ctx.request_repaint();
        }
    }

    pub(super) fn has_gesture_of(&self, owner: Owner) -> bool {
        self.gesture.as_ref().is_some_and(|gesture| gesture.owner == owner)
    }

    /// Opens a gesture, unless this owner has one open.
    pub(super) fn begin(&mut self, owner: Owner) {
        if self.has_gesture_of(owner) {
            return;
        }
        self.commit();
        if let Ok(document) = self.document.for_editing() {
            document.begin();
            self.gesture = Some(Gesture { owner, selections: self.selections() });
        }
    }

    /// Brings the drawing and the selection back to where the open gesture began.
    pub(super) fn rewind(&mut self) {
        let (Some(gesture), Ok(document)) = (&self.gesture, self.document.for_editing()) else { return };
        document.rewind();
        self.select(gesture.selections.clone());
    }

    /// Carries out a command, within the gesture if one is open.
    pub(super) fn run(&mut self, command: Command) -> Option<Outcome> {
        let result = survive(|| self.document.for_editing()?.apply(command));
        self.conclude(result)
    }

    /// Tells the user how a command went, and drops the ids that it made stale.
    pub(super) fn conclude(&mut self, result: Result<Outcome>) -> Option<Outcome> {
        let outcome = self.report(result)?;
        self.follow_layer();
        if outcome.changed {
            self.drop_stale_ids();
        }
        self.announce(&outcome);
        Some(outcome)
    }

    /// Shows what a command had to say.
    pub(super) fn announce(&mut self, outcome: &Outcome) {
        self.spills = (!outcome.spills.is_empty()).then(|| (self.document.revision(), outcome.spills.clone()));
        for warning in &outcome.warnings {
            self.messages.warn(warning);
        }
        self.ctx.request_repaint();
    }

    fn drop_stale_ids(&mut self) {
        let mut selections = self.selections();
        for (&index, selection) in &mut selections {
            let layer = &self.document.layers()[index];
            selection.links.retain(|&link| layer.map.holds_link(link));
            selection.faces.retain(|&face| layer.map.holds_face(face));
            selection.texts.retain(|&text| layer.header.texts.get(text).is_some());
        }
        self.select(selections);
    }

    /// Whether there is something to undo (`back`) or redo, in the drawing or the view in its place.
    pub fn can_step(&self, back: bool) -> bool {
        match &self.canvas_view {
            Some(view) => view.can_step(back),
            None if back => self.document.can_undo(),
            None => self.document.can_redo(),
        }
    }

    pub fn undo(&mut self) {
        self.step(true);
    }

    pub fn redo(&mut self) {
        self.step(false);
    }

    fn step(&mut self, back: bool) {
        if let Some(view) = &mut self.canvas_view {
            return view.step(back);
        }
        self.commit();
        let Ok(document) = self.document.for_editing() else { return };
        if back {
            document.undo();
        } else {
            document.redo();
        }
        self.selection.clear();
        // A piece that floated on would replace the step that the redo steps are built on.
        self.floating = None;
    }

    /// Chooses the current layer, without an undo step.
    pub fn set_layer(&mut self, index: usize) {
        self.commit();
        if let Ok(document) = self.document.for_editing() {
            document.set_current(index);
        }
        self.follow_layer();
    }
}
