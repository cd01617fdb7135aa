//! The comparison view's side bar.

use egui::{Button, ComboBox, RichText, Ui};

use super::study::Question;
use super::{Case, ComparisonView, faults};
use crate::app::editor::Editor;
use crate::app::files::{FileRequest, Filter, READABLE, file_name, tell};
use crate::app::widgets::{pen, row, section};
use crate::base::Result;
use crate::geometry::DEFAULT_TOLERANCE;
use crate::picture::{Color, Picture};
use crate::region::Region;
use crate::stroke::gallery::EXHIBITS;
use crate::stroke::{Reference, Strategy, Stroke, Verdict, display_list, search};
use crate::{formats, script};

const SCRIPTS: &[Filter] = &[("Script", &["txt"])];
const SHAPES: &[Filter] = &[("SVG", &["svg"]), ("GeoJSON", &["geojson"]), ("DXF", &["dxf"])];

/// How many random cases one search tries.
const TRIES: usize = 300;

const STRATEGIES: [(Strategy, &str); 3] = [
    (Strategy::Linear, "Linear selection"),
    (Strategy::Divide, "Divide and conquer"),
    (Strategy::Partition, "Page partition"),
];

impl ComparisonView {
    pub(super) fn controls(&mut self, ui: &mut Ui, editor: &mut Editor) {
        section(ui, "Case");
        self.gallery(ui, editor);
        ui.label(RichText::new(&self.remark).weak());
        let search = ui.button("Search for a disagreement");
        if search
            .on_hover_text("Try random polylines with this join and cap, and shrink the first that differs")
            .clicked()
        {
            self.search(editor);
        }
        ui.horizontal(|ui| {
            if ui.button("Load case…").clicked() {
                self.load(editor);
            }
            if ui.button("Save case…").on_hover_text("As a script").clicked() {
                self.save(editor);
            }
            if ui.button("EPS…").on_hover_text("PostScript's own stroke beside our outline").clicked() {
                self.export(editor);
            }
        });

        section(ui, "Pen");
        pen::controls(ui, &mut self.question.stroke.pen, editor.preferences.unit);

        section(ui, "Sides");
        row(ui, "Outline", |ui| self.outline_menu(ui, editor));
        row(ui, "Reference", |ui| {
            let strokes = std::slice::from_ref(&self.question.stroke);
            let used = self.question.against.able_to_draw(strokes);
            for (reference, label) in [(Reference::Lyon, "lyon"), (Reference::Definition, "Definition")] {
                let button = ui.add_enabled(
                    reference.able_to_draw(strokes) == reference,
                    Button::selectable(used == reference, label),
                );
                if button.on_disabled_hover_text("lyon has no triangular join or cap").clicked() {
                    self.question.against = reference;
                }
            }
        });

        section(ui, "Show");
        egui::Grid::new("toggles").min_col_width(120.0).spacing([6.0, 2.0]).show(ui, |ui| {
            for (i, (label, on)) in self.shown.toggles().into_iter().enumerate() {
                ui.checkbox(on, label);
                if i % 2 == 1 {
                    ui.end_row();
                }
            }
        });
        let save = ui.button("Save trapezoids…");
        if save.on_hover_text("The outline as a printer's display list, each trapezoid a shape").clicked() {
            self.save_trapezoids(editor);
        }

        section(ui, "Differences");
        if let Some(answer) = self.answer.latest() {
            faults::list(ui, editor, &answer.comparison.faults, &mut self.chosen_fault);
        }
    }

    fn gallery(&mut self, ui: &mut Ui, editor: &Editor) {
        let menu = ComboBox::from_id_salt("gallery")
            .selected_text(&self.name)
            .width(ui.available_width())
            .height(600.0)
            .truncate();
        let menu = menu.show_ui(ui, |ui| {
            ui.spacing_mut().item_spacing.y = 1.0;
            if ui.add_enabled(!editor.selection.is_empty(), Button::selectable(false, "Selected curves")).clicked() {
                self.next.set(Case::of_selection(editor));
            }
            if ui.selectable_label(false, "Blank").clicked() {
                let stroke = Stroke { paths: Vec::new(), pen: self.question.stroke.pen.clone() };
                self.next.set(Some(Case { name: "Scratch".into(), remark: "Click to place vertices.".into(), stroke }));
            }
            ui.separator();
            for exhibit in EXHIBITS {
                if ui.selectable_label(self.name == exhibit.name, exhibit.name).on_hover_text(exhibit.point).clicked() {
                    self.next.set(Some(Case::of_exhibit(exhibit)));
                }
            }
        });
        menu.response.accessible_name("Gallery");
    }

