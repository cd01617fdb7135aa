//! SVG's gradients, in and out.

use std::fmt::Write;

use usvg::{BaseGradient, SpreadMethod};

use super::exact::affine;
use crate::geometry::{Affine, Point, Rect, Vec2, uniform_scale};
use crate::picture::{Color, Gradient, Notes, Paint};

/// A focus on or outside the circle is drawn in to this share of the radius, as SVG 1.1 has it.
const FARTHEST_FOCUS: f64 = 0.999;

pub fn flat(color: usvg::Color) -> Color {
    Color::rgb(color.red, color.green, color.blue)
}

fn point(x: f32, y: f32) -> Point {
    Point::new(x.into(), y.into())
}

/// In the user space of `shape`.
pub fn linear(source: &usvg::LinearGradient, shape: &usvg::Path, notes: &mut Notes) -> Paint {
    let (from, to) = (point(source.x1(), source.y1()), point(source.x2(), source.y2()));
    placed(Gradient::between(from, to, false, stops(source)), source, shape, notes)
}

/// In the user space of `shape`.
pub fn radial(source: &usvg::RadialGradient, shape: &usvg::Path, notes: &mut Notes) -> Paint {
    let (center, radius) = (point(source.cx(), source.cy()), f64::from(source.r().get()));
    let mut gradient = Gradient::between(center, center + Vec2::new(radius, 0.0), true, stops(source));
    // The circles shrink to a point beyond a focal circle. That point is the focus here, and the stops make room.
    let inner = (f64::from(source.fr().get()) / radius).min(FARTHEST_FOCUS);
    for (offset, _) in &mut gradient.stops {
        *offset = (inner + *offset * (1.0 - inner)).min(1.0);
    }
    let focus = (point(source.fx(), source.fy()) - center) / radius / (1.0 - inner);
    let focus = focus * (FARTHEST_FOCUS / focus.length()).min(1.0);
    gradient.focus = [focus.x, focus.y];
    placed(gradient, source, shape, notes)
}

fn stops(source: &BaseGradient) -> Vec<(f64, Color)> {
    let stop = |stop: &usvg::Stop| (stop.offset().get().into(), flat(stop.color()).faded(stop.opacity().get().into()));
    source.stops().iter().map(stop).collect()
}

fn placed(mut gradient: Gradient, source: &BaseGradient, shape: &usvg::Path, notes: &mut Notes) -> Paint {
    gradient.drawing_from_gradient = affine(source.transform()) * gradient.drawing_from_gradient;
    let average = gradient.average();
    if !gradient.drawing_from_gradient.determinant().is_normal() {
        return gradient.stops.last().map(|&(_, color)| color).into();
    }
    let area = shape.bounding_box().map(|b| Rect::from_points(point(b.left(), b.top()), point(b.right(), b.bottom())));
    let spread = match (source.spread_method(), area) {
        (SpreadMethod::Pad, _) | (_, None) => Some(gradient),
        (method, Some(area)) => gradient.repeated(area, method == SpreadMethod::Reflect),
    };
    match spread.filter(|gradient| gradient.check().is_ok()) {
        Some(gradient) => gradient.into(),
        None => {
            notes.add("gradient of too many stops drawn as its average colour");
            average.into()
        }
    }
}

/// The element for a gradient in the file's user space. `number` spells a length.
pub fn element(gradient: &Gradient, id: &str, svg_from_drawing: Affine, number: impl Fn(f64) -> String) -> String {
    let transform = svg_from_drawing * gradient.drawing_from_gradient;
    let place = |x: &str, y: &str, p: Point| format!(r#" {x}="{}" {y}="{}""#, number(p.x), number(p.y));
    let (origin, focus) = (transform * Point::ZERO, Point::new(gradient.focus[0], gradient.focus[1]));
    let shape = match uniform_scale(transform) {
        _ if !gradient.is_radial => {
            // However it was skewed, its colour changes fastest in one direction.
            let [x, _, y, ..] = transform.inverse().as_coeffs();
            let slope = Vec2::new(x, y);
            place("x1", "y1", origin) + &place("x2", "y2", origin + slope / slope.hypot2())
        }
        Some(radius) => {
            let focus = if focus == Point::ZERO { String::new() } else { place("fx", "fy", transform * focus) };
            format!(r#"{} r="{}"{focus}"#, place("cx", "cy", origin), number(radius))
        }
        None => {
            let matrix = transform.as_coeffs().map(&number).join(" ");
            format!(
                r#" cx="0" cy="0" r="1" fx="{:.5}" fy="{:.5}" gradientTransform="matrix({matrix})""#,
                focus.x, focus.y
            )
        }
    };
    let kind = if gradient.is_radial { "radialGradient" } else { "linearGradient" };
    let mut text = format!(r#"<{kind} id="{id}" gradientUnits="userSpaceOnUse"{shape}>"#);
    for &(offset, color) in &gradient.stops {
        // Writing to a string cannot fail.
        let _ = write!(
            text,
            r#"<stop offset="{}" stop-color="{}""#,
            (offset * 1e6).round() / 1e6,
            Color { a: 255, ..color }
        );
        if !color.is_opaque() {
            let _ = write!(text, r#" stop-opacity="{:.4}""#, f64::from(color.a) / 255.0);
        }
        text += "/>";
    }
    format!("{text}</{kind}>")
}
