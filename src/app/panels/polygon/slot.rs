//! The choice of one operand.

use std::collections::BTreeSet;
use std::sync::Arc;

use egui::{Color32, ComboBox, RichText, Ui};

use crate::app::editor::{Editor, State};
use crate::app::panels::colors::used_colors;
use crate::app::widgets::{icon_button, icons, swatch};
use crate::app::work::Memo;
use crate::document::{Document, LayerId, Operand, closed_curves};
use crate::geometry::{Point, Rect, bounds_of};
use crate::kernel::{CurveId, FaceId};
use crate::picture::{Color, Shape};

/// Changes whenever what an operand covers may have.
#[derive(Clone, Default, PartialEq)]
pub struct Version(SlotContent, Option<State>, Option<(u64, Share)>);

/// Which of the selected closed curves an operand takes, in the order in which they were drawn.
#[derive(Clone, Copy, Default, PartialEq)]
pub enum Share {
    #[default]
    All,
    None,
    First,
    AllButFirst,
    Last,
    AllButLast,
}

impl Share {
    fn of(self, curves: &[CurveId]) -> &[CurveId] {
        let (after_first, last) = (curves.len().min(1), curves.len().saturating_sub(1));
        match self {
            Self::All => curves,
            Self::None => &[],
            Self::First => &curves[..after_first],
            Self::AllButFirst => &curves[after_first..],
            Self::Last => &curves[last..],
            Self::AllButLast => &curves[..last],
        }
    }
}

#[derive(Clone, Default, PartialEq)]
enum SlotContent {
    #[default]
    Nothing,
    /// Whatever faces are selected now, or else its share of the selected closed curves.
    Selection,
    /// The selected closed curves that the other operand leaves.
    OtherCurves,
    Picked(State, BTreeSet<FaceId>),
    Color(Color),
    Layer(LayerId),
    Curves,
}

#[derive(Default)]
pub struct Slot {
    source: SlotContent,
    version: Version,
    /// Its share of the selected closed curves.
    curves: Vec<CurveId>,
    coats: Arc<[Shape]>,
    extent: Option<Rect>,
    colors: Memo<u64, Vec<Color>>,
}

impl Slot {
    pub fn of_selection() -> Self {
        Self { source: SlotContent::Selection, ..Self::default() }
    }

    pub fn of_other_curves() -> Self {
        Self { source: SlotContent::OtherCurves, ..Self::default() }
    }

    pub fn is_selection(&self) -> bool {
        self.source == SlotContent::Selection
    }

    pub fn is_other_curves(&self) -> bool {
        self.source == SlotContent::OtherCurves
    }

    pub fn version(&self) -> Version {
        self.version.clone()
    }

    pub fn coats(&self) -> &Arc<[Shape]> {
        &self.coats
    }

    pub fn extent(&self) -> Option<Rect> {
        self.extent
    }

    pub fn is_empty(&self) -> bool {
        self.extent.is_none()
    }

    /// `None` if nothing is chosen, or what was chosen is gone.
    pub fn operand(&self, editor: &Editor) -> Option<Operand> {
        let faces = |faces: &BTreeSet<FaceId>| Operand::Faces(faces.iter().copied().collect());
        match &self.source {
            SlotContent::Nothing => None,
            SlotContent::Selection if self.curves.is_empty() => Some(faces(&editor.selection.faces)),
            SlotContent::Selection | SlotContent::OtherCurves => Some(Operand::Enclosed(self.curves.clone())),
            SlotContent::Picked(then, picked) => (*then == editor.state()).then(|| faces(picked)),
            SlotContent::Color(color) => Some(Operand::Color(*color)),
            SlotContent::Layer(id) => {
                editor.document.layers().iter().position(|layer| layer.id() == *id).map(Operand::Layer)
            }
            SlotContent::Curves => Some(Operand::Curves),
        }
    }

    fn faces(&self, editor: &Editor) -> BTreeSet<FaceId> {
        if let Some(Operand::Faces(faces)) = self.operand(editor) {
            faces.into_iter().collect()
        } else {
            BTreeSet::new()
        }
    }

