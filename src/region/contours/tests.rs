use std::f64::consts::PI;

use super::*;
use crate::geometry::parse_path_data;

const PLATE: &str = "M0 0H30V20H0Z";
const HOLE: &str = "M10 10A5 5 0 0 1 20 10A5 5 0 0 1 10 10Z";

fn contours(data: &str) -> Contours {
    Contours::of_paths(&parse_path_data(data).unwrap().iter().collect::<Vec<_>>()).unwrap()
}

#[test]
fn the_material_is_what_a_person_sees() {
    let holed = 600.0 - 25.0 * PI;
    let cases = [
        ("drawn twice", format!("{PLATE} {HOLE} M0 0V20H30V0Z {HOLE}"), holed),
        ("overrunning sides", format!("M-1 0H31M30-1V21M31 20H-1M0 21V-1 {HOLE}"), holed),
        ("a side repeated", format!("M0 0H30V20H0V0H30 {HOLE}"), holed),
        ("a fold through the hole", format!("{PLATE} {HOLE} M14 0V20"), holed),
        (
            "folds up to a hole of loose lines",
            format!("{PLATE} M10 5H20M20 5V15M20 15H10M10 15V5 M15 0V5M15 15V20"),
            500.0,
        ),
        ("folds around a panel", format!("{PLATE} M10 0V20M20 0V20M0 5H30M0 15H30"), 600.0),
        ("holes that overlap", format!("{PLATE} M5 5H15V15H5Z M10 8H20V12H10Z"), 480.0),
        ("a hole that touches the outline", format!("{PLATE} M15 0L20 5L15 10L10 5Z"), 550.0),
        ("a crack too fine to see", "M0 -1V21 M0.02 0H30V20H0.02".into(), 600.0),
        ("a keyhole", "M0 0H30V20H0V0L10 5V15H20V5H10Z".into(), 500.0),
        ("a part in a hole", format!("{PLATE} {HOLE} M14 9H16V11H14Z"), holed + 4.0),
        ("waste between parts", "M0 0H10V5H5V15H10V20H0Z M10 0H20V20H10V15H15V5H10Z".into(), 300.0),
    ];
    for (name, data, area) in cases {
        let found = contours(&data);
        assert!((found.region().area() - area).abs() < 1e-3, "{name}: {}", found.region().area());
        assert_eq!(found.openings, [], "{name}");
    }
}

#[test]
fn an_open_outline_is_found_at_its_opening() {
    let places = |data: &str| contours(data).openings.iter().map(|p| (p.at.x, p.at.y)).collect::<Vec<_>>();
    assert_eq!(places("M0 0H30V20H0V1"), [(0.0, 0.5)]);
    assert_eq!(places("M0 0H30V20H0"), [(0.0, 10.0)]);
    assert_eq!(places("M0 0H30V20H0V1 M15 0V20"), [(0.0, 0.5)]);
    assert_eq!(places(&format!("{PLATE} M5 5H15V15H5V6")), [(5.0, 5.5)]);
    assert_eq!(places("M0 0V25 M0 0H30V20H0.5"), [(0.25, 20.0)]);
    assert_eq!(places("M0 0H30V19 M30 20H0V2"), [(30.0, 19.5), (0.0, 1.0)]);
}

#[test]
fn slits_and_flaps_are_not_openings() {
    let hinge = "M10 0V9M10 11V20 M11 2V18 M12 0V9M12 11V20 M13 2V18 M13.5 2V18";
    assert_eq!(contours(&format!("{PLATE} {hinge} M20 5H28V10H20")).openings, []);
}

#[test]
fn a_leader_that_ends_in_a_hole_is_no_opening() {
    assert_eq!(contours(&format!("{PLATE} {HOLE} M29 10.5H10.5")).openings, []);
}
