//! Writing each format, and reading back those that can be read.

use serde_json::{Value, json};
use tiny_skia::Pixmap;

use crate::support::{Folder, WITHIN, assert_areas, assert_close};

/// Arcs, Béziers, holes, neighbours and translucency, away from the origin and with no ink.
pub const PAINTED: &str = "ink none
rect -20 10 60 40
circle 0 30 12
circle 0 30 4
path M10 10C40 20 5 45 30 50
bezier 25 10 40 25 20 30 45 35 28 40 40 45
fill -18 12 #cc3311
fill 8 30 #1133cc
fill 38 12 #228833
fill 30 47 #eebb0080
fill 22 14 #663399
";

/// Two squares side by side, whose shared edge is slanted.
pub const NEIGHBOURS: &str = "ink none\nrect 0 0 40 20\nline 17 0 23 20\nfill 5 5 navy\nfill 35 5 maroon\n";

/// Asserts that a picture of [`NEIGHBOURS`] lets almost no white or transparency through.
#[track_caller]
pub fn assert_seamless(folder: &Folder, file: &str) {
    let picture = Pixmap::load_png(folder.path(file)).unwrap();
    for (x, y) in (2..picture.width() - 2).flat_map(|x| (2..picture.height() - 2).map(move |y| (x, y))) {
        let pixel = picture.pixel(x, y).unwrap();
        assert!(pixel.alpha() > 250 && pixel.green() < 5, "{file} has {pixel:?} at {x}, {y}");
    }
}

#[test]
fn our_files_read_back_with_the_same_areas_in_the_same_place() {
    let folder = Folder::new();
    folder.script(PAINTED, "drawing.mapsketch");
    let original = folder.info("drawing.mapsketch");
    // SVG has no Bézier of degree 5, so even it is only within the tolerance.
    for (file, within) in [("é 1.SVG", 1e-4), ("out.dxf", WITHIN), ("out.geojson", WITHIN)] {
        folder.run(&["convert", "drawing.mapsketch", "-o", file, "--tolerance", "0.001"]).ok();
        let info = folder.info(file);
        assert_areas(&info, &original["area_by_color"], within);
        assert_eq!(info["faces"], original["faces"], "{file}");
        (0..4).for_each(|side| assert_close(&info["bounds"][side], original["bounds"][side].as_f64().unwrap(), 1e-6));
    }
}

#[test]
fn circles_stay_arcs_through_svg_and_dxf() {
    let folder = Folder::new();
    for file in ["lens.svg", "lens.dxf"] {
        folder.script("circle 0 0 10\ncircle 10 0 10\nfill 5 0 red", file);
        let info = folder.info(file);
        assert_eq!([&info["vertices"], &info["edges"], &info["faces"]], [2, 4, 3], "{file}");
        assert_eq!([&info["segments"]["lines"], &info["segments"]["beziers"]], [0, 0], "{file}");
        assert_areas(&info, &json!({"#ff0000": 122.836_969_860_875_68}), 1e-6);
    }
}

#[test]
fn geojson_has_a_line_for_each_inked_edge_and_keeps_its_pen() {
    let folder = Folder::new();
    folder.script("ink blue 2 round triangular\nline -5 0 5 0\nline 0 -5 0 5\nline 1 0 3 0", "cross.geojson");
    let features = serde_json::from_str::<Value>(&folder.read("cross.geojson")).unwrap()["features"].take();
    assert_eq!(features.as_array().unwrap().len(), folder.info("cross.geojson")["edges"]);
    let pen =
        json!({"stroke": "#0000ff", "stroke-width": 2.0, "stroke-linejoin": "round", "stroke-linecap": "triangular"});
    assert_eq!(features[0]["properties"], pen);
}

