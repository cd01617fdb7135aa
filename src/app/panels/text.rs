//! The inspector's part for a selected text.

use egui::{TextEdit, Ui};

use crate::app::editor::Editor;
use crate::app::widgets::{self, text_style};
use crate::base::limits::{COORDINATE, LETTERS};
use crate::document::{Command, TextCommand, Wording};
use crate::text::{Along, Baseline, Style};

/// Shows the first selected text. A change of style goes to all that are selected on its layer.
pub fn ui(ui: &mut Ui, editor: &mut Editor) {
    let texts = editor.document.layer().header.texts.clone();
    let selected: Vec<_> = editor.selection.texts.iter().filter_map(|&id| Some((id, texts.get(id)?))).collect();
    let Some(&(_, first)) = selected.first() else { return };
    let (old, unit) = (first.wording(), editor.preferences.unit);
    let mut new = old.clone();
    if selected.len() == 1 {
        let field = TextEdit::multiline(&mut new.words).desired_rows(1).char_limit(LETTERS.most);
        ui.add(field.desired_width(f32::INFINITY)).accessible_name("Words");
    }
    ui.horizontal(|ui| text_style::font(ui, &mut new.style));
    if let Some(family) = old.style.missing_family() {
        ui.weak(format!("{family} is not installed. The saved letters show until the words change."));
    }
    widgets::row(ui, "Size", |ui| text_style::size_and_alignment(ui, &mut new.style, unit));
    ui.horizontal(|ui| {
        percent(ui, "Tracking", &mut new.style.tracking, -50.0).on_hover_text("The space added between letters");
        percent(ui, "Line spacing", &mut new.style.line_spacing, 0.0);
    });
    if let Baseline::Curved(along) = &mut new.baseline
        && selected.len() == 1
    {
        let rings = first.block().lines.iter().flatten().flat_map(|cluster| &cluster.lettering.paths);
        let height = crate::geometry::bounds_of(rings).map_or(0.0, |letters| letters.y1);
        curve_controls(ui, along, height, new.style.size, unit);
    }
    if ui.button("Convert to faces").on_hover_text("Puts the letters into the map, to be cut and painted").clicked() {
        return convert_to_faces(editor);
    }
    ui.separator();
    if new == *old {
        return;
    }
    let mut commands = Vec::new();
    for (index, (id, text)) in selected.into_iter().enumerate() {
        let change = |wording: &mut Wording| match index {
            0 => *wording = new.clone(),
            _ => copy_changes(&mut wording.style, &old.style, &new.style),
        };
        let Some(text) = editor.report(text.changed(change)) else { return };
        commands.push(TextCommand::Replace(id, Box::new(text)).into());
    }
    editor.adjust(Command::Batch(commands));
}

/// Gives `style` what differs between two others.
fn copy_changes(style: &mut Style, old: &Style, new: &Style) {
    fn copy<T: Clone + PartialEq>(value: &mut T, old: &T, new: &T) {
        if old != new {
            value.clone_from(new);
        }
    }
    copy(&mut style.family, &old.family, &new.family);
    copy(&mut style.bold, &old.bold, &new.bold);
    copy(&mut style.italic, &old.italic, &new.italic);
    copy(&mut style.size, &old.size, &new.size);
    copy(&mut style.align, &old.align, &new.align);
    copy(&mut style.tracking, &old.tracking, &new.tracking);
    copy(&mut style.line_spacing, &old.line_spacing, &new.line_spacing);
}

/// A share of the text's size.
fn percent(ui: &mut Ui, name: &str, share: &mut f64, least: f64) -> egui::Response {
    let mut shown = *share * 100.0;
    ui.label(name);
    let response =
        ui.add(widgets::number(ui, &mut shown).range(least..=1000.0).speed(0.5).suffix("%")).accessible_name(name);
    if response.changed() {
        *share = shown / 100.0;
    }
    response
}

/// `height` is that of the letters, in ems.
fn curve_controls(ui: &mut Ui, along: &mut Along, height: f64, size: f64, unit: widgets::Unit) {
    // The gap is from the curve to the letters' feet if they stand over it, or to their tops if they hang under it.
    let hangs = along.lift < -height / 2.0;
    let mut gap = if hangs { -along.lift - height } else { along.lift } * size;
    widgets::row(ui, "Off the curve", |ui| {
        if widgets::length(ui, "Gap from the curve", &mut gap, -height * size * 0.49..=COORDINATE, unit).changed() {
            along.lift = if hangs { -height - gap / size } else { gap / size };
        }
    });
    ui.horizontal(|ui| {
        let crosses = ui.button("Other side").on_hover_text("Inside or outside a ring, over or under a line").clicked();
        let turns = ui.button("Turn over").on_hover_text("Read the other way, on the same side of the curve").clicked();
        if crosses || turns {
            along.lift = -height - along.lift;
            along.is_reversed ^= turns;
        }
    });
}

pub fn convert_to_faces(editor: &mut Editor) {
    let command = editor.document.on_each(&editor.selections(), |_, it| TextCommand::ToFaces(it.texts.clone()).into());
    editor.selection.clear();
    editor.apply_long("Converting the text", command);
}
