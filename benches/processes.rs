//! Whole processes, from file to file: `op` and `flatten` on GeoJSON beside small programs that
//! use i_overlay and clipper2-rust with serde_json, and `flatten` on metafiles beside LibreOffice.
//! Also `stitch` beside `flatten`.
//!
//! `cargo bench --no-default-features --features internals --bench processes`

#[path = "support/outlines.rs"]
mod outlines;
#[path = "support/workloads.rs"]
mod workloads;

use std::path::Path;
use std::process::{Command, Stdio};
use std::time::Instant;

use clipper2_rust as clipper;
use i_overlay::core::fill_rule::FillRule;
use i_overlay::core::overlay_rule::OverlayRule;
use i_overlay::float::single::SingleFloatOverlay;
use serde::de::DeserializeOwned;
use serde::{Deserialize, Serialize};
use serde_json::json;
use workloads::Ring;

const MAPSKETCH: &str = env!("CARGO_BIN_EXE_mapsketch");
const PEERS: [&str; 2] = ["i_overlay", "clipper2-rust"];

#[derive(Serialize, Deserialize)]
#[serde(tag = "type")]
struct FeatureCollection {
    features: Vec<Feature>,
}

#[derive(Serialize, Deserialize)]
#[serde(tag = "type")]
struct Feature {
    properties: Properties,
    geometry: Polygon,
}

#[derive(Serialize, Deserialize)]
struct Properties {
    fill: String,
}

#[derive(Serialize, Deserialize)]
#[serde(tag = "type")]
struct Polygon {
    coordinates: Vec<Ring>,
}

/// A feature whose geometry is a MultiLineString, which has the same shape as a polygon.
#[derive(Deserialize)]
struct Line {
    geometry: Polygon,
}

fn write_walk(file: &Path) {
    let properties =
        json!({"stroke": "#000000", "stroke-width": 4, "stroke-linejoin": "round", "stroke-linecap": "round"});
    let geometry = json!({"type": "MultiLineString", "coordinates": [workloads::walk(100_000)]});
    let feature = json!({"type": "Feature", "properties": properties, "geometry": geometry});
    std::fs::write(file, feature.to_string()).expect("the file is written");
}

fn write(file: &Path, polygons: impl IntoIterator<Item = (String, Vec<Ring>)>) {
    let feature = |(fill, mut coordinates): (String, Vec<Ring>)| {
        coordinates.iter_mut().for_each(|ring| ring.push(ring[0]));
        Feature { properties: Properties { fill }, geometry: Polygon { coordinates } }
    };
    let all = FeatureCollection { features: polygons.into_iter().map(feature).collect() };
    std::fs::write(file, serde_json::to_vec(&all).expect("polygons are JSON")).expect("the file is written");
}

fn parse<T: DeserializeOwned>(file: &Path) -> T {
    serde_json::from_slice(&std::fs::read(file).expect("the file is there")).expect("it is GeoJSON")
}

fn read(file: &Path) -> Vec<Feature> {
    parse::<FeatureCollection>(file).features
}

fn rings(features: Vec<Feature>) -> Vec<Ring> {
    features.into_iter().flat_map(|feature| feature.geometry.coordinates).collect()
}

/// A peer's union or difference.
fn combine(peer: &str, a: &Vec<Ring>, b: &Vec<Ring>, is_union: bool, is_even_odd: bool) -> Vec<Vec<Ring>> {
    if peer == PEERS[0] {
        let op = if is_union { OverlayRule::Union } else { OverlayRule::Difference };
        return a.overlay(b, op, if is_even_odd { FillRule::EvenOdd } else { FillRule::NonZero });
    }
    let op = if is_union { clipper::ClipType::Union } else { clipper::ClipType::Difference };
    let rule = if is_even_odd { clipper::FillRule::EvenOdd } else { clipper::FillRule::NonZero };
    clipper_polygons(clipper::boolean_op_d(op, rule, &clipper_paths(a), &clipper_paths(b), 6))
}

