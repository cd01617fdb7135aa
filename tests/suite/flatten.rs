//! `flatten`, and the borders that `info` lists.

use serde_json::{Value, json};

use crate::support::{Folder, WITHIN, assert_areas, assert_close, each_case};

const BARS: &str = r##"<svg xmlns="http://www.w3.org/2000/svg" width="30mm" height="10mm" viewBox="0 0 30 10">
<path d="M0 5H30" stroke="black"/><rect width="12" height="10" fill="red"/>
<rect x="12" width="8" height="10" fill="#f01010"/><rect x="20" width="4" height="6" fill="blue"/></svg>"##;

fn flattened(folder: &Folder, svg: &str, options: &str) -> Value {
    folder.write("in.svg", svg);
    let args = ["flatten", "in.svg", "-o", "out.mapsketch"].into_iter().chain(options.split_whitespace());
    folder.run(&args.collect::<Vec<_>>()).ok();
    folder.info("out.mapsketch")
}

#[test]
fn the_flatten_cases_pass() {
    each_case("flatten", |folder, case| {
        let info = flattened(folder, case["svg"].as_str().unwrap(), case["options"].as_str().unwrap());
        assert_areas(&info, &case["area_by_color"], WITHIN);
    });
}

#[test]
fn reduced_colours_merge() {
    let info = flattened(&Folder::new(), BARS, "--colors 2 --strokes drop");
    assert_areas(&info, &json!({"#ff0000": 200, "#0000ff": 24}), WITHIN);
    assert_eq!(info["faces"], 2);
}

#[test]
fn centre_lines_lose_their_hidden_parts() {
    let length = |options| flattened(&Folder::new(), BARS, options)["length"].as_f64().unwrap();
    assert_close(&json!(length("--strokes centerline") - length("--strokes drop")), 6.0, WITHIN);
}

#[test]
fn info_lists_which_regions_border_which() {
    let folder = Folder::new();
    flattened(&folder, BARS, "--strokes drop");
    let info = folder.run(&["info", "out.mapsketch", "--borders", "--json"]).ok().json();
    let borders = info["borders"].as_array().unwrap();
    assert_eq!(borders.len(), 2);
    for (color, length) in [("#ff0000", 10.0), ("#0000ff", 6.0)] {
        let has_color = |index: &Value| info["regions"][index.as_u64().unwrap() as usize]["color"] == color;
        let border = borders.iter().find(|border| border["regions"].as_array().unwrap().iter().any(has_color));
        assert_close(&border.unwrap()["length"], length, WITHIN);
    }
}
