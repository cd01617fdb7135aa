//! Pictures whose true shapes are known, traced.

use std::f64::consts::{PI, TAU};
use std::io::Cursor;

use image::{DynamicImage, ImageFormat};

use super::*;
use crate::document::Info;
use crate::formats::{Input, Strokes, png};
use crate::geometry::{Segment, parse_path_data};

const SIDE: f64 = 200.0;
const PAGE: Rect = Rect::new(0.0, 0.0, SIDE, SIDE);
const RED: Color = Color::rgb(220, 30, 40);
const BLUE: Color = Color::rgb(30, 90, 200);
const LINES: Options =
    Options { mode: Mode::Lines, colors: None, background: Background::Keep, detail: 1.0, speck: None, gap: None };

fn area(data: &str, color: Color) -> Shape {
    Shape::filled(parse_path_data(data).unwrap(), color)
}

fn disc(x: f64, y: f64, radius: f64, color: Color) -> Shape {
    Shape::filled(vec![Path::circle((x, y).into(), radius)], color)
}

fn stroke(paths: Vec<Path>, width: f64) -> Shape {
    let pen = Pen { width, join: Join::Round, cap: Cap::Round, ..Pen::default() };
    Shape::stroked(paths, Ink { color: Color::BLACK, pen })
}

fn line(data: &str, width: f64) -> Shape {
    stroke(parse_path_data(data).unwrap(), width)
}

/// One pixel to the millimetre, on a clear ground.
fn drawn(shapes: Vec<Shape>) -> DynamicImage {
    let pixmap = png::rasterise(&Picture::new(shapes), PAGE, Some(SIDE as u32)).unwrap();
    image::load_from_memory(&pixmap.encode_png().unwrap()).unwrap()
}

fn on_white(mut shapes: Vec<Shape>) -> DynamicImage {
    shapes.insert(0, Shape::filled(vec![Path::rectangle(PAGE)], Color::WHITE));
    drawn(shapes).into_rgb8().into()
}

/// On grey paper that darkens to the right, with grain.
fn scanned(shapes: Vec<Shape>) -> DynamicImage {
    let (mut grey, mut random) = (on_white(shapes).blur(0.7).into_luma8(), fastrand::Rng::with_seed(1));
    for (x, _, pixel) in grey.enumerate_pixels_mut() {
        let light = 190.0 - 70.0 * f64::from(x) / SIDE;
        pixel[0] = (45.0 + light * f64::from(pixel[0]) / 255.0 + 14.0 * (random.f64() - random.f64())) as u8;
    }
    grey.into()
}

fn encoded(image: &DynamicImage, format: ImageFormat) -> Vec<u8> {
    let mut bytes = Cursor::new(Vec::new());
    image.write_to(&mut bytes, format).unwrap();
    bytes.into_inner()
}

fn traced(image: &DynamicImage, format: ImageFormat, options: Options) -> Picture {
    trace(&Bitmap::decode(&encoded(image, format)).unwrap(), PAGE, &options).unwrap()
}

fn traced_png(image: &DynamicImage, options: Options) -> Picture {
    traced(image, ImageFormat::Png, options)
}

fn info(picture: &Picture) -> Info {
    Info::of(&Input::Picture(picture.clone()).into_document("traced", Strokes::Centerline).unwrap().0).unwrap()
}

fn rings_of(picture: &Picture, color: Color) -> &[Path] {
    &picture.shapes.iter().find(|shape| shape.color() == color).unwrap_or_else(|| panic!("{picture:?}")).paths
}

#[track_caller]
fn assert_near(found: f64, expected: f64, slack: f64) {
    assert!((found - expected).abs() <= slack, "{found} is not within {slack} of {expected}");
}

#[test]
fn a_disc_is_a_circle_and_a_triangle_three_lines() {
    let corners = [Point::new(110.3, 20.6), Point::new(185.2, 40.1), Point::new(130.7, 110.4)];
    let shapes = vec![disc(60.3, 130.6, 40.2, RED), Shape::filled(vec![Path::polygon(&corners)], BLUE)];
    let picture = traced_png(&drawn(shapes), Options::default());
    assert_eq!(picture.shapes.len(), 2, "the clear ground is no paint");
    let [Segment::Arc(arc)] = &rings_of(&picture, RED)[0].segments[..] else { panic!("{picture:?}") };
    assert!(arc.center.distance((60.3, 130.6).into()) < 0.1 && (arc.radius - 40.2).abs() < 0.15, "{arc:?}");
    let sides = &rings_of(&picture, BLUE)[0].segments;
    assert!(sides.len() == 3 && sides.iter().all(Segment::is_line), "{sides:?}");
    assert!(corners.iter().all(|corner| sides.iter().any(|side| side.start().distance(*corner) < 0.4)), "{sides:?}");
}

