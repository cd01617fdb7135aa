use std::sync::Arc;

use super::tiles::{Frame, Tiles};
use crate::document::{Command, Document};
use crate::geometry::{Path, Point, Rect, Segment};
use crate::picture::{Cap, Color, Ink, Join, Pen};

const RED: Color = Color::rgb(255, 0, 0);

fn settled(tiles: &mut Tiles, document: &mut Document, view: Rect) -> Frame {
    loop {
        let frame = tiles.frame(document, view, 600.0 / view.width());
        if frame.complete {
            return frame;
        }
        std::thread::yield_now();
    }
}

/// The pixel at a point, with its alpha multiplied in.
fn pixel_at(frame: &Frame, at: Point) -> [u8; 4] {
    let Some(piece) = frame.pieces.iter().find(|piece| piece.clip.contains(at)) else { return [0; 4] };
    let [x, y] =
        [at.x - piece.area.x0, piece.area.y1 - at.y].map(|mm| ((mm / piece.area.width() * 256.0) as usize).min(255));
    piece.raster.pixels[y * 256 + x]
}

/// The colour at a point, if it has one.
fn colors_at(frame: &Frame, at: Point) -> Vec<Color> {
    let pixel @ [.., a] = pixel_at(frame, at);
    let [r, g, b, _] = pixel.map(|channel| (f64::from(channel) * 255.0 / f64::from(a)).round() as u8);
    Vec::from_iter((a > 0).then_some(Color { r, g, b, a }))
}

fn draw(document: &mut Document, paths: Vec<Path>, ink: Option<Ink>) {
    document.apply(Command::Draw { paths, ink }).unwrap();
}

fn point_in(area: Rect, random: &mut fastrand::Rng) -> Point {
    Point::new(area.x0 + random.f64() * area.width(), area.y0 + random.f64() * area.height())
}

#[test]
fn each_point_is_covered_once_by_the_paint_of_its_face_at_any_zoom() {
    let page = Rect::new(-50.0, -50.0, 50.0, 50.0);
    for seed in 0..6 {
        let random = &mut fastrand::Rng::with_seed(seed);
        let mut document = Document::default();
        for _ in 0..4 {
            let points = [(); 4].map(|()| point_in(page, random));
            let circle = Path::circle(points[0], 2.0 + 30.0 * random.f64());
            draw(
                &mut document,
                vec![circle, Path::polygon(&points[1..]), Segment::from_controls(&points).into()],
                None,
            );
        }
        for face in document.layer().map.faces().collect::<Vec<_>>() {
            let paint = [None, Some(RED), Some(Color::BLACK), Some(RED.faded(0.5))][random.usize(..4)];
            document.apply(Command::PaintFaces { faces: vec![face], paint: paint.into() }).unwrap();
        }
        for size in [200.0, 20.0, 0.1] {
            let (_, middle) = document.layer().map.nearest_link(point_in(page, random), f64::INFINITY).unwrap();
            let view = Rect::from_center_size(middle, (size, size));
            let frame = settled(&mut Tiles::default(), &mut document, view);
            let map = &document.layer().map;
            for at in (0..150).map(|_| point_in(view, random)) {
                if map.nearest_link(at, 1.5 * size / 600.0).is_none() {
                    let expected = Vec::from_iter(map.color(map.face_at(at)));
                    assert_eq!(colors_at(&frame, at), expected, "seed {seed}, size {size}, at {at:?}");
                }
            }
        }
    }
}

#[test]
fn translucent_ink_covers_its_own_crossings_joins_and_caps_once() {
    let mut document = Document::default();
    let pen = Pen { width: 4.0, join: Join::Miter, cap: Cap::Square, ..Pen::default() };
    let path = Path::polyline(&[(0.0, 10.0), (30.0, 10.0), (30.0, 30.0), (10.0, 30.0), (10.0, 0.0)].map(Point::from));
    draw(&mut document, vec![path], Some(Ink { color: RED.faded(0.5), pen }));
    let frame = settled(&mut Tiles::default(), &mut document, Rect::new(-5.0, -5.0, 35.0, 35.0));
    for at in [(10.3, 10.1), (31.8, 8.3), (-1.7, 11.6), (29.1, 29.4)] {
        assert_eq!(colors_at(&frame, at.into()), [RED.faded(0.5)], "at {at:?}");
    }
    assert_eq!(colors_at(&frame, (20.1, 20.2).into()), []);
}

#[test]
fn dashes_keep_their_rhythm_from_tile_to_tile() {
    let mut document = Document::default();
    let ink = Ink { color: RED, pen: Pen { width: 1.0, dashes: vec![3.0, 2.0], ..Pen::default() } };
    draw(&mut document, vec![Path::polyline(&[(0.0, 0.0).into(), (100.0, 0.0).into()])], Some(ink));
    let frame = settled(&mut Tiles::default(), &mut document, Rect::new(40.0, -30.0, 100.0, 30.0));
    for x in 40..100 {
        let inked = !colors_at(&frame, Point::new(f64::from(x) + 0.47, 0.13)).is_empty();
        assert_eq!(inked, x % 5 < 3, "at {x}");
    }
}

