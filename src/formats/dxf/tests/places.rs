//! Turns, order, blocks in space, clips and meshes.

use super::*;

fn block(content: &str) -> String {
    format!("0 SECTION 2 BLOCKS 0 BLOCK 2 b {content} 0 ENDBLK 0 ENDSEC")
}

fn lengths(picture: &Picture) -> Vec<f64> {
    picture.paths().map(Path::length).collect()
}

#[test]
fn a_turn_is_whole_empty_or_small_as_its_angles_say() {
    for (angles, degrees) in [
        ("50 0 51 360", 360.0),
        ("50 360 51 0", 360.0),
        ("50 -180 51 180", 360.0),
        ("50 90 51 450.001", 360.0),
        ("50 90 51 90", 0.0),
        ("50 90 51 90.00001", 0.00001),
        ("50 359.999 51 0", 0.001),
    ] {
        let length: f64 = lengths(&picture(&format!("0 ARC 40 {} {angles}", 180.0 / PI))).iter().sum();
        assert_near([length], [degrees]);
    }
    for end in ["6.283", "6.2832", "6.283185307179586"] {
        assert!(only_path(&format!("0 ELLIPSE 11 2 40 0.5 41 0 42 {end}")).closed, "{end}");
    }
}

#[test]
fn a_sort_table_orders_a_block_and_leaves_the_rest_alone() {
    let before = block("0 LINE 5 A 11 1 0 LINE 5 B 11 2 0 LINE 5 C 11 3")
        + " 0 SECTION 2 OBJECTS 0 SORTENTSTABLE 5 F0 331 A 5 0 331 C 5 1 0 ENDSEC";
    let picture = read(&file(&before, "0 INSERT 5 E 2 b 0 LINE 5 D 11 4")).unwrap();
    assert_eq!(lengths(&picture), [3.0, 2.0, 1.0, 4.0]);
}

#[test]
fn heights_show_through_nested_tilted_inserts() {
    let before = "0 SECTION 2 BLOCKS 0 BLOCK 2 inner 30 1 0 CIRCLE 30 4 40 2 0 ENDBLK
        0 BLOCK 2 outer 0 INSERT 2 inner 30 5 43 2 0 ENDBLK 0 ENDSEC";
    let picture = read(&file(before, "0 INSERT 2 outer 210 1 220 0 230 0")).unwrap();
    assert_near(corners(&picture.shapes[0].paths), [11.0, -2.0, 11.0, 2.0]);
}

#[test]
fn a_clip_follows_its_insert_and_may_be_inverted_or_off() {
    let clipped = |is_on: u8, extension: &str| {
        // The clip was made while the insert stood at x = 100.
        let matrices = "40 1 40 0 40 0 40 -100 40 0 40 1 40 0 40 0 40 0 40 0 40 1 40 0
            40 1 40 0 40 0 40 0 40 0 40 1 40 0 40 0 40 0 40 0 40 1 40 0";
        let objects = format!(
            " 0 SECTION 2 OBJECTS 0 DICTIONARY 5 1 3 ACAD_FILTER 360 2 0 DICTIONARY 5 2 3 SPATIAL 350 3
            0 SPATIAL_FILTER 5 3 {extension} 10 102 20 -1 10 105 20 1 71 {is_on} {matrices}
            0 DICTIONARY 5 4 3 ACAD_XREC_ROUNDTRIP 360 6
            0 XRECORD 5 6 102 ACAD_INVERTEDCLIP_ROUNDTRIP 10 0 20 -9 10 999 20 9 0 ENDSEC"
        );
        read(&file(&(block("0 LINE 370 50 11 10") + &objects), "0 INSERT 360 1 2 b 10 7 41 2")).unwrap()
    };
    assert_near(corners(&clipped(1, "").shapes[0].paths), [11.0, 0.0, 17.0, 0.0]);
    assert_near(lengths(&clipped(1, "360 4")).try_into().unwrap(), [4.0, 10.0]);
    assert_eq!(lengths(&clipped(0, "")), [20.0]);
}

#[test]
fn attributes_repeat_with_their_insert_and_a_definition_shows_only_if_constant() {
    let before = block("0 ATTDEF 70 0 1 H 2 TAG 0 ATTDEF 70 3 1 H 2 TAG");
    let picture = read(&file(&before, "0 INSERT 8 A 2 b 70 2 44 10 0 ATTRIB 8 0 1 H 0 SEQEND")).unwrap();
    assert_eq!((picture.shapes.len(), picture.layers[0].name.as_str()), (2, "A"));
    assert_near([corners(&picture.shapes[1].paths)[0] - corners(&picture.shapes[0].paths)[0]], [10.0]);
}

#[test]
fn meshes_and_parallel_lines_are_their_edges() {
    let points = ["10 0 20 0", "10 3 20 0", "10 0 20 4", "10 3 20 4"];
    let vertices = |flags: u8| points.map(|point| format!("0 VERTEX {point} 70 {flags}")).join(" ");
    let faces = "0 VERTEX 70 128 71 1 72 2 73 -4 0 VERTEX 70 128 71 -1 72 4 73 3";
    for (entity, length) in [
        (format!("POLYLINE 70 64 {} {faces}", vertices(192)), 14.0),
        (format!("POLYLINE 70 16 71 2 72 2 {}", vertices(64)), 14.0),
        (format!("MESH 92 4 {} 93 8 90 3 90 0 90 1 90 3 90 3 90 0 90 3 90 2 94 0", points.join(" ")), 19.0),
        ("MLINE 11 0 21 0 13 0 23 1 74 1 41 0 74 1 41 2 11 6 21 0 13 0 23 1 74 1 41 0 74 1 41 2".into(), 12.0),
    ] {
        assert_near([lengths(&picture(&format!("0 {entity}"))).iter().sum()], [length]);
    }
}
