//! The choices for cutting and plotting.

use egui::{DragValue, Grid, Ui};
use indexmap::IndexSet;

use super::fields::{LONGEST, color_chip, length_row, most_colors, optional_length};
use crate::app::widgets::{Unit, color_button, length, number, row, section};
use crate::picture::{Color, Picture, Shape};
use crate::toolpath::cut::CutSettings;
use crate::toolpath::plot::PlotSettings;
use crate::toolpath::{Choice, MakeSettings, Process, Tool};

/// A longer list of colours or layers is cut short.
const MOST_LISTED: usize = 64;

/// The colours and the layers of the lines, or of the paint if there are no lines. Each is cut through or not.
pub struct Roles {
    colors: Vec<String>,
    layers: Vec<String>,
    is_by_layer: bool,
    has_lines: bool,
}

impl Roles {
    pub fn of(picture: &Picture, through: &[String]) -> Self {
        let has_lines = picture.shapes.iter().any(|shape| shape.ink.is_some());
        let shapes = || picture.shapes.iter().filter(|shape| shape.ink.is_some() == has_lines);
        let distinct = |names: IndexSet<String>| names.into_iter().collect::<Vec<_>>();
        let colors = distinct(shapes().flat_map(Shape::colors).map(|color| color.to_string()).collect());
        let layers = distinct(shapes().map(|shape| picture.layer_of(shape).name.clone()).collect());
        let is_by_layer = through.first().map_or(layers.len() > 1, |name| layers.contains(name));
        Self { colors, layers, is_by_layer, has_lines }
    }

    pub fn has(&self, name: &String) -> bool {
        self.colors.contains(name) || self.layers.contains(name)
    }

    pub fn ui(&mut self, ui: &mut Ui, settings: &mut CutSettings) {
        if settings.border.is_some() {
            return;
        }
        row(ui, "Roles", |ui| {
            let by_color = ui.selectable_value(&mut self.is_by_layer, false, "By colour");
            if (by_color | ui.selectable_value(&mut self.is_by_layer, true, "By layer")).changed() {
                settings.through.clear();
            }
        });
        let names = if self.is_by_layer { &self.layers } else { &self.colors };
        let mut through: Vec<bool> = names.iter().map(|name| settings.through.contains(name)).collect();
        if !through.contains(&true) {
            through.fill(true);
        }
        let before = through.clone();
        let is_last = before.iter().filter(|&&is_through| is_through).count() == 1;
        let other = if self.has_lines { "Score" } else { "Engrave" };
        for (name, is_through) in names.iter().zip(&mut through).take(MOST_LISTED) {
            ui.horizontal(|ui| {
                ui.selectable_value(is_through, true, "Through").accessible_name(format!("Cut through {name}"));
                // Something must be cut.
                ui.add_enabled_ui(!(is_last && *is_through), |ui| {
                    ui.selectable_value(is_through, false, other).accessible_name(format!("{other} {name}"));
                });
                if let Some(color) = name.parse::<Color>().ok().filter(|_| !self.is_by_layer) {
                    color_chip(ui, color);
                }
                ui.add(egui::Label::new(name).truncate());
            });
        }
        if through != before {
            let chosen =
                names.iter().zip(&through).filter(|(_, is_through)| **is_through).map(|(name, _)| name.clone());
            settings.through = if through.contains(&false) { chosen.collect() } else { Vec::new() };
        }
    }
}

pub fn cut(ui: &mut Ui, settings: &mut CutSettings, unit: Unit) {
    section(ui, "Laser, router or knife");
    row(ui, "Kerf", |ui| {
        length(ui, "Kerf", &mut settings.kerf, 0.0..=LONGEST, unit)
            .on_hover_text("The width of the cut. Closed through lines move half of it into the waste.");
        settings.dogbone &= settings.kerf > 0.0;
        ui.add_enabled(settings.kerf > 0.0, egui::Checkbox::new(&mut settings.dogbone, "Dogbones"))
            .on_hover_text("Clears inner corners for a round bit");
    });
    row(ui, "Tabs", |ui| {
        ui.add(DragValue::new(&mut settings.tabs).range(0..=100).speed(0.1).update_while_editing(false))
            .on_hover_text("Gaps that hold each part in the sheet");
        if settings.tabs > 0 {
            length(ui, "Tab width", &mut settings.tab_width, 0.01..=LONGEST, unit).on_hover_text("Their width");
        }
    });
    length_row(
        ui,
        "Overcut",
        "How far a knife goes past the start of a closed line",
        &mut settings.overcut,
        0.0..=LONGEST,
        unit,
    );

    section(ui, "Sticker, stencil or vinyl");
    let had_border = settings.border.is_some();
    optional_length(ui, "Sticker border", "Distance of the border", &mut settings.border, 3.0, unit);
    if settings.border.is_some() && !had_border {
        (settings.bridges, settings.sheets, settings.through) = (None, false, Vec::new());
    }
    optional_length(ui, "Stencil bridges", "Width of the bridges", &mut settings.bridges, 2.0, unit);
    ui.horizontal(|ui| {
        ui.checkbox(&mut settings.sheets, "A sheet for each colour");
        if settings.sheets {
            ui.label("Trap");
            length(ui, "Trap", &mut settings.trap, 0.0..=LONGEST, unit)
                .on_hover_text("How far each colour reaches beneath the later ones");
        } else {
            settings.trap = 0.0;
        }
    });
    if settings.sheets || settings.bridges.is_some() {
        settings.border = None;
    }
    ui.checkbox(&mut settings.marks, "Registration marks");
    optional_length(ui, "Weeding box", "Margin of the box", &mut settings.weed, 5.0, unit);
    ui.checkbox(&mut settings.mirror, "Mirror");
    ui.checkbox(&mut settings.to_origin, "Move to the origin");
}