#[test]
fn neighbours_share_their_borders_and_a_jpeg_has_no_halos() {
    let image = on_white(vec![disc(80.0, 100.0, 50.0, RED), area("M100 40 H180 V160 H100 Z", BLUE)]);
    for format in [ImageFormat::Png, ImageFormat::Jpeg] {
        let info = info(&traced(&image, format, Options::default()));
        assert_eq!((info.faces, info.area_by_color.len()), (3, 3), "{format:?}: {info:?}");
        assert_near(info.area, SIDE * SIDE, 1e-3);
    }
}

#[test]
fn thin_lines_stay_whole_and_keep_their_weight() {
    for (data, width) in [("M10 20 L190 33", 1.0), ("M10 20 L190 45", 0.7), ("M20 20 L150 150", 1.0)] {
        let shapes = vec![line(data, width), disc(40.0, 160.0, 15.0, Color::BLACK)];
        let length = shapes[0].paths[0].length();
        let picture = traced_png(&on_white(shapes), Options { background: Background::Drop, ..Options::default() });
        let info = info(&picture);
        assert_eq!((picture.shapes.len(), rings_of(&picture, Color::BLACK).len()), (1, 2), "{data}: {info:?}");
        assert_near((info.area - PI * 225.0) / length, width, 0.2);
    }
}

#[test]
fn fewer_colours_are_the_pictures_own_and_specks_can_go() {
    let dark_red = Color::rgb(200, 30, 40);
    let shapes = vec![disc(60.0, 60.0, 40.0, RED), disc(150.0, 60.0, 20.0, dark_red), disc(99.0, 150.0, 3.0, BLUE)];
    let image = on_white(shapes);
    let colors = |options| {
        let mut colors: Vec<Color> = traced_png(&image, options).shapes.iter().map(Shape::color).collect();
        colors.sort();
        colors
    };
    assert_eq!(colors(Options::default()), [BLUE, dark_red, RED, Color::WHITE]);
    assert_eq!(colors(Options { colors: Some(2), ..Options::default() }), [RED, Color::WHITE]);
    assert_eq!(colors(Options { speck: Some(40.0), ..Options::default() }), [dark_red, RED, Color::WHITE]);
}

#[test]
fn crossings_and_junctions_keep_their_faces_in_a_poor_scan() {
    let circle = stroke(vec![Path::circle((100.0, 100.0).into(), 60.0)], 3.0);
    let shapes = vec![circle, line("M15 80 L185 120 M100 100 L100 160", 3.0)];
    for image in [on_white(shapes.clone()), scanned(shapes)] {
        let picture = traced_png(&image, LINES);
        let info = info(&picture);
        assert_eq!((picture.shapes.len(), info.faces, info.edges, info.area), (3, 3, 8, 0.0), "{info:?}");
        assert_near(info.length, TAU * 60.0 + 170.0_f64.hypot(40.0) + 60.0, 3.0);
        assert_near(picture.shapes[0].ink.as_ref().unwrap().pen.width, 3.0, 0.4);
    }
}

#[test]
fn gaps_are_bridged_up_to_the_given_width() {
    // One gap between two ends, and one between an end and a side, each of 7 mm of paper.
    let image = on_white(vec![line("M105 30 H170 V170 H30 V30 H95 M30 100 H160", 3.0)]);
    let faces = [None, Some(5.0), Some(9.0)].map(|gap| info(&traced_png(&image, Options { gap, ..LINES })).faces);
    assert_eq!(faces, [0, 0, 2]);
}

#[test]
fn a_solid_area_is_paint_and_lines_end_on_it() {
    let shapes = vec![disc(100.0, 50.0, 25.0, Color::BLACK), line("M100 50 L30 170 H170 Z", 3.0)];
    let info = info(&traced_png(&on_white(shapes), LINES));
    assert_eq!(info.faces, 2, "{info:?}");
    assert_near(info.area, PI * 625.0, 40.0);
}

#[test]
fn every_format_and_depth_gives_the_same_square() {
    let image = on_white(vec![area("M50 50 H150 V150 H50 Z", Color::BLACK)]);
    let files = [
        (image.clone(), ImageFormat::Bmp),
        (image.to_rgba8().into(), ImageFormat::Gif),
        (image.clone(), ImageFormat::WebP),
        (image.to_rgb16().into(), ImageFormat::Tiff),
        (image.to_luma16().into(), ImageFormat::Png),
        (image.to_luma_alpha8().into(), ImageFormat::Png),
    ];
    for (image, format) in files {
        let picture = traced(&image, format, Options::default());
        assert_near(rings_of(&picture, Color::BLACK)[0].area().abs(), 1e4, 1.0);
    }
}

