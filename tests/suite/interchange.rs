//! Other programs must see in our files what we do, and we in theirs what they do.

use std::process::Command;

use serde_json::{Value, json};
use tiny_skia::Pixmap;

use crate::formats::{NEIGHBOURS, PAINTED, assert_seamless};
use crate::support::{Folder, Run, WITHIN, assert_areas, assert_close, corpus, project_file};

/// Ink of every kind on a second layer, whose name needs escaping everywhere.
pub const INKED: &str = "layer <(Été) & \\ co>
ink black 2 miter square
line -15 15 -5 45 5 15
ink #00aacc 3 triangular triangular
line 10 40 20 20 35 40
ink #ff00ff80 4 round round
arc -15 40 10 46 35 25
";

#[track_caller]
pub fn tool(folder: &Folder, program: &str, args: &[&str]) -> Run {
    let output = Command::new(program).args(args).current_dir(folder.path("")).output();
    Run::from(output.unwrap_or_else(|error| panic!("{program}: {error}")))
}

/// Draws a file as `seen.png`, at its physical size and so many pixels to the millimetre.
pub fn render(folder: &Folder, file: &str, per_mm: f64) {
    let dpi = (25.4 * per_mm).to_string();
    let run = if file.ends_with(".svg") {
        tool(folder, "rsvg-convert", &["-d", &dpi, "-p", &dpi, "-o", "seen.png", file])
    } else {
        let options = ["-q", "-dSAFER", "-dEPSCrop", "-dPDFSTOPONERROR", "-sDEVICE=png16m", "-dGraphicsAlphaBits=4"];
        tool(folder, "gs", &[&options[..], &[&format!("-r{dpi}"), "-o", "seen.png", file]].concat())
    };
    assert_eq!((run.status, run.stdout + &run.stderr), (Some(0), String::new()), "{file}");
}

/// The share of two pictures that differs, if it is too much.
pub fn mismatch(folder: &Folder, a: &str, b: &str) -> Option<String> {
    let run = tool(folder, "python3", &[&corpus("tools/compare-pictures"), a, b]);
    (run.status != Some(0)).then(|| run.stdout + &run.stderr)
}

fn ezdxf(folder: &Folder, task: &str, file: &str) -> Value {
    tool(folder, "python3", &[project_file("tests/oracles/dxf_peer.py").to_str().unwrap(), task, file]).ok().json()
}

#[test]
#[ignore = "needs the corpus, librsvg and Ghostscript"]
fn others_draw_our_svg_pdf_and_eps_as_we_do_and_at_the_same_size() {
    let folder = Folder::new();
    folder.script(&format!("{PAINTED}{INKED}"), "drawing.mapsketch");
    folder.run(&["convert", "drawing.mapsketch", "-o", "ours.png"]).ok();
    for file in ["out.svg", "out.pdf", "out.eps"] {
        folder.run(&["convert", "drawing.mapsketch", "-o", file]).ok();
        render(&folder, file, 16.0);
        let seen = Pixmap::load_png(folder.path("seen.png")).unwrap();
        assert!(seen.width().abs_diff(60 * 16) <= 1 && seen.height().abs_diff(40 * 16) <= 1, "{file}: {seen:?}");
        assert_eq!(mismatch(&folder, "ours.png", "seen.png"), None, "{file}");
    }
}

#[test]
#[ignore = "needs librsvg and Ghostscript"]
fn no_background_shows_between_faces_at_any_usual_size() {
    let folder = Folder::new();
    for file in ["pair.svg", "pair.pdf"] {
        folder.script(NEIGHBOURS, file);
        for per_mm in [96.0 / 25.4, 10.0, 40.0] {
            render(&folder, file, per_mm);
            assert_seamless(&folder, "seen.png");
        }
    }
}

#[test]
#[ignore = "needs Python with ezdxf"]
fn our_dxf_passes_the_audit_with_the_same_areas() {
    let folder = Folder::new();
    folder.script(&format!("{PAINTED}{INKED}"), "drawing.mapsketch");
    folder.run(&["convert", "drawing.mapsketch", "-o", "closed.dxf"]).ok();
    folder.run(&["convert", "drawing.mapsketch", "-o", "once.dxf", "--cut-once"]).ok();
    folder.run(&["convert", "drawing.mapsketch", "-o", "old.dxf", "--dxf-version", "r12"]).ok();
    folder.run(&["convert", "drawing.mapsketch", "-o", "named.dxf", "--dxf-layers", "name"]).ok();
    let reports = ["closed.dxf", "once.dxf", "old.dxf", "named.dxf"].map(|file| ezdxf(&folder, "audit", file));
    for report in &reports {
        assert_eq!(json!([report["faults"], report["units"]]), json!([[], 4]));
    }
    let [closed, _, old, named] = &reports;
    assert_eq!(closed["kinds"], json!(["ARC", "CIRCLE", "LWPOLYLINE"]));
    assert_eq!(old["kinds"], json!(["ARC", "CIRCLE", "POLYLINE"]));
    assert_eq!(named["layers"]["_(Été) & _ co_"], true);
    for report in [closed, old] {
        assert_areas(report, &folder.info("drawing.mapsketch")["area_by_color"], WITHIN);
    }
}

