//! The Edit menu's work on the selection: cut, copy, paste and duplicate.
//!
//! The system clipboard gets SVG and PNG. While it still holds that SVG, a paste takes the copied
//! piece itself, so that circles stay circles and edges without ink come along.

use super::system_clipboard::{self, Offer};
use super::{Editor, ToolId};
use crate::base::{Error, Result};
use crate::document::{Command, Document, Piece, Settings};
use crate::formats::{self, Strokes};
use crate::geometry::{Affine, Point, Vec2};
use crate::picture::Picture;

/// How far a copy is put from its original, in points, so that both can be seen.
const OFFSET: f64 = 16.0;

/// What was last copied here.
pub struct Clipping {
    pub svg: String,
    piece: Piece,
}

pub fn copy(editor: &mut Editor) {
    copy_then(editor, |_| {});
}

pub fn cut(editor: &mut Editor) {
    copy_then(editor, Editor::delete_selection);
}

/// `next` runs only if the selection was copied.
fn copy_then(editor: &mut Editor, next: fn(&mut Editor)) {
    let (copy, has_window) = (editor.selection_copier(), editor.window.is_some());
    let clip = move || {
        let layers = copy()?.into_iter().map(|(_, piece)| piece.into_layer("Copy")).collect();
        let piece = merged(Document::new(layers, Settings::default()))?;
        let document = Document::new(vec![piece.clone().into_layer("Copy")], Settings::default());
        let picture = Picture::of(&document);
        let svg = formats::svg_text(&picture)?;
        let png = if has_window { formats::png::write(&picture, None).ok() } else { None };
        Ok((Clipping { svg, piece }, png))
    };
    editor.spawn("Copying", clip, move |(clipping, png), editor| {
        if !png.is_some_and(|png| system_clipboard::put(Offer { svg: clipping.svg.clone(), png })) {
            editor.ctx.copy_text(clipping.svg.clone());
        }
        editor.clipping = Some(clipping);
        next(editor);
    });
}

pub fn paste(editor: &mut Editor) {
    let text = editor.pasted.take().or_else(|| arboard::Clipboard::new().ok()?.get_text().ok());
    // Some systems change the line ends of what passes through the clipboard.
    let is_own = |clipping: &&Clipping| text.as_ref().is_none_or(|text| text.lines().eq(clipping.svg.lines()));
    match (editor.clipping.as_ref().filter(is_own), text) {
        (Some(clipping), _) => put_in_view(editor, clipping.piece.clone()),
        (None, Some(text)) => editor.spawn(
            "Pasting",
            move || read(&text),
            |(piece, notes), editor| {
                notes.iter().for_each(|note| editor.messages.warn(note));
                put_in_view(editor, piece);
            },
        ),
        (None, None) => editor.messages.warn("the clipboard holds nothing to paste"),
    }
}

/// Any text format that can be opened, as one map, and what was left out of it.
fn read(text: &str) -> Result<(Piece, Vec<String>)> {
    let mut input =
        formats::parse(text.as_bytes(), None, &Default::default()).map_err(|error| error.at("the clipboard"))?;
    if let formats::Input::Picture(picture) = &mut input {
        picture.merge_layers()?;
    }
    let (document, notes) = input.into_document("Pasted", Strokes::Auto)?;
    let piece = Some(merged(document)?).filter(|piece| piece.map.link_count() > 0 || !piece.texts.is_empty());
    Ok((piece.ok_or_else(|| Error::new("the clipboard's picture is empty"))?, notes.lines()))
}

fn merged(mut document: Document) -> Result<Piece> {
    for index in (1..document.layers().len()).rev() {
        document.apply(Command::MergeDown(index))?;
    }
    Ok(document.into_layers().pop().map(Piece::of_layer).unwrap_or_default())
}

/// Puts a piece where it came from if that is in view, and otherwise in the middle of the canvas.
fn put_in_view(editor: &mut Editor, piece: Piece) {
    let bounds = piece.texts.iter().map(|text| text.bounds()).chain(piece.map.bounds()).reduce(|a, b| a.union(b));
    let (Some(bounds), view) = (bounds, editor.view.visible()) else { return };
    let shift = if view.contains(bounds.center()) { Vec2::ZERO } else { view.center() - bounds.center() };
    put(editor, vec![(editor.document.current(), piece)], shift);
}

pub fn duplicate(editor: &mut Editor) {
    editor.spawn("Duplicating", editor.selection_copier(), |pieces, editor| put(editor, pieces, Vec2::ZERO));
}

/// Adds pieces to layers, stepping them aside for as long as they would lie exactly on edges that are there.
fn put(editor: &mut Editor, pieces: Vec<(usize, Piece)>, shift: Vec2) {
    const SAMPLES: usize = 16;
    const MOST_STEPS: u8 = 20;
    let Some((layer, Piece { map, texts })) = pieces.first() else { return };
    let below = &editor.document.layers()[*layer];
    let samples: Vec<_> = map.links().take(SAMPLES).map(|link| map.segment(link.forward()).eval(0.5)).collect();
    let (step, tolerance) = (editor.view.millimetres(OFFSET), editor.document.settings().tolerance);
    let is_free =
        |middle: Point| below.header.texts.iter().all(|(_, text)| text.bounds().center().distance(middle) > tolerance);
    let is_seen = |shift: &Vec2| {
        samples.iter().any(|&p| below.map.nearest_link(p + *shift, tolerance).is_none())
            || texts.iter().any(|text| is_free(text.bounds().center() + *shift))
    };
    let mut shifts = (0..MOST_STEPS).map(|steps| shift + Vec2::new(step, -step) * f64::from(steps));
    let shift = shifts.find(is_seen).unwrap_or(shift);
    editor.add_pieces(pieces, Affine::translate(shift));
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
