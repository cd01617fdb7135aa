//! Compositions as input to the subcommands, and at the prompt.

use std::f64::consts::PI;

use serde_json::json;

use crate::support::{Folder, WITHIN, assert_areas, assert_close, corpus, each_case, project_file};

const DOTS: &str = "object Dot\ncl 0 0 1\neo\nlist\nnew dots\ngroup g\nmember m\nobject Dot\npivot 50 50\nscale 10\n\
    color 2\nem\nlist\neg\nplot g;\nep\n";

#[test]
fn cases_hold_also_after_writing_and_reading() {
    each_case("compositions", |folder, case| {
        folder.write("typed.compose", case["compose"].as_str().unwrap());
        folder.run(&["convert", "typed.compose", "-o", "saved.mapsketch"]).ok();
        folder.run(&["convert", "saved.mapsketch", "-o", "written.compose"]).ok();
        for input in ["typed.compose", "saved.mapsketch", "written.compose"] {
            folder.run(&["flatten", input, "-o", "flat.geojson"]).ok();
            assert_areas(&folder.info("flat.geojson"), &case["area_by_color"], WITHIN);
            assert_areas(&folder.info(input), &case["area_by_color"], WITHIN);
        }
    });
}

#[test]
fn the_king_fills_his_window_and_keeps_his_arcs() {
    let info = Folder::new().info(project_file("assets/king.compose").to_str().unwrap());
    assert_close(&info["area"], 100.0 * 120.0, 1e-6);
    assert!(info["segments"]["arcs"].as_u64() > Some(50) && info["segments"]["beziers"] == 0, "{info}");
}

#[test]
fn the_prompt_lists_saves_and_recalls_a_picture() {
    let folder = Folder::new();
    let first = folder.run_with_input(&["compose"], DOTS).ok();
    assert_eq!(first.stdout, "Objects:\nDot\nMembers:\nm\n");
    assert_areas(&folder.info("dots.compose"), &json!({"#ff0000": 100.0 * PI}), WITHIN);

    let edit = "old dots\nep\nobject Dot\n1\n0\ncl 0 0 2\neo\nsave\nexit\n";
    let second = folder.run_with_input(&["compose", "-o", "dots.svg"], edit).ok();
    assert_eq!(second.stdout, "window 0 0 100 100\n1 cl 0 0 1\n");
    for file in ["dots.compose", "dots.svg"] {
        assert_areas(&folder.info(file), &json!({"#ff0000": 400.0 * PI}), WITHIN);
    }
}

#[test]
fn only_save_replaces_a_file_that_the_picture_did_not_come_from() {
    let folder = Folder::new();
    folder.write("dots.compose", "$ precious");
    assert!(folder.run_with_input(&["compose"], DOTS).ok().stderr.contains("dots.compose exists"));
    assert_eq!(folder.read("dots.compose"), "$ precious");
    folder.run_with_input(&["compose"], format!("{DOTS}save")).ok();
    assert!(folder.read("dots.compose").starts_with("object Dot"));
}

#[test]
fn the_prompt_prints_a_members_vertices_and_triangles() {
    let session =
        "ob Half\ncl 0 0 5\nhg 0 0\neo\nnew p\nwi 0 -9 9 9\ngr g\nme m\nob Half\nvertices\ntriangles\nem\neg\nep";
    let run = Folder::new().run_with_input(&["compose", "--tolerance", "9"], session).ok();
    let mut lines: Vec<_> = run.stdout.lines().collect();
    assert_eq!(lines.len(), 5, "{lines:?}");
    assert_eq!(lines.pop().unwrap().split(' ').count(), 6);
    lines.sort_unstable();
    assert_eq!(lines, ["0 0 line", "0 5 line", "5 0 arc 0 0 5 90", "ring"]);
}

#[test]
fn an_error_names_the_file_and_the_line() {
    let folder = Folder::new();
    let typed = DOTS.replace("scale 10", "scale 1,5");
    folder.write("bad.compose", &typed);
    folder.run(&["info", "bad.compose"]).refused(&["bad.compose: line 10", "decimal comma"]);
    folder.run_with_input(&["compose"], typed).refused(&["line 10", "decimal comma"]);
}

/// What the user types in the recorded session, without the prompts and what the program prints.
fn typed_in(session: &str) -> String {
    let prompts = [">", "o:", ":", "delete:", "p:", "g:", "m:"];
    let typed = |line: &str| {
        let line = prompts.iter().find_map(|prompt| line.trim().strip_prefix(prompt))?;
        // A brace in the margin gathers lines for a remark.
        Some(format!("{}\n", line.split('}').next()?))
    };
    session.lines().filter_map(typed).collect()
}

#[test]
#[ignore = "needs the corpus"]
fn the_shapes_picture_of_the_thesis_runs_as_typed() {
    let thesis = std::fs::read_to_string(corpus("papers/004_399f53da295cf989.txt")).unwrap();
    let session = &thesis[thesis.find(">object Diamond").unwrap()..thesis.find(">old King").unwrap()];
    let folder = Folder::new();
    folder.write("typed.compose", typed_in(session));
    let listed = folder.run_with_input(&["compose"], typed_in(session)).ok().stdout;
    assert!(listed.contains("\n16 cl 0 0 2.5\n") && listed.ends_with("Groups:\ndifferent\nsame\n"), "{listed}");

    for file in ["typed.compose", "shapes.compose"] {
        let areas = &folder.info(file)["area_by_color"];
        for (color, area) in [("#ffff00", 32.0 - 8.0), ("#0000ff", 8.0), ("#add8e6", 9.0 * PI / 4.0)] {
            assert_close(&areas[color], area, WITHIN);
        }
        // The green square is 12.5, and the heading is green too.
        assert!(areas["#00ff00"].as_f64() > Some(15.0), "{areas}");
    }
}
