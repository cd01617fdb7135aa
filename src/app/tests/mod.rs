//! The window as a whole: the view, long work, and the layout.

mod arranging;
mod frame_costs;
pub mod harness;
mod layering;
mod monkey;
mod paint;
mod pictures;

use std::sync::mpsc::channel;

use egui::{Event, Key, Modifiers, MouseWheelUnit, Role, TouchPhase};
use egui_kittest::kittest::{NodeT, Queryable};

use crate::app::harness::Driver;
use crate::base::Result;
use crate::geometry::{Point, Rect};

const SMALL_WINDOW: [f32; 2] = [1024.0, 640.0];

#[test]
fn space_pans_without_drawing_and_the_wheel_zooms_at_the_pointer() {
    let mut driver = Driver::with_script("rect 0 0 1000 10");
    let (anchor, before) = (Point::new(50.0, 50.0), driver.editor().view);
    driver.send([Event::Key {
        key: Key::Space,
        physical_key: None,
        pressed: true,
        repeat: false,
        modifiers: Modifiers::NONE,
    }]);
    driver.drag(&[(50.0, 50.0), (80.0, 60.0)]);
    let held = driver.editor().view.screen(anchor);
    assert!(held.distance(before.screen(Point::new(80.0, 60.0))) < 0.01 && !driver.editor().is_modified());

    let (unit, delta, source) = (MouseWheelUnit::Line, egui::vec2(0.0, 3.0), egui::MouseWheelSource::Wheel);
    driver.hold(Modifiers::COMMAND);
    driver.send([Event::MouseWheel { unit, delta, source, phase: TouchPhase::Move, modifiers: Modifiers::COMMAND }]);
    assert!(driver.editor().view.zoom() > 1.2 && driver.editor().view.screen(anchor).distance(held) < 0.01);
    driver.key(Key::Num0);
    assert!(driver.editor().view.visible().contains_rect(Rect::new(0.0, 0.0, 1000.0, 10.0)));
}

#[test]
fn long_work_can_be_cancelled_and_its_bugs_are_only_errors() {
    let mut driver = Driver::new();
    let (_hold, held) = channel::<()>();
    driver.editor().spawn("Pondering", move || Ok(held.recv()), |_, editor| editor.name = "Finished".into());
    driver.harness.run_steps(3);
    assert!(driver.shows("Pondering"));
    driver.press("Cancel");
    assert!(!driver.shows("Pondering") && driver.editor().name == "Untitled");

    driver.editor().spawn("Failing", || -> Result<()> { panic!("a bug") }, |(), _| {});
    driver.settle();
    assert!(driver.shows("A bug in mapsketch"));
}

#[test]
fn the_list_of_keys_has_the_tools_and_the_menus() {
    let mut driver = Driver::new();
    driver.key(Key::F1);
    assert!(driver.shows("Circle and ellipse") && driver.shows("Save as"));
    driver.key(Key::Escape);
    assert!(!driver.shows("Save as"));
}

#[test]
fn no_control_is_cut_off_or_overlaps_another_in_a_small_window() {
    let mut driver = Driver::in_window(SMALL_WINDOW, 2.0);
    driver.editor().set_document(crate::script::run("rect 20 20 50 50\nfill 30 30 red").unwrap(), "Test".into(), None);
    driver.editor().preferences.layers = false;
    let tools = crate::app::tools::Toolbox::default().groups().flatten().map(|tool| tool.id).collect::<Vec<_>>();
    let panels = crate::app::panels::SideBar::default().ids().collect::<Vec<_>>();
    for (&tool, &panel) in tools.iter().zip(panels.iter().cycle()) {
        (driver.editor().tool, driver.editor().panel) = (tool, panel);
        driver.settle();
        // A panel scrolls behind the layers.
        let layers = driver.harness.get_by_label("Unfold the layers").rect();
        let is_clear =
            |node: &egui_kittest::Node<'_>| node.rect().max.x < layers.min.x || node.rect().max.y < layers.min.y;
        assert_tidy(&driver, is_clear, &format!("{tool:?} and {panel:?}"));
    }
}

