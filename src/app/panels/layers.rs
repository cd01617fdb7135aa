//! The list of layers, at the foot of the side bar.

use egui::{Button, Key, RichText, ScrollArea, Sense, Stroke, TextEdit, Ui};

use crate::app::editor::Editor;
use crate::app::widgets::icons::{self, Icon};
use crate::app::widgets::{icon_button, theme};
use crate::document::{Command, Header, Layer, LayerId, PlanarMap};

const OPACITY_WIDTH: f32 = 50.0;
const MERGE_DOWN: Icon = Icon("M12 3 V14 M7.5 9.5 L12 14 L16.5 9.5 M4 17 H20 V21 H4 Z");

const UNFOLDED: Icon = Icon("M6 9 L12 15 L18 9");
const FOLDED: Icon = Icon("M9 6 L15 12 L9 18");
/// The height of the heading, and of each layer's row, in points.
const HEADING: f32 = 32.0;
const ROW: f32 = 26.0;
/// The most of the side bar's height that the rows take before they scroll.
const LARGEST_SHARE: f32 = 0.22;

/// How high the list is in a side bar of so many points.
pub fn height(editor: &Editor, side_bar: f32) -> f32 {
    let rows = (editor.document.layers().len() as f32).min((side_bar * LARGEST_SHARE / ROW).floor().max(2.0));
    HEADING + if editor.preferences.layers { rows * ROW } else { 0.0 }
}

#[derive(Default)]
pub struct LayerList {
    /// The layer that was last scrolled into sight.
    revealed: Option<LayerId>,
    renaming: Option<Renaming>,
}

struct Renaming {
    layer: LayerId,
    name: String,
    has_begun: bool,
}

/// The index of the layer that is being dragged.
struct Dragged(usize);

impl LayerList {
    pub fn ui(&mut self, ui: &mut Ui, editor: &mut Editor) {
        ui.spacing_mut().item_spacing = egui::vec2(2.0, 2.0);
        ui.horizontal(|ui| {
            let (icon, name) =
                if editor.preferences.layers { (UNFOLDED, "Fold the layers") } else { (FOLDED, "Unfold the layers") };
            editor.preferences.layers ^= icon_button(ui, icon, name, false).clicked();
            ui.add_sized([58.0, 24.0], egui::Label::new(RichText::new("Layers").strong()));
            self.buttons(ui, editor);
        });
        if !editor.preferences.layers {
            return;
        }
        let rows: Vec<_> = editor.document.layers().iter().map(|layer| (layer.id(), layer.header.clone())).collect();
        ScrollArea::vertical().id_salt("layers").min_scrolled_height(ROW).auto_shrink(false).show(ui, |ui| {
            for (index, (id, header)) in rows.iter().enumerate().rev() {
                let row = ui.push_id(id, |ui| ui.horizontal(|ui| self.row(ui, editor, index, *id, header))).response;
                if index == editor.document.current() && self.revealed.replace(*id) != Some(*id) {
                    row.scroll_to_me(None);
                }
            }
        });
    }

    fn buttons(&mut self, ui: &mut Ui, editor: &mut Editor) {
        let (index, count) = (editor.document.current(), editor.document.layers().len());
        let mut pressed =
            |icon, name, enabled| ui.add_enabled_ui(enabled, |ui| icon_button(ui, icon, name, false)).inner.clicked();
        if pressed(icons::PLUS, "Add a layer", true) {
            let layer = Box::new(Layer::new(unused_name(editor), PlanarMap::default()));
            editor.apply(Command::Batch(vec![
                Command::AddLayer(layer),
                Command::ReorderLayer { from: count, to: index + 1 },
            ]));
        }
        if pressed(icons::DUPLICATE, "Duplicate the layer", true) {
            editor.apply_long("Duplicating the layer", Command::DuplicateLayer(index));
        }
        if pressed(icons::PENCIL, "Rename the layer", true) {
            editor.preferences.layers = true;
            self.begin_renaming(editor.document.layer());
        }
        if pressed(icons::UP, "Raise the layer", index + 1 < count) {
            editor.apply(Command::ReorderLayer { from: index, to: index + 1 });
        }
        if pressed(icons::DOWN, "Lower the layer", index > 0) {
            editor.apply(Command::ReorderLayer { from: index, to: index - 1 });
        }
        if pressed(MERGE_DOWN, "Merge down", index > 0) {
            editor.apply_long("Merging the layers", Command::MergeDown(index));
        }
        if pressed(icons::TRASH, "Delete the layer", count > 1) {
            editor.apply(Command::RemoveLayer(index));
        }
    }

    fn begin_renaming(&mut self, layer: &Layer) {
        self.renaming = Some(Renaming { layer: layer.id(), name: layer.header.name.clone(), has_begun: false });
    }

