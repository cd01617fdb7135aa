//! The Compose panel: a composition's tree, the numbers of the chosen item, and handles on the canvas.
//!
//! The controls edit a draft of the layer's composition. A draft that differs is sent as one command.

mod details;
mod fields;
mod guidance;
mod handles;
mod steps;
#[cfg(test)]
mod tests;
mod tree;

use std::sync::Arc;

use egui::{Key, Ui};

use super::Panel;
use crate::app::editor::{Editor, Event, PanelId, State, ToolId};
use crate::app::widgets::Annotator;
use crate::compose::{Composition, Name, Part};
use crate::document::Command;
use handles::{Drag, Handles};

/// A picture of more links than this is not built again during a drag, but at its end, as a job.
const HEAVIEST_LIVE: usize = 3000;

/// A row of the tree.
#[derive(Clone, Debug, Default, PartialEq)]
enum Item {
    #[default]
    Picture,
    Group(Name),
    /// The group, and the member.
    Member(Name, Name),
    Object(Name),
}

impl Item {
    /// This item, or what held it if it has gone, as after an undo.
    fn within(self, composition: &Composition) -> Self {
        let groups = &composition.picture.groups;
        match self {
            Self::Group(name) | Self::Member(name, _) if !groups.contains_key(&name) => Self::Picture,
            Self::Member(group, name) if !groups[&group].members.contains_key(&name) => Self::Group(group),
            Self::Object(name) if !composition.objects.contains_key(&name) => Self::Picture,
            item => item,
        }
    }
}

impl From<Part> for Item {
    fn from(part: Part) -> Self {
        match part {
            Part::Object(name) => Self::Object(name),
            Part::Group(name) => Self::Group(name),
        }
    }
}

/// What the controls work on. The chosen item is always in the composition.
struct Draft<'a> {
    composition: Composition,
    chosen: Item,
    editor: &'a mut Editor,
}

#[derive(Default)]
pub struct CompositionPanel {
    chosen: Item,
    /// The item that the tree last scrolled to.
    revealed: Item,
    drag: Option<Drag>,
    /// What a drag has made of a heavy picture so far, and the state that it is for.
    pending: Option<(State, Arc<Composition>)>,
    /// With the composition and the item that they are for.
    handles: Option<(Arc<Composition>, Item, Handles)>,
}

/// The current layer's composition.
fn current(editor: &Editor) -> Option<Arc<Composition>> {
    editor.document.layer().header.composition.clone()
}

impl CompositionPanel {
    /// The composition that the controls and the handles show.
    fn shown(&mut self, editor: &Editor) -> Option<Arc<Composition>> {
        self.pending.take_if(|(state, _)| *state != editor.state());
        self.pending.as_ref().map(|(_, pending)| pending.clone()).or_else(|| current(editor))
    }

    /// Puts a composition on the layer, in place of what the gesture has made so far.
    fn show(&mut self, composition: Composition, editor: &mut Editor) {
        let Some(before) = self.shown(editor).filter(|before| **before != composition) else { return };
        // A job's progress box would take the keyboard from a field.
        if editor.map().link_count() > HEAVIEST_LIVE && !editor.is_adjusting() && !editor.ctx.text_edit_focused() {
            return self.pending = Some((editor.state(), Arc::new(composition)));
        }
        let index = editor.document.current();
        let was_under_way = editor.is_adjusting();
        self.pending = None;
        let mut set = |composition| editor.readjust(Command::SetComposition { index, composition }).is_some();
        if !set(Arc::new(composition)) && was_under_way {
            set(before);
        }
    }

    /// Catches up with the pointer. Doing so once a frame spares the work for the moves between.
    fn follow_drag(&mut self, editor: &mut Editor) {
        if let Some(composition) = self.drag.as_mut().and_then(Drag::take_result) {
            self.show(composition, editor);
        }
    }

