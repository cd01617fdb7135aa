//! The choices for rounding corners, offsetting, simplifying and smoothing.

use egui::{Slider, Ui};

use super::reshaping::{Operation, open};
use crate::app::editor::Editor;
use crate::app::editor::selection::Figure;
use crate::app::widgets;
use crate::base::limits::COORDINATE;
use crate::document::{Command, Corner, PlanarMap, Selection, Simplification};
use crate::geometry::corner::Cut;
use crate::kernel::LinkId;
use crate::picture::Join;

/// A round number that is about a share of the selection's smaller side, or of the view if nothing is selected.
fn share_of_selection(editor: &Editor, share: f64) -> f64 {
    let size = Figure::across(&editor.document, &editor.selections()).bounds.unwrap_or(editor.view.visible()).size();
    let (unit, side) = (editor.unit().size(), size.min_side().max(size.max_side() / 10.0));
    let wanted = (side * share).max(4.0 * editor.document.settings().tolerance) / unit;
    let decade = 10_f64.powf(wanted.log10().floor());
    (wanted / decade).round() * decade * unit
}

/// The selected links, and those around the selected faces.
fn links_of(map: &PlanarMap, selection: &Selection) -> Vec<LinkId> {
    let around = selection.faces.iter().flat_map(|&face| map.around(face)).map(|half| half.link());
    selection.all_links(map).into_iter().chain(around).collect()
}

pub fn round_corners(editor: &mut Editor) {
    open(editor, Corners { is_round: true, size: share_of_selection(editor, 0.1) });
}

#[derive(Clone, PartialEq)]
struct Corners {
    is_round: bool,
    size: f64,
}

impl Operation for Corners {
    fn title(&self) -> &'static str {
        "Round or chamfer corners"
    }

    fn verb(&self) -> &'static str {
        "Apply"
    }

    fn controls(&mut self, ui: &mut Ui, editor: &Editor) {
        ui.label(match editor.chosen_points().is_empty() {
            true => "All corners of the selection. To take only some, choose them with the node tool first.",
            false => "The corners at the chosen nodes.",
        });
        ui.horizontal(|ui| {
            ui.selectable_value(&mut self.is_round, true, "Round");
            ui.selectable_value(&mut self.is_round, false, "Chamfer");
        });
        let name = if self.is_round { "Radius" } else { "Length" };
        widgets::row(ui, name, |ui| widgets::length(ui, name, &mut self.size, 0.0..=COORDINATE, editor.unit()));
    }

    fn command(&self, editor: &Editor) -> Command {
        let cut = if self.is_round { Cut::Round(self.size) } else { Cut::Chamfer(self.size) };
        let reach = 4.0 * editor.document.settings().tolerance;
        if !editor.chosen_points().is_empty() {
            let corners = editor.chosen_points().iter().filter(|&&p| Corner::nearest(editor.map(), p, reach).is_some());
            return Command::CutCorners { near: corners.copied().collect(), cut };
        }
        editor.document.on_each(&editor.selections(), |map, selection| Command::CutCorners {
            near: Corner::all_on(map, links_of(map, selection)).into_iter().map(|corner| corner.at).collect(),
            cut,
        })
    }
}

pub fn offset(editor: &mut Editor) {
    open(editor, Offset { distance: share_of_selection(editor, 0.05), is_outwards: true, join: Join::Miter });
}

#[derive(Clone, PartialEq)]
struct Offset {
    distance: f64,
    is_outwards: bool,
    join: Join,
}

impl Operation for Offset {
    fn title(&self) -> &'static str {
        "Offset"
    }

    fn verb(&self) -> &'static str {
        "Offset"
    }

    fn controls(&mut self, ui: &mut Ui, editor: &Editor) {
        ui.label("Draws a curve that runs beside each selected one.");
        widgets::row(ui, "Distance", |ui| {
            widgets::length(ui, "Distance", &mut self.distance, -COORDINATE..=COORDINATE, editor.unit())
        });
        widgets::row(ui, "Side", |ui| {
            ui.selectable_value(&mut self.is_outwards, true, "Outside")
                .on_hover_text("Or to the right of an open curve");
            ui.selectable_value(&mut self.is_outwards, false, "Inside")
                .on_hover_text("Or to the left of an open curve");
        });
        widgets::row(ui, "Corners", |ui| {
            for (join, name) in [(Join::Miter, "Sharp"), (Join::Round, "Round"), (Join::Bevel, "Cut")] {
                ui.selectable_value(&mut self.join, join, name);
            }
        });
    }

    fn command(&self, editor: &Editor) -> Command {
        let distance = if self.is_outwards { self.distance } else { -self.distance };
        editor.document.on_each(&editor.selections(), |_, selection| Command::Offset {
            selection: selection.clone(),
            distance,
            join: self.join,
            ink: editor.ink(),
        })
    }
}

