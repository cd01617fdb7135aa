//! `outline` and `compare`.

use std::process::Command;

use serde_json::{Value, json};

use crate::support::{Folder, WITHIN, assert_areas, assert_close, each_case};

fn write_lines(folder: &Folder, lines: &Value) {
    folder.write("in.geojson", json!({"type": "MultiLineString", "coordinates": lines}).to_string());
}

fn words(line: &str) -> Vec<&str> {
    line.split(' ').collect()
}

#[test]
fn the_cases_hold_under_every_strategy() {
    each_case("strokes", |folder, case| {
        write_lines(folder, &case["lines"]);
        let [join, cap] = ["join", "cap"].map(|key| case[key].as_str().unwrap());
        let pen = format!("--width {} --join {join} --cap {cap} --miter-limit {}", case["width"], case["miter_limit"]);
        for strategy in ["linear", "divide", "partition"] {
            folder.run(&words(&format!("outline in.geojson -o out.mapsketch --strategy {strategy} {pen}"))).ok();
            assert_close(&folder.info("out.mapsketch")["area"], case["area"].as_f64().unwrap(), WITHIN);
        }
    });
}

#[test]
fn the_raw_outline_unites_to_the_outline() {
    let folder = Folder::new();
    write_lines(&folder, &json!([[[0, 0], [10, 0], [10, 10]]]));
    folder.run(&words("outline in.geojson -o raw.geojson --width 2 --raw")).ok();
    for (op, area) in [("self-union", 40.0), ("overlap", 1.0)] {
        folder.run(&["op", op, "raw.geojson", "-o", "out.geojson"]).ok();
        assert_close(&folder.info("out.geojson")["area"], area, 1e-6);
    }
}

#[test]
fn outlines_keep_the_files_pens_and_colours() {
    let folder = Folder::new();
    folder.script("ink red 2\nline 0 0 10 0\nink blue 4\ndash 6 2\nline 5 -3 5 7", "in.mapsketch");
    folder.run(&words("outline in.mapsketch -o out.geojson")).ok();
    assert_areas(&folder.info("out.geojson"), &json!({"#ff0000": 12, "#0000ff": 32}), 1e-6);
    folder.run(&words("outline in.mapsketch -o out.geojson --dash 0 --cap square")).ok();
    assert_areas(&folder.info("out.geojson"), &json!({"#ff0000": 16, "#0000ff": 56}), 1e-6);
}

#[test]
fn a_bad_pen_is_refused() {
    let folder = Folder::new();
    write_lines(&folder, &json!([[[0, 0], [10, 0]]]));
    folder.run(&words("outline in.geojson -o out.svg --width -1")).refused(&["--width", "negative"]);
    folder.run(&words("outline in.geojson -o out.svg --miter-limit 0.5")).refused(&["miter limit"]);
    folder.run(&words("compare in.geojson --join pointy")).refused(&["pointy", "bevel"]);
    folder.run(&words("compare in.geojson --dash 1e-9")).refused(&["limit", "dashes"]);
}

#[test]
fn compare_agrees_with_lyon_on_a_plain_stroke() {
    let folder = Folder::new();
    write_lines(&folder, &json!([[[0, 0], [30, 0], [30, 20]]]));
    let figures = folder.run(&words("compare in.geojson --width 4 --join round --cap round --json")).ok().json();
    for side in ["outline", "reference"] {
        assert_close(&figures[format!("{side}_area")], 196.0 + 5.0 * std::f64::consts::PI, 1e-4);
        assert!(figures[format!("only_{side}")].as_f64().unwrap() < 0.02, "{figures}");
    }
    let run = folder.run(&words("compare in.geojson --width 4 --join triangular")).ok();
    assert!(run.stderr.contains("the definition") && run.stdout.contains("agree"), "{run:?}");
}

#[test]
fn compare_keeps_long_figures_apart() {
    let folder = Folder::new();
    write_lines(&folder, &json!([[[0, 0], [1e12, 0]]]));
    let run = folder.run(&words("compare in.geojson --width 1e12 --reference definition")).ok();
    let areas = run.stdout.lines().find(|line| line.starts_with("Area")).unwrap();
    assert_eq!(areas.split_whitespace().count(), 5, "{areas}");
}

