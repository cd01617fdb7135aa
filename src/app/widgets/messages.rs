//! Notices, warnings and errors, shown over the foot of the canvas.

use std::fmt::Display;
use std::time::Duration;

use egui::{Align2, Area, Frame, Id, Order};

use super::{icons, theme};
use crate::app::widgets;

const MOST_SHOWN: usize = 4;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
enum Level {
    Notice,
    Warning,
    Error,
}

struct Message {
    level: Level,
    text: String,
    /// When it first appeared, on egui's clock.
    since: Option<f64>,
}

#[derive(Default)]
pub struct Messages(Vec<Message>);

/// A warning from a control that has no [`Messages`] at hand. It shows in the same frame.
pub fn post(ctx: &egui::Context, text: impl Display) {
    ctx.data_mut(|data| _ = data.insert_temp(posted(), text.to_string()));
}

fn posted() -> Id {
    Id::unique("posted warning")
}

impl Messages {
    /// Says that something went well.
    pub fn notice(&mut self, text: impl Display) {
        self.add(Level::Notice, &text);
    }

    pub fn warn(&mut self, text: impl Display) {
        self.add(Level::Warning, &text);
    }

    pub fn error(&mut self, text: impl Display) {
        self.add(Level::Error, &text);
    }

    /// The texts now showing, oldest first.
    #[cfg(test)]
    pub fn texts(&self) -> Vec<&str> {
        self.0.iter().map(|message| message.text.as_str()).collect()
    }

    fn add(&mut self, level: Level, text: &dyn Display) {
        let text = as_sentence(text.to_string());
        self.0.retain(|message| message.text != text && message.level != Level::Notice);
        self.0.push(Message { level, text, since: None });
        self.0.drain(..self.0.len().saturating_sub(MOST_SHOWN));
    }

    /// Only an error takes clicks, for its button: the rest never get in the way of drawing.
    pub fn show(&mut self, ctx: &egui::Context, canvas: egui::Rect) {
        if let Some(text) = ctx.data_mut(|data| data.remove_temp::<String>(posted())) {
            self.warn(text);
        }
        let now = ctx.input(|input| input.time);
        self.0.retain_mut(|message| now - *message.since.get_or_insert(now) < message.level.seconds());
        if self.0.is_empty() {
            return;
        }
        ctx.request_repaint_after(Duration::from_millis(500));
        Area::new(Id::unique("messages"))
            .order(Order::Tooltip)
            .pivot(Align2::CENTER_BOTTOM)
            .fixed_pos(canvas.center_bottom() - egui::vec2(0.0, 12.0))
            .interactable(self.0.iter().any(|message| message.level == Level::Error))
            .show(ctx, |ui| self.0.retain(|message| message.show(ui, (canvas.width() - 120.0).min(560.0))));
    }
}

impl Level {
    fn seconds(self) -> f64 {
        [3.0, 8.0, 30.0][self as usize]
    }
}

impl Message {
    /// Returns whether it stays.
    fn show(&self, ui: &mut egui::Ui, width: f32) -> bool {
        let (icon, color) = match self.level {
            Level::Notice => (icons::CHECK, theme::GOOD),
            Level::Warning => (icons::WARNING, ui.visuals().warn_fg_color),
            Level::Error => (icons::WARNING, ui.visuals().error_fg_color),
        };
        let row = |ui: &mut egui::Ui| {
            icon.paint(ui.painter(), egui::Rect::from_min_size(ui.cursor().min, egui::vec2(18.0, 22.0)), color);
            ui.add_space(26.0);
            let font = egui::TextStyle::Body.resolve(ui.style());
            ui.label(ui.painter().layout(self.text.clone(), font, ui.visuals().text_color(), width));
            self.level != Level::Error || !widgets::icon_button(ui, icons::CLOSE, "Dismiss", false).clicked()
        };
        Frame::popup(ui.style()).inner_margin(8).show(ui, |ui| ui.horizontal(row).inner).inner
    }
}

/// Starts the text with a capital, unless it starts with a file's name.
fn as_sentence(mut text: String) -> String {
    if text.split(' ').next().is_some_and(|word| !word.is_empty() && word.chars().all(|c| c.is_ascii_lowercase())) {
        text[..1].make_ascii_uppercase();
    }
    text
}
