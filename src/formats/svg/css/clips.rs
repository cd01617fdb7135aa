//! The basic shapes that `clip-path` can name, as SVG elements.

use super::lengths::{Viewport, diagonal};
use super::syntax::{call, list, unquoted, words};
use super::transforms::position;
use crate::geometry::Rect;

/// The box that a basic shape is laid out in.
#[derive(Clone, Copy, PartialEq)]
pub enum Reference {
    Fill,
    Stroke,
    View,
}

impl Reference {
    pub fn named(word: &str) -> Option<Self> {
        match word.to_ascii_lowercase().as_str() {
            "fill-box" | "content-box" | "padding-box" => Some(Self::Fill),
            "stroke-box" | "border-box" | "margin-box" => Some(Self::Stroke),
            "view-box" => Some(Self::View),
            _ => None,
        }
    }

    /// The one that a value of `clip-path` names.
    pub fn of_clip(value: &str) -> Self {
        words(value).into_iter().find_map(Self::named).unwrap_or(Self::Stroke)
    }
}

/// The element for a value of `clip-path`, laid out in the box that it names.
pub fn element(value: &str, area: Rect, viewport: &Viewport) -> Option<String> {
    let shape = words(value).into_iter().find(|word| Reference::named(word).is_none()).unwrap_or("inset(0)");
    let (name, arguments, _) = call(shape)?;
    let across = |text: &str| viewport.pixels(text, Some(area.width()));
    let down = |text: &str| viewport.pixels(text, Some(area.height()));
    let parts = words(arguments);
    let before_and_after = |keyword| match parts.iter().position(|word| word.eq_ignore_ascii_case(keyword)) {
        Some(place) => (&parts[..place], &parts[place + 1..]),
        None => (&parts[..], &[][..]),
    };
    match name.as_str() {
        "circle" | "ellipse" => {
            let (radii, place) = before_and_after("at");
            let center = if place.is_empty() { area.center() } else { position(&place.join(" "), area, viewport)? };
            let sides = [center.x - area.x0, area.x1 - center.x, center.y - area.y0, area.y1 - center.y].map(f64::abs);
            let radius = |word: Option<&&str>, sides: &[f64], whole| match word.copied() {
                None | Some("closest-side") => sides.iter().copied().reduce(f64::min),
                Some("farthest-side") => sides.iter().copied().reduce(f64::max),
                Some(length) => viewport.pixels(length, Some(whole)),
            };
            let [rx, ry] = if name == "circle" {
                [radius(radii.first(), &sides, diagonal(area))?; 2]
            } else {
                [radius(radii.first(), &sides[..2], area.width())?, radius(radii.get(1), &sides[2..], area.height())?]
            };
            Some(format!(r#"<ellipse cx="{}" cy="{}" rx="{rx}" ry="{ry}"/>"#, center.x, center.y))
        }
        "inset" | "rect" | "xywh" => {
            let (edges, rounding) = before_and_after("round");
            let (width, height) = (area.width(), area.height());
            let inside = match (name.as_str(), edges) {
                ("xywh", [x, y, w, h]) => Rect::from_origin_size((across(x)?, down(y)?), (across(w)?, down(h)?)),
                ("rect", [top, right, bottom, left]) => {
                    Rect::new(across(left)?, down(top)?, across(right)?, down(bottom)?)
                }
                ("inset", _) => {
                    let [top, right, bottom, left] = all_four(edges)?;
                    Rect::new(across(left)?, down(top)?, width - across(right)?, height - down(bottom)?)
                }
                _ => return None,
            };
            let mut radii = [[0.0; 2]; 4];
            if !rounding.is_empty() {
                for (pair, word) in radii.iter_mut().zip(all_four(rounding)?) {
                    *pair = [across(word)?, down(word)?];
                }
            }
            Some(rounded_box(inside + area.origin().to_vec2(), radii))
        }
        "polygon" | "path" => {
            let mut items = list(arguments);
            let has_rule = matches!(items.first(), Some(&"evenodd" | &"nonzero"));
            let rule = if has_rule { items.remove(0) } else { "nonzero" };
            let corner = |item: &&str| match words(item)[..] {
                [x, y] => Some(format!("{} {} ", across(x)?, down(y)?)),
                _ => None,
            };
            let data = match (name.as_str(), &items[..]) {
                ("path", [data]) => path_data(data)?.to_owned(),
                _ => format!("M{}Z", items.iter().map(corner).collect::<Option<String>>()?),
            };
            Some(format!(r#"<path clip-rule="{rule}" transform="translate({} {})" d="{data}"/>"#, area.x0, area.y0))
        }
        _ => None,
    }
}

/// The data in a CSS string, if it has only the characters of path data.
pub fn path_data(string: &str) -> Option<&str> {
    let is_plain = |character: char| character.is_ascii_alphanumeric() || " \t\r\n+-.,".contains(character);
    Some(unquoted(string)).filter(|data| data.chars().all(is_plain))
}

/// One to four values, spread clockwise as CSS does.
fn all_four<'a>(values: &[&'a str]) -> Option<[&'a str; 4]> {
    match *values {
        [a] => Some([a; 4]),
        [a, b] => Some([a, b, a, b]),
        [a, b, c] => Some([a, b, c, b]),
        _ => values.try_into().ok(),
    }
}

/// `radii` go clockwise from the top left. They shrink together until they fit.
fn rounded_box(rect: Rect, radii: [[f64; 2]; 4]) -> String {
    let Rect { x0, y0, x1, y1 } = rect;
    let [a, b, c, d] = radii;
    let room = [rect.width() / (a[0] + b[0]).max(c[0] + d[0]), rect.height() / (a[1] + d[1]).max(b[1] + c[1])];
    let [a, b, c, d] = radii.map(|pair| pair.map(|radius| radius * room[0].min(room[1]).min(1.0)));
    let mut data = format!("M{} {y0}", x0 + a[0]);
    if x1 > x0 && y1 > y0 {
        for ([rx, ry], (from_x, from_y), (to_x, to_y)) in [
            (b, (x1 - b[0], y0), (x1, y0 + b[1])),
            (c, (x1, y1 - c[1]), (x1 - c[0], y1)),
            (d, (x0 + d[0], y1), (x0, y1 - d[1])),
            (a, (x0, y0 + a[1]), (x0 + a[0], y0)),
        ] {
            data += &format!("L{from_x} {from_y}A{rx} {ry} 0 0 1 {to_x} {to_y}");
        }
    }
    format!(r#"<path d="{data}Z"/>"#)
}
