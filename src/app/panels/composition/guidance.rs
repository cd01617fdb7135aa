//! What a first-time user needs: an example to start from, and a line on each level of a composition.

use std::sync::Arc;

use egui::{Align2, Color32, FontId, Ui};

use super::Item;
use super::tree::round_length;
use crate::app::editor::{Editor, ToolId};
use crate::app::widgets::{self, Annotator};
use crate::base::Result;
use crate::compose::Composition;
use crate::document::{Command, Layer};

/// A flower about the origin, two units in radius.
const EXAMPLE: &str = include_str!("../../../../assets/flower.compose");

pub fn explanation(item: &Item) -> &'static str {
    match item {
        Item::Picture => "The picture is the whole layer: its groups, seen through a window.",
        Item::Group(_) => "A group holds members, to move, hide or copy them together.",
        Item::Member(..) => "A member is one copy of an object, with its own place, size and colour.",
        Item::Object(_) => "An object is a shape. Change it here, and all its copies follow.",
    }
}

/// What shows while the current layer is an ordinary one.
pub fn introduction(ui: &mut Ui, editor: &mut Editor) {
    ui.add_space(4.0);
    ui.label(
        "A composition is a layer of named shapes. Define a shape once and place it many times: every copy follows it.",
    );
    ui.add_space(4.0);
    if widgets::primary_button(ui, "New composition layer").clicked() {
        let layer = example_layer(editor);
        if editor.report(layer).and_then(|layer| editor.apply(Command::AddLayer(Box::new(layer)))).is_some() {
            editor.tool = ToolId::Select;
        }
    }
    ui.weak("It starts as a flower, with one petal placed five times.");
    let layers = editor.document.layers().iter().enumerate().filter(|(_, layer)| layer.header.composition.is_some());
    let others: Vec<_> = layers.map(|(index, layer)| (index, format!("Edit “{}”", layer.header.name))).collect();
    for (index, text) in others.into_iter().rev() {
        if ui.button(text).clicked() {
            editor.set_layer(index);
        }
    }
}

/// The example, in the middle of a window that is the page or else what is in view.
fn example_layer(editor: &Editor) -> Result<Layer> {
    let mut composition = Composition::parse(EXAMPLE)?;
    let window = editor.document.settings().page.unwrap_or_else(|| editor.view.visible().expand());
    composition.picture.window = window;
    for member in composition.picture.groups.values_mut().flat_map(|group| group.members.values_mut()) {
        member.placement.pivot = window.center();
        member.placement.scale *= round_length(window.size().min_side() / 8.0);
    }
    Layer::composed("Composition", Arc::new(composition))
}

/// A notice at the top of the canvas, for as long as a drawing tool is chosen.
pub fn why_tools_do_nothing(annotator: &Annotator<'_>) {
    const NOTICE: &str = "This tool cannot draw here: the layer is a composition, made of the shapes in the Compose panel.\n\
        To draw on it, press Convert to map. To draw over it, choose another layer.";
    let (painter, canvas, padding) = (annotator.painter, annotator.view.canvas(), egui::vec2(10.0, 6.0));
    let text = painter.layout(NOTICE.into(), FontId::proportional(13.0), Color32::WHITE, canvas.width() - 60.0);
    let place = Align2::CENTER_TOP.anchor_size(canvas.center_top() + egui::vec2(0.0, 16.0), text.size());
    painter.rect_filled(place.expand2(padding), 6, Color32::from_black_alpha(205));
    painter.galley(place.min, text, Color32::WHITE);
}
