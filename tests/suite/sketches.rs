//! The cases for drawing, erasing, filling and moving.

use serde_json::Value;

use crate::support::{Folder, WITHIN, assert_areas, assert_close, each_case, strings};

fn holds_before_and_after_saving(folder: &Folder, case: &Value) {
    let script = strings(&case["script"]).join("\n") + "\ninfo";
    let within = case["expect"]["within"].as_f64().unwrap_or(WITHIN);
    for info in [folder.script(&script, "saved.mapsketch").json(), folder.info("saved.mapsketch")] {
        for (key, expected) in case["expect"].as_object().unwrap() {
            match key.as_str() {
                "within" => {}
                "area_by_color" => assert_areas(&info, expected, within),
                "length" | "area" | "perimeter" => assert_close(&info[key], expected.as_f64().unwrap(), within),
                _ => assert_eq!(&info[key], expected, "{key}"),
            }
        }
    }
}

#[test]
fn sketches() {
    each_case("sketches", holds_before_and_after_saving);
}

#[test]
fn edits() {
    each_case("edits", holds_before_and_after_saving);
}

#[test]
fn gaps() {
    each_case("gaps", holds_before_and_after_saving);
}

#[test]
fn moves() {
    each_case("moves", holds_before_and_after_saving);
}
