use egui::{Key, Modifiers};

use crate::app::harness::Driver;
use crate::document::Text;

fn typing(words: &str) -> Driver {
    let mut driver = Driver::new();
    driver.key(Key::T);
    driver.click((40.0, 60.0));
    driver.type_text(words);
    driver
}

fn only_text(driver: &mut Driver) -> Text {
    let texts: Vec<Text> = driver.editor().document.layer().header.texts.iter().map(|(_, text)| text.clone()).collect();
    assert_eq!(texts.len(), 1);
    texts[0].clone()
}

#[test]
fn what_shows_while_typing_is_what_is_made_in_one_step() {
    let mut driver = typing("O Ix");
    // Neither is a shortcut while typing.
    driver.key(Key::E);
    driver.key(Key::Backspace);
    let shown = only_text(&mut driver);
    driver.key(Key::Enter);
    assert_eq!((shown.wording().words.as_str(), &only_text(&mut driver)), ("O I", &shown));
    driver.shortcut(Modifiers::COMMAND, Key::Z);
    assert!(!driver.editor().is_modified());
}

#[test]
fn the_size_and_a_second_line_shape_the_text() {
    let mut driver = typing("H");
    driver.shortcut(Modifiers::SHIFT, Key::Enter);
    driver.type_text("H");
    driver.enter("Text size", "20");
    driver.key(Key::Enter);
    let [_, bottom, _, top] = driver.info().bounds.unwrap();
    assert!((bottom - 36.0).abs() < 0.1 && (top - 74.6).abs() < 0.1, "{bottom} to {top}");
}

#[test]
fn the_caret_moves_and_text_is_pasted_or_composed_at_it() {
    let mut driver = typing("éx");
    driver.send([egui::Event::Paste("b\r\ncd".into())]);
    [Key::ArrowLeft, Key::ArrowUp, Key::Delete, Key::End].into_iter().for_each(|key| driver.key(key));
    driver.send([egui::Event::Ime(egui::ImeEvent::Commit("ö".into()))]);
    [Key::Home, Key::ArrowDown, Key::ArrowRight, Key::Backspace].into_iter().for_each(|key| driver.key(key));
    assert_eq!(only_text(&mut driver).wording().words, "ébö\nd");
}

#[test]
fn escape_and_an_empty_text_leave_no_trace() {
    let mut driver = typing("gone");
    driver.key(Key::Escape);
    driver.click((40.0, 30.0));
    driver.key(Key::Enter);
    assert!(!driver.editor().document.can_undo());
}

#[test]
fn a_double_click_edits_a_text_and_a_drag_moves_it() {
    let mut driver = Driver::with_script("text 40 60 20 HELLO");
    driver.editor().preferences.snaps.enabled = false;
    driver.key(Key::V);
    driver.double_click((45.0, 66.0));
    driver.type_text("Bye");
    driver.key(Key::Enter);
    driver.key(Key::V);
    driver.drag(&[(55.0, 66.0), (75.0, 96.0)]);
    let text = only_text(&mut driver);
    assert!(text.wording().words == "Bye" && text.wording().baseline.anchor().distance((60.0, 90.0).into()) < 0.01);
}

#[test]
fn words_go_round_a_ring_change_sides_and_are_scaled_with_it() {
    let mut driver = Driver::with_script("circle 100 80 40");
    driver.key(Key::T);
    driver.click((101.0, 120.0));
    driver.type_text("HH");
    driver.key(Key::Enter);
    let outside = only_text(&mut driver).bounds();
    assert!((outside.center().x - 100.0).abs() < 0.01 && outside.y1 > 127.0, "{outside:?}");
    driver.press("Other side");
    assert!(only_text(&mut driver).bounds().y1 < 120.1);
    driver.shortcut(Modifiers::COMMAND, Key::A);
    driver.editor().transform_selection(crate::geometry::Affine::scale(0.5));
    let small = only_text(&mut driver);
    assert!(small.wording().style.size == 5.0 && (small.bounds().center().x - 50.0).abs() < 0.01);
}

#[test]
fn the_font_list_is_searched() {
    let mut driver = typing("H");
    driver.press("Font");
    driver.type_text("dejavu sans cond");
    driver.press("DejaVu Sans Condensed");
    assert_eq!(only_text(&mut driver).wording().style.family.as_deref(), Some("DejaVu Sans Condensed"));
}