/// A peer's offset of some rings, or of both sides of one open line.
fn inflate(peer: &str, lines: &Vec<Ring>, by: f64, is_open: bool) -> Vec<Vec<Ring>> {
    if peer == PEERS[0] {
        return if is_open { outlines::stroke(&lines[0], 2.0 * by) } else { outlines::offset(lines, by) };
    }
    let (join, ends) =
        (clipper::JoinType::Round, if is_open { clipper::EndType::Round } else { clipper::EndType::Polygon });
    clipper_polygons(clipper::inflate_paths_d(&clipper_paths(lines), by, join, ends, 2.0, 6, outlines::TOLERANCE))
}

fn clipper_paths(rings: &[Ring]) -> clipper::PathsD {
    rings.iter().map(|ring| ring.iter().map(|p| clipper::PointD::new(p[0], p[1])).collect()).collect()
}

/// The rings are not sorted into polygons, which is in clipper2's favour.
fn clipper_polygons(paths: clipper::PathsD) -> Vec<Vec<Ring>> {
    paths.into_iter().map(|path| vec![path.into_iter().map(|p| [p.x, p.y]).collect()]).collect()
}

/// What this program does when it is started as a peer, in a folder with a.geojson and b.geojson.
fn be_peer(peer: &str, row: &str) {
    let (a, out) = (Path::new("a.geojson"), Path::new("out.geojson"));
    match row {
        "stack" => {
            let (mut cover, mut result) = (Vec::new(), Vec::new());
            for Feature { properties, geometry } in read(a).into_iter().rev() {
                let shown = combine(peer, &geometry.coordinates, &cover, false, false);
                result.extend(shown.into_iter().map(|polygon| (properties.fill.clone(), polygon)));
                cover = combine(peer, &cover, &geometry.coordinates, true, false).concat();
            }
            write(out, result);
        }
        "offset" => write(out, black(inflate(peer, &rings(read(a)), 0.25, false))),
        "stroke" => write(out, black(inflate(peer, &parse::<Line>(a).geometry.coordinates, 2.0, true))),
        _ => write(
            out,
            black(combine(peer, &rings(read(a)), &rings(read(Path::new("b.geojson"))), true, row != "discs")),
        ),
    }
}

fn black(polygons: Vec<Vec<Ring>>) -> Vec<(String, Vec<Ring>)> {
    polygons.into_iter().map(|rings| ("#000000".to_owned(), rings)).collect()
}

/// The best of some runs of a program in a folder, in milliseconds.
fn time(folder: &Path, program: impl AsRef<Path>, arguments: &[&str], runs: usize) -> f64 {
    let run = |_| {
        let start = Instant::now();
        let status = Command::new(program.as_ref())
            .args(arguments)
            .current_dir(folder)
            .stdout(Stdio::null())
            .stderr(Stdio::null())
            .status();
        assert!(status.is_ok_and(|status| status.success()), "{} {arguments:?} fails", program.as_ref().display());
        start.elapsed().as_secs_f64() * 1e3
    };
    (0..runs).map(run).fold(f64::MAX, f64::min)
}

fn race_on_geojson(folder: &Path) {
    let apart = |rings: Vec<Ring>| rings.into_iter().map(|ring| vec![ring]).collect::<Vec<_>>();
    let stack = apart(workloads::discs(300, 70, [40.0, 160.0], 1000.0))
        .into_iter()
        .zip(0..)
        .map(|(rings, i)| (format!("#{i:06x}"), rings));
    let rows = [
        (
            "coast",
            black(vec![workloads::coast(1)]),
            black(vec![workloads::shifted(&workloads::coast(1), [0.37, 0.23])]),
        ),
        ("discs", black(apart(workloads::discs(10_000, 32, [2.0, 10.0], 1000.0))), Vec::new()),
        ("tangle", black(vec![workloads::tangle(1000, 1)]), black(vec![workloads::tangle(1000, 2)])),
        ("stack", stack.collect(), Vec::new()),
        ("offset", black(vec![workloads::coast(1)]), Vec::new()),
        ("stroke", Vec::new(), Vec::new()),
    ];
    println!("| Workload | mapsketch | i_overlay | clipper2-rust | Ratio |\n|{}", " --- |".repeat(5));
    let area = || rings(read(&folder.join("out.geojson"))).iter().map(|ring| workloads::area(ring)).sum::<f64>();
    for (row, a, b) in rows {
        if row == "stroke" {
            write_walk(&folder.join("a.geojson"))
        } else {
            write(&folder.join("a.geojson"), a)
        }
        write(&folder.join("b.geojson"), b);
        // Round joins come out as other chords from each program.
        let (command, slack) = match row {
            "stack" => (&["flatten", "a.geojson"][..], 1e-6),
            "stroke" => (&["flatten", "a.geojson"][..], 1e-2),
            "offset" => (&["op", "inflate", "a.geojson", "--by", "0.25"][..], 1e-3),
            _ => (&["op", "union", "a.geojson", "b.geojson"][..], 1e-6),
        };
        let (ours, expected) = (time(folder, MAPSKETCH, &[command, &["-o", "out.geojson"]].concat(), 5), area());
        let [overlay, clipper] = PEERS.map(|peer| {
            let taken = time(folder, std::env::current_exe().expect("this program has a path"), &[peer, row], 5);
            assert!((area() - expected).abs() < slack * expected, "{row}: {peer} has another area");
            taken
        });
        println!("| {row} | {ours:.0} | {overlay:.0} | {clipper:.0} | {:.2} |", ours / overlay.min(clipper));
    }
}

