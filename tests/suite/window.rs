//! The real window on a virtual display, driven with the mouse and keys. Places are the window's pixels.

use std::io::{BufRead, BufReader};
use std::os::unix::fs::PermissionsExt;
use std::process::{Child, Command, Stdio};
use std::time::{Duration, Instant};

use crate::support::{Folder, assert_close, corpus};

/// Pixels to the millimetre in a new drawing.
const SCALE: f64 = 96.0 / 25.4;

/// A process that ends with the test.
struct Process(Child);

impl Drop for Process {
    fn drop(&mut self) {
        self.0.kill().ok();
        self.0.wait().ok();
    }
}

/// The editor on a display of its own, with its settings in the test's folder.
struct Window {
    editor: Process,
    id: String,
    display: String,
    _server: Process,
}

impl Window {
    fn open(folder: &Folder, args: &[&str]) -> Self {
        Self::open_with(folder, args, &[], &[])
    }

    fn open_with(folder: &Folder, args: &[&str], server_args: &[&str], variables: &[(&str, &str)]) -> Self {
        let mut server = Command::new("Xvfb");
        server.args(server_args);
        server.args(["-displayfd", "1", "-screen", "0", "1280x800x24", "-nolisten", "tcp", "-noreset"]);
        let mut server =
            Process(server.stdout(Stdio::piped()).stderr(Stdio::null()).spawn().expect("Xvfb is installed"));
        let number = BufReader::new(server.0.stdout.take().unwrap()).lines().next().unwrap().unwrap();
        let display = format!(":{number}");

        let mut editor = folder.command(args);
        editor.env("DISPLAY", &display).env_remove("WAYLAND_DISPLAY").env("WINIT_X11_SCALE_FACTOR", "1");
        editor.envs(variables.iter().copied());
        // The only system dialog is one that the test puts in its folder.
        editor.env("DBUS_SESSION_BUS_ADDRESS", "disabled:").env("PATH", folder.path(""));
        let editor =
            Process(editor.env("MAPSKETCH_HOME", folder.path("home")).stderr(Stdio::inherit()).spawn().unwrap());
        let mut window = Self { editor, id: String::new(), display, _server: server };
        let search = ["search", "--onlyvisible", "--name", " - mapsketch$"];
        wait_for("the window", || !window.xdotool(&search).is_empty());
        window.id = window.xdotool(&search);
        window.send(&format!("windowmove {0} 0 0 windowfocus --sync {0} mousemove 600 400", window.id));
        window
    }

    fn xdotool(&self, args: &[&str]) -> String {
        let output =
            Command::new("xdotool").args(args).env("DISPLAY", &self.display).output().expect("xdotool is installed");
        String::from_utf8_lossy(&output.stdout).trim().to_owned()
    }

    fn send(&self, commands: &str) {
        self.xdotool(&commands.split(' ').collect::<Vec<_>>());
    }

    fn key(&self, keys: &str) {
        self.send(&format!("key {keys}"));
    }

    /// With no pause anywhere. One point is a click.
    fn drag(&self, points: &[(i32, i32)]) {
        let moves: Vec<_> = points.iter().map(|(x, y)| format!("mousemove {x} {y}")).collect();
        self.send(&format!("{} mousedown 1 {} mouseup 1", moves[0], moves.join(" ")));
    }

    fn wait_for_title(&self, name: &str) {
        let title = format!("{name} - mapsketch");
        wait_for(&title, || self.xdotool(&["getwindowname", &self.id]) == title);
    }

    /// Saves a drawing that has changes, and waits until it is saved as `name`.
    fn save(&self, name: &str) {
        self.wait_for_title(&format!("*{name}"));
        self.key("ctrl+s");
        self.wait_for_title(name);
    }

    /// Does something again and again until it has its effect, for controls that take a while to appear.
    fn repeat(&self, action: impl Fn(), what: &str, done: impl Fn() -> bool) {
        wait_for(what, || {
            done() || {
                action();
                std::thread::sleep(Duration::from_secs(1));
                false
            }
        });
    }
}

fn wait_for(what: &str, mut holds: impl FnMut() -> bool) {
    let started = Instant::now();
    while !holds() {
        assert!(started.elapsed() < Duration::from_secs(90), "waited in vain for {what}");
        std::thread::sleep(Duration::from_millis(100));
    }
}

/// Stands in for the system's file dialog, and answers with a file in the folder.
fn answer_dialogs_with(folder: &Folder, name: &str) {
    folder.write("zenity", format!("#!/bin/sh\necho '{}'\n", folder.path(name).display()));
    std::fs::set_permissions(folder.path("zenity"), PermissionsExt::from_mode(0o755)).unwrap();
}

