//! What we write, read back.

use std::f64::consts::{PI, TAU};

use super::*;
use crate::base::Result;
use crate::formats::metafile::{write_emf, write_wmf};
use crate::geometry::{Point, Vec2};
use crate::picture::Notes;
use crate::region::Region;
use crate::region::check::DesignRules;
use crate::script;

type Write = fn(&Picture, f64, &mut Notes) -> Result<Vec<u8>>;

fn through(write: Write, artwork: &Picture) -> (Picture, Vec<String>) {
    let mut notes = Notes::default();
    (read(&write(artwork, 0.001, &mut notes).unwrap()).unwrap(), notes.lines())
}

fn drawn(script: &str) -> Picture {
    Picture::of(&script::run(script).unwrap())
}

fn painted(color: Color, rings: Vec<Path>) -> Picture {
    Picture::new(vec![Shape::filled(rings, color)])
}

#[test]
fn the_page_paint_holes_and_pens_come_back() {
    let artwork = drawn(
        "page 210 297\nink none\nrect 10 20 100 80\ncircle 60 60 30\nfill 12 22 red\n\
         ink blue 2 bevel square\nline 20 200 120 200\nink lime 4 miter triangular\nline 20 250 120 250",
    );
    for write in [write_emf, write_wmf] {
        let (picture, _) = through(write, &artwork);
        assert_box(picture.page.unwrap(), [0.0, 0.0, 210.0, 297.0]);
        assert_box(bounds(&picture.shapes[0]), [10.0, 20.0, 110.0, 100.0]);
        assert_area(&picture, "red", 8000.0 - 900.0 * PI);
        assert_area(&picture, "blue", 204.0);
        assert_area(&picture, "lime", 408.0);
        let (ours, read) = (&artwork.shapes[1].ink.as_ref().unwrap().pen, &picture.shapes[1].ink.as_ref().unwrap().pen);
        assert!((read.join, read.cap) == (ours.join, ours.cap) && (read.width - 2.0).abs() < 1e-9);
    }
}

#[test]
fn a_large_page_gets_a_coarser_unit_up_to_what_the_format_holds() {
    let square = |side| painted(Color::BLACK, vec![Path::rectangle(Rect::new(0.0, 0.0, side, side))]);
    let (picture, notes) = through(write_wmf, &square(5000.0));
    assert_area(&picture, "black", 25e6);
    assert_eq!(notes, ["coordinates rounded to 0.200 mm, the finest unit for this size"]);
    assert_area(&through(write_emf, &square(1e6)).0, "black", 1e12);
    for write in [write_emf, write_wmf] {
        assert!(write(&square(1e9), 0.1, &mut Notes::default()).unwrap_err().to_string().contains("more than a"));
    }
}

#[test]
fn a_region_too_large_for_one_wmf_record_is_split() {
    let tooth = |i: i32| (Vec2::from_angle(TAU * f64::from(i) / 40000.0) * f64::from(100 + i % 2)).to_point();
    let saw = Path::polygon(&(0..40000).map(tooth).collect::<Vec<_>>());
    let hole = Path::circle(Point::ZERO, 50.0).reversed();
    let expected = saw.area() + hole.area();
    let (picture, _) = through(write_wmf, &painted(Color::BLACK, vec![saw, hole]));
    let area: f64 = picture.shapes.iter().flat_map(|shape| &shape.paths).map(Path::area).sum();
    assert!(
        picture.shapes.len() == 2
            && DesignRules::default().check(&picture.shapes).unwrap().is_empty()
            && (area / expected - 1.0).abs() < 1e-4,
        "{area}"
    );
}

#[test]
fn translucent_paint_is_written_as_on_white() {
    let (picture, notes) = through(write_emf, &painted(Color::BLACK.faded(0.2), vec![Path::circle(Point::ZERO, 9.0)]));
    assert_eq!(picture.shapes[0].color(), Color::rgb(204, 204, 204));
    assert_eq!(notes, ["translucent colour written as it looks on white"]);
}

