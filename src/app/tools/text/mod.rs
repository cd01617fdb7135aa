//! The text tool. What is typed goes into the drawing at once, so the preview is the result.

mod caret;
#[cfg(test)]
mod tests;

use egui::output::IMEOutput;
use egui::{CursorIcon, Key, Ui};

use super::{Tool, ToolInfo, sketch};
use crate::app::editor::selection::{Figure, Selection};
use crate::app::editor::{Editor, Event, Pointer, Request, Requests, ToolId};
use crate::app::widgets::{Annotator, icons, text_style, theme};
use crate::document::{Text, TextCommand, TextId, Wording};
use crate::geometry::{Affine, Path, Point, Rect};
use crate::kernel::CurveId;
use crate::picture::Color;
use crate::text::{Align, Along, Baseline, Style};
use caret::Caret;

/// How far the caret reaches below and above the baseline, in ems.
const CARET: [f64; 2] = [-0.2, 0.9];

#[derive(Default)]
pub struct TextTool {
    /// For the next text. It follows the one that is selected.
    style: Style,
    /// Until a text has been selected, the ink's colour is used.
    color: Option<Color>,
    state: State,
}

#[derive(Clone, Copy, Default)]
enum State {
    #[default]
    Idle,
    /// An empty text is on its way into the drawing.
    Starting,
    Typing(TextId, Caret),
}

/// What a click would do, and on which layer.
enum Target {
    Text(usize, TextId),
    Curve(usize, CurveId),
    Paper,
}

impl Target {
    fn at(editor: &Editor, pointer: Pointer) -> Self {
        let (layers, radius) = (|| editor.document.editable_layers().rev(), editor.pick_radius());
        if let Some((index, id)) =
            layers().find_map(|(index, layer)| Some((index, layer.header.texts.at(pointer.at, radius)?)))
        {
            return Self::Text(index, id);
        }
        for (index, layer) in layers().filter(|_| !pointer.modifiers.alt) {
            if let Some((link, _)) = layer.map.nearest_link(pointer.at, radius) {
                return Self::Curve(index, layer.map.curve_of(link));
            }
        }
        Self::Paper
    }
}

fn carets(text: &Text) -> Vec<(usize, Affine)> {
    let Wording { words, style, baseline, .. } = text.wording();
    text.block().carets(words, style, baseline)
}

/// The place in the words that is nearest to a point.
fn place_at(text: &Text, p: Point) -> usize {
    let distance = |frame: Affine| p.distance(frame * Point::new(0.0, CARET[0].midpoint(CARET[1])));
    carets(text).into_iter().min_by(|a, b| distance(a.1).total_cmp(&distance(b.1))).map_or(0, |(place, _)| place)
}