    fn outline_menu(&mut self, ui: &mut Ui, editor: &mut Editor) {
        let ours = self.question.stand_in.is_none().then_some(self.question.strategy);
        let current = STRATEGIES.iter().find(|(strategy, _)| Some(*strategy) == ours).map_or("From a file", |s| s.1);
        let menu = ComboBox::from_id_salt("strategy").selected_text(current).width(160.0).show_ui(ui, |ui| {
            for (strategy, name) in STRATEGIES {
                if ui.selectable_label(ours == Some(strategy), name).clicked() {
                    (self.question.strategy, self.question.stand_in) = (strategy, None);
                }
            }
            let other = ui.selectable_label(ours.is_none(), "From a file…");
            if other.on_hover_text("Judge the outline that another program made of this stroke").clicked() {
                let inbox = self.next_stand_in.clone();
                editor.choose_file(FileRequest::open("Judge an outline", &[READABLE]), |file, editor| {
                    let read =
                        move || Region::painted(&formats::read_operand(&file, &Default::default())?.into_fills());
                    editor.spawn("Reading the outline", read, move |region, _| inbox.set(Some(region)));
                });
            }
        });
        menu.response.accessible_name("Outline method");
    }

    fn search(&self, editor: &mut Editor) {
        let (Question { against, strategy, .. }, pen) = (self.question.clone(), self.question.stroke.pen.clone());
        let differs = move |stroke: &Stroke| {
            Ok(Question { stroke: stroke.clone(), against, strategy, stand_in: None }.compare()?.verdict
                != Verdict::Agree)
        };
        let (seed, next) = (fastrand::u64(..), self.next.clone());
        editor.spawn(
            "Searching for a disagreement",
            move || search::find(seed, TRIES, &pen, differs),
            move |found, editor| {
                let remark = "No vertex can go without the two sides agreeing.".into();
                match found {
                    Some(stroke) => next.set(Some(Case { name: "Found by search".into(), remark, stroke })),
                    None => editor.messages.notice(format!("The two sides agreed on {TRIES} random cases")),
                }
            },
        );
    }

    fn load(&self, editor: &mut Editor) {
        let next = self.next.clone();
        editor.choose_file(FileRequest::open("Load a case", SCRIPTS), move |file, editor| {
            let parse = |bytes: Vec<u8>| {
                script::case::read(&formats::decode_text(&bytes)).map_err(|error| error.at(file.display()))
            };
            let Some(strokes) = editor.report(formats::read_bytes(&file).and_then(parse)) else { return };
            let remark = if strokes.len() > 1 { "The script has several pens; the first draws all." } else { "" };
            let pen = strokes[0].pen.clone();
            let stroke = Stroke { paths: strokes.into_iter().flat_map(|stroke| stroke.paths).collect(), pen };
            next.set(Some(Case { name: file_name(&file).to_string(), remark: remark.into(), stroke }));
        });
    }

    fn save(&self, editor: &mut Editor) {
        let script = script::case::write(&self.question.stroke);
        write_file(editor, FileRequest::save("Save the case", SCRIPTS, "case"), move || Ok(script));
    }

    fn save_trapezoids(&self, editor: &mut Editor) {
        let question = self.question.clone();
        editor.choose_file(FileRequest::save("Save the trapezoids", SHAPES, "trapezoids"), move |file, editor| {
            let done = format!("Wrote {}", file_name(&file));
            let write = move || {
                let outline = question.outline(DEFAULT_TOLERANCE)?.into_coverage(Color::BLACK);
                let picture = Picture::of_regions(None, [("Trapezoids", display_list(&outline, DEFAULT_TOLERANCE)?)]);
                formats::write_picture(&file, &picture, &formats::WriteOptions::default())
            };
            editor.spawn("Writing the trapezoids", write, |notes, editor| {
                editor.messages.notice(done);
                tell(editor, &notes);
            });
        });
    }

    fn export(&self, editor: &mut Editor) {
        let (strokes, strategy) = ([self.question.stroke.clone()], self.question.strategy);
        let proof = move || Ok(formats::stroke_proof(&strokes, &strategy.outline(&strokes, DEFAULT_TOLERANCE / 10.0)?));
        write_file(editor, FileRequest::save("Export the case", &[("EPS", &["eps"])], "case"), proof);
    }
}

fn write_file(editor: &mut Editor, request: FileRequest, text: impl FnOnce() -> Result<String> + Send + 'static) {
    editor.choose_file(request, |file, editor| {
        let done = format!("Wrote {}", file_name(&file));
        let write = move || formats::write_atomically(&file, text()?.as_bytes());
        editor.spawn("Writing the case", write, |(), editor| editor.messages.notice(done));
    });
}
