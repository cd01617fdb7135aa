//! Arranging, through the script commands.

use std::f64::consts::PI;

use crate::document::{Document, Info, Selection};
use crate::geometry::Point;
use crate::script::run;

/// The box of the curve nearest to a point of the current layer.
#[track_caller]
fn assert_curve_box(document: &Document, near: (f64, f64), expected: [f64; 4]) {
    let map = &document.layer().map;
    let curve = map.curve_of(map.nearest_link(Point::from(near), f64::INFINITY).unwrap().0);
    let found = Selection::of_curves([curve]).bounds(document.layer()).unwrap();
    let found = [found.x0, found.y0, found.x1, found.y1];
    assert!(found.iter().zip(expected).all(|(a, b)| (a - b).abs() < 1e-4), "{found:?}");
}

fn ink_widths(document: &Document) -> Vec<f64> {
    document.layers().iter().flat_map(|layer| layer.map.ink_runs()).map(|run| run.ink.pen.width).collect()
}

#[test]
fn painted_shapes_keep_their_paint_when_they_are_centred_on_each_other() {
    let shapes = "rect 0 0 40 10\nfill 5 5 blue\nrect 60 30 10 30\nfill 65 35 red\n";
    let document = run(&format!("{shapes}align center all\nalign middle all")).unwrap();
    assert_eq!(Info::of(&document).unwrap().faces, 5);
    assert!((Info::of(&document).unwrap().area - 600.0).abs() < 1e-3);
    assert_curve_box(&document, (15.0, 30.0), [15.0, 25.0, 55.0, 35.0]);
    assert_curve_box(&document, (35.0, 45.0), [30.0, 15.0, 40.0, 45.0]);
}

#[test]
fn a_shape_is_centred_within_another() {
    let document = run("circle 0 0 30\nfill 0 0 blue\nrect 5 5 10 10\nfill 9 9 red\nalign center all").unwrap();
    assert_curve_box(&document, (0.0, 5.0), [-5.0, 5.0, 5.0, 15.0]);
    document.assert_paint(&[("red", 100.0), ("blue", 900.0 * PI - 100.0)]);
}

#[test]
fn a_hole_and_lines_that_touch_move_with_their_shapes() {
    let ring = "circle 50 0 10\ncircle 52 0 5\nfill 42 0 red\n";
    let triangle = "line 20 30 40 30\nline 22 28 30 45\nline 38 28 30 45\nfill 30 35 blue\n";
    let before = Info::of(&run(&format!("{ring}{triangle}")).unwrap()).unwrap();
    let document = run(&format!("{ring}{triangle}line 0 60 5 60\nalign left all")).unwrap();
    assert_curve_box(&document, (12.0, 0.0), [7.0, -5.0, 17.0, 5.0]);
    assert_curve_box(&document, (10.0, 30.0), [0.0, 30.0, 20.0, 30.0]);
    assert!((Info::of(&document).unwrap().area - before.area).abs() < 1e-3);
}

#[test]
fn distributing_makes_equal_gaps_across_layers() {
    let document = run("rect 0 0 10 10\nrect 80 0 20 10\nlayer top\nrect 15 0 30 10\ndistribute x all").unwrap();
    assert_curve_box(&document, (50.0, 0.0), [30.0, 0.0, 60.0, 10.0]);
    assert!(run("rect 0 0 1 1\ndistribute y all").unwrap_err().to_string().contains("three shapes"));
}

#[test]
fn one_shape_lines_up_with_the_page() {
    assert_curve_box(&run("page 100 50\nrect 5 5 10 10\nalign top all").unwrap(), (5.0, 45.0), [5.0, 40.0, 15.0, 50.0]);
    assert!(run("rect 5 5 10 10\nalign top all").unwrap_err().to_string().contains("a page"));
}

#[test]
fn ink_scales_only_when_that_is_asked_for() {
    let two_layers = "ink black 0.7\nrect 0 0 10 10\nfill 5 5 red\nlayer top\nrect 20 0 10 10\nfill 25 5 blue\n";
    for (line, widths, blue) in [
        ("place 3 0 0 3 0 0 all", [0.7, 0.7], 900.0),
        ("place 2 0 0 2 0 0 scale-ink all", [1.4, 1.4], 400.0),
        ("place 3 0 0 3 0 0 faces 25 5", [0.7, 0.7], 900.0),
        ("place 2 0 0 2 0 0 scale-ink faces 25 5", [0.7, 1.4], 400.0),
    ] {
        let document = run(&format!("{two_layers}{line}")).unwrap();
        assert_eq!(ink_widths(&document), widths, "{line}");
        document.assert_paint(&[("red", if line.ends_with("all") { blue } else { 100.0 }), ("blue", blue)]);
    }
}

#[test]
fn texts_are_scaled_copied_and_carried_with_their_rings() {
    let badge = "circle 0 0 30\nfill 0 0 red\nink blue\ntext-along 0 30 8 Round\ntext -9 0 8 Flat\n";
    let blue = |line: &str| {
        Info::of(&run(&format!("{badge}{line}")).unwrap()).unwrap().area_by_color[&"blue".parse().unwrap()]
    };
    assert!((blue("place 2 0 0 2 5 5 all") / blue("") - 4.0).abs() < 0.01);
    assert!((blue("duplicate 100 0 all") / blue("") - 2.0).abs() < 0.01);
    // The ring is moved by its paint, and then again by its curve.
    let document = run(&format!("{badge}place 1 0 0 1 100 0 faces 0 20\nmove 130 0 100 0")).unwrap();
    let along = document.layer().header.texts.iter().find(|(_, text)| text.along().is_some()).unwrap().1;
    assert!((along.bounds().center().x - 200.0).abs() < 1.0, "{:?}", along.bounds());
}
