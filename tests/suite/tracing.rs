//! `mapsketch trace`, and the bitmaps inside vector files.

use base64::Engine;
use serde_json::json;

use crate::support::{Folder, assert_areas, assert_close};

/// Blue on the left, and on the right red over white: 40 by 20 pixels, top row first.
fn pixel(x: u32, y: u32) -> [u8; 3] {
    match (x < 20, y < 10) {
        (true, _) => [0, 0, 255],
        (false, true) => [255, 0, 0],
        (false, false) => [255, 255, 255],
    }
}

fn with_flag() -> Folder {
    let folder = Folder::new();
    let flag = image::RgbImage::from_fn(40, 20, |x, y| pixel(x, y).into());
    for name in ["flag.png", "flag.bmp"] {
        flag.save(folder.path(name)).unwrap();
    }
    folder
}

/// Converts a file that shows the flag 40 by 20 mm large, with its lower left corner at the origin.
#[track_caller]
fn assert_holds_the_flag(folder: &Folder, file: &str) {
    folder.run(&["convert", file, "-o", "traced.mapsketch", "--bitmaps", "colors"]).ok();
    let areas = json!({"#0000ff": 400, "#ff0000": 200, "#ffffff": 200});
    assert_areas(&folder.info("traced.mapsketch"), &areas, 0.01);
    let red = folder.run(&["info", "traced.mapsketch", "--only", "#ff0000", "--json"]).ok().json();
    for (index, expected) in [20.0, 10.0, 40.0, 20.0].into_iter().enumerate() {
        assert_close(&red["bounds"][index], expected, 0.01);
    }
}

#[test]
fn a_bitmap_is_traced_at_its_size_with_or_without_its_background() {
    let folder = with_flag();
    folder.run(&["trace", "flag.png", "-o", "a.svg", "--dpi", "25.4"]).ok();
    assert_holds_the_flag(&folder, "a.svg");
    folder
        .run(&["trace", "flag.bmp", "-o", "b.mapsketch", "--dpi", "25.4", "--scale", "2", "--background", "drop"])
        .ok();
    assert_close(&folder.info("b.mapsketch")["area"], 1600.0, 0.01);
    folder.run(&["trace", "a.svg", "-o", "c.svg"]).refused(&["a.svg", "not a PNG"]);
    folder.run(&["convert", "flag.png", "-o", "c.svg"]).refused(&["flag.png", "mapsketch trace"]);
}

#[test]
fn a_bitmap_in_an_svg_is_traced_in_place_only_if_asked() {
    let folder = with_flag();
    let data = base64::engine::general_purpose::STANDARD.encode(std::fs::read(folder.path("flag.png")).unwrap());
    for href in [format!("data:image/png;base64,{data}"), "flag.png".to_owned()] {
        let root = r#"<svg xmlns="http://www.w3.org/2000/svg" width="40mm" height="20mm" viewBox="0 0 4 2">"#;
        folder.write("a.svg", format!(r#"{root}<image width="4" height="2" href="{href}"/></svg>"#));
        assert!(folder.run(&["info", "a.svg"]).ok().stderr.contains("bitmap left out"));
        assert_holds_the_flag(&folder, "a.svg");
    }
}

#[test]
fn a_bitmap_in_a_pdf_is_traced_in_place() {
    use pdf_writer::{Content, Name, Pdf, Rect, Ref};
    let (mut pdf, [catalog, pages, page, content, image]) = (Pdf::new(), [1, 2, 3, 4, 5].map(Ref::new));
    let [width, height] = [40.0, 20.0].map(|mm: f32| mm * 72.0 / 25.4);
    pdf.catalog(catalog).pages(pages);
    pdf.pages(pages).kids([page]).count(1);
    let mut sheet = pdf.page(page);
    sheet.parent(pages).media_box(Rect::new(0.0, 0.0, width, height)).contents(content);
    sheet.resources().x_objects().pair(Name(b"Flag"), image);
    drop(sheet);
    let pixels: Vec<u8> = (0..800).flat_map(|index| pixel(index % 40, index / 40)).collect();
    pdf.image_xobject(image, &pixels).width(40).height(20).bits_per_component(8).color_space().device_rgb();
    let mut drawing = Content::new();
    drawing.transform([width, 0.0, 0.0, height, 0.0, 0.0]).x_object(Name(b"Flag"));
    pdf.stream(content, &drawing.finish());
    let folder = Folder::new();
    folder.write("a.pdf", pdf.finish());
    folder.run(&["info", "a.pdf"]).refused(&["--bitmaps"]);
    assert_holds_the_flag(&folder, "a.pdf");
}

#[test]
fn a_bitmap_in_a_wmf_is_traced_in_place() {
    let folder = with_flag();
    let words = |words: &[u16]| words.iter().flat_map(|word| word.to_le_bytes()).collect::<Vec<u8>>();
    let dib = std::fs::read(folder.path("flag.bmp")).unwrap().split_off(14);
    // 400 by 200 units at 254 to the inch; the window's extent; and a StretchDIB that copies.
    let placeable = words(&[0xcdd7, 0x9ac6, 0, 0, 0, 400, 200, 254, 0, 0, 0]);
    let header = words(&[1, 9, 0x300, 0, 0, 0, 0, 0, 0, 5, 0, 0x20c, 200, 400]);
    let blit = words(&[14 + dib.len() as u16 / 2, 0, 0xf43, 0x20, 0xcc, 0, 20, 40, 0, 0, 200, 400, 0, 0]);
    folder.write("a.wmf", [placeable, header, blit, dib, words(&[3, 0, 0])].concat());
    assert_holds_the_flag(&folder, "a.wmf");
}
