//! The current paint and ink, a palette, and the drawing's own colours.

use egui::{Button, Response, Ui, vec2};

use crate::app::editor::Editor;
use crate::app::widgets::{self, picker};
use crate::app::work::Memo;
use crate::base::limits::COORDINATE;
use crate::document::{Command, Document};
use crate::picture::{Color, Ink, Pen};

const COLUMNS: usize = 12;
/// Light, middle and dark shades of each hue, after three greys. The first cell is for no colour.
const PALETTE: [u32; 3 * COLUMNS - 1] = [
    0xffffff, 0xf7b2ad, 0xfbd0a6, 0xfdf0a8, 0xd3ebb0, 0xb0e3d5, 0xb5e0f5, 0xb7c6f2, 0xd6c2f0, 0xf7c4de,
    0xe8d2b4, //
    0xc9ccd1, 0x8b9099, 0xe5423b, 0xf28c38, 0xf9d23c, 0x7dbf48, 0x27a98b, 0x35a8e0, 0x3b66d6, 0x8b5cd6, 0xe85d9f,
    0xb98550, 0x000000, 0x454a52, 0x9c1f25, 0xb5541a, 0xc09512, 0x3c7a2c, 0x12665c, 0x17648f, 0x1e3278, 0x512c8c,
    0x962660, 0x6b4326,
];

/// What a click on a colour sets.
#[derive(Clone, Copy, Default, PartialEq, Eq)]
enum Target {
    #[default]
    Paint,
    Ink,
}

#[derive(Default)]
pub struct Colors {
    target: Target,
    used: Memo<u64, Vec<Color>>,
}

impl Colors {
    pub fn ui(&mut self, ui: &mut Ui, editor: &mut Editor) {
        self.current(ui, editor);
        let palette = PALETTE.map(u32::to_be_bytes).map(|[_, r, g, b]| Some(Color::rgb(r, g, b)));
        self.swatches(ui, editor, &[&[None], &palette[..]].concat(), |_, _, _| {});

        editor.document.for_painting().update_used_colors();
        self.used.get(&editor.ctx, editor.document.revision(), || used_colors(&editor.document));
        let used: Vec<_> = self.used.latest().into_iter().flatten().copied().map(Some).collect();
        let kept: Vec<_> = editor.document.settings().swatches.iter().copied().map(Some).collect();
        ui.push_id("swatches", |ui| self.swatches(ui, editor, &kept, swatch_menu));
        ui.horizontal(|ui| {
            widgets::section(ui, "In this drawing");
            let current = if self.target == Target::Paint { editor.shown_paint() } else { ink_color(editor) };
            ui.with_layout(egui::Layout::right_to_left(egui::Align::Center), |ui| {
                let button = Button::new("+ Swatch").small().frame_when_inactive(false);
                let button = ui.add_enabled(current.is_some() && !kept.contains(&current), button);
                if button.on_hover_text("Keeps the current colour with this drawing").clicked() {
                    editor.apply(Command::SetSwatches(kept.iter().copied().chain([current]).flatten().collect()));
                }
            });
        });
        ui.push_id("used", |ui| {
            ui.set_min_height(20.0);
            if used.is_empty() {
                ui.weak("Colours that you use appear here.");
            }
            self.swatches(ui, editor, &used, recolor_menu);
        });
    }

