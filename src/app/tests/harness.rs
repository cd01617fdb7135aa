//! Drives the whole editor in tests, with no window and no GPU. Places are in the drawing's millimetres.

use std::path::PathBuf;
use std::time::{Duration, Instant};

use egui::{Event, Key, Modifiers, PointerButton};
use egui_kittest::kittest::{NodeT, Queryable};
use egui_kittest::{Harness, HarnessBuilder};

use crate::app::editor::Editor;
use crate::app::shell::Shell;
use crate::document::Info;

pub struct Driver {
    pub harness: Harness<'static, Shell>,
    modifiers: Modifiers,
}

impl Driver {
    /// An empty drawing in a window of 1280 by 800, which shows about 0 to 220 by 0 to 160.
    pub fn new() -> Self {
        Self::start(None, None)
    }

    /// With a folder for settings and recovery, and a file as on the command line.
    pub fn start(home: Option<PathBuf>, file: Option<PathBuf>) -> Self {
        Self::build(Harness::builder().with_size([1280.0, 800.0]), home, file)
    }

    /// An empty drawing in a window of so many points, on a screen with so many pixels to the point.
    pub fn in_window(size: [f32; 2], scale: f32) -> Self {
        Self::build(Harness::builder().with_size(size).with_pixels_per_point(scale), None, None)
    }

    pub fn build(window: HarnessBuilder<Shell>, home: Option<PathBuf>, file: Option<PathBuf>) -> Self {
        let harness = window.build_eframe(|creation| Shell::new(&creation.egui_ctx, home, file));
        let mut driver = Self { harness, modifiers: Modifiers::NONE };
        driver.editor().preferences.system_dialogs = false;
        driver.settle();
        driver
    }

    /// On the drawing that a script makes, with the view of an empty one.
    pub fn with_script(script: &str) -> Self {
        let mut driver = Self::new();
        driver.editor().set_document(crate::script::run(script).unwrap(), "Test".into(), None);
        driver.editor().view.fit(None);
        driver.settle();
        driver
    }

    pub fn editor(&mut self) -> &mut Editor {
        &mut self.harness.state_mut().editor
    }

    pub fn info(&mut self) -> Info {
        Info::of(&self.editor().document).unwrap()
    }

    /// Asserts the area of each colour in the drawing, and that there is no other.
    #[track_caller]
    pub fn assert_paint(&mut self, expected: &[(&str, f64)]) {
        self.editor().document.assert_paint(expected);
    }

    /// Runs frames until the queued events are taken and no job is left.
    pub fn settle(&mut self) {
        self.harness.run_steps(3);
        self.wait_until(|driver| driver.editor().jobs.is_empty());
    }

    /// Runs frames until something holds, as after work on another thread.
    pub fn wait_until(&mut self, mut holds: impl FnMut(&mut Self) -> bool) {
        let started = Instant::now();
        while !holds(self) {
            assert!(started.elapsed() < Duration::from_secs(120), "it never came to hold");
            std::thread::sleep(Duration::from_millis(10));
            self.harness.run_steps(2);
        }
    }

    /// Holds modifiers down for all that follows.
    pub fn hold(&mut self, modifiers: Modifiers) {
        self.modifiers = modifiers;
        self.send([Event::ModifiersChanged(modifiers)]);
    }

    pub fn key(&mut self, key: Key) {
        self.shortcut(self.modifiers, key);
    }

    pub fn shortcut(&mut self, modifiers: Modifiers, key: Key) {
        self.send([true, false].map(|pressed| Event::Key {
            key,
            physical_key: None,
            pressed,
            repeat: false,
            modifiers,
        }));
    }

    pub fn type_text(&mut self, text: &str) {
        self.send([Event::Text(text.into())]);
    }

    pub fn hover(&mut self, at: (f64, f64)) {
        let event = self.moved(at);
        self.send([event]);
    }

    /// Puts the button down, or lets it up.
    pub fn button(&mut self, at: (f64, f64), pressed: bool) {
        let events = [self.moved(at), self.pressed(at, pressed)];
        self.send(events);
    }

    pub fn click(&mut self, at: (f64, f64)) {
        self.drag(&[at]);
    }

    pub fn double_click(&mut self, at: (f64, f64)) {
        self.hover(at);
        let events = [true, false, true, false].map(|pressed| self.pressed(at, pressed));
        self.send(events);
    }

    /// A drag through some points, all within one frame.
    pub fn drag(&mut self, points: &[(f64, f64)]) {
        self.hover(points[0]);
        let mut events = vec![self.pressed(points[0], true)];
        events.extend(points[1..].iter().map(|&at| self.moved(at)));
        events.push(self.pressed(points[points.len() - 1], false));
        self.send(events);
    }

    /// Clicks the control with this name; the last one, if there are several.
    pub fn press(&mut self, label: &str) {
        let control = self.harness.get_all_by_label(label).last().expect("a control with the name");
        // A panel may have scrolled it behind the layers.
        if control.rect().max.y > 0.6 * self.harness.ctx.content_rect().height() {
            control.scroll_to_me();
            self.harness.run_steps(10);
        }
        self.harness.get_all_by_label(label).last().expect("a control with the name").click();
        self.settle();
    }

    /// Clicks a control once work on another thread has enabled it.
    pub fn press_when_enabled(&mut self, label: &str) {
        self.wait_until(|driver| !driver.harness.get_by_label(label).accesskit_node().is_disabled());
        self.press(label);
    }

    /// Types into the field with this name, in place of what it holds, and presses Enter.
    pub fn enter(&mut self, label: &str, text: &str) {
        self.harness.get_all_by_label(label).last().expect("a field with the name").focus();
        self.settle();
        self.shortcut(Modifiers::COMMAND, Key::A);
        self.type_text(text);
        self.key(Key::Enter);
    }

    /// Whether any control or text has these words in it.
    pub fn shows(&self, words: &str) -> bool {
        self.harness.query_all_by_label_contains(words).next().is_some()
    }

    /// Sends events in one frame.
    pub fn send(&mut self, events: impl IntoIterator<Item = Event>) {
        self.harness.input_mut().events.extend(events);
        self.settle();
    }

    fn moved(&mut self, at: (f64, f64)) -> Event {
        Event::PointerMoved(self.editor().view.screen(at.into()))
    }

    fn pressed(&mut self, at: (f64, f64), pressed: bool) -> Event {
        let pos = self.editor().view.screen(at.into());
        Event::PointerButton { pos, button: PointerButton::Primary, pressed, modifiers: self.modifiers }
    }
}
