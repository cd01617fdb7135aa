//! Choosing a font, from a list that shows each name in its own letters.

use egui::{Button, Color32, ColorImage, Id, Key, Popup, PopupCloseBehavior, Rect, RichText, Role, ScrollArea, Sense};
use egui::{TextEdit, TextureHandle, Ui, WidgetInfo, vec2};

use crate::geometry::Affine;
use crate::text::{self, Typeface};

const BUILT_IN: &str = "Built-in font";
/// The size of a row of the list, and the em of its letters, in points.
const ROW: egui::Vec2 = vec2(300.0, 26.0);
const EM: f64 = 17.0;
/// The width of the sample at the end of a row, in points.
const SAMPLE_WIDTH: f32 = 104.0;
const SAMPLE: &str = "Sample Ag";

/// The family, and bold and italic, in about 210 points.
pub fn font_picker(ui: &mut Ui, family: &mut Option<String>, bold: &mut bool, italic: &mut bool) {
    let button = Button::new(family.as_deref().unwrap_or(BUILT_IN)).right_text("   ").truncate();
    let button = ui.add_sized([140.0, ui.spacing().interact_size.y], button).accessible_name("Font");
    let tip = button.rect.right_center() + vec2(-12.0, 3.0);
    let arrow = vec![tip + vec2(-4.5, -6.0), tip + vec2(4.5, -6.0), tip];
    ui.painter().add(egui::Shape::convex_polygon(arrow, ui.visuals().text_color(), egui::Stroke::NONE));
    let popup = Popup::from_toggle_button_response(&button).close_behavior(PopupCloseBehavior::CloseOnClickOutside);
    popup.gap(4.0).show(|ui| list(ui, family, button.clicked()));
    ui.toggle_value(bold, RichText::new("B").strong()).on_hover_text("Bold").accessible_name("Bold");
    ui.toggle_value(italic, RichText::new("I").italics()).on_hover_text("Italic").accessible_name("Italic");
}

fn list(ui: &mut Ui, family: &mut Option<String>, has_just_opened: bool) {
    let id = ui.scope_id().with("search");
    let mut wanted: String = ui.data(|data| data.get_temp(id)).filter(|_| !has_just_opened).unwrap_or_default();
    let field = ui.add(TextEdit::singleline(&mut wanted).hint_text("Search").desired_width(ROW.x - 8.0));
    let field = field.accessible_name("Search the fonts");
    let is_entered = field.lost_focus() && ui.input(|input| input.key_pressed(Key::Enter));
    if !is_entered {
        field.request_focus();
    }
    let words = wanted.to_lowercase();
    ui.data_mut(|data| data.insert_temp(id, wanted));
    let mut choices: Vec<Option<String>> = [None].into_iter().chain(text::families().into_iter().map(Some)).collect();
    choices.retain(|choice| {
        let name = choice.as_deref().unwrap_or(BUILT_IN).to_lowercase();
        words.split_whitespace().all(|word| name.contains(word))
    });
    if choices.is_empty() {
        ui.weak("No font has that name.");
    }
    let mut chosen = choices.first().filter(|_| is_entered);
    ui.spacing_mut().item_spacing.y = 0.0;
    ScrollArea::vertical().max_height(12.0 * ROW.y).min_scrolled_height(12.0 * ROW.y).show_rows(
        ui,
        ROW.y,
        choices.len(),
        |ui, rows| {
            for choice in &choices[rows] {
                if row(ui, choice.as_deref(), choice == family) {
                    chosen = Some(choice);
                }
            }
        },
    );
    if let Some(chosen) = chosen {
        family.clone_from(chosen);
        ui.close();
    }
}

/// Returns whether it was clicked.
fn row(ui: &mut Ui, family: Option<&str>, selected: bool) -> bool {
    let (rect, response) = ui.allocate_exact_size(ROW, Sense::click());
    let name = family.unwrap_or(BUILT_IN);
    response.widget_info(|| WidgetInfo::selected(Role::Button, true, selected, name));
    let look = ui.style().interact_selectable(&response, selected);
    if selected || response.hovered() {
        ui.painter().rect_filled(rect, look.corner_radius, look.weak_bg_fill);
    }
    let (left, right) = rect.split_left_right_at_x(rect.right() - SAMPLE_WIDTH);
    let (start, font) = (left.left_center() + vec2(6.0, 0.0), egui::TextStyle::Button.resolve(ui.style()));
    ui.painter_at(left).text(start, egui::Align2::LEFT_CENTER, name, font, look.text_color());
    if let Some(texture) = sample(ui.ctx(), family) {
        ui.painter().image(
            texture.id(),
            right,
            Rect::from_min_size(egui::Pos2::ZERO, vec2(1.0, 1.0)),
            look.text_color(),
        );
    }
    response.clicked()
}

/// A few letters of a font in white, drawn when they are first in view.
fn sample(ctx: &egui::Context, family: Option<&str>) -> Option<TextureHandle> {
    let scale = ctx.pixels_per_point();
    let id = Id::unique(("font sample", family, scale.to_bits()));
    if let Some(known) = ctx.data(|data| data.get_temp(id)) {
        return Some(known);
    }
    let size = [SAMPLE_WIDTH, ROW.y].map(|side| (side * scale).round() as u32);
    let pixels_from_ems = Affine::new([EM, 0.0, 0.0, -EM, 2.0, 0.72 * f64::from(ROW.y)]).then_scale(scale.into());
    let mut builder = tiny_skia::PathBuilder::new();
    for ring in Typeface::find(family.unwrap_or_default(), false, false).outline(SAMPLE).placed(pixels_from_ems) {
        for (index, p) in ring.flatten(0.05).into_iter().enumerate() {
            let step = if index == 0 { tiny_skia::PathBuilder::move_to } else { tiny_skia::PathBuilder::line_to };
            step(&mut builder, p.x as f32, p.y as f32);
        }
    }
    let mut mask = tiny_skia::Mask::new(size[0], size[1])?;
    mask.fill_path(&builder.finish()?, tiny_skia::FillRule::Winding, true, tiny_skia::Transform::identity());
    let pixels = mask.data().iter().map(|&cover| Color32::from_white_alpha(cover)).collect();
    let texture =
        ctx.load_texture("font sample", ColorImage::new(size.map(|side| side as usize), pixels), Default::default());
    ctx.data_mut(|data| data.insert_temp(id, texture.clone()));
    Some(texture)
}
