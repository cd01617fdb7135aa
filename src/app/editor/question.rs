//! A few words, and a button for each answer.

use egui::Ui;

use super::Editor;
use super::dialog::{Dialog, Flow, entered};
use crate::app::widgets;

type Answered = Box<dyn FnOnce(&str, &mut Editor)>;

pub struct Question {
    title: &'static str,
    text: String,
    answers: &'static [&'static str],
    answered: Option<Answered>,
}

impl Question {
    /// Enter gives the first answer, and Esc none.
    pub fn new(
        title: &'static str,
        text: String,
        answers: &'static [&'static str],
        answered: impl FnOnce(&str, &mut Editor) + 'static,
    ) -> Self {
        Self { title, text, answers, answered: Some(Box::new(answered)) }
    }

    /// Says what the program is.
    pub fn about(editor: &mut Editor) {
        let text = concat!(
            env!("CARGO_PKG_DESCRIPTION"),
            ".\n\nVersion ",
            env!("CARGO_PKG_VERSION"),
            ", under ",
            env!("CARGO_PKG_LICENSE"),
            "."
        );
        editor.open_dialog(Self::new("mapsketch", text.into(), &["Close"], |_, _| {}));
    }
}

impl Dialog for Question {
    fn title(&self) -> String {
        self.title.into()
    }

    fn ui(&mut self, ui: &mut Ui, editor: &mut Editor) -> Flow {
        ui.set_width(360.0);
        ui.label(&self.text);
        let answer = widgets::button_row(ui, |ui| {
            let mut given = entered(ui).then_some(self.answers[0]);
            for (index, &answer) in self.answers.iter().enumerate() {
                if (if index == 0 { widgets::primary_button(ui, answer) } else { ui.button(answer) }).clicked() {
                    given = Some(answer);
                }
            }
            given
        });
        let Some(answer) = answer else { return Flow::Stay };
        if let Some(answered) = self.answered.take() {
            answered(answer, editor);
        }
        Flow::Close
    }
}
