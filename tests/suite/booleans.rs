//! The booleans against other libraries' cases, with GEOS judging the output.

use std::process::Command;

use serde_json::{Value, json};

use crate::support::{Folder, corpus, project_file};

const OPERATIONS: [&str; 4] = ["union", "intersection", "difference", "xor"];

type Ring = Vec<[f64; 2]>;

fn edges(ring: &Ring) -> impl Iterator<Item = ([f64; 2], [f64; 2])> {
    ring.iter().copied().zip(ring.iter().copied().cycle().skip(1))
}

/// The signed area of all the rings in a FeatureCollection of polygons.
fn area_of(geojson: &str) -> f64 {
    let collection: Value = serde_json::from_str(geojson).unwrap();
    let rings = (collection["features"].as_array().unwrap().iter())
        .flat_map(|feature| serde_json::from_value::<Vec<Ring>>(feature["geometry"]["coordinates"].clone()).unwrap());
    let area = |ring: Ring| {
        let [x, y] = ring[0];
        edges(&ring).map(|(a, b)| (a[0] - x) * (b[1] - y) - (b[0] - x) * (a[1] - y)).sum::<f64>() / 2.0
    };
    rings.map(area).sum()
}

/// Total edge length × extent × 2^-26: what rounding every vertex to the grid may cost.
fn allowance(rings: &[Ring]) -> f64 {
    let length: f64 = rings.iter().flat_map(edges).map(|(a, b)| (a[0] - b[0]).hypot(a[1] - b[1])).sum();
    let span = |axis: usize| {
        let values = || rings.iter().flatten().map(|point| point[axis]);
        values().reduce(f64::max).unwrap_or(0.0) - values().reduce(f64::min).unwrap_or(0.0)
    };
    length * span(0).max(span(1)) * 2f64.powi(-26)
}

/// A folder with `out` in it, for the results.
fn workshop() -> Folder {
    let folder = Folder::new();
    std::fs::create_dir(folder.path("out")).unwrap();
    folder
}

#[track_caller]
pub fn assert_valid_by_geos(folder: &Folder) {
    let judge = project_file("tests/oracles/geos_validity.py");
    let output = Command::new("python3").arg(judge).arg(folder.path("out")).output().unwrap();
    assert!(output.status.success(), "{}", String::from_utf8_lossy(&[output.stdout, output.stderr].concat()));
}

#[test]
#[ignore = "needs the corpus, and Python with shapely"]
fn the_corpus_cases_have_the_right_area_and_are_valid() {
    let (folder, mut wrong) = (workshop(), Vec::new());
    let cases = std::fs::read_to_string(corpus("geometry/booleans.jsonl")).unwrap();
    for line in cases.lines() {
        let case: Value = serde_json::from_str(line).unwrap();
        let operands = ["a", "b"].map(|name| {
            let rings: Vec<Ring> = serde_json::from_value(case[name].clone()).unwrap();
            let closed: Vec<Vec<_>> = rings.iter().map(|ring| ring.iter().chain(ring.first()).collect()).collect();
            folder.write(name, json!({"type": "Polygon", "coordinates": closed}).to_string());
            rings
        });
        let (name, allowed) = (case["name"].as_str().unwrap().replace('/', "-"), allowance(&operands.concat()));
        for operation in OPERATIONS {
            let (out, rule) = (format!("out/{name}-{operation}.geojson"), case["fill"].as_str().unwrap());
            let run = folder.run(&["op", operation, "a", "b", "--fill-rule", rule, "-o", &out]);
            let expected = case["area"][operation].as_f64().unwrap();
            match (run.status == Some(0)).then(|| area_of(&folder.read(&out))) {
                Some(area) if (area - expected).abs() <= allowed => {
                    let check = folder.run(&["check", &out]);
                    wrong.extend((check.status != Some(0)).then(|| format!("{out}: {}", check.stdout)));
                }
                Some(area) => wrong.push(format!("{out}: {area}, not {expected} ± {allowed}")),
                None => wrong.push(format!("{out}: {}", run.stderr)),
            }
        }
    }
    assert!(cases.lines().count() >= 426 && wrong.is_empty(), "{} wrong:\n{}", wrong.len(), wrong.join("\n"));
    assert_valid_by_geos(&folder);
}

#[test]
#[ignore = "needs Python with shapely"]
fn flattened_arcs_are_valid_at_any_tolerance() {
    let (folder, mut random) = (workshop(), fastrand::Rng::with_seed(426));
    for round in 0..40 {
        for name in ["a", "b"] {
            // Whole numbers make tangents common, and a nudge turns some into slivers.
            let mut disc = |_| {
                let radius = f64::from(random.u8(1..6)) + [0.0, 0.0, 1e-3, -1e-5][random.usize(..4)];
                format!(r#"<circle cx="{}" cy="{}" r="{radius}"/>"#, random.u8(5..12), random.u8(5..12))
            };
            let discs: String = (0..3).map(&mut disc).collect();
            let shapes = format!(r#"{discs}<rect x="{}" y="4" width="3" height="9"/>"#, random.u8(2..12));
            let page = r#"xmlns="http://www.w3.org/2000/svg" width="17mm" height="17mm" viewBox="0 0 17 17""#;
            folder.write(name, format!("<svg {page}>{shapes}</svg>"));
        }
        for operation in OPERATIONS {
            let (out, tolerance) = (format!("out/{round}-{operation}.geojson"), ["0.5", "0.05", "0.005"][round % 3]);
            folder.run(&["op", operation, "a", "b", "--tolerance", tolerance, "-o", &out]).ok();
        }
    }
    assert_valid_by_geos(&folder);
}