#[test]
#[ignore = "needs Python with ezdxf"]
fn we_measure_a_dxf_as_its_writer_does() {
    let folder = Folder::new();
    let (expected, info) = (ezdxf(&folder, "sample", "sample.dxf"), folder.info("sample.dxf"));
    assert_close(&info["length"], expected["length"].as_f64().unwrap(), 1e-4);
    (0..4).for_each(|side| assert_close(&info["bounds"][side], expected["bounds"][side].as_f64().unwrap(), 1e-4));
}

#[test]
#[ignore = "needs the corpus and librsvg"]
fn real_svg_files_look_as_librsvg_draws_them() {
    let folder = Folder::new();
    let entries = std::fs::read_dir(corpus("svg")).unwrap().map(|entry| entry.unwrap().path());
    let files: Vec<_> = entries.filter(|file| file.extension().is_some_and(|extension| extension == "svg")).collect();
    let mut wrong = Vec::new();
    for file in files.iter().map(|file| file.to_str().unwrap()) {
        tool(&folder, "rsvg-convert", &["-w", "1024", "-o", "theirs.png", file]).ok();
        for task in ["convert", "flatten"] {
            folder.run(&[task, file, "-o", "ours.png", "--width-px", "1024"]).ok();
            wrong.extend(mismatch(&folder, "ours.png", "theirs.png").map(|share| format!("{task} {file}: {share}")));
        }
    }
    assert!(!files.is_empty() && wrong.is_empty(), "{wrong:#?}");
}

#[test]
#[ignore = "needs the corpus, librsvg, Ghostscript and Poppler"]
fn real_pdf_and_eps_files_look_as_poppler_draws_them() {
    let folder = Folder::new();
    let files = |within: &str| std::fs::read_dir(corpus(within)).unwrap().map(|entry| entry.unwrap().path());
    let distil = |file: &str| {
        let options = ["-q", "-dSAFER", "-dEPSCrop", "-dAutoRotatePages=/None", "-sDEVICE=pdfwrite", "-o", "gs.pdf"];
        tool(&folder, "gs", &[&options[..], &[file]].concat()).ok();
    };
    let mut wrong = Vec::new();
    let mut compare = |name: &str, ours: &str, theirs: &str| {
        tool(&folder, "pdftoppm", &["-cropbox", "-png", "-scale-to", "1024", "-singlefile", theirs, "theirs"]).ok();
        folder.run(&["convert", ours, "-o", "ours.png"]).ok();
        wrong.extend(mismatch(&folder, "ours.png", "theirs.png").map(|share| format!("{name} as {ours}: {share}")));
    };
    for file in files("real/print") {
        let file = file.to_str().unwrap();
        distil(file);
        compare(file, file, if file.ends_with(".eps") { "gs.pdf" } else { file });
    }
    for file in files("svg").filter(|file| file.extension().is_some_and(|extension| extension == "svg")) {
        let file = file.to_str().unwrap();
        tool(&folder, "rsvg-convert", &["-f", "pdf", "-o", "cairo.pdf", file]).ok();
        distil("cairo.pdf");
        for pdf in ["cairo.pdf", "gs.pdf"] {
            compare(file, pdf, pdf);
        }
    }
    assert!(wrong.is_empty(), "{wrong:#?}");
}

#[test]
#[ignore = "needs the corpus and Ghostscript"]
fn real_files_open_and_keep_their_layers_through_svg() {
    let folder = Folder::new();
    let layers = |file: &str| folder.run(&["info", file, "--layers", "--json"]).ok().json()["layer_list"].clone();
    for within in ["real/cad", "real/laser", "real/logos", "real/flat-art", "real/print"] {
        for file in std::fs::read_dir(corpus(within)).unwrap().map(|entry| entry.unwrap().path()) {
            let file = file.to_str().unwrap();
            folder.run(&["convert", file, "-o", "out.svg"]).ok();
            assert_eq!(layers("out.svg"), layers(file), "{file}");
        }
    }
}
