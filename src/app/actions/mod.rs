//! The menus, and with them every shortcut that is not a tool's.

mod keys;
mod menu;
mod search;

use std::f64::consts::FRAC_PI_2;

use egui::{Key, KeyboardShortcut, Modifiers, Ui};

use crate::app::dialogs::PreferencesDialog;
use crate::app::editor::transforms::rotation;
use crate::app::editor::{Editor, clipboard};
use crate::app::{dialogs, files, tools};
use crate::document::{Alignment, Axis, Command, Side};
use crate::geometry::{Affine, Point};
use keys::KeyList;
pub use menu::{context_menu, menu};
use search::CommandSearch;

const CTRL: Modifiers = Modifiers::COMMAND;
const CTRL_SHIFT: Modifiers = Modifiers::COMMAND.plus(Modifiers::SHIFT);
const PLAIN: Modifiers = Modifiers::NONE;
const ZOOM_STEP: f64 = std::f64::consts::SQRT_2;

pub const MENUS: &[(&str, &[Item])] =
    &[("File", FILE), ("Edit", EDIT), ("Object", OBJECT), ("Path", PATH), ("View", VIEW), ("Help", HELP)];

const FILE: &[Item] = &[
    Action::new("New", files::new).key(CTRL, Key::N).item(),
    Action::new("Open…", files::open).key(CTRL, Key::O).item(),
    Action::new("Open with options…", dialogs::open_with_options).item(),
    Item::Submenu("Open recent", files::recent_menu),
    Item::Submenu("Examples", files::examples_menu),
    Item::Separator,
    Action::new("Save", files::save).key(CTRL, Key::S).item(),
    Action::new("Save as…", files::save_as).key(CTRL_SHIFT, Key::S).item(),
    Item::Separator,
    Action::new("Import…", dialogs::import).key(CTRL, Key::I).item(),
    Action::new("Export…", dialogs::export).key(CTRL, Key::E).item(),
    Action::new("Trace a bitmap…", dialogs::choose_bitmap).item(),
    Action::new("Make: cut, plot or stitch…", dialogs::make).key(CTRL, Key::M).item(),
    Action::new("Picture to trace…", files::choose_backdrop).item(),
    Item::Separator,
    Action::new("Quit", files::quit).key(CTRL, Key::Q).item(),
];

const EDIT: &[Item] = &[
    Action::new("Undo", Editor::undo).key(CTRL, Key::Z).when(|e| e.can_step(true)).on(Gesture::Undo).item(),
    Action::new("Redo", Editor::redo).key(CTRL_SHIFT, Key::Z).or(CTRL, Key::Y).when(|e| e.can_step(false)).item(),
    Item::Separator,
    Action::new("Cut", clipboard::cut).key(CTRL, Key::X).when(has_selection).item(),
    Action::new("Copy", clipboard::copy).key(CTRL, Key::C).when(has_selection).item(),
    Action::new("Paste", clipboard::paste).key(CTRL, Key::V).when(shows_drawing).item(),
    Action::new("Duplicate", clipboard::duplicate).key(CTRL, Key::D).when(has_selection).item(),
    Action::new("Delete", delete).key(PLAIN, Key::Delete).or(PLAIN, Key::Backspace).when(has_selection).item(),
    Action::new("Select all", Editor::select_all).key(CTRL, Key::A).when(shows_drawing).item(),
    Action::new("Select all on this layer", Editor::select_layer).key(CTRL_SHIFT, Key::A).when(shows_drawing).item(),
    Item::Separator,
    Action::new("Preferences…", |e| e.open_dialog(PreferencesDialog)).key(CTRL, Key::Comma).item(),
];

const OBJECT: &[Item] = &[
    Action::new("Repeat in a row, grid or ring…", dialogs::repeat).when(has_selection).item(),
    Action::new("Convert text to faces", crate::app::panels::convert_to_faces)
        .when(|e| has_selection(e) && e.selections().values().any(|selection| !selection.texts.is_empty()))
        .item(),
    Action::new("Shift tints…", |e| dialogs::shift_tints(e, e.shown_paint().unwrap_or(crate::picture::Color::BLACK)))
        .when(shows_drawing)
        .item(),
    Item::Separator,
    Item::Group("Align", ALIGN),
    Action::new("Distribute across", |e| e.align_selection(Alignment::Distribute(Axis::X))).when(has_selection).item(),
    Action::new("Distribute up and down", |e| e.align_selection(Alignment::Distribute(Axis::Y)))
        .when(has_selection)
        .item(),
    Item::Separator,
    Action::new("Mirror left to right", |e| e.transform_in_place(Affine::FLIP_X)).when(has_selection).item(),
    Action::new("Mirror top to bottom", |e| e.transform_in_place(Affine::FLIP_Y)).when(has_selection).item(),
    Action::new("Turn 90° left", |e| e.transform_in_place(rotation(Point::ZERO, FRAC_PI_2))).when(has_selection).item(),
    Action::new("Turn 90° right", |e| e.transform_in_place(rotation(Point::ZERO, -FRAC_PI_2)))
        .when(has_selection)
        .item(),
    Action::view("Scale the ink too", |e| e.preferences.scales_ink ^= true).ticked(|e| e.preferences.scales_ink).item(),
];

