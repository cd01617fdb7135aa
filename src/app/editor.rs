//! The state that tools, panels and dialogs share, and the ways in which they change it.

use std::path::PathBuf;

use egui::Key;

use super::carry::Floating;
use super::clipboard::Clipping;
use super::dialogs::{CanvasView, Dialog};
use super::files::SystemDialog;
use super::jobs::{Job, survive};
use super::lendable::Lendable;
use super::messages::Messages;
use super::preferences::Preferences;
use super::selection::Selected;
use super::symmetry::Symmetry;
use super::view::View;
use crate::base::Result;
use crate::document::PlanarMap;
use crate::document::{Command, Document, LayerId, Outcome};
use crate::geometry::{Point, Rect};
use crate::kernel::LinkId;
use crate::picture::Ink;

/// How near the pointer must come to a thing to pick it, in points.
const PICK_RADIUS: f64 = 7.0;

/// Names the current layer as it is now. Its link and face ids hold for as long as this does.
pub type State = (u64, LayerId);
/// The same, with what is selected on it.
pub type SelectionState = (State, u64);

pub struct Editor {
    pub ctx: egui::Context,
    /// Changed through [`Editor::apply`] and its kin, which keep the selection true.
    pub document: Lendable<Document>,
    /// Where Save writes.
    pub file: Option<PathBuf>,
    /// What the drawing is called, without an extension.
    pub name: String,
    /// The revision that is safe on disk, if any is.
    pub saved: Option<u64>,
    pub view: View,
    pub preferences: Preferences,
    pub selection: Selected,
    pub messages: Messages,
    /// The key of the current tool.
    pub tool: Key,
    /// The title of the side panel that is showing.
    pub panel: &'static str,
    /// Topmost last.
    pub dialogs: Vec<Box<dyn Dialog>>,
    /// Shown in place of the canvas.
    pub canvas_view: Option<Box<dyn CanvasView>>,
    /// Long work that the user waits for, oldest first.
    pub jobs: Vec<Job>,
    /// The system's file dialog, while it is open.
    pub chooser: Option<SystemDialog>,
    /// The text that came with the last Ctrl+V, until the paste action takes it.
    pub pasted: Option<String>,
    /// What was last copied or cut.
    pub clipping: Option<Clipping>,
    /// What was last pasted, or moved as a piece.
    pub floating: Option<Floating>,
    /// The point that the node tool last took, and the revision in which it lay there.
    pub chosen_point: Option<(u64, Point)>,
    pub symmetry: Symmetry,
    /// Set once nothing stands in the way of closing the window.
    pub quitting: bool,
    /// The revisions before and after the calls of [`Editor::adjust`] since the last press of a button.
    pub adjusting: Option<(u64, u64)>,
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
            file: None,
            name: "Untitled".into(),
            saved: Some(document.revision()),
            view: View::default(),
            preferences,
            selection: Selected::default(),
            messages: Messages::default(),
            tool: Key::N,
            panel: "Layers",
            dialogs: Vec::new(),
            canvas_view: None,
            drawing_view: None,
            jobs: Vec::new(),
            chooser: None,
            pasted: None,
            clipping: None,
            floating: None,
            chosen_point: None,
            symmetry: Symmetry::default(),
            quitting: false,
            adjusting: None,
            selected_on: document.layer().id(),
            document: Lendable::new(document),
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

    /// Work for another thread, which yields a copy of the drawing as it is now. The next edit waits for it.
    pub fn copier(&self) -> impl FnOnce() -> Document + Send + use<> {
        let loan = self.document.lend();
        move || loan.snapshot()
    }

    /// Whether the user must answer something, or wait, before drawing on.
    pub fn is_waiting(&self) -> bool {
        !self.dialogs.is_empty() || !self.jobs.is_empty() || self.chooser.is_some()
    }

    /// The ink for new curves.
    pub fn ink(&self) -> Option<Ink> {
        self.preferences.inked.then(|| self.preferences.ink.clone())
    }

    /// How near the pointer must come to a thing to pick it, in millimetres.
    pub fn pick_radius(&self) -> f64 {
        self.view.millimetres(PICK_RADIUS)
    }

    pub fn is_modified(&self) -> bool {
        self.saved != Some(self.document.revision())
    }

