//! The Edit menu's work on the selection: cut, copy, paste and duplicate.
//!
//! The system clipboard gets SVG. While it still holds that text, a paste takes the copied map
//! itself, so that circles stay circles and edges without ink come along.

use super::{Editor, ToolId};
use crate::base::{Error, Result};
use crate::document::{Command, Document, Layer, PlanarMap, Settings};
use crate::formats::{self, Strokes};
use crate::geometry::{Affine, Vec2};
use crate::picture::Picture;

/// How far a copy is put from its original, in points, so that both can be seen.
const OFFSET: f64 = 16.0;

/// What was last copied here.
pub struct Clipping {
    pub svg: String,
    map: PlanarMap,
}

pub fn copy(editor: &mut Editor) {
    copy_then(editor, |_| {});
}

pub fn cut(editor: &mut Editor) {
    copy_then(editor, Editor::delete_selection);
}

/// `next` runs only if the selection was copied.
fn copy_then(editor: &mut Editor, next: fn(&mut Editor)) {
    let copy = editor.selection_copier();
    let clip = move || {
        let map = copy()?;
        let document = Document::new(vec![Layer::new("Copy", map.clone())], Settings::default());
        Ok(Clipping { svg: formats::svg_text(&Picture::of(&document))?, map })
    };
    editor.spawn("Copying", clip, move |clipping, editor| {
        editor.ctx.copy_text(clipping.svg.clone());
        editor.clipping = Some(clipping);
        next(editor);
    });
}

pub fn paste(editor: &mut Editor) {
    let text = editor.pasted.take().or_else(|| arboard::Clipboard::new().ok()?.get_text().ok());
    // Some systems change the line ends of what passes through the clipboard.
    let is_own = |clipping: &&Clipping| text.as_ref().is_none_or(|text| text.lines().eq(clipping.svg.lines()));
    match (editor.clipping.as_ref().filter(is_own), text) {
        (Some(clipping), _) => put_in_view(editor, clipping.map.clone()),
        (None, Some(text)) => editor.spawn(
            "Pasting",
            move || read(&text),
            |(map, notes), editor| {
                notes.iter().for_each(|note| editor.messages.warn(note));
                put_in_view(editor, map);
            },
        ),
        (None, None) => editor.messages.warn("the clipboard holds nothing to paste"),
    }
}

/// Any text format that can be opened, as one map, and what was left out of it.
fn read(text: &str) -> Result<(PlanarMap, Vec<String>)> {
    let input =
        formats::parse(text.as_bytes(), None, &Default::default()).map_err(|error| error.at("the clipboard"))?;
    let (mut document, notes) = input.into_document("Pasted", Strokes::Auto)?;
    for index in (1..document.layers().len()).rev() {
        document.apply(Command::MergeDown(index))?;
    }
    let map = document.into_layers().pop().map(Layer::into_map).filter(|map| map.link_count() > 0);
    Ok((map.ok_or_else(|| Error::new("the clipboard's picture is empty"))?, notes.lines()))
}

/// Puts a piece where it came from if that is in view, and otherwise in the middle of the canvas.
fn put_in_view(editor: &mut Editor, map: PlanarMap) {
    let (Some(bounds), view) = (map.bounds(), editor.view.visible()) else { return };
    let shift = if view.contains(bounds.center()) { Vec2::ZERO } else { view.center() - bounds.center() };
    put(editor, map, shift);
}

pub fn duplicate(editor: &mut Editor) {
    editor.spawn("Duplicating", editor.selection_copier(), |map, editor| put(editor, map, Vec2::ZERO));
}

/// Adds a piece, stepping it aside for as long as it would lie exactly on edges that are there.
fn put(editor: &mut Editor, map: PlanarMap, shift: Vec2) {
    const SAMPLES: usize = 16;
    const MOST_STEPS: u8 = 20;
    let samples: Vec<_> = map.links().take(SAMPLES).map(|link| map.segment(link.forward()).eval(0.5)).collect();
    let (step, tolerance) = (editor.view.millimetres(OFFSET), editor.document.settings().tolerance);
    let is_seen = |shift: &Vec2| samples.iter().any(|&p| editor.map().nearest_link(p + *shift, tolerance).is_none());
    let mut shifts = (0..MOST_STEPS).map(|steps| shift + Vec2::new(step, -step) * f64::from(steps));
    let shift = shifts.find(is_seen).unwrap_or(shift);
    editor.add_piece(map, Affine::translate(shift));
    editor.tool = ToolId::Select;
}

#[cfg(test)]
mod tests {
    use egui::{Event, Key, Modifiers};

    use crate::app::harness::Driver;

    const DISC_ON_A_CARD: &str = "rect 10 10 100 100\ncircle 40 40 10\nfill 20 20 blue\nfill 40 40 red";
    const DISC: f64 = 100.0 * std::f64::consts::PI;

    #[test]
    fn a_copy_pastes_with_its_paint_and_its_arcs() {
        let mut driver = Driver::with_script(DISC_ON_A_CARD);
        driver.key(Key::V);
        driver.click((50.0, 40.0));
        driver.send([Event::Cut]);
        driver.assert_paint(&[("blue", 10_000.0)]);
        let svg = driver.editor().clipping.as_ref().unwrap().svg.clone();
        assert!(svg.contains("<svg") && svg.contains("#ff0000"), "{svg}");
        driver.send([Event::Paste(svg)]);
        driver.assert_paint(&[("red", DISC), ("blue", 10_000.0 - DISC)]);
        assert_eq!(driver.info().segments.beziers, 0);
    }

    #[test]
    fn a_duplicate_moves_off_without_harm_to_what_it_covered() {
        let mut driver = Driver::with_script(DISC_ON_A_CARD);
        driver.shortcut(Modifiers::COMMAND, Key::A);
        driver.shortcut(Modifiers::COMMAND, Key::D);
        driver.drag(&[(80.0, 80.0), (185.0, 80.0)]);
        driver.assert_paint(&[("red", 2.0 * DISC), ("blue", 20_000.0 - 2.0 * DISC)]);
        driver.shortcut(Modifiers::COMMAND, Key::Z);
        assert_eq!(driver.info().faces, 2);
    }

    #[test]
    fn svg_from_another_program_is_pasted_and_other_text_is_refused() {
        let mut driver = Driver::new();
        driver.send([Event::Paste("Dear Sir".into())]);
        assert!(driver.shows("clipboard") && !driver.editor().document.can_undo());
        let svg = r#"<svg xmlns="http://www.w3.org/2000/svg" width="30mm" height="30mm" viewBox="0 0 30 30">
            <rect width="20" height="10" fill="lime"/></svg>"#;
        driver.send([Event::Paste(svg.into())]);
        driver.assert_paint(&[("lime", 200.0)]);
        driver.key(Key::Delete);
        assert_eq!(driver.info().edges, 0);
    }
}
