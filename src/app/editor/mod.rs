//! The state that tools, panels and dialogs share, and the ways in which they change it.

mod carry;
pub mod clipboard;
pub mod dialog;
mod drawing;
mod event;
mod gesture;
pub mod guides;
mod ids;
mod import_notes;
mod jobs;
mod on_disk;
pub mod preferences;
mod question;
mod request;
pub mod selection;
pub mod snap;
mod strands;
mod style;
pub mod symmetry;
mod system_clipboard;
pub mod transforms;

use std::path::PathBuf;
use std::sync::Arc;

pub use event::{Event, Pointer};
pub use ids::{PanelId, ToolId};
pub use import_notes::ImportNotes;
pub use on_disk::OnDisk;
pub use question::Question;
pub use request::{Request, Requests};

use self::carry::{Floating, SelectionDrag};
use self::clipboard::Clipping;
use self::dialog::{CanvasView, Dialog};
use self::drawing::Drawing;
use self::gesture::Gesture;
use self::jobs::Job;
use self::preferences::Preferences;
use self::selection::Selected;
use self::symmetry::Symmetry;
use crate::app::widgets::messages::Messages;
use crate::app::widgets::{Unit, View};
use crate::base::Result;
use crate::document::{Document, LayerId, PlanarMap};
use crate::geometry::{Point, Rect};
use crate::picture::Ink;

/// How near the pointer must come to a thing to pick it, in points.
const PICK_RADIUS: f64 = 7.0;

/// Names the current layer as it is now. Its link and face ids hold for as long as this does.
pub type State = (u64, LayerId);
/// The same, with what is selected on it.
pub type SelectionState = (State, u64);

pub struct Editor {
    pub ctx: egui::Context,
    /// The system's window. A test has none, and so leaves the system's clipboard alone.
    pub window: Option<Arc<winit::window::Window>>,
    /// Changed through [`Editor::apply`] and its kin, which keep the selection true.
    pub document: Drawing,
    /// Where Save writes.
    pub file: Option<PathBuf>,
    /// The file as it was when it was last opened or saved.
    pub on_disk: Option<OnDisk>,
    /// What the drawing is called, without an extension.
    pub name: String,
    /// The revision that is safe on disk, if any is.
    pub saved: Option<u64>,
    pub view: View,
    pub preferences: Preferences,
    pub selection: Selected,
    pub messages: Messages,
    pub import_notes: Option<ImportNotes>,
    /// The faces that a move has emptied, with the revision that it made.
    pub spills: Option<(u64, Vec<crate::document::Spill>)>,
    pub tool: ToolId,
    /// The side panel that is showing.
    pub panel: PanelId,
    /// Topmost last.
    pub dialogs: Vec<Box<dyn Dialog>>,
    /// Shown in place of the canvas.
    pub canvas_view: Option<Box<dyn CanvasView>>,
    /// Long work that the user waits for, oldest first.
    pub jobs: Vec<Job>,
    /// The text that came with the last Ctrl+V, until the paste action takes it.
    pub pasted: Option<String>,
    /// What was last copied or cut.
    pub clipping: Option<Clipping>,
    /// The revision in which the node tool last chose nodes, and where they lay.
    chosen_points: Option<(u64, Vec<Point>)>,
    /// The stop of the selected gradient that the gradient tool last took.
    pub chosen_stop: usize,
    pub symmetry: Symmetry,
    /// Set once nothing stands in the way of closing the window.
    pub quitting: bool,
    gesture: Option<Gesture>,
    style: style::KeptStyle,
    /// The selection, while the open gesture is moving it.
    carried: Option<SelectionDrag>,
    /// What was last pasted, or moved as a piece.
    floating: Option<Floating>,
    /// The drawing's own view, while a canvas view has taken it.
    drawing_view: Option<View>,
    /// The layer that the selection's ids belong to.
    selected_on: LayerId,
}

impl Editor {
    pub fn new(ctx: &egui::Context, preferences: Preferences) -> Self {
        let document = Document::default();
        Self {
            ctx: ctx.clone(),
            window: None,
            file: None,
            on_disk: None,
            name: "Untitled".into(),
            saved: Some(document.revision()),
            view: View::default(),
            preferences,
            selection: Selected::default(),
            messages: Messages::default(),
            import_notes: None,
            spills: None,
            tool: ToolId::default(),
            panel: PanelId::default(),
            dialogs: Vec::new(),
            canvas_view: None,
            drawing_view: None,
            jobs: Vec::new(),
            pasted: None,
            clipping: None,
            floating: None,
            chosen_points: None,
            chosen_stop: 0,
            symmetry: Symmetry::default(),
            quitting: false,
            gesture: None,
            style: Default::default(),
            carried: None,
            selected_on: document.layer().id(),
            document: Drawing::new(document),
        }
    }

