use super::*;
use crate::geometry::{Rect, Segment, parse_path_data};
use crate::picture::{FillRule, Shape};
use crate::region::composite;

const RED: Color = Color::rgb(255, 0, 0);

fn stitched(shapes: &[(&str, Color)], settings: &StitchSettings) -> Design {
    let shape = |&(data, color): &(&str, Color)| Shape {
        rule: FillRule::EvenOdd,
        ..Shape::filled(parse_path_data(data).unwrap(), color)
    };
    stitch(composite(&shapes.iter().map(shape).collect::<Vec<_>>()).unwrap(), &[], settings).unwrap()
}

fn strands(design: &Design, thread: usize) -> Vec<Segment> {
    design.threads[thread].strands().map(|[from, to]| Segment::Line(design.place(from), design.place(to))).collect()
}

/// The direction of the last strand that passes over a point.
fn top_at(strands: &[Segment], p: Point) -> Option<Vec2> {
    strands.iter().rfind(|strand| strand.nearest(p).1 <= 0.25).map(|strand| strand.tangent(0.0))
}

#[test]
fn a_fill_is_one_run_that_covers_its_region_keeps_out_of_holes_and_hides_its_travel() {
    let design = stitched(&[("M0 0H50V40H0Z M10 10H20V30H10Z M30 10H40V30H30Z", RED)], &StitchSettings::default());
    assert_eq!(design.threads[0].runs.len(), 1);
    let (strands, holes) =
        (strands(&design, 0), [Rect::new(10.0, 10.0, 20.0, 30.0), Rect::new(30.0, 10.0, 40.0, 30.0)]);
    assert!(strands.iter().all(|strand| (0.29..=4.1).contains(&strand.length())));
    assert!(strands.iter().all(|strand| holes.iter().all(|hole| !hole.inflate(-0.5, -0.5).contains(strand.eval(0.5)))));
    for p in (1..50).flat_map(|x| (1..40).map(move |y| Point::new(f64::from(x), f64::from(y)))) {
        if holes.iter().all(|hole| !hole.inflate(0.9, 0.9).contains(p)) {
            let top = top_at(&strands, p).unwrap_or_else(|| panic!("bare at {p:?}"));
            assert!(top.cross(Vec2::from_angle(45_f64.to_radians())).abs() < 0.4, "{top:?} on top at {p:?}");
        }
    }
}

#[test]
fn satin_turns_with_a_ring() {
    let ring = "M10 0A10 10 0 0 1 -10 0A10 10 0 0 1 10 0Z M7 0A7 7 0 0 1 -7 0A7 7 0 0 1 7 0Z";
    let strands = strands(&stitched(&[(ring, RED)], &StitchSettings::default()), 0);
    for outwards in (0..90).map(|step| Vec2::from_angle(f64::from(4 * step).to_radians())) {
        let top = top_at(&strands, (9.3 * outwards).to_point()).unwrap_or_else(|| panic!("bare at {outwards:?}"));
        assert!(top.dot(outwards).abs() > 0.9, "{top:?} at {outwards:?}");
    }
}

#[test]
fn a_thin_region_gets_a_running_stitch_and_a_speck_is_reported() {
    let design = stitched(&[("M0 0H30V0.3H0Z M5 5H5.5V5.5H5Z", RED)], &StitchSettings::default());
    assert!(design.size()[1] <= 0.2 && design.stitches().count() < 50, "{:?}", design.size());
    assert!(design.warnings[0].message.contains("1 left out"));
}

#[test]
fn earlier_threads_reach_under_later_ones_and_the_user_can_reorder_or_skip_them() {
    let shapes = [("M0 0H30V20H0Z", RED), ("M30 0H40V20H30Z", Color::BLACK)];
    let right = |design: &Design| strands(design, 0).iter().map(|strand| strand.end().x).fold(f64::MIN, f64::max);
    let design = stitched(&shapes, &StitchSettings::default());
    assert!(design.threads[0].color == RED && right(&design) > 30.35);
    assert!((design.threads[0].angle - design.threads[1].angle).abs() >= 45.0);
    let black = ThreadSettings::automatic(Color::BLACK);
    let mut settings = StitchSettings { threads: vec![black], hoop: Some([35.0, 35.0]), ..StitchSettings::default() };
    let design = stitched(&shapes, &settings);
    assert_eq!(design.threads[0].color, Color::BLACK);
    assert!(design.check(&settings).unwrap_err().to_string().contains("hoop of 35 x 35 mm"));
    settings.threads[0].is_skipped = true;
    let design = stitched(&shapes, &settings);
    assert!(design.threads.len() == 1 && right(&design) < 30.3 && design.check(&settings).is_ok());
}

#[test]
fn only_a_long_jump_is_trimmed() {
    let trims = |data| stitched(&[(data, RED)], &StitchSettings::default()).trims();
    assert_eq!([trims("M0 0H1V1H0Z M2.2 0H3.2V1H2.2Z"), trims("M0 0H1V1H0Z M9 0H10V1H9Z")], [0, 1]);
}

#[test]
fn a_region_with_slanted_and_curved_sides_is_one_run() {
    let leaf = "M0 0C13.7 21.3 41.9 27.1 60.3 9.7L47.1 -11.3L21.7 -17.9Z";
    assert_eq!(stitched(&[(leaf, RED)], &StitchSettings::default()).threads[0].runs.len(), 1);
}