#[test]
#[ignore = "needs Xvfb and xdotool"]
fn four_lines_are_filled_trimmed_and_saved() {
    let folder = Folder::new();
    let mut window = Window::open(&folder, &["hash.mapsketch"]);
    window.key("l");
    for line in [[(350, 300), (750, 300)], [(350, 500), (750, 500)], [(450, 200), (450, 600)], [(650, 200), (650, 600)]]
    {
        window.drag(&line);
    }
    window.key("k");
    window.drag(&[(550, 400)]);
    window.key("e");
    window.drag(&[(400, 400), (400, 250), (700, 250), (700, 550), (400, 550), (400, 420)]);
    window.drag(&[(550, 300)]);
    window.key("ctrl+z");
    window.save("hash");

    let (info, side) = (folder.info("hash.mapsketch"), 200.0 / SCALE);
    assert_eq!(info["faces"], 1);
    assert_close(&info["area"], side * side, 1e-3);
    assert_close(&info["length"], 4.0 * side, 1e-3);
    window.key("ctrl+q");
    wait_for("the editor to end", || window.editor.0.try_wait().unwrap().is_some());
    assert!(window.editor.0.wait().unwrap().success());
}

#[test]
#[ignore = "needs Xvfb and xdotool"]
fn with_no_system_dialog_the_editor_has_its_own() {
    let folder = Folder::new();
    let window = Window::open(&folder, &[]);
    window.key("r");
    window.drag(&[(400, 300), (600, 500)]);
    window.key("ctrl+s");
    window.repeat(|| window.key("Return"), "the file", || folder.path("Untitled.mapsketch").exists());
    assert_eq!(folder.info("Untitled.mapsketch")["faces"], 1);
}

#[test]
#[ignore = "needs Xvfb and xdotool"]
fn unsaved_edits_come_back_after_a_kill() {
    let folder = Folder::new();
    let window = Window::open(&folder, &["work.mapsketch"]);
    window.key("o");
    window.drag(&[(400, 300), (600, 500)]);
    window.key("k");
    window.drag(&[(500, 400)]);
    wait_for("a copy with the paint", || {
        let files =
            std::fs::read_dir(folder.path("home/recovery")).into_iter().flatten().flatten().map(|file| file.path());
        let mut copies = files.filter(|file| file.extension().is_some_and(|extension| extension == "mapsketch"));
        copies.any(|copy| folder.info(copy.to_str().unwrap())["area"] != 0.0)
    });
    drop(window);
    assert!(!folder.path("work.mapsketch").exists());

    let window = Window::open(&folder, &[]);
    let recovered = || window.xdotool(&["getwindowname", &window.id]).starts_with("*work");
    window.repeat(|| window.drag(&[(560, 112)]), "the recovered drawing", recovered);
    window.save("work");
    assert_close(&folder.info("work.mapsketch")["area"], std::f64::consts::PI * (100.0 / SCALE).powi(2), 1e-3);
}

#[test]
#[ignore = "needs Xvfb, xdotool and MAPSKETCH_CORPUS"]
fn clip_art_is_recoloured_cut_erased_saved_and_exported() {
    for name in ["santa", "butterfly", "crown", "wizard", "lion-16"] {
        let (folder, source) = (Folder::new(), corpus(&format!("metafiles/files/{name}.wmf")));
        let (saved, window) = (format!("{name}.mapsketch"), Window::open(&folder, &[&source]));
        let count = |key: &str| folder.info(&saved)[key].as_f64().unwrap();
        window.wait_for_title(name);
        answer_dialogs_with(&folder, &saved);
        window.key("k");
        window.drag(&[(500, 430), (560, 430)]);
        window.save(name);
        assert!(folder.info(&saved)["area_by_color"]["#f28c38"].is_number(), "{name}");

        let faces = count("faces");
        window.key("s l");
        window.drag(&[(70, 420), (980, 440)]);
        window.save(name);
        assert!(count("faces") > faces, "{name}");

        let length = count("length");
        window.key("e");
        window.drag(&[(525, 430)]);
        window.save(name);
        assert!(count("length") < length, "{name}");

        answer_dialogs_with(&folder, "out.svg");
        window.key("ctrl+e");
        window.repeat(|| window.key("Return"), "the export", || folder.path("out.svg").exists());
        assert!(folder.read("out.svg").contains("#f28c38"), "{name}");
    }
}

