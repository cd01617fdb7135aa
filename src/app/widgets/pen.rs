//! The controls for a pen, which the inspector and the comparison view share.

use egui::{ComboBox, Role, Sense, TextEdit, Ui, WidgetInfo};

use super::{Annotator, Unit, View, length, number, row};
use crate::base::limits::COORDINATE;
use crate::base::typed;
use crate::geometry::{DEFAULT_TOLERANCE, Path, Point, Rect};
use crate::picture::{Cap, Join, Pen};
use crate::stroke;

/// Each with its lengths on and off, in widths.
const PATTERNS: [(&str, &[f64]); 4] =
    [("Solid", &[]), ("Dashed", &[4.0, 2.0]), ("Dotted", &[1.0, 2.0]), ("Dash and dot", &[5.0, 2.0, 1.0, 2.0])];

pub fn controls(ui: &mut Ui, pen: &mut Pen, unit: Unit) {
    row(ui, "Width", |ui| length(ui, "Stroke width", &mut pen.width, 0.0..=COORDINATE, unit));
    row(ui, "Join", |ui| {
        for join in Join::ALL {
            let corner = [Point::new(0.0, -4.0), Point::ZERO, Point::new(4.0, 0.0)];
            let sample = Pen { width: 2.0, join, ..Pen::default() };
            if sample_button(ui, &format!("{} join", join.name()), &corner, &sample, pen.join == join) {
                pen.join = join;
            }
        }
    });
    row(ui, "Cap", |ui| {
        for cap in Cap::ALL {
            let (end, sample) = ([Point::new(-3.0, 0.0), Point::ZERO], Pen { width: 2.0, cap, ..Pen::default() });
            if sample_button(ui, &format!("{} cap", cap.name()), &end, &sample, pen.cap == cap) {
                pen.cap = cap;
            }
        }
    });
    ui.add_enabled_ui(pen.join == Join::Miter, |ui| {
        let field = number(ui, &mut pen.miter_limit).range(1.0..=1000.0).speed(0.05);
        row(ui, "Miter limit", |ui| ui.add(field).on_hover_text("A miter longer than so many widths becomes a bevel"));
    });
    row(ui, "Dashes", |ui| dash_menu(ui, pen));
    if !pen.dashes.is_empty() {
        row(ui, "On, off", |ui| dash_field(ui, &mut pen.dashes, unit));
        row(ui, "Offset", |ui| length(ui, "Dash offset", &mut pen.dash_offset, -COORDINATE..=COORDINATE, unit));
    }
}

/// A button that shows what the stroker makes of a polyline about the origin. Returns whether it was clicked.
fn sample_button(ui: &mut Ui, name: &str, points: &[Point], pen: &Pen, selected: bool) -> bool {
    let (rect, response) = ui.allocate_exact_size(egui::vec2(36.0, 30.0), Sense::click());
    response.widget_info(|| WidgetInfo::selected(Role::Button, ui.is_enabled(), selected, name));
    let look = ui.style().interact_selectable(&response, selected);
    ui.painter().rect_filled(rect, look.corner_radius, look.weak_bg_fill);
    let (inside, path) = (rect.shrink(4.0), Path::polyline(points));
    let mut view = View::default();
    view.set_canvas(inside);
    view.fit(Some(Rect::new(-1.3, -1.3, 1.3, 1.0)));
    let annotator = Annotator { painter: &ui.painter_at(inside), view };
    // These raw outlines do not overlap themselves.
    annotator.fill(
        &stroke::raw_outline(std::slice::from_ref(&path), pen, DEFAULT_TOLERANCE).unwrap_or_default(),
        look.text_color(),
    );
    annotator.path(&path, (1.0, look.weak_bg_fill));
    response.on_hover_text(name).clicked()
}

fn dash_menu(ui: &mut Ui, pen: &mut Pen) {
    // Caps reach into the gaps, so they are taken off the dashes.
    let caps = if pen.cap == Cap::Flat { 0.0 } else { 1.0 };
    let lengths = |widths: &[f64]| -> Vec<f64> {
        widths.iter().zip([-caps, caps].iter().cycle()).map(|(widths, caps)| (widths + caps) * pen.width).collect()
    };
    let choices = PATTERNS.map(|(name, widths)| (name, lengths(widths)));
    let current = choices.iter().find(|(_, dashes)| *dashes == pen.dashes).map_or("Custom", |(name, _)| name);
    ComboBox::from_id_salt("dashes").selected_text(current).width(160.0).show_ui(ui, |ui| {
        for (name, dashes) in &choices {
            ui.selectable_value(&mut pen.dashes, dashes.clone(), *name);
        }
    });
}

/// The lengths as text, which takes effect when the field is left.
fn dash_field(ui: &mut Ui, dashes: &mut Vec<f64>, unit: Unit) {
    let id = ui.scope_id().with("dash lengths");
    let spelt = || dashes.iter().map(|dash| typed::decimal(dash / unit.size(), 3)).collect::<Vec<_>>().join(" ");
    let typed: Option<String> = ui.data(|data| data.get_temp(id));
    let mut text = typed.clone().unwrap_or_else(spelt);
    let parse = |text: &str| -> Option<Vec<f64>> {
        let length =
            |word: &str| unit.parse(word.trim_end_matches(',')).filter(|length| (0.0..=COORDINATE).contains(length));
        text.split_whitespace().map(length).collect()
    };
    let color = parse(&text).is_none().then_some(ui.visuals().error_fg_color);
    let field = ui.add(TextEdit::singleline(&mut text).desired_width(130.0).text_color_opt(color));
    ui.label(unit.symbol());
    if field.changed() {
        ui.data_mut(|data| data.insert_temp(id, text));
    } else if let Some(typed) = typed.filter(|_| !field.has_focus()) {
        *dashes = parse(&typed).unwrap_or_else(|| dashes.clone());
        ui.data_mut(|data| data.remove::<String>(id));
    }
    field.accessible_name("Dash lengths").on_hover_text("Lengths on and off in turn, with spaces between them");
}