impl TextTool {
    /// The text that is being typed, as the drawing has it.
    fn typing<'a>(&self, editor: &'a Editor) -> Option<(TextId, &'a Text, Caret)> {
        let State::Typing(id, caret) = self.state else { return None };
        let text = editor.document.layer().header.texts.get(id)?;
        Some((id, text, caret.within(&text.wording().words)))
    }

    fn begin(&mut self, pointer: Pointer, editor: &Editor, out: &mut Requests) {
        let (baseline, curve, align) = match Target::at(editor, pointer) {
            Target::Text(index, id) => {
                let Some(text) = editor.document.layers()[index].header.texts.get(id) else { return };
                let whole = Caret { anchor: 0, at: text.wording().words.len() };
                self.state =
                    State::Typing(id, if pointer.double { whole } else { Caret::at(place_at(text, pointer.at)) });
                return out.push(Request::SelectAcross([(index, Selection::of_texts([id]))].into()));
            }
            Target::Curve(index, curve) => {
                let path = editor.document.layers()[index].map.curve(curve).clone();
                let along = Along::upright_at(path.clone(), squared_up(&path, pointer, editor));
                out.push(Request::SelectAcross([(index, Selection::of_curves([curve]))].into()));
                (Baseline::Curved(along), Some(curve), Align::Center)
            }
            Target::Paper => {
                let origin = editor.snap(pointer, None).at;
                (Baseline::Straight(Affine::translate(origin.to_vec2())), None, self.style.align)
            }
        };
        let (style, paint) =
            (Style { align, ..self.style.clone() }, self.color.unwrap_or(editor.preferences.ink.color).into());
        if let Some(text) = out.report(Text::new(Wording { words: String::new(), style, paint, baseline, curve })) {
            out.amend(TextCommand::Add(Box::new(text)).into());
            self.state = State::Starting;
        }
    }

    /// A text with no letters is not kept.
    fn finish(&mut self, editor: &Editor, out: &mut Requests) {
        match self.typing(editor) {
            Some((id, text, _)) if text.wording().words.trim().is_empty() => {
                out.push(Request::Abort);
                out.apply(TextCommand::Remove([id].into()).into());
                out.select(Selection::default());
            }
            Some((_, text, _)) => {
                text.warnings().into_iter().for_each(|warning| out.warn(warning));
                out.push(Request::Commit);
            }
            None => {}
        }
        self.state = State::Idle;
    }

    /// Draws the caret and what it has selected, and asks the system for accents and composed letters there.
    fn show_caret(annotator: &Annotator<'_>, text: &Text, caret: Caret, ctx: &egui::Context) {
        let (carets, selected) = (carets(text), caret.selected());
        let ends = |frame: Affine| CARET.map(|height| frame * Point::new(0.0, height));
        for pair in carets.windows(2).filter(|pair| selected.contains(&pair[0].0)) {
            let ([a, b], [d, c]) = (ends(pair[0].1), ends(pair[1].1));
            if text.wording().words.as_bytes().get(pair[0].0) != Some(&b'\n') {
                annotator.fill([&Path::polygon(&[a, b, c, d])], theme::ACCENT.gamma_multiply(0.3));
            }
        }
        let Some(&(_, frame)) = carets.iter().find(|(place, _)| *place >= caret.at) else { return };
        let [foot, head] = ends(frame);
        annotator.line(foot, head, (3.5, egui::Color32::WHITE));
        annotator.line(foot, head, (1.5, theme::ACCENT));
        let rect = annotator.view.screen_rect(Rect::from_points(foot, head));
        let purpose = egui::IMEPurpose::Normal;
        let wish = IMEOutput { purpose, rect, cursor_rect: rect, should_interrupt_composition: false };
        ctx.output_mut(|output| _ = output.ime.get_or_insert(wish));
    }
}

/// The pointer, or the middle of the nearest side of a curve's box if it is about there, so that
/// words round a ring come out level.
fn squared_up(path: &Path, pointer: Pointer, editor: &Editor) -> Point {
    let (Some(bounds), at) = (path.bounds(), pointer.at) else { return pointer.at };
    let reach = if pointer.modifiers.command { 0.0 } else { 3.0 * editor.pick_radius() };
    let drawn_to = |value: f64, middle: f64, side: f64| {
        if (value - middle).abs() <= reach.min(side / 8.0) { middle } else { value }
    };
    Point::new(drawn_to(at.x, bounds.center().x, bounds.width()), drawn_to(at.y, bounds.center().y, bounds.height()))
}

impl Tool for TextTool {
    fn info(&self) -> ToolInfo {
        ToolInfo { id: ToolId::Text, name: "Text", key: Key::T, icon: icons::TEXT }
    }

