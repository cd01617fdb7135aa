//! Random input to the whole editor, with shortcuts and controls used in the middle of gestures.

use egui::{Event, Key, Modifiers, PointerButton, Role};
use egui_kittest::kittest::{NodeT, Queryable};
use fastrand::Rng;

use crate::app::harness::Driver;
use crate::app::tools::Toolbox;
use crate::base::seeds::try_seeds;
use crate::formats::native;

const START: &str = "rect 20 20 100 60\nline 60 10 60 90\nfill 30 30 red\nfill 80 30 blue\n\
    layer top\ncircle 100 80 20\nbezier 20 100 60 0 100 140 140 40\nfill 100 90 lime";
/// These reach beyond the editor, end it, or take long.
const AVOIDED: [&str; 5] = ["Paste", "Quit", "Examples", "Search for a disagreement", "Font"];

fn act(driver: &mut Driver, random: &mut Rng) {
    let mut place = || (f64::from(random.u8(1..8)) * 20.0, f64::from(random.u8(1..6)) * 20.0);
    let [a, b, c] = [place(), place(), place()];
    let keys = [Key::Escape, Key::Enter, Key::Delete, Key::Backspace, Key::ArrowUp, Key::ArrowLeft];
    match random.u8(..32) {
        0..3 => driver.key(random.choice(Vec::from_iter(Toolbox::default().groups().flatten())).unwrap().key),
        3..5 => driver.key(random.choice([Key::V, Key::A]).unwrap()),
        5..9 => driver.drag(&[a, b, c]),
        9..12 => driver.click(a),
        12 => driver.double_click(a),
        13..15 => {
            driver.button(a, true);
            driver.hover(b);
        }
        15 => driver.button(c, false),
        16..18 => driver.key(random.choice(keys).unwrap()),
        18..22 => driver
            .shortcut(Modifiers::COMMAND, random.choice([Key::Z, Key::Z, Key::Y, Key::A, Key::D, Key::Num0]).unwrap()),
        22 => {
            let copied = driver.editor().clipping.as_ref().map(|clipping| Event::Paste(clipping.svg.clone()));
            driver.send([random.choice([Event::Cut, copied.unwrap_or(Event::Copy)]).unwrap()]);
        }
        23 => driver.hold(random.choice([Modifiers::NONE, Modifiers::NONE, Modifiers::SHIFT, Modifiers::ALT]).unwrap()),
        24 => driver.type_text("12"),
        25..27 => {
            let layer = random.usize(..driver.editor().document.layers().len());
            let name = driver.editor().document.layers()[layer].header.name.clone();
            use_control(driver, random, |_, label| label == name);
        }
        27 => use_control(driver, random, |role, _| role == Role::SpinButton),
        _ => use_control(driver, random, |_, label| !label.starts_with('#') && !AVOIDED.contains(&label)),
    }
}

/// Clicks one of some controls, or starts to drag it if it is a number.
fn use_control(driver: &mut Driver, random: &mut Rng, wanted: impl Fn(Role, &str) -> bool) {
    let roles = [Role::Button, Role::CheckBox, Role::SpinButton, Role::ComboBox];
    let controls = driver.harness.query_all_by(|node| roles.contains(&node.role()));
    let controls = controls
        .filter(|node| wanted(node.accesskit_node().role(), &node.accesskit_node().label().unwrap_or_default()));
    let places: Vec<_> = controls.map(|node| (node.rect().center(), node.accesskit_node().role())).collect();
    let Some((pos, role)) = random.choice(places) else { return };
    let button =
        |pressed| Event::PointerButton { pos, button: PointerButton::Primary, pressed, modifiers: Modifiers::NONE };
    driver.send([button(false), Event::PointerMoved(pos)]);
    driver.send([button(true)]);
    driver.send([if role == Role::SpinButton {
        Event::PointerMoved(pos + egui::vec2(15.0, 0.0))
    } else {
        button(false)
    }]);
}

fn play(seed: u64, random: &mut Rng) {
    let mut driver = Driver::with_script(START);
    for step in 0..120 {
        act(&mut driver, random);
        if driver.shows("Folder above") {
            driver.editor().dialogs.clear();
        }
        let editor = driver.editor();
        assert!(!editor.messages.texts().iter().any(|text| text.contains("bug")), "seed {seed}, step {step}");
        // Stale ids would panic here.
        crate::app::editor::selection::Figure::of(editor.map(), &editor.selection);
    }
    let document = &driver.editor().document;
    document.layers().iter().for_each(|layer| layer.map.validate().unwrap());
    native::read(std::str::from_utf8(&native::write(document)).unwrap()).unwrap();
}

#[test]
fn no_input_meets_a_bug_or_harms_the_drawing() {
    try_seeds(0..3, play);
}