pub fn plot(ui: &mut Ui, settings: &mut PlotSettings, unit: Unit) {
    length_row(ui, "Pen width", "The width of the pen's line", &mut settings.pen_width, 0.01..=100.0, unit);
    row(ui, "Hatch", |ui| {
        let mut spacing = settings.hatch.unwrap_or(settings.pen_width);
        let help = "The distance between hatch lines. 0 draws only the outlines of paint.";
        if length(ui, "Hatch", &mut spacing, 0.0..=LONGEST, unit).on_hover_text(help).changed() {
            settings.hatch = Some(spacing);
        }
        if settings.hatch.is_some() && ui.button("Solid").clicked() {
            settings.hatch = None;
        }
    });
    row(ui, "Angle", |ui| ui.add(number(ui, &mut settings.angle).range(-180.0..=180.0).suffix("°")))
        .on_hover_text("Of the first pen's hatching. Each further pen has another.");
    most_colors(ui, "Pens", &mut settings.colors);
    row(ui, "Paper", |ui| color_button(ui, "Paper", &mut settings.paper))
        .on_hover_text("What has this colour hides what is under it, and is not drawn");
    ui.checkbox(&mut settings.centerlines, "Draw wide strokes as one line");
}

/// A row for each colour in the machine's order: its speed, and for G-code its power and passes.
pub fn tools(ui: &mut Ui, tools: &[Tool], settings: &mut MakeSettings, unit: Unit) {
    let (is_gcode, is_cut) = (super::is_gcode(settings), settings.process == Process::Cut);
    let gcode = &mut settings.gcode;
    section(ui, if is_gcode { "Machine" } else { "Order, and speeds for the estimate" });
    Grid::new("tools").min_col_width(20.0).show(ui, |ui| {
        for (place, tool) in (1..).zip(tools).take(MOST_LISTED) {
            let color = tool.color;
            color_chip(ui, color);
            ui.label(if is_cut { tool.role.name().to_owned() } else { format!("pen {place}") });
            let mut feed = gcode.feed_of(tool);
            let field = number(ui, &mut feed).range(1.0..=1e6).speed(10.0).suffix(" mm/min");
            if ui.add(field).accessible_name(format!("Feed of {color}")).changed() {
                choose(&mut gcode.feed, color, feed);
            }
            if is_gcode && is_cut {
                let chosen = Choice::for_tool(&gcode.power, tool);
                let mut power = chosen.unwrap_or(-1.0);
                let field = number(ui, &mut power).range(0.0..=100.0).speed(0.5);
                let field =
                    if chosen.is_some() { field.suffix(" %") } else { field.custom_formatter(|_, _| "power?".into()) };
                if ui.add(field).accessible_name(format!("Power of {color}")).changed() && power >= 0.0 {
                    choose(&mut gcode.power, color, power);
                }
            }
            let mut passes = gcode.passes_of(tool) as u8;
            let field = DragValue::new(&mut passes).range(1..=100).speed(0.05).suffix(" ×");
            if is_gcode && ui.add(field).accessible_name(format!("Passes of {color}")).on_hover_text("Passes").changed()
            {
                choose(&mut gcode.passes, color, passes.into());
            }
            ui.end_row();
        }
    });
    if is_gcode && is_cut {
        row(ui, "Full power", |ui| ui.add(DragValue::new(&mut gcode.full_power).range(1..=100_000).prefix("S")))
            .on_hover_text("GRBL's $30");
        length_row(
            ui,
            "Engraving",
            "The distance between the lines that engrave paint",
            &mut gcode.engraving_step,
            0.01..=10.0,
            unit,
        );
    } else if is_gcode {
        ui.checkbox(&mut gcode.servo, "The pen is on a servo")
            .on_hover_text("The next two are then S values, not heights");
        row(ui, "Pen up", |ui| ui.add(number(ui, &mut gcode.pen_up).range(-1e4..=1e4).speed(0.1)));
        row(ui, "Pen down", |ui| ui.add(number(ui, &mut gcode.pen_down).range(-1e4..=1e4).speed(0.1)));
    }
}

fn choose(choices: &mut Vec<Choice>, color: Color, value: f64) {
    let of = Some(color.to_string());
    choices.retain(|choice| choice.of != of);
    choices.push(Choice { of, value });
}
