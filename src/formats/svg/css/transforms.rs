//! The `transform` property, whose numbers have units, and positions such as its origin.

use std::f64::consts::TAU;

use super::lengths::{Viewport, dimension};
use super::syntax::{call, split, words};
use crate::geometry::{Affine, Point, Rect};

/// A list of transforms as it is seen from the front. Percentages are of the `reference` box.
pub fn transform(text: &str, reference: Rect, viewport: &Viewport) -> Option<Affine> {
    let (mut product, mut rest) = (Affine::IDENTITY, text.trim());
    while !rest.is_empty() && !rest.eq_ignore_ascii_case("none") {
        let (name, arguments, after) = call(rest)?;
        rest = after.trim_start_matches([',', ' ']);
        let arguments = split(arguments, |character| character == ',' || character.is_whitespace());
        let across = |text| viewport.pixels(text, Some(reference.width()));
        let down = |text| viewport.pixels(text, Some(reference.height()));
        let number = |text: &str| viewport.pixels(text, Some(1.0));
        let numbers = || arguments.iter().map(|text| number(text)).collect::<Option<Vec<f64>>>();
        product *= match (name.as_str(), &arguments[..]) {
            ("matrix", _) => Affine::new(numbers()?.try_into().ok()?),
            ("matrix3d", _) => {
                let matrix: [f64; 16] = numbers()?.try_into().ok()?;
                Affine::new([0, 1, 4, 5, 12, 13].map(|place| matrix[place]))
            }
            ("translate" | "translatex", [x]) => Affine::translate((across(x)?, 0.0)),
            ("translatey", [y]) => Affine::translate((0.0, down(y)?)),
            ("translate", [x, y]) | ("translate3d", [x, y, _]) => Affine::translate((across(x)?, down(y)?)),
            ("translatez" | "scalez", [_]) => Affine::IDENTITY,
            ("scale", [both]) => Affine::scale(number(both)?),
            ("scale", [x, y]) | ("scale3d", [x, y, _]) => Affine::scale_non_uniform(number(x)?, number(y)?),
            ("scalex", [x]) => Affine::scale_non_uniform(number(x)?, 1.0),
            ("scaley", [y]) => Affine::scale_non_uniform(1.0, number(y)?),
            ("rotate" | "rotatez", [turn]) | ("rotate3d", ["0", "0", "1", turn]) => Affine::rotate(angle(turn)?),
            ("rotate", [turn, x, y]) => Affine::rotate_about(angle(turn)?, Point::new(across(x)?, down(y)?)),
            ("rotatex", [turn]) => Affine::scale_non_uniform(1.0, angle(turn)?.cos()),
            ("rotatey", [turn]) => Affine::scale_non_uniform(angle(turn)?.cos(), 1.0),
            ("skew" | "skewx", [x]) => Affine::skew(angle(x)?.tan(), 0.0),
            ("skewy", [y]) => Affine::skew(0.0, angle(y)?.tan()),
            ("skew", [x, y]) => Affine::skew(angle(x)?.tan(), angle(y)?.tan()),
            _ => return None,
        };
    }
    product.is_finite().then_some(product)
}

/// In radians. A plain number is of degrees.
fn angle(text: &str) -> Option<f64> {
    let (number, unit) = dimension(text)?;
    let turn = match unit.to_ascii_lowercase().as_str() {
        "" | "deg" => 360.0,
        "grad" => 400.0,
        "rad" => TAU,
        "turn" => 1.0,
        _ => return None,
    };
    Some(number / turn * TAU)
}

/// A place in the `reference` box, such as `center`, `top left` or `25% 4px`.
pub fn position(text: &str, reference: Rect, viewport: &Viewport) -> Option<Point> {
    let text = text.to_ascii_lowercase();
    let (mut x, mut y) = match words(&text)[..] {
        [only] => (only, "center"),
        [x, y] | [x, y, _] => (x, y),
        _ => return None,
    };
    if matches!(x, "top" | "bottom") || matches!(y, "left" | "right") {
        (x, y) = (y, x);
    }
    let along = |word, side: f64| match word {
        "left" | "top" => Some(0.0),
        "center" => Some(side / 2.0),
        "right" | "bottom" => Some(side),
        length => viewport.pixels(length, Some(side)),
    };
    Some(Point::new(reference.x0 + along(x, reference.width())?, reference.y0 + along(y, reference.height())?))
}