    pub fn toggle_face(&mut self, editor: &Editor, at: Point) {
        let (mut faces, face) = (self.faces(editor), editor.map().face_at(at));
        if face != FaceId::OUTSIDE && !faces.remove(&face) {
            faces.insert(face);
        }
        self.source = SlotContent::Picked(editor.state(), faces);
    }

    pub fn ui(
        &mut self,
        ui: &mut Ui,
        editor: &Editor,
        (letter, mark): (&str, Color32),
        share: Share,
        is_picking: &mut bool,
    ) {
        ui.horizontal(|ui| {
            ui.add_sized([14.0, 22.0], egui::Label::new(RichText::new(letter).color(mark).size(15.0)));
            let before = self.source.clone();
            let list = ComboBox::from_id_salt(letter).width(ui.available_width() - 32.0).height(360.0).truncate();
            ui.name_inputs(format!("Operand {letter}"), |ui| {
                list.selected_text(self.caption(editor))
                    .show_ui(ui, |ui| self.choices(ui, &editor.document, letter == "B"));
            });
            *is_picking &= self.source == before;
            *is_picking ^= icon_button(ui, icons::SELECT, &format!("Click faces for {letter}"), *is_picking).clicked();
        });
        let selection = (self.is_selection() || self.is_other_curves()).then(|| (editor.selection.version(), share));
        let version = Version(self.source.clone(), Some(editor.state()), selection);
        if version != self.version {
            self.curves.clear();
            if selection.is_some() && editor.selection.faces.is_empty() {
                let share = if self.is_selection() && share == Share::None { Share::All } else { share };
                self.curves.extend(share.of(&closed_curves(editor.map(), editor.selection.curves.iter().copied())));
            }
            // The caption was drawn from the curves as they were.
            ui.ctx().request_repaint();
            self.coats = self.operand(editor).iter().flat_map(|operand| operand.coats(&editor.document)).collect();
            self.extent = bounds_of(self.coats.iter().flat_map(|coat| &coat.paths));
            self.version = version;
        }
    }

    fn caption(&self, editor: &Editor) -> String {
        match self.operand(editor) {
            None => "Nothing".into(),
            Some(Operand::Enclosed(curves)) if self.is_selection() => format!("Selected curves ({})", curves.len()),
            Some(Operand::Enclosed(curves)) => format!("Other selected curves ({})", curves.len()),
            Some(Operand::Faces(faces)) if self.is_selection() && faces.is_empty() => "The selection (empty)".into(),
            Some(Operand::Faces(faces)) if self.is_selection() => format!("Selected faces ({})", faces.len()),
            Some(Operand::Faces(faces)) => format!("Clicked faces ({})", faces.len()),
            Some(Operand::Color(color)) => format!("Colour {color}"),
            Some(Operand::Layer(index)) => layer_caption(&editor.document.layers()[index].header.name),
            Some(Operand::Curves) => "All closed curves".into(),
        }
    }

    fn choices(&mut self, ui: &mut Ui, document: &Document, is_second: bool) {
        ui.selectable_value(&mut self.source, SlotContent::Nothing, "Nothing");
        ui.selectable_value(&mut self.source, SlotContent::Selection, "The selection")
            .on_hover_text("The selected faces, or else what the selected closed curves enclose");
        if is_second {
            ui.selectable_value(&mut self.source, SlotContent::OtherCurves, "Other selected curves")
                .on_hover_text("Of several selected closed curves, A takes the bottom one and B the rest");
        }
        ui.selectable_value(&mut self.source, SlotContent::Curves, "All closed curves")
            .on_hover_text("Those of the current layer, directed as they were drawn");
        ui.horizontal_wrapped(|ui| {
            for &color in self.colors.now(document.revision(), || used_colors(document)) {
                let (name, source) = (format!("Colour {color}"), SlotContent::Color(color));
                let patch = swatch(ui, &name, Some(color), egui::Vec2::splat(22.0), self.source == source);
                if patch.on_hover_text(name).clicked() {
                    self.source = source;
                }
            }
        });
        for layer in document.layers().iter().rev() {
            ui.selectable_value(&mut self.source, SlotContent::Layer(layer.id()), layer_caption(&layer.header.name));
        }
    }
}

fn layer_caption(name: &str) -> String {
    format!("All of {name}")
}
