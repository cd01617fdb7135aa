//! Styles, by what they draw on a page of 100 by 100 millimetres.

use crate::formats::svg::read;
use crate::picture::Picture;

const SQUARE: &str = r#"width="10" height="10""#;

fn picture(body: &str) -> Picture {
    let text = format!(r#"<svg width="100mm" height="100mm" viewBox="0 0 100 100">{body}</svg>"#);
    read(&text, None, &Default::default()).unwrap()
}

#[track_caller]
fn assert_fills(body: &str, expected: &[&str]) {
    let picture = picture(body);
    assert_eq!(picture.shapes.iter().map(|shape| shape.color().to_string()).collect::<Vec<_>>(), expected, "{body}");
    assert_eq!(picture.notes.lines(), [""; 0], "{body}");
}

#[test]
fn every_spelling_of_red_is_red() {
    for style in [
        "fill:RED",
        ";;fill:;fill:red;",
        "fill:red!important;fill:blue",
        "fill:/* a; b */rgb(255 0 0 / 1)",
        "fill:color(srgb 1 0 0)",
        "fill:hwb(0 0% 0%)",
        "fill:oklch(62.8% 0.2577 29.23)",
        "fill:light-dark(red, blue)",
        "fill:#f00 icc-color(p, 0, 1, 1, 0)",
        "--a:var(--b, rgb(255,0,0));fill:var(--a)",
        "--r:255;fill:rgb(var(--r) 0 0)",
        "color:red;fill:CurrentColor",
        "fill:url(#missing) RED",
        "fill:red;line-height:125%;-inkscape-font-specification:'A; B';text-transform:none",
    ] {
        assert_fills(&format!(r#"<rect {SQUARE} fill="lime" style="{style}"/>"#), &["#ff0000"]);
    }
    assert_fills(&format!(r#"<rect {SQUARE} fill="rgb(255 0 0 / 50%)"/><rect {SQUARE} fill="NONE"/>"#), &["#ff000080"]);
}

#[test]
fn selectors_and_media_choose_the_second_of_three() {
    let squares =
        format!(r#"<g><rect class="a" {SQUARE}/><rect id="b" class="x y:z" {SQUARE}/><rect class="c" {SQUARE}/></g>"#);
    for rules in [
        ":root .x {fill:red}",
        "rect:not(.a, .c) {fill:red}",
        "rect:nth-child(even) {fill:red}",
        "svg > g > .a + rect {fill:red}",
        ".a ~ :nth-last-of-type(2) {fill:red}",
        r".y\:z {fill:red}",
        "[class^='x'][id=b] {fill:red}",
        "#b {fill:red} .x.x.x {fill:blue}",
        ".x {fill:red} :where(#b) {fill:blue} rect:hover {fill:blue}",
        "@media screen and (min-width: 10px) {.x {fill:red}} @media print {rect {fill:blue}}",
        ".x {fill:red} @media (prefers-color-scheme: dark) {.x {fill:blue}}",
        "@font-face {src:url('a}b')} @layer base {.x {fill:red}}",
    ] {
        assert_fills(&format!("<style>{rules}</style>{squares}"), &["#000000", "#ff0000", "#000000"]);
    }
}

#[test]
fn a_variable_is_inherited_through_use() {
    let body = format!(
        r##"<symbol id="s"><rect {SQUARE} fill="var(--c, lime)"/></symbol>
        <use href="#s" style="--c:red"/><g style="--c:blue"><use href="#s"/></g><use href="#s"/>"##
    );
    assert_fills(&body, &["#ff0000", "#0000ff", "#00ff00"]);
}

#[test]
fn transforms_lengths_and_clips_give_their_boxes_and_areas() {
    for (style, [x0, y0, x1, y1], area) in [
        ("transform:translateX(10%) translateY(5px)", [30.0, 25.0, 50.0, 35.0], 200.0),
        ("transform:rotate(.25turn);transform-origin:20px 20px", [10.0, 20.0, 20.0, 40.0], 200.0),
        ("transform:rotate(90deg);transform-box:fill-box;transform-origin:center", [25.0, 15.0, 35.0, 35.0], 200.0),
        ("width:50vw;height:calc(2 * (10vh - 3px))", [20.0, 20.0, 70.0, 34.0], 700.0),
        ("clip-path:inset(10% 5px)", [25.0, 21.0, 35.0, 29.0], 80.0),
        ("clip-path:polygon(0 0, 100% 0, 0 100%);transform:scale(2)", [40.0, 40.0, 80.0, 60.0], 400.0),
        ("clip-path:ellipse(at 25% 50%)", [20.0, 20.0, 30.0, 30.0], 78.540),
        ("clip-path:xywh(0 0 10px 10px round 2px)", [20.0, 20.0, 30.0, 30.0], 96.566),
        ("clip-path:inset(0 70% 0 0) view-box", [20.0, 20.0, 30.0, 30.0], 100.0),
    ] {
        let picture = picture(&format!(r#"<rect x="20" y="20" width="20" height="10" style="{style}"/>"#));
        let flat = Picture::new(picture.flatten(0.001).unwrap().0.into_regions());
        let found = flat.bounds().unwrap();
        let errors =
            [found.x0 - x0, 100.0 - found.y1 - y0, found.x1 - x1, 100.0 - found.y0 - y1, flat.shapes[0].area() - area];
        assert!(
            errors.iter().all(|error| error.abs() < 1e-3) && picture.notes.lines().is_empty(),
            "{style}: {errors:?}"
        );
    }
}

#[test]
fn what_is_not_understood_is_named_and_leaves_the_weaker_value() {
    for (rules, named) in [
        ("rect {fill:paint(x)}", "fill: paint(x)"),
        ("rect {offset-path:ray(1deg)}", "offset-path"),
        ("g:has(rect) {fill:blue}", "g:has(rect)"),
        ("@container (a) {rect {fill:blue}}", "@container"),
        ("rect {--a:var(--a);stroke:var(--a)}", "variable"),
        ("rect {animation:spin 1s}", "animation"),
    ] {
        let picture = picture(&format!(r#"<style>{rules}</style><rect {SQUARE} fill="red"/>"#));
        assert_eq!(picture.shapes[0].color().to_string(), "#ff0000");
        assert!(matches!(&picture.notes.lines()[..], [note] if note.contains(named)), "{:?}", picture.notes);
    }
}

#[test]
fn a_style_cut_at_any_byte_does_not_panic() {
    let rules = r#"@media (min-width:calc(1px * (2 + 3))) { é[a="]"]:not(.\31 x)>*:nth-child(-n + 3) {--v:é} }
        rect {fill:var(--v, light-dark(#f00, é)); clip-path:circle(5px at top); transform:skew(1rad,2deg)}"#;
    for end in (0..rules.len()).filter(|&end| rules.is_char_boundary(end)) {
        assert_eq!(picture(&format!("<style>{}</style><rect {SQUARE}/>", &rules[..end])).shapes.len(), 1);
    }
}

#[test]
fn a_fragment_with_undeclared_prefixes_is_read() {
    let fragment = format!(
        "<?xml version='1.0'?><!-- <a> -->\n<g a:b='1'><c:d/><rect id='r' {SQUARE}/><use xlink:href='#r'/></g>"
    );
    let picture = read(&fragment, None, &Default::default()).unwrap();
    assert!(picture.shapes.len() == 2 && picture.notes.lines()[0].contains("fragment"), "{picture:?}");
}