fn race_on_metafiles(folder: &Path) {
    let profile = format!("-env:UserInstallation=file://{}", folder.join("profile").display());
    let files = std::fs::read_dir(workloads::corpus().join("metafiles").join("files"))
        .expect("the corpus has metafiles")
        .flatten();
    let mut races = Vec::new();
    for file in files.map(|entry| entry.path()) {
        let name = file.to_string_lossy();
        let ours = time(folder, MAPSKETCH, &["flatten", &name, "-o", "out.svg"], 1);
        // The first run also makes LibreOffice's profile.
        let theirs = time(
            folder,
            "soffice",
            &[&profile, "--headless", "--convert-to", "svg", &name],
            1 + usize::from(races.is_empty()),
        );
        races.push((ours / theirs, ours, theirs, file.file_name().unwrap_or_default().display().to_string()));
    }
    races.sort_by(|p, q| q.0.total_cmp(&p.0));
    println!(
        "\nThe closest of {} files\n\n| File | mapsketch | LibreOffice | Ratio |\n|{}",
        races.len(),
        " --- |".repeat(4)
    );
    races
        .iter()
        .take(5)
        .for_each(|(ratio, ours, theirs, name)| println!("| {name} | {ours:.0} | {theirs:.0} | {ratio:.2} |"));
}

/// Stitching may take ten times as long as flattening, or a second.
fn race_stitching(folder: &Path) {
    let art = std::fs::read_dir(workloads::corpus().join("real").join("flat-art")).expect("the corpus has flat art");
    let clips = ["santa", "butterfly", "bee", "teddy", "duck"];
    let clips = clips.map(|name| workloads::corpus().join(format!("metafiles/files/{name}.wmf")));
    println!("\n| Picture | stitch | flatten | Share of the allowance |\n|{}", " --- |".repeat(4));
    for file in art.flatten().map(|entry| entry.path()).chain(clips) {
        let name = file.to_string_lossy();
        let [stitch, flatten] = [("stitch", "out.dst"), ("flatten", "out.svg")].map(|(task, out)| {
            time(folder, MAPSKETCH, &[task, &name, "--fit", "90x90", "--colors", "6", "-o", out], 3)
        });
        let (name, share) = (file.file_name().unwrap_or_default().display(), stitch / (10.0 * flatten).max(1000.0));
        println!("| {name} | {stitch:.0} | {flatten:.0} | {share:.2} |");
    }
}

fn main() {
    let arguments: Vec<String> = std::env::args().skip(1).filter(|word| word != "--bench").collect();
    if let [peer, row] = &arguments[..] {
        return be_peer(peer, row);
    }
    let folder = tempfile::tempdir().expect("a folder is made");
    println!("Times in ms\n");
    let is_wanted = |name: &str| arguments.is_empty() || arguments == [name];
    if is_wanted("geojson") {
        race_on_geojson(folder.path());
    }
    if is_wanted("metafiles") {
        race_on_metafiles(folder.path());
    }
    if is_wanted("stitch") {
        race_stitching(folder.path());
    }
}