    fn current(&mut self, ui: &mut Ui, editor: &mut Editor) {
        ui.horizontal(|ui| {
            for (target, name, paint) in
                [(Target::Paint, "Paint", editor.shown_paint()), (Target::Ink, "Ink", ink_color(editor))]
            {
                let tab = ui.add(Button::selectable(self.target == target, name));
                let swatch = widgets::swatch(ui, &format!("{name} colour"), paint, vec2(32.0, 22.0), false);
                if tab.on_hover_text("What a click in the palette sets. Shift-click sets the other.").clicked()
                    || swatch.clicked()
                {
                    self.target = target;
                }
                let mut color = paint.unwrap_or(Color::WHITE);
                if picker::popup(&swatch.on_hover_text("Mix a colour"), &mut color) {
                    set(editor, target, Some(color));
                }
            }
            let mut width = editor.shown_ink().map_or(editor.preferences.ink.pen.width, |ink| ink.pen.width);
            let unit = editor.preferences.unit;
            if widgets::length(ui, "Ink width", &mut width, 0.001..=COORDINATE, unit)
                .on_hover_text("The ink's width")
                .changed()
            {
                editor.preferences.ink.pen.width = width;
                editor.reink_selection(|ink| {
                    ink.map(|ink| Ink { color: ink.color, pen: Pen { width, ..ink.pen.clone() } })
                });
            }
        });
    }

    fn swatches(
        &self,
        ui: &mut Ui,
        editor: &mut Editor,
        paints: &[Option<Color>],
        more: fn(&Response, Option<Color>, &mut Editor),
    ) {
        let current = if self.target == Target::Paint { editor.shown_paint() } else { ink_color(editor) };
        let width = ((ui.available_width() + 3.0) / COLUMNS as f32 - 3.0).floor();
        ui.scope(|ui| {
            (ui.spacing_mut().item_spacing, ui.spacing_mut().interact_size.y) = (vec2(3.0, 3.0), 18.0);
            for row in paints.chunks(COLUMNS) {
                ui.horizontal(|ui| {
                    for &paint in row {
                        let name = paint.map_or("No colour".into(), String::from);
                        let swatch =
                            widgets::swatch(ui, &name, paint, vec2(width, 18.0), paint == current).on_hover_text(name);
                        if swatch.clicked() {
                            let inks = (self.target == Target::Ink) != ui.input(|input| input.modifiers.shift);
                            set(editor, if inks { Target::Ink } else { Target::Paint }, paint);
                        }
                        more(&swatch, paint, editor);
                    }
                });
            }
        });
    }
}

fn ink_color(editor: &Editor) -> Option<Color> {
    editor.shown_ink().map(|ink| ink.color)
}

fn recolor_menu(swatch: &Response, paint: Option<Color>, editor: &mut Editor) {
    let Some(from) = paint else { return };
    swatch.context_menu(|ui| {
        if ui.button("Recolour this layer's faces with the current paint").clicked() {
            editor.apply_long("Recolouring", Command::Recolor { from, to: editor.preferences.paint.into() });
        }
        if ui.button("Shift its tints…").clicked() {
            crate::app::dialogs::shift_tints(editor, from);
        }
    });
}

fn swatch_menu(swatch: &Response, paint: Option<Color>, editor: &mut Editor) {
    swatch.context_menu(|ui| {
        if ui.button("Remove this swatch").clicked() {
            let others = editor.document.settings().swatches.iter().copied().filter(|&color| Some(color) != paint);
            editor.apply(Command::SetSwatches(others.collect()));
        }
        if let Some(from) = paint.filter(|_| ui.button("Shift its tints…").clicked()) {
            crate::app::dialogs::shift_tints(editor, from);
        }
    });
}

/// Sets the current paint or ink colour, and that of the selection.
fn set(editor: &mut Editor, target: Target, paint: Option<Color>) {
    if target == Target::Paint {
        editor.preferences.paint = paint;
        editor.paint_selection(paint);
    } else {
        editor.preferences.inked = paint.is_some();
        editor.preferences.ink.color = paint.unwrap_or(editor.preferences.ink.color);
        let pen = editor.preferences.ink.pen.clone();
        editor.reink_selection(|ink| paint.map(|color| Ink { color, pen: ink.map_or(&pen, |ink| &ink.pen).clone() }));
    }
}

/// Two rows' worth of the drawing's colours.
pub(super) fn used_colors(document: &Document) -> Vec<Color> {
    document.used_colors(2 * COLUMNS)
}
