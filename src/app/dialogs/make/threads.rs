//! The choices for stitching, and the list of threads.

use egui::{Button, ComboBox, Ui};

use super::fields::{LONGEST, color_chip, length_row, most_colors};
use crate::app::widgets::{Unit, length, number, row, section};
use crate::toolpath::stitch::{Design, Kind, PULLS, SPACINGS, StitchSettings, ThreadSettings};

const KINDS: [(Kind, &str); 4] =
    [(Kind::Auto, "Auto"), (Kind::Fill, "Fill"), (Kind::Satin, "Satin"), (Kind::Running, "Outline")];
/// The hoop that comes with most home machines.
const USUAL_HOOP: [f64; 2] = [100.0, 100.0];

pub fn rows(ui: &mut Ui, settings: &mut StitchSettings, design: Option<&Design>, unit: Unit) {
    row(ui, "Hoop", |ui| {
        let (mut is_set, mut hoop) = (settings.hoop.is_some(), settings.hoop.unwrap_or(USUAL_HOOP));
        ui.checkbox(&mut is_set, "Must fit");
        for (name, side) in ["Hoop width", "Hoop height"].into_iter().zip(&mut hoop).filter(|_| is_set) {
            length(ui, name, side, 1.0..=LONGEST, unit).on_hover_text(name);
        }
        settings.hoop = is_set.then_some(hoop);
    });
    most_colors(ui, "Threads", &mut settings.colors);
    length_row(ui, "Spacing", "The distance between rows", &mut settings.spacing, SPACINGS, unit);
    length_row(ui, "Pull", "How much each row is lengthened at each end", &mut settings.pull, PULLS, unit);
    let Some(design) = design else { return };
    section(ui, "Threads, in sewing order");
    // The settings are ahead of the design while a new one is being worked out.
    let is_used = |thread: &&ThreadSettings| design.palette.iter().any(|used| used.color == thread.color);
    let is_unset = |thread: &&ThreadSettings| settings.threads.iter().all(|set| set.color != thread.color);
    let unset = design.palette.iter().filter(is_unset).map(|thread| ThreadSettings::automatic(thread.color));
    let before: Vec<ThreadSettings> = settings.threads.iter().filter(is_used).copied().chain(unset).collect();
    let mut threads = before.clone();
    for place in 0..threads.len() {
        ui.push_id(before[place].color, |ui| {
            ui.horizontal(|ui| {
                ui.spacing_mut().item_spacing.x = 4.0;
                thread_row(ui, &mut threads[place], design, settings.spacing, unit);
                let name = format!("Sew {} earlier", before[place].color);
                if ui.add_enabled(place > 0, Button::new("Up")).accessible_name(&name).on_hover_text(name).clicked() {
                    threads.swap(place - 1, place);
                }
            });
        });
    }
    if threads != before {
        settings.threads = threads;
    }
    if !settings.threads.is_empty() && ui.button("Reset the threads").clicked() {
        settings.threads.clear();
    }
}

fn thread_row(ui: &mut Ui, thread: &mut ThreadSettings, design: &Design, usual_spacing: f64, unit: Unit) {
    let (color, mut is_sewn) = (thread.color, !thread.is_skipped);
    ui.checkbox(&mut is_sewn, "").accessible_name(format!("Sew {color}")).on_hover_text("Sew this thread");
    thread.is_skipped = !is_sewn;
    color_chip(ui, color);
    ui.add_enabled_ui(is_sewn, |ui| {
        let caption = KINDS.iter().find(|(kind, _)| *kind == thread.kind).map_or("", |(_, name)| name);
        let kinds = ComboBox::from_id_salt("kind").width(76.0).selected_text(caption).show_ui(ui, |ui| {
            for (kind, name) in KINDS {
                ui.selectable_value(&mut thread.kind, kind, name);
            }
        });
        kinds.response.accessible_name(format!("Stitch of {color}"));
        let automatic = design.threads.iter().find(|sewn| sewn.color == color).map_or(0.0, |sewn| sewn.angle);
        let (mut angle, mut spacing) = (thread.angle.unwrap_or(automatic), thread.spacing.unwrap_or(usual_spacing));
        let field = number(ui, &mut angle).range(-180.0..=180.0).suffix("°");
        if ui.add(field).accessible_name(format!("Angle of {color}")).on_hover_text("The angle of its fills").changed()
        {
            thread.angle = Some(angle);
        }
        if length(ui, &format!("Spacing of {color}"), &mut spacing, SPACINGS, unit)
            .on_hover_text("Its spacing")
            .changed()
        {
            thread.spacing = Some(spacing);
        }
    });
}