const ALIGN: &[Item] = &[
    Action::new("Align left sides", |e| e.align_selection(Alignment::Align(Axis::X, Side::Low)))
        .when(has_selection)
        .item(),
    Action::new("Align centres", |e| e.align_selection(Alignment::Align(Axis::X, Side::Middle)))
        .when(has_selection)
        .item(),
    Action::new("Align right sides", |e| e.align_selection(Alignment::Align(Axis::X, Side::High)))
        .when(has_selection)
        .item(),
    Action::new("Align tops", |e| e.align_selection(Alignment::Align(Axis::Y, Side::High))).when(has_selection).item(),
    Action::new("Align middles", |e| e.align_selection(Alignment::Align(Axis::Y, Side::Middle)))
        .when(has_selection)
        .item(),
    Action::new("Align bottoms", |e| e.align_selection(Alignment::Align(Axis::Y, Side::Low)))
        .when(has_selection)
        .item(),
];

const PATH: &[Item] = &[
    Action::new("Round or chamfer corners…", dialogs::round_corners).when(has_selection).item(),
    Action::new("Offset…", dialogs::offset).when(has_selection).item(),
    Action::new("Simplify…", dialogs::simplify).when(shows_drawing).item(),
    Action::new("Smooth…", dialogs::smooth).when(shows_drawing).item(),
    Item::Separator,
    Action::new("Join", Editor::join).key(CTRL, Key::J).when(has_selection).item(),
    Action::new("Break", Editor::break_at_points).key(CTRL_SHIFT, Key::J).when(shows_drawing).item(),
    Item::Separator,
    Action::new("Weave over and under", Editor::weave).when(shows_drawing).item(),
    Action::new("Take out of the weave", Editor::unweave).when(shows_drawing).item(),
    Action::new("Both sides of the stroke as curves", Editor::stroke_sides).when(has_selection).item(),
    Action::new("Outline stroke", Editor::outline_selection).when(has_selection).item(),
    Item::Separator,
    Action::new("Remove dangling edges", clean).when(shows_drawing).item(),
    Action::new("Trim overhangs…", dialogs::trim).when(shows_drawing).item(),
];

const VIEW: &[Item] = &[
    Action::view("Zoom in", |e| e.view.zoom_by(ZOOM_STEP)).key(CTRL, Key::Plus).or(CTRL, Key::Equals).item(),
    Action::view("Zoom out", |e| e.view.zoom_by(1.0 / ZOOM_STEP)).key(CTRL, Key::Minus).item(),
    Action::view("Fit the drawing", Editor::fit).key(CTRL, Key::Num0).item(),
    Action::view("Actual size", |e| e.view.zoom_by(1.0 / e.view.zoom())).key(CTRL, Key::Num1).item(),
    Item::Separator,
    Action::view("Side bar", |e| e.preferences.side_bar ^= true)
        .key(PLAIN, Key::F4)
        .ticked(|e| e.preferences.side_bar)
        .item(),
    Action::view("Rulers", |e| e.preferences.rulers ^= true).key(CTRL, Key::R).ticked(|e| e.preferences.rulers).item(),
    Action::view("Guides", |e| e.preferences.guides ^= true)
        .key(CTRL, Key::Semicolon)
        .ticked(|e| e.preferences.guides)
        .item(),
    Action::new("Remove all guides", |e| drop(e.apply(Command::SetGuides(Vec::new()))))
        .when(|e| !e.guides().is_empty())
        .item(),
    Action::view("Grid", |e| e.preferences.grid ^= true).key(PLAIN, Key::G).ticked(|e| e.preferences.grid).item(),
    Action::view("Checkerboard", |e| e.preferences.checkerboard ^= true).ticked(|e| e.preferences.checkerboard).item(),
    Action::view("Edges without ink", |e| e.preferences.bare_edges ^= true)
        .key(PLAIN, Key::H)
        .ticked(|e| e.preferences.bare_edges)
        .item(),
    Action::view("Snapping", |e| e.preferences.snaps.enabled ^= true)
        .key(PLAIN, Key::S)
        .ticked(|e| e.preferences.snaps.enabled)
        .item(),
    Item::Separator,
    Action::new("Check an outline", crate::app::comparison::open).key(CTRL, Key::K).item(),
];

