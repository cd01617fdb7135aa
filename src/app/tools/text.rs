//! The text tool: type letters, and get their outlines in the map.

use std::ops::Range;

use egui::output::IMEOutput;
use egui::{CursorIcon, Key, Ui};

use super::{Tool, ToolInfo};
use crate::app::editor::{Editor, Event, Pointer, Requests, ToolId};
use crate::app::widgets::font_picker::font_picker;
use crate::app::widgets::{self, Annotator, icons, theme};
use crate::compose::Caption;
use crate::document::Command;
use crate::geometry::{Affine, Path, Point, Rect, Vec2};

/// How far the caret reaches below and above the baseline, in ems.
const CARET: [f64; 2] = [-0.2, 0.9];

pub struct TextTool {
    /// The font outlasts the text.
    caption: Caption,
    /// Where the first baseline starts, while there is text being typed.
    origin: Option<Point>,
    /// The letters were drawn by a click that starts another text.
    restarts: bool,
    /// The byte of the text before which the next letter goes.
    caret: usize,
    /// A caption, and its letters' outlines without their overlaps.
    preview: (Caption, Vec<Path>),
}

impl Default for TextTool {
    fn default() -> Self {
        Self {
            caption: Caption { size: 20.0, ..Caption::default() },
            origin: None,
            restarts: false,
            caret: 0,
            preview: Default::default(),
        }
    }
}

impl TextTool {
    /// Draws the letters. If that fails, the text stays to be mended.
    fn finish(&mut self, editor: &Editor, out: &mut Requests) {
        let Some(origin) = self.origin else { return };
        let Some(letters) = out.report(self.caption.region()) else { return };
        let region = letters.transformed(Affine::translate(origin.to_vec2()));
        let (paint, ink) = (editor.preferences.paint, editor.ink());
        if region.is_empty() {
            self.cancel();
        } else {
            out.apply(Command::Stamp { region, paint: paint.into(), ink, clear: false });
        }
    }

    fn cancel(&mut self) {
        (self.origin, self.caret) = (None, 0);
        self.caption.text.clear();
    }

    fn insert(&mut self, letter: char) {
        self.caption.text.insert(self.caret, letter);
        self.caret += letter.len_utf8();
    }

    /// Moves the caret, or removes a letter beside it.
    fn edit(&mut self, key: Key) {
        let (text, caret) = (&mut self.caption.text, self.caret);
        let before = text[..caret].char_indices().next_back().map_or(0, |(index, _)| index);
        let after = caret + text[caret..].chars().next().map_or(0, char::len_utf8);
        let line = line_around(text, caret);
        let in_line = |other: Range<usize>| {
            let column = text[line.start..caret].chars().count();
            text[other.clone()].char_indices().nth(column).map_or(other.end, |(index, _)| other.start + index)
        };
        self.caret = match key {
            Key::ArrowLeft | Key::Backspace => before,
            Key::ArrowRight => after,
            Key::ArrowUp if line.start > 0 => in_line(line_around(text, line.start - 1)),
            Key::ArrowDown if line.end < text.len() => in_line(line_around(text, line.end + 1)),
            Key::Home => line.start,
            Key::End => line.end,
            _ => caret,
        };
        match key {
            Key::Backspace => text.replace_range(before..caret, ""),
            Key::Delete => text.replace_range(caret..after, ""),
            _ => {}
        }
    }

    /// Draws the caret, and asks the system for accents and composed letters there.
    fn show_caret(&self, annotator: &Annotator<'_>, origin: Point, ctx: &egui::Context) {
        let before = Caption { text: self.caption.text[..self.caret].to_owned(), ..self.caption.clone() };
        let [foot, head] = CARET.map(|height| before.end() + origin.to_vec2() + Vec2::new(0.0, height * before.size));
        annotator.line(foot, head, (1.5, theme::ACCENT));
        let rect = annotator.view.screen_rect(Rect::from_points(foot, head));
        let purpose = egui::IMEPurpose::Normal;
        let wish = IMEOutput { purpose, rect, cursor_rect: rect, should_interrupt_composition: false };
        ctx.output_mut(|output| _ = output.ime.get_or_insert(wish));
    }
}

/// The bytes of the line that holds a place, without its line end.
fn line_around(text: &str, place: usize) -> Range<usize> {
    let start = text[..place].rfind('\n').map_or(0, |index| index + 1);
    start..text[place..].find('\n').map_or(text.len(), |index| place + index)
}

impl Tool for TextTool {
    fn info(&self) -> ToolInfo {
        ToolInfo { id: ToolId::Text, name: "Text", key: Key::T, icon: icons::TEXT }
    }