pub fn simplify(editor: &mut Editor) {
    open(editor, Simplify { tolerance: share_of_selection(editor, 0.002), degrees: None });
}

pub fn smooth(editor: &mut Editor) {
    open(editor, Simplify { tolerance: share_of_selection(editor, 0.004), degrees: Some(75.0) });
}

#[derive(Clone, PartialEq)]
struct Simplify {
    tolerance: f64,
    /// The sharpest turn to take out, if this smooths.
    degrees: Option<f64>,
}

impl Operation for Simplify {
    fn title(&self) -> &'static str {
        if self.degrees.is_some() { "Smooth" } else { "Simplify" }
    }

    fn verb(&self) -> &'static str {
        self.title()
    }

    fn controls(&mut self, ui: &mut Ui, editor: &Editor) {
        let what = if editor.selection.is_empty() { "this layer" } else { "the selection" };
        ui.label(format!("Redraws {what} with fewer nodes. Faces, paint and junctions stay."));
        widgets::row(ui, "Tolerance", |ui| {
            widgets::length(ui, "Tolerance", &mut self.tolerance, 0.001..=COORDINATE, editor.unit())
                .on_hover_text("Wobbles smaller than this go")
        });
        if let Some(degrees) = &mut self.degrees {
            widgets::row(ui, "Turns up to", |ui| {
                ui.add(Slider::new(degrees, 0.0..=170.0).suffix("°").integer()).on_hover_text("Sharper corners stay")
            });
        }
    }

    fn command(&self, editor: &Editor) -> Command {
        let how = Simplification { tolerance: self.tolerance, smooth_up_to: self.degrees.unwrap_or(0.0).to_radians() };
        if editor.selection.is_empty() {
            return Command::Simplify { links: None, how };
        }
        editor
            .document
            .on_each(&editor.selections(), |map, it| Command::Simplify { links: Some(links_of(map, it)), how })
    }

    fn counts_nodes(&self) -> bool {
        true
    }
}

#[cfg(test)]
mod tests {
    use std::f64::consts::PI;

    use egui::{Key, Modifiers};

    use super::*;
    use crate::app::harness::Driver;

    fn with_all_selected(script: &str, dialog: fn(&mut Editor)) -> Driver {
        let mut driver = Driver::with_script(script);
        driver.shortcut(Modifiers::COMMAND, Key::A);
        dialog(driver.editor());
        driver.settle();
        driver
    }

    #[test]
    fn all_corners_of_the_selection_are_rounded_in_one_step() {
        let mut driver = with_all_selected("rect 20 20 40 40\nfill 30 30 red", round_corners);
        driver.enter("Radius", "10");
        driver.press("Apply");
        driver.assert_paint(&[("red", 1200.0 + 100.0 * PI)]);
        driver.shortcut(Modifiers::COMMAND, Key::Z);
        assert!(!driver.editor().is_modified());
    }

    #[test]
    fn a_ring_is_offset_inwards() {
        let mut driver = with_all_selected("circle 60 60 30", offset);
        driver.enter("Distance", "5");
        driver.press("Inside");
        driver.press("Offset");
        assert!((driver.info().length - 110.0 * PI).abs() < 1e-3);
    }

    #[test]
    fn simplify_counts_the_segments_before_it_changes_anything() {
        let mut driver = with_all_selected("star 60 60 80 30", simplify);
        driver.wait_until(|driver| driver.shows("80 segments become 1"));
        assert!(!driver.editor().is_modified());
        driver.press("Simplify");
        assert_eq!(driver.info().segments.lines, 0);
    }
}
