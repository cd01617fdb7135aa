//! Layers, inheritance, line types, hatches and units.

use super::*;

const SQUARE: &str = "92 3 72 0 73 1 93 4 10 0 20 0 10 10 20 0 10 10 20 10 10 0 20 10 97 0";

fn tables(entries: &str) -> String {
    format!("0 SECTION 2 TABLES {entries} 0 ENDSEC")
}

fn length(picture: &Picture) -> f64 {
    picture.paths().map(Path::length).sum()
}

#[test]
fn a_frozen_insert_hides_all_of_its_block_and_one_that_is_off_only_layer_0() {
    let before = tables("0 LAYER 2 Frozen 70 1 0 LAYER 2 Off 62 -7")
        + " 0 SECTION 2 BLOCKS 0 BLOCK 2 b 0 LINE 8 0 11 1 0 LINE 8 Own 11 2 0 ENDBLK 0 ENDSEC";
    let picture = read(&file(&before, "0 INSERT 8 FROZEN 2 b 0 INSERT 8 Off 2 b")).unwrap();
    let layers = picture.shapes.iter().map(|shape| picture.layer_of(shape));
    let found: Vec<_> = layers.map(|layer| (layer.name.as_str(), layer.visible)).collect();
    assert_eq!(found, [("Frozen", false), ("Frozen", false), ("Off", false), ("Own", true)]);
}

#[test]
fn colour_opacity_and_line_type_are_each_inherited_by_themselves() {
    let before = tables("0 LTYPE 2 Dash 49 2 49 -1 0 LAYER 2 A 62 3 1001 AcCmTransparency 1071 33554559")
        + " 0 SECTION 2 BLOCKS 0 BLOCK 2 b 0 LINE 11 9 62 0 0 LINE 11 9 440 16777216 6 ByBlock
            0 LINE 11 9 62 0 420 255 0 ENDBLK 0 ENDSEC";
    let picture = read(&file(&before, "0 INSERT 8 A 62 1 440 33554496 6 dash 2 b")).unwrap();
    let inks = picture.shapes.iter().filter_map(|shape| shape.ink.as_ref());
    let found: Vec<_> = inks.map(|ink| format!("{} {:?}", ink.color, ink.pen.dashes)).collect();
    assert_eq!(found, ["#ff00007f []", "#00ff0040 [2.0, 1.0]", "#0000ff7f []"]);
}

#[test]
fn a_line_type_is_scaled_by_the_header_the_entity_and_the_unit() {
    let before = "0 SECTION 2 HEADER 9 $INSUNITS 70 5 9 $LTSCALE 40 2 0 ENDSEC ".to_owned()
        + &tables("0 LTYPE 2 T 49 -1 49 3 49 -1 49 -1 49 0");
    let pen = |line: &str| read(&file(&before, line)).unwrap().shapes[0].ink.clone().unwrap().pen;
    let long = pen("0 LINE 6 T 48 0.25 11 100");
    assert_eq!((long.dashes, long.dash_offset), (vec![15.0, 10.0, 0.0, 5.0], 25.0));
    assert!(pen("0 LINE 6 T 11 5").dashes.is_empty(), "a line shorter than its pattern is solid");
    assert!(pen("0 LINE 6 T 48 1e-9 11 100").dashes.is_empty());
}

#[test]
fn a_pattern_is_its_lines_and_dashes_up_to_the_boundary() {
    let hatch = |rings: &str, lines: &str| picture(&format!("0 HATCH 70 0 91 1 {rings} 75 0 78 1 {lines} 98 0"));
    let hole = "92 16 93 1 72 2 10 5 20 5 40 1 50 0 51 360 73 1 97 0";
    assert_near([length(&hatch(&format!("{SQUARE} {hole}"), "53 0 43 0 44 1 45 0 46 2 79 0"))], [48.0]);
    // Each row starts 1 further on: dashes of 3 with gaps of 2, cut at both sides.
    let dashed = hatch(SQUARE, "53 0 43 -100 44 2.5 45 1 46 5 79 2 49 3 49 -2");
    let starts: Vec<f64> = dashed.paths().map(|dash| dash.ends().unwrap().0.x).collect();
    assert_near(starts.try_into().unwrap(), [0.0, 5.0, 1.0, 6.0]);
    assert_near([length(&dashed)], [12.0]);
    let dense = hatch(SQUARE, "53 0 45 0 46 1e-9 79 0");
    assert!(dense.shapes[0].fill.is_some() && dense.notes.lines()[0].contains("too many lines"));
}

#[test]
fn a_text_box_cuts_a_hatch_and_a_first_edge_may_run_backwards() {
    let area = |rings: &str| picture(&format!("0 HATCH 70 1 {rings} 75 0")).shapes[0].area().abs();
    assert_near([area(&format!("{SQUARE} 92 10 72 0 73 1 93 4 10 8 20 0 10 12 20 0 10 12 20 2 10 8 20 2"))], [96.0]);
    let sides = "72 1 10 4 20 0 11 0 21 0 72 1 10 4 20 0 11 4 21 4 72 1 10 4 20 4 11 0 21 4 72 1 10 0 20 4 11 0 21 0";
    assert_near([area(&format!("92 1 93 4 {sides}"))], [16.0]);
    assert_near([area("92 1 93 1 72 3 11 4 21 0 40 0.5 50 30 51 390 73 1")], [8.0 * PI]);
}

#[test]
fn a_gradient_spans_its_hatch_at_its_angle() {
    let stops = "453 2 463 0 63 1 463 1 421 255 470 LINEAR";
    let shapes = picture(&format!("0 HATCH 70 1 {SQUARE} 75 0 450 1 460 {} {stops}", PI / 2.0)).shapes;
    let gradient = shapes[0].fill.gradient().unwrap();
    assert_eq!(gradient.stops, [(0.0, Color::rgb(255, 0, 0)), (1.0, Color::rgb(0, 0, 255))]);
    assert!(gradient.ends()[1].distance(Point::new(5.0, 10.0)) < 1e-9);
}

#[test]
fn a_unit_that_is_guessed_or_in_doubt_is_said() {
    let doubt = |header: &str| {
        let text = file(&format!("0 SECTION 2 HEADER {header} 0 ENDSEC"), "0 LINE 11 2 21 1");
        let picture = crate::formats::dxf::read(&text, &ReadOptions::default()).unwrap();
        (picture.other_size.map(|other| other.factor), picture.notes.lines().concat())
    };
    for header in ["", "9 $INSUNITS 70 0", "9 $INSUNITS 70 99", "9 $INSUNITS 70 4 9 $LUNITS 70 4"] {
        let (factor, note) = doubt(header);
        assert!(factor == Some(25.4) && note.contains("50.8 x 25.4 mm"), "{header}: {note}");
    }
    assert_eq!(doubt("9 $INSUNITS 70 4"), (None, String::new()));
}

#[test]
fn a_damaged_entity_is_named_and_left_out_but_decimal_commas_refuse_the_file() {
    for bad in ["SPLINE 71 3 10 0 10 1", "HATCH 70 1 92 1 72 9", "LINE 11 nan", "POLYLINE 70 64 0 VERTEX 70 128 71 5"] {
        let picture = picture(&format!("0 {bad} 0 CIRCLE 40 1"));
        let note = &picture.notes.lines()[0];
        assert!(picture.shapes.len() == 1 && note.contains("at line 6") && note.ends_with("left out"), "{note}");
    }
    assert!(read(&file("", "0 CIRCLE 40 1 0 CIRCLE 40 1,5")).unwrap_err().to_string().contains("comma"));
}