    fn row(&mut self, ui: &mut Ui, editor: &mut Editor, index: usize, id: LayerId, header: &Header) {
        let &Header { ref name, visible, locked, .. } = header;
        let (eye, verb) = if visible { (icons::EYE, "Hide") } else { (icons::EYE_SHUT, "Show") };
        if icon_button(ui, eye, &format!("{verb} {name}"), false).clicked() {
            editor.apply(Command::ShowLayer { index, visible: !visible });
        }
        let (lock, verb) = if locked { (icons::LOCKED, "Unlock") } else { (icons::UNLOCKED, "Lock") };
        if icon_button(ui, lock, &format!("{verb} {name}"), locked).clicked() {
            editor.apply(Command::LockLayer { index, locked: !locked });
        }
        if self.renaming.as_ref().is_some_and(|renaming| renaming.layer == id) {
            return self.name_field(ui, editor, index);
        }

        let text = if visible { RichText::new(name) } else { RichText::new(name).weak() };
        let mut button = Button::selectable(index == editor.document.current(), text).truncate();
        button = match header.composition {
            Some(_) => button.right_text(RichText::new("composition").small().weak()),
            None => button.right_text(()),
        };
        let width = ui.available_width() - OPACITY_WIDTH - ui.spacing().item_spacing.x;
        let response =
            ui.add_sized([width, ROW - 2.0], button.sense(Sense::click_and_drag()).min_size(egui::vec2(width, 24.0)));
        if response.double_clicked() {
            self.begin_renaming(&editor.document.layers()[index]);
        } else if response.clicked() {
            editor.set_layer(index);
        }
        response.dnd_set_drag_payload(Dragged(index));
        if let Some(dragged) = response.dnd_hover_payload::<Dragged>().filter(|dragged| dragged.0 != index) {
            let y = if dragged.0 < index { response.rect.top() } else { response.rect.bottom() };
            ui.painter().hline(response.rect.x_range(), y, Stroke::new(2.0, theme::ACCENT));
        }
        if let Some(dragged) = response.dnd_release_payload::<Dragged>() {
            editor.apply(Command::ReorderLayer { from: dragged.0, to: index });
        }
        response.on_hover_text("Double-click to rename, drag to reorder");
        let mut percent = header.opacity * 100.0;
        let field = crate::app::widgets::number(ui, &mut percent).range(0.0..=100.0).max_decimals(0).suffix("%");
        let field = ui.add_sized([OPACITY_WIDTH, 20.0], field).accessible_name(format!("Opacity of {name}"));
        if field.on_hover_text("Opacity").changed() {
            editor.adjust(Command::FadeLayer { index, opacity: percent.round() / 100.0 });
        }
    }

    /// Enter or a click elsewhere keeps the name, and Esc drops it.
    fn name_field(&mut self, ui: &mut Ui, editor: &mut Editor, index: usize) {
        let Some(mut renaming) = self.renaming.take() else { return };
        let field = TextEdit::singleline(&mut renaming.name).desired_width(ui.available_width());
        let mut output = ui.name_inputs("Layer name", |ui| field.show(ui));
        if !std::mem::replace(&mut renaming.has_begun, true) {
            output.response.request_focus();
            output.state.cursor.set_char_range(Some(egui::text::CCursorRange::select_all(&output.galley)));
            output.state.store(ui.ctx(), output.response.id);
        }
        let name = renaming.name.trim();
        if output.response.has_focus() {
            self.renaming = Some(renaming);
        } else if !name.is_empty() && !ui.input(|input| input.key_pressed(Key::Escape)) {
            editor.apply(Command::RenameLayer { index, name: name.to_owned() });
        }
    }
}

fn unused_name(editor: &Editor) -> String {
    let layers = editor.document.layers();
    let mut names = (layers.len() + 1..).map(|number| format!("Layer {number}"));
    names.find(|name| layers.iter().all(|layer| layer.header.name != *name)).unwrap_or_default()
}

#[cfg(test)]
mod tests {
    use egui::{Event, Modifiers, PointerButton};
    use egui_kittest::kittest::Queryable;

    use super::*;
    use crate::app::harness::Driver;

    fn names(driver: &mut Driver) -> Vec<String> {
        driver.editor().document.layers().iter().map(|layer| layer.header.name.clone()).collect()
    }

    #[test]
    fn layers_are_added_above_the_current_one_renamed_and_deleted() {
        let mut driver = Driver::new();
        driver.press("Add a layer");
        driver.press("Layer 1");
        driver.press("Add a layer");
        assert_eq!(names(&mut driver), ["Layer 1", "Layer 3", "Layer 2"]);
        for (name, key) in [("walls", Key::Enter), ("oops", Key::Escape)] {
            driver.press("Rename the layer");
            driver.type_text(name);
            driver.key(key);
        }
        driver.press("Raise the layer");
        assert_eq!(names(&mut driver), ["Layer 1", "Layer 2", "walls"]);
        driver.press("Delete the layer");
        assert_eq!(names(&mut driver), ["Layer 1", "Layer 2"]);
    }

    #[test]
    fn a_layer_is_dragged_to_another_place() {
        let mut driver = Driver::with_script("layer walls\nlayer doors");
        let [from, to] = ["doors", "Layer 1"].map(|name| driver.harness.get_by_label(name).rect().center());
        let button = |pos, pressed| Event::PointerButton {
            pos,
            button: PointerButton::Primary,
            pressed,
            modifiers: Modifiers::NONE,
        };
        for event in [Event::PointerMoved(from), button(from, true), Event::PointerMoved(to), button(to, false)] {
            driver.send([event]);
        }
        assert_eq!(names(&mut driver), ["doors", "Layer 1", "walls"]);
    }

    #[test]
    fn layers_are_hidden_locked_duplicated_and_merged() {
        let mut driver = Driver::with_script("rect 10 10 20 20\nfill 15 15 red");
        driver.press("Hide Layer 1");
        driver.press("Lock Layer 1");
        assert!(matches!(driver.editor().document.layer().header, Header { visible: false, locked: true, .. }));
        driver.press("Show Layer 1");
        driver.press("Unlock Layer 1");
        driver.press("Duplicate the layer");
        assert_eq!((driver.info().layers, driver.info().faces), (2, 2));
        driver.press("Merge down");
        assert_eq!((driver.info().layers, driver.info().faces), (1, 1));
    }
}
