//! The script language, beyond what the cases cover.

use std::io::{BufRead, BufReader, Write};

use serde_json::{Value, json};

use crate::support::{Folder, Run, WITHIN, assert_areas, assert_close};

fn run(script: &str) -> Run {
    Folder::new().run_with_input(&["run", "-"], script)
}

fn answers(script: &str) -> Vec<Value> {
    run(script).ok().stdout.lines().map(|line| serde_json::from_str(line).unwrap()).collect()
}

#[test]
fn each_line_is_answered_before_the_next_is_sent() {
    let folder = Folder::new();
    let mut child = folder.command(&["run", "-"]).spawn().unwrap();
    let (mut stdin, mut stdout) = (child.stdin.take().unwrap(), BufReader::new(child.stdout.take().unwrap()).lines());
    for (commands, kind, color) in [
        ("rect 0 0 10 10\nlocate 5 5", "face", json!(null)),
        ("fill 5 5 Red\nlocate 5 5", "face", json!("#ff0000")),
        ("locate 10 5", "edge", json!(null)),
        ("line 5 5 15 5\nlocate 10 5", "vertex", json!(null)),
        ("locate 20 20", "outside", json!(null)),
    ] {
        writeln!(stdin, "{commands}").unwrap();
        let answer: Value = serde_json::from_str(&stdout.next().unwrap().unwrap()).unwrap();
        assert_eq!(answer, json!({"kind": kind, "color": color}), "{commands}");
    }
    drop(stdin);
    assert!(child.wait().unwrap().success());
}

#[test]
fn info_counts_and_measures() {
    let info = run("page 50 40\nrect 0 0 20 10\nline 10 0 10 15\nfill 5 5 red\nfill 15 5 blue\ninfo").ok().json();
    for (key, count) in [("layers", 1), ("vertices", 3), ("edges", 4), ("faces", 2)] {
        assert_eq!(info[key], count, "{key}");
    }
    for (key, measure) in [("length", 75.0), ("area", 200.0), ("perimeter", 60.0)] {
        assert_close(&info[key], measure, 1e-6);
    }
    assert_eq!(info["segments"], json!({"lines": 8, "arcs": 0, "beziers": 0}));
    assert_eq!((&info["bounds"], &info["page"]), (&json!([0.0, 0.0, 20.0, 15.0]), &json!([0.0, 0.0, 50.0, 40.0])));
    assert_eq!(run("info").ok().json()["bounds"], Value::Null);
}

#[test]
fn layers_that_overlap_count_once_in_the_area_but_not_by_colour() {
    let script = "layer a\nrect 0 0 10 10\nlayer b c\nrect 5 0 10 10\nfill 7 5 red\nlayer a\nfill 7 5 red\ninfo";
    let info = run(script).ok().json();
    assert_eq!(info["layers"], 3);
    assert_areas(&info, &json!({"#ff0000": 200}), WITHIN);
    assert_close(&info["area"], 150.0, WITHIN);
    assert_close(&info["perimeter"], 50.0, WITHIN);
}

#[test]
fn each_command_is_one_undo_step_even_if_it_changed_nothing() {
    let script =
        "path M0 0 H5 V5 Z M9 9 h5 v5 z\nfill 99 99 red\nclean\ninfo\nundo\nundo\ninfo\nundo\ninfo\nredo\ninfo";
    assert_eq!(answers(script).iter().map(|info| &info["faces"]).collect::<Vec<_>>(), [2, 2, 0, 2]);
    assert!(run(script).stderr.contains("line 2: the point is outside"));
    assert!(run("undo").ok().stderr.contains("nothing to undo"));
}

#[test]
fn ink_keeps_what_a_line_leaves_out_and_can_be_undone() {
    let folder = Folder::new();
    folder.script("ink red 2\nink none\nink blue\nink lime 5\nundo\nline 0 0 1 1", "out.geojson");
    let written: Value = serde_json::from_str(&folder.read("out.geojson")).unwrap();
    let ink = &written["features"][0]["properties"];
    assert_eq!((ink["stroke"].as_str(), ink["stroke-width"].as_f64()), (Some("#0000ff"), Some(2.0)));
}

#[test]
fn what_a_script_saves_another_imports_from_beside_itself() {
    let folder = Folder::new();
    std::fs::create_dir(folder.path("sub")).unwrap();
    folder.script("rect 0 0 10 10\nfill 5 5 red\nsave sub/a square.geojson # kept", "out.mapsketch");
    folder.write("sub/use.txt", "import a square.geojson DROP\nfill 5 5 blue\ninfo");
    let info = folder.run(&["run", "sub/use.txt"]).ok().json();
    assert_eq!(info["layers"], 2);
    assert_areas(&info, &json!({"#0000ff": 100}), WITHIN);
}

#[test]
fn an_error_names_the_line_and_the_cause() {
    for (line, cause) in [
        ("squiggle 1 2", "`squiggle` is not a command"),
        ("rect 0 0 10", "rect X Y W H [RADIUS]: expected a number, but the line ends"),
        ("rect 0 0 10 10 1 10", "expected the end of the line"),
        ("line 0 0 1 1 2", "expected a number"),
        ("circle 0 0 2,5", "decimal comma"),
        ("circle 0 0 -1", "radius"),
        ("circle 0 0 nan", "expected a number"),
        ("line 0 0 1e300 0", "limit"),
        ("arc 0 0 2 0 1 0", "no arc"),
        ("bezier 0 0 1 1 2 2 3 3 4 4 5 5 6 6 7 7 8 8", "2 to 8"),
        ("path M 0 0 X", "path data"),
        ("fill 0 0 reddish", "not a colour"),
        ("ink red 1 pointy", "not a join"),
        ("ink red -1", "negative"),
        ("page 0 10", "above zero"),
        ("import missing.svg", "missing.svg"),
        ("save drawing.docx", "extension"),
    ] {
        run(&format!("# a comment\n\n{line}")).refused(&["line 3: ", cause]);
    }
}