#[test]
fn an_edit_renews_only_the_tiles_that_it_touches() {
    let (mut document, mut tiles) = (Document::default(), Tiles::default());
    let view = Rect::new(0.0, 0.0, 150.0, 150.0);
    draw(&mut document, vec![Path::rectangle(view), Path::circle((20.0, 20.0).into(), 5.0)], Some(Ink::default()));
    let before = settled(&mut tiles, &mut document, view);
    let at = Point::new(20.1, 20.3);
    document.apply(Command::Fill { at, paint: RED.into(), gap: 0.0 }).unwrap();
    let after = settled(&mut tiles, &mut document, view);
    let renewed = before.pieces.iter().zip(&after.pieces).filter(|(a, b)| !Arc::ptr_eq(&a.raster, &b.raster));
    assert_eq!((renewed.count(), colors_at(&after, at)), (1, vec![RED]));

    document.undo();
    assert_eq!(colors_at(&settled(&mut tiles, &mut document, view), at), []);
}

#[test]
fn a_crowded_tile_is_queried_in_steps_and_misses_nothing() {
    let mut document = Document::default();
    let middles: Vec<_> = (0..1600).map(|i| Point::new(f64::from(i % 40) + 0.5, f64::from(i / 40) + 0.5)).collect();
    let squares = middles.iter().map(|&middle| Path::rectangle(Rect::from_center_size(middle, (0.6, 0.6))));
    draw(&mut document, squares.collect(), None);
    let faces = document.layer().map.faces().collect();
    document.apply(Command::PaintFaces { faces, paint: RED.into() }).unwrap();
    let frame = settled(&mut Tiles::default(), &mut document, Rect::new(0.0, 0.0, 150.0, 150.0));
    for middle in middles.into_iter().step_by(7) {
        assert_eq!(colors_at(&frame, middle + (0.03, 0.02)), [RED], "at {middle:?}");
    }
}

#[test]
fn a_face_a_tenth_of_a_pixel_wide_is_an_even_faint_line_with_no_seam() {
    // A pixel is 0.1 mm. The black ring lies between two white faces.
    let script = "ink none\nrect -40 -40 80 80\ncircle 0 0 20\ncircle 0 0 20.01\nfill 0 0 white\nfill 30 30 white\nfill 0 20.005 black";
    let frame =
        settled(&mut Tiles::default(), &mut crate::script::run(script).unwrap(), Rect::new(-30.0, -30.0, 30.0, 30.0));
    for column in -130..130 {
        let x = (f64::from(column) + 0.5) / 10.0;
        let pixels: Vec<_> =
            (100..250).map(|row| pixel_at(&frame, Point::new(x, (f64::from(row) + 0.5) / 10.0))).collect();
        assert!(pixels.iter().all(|pixel| pixel[3] == 255), "a seam at {x}");
        let darkness: f64 = pixels.iter().map(|pixel| f64::from(255 - pixel[0]) / 255.0).sum();
        let width = darkness * (1.0 - (x / 20.0).powi(2)).sqrt();
        assert!((0.09..0.11).contains(&width), "{width} of a pixel at {x}");
    }
}

#[test]
fn thin_ink_shows_however_large_the_plan() {
    let mut document = crate::script::run("ink black 0.01\nline 0 5 60000 5").unwrap();
    let frame = settled(&mut Tiles::default(), &mut document, Rect::new(0.0, -30000.0, 60000.0, 30000.0));
    let alpha: u32 = [-50.0, 50.0].map(|y| u32::from(pixel_at(&frame, Point::new(30050.0, y))[3])).iter().sum();
    assert!(alpha >= 100, "{alpha}");
}

#[test]
fn gradients_and_text_are_drawn() {
    let mut document = crate::script::run("ink none\nrect 0 0 60 60\nink blue\ntext 10 40 20 I").unwrap();
    let stops = vec![(0.0, Color::BLACK), (1.0, RED)];
    let paint = crate::picture::Gradient::between(Point::ZERO, Point::new(60.0, 0.0), false, stops).into();
    document.apply(Command::Fill { at: Point::new(5.0, 5.0), paint, gap: 0.0 }).unwrap();
    let frame = settled(&mut Tiles::default(), &mut document, Rect::new(0.0, 0.0, 60.0, 60.0));
    assert_eq!([15.05, 45.05].map(|x| pixel_at(&frame, Point::new(x, 5.05))[0]), [64, 191]);
    assert_eq!(pixel_at(&frame, document.layer().text_shapes().next().unwrap().1.center()), [0, 0, 255, 255]);
}
