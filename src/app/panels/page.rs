//! The page, the units, the grid, and the picture to trace.

use egui::{ComboBox, Slider, Ui};

use super::Panel;
use crate::app::editor::{Editor, PanelId};
use crate::app::widgets::measure::{ratio, unit_choice};
use crate::app::widgets::{self, Unit};
use crate::app::{dialogs, files};
use crate::base::limits::COORDINATE;
use crate::document::{Backdrop, Command};
use crate::geometry::{Point, Rect, Vec2};

/// Upright, in millimetres.
const PAPERS: [(&str, f64, f64); 7] = [
    ("A5", 148.0, 210.0),
    ("A4", 210.0, 297.0),
    ("A3", 297.0, 420.0),
    ("Letter", 215.9, 279.4),
    ("Tabloid", 279.4, 431.8),
    ("100 mm square", 100.0, 100.0),
    ("12 in cutting mat", 304.8, 304.8),
];
/// The margin of a page that is fitted to the drawing, as a share of its longer side.
const MARGIN: f64 = 0.05;
const SIZES: std::ops::RangeInclusive<f64> = 0.001..=COORDINATE;

pub struct PagePanel;

impl Panel for PagePanel {
    fn id(&self) -> PanelId {
        PanelId::Page
    }

    fn ui(&mut self, ui: &mut Ui, editor: &mut Editor) {
        widgets::row(ui, "Paper", |ui| paper(ui, editor));
        if let Some(page) = editor.document.settings().page {
            size(ui, page, editor);
        }
        let (unit, preferences) = (editor.unit(), &mut editor.preferences);
        widgets::row(ui, "Units", |ui| {
            for (unit, name, step) in [(Unit::MILLIMETRES, "Millimetres", 5.0), (Unit::INCHES, "Inches", 25.4 / 4.0)] {
                if ui.selectable_value(&mut preferences.unit, unit, name).changed() {
                    preferences.grid_step = step;
                }
            }
        });
        widgets::row(ui, "Grid", |ui| {
            ui.checkbox(&mut preferences.grid, "Show, every");
            widgets::length(ui, "Grid step", &mut preferences.grid_step, SIZES, unit);
        });
        measure(ui, editor);
        widgets::section(ui, "Picture to trace");
        let present = editor.document.settings().backdrop.clone();
        ui.horizontal(|ui| {
            if ui.button("Choose a PNG or JPEG…").clicked() {
                files::choose_backdrop(editor);
            }
            if present.is_some() && ui.button("Remove").clicked() {
                editor.apply(Command::SetBackdrop(None));
            }
        });
        if let Some(present) = editor.document.settings().backdrop.clone() {
            backdrop(ui, present, editor);
        }
    }
}

fn paper(ui: &mut Ui, editor: &mut Editor) {
    let page = editor.document.settings().page;
    let is = |page: Rect, short: f64, long: f64| {
        (page.size().min_side() - short).abs() + (page.size().max_side() - long).abs() < 1e-6
    };
    let name = page.map_or("Endless", |page| {
        PAPERS.iter().find(|paper| is(page, paper.1, paper.2)).map_or("Custom", |paper| paper.0)
    });
    ComboBox::from_id_salt("paper").selected_text(name).width(150.0).height(320.0).show_ui(ui, |ui| {
        let mut chosen = ui.selectable_label(page.is_none(), "Endless").clicked().then_some(None);
        for (paper, width, height) in PAPERS {
            if ui.selectable_label(paper == name, paper).clicked() {
                chosen = Some(Some(Rect::new(0.0, 0.0, width, height)));
            }
        }
        if ui.selectable_label(false, "Around the drawing").clicked() {
            let drawn =
                editor.document.layers().iter().filter_map(|layer| layer.map.bounds()).reduce(|a, b| a.union(b));
            let margin = drawn.map_or(0.0, |drawn| drawn.size().max_side() * MARGIN);
            chosen = Some(drawn.map(|drawn| drawn.inflate(margin, margin)));
        }
        if let Some(page) = chosen {
            editor.apply(Command::SetPage(page));
            editor.fit();
        }
    });
}

fn measure(ui: &mut Ui, editor: &mut Editor) {
    widgets::section(ui, "Plan");
    let mut measure = editor.document.settings().measure;
    widgets::row(ui, "Scale", |ui| ratio(ui, "Drawing scale", &mut measure.scale)).on_hover_text(
        "At 1:100, a millimetre of the drawing stands for 100. Lengths are typed and read at their true size.",
    );
    widgets::row(ui, "Measure in", |ui| unit_choice(ui, &mut measure.unit));
    if measure != editor.document.settings().measure {
        editor.apply(Command::SetMeasure(measure));
    }
}

fn size(ui: &mut Ui, page: Rect, editor: &mut Editor) {
    let (mut size, unit) = (page.size(), editor.preferences.unit);
    widgets::row(ui, "Size", |ui| {
        widgets::length(ui, "Page width", &mut size.width, SIZES, unit);
        widgets::length(ui, "Page height", &mut size.height, SIZES, unit);
    });
    let turned = widgets::row(ui, "", |ui| ui.button("Turn the page").clicked());
    if turned {
        std::mem::swap(&mut size.width, &mut size.height);
    }
    if size != page.size() {
        editor.adjust(Command::SetPage(Some(page.with_size(size))));
    }
    if turned {
        editor.fit();
    }
}

fn backdrop(ui: &mut Ui, mut backdrop: Backdrop, editor: &mut Editor) {
    let (place, unit) = (backdrop.place, editor.unit());
    let (mut corner, mut width): (Point, f64) = (place.origin(), place.width());
    let mut changed =
        widgets::row(ui, "Opacity", |ui| ui.add(Slider::new(&mut backdrop.opacity, 0.0..=1.0).show_value(false)))
            .changed();
    widgets::row(ui, "Corner", |ui| {
        changed |= widgets::length(ui, "Picture x", &mut corner.x, -COORDINATE..=COORDINATE, unit).changed();
        changed |= widgets::length(ui, "Picture y", &mut corner.y, -COORDINATE..=COORDINATE, unit).changed();
    });
    changed |= widgets::row(ui, "Width", |ui| widgets::length(ui, "Picture width", &mut width, SIZES, unit)).changed();
    if changed {
        backdrop.place = Rect::from_points(corner, corner + Vec2::new(width, place.height() * width / place.width()));
        editor.adjust(Command::SetBackdrop(Some(backdrop)));
    }
    if widgets::row(ui, "", |ui| ui.button("Trace…")).on_hover_text("Turns the picture into faces or lines").clicked()
    {
        dialogs::trace_backdrop(editor);
    }
}