    fn hint(&self) -> &'static str {
        match self.state {
            State::Idle => {
                "Click where the text starts, on a curve to write along it (Alt: straight), or on a text to edit it."
            }
            _ => "Type. Shift+Enter starts a new line, Enter ends, Esc cancels. The inspector has spacing and sides.",
        }
    }

    fn is_busy(&self) -> bool {
        !matches!(self.state, State::Idle)
    }

    fn is_typing(&self) -> bool {
        self.is_busy()
    }

    fn event(&mut self, event: Event, editor: &Editor, out: &mut Requests) {
        let Some((id, text, mut caret)) = self.typing(editor) else {
            self.state = State::Idle;
            match event {
                Event::Press(pointer) => self.begin(pointer, editor, out),
                // The select tool hands a double click on a text over between its press and its release.
                Event::Release(pointer)
                    if pointer.double && matches!(Target::at(editor, pointer), Target::Text(..)) =>
                {
                    self.begin(pointer, editor, out);
                }
                _ => {}
            }
            return;
        };
        let mut words = text.wording().words.clone();
        match event {
            Event::Press(pointer) if !matches!(Target::at(editor, pointer), Target::Text(_, hit) if hit == id) => {
                self.finish(editor, out);
                // A click beside the words only ends them, so that the next key is a shortcut again.
                if matches!(Target::at(editor, pointer), Target::Text(..)) {
                    out.push(Request::Resend);
                }
                return;
            }
            Event::Press(pointer) if pointer.double => caret = Caret { anchor: 0, at: words.len() },
            Event::Press(pointer) if !pointer.modifiers.shift => caret = Caret::at(place_at(text, pointer.at)),
            Event::Press(pointer) | Event::Drag(pointer) if !pointer.double => caret.at = place_at(text, pointer.at),
            Event::Text('\t') => caret.insert(&mut words, " "),
            Event::Text(typed) if typed == '\n' || !typed.is_control() => caret.insert(&mut words, &typed.to_string()),
            Event::Key(Key::Enter, _) => caret.insert(&mut words, "\n"),
            Event::Key(key, modifiers) => caret.press(&mut words, key, modifiers.shift),
            Event::Finish => return self.finish(editor, out),
            Event::Cancel => return self.state = State::Idle,
            _ => {}
        }
        self.state = State::Typing(id, caret);
        if words != text.wording().words
            && let Some(text) = out.report(text.changed(|wording| wording.words = words))
        {
            out.amend(TextCommand::Replace(id, Box::new(text)).into());
        }
    }

    fn applied(&mut self, succeeded: bool, editor: &Editor, out: &mut Requests) {
        if let State::Starting = self.state {
            self.state = State::Idle;
            if let Some((id, _)) = editor.document.layer().header.texts.iter().next_back().filter(|_| succeeded) {
                self.state = State::Typing(id, Caret::default());
                out.select(Selection::of_texts([id]));
            }
        }
    }

    fn annotate(&mut self, annotator: &Annotator<'_>, pointer: Option<Pointer>, editor: &Editor) {
        if let Some((_, text, caret)) = self.typing(editor) {
            return Self::show_caret(annotator, text, caret, &editor.ctx);
        }
        let show = |selections, strength| {
            Figure::across(&editor.document, &selections).show(annotator, Affine::IDENTITY, strength)
        };
        show([(editor.document.current(), Selection::of_texts(editor.selection.texts.iter().copied()))].into(), 1.0);
        let Some(pointer) = pointer else { return };
        match Target::at(editor, pointer) {
            Target::Text(index, id) => show([(index, Selection::of_texts([id]))].into(), 0.6),
            Target::Curve(index, curve) => {
                show([(index, Selection::of_curves([curve]))].into(), 0.6);
                annotator.label(pointer.at, "Write along this curve");
            }
            Target::Paper => editor.snap(pointer, None).show(annotator),
        }
    }

    fn options(&mut self, ui: &mut Ui, editor: &Editor, out: &mut Requests) {
        let texts = &editor.document.layer().header.texts;
        let selected = editor.selection.texts.first().and_then(|&id| Some((id, texts.get(id)?)));
        if let Some((_, text)) = selected {
            let align = if text.along().is_some() { self.style.align } else { text.wording().style.align };
            (self.style, self.color) = (Style { align, ..text.wording().style.clone() }, text.wording().paint.color());
        }
        let mut style = selected.map_or(&self.style, |(_, text)| &text.wording().style).clone();
        let before = style.clone();
        text_style::font(ui, &mut style);
        ui.label("Size");
        text_style::size_and_alignment(ui, &mut style, editor.preferences.unit);
        if style.missing_family().is_some() {
            sketch::remark(ui, "Not installed here");
        }
        if style == before {
            return;
        }
        self.style = style.clone();
        if let Some((id, text)) = selected
            && let Some(text) = out.report(text.changed(|wording| wording.style = style))
        {
            let command = TextCommand::Replace(id, Box::new(text)).into();
            out.push(if self.is_busy() { Request::Amend(command) } else { Request::Adjust(command) });
        }
    }

    fn cursor(&self) -> CursorIcon {
        CursorIcon::Text
    }

    fn shows_selection(&self) -> bool {
        true
    }
}