    fn hint(&self) -> &'static str {
        match self.origin {
            None => "Click where the text starts.",
            Some(_) => "Type. Shift+Enter starts a new line, Enter draws the letters, Esc cancels.",
        }
    }

    fn is_busy(&self) -> bool {
        self.origin.is_some()
    }

    fn is_typing(&self) -> bool {
        self.is_busy()
    }

    fn event(&mut self, event: Event, editor: &Editor, out: &mut Requests) {
        match event {
            Event::Press(pointer) => {
                self.finish(editor, out);
                self.origin = Some(editor.snap(pointer, None).at);
                self.restarts = true;
            }
            Event::Drag(pointer) if self.is_busy() => self.origin = Some(editor.snap(pointer, None).at),
            Event::Text('\t') => self.insert(' '),
            Event::Text(typed) if typed == '\n' || !typed.is_control() => self.insert(typed),
            Event::Key(Key::Enter, _) if self.is_busy() => self.insert('\n'),
            Event::Key(key, _) => self.edit(key),
            Event::Finish => {
                self.restarts = false;
                self.finish(editor, out);
            }
            Event::Cancel => self.cancel(),
            _ => {}
        }
    }

    fn applied(&mut self, succeeded: bool, _: &Editor, _: &mut Requests) {
        if succeeded {
            let next = self.origin.filter(|_| self.restarts);
            self.cancel();
            self.origin = next;
        }
    }

    fn annotate(&mut self, annotator: &Annotator<'_>, pointer: Option<Pointer>, editor: &Editor) {
        let Some(origin) = self.origin else {
            return pointer.into_iter().for_each(|pointer| editor.snap(pointer, None).show(annotator));
        };
        if self.preview.0 != self.caption {
            let letters = self.caption.region().unwrap_or_default();
            self.preview = (self.caption.clone(), letters.rings().cloned().collect());
        }
        let place = Affine::translate(origin.to_vec2());
        let rings: Vec<_> = self.preview.1.iter().map(|ring| ring.transformed(place)).collect();
        if let Some(paint) = editor.preferences.paint {
            annotator.fill(&rings, theme::color32(paint));
        }
        rings.iter().for_each(|ring| annotator.path(ring, (1.0, theme::ACCENT)));
        self.show_caret(annotator, origin, &editor.ctx);
    }

    fn options(&mut self, ui: &mut Ui, editor: &Editor, _: &mut Requests) {
        font_picker(ui, &mut self.caption);
        ui.label("Size");
        widgets::length(ui, "Text size", &mut self.caption.size, 0.1..=10_000.0, editor.preferences.unit);
    }

    fn cursor(&self) -> CursorIcon {
        CursorIcon::Text
    }
}

#[cfg(test)]
mod tests {
    use egui::Modifiers;

    use super::*;
    use crate::app::harness::Driver;

    fn typing(text: &str) -> Driver {
        let mut driver = Driver::new();
        driver.key(Key::T);
        driver.click((40.0, 60.0));
        driver.type_text(text);
        driver
    }

    #[test]
    fn letters_become_painted_faces_in_one_step() {
        let mut driver = typing("O Ix");
        // Neither is a shortcut while typing.
        driver.key(Key::E);
        driver.key(Key::Backspace);
        assert_eq!(driver.info().faces, 0);
        driver.key(Key::Enter);

        let letters = Caption { text: "O I".into(), size: 20.0, ..Caption::default() }.region().unwrap();
        let info = driver.info();
        assert_eq!((info.faces, driver.editor().tool), (3, ToolId::Text));
        assert!((info.area / letters.area() - 1.0).abs() < 1e-3, "{info:?}");
        driver.shortcut(Modifiers::COMMAND, Key::Z);
        assert_eq!(driver.info().edges, 0);
    }

    #[test]
    fn the_size_and_a_second_line_shape_the_text() {
        let mut driver = typing("H");
        driver.shortcut(Modifiers::SHIFT, Key::Enter);
        driver.type_text("H");
        driver.enter("Text size", "10");
        driver.key(Key::Enter);
        let [_, bottom, _, top] = driver.info().bounds.unwrap();
        assert!((bottom - 48.0).abs() < 0.1 && (top - 67.3).abs() < 0.1, "{bottom} to {top}");
    }

    #[test]
    fn the_caret_moves_and_text_is_pasted_or_composed_at_it() {
        let mut driver = typing("éx");
        driver.send([egui::Event::Paste("b\r\ncd".into())]);
        [Key::ArrowLeft, Key::ArrowUp, Key::Delete, Key::End].into_iter().for_each(|key| driver.key(key));
        driver.send([egui::Event::Ime(egui::ImeEvent::Commit("ö".into()))]);
        [Key::Home, Key::ArrowDown, Key::ArrowRight, Key::Backspace, Key::Enter]
            .into_iter()
            .for_each(|key| driver.key(key));
        let mut plain = typing("ébö\nd");
        plain.key(Key::Enter);
        assert!(driver.info().faces > 4 && driver.info() == plain.info());
    }

    #[test]
    fn escape_leaves_no_trace() {
        let mut driver = typing("gone");
        driver.key(Key::Escape);
        driver.click((40.0, 30.0));
        driver.key(Key::Enter);
        assert!(!driver.editor().document.can_undo());
    }
}
