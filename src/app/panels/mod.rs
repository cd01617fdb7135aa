//! The side bar: the colours, one of several panels, and the layers.

mod colors;
mod composition;
mod inspector;
mod layers;
mod page;
mod polygon;
mod stroke;
mod text;

use egui::{Button, ScrollArea, Ui};

use crate::app::editor::{Editor, Event, PanelId};
use crate::app::widgets::Annotator;

/// With less room than this, in points, the colours scroll away with the panel.
const LOWEST_UNSCROLLED: f32 = 400.0;
pub use text::convert_to_faces;

/// The panels, in the order of their tabs.
fn all() -> Vec<Box<dyn Panel>> {
    vec![
        Box::new(inspector::Inspector::default()),
        Box::new(polygon::PolygonPanel::default()),
        Box::new(composition::CompositionPanel::default()),
        Box::new(page::PagePanel),
    ]
}

/// A tab of the side bar. Its methods are called only while it shows.
pub trait Panel {
    fn id(&self) -> PanelId;

    /// About 270 points wide; it scrolls if it is tall.
    fn ui(&mut self, ui: &mut Ui, editor: &mut Editor);

    /// Draws over the canvas, beneath the tool's annotations.
    fn annotate(&mut self, _overlay: &Annotator<'_>, _editor: &Editor) {}

    /// What the pointer does, while the panel takes it in place of the tool.
    fn hint(&self, _editor: &Editor) -> Option<&'static str> {
        None
    }

    /// Sees the canvas's pointer events before the tool does, and returns whether it took one.
    fn event(&mut self, _event: Event, _editor: &mut Editor) -> bool {
        false
    }
}

pub struct SideBar {
    colors: colors::Colors,
    layers: layers::LayerList,
    panels: Vec<Box<dyn Panel>>,
}

impl Default for SideBar {
    fn default() -> Self {
        Self { colors: colors::Colors::default(), layers: Default::default(), panels: all() }
    }
}

impl SideBar {
    pub fn ids(&self) -> impl Iterator<Item = PanelId> {
        self.panels.iter().map(|panel| panel.id())
    }

    /// The panel that is showing.
    pub fn active(&mut self, editor: &Editor) -> Option<&mut Box<dyn Panel>> {
        self.panels.iter_mut().find(|panel| editor.preferences.side_bar && panel.id() == editor.panel)
    }

    pub fn ui(&mut self, ui: &mut Ui, editor: &mut Editor) {
        let height = layers::height(editor, ui.available_height());
        let frame = egui::Frame::NONE.inner_margin(egui::Margin { top: 4, ..egui::Margin::ZERO });
        egui::Panel::bottom("layers")
            .frame(frame)
            .resizable(false)
            .exact_size(height)
            .show(ui, |ui| self.layers.ui(ui, editor));
        if ui.available_height() < LOWEST_UNSCROLLED {
            ScrollArea::vertical().id_salt("low").auto_shrink(false).show(ui, |ui| {
                self.head(ui, editor);
                if let Some(panel) = self.active(editor) {
                    panel.ui(ui, editor);
                }
            });
        } else {
            self.head(ui, editor);
            if let Some(panel) = self.active(editor) {
                ScrollArea::vertical()
                    .id_salt(panel.id().title())
                    .auto_shrink(false)
                    .show(ui, |ui| panel.ui(ui, editor));
            }
        }
    }

    /// The colours and the tabs.
    fn head(&mut self, ui: &mut Ui, editor: &mut Editor) {
        self.colors.ui(ui, editor);
        ui.separator();
        ui.horizontal_wrapped(|ui| {
            ui.spacing_mut().item_spacing.x = 1.0;
            ui.spacing_mut().button_padding.x = 6.0;
            for id in self.ids() {
                if ui.add(Button::selectable(editor.panel == id, id.title())).clicked() {
                    editor.panel = id;
                }
            }
        });
    }
}
