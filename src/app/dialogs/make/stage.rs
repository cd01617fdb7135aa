//! The preview: the machine's moves in their order, to zoom, pan and play.

use std::sync::Arc;

use egui::{Align2, Color32, FontId, Mesh, Painter, Pos2, Sense, Slider, Stroke, Ui};

use super::plan::{Look, Mark, Plan, Scene};
use crate::app::widgets::{View, swatch, theme};
use crate::formats::machine::STRAND_WIDTHS;
use crate::geometry::{Point, Rect};
use crate::toolpath::Process;

/// Undyed cloth or card, on which both white and black show.
const MATERIAL: Color32 = Color32::from_rgb(0xe9, 0xe4, 0xd8);
/// The height of the row of controls, in points.
const CONTROLS_HEIGHT: f32 = 30.0;
const PLAYING_SECONDS: f32 = 20.0;
/// A click on a problem shows this many millimetres around it.
const CLOSE_UP: f64 = 12.0;
/// More numbers than this would hide the paths.
const MOST_NUMBERS: usize = 80;
/// More moves than this in view would slow each frame, so then only some are drawn.
const MOST_DRAWN: usize = 250_000;

pub struct Stage {
    view: View,
    /// The bounds that the view was last fitted to.
    fitted: Option<Rect>,
    sheet: usize,
    /// The share of the moves that has been made.
    progress: f32,
    is_playing: bool,
    /// `None` until the user chooses. Then it shows for a cut, where the order matters.
    shows_travel: Option<bool>,
}

impl Default for Stage {
    fn default() -> Self {
        Self { view: View::default(), fitted: None, sheet: 0, progress: 1.0, is_playing: false, shows_travel: None }
    }
}

impl Stage {
    pub fn zoom_to(&mut self, at: Point) {
        self.view.fit(Some(Rect::from_center_size(at, (CLOSE_UP, CLOSE_UP))));
    }

    #[cfg(test)]
    pub fn visible(&self) -> Rect {
        self.view.visible()
    }

    pub fn ui(&mut self, ui: &mut Ui, size: egui::Vec2, plan: Option<&Arc<Plan>>, is_working: bool) {
        let (area, response) = ui.allocate_exact_size(size - egui::vec2(0.0, CONTROLS_HEIGHT), Sense::click_and_drag());
        let painter = ui.painter_at(area);
        painter.rect_filled(area, 6, MATERIAL);
        self.view.set_canvas(area);
        if response.dragged() {
            self.view.pan(response.drag_delta());
        }
        if let Some(pointer) = response.hover_pos() {
            let (zoom, pan) = ui.input(|input| (input.zoom_delta(), input.translation_delta()));
            if zoom != 1.0 || pan != egui::Vec2::ZERO {
                self.view.zoom_at(pointer, f64::from(zoom));
                self.view.pan(pan);
            }
        }
        if let Some(plan) = plan {
            self.sheet = self.sheet.min(plan.scenes.len() - 1);
            self.follow(plan.scenes.iter().filter_map(|scene| scene.bounds).reduce(|a, b| a.union(b)));
            let shows_travel = self.shows_travel.unwrap_or(plan.process() == Process::Cut);
            self.paint(&painter, &plan.scenes[self.sheet], shows_travel);
            for at in plan.warnings.iter().filter_map(|warning| warning.at) {
                painter.circle_stroke(self.view.screen(at), 9.0, Stroke::new(2.0, theme::DANGER));
            }
            self.controls(ui, plan, shows_travel);
        }
        if is_working {
            egui::Spinner::new().paint_at(ui, egui::Rect::from_center_size(area.center(), egui::Vec2::splat(32.0)));
        }
    }

    /// Fits the view to new bounds, but keeps the user's zoom through a small change, as of the kerf.
    fn follow(&mut self, bounds: Option<Rect>) {
        let is_alike = |(old, new): (Rect, Rect)| old.intersect(new).area() >= 0.8 * old.union(new).area();
        if bounds != self.fitted && !self.fitted.zip(bounds).is_some_and(is_alike) {
            self.fitted = bounds;
            self.view.fit(bounds);
        }
    }