#[test]
fn every_dialog_fits_a_small_window() {
    let folder = tempfile::tempdir().unwrap();
    let picture = folder.path().join("a.geojson");
    std::fs::write(&picture, r#"{"type": "Polygon", "coordinates": [[[0,0],[9,0],[9,9],[0,0]]]}"#).unwrap();
    let mut driver = Driver::in_window(SMALL_WINDOW, 2.0);
    driver.editor().saved = None;
    let with_dialog =
        ["New", "Open…", "Save as…", "Export…", "Trim overhangs…", "Preferences…", "Keys", "About mapsketch"];
    for label in with_dialog.into_iter().chain(["Import"]) {
        let beneath: Vec<_> = driver.harness.query_all_by(|_| true).map(|node| node.accesskit_node().id()).collect();
        match crate::app::actions::all().find(|action| action.label == label) {
            Some(action) => (action.run)(driver.editor()),
            None => crate::app::dialogs::import_file(driver.editor(), picture.clone()),
        }
        driver.settle();
        if driver.shows("Flatten") {
            driver.press("Flatten");
        }
        driver.settle();
        let dialog = driver.harness.ctx.memory(|memory| memory.area_rect(memory.top_modal_layer()?.id)).expect(label);
        assert!(driver.harness.ctx.content_rect().contains_rect(dialog), "{label} is at {dialog:?}");
        // A file list scrolls beneath its frame.
        if !driver.shows("Folder above") {
            assert_tidy(&driver, |node| !beneath.contains(&node.accesskit_node().id()), label);
        }
        driver.editor().dialogs.clear();
        driver.settle();
    }
}

#[test]
fn whatever_a_menu_opens_stays_within_the_window_at_200_percent() {
    // In points: the small window, then a full-HD screen and the first window with controls of twice the size.
    for size in [SMALL_WINDOW, [960.0, 540.0], [640.0, 400.0]] {
        let mut driver = Driver::in_window(size, 2.0);
        let mut dialogs = 0;
        for action in crate::app::actions::all().filter(|action| action.label.ends_with('…') || action.label == "Keys")
        {
            let drawing = crate::script::run("rect 20 20 50 50\nfill 30 30 red\nline 10 40 80 40").unwrap();
            driver.editor().set_document(drawing, "Test".into(), None);
            driver.editor().select_all();
            if (action.enabled)(driver.editor()) {
                (action.run)(driver.editor());
            }
            driver.settle();
            driver.harness.run_steps(6);
            let ctx = driver.harness.ctx.clone();
            if let Some(dialog) = ctx.memory(|memory| memory.area_rect(memory.top_modal_layer()?.id)) {
                assert!(ctx.content_rect().contains_rect(dialog), "{} is at {dialog:?} in {size:?}", action.label);
                dialogs += 1;
            }
            driver.editor().dialogs.clear();
            driver.settle();
        }
        assert!(dialogs >= 10, "{dialogs}");
    }
}

/// Asserts that none of some controls is cut off or overlaps another.
fn assert_tidy(driver: &Driver, counts: impl Fn(&egui_kittest::Node<'_>) -> bool, scene: &str) {
    let roles = [Role::Button, Role::CheckBox, Role::SpinButton, Role::Slider, Role::ComboBox, Role::TextInput];
    let controls = driver.harness.query_all_by(|node| roles.contains(&node.role())).filter(counts);
    let places: Vec<_> = controls.map(|node| (node.rect().shrink(0.6), node.accesskit_node().label())).collect();
    // A panel scrolls beneath the status line.
    let showing = places.iter().filter(|(place, _)| place.max.y < SMALL_WINDOW[1] - 30.0).collect::<Vec<_>>();
    assert!(!showing.is_empty(), "no controls with {scene}");
    for (index, (place, name)) in showing.iter().enumerate() {
        assert!(place.min.x >= 0.0 && place.max.x <= SMALL_WINDOW[0], "{name:?} is cut off with {scene}");
        let overlapped = showing[..index].iter().find(|(other, _)| other.intersects(*place));
        assert_eq!(overlapped, None, "{name:?} with {scene}");
    }
}

#[test]
fn on_macos_the_keys_are_cmd_and_option() {
    let mut driver = Driver::new();
    driver.harness.ctx.set_os(egui::os::OperatingSystem::Mac);
    for tool in crate::app::tools::Toolbox::default().groups().flatten() {
        driver.key(tool.key);
        assert!(!driver.shows("Ctrl") && !driver.shows("Alt"), "{}", tool.name);
    }
    driver.key(Key::F1);
    assert!(driver.shows("Cmd+wheel") && driver.shows("Option") && !driver.shows("Ctrl"));
    driver.key(Key::Escape);
    driver.shortcut(Modifiers::MAC_CMD | Modifiers::COMMAND, Key::Comma);
    assert!(driver.shows("Theme"));
}

#[test]
fn the_window_has_the_icon_and_the_name_that_the_desktop_entry_gives() {
    let (viewport, entry) = (crate::app::viewport(), include_str!("../../../assets/mapsketch.desktop"));
    let (icon, id) = (viewport.icon.unwrap(), viewport.app_id.unwrap());
    assert!(icon.width >= 64 && icon.width == icon.height);
    for line in [format!("Icon={id}"), format!("StartupWMClass={id}"), format!("Exec={} %f", env!("CARGO_PKG_NAME"))] {
        assert!(entry.lines().any(|own| own == line), "{line}");
    }
    assert!(
        entry.contains("application/x-mapsketch;")
            && include_str!("../../../assets/mapsketch.xml").contains("*.mapsketch")
    );
}

#[test]
fn a_button_that_comes_up_during_long_work_does_not_stick() {
    let mut driver = Driver::new();
    driver.key(Key::I);
    driver.button((50.0, 50.0), true);
    let (hold, held) = channel::<()>();
    driver.editor().hand_over("Pondering", move |_| Ok(held.recv()), |_, _| {});
    let (pos, button) = (driver.editor().view.screen(Point::new(50.0, 50.0)), egui::PointerButton::Primary);
    let release = Event::PointerButton { pos, button, pressed: false, modifiers: Modifiers::NONE };
    driver.harness.input_mut().events.push(release);
    driver.harness.run_steps(3);
    drop(hold);
    driver.settle();
    driver.key(Key::R);
    driver.drag(&[(20.0, 60.0), (70.0, 90.0)]);
    assert_eq!(driver.info().faces, 1);
}

#[test]
fn a_field_keeps_its_exact_value_unless_another_is_typed() {
    let mut driver = Driver::new();
    driver.editor().preferences.unit = crate::app::widgets::Unit::INCHES;
    driver.settle();
    driver.harness.get_all_by_label("Ink width").last().unwrap().focus();
    driver.settle();
    driver.key(Key::Enter);
    assert_eq!(driver.editor().preferences.ink.pen.width, 0.5);
    driver.enter("Ink width", "1,5");
    assert!(driver.shows("`1,5` is not a length: write a decimal point"));
    assert_eq!(driver.editor().preferences.ink.pen.width, 0.5);
    driver.enter("Ink width", "2");
    assert_eq!(driver.editor().preferences.ink.pen.width, 50.8);
}

#[test]
fn a_cancelled_drag_keeps_the_redo_stack() {
    // A move, a move of a face, a node and a fill.
    for (tool, from) in [(Key::V, (40.0, 50.0)), (Key::V, (30.0, 40.0)), (Key::A, (20.0, 20.0)), (Key::K, (30.0, 40.0))]
    {
        let mut driver = Driver::with_script("rect 20 20 100 40\nline 40 10 40 70\nfill 30 30 red\ncircle 160 90 9");
        let whole = driver.info();
        driver.shortcut(Modifiers::COMMAND, Key::Z);
        let undone = driver.info();
        driver.key(tool);
        driver.button(from, true);
        driver.hover((90.0, 45.0));
        assert_ne!(driver.info(), undone, "{tool:?}");
        driver.key(Key::Escape);
        driver.button((90.0, 45.0), false);
        assert_eq!(driver.info(), undone, "{tool:?}");
        driver.shortcut(Modifiers::COMMAND, Key::Y);
        assert_eq!(driver.info(), whole, "{tool:?}");
    }
}

#[test]
fn the_drawing_stays_in_sight_and_safe_from_commands_while_a_job_has_it() {
    let mut driver = Driver::with_script("rect 20 20 100 40");
    let (hold, held) = channel::<()>();
    driver.editor().hand_over("Pondering", move |_| Ok(held.recv()), |_, _| {});
    driver.harness.run_steps(3);
    assert!(driver.editor().document.is_away() && driver.info().faces == 1);
    assert_eq!(driver.editor().apply(crate::document::Command::Clean { at: None }), None);
    drop(hold);
    driver.settle();
    assert!(driver.editor().document.can_undo());
}
