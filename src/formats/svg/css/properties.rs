//! The properties that we know, and the values that each may have.

use svgtypes::FontShorthand;

use super::lengths::{FONT_SIZE, Viewport, diagonal};
use super::syntax::{call, list, split, words};
use super::{clips, transforms};
use crate::picture::Color;

#[derive(Clone, Copy, PartialEq)]
pub enum Kind {
    Paint,
    Color,
    /// A number, or a percentage of 1.
    Number,
    Length,
    Dashes,
    /// One of these words, with spaces between them.
    Keyword(&'static str),
    /// `url()` or `none`.
    Reference,
    Transform,
    Position,
    Clip,
    /// The place or size of a shape, which is more often an attribute.
    Geometry,
    PathData,
    /// Left to usvg, which knows all the usual values.
    Text,
}

/// The starts of the names of properties that change nothing in a still picture of flat shapes,
/// or that matter only together with an element that is itself reported.
const HARMLESS: &str = "- color-interpolation color-rendering color-profile color-scheme cursor enable-background \
    flood- font- image-rendering lighting-color line-height margin padding max- min- pointer-events shape- solid- \
    text-align text-decoration- text-indent text-orientation text-rendering block-progression transition user-select \
    will-change touch-action stroke-alignment glyph-orientation position top left box-sizing vertical-align \
    background-image background-repeat background-position border outline z-index animation- src unicode-range";

pub fn kind_of(name: &str) -> Option<Kind> {
    Some(match name {
        "fill" | "stroke" => Kind::Paint,
        "color" | "stop-color" | "background-color" => Kind::Color,
        "opacity" | "fill-opacity" | "stroke-opacity" | "stop-opacity" | "stroke-miterlimit" => Kind::Number,
        "stroke-width" | "stroke-dashoffset" | "font-size" | "letter-spacing" | "word-spacing" => Kind::Length,
        "stroke-dasharray" => Kind::Dashes,
        "fill-rule" | "clip-rule" => Kind::Keyword("nonzero evenodd"),
        "stroke-linecap" => Kind::Keyword("butt round square"),
        "stroke-linejoin" => Kind::Keyword("miter miter-clip round bevel"),
        "visibility" => Kind::Keyword("visible hidden collapse"),
        "overflow" => Kind::Keyword("visible hidden scroll auto"),
        "display" => Kind::Keyword("none inline block inline-block flex inline-flex grid contents inline-table table"),
        "mask-type" => Kind::Keyword("luminance alpha"),
        "text-anchor" => Kind::Keyword("start middle end"),
        "isolation" => Kind::Keyword("auto isolate"),
        "font-kerning" => Kind::Keyword("auto normal none"),
        "mix-blend-mode" => Kind::Keyword(
            "normal multiply screen overlay darken lighten color-dodge color-burn hard-light soft-light difference \
             exclusion hue saturation color luminosity",
        ),
        "vector-effect" => Kind::Keyword("none non-scaling-stroke"),
        "-inkscape-stroke" => Kind::Keyword("none hairline"),
        "transform-box" => Kind::Keyword("view-box fill-box content-box stroke-box border-box"),
        "mask" | "marker-start" | "marker-mid" | "marker-end" => Kind::Reference,
        "transform" => Kind::Transform,
        "transform-origin" => Kind::Position,
        "clip-path" => Kind::Clip,
        "x" | "y" | "width" | "height" | "cx" | "cy" | "r" | "rx" | "ry" | "x1" | "y1" | "x2" | "y2" => Kind::Geometry,
        "d" => Kind::PathData,
        "filter"
        | "paint-order"
        | "font-family"
        | "font-style"
        | "font-variant"
        | "font-weight"
        | "font-stretch"
        | "font-size-adjust"
        | "font-optical-sizing"
        | "font-variation-settings"
        | "text-decoration"
        | "direction"
        | "text-overflow"
        | "unicode-bidi"
        | "writing-mode"
        | "white-space"
        | "baseline-shift"
        | "dominant-baseline"
        | "alignment-baseline" => Kind::Text,
        _ => return None,
    })
}

/// Whether nothing is lost if a property that we do not know is ignored.
pub fn is_harmless(name: &str, value: &str) -> bool {
    let is_neutral = ["none", "normal", "auto", "0", "initial", "inherit", "unset", "transparent"].contains(&value);
    is_neutral || HARMLESS.split(' ').any(|start| name.starts_with(start))
}

/// The properties that a shorthand stands for, with their values. `None` if it is no shorthand.
pub fn longhands<'a>(name: &str, value: &'a str) -> Option<Vec<(&'static str, &'a str)>> {
    match name {
        "marker" => Some(["marker-start", "marker-mid", "marker-end"].map(|name| (name, value)).into()),
        "font" => {
            let font = FontShorthand::from_str(value).ok()?;
            Some(vec![
                ("font-style", font.font_style.unwrap_or("normal")),
                ("font-variant", font.font_variant.unwrap_or("normal")),
                ("font-weight", font.font_weight.unwrap_or("normal")),
                ("font-stretch", font.font_stretch.unwrap_or("normal")),
                ("font-size", font.font_size),
                ("font-family", font.font_family),
            ])
        }
        _ => None,
    }
}

