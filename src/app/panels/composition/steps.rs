//! Editing the steps of an object.

use egui::{Align, ComboBox, Layout, TextEdit, Ui};

use super::Draft;
use super::fields::{ANY, number, point};
use crate::app::widgets::font_picker::font_picker;
use crate::app::widgets::{icon_button, icons};
use crate::base::limits::COORDINATE;
use crate::compose::{Caption, HalfPlane, Name, Primitive, Step};
use crate::geometry::{Point, Vec2};
use crate::region::Boolean;

/// One of each primitive, of a size to cut the disc that a new object is.
fn fresh_primitives() -> impl Iterator<Item = Primitive> {
    let shapes = [
        Primitive::Disc { center: Point::new(0.5, 0.0), radius: 1.0 },
        Primitive::Ellipse { center: Point::ZERO, radii: Vec2::new(1.0, 0.5) },
        Primitive::Polygon([(-1.0, -0.6), (1.0, -0.6), (0.0, 1.1)].map(Point::from).to_vec()),
        Primitive::Text(Caption { text: "Text".into(), ..Caption::default() }),
    ];
    let halves = [
        HalfPlane::Below { slope: 0.0, intercept: 0.5 },
        HalfPlane::Above { slope: 0.0, intercept: -0.5 },
        HalfPlane::Left(0.5),
        HalfPlane::Right(-0.5),
        HalfPlane::Through(Point::new(0.0, -0.7), Point::new(0.7, 0.0)),
    ];
    shapes.into_iter().chain(halves.map(Primitive::HalfPlane))
}

fn title(primitive: &Primitive) -> &'static str {
    match primitive {
        Primitive::Disc { .. } => "Disc",
        Primitive::Ellipse { .. } => "Ellipse",
        Primitive::Polygon(_) => "Polygon",
        Primitive::Text(_) => "Text",
        Primitive::HalfPlane(HalfPlane::Below { .. }) => "Below",
        Primitive::HalfPlane(HalfPlane::Above { .. }) => "Above",
        Primitive::HalfPlane(HalfPlane::Left(_)) => "Left of",
        Primitive::HalfPlane(HalfPlane::Right(_)) => "Right of",
        Primitive::HalfPlane(HalfPlane::Through(..)) => "Half-plane",
    }
}

impl Draft<'_> {
    pub(super) fn steps(&mut self, ui: &mut Ui, object: &Name) {
        let others: Vec<_> = self.composition.objects.keys().filter(|other| *other != object).cloned().collect();
        let steps = &mut self.composition.objects[object].steps;
        let mut index = 0;
        steps.retain_mut(|step| {
            index += 1;
            ui.push_id(index, |ui| step_rows(ui, step, &others)).inner
        });
        ui.horizontal(|ui| {
            ui.menu_button("Cut by", |ui| {
                let clicked = fresh_primitives().filter(|primitive| ui.button(title(primitive)).clicked());
                steps.extend(clicked.map(Step::Primitive));
            });
            ui.add_enabled_ui(!others.is_empty(), |ui| {
                ui.menu_button("Combine with", |ui| {
                    let clicked = others.iter().filter(|other| ui.button(other.to_string()).clicked());
                    steps.extend(clicked.map(|other| Step::Combine(Boolean::Union, other.clone())));
                });
            });
        });
    }
}

/// Returns whether the step stays.
fn step_rows(ui: &mut Ui, step: &mut Step, others: &[Name]) -> bool {
    let stays = removable_row(ui, "Remove step", |ui| match step {
        Step::Combine(op, name) => combination(ui, op, name, others),
        Step::Primitive(primitive) => {
            ui.label(title(primitive));
            first_row(ui, primitive);
        }
    });
    if let Step::Primitive(primitive) = step {
        more_rows(ui, primitive);
    }
    stays
}

/// Returns whether the row stays.
fn removable_row(ui: &mut Ui, button: &str, controls: impl FnOnce(&mut Ui)) -> bool {
    let remove = |ui: &mut Ui| icon_button(ui, icons::CLOSE, button, false).clicked();
    let row = ui.horizontal(|ui| {
        ui.spacing_mut().item_spacing.x = 4.0;
        controls(ui);
        ui.with_layout(Layout::right_to_left(Align::Center), remove).inner
    });
    !row.inner
}

fn combination(ui: &mut Ui, op: &mut Boolean, name: &mut Name, others: &[Name]) {
    ui.name_inputs("Operation", |ui| {
        ComboBox::from_id_salt("operation").selected_text(Step::word_for(*op)).width(96.0).show_ui(ui, |ui| {
            for (word, choice) in Step::OPERATIONS {
                ui.selectable_value(op, choice, word);
            }
        });
    });
    ui.name_inputs("Other object", |ui| {
        ComboBox::from_id_salt("other").selected_text(name.to_string()).width(96.0).truncate().show_ui(ui, |ui| {
            for other in others {
                ui.selectable_value(name, other.clone(), other.to_string());
            }
        });
    });
}

fn first_row(ui: &mut Ui, primitive: &mut Primitive) {
    match primitive {
        Primitive::Disc { center, radius } => {
            point(ui, "Centre", center);
            ui.label("r");
            number(ui, "Radius", radius, 0.0..=COORDINATE);
        }
        Primitive::Ellipse { center, .. } => point(ui, "Centre", center),
        Primitive::HalfPlane(HalfPlane::Below { slope, intercept } | HalfPlane::Above { slope, intercept }) => {
            ui.label("y =");
            number(ui, "Slope", slope, ANY);
            ui.label("x +");
            number(ui, "Intercept", intercept, ANY);
        }
        Primitive::HalfPlane(HalfPlane::Left(x) | HalfPlane::Right(x)) => {
            ui.label("x =");
            number(ui, "Boundary x", x, ANY);
        }
        Primitive::HalfPlane(HalfPlane::Through(..)) => drop(ui.weak("on the left of the way")),
        Primitive::Polygon(points) => {
            if let [first, .., last] = points[..]
                && icon_button(ui, icons::PLUS, "Add vertex", false).clicked()
            {
                points.push(last.midpoint(first));
            }
        }
        Primitive::Text(caption) => {
            ui.add(TextEdit::singleline(&mut caption.text).desired_width(120.0)).accessible_name("Words");
            number(ui, "Text size", &mut caption.size, 1e-6..=COORDINATE);
        }
    }
}

fn more_rows(ui: &mut Ui, primitive: &mut Primitive) {
    match primitive {
        Primitive::HalfPlane(HalfPlane::Through(from, to)) => {
            ui.horizontal(|ui| {
                point(ui, "From", from);
                ui.label("to");
                point(ui, "To", to);
            });
        }
        Primitive::Polygon(points) => {
            let mut count = 0;
            points.retain_mut(|vertex| {
                count += 1;
                removable_row(ui, "Remove vertex", |ui| {
                    ui.add_sized([48.0, 18.0], egui::Label::new(egui::RichText::new(count.to_string()).weak()));
                    point(ui, &format!("Vertex {count}"), vertex);
                })
            });
        }
        Primitive::Ellipse { radii, .. } => {
            ui.horizontal(|ui| {
                ui.weak("Radii");
                number(ui, "Radius x", &mut radii.x, 0.0..=COORDINATE);
                number(ui, "Radius y", &mut radii.y, 0.0..=COORDINATE);
            });
        }
        Primitive::Text(caption) => {
            drop(ui.horizontal(|ui| font_picker(ui, &mut caption.family, &mut caption.bold, &mut caption.italic)))
        }
        Primitive::Disc { .. } | Primitive::HalfPlane(_) => {}
    }
}
