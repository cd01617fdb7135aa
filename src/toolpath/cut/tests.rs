use std::f64::consts::{PI, SQRT_2};

use super::*;
use crate::geometry::{DEFAULT_TOLERANCE, Point, parse_path_data};
use crate::picture::{FillRule, Ink};

const RED: Color = Color::rgb(255, 0, 0);
const BLUE: Color = Color::rgb(0, 0, 255);

fn stroked(data: &str, color: Color) -> Shape {
    Shape::stroked(parse_path_data(data).unwrap(), Ink { color, ..Ink::default() })
}

fn filled(data: &str, color: Color) -> Shape {
    Shape { rule: FillRule::EvenOdd, ..Shape::filled(parse_path_data(data).unwrap(), color) }
}

fn planned(shapes: Vec<Shape>, settings: CutSettings) -> Job {
    cut(Picture::new(shapes), &settings, DEFAULT_TOLERANCE).unwrap().remove(0)
}

fn assert_lengths(job: &Job, lengths: &[f64]) {
    let found: Vec<f64> = job.paths().map(Path::length).collect();
    assert!(found.len() == lengths.len() && found.iter().zip(lengths).all(|(a, b)| (a - b).abs() < 1e-4), "{found:?}");
}

#[test]
fn scores_go_first_then_holes_and_a_cut_wins_over_a_score() {
    let shapes = vec![stroked("M0 0H40V20H0Z M5 5H10V10H5Z M6 6H7V7H6Z", RED), stroked("M20 0H40V5H30", BLUE)];
    let job = planned(shapes, CutSettings { through: vec!["red".into()], ..CutSettings::default() });
    assert_lengths(&job, &[10.0, 4.0, 20.0, 120.0]);
    assert_eq!(job.colors(), [BLUE, RED]);
}

#[test]
fn the_kerf_welds_no_parts_and_says_what_it_closes() {
    let shapes = vec![stroked("M0 0H10V10H0Z M10.1 0H20.1V10H10.1Z M5 5H5.1V5.1H5Z", RED)];
    let job = planned(shapes, CutSettings { kerf: 0.2, ..CutSettings::default() });
    assert_lengths(&job, &[0.4, 40.0 + 0.2 * PI, 40.0 + 0.2 * PI]);
    let places: Vec<_> = job.warnings.iter().map(|warning| (warning.at.unwrap().x * 100.0).round()).collect();
    assert_eq!(places, [505.0, 1005.0]);
}

#[test]
fn dogbones_reach_the_corners_of_a_hole() {
    let shapes = vec![stroked("M0 0H40V40H0Z M10 10H30V30H10Z", RED)];
    let job = planned(shapes, CutSettings { kerf: 4.0, dogbone: true, ..CutSettings::default() });
    assert_lengths(&job, &[64.0 + 8.0 * (2.0 * SQRT_2 - 2.0), 160.0 + 4.0 * PI]);
}

#[test]
fn tabs_keep_off_corners_and_overcut_lengthens_only_closed_lines() {
    let shapes = vec![stroked("M0 0H10V10H0Z M4 4H6V6H4Z", RED)];
    let job = planned(shapes, CutSettings { tabs: 2, overcut: 0.5, ..CutSettings::default() });
    assert!((job.length() - (8.5 + 38.0)).abs() < 1e-9);
    for end in job.paths().skip(1).flat_map(|path| <[Point; 2]>::from(path.ends().unwrap())) {
        assert!([end.x, end.y].iter().any(|value| (0.99..=9.01).contains(value)), "{end:?}");
    }
}

#[test]
fn a_bridge_takes_the_shortest_way() {
    let frame = filled("M0 0H30V30H0Z M2 10H20V20H2Z", RED);
    let job = planned(vec![frame], CutSettings { bridges: Some(1.0), ..CutSettings::default() });
    assert_lengths(&job, &[120.0 + 56.0 - 2.0 + 4.0]);
}

#[test]
fn a_border_is_one_line_around_pieces_that_lie_apart() {
    let shapes = vec![filled("M0 0H10V10H0Z M2 2H8V8H2Z", RED), filled("M30 0H40V10H30Z", BLUE)];
    let job = planned(shapes, CutSettings { border: Some(1.0), to_origin: true, ..CutSettings::default() });
    assert_eq!(
        (
            job.stages[0].paths[0].bounds().unwrap().x0.round(),
            job.paint[0].1.regions()[0].paths[0].bounds().unwrap().x0.round()
        ),
        (0.0, 1.0)
    );
    assert_lengths(&job, &[2.0 * (40.0 + 2.0 * PI) + 2.0 * 18.0 - 4.0]);
}

#[test]
fn mirrored_sheets_share_their_marks_and_box() {
    let shapes = vec![filled("M0 0H10V10H0Z", RED), filled("M30 0H40V5H30Z", BLUE)];
    let settings = CutSettings { sheets: true, marks: true, weed: Some(2.0), mirror: true, ..CutSettings::default() };
    let [red, blue] = &cut(Picture::new(shapes), &settings, DEFAULT_TOLERANCE).unwrap()[..] else { panic!() };
    assert_eq!(red.stages[0].paths[0].bounds().unwrap().x0, 30.0);
    assert_eq!((red.page, &red.stages[1].paths), (blue.page, &blue.stages[1].paths));
    assert_eq!(red.stages[1].paths.len(), 4);
}
