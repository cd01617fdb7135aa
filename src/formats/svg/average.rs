//! The one flat colour that stands for a gradient or a pattern.

use tiny_skia::{Mask, Transform};
use usvg::{BaseGradient, LinearGradient, RadialGradient, SpreadMethod};

use super::exact::affine;
use crate::geometry::{Point, Rect};
use crate::picture::{Color, Mean};

/// The samples along each side of a shape's box.
const SIDE: u32 = 32;

pub fn flat(color: usvg::Color) -> Color {
    Color::rgb(color.red, color.green, color.blue)
}

/// The mean of a linear gradient over a shape.
pub fn linear(gradient: &LinearGradient, shape: &usvg::Path) -> Option<Color> {
    let (from, to) = (point(gradient.x1(), gradient.y1()), point(gradient.x2(), gradient.y2()));
    over_shape(gradient, shape, |p| (p - from).dot(to - from) / (to - from).hypot2())
}

/// The mean of a radial gradient over a shape, as if its focus were at its centre.
pub fn radial(gradient: &RadialGradient, shape: &usvg::Path) -> Option<Color> {
    let center = point(gradient.cx(), gradient.cy());
    over_shape(gradient, shape, |p| p.distance(center) / f64::from(gradient.r().get()))
}

fn point(x: f32, y: f32) -> Point {
    Point::new(x.into(), y.into())
}

/// `offset` says how far along the gradient a point of its own space is.
fn over_shape(gradient: &BaseGradient, shape: &usvg::Path, offset: impl Fn(Point) -> f64) -> Option<Color> {
    let b = shape.bounding_box()?;
    let bounds = Rect::from_points(point(b.left(), b.top()), point(b.right(), b.bottom()));
    let mut mask = Mask::new(SIDE, SIDE)?;
    if shape.fill().is_some() && bounds.area() > 0.0 {
        let fit =
            Transform::from_scale(SIDE as f32 / b.width(), SIDE as f32 / b.height()).pre_translate(-b.x(), -b.y());
        mask.fill_path(shape.data(), tiny_skia::FillRule::Winding, true, fit);
    }
    // A line or a sliver covers no sample, and is given its whole box.
    if mask.data().iter().all(|&cover| cover == 0) {
        mask.invert();
    }
    let own_from_user = affine(gradient.transform()).inverse();
    let (mut mean, mut whole) = (Mean::default(), 0.0);
    for (index, &cover) in (0..).zip(mask.data()) {
        let [u, v] = [index % SIDE, index / SIDE].map(|step| (f64::from(step) + 0.5) / f64::from(SIDE));
        let t = offset(own_from_user * Point::new(bounds.x0 + u * bounds.width(), bounds.y0 + v * bounds.height()));
        add_sample(&mut mean, gradient, if t.is_finite() { t } else { 1.0 }, cover.into());
        whole += f64::from(cover);
    }
    mean.over(whole)
}

fn add_sample(mean: &mut Mean, gradient: &BaseGradient, t: f64, weight: f64) {
    let t = match gradient.spread_method() {
        SpreadMethod::Pad => t,
        SpreadMethod::Repeat => t.rem_euclid(1.0),
        SpreadMethod::Reflect => 1.0 - (t.rem_euclid(2.0) - 1.0).abs(),
    };
    let (stops, place) = (gradient.stops(), |stop: &usvg::Stop| f64::from(stop.offset().get()));
    let next = stops.partition_point(|stop| place(stop) <= t);
    let Some(before) = stops.get(next.saturating_sub(1)) else { return };
    let after = stops.get(next).unwrap_or(before);
    let gap = place(after) - place(before);
    let share = if gap > 0.0 { (t - place(before)) / gap } else { 0.0 };
    for (stop, share) in [(before, 1.0 - share), (after, share)] {
        mean.add(flat(stop.color()), weight * share * f64::from(stop.opacity().get()));
    }
}