#[test]
fn a_tiff_with_a_palette_has_its_colours() {
    // Two pixels at byte 8, the palette at 10, and then the tags, each with one short or long value.
    let mut palette = [0_u8; 2 * 3 * 256];
    (palette[2 * 7 + 1], palette[2 * (512 + 9) + 1]) = (200, 100);
    let tags: [(u16, u16, u32, u32); 8] = [
        (256, 3, 1, 2),
        (257, 3, 1, 1),
        (258, 3, 1, 8),
        (262, 3, 1, 3),
        (273, 4, 1, 8),
        (278, 3, 1, 1),
        (279, 4, 1, 2),
        (320, 3, 768, 10),
    ];
    let mut bytes = [b"II*\0", &(10 + palette.len() as u32).to_le_bytes()[..], &[7, 9], &palette, &[8, 0]].concat();
    for (tag, kind, count, value) in tags {
        bytes
            .extend([&tag.to_le_bytes()[..], &kind.to_le_bytes(), &count.to_le_bytes(), &value.to_le_bytes()].concat());
    }
    bytes.extend([0; 4]);
    assert_eq!(Bitmap::decode(&bytes).unwrap().pixels.cells, [[200, 0, 0, 255], [0, 0, 100, 255]]);
}

#[test]
fn a_jpeg_is_turned_and_sized_as_its_header_says() {
    let mut bytes = encoded(&DynamicImage::new_rgb8(60, 20), ImageFormat::Jpeg);
    // In JFIF: 300 by 100 to the inch. In EXIF: one entry, which is orientation 6.
    bytes[13..18].copy_from_slice(&[1, 1, 44, 0, 100]);
    let exif = b"\xff\xe1\0\x22Exif\0\0MM\0*\0\0\0\x08\0\x01\x01\x12\0\x03\0\0\0\x01\0\x06\0\0\0\0\0\0";
    let bitmap = Bitmap::decode(&[&bytes[..20], exif, &bytes[20..]].concat()).unwrap();
    assert_eq!((bitmap.size(), bitmap.dpi), ([20, 60], Some([100.0, 300.0])));
    assert_near(bitmap.page(None).height(), 5.08, 1e-9);
    assert_near(bitmap.page(Some(25.4)).height(), 60.0, 1e-9);
}

#[test]
fn too_many_pixels_are_refused_from_the_header_and_damage_is_named() {
    let mut bytes = encoded(&DynamicImage::new_rgb8(4, 4), ImageFormat::Bmp);
    bytes[18..26].copy_from_slice([20_000_u32.to_le_bytes(); 2].as_flattened());
    let refusal = |bytes: &[u8]| Bitmap::decode(bytes).unwrap_err().to_string();
    assert!(refusal(&bytes).starts_with("20000 by 20000 pixels: over the limit"), "{}", refusal(&bytes));
    assert!(refusal(&encoded(&on_white(Vec::new()), ImageFormat::Png)[..60]).starts_with("cannot be read as a PNG"));
    assert!(refusal(b"<svg/>").starts_with("it is not a PNG"));
}

#[test]
fn any_small_picture_gives_finite_shapes_near_its_page() {
    let mut random = fastrand::Rng::with_seed(2);
    for round in 0..150 {
        let (width, height, levels) = (random.usize(1..24), random.usize(1..24), random.u8(1..5));
        let mut level = || random.u8(0..=levels) * (255 / levels);
        let pixel = |_| {
            let grey = level();
            if round % 2 == 0 { [grey, level(), 0, level()] } else { [grey, grey, grey, 255] }
        };
        let bitmap = Bitmap::from_rgba(width, (0..width * height).map(pixel)).unwrap();
        let page = bitmap.page(Some(25.4));
        for options in [
            Options::default(),
            LINES,
            Options { gap: Some(4.0), speck: Some(0.0), ..LINES },
            Options { speck: Some(0.0), ..Options::default() },
        ] {
            let picture = trace(&bitmap, page, &options).unwrap();
            assert!(
                picture.bounds().is_none_or(|bounds| page.inflate(5.0, 5.0).contains_rect(bounds)),
                "round {round}: {options:?}"
            );
            info(&picture);
        }
    }
}
