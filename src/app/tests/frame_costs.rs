//! Whole frames of the editor, in drawings of ten thousand and of a million edges.
//!
//! `cargo test --release --lib frame_costs -- --ignored --nocapture` prints the times. Only what
//! the frames do and how much they draw is asserted.

use std::time::{Duration, Instant};

use egui::{Event, Modifiers, PointerButton, Pos2, RawInput};

use crate::app::editor::ToolId;
use crate::app::shell::Shell;
use crate::document::{Command, Document, Layer, Settings};
use crate::formats::{self, Strokes};
use crate::geometry::{DEFAULT_TOLERANCE, Rect};
use crate::picture::Color;

/// Lines are about this far apart, in millimetres, whatever the size of the drawing.
const PITCH: f64 = 10.0;
const FRAMES: u16 = 240;
/// A stroke takes so many frames.
const STROKE: u16 = 12;
const WINDOW: egui::Vec2 = egui::vec2(1280.0, 800.0);

/// A name, the tool, and the button that drags.
const SCENES: [(&str, ToolId, Option<PointerButton>); 9] = [
    ("Pan", ToolId::Pencil, Some(PointerButton::Middle)),
    ("Hover, line", ToolId::Line, None),
    ("Hover, select", ToolId::Select, None),
    ("Hover, nodes", ToolId::Nodes, None),
    ("Hover, eraser", ToolId::Eraser, None),
    ("Hover, fill", ToolId::Fill, None),
    ("Draw, pencil", ToolId::Pencil, Some(PointerButton::Primary)),
    ("Draw, line", ToolId::Line, Some(PointerButton::Primary)),
    ("Erase", ToolId::Eraser, Some(PointerButton::Primary)),
];

/// The rows and columns of a jittered lattice, with every other face painted.
fn grid(edges: usize) -> Document {
    let (count, mut random) = ((edges / 2).isqrt() + 1, fastrand::Rng::with_seed(1));
    let mut jitter = |i: usize| (i as f64 + 0.6 * (random.f64() - 0.5)) * PITCH;
    let rows: Vec<Vec<_>> = (0..count).map(|y| (0..count).map(|x| [jitter(x), jitter(y)]).collect()).collect();
    let columns: Vec<Vec<_>> = (0..count).map(|x| rows.iter().map(|row| row[x]).collect()).collect();
    let lines = [rows, columns].concat();
    let text = serde_json::json!({"type": "MultiLineString", "coordinates": lines}).to_string();
    let picture = formats::parse(text.as_bytes(), None, &Default::default()).unwrap().into_picture().unwrap();
    let map = picture.to_map(Strokes::Auto, DEFAULT_TOLERANCE).unwrap();
    let faces = map.faces().step_by(2).collect();
    let mut document = Document::new(vec![Layer::new("Grid", map)], Settings::default());
    document.apply(Command::PaintFaces { faces, paint: Color::WHITE.into() }).unwrap();
    document
}

/// The editor with its settings and recovery copies, but no window.
struct Session {
    ctx: egui::Context,
    shell: Shell,
    _home: tempfile::TempDir,
}

/// The mean and the longest time of some frames, and the most vertices that one gave egui.
#[derive(Default)]
struct Cost {
    mean: Duration,
    longest: Duration,
    vertices: usize,
}

impl Session {
    fn on(document: Document) -> Self {
        let (ctx, home) = (egui::Context::default(), tempfile::tempdir().unwrap());
        let mut shell = Shell::new(&ctx, Some(home.path().into()), None);
        shell.editor.set_document(document, "Grid".into(), None);
        Self { ctx, shell, _home: home }
    }

    fn frame(&mut self, events: Vec<Event>) -> (Duration, usize) {
        let (screen_rect, started) = (Some(egui::Rect::from_min_size(Pos2::ZERO, WINDOW)), Instant::now());
        let mut output =
            self.ctx.run_ui(RawInput { screen_rect, events, ..RawInput::default() }, |ui| self.shell.frame(ui));
        output.textures_delta.clear();
        let vertices = self.ctx.tessellate(output.shapes, output.pixels_per_point).into_iter().map(|shape| match shape
            .primitive
        {
            egui::epaint::Primitive::Mesh(mesh) => mesh.vertices.len(),
            egui::epaint::Primitive::Callback(_) => 0,
        });
        (started.elapsed(), vertices.sum())
    }

    /// Wanders over the middle of the drawing at sixty frames a second, in strokes if a button is given.
    fn play(&mut self, tool: ToolId, button: Option<PointerButton>) -> Cost {
        let editor = &mut self.shell.editor;
        editor.view.fit(Some(Rect::from_center_size(editor.map().hull().unwrap().center(), (300.0, 200.0))));
        editor.tool = tool;
        (0..60).for_each(|_| _ = self.frame(Vec::new()));
        let (revision, mut cost) = (self.shell.editor.document.revision(), Cost::default());
        for step in 0..FRAMES {
            let turn = f32::from(step) / 30.0;
            let pos = egui::pos2(520.0 + 280.0 * turn.cos(), 430.0 + 200.0 * (1.3 * turn).sin());
            let (pressed, mut events) = (step % STROKE == 0, vec![Event::PointerMoved(pos)]);
            let changing = button.filter(|_| pressed || step % STROKE == STROKE - 2);
            events.extend(changing.map(|button| Event::PointerButton {
                pos,
                button,
                pressed,
                modifiers: Modifiers::NONE,
            }));
            let (time, vertices) = self.frame(events);
            cost.mean += time / FRAMES.into();
            (cost.longest, cost.vertices) = (cost.longest.max(time), cost.vertices.max(vertices));
            std::thread::sleep((Duration::from_secs(1) / 60).saturating_sub(time));
        }
        assert_eq!(self.shell.editor.document.revision() != revision, button == Some(PointerButton::Primary));
        cost
    }
}

#[test]
#[ignore = "builds a drawing of a million edges"]
fn a_frame_draws_no_more_in_a_large_drawing() {
    let mut sessions = [10_000, 1_000_000].map(|edges| Session::on(grid(edges)));
    println!("\n| Frame, in ms | Mean: 10k | 1M | 1M ÷ 10k | Longest: 10k | 1M |\n|{}", " --- |".repeat(6));
    for (name, tool, button) in SCENES {
        let [small, large] = sessions.each_mut().map(|session| session.play(tool, button));
        let [a, b, c, d] = [small.mean, large.mean, small.longest, large.longest].map(|time| time.as_secs_f64() * 1e3);
        println!("| {name} | {a:.2} | {b:.2} | {:.2} | {c:.1} | {d:.1} |", b / a);
        assert!(large.vertices <= 2 * small.vertices, "{name}: {} and {} vertices", small.vertices, large.vertices);
    }
}
