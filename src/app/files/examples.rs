//! The example drawings, which are built in.

use super::when_safe;
use crate::app::editor::Editor;
use crate::base::Result;
use crate::compose::Composition;
use crate::document::Document;
use crate::formats::{Input, Strokes};
use crate::script;

pub(super) type Example = (&'static str, fn() -> Result<Document>);

pub(super) const EXAMPLES: &[Example] = &[
    ("Badge", || script::run(include_str!("../../../assets/badge.txt"))),
    ("Monogram", || script::run(include_str!("../../../assets/monogram.txt"))),
    ("Wickerwork", || script::run(include_str!("../../../assets/wickerwork.txt"))),
    ("Woven knot", || script::run(include_str!("../../../assets/knot.txt"))),
    ("Floor plan", || script::run(include_str!("../../../assets/floor-plan.txt"))),
    ("Cartoon cel", || script::run(include_str!("../../../assets/cartoon-cel.txt"))),
    ("King", || {
        let composition = Composition::parse(include_str!("../../../assets/king.compose"))?;
        Ok(Input::Composition(composition).into_document("King", Strokes::Auto)?.0)
    }),
];

pub fn examples_menu(ui: &mut egui::Ui, editor: &mut Editor) {
    for &(name, build) in EXAMPLES {
        if ui.button(name).clicked() {
            when_safe(editor, move |editor| {
                editor.spawn("Drawing the example", build, move |document, editor| {
                    editor.set_document(document, name.into(), None);
                });
            });
        }
    }
}