    fn handles(&mut self, editor: &Editor) -> Option<&Handles> {
        let composition = self.shown(editor).filter(|_| editor.document.layer().header.visible)?;
        self.chosen = std::mem::take(&mut self.chosen).within(&composition);
        self.handles.take_if(|(known, item, _)| !Arc::ptr_eq(known, &composition) || *item != self.chosen);
        let find = || (composition.clone(), self.chosen.clone(), Handles::of(&composition, &self.chosen));
        Some(&self.handles.get_or_insert_with(find).2)
    }
}

impl Panel for CompositionPanel {
    fn id(&self) -> PanelId {
        PanelId::Compose
    }

    fn ui(&mut self, ui: &mut Ui, editor: &mut Editor) {
        if ui.input(|input| input.key_pressed(Key::Escape)) && self.drag.take().is_some() {
            self.pending = None;
            editor.abort();
        }
        self.follow_drag(editor);
        let Some(composition) = self.shown(editor) else { return guidance::introduction(ui, editor) };

        let chosen = std::mem::take(&mut self.chosen).within(&composition);
        let must_reveal = std::mem::replace(&mut self.revealed, chosen.clone()) != chosen;
        let mut draft = Draft { composition: (*composition).clone(), chosen, editor };
        let converts = ui.add_enabled_ui(!draft.editor.document.layer().header.locked, |ui| {
            draft.tree(ui, must_reveal);
            let converts = draft.buttons(ui);
            ui.separator();
            ui.weak(guidance::explanation(&draft.chosen));
            draft.details(ui);
            converts
        });
        self.chosen = draft.chosen;
        self.show(draft.composition, editor);
        let is_dragging = self.drag.is_some() || ui.input(|input| input.pointer.any_down());
        if !is_dragging && !ui.ctx().text_edit_focused() {
            editor.end_adjusting();
        }
        let index = editor.document.current();
        if let Some((_, composition)) = self.pending.take_if(|_| !is_dragging) {
            editor.apply_long("Composing the picture", Command::SetComposition { index, composition });
        } else if converts.inner {
            editor.apply(Command::ConvertToMap(index));
        }
    }

    fn annotate(&mut self, annotator: &Annotator<'_>, editor: &Editor) {
        if let Some(handles) = self.handles(editor) {
            handles.show(annotator);
        }
        if current(editor).is_some() && !matches!(editor.tool, ToolId::Select | ToolId::Nodes | ToolId::Eyedropper) {
            guidance::why_tools_do_nothing(annotator);
        }
    }

    /// No tool can change a composition, so the panel takes the pointer. Only the eyedropper keeps it.
    fn hint(&self, editor: &Editor) -> Option<&'static str> {
        current(editor).filter(|_| editor.tool != ToolId::Eyedropper).map(|_| match self.chosen {
            Item::Picture => "Click a member to choose it, or drag it. To draw on this layer, convert it to a map.",
            Item::Group(_) => "Drag any member to move the group. Double-click one to choose it.",
            Item::Member(..) => "Drag the member to move it, its square to scale it, or its dot to turn it.",
            Item::Object(_) => "Drag a handle to reshape the object and all its copies.",
        })
    }

    fn event(&mut self, event: Event, editor: &mut Editor) -> bool {
        let Some(composition) = self.hint(editor).and(self.shown(editor)) else { return false };
        match (event, &mut self.drag) {
            (Event::Press(pointer), _) => {
                let grip = self.handles(editor).and_then(|handles| handles.grip_at(pointer.at, editor));
                self.drag = Drag::start(composition, &mut self.chosen, grip, pointer, editor.view);
                editor.end_adjusting();
            }
            (Event::Drag(pointer), Some(drag)) => drag.aim(pointer),
            (Event::Release(pointer), Some(drag)) => {
                drag.aim(pointer);
                self.follow_drag(editor);
                self.drag = None;
                editor.end_adjusting();
            }
            (Event::Hover(_), _) => return true,
            _ => {}
        }
        editor.ctx.request_repaint();
        true
    }
}