/// What the clipboard's owner gives for a format.
fn paste(display: &str, format: &str) -> Vec<u8> {
    use x11rb::connection::Connection;
    use x11rb::protocol::xproto::{AtomEnum, ConnectionExt, WindowClass};

    let (x, screen) = x11rb::connect(Some(display)).unwrap();
    let atom = |name: &str| x.intern_atom(false, name.as_bytes()).unwrap().reply().unwrap().atom;
    let (window, root) = (x.generate_id().unwrap(), x.setup().roots[screen].root);
    x.create_window(0, window, root, 0, 0, 1, 1, 0, WindowClass::INPUT_ONLY, 0, &Default::default()).unwrap();
    x.convert_selection(window, atom("CLIPBOARD"), atom(format), atom("PASTED"), x11rb::CURRENT_TIME).unwrap();
    x.flush().unwrap();
    while !matches!(x.wait_for_event().unwrap(), x11rb::protocol::Event::SelectionNotify(_)) {}
    x.get_property(true, window, atom("PASTED"), AtomEnum::ANY, 0, u32::MAX / 4).unwrap().reply().unwrap().value
}

#[test]
#[ignore = "needs Xvfb and xdotool"]
fn a_copy_is_offered_as_svg_png_and_text_and_pastes_back() {
    let folder = Folder::new();
    let window = Window::open(&folder, &["copy.mapsketch"]);
    window.key("o");
    window.drag(&[(400, 300), (600, 500)]);
    window.key("k");
    window.drag(&[(500, 400)]);
    window.key("ctrl+a ctrl+c");
    wait_for("the copy", || !paste(&window.display, "image/svg+xml").is_empty());
    let svg = paste(&window.display, "image/svg+xml");
    assert!(String::from_utf8_lossy(&svg).contains("#f28c38") && paste(&window.display, "UTF8_STRING") == svg);
    let png = tiny_skia::Pixmap::decode_png(&paste(&window.display, "image/png")).unwrap();
    let middle = png.pixel(png.width() / 2, png.height() / 2).unwrap();
    assert_eq!([middle.red(), middle.green(), middle.blue()], [0xf2, 0x8c, 0x38]);
    window.save("copy");
    window.key("ctrl+v");
    window.save("copy");
    assert_eq!(folder.info("copy.mapsketch")["faces"], 3);
}

#[test]
#[ignore = "needs Xvfb and xdotool"]
fn it_starts_where_multisampling_is_missing() {
    let folder = Folder::new();
    let window =
        Window::open_with(&folder, &["plain.mapsketch"], &["-extension", "GLX"], &[("GALLIUM_DRIVER", "softpipe")]);
    window.key("l");
    window.drag(&[(350, 300), (750, 300)]);
    window.save("plain");
    assert_eq!(folder.info("plain.mapsketch")["edges"], 1);
}

#[test]
#[ignore = "needs Xvfb, xdotool and prlimit"]
fn running_out_of_memory_leaves_a_recovery_file() {
    let folder = Folder::new();
    let mut window = Window::open(&folder, &["work.mapsketch"]);
    window.key("r");
    window.drag(&[(400, 300), (600, 500)]);
    let copies = || {
        let files =
            std::fs::read_dir(folder.path("home/recovery")).into_iter().flatten().flatten().map(|file| file.path());
        files.filter(|file| file.extension().is_some_and(|extension| extension == "mapsketch")).collect::<Vec<_>>()
    };
    // Without the timed copy, any that is there later was written for lack of memory.
    wait_for("the timed copy", || !copies().is_empty());
    std::fs::remove_file(&copies()[0]).unwrap();

    // The editor may grow by less than it takes to read a file of holes.
    const HOLES: u64 = 400 << 20;
    std::fs::File::create(folder.path("huge.svg")).unwrap().set_len(HOLES).unwrap();
    let id = window.editor.0.id().to_string();
    let pages: u64 =
        std::fs::read_to_string(format!("/proc/{id}/statm")).unwrap().split(' ').next().unwrap().parse().unwrap();
    let limit = format!("--as={}", pages * 4096 + HOLES / 2);
    assert!(Command::new("prlimit").args(["--pid", &id, &limit]).status().unwrap().success());
    answer_dialogs_with(&folder, "huge.svg");
    window.key("ctrl+i");
    wait_for("the editor to end", || window.editor.0.try_wait().unwrap().is_some());
    assert_eq!(window.editor.0.wait().unwrap().code(), Some(2));
    assert_eq!(folder.info(copies()[0].to_str().unwrap())["faces"], 1);
}