const HELP: &[Item] = &[
    Action::new("Find a command…", CommandSearch::open).key(CTRL, Key::F).or(CTRL, Key::Slash).item(),
    Action::new("Keys", |e| e.open_dialog(KeyList)).key(PLAIN, Key::F1).item(),
    Action::new("About mapsketch", crate::app::editor::Question::about).item(),
];

pub enum Item {
    Action(Action),
    /// A submenu of actions.
    Group(&'static str, &'static [Item]),
    /// A submenu that fills itself.
    Submenu(&'static str, fn(&mut Ui, &mut Editor)),
    Separator,
}

/// What an action's shortcut does to a gesture that is under way.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Gesture {
    /// Ends it first.
    Finish,
    /// Cancels it, and does no more.
    Undo,
    /// Lets it go on.
    Keep,
}

pub struct Action {
    pub label: &'static str,
    pub run: fn(&mut Editor),
    /// The menu shows the first.
    pub shortcuts: [Option<KeyboardShortcut>; 2],
    pub enabled: fn(&Editor) -> bool,
    pub ticked: Option<fn(&Editor) -> bool>,
    pub gesture: Gesture,
}

impl Action {
    const fn new(label: &'static str, run: fn(&mut Editor)) -> Self {
        Self { label, run, shortcuts: [None; 2], enabled: |_| true, ticked: None, gesture: Gesture::Finish }
    }

    /// An action that leaves the drawing alone.
    const fn view(label: &'static str, run: fn(&mut Editor)) -> Self {
        Self::new(label, run).on(Gesture::Keep)
    }

    const fn key(self, modifiers: Modifiers, key: Key) -> Self {
        Self { shortcuts: [Some(KeyboardShortcut::new(modifiers, key)), None], ..self }
    }

    const fn or(self, modifiers: Modifiers, key: Key) -> Self {
        Self { shortcuts: [self.shortcuts[0], Some(KeyboardShortcut::new(modifiers, key))], ..self }
    }

    const fn when(self, enabled: fn(&Editor) -> bool) -> Self {
        Self { enabled, ..self }
    }

    const fn ticked(self, ticked: fn(&Editor) -> bool) -> Self {
        Self { ticked: Some(ticked), ..self }
    }

    const fn on(self, gesture: Gesture) -> Self {
        Self { gesture, ..self }
    }

    const fn item(self) -> Item {
        Item::Action(self)
    }
}

/// The actions of all menus.
pub fn all() -> impl Iterator<Item = &'static Action> {
    MENUS.iter().flat_map(|(_, items)| actions_in(items))
}

fn actions_in(items: &'static [Item]) -> Vec<&'static Action> {
    let mut actions = Vec::new();
    for item in items {
        match item {
            Item::Action(action) => actions.push(action),
            Item::Group(_, items) => actions.extend(actions_in(items)),
            Item::Submenu(..) | Item::Separator => {}
        }
    }
    actions
}

/// The action whose shortcut this is.
pub fn with_shortcut(modifiers: Modifiers, key: Key) -> Option<&'static Action> {
    // Many keyboards need Shift for a digit or a sign.
    let shift_is_free = matches!(key, Key::Plus | Key::Equals | Key::Num0 | Key::Num1 | Key::Slash | Key::Semicolon);
    let modifiers = Modifiers { shift: modifiers.shift && !shift_is_free, ..modifiers };
    let matches =
        |shortcut: &KeyboardShortcut| shortcut.logical_key == key && modifiers.matches_exact(shortcut.modifiers);
    all().find(|action| action.shortcuts.iter().flatten().any(matches))
}

/// Removes the node tool's point, or else the selection.
fn delete(editor: &mut Editor) {
    if !tools::remove_chosen_points(editor) {
        editor.delete_selection();
    }
}

fn has_selection(editor: &Editor) -> bool {
    shows_drawing(editor) && !editor.selection.is_empty()
}

/// The drawing is not edited while another view hides it.
fn shows_drawing(editor: &Editor) -> bool {
    editor.canvas_view.is_none()
}

fn clean(editor: &mut Editor) {
    editor.apply_long("Removing dangling edges", Command::Clean { at: None });
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn no_key_does_two_things() {
        let tools = tools::Toolbox::default();
        let tool_keys = tools.groups().flatten().map(|tool| KeyboardShortcut::new(PLAIN, tool.key));
        let keys: Vec<_> = all().flat_map(|action| action.shortcuts).flatten().chain(tool_keys).collect();
        for (index, key) in keys.iter().enumerate() {
            assert!(!keys[..index].contains(key), "{key:?}");
        }
    }
}