/// What an inherited property is before anything sets it. `None` for one that is not inherited.
pub fn initial(name: &str) -> Option<&'static str> {
    Some(match name {
        "fill" | "color" => "black",
        "stroke" | "stroke-dasharray" | "marker-start" | "marker-mid" | "marker-end" => "none",
        "fill-opacity" | "stroke-opacity" | "stroke-width" => "1",
        "fill-rule" | "clip-rule" => "nonzero",
        "stroke-dashoffset" => "0",
        "stroke-linecap" => "butt",
        "stroke-linejoin" => "miter",
        "stroke-miterlimit" => "4",
        "visibility" => "visible",
        "font-size" => "medium",
        "font-style" | "font-weight" | "paint-order" => "normal",
        "text-anchor" => "start",
        _ => return None,
    })
}

/// A value in a spelling that usvg reads, or `None` if it is not understood. Transforms and clips,
/// which may depend on the element's box, are only checked.
pub fn plain(name: &str, kind: Kind, value: &str, viewport: &Viewport) -> Option<String> {
    let is = |keywords: &'static str| keywords.split(' ').find(|keyword| keyword.eq_ignore_ascii_case(value));
    let area = viewport.view_box;
    let keywords = match (kind, name) {
        (Kind::Keyword(keywords), _) => keywords,
        (Kind::Paint, _) => "none context-fill context-stroke",
        (Kind::Dashes | Kind::Reference | Kind::Clip | Kind::PathData, _) => "none",
        (_, "font-size") => "xx-small x-small small medium large x-large xx-large smaller larger",
        (_, "letter-spacing" | "word-spacing") => "normal",
        (_, "width" | "height" | "rx" | "ry") => "auto",
        _ => "inherit",
    };
    if let Some(keyword) = is(keywords).or_else(|| is("inherit")) {
        return Some(keyword.to_owned());
    }
    match kind {
        Kind::Paint => match url(value) {
            Some((url, "")) => Some(url),
            Some((url, fallback)) if fallback.eq_ignore_ascii_case("none") => Some(url + " none"),
            Some((url, fallback)) => Some(format!("{url} {}", color(fallback)?)),
            None => color(value),
        },
        Kind::Color => color(value),
        Kind::Number => Some(viewport.pixels(value, Some(1.0))?.to_string()),
        Kind::Length => viewport.plain(value, if name == "font-size" { FONT_SIZE } else { diagonal(area) }),
        Kind::Dashes => {
            let lengths = split(value, |character| character == ',' || character.is_whitespace());
            let plain: Option<Vec<_>> = lengths.iter().map(|length| viewport.plain(length, diagonal(area))).collect();
            Some(plain?.join(" "))
        }
        Kind::Geometry if name == "r" => viewport.plain(value, diagonal(area)),
        Kind::Geometry if name.contains('x') || name == "width" => viewport.plain(value, area.width()),
        Kind::Geometry => viewport.plain(value, area.height()),
        Kind::PathData => Some(clips::path_data(call(value).filter(|call| call.0 == "path")?.1)?.to_owned()),
        Kind::Keyword(_) => None,
        Kind::Reference => Some(url(value)?.0),
        Kind::Clip => {
            url(value).map(|(url, _)| url).or_else(|| clips::element(value, area, viewport).map(|_| value.into()))
        }
        Kind::Transform if value.parse::<svgtypes::Transform>().is_ok() => Some(value.to_owned()),
        Kind::Transform => transforms::transform(value, area, viewport).map(|_| value.to_owned()),
        Kind::Position => transforms::position(value, area, viewport).map(|_| value.to_owned()),
        Kind::Text if matches!(name, "filter" | "font-family" | "font-variation-settings") => Some(value.to_owned()),
        Kind::Text => Some(value.to_ascii_lowercase()),
    }
}

/// The `url()` that a value starts with, and the rest.
fn url(value: &str) -> Option<(String, &str)> {
    let (_, target, rest) = call(value).filter(|call| call.0 == "url")?;
    Some((format!("url({target})"), rest))
}

/// Any colour of CSS, in sRGB. A colour of a profile may follow it, for which it stands in.
fn color(value: &str) -> Option<String> {
    let text = value.to_ascii_lowercase();
    let is_for_print = |word: &&str| ["icc-", "device-", "cielab("].iter().any(|start| word.starts_with(start));
    let mut text = match words(&text).split_first()? {
        (first, rest) if rest.iter().all(is_for_print) => *first,
        _ => return None,
    };
    if let Some(choices) = text.strip_prefix("light-dark(") {
        text = list(choices).first()?;
    }
    let srgb = match text {
        "currentcolor" => return Some("currentColor".to_owned()),
        "canvastext" | "windowtext" => Color::BLACK,
        "canvas" | "window" => Color::WHITE,
        _ => match text.parse() {
            Ok(color) if !text.contains('/') => color,
            _ => {
                let rgba = color::parse_color(text).ok()?.to_alpha_color::<color::Srgb>().to_rgba8();
                Color { r: rgba.r, g: rgba.g, b: rgba.b, a: rgba.a }
            }
        },
    };
    Some(srgb.to_string())
}
