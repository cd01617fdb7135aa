//! The inspector's part for the pen: that of the selected edges, and of new curves.

use egui::{Button, Ui};

use crate::app::comparison;
use crate::app::editor::Editor;
use crate::app::widgets::pen;
use crate::picture::{Ink, Pen};

pub fn ui(ui: &mut Ui, editor: &mut Editor) {
    let style = editor.selection_style();
    let has_ink = style.inks.iter().any(Option::is_some);
    ui.horizontal(|ui| {
        ui.strong("Stroke");
        ui.weak(match style.inks.len() {
            _ if !has_ink => "for new curves",
            1 => "of the selection",
            _ => "of the selection, which has several",
        });
    });
    let before = editor.shown_ink().unwrap_or_else(|| editor.preferences.ink.clone()).pen;
    let mut after = before.clone();
    pen::controls(ui, &mut after, editor.preferences.unit);
    if after != before {
        change(editor, &before, &after);
    }

    ui.add_space(6.0);
    ui.horizontal(|ui| {
        let outline = ui.add_enabled(has_ink, Button::new("Outline stroke"));
        let outline = outline.on_hover_text("Turn the selected edges' ink into painted faces");
        if outline.on_disabled_hover_text("Select edges that have ink").clicked() {
            editor.outline_selection();
        }
        if ui
            .button("Check this outline")
            .on_hover_text("See it beside what another graphics library draws for the same stroke")
            .clicked()
        {
            comparison::open(editor);
        }
    });
}

/// Gives every selected ink, and the ink of new curves, just the settings that were changed.
fn change(editor: &mut Editor, before: &Pen, after: &Pen) {
    let pen = &mut editor.preferences.ink.pen;
    *pen = changed(pen, before, after);
    editor.reink_selection(|ink| ink.map(|ink| Ink { color: ink.color, pen: changed(&ink.pen, before, after) }));
}

/// `pen` with each setting that differs between `before` and `after`.
fn changed(pen: &Pen, before: &Pen, after: &Pen) -> Pen {
    fn pick<T: Clone + PartialEq>(own: &T, before: &T, after: &T) -> T {
        if before == after { own.clone() } else { after.clone() }
    }
    Pen {
        width: pick(&pen.width, &before.width, &after.width),
        join: pick(&pen.join, &before.join, &after.join),
        cap: pick(&pen.cap, &before.cap, &after.cap),
        miter_limit: pick(&pen.miter_limit, &before.miter_limit, &after.miter_limit),
        dashes: pick(&pen.dashes, &before.dashes, &after.dashes),
        dash_offset: pick(&pen.dash_offset, &before.dash_offset, &after.dash_offset),
    }
}

#[cfg(test)]
mod tests {
    use egui::Key;

    use crate::app::harness::Driver;
    use crate::picture::{Cap, Ink, Join};

    fn inks(driver: &mut Driver) -> Vec<Ink> {
        driver.editor().map().ink_runs().iter().map(|run| Ink::clone(&run.ink)).collect()
    }

    fn with_all_selected(script: &str) -> Driver {
        let mut driver = Driver::with_script(script);
        driver.press("Stroke");
        driver.editor().selection.links = driver.editor().map().links().collect();
        driver.settle();
        driver
    }

    #[test]
    fn new_curves_get_the_pen() {
        let mut driver = with_all_selected("");
        driver.enter("Stroke width", "3");
        ["triangular join", "square cap", "Dashes", "Dashed"].into_iter().for_each(|label| driver.press(label));
        driver.enter("Dash lengths", "6 1.5");
        assert_eq!(driver.editor().preferences.ink.pen.dashes, [6.0, 1.5]);
        driver.key(Key::L);
        driver.drag(&[(20.0, 20.0), (50.0, 30.0), (80.0, 40.0)]);
        let pen = &inks(&mut driver)[0].pen;
        assert_eq!((pen.width, pen.join, pen.cap), (3.0, Join::Triangular, Cap::Square));
        assert_eq!(pen.dashes, [6.0, 1.5]);
    }

    #[test]
    fn selected_edges_change_in_one_setting_and_one_step() {
        let mut driver = with_all_selected("ink red 2\nline 0 0 50 0\nink blue 5 bevel\nline 0 20 50 20");
        let before = inks(&mut driver);
        driver.press("triangular cap");
        let mut expected = before.clone();
        expected.iter_mut().for_each(|ink| ink.pen.cap = Cap::Triangular);
        assert_eq!(inks(&mut driver), expected);
        driver.editor().undo();
        assert_eq!(inks(&mut driver), before);
    }

    #[test]
    fn outline_stroke_turns_ink_into_faces() {
        let mut driver = with_all_selected("ink red 4 miter triangular\nline 10 10 60 10");
        driver.press("Outline stroke");
        assert!((driver.info().area - 208.0).abs() < 1e-3);
        assert_eq!(inks(&mut driver), []);
    }
}
