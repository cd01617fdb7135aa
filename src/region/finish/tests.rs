use std::f64::consts::PI;

use super::*;
use crate::geometry::parse_path_data;
use crate::region::Region;

/// Shapes as `colour path-data`, bottom first.
fn picture(shapes: &[&str]) -> Coverage {
    let coat = |shape: &&str| {
        let (color, data) = shape.split_once(' ').unwrap();
        Shape::filled(parse_path_data(data).unwrap(), color.parse::<Color>().unwrap())
    };
    composite(&shapes.iter().map(coat).collect::<Vec<_>>()).unwrap()
}

#[track_caller]
fn assert_areas(found: impl IntoIterator<Item = (Color, f64)>, expected: &[(&str, f64)]) {
    let found: Vec<_> = found.into_iter().collect();
    assert_eq!(found.len(), expected.len(), "{found:?}");
    for (&(color, area), &(name, wanted)) in found.iter().zip(expected) {
        assert!(Ok(color) == name.parse() && (area - wanted).abs() < 1e-5, "{found:?} is not {expected:?}");
    }
}

fn areas(coverage: &Coverage) -> impl Iterator<Item = (Color, f64)> {
    coverage.regions().iter().map(|region| (region.color(), region.area()))
}

#[test]
fn borders_follow_lines_arcs_and_junctions() {
    let coverage = picture(&[
        "red M0 0H10V10H0Z",
        "blue M10 0H20V4H10Z",
        "lime M10 4H20V10H10Z",
        "black M3 5A2 2 0 0 0 7 5A2 2 0 0 0 3 5Z",
        "gray M20 10H30V20H20Z",
    ]);
    let found: Vec<_> = borders(&coverage).iter().map(|b| (b.regions, (b.length * 1e4).round() / 1e4)).collect();
    assert_eq!(found, [([0, 1], 4.0), ([0, 2], 6.0), ([0, 3], 12.5664), ([1, 2], 10.0)]);
}

#[test]
fn two_curves_between_the_same_corners_are_told_apart() {
    let coverage = picture(&["red M0 0H10A5 5 0 0 1 0 0Z", "blue M0 0A5 5 0 0 1 10 0Z"]);
    assert!(matches!(borders(&coverage)[..], [border] if (border.length - 10.0).abs() < 1e-6));
}

#[test]
fn a_speck_goes_to_the_neighbour_that_it_borders_most() {
    let shapes = ["red M0 0H10V10H0Z", "blue M10 0H12V10H10Z", "lime M9.75 4H10.75V4.5H9.75Z", "lime M30 0h.5v.5h-.5Z"];
    let (coverage, lone) = absorb_specks(picture(&shapes), 1.0).unwrap();
    assert_areas(areas(&coverage), &[("red", 99.875), ("blue", 20.125)]);
    assert_eq!(lone, 1);
}

#[test]
fn specks_that_grow_large_enough_together_stay() {
    let shapes = ["red M0 0h.75v1H0Z", "blue M.75 0H1v1H.75Z", "red M1 0h.5v1H1Z", "lime M5 0h1v1H5Z"];
    assert_areas(areas(&absorb_specks(picture(&shapes), 1.0).unwrap().0), &[("red", 1.5), ("lime", 1.0)]);
}

#[test]
fn a_small_accent_outlasts_a_large_shade() {
    let shapes = ["#f00 M0 0H20V10H0Z", "#e00 M20 0H30V10H20Z", "black M2 2H3V3H2Z", "#111 M5 5h.5v1H5Z"];
    let reduced = |most: usize| reduce_colors(picture(&shapes), most.try_into().unwrap()).unwrap();
    assert_areas(areas(&reduced(2)), &[("red", 298.5), ("black", 1.0), ("black", 0.5)]);
    assert_areas(areas(&reduced(1)), &[("red", 300.0)]);
    assert_eq!(reduced(4), picture(&shapes));
}

#[test]
fn traps_reach_beneath_later_opaque_colours_only() {
    let shapes = [
        "red M0 0H10V10H0Z",
        "blue M10 0H20V10H10Z",
        "black M3 5A2 2 0 0 0 7 5A2 2 0 0 0 3 5Z",
        "#00ff0080 M20 0H30V10H20Z",
    ];
    let plates = trap(&picture(&shapes), 0.5, 0.005).unwrap();
    let expected = [("red", 105.0 - 2.25 * PI), ("blue", 100.0), ("black", 4.0 * PI), ("#00ff0080", 100.0)];
    assert_areas(plates.iter().map(|(color, region)| (*color, region.area())), &expected);
    let silhouette = plates.iter().fold(Region::default(), |all, (_, region)| all.union(region).unwrap());
    assert!((silhouette.area() - 300.0).abs() < 1e-5);
}