#[test]
fn triangular_caps_reach_svg_as_outlines() {
    let folder = Folder::new();
    folder.script("ink red 2 miter triangular\nline 0 0 10 0", "pointed.svg");
    assert!(folder.read("pointed.svg").contains(r#"width="12mm" height="2mm""#));
    assert_areas(&folder.info("pointed.svg"), &json!({"#ff0000": 22}), 1e-6);
}

#[test]
fn a_png_has_its_width_its_physical_size_and_no_seams() {
    let folder = Folder::new();
    folder.script(NEIGHBOURS, "pair.svg");
    folder.run(&["convert", "pair.svg", "-o", "pair.png", "--width-px", "600"]).ok();
    let picture = Pixmap::load_png(folder.path("pair.png")).unwrap();
    assert_eq!((picture.width(), picture.height()), (600, 300));
    assert_seamless(&folder, "pair.png");
    let per_metre = [&b"pHYs"[..], &15_000u32.to_be_bytes()].concat();
    assert!(std::fs::read(folder.path("pair.png")).unwrap().windows(8).any(|bytes| bytes == per_metre));
    folder.run(&["convert", "pair.svg", "-o", "pair.png", "--width-px", "900000"]).refused(&["pair.png", "limit"]);
}

/// The runs of points that HPGL draws with the pen down, in millimetres.
fn strokes(plot: &str) -> Vec<Vec<(f64, f64)>> {
    let mut strokes: Vec<Vec<_>> = Vec::new();
    for command in plot.split(';').map(str::trim).filter(|command| command.len() > 2 && command.starts_with('P')) {
        if command.starts_with("PU") {
            strokes.push(Vec::new());
        }
        let numbers: Vec<f64> = command[2..].split(',').map(|units| units.parse::<f64>().unwrap() / 40.0).collect();
        strokes.last_mut().unwrap().extend(numbers.chunks(2).map(|pair| (pair[0], pair[1])));
    }
    strokes
}

fn length(stroke: &[(f64, f64)]) -> f64 {
    stroke.windows(2).map(|pair| (pair[1].0 - pair[0].0).hypot(pair[1].1 - pair[0].1)).sum()
}

#[test]
fn a_cutter_gets_holes_first_and_shared_edges_twice_or_once() {
    let folder = Folder::new();
    let plates = "ink none\nrect 5 5 20 10\nline 15 5 15 15\nrect 8 8 2 2\nfill 6 6 red\nfill 20 6 blue";
    folder.script(plates, "plates.mapsketch");
    folder.run(&["convert", "plates.mapsketch", "-o", "closed.hpgl"]).ok();
    let plot = folder.read("closed.hpgl");
    assert!(plot.starts_with("IN;") && plot.contains("SP1;") && plot.contains("SP2;") && plot.ends_with("SP0;\n"));
    let mut lengths: Vec<_> = strokes(&plot).iter().map(|stroke| length(stroke)).collect();
    let red_plate = strokes(&plot).iter().position(|stroke| stroke.contains(&(5.0, 5.0)));
    assert!(lengths.iter().position(|&length| length == 8.0) < red_plate, "{plot}");
    lengths.sort_by(f64::total_cmp);
    assert_eq!(lengths, [8.0, 40.0, 40.0]);
    assert!(strokes(&plot).iter().all(|stroke| stroke.first() == stroke.last()));

    for file in ["once.hpgl", "once.dxf"] {
        folder.run(&["convert", "plates.mapsketch", "-o", file, "--cut-once"]).ok();
    }
    let lengths: Vec<_> = strokes(&folder.read("once.hpgl")).iter().map(|stroke| length(stroke)).collect();
    assert_eq!((lengths.len(), lengths.iter().sum::<f64>()), (3, 78.0));
    assert_eq!(folder.read("once.dxf").matches("LWPOLYLINE").count(), 3);
    assert_close(&folder.info("once.dxf")["length"], 78.0, 1e-9);
}

#[test]
fn closed_dxf_contours_are_operands() {
    let folder = Folder::new();
    folder.script("rect 0 0 10 10\nrect 2 2 2 2", "washer.dxf");
    folder.script("line 5 0 20 0 20 10\nline 20 10 5 10 5 0", "plate.dxf");
    folder.run(&["op", "union", "washer.dxf", "plate.dxf", "-o", "both.geojson"]).ok();
    assert_close(&folder.info("both.geojson")["area"], 196.0, 1e-6);
}

#[test]
fn an_empty_drawing_can_be_written_in_every_format() {
    let folder = Folder::new();
    for extension in ["svg", "dxf", "geojson", "pdf", "eps", "hpgl", "png"] {
        folder.script("", &format!("empty.{extension}"));
    }
    for file in ["empty.svg", "empty.dxf", "empty.geojson"] {
        assert_eq!(folder.info(file)["edges"], 0, "{file}");
    }
}

#[test]
fn a_refusal_names_the_file_and_leaves_the_old_output() {
    let folder = Folder::new();
    folder.write("old.svg", "old");
    for (content, cause) in
        [("", "empty"), ("%PDF-1.7", "PDF is cut short"), ("<svg><g>", "cut short"), ("{\"a\":", "cut short")]
    {
        folder.write("bad.svg", content);
        folder.run(&["convert", "bad.svg", "-o", "old.svg"]).refused(&["bad.svg", cause]);
    }
    assert_eq!(folder.read("old.svg"), "old");
    folder.script("rect 1e9 0 10 10", "far.geojson");
    folder.run(&["convert", "far.geojson", "-o", "far.hpgl"]).refused(&["far.hpgl", "reaches only"]);
    folder.run(&["convert", "far.geojson", "-o", "far.compose"]).refused(&["far.compose", "composition"]);
    folder.run(&["convert", "far.geojson", "-o", "none/far.svg"]).refused(&["far.svg", "no such file or folder"]);
}

#[test]
fn a_png_shows_shapes_that_reach_far_beyond_its_page() {
    let folder = Folder::new();
    folder.script("page 10 10\nink none\npolygon -1e9 -1e9 1e9 1e9 1e9 -1e9\nfill 1e8 0 red", "half.png");
    let picture = Pixmap::load_png(folder.path("half.png")).unwrap();
    assert_eq!([(500, 500), (524, 524)].map(|(x, y)| picture.pixel(x, y).unwrap().red()), [0, 255]);
}

#[test]
fn check_finds_parts_of_a_multipolygon_that_overlap() {
    let folder = Folder::new();
    let square =
        |x: i32, y: i32, side: i32| json!([[x, y], [x + side, y], [x + side, y + side], [x, y + side], [x, y]]);
    let kinds = |geometry: Value| {
        folder.write("parts.geojson", geometry.to_string());
        let found = folder.run(&["check", "parts.geojson", "--json"]).json();
        found["problems"].as_array().unwrap().iter().map(|problem| problem["kind"].to_string()).collect::<String>()
    };
    let parts = |parts: Value| kinds(json!({"type": "MultiPolygon", "coordinates": parts}));
    let (large, crossing) = (square(0, 0, 10), r#""self-intersection""#);
    assert_eq!(parts(json!([[large], [square(5, 5, 10)]])), crossing.repeat(2));
    assert_eq!(parts(json!([[large], [square(2, 2, 1)]])), r#""overlap""#);
    assert_eq!(parts(json!([[large, square(5, 5, 10)], [square(50, 0, 1)]])), crossing.repeat(2));
    assert_eq!(parts(json!([[large, square(1, 1, 8)], [square(2, 2, 1)], [square(10, 10, 1)]])), "");
    let apart = [large, square(5, 5, 10)].map(|ring| json!({"type": "Polygon", "coordinates": [ring]}));
    assert_eq!(kinds(json!({"type": "GeometryCollection", "geometries": apart})), "");
}