    /// Carries out a command as one undo step. Its error or warnings appear in the window.
    pub fn apply(&mut self, command: Command) -> Option<Outcome> {
        self.amend(self.document.revision(), command)
    }

    /// Carries out a command as part of the gesture that began at revision `since`.
    pub fn amend(&mut self, since: u64, command: Command) -> Option<Outcome> {
        let keeps_ids = keeps_ids(&command);
        let result = survive(|| self.document.amend(since, command));
        self.conclude(result, keeps_ids)
    }

    /// Carries out the command of a slider or a picker, so that one drag of it is one undo step.
    pub fn adjust(&mut self, command: Command) {
        let revision = self.document.revision();
        let since = self.adjusting.filter(|&(_, last)| last == revision).map_or(revision, |(since, _)| since);
        self.amend(since, command);
        self.adjusting = Some((since, self.document.revision()));
    }

    /// Adjusts each ink on the selected edges, where `change` makes another of it.
    pub fn reink_selection(&mut self, change: impl Fn(Option<&Ink>) -> Option<Ink>) {
        let (map, mut groups) = (self.map(), Vec::<(Option<&Ink>, Vec<LinkId>)>::new());
        for link in self.selection.all_links(map) {
            let ink = map.ink(link).map(|ink| &**ink);
            match groups.iter_mut().rev().find(|(known, _)| *known == ink) {
                Some((_, links)) => links.push(link),
                None => groups.push((ink, vec![link])),
            }
        }
        let commands = groups.into_iter().filter_map(|(old, links)| {
            let ink = change(old);
            (ink.as_ref() != old).then_some(Command::SetInk { links, ink })
        });
        self.adjust(Command::Batch(commands.collect()));
    }

    /// Tells the user how a command went, and drops the ids that it made stale.
    pub fn conclude(&mut self, result: Result<Outcome>, keeps_ids: bool) -> Option<Outcome> {
        let outcome = self.report(result)?;
        if outcome.changed && !keeps_ids {
            self.selection.links.clear();
            self.selection.faces.clear();
        }
        self.follow_layer();
        for warning in &outcome.warnings {
            self.messages.warn(warning);
        }
        self.ctx.request_repaint();
        Some(outcome)
    }

    /// The value, or `None` with the error shown in the window.
    pub fn report<T>(&mut self, result: Result<T>) -> Option<T> {
        result.map_err(|error| self.messages.error(error)).ok()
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
        if let Some(view) = &mut self.canvas_view {
            return view.step(true);
        }
        self.selection.clear();
        // A piece that floated on would take back the step that the redo steps are built on.
        self.floating = None;
        self.document.undo();
    }

    pub fn redo(&mut self) {
        if let Some(view) = &mut self.canvas_view {
            return view.step(false);
        }
        self.selection.clear();
        self.document.redo();
    }

    /// Chooses the current layer, without an undo step.
    pub fn set_layer(&mut self, index: usize) {
        self.document.set_current(index);
        self.follow_layer();
    }

    /// Lets go of the selection if its layer is no longer current.
    pub fn follow_layer(&mut self) {
        let current = self.document.layer().id();
        if std::mem::replace(&mut self.selected_on, current) != current {
            self.selection.clear();
            (self.floating, self.chosen_point) = (None, None);
        }
    }

    /// Shows another drawing, whole. `file` is where Save writes it.
    pub fn set_document(&mut self, document: Document, name: String, file: Option<PathBuf>) {
        self.saved = Some(document.revision());
        (self.document, self.name, self.file) = (Lendable::new(document), name, file);
        self.symmetry = Symmetry::default();
        self.close_view();
        if self.document.layer().header.composition.is_some() {
            self.panel = super::panels::composition::TITLE;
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
        let drawn = self.document.layers().iter().filter(|layer| layer.header.visible).filter_map(|l| l.map.hull());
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

/// Whether link and face ids still hold after a command.
fn keeps_ids(command: &Command) -> bool {
    match command {
        Command::Batch(commands) => commands.iter().all(keeps_ids),
        Command::PaintFaces { .. } | Command::Recolor { .. } | Command::SetInk { .. } => true,
        Command::RenameLayer { .. } | Command::ShowLayer { .. } | Command::LockLayer { .. } => true,
        Command::SetPage(_) | Command::SetBackdrop(_) => true,
        _ => false,
    }
}