#[test]
fn the_headers_count_what_follows() {
    let artwork = drawn("rect 0 0 30 20\nfill 5 5 red");
    let wmf = write_wmf(&artwork, 0.01, &mut Notes::default()).unwrap();
    let word = |i: usize| usize::from(u16::from_le_bytes([wmf[2 * i], wmf[2 * i + 1]]));
    assert_eq!(((0..11).fold(0, |sum, i| sum ^ word(i)), 22 + 2 * word(14)), (0, wmf.len()));
    let emf = write_emf(&artwork, 0.01, &mut Notes::default()).unwrap();
    let records = crate::formats::metafile::emf::records::records(&emf, 0).count() + 1;
    assert_eq!(packed(&emf)[12..14], [emf.len() as i32, records as i32]);
}

/// Discs, and triangles so thin that rounding makes their sides cross, in three colours.
fn heap(rng: &mut fastrand::Rng) -> Picture {
    let shape = |index: usize| {
        let [a, b] = [(); 2].map(|()| Point::new(rng.f64() * 40.0, rng.f64() * 40.0));
        let ring = match index % 4 {
            0 => Path::circle(a, 1.0 + 9.0 * rng.f64()),
            1 => Path::ellipse(a, Vec2::new(20.0 * rng.f64(), 0.02 + rng.f64())),
            _ => Path::polygon(&[a, b, b + Vec2::new(0.0, 0.1 * rng.f64())]),
        };
        Shape::filled(vec![ring], [Color::BLACK, Color::WHITE, Color::rgb(255, 0, 0)][index % 3])
    };
    let (paint, _) = Picture::new((0..16).map(shape).collect()).flatten(DEFAULT_TOLERANCE).unwrap();
    Picture::of_regions(Some(Rect::new(0.0, 0.0, 1000.0, 1000.0)), [("", paint)])
}

#[test]
fn contours_stay_simple_and_neighbours_fit_at_any_tolerance() {
    let mut rng = fastrand::Rng::with_seed(1);
    for tolerance in [0.005, 0.02, 0.05, 0.3] {
        let flat = heap(&mut rng);
        for write in [write_emf, write_wmf] {
            let shapes = read(&write(&flat, tolerance, &mut Notes::default()).unwrap()).unwrap().shapes;
            assert_eq!(DesignRules::default().check(&shapes).unwrap(), [], "at {tolerance}");
            let (sum, union) = (shapes.iter().map(Shape::area).sum::<f64>(), Region::painted(&shapes).unwrap().area());
            assert!((sum - union).abs() < 1e-4 * union, "{sum} and {union} at {tolerance}");
            let rings = || flat.paths();
            let (area, rim) = (rings().map(Path::area).sum::<f64>(), rings().map(Path::length).sum::<f64>());
            assert!((area - union).abs() < rim * tolerance, "{area} and {union} at {tolerance}");
        }
    }
}

#[test]
fn a_shared_border_is_thinned_alike_on_both_sides() {
    let wave: String = (0..=500).map(|i| format!(" {} {}", f64::from(i) / 10.0, (f64::from(i) / 40.0).sin())).collect();
    let picture = drawn(&format!("ink none\nrect 0 -9 50 18\nline{wave}\nfill 9 5 red\nfill 9 -5 blue"));
    for write in [write_emf, write_wmf] {
        let [fine, coarse] = [0.001, 0.1].map(|tolerance| write(&picture, tolerance, &mut Notes::default()).unwrap());
        assert!(coarse.len() < fine.len() / 2, "{} and {}", coarse.len(), fine.len());
        let whole = Region::painted(&read(&coarse).unwrap().shapes).unwrap();
        assert_eq!(whole.rings().map(|ring| ring.segments.len()).collect::<Vec<_>>(), [4]);
    }
}

#[test]
fn an_emf_keeps_curves_and_uses_16_bits() {
    let picture = drawn("page 210 297\nink none\ncircle 100 250 30\nfill 100 250 red\nrect 5 5 9 9\nfill 7 7 red");
    let emf = write_emf(&picture, DEFAULT_TOLERANCE, &mut Notes::default()).unwrap();
    let kinds: Vec<_> =
        crate::formats::metafile::emf::records::records(&emf, 0).filter_map(|record| record.unwrap().kind).collect();
    assert!(kinds.contains(&Emr::PolyBezierTo16) && kinds.contains(&Emr::Polygon16), "{kinds:?}");
    let back = read(&emf).unwrap();
    assert_box(bounds(&back.shapes[0]), [5.0, 5.0, 14.0, 14.0]);
    assert!(bounds(&back.shapes[1]).center().distance(Point::new(100.0, 250.0)) < DEFAULT_TOLERANCE);
}
