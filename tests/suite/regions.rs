//! `op` and `check`.

use serde_json::{Value, json};

use crate::support::{Folder, assert_close, each_case, strings};

const BOW_TIE: &str = r#"{"type": "Polygon", "coordinates": [[[0, 0], [10, 10], [10, 0], [0, 10], [0, 0]]]}"#;

fn words(line: &str) -> Vec<&str> {
    line.split_whitespace().collect()
}

/// Writes a script's drawing or some GeoJSON, and returns the file's name.
fn write_operand(folder: &Folder, name: &str, content: &Value) -> String {
    let file = format!("{name}.{}", if content.is_array() { "mapsketch" } else { "geojson" });
    if content.is_array() {
        folder.script(&strings(content).join("\n"), &file);
    } else {
        folder.write(&file, content.to_string());
    }
    file
}

#[test]
fn the_region_cases_pass() {
    each_case("regions", |folder, case| {
        let operands = case["files"].as_object().unwrap().iter();
        let mut files: Vec<_> =
            operands.map(|(name, file)| (name.as_str(), write_operand(folder, name, file))).collect();
        files.push(("_", "result.mapsketch".to_owned()));
        for step in strings(&case["steps"]) {
            let file_for = |word| files.iter().find(|(name, _)| *name == word).map_or(word, |(_, file)| file.as_str());
            let args: Vec<_> = step.split(' ').chain(["-o", "_"]).map(file_for).collect();
            folder.run(&args).ok();
        }
        let (info, expect) = (folder.info("result.mapsketch"), &case["expect"]);
        assert_close(&info["area"], expect["area"].as_f64().unwrap(), 1e-6);
        assert_eq!(info["segments"]["beziers"], 0);
        for kind in ["lines", "arcs"] {
            assert!(
                expect[kind].as_u64().is_none_or(|most| info["segments"][kind].as_u64().unwrap() <= most),
                "{info}"
            );
        }

        folder.run(&words("convert result.mapsketch -o result.geojson")).ok();
        let written: Value = serde_json::from_str(&folder.read("result.geojson")).unwrap();
        let parts = written["features"].as_array().unwrap();
        let holes: usize = parts.iter().map(|part| part["geometry"]["coordinates"].as_array().unwrap().len() - 1).sum();
        for (key, found) in [("parts", parts.len()), ("holes", holes)] {
            assert!(expect.get(key).is_none_or(|expected| expected == found), "{found} {key}");
        }
    });
}

#[test]
fn the_check_cases_pass() {
    each_case("checks", |folder, case| {
        let file = write_operand(folder, "in", &case["file"]);
        let run = folder.run(&words(&format!("check {file} --json {}", case["options"].as_str().unwrap())));
        let mut kinds: Vec<_> = run.json()["problems"].as_array().unwrap().iter().map(|p| p["kind"].clone()).collect();
        kinds.dedup();
        assert_eq!(run.status, Some(i32::from(!kinds.is_empty())));
        assert_eq!(json!(kinds), case["kinds"]);
    });
}

#[test]
fn check_lists_and_marks_a_crossing() {
    let folder = Folder::new();
    folder.write("tie.geojson", BOW_TIE);
    let run = folder.run(&words("check tie.geojson -o marked.mapsketch"));
    assert_eq!(run.status, Some(1));
    assert_eq!(run.stdout, "self-intersection at (5, 5): a ring crosses or touches itself\n1 problem\n");
    assert!(folder.info("marked.mapsketch")["area_by_color"]["#ff0000"].as_f64().unwrap() > 0.0);

    folder.run(&words("op self-union tie.geojson -o mended.geojson")).ok();
    assert_eq!(folder.run(&words("check mended.geojson")).ok().stdout, "no problems\n");
}

#[test]
fn a_raw_outline_shows_its_overlaps() {
    let folder = Folder::new();
    folder.script("rect 0 0 10 10\nrect 11 0 10 10\nfill 5 5 red\nfill 15 5 red", "pair.mapsketch");
    for raw in ["raw.geojson", "raw.svg"] {
        folder.run(&["op", "inflate", "pair.mapsketch", "--by", "1", "--join", "miter", "--raw", "-o", raw]).ok();
        folder.run(&["op", "overlap", raw, "-o", "clash.geojson"]).ok();
        assert_close(&folder.info("clash.geojson")["area"], 12.0, 1e-4);
    }
}

#[test]
fn empty_operands_are_ordinary_input() {
    let folder = Folder::new();
    folder.write("tie.geojson", BOW_TIE);
    folder.write("none.geojson", r#"{"type": "FeatureCollection", "features": []}"#);
    folder.write("flat.geojson", r#"{"type": "Polygon", "coordinates": [[[0, 0], [0, 0], [9, 9], [0, 0]]]}"#);
    for (step, area) in [
        ("union none.geojson tie.geojson", 50.0),
        ("difference tie.geojson flat.geojson", 50.0),
        ("intersection tie.geojson none.geojson", 0.0),
        ("inflate flat.geojson --by 1", 0.0),
        ("underlap none.geojson", 0.0),
    ] {
        folder.run(&words(&format!("op {step} -o out.geojson"))).ok();
        assert_close(&folder.info("out.geojson")["area"], area, 1e-6);
    }
}

#[test]
fn arguments_that_do_not_fit_the_operation_are_refused() {
    let folder = Folder::new();
    for (step, cause) in [
        ("union a", "two files"),
        ("overlap a b", "only one file"),
        ("inflate a", "--by"),
        ("xor a b --raw", "for inflate and deflate"),
        ("deflate a --by 1,5", "decimal"),
        ("deflate missing.svg --by 1", "missing.svg"),
    ] {
        folder.run(&words(&format!("op {step} -o out.svg"))).refused(&[cause]);
    }
}
