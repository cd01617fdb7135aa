//! Runs the active tool: sends it events, carries out its requests, and ends its gestures.

use egui::{Key, Ui};

use super::{Tool, ToolInfo, groups};
use crate::app::editor::{Editor, Event, Request, Requests, ToolId};

/// All the tools, of which one is active.
pub struct Toolbox {
    groups: [Vec<Box<dyn Tool>>; 3],
    active: ToolId,
}

impl Default for Toolbox {
    fn default() -> Self {
        Self { groups: groups(), active: ToolId::default() }
    }
}

impl Toolbox {
    pub fn groups(&self) -> impl Iterator<Item = Vec<ToolInfo>> {
        self.groups.iter().map(|group| group.iter().map(|tool| tool.info()).collect())
    }

    /// The tool that a key chooses.
    pub fn with_key(&self, key: Key) -> Option<ToolId> {
        self.groups().flatten().find(|tool| tool.key == key).map(|tool| tool.id)
    }

    pub fn active(&mut self) -> &mut dyn Tool {
        let tool = self.groups.iter_mut().flatten().find(|tool| tool.info().id == self.active);
        tool.expect("every id has a tool").as_mut()
    }

    /// Sends an event to the active tool. If that leaves it idle, its gesture is committed or aborted.
    pub fn send(&mut self, event: Event, editor: &mut Editor) {
        if editor.document.is_away() {
            return;
        }
        let was_busy = self.active().is_busy();
        if was_busy && self.active().replays_drags() && matches!(event, Event::Drag(_) | Event::Release(_)) {
            editor.carry_out(Request::Rewind);
        }
        let mut out = Requests::default();
        self.active().event(event, editor, &mut out);
        if self.carry_out(out, editor) {
            return self.send(event, editor);
        }
        if editor.document.is_away() && self.active().is_busy() {
            // A progress box takes the pointer, so the tool would never see the release.
            self.active().event(Event::Cancel, editor, &mut Requests::default());
        }
        if !self.active().is_busy() && (was_busy || matches!(event, Event::Press(_))) {
            editor.carry_out(if event == Event::Cancel { Request::Abort } else { Request::Commit });
        }
    }

    /// Shows the active tool's options.
    pub fn options(&mut self, ui: &mut Ui, editor: &mut Editor) {
        let mut out = Requests::default();
        self.active().options(ui, editor, &mut out);
        self.carry_out(out, editor);
    }

    /// Returns whether the tool asked for its event again.
    fn carry_out(&mut self, requests: Requests, editor: &mut Editor) -> bool {
        let mut resend = false;
        for request in requests {
            resend |= matches!(request, Request::Resend);
            if let Some(succeeded) = editor.carry_out(request) {
                let mut more = Requests::default();
                self.active().applied(succeeded, editor, &mut more);
                resend |= self.carry_out(more, editor);
            }
        }
        resend
    }

    /// Makes the tool that the editor names the active one.
    pub fn follow(&mut self, editor: &mut Editor) {
        if editor.tool != self.active && !editor.document.is_away() {
            self.finish(editor);
            editor.carry_out(Request::Commit);
            self.active = editor.tool;
            if !self.active().shows_selection() {
                editor.selection.clear();
            }
        }
    }

    /// Ends the gesture that is under way, keeping what can be kept.
    pub fn finish(&mut self, editor: &mut Editor) {
        // The first may only take a typed number, as Enter does.
        for _ in 0..2 {
            if self.active().is_busy() {
                self.send(Event::Finish, editor);
            }
        }
        self.cancel(editor);
    }

    /// Abandons the gesture that is under way, and returns whether there was one.
    pub fn cancel(&mut self, editor: &mut Editor) -> bool {
        let busy = self.active().is_busy();
        if busy {
            self.send(Event::Cancel, editor);
        }
        busy
    }
}