#[test]
fn compare_says_when_lyon_departs() {
    let folder = Folder::new();
    folder.write("case.txt", "ink black 30 bevel flat\nline 0 0 40 0 44 3 45 8 42 12");
    let run = folder.run(&words("compare case.txt --json"));
    assert_eq!((run.status, &run.json()["verdict"]), (Some(1), &json!("reference-departs")));
    folder.run(&words("compare case.txt --reference definition")).ok();
}

#[test]
fn compare_shows_and_reports_a_wrong_outline() {
    let folder = Folder::new();
    write_lines(&folder, &json!([[[0, 0], [30, 0], [30, 20]]]));
    folder.run(&words("outline in.geojson -o wrong.geojson --width 4 --join bevel --cap square")).ok();
    let run = folder.run(&words("compare in.geojson --width 4 --outline wrong.geojson --json -o shown.png"));
    assert_eq!((run.status, &run.json()["verdict"]), (Some(1), &json!("outline-departs")));
    assert_close(&run.json()["only_outline"], 16.0, 1e-6);
    assert_close(&run.json()["only_reference"], 2.0, 1e-6);
    let picture = tiny_skia::Pixmap::load_png(folder.path("shown.png")).unwrap();
    let count = |color: [u8; 4]| picture.data().chunks(4).filter(|&pixel| pixel == color).count() as f64;
    let (orange, magenta) = (count([0xff, 0x8a, 0x1f, 0xff]), count([0xd6, 0x1f, 0x9c, 0xff]));
    assert!((7.0..9.0).contains(&(orange / magenta)), "{orange} to {magenta}");
}

/// The side of each half of an EPS proof, in pixels at 144 to the inch.
const PANEL: usize = 576;

/// Whether each pixel of the two halves is black, without the captions.
fn render_proof(folder: &Folder) -> [Vec<bool>; 2] {
    let mut gs = Command::new("gs");
    gs.args(words("-q -dSAFER -dBATCH -dNOPAUSE -dEPSCrop -sDEVICE=pgmraw -r144 -sOutputFile=-"));
    let output = gs.arg(folder.path("proof.eps")).output().expect("Ghostscript is installed");
    assert!(output.status.success(), "{output:?}");
    let pixels = &output.stdout[output.stdout.len() - 2 * PANEL * PANEL..];
    [0, 1].map(|half| pixels.chunks(PANEL).skip(half).step_by(2).flatten().map(|&grey| grey < 128).collect())
}

/// Whether an image has this value within two pixels.
fn has_near(image: &[bool], at: usize, value: bool) -> bool {
    let span = |middle: usize| middle.saturating_sub(2)..(middle + 3).min(PANEL);
    span(at / PANEL).any(|y| span(at % PANEL).any(|x| image[y * PANEL + x] == value))
}

#[test]
#[ignore = "needs Ghostscript"]
fn outlines_match_ghostscript_pixel_by_pixel() {
    let (folder, mut rng) = (Folder::new(), fastrand::Rng::with_seed(1));
    let mut failed = Vec::new();
    for (join, cap) in ["miter", "bevel", "round"].into_iter().flat_map(|j| ["flat", "square", "round"].map(|c| (j, c)))
    {
        for _ in 0..20 {
            let step = [1, 3, 10][rng.usize(..3)];
            let points: Vec<_> =
                (0..rng.usize(2..8)).map(|_| format!("{} {}", step * rng.u8(..5), step * rng.u8(..5))).collect();
            // PostScript leaves a square-capped subpath of no length blank.
            if cap != "round" && points.iter().all(|point| *point == points[0]) {
                continue;
            }
            let (width, limit) = ([1, 4, 12][rng.usize(..3)], [1.5, 4.0, 10.0][rng.usize(..3)]);
            let close = if rng.u8(..4) == 0 { "Z" } else { "" };
            let case = format!("ink black {width} {join} {cap} {limit}\npath M{}{close}", points.join(" L"));
            folder.write("case.txt", &case);
            folder.run(&words("compare case.txt --reference definition -o proof.eps")).ok();
            let [ours, theirs] = render_proof(&folder);
            assert!(ours.contains(&true), "{case}");
            let is_wrong = |&at: &usize| ours[at] != theirs[at] && !has_near(&ours, at, theirs[at]);
            let wrong = (0..ours.len()).filter(is_wrong).count();
            failed.extend((wrong > 0).then(|| format!("{wrong} pixels differ in\n{case}")));
        }
    }
    assert!(failed.is_empty(), "{}", failed.join("\n"));
}
