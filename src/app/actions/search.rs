//! Finding a command or a tool by its name.

use egui::{Button, Key, Modifiers, TextEdit, Ui};

use super::{Action, MENUS, actions_in};
use crate::app::editor::dialog::{Dialog, Flow};
use crate::app::editor::{Editor, ToolId};
use crate::app::tools::Toolbox;

const MOST_SHOWN: usize = 9;
const ROW_HEIGHT: f32 = 24.0;

#[derive(Clone, Copy)]
enum Target {
    Action(&'static Action),
    Tool(ToolId),
}

struct Entry {
    name: &'static str,
    /// Its menu, and its key.
    place: String,
    target: Target,
}

impl Entry {
    fn is_enabled(&self, editor: &Editor) -> bool {
        if let Target::Action(action) = self.target { (action.enabled)(editor) } else { true }
    }
}

pub struct CommandSearch {
    entries: Vec<Entry>,
    words: String,
    /// The row that Enter takes.
    chosen: usize,
}

impl CommandSearch {
    pub fn open(editor: &mut Editor) {
        let mut entries = Vec::new();
        for tool in Toolbox::default().groups().flatten() {
            let place = format!("Tool   {}", tool.key.name());
            entries.push(Entry { name: tool.name, place, target: Target::Tool(tool.id) });
        }
        for (title, items) in MENUS {
            for action in actions_in(items) {
                let key = action.shortcuts[0].map(|key| editor.ctx.format_shortcut(&key)).unwrap_or_default();
                let place = format!("{title}   {key}").trim_end().to_owned();
                entries.push(Entry { name: action.label, place, target: Target::Action(action) });
            }
        }
        editor.open_dialog(Self { entries, words: String::new(), chosen: 0 });
    }

    /// The entries that have all the words: first those that can be used now and start with them.
    fn matches(&self, editor: &Editor) -> Vec<&Entry> {
        let words = self.words.trim().to_lowercase().replace("center", "centre").replace("color", "colour");
        let has_words = |entry: &&Entry| {
            let text = format!("{} {}", entry.name, entry.place).to_lowercase();
            words.split_whitespace().all(|word| text.contains(word))
        };
        let mut found: Vec<_> = self.entries.iter().filter(has_words).collect();
        found.sort_by_key(|entry| (!entry.is_enabled(editor), !entry.name.to_lowercase().starts_with(&words)));
        found.truncate(MOST_SHOWN);
        found
    }
}

impl Dialog for CommandSearch {
    fn title(&self) -> String {
        "Find a command".into()
    }

    fn ui(&mut self, ui: &mut Ui, editor: &mut Editor) -> Flow {
        ui.set_width(380.0);
        let [up, down, entered] = [Key::ArrowUp, Key::ArrowDown, Key::Enter]
            .map(|key| ui.input_mut(|input| input.consume_key(Modifiers::NONE, key)));
        let field = TextEdit::singleline(&mut self.words).hint_text("Type a few letters").margin(egui::vec2(6.0, 4.0));
        let field = ui.add(field.desired_width(f32::INFINITY)).accessible_name("Command");
        if !field.has_focus() {
            field.request_focus();
        }
        let wanted =
            if field.changed() { 0 } else { (self.chosen + usize::from(down)).saturating_sub(usize::from(up)) };
        self.chosen = wanted.min(self.matches(editor).len().saturating_sub(1));

        let mut taken = None;
        ui.vertical(|ui| {
            ui.spacing_mut().item_spacing.y = 0.0;
            ui.set_min_height(MOST_SHOWN as f32 * ROW_HEIGHT);
            let matches = self.matches(editor);
            if matches.is_empty() {
                ui.weak("No command has these words.");
            }
            for (row, entry) in matches.into_iter().enumerate() {
                let button = Button::selectable(row == self.chosen, entry.name).shortcut_text(&entry.place);
                let button = button.min_size(egui::vec2(ui.available_width(), ROW_HEIGHT));
                let is_enabled = entry.is_enabled(editor);
                let clicked = ui.add_enabled(is_enabled, button).accessible_name(entry.name).clicked();
                if clicked || (entered && is_enabled && row == self.chosen) {
                    taken = Some(entry.target);
                }
            }
        });
        match taken {
            Some(Target::Action(action)) => (action.run)(editor),
            Some(Target::Tool(tool)) => {
                editor.tool = tool;
                editor.close_view();
            }
            None => return Flow::Stay,
        }
        Flow::Close
    }
}
