use super::*;
use crate::document::{Document, Info};
use crate::formats::native;
use crate::script::run;

const RING: &str = "circle 0 0 30\ntext-along 0 30 10 HHH";

fn text(document: &Document) -> &Text {
    document.layer().header.texts.iter().next().unwrap().1
}

fn assert_near(found: Rect, expected: Rect) {
    let apart = found.origin().distance(expected.origin()) + (found.size() - expected.size()).to_vec2().length();
    assert!(apart < 1e-3, "{found:?} is not {expected:?}");
}

#[test]
fn a_text_follows_its_curve_and_undo_brings_both_back() {
    let before = text(&run(RING).unwrap()).bounds();
    let mut document = run(&format!("{RING}\nmove 30 0 5 7")).unwrap();
    assert_near(text(&document).bounds(), before + crate::geometry::Vec2::new(5.0, 7.0));
    document.undo();
    assert_eq!(text(&document).bounds(), before);
}

#[test]
fn a_text_is_scaled_with_its_layer_and_follows_its_curve_after_a_merge() {
    let before = text(&run(RING).unwrap()).bounds();
    let document =
        run(&format!("line 90 0 99 0\nlayer Top\n{RING}\ntransform 2 0 0 2 0 0\nmerge-down\nmove 60 0 0 1")).unwrap();
    assert_near(text(&document).bounds(), before.scale_from_origin(2.0) + crate::geometry::Vec2::new(0.0, 1.0));
    assert_eq!(text(&document).wording().style.size, 20.0);
}

#[test]
fn converting_to_faces_changes_no_measure() {
    let [live, faces] = ["", "text-to-faces 0 0"].map(|last| run(&format!("text 0 0 10 Bold 8\n{last}")).unwrap());
    let [before, after] = [&live, &faces].map(|document| Info::of(document).unwrap());
    assert!(faces.layer().header.texts.is_empty() && faces.layer().map.ink_runs().is_empty());
    assert!(before.faces == after.faces && (before.area / after.area - 1.0).abs() < 1e-4);
}

#[test]
fn a_text_keeps_its_letters_where_its_font_is_missing() {
    let document = run(&format!("font serif\n{RING}")).unwrap();
    let saved = String::from_utf8(native::write(&document)).unwrap();
    let opened = native::read(&saved.replace("\"serif\"", "\"No Such Family\"")).unwrap();
    assert_near(text(&opened).bounds(), text(&document).bounds());
    assert!(text(&opened).wording().curve.is_some());
    let spaced = |document| text(document).changed(|wording| wording.style.tracking = 0.2).unwrap().bounds();
    assert_near(spaced(&opened), spaced(&document));
}

#[test]
fn a_changed_text_damages_where_it_was_and_where_it_is() {
    let mut document = run("text 0 0 10 A").unwrap();
    document.take_damage();
    let (id, before) = document.layer().header.texts.iter().map(|(id, text)| (id, text.bounds())).next().unwrap();
    let transform = Affine::translate((50.0, 0.0));
    document.apply(TextCommand::Transform { texts: [id].into(), curves: [].into(), transform }.into()).unwrap();
    let damage: Vec<Rect> = document.take_damage().into_iter().map(|(_, area)| area).collect();
    assert_eq!(damage, [before, text(&document).bounds()]);
}

/// It has every key for text, gradients, opacity and swatches.
#[test]
fn the_frozen_file_of_version_2_opens_and_saves_again() {
    let frozen = include_str!("../../../tests/files/version-2-text.mapsketch");
    let document = native::read(frozen).unwrap();
    let header = &document.layer().header;
    let words: Vec<&str> = header.texts.iter().map(|(_, text)| text.wording().words.as_str()).collect();
    assert_eq!((words, header.opacity, document.settings().swatches.len()), (vec!["fi אב\nA", "Hi"], 0.5, 2));
    assert_eq!(String::from_utf8(native::write(&document)).unwrap(), frozen);
}
