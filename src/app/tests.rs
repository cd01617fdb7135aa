//! The window as a whole: the view, long work, and the layout.

use std::sync::mpsc::channel;

use egui::{Event, Key, Modifiers, MouseWheelUnit, Role, TouchPhase};
use egui_kittest::kittest::{NodeT, Queryable};

use super::harness::Driver;
use crate::base::Result;
use crate::geometry::{Point, Rect};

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
    let mut driver = Driver::in_window([1024.0, 640.0], 2.0);
    driver.editor().document = crate::script::run("rect 20 20 50 50\nfill 30 30 red").unwrap();
    let tools = super::tools::Toolbox::new(Key::N).groups().flatten().map(|tool| tool.key).collect::<Vec<_>>();
    let panels = super::panels::SideBar::default().titles().collect::<Vec<_>>();
    for (&tool, &panel) in tools.iter().zip(panels.iter().cycle()) {
        (driver.editor().tool, driver.editor().panel) = (tool, panel);
        driver.settle();
        let roles = [Role::Button, Role::CheckBox, Role::SpinButton, Role::Slider, Role::ComboBox, Role::TextInput];
        let controls = driver.harness.query_all_by(|node| roles.contains(&node.role()));
        let places: Vec<_> = controls.map(|node| (node.rect().shrink(0.6), node.accesskit_node().label())).collect();
        // A panel scrolls beneath the status line.
        let showing = places.iter().filter(|(place, _)| place.max.y < 610.0).collect::<Vec<_>>();
        for (index, (place, name)) in showing.iter().enumerate() {
            assert!(place.min.x >= 0.0 && place.max.x <= 1024.0, "{name:?} is cut off with {tool:?} and {panel}");
            let overlapped = showing[..index].iter().find(|(other, _)| other.intersects(*place));
            assert_eq!(overlapped, None, "{name:?} with {tool:?} and {panel}");
        }
    }
}
