//! SVG in, by the areas that each colour ends up with.

use std::collections::BTreeMap;
use std::f64::consts::PI;

use super::*;
use crate::base::limits;
use crate::formats::WriteOptions;
use crate::geometry::{Point, Rect, Segment, bounds_of};
use crate::picture::Picture;

fn read(text: &str, folder: Option<&std::path::Path>) -> crate::base::Result<Picture> {
    super::read(text, folder, &Default::default())
}

/// A page of 100 by 100 millimetres.
fn page(body: &str) -> String {
    format!(r#"<svg xmlns="http://www.w3.org/2000/svg" width="10cm" height="10cm" viewBox="0 0 100 100">{body}</svg>"#)
}

fn picture(body: &str) -> Picture {
    read(&page(body), None).unwrap()
}

#[track_caller]
fn assert_areas(picture: &Picture, expected: &[(&str, f64)]) {
    let mut areas = BTreeMap::new();
    for region in picture.flatten(0.001).unwrap().0.regions() {
        *areas.entry(region.color().to_string()).or_insert(0.0) += region.area();
    }
    let agrees = |&(color, area): &(&str, f64)| areas.get(color).is_some_and(|found| (found / area - 1.0).abs() < 1e-5);
    assert!(areas.len() == expected.len() && expected.iter().all(agrees), "{areas:?}");
}

#[test]
fn units_become_millimetres_with_y_up() {
    for (size, side) in [(r#"width="2in" height="144pt""#, 50.8), (r#"width="96""#, 25.4), ("", 10.0 * 25.4 / 96.0)] {
        let text = format!(r#"<svg {size} viewBox="-5 -5 10 10"><rect x="-5" y="-5" width="5" height="5"/></svg>"#);
        let picture = read(&text, None).unwrap();
        let corner = bounds_of(&picture.shapes[0].paths).unwrap();
        let errors = [picture.page.unwrap().height() - side, corner.x0, corner.y1 - side, corner.width() - side / 2.0];
        assert!(errors.iter().all(|error| error.abs() < 1e-12), "{size}: {errors:?}");
    }
}

#[test]
fn circles_and_arcs_are_true_and_numbers_are_as_written() {
    let body = r#"<circle cx="30.1" cy="40.2" r="7.3"/><path d="M22.8 40.2a7.3 7.3 0 0 0 14.6 0L1.23456789012 0z"/>
        <rect x="1" y="1" width="20" height="10" rx="2.5"/>"#;
    let shapes = picture(body).shapes;
    let [Segment::Arc(circle)] = &shapes[0].paths[0].segments[..] else { panic!("{:?}", shapes[0]) };
    let [Segment::Arc(half), line, _] = &shapes[1].paths[0].segments[..] else { panic!("{:?}", shapes[1]) };
    assert_eq!((circle.center, circle.radius), (Point::new(30.1, 59.8), 7.3));
    assert_eq!((half.center, half.radius), (circle.center, circle.radius));
    assert_eq!(line.end(), Point::new(1.234_567_890_12, 100.0));
    assert!((shapes[2].paths[0].area().abs() - (200.0 - 6.25 * (4.0 - PI))).abs() < 1e-9);
}

#[test]
fn strokes_keep_dashes_order_and_a_squashed_pen() {
    let dashed =
        picture(r#"<path d="M5 5h20" stroke="red" stroke-width="2" stroke-dasharray="3 2" transform="scale(2)"/>"#);
    assert_areas(&dashed, &[("#ff0000", 96.0)]);
    let square = r#"<rect x="5" y="5" width="10" height="10" fill="blue" stroke="red" stroke-width="2""#;
    assert_areas(&picture(&format!(r#"{square} transform="scale(3 1)"/>"#)), &[("#0000ff", 192.0), ("#ff0000", 240.0)]);
    assert_areas(&picture(&format!(r#"{square} paint-order="stroke"/>"#)), &[("#0000ff", 100.0), ("#ff0000", 44.0)]);
}

#[test]
fn clips_nest_and_follow_use() {
    let body = r##"<clipPath id="a"><rect width="10" height="10"/></clipPath>
        <clipPath id="b" clip-path="url(#a)"><circle r="4"/><rect x="8" y="8" width="9" height="9"/></clipPath>
        <defs><rect id="r" x="-20" y="-20" width="40" height="40" clip-path="url(#b)"/></defs>
        <use href="#r" x="30" y="30" fill="red"/>"##;
    assert_areas(&picture(body), &[("#ff0000", 4.0 * PI + 4.0)]);
}

#[test]
fn a_group_fades_as_a_whole_and_a_flat_mask_is_exact() {
    let pair = r#"<rect width="10" height="10" fill="red"/><rect x="5" width="10" height="10" fill="blue"/>"#;
    assert_areas(&picture(&format!(r#"<g opacity=".5">{pair}</g>"#)), &[("#ff000080", 50.0), ("#0000ff80", 100.0)]);
    let mask = r##"<mask id="m"><rect width="12" height="10" fill="#fff"/><rect width="2" height="10" fill="#333"/>
        <rect x="3" width="1" height="10"/></mask>"##;
    let masked = picture(&format!(r#"{mask}<g mask="url(#m)">{pair}</g>"#));
    assert_areas(&masked, &[("#ff000033", 20.0), ("#ff0000", 20.0), ("#0000ff", 70.0)]);
}

#[test]
fn what_is_approximated_or_left_out_is_counted() {
    let body = r##"<linearGradient id="g"><stop stop-color="#f00"/><stop offset="1" stop-color="#00f"/></linearGradient>
        <pattern id="p" width="4" height="4" patternUnits="userSpaceOnUse"><rect width="1" height="9" fill="lime"/></pattern>
        <rect width="10" height="10" fill="url(#g)"/><rect x="20" width="10" height="10" fill="url(#p)"/>
        <image width="5" height="5" href="data:image/png;base64,iVBORw0KGgo="/><use href="other.svg#a"/>
        <path d="M50 50h2v2h-2z oops"/><rect x="95" y="95" width="10" height="10" fill="red"/><circle cx="1e14" r="1"/>"##;
    let picture = picture(body);
    assert_areas(&picture, &[("#800080", 100.0), ("#00ff0040", 100.0), ("#000000", 4.0), ("#ff0000", 25.0)]);
    let notes = picture.notes.lines();
    let kinds = ["`use`", "bitmap", "path with an error", "pattern", "shape cut", "shape off"];
    assert!(
        notes.len() == kinds.len() && notes.iter().zip(kinds).all(|(note, kind)| note.starts_with(kind)),
        "{notes:?}"
    );
}

#[test]
fn text_becomes_outlines_in_any_font() {
    let picture = picture(r#"<text x="10" y="50" font-size="20" font-family="No Such Font">H</text>"#);
    let letter = bounds_of(&picture.shapes[0].paths).unwrap();
    assert!((letter.y0 - 50.0).abs() < 0.1 && (12.0..16.0).contains(&letter.height()), "{letter:?}");
    assert_eq!(picture.notes.lines(), ["font `No Such Font` replaced by another"]);
}

#[test]
fn images_come_only_from_the_files_own_folder() {
    let top = tempfile::tempdir().unwrap();
    let (folder, outside) = (top.path().join("art"), top.path().join("outside.svg"));
    std::fs::create_dir(&folder).unwrap();
    for file in [&outside, &folder.join("in side.svg"), &folder.join("é 5%.svg")] {
        std::fs::write(file, page(r#"<rect width="50" height="50"/>"#)).unwrap();
    }
    #[cfg(unix)]
    std::os::unix::fs::symlink(&outside, folder.join("link.svg")).unwrap();
    let showing =
        |name: &str| read(&page(&format!(r#"<image width="20" height="20" href="{name}"/>"#)), Some(&folder)).unwrap();
    for name in ["in%20side.svg", "%C3%a9%205%25.svg", "é 5%.svg"] {
        assert_areas(&showing(name), &[("#000000", 100.0)]);
    }
    for name in ["../outside.svg", "%2E%2E%2Foutside.svg", outside.to_str().unwrap(), "link.svg"] {
        let picture = showing(name);
        assert!(picture.shapes.is_empty() && picture.notes.lines()[0].contains("not in the file's folder"), "{name}");
    }
}

#[test]
fn faults_and_limits_are_named() {
    let level =
        |n: usize, copies| format!(r#"<g id="g{}">{}</g>"#, n + 1, format!(r##"<use href="#g{n}"/>"##).repeat(copies));
    let clip = |n: usize| format!(r#"<clipPath id="c{n}" clip-path="url(#c{})"/>"#, n + 1);
    for (text, expected) in [
        (page("<g>\n<path d='M0 0h1e20'/></g>"), "line 2, <path>: 1e20 is over the limit"),
        (page("<circle r='1e38'/>"), "<circle>: 1e38 is over the limit"),
        (page("<path d='M0 0A5 5 0 0 1 1e38 0 oops'/>"), "1e38 is over the limit"),
        (page("\n\n<g></a>"), "line 3: bad XML"),
        (page("<g/>").replace("</svg>", ""), "cut short"),
        (page("").replace("10cm", "0"), "above zero"),
        ("<html/>".into(), "not SVG"),
        (page(&("<g>".repeat(50_000) + &"</g>".repeat(50_000))), "levels of nesting"),
        (page(&(0..500).map(clip).collect::<String>()), "levels of nesting"),
        (page(&(0..12).map(|n| level(n, 10)).collect::<String>()), "elements in an SVG file"),
    ] {
        let message = read(&text, None).unwrap_err().to_string();
        assert!(message.contains(expected), "{message}");
    }
    let deepest = "<g opacity='.999'>".repeat(98) + "<rect width='1' height='1'/>" + &"</g>".repeat(98);
    assert_eq!(picture(&deepest).shapes.len(), 1);
}

#[test]
fn names_stay_text_and_the_page_keeps_its_place() {
    let name = "\"/><script>&amp; é\n";
    let artwork = Picture::of_regions(Some(Rect::new(-10.0, 5.0, 20.0, 25.5)), [(name, Default::default())]);
    let text = write(&artwork, &WriteOptions::default()).unwrap();
    let xml = xml::parse(&text).unwrap();
    assert!(xml.descendants().any(|node| node.attributes().any(|attribute| attribute.value() == name)));
    assert_eq!(read(&text, None).unwrap().page, artwork.page);
}

#[test]
fn references_count_however_they_are_written() {
    let chain = |link: &dyn Fn(usize) -> String| page(&(0..300).map(link).collect::<String>());
    let zigzag = "<path d='M0 0h1v1h1v1h1v1h1v1h1v1'/>";
    let marker = |n: usize| format!("<marker id='m{n}'><g marker-mid='url(#m{})'>{zigzag}</g></marker>", n + 1);
    let mask = |n: usize| format!("<mask id='m{n}'>{}</mask>", format!("<g mask='url(#m{})'/>", n + 1).repeat(10));
    for (text, expected) in [
        (chain(&|n| format!(r#"<mask id="m{n}" mask="url( '#m{}' )"/>"#, n + 1)), "nesting"),
        (chain(&|n| format!("<style>#m{n} {{ mask: url(#m{}) }}</style><mask id='m{n}'/>", n + 1)), "nesting"),
        (chain(&|n| format!("<g id='m{n}'/><mask id='m{n}' style='mask:url(#m{})'/>", n + 1)), "nesting"),
        (chain(&|n| format!("<g fill='url(#p{})'><pattern id='p{n}'/></g>", n + 1)), "nesting"),
        (page(&(0..12).map(marker).collect::<String>()), "over the limit"),
        (page(&(0..12).map(mask).collect::<String>()), "elements"),
    ] {
        let message = read(&text, None).unwrap_err().to_string();
        assert!(message.contains(expected), "{message}");
    }
}

#[test]
fn entities_are_expanded_within_reason() {
    let text = r#"<!DOCTYPE svg [<!ENTITY side "3"><!ENTITY c 'fill:&red;'><!ENTITY red "red">]>"#.to_owned()
        + &page(r#"<rect width="&side;" height="&side;" style="&c;"/>"#);
    assert_areas(&read(&text, None).unwrap(), &[("#ff0000", 9.0)]);
}

#[test]
fn an_image_that_is_shown_too_often_is_left_out() {
    let levels = (0..5).map(|n| format!("<g id='g{}'>{}</g>", n + 1, format!("<use href='#g{n}'/>").repeat(10)));
    let inner = page(&format!("<defs><g id='g0'/>{}</defs>", levels.collect::<String>()));
    let folder = tempfile::tempdir().unwrap();
    std::fs::write(folder.path().join("a.svg"), inner).unwrap();
    let picture = read(&page(&"<image width='9' height='9' href='a.svg'/>".repeat(500)), Some(folder.path())).unwrap();
    assert!(picture.notes.lines()[0].starts_with("image left out: over the limit"), "{:?}", picture.notes);
}

#[test]
fn images_that_are_left_out_count_towards_the_limit_for_bytes() {
    let folder = tempfile::tempdir().unwrap();
    let notes = |bytes: Vec<u8>| {
        std::fs::write(folder.path().join("a"), bytes).unwrap();
        read(&page(&"<image width='9' height='9' href='a'/>".repeat(70)), Some(folder.path())).unwrap().notes.lines()
    };
    let refusal = |count| format!("image left out: {} ({count} times)", limits::UNPACKED_SIZE.exceeded());
    assert_eq!(notes(vec![b'x'; 4 << 20]), ["bitmap left out (65 times)".to_owned(), refusal(5)]);
    assert!(notes([0x1f, 0x8b].repeat(1 << 18)).contains(&refusal(69)));
}

#[test]
fn a_decimal_comma_is_named_where_it_separates_nothing() {
    let body = r#"<circle r="2,5mm" style="stroke-width: 0,5"/><text x="1,5" y="20">ab</text><path d="M1,5 2,5"/>"#;
    let said = |name| format!("`{name}` with a decimal comma ignored: write a decimal point");
    assert_eq!(picture(body).notes.lines(), [said("r"), said("stroke-width")]);
}