    fn controls(&mut self, ui: &mut Ui, plan: &Plan, mut shows_travel: bool) {
        if self.is_playing {
            self.progress = (self.progress + ui.input(|input| input.stable_dt).min(0.1) / PLAYING_SECONDS).min(1.0);
            self.is_playing = self.progress < 1.0;
            ui.ctx().request_repaint();
        }
        ui.horizontal_wrapped(|ui| {
            if ui.add_sized([56.0, 22.0], egui::Button::new(if self.is_playing { "Pause" } else { "Play" })).clicked() {
                self.is_playing = !self.is_playing;
                self.progress %= 1.0;
            }
            ui.spacing_mut().slider_width = 160.0;
            ui.add(Slider::new(&mut self.progress, 0.0..=1.0).show_value(false)).accessible_name("Progress");
            if ui.checkbox(&mut shows_travel, "Travel and order").changed() {
                self.shows_travel = Some(shows_travel);
            }
            if ui.button("Fit").clicked() {
                self.fitted = None;
            }
            for (index, color) in plan.scenes.iter().filter_map(|scene| scene.sheet).enumerate() {
                let name = format!("Sheet {color}");
                if swatch(ui, &name, Some(color), egui::vec2(22.0, 22.0), index == self.sheet)
                    .on_hover_text(name)
                    .clicked()
                {
                    self.sheet = index;
                }
            }
        });
    }

    fn paint(&self, painter: &Painter, scene: &Scene, shows_travel: bool) {
        let done = &scene.marks[..(f64::from(self.progress) * scene.marks.len() as f64).round() as usize];
        let window = self.view.visible();
        let is_shown = |mark: &&Mark| {
            let is_in_view = crate::geometry::boxes_meet(window, Rect::from_points(mark.ends[0], mark.ends[1]));
            is_in_view && (shows_travel || !matches!(mark.look, Look::Travel))
        };
        let shown: Vec<&Mark> = scene.backdrop.iter().chain(done).filter(is_shown).collect();
        let points = |millimetres: f64| (millimetres * self.view.scale()) as f32;
        let mut mesh = Mesh::default();
        for mark in shown.iter().step_by(shown.len().div_ceil(MOST_DRAWN).max(1)) {
            let ends = mark.ends.map(|end| self.view.screen(end));
            match mark.look {
                Look::Travel => add_line(&mut mesh, ends, 1.0, theme::GOOD.gamma_multiply(0.7)),
                Look::Line(color, width) => add_line(&mut mesh, ends, points(width).max(1.4), color),
                Look::Thread(colors) => {
                    for (color, width) in colors.into_iter().zip(STRAND_WIDTHS) {
                        add_line(&mut mesh, ends, points(width), color);
                    }
                }
            }
        }
        painter.add(mesh);
        if shown.len() > MOST_DRAWN {
            let corner = self.view.canvas().left_top() + egui::vec2(8.0, 8.0);
            painter.text(
                corner,
                Align2::LEFT_TOP,
                "Zoom in to see every line",
                FontId::proportional(12.0),
                Color32::BLACK,
            );
        }
        let starts = done.iter().filter(|mark| matches!(mark.look, Look::Travel)).map(|mark| mark.ends[1]);
        let numbered: Vec<_> =
            (1..).zip(starts).filter(|(_, start)| window.contains(*start)).take(MOST_NUMBERS + 1).collect();
        if shows_travel && numbered.len() <= MOST_NUMBERS {
            for (number, start) in numbered {
                let (at, font) = (self.view.screen(start), FontId::proportional(11.0));
                painter.circle_filled(at, 2.5, theme::GOOD);
                painter.text(at + egui::vec2(3.0, -2.0), Align2::LEFT_BOTTOM, number, font, Color32::from_gray(40));
            }
        }
        if let Some(last) = done.last().filter(|_| self.progress < 1.0) {
            painter.circle(self.view.screen(last.ends[1]), 4.0, theme::ACCENT, Stroke::new(1.5, Color32::WHITE));
        }
    }
}

/// A line with soft sides, far cheaper than a shape of its own.
fn add_line(mesh: &mut Mesh, [from, to]: [Pos2; 2], width: f32, color: Color32) {
    let across = (to - from).normalized().rot90();
    let (inner, first) = ((width - 1.0).max(0.0) / 2.0, mesh.vertices.len() as u32);
    let color = color.gamma_multiply(width.min(1.0));
    for (offset, color) in
        [(-inner - 1.0, Color32::TRANSPARENT), (-inner, color), (inner, color), (inner + 1.0, Color32::TRANSPARENT)]
    {
        mesh.colored_vertex(from + offset * across, color);
        mesh.colored_vertex(to + offset * across, color);
    }
    for corner in first..first + 6 {
        mesh.add_triangle(corner, corner + 1, corner + 2);
    }
}