    /// The current layer's map.
    pub fn map(&self) -> &PlanarMap {
        &self.document.layer().map
    }

    pub fn state(&self) -> State {
        (self.document.revision(), self.document.layer().id())
    }

    pub fn selection_state(&self) -> SelectionState {
        (self.state(), self.selection.version())
    }

    /// Whether the user must answer something, or wait, before drawing on.
    pub fn is_waiting(&self) -> bool {
        !self.dialogs.is_empty() || !self.jobs.is_empty()
    }

    /// For the lengths of what is drawn. Pens and paper are measured in the unit of the preferences.
    pub fn unit(&self) -> Unit {
        self.preferences.unit.measuring(self.document.settings().measure)
    }

    /// The ink for new curves.
    pub fn ink(&self) -> Option<Ink> {
        self.preferences.inked.then(|| self.preferences.ink.clone())
    }

    /// How near the pointer must come to a thing to pick it, in millimetres.
    pub fn pick_radius(&self) -> f64 {
        self.view.millimetres(PICK_RADIUS)
    }

    /// The nodes that were last chosen or dragged, unless the drawing has changed since.
    pub fn chosen_points(&self) -> &[Point] {
        let is_live = self.tool == ToolId::Nodes && !self.selection.is_empty();
        let chosen =
            self.chosen_points.as_ref().filter(|(revision, _)| is_live && *revision == self.document.revision());
        chosen.map_or(&[], |(_, points)| points)
    }

    pub fn is_modified(&self) -> bool {
        self.saved != Some(self.document.revision())
    }

    /// The value, or `None` with the error shown in the window.
    pub fn report<T>(&mut self, result: Result<T>) -> Option<T> {
        result.map_err(|error| self.messages.error(error)).ok()
    }

    /// Lets go of the selection if its layer is no longer current.
    pub fn follow_layer(&mut self) {
        let current = self.document.layer().id();
        if std::mem::replace(&mut self.selected_on, current) != current {
            self.selection.clear();
            (self.floating, self.chosen_points) = (None, None);
        }
    }

    /// Shows another drawing, whole. `file` is where Save writes it.
    pub fn set_document(&mut self, document: Document, name: String, file: Option<PathBuf>) {
        self.saved = Some(document.revision());
        self.on_disk = file.as_deref().map(OnDisk::of);
        (self.document, self.name, self.file) = (Drawing::new(document), name, file);
        (self.gesture, self.carried) = (None, None);
        self.symmetry = Symmetry::default();
        self.import_notes = None;
        self.close_view();
        if self.document.layer().header.composition.is_some() {
            self.panel = PanelId::Compose;
        }
        self.follow_layer();
        self.fit();
    }

    /// Brings the page and all that is visible into view.
    pub fn fit(&mut self) {
        if let Some(view) = &self.canvas_view {
            return self.view.fit(view.extent());
        }
        let settings = self.document.settings();
        let drawn = self.document.layers().iter().filter(|layer| layer.header.visible).filter_map(|l| l.hull());
        let backdrop = settings.backdrop.as_ref().map(|backdrop| backdrop.place);
        self.view.fit(drawn.chain(settings.page).chain(backdrop).reduce(|a: Rect, b| a.union(b)));
    }

    pub fn open_dialog(&mut self, dialog: impl Dialog + 'static) {
        self.dialogs.push(Box::new(dialog));
        self.ctx.request_repaint();
    }

    /// Shows a view in place of the canvas until the user closes it.
    pub fn show_view(&mut self, view: impl CanvasView + 'static) {
        self.canvas_view = Some(Box::new(view));
        self.drawing_view.get_or_insert(self.view);
    }

    /// Goes back to the drawing as it was in view, and says whether another view was showing.
    pub fn close_view(&mut self) -> bool {
        self.view = self.drawing_view.take().unwrap_or(self.view);
        self.canvas_view.take().is_some()
    }
}
