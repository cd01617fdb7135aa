//! The `.mapsketch` format: what a release saved opens whole, for ever.

use std::f64::consts::PI;

use serde_json::{Value, json};

use crate::support::{Folder, assert_areas, project_file};

/// A folder with a copy of the file of version 1, and that file's content.
fn with_version_1() -> (Folder, Value) {
    let (folder, bytes) = (Folder::new(), std::fs::read(project_file("tests/files/version-1.mapsketch")).unwrap());
    folder.write("old.mapsketch", &bytes);
    (folder, serde_json::from_slice(&bytes).unwrap())
}

/// Undoes the migration: version 1 kept dormant paint on the spans, and did not mark bridges.
fn as_version_1(file: &mut Value) {
    assert_eq!(std::mem::replace(&mut file["version"], json!(1)), 2);
    for map in file["layers"].as_array_mut().unwrap().iter_mut().map(|layer| &mut layer["map"]) {
        let Some(notes) = map.as_object_mut().unwrap().remove("notes") else { continue };
        for note in notes.as_array().unwrap() {
            for dormant in note[1]["dormant"].as_array().into_iter().flatten() {
                let mut spans = map["links"].as_array_mut().unwrap().iter_mut().map(|link| &mut link["spans"][0]);
                let is_it = |span: &&mut Value| {
                    span["curve"] == note[0] && span["segment"] == dormant["segment"] && span["t"] == dormant["t"]
                };
                let sides = &mut spans.find(is_it).unwrap()["dormant"];
                if sides.is_null() {
                    *sides = json!([null, null]);
                }
                let paint = dormant["paint"].as_str().unwrap_or("#00000000");
                sides[usize::from(dormant["left"] == false)] = json!(paint);
            }
        }
    }
}

#[test]
fn version_1_opens_with_all_its_faces_and_paint() {
    let info = with_version_1().0.info("old.mapsketch");
    assert_eq!([&info["layers"], &info["vertices"], &info["edges"], &info["faces"]], [3, 17, 18, 7]);
    let almonds = 4.0 * 400.0 * (1.5625 * 0.6_f64.acos() - 0.75);
    let areas = json!({"#0000ff80": 100.0 * PI, "#00ff00": 1600.0 - 100.0 * PI, "#ffff00": 875, "#123456": 25, "#008080": almonds});
    assert_areas(&info, &areas, 1e-9);
}

#[test]
fn version_1_saves_again_with_nothing_lost() {
    let (folder, old) = with_version_1();
    folder.run(&["convert", "old.mapsketch", "-o", "new.mapsketch"]).ok();
    let mut new: Value = serde_json::from_str(&folder.read("new.mapsketch")).unwrap();
    as_version_1(&mut new);
    assert_eq!(new, old);
}

/// Welded ends, an empty layer, a JPEG to trace over, and every command of a composition.
#[test]
fn the_rest_of_version_1_opens_and_saves_again() {
    let (folder, file) = (Folder::new(), project_file("tests/files/version-1-more.mapsketch"));
    folder.run(&["convert", file.to_str().unwrap(), "-o", "new.mapsketch"]).ok();
    let [old, new] = [file, folder.path("new.mapsketch")].map(|file| std::fs::read(file).unwrap());
    let mut new: Value = serde_json::from_slice(&new).unwrap();
    as_version_1(&mut new);
    assert_eq!(new, serde_json::from_slice::<Value>(&old).unwrap());
    let info = folder.info("new.mapsketch");
    assert_eq!([&info["layers"], &info["vertices"], &info["edges"], &info["faces"]], [3, 4, 8, 6]);
    assert_areas(&info, &json!({"#ff0000": 50.0 * PI, "#00ff00": 149.176_47, "#ff000080": 14.380_956}), 1e-6);
}

#[test]
fn dormant_paint_in_version_1_comes_back() {
    let script = "import old.mapsketch\nlayer Layer 1\nmove 50 115 0 -35\nlocate 50 50\n";
    let found = with_version_1().0.run_with_input(&["run", "-"], script).ok().json();
    assert_eq!(found, json!({"kind": "face", "color": "#ff0000"}));
}

/// It has bridges, dormant paint, a broken corner, a weave, departures, gradients, texts, guides, a scale and settings for machines.
#[test]
fn version_2_opens_whole_and_saves_again() {
    let (folder, frozen) =
        (Folder::new(), std::fs::read_to_string(project_file("tests/files/version-2.mapsketch")).unwrap());
    folder.write("old.mapsketch", &frozen);
    folder.run(&["convert", "old.mapsketch", "-o", "new.mapsketch"]).ok();
    assert_eq!(folder.read("new.mapsketch"), frozen);
    let script = "import old.mapsketch\nlayer Layer 1\nmove 117 20 3 0\nlocate 130 20\n";
    assert_eq!(folder.run_with_input(&["run", "-"], script).ok().json(), json!({"kind": "face", "color": "#ffff00"}));
}

#[test]
fn the_example_in_the_specification_is_a_red_disc() {
    let (folder, page) = (Folder::new(), std::fs::read_to_string(project_file("docs/file-format.md")).unwrap());
    folder.write("disc.mapsketch", page.split("```").nth(1).unwrap().trim_start_matches("json"));
    assert_areas(&folder.info("disc.mapsketch"), &json!({"#ff0000": 100.0 * PI}), 1e-12);
}

#[test]
fn a_damaged_or_newer_file_is_refused_by_place_and_cause() {
    let (folder, sound) = with_version_1();
    let damages: [(&str, Value, &[&str]); 7] = [
        ("/version", json!(3), &["version 3", "newer"]),
        ("/version", json!("one"), &["version"]),
        ("/layers/0/map/links/1/ends/0", json!(999), &["layer 1", "link 1", "point 999"]),
        ("/layers/0/map/links/0/spans/0/t/1", json!(7), &["link 0", "span 0", "from 0 to 1"]),
        ("/layers/1/map/links/0/spans", json!([]), &["layer 2", "no span"]),
        ("/layers/0/map/inks/0/width", json!(-1), &["ink 0", "negative"]),
        ("/layers/0/map/points/0/0", json!(1e300), &["limit"]),
    ];
    for (place, value, words) in damages {
        let mut damaged = sound.clone();
        *damaged.pointer_mut(place).unwrap() = value;
        folder.write("bad.mapsketch", damaged.to_string());
        folder.run(&["info", "bad.mapsketch"]).refused(words);
    }
    folder.write("bad.mapsketch", &folder.read("old.mapsketch").as_bytes()[..900]);
    folder.run(&["info", "bad.mapsketch"]).refused(&["bad.mapsketch", "cut short"]);
}
